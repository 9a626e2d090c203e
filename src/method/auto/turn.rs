//! One search of a hard master, as the run and the judge follow it.

use adaro_solver::{Progress, Reply, Solution, Status, Stop};

use super::judge::Judge;
use crate::Part;
use crate::gate::LowerBound;
use crate::method::run::Run;

/// The run's bound is brought up to date after this much work.
const REPORT_INTERVAL: u64 = 20_000_000;

/// The turn of a search that is ahead is doubled up to this effort, and then while each doubling closes this share of
/// the gap. To stop it would be to lose its tree.
const SURE_LEAD: u64 = 4_000_000_000;
const MIN_PROGRESS: f64 = 0.1;

/// A search has little left to give once its own gap is below this share of the amount by which it is refuted.
const REFUTED_GAP_SHARE: f64 = 0.5;
/// That amount, relatively, for a plan with no recourse.
const FAILURE_MARGIN: f64 = 0.01;

/// By how much a plan that seemed to cost `cost` is refuted by a scenario that costs `worst`.
pub(super) fn refutation(cost: f64, worst: f64) -> f64 {
    if worst.is_finite() { worst - cost } else { FAILURE_MARGIN * cost.abs() }
}

/// Whether a search with this `gap` left should be broken off, since its plan is refuted by `margin`.
pub(super) fn is_spent(gap: f64, margin: f64) -> bool {
    gap < REFUTED_GAP_SHARE * margin
}

/// How a search ended.
#[derive(Debug, PartialEq)]
pub(super) enum TurnEnd {
    /// It has shown that nothing beats the plans that it knew of.
    Complete,
    /// It ran out of work, or what it was told has been refuted.
    Cut,
    /// No plan serves the scenarios that it used.
    Infeasible,
    /// On those scenarios the cost falls without limit along this ray, whose first entries are those of `x`.
    Unbounded(Vec<f64>),
}

pub(super) struct Turn<'t, 'r, 'a> {
    part: Part,
    pub(super) judge: &'t mut Judge<'a>,
    pub(super) run: &'t mut Run<'r>,
    /// The effort that it was given, and that with its extensions.
    granted: u64,
    budget: u64,
    pub(super) spent: u64,
    /// The bound to beat for the turn to be extended, if it may be.
    rival_bound: Option<f64>,
    /// The gap when the turn was last extended.
    last_gap: f64,
    /// The best bound that this turn has proved.
    pub(super) bound: f64,
    /// The lowest cutoff that the current search has been given, and the effort that it has reported.
    cutoff: f64,
    reported_work: u64,
    judge_work: u64,
}

impl<'t, 'r, 'a> Turn<'t, 'r, 'a> {
    pub(super) fn new(
        part: Part,
        judge: &'t mut Judge<'a>,
        run: &'t mut Run<'r>,
        budget: u64,
        rival_bound: Option<f64>,
    ) -> Self {
        Self {
            part,
            judge_work: judge.search_work(),
            judge,
            run,
            granted: budget,
            budget,
            spent: 0,
            rival_bound,
            last_gap: f64::INFINITY,
            bound: f64::NEG_INFINITY,
            cutoff: f64::INFINITY,
            reported_work: 0,
        }
    }

    /// Notes that a new search starts. It is told the cutoff with its first progress.
    pub(super) fn begin_search(&mut self) {
        (self.cutoff, self.reported_work) = (f64::INFINITY, 0);
    }

    pub(super) fn is_over(&self) -> bool {
        self.spent >= self.budget
    }

    /// Whether only a search that has begun may still go on.
    pub(super) fn is_extended(&self) -> bool {
        self.spent >= self.granted
    }

    /// Lends the judge and the run to work that is not this turn's.
    pub(super) fn aside<R>(&mut self, work: impl FnOnce(&mut Judge<'a>, &mut Run<'r>) -> R) -> R {
        let before = self.judge.search_work();
        let result = work(self.judge, self.run);
        self.judge_work += self.judge.search_work() - before;
        result
    }

    pub(super) fn raise_bound(&mut self, bound: LowerBound) {
        self.bound = self.bound.max(bound.cost());
        self.run.raise_lower(self.part, bound);
    }

    /// Charges `work`, and what the judge's searches have spent, to the turn. Proofs get their share.
    pub(super) fn spend(&mut self, work: u64) -> Result<(), Stop> {
        let work = work + self.judge.search_work() - std::mem::replace(&mut self.judge_work, self.judge.search_work());
        self.spent += work;
        if self.is_over() && self.rival_bound.is_some_and(|rival| self.bound > rival) {
            let gap = self.judge.cutoff(self.run) - self.bound;
            if self.spent < SURE_LEAD || gap <= (1.0 - MIN_PROGRESS) * self.last_gap {
                (self.budget, self.last_gap) = (2 * self.spent, gap);
            }
        }
        self.judge.earn(work, self.run)?;
        Ok(())
    }

    /// Passes on the progress of a search that has spent `work` in all, and tells it of a new cutoff or to stop.
    pub(super) fn follow(&mut self, progress: &Progress, work: u64, reply: &mut Reply) -> Result<(), Stop> {
        if work >= self.reported_work + REPORT_INTERVAL {
            self.raise_bound(LowerBound::of_progress(progress, self.cutoff));
            let fresh = work - std::mem::replace(&mut self.reported_work, work);
            self.spend(fresh)?;
        }
        if self.judge.cutoff(self.run) < self.cutoff {
            self.judge.test_leader(self.run)?;
        }
        let cutoff = self.judge.cutoff(self.run);
        if cutoff < self.cutoff {
            self.cutoff = cutoff;
            reply.tighten_cutoff(cutoff);
        }
        // What the search has pruned for the sake of a plan that has since been refuted, it cannot take back. That
        // starts to matter as its bound nears the cutoff.
        let best = self.judge.estimate().min(self.run.upper());
        let is_misled = best > self.run.threshold_above(self.cutoff)
            && is_spent(self.cutoff - progress.bound.unwrap_or(f64::NEG_INFINITY), refutation(self.cutoff, best));
        if self.is_over() || is_misled || self.run.is_closed() || self.judge.estimate() <= self.run.threshold() {
            reply.stop(Stop::MethodLimit);
        }
        Ok(())
    }

    /// Records what a search has proved.
    pub(super) fn conclude(&mut self, found: &Solution) -> Result<TurnEnd, Stop> {
        self.raise_bound(LowerBound::of_search(found, self.cutoff));
        match (found.status, found.stop) {
            (Status::Infeasible, _) if self.cutoff == f64::INFINITY => Ok(TurnEnd::Infeasible),
            (Status::Unbounded, _) => Ok(TurnEnd::Unbounded(found.unbounded_ray.clone())),
            (Status::Optimal | Status::Infeasible | Status::Cutoff, _) => Ok(TurnEnd::Complete),
            (Status::Feasible | Status::NoSolution, Stop::MethodLimit) => Ok(TurnEnd::Cut),
            _ => Err(crate::support::lp::stop_of(found)),
        }
    }
}
