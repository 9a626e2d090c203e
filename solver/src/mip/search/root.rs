//! The work at the root: rounds of cuts, heuristics, reduced-cost fixing and restarts.
//!
//! The first visit is short. The search comes back with a larger allowance whenever its effort has multiplied and
//! the gap is still wide, so no more than a share of the effort is ever spent here in vain.

use super::history::Interruption;
use super::state::Search;
use super::turn::Turn;
use crate::Stop;
use crate::mip::cuts::{Round, Separator};
use crate::mip::relaxation::{Outcome, Relaxation};
use crate::mip::symmetry::Symmetry;
use crate::mip::tree::Node;

/// With this many fractional columns, the first visit's cuts may cost as much as the first LP. The allowance grows
/// with the square of their number, up to the multiple below.
const TYPICAL_CANDIDATES: f64 = 20.0;
const MAX_FIRST_ALLOWANCE: f64 = 20.0;
/// The allowance for cuts after a restart and on a later visit, as shares of all effort so far.
const RESTART_SHARE: f64 = 0.3;
const RETURN_SHARE: f64 = 0.25;
/// A round of cuts costs at least this for each nonzero of the model.
const MIN_ROUND_WORK: f64 = 60.0;
/// An allowance is meant to last for this many rounds.
const PLANNED_ROUNDS: u64 = 4;
/// A round makes progress if it raises the bound by this share of what all cuts have, or of `GAP_WEIGHT` gaps.
const PROGRESS_SHARE: f64 = 0.01;
const GAP_WEIGHT: f64 = 3.0;
/// Smaller relative changes of the objective are rounding errors.
const OBJECTIVE_NOISE: f64 = 1e-9;
/// The most heuristics run on one visit.
const MAX_HEURISTICS: u32 = 8;
/// Heuristics earn no share until the search has cost this many first LPs.
const HEURISTIC_DELAY: u64 = 10;
/// The search returns once its effort has grown by this factor and this amount, unless it has closed this share of
/// the root's gap.
const RETURN_GROWTH: f64 = 3.0;
const RETURN_WORK: f64 = 2e6;
const NEARLY_DONE: f64 = 0.7;
/// Cutting is over after this many visits in a row that stall before closing this share of the gap.
const MAX_IDLE_VISITS: u32 = 2;
const IDLE_SHARE: f64 = 0.05;
/// The tree is thrown away if a visit gains this share of what the tree had.
const REPLANT_SHARE: f64 = 0.5;
/// It is also thrown away if it has closed less than this share of the gap, and better solutions have cut the gap to
/// the share below since it was started.
const FAR_TO_GO: f64 = 0.5;
const OUTDATED_SHARE: f64 = 0.7;
/// The shares of the integers that must be fixed for a restart: while cuts still pay, after them, and with a tree.
const RESTART_WHILE_CUTTING: f64 = 0.5;
const RESTART_AFTER_CUTTING: f64 = 0.15;
const RESTART_WITH_TREE: f64 = 0.25;
/// A search must have cost this much more than its presolve to be worth a restart.
const MIN_RESTART_WORK: u64 = 20_000_000;
const MAX_RESTARTS: u32 = 12;
/// The search for symmetries may cost this share of all effort so far, within the range below.
const SYMMETRY_SHARE: f64 = 0.3;
const SYMMETRY_WORK: (u64, u64) = (20_000_000, 200_000_000);

/// The state of the cutting loop on one visit.
struct Cutting {
    allowance: u64,
    spent: u64,
    /// Rounds since one made progress.
    stalls: u32,
}

impl Search<'_, '_, '_> {
    /// Strengthens the root, whose LP has just been solved, and leaves it solved.
    pub(super) fn visit_root(&mut self, mut outcome: Outcome) -> Result<Outcome, Interruption> {
        let Outcome::Optimal(arrival) = outcome else { return Ok(outcome) };
        let mut cutting = Cutting { allowance: self.plan_visit(arrival), spent: 0, stalls: 0 };
        let (stage, mut heuristics) = (self.stage(), 0);
        while let Some(objective) = self.open_objective(outcome) {
            self.root.record(self.relaxation);
            self.current_bound = self.current_bound.max(objective);
            self.check_limits()?;
            self.report_progress()?;
            let limit = self.incumbent.limit();
            if !self.root.enter(self.relaxation, limit) {
                return Ok(Outcome::Empty);
            }
            let may_cut = cutting.stalls < stage.patience && cutting.spent < cutting.allowance;
            if self.root.returns == 0 {
                self.consider_restart(if may_cut { RESTART_WHILE_CUTTING } else { RESTART_AFTER_CUTTING })?;
            }
            // A heuristic does best on the strongest LP, but an early incumbent can fix columns for the cuts.
            let is_heuristics_turn =
                !may_cut || (stage.has_long_cuts && cutting.spent == 0) || self.heuristics.work() == 0;
            if is_heuristics_turn && heuristics < MAX_HEURISTICS && self.is_heuristic_due() {
                heuristics += 1;
                outcome = self.run_heuristic()?;
            } else if may_cut {
                outcome = self.cut_root(&mut cutting, objective)?;
            } else {
                let gap = limit.min(objective + objective.abs()) - arrival;
                let is_idle = cutting.stalls >= stage.patience && objective - arrival <= IDLE_SHARE * gap;
                self.root.idle_visits = if is_idle { self.root.idle_visits + 1 } else { 0 };
                outcome = self.relaxation.solve(limit)?;
                break;
            }
        }
        (self.root.basis, self.root.left_at) = (self.relaxation.save_basis(), self.total_work());
        Ok(outcome)
    }

    /// Runs one heuristic from the LP's optimal point, and leaves that LP solved.
    pub(super) fn run_heuristic(&mut self) -> Result<Outcome, Interruption> {
        let (total_work, to_beat) = (self.total_work(), self.incumbent.to_beat());
        let most = self.turn.as_ref().map_or(u64::MAX, Turn::longest_task);
        let outcome =
            self.heuristics.run_next(self.relaxation, self.incumbent, &self.brancher.pseudocosts, total_work, most)?;
        self.review()?;
        if self.incumbent.to_beat() < to_beat {
            self.heuristics.credit_latest();
        }
        Ok(outcome)
    }

    /// Returns the effort that cuts may take on a visit that starts at this objective.
    fn plan_visit(&mut self, objective: f64) -> u64 {
        let mut allowance = RETURN_SHARE * self.total_work() as f64;
        if self.root.returns == 0 {
            self.root.first_objective = objective;
            let multiple = (self.candidates().len() as f64 / TYPICAL_CANDIDATES).powi(2).min(MAX_FIRST_ALLOWANCE);
            allowance = multiple * self.relaxation.work() as f64;
            if self.history.restarts == 0 {
                self.heuristics.delay_until(HEURISTIC_DELAY * self.relaxation.work());
            } else {
                allowance += RESTART_SHARE * self.history.effort.work as f64;
            }
        }
        if allowance > MIN_ROUND_WORK * self.relaxation.problem.num_entries as f64 { allowance as u64 } else { 0 }
    }

    /// Adds a round of cuts to the root's LP, which is optimal at `before`, and solves it again.
    fn cut_root(&mut self, cutting: &mut Cutting, before: f64) -> Result<Outcome, Interruption> {
        let (work_before, limit) = (self.relaxation.work(), self.incumbent.limit());
        let (allowance, has_long_cuts) = (cutting.allowance / PLANNED_ROUNDS, self.stage().has_long_cuts);
        let added = self.add_cuts(Round { is_root: true, allowance, has_long_cuts })?;
        let is_open = self.root.enter(self.relaxation, limit);
        let outcome = if is_open { self.relaxation.solve(limit)? } else { Outcome::Empty };
        if let Outcome::Optimal(after) = outcome {
            let scale = (after - self.root.first_objective).min(GAP_WEIGHT * (limit - after));
            let has_progressed = after - before > (PROGRESS_SHARE * scale).max(OBJECTIVE_NOISE * after.abs());
            // A round that finds nothing counts as three stalls: only the choice of paths can differ in the next.
            cutting.stalls = if has_progressed { 0 } else { cutting.stalls + if added == 0 { 3 } else { 1 } };
        }
        cutting.spent += self.relaxation.work() - work_before;
        Ok(outcome)
    }

    /// Adds cuts to an optimal LP, and returns how many.
    pub(super) fn add_cuts(&mut self, round: Round) -> Result<usize, Stop> {
        let relaxation = &mut *self.relaxation;
        let cuts =
            self.separator.get_or_insert_with(|| Separator::new(&relaxation.problem)).separate(relaxation, round)?;
        let count = cuts.len();
        if round.is_root {
            relaxation.rows.remove_slack(&mut relaxation.lp, 0);
        }
        relaxation.rows.add_cuts(&mut relaxation.lp, cuts);
        Ok(count)
    }

    /// Ends the search if more than a share of the integers are fixed. The domain must be at the root.
    fn consider_restart(&self, share: f64) -> Result<(), Interruption> {
        let Relaxation { problem, domain, .. } = &self.relaxation;
        // The cuts and fixings that a restart builds in would break any symmetry.
        let is_worthwhile = self.incumbent.options().presolve
            && self.symmetry.all() == 0
            && self.history.restarts < MAX_RESTARTS
            && self.relaxation.work() > self.history.presolve_work + MIN_RESTART_WORK;
        let fixed = problem.integers.iter().filter(|&&column| domain.is_fixed(column));
        if is_worthwhile && fixed.count() as f64 > share * problem.integers.len() as f64 {
            return Err(Interruption::Restart(Box::new(self.relaxation.to_model())));
        }
        Ok(())
    }

    /// Whether the tree has grown enough since the last visit to the root, with no end in sight, to pay for another.
    pub(super) fn is_root_due(&self) -> bool {
        let root = self.root.objective;
        root.is_finite()
            && self.turn.is_none()
            && self.total_work() as f64 > RETURN_GROWTH * self.root.left_at as f64 + RETURN_WORK
            && self.bound() - root < NEARLY_DONE * (self.incumbent.gap_limit() - root)
    }

    /// Returns whether the problem has symmetries that are worth using.
    fn detect_symmetry(&mut self) -> bool {
        let allowance = ((SYMMETRY_SHARE * self.total_work() as f64) as u64).clamp(SYMMETRY_WORK.0, SYMMETRY_WORK.1);
        let (model, options) = (&self.relaxation.problem.model, self.incumbent.options());
        let source = if self.incumbent.mode().is_lazy() { options.symmetries_of.as_deref() } else { Some(model) };
        let Some(source) = source else { return false };
        let (symmetry, work) = Symmetry::detect(model, source, allowance, &options.control);
        self.relaxation.charge(work);
        self.symmetry = symmetry;
        self.symmetry.all() != 0
    }

    /// Whether the tree has far to go, and its first branchings were chosen under a much looser limit than the present.
    fn is_tree_outdated(&self) -> bool {
        let above_root = |value: f64| value - self.root.objective;
        let gap = above_root(self.incumbent.limit());
        above_root(self.tree.open_bound()) < FAR_TO_GO * gap
            && gap < OUTDATED_SHARE * above_root(self.root.planted_limit)
    }

    /// Visits the root between plunges, with the domain there and every open node parked.
    pub(super) fn revisit_root(&mut self) -> Result<(), Interruption> {
        let (before, tree_bound) = (self.root.objective, self.tree.open_bound());
        self.root.returns += 1;
        let has_new_symmetry = self.root.returns == 1 && self.detect_symmetry();
        let is_outdated = self.is_tree_outdated();
        if self.root.idle_visits < MAX_IDLE_VISITS || is_outdated {
            self.relaxation.load_basis(&self.root.basis);
            let outcome = self.relaxation.solve(self.incumbent.limit())?;
            match self.visit_root(outcome)? {
                Outcome::Empty => self.tree.clear(),
                outcome @ Outcome::Optimal(after) => {
                    let gain_needed = (REPLANT_SHARE * (tree_bound - before)).max(OBJECTIVE_NOISE * before.abs());
                    if has_new_symmetry
                        || is_outdated
                        || after - before > gain_needed
                        || self.open_objective(outcome).is_none()
                    {
                        let basis = Some(self.relaxation.save_basis());
                        self.root.planted_limit = self.incumbent.limit();
                        self.tree.replant(Node::root(tree_bound.max(after), self.symmetry.all(), basis));
                    }
                }
                Outcome::Unbounded | Outcome::Unknown => {}
            }
        }
        self.root.left_at = self.total_work();
        if self.tree.len() > 0 { self.consider_restart(RESTART_WITH_TREE) } else { Ok(()) }
    }
}
