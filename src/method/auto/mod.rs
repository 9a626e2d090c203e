//! The default method.
//!
//! While the master is easy it is the scenario loop, with the portfolio of oracles. A hard integer master is not solved
//! round after round: searches that find scenarios as they go take turns at it, and the one that raises the bound
//! fastest gets more of the effort.

mod cautious;
mod fallback;
mod hard;
mod judge;
mod listing;
mod restarts;
mod single_tree;
mod turn;

use adaro_solver::Stop;

use super::run::{Ending, Run};
use super::scenario_loop::{Precision, Question, scenario_loop};
use crate::Route;
use crate::context::Context;
use judge::Judge;

pub(super) fn solve(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    let mut judge = Judge::new(context, &run.scenarios)?;
    if let Some(x) = run.start_plan.clone() {
        let finding = judge.examine(&x, f64::INFINITY, run)?;
        finding.scenarios.iter().take(1).for_each(|worst| _ = run.add_scenario(&worst.u));
    }
    if context.route == Some(Route::Fallback) {
        judge.exhaust_fallback(run)?;
    }
    if hard::is_large(context.form)
        || matches!(context.route, Some(Route::Listing | Route::SingleTree | Route::Restarts))
    {
        return hard::solve(context, judge, run);
    }
    let attack = |Question { x, threshold, is_decisive, master_work }: Question<'_>, run: &mut Run<'_>| {
        let finding = judge.examine(x, threshold, run)?;
        if is_decisive && finding.worst_cost() <= threshold {
            return judge.prove_examined(x, threshold, run);
        }
        judge.earn_by_round(master_work, run).map(|()| finding)
    };
    match scenario_loop(context, run, Precision::Adaptive, attack) {
        Err(Stop::MethodLimit) if context.control.poll().is_ok() => hard::solve(context, judge, run),
        ending => ending,
    }
}
