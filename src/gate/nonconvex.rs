//! Holds a recourse that may be integer, or multiplied by `u`, against the rows as the user wrote them.

use std::ops::Deref;

use super::StageGate;
use super::tolerance::{RowSize, Strictness};
use crate::form::{NonconvexForm, Units};
use crate::{Problem, Stage};

pub(crate) struct NonconvexGate {
    stages: StageGate,
    stated: NonconvexForm,
}

impl Deref for NonconvexGate {
    type Target = StageGate;

    fn deref(&self) -> &StageGate {
        &self.stages
    }
}

impl NonconvexGate {
    /// The gate for results that were found in `units`.
    pub(crate) fn new(problem: &Problem, units: &Units) -> Self {
        let stated = NonconvexForm::as_stated(problem, units);
        let (first, set, units) = (stated.first.clone(), stated.set.clone(), stated.units.clone());
        Self { stages: StageGate { first, set, strictness: Strictness::Computed, units }, stated }
    }

    /// The gate for [`Problem::recession`], whose plans and recourses are directions.
    pub(crate) fn for_directions(mut self) -> Self {
        self.stages.strictness = Strictness::Direction;
        self
    }

    /// Whether the decisions, `x` and then `y`, meet every recourse row under `u`. The `y` must be whole and within
    /// their bounds already.
    pub(crate) fn passes(&self, decisions: &[f64], u: &[f64]) -> bool {
        let NonconvexForm { first, set, recourse, rows, units, .. } = &self.stated;
        let decision = |at: usize| match at.checked_sub(first.columns.len()) {
            Some(at) => (&recourse[at], units.of(Stage::Recourse)[at]),
            None => (&first.columns[at], units.of(Stage::First)[at]),
        };
        let is_settled = |at: usize| {
            let (column, unit) = decision(at);
            self.strictness.settle(column, unit, decisions[at]) == Some(decisions[at])
        };
        (first.columns.len()..decisions.len()).all(is_settled)
            && rows.iter().zip(&units.natural_rows[Stage::Recourse as usize]).all(|(row, &natural)| {
                let (mut size, mut level) = (RowSize::default(), 0.0);
                let products = row.terms.products.iter().map(|term| (term.first, term.coefficient * u[term.uncertain]));
                for (at, coefficient) in row.terms.first.iter().copied().chain(products) {
                    let (column, unit) = decision(at);
                    size.add(column, unit, coefficient, decisions[at]);
                    level += coefficient * decisions[at];
                }
                for &(at, coefficient) in &row.terms.uncertain {
                    size.add(&set.columns[at], units.of(Stage::Uncertain)[at], coefficient, u[at]);
                    level += coefficient * u[at];
                }
                let tolerance = size.tolerance(self.strictness, natural);
                (row.lower - tolerance..=row.upper + tolerance).contains(&level)
            })
    }
}
