//! The dual simplex method: it keeps the reduced costs feasible, and removes one violated basic value a pivot.

use super::degeneracy::{Stall, jitter};
use super::dual_weights::{WeightUpdate, confirm_weight};
use super::farkas::Farkas;
use super::nonbasic_rows::NonbasicRows;
use super::problem::Problem;
use super::ratio::{PIVOT_FLOOR, RatioTest};
use super::run::{NEGLIGIBLE_SHARE, Outcome, Stopping};
use super::scaling::typical_magnitude;
use super::shortlist::Shortlist;
use super::status::BasisStatus;
use super::vertex::{Pivot, Verdict, Vertex};
use crate::Stop;
use crate::sparse::Entry;

/// The size of a perturbation, relative to the cost. A large one saves more pivots than its removal takes.
const PERTURBATION: f64 = 1e-4;

/// A cutoff is proved with the perturbation removed, which only a small one leaves dual feasible.
const PERTURBATION_UNDER_CUTOFF: f64 = 5e-7;

/// A violation that no pivot removes is accepted up to this many tolerances, if the user's tolerance allows it.
const MAX_LENIENCE: f64 = 100.0;

/// No room in the rows excuses a larger violation than this, in the scaled problem.
const MAX_EXCUSED: f64 = 1e-5;

/// The bound that stands in for infinity on a free variable in phase 1; it is large so that they enter the basis.
const FREE_PHASE_ONE_BOUND: f64 = 1000.0;

/// A basic variable that is to move to the bound it violates.
#[derive(Clone, Copy)]
struct Leaving {
    position: usize,
    violation: f64,
    /// One if it is above its upper bound, and minus one if it is below its lower bound.
    direction: f64,
}

/// How one attempt at a pivot ended.
enum Step {
    Pivoted {
        gain: f64,
        is_degenerate: bool,
    },
    Rebuild,
    /// The violation is too small to prove anything, and is now within its cell's tolerance.
    Tolerated,
    Infeasible,
}

/// Working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct DualSimplex {
    nonbasic_rows: NonbasicRows,
    ratio_test: RatioTest,
    shortlist: Shortlist,
    stall: Stall,
    weights: WeightUpdate,
    pub(super) farkas: Farkas,
}

impl DualSimplex {
    /// Seeks a dual feasible basis by solving the problem with every bound replaced by zero or a unit (Koberstein and
    /// Suhl, 2007), in which every variable can be made dual feasible by a flip.
    pub(super) fn phase_one(
        &mut self,
        problem: &Problem,
        vertex: &mut Vertex,
        stopping: &Stopping,
    ) -> Result<(), Stop> {
        let statuses = vertex.header.statuses();
        for (variable, (bounds, &status)) in vertex.values.alter_bounds(problem).iter_mut().zip(statuses).enumerate() {
            let (lower, upper) = problem.near_bounds(variable);
            *bounds = match (lower.is_finite(), upper.is_finite()) {
                (true, true) => (0.0, 0.0),
                (true, false) => (0.0, 1.0),
                (false, true) => (-1.0, 0.0),
                (false, false) if status == BasisStatus::Basic => (lower, upper),
                (false, false) => (-FREE_PHASE_ONE_BOUND, FREE_PHASE_ONE_BOUND),
            };
        }
        vertex.header.set_sides(|variable, status| status.fitted_to(vertex.values.bounds(problem)[variable]));
        vertex.values.is_boxed = true;
        vertex.invalidate();
        let outcome = vertex.refresh(problem).and_then(|()| self.run(problem, vertex, &stopping.without_cutoff()));
        vertex.values.restore_bounds();
        vertex.values.is_boxed = false;
        vertex.header.set_sides(|variable, status| status.fitted_to(problem.near_bounds(variable)));
        vertex.prices.remove_shifts();
        vertex.invalidate();
        outcome?;
        vertex.refresh(problem)
    }

    /// Pivots until the values are feasible, or proved not to be. Costs are shifted as needed, and left so.
    pub(super) fn run(&mut self, problem: &Problem, vertex: &mut Vertex, stopping: &Stopping) -> Result<Outcome, Stop> {
        self.weights.start_run(vertex);
        self.stall.start_run(stopping);
        let perturbation = stopping.cutoff.map_or(PERTURBATION, |_| PERTURBATION_UNDER_CUTOFF);
        let mut cutoff_wait = 0;
        loop {
            make_dual_feasible(problem, vertex);
            self.shortlist.clear();
            self.nonbasic_rows.clear();
            let mut objective = stopping.cutoff.map_or(0.0, |_| vertex.values.objective(problem, &vertex.header));
            while !vertex.is_worn(problem) {
                let Some(leaving) = choose_leaving(vertex, &mut self.shortlist) else { return Ok(Outcome::Feasible) };
                if stopping.cutoff.is_some_and(|cutoff| objective > cutoff) && vertex.iterations >= cutoff_wait {
                    if let Some(bound) = proved_bound(problem, vertex)?.filter(|&bound| Some(bound) > stopping.cutoff) {
                        return Ok(Outcome::Cutoff(bound));
                    }
                    cutoff_wait = vertex.iterations + 1 + (vertex.iterations - stopping.first_iteration);
                    break;
                }
                stopping.allow_pivot(vertex)?;
                self.nonbasic_rows.compute_row(problem, vertex);
                let step = self.step(problem, vertex, leaving, PIVOT_FLOOR);
                match step.map_or_else(|| self.unblock(problem, vertex, leaving), Ok)? {
                    Step::Pivoted { gain, is_degenerate } => {
                        objective += gain;
                        if self.stall.record(is_degenerate) {
                            perturb_costs(problem, vertex, perturbation);
                        }
                    }
                    Step::Rebuild => {
                        vertex.header.drop_factors();
                        break;
                    }
                    Step::Tolerated => {}
                    Step::Infeasible => return Ok(Outcome::Infeasible),
                }
            }
            vertex.refresh(problem)?;
        }
    }

    /// Chooses the entering variable among entries above `floor`, and pivots. Returns `None` if none can enter.
    fn step(&mut self, problem: &Problem, vertex: &mut Vertex, leaving: Leaving, floor: f64) -> Option<Step> {
        let Leaving { position, violation, direction } = leaving;
        let tolerance = vertex.values.basic.as_slice()[position].tolerance;
        let leaving_status = if direction > 0.0 { BasisStatus::AtUpper } else { BasisStatus::AtLower };
        let (inverse_slope, mut floor) = (violation.recip(), floor);
        loop {
            let loss = |entry: Entry| entry.value.abs() * vertex.values.range(problem, entry.index());
            let (cells, row) = (vertex.prices.cells.as_slice(), vertex.row.entries());
            self.ratio_test.collect(cells, row, direction, floor, |entry| loss(entry) * inverse_slope);
            vertex.meter.add(2 * vertex.row.entries().len() + 5 * self.ratio_test.len());
            let chosen = self.ratio_test.last_improving(1.0 - tolerance * inverse_slope)?;
            let (entering, in_row) = (chosen.entry.index(), chosen.entry.value);
            vertex.compute_column(problem, entering);
            let pivot =
                Pivot { entering, position, leaving_status, in_row, in_column: vertex.column.value_at(position) };
            match vertex.judge(&pivot) {
                Verdict::Take => return Some(self.take(problem, vertex, &pivot, direction)),
                Verdict::Rebuild => return Some(Step::Rebuild),
                Verdict::Refuse => floor = in_row.abs(),
            }
        }
    }

    fn take(&mut self, problem: &Problem, vertex: &mut Vertex, pivot: &Pivot, direction: f64) -> Step {
        let mut gain = 0.0;
        for variable in self.ratio_test.passed() {
            gain += vertex.prices.of(variable).abs() * vertex.range(problem, variable);
            vertex.flip(problem, variable);
        }
        vertex.values.settle(&mut vertex.header, &mut vertex.meter);
        let cell = vertex.prices.cells.as_slice()[pivot.entering];
        let slack = cell.slack(direction * pivot.in_row);
        if slack < -NEGLIGIBLE_SHARE * cell.tolerance * pivot.in_row.abs().min(1.0) {
            // The step would go backwards.
            vertex.prices.shift_to(pivot.entering, 0.0);
        }
        self.weights.apply(vertex, pivot);
        self.nonbasic_rows.follow(problem, vertex.header.variable_at(pivot.position));
        gain += vertex.prices.of(pivot.entering) * vertex.pivot(problem, pivot);
        self.shortlist.follow(&vertex.values.basic, &vertex.header.weights, &vertex.column, &mut vertex.meter);
        // Steps within the tolerance can be undone by what the ratio test lets pass, and so go in circles too.
        Step::Pivoted { gain, is_degenerate: slack <= cell.tolerance }
    }

    /// Deals with a row in which no variable can enter.
    fn unblock(&mut self, problem: &Problem, vertex: &mut Vertex, leaving: Leaving) -> Result<Step, Stop> {
        let Leaving { position, violation, direction } = leaving;
        let variable = vertex.header.variable_at(position);
        let user_tolerance = problem.primal_tolerance.user() * problem.inverse_scales()[variable];
        let mut lenience = user_tolerance.min(MAX_LENIENCE * problem.value_tolerance(variable));
        if problem.row_room > 0.0 && violation <= MAX_EXCUSED {
            let multipliers =
                vertex.inverse_row.iter().map(|entry| entry.value.abs() * problem.inverse_scales()[entry.index()]);
            lenience = lenience.max(MAX_EXCUSED.min(problem.row_room * multipliers.sum::<f64>()));
        }
        if violation > lenience {
            self.nonbasic_rows.complete_row(problem, vertex);
            if self.farkas.is_plain(problem, vertex, direction, lenience) {
                return Ok(Step::Infeasible);
            }
            if !vertex.has_fresh_factors() {
                return Ok(Step::Rebuild);
            }
            let evidence = self.farkas.examine(problem, vertex, direction, violation);
            vertex.values.is_lenient |= evidence.noise > lenience;
            lenience = lenience.max(evidence.noise);
            if evidence.margin > lenience {
                return Ok(Step::Infeasible);
            }
            if evidence.margin < -lenience && violation > lenience {
                // Only entries too small for the ratio test stand in the way of a proof.
                vertex.compute_inverse_row(position);
                vertex.compute_row(problem);
                return self.step(problem, vertex, leaving, evidence.negligible).ok_or(Stop::Numerical);
            }
            // The accurate sum shows that the violation is an error in the value.
            vertex.values.basic.edit(position, |cell| cell.value = cell.value.max(cell.lower).min(cell.upper));
            vertex.values.basic.demand_check();
        }
        vertex.values.basic.edit(position, |cell| cell.tolerance = cell.tolerance.max(lenience));
        Ok(Step::Tolerated)
    }
}

/// The steepest violation, with its row of the basis inverse computed.
fn choose_leaving(vertex: &mut Vertex, shortlist: &mut Shortlist) -> Option<Leaving> {
    loop {
        let (position, candidates) =
            shortlist.steepest(&vertex.values.basic, &vertex.header.weights, &mut vertex.meter)?;
        vertex.compute_inverse_row(position);
        if confirm_weight(vertex, position) || candidates == 1 || vertex.meter.poll_if_due().is_err() {
            let cell = vertex.values.basic.as_slice()[position];
            let direction = if cell.value > cell.upper { 1.0 } else { -1.0 };
            return Some(Leaving { position, violation: cell.violation(), direction });
        }
    }
}

/// Flips each dual infeasible variable that has two bounds, and shifts the cost of the others.
fn make_dual_feasible(problem: &Problem, vertex: &mut Vertex) {
    let mut from = 0;
    while let Some(variable) = vertex.prices.cells.violated().next(from) {
        from = variable + 1;
        if vertex.range(problem, variable).is_finite() {
            vertex.flip(problem, variable);
        } else {
            let margin = problem.price_tolerance(variable) * jitter(variable, vertex.iterations);
            vertex.prices.shift_to(variable, inward(vertex.header.statuses()[variable]) * margin);
        }
    }
    vertex.values.settle(&mut vertex.header, &mut vertex.meter);
}

/// The sign of a strictly feasible reduced cost, or zero if there is none.
fn inward(status: BasisStatus) -> f64 {
    status.value((1.0, -1.0))
}

/// Moves the reduced costs away from their limits by small, unequal amounts.
fn perturb_costs(problem: &Problem, vertex: &mut Vertex, share: f64) {
    let typical = typical_magnitude(problem.costs().iter().copied());
    for variable in 0..problem.num_variables() {
        let sign = inward(vertex.header.statuses()[variable]);
        if sign != 0.0 && vertex.range(problem, variable) > 0.0 {
            let size = share * (typical + problem.costs()[variable].abs()) + problem.price_tolerance(variable);
            let target = vertex.prices.of(variable) + sign * size * jitter(variable, vertex.iterations);
            vertex.prices.shift_to(variable, target);
        }
    }
    vertex.meter.add(10 * problem.num_variables());
}

/// The lower bound on the optimum that the basis proves under the problem's own costs, if any.
fn proved_bound(problem: &Problem, vertex: &mut Vertex) -> Result<Option<f64>, Stop> {
    vertex.prices.remove_shifts();
    vertex.refresh(problem)?;
    if !(vertex.check_values(problem) && vertex.check_prices(problem)) {
        return Ok(None);
    }
    let mut bound = vertex.values.objective(problem, &vertex.header);
    let violated = vertex.prices.cells.violated();
    violated.for_each(|variable| bound -= vertex.prices.of(variable).abs() * vertex.range(problem, variable));
    Ok(bound.is_finite().then_some(bound))
}
