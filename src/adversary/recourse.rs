//! The recourse LP: what one plan costs under one scenario.

use std::sync::Arc;

use adaro_solver::{LpStatus, Simplex, Stop};

use super::{Context, Scenario};
use crate::lp;
use crate::model::SecondStage;

/// A warm recourse LP. Moving to a new scenario touches only the rows whose uncertain columns changed.
#[derive(Clone)]
pub(crate) struct Recourse {
    lp: Simplex,
    stage: Arc<SecondStage>,
    /// The scenario that the LP's sides are set for.
    u: Vec<f64>,
}

impl Recourse {
    pub(crate) fn new(context: Context<'_>, stage: Arc<SecondStage>) -> Result<Self, Stop> {
        let mut lp = lp::build(&context.form.recourse, context.control)?;
        lp.set_tolerances(lp::RECOURSE_TOLERANCE, lp::DUAL_TOLERANCE);
        let mut recourse = Self { lp, stage: Arc::clone(&stage), u: context.set.point.clone() };
        recourse.set_plan(stage);
        Ok(recourse)
    }

    pub(crate) fn set_plan(&mut self, stage: Arc<SecondStage>) {
        self.stage = stage;
        (0..self.stage.rows.len()).for_each(|row| Self::set_sides(&mut self.lp, &self.stage, row, &self.u));
    }

    fn set_sides(lp: &mut Simplex, stage: &SecondStage, index: usize, u: &[f64]) {
        let row = &stage.rows[index];
        let level = row.activity(u);
        lp.set_row_bounds(index, row.lower - level, row.upper - level);
    }

    /// The total cost under `u`: plus infinity with no recourse, minus infinity with an unbounded one.
    pub(crate) fn evaluate(&mut self, u: &[f64]) -> Result<f64, Stop> {
        let Self { lp, stage, u: old } = self;
        let changed = || (0..u.len()).filter(|&column| u[column] != old[column]);
        if changed().map(|column| stage.columns[column].len()).sum::<usize>() < stage.rows.len() {
            changed()
                .flat_map(|column| &stage.columns[column])
                .for_each(|entry| Self::set_sides(lp, stage, entry.0, u));
        } else {
            (0..stage.rows.len()).for_each(|row| Self::set_sides(lp, stage, row, u));
        }
        old.copy_from_slice(u);
        match lp.solve() {
            LpStatus::Optimal => Ok(stage.base_cost(u) + lp.objective()),
            LpStatus::Infeasible => Ok(f64::INFINITY),
            LpStatus::Unbounded => Ok(f64::NEG_INFINITY),
            status => Err(lp::failure(status)),
        }
    }

    /// After [`evaluate`](Self::evaluate): the rows' duals, or their Farkas multipliers if there was no recourse.
    pub(crate) fn multipliers(&self) -> &[f64] {
        self.lp.farkas_ray().unwrap_or_else(|| self.lp.duals())
    }

    /// After [`evaluate`](Self::evaluate): a subgradient in `u` of the cost, or of the shortfall with no recourse.
    pub(crate) fn slope(&self) -> Vec<f64> {
        let weight = if self.lp.farkas_ray().is_some() { 0.0 } else { 1.0 };
        self.stage.slope(weight, self.multipliers())
    }

    /// The costliest of `scenarios`, of which there must be at least one.
    pub(crate) fn worst_of(&mut self, scenarios: &[Vec<f64>]) -> Result<Scenario, Stop> {
        let mut worst = Scenario { u: scenarios[0].clone(), cost: f64::NEG_INFINITY };
        for u in scenarios {
            worst = worst.or_worse(Scenario { cost: self.evaluate(u)?, u: u.clone() });
        }
        Ok(worst)
    }

    /// The LP as last solved.
    pub(crate) fn lp(&self) -> &Simplex {
        &self.lp
    }
}
