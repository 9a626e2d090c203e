//! Models that have no exact reference: their bounds are held against a fine grid of `u`.

use adaro::{Method, Problem, Stage, Status};
use adaro_solver::Model;

use super::two_stage::{SLACK, options_for};
use super::{ensure_brackets, ensure_closed, is_at_most};
use crate::Verdict;
use crate::faults::count_polls;
use crate::reference::{Number, Truth, TwoStage, approximate, exact};

const GRID_POINTS: usize = 130;
/// The gap need not close, so a run has this deadline.
pub(super) const MOST_POLLS: u64 = 20_000;

/// The plan must hold at every point. The bound must follow from the vertices and the run's own scenarios.
pub(super) fn judge(plain: &Model, problem: &Problem, mut reference: TwoStage) -> Verdict {
    let solve = |control| adaro::solve(problem, &options_for(Method::Auto, control));
    let solution = count_polls(MOST_POLLS, solve).0.map_err(|error| format!("a valid model is refused; {error}"))?;
    let exactly = |values: &Vec<f64>| values.iter().copied().map(exact).collect::<Vec<Number>>();
    let scenarios: Vec<_> = solution.scenarios.iter().chain(&solution.worst_case).map(exactly).collect();
    let are_inside = scenarios.iter().all(|u| reference.admits(Stage::Uncertain, u, SLACK));
    ensure!(are_inside, "grid: a scenario is outside the set; {solution:?}");
    reference.add_points(scenarios);
    let (least, sign) = (reference.try_solve().map(|solved| solved.0), plain.sense.sign());
    // With only costs uncertain the bound comes from a tree, and rests on more scenarios than are reported.
    least
        .filter(|_| !reference.has_only_uncertain_costs())
        .into_iter()
        .try_for_each(|least| super::within("grid", ensure_brackets(None, solution.bound, least, sign)))?;
    match solution.status {
        Status::Optimal => ensure_closed(solution.gap(), adaro::Options::default().gap)?,
        Status::Feasible => {}
        Status::Infeasible | Status::Unbounded => {
            let claim = if solution.status == Status::Infeasible { Truth::Infeasible } else { Truth::Unbounded };
            // Exact arithmetic may find no plan where one misses a scenario only by that scenario's rounding.
            ensure!(
                least.is_none_or(|least| least == claim || least == Truth::Infeasible),
                "grid: the status is wrong; {least:?} {solution:?}"
            );
            return Ok(());
        }
        _ => return Ok(()),
    }
    reference.add_points(reference.grid(GRID_POINTS));
    let plan = exactly(solution.first_stage.as_ref().ok_or("a proved plan is missing")?);
    let slack = SLACK * plan.iter().fold(1.0, |largest, value| approximate(value).abs().sqrt().max(largest));
    let (worst, promised) =
        (reference.worst_case(&plan, slack), solution.objective.map_or(f64::INFINITY, |cost| sign * cost));
    ensure!(
        is_at_most(worst.cost(sign), promised),
        "grid: the plan does worse than its objective; {worst:?} {solution:?}"
    );
    Ok(())
}
