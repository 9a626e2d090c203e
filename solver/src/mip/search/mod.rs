//! The branch-and-bound loop on one presolved problem: which node comes next, and when to stop.
//!
//! [`Search`] only drives. Its parts know nothing of it, and get the pieces that they need as arguments.

mod node;
mod root;
mod stage;

use root::Root;
use stage::Stage;

use super::branching::Brancher;
use super::candidates::{self, Candidate};
use super::cuts::Separator;
use super::heuristics::{self, Heuristics};
use super::incumbent::Incumbent;
use super::problem::Problem;
use super::relaxation::{Outcome, Relaxation};
use super::symmetry::Symmetry;
use super::tree::{Node, Tree};
use super::{Effort, Scope};
use crate::{Model, Stop};

/// A plunge goes on while its nodes lie within this share of the gap above the best bound.
const PLUNGE_GAP_SHARE: f64 = 0.4;
/// The most nodes in one plunge, beyond one for each variable.
const PLUNGE_NODES: usize = 100;

/// Why a search ended before its tree did.
pub(super) enum Interruption {
    Stopped(Stop),
    /// So much is fixed that this model, which holds every better solution, is worth presolving.
    Restart(Box<Model>),
    /// A feasible point and an improving ray of the problem searched.
    Unbounded {
        point: Vec<f64>,
        ray: Vec<f64>,
    },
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
    /// The effort of the latest presolve.
    pub(super) presolve_work: u64,
    restarts: u32,
    scope: Scope,
}

impl History {
    pub(super) fn new(scope: Scope) -> Self {
        Self { effort: Effort::default(), bound: f64::NEG_INFINITY, presolve_work: 0, restarts: 0, scope }
    }
}

/// Searches a problem until no node is open, and adds the outcome to the history.
pub(super) fn run(problem: &Problem, incumbent: &mut Incumbent, history: &mut History) -> Result<(), Interruption> {
    let control = &incumbent.options().control;
    control.poll()?;
    let mut search = Search {
        relaxation: Relaxation::new(problem, control)?,
        incumbent,
        history,
        brancher: Brancher::new(problem.num_variables()),
        heuristics: Heuristics::new(history.scope),
        separator: None,
        symmetry: Symmetry::default(),
        root: Root::new(),
        tree: Tree::new(),
        current_bound: history.bound,
        nodes: 0,
        plunge_length: 0,
        node_cut_work: 0,
    };
    let end = search.explore();
    let (bound, relaxation) = (search.bound(), &search.relaxation);
    let effort = Effort { iterations: relaxation.iterations(), nodes: search.nodes, work: relaxation.work() };
    history.effort += effort;
    history.bound = bound;
    history.restarts += 1;
    end
}

struct Search<'a, 'b> {
    relaxation: Relaxation<'a>,
    incumbent: &'a mut Incumbent<'b>,
    history: &'a History,
    brancher: Brancher,
    heuristics: Heuristics,
    /// Built when the first cut is wanted.
    separator: Option<Separator>,
    /// Sought on the first return to the root.
    symmetry: Symmetry,
    root: Root,
    tree: Tree,
    /// The bound of the node in hand; infinite if there is none.
    current_bound: f64,
    nodes: u64,
    plunge_length: usize,
    /// The effort spent on cuts below the root.
    node_cut_work: u64,
}

impl Search<'_, '_> {
    fn explore(&mut self) -> Result<(), Interruption> {
        let mut next = self.relaxation.domain.commit().then(|| Node::root(self.history.bound, 0, None));
        if next.is_some() && self.history.restarts == 0 {
            heuristics::complete_start(&mut self.relaxation, self.incumbent)?;
        }
        while let Some(node) = next {
            self.current_bound = node.bound;
            self.check_limits()?;
            let nodes = self.history.effort.nodes + self.nodes;
            if self.incumbent.options().node_limit.is_some_and(|limit| nodes >= limit) {
                return Err(Stop::MethodLimit.into());
            }
            self.nodes += 1;
            self.plunge_length += 1;
            next = match self.process(&node)? {
                Some(child) => Some(child),
                None => self.select()?,
            };
        }
        self.current_bound = f64::INFINITY;
        Ok(())
    }

    /// No solution that beats the incumbent has an objective below this.
    fn bound(&self) -> f64 {
        let of_tree = self.tree.bound().min(self.current_bound);
        self.incumbent.round_bound(of_tree.max(self.history.bound).max(self.root.objective))
    }

    /// The effort of the whole solve so far.
    fn total_work(&self) -> u64 {
        self.history.effort.work + self.relaxation.work()
    }

    fn stage(&self) -> Stage {
        Stage::after(self.history.restarts + self.root.returns)
    }

    fn check_limits(&self) -> Result<(), Stop> {
        let is_over = self.incumbent.meets_target() || self.total_work() > self.history.scope.work_limit;
        if is_over { Err(Stop::MethodLimit) } else { Ok(()) }
    }

    fn candidates(&self) -> Vec<Candidate> {
        candidates::find(&self.relaxation, self.relaxation.problem.tolerance)
    }

    fn is_within_gap(&self, bound: f64) -> bool {
        self.incumbent.round_bound(bound) >= self.incumbent.gap_limit()
    }

    /// The objective of a solved LP that neither settles its node nor lets it be pruned.
    fn open_objective(&self, outcome: Outcome) -> Option<f64> {
        let Outcome::Optimal(objective) = outcome else { return None };
        (!self.is_within_gap(objective) && !self.candidates().is_empty()).then_some(objective)
    }

    /// Closes a node if its bound allows that.
    fn prune(&mut self, bound: f64) -> bool {
        let (is_pruned, bound) = (self.is_within_gap(bound), self.incumbent.round_bound(bound));
        if is_pruned && bound < self.incumbent.limit() {
            self.tree.abandon(bound);
        }
        is_pruned
    }

    fn is_heuristic_due(&self) -> bool {
        self.heuristics.are_due(self.relaxation.work(), self.incumbent)
    }

    fn run_heuristic(&mut self) -> Result<Outcome, Stop> {
        let total_work = self.total_work();
        self.heuristics.run_next(&mut self.relaxation, self.incumbent, &self.brancher.pseudocosts, total_work)
    }

    /// The largest bound at which the plunge goes on, unless it has grown too long.
    fn plunge_threshold(&self) -> Option<f64> {
        let (best, limit) = (self.tree.open_bound(), self.incumbent.limit());
        let is_free = self.plunge_length <= self.stage().free_plunge || !(limit - best).is_finite();
        let threshold = if is_free { limit } else { best + PLUNGE_GAP_SHARE * (limit - best).max(0.0) };
        (self.plunge_length < PLUNGE_NODES + self.relaxation.problem.num_variables()).then_some(threshold)
    }

    /// Moves the LP to a node's parent, and sheds the rows that have long been slack.
    fn resume(&mut self, node: &Node) {
        if let Some(basis) = &node.basis {
            self.relaxation.load_basis(basis);
        }
        self.relaxation.rows.remove_old(&mut self.relaxation.lp);
    }

    /// Picks the next open node, and moves the domain and the LP to its parent.
    fn select(&mut self) -> Result<Option<Node>, Interruption> {
        let threshold = self.plunge_threshold().filter(|_| !self.is_root_due() && !self.is_heuristic_due());
        while let Some(node) = self.tree.pop_nearby(&mut self.relaxation.domain, threshold) {
            if !self.prune(node.bound) {
                self.resume(&node);
                return Ok(Some(node));
            }
        }
        (self.plunge_length, self.current_bound) = (0, f64::INFINITY);
        while self.tree.len() > 0 {
            if !self.root.enter(&mut self.relaxation, self.incumbent.limit()) {
                self.tree.clear();
            } else if self.is_root_due() {
                self.revisit_root()?;
            }
            let Some((node, path)) = self.tree.pop_best() else { break };
            if self.prune(node.bound) {
                self.tree.clear();
            } else if self.relaxation.domain.follow(&path) {
                self.resume(&node);
                return Ok(Some(node));
            }
        }
        Ok(None)
    }
}
