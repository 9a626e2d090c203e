//! The loop that the scenario methods share: solve the master, attack its plan, add what hurts, and repeat.

use adaro_solver::{Stop, relative_gap};

use super::run::{Ending, Run};
use crate::Phase;
use crate::adversary::Finding;
use crate::context::Context;
use crate::master::{Master, Outcome};

/// The share of the gap that the master may leave open. The oracle has the rest.
pub(super) const MASTER_GAP_SHARE: f64 = 0.25;
/// An integer master that takes more effort than this is left to methods that do not solve it again and again.
const HARD_MASTER: u64 = 30_000_000;
/// A large one is dear even when it is easy, so later rounds may also take this multiple of the first.
const HARD_GROWTH: u64 = 4;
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
    let mut may_give_up = precision == Precision::Adaptive && context.form.has_integer_plan();
    if may_give_up {
        master.limit_work(HARD_MASTER);
    }
    for u in &run.scenarios {
        master.add_scenario(u);
    }
    if let Some(x) = &run.start_plan {
        master.start_from(x);
    }
    let mut gap = MasterGap::new(precision, MASTER_GAP_SHARE * run.gap());
    loop {
        // 1. The best plan for the known scenarios gives the lower bound.
        run.enter(Phase::Master);
        let (x, cost, bound) = match master.solve(gap.current)? {
            Outcome::Plan { x, cost, bound } => (x, cost, bound),
            Outcome::Infeasible => return Ok(Ending::Infeasible),
            Outcome::Unbounded { ray } => return Ok(Ending::Unbounded { ray }),
        };
        if std::mem::take(&mut may_give_up) {
            master.limit_work(HARD_MASTER.max(HARD_GROWTH * master.last_work().min(HARD_MASTER)));
        }
        run.raise_lower(master.part(), bound);
        if run.is_closed() {
            return Ok(Ending::Finished);
        }

        // 2. The oracle finds scenarios that hurt the plan, or proves an upper bound.
        run.record(&x, &Finding::default())?;
        run.enter(Phase::Search);
        let is_decisive = gap.is_exact() || cost <= run.lower();
        let threshold = if is_decisive { run.threshold() } else { run.threshold_above(cost) };
        let finding = attack(Question { x: &x, threshold, is_decisive, master_work: master.last_work() }, run)?;
        run.record(&x, &finding)?;
        run.end_round();
        if run.is_closed() {
            return Ok(Ending::Finished);
        }

        // 3. The master takes in those scenarios. Without any, only solving it exactly can still change its plan.
        if add_scenarios(&mut master, run, &finding, threshold) {
            gap.follow(cost, finding.worst_cost(), master.last_work());
        } else if gap.is_exact() {
            return ending_at_standstill(&finding, threshold);
        } else {
            gap.make_exact();
        }
    }
}

/// Gives the master as many scenarios above `threshold` as it wants, and says whether any was new.
fn add_scenarios(master: &mut Master<'_>, run: &mut Run<'_>, finding: &Finding, threshold: f64) -> bool {
    let mut added = 0;
    for scenario in finding.scenarios.iter().filter(|scenario| scenario.cost > threshold) {
        if added < master.batch_size() && master.add_scenario(&scenario.u) {
            run.add_scenario(&scenario.u);
            added += 1;
        }
    }
    added > 0
}

/// What it means that the oracle has nothing new for an exact master, though the gap is open.
fn ending_at_standstill(finding: &Finding, threshold: f64) -> Result<Ending, Stop> {
    match finding.proved_cost {
        // The master and the oracle disagree about a scenario that both have seen.
        _ if finding.worst_cost() > threshold => Err(Stop::Numerical),
        Some(_) => Ok(Ending::Finished),
        None => Ok(Ending::Unverified),
    }
}

/// The gap to which the master is solved.
struct MasterGap {
    precision: Precision,
    exact: f64,
    current: f64,
    is_costly: bool,
}

impl MasterGap {
    fn new(precision: Precision, exact: f64) -> Self {
        Self { precision, exact, current: exact, is_costly: false }
    }

    fn is_exact(&self) -> bool {
        self.current <= self.exact
    }

    fn make_exact(&mut self) {
        self.current = self.exact;
    }

    /// Sets the next gap, after a plan that took `work`, and was priced at `cost`, turned out to cost `worst`.
    fn follow(&mut self, cost: f64, worst: f64, work: u64) {
        self.is_costly |= self.precision == Precision::Adaptive && work > COSTLY_MASTER;
        let loose = if worst.is_finite() { LOOSE_GAP_SHARE * relative_gap(cost, worst) } else { GAP_AFTER_FAILURE };
        self.current = if self.is_costly { loose.min(MAX_LOOSE_GAP).max(self.exact) } else { self.exact };
    }
}
