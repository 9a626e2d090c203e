//! One solve: the two methods take turns, each removing what the other's shifts hid, until a check confirms the end.

use super::dual::DualSimplex;
use super::primal::PrimalSimplex;
use super::problem::Problem;
use super::run::{Outcome, Stopping};
use super::vertex::Vertex;
use crate::Stop;

/// From this round on, violations as small as the rounding errors of the largest values are accepted.
const FIRST_RELAXED_ROUND: usize = 8;

const MAX_ROUNDS: usize = 40;

/// The rounding error of a solve with the basis, relative to the largest result.
const SOLVE_ERROR: f64 = 1e-14;

/// With fewer dual infeasibilities than this, shifting their costs is quicker than a phase 1 on a small LP.
const FEW_INFEASIBILITIES: usize = 10;

/// From this many rows on, a cold start takes a phase 1 for any dual infeasibility. A single shifted cost can be most
/// of the objective, as in `min t`, and would leave the whole solve to the primal method.
const LARGE_ROWS: usize = 300;

/// The two methods.
#[derive(Clone, Debug, Default)]
pub(super) struct Driver {
    pub(super) dual: DualSimplex,
    pub(super) primal: PrimalSimplex,
    /// Whether a limit stopped the last solve in the dual phase 1.
    is_in_phase_one: bool,
}

impl Driver {
    /// Solves the problem; [`Outcome::Feasible`] then means optimal. Shifts outlast the call only if a limit stops it.
    pub(super) fn solve(
        &mut self,
        problem: &mut Problem,
        vertex: &mut Vertex,
        stopping: &Stopping,
    ) -> Result<Outcome, Stop> {
        let (mut rounds, mut has_left_far_bounds) = (0, false);
        if vertex.values.is_lenient {
            vertex.values.invalidate();
        }
        let outcome = loop {
            rounds += 1;
            if rounds >= FIRST_RELAXED_ROUND {
                relax_tolerances(problem, vertex);
            }
            let outcome = self.round(problem, vertex, stopping, rounds == 1 && !stopping.is_resumed);
            vertex.is_suspended = outcome.is_err_and(|stop| stop != Stop::Numerical);
            if !vertex.is_suspended {
                vertex.remove_shifts();
            }
            match outcome.transpose() {
                Some(Err(Stop::Numerical)) if rounds < MAX_ROUNDS && vertex.header.factor.raise_caution() => {
                    vertex.header.drop_factors();
                }
                Some(Ok(Outcome::Feasible))
                    if problem.has_far_bounds()
                        && !has_left_far_bounds
                        && rounds < MAX_ROUNDS
                        && (vertex.leave_idle_far_bounds(problem) || vertex.values.is_lenient) =>
                {
                    has_left_far_bounds = true;
                    vertex.values.invalidate();
                }
                Some(outcome) => break outcome,
                None if rounds == MAX_ROUNDS => break Err(Stop::Numerical),
                None => {}
            }
        };
        if rounds >= FIRST_RELAXED_ROUND {
            problem.primal_tolerance.set_user(problem.primal_tolerance.user());
            problem.dual_tolerance.set_user(problem.dual_tolerance.user());
            vertex.invalidate();
        }
        outcome
    }

    /// Runs the method that the vertex calls for. Returns `None` if another round is needed.
    fn round(
        &mut self,
        problem: &Problem,
        vertex: &mut Vertex,
        stopping: &Stopping,
        is_first: bool,
    ) -> Result<Option<Outcome>, Stop> {
        vertex.refresh(problem)?;
        let resumes_phase_one = std::mem::take(&mut self.is_in_phase_one) && stopping.is_resumed;
        let mut unflippable = 0;
        let violated = vertex.prices.cells.violated();
        violated.for_each(|variable| unflippable += usize::from(vertex.range(problem, variable).is_infinite()));
        let flips_will_do = is_first && unflippable == 0 && !violated.is_empty();
        if flips_will_do || !vertex.is_primal_feasible() {
            // From any other basis, phase 1 would throw away what makes it a good start.
            let is_cold = is_first && vertex.header.basic().all(|variable| variable < problem.num_rows());
            let few = if problem.num_rows() >= LARGE_ROWS { 1 } else { FEW_INFEASIBILITIES };
            if resumes_phase_one || (is_cold && unflippable >= few) {
                self.dual
                    .phase_one(problem, vertex, stopping)
                    .inspect_err(|&stop| self.is_in_phase_one = stop != Stop::Numerical)?;
            }
            let outcome = self.dual.run(problem, vertex, stopping)?;
            if outcome != Outcome::Feasible {
                return Ok(Some(outcome));
            }
        }
        if vertex.prices.remove_shifts() {
            vertex.refresh(problem)?;
        }
        let mut outcome = Outcome::Feasible;
        if vertex.is_primal_feasible() && !vertex.is_dual_feasible() {
            outcome = self.primal.run(problem, vertex, stopping)?;
        }
        if vertex.remove_shifts() {
            vertex.refresh(problem)?;
        }
        Ok(confirm(problem, vertex, outcome)?.then_some(outcome))
    }
}

/// The final check of an optimal vertex, or of the point that goes with a ray.
fn confirm(problem: &Problem, vertex: &mut Vertex, outcome: Outcome) -> Result<bool, Stop> {
    let needs_prices = outcome != Outcome::Unbounded;
    if !vertex.check_values(problem) || (needs_prices && !vertex.check_prices(problem)) {
        if vertex.has_fresh_factors() {
            return Err(Stop::Numerical);
        }
        vertex.header.drop_factors();
        return Ok(false);
    }
    Ok(vertex.is_primal_feasible() && (!needs_prices || vertex.is_dual_feasible()))
}

fn relax_tolerances(problem: &mut Problem, vertex: &mut Vertex) {
    problem.primal_tolerance.relax(SOLVE_ERROR * vertex.values.basic.largest_value());
    problem.dual_tolerance.relax(SOLVE_ERROR * vertex.prices.cells.largest_value());
    vertex.invalidate();
}
