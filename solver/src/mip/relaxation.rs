//! The LP relaxation, kept in step with the domain.
//!
//! The LP sees the bounds of integer columns and the zeros of switched-off members. Derived bounds on continuous
//! columns stay out of it: it implies most of them, and they would only add degeneracy.

use super::domain::{Bound, Domain, Side};
use super::problem::Problem;
use super::sparse::Accumulator;
use crate::{BasisStatus, Control, LpStatus, Row, Simplex, Stop, Variable};

/// The LP's feasibility tolerance as a share of the MIP's, so that its points pass the final check.
const LP_TOLERANCE_SHARE: f64 = 0.1;
const LP_TOLERANCE: f64 = 1e-7;
/// Smaller multipliers and reduced costs are rounding noise.
const DUAL_NOISE: f64 = 1e-11;
/// Reduced costs below this fix nothing reliably.
const MIN_REDUCED_COST: f64 = 1e-6;

/// What is known of the relaxation at a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    /// Solved, with this objective.
    Optimal(f64),
    /// Proved to hold no point below the objective limit.
    Empty,
    Unbounded,
    /// Nothing is proved: the pivots ran out, or rounding errors won.
    Unknown,
}

pub(super) struct Relaxation<'a> {
    pub(super) problem: &'a Problem,
    pub(super) domain: Domain<'a>,
    pub(super) lp: Simplex,
    /// The LP's rows after the model's own, each with an upper side only.
    cuts: Vec<Row>,
    control: &'a Control,
    proof: Accumulator,
    /// Pivots of discarded solvers.
    past_iterations: u64,
    /// Effort that neither the domain nor the present solver has counted.
    other_work: u64,
}

/// Sets a solver up to give points that meet a MIP's feasibility tolerance.
pub(super) fn configure(lp: &mut Simplex, tolerance: f64, control: &Control) {
    lp.set_control(control.clone());
    lp.set_tolerances(LP_TOLERANCE.min(LP_TOLERANCE_SHARE * tolerance), LP_TOLERANCE);
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(problem: &'a Problem, control: &'a Control) -> Result<Self, Stop> {
        let mut lp = Simplex::new(&problem.model).map_err(|_| Stop::Numerical)?;
        configure(&mut lp, problem.tolerance, control);
        let (domain, proof) = (Domain::new(problem), Accumulator::new(problem.num_columns()));
        Ok(Self { problem, domain, lp, cuts: Vec::new(), control, proof, past_iterations: 0, other_work: 0 })
    }

    pub(super) fn iterations(&self) -> u64 {
        self.past_iterations + self.lp.iterations()
    }

    pub(super) fn work(&self) -> u64 {
        self.other_work + self.lp.work() + self.domain.work()
    }

    /// A row of the LP: the model's, or a cut.
    pub(super) fn row(&self, index: usize) -> &Row {
        let rows = &self.problem.model.rows;
        rows.get(index).unwrap_or_else(|| &self.cuts[index - rows.len()])
    }

    /// Propagates and solves, seeking only points below `limit`. A failed solve is tried again from scratch.
    pub(super) fn solve(&mut self, limit: f64) -> Result<Outcome, Stop> {
        match self.solve_within(limit, None)? {
            Outcome::Unknown => {
                self.rebuild()?;
                self.solve_within(limit, None)
            }
            outcome => Ok(outcome),
        }
    }

    /// Like [`Self::solve`], with a limit on pivots and no second try.
    pub(super) fn solve_within(&mut self, limit: f64, pivots: Option<u64>) -> Result<Outcome, Stop> {
        self.control.poll()?;
        if !self.domain.propagate() {
            return Ok(Outcome::Empty);
        }
        self.send_bounds();
        self.lp.set_cutoff(limit.is_finite().then_some(limit));
        self.lp.set_iteration_limit(pivots);
        Ok(match self.lp.solve() {
            LpStatus::Optimal if self.lp.objective() < limit => Outcome::Optimal(self.lp.objective()),
            LpStatus::Optimal | LpStatus::Cutoff => {
                self.learn(Some(limit));
                Outcome::Empty
            }
            LpStatus::Infeasible => {
                self.learn(None);
                Outcome::Empty
            }
            LpStatus::Unbounded => Outcome::Unbounded,
            LpStatus::Stopped(Stop::MethodLimit | Stop::Numerical) => Outcome::Unknown,
            LpStatus::Stopped(stop) => return Err(stop),
        })
    }

    fn send_bounds(&mut self) {
        let (problem, lp) = (self.problem, &mut self.lp);
        self.domain.drain_moved(|domain, variable| {
            let column = problem.member(variable).unwrap_or(variable);
            let (lower, upper) = match &problem.model.columns[column] {
                data if data.integer => domain.bounds(column),
                _ if domain.is_switched_off(column) => (0.0, 0.0),
                data => (data.lower, data.upper),
            };
            lp.set_column_bounds(column, lower, upper);
        });
    }

    /// Replaces the solver by a new one with the same rows and bounds.
    fn rebuild(&mut self) -> Result<(), Stop> {
        let mut model = self.problem.model.clone();
        model.rows.extend_from_slice(&self.cuts);
        for (index, column) in model.columns.iter_mut().enumerate() {
            (column.lower, column.upper) = self.lp.column_bounds(index);
        }
        self.past_iterations += self.lp.iterations();
        self.other_work += self.lp.work();
        self.lp = Simplex::new(&model).map_err(|_| Stop::Numerical)?;
        configure(&mut self.lp, self.problem.tolerance, self.control);
        Ok(())
    }

    /// Hands the domain the combination of rows that proves the LP infeasible, or no better than `limit`.
    fn learn(&mut self, limit: Option<f64>) {
        let model = &self.problem.model;
        let multipliers = if limit.is_some() { self.lp.duals() } else { self.lp.farkas_ray().unwrap_or_default() };
        let mut proof = std::mem::take(&mut self.proof);
        let mut side = 0.0;
        if let Some(limit) = limit {
            side = limit - model.offset;
            let costs = model.columns.iter().map(|column| column.cost).enumerate();
            costs.filter(|entry| entry.1 != 0.0).for_each(|(column, cost)| proof.add(column, cost));
        }
        for (index, &multiplier) in multipliers.iter().enumerate().filter(|entry| entry.1.abs() > DUAL_NOISE) {
            let row = self.row(index);
            let active = if multiplier > 0.0 { row.lower } else { row.upper };
            if active.is_finite() {
                side -= multiplier * active;
                proof.add_scaled(&row.entries, -multiplier);
            }
        }
        self.other_work += 2 * multipliers.len() as u64 + 20 * proof.len() as u64;
        self.domain.learn_from_proof(proof.entries().filter(|entry| entry.1.abs() > DUAL_NOISE), side);
        proof.clear();
        self.proof = proof;
    }

    /// For each unfixed integer column that an optimal LP holds at a bound: that bound, and the cost of leaving it.
    pub(super) fn priced_bounds(&self) -> impl Iterator<Item = PricedBound> {
        let (costs, values) = (self.lp.reduced_costs(), self.lp.values());
        self.problem.integers.iter().filter_map(move |&column| {
            let price = costs[column].abs();
            if price < MIN_REDUCED_COST || self.domain.is_fixed(column) {
                return None;
            }
            let expected = if costs[column] > 0.0 { BasisStatus::AtLower } else { BasisStatus::AtUpper };
            let side = Side::of_term(column, costs[column]);
            let bound = Bound { side, value: (side.sign() * values[column]).round() };
            (self.lp.status(Variable::Column(column)) == expected).then_some(PricedBound { bound, price })
        })
    }

    /// Reduced-cost fixing (Crowder, Johnson and Padberg, 1983), given the room between the LP and the limit.
    pub(super) fn fix_by_reduced_costs(&mut self, room: f64) {
        if room.is_finite() {
            let implied = self.priced_bounds().map(|priced| priced.implied(room));
            let fixings: Vec<Bound> = implied.filter(|&bound| !self.domain.holds(bound)).collect();
            fixings.into_iter().for_each(|bound| self.domain.deduce(bound));
        }
    }
}

/// A bound with the rate at which the objective rises as its column moves off it.
#[derive(Clone, Copy, Debug)]
pub(super) struct PricedBound {
    bound: Bound,
    price: f64,
}

impl PricedBound {
    /// The bound on the other side, if the objective may rise by `room` at most.
    pub(super) fn implied(self, room: f64) -> Bound {
        let steps = (room / self.price + MIN_REDUCED_COST).floor();
        let value = if steps < 1.0 / MIN_REDUCED_COST { -self.bound.value - steps } else { f64::NEG_INFINITY };
        Bound { side: self.bound.side.opposite(), value }
    }
}
