//! The gate that every claim passes: scenarios, plans and recourses are held against the model as it was written.
//!
//! The methods work on a scaled and tidied [`Form`], where a poor choice of units can hide a real miss. The gate keeps
//! the user's own rows, in the user's own units. What it refuses ends the attempt with [`Stop::Numerical`], and the
//! entry point tries again in other units.

mod bound;
mod nonconvex;
mod recourse;
mod tolerance;

use std::ops::Deref;

use adaro_solver::{Model, Stop};

pub(crate) use bound::LowerBound;
pub(crate) use nonconvex::NonconvexGate;
pub(crate) use recourse::RecourseGate;
use tolerance::{RowSize, Strictness};

use crate::Stage;
use crate::form::{Form, Units};
use crate::model::Convex;
use crate::support::{FineSum, room_for_rounding};

/// A point of the uncertainty set. Only [`StageGate::admit`] makes one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scenario(Vec<f64>);

impl Deref for Scenario {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

/// The rows and columns that some values break, numbered within their stage.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Misses {
    pub(crate) rows: Vec<usize>,
    pub(crate) columns: Vec<usize>,
}

impl Misses {
    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty() && self.columns.is_empty()
    }
}

/// The gate for plans and scenarios.
///
/// Its columns are in the units of the methods' form, which differ from the user's by powers of two, so each product of
/// a coefficient and a value is the user's to the last bit.
#[derive(Clone)]
pub(crate) struct StageGate {
    first: Model,
    set: Model,
    /// What computed plans and recourses are held to.
    strictness: Strictness,
    pub(crate) units: Units,
}

impl StageGate {
    /// Makes a scenario of `u`, if it lies in the set.
    pub(crate) fn admit(&self, u: Vec<f64>) -> Result<Scenario, Stop> {
        let mut point = u.clone();
        self.units.to_stated_point(&mut point);
        let is_inside = self.misses(Stage::Uncertain, &mut point, Strictness::Computed).is_empty();
        if is_inside { Ok(Scenario(u)) } else { Err(Stop::Numerical) }
    }

    /// Whether a plan that a method computed meets the first stage's rows, bounds and integrality.
    pub(crate) fn passes_plan(&self, x: &[f64]) -> bool {
        self.misses(Stage::First, &mut x.to_vec(), self.strictness).is_empty()
    }

    /// What a plan or scenario from outside breaks. Values that miss a bound or a whole number only by another tool's
    /// tolerance are first moved onto it, so that nothing leaks through a large coefficient.
    pub(crate) fn misses_of_given(&self, stage: Stage, values: &mut [f64]) -> Misses {
        self.misses(stage, values, Strictness::Given)
    }

    /// Values in the user's units, scaled, unless they break something.
    pub(crate) fn take_in(&self, stage: Stage, given: &[f64]) -> Option<Vec<f64>> {
        let mut values = self.units.to_scaled(stage, given);
        self.misses_of_given(stage, &mut values).is_empty().then_some(values)
    }

    /// Like [`admit`](Self::admit), for a point in the user's units.
    pub(crate) fn admit_given(&self, given: &[f64]) -> Option<Scenario> {
        let mut u = self.take_in(Stage::Uncertain, given)?;
        self.units.to_restated_point(&mut u);
        self.admit(u).ok()
    }

    fn misses(&self, stage: Stage, values: &mut [f64], strictness: Strictness) -> Misses {
        let model: &Model = if stage == Stage::First { &self.first } else { &self.set };
        let units = self.units.of(stage);
        let mut misses = Misses::default();
        for (index, ((column, value), &unit)) in model.columns.iter().zip(&mut *values).zip(units).enumerate() {
            match strictness.settle(column, unit, *value) {
                Some(settled) => *value = settled,
                None => misses.columns.push(index),
            }
        }
        for (index, row) in model.rows.iter().enumerate() {
            let mut size = RowSize::default();
            for &(at, coefficient) in &row.entries {
                size.add(&model.columns[at], units[at], coefficient, values[at]);
            }
            // A point outside the set would make a bound false, so a big-M that is exact earns it no room.
            if let (Stage::Uncertain, Strictness::Computed) = (stage, strictness) {
                size.limit_rounding(room_for_rounding(&model.columns, row, 0.0));
            }
            let tolerance = size.tolerance(strictness, self.units.natural_rows[stage as usize][index]);
            let slack = |side: f64| FineSum::from(side).minus_dot(&row.entries, values).rounded();
            if !(slack(row.lower) <= tolerance && slack(row.upper) >= -tolerance) {
                misses.rows.push(index);
            }
        }
        misses
    }
}

/// The gate for a problem with a convex cost.
pub(crate) struct Gate {
    stages: StageGate,
    /// Every recourse row and bound as it was written. Its set is the methods', whose columns those rows read.
    stated: Form,
}

impl Deref for Gate {
    type Target = StageGate;

    fn deref(&self) -> &StageGate {
        &self.stages
    }
}

impl Gate {
    /// The gate for results that were found on `form`.
    pub(crate) fn new(problem: Convex<'_>, form: &Form) -> Self {
        let mut stated = Form::as_stated(problem, &form.units);
        let set = std::mem::replace(&mut stated.set, form.set.clone());
        let (first, units) = (stated.first.clone(), form.units.clone());
        Self { stages: StageGate { first, set, strictness: Strictness::Computed, units }, stated }
    }

    /// The gate for [`Form::recession`], whose plans and recourses are directions.
    pub(crate) fn recession(&self) -> Self {
        let stated = self.stated.recession();
        let stages =
            StageGate { first: stated.first.clone(), strictness: Strictness::Direction, ..self.stages.clone() };
        Self { stages, stated }
    }

    /// Whether every stated row and bound holds as the recourse moves along `ray`, and its cost falls.
    pub(crate) fn passes_recourse_ray(&self, ray: &[f64]) -> bool {
        let (gate, Form { first, set, recourse, .. }) = (self.recession(), &self.stated);
        let slope: f64 = recourse.columns.iter().zip(ray).map(|(column, rate)| column.cost * rate).sum();
        let (x, u) = (vec![0.0; first.columns.len()], vec![0.0; set.columns.len()]);
        slope < 0.0 && gate.at_plan(&x).check(&u, ray, &mut Vec::new()).is_ok()
    }

    /// The gate for the recourses of the plan `x`.
    pub(crate) fn at_plan(&self, x: &[f64]) -> RecourseGate<'_> {
        RecourseGate::new(&self.stated, x, self.strictness)
    }
}

#[cfg(test)]
mod tests {
    use super::Gate;
    use crate::form::{Form, ScalingRule};
    use crate::{Builder, Domain, Problem, Stage};

    /// `x + 1e9 on <= 1e9 + 5`, `u <= 1e9 b` and `u <= y <= x`, with bounds that stand for none.
    fn big_m_problem() -> Problem {
        let mut model = Builder::new();
        let (x, on) = (model.first_stage("x", 0.0..=1e12), model.first_stage("on", Domain::BINARY));
        let (u, b) = (model.uncertain("u", 0.0..=2.0), model.uncertain("b", Domain::BINARY));
        let y = model.recourse("y", 0.0..=1e12);
        model.constrain("room", (x + 1e9 * on).at_most(1e9 + 5.0));
        model.constrain("switch", u.at_most(1e9 * b));
        model.constrain("need", y.at_least(u));
        model.constrain("stock", y.at_most(x));
        model.build().unwrap()
    }

    #[test]
    fn no_big_m_or_choice_of_units_widens_the_gate() {
        let problem = big_m_problem();
        for &rule in ScalingRule::IN_ORDER {
            let form = Form::new(problem.as_convex().unwrap(), rule);
            let gate = Gate::new(problem.as_convex().unwrap(), &form);
            let scaled = |stage, values: &[f64]| form.units.to_scaled(stage, values);
            assert!(gate.passes_plan(&scaled(Stage::First, &[5.0, 1.0])));
            assert!(!gate.passes_plan(&scaled(Stage::First, &[5.001, 1.0])));
            assert!(gate.admit(scaled(Stage::Uncertain, &[2.0, 1.0])).is_ok());
            assert!(gate.admit(scaled(Stage::Uncertain, &[2.0, 2e-9])).is_err());
            let recourses = gate.at_plan(&scaled(Stage::First, &[1.9, 1.0]));
            let passes = |u: f64, y: f64| {
                let (u, y) = (scaled(Stage::Uncertain, &[u, 1.0]), scaled(Stage::Recourse, &[y]));
                recourses.check(&u, &y, &mut Vec::new()).is_ok()
            };
            assert!(passes(1.0, 1.0) && passes(1.9, 1.9));
            assert!(!passes(1.0, 0.9999) && !passes(2.0, 2.0) && !passes(0.0, -0.001));
        }
    }
}
