//! Reliability branching (Achterberg, Koch and Martin, 2005), on integer columns and flags alike.

use super::candidates::Candidate;
use super::domain::Bound;
use super::pseudocosts::Pseudocosts;
use super::relaxation::{Outcome, Relaxation};
use crate::{Snapshot, Stop};

/// Trials end after this many candidates in a row fail to beat the best.
const LOOKAHEAD: usize = 6;
/// A trial tells something if it moves the objective by this much, relatively. As a rule, this share of them does.
const MIN_TELLING_GAIN: f64 = 1e-6;
const USUAL_TELLING_SHARE: f64 = 0.5;

pub(super) enum Choice {
    /// Branch on this candidate, whose down and up branches have these proved bounds.
    Branch(Candidate, [f64; 2]),
    /// One branch was empty, so the other now holds and the node must be solved again.
    Tightened,
}

#[derive(Clone)]
pub(super) struct Brancher {
    pub(super) pseudocosts: Pseudocosts,
    snapshot: Snapshot,
    /// The effort spent on trials.
    pub(super) work: u64,
    trials: u64,
    /// Trials that moved the objective.
    telling_trials: u64,
}

/// How thoroughly branches are tried.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trials {
    /// A variable's pseudocosts are trusted once each branch has this many samples.
    pub(super) samples: u32,
    /// The most pivots in one trial.
    pub(super) pivots: u64,
}

/// What a node's LP gives branching to go by.
#[derive(Clone, Copy)]
pub(super) struct NodeFacts {
    pub(super) objective: f64,
    pub(super) limit: f64,
    /// Trials stop once [`Brancher::work`] passes this.
    pub(super) work_limit: f64,
    pub(super) trials: Trials,
}

impl Brancher {
    pub(super) fn new(num_variables: usize) -> Self {
        Self {
            pseudocosts: Pseudocosts::new(num_variables),
            snapshot: Snapshot::default(),
            work: 0,
            trials: 0,
            telling_trials: 0,
        }
    }

    /// Adds what `fork` has learnt and spent since it was copied from `origin`.
    pub(super) fn join(&mut self, fork: &Self, origin: &Self) {
        self.pseudocosts.join(&fork.pseudocosts, &origin.pseudocosts);
        self.work += fork.work - origin.work;
        self.trials += fork.trials - origin.trials;
        self.telling_trials += fork.telling_trials - origin.telling_trials;
    }

    /// Picks one of the candidates, of which there must be some. The LP keeps its basis but not its solution.
    pub(super) fn choose(
        &mut self,
        relaxation: &mut Relaxation,
        candidates: &[Candidate],
        facts: NodeFacts,
    ) -> Result<Choice, Stop> {
        let predicted = |candidate| self.pseudocosts.score(candidate, self.pseudocosts.gains(candidate));
        let mut ranked: Vec<(f64, &Candidate)> = candidates.iter().map(|each| (predicted(each), each)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best = (*ranked[0].1, self.pseudocosts.gains(ranked[0].1), [facts.objective; 2]);
        let (mut is_saved, mut failures) = (false, 0);
        for (rank, &(_, candidate)) in ranked.iter().enumerate() {
            let (mut gains, mut bounds) = (self.pseudocosts.gains(candidate), [facts.objective; 2]);
            let is_trusted = self.pseudocosts.samples(candidate.variable) >= facts.trials.samples;
            if !is_trusted && self.may_try(facts) && facts.objective.is_finite() && ranked.len() > 1 {
                if !std::mem::replace(&mut is_saved, true) {
                    relaxation.lp.save(&mut self.snapshot);
                }
                for (way, branch) in candidate.branches().into_iter().enumerate() {
                    let Some(trial) = self.try_branch(relaxation, branch, facts)? else {
                        relaxation.domain.deduce(branch.0.negated());
                        return Ok(Choice::Tightened);
                    };
                    (gains[way], bounds[way]) = trial;
                }
            }
            if rank == 0 || self.pseudocosts.score(candidate, gains) > self.pseudocosts.score(&best.0, best.1) {
                (best, failures) = ((*candidate, gains, bounds), 0);
            } else {
                failures += 1;
                if failures == LOOKAHEAD {
                    break;
                }
            }
        }
        Ok(Choice::Branch(best.0, best.2))
    }

    /// Whether there is effort left for trials. On a degenerate LP they tell little, and get less.
    fn may_try(&self, facts: NodeFacts) -> bool {
        let usefulness = ((self.telling_trials + 1) as f64 / (self.trials + 1) as f64 / USUAL_TELLING_SHARE).min(1.0);
        (self.work as f64) < usefulness * facts.work_limit
    }

    /// Returns a branch's estimated gain and its proved bound, or `None` if it is empty.
    fn try_branch(
        &mut self,
        relaxation: &mut Relaxation,
        (bound, distance): (Bound, f64),
        facts: NodeFacts,
    ) -> Result<Option<(f64, f64)>, Stop> {
        let (mark, work_before) = (relaxation.domain.mark(), relaxation.work());
        relaxation.domain.decide(bound);
        let outcome = relaxation.solve_active(facts.limit, Some(facts.trials.pivots))?;
        let deductions = relaxation.domain.changes_since(mark).len();
        self.pseudocosts.record_branch(bound.side, outcome == Outcome::Empty, deductions);
        let trial = match outcome {
            Outcome::Empty => None,
            Outcome::Optimal(objective) => Some((objective - facts.objective, objective)),
            Outcome::Unknown | Outcome::Unbounded => {
                Some((relaxation.lp.objective().min(facts.limit) - facts.objective, facts.objective))
            }
        };
        let gain = trial.map_or(facts.limit - facts.objective, |trial| trial.0);
        self.trials += 1;
        self.telling_trials += u64::from(gain > MIN_TELLING_GAIN * facts.objective.abs());
        self.pseudocosts.record_gain(bound.side, distance, gain);
        relaxation.domain.backtrack(mark);
        relaxation.lp.restore(&self.snapshot);
        self.work += relaxation.work() - work_before;
        Ok(trial)
    }
}
