//! The loop that the scenario methods share: solve the master, attack its plan, add what hurts, and repeat.

use adaro_solver::Stop;

use super::Phase;
use super::run::{Ending, Run};
use crate::adversary::Finding;
use crate::master::{Master, Outcome};
use crate::model::Context;

/// The share of the gap that the master may leave open. The oracle has the rest.
pub(super) const MASTER_GAP_SHARE: f64 = 0.25;

/// Runs until the gap closes, or until `attack` finds nothing that would change the master.
///
/// `attack` is given each plan, and the cost above which a scenario keeps the gap open.
pub(super) fn scenario_loop(
    context: Context<'_>,
    run: &mut Run<'_>,
    mut attack: impl FnMut(&[f64], f64, &mut Run<'_>) -> Result<Finding, Stop>,
) -> Result<Ending, Stop> {
    let mut master = Master::new(context);
    for u in &run.scenarios {
        master.add_scenario(u);
    }
    loop {
        run.enter(Phase::Master);
        let x = match master.solve(MASTER_GAP_SHARE * run.gap())? {
            Outcome::Plan { x, bound, .. } => {
                run.raise_lower(bound);
                x
            }
            Outcome::Infeasible => return Ok(Ending::Infeasible),
            Outcome::Unbounded { ray } => return Ok(Ending::Unbounded { ray }),
        };
        if run.is_closed() {
            return Ok(Ending::Finished);
        }
        run.record(&x, &Finding::default());
        run.enter(Phase::Search);
        let threshold = run.threshold();
        let finding = attack(&x, threshold, run)?;
        run.record(&x, &finding);
        run.end_round();
        if run.is_closed() {
            return Ok(Ending::Finished);
        }
        let mut hurting = finding.scenarios.into_iter().filter(|scenario| scenario.cost > threshold).peekable();
        if hurting.peek().is_none() {
            return Ok(if finding.proved_cost.is_some() { Ending::Finished } else { Ending::Unverified });
        }
        let known = run.scenarios.len();
        for scenario in hurting {
            if run.scenarios.len() < known + master.appetite() && master.add_scenario(&scenario.u) {
                run.scenarios.push(scenario.u);
            }
        }
        if run.scenarios.len() == known {
            // The master and the oracle disagree about a scenario that both have seen.
            return Err(Stop::Numerical);
        }
    }
}
