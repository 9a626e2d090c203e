//! The work at the root: rounds of cuts, heuristics, reduced-cost fixing and restarts.
//!
//! Most models that are solved again and again are easy, so the first visit is short. The search comes back with a
//! larger allowance whenever the tree has shown that it needs one.

use super::{Interruption, Search};
use crate::mip::cuts::Round;
use crate::mip::relaxation::{Outcome, PricedBound, Relaxation};
use crate::mip::rows::SavedBasis;

const MAX_SEARCHES: u32 = 12;

/// What the search remembers of the root.
#[derive(Default)]
pub(super) struct Root {
    pub(super) basis: SavedBasis,
    /// The LP's objective before any cut, and after the latest.
    first_objective: f64,
    pub(super) objective: f64,
    /// The reduced costs that go with `objective`, and the objective limit that they were last applied to.
    prices: Vec<PricedBound>,
    priced_limit: f64,
    pub(super) visits: u32,
    /// Visits in a row that gained next to nothing.
    pub(super) idle_visits: u32,
    /// The search's work when the latest visit ended.
    pub(super) work: u64,
}

impl Root {
    /// What the root's LP has proved.
    pub(super) fn bound(&self) -> f64 {
        if self.visits > 0 { self.objective } else { f64::NEG_INFINITY }
    }

    fn record(&mut self, relaxation: &Relaxation) {
        self.objective = relaxation.lp.objective();
        self.prices.clear();
        self.prices.extend(relaxation.priced_bounds());
        self.priced_limit = f64::INFINITY;
    }

    /// Fixes what the reduced costs allow under the present limit, and returns whether any point is left.
    pub(super) fn return_to(&mut self, relaxation: &mut Relaxation, limit: f64) -> bool {
        if limit < self.priced_limit {
            self.priced_limit = limit;
            let room = limit - self.objective;
            self.prices.iter().for_each(|price| relaxation.domain.deduce_globally(price.implied(room)));
        }
        relaxation.domain.forget(relaxation.lp.work());
        relaxation.domain.return_to_root()
    }
}

impl Search<'_, '_> {
    /// Strengthens the root, whose LP has just been solved, and leaves it solved.
    pub(super) fn visit_root(&mut self, mut outcome: Outcome) -> Result<Outcome, Interruption> {
        let Outcome::Optimal(arrival) = outcome else { return Ok(outcome) };
        let fractional = self.candidates(false).len() as f64;
        let allowance = if self.root.visits == 0 {
            self.root.first_objective = arrival;
            self.heuristics.delay =
                if self.history.searches == 0 { (self.relaxation.work() as f64 * 10.0) as u64 } else { 0 };
            self.relaxation.work() as f64 * 1.0 * (fractional / 20.0).powi(2).min(20.0)
                + if self.history.searches > 0 { 0.3 * self.history.effort.work as f64 } else { 0.0 }
        } else {
            0.5 * self.total_work() as f64
        } as u64;
        let work_limit = self.separation_work + allowance;
        let patience = 2.0 as u32 + 3.0 as u32 * (self.root.visits + self.history.searches.min(1));
        self.root.visits += 1;
        let (mut stalls, mut runs, work_at_arrival) = (0, 0, self.relaxation.work());
        let is_thorough = self.root.visits + self.history.searches > 1.0 as u32;
        while let Outcome::Optimal(objective) = outcome {
            self.root.record(&self.relaxation);
            self.current_bound = self.current_bound.max(objective);
            if self.is_within_gap(objective) || self.candidates(false).is_empty() {
                break;
            }
            self.check_limits()?;
            let limit = self.incumbent.limit();
            if !self.root.return_to(&mut self.relaxation, limit) {
                return Ok(Outcome::Empty);
            }
            let may_cut = stalls < patience
                && self.separation_work < work_limit
                && allowance as f64 > 0.3 * self.separator_estimate();
            if self.root.visits == 1 {
                self.consider_restart(if may_cut { 0.5 } else { 0.15 })?;
            }
            let effort = if may_cut && (!is_thorough || self.relaxation.work() > work_at_arrival + allowance / 4) {
                self.relaxation.work() / 4
            } else {
                self.relaxation.work() * 1.0 as u64
            };
            if runs < 8 && self.heuristics.are_due(effort, limit.is_finite()) {
                runs += 1;
                outcome = self.run_heuristic()?;
            } else if may_cut {
                let added;
                (added, outcome) = self.cut_round(Round {
                    is_root: true,
                    allowance: allowance / 4.0 as u64,
                    is_thorough,
                    with_tableau: is_thorough || stalls as f64 >= 0.0,
                })?;
                let after = if let Outcome::Optimal(after) = outcome { after } else { objective };
                let scale = (after - self.root.first_objective).min(3.0 * (limit - after));
                let has_progressed = after - objective > (0.01 * scale).max(1e-9 * after.abs());
                stalls = if has_progressed { 0 } else { stalls + 1 + 2 * u32::from(added == 0) };
            } else {
                let is_idle = stalls >= patience
                    && objective - arrival <= 0.05 * (limit.min(objective + objective.abs()) - arrival);
                self.root.idle_visits = if is_idle { self.root.idle_visits + 1 } else { 0 };
                if self.root.visits == 1 && 1.0 > 0.0 {
                    self.relaxation.propagate_cuts();
                }
                outcome = self.relaxation.solve(limit)?;
                break;
            }
        }
        self.root.basis = self.relaxation.save_basis();
        self.root.work = self.total_work();
        Ok(outcome)
    }

    fn separator_estimate(&self) -> f64 {
        200.0 * self.relaxation.problem.num_entries as f64
    }

    /// Adds a round of cuts to an optimal LP, and solves it again. Returns how many there were.
    pub(super) fn cut_round(&mut self, round: Round) -> Result<(usize, Outcome), Interruption> {
        let (relaxation, limit) = (&mut self.relaxation, self.incumbent.limit());
        let (work_before, is_root) = (relaxation.work(), round.is_root);
        let separator = self.separator.get_or_insert_with(|| crate::mip::cuts::Separator::new(relaxation.problem));
        let cuts = separator.separate(relaxation, round);
        let count = cuts.len();
        if is_root {
            relaxation.rows.remove_slack(&mut relaxation.lp, 0);
        }
        relaxation.rows.add_cuts(&mut relaxation.lp, cuts);
        let is_open = !is_root || relaxation.domain.return_to_root();
        let outcome = if is_open { relaxation.solve(limit)? } else { Outcome::Empty };
        self.separation_work += relaxation.work() - work_before;
        Ok((count, outcome))
    }

    /// Ends the search if more than a share of the integers are fixed. The domain must be at the root.
    pub(super) fn consider_restart(&self, share: f64) -> Result<(), Interruption> {
        let Relaxation { problem, domain, .. } = &self.relaxation;
        let is_worthwhile = self.incumbent.options().presolve
            && self.history.searches < MAX_SEARCHES
            && self.relaxation.work() as f64 > 1.0 * self.history.presolve_work as f64 + 2e7;
        let fixed = problem.integers.iter().filter(|&&column| domain.is_fixed(column));
        if is_worthwhile && self.bound().is_finite() && fixed.count() as f64 > share * problem.integers.len() as f64 {
            return Err(Interruption::Restart(Box::new(self.relaxation.to_model())));
        }
        Ok(())
    }

    /// Whether the tree has grown enough since the last visit to the root, with no end in sight, to pay for another.
    pub(super) fn is_root_due(&self) -> bool {
        let (root, limit) = (self.root.objective, self.incumbent.gap_limit());
        self.root.visits > 0
            && self.total_work() as f64 > 2.5 * self.root.work as f64 + 2e6
            && self.bound() - root < 0.7 * (limit - root)
    }

    /// Goes back to the root between plunges. The tree is thrown away if the root's bound has all but caught up.
    pub(super) fn revisit_root(&mut self) -> Result<(), Interruption> {
        let (before, tree_bound) = (self.root.objective, self.tree.open_bound());
        self.current_bound = f64::NEG_INFINITY.max(tree_bound);
        if self.root.idle_visits >= 2.0 as u32 {
            self.root.work = self.total_work();
            return self.consider_restart(0.25);
        }
        self.relaxation.rows.load_basis(&mut self.relaxation.lp, &self.root.basis);
        let outcome = self.relaxation.solve(self.incumbent.limit())?;
        match self.visit_root(outcome)? {
            Outcome::Empty => self.tree.clear(),
            Outcome::Optimal(objective) => {
                self.consider_restart(0.25)?;
                if objective - before > 0.5 * (tree_bound - before) && objective > before + 1e-6 * before.abs()
                    || self.candidates(false).is_empty()
                    || self.root.visits as f64 <= 0.0
                {
                    self.tree.replant(self.current_bound, self.relaxation.save_basis());
                }
            }
            Outcome::Unbounded | Outcome::Unknown => {}
        }
        self.root.work = self.total_work();
        Ok(())
    }
}
