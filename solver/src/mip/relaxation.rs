//! The LP relaxation, kept in step with the domain.
//!
//! The LP sees the bounds of integer columns and the zeros of switched-off members. Derived bounds on continuous
//! columns stay out of it: it implies most of them, and they would only add degeneracy.

use std::sync::Arc;

use super::domain::{Bound, Domain, Side};
use super::problem::Problem;
use super::rows::{Renumbering, Rows, SavedBasis};
use super::sparse::Accumulator;
use crate::meter::Meter;
use crate::{BasisStatus, Column, Control, LpAlgorithm, LpStatus, Model, ModelError, Row, Simplex, Stop, Variable};

/// The LP's feasibility tolerance as a share of the MIP's, so that its points pass the final check.
const LP_TOLERANCE_SHARE: f64 = 0.1;
/// The LP's own default, which is never loosened.
const LP_TOLERANCE: f64 = 1e-7;
/// A node is not empty if moving each side by this share of the tolerance would give it a point.
const ROW_ROOM_SHARE: f64 = 0.01;
/// Reduced costs are held to the same tolerance as rows, down to this.
const MIN_DUAL_TOLERANCE: f64 = 1e-8;
/// Smaller multipliers and reduced costs are rounding noise.
const DUAL_NOISE: f64 = 1e-11;
/// So are the terms that they make, up to this size.
const NOISE_TERM: f64 = 1e-9;
/// A bound from this size up says nothing of its column's values.
const NO_BOUND: f64 = 1e12;
/// Reduced costs below this fix nothing reliably.
const MIN_REDUCED_COST: f64 = 1e-6;

/// The effort between polls of the control, where no LP solve does it.
const POLL_INTERVAL: u64 = 10_000_000;

/// What is known of the relaxation at a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    /// Solved, with this safe bound, which as a rule is its objective.
    Optimal(f64),
    /// Proved to hold no point below the objective limit.
    Empty,
    Unbounded,
    /// Nothing is proved: the pivots ran out, or rounding errors won.
    Unknown,
}

pub(super) struct Relaxation {
    pub(super) problem: Arc<Problem>,
    pub(super) domain: Domain,
    pub(super) lp: Simplex,
    pub(super) rows: Rows,
    /// How the next LP is solved. All after it are warm, and left to the simplex.
    pub(super) next_algorithm: LpAlgorithm,
    control: Control,
    proof: Accumulator,
    /// Pivots of discarded solvers.
    past_iterations: u64,
    /// Effort that neither the domain nor the present solver has counted.
    other_work: u64,
    next_poll: u64,
}

/// Sets a solver up to give points that meet a MIP's feasibility tolerance.
pub(super) fn configure(lp: &mut Simplex, tolerance: f64, control: &Control) {
    lp.set_control(control.clone());
    lp.set_tolerances(lp_tolerance(tolerance), lp_tolerance(tolerance).max(MIN_DUAL_TOLERANCE));
    lp.excuse_rows(ROW_ROOM_SHARE * tolerance);
}

fn lp_tolerance(tolerance: f64) -> f64 {
    LP_TOLERANCE.min(LP_TOLERANCE_SHARE * tolerance)
}

/// A solver for the active rows, within the domain's bounds.
fn build_lp(problem: &Problem, domain: &Domain, rows: &Rows, control: &Control) -> Result<Simplex, Stop> {
    let (offset, columns) = (problem.model.offset, bounded_columns(problem, domain));
    let meter = &mut Meter::new(control);
    let rows = rows.active().map(|row| meter.load(row.entries.len()).map(|()| row.clone()));
    let model = Model { offset, columns, rows: rows.collect::<Result<_, _>>()?, ..Model::default() };
    let mut lp = Simplex::under_control(&model, control)?;
    configure(&mut lp, problem.tolerance, control);
    Ok(lp)
}

fn bounded_columns(problem: &Problem, domain: &Domain) -> Vec<Column> {
    let mut columns = problem.model.columns.clone();
    for (index, column) in columns.iter_mut().enumerate() {
        (column.lower, column.upper) = lp_bounds(problem, domain, index);
    }
    columns
}

impl Relaxation {
    pub(super) fn new(problem: Problem, control: &Control) -> Result<Self, Stop> {
        let problem = Arc::new(problem);
        let (domain, rows) = (Domain::new(&problem, control)?, Rows::new(&problem));
        let lp = build_lp(&problem, &domain, &rows, control)?;
        let (control, proof) = (control.clone(), Accumulator::new(problem.num_columns()));
        Ok(Self {
            problem,
            domain,
            lp,
            rows,
            next_algorithm: LpAlgorithm::Simplex,
            control,
            proof,
            past_iterations: 0,
            other_work: 0,
            next_poll: 0,
        })
    }

    /// A copy for another part of the tree. Its counts of effort go on from these.
    pub(super) fn fork(&self) -> Self {
        Self {
            problem: Arc::clone(&self.problem),
            domain: self.domain.fork(),
            lp: self.lp.clone(),
            rows: self.rows.fork(),
            control: self.control.clone(),
            proof: self.proof.clone(),
            ..*self
        }
    }

    /// Takes in the cuts, nogoods and global bounds of a fork, but not its effort.
    pub(super) fn join(&mut self, fork: Self) -> Renumbering {
        self.domain.join(fork.domain);
        self.rows.join(fork.rows)
    }

    /// Adds continuous columns of no cost, and rows that stay in the LP. The problem must have no sets.
    pub(super) fn grow(&mut self, columns: &[Column], rows: Vec<Row>) -> Result<(), ModelError> {
        let first = self.lp.num_columns();
        let added = columns.iter().try_for_each(|column| self.lp.add_column(column, &[]).map(drop));
        if let Err(error) = added.and_then(|()| self.rows.add_resident(&mut self.lp, rows)) {
            self.lp.remove_columns(&(first..self.lp.num_columns()).collect::<Vec<_>>());
            return Err(error);
        }
        self.domain.grow(&mut self.problem, columns);
        self.proof = Accumulator::new(self.problem.num_columns());
        Ok(())
    }

    /// Adds rows that wait until they are violated. The LP keeps its solution.
    pub(super) fn add_lazy_rows(&mut self, rows: Vec<Row>) -> Result<(), ModelError> {
        self.rows.add_lazy(self.problem.validated(rows)?);
        Ok(())
    }

    /// Brings in waiting rows that the LP's point or ray violates, and returns whether there were any.
    pub(super) fn add_violated(&mut self, with_cuts: bool) -> bool {
        self.rows.add_violated(&mut self.lp, lp_tolerance(self.problem.tolerance), with_cuts)
    }

    pub(super) fn set_control(&mut self, control: &Control) {
        (self.control, self.domain.control) = (control.clone(), control.clone());
        self.lp.set_control(control.clone());
    }

    pub(super) fn control(&self) -> &Control {
        &self.control
    }

    /// Whether the LP holds a fixed integer column a hair off its value, as it may if that column is basic.
    pub(super) fn has_drifted(&self) -> bool {
        let is_off = |&column: &usize| self.domain.is_fixed(column) && self.lp.values()[column].fract() != 0.0;
        self.problem.integers.iter().any(is_off)
    }

    pub(super) fn iterations(&self) -> u64 {
        self.past_iterations + self.lp.iterations()
    }

    pub(super) fn work(&self) -> u64 {
        self.other_work + self.lp.work() + self.domain.work() + self.rows.work
    }

    /// Counts effort spent outside the LP and the domain.
    pub(super) fn charge(&mut self, work: u64) {
        self.other_work += work;
    }

    /// Counts pivots made by other solvers.
    pub(super) fn count_iterations(&mut self, iterations: u64) {
        self.past_iterations += iterations;
    }

    pub(super) fn save_basis(&mut self) -> SavedBasis {
        self.rows.save_basis(&self.lp)
    }

    pub(super) fn load_basis(&mut self, basis: &SavedBasis) {
        self.rows.load_basis(&mut self.lp, basis);
    }

    /// Polls the control now and then, for loops that propagate without solving.
    pub(super) fn poll_if_due(&mut self) -> Result<(), Stop> {
        if self.work() < self.next_poll {
            return Ok(());
        }
        self.next_poll = self.work() + POLL_INTERVAL;
        self.control.poll()
    }

    /// The problem with the LP's cuts and lazy rows, within the present bounds.
    pub(super) fn to_model(&self) -> Model {
        let Model { offset, rows, sos1, .. } = &self.problem.model;
        let rows = rows.iter().chain(self.rows.active_added()).cloned().collect();
        let columns = bounded_columns(&self.problem, &self.domain);
        Model { offset: *offset, columns, rows, sos1: sos1.clone(), ..Model::default() }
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

    /// Like [`Self::solve`], with no second try. Without a limit on pivots, waiting cuts are checked too.
    pub(super) fn solve_within(&mut self, limit: f64, pivots: Option<u64>) -> Result<Outcome, Stop> {
        let mut with_cuts = pivots.is_none();
        loop {
            let outcome = self.solve_active(limit, pivots)?;
            let has_point = matches!(outcome, Outcome::Optimal(_) | Outcome::Unbounded);
            if !has_point || !self.add_violated(with_cuts) {
                return Ok(outcome);
            }
            with_cuts = false;
        }
    }

    /// Solves with the rows now in the LP, which gives a true bound but perhaps no feasible point.
    pub(super) fn solve_active(&mut self, limit: f64, pivots: Option<u64>) -> Result<Outcome, Stop> {
        let is_open = self.domain.propagate();
        self.control.poll()?;
        if !is_open {
            return Ok(Outcome::Empty);
        }
        self.send_bounds();
        self.lp.set_cutoff(limit.is_finite().then_some(limit));
        self.lp.set_iteration_limit(pivots);
        self.lp.solve_with(std::mem::replace(&mut self.next_algorithm, LpAlgorithm::Simplex));
        Ok(match self.lp.secure_bound() {
            LpStatus::Optimal if self.lp.bound().is_infinite() => Outcome::Unknown,
            LpStatus::Optimal if self.lp.bound() < limit => Outcome::Optimal(self.lp.bound()),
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
        let (problem, lp) = (&*self.problem, &mut self.lp);
        self.domain.drain_moved(|domain, variable| {
            let column = problem.member(variable).unwrap_or(variable);
            let (lower, upper) = lp_bounds(problem, domain, column);
            lp.set_column_bounds(column, lower, upper);
        });
    }

    /// Replaces the solver by a new one with the same rows and bounds. Its fixed columns stay exactly where they are.
    pub(super) fn rebuild(&mut self) -> Result<(), Stop> {
        self.past_iterations += self.lp.iterations();
        self.other_work += self.lp.work();
        self.lp = build_lp(&self.problem, &self.domain, &self.rows, &self.control)?;
        self.rows.forget_factors();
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
            let row = self.rows.get(index);
            let active = if multiplier > 0.0 { row.lower } else { row.upper };
            if active.is_finite() {
                side -= multiplier * active;
                proof.add_scaled(&row.entries, -multiplier);
            }
        }
        self.other_work += 2 * multipliers.len() as u64 + 20 * proof.len() as u64;
        let values = self.lp.values();
        // A tiny term is no noise if its column is in tiny units.
        let counts = |&(column, value): &(usize, f64)| {
            let Column { lower, upper, .. } = model.columns[column];
            let sizes = [lower, upper, values.get(column).copied().unwrap_or(0.0)].map(f64::abs);
            value.abs() > DUAL_NOISE || sizes.iter().any(|&size| size < NO_BOUND && value.abs() * size > NOISE_TERM)
        };
        self.domain.learn_from_proof(proof.entries().filter(counts), side);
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

fn lp_bounds(problem: &Problem, domain: &Domain, column: usize) -> (f64, f64) {
    match &problem.model.columns[column] {
        data if data.integer => domain.bounds(column),
        _ if domain.is_switched_off(column) => (0.0, 0.0),
        data => (data.lower, data.upper),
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
        /// Covers the error in the reduced cost.
        const MARGIN: f64 = 1e-6;
        /// A bound further off is of no use.
        const MAX_STEPS: f64 = 1e6;
        let steps = (room / self.price * (1.0 + MARGIN) + MARGIN).floor();
        let value = if steps < MAX_STEPS { -self.bound.value - steps } else { f64::NEG_INFINITY };
        Bound { side: self.bound.side.opposite(), value }
    }
}
