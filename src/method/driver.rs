//! The cases that every method shares: an unbounded master, and an infeasible one.

use adaro_solver::Stop;

use super::explain::explain;
use super::run::{Ending, Run};
use crate::adversary::Finding;
use crate::gate::Scenario;
use crate::set::UncertaintySet;

/// A problem, with the methods that suit its kind.
pub(crate) trait Solver {
    fn set(&self) -> &UncertaintySet;

    /// A scenario to begin with.
    fn first_scenario(&self) -> Result<Scenario, Stop>;

    /// Runs the method, from the run's scenarios.
    fn optimise(&self, run: &mut Run<'_>) -> Result<Ending, Stop>;

    /// Like [`optimise`](Self::optimise), with no objective.
    fn find_any_plan(&self, run: &mut Run<'_>) -> Result<Ending, Stop>;

    /// A scenario under which moving `x` along the master's `ray` does not lower the cost for ever, if there is one.
    fn block_ray(&self, ray: &[f64]) -> Result<Option<Scenario>, Stop>;

    /// The worst of `starts` for the plan `x`, or else one that costs about `enough`, to within the relative `gap`.
    fn worst_from(&self, x: &[f64], starts: &[Scenario], enough: f64, gap: f64) -> Result<Finding, Stop>;

    /// Whether no plan serves all of `scenarios`, not even with room for rounding in every row; and the effort.
    /// If `only` is given, no other plan counts.
    fn have_no_plan(&self, scenarios: &[Scenario], only: Option<&[f64]>) -> Result<(bool, u64), Stop>;
}

pub(crate) fn run_to_end(solver: &dyn Solver, run: &mut Run<'_>) -> Result<Ending, Stop> {
    let ending = run_until_bounded(solver, run)?;
    if matches!(ending, Ending::Infeasible) {
        // A conflict that lies within rounding is one that the gate would let pass.
        if !solver.have_no_plan(&run.scenarios, None)?.0 {
            return Err(Stop::Numerical);
        }
        explain(solver, run);
    } else if run.is_closed() {
        find_worst_case(solver, run)?;
    }
    Ok(ending)
}

/// A proof that the best plan costs no more than the threshold need not meet a scenario that costs as much as the
/// bound. Those that made the bound are priced for it then, which also puts the proof to the test.
fn find_worst_case(solver: &dyn Solver, run: &mut Run<'_>) -> Result<(), Stop> {
    let Some(x) = run.plan_below_bound() else { return Ok(()) };
    match solver.worst_from(&x, &run.scenarios, run.lower(), run.gap()) {
        Ok(finding) => run.record(&x, &finding),
        // The gap is closed without it.
        Err(_) => Ok(()),
    }
}

/// Runs the method, and settles what an unbounded master means.
///
/// If the master's ray improves under every `u`, the problem is unbounded exactly when some plan is feasible.
/// Otherwise a scenario blocks the ray, and the method starts again with it.
fn run_until_bounded(solver: &dyn Solver, run: &mut Run<'_>) -> Result<Ending, Stop> {
    if run.scenarios.is_empty() {
        run.scenarios.push(solver.first_scenario()?);
    }
    loop {
        let ray = match solver.optimise(run)? {
            Ending::Unbounded { ray } => ray,
            ending => return Ok(ending),
        };
        match solver.block_ray(&ray)? {
            Some(u) if run.scenarios.contains(&u) => return Err(Stop::Numerical),
            Some(u) => run.scenarios.push(u),
            None => {
                run.drop_objective();
                return solver.find_any_plan(run);
            }
        }
    }
}
