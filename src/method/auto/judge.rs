//! Keeps the plans that look best, and proves them with spare effort, so that a run always has something to act on.

use adaro_solver::Stop;

use super::fallback::Fallback;
use crate::Phase;
use crate::adversary::Finding;
use crate::adversary::auto::Portfolio;
use crate::context::Context;
use crate::gate::Scenario;
use crate::method::run::Run;

/// The share of the gap that a search for plans may leave open. The proof has the rest.
pub(super) const SEARCH_GAP_SHARE: f64 = 0.6;
/// While plans are still sought, proofs get one part in this many of the effort.
const SPARE_SHARE: u64 = 6;
/// Rounds of an easy master earn none until they have taken this much, since such runs are mostly short.
const ROUNDS_BEFORE_SPARE: u64 = 1_000_000_000;
/// Spare effort is spent in portions of this size. A run that never earns one is too short to need a fallback.
const SPARE_PORTION: u64 = 50_000_000;
/// Once this much effort has proved no plan feasible, a fallback gets one part in this many of what follows.
const FALLBACK_DELAY: u64 = 2_000_000_000;
const FALLBACK_SHARE: u64 = 4;
/// Once it has proved a plan, it gets less for proving a better one.
const LATER_FALLBACK_SHARE: u64 = 16;
/// A proof that has all the effort pauses for the fallback after this much.
const PROOF_PORTION: u64 = 400_000_000;
/// How many plans are kept, in case the best is refuted.
const MAX_CONTENDERS: usize = 8;

/// A plan that has a recourse under every scenario tried so far.
struct Contender {
    x: Vec<f64>,
    /// Its worst known scenario, and the cost there. The true worst case may be higher.
    worst: Scenario,
    estimate: f64,
}

/// The proof in progress.
struct Trial<'a> {
    oracle: Portfolio<'a>,
    x: Vec<f64>,
    /// The oracle's work when it took up this plan, and what the plans before it had in all.
    start: u64,
    is_settled: bool,
}

pub(super) struct Judge<'a> {
    context: Context<'a>,
    /// Searches under each new plan.
    scout: Portfolio<'a>,
    /// Best first.
    contenders: Vec<Contender>,
    trial: Option<Trial<'a>>,
    /// The effort that proofs have earned and not yet used; negative if they overran.
    spare: i64,
    /// The effort of the easy master's rounds.
    rounds_work: u64,
    /// Whether a plan can be settled with less than a portion, as far as is known.
    are_proofs_cheap: bool,
    /// Scenarios that the next search starts from.
    hints: Vec<Scenario>,
    /// Until a contender is proved feasible: the fallback, and the effort that it has earned and not yet used.
    fallback: Option<(Fallback<'a>, i64)>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(context: Context<'a>, starts: &[Scenario]) -> Result<Self, Stop> {
        Ok(Self {
            context,
            scout: Portfolio::new(context, starts)?,
            contenders: Vec::new(),
            trial: None,
            spare: 0,
            rounds_work: 0,
            are_proofs_cheap: true,
            hints: Vec::new(),
            fallback: Some((Fallback::new(context), -((FALLBACK_DELAY / FALLBACK_SHARE) as i64))),
        })
    }

    /// The effort of the searches so far.
    pub(super) fn search_work(&self) -> u64 {
        self.scout.work()
    }

    /// The plan that looks best.
    pub(super) fn leader(&self) -> Option<&[f64]> {
        self.contenders.first().map(|leader| &leader.x[..])
    }

    /// The worst scenario known for the leader.
    pub(super) fn leading_scenario(&self) -> Option<&Scenario> {
        self.contenders.first().map(|leader| &leader.worst)
    }

    /// What the leader seems to cost.
    pub(super) fn estimate(&self) -> f64 {
        self.contenders.first().map_or(f64::INFINITY, |leader| leader.estimate)
    }

    /// Only plans that cost less than this are worth seeking.
    pub(super) fn cutoff(&self, run: &Run<'_>) -> f64 {
        run.cutoff_below(self.estimate().min(run.upper()), SEARCH_GAP_SHARE)
    }

    pub(super) fn hint(&mut self, u: &Scenario) {
        self.hints.push(u.clone());
    }

    /// Looks cheaply for scenarios under which `x` costs more than `threshold`. `x` need not be whole.
    pub(super) fn attack(&mut self, x: &[f64], threshold: f64) -> Result<Finding, Stop> {
        if self.scout.search(x, threshold, &std::mem::take(&mut self.hints))? > threshold {
            self.scout.combine_failures(x)?;
        }
        self.scout.finding()
    }

    /// Like [`attack`](Self::attack), for a plan, which becomes a contender if it stands up well.
    pub(super) fn examine(&mut self, x: &[f64], threshold: f64, run: &mut Run<'_>) -> Result<Finding, Stop> {
        let finding = self.attack(x, threshold)?;
        self.rank(x, &finding);
        if self.leader().is_none_or(|leader| leader == x) || run.has_proved(x) {
            run.record(x, &finding)?;
        }
        Ok(finding)
    }

    /// Puts `x` in its place among the contenders.
    fn rank(&mut self, x: &[f64], finding: &Finding) {
        let Some(worst) = finding.scenarios.first() else { return };
        let known = self.contenders.iter().position(|contender| contender.x == x);
        if known.is_some_and(|at| self.contenders[at].estimate >= worst.cost) {
            return;
        }
        self.contenders.retain(|contender| contender.x != x);
        if worst.cost.is_finite() && self.context.gate.passes_plan(x) {
            let place = self.contenders.partition_point(|contender| contender.estimate <= worst.cost);
            self.contenders.insert(place, Contender { x: x.to_vec(), worst: worst.u.clone(), estimate: worst.cost });
            self.contenders.truncate(MAX_CONTENDERS);
        }
    }

    /// Goes on from [`examine`](Self::examine) until that plan is proved to cost at most `threshold`, or is refuted.
    pub(super) fn prove_examined(&mut self, x: &[f64], threshold: f64, run: &mut Run<'_>) -> Result<Finding, Stop> {
        run.enter(Phase::Verify);
        loop {
            let portion = self.proof_portion();
            let (finding, is_settled) = prove(&mut self.scout, x, threshold, portion, run)?;
            self.fallback.take_if(|_| finding.proved_cost.is_some());
            if is_settled {
                self.rank(x, &finding);
                return Ok(finding);
            }
            self.fall_back(PROOF_PORTION, run)?;
        }
    }

    fn proof_portion(&self) -> u64 {
        if self.fallback.is_some() { PROOF_PORTION } else { u64::MAX }
    }

    /// Lets the fallback try all its plans at once, as a test wants.
    pub(super) fn exhaust_fallback(&mut self, run: &mut Run<'_>) -> Result<(), Stop> {
        while self.fallback.is_some() {
            self.fall_back(FALLBACK_DELAY, run)?;
        }
        Ok(())
    }

    /// Gives the fallback its share of `work`.
    fn fall_back(&mut self, work: u64, run: &mut Run<'_>) -> Result<(), Stop> {
        let Some((fallback, credit)) = &mut self.fallback else { return Ok(()) };
        let share = if run.upper().is_finite() { LATER_FALLBACK_SHARE } else { FALLBACK_SHARE };
        *credit = credit.saturating_add_unsigned(work / share);
        if *credit >= SPARE_PORTION as i64 {
            let spent = fallback.advance(credit.unsigned_abs(), run)?;
            *credit = credit.saturating_sub_unsigned(spent);
            self.fallback.take_if(|_| spent == 0);
        }
        Ok(())
    }

    /// Takes note that the search for plans has spent `work`, and gives proofs their share.
    pub(super) fn earn(&mut self, work: u64, run: &mut Run<'_>) -> Result<(), Stop> {
        self.spare = self.spare.saturating_add_unsigned(work / (SPARE_SHARE - 1)).min(4 * SPARE_PORTION as i64);
        if self.spare >= SPARE_PORTION as i64 {
            let spent = self.advance_trial(self.spare.unsigned_abs(), run)?;
            self.spare = self.spare.saturating_sub_unsigned(spent);
            self.fall_back(spent, run)?;
        }
        Ok(())
    }

    /// Like [`earn`](Self::earn), for a round of the easy master.
    pub(super) fn earn_by_round(&mut self, work: u64, run: &mut Run<'_>) -> Result<(), Stop> {
        self.rounds_work += work;
        if self.rounds_work > ROUNDS_BEFORE_SPARE { self.earn(work, run) } else { Ok(()) }
    }

    /// Settles a new leader at once if that is cheap, before a search prunes for its sake.
    pub(super) fn test_leader(&mut self, run: &mut Run<'_>) -> Result<(), Stop> {
        let is_tested = |judge: &Self| {
            judge.trial.as_ref().is_some_and(|trial| trial.is_settled && Some(&trial.x[..]) == judge.leader())
        };
        while self.are_proofs_cheap && self.estimate() < run.upper() && !is_tested(self) {
            self.take_up_leader(run)?;
            let estimate = self.estimate();
            let Some(trial) = &mut self.trial else { break };
            self.are_proofs_cheap = trial.oracle.is_sure_within(SPARE_PORTION / 2)?;
            if self.are_proofs_cheap {
                self.spare = self.spare.saturating_sub_unsigned(self.advance_trial(SPARE_PORTION, run)?);
                let is_overtaken = self.trial.as_ref().map(|trial| &trial.x[..]) != self.leader();
                self.are_proofs_cheap = is_tested(self) || is_overtaken || self.estimate() > estimate;
            }
        }
        Ok(())
    }

    /// Works on proving the leader for about `budget`, and returns the scenario that shows it to cost more, if one does.
    pub(super) fn challenge_leader(&mut self, budget: u64, run: &mut Run<'_>) -> Result<Option<Scenario>, Stop> {
        let (allowed, mut spent) = (run.threshold_above(self.estimate()), 0);
        self.take_up_leader(run)?;
        while spent < budget && self.trial.as_ref().is_some_and(|trial| !trial.is_settled) && self.estimate() <= allowed
        {
            spent += self.advance_trial(budget - spent, run)?.max(1);
        }
        self.spare = self.spare.saturating_sub_unsigned(spent);
        let Some(trial) = self.trial.as_ref().filter(|trial| trial.oracle.worst_cost() > allowed) else {
            return Ok(None);
        };
        Ok(trial.oracle.finding()?.scenarios.into_iter().next().map(|worst| worst.u))
    }

    /// Works on proving the leader to within the gap of the lower bound, or on refuting it.
    pub(super) fn prove_leader(&mut self, run: &mut Run<'_>) -> Result<(), Stop> {
        run.enter(Phase::Verify);
        self.take_up_leader(run)?;
        let work = self.advance_trial(self.proof_portion(), run)?;
        self.fall_back(work, run)
    }

    /// Makes the leader the subject of the trial, unless it is that already.
    fn take_up_leader(&mut self, run: &Run<'_>) -> Result<(), Stop> {
        let Some(leader) = self.contenders.first() else { return Ok(()) };
        let mut oracle = match self.trial.take() {
            Some(trial) if trial.x == leader.x => {
                self.trial = Some(Trial { is_settled: false, ..trial });
                return Ok(());
            }
            Some(trial) => trial.oracle,
            None => Portfolio::new(self.context, &run.scenarios)?,
        };
        let start = oracle.work();
        oracle.search(&leader.x, f64::INFINITY, std::slice::from_ref(&leader.worst))?;
        self.trial = Some(Trial { oracle, x: leader.x.clone(), start, is_settled: false });
        Ok(())
    }

    /// Works on the trial for about `budget`, and returns the effort.
    fn advance_trial(&mut self, budget: u64, run: &mut Run<'_>) -> Result<u64, Stop> {
        let before = self.trial.as_ref().map_or(0, |trial| trial.oracle.work());
        // An overtaken plan is kept on trial until it has given a bound, or has had as much effort as all before it.
        let is_due = |trial: &Trial<'_>| {
            let is_over = trial.is_settled || trial.oracle.has_bound() || trial.oracle.work() > 2 * trial.start;
            is_over && self.leader() != Some(&trial.x)
        };
        if self.trial.as_ref().is_none_or(is_due) && self.estimate() < run.upper() {
            self.take_up_leader(run)?;
        }
        let Some(mut trial) = self.trial.take_if(|trial| !trial.is_settled) else { return Ok(0) };
        // The threshold is the one that will be needed at the end, should the plan stay in the lead.
        let estimate = self.contenders.iter().find(|each| each.x == trial.x).map_or(f64::NEG_INFINITY, |c| c.estimate);
        let room = |cost: f64| (1.0 - SEARCH_GAP_SHARE) * (run.threshold_above(cost) - cost);
        let is_final = estimate <= run.threshold();
        let worst = estimate.max(trial.oracle.worst_cost());
        let threshold = if is_final || worst.is_infinite() { run.threshold() } else { worst + 0.9 * room(worst) };
        let (finding, is_settled) = prove(&mut trial.oracle, &trial.x, threshold, budget, run)?;
        self.fallback.take_if(|_| finding.proved_cost.is_some());
        if let Some(worst) = finding.scenarios.first().filter(|worst| worst.cost > estimate) {
            run.add_scenario(&worst.u);
            self.hint(&worst.u);
            self.rank(&trial.x, &finding);
        }
        // A plan that costs more than was thought may still be the best, and is then proved at its new cost.
        let is_refuted = finding.worst_cost() > threshold;
        trial.is_settled = is_settled && (!is_refuted || finding.worst_cost() == f64::INFINITY);
        let work = trial.oracle.work() - before;
        self.trial = Some(trial);
        Ok(work)
    }
}

/// Runs a proof, and records what it has shown even if it is stopped. Also says whether it is settled.
fn prove(
    oracle: &mut Portfolio<'_>,
    x: &[f64],
    threshold: f64,
    budget: u64,
    run: &mut Run<'_>,
) -> Result<(Finding, bool), Stop> {
    let outcome = oracle.prove(threshold, budget);
    let finding = oracle.finding()?;
    run.record(x, &finding)?;
    Ok((finding, outcome?))
}
