//! Holds a recourse against every row and bound of the second stage, as the user wrote them.

use adaro_solver::{Row, Stop};

use super::tolerance::{RowSize, Strictness};
use crate::Stage;
use crate::form::{Form, SecondStage};
use crate::support::sparse::entries_by_column;

/// The stated second stage under one plan.
pub(crate) struct RecourseGate<'a> {
    /// Its `recourse` holds the bounds on `y`, and the `y` terms of each row.
    pub(crate) form: &'a Form,
    /// The sides and the `u` terms of each row.
    pub(crate) stage: SecondStage,
    /// The `y` terms by column.
    columns: Vec<Vec<(usize, f64)>>,
    /// For each `y`, whether its bounds allow zero, which is where most of them are.
    may_be_zero: Vec<bool>,
    /// For each row, what its tolerance is at least, whatever the point.
    least_tolerances: Vec<f64>,
}

impl<'a> RecourseGate<'a> {
    pub(super) fn new(form: &'a Form, x: &[f64]) -> Self {
        let least_tolerance = |row: &Row| {
            let (mut size, units) = (RowSize::default(), form.units.of(Stage::Recourse));
            row.entries.iter().for_each(|&(at, value)| size.add(&form.recourse.columns[at], units[at], value, 0.0));
            // Further terms can only raise the tolerance of a row that has some.
            if row.entries.iter().any(|entry| entry.1 != 0.0) { size.tolerance(Strictness::Computed) } else { 0.0 }
        };
        let least_tolerances = form.recourse.rows.iter().map(least_tolerance).collect();
        let may_be_zero = form.recourse.columns.iter().map(|c| (c.lower..=c.upper).contains(&0.0)).collect();
        Self { form, may_be_zero, stage: form.at_plan(x), columns: entries_by_column(&form.recourse), least_tolerances }
    }

    /// Tests the recourse `y` under `u`, with each value moved inside its bounds, and returns what that move costs.
    ///
    /// `levels` is scratch space.
    pub(crate) fn check(&self, u: &[f64], y: &[f64], levels: &mut Vec<f64>) -> Result<f64, Stop> {
        levels.clear();
        levels.resize(self.stage.rows.len(), 0.0);
        let mut added_cost = 0.0;
        for (index, (&found, &may_be_zero)) in y.iter().zip(&self.may_be_zero).enumerate() {
            if found == 0.0 && may_be_zero {
                continue;
            }
            let (column, mut value) = (&self.form.recourse.columns[index], found);
            if !(column.lower <= found && found <= column.upper) {
                let unit = self.form.units.of(Stage::Recourse)[index];
                value = Strictness::Computed.settle(column, unit, found).ok_or(Stop::Numerical)?;
                added_cost += column.cost * (value - found);
            }
            if value != 0.0 {
                self.columns[index].iter().for_each(|&(row, coefficient)| levels[row] += coefficient * value);
            }
        }
        for (entries, &value) in self.stage.columns.iter().zip(u).filter(|pair| *pair.1 != 0.0) {
            entries.iter().for_each(|&(row, coefficient)| levels[row] += coefficient * value);
        }
        for (index, (row, &level)) in self.stage.rows.iter().zip(&*levels).enumerate() {
            let miss = (row.lower - level).max(level - row.upper);
            if miss.is_nan() || (miss > self.least_tolerances[index] && miss > self.row_tolerance(index, u, y)) {
                return Err(Stop::Numerical);
            }
        }
        Ok(f64::max(added_cost, 0.0))
    }

    /// How far the recourse row `index` may be missed near the point `u`, `y`.
    pub(crate) fn row_tolerance(&self, index: usize, u: &[f64], y: &[f64]) -> f64 {
        let Form { first, set, recourse, links, units, .. } = self.form;
        let (link, x) = (&links[index], &self.stage.plan[..]);
        let mut size = RowSize::default();
        for (stage, model, entries, values) in [
            (Stage::First, first, &link.first, x),
            (Stage::Uncertain, set, &link.uncertain, u),
            (Stage::Recourse, recourse, &recourse.rows[index].entries, y),
        ] {
            let units = units.of(stage);
            entries.iter().for_each(|&(at, value)| size.add(&model.columns[at], units[at], value, values[at]));
        }
        for term in &link.products {
            let unit = units.of(Stage::First)[term.first];
            size.add(&first.columns[term.first], unit, term.coefficient * u[term.uncertain], x[term.first]);
        }
        size.tolerance(Strictness::Computed)
    }

    /// How far the recourse column `index` may lie outside its bound `bound`.
    pub(crate) fn bound_tolerance(&self, index: usize, bound: f64) -> f64 {
        Strictness::Computed.beyond_bound(bound, self.form.units.of(Stage::Recourse)[index])
    }
}
