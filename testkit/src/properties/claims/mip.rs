//! What the engine claims about a MIP.
//!
//! Its tolerances are absolute in the user's units, so a point that meets them may beat the exact optimum. The point is
//! therefore held against the rows, and only the bound and the status against the truth.

use adaro_solver::{Options, Status, Stop};

use super::Trial;
use crate::faults::count_polls;
use crate::properties::certificate::{ensure_feasible, ensure_ray};
use crate::properties::ensure_closed;
use crate::{Census, Verdict};

pub(super) fn judge(trial: Trial<'_>, census: &mut Census) -> Verdict {
    let (model, optimum) = (&trial.restated.model, trial.core.optimum);
    let mut options = Options::default();
    (options.gap, options.presolve) = (trial.settings.gap, trial.settings.presolve);
    // That a run never ends is told only from a long one.
    let most_polls = trial.settings.most_polls * if optimum == f64::NEG_INFINITY { 30 } else { 1 };
    let (result, _) = count_polls(most_polls, |control| {
        options.control = control;
        adaro_solver::solve(model, &options)
    });
    let solution = result.map_err(|error| format!("a valid model is refused; {error}"))?;
    census.note_ending(format!("mip {}, {}", solution.status.name(), solution.stop.name()));

    trial.ensure_bound(solution.bound)?;
    if matches!(solution.status, Status::Optimal | Status::Feasible | Status::Unbounded) {
        ensure_feasible(model, &solution.values)?;
    }
    if let Some(objective) = solution.objective {
        let (claimed, actual) = (trial.cost(objective), trial.cost(model.objective(&solution.values)));
        let agree = trial.is_at_most(claimed, actual) && trial.is_at_most(actual, claimed);
        ensure!(agree, "the objective is not the point's; {objective} for {}", model.objective(&solution.values));
    }
    match solution.status {
        Status::Optimal => ensure_closed(solution.gap(), options.gap)?,
        Status::Infeasible | Status::Cutoff => {
            ensure!(optimum == f64::INFINITY, "wrongly infeasible");
        }
        Status::Unbounded => {
            ensure!(!optimum.is_finite(), "wrongly unbounded");
            ensure_ray(model, &solution.values, &solution.unbounded_ray)?;
        }
        _ => {
            let is_endless = optimum == f64::NEG_INFINITY && solution.stop == Stop::TimeLimit;
            ensure!(!is_endless, "no verdict on an unbounded model; {} nodes", solution.nodes);
        }
    }
    Ok(())
}
