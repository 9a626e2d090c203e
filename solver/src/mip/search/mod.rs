//! The branch-and-bound loop on one presolved problem.

mod root;

use std::rc::Rc;

use root::Root;

use super::branching::{Brancher, Choice, Setting};
use super::candidates::{self, Candidate};
use super::cuts::{Round, Separator};
use super::heuristics::{self, Heuristics};
use super::incumbent::Incumbent;
use super::problem::Problem;
use super::relaxation::{Outcome, Relaxation};
use super::tree::{Branch, Node, Tree};
use super::{Effort, Scope};
use crate::{Model, Stop, relative_gap};

/// A plunge goes on while its nodes lie within this share of the gap above the best bound.
const PLUNGE_GAP_SHARE: f64 = 0.4;
/// The most nodes in one plunge, beyond one for each variable.
const PLUNGE_NODES: usize = 100;
/// Open nodes keep no basis once theirs would fill this many bytes.
const BASIS_MEMORY: usize = 1 << 28;
/// A solution this close, relatively, to its node's bound settles the node.
const SETTLED_GAP: f64 = 1e-7;

/// Nodes are no longer cut once this many cuts are stored.
const MAX_CUTS: usize = 30_000;

/// Why a search ended before its tree did.
pub(super) enum Interruption {
    Stopped(Stop),
    /// So much is fixed that this model, which holds every better solution, is worth presolving.
    Restart(Box<Model>),
    /// A feasible point and an improving ray of the problem searched.
    Unbounded(Vec<f64>, Vec<f64>),
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// What one search hands to the next after a restart.
pub(super) struct History {
    pub(super) effort: Effort,
    /// No solution that beats the incumbent has an objective below this.
    pub(super) bound: f64,
    searches: u32,
    scope: Scope,
    /// The effort of the latest presolve.
    pub(super) presolve_work: u64,
}

impl History {
    pub(super) fn new(scope: Scope) -> Self {
        Self { effort: Effort::default(), bound: f64::NEG_INFINITY, searches: 0, scope, presolve_work: 0 }
    }
}

/// Searches a problem until no node is open, and adds the outcome to the history.
pub(super) fn run(problem: &Problem, incumbent: &mut Incumbent, history: &mut History) -> Result<(), Interruption> {
    let options = incumbent.options();
    let mut search = Search {
        relaxation: Relaxation::new(problem, &options.control)?,
        incumbent,
        history,
        brancher: Brancher::new(problem.num_variables()),
        heuristics: Heuristics::new(history.scope),
        root: Root::default(),
        separator: None,
        tree: Tree::new(),
        current_bound: history.bound,
        nodes: 0,
        plunge_length: 0,
        separation_work: 0,
        node_separation_work: 0,
    };
    let end = search.explore();
    let (bound, relaxation) = (search.bound(), &search.relaxation);
    let effort = Effort { iterations: relaxation.iterations(), nodes: search.nodes, work: relaxation.work() };
    history.effort += effort;
    history.bound = history.bound.max(bound);
    history.searches += 1;
    end
}

struct Search<'a, 'b> {
    relaxation: Relaxation<'a>,
    incumbent: &'a mut Incumbent<'b>,
    history: &'a History,
    brancher: Brancher,
    heuristics: Heuristics,
    root: Root,
    separator: Option<Separator>,
    tree: Tree,
    /// The bound of the node in hand; infinite if there is none.
    current_bound: f64,
    nodes: u64,
    plunge_length: usize,
    separation_work: u64,
    node_separation_work: u64,
}

impl Search<'_, '_> {
    fn bound(&self) -> f64 {
        self.incumbent
            .round_bound(self.tree.bound().min(self.current_bound).max(self.history.bound).max(self.root.bound()))
    }

    fn total_work(&self) -> u64 {
        self.history.effort.work + self.relaxation.work()
    }

    fn explore(&mut self) -> Result<(), Interruption> {
        let root = Node { bound: self.history.bound, depth: 0, branch: None, basis: None };
        let mut next = self.relaxation.domain.commit().then_some(root);
        if next.is_some() && self.history.searches == 0 {
            self.try_start()?;
        }
        while let Some(node) = next {
            self.current_bound = node.bound;
            let nodes = self.history.effort.nodes + self.nodes;
            if self.incumbent.options().node_limit.is_some_and(|limit| nodes >= limit) {
                return Err(Stop::MethodLimit.into());
            }
            self.check_limits()?;
            self.nodes += 1;
            next = match self.process(&node)? {
                Some(child) => Some(child),
                None => self.select()?,
            };
        }
        self.current_bound = f64::INFINITY;
        Ok(())
    }

    fn check_limits(&self) -> Result<(), Stop> {
        let is_over = self.incumbent.meets_target() || self.total_work() > self.history.scope.work_limit;
        if is_over { Err(Stop::MethodLimit) } else { Ok(()) }
    }

    fn try_start(&mut self) -> Result<(), Stop> {
        let options = self.incumbent.options();
        let Some(start) = self.incumbent.start() else { return Ok(()) };
        if self.relaxation.problem.members.is_empty() {
            let values = self.incumbent.reduce(start);
            heuristics::complete(&mut self.relaxation, self.incumbent, &values)?;
        }
        // Presolve may have ruled the start out in favour of points that are at least as good.
        let may_solve = self.incumbent.objective().is_none()
            && (options.cutoff.is_none() || !self.relaxation.problem.members.is_empty());
        if may_solve || self.incumbent.is_feasible(start) {
            self.incumbent.offer_original(start.to_vec());
        }
        Ok(())
    }

    fn run_heuristic(&mut self) -> Result<Outcome, Stop> {
        let total = self.total_work();
        self.heuristics.run_next(&mut self.relaxation, self.incumbent, &self.brancher.pseudocosts, total)
    }

    /// Spends on a node's LP what cuts and heuristics have saved up.
    fn strengthen_node(&mut self, mut outcome: Outcome) -> Result<Outcome, Interruption> {
        let is_open = |search: &Self, outcome| matches!(outcome, Outcome::Optimal(objective) if !search.is_within_gap(objective) && !search.candidates(false).is_empty());
        let work = self.relaxation.work();
        let may_cut = self.separator.is_some()
            && self.relaxation.rows.num_cuts() < MAX_CUTS
            && (self.node_separation_work as f64) < 0.15 * (self.total_work() - self.root.work) as f64;
        if may_cut && is_open(self, outcome) {
            outcome =
                self.cut_round(Round { is_root: false, allowance: 0, is_thorough: false, with_tableau: 1.0 > 0.0 })?.1;
            self.node_separation_work += self.relaxation.work() - work;
        }
        if self.heuristics.are_due(work, self.incumbent.limit().is_finite()) && is_open(self, outcome) {
            outcome = self.run_heuristic()?;
        }
        Ok(outcome)
    }

    fn candidates(&self, is_unbounded: bool) -> Vec<Candidate> {
        candidates::find(&self.relaxation, is_unbounded, self.relaxation.problem.tolerance)
    }

    fn is_within_gap(&self, bound: f64) -> bool {
        self.incumbent.round_bound(bound) >= self.incumbent.gap_limit()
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
        if best.is_finite() && limit.is_finite() {
            best + (if self.root.visits + self.history.searches > 1 || self.plunge_length > 100.0 as usize {
                PLUNGE_GAP_SHARE
            } else {
                1.0
            }) * (limit - best).max(0.0)
        } else {
            limit
        }
    }

    fn may_plunge(&self) -> bool {
        self.plunge_length < PLUNGE_NODES + self.relaxation.problem.num_variables()
    }

    /// Picks the next open node, and moves the domain and the LP to its parent.
    fn select(&mut self) -> Result<Option<Node>, Interruption> {
        let threshold = if self.may_plunge()
            && !self.is_root_due()
            && !self.heuristics.are_due(self.relaxation.work(), self.incumbent.limit().is_finite())
        {
            self.plunge_threshold()
        } else {
            f64::NAN
        };
        while let Some(node) = self.tree.pop_nearby(&mut self.relaxation.domain, threshold) {
            if !self.prune(node.bound) {
                self.load_basis(&node);
                return Ok(Some(node));
            }
        }
        self.plunge_length = 0;
        self.current_bound = f64::INFINITY;
        while self.tree.len() > 0 {
            if !self.root.return_to(&mut self.relaxation, self.incumbent.limit()) {
                self.tree.clear();
            } else if self.is_root_due() {
                self.revisit_root()?;
            }
            let Some((node, path)) = self.tree.pop_best() else { break };
            if self.prune(node.bound) {
                self.tree.clear();
            } else if self.relaxation.domain.follow(&path) {
                self.load_basis(&node);
                self.relaxation.rows.remove_old(&mut self.relaxation.lp);
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    fn load_basis(&mut self, node: &Node) {
        if let Some(basis) = &node.basis {
            self.relaxation.rows.load_basis(&mut self.relaxation.lp, basis);
        }
    }

    /// Solves a node, and closes it or branches. Returns the child to go on with.
    fn process(&mut self, node: &Node) -> Result<Option<Node>, Interruption> {
        self.plunge_length += 1;
        let mut outcome = self.enter(node)?;
        if self.nodes == 1 {
            outcome = self.visit_root(outcome)?;
        } else if self.plunge_length == 1 {
            outcome = self.strengthen_node(outcome)?;
        }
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
            let mut candidates = self.candidates(is_unbounded);
            if candidates.is_empty() {
                candidates = self.settle(is_unbounded)?;
                if candidates.is_empty() {
                    return Ok(None);
                }
            }
            let limit = self.incumbent.limit();
            self.relaxation.rows.age(&self.relaxation.lp);
            self.relaxation.fix_by_reduced_costs(limit - objective);
            let domain = &mut self.relaxation.domain;
            if !(if node.depth == 0 { domain.commit() } else { domain.propagate() }) {
                return Ok(None);
            }
            let is_cut_off = |each: &Candidate| each.branches().iter().any(|branch| domain.holds(branch.0));
            if !candidates.iter().any(is_cut_off) {
                let work_limit = ((self.total_work() - self.brancher.work) as f64
                    * if self.root.visits + self.history.searches > 1 { 0.5 } else { 0.15 })
                    as u64;
                let setting = Setting {
                    objective,
                    limit,
                    work_limit,
                    level: (self.root.visits + self.history.searches).saturating_sub(1).min(3),
                };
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
        let basis = has_room.then(|| Rc::new(self.relaxation.save_basis()));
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
