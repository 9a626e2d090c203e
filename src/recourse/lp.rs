//! The recourse LP: what one plan costs under one scenario.

use std::sync::Arc;

use adaro_solver::{LpStatus, Model, Simplex, Stop};

use super::layout::{Bound, Layout};
use crate::context::Context;
use crate::form::{Form, Link, SecondStage};
use crate::gate::{Gate, RecourseGate};
use crate::support::lp;
use crate::support::sparse::dot;

/// A combination of rows whose coefficient on a column is smaller than this has cancelled it.
const CANCELLED: f64 = 1e-9;
/// The effort of fixing the plan in one recourse row.
const WORK_PER_LINK: u64 = 8;

/// A warm recourse LP. Moving to a new scenario touches only the rows whose uncertain columns changed.
#[derive(Clone)]
pub(crate) struct RecourseLp<'a> {
    model: &'a Model,
    gate: &'a Gate,
    /// The gate under the current plan, once it has been needed, and its scratch space.
    plan_gate: Option<Arc<RecourseGate<'a>>>,
    levels: Vec<f64>,
    layout: Arc<Layout>,
    lp: Simplex,
    stage: Arc<SecondStage>,
    /// The scenario that the LP's sides are set for.
    u: Vec<f64>,
    /// Variables whose bounds cross. While there is one, the LP is not solved.
    crossed: Vec<usize>,
    /// The effort spent outside the LP.
    work: u64,
}

impl<'a> RecourseLp<'a> {
    pub(crate) fn new(context: Context<'a>, stage: Arc<SecondStage>) -> Result<Self, Stop> {
        let Context { form, gate, control, .. } = context;
        let model = &form.recourse;
        let layout = Arc::new(Layout::new(model));
        let mut lp = lp::build(&layout.model, control)?;
        lp.set_tolerances(lp::RECOURSE_TOLERANCE, lp::DUAL_TOLERANCE);
        let u = vec![0.0; form.set.columns.len()];
        let mut recourse = Self {
            model,
            gate,
            plan_gate: None,
            levels: Vec::new(),
            layout,
            lp,
            stage: Arc::clone(&stage),
            u,
            crossed: Vec::new(),
            work: 0,
        };
        recourse.set_plan(stage);
        Ok(recourse)
    }

    pub(crate) fn set_plan(&mut self, stage: Arc<SecondStage>) {
        (self.stage, self.plan_gate) = (stage, None);
        self.refresh_all();
    }

    /// Like [`set_plan`](Self::set_plan), for many plans in a row: without products, only the sides that move are set.
    pub(crate) fn move_plan(&mut self, form: &Form, x: &[f64]) {
        self.work += WORK_PER_LINK * form.links.len() as u64;
        if form.has_products() {
            self.work += WORK_PER_LINK * form.links.iter().map(Link::len).sum::<usize>() as u64;
            return self.set_plan(Arc::new(form.at_plan(x)));
        }
        let stage = Arc::make_mut(&mut self.stage);
        stage.plan.copy_from_slice(x);
        stage.constant = form.offset + dot(&form.cost.first, x);
        let has_moved = |&index: &usize| {
            let first = &form.links[index].first;
            !first.is_empty() && stage.set_sides(index, &self.model.rows[index], first)
        };
        let moved: Vec<usize> = (0..form.links.len()).filter(has_moved).collect();
        self.plan_gate = None;
        moved.into_iter().for_each(|row| self.refresh(row));
    }

    fn refresh_all(&mut self) {
        for row in 0..self.stage.rows.len() {
            // One row of a variable sets its bounds from all of them.
            if self.layout.bounding[self.layout.variables[row]][0].0 == row {
                self.refresh(row);
            }
        }
    }

    /// The second stage of the current plan.
    pub(crate) fn stage(&self) -> &Arc<SecondStage> {
        &self.stage
    }

    /// The sides that the `y` terms of a row must meet under the current scenario.
    fn sides(&self, row: usize) -> (f64, f64) {
        self.stage.sides(row, &self.u)
    }

    fn bounds(&self, variable: usize) -> (Bound, Bound) {
        self.layout.bounds(variable, |row| self.sides(row))
    }

    fn refresh(&mut self, row: usize) {
        self.work += 10 + self.stage.rows[row].entries.len() as u64;
        let variable = self.layout.variables[row];
        self.crossed.retain(|&other| other != variable);
        let (lower, upper) = self.bounds(variable);
        // Bounds that cross are met halfway, where each of their rows is missed by the same amount.
        let miss = (lower.value - upper.value) / (1.0 / lower.coefficient.abs() + 1.0 / upper.coefficient.abs());
        if miss <= 0.0 {
            self.set_bounds(variable, (lower.value, upper.value));
        } else if miss <= lp::RECOURSE_TOLERANCE {
            let value = upper.value + miss / upper.coefficient.abs();
            self.set_bounds(variable, (value, value));
        } else {
            self.crossed.push(variable);
        }
    }

    fn set_bounds(&mut self, variable: usize, (lower, upper): (f64, f64)) {
        match self.layout.row_of(variable) {
            Some(row) => self.lp.set_row_bounds(row, lower, upper),
            None => self.lp.set_column_bounds(variable, lower, upper),
        }
    }

    /// The gate for the recourses of the current plan.
    pub(crate) fn gate(&mut self) -> &Arc<RecourseGate<'a>> {
        self.plan_gate.get_or_insert_with(|| Arc::new(self.gate.at_plan(&self.stage.plan)))
    }

    /// Like [`evaluate`](Self::evaluate), with the recourse held against the gate. A proof may rest on this cost.
    pub(crate) fn certify(&mut self, u: &[f64]) -> Result<f64, Stop> {
        let cost = self.evaluate(u)?;
        if cost == f64::INFINITY {
            return Ok(cost);
        }
        let gate = self.plan_gate.get_or_insert_with(|| Arc::new(self.gate.at_plan(&self.stage.plan)));
        Ok(cost + gate.check(u, self.lp.values(), &mut self.levels)?)
    }

    /// The total cost under `u`: plus infinity with no recourse, minus infinity with an unbounded one.
    ///
    /// It guides searches and gives cuts. An upper bound needs [`certify`](Self::certify).
    pub(crate) fn evaluate(&mut self, u: &[f64]) -> Result<f64, Stop> {
        let mut touched = 0;
        for (column, &value) in u.iter().enumerate() {
            if std::mem::replace(&mut self.u[column], value) != value {
                let count = self.stage.columns[column].len();
                touched += count;
                if touched < self.stage.rows.len() {
                    let mut last = usize::MAX;
                    for entry in 0..count {
                        // The two sides of a range are mostly neighbours, and one refresh serves both.
                        let row = self.stage.columns[column][entry].0;
                        if self.layout.variables[row] != last {
                            last = self.layout.variables[row];
                            self.refresh(row);
                        }
                    }
                }
            }
        }
        if touched >= self.stage.rows.len() {
            self.refresh_all();
        }
        self.work += 50 + 2 * u.len() as u64;
        if !self.crossed.is_empty() {
            return Ok(f64::INFINITY);
        }
        match self.lp.solve() {
            LpStatus::Optimal => Ok(self.stage.base_cost(u) + self.lp.objective()),
            LpStatus::Infeasible => Ok(f64::INFINITY),
            LpStatus::Unbounded if self.lp.unbounded_ray().is_some_and(|ray| self.gate.passes_recourse_ray(ray)) => {
                Ok(f64::NEG_INFINITY)
            }
            status => Err(lp::failure(status)),
        }
    }

    /// After [`evaluate`](Self::evaluate) found a finite cost: as much of it as the multipliers prove, which a cut may
    /// rest on. The multipliers may change.
    pub(crate) fn proved_cost(&mut self) -> Result<f64, Stop> {
        match self.lp.secure_bound() {
            LpStatus::Optimal if self.lp.bound().is_finite() => Ok(self.stage.base_cost(&self.u) + self.lp.bound()),
            status => Err(lp::failure(status)),
        }
    }

    /// After [`evaluate`](Self::evaluate): a multiplier for each recourse row, positive on its lower side.
    /// They are duals, or a Farkas ray if there was no recourse.
    pub(crate) fn multipliers(&self) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.model.rows.len()];
        let charge = |multipliers: &mut [f64], bound: Bound, price: f64| {
            if let Some(row) = bound.row {
                multipliers[row] += price / bound.coefficient;
            }
        };
        if let Some(&variable) = self.crossed.first() {
            let (lower, upper) = self.bounds(variable);
            charge(&mut multipliers, lower, 1.0);
            charge(&mut multipliers, upper, -1.0);
            return multipliers;
        }
        let ray = self.lp.farkas_ray();
        let first_row = self.model.columns.len();
        let charge_variable = |multipliers: &mut [f64], variable: usize, price: f64| {
            let (lower, upper) = self.bounds(variable);
            let bound = if price > 0.0 { lower } else { upper };
            if bound.value.is_finite() {
                charge(multipliers, bound, price);
            }
        };
        for (variable, &price) in (first_row..).zip(ray.unwrap_or(self.lp.duals())).filter(|pair| *pair.1 != 0.0) {
            match self.layout.bounding[variable][..] {
                [(row, _)] => multipliers[row] = price,
                _ => charge_variable(&mut multipliers, variable, price),
            }
        }
        if self.layout.has_bounding_singletons {
            let prices = ray.map_or_else(|| self.lp.reduced_costs().to_vec(), |_| self.ray_prices(&multipliers));
            for (column, price) in prices.into_iter().enumerate() {
                if price.abs() > CANCELLED && !self.layout.bounding[column].is_empty() {
                    charge_variable(&mut multipliers, column, price);
                }
            }
        }
        multipliers
    }

    /// The multipliers that a ray puts on the columns' bounds, positive on the lower one.
    pub(crate) fn ray_prices(&self, ray: &[f64]) -> Vec<f64> {
        let mut prices = vec![0.0; self.model.columns.len()];
        for (row, &multiplier) in self.model.rows.iter().zip(ray).filter(|pair| *pair.1 != 0.0) {
            row.entries.iter().for_each(|&(column, coefficient)| prices[column] -= multiplier * coefficient);
        }
        prices
    }

    /// By how much the combination `ray` of the rows is missed under the current scenario, whatever `y` is.
    pub(crate) fn shortfall(&self, ray: &[f64]) -> f64 {
        let term = |price: f64, (lower, upper): (f64, f64)| {
            let side = if price > 0.0 { lower } else { upper };
            if side.is_infinite() && price.abs() <= CANCELLED { 0.0 } else { price * side }
        };
        let rows =
            ray.iter().enumerate().filter(|pair| *pair.1 != 0.0).map(|(row, &price)| term(price, self.sides(row)));
        let columns = self.ray_prices(ray).into_iter().zip(&self.model.columns);
        rows.chain(columns.map(|(price, column)| term(price, (column.lower, column.upper)))).sum()
    }

    /// After [`evaluate`](Self::evaluate): a subgradient in `u` of the cost, or of the shortfall with no recourse.
    pub(crate) fn slope(&self) -> Vec<f64> {
        self.slope_along(&self.multipliers())
    }

    /// [`slope`](Self::slope), for a caller that holds the [`multipliers`](Self::multipliers) already.
    pub(crate) fn slope_along(&self, multipliers: &[f64]) -> Vec<f64> {
        let weight = if self.crossed.is_empty() && self.lp.farkas_ray().is_none() { 1.0 } else { 0.0 };
        self.stage.slope(weight, multipliers)
    }

    /// After [`evaluate`](Self::evaluate) found a recourse: that recourse.
    pub(crate) fn values(&self) -> &[f64] {
        self.lp.values()
    }

    /// The effort so far, as [`Simplex::work`] counts it.
    pub(crate) fn work(&self) -> u64 {
        self.work + self.lp.work()
    }
}
