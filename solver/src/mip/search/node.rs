//! The work at one node: solve, then prune, accept or branch.

use std::sync::Arc;

use super::history::Interruption;
use super::state::Search;
use crate::mip::branching::{Choice, NodeFacts};
use crate::mip::candidates::{self, Candidate};
use crate::mip::cuts::Round;
use crate::mip::domain::Bound;
use crate::mip::relaxation::Outcome;
use crate::mip::tree::{Branch, Node};
use crate::mip::unbounded::{may_be_chased, moved_members};
use crate::{Stop, relative_gap};

/// Open nodes keep no basis once theirs would fill this many bytes.
const BASIS_MEMORY: usize = 1 << 28;
/// A solution this close, relatively, to its node's LP is that LP's optimum up to rounding, and settles the node.
const SETTLED_GAP: f64 = 1e-7;
/// The effort for cuts below the root, as a share of the tree's.
const NODE_CUT_SHARE: f64 = 0.04;
/// Nodes are no longer cut once this many cuts are stored.
const MAX_CUTS: usize = 30_000;
/// After this many solves of one node, it is branched without trials, which could tighten it for ever.
const MAX_TIGHTENINGS: u32 = 50;
/// A plunge rounds a column up from this fraction: opening something decides more than closing it.
const UP_FRACTION: f64 = 0.3;

impl Search<'_, '_, '_> {
    /// Solves a node, and closes it or branches. Returns the child to go on with.
    pub(super) fn process(&mut self, node: &Node) -> Result<Option<Node>, Interruption> {
        let mut outcome = self.enter(node)?;
        if self.is_growing() {
            // Its LP changes with every resumption, so cuts and heuristics would not repay their cost.
        } else if self.nodes == 1 {
            outcome = self.separate(node.depth, outcome)?;
            outcome = self.visit_root(outcome)?;
        } else if self.plunge_length == 1 {
            outcome = self.strengthen(outcome)?;
        }
        for tightenings in 0.. {
            let Some((objective, candidates)) = self.assess(node, outcome)? else { break };
            let limit = self.incumbent.limit();
            self.relaxation.rows.age(&self.relaxation.lp);
            self.relaxation.fix_by_reduced_costs(limit - objective);
            let domain = &mut self.relaxation.domain;
            if !(if node.depth == 0 { domain.commit() } else { domain.propagate() }) {
                break;
            }
            let is_cut_off = |each: &Candidate| each.branches().iter().any(|branch| domain.holds(branch.0));
            if !candidates.iter().any(is_cut_off) {
                let stage = self.stage();
                // A growing search earns its pseudocosts over many solves, and trials only slow it down.
                let share = if tightenings < MAX_TIGHTENINGS && !self.is_growing() { stage.trial_share } else { 0.0 };
                let work_limit = share * (self.total_work() - self.brancher.work) as f64;
                let facts = NodeFacts { objective, limit, work_limit, trials: stage.trials };
                let choice = self.brancher.choose(self.relaxation, &candidates, facts)?;
                if let Choice::Branch(candidate, bounds) = choice {
                    return Ok(self.branch(node, &candidate, objective, bounds));
                }
            }
            outcome = self.relaxation.solve(limit)?;
        }
        Ok(None)
    }

    /// Applies a node's decision to its parent's state and solves the LP.
    fn enter(&mut self, node: &Node) -> Result<Outcome, Stop> {
        let limit = self.incumbent.limit();
        let Some(Branch { bound, distance, parent_objective, is_orbital }) = node.branch else {
            return self.relaxation.solve(limit);
        };
        let mark = self.relaxation.domain.mark();
        if is_orbital {
            let orbit = self.symmetry.orbit(node.generators, bound.side.variable());
            orbit.into_iter().for_each(|column| self.relaxation.domain.decide(Bound::at_most(column, 0.0)));
        } else {
            self.relaxation.domain.decide(bound);
        }
        if !self.symmetry.mirrors.is_empty() {
            if !self.relaxation.domain.propagate() {
                return Ok(Outcome::Empty);
            }
            let work = self.symmetry.mirrors.exclude(&node.branchings, &mut self.relaxation.domain);
            self.relaxation.charge(work);
        }
        let outcome = self.relaxation.solve(limit)?;
        let (pseudocosts, deductions) = (&mut self.brancher.pseudocosts, self.relaxation.domain.changes_since(mark));
        pseudocosts.record_branch(bound.side, outcome == Outcome::Empty, deductions.len());
        match outcome {
            Outcome::Optimal(objective) => pseudocosts.record_gain(bound.side, distance, objective - parent_objective),
            Outcome::Empty => pseudocosts.record_gain(bound.side, distance, limit - parent_objective),
            Outcome::Unbounded | Outcome::Unknown => {}
        }
        Ok(outcome)
    }

    /// Spends on the first node of a plunge what cuts and heuristics have saved up.
    fn strengthen(&mut self, mut outcome: Outcome) -> Result<Outcome, Interruption> {
        let is_cut_due = self.separator.is_some()
            && self.relaxation.rows.num_cuts() < MAX_CUTS
            && (self.node_cut_work as f64) < NODE_CUT_SHARE * (self.total_work() - self.root.left_at) as f64;
        if is_cut_due && self.open_objective(outcome).is_some() {
            let work_before = self.relaxation.work();
            self.add_cuts(Round { is_root: false, allowance: 0, has_long_cuts: false })?;
            outcome = self.relaxation.solve(self.incumbent.limit())?;
            self.node_cut_work += self.relaxation.work() - work_before;
        }
        if self.is_heuristic_due() && self.open_objective(outcome).is_some() {
            outcome = self.run_heuristic()?;
        }
        Ok(outcome)
    }

    /// Closes the node if its LP allows. Otherwise returns the LP's objective and what there is to branch on.
    fn assess(&mut self, node: &Node, mut outcome: Outcome) -> Result<Option<(f64, Vec<Candidate>)>, Interruption> {
        let mut is_rebuilt = false;
        loop {
            let objective = match self.separate(node.depth, outcome)? {
                Outcome::Optimal(objective) => objective,
                Outcome::Unbounded => self.test_ray().map(|()| f64::NEG_INFINITY)?,
                Outcome::Empty => return Ok(None),
                Outcome::Unknown => break,
            };
            self.current_bound = self.current_bound.max(objective);
            // The callback's verdict is costly, so it is not asked for on a node that is done with.
            if self.incumbent.mode().is_lazy() && self.set_aside(node) {
                return Ok(None);
            }
            let mut candidates = self.candidates();
            if candidates.is_empty() {
                if self.settle(node, objective)? {
                    return Ok(None);
                }
                // Rounding exactly costs too much, as it can beside a big coefficient: the slightest violations count.
                candidates = candidates::find(self.relaxation, 0.0);
            }
            if candidates.is_empty() {
                candidates = candidates::find_strays(self.relaxation);
            }
            if !candidates.is_empty() {
                return Ok((!self.set_aside(node)).then_some((objective, candidates)));
            }
            if std::mem::replace(&mut is_rebuilt, true) || !self.relaxation.has_drifted() {
                break;
            }
            if self.set_aside(node) {
                return Ok(None);
            }
            self.relaxation.rebuild()?;
            outcome = self.relaxation.solve(self.incumbent.limit())?;
        }
        self.tree.abandon(self.current_bound);
        Ok(None)
    }

    /// Ends the search if the LP's ray lacks only a point, which the search might chase along it for ever.
    fn test_ray(&self) -> Result<(), Interruption> {
        let model = &self.relaxation.problem.model;
        let is_new = |ray| !self.history.dead_rays.contains(&moved_members(model, ray));
        match self.relaxation.lp.unbounded_ray() {
            Some(ray) if !self.incumbent.mode().is_lazy() && may_be_chased(model, ray) && is_new(ray) => {
                Err(Interruption::OpenRay(ray.to_vec()))
            }
            _ => Ok(()),
        }
    }

    /// Prunes the node in hand or defers it, if its bound allows either.
    fn set_aside(&mut self, node: &Node) -> bool {
        if self.prune(self.current_bound) {
            return true;
        }
        let is_deferred = self.should_defer();
        if is_deferred {
            self.defer(node);
        }
        is_deferred
    }

    /// Puts the node in hand back among the open ones, with its decision applied and its bound raised.
    fn defer(&mut self, node: &Node) {
        self.relaxation.rows.age(&self.relaxation.lp);
        let path = self.relaxation.domain.path_to(self.relaxation.domain.mark());
        self.tree.park(Node { bound: self.current_bound, branch: None, basis: None, ..node.clone() }, path);
    }

    /// Offers an LP point that is whole within the tolerance. Returns whether that settles its node.
    fn settle(&mut self, node: &Node, objective: f64) -> Result<bool, Interruption> {
        let found = if self.incumbent.mode().is_lazy() {
            self.judge_lp_point()?
        } else {
            self.incumbent.offer(&self.relaxation.problem, self.relaxation.lp.values())
        };
        let Some(found) = found else { return Ok(false) };
        if let Some(ray) = self.relaxation.lp.unbounded_ray() {
            return Err(Interruption::Unbounded { point: self.relaxation.lp.values().to_vec(), ray: ray.to_vec() });
        }
        self.review()?;
        let is_settled = relative_gap(found, objective) <= SETTLED_GAP;
        if is_settled && self.is_growing() {
            self.current_bound = self.current_bound.max(found);
            self.defer(node);
        }
        Ok(is_settled)
    }

    /// Makes a node's two children, which have these proved bounds, and returns the one to plunge into.
    fn branch(
        &mut self,
        parent: &Node,
        candidate: &Candidate,
        parent_objective: f64,
        bounds: [f64; 2],
    ) -> Option<Node> {
        let lp = &self.relaxation.lp;
        let has_room = self.tree.len() * (lp.num_columns() + 16 * lp.num_rows()) < BASIS_MEMORY;
        // The rows that a growing search gains would make a saved basis a worse start than the latest one.
        let basis = (has_room && !self.is_growing()).then(|| Arc::new(self.relaxation.save_basis()));
        let column = self.relaxation.problem.model.columns.get(candidate.variable);
        let is_binary = column.is_some_and(|column| (column.lower, column.upper) == (0.0, 1.0));
        let [down, up] = [0, 1].map(|way| {
            let (bound, distance) = candidate.branches()[way];
            let is_orbital = way == 0 && is_binary && parent.generators != 0;
            let generators = if is_orbital {
                parent.generators
            } else {
                self.symmetry.fixing(parent.generators, candidate.variable)
            };
            let branch = Some(Branch { bound, distance, parent_objective, is_orbital });
            let has_mirrors = !self.symmetry.mirrors.is_empty();
            Node {
                branchings: if has_mirrors { parent.branchings.then(bound) } else { Default::default() },
                bound: bounds[way].max(self.current_bound),
                depth: parent.depth + 1,
                branch,
                generators,
                basis: basis.clone(),
            }
        });
        let (first, second) = if self.prefers_up(candidate) { (up, down) } else { (down, up) };
        let mark = self.relaxation.domain.mark();
        self.tree.push(second, mark);
        if self.plunge_threshold().is_some_and(|threshold| first.bound <= threshold) {
            return Some(first);
        }
        self.tree.push(first, mark);
        None
    }

    fn prefers_up(&self, candidate: &Candidate) -> bool {
        let [down, up] = self.brancher.pseudocosts.gains(candidate);
        let is_flag = self.relaxation.problem.member(candidate.variable).is_some();
        if is_flag { up <= down } else { candidate.fraction() > UP_FRACTION }
    }
}
