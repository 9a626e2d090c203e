//! Everything that a search holds, and the questions that each of its steps asks of that.

use super::history::History;
use super::root_record::Root;
use super::stage::Stage;
use super::turn::Turn;
use crate::mip::branching::Brancher;
use crate::mip::callback::Callback;
use crate::mip::candidates::{self, Candidate};
use crate::mip::cuts::Separator;
use crate::mip::effort::Effort;
use crate::mip::heuristics::Heuristics;
use crate::mip::incumbent::{Incumbent, Mode};
use crate::mip::problem::Problem;
use crate::mip::relaxation::{Outcome, Relaxation};
use crate::mip::symmetry::Symmetry;
use crate::mip::tree::{Node, Tree};
use crate::{Control, Stop};

/// A plunge goes on while its nodes lie within this share of the gap above the best bound.
const PLUNGE_GAP_SHARE: f64 = 0.6;
/// The most nodes in one plunge, beyond one for each variable.
const PLUNGE_NODES: usize = 100;

/// The parts of a search that outlive a pause.
pub(in crate::mip) struct Frontier {
    pub(in crate::mip) relaxation: Relaxation,
    pub(super) brancher: Brancher,
    pub(super) tree: Tree,
}

impl Frontier {
    /// Starts with one open node, which has this bound.
    pub(in crate::mip) fn new(problem: Problem, bound: f64, control: &Control) -> Result<Self, Stop> {
        let (brancher, mut tree) = (Brancher::new(problem.num_variables()), Tree::new());
        tree.replant(Node::root(bound, 0, None));
        Ok(Self { relaxation: Relaxation::new(problem, control)?, brancher, tree })
    }
}

pub(super) struct Search<'a, 'b, 'c> {
    pub(super) relaxation: &'a mut Relaxation,
    pub(super) brancher: &'a mut Brancher,
    pub(super) tree: &'a mut Tree,
    pub(super) incumbent: &'a mut Incumbent<'b>,
    pub(super) history: &'a History,
    pub(super) callback: Option<&'a mut Callback<'c>>,
    pub(super) heuristics: Heuristics,
    /// Built when the first cut is wanted.
    pub(super) separator: Option<Separator>,
    /// Sought on the first return to the root.
    pub(super) symmetry: Symmetry,
    pub(super) root: Root,
    /// The bound of the node in hand; infinite if there is none.
    pub(super) current_bound: f64,
    pub(super) nodes: u64,
    pub(super) plunge_length: usize,
    /// The effort spent on cuts below the root.
    pub(super) node_cut_work: u64,
    /// The effort at which progress is next reported.
    pub(super) next_progress: u64,
    /// The latest candidate that the callback saw, and whether it passed.
    pub(super) verdict: Option<(Vec<f64>, bool)>,
    /// Set while the tree is shared with other searches.
    pub(super) turn: Option<Turn>,
}

impl<'a, 'b, 'c> Search<'a, 'b, 'c> {
    pub(super) fn new(
        Frontier { relaxation, brancher, tree }: &'a mut Frontier,
        incumbent: &'a mut Incumbent<'b>,
        history: &'a History,
        callback: Option<&'a mut Callback<'c>>,
    ) -> Self {
        Self {
            relaxation,
            brancher,
            tree,
            incumbent,
            history,
            callback,
            heuristics: Heuristics::new(history.scope),
            separator: None,
            symmetry: Symmetry::default(),
            root: Root::new(),
            current_bound: f64::INFINITY,
            nodes: 0,
            plunge_length: 0,
            node_cut_work: 0,
            next_progress: 0,
            verdict: None,
            turn: None,
        }
    }

    pub(super) fn is_growing(&self) -> bool {
        self.incumbent.mode() == Mode::Growing
    }

    /// What the whole solve has cost so far.
    pub(super) fn effort(&self) -> Effort {
        let mut effort = self.history.effort;
        effort += Effort { iterations: self.relaxation.iterations(), nodes: self.nodes, work: self.relaxation.work() };
        effort
    }

    /// No solution that beats the incumbent has an objective below this.
    pub(super) fn bound(&self) -> f64 {
        let of_tree = self.tree.bound().min(self.current_bound);
        self.incumbent.round_bound(of_tree.max(self.history.bound).max(self.root.objective))
    }

    /// The effort of the whole solve so far.
    pub(super) fn total_work(&self) -> u64 {
        self.history.effort.work + self.relaxation.work()
    }

    pub(super) fn stage(&self) -> Stage {
        Stage::after(self.history.restarts + self.root.returns)
    }

    pub(super) fn check_limits(&self) -> Result<(), Stop> {
        let is_over = self.incumbent.meets_target() || self.total_work() > self.history.scope.work_limit;
        if is_over { Err(Stop::MethodLimit) } else { Ok(()) }
    }

    pub(super) fn candidates(&self) -> Vec<Candidate> {
        candidates::find(self.relaxation, self.relaxation.problem.tolerance)
    }

    pub(super) fn is_within_gap(&self, bound: f64) -> bool {
        self.incumbent.round_bound(bound) >= self.incumbent.gap_limit()
    }

    /// The objective of a solved LP that neither settles its node nor lets it be pruned.
    pub(super) fn open_objective(&self, outcome: Outcome) -> Option<f64> {
        let Outcome::Optimal(objective) = outcome else { return None };
        (!self.is_within_gap(objective) && !self.candidates().is_empty()).then_some(objective)
    }

    /// Closes a node if its bound allows that.
    pub(super) fn prune(&mut self, bound: f64) -> bool {
        let (is_pruned, bound) = (self.is_within_gap(bound), self.incumbent.round_bound(bound));
        if is_pruned && bound < self.incumbent.limit() {
            self.tree.abandon(bound);
        }
        is_pruned
    }

    pub(super) fn is_heuristic_due(&self) -> bool {
        !self.is_growing() && !self.is_fork() && self.heuristics.are_due(self.relaxation.work(), self.incumbent)
    }

    pub(super) fn is_fork(&self) -> bool {
        self.turn.as_ref().is_some_and(|turn| turn.called_off.is_some())
    }

    pub(super) fn is_turn_over(&self) -> bool {
        self.turn.as_ref().is_some_and(|turn| turn.is_over(self.effort()))
    }

    /// Whether the open nodes should be dealt out. A callback that holds rows must see every node, on its own thread.
    pub(super) fn is_epoch_due(&self) -> bool {
        let (options, effort) = (self.incumbent.options(), self.effort());
        self.turn.is_none()
            && self.tree.len() > 1
            && effort.work >= options.parallel_after
            && options.node_limit.is_none_or(|limit| limit > effort.nodes + 1)
            && self.root.objective.is_finite()
            && self.history.scope.is_outermost()
            && !self.incumbent.mode().is_lazy()
    }

    /// Whether a growing search should leave the node in hand for later: it is finished, or no solution there could
    /// finish it.
    pub(super) fn should_defer(&self) -> bool {
        let (own, best) = (self.current_bound, self.tree.open_bound());
        self.is_growing() && (self.incumbent.is_proved_by(own) || best < self.incumbent.gap_limit_at(own))
    }

    /// The largest bound at which the plunge goes on, unless it has grown too long.
    pub(super) fn plunge_threshold(&self) -> Option<f64> {
        let (best, limit) = (self.tree.open_bound(), self.incumbent.limit());
        let threshold = if self.is_growing() {
            (!self.incumbent.is_proved_by(best)).then(|| best + (best - self.incumbent.gap_limit_at(best)))?
        } else if self.plunge_length <= self.stage().free_plunge || !(limit - best).is_finite() {
            limit
        } else {
            best + PLUNGE_GAP_SHARE * (limit - best).max(0.0)
        };
        let is_too_long = self.plunge_length >= PLUNGE_NODES + self.relaxation.problem.num_variables()
            || self.turn.as_ref().is_some_and(|turn| turn.ends_plunge(self.effort()));
        (!is_too_long).then_some(threshold)
    }
}
