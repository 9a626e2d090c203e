//! The loop that the scenario methods share: solve the master, attack its plan, add what hurts, and repeat.

use adaro_solver::{Stop, relative_gap};

use super::run::{Ending, Run};
use crate::Phase;
use crate::adversary::Finding;
use crate::context::Context;
use crate::master::{Master, Outcome};

/// The share of the gap that the master may leave open. The oracle has the rest.
pub(super) const MASTER_GAP_SHARE: f64 = 0.25;
/// A master that takes more effort than this may be solved loosely.
const COSTLY_MASTER: u64 = 100_000_000;
/// Its gap is then this share of the amount by which the last plan was refuted, and at most `MAX_LOOSE_GAP`.
const LOOSE_GAP_SHARE: f64 = 0.125;
const MAX_LOOSE_GAP: f64 = 0.5;
/// The loose gap after a plan with no recourse, which gives no amount to go by.
const GAP_AFTER_FAILURE: f64 = 0.002;

/// What a round asks of the oracle: is there a scenario under which `x` costs more than `threshold`?
pub(super) struct Question<'q> {
    pub(super) x: &'q [f64],
    pub(super) threshold: f64,
    /// Whether a proved no would close the gap. If not, a search is enough.
    pub(super) is_decisive: bool,
    /// The effort that the plan cost the master.
    pub(super) master_work: u64,
}

/// How well each round solves the master.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    /// Every plan is optimal for the known scenarios, as in the paper.
    Exact,
    /// A costly master is solved only as well as its scenarios deserve, so far.
    Adaptive,
}

/// Runs until the gap closes, or until `attack` finds nothing that would change the master.
pub(super) fn scenario_loop(
    context: Context<'_>,
    run: &mut Run<'_>,
    precision: Precision,
    mut attack: impl FnMut(Question<'_>, &mut Run<'_>) -> Result<Finding, Stop>,
) -> Result<Ending, Stop> {
    let mut master = Master::new(context);
    for u in &run.scenarios {
        master.add_scenario(u);
    }
    let exact_gap = MASTER_GAP_SHARE * run.gap();
    let (mut gap, mut is_costly) = (exact_gap, false);
    loop {
        run.enter(Phase::Master);
        let (x, cost) = match master.solve(gap)? {
            Outcome::Plan { x, cost, bound } => {
                run.raise_lower(bound);
                (x, cost)
            }
            Outcome::Infeasible => return Ok(Ending::Infeasible),
            Outcome::Unbounded { ray } => return Ok(Ending::Unbounded { ray }),
        };
        if run.is_closed() {
            return Ok(Ending::Finished);
        }
        run.record(&x, &Finding::default());
        run.enter(Phase::Search);
        let is_decisive = gap <= exact_gap || cost <= run.lower();
        let threshold = if is_decisive { run.threshold() } else { run.threshold_above(cost) };
        let finding = attack(Question { x: &x, threshold, is_decisive, master_work: master.last_work() }, run)?;
        run.record(&x, &finding);
        run.end_round();
        if run.is_closed() {
            return Ok(Ending::Finished);
        }
        let worst = finding.scenarios.first().map_or(cost, |scenario| scenario.cost);
        let known = run.scenarios.len();
        for scenario in finding.scenarios.into_iter().filter(|scenario| scenario.cost > threshold) {
            if run.scenarios.len() < known + master.appetite() && master.add_scenario(&scenario.u) {
                run.scenarios.push(scenario.u);
            }
        }
        is_costly |= precision == Precision::Adaptive && master.last_work() > COSTLY_MASTER;
        gap = match run.scenarios.len() > known {
            true if is_costly => loose_gap(cost, worst).max(exact_gap),
            true => exact_gap,
            false if gap > exact_gap => exact_gap,
            // The master and the oracle disagree about a scenario that both have seen.
            false if worst > threshold => return Err(Stop::Numerical),
            false if finding.proved_cost.is_some() => return Ok(Ending::Finished),
            false => return Ok(Ending::Unverified),
        };
    }
}

/// The master's next gap, after a plan that it priced at `cost` turned out to cost `worst`.
fn loose_gap(cost: f64, worst: f64) -> f64 {
    if worst.is_finite() { (LOOSE_GAP_SHARE * relative_gap(cost, worst)).min(MAX_LOOSE_GAP) } else { GAP_AFTER_FAILURE }
}
