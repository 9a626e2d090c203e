//! The branch-and-bound loop on one presolved problem.

use std::rc::Rc;

use super::Effort;
use super::branching::{Brancher, Choice, Setting};
use super::candidates::{self, Candidate};
use super::incumbent::Incumbent;
use super::relaxation::{Outcome, Relaxation};
use super::tree::{Branch, Node, Tree};
use crate::{Options, Stop, relative_gap};

/// A plunge goes on while its nodes lie within this share of the gap above the best bound.
const PLUNGE_GAP_SHARE: f64 = 0.4;
/// The most nodes in one plunge, beyond one for each variable.
const PLUNGE_NODES: usize = 100;
/// Open nodes keep no basis once theirs would fill this many bytes.
const BASIS_MEMORY: usize = 1 << 28;
/// A solution this close, relatively, to its node's bound settles the node.
const SETTLED_GAP: f64 = 1e-7;

/// Why a search ended before its tree did.
pub(super) enum Interruption {
    Stopped(Stop),
    /// A feasible point and an improving ray of the problem searched.
    Unbounded(Vec<f64>, Vec<f64>),
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub(super) struct Search<'a, 'b> {
    relaxation: Relaxation<'a>,
    incumbent: &'a mut Incumbent<'b>,
    options: &'a Options,
    brancher: Brancher,
    tree: Tree,
    /// The bound of the node in hand; infinite if there is none.
    current_bound: f64,
    /// Includes those of earlier searches in the same solve.
    nodes: u64,
    plunge_length: usize,
}

impl<'a, 'b> Search<'a, 'b> {
    pub(super) fn new(
        relaxation: Relaxation<'a>,
        incumbent: &'a mut Incumbent<'b>,
        options: &'a Options,
        nodes: u64,
    ) -> Self {
        let brancher = Brancher::new(relaxation.problem.num_variables());
        let (tree, current_bound) = (Tree::new(), f64::NEG_INFINITY);
        Self { relaxation, incumbent, options, brancher, tree, current_bound, nodes, plunge_length: 0 }
    }

    /// No solution that beats the incumbent has an objective below this.
    pub(super) fn bound(&self) -> f64 {
        self.incumbent.round_bound(self.tree.bound().min(self.current_bound))
    }

    pub(super) fn effort(&self) -> Effort {
        Effort { iterations: self.relaxation.iterations(), nodes: self.nodes, work: self.relaxation.work() }
    }

    /// Searches until no node is open.
    pub(super) fn run(&mut self) -> Result<(), Interruption> {
        let root = Node { bound: f64::NEG_INFINITY, depth: 0, branch: None, basis: None };
        let mut next = self.relaxation.domain.commit().then_some(root);
        while let Some(node) = next {
            self.current_bound = node.bound;
            if self.incumbent.meets_target() || self.options.node_limit.is_some_and(|limit| self.nodes >= limit) {
                return Err(Stop::MethodLimit.into());
            }
            self.nodes += 1;
            next = self.process(&node)?.or_else(|| self.select());
        }
        self.current_bound = f64::INFINITY;
        Ok(())
    }

    /// Closes a node if its bound allows that.
    fn prune(&mut self, bound: f64) -> bool {
        let bound = self.incumbent.round_bound(bound);
        let is_pruned = bound >= self.incumbent.gap_limit();
        if is_pruned && bound < self.incumbent.limit() {
            self.tree.abandon(bound);
        }
        is_pruned
    }

    /// The largest bound at which a plunge goes on.
    fn plunge_threshold(&self) -> f64 {
        let (best, limit) = (self.tree.open_bound(), self.incumbent.limit());
        if best.is_finite() && limit.is_finite() { best + PLUNGE_GAP_SHARE * (limit - best).max(0.0) } else { limit }
    }

    fn may_plunge(&self) -> bool {
        self.plunge_length < PLUNGE_NODES + self.relaxation.problem.num_variables()
    }

    /// Picks the next open node, and moves the domain and the LP to its parent.
    fn select(&mut self) -> Option<Node> {
        loop {
            let threshold = self.plunge_threshold();
            let nearby = self.may_plunge().then(|| self.tree.pop_nearby(&mut self.relaxation.domain, threshold));
            let (node, path) = match nearby.flatten() {
                Some(node) => (node, None),
                None => self.tree.pop_best(&self.relaxation.domain).map(|(node, path)| (node, Some(path)))?,
            };
            if self.prune(node.bound) {
                continue;
            }
            if let Some(path) = path {
                self.plunge_length = 0;
                let domain = &mut self.relaxation.domain;
                let is_open = domain.return_to_root()
                    && path.into_iter().all(|bound| {
                        domain.decide(bound);
                        domain.propagate()
                    });
                if !is_open {
                    continue;
                }
            }
            if let Some(basis) = &node.basis {
                self.relaxation.lp.set_basis(basis);
            }
            return Some(node);
        }
    }

    /// Solves a node, and closes it or branches. Returns the child to go on with.
    fn process(&mut self, node: &Node) -> Result<Option<Node>, Interruption> {
        self.plunge_length += 1;
        let mut outcome = self.enter(node)?;
        loop {
            let objective = match outcome {
                Outcome::Optimal(objective) => objective,
                Outcome::Unbounded => f64::NEG_INFINITY,
                Outcome::Empty => return Ok(None),
                Outcome::Unknown => {
                    self.tree.abandon(self.current_bound);
                    return Ok(None);
                }
            };
            self.current_bound = self.current_bound.max(objective);
            if self.prune(self.current_bound) {
                return Ok(None);
            }
            let is_unbounded = outcome == Outcome::Unbounded;
            let mut candidates = candidates::find(&self.relaxation, is_unbounded, self.options.feasibility_tolerance);
            if candidates.is_empty() {
                candidates = self.settle(is_unbounded)?;
                if candidates.is_empty() {
                    return Ok(None);
                }
            }
            let limit = self.incumbent.limit();
            self.relaxation.fix_by_reduced_costs(limit - objective);
            let domain = &mut self.relaxation.domain;
            if !(if node.depth == 0 { domain.commit() } else { domain.propagate() }) {
                return Ok(None);
            }
            let is_cut_off = |each: &Candidate| each.branches().iter().any(|branch| domain.holds(branch.0));
            if !candidates.iter().any(is_cut_off) {
                let work_limit = self.relaxation.work() / 2;
                let setting = Setting { objective, limit, work_limit };
                if let Choice::Branch(candidate, bounds) =
                    self.brancher.choose(&mut self.relaxation, &candidates, setting)?
                {
                    return Ok(self.branch(node, &candidate, objective, bounds));
                }
            }
            outcome = self.relaxation.solve(limit)?;
        }
    }

    /// Applies a node's decision to its parent's state and solves the LP.
    fn enter(&mut self, node: &Node) -> Result<Outcome, Stop> {
        let limit = self.incumbent.limit();
        let Some(Branch { bound, distance, parent_objective }) = node.branch else {
            return self.relaxation.solve(limit);
        };
        let mark = self.relaxation.domain.mark();
        self.relaxation.domain.decide(bound);
        let outcome = self.relaxation.solve(limit)?;
        let pseudocosts = &mut self.brancher.pseudocosts;
        pseudocosts.record_branch(
            bound.side,
            outcome == Outcome::Empty,
            self.relaxation.domain.changes_since(mark).len(),
        );
        match outcome {
            Outcome::Optimal(objective) => pseudocosts.record_gain(bound.side, distance, objective - parent_objective),
            Outcome::Empty => pseudocosts.record_gain(bound.side, distance, limit - parent_objective),
            Outcome::Unbounded | Outcome::Unknown => {}
        }
        Ok(outcome)
    }

    /// Deals with an LP point that is feasible within the tolerance. If rounding it exactly costs too much, as
    /// it can beside a big coefficient, returns its slightest violations to branch on.
    fn settle(&mut self, is_unbounded: bool) -> Result<Vec<Candidate>, Interruption> {
        let Relaxation { problem, lp, .. } = &self.relaxation;
        let found = self.incumbent.offer(problem, lp.values());
        let candidates = candidates::find(&self.relaxation, is_unbounded, 0.0);
        if is_unbounded {
            if let Some(ray) = lp.unbounded_ray().filter(|_| found.is_some()) {
                return Err(Interruption::Unbounded(lp.values().to_vec(), ray.to_vec()));
            }
        } else if found.is_some_and(|objective| relative_gap(objective, lp.objective()) <= SETTLED_GAP)
            || self.prune(self.current_bound)
        {
            return Ok(Vec::new());
        }
        if candidates.is_empty() {
            self.tree.abandon(self.current_bound);
        }
        Ok(candidates)
    }

    /// Makes a node's two children, and returns the one to plunge into.
    fn branch(&mut self, parent: &Node, candidate: &Candidate, objective: f64, bounds: [f64; 2]) -> Option<Node> {
        let lp = &self.relaxation.lp;
        let has_room = self.tree.len() * (lp.num_rows() + lp.num_columns()) < BASIS_MEMORY;
        let basis = has_room.then(|| Rc::new(lp.basis()));
        let [down, up] = [0, 1].map(|way| {
            let (bound, distance) = candidate.branches()[way];
            Node {
                bound: bounds[way].max(self.current_bound),
                depth: parent.depth + 1,
                branch: Some(Branch { bound, distance, parent_objective: objective }),
                basis: basis.clone(),
            }
        });
        let (first, second) = if self.prefers_up(candidate) { (up, down) } else { (down, up) };
        let mark = self.relaxation.domain.mark();
        self.tree.push(second, mark);
        if self.may_plunge() && first.bound <= self.plunge_threshold() {
            return Some(first);
        }
        self.tree.push(first, mark);
        None
    }

    fn prefers_up(&self, candidate: &Candidate) -> bool {
        let [down, up] = self.brancher.pseudocosts.gains(candidate);
        if self.relaxation.problem.member(candidate.variable).is_some() {
            up <= down
        } else {
            candidate.fraction() > 0.3
        }
    }
}
