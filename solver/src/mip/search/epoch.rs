//! The parallel search.
//!
//! In an epoch the best open nodes are dealt among the main search and some forks of it. Each works alone for a counted
//! amount. The forks are then joined in a fixed order, with their open nodes, solutions, cuts, nogoods and pseudocosts.
//! Nothing in this depends on the number of threads, which only decides how many of the searches run at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::history::{History, Interruption};
use super::root_record::Root;
use super::state::{Frontier, Search};
use super::turn::Turn;
use crate::mip::branching::Brancher;
use crate::mip::cuts::Separator;
use crate::mip::effort::Effort;
use crate::mip::incumbent::Incumbent;
use crate::mip::symmetry::Symmetry;
use crate::mip::tree::Tree;
use crate::threads::run_beside;

/// The most nodes dealt to one search, which is more than it usually gets through.
const HAND: usize = 256;

/// The effort of making and joining a fork, for each nonzero and variable of the problem.
const FORK_WORK: usize = 30;

/// A copy of the search with some of its open nodes. It runs no heuristics, and never returns to the root.
struct Fork<'b> {
    frontier: Frontier,
    incumbent: Incumbent<'b>,
    history: History,
    separator: Option<Separator>,
    symmetry: Symmetry,
    root: Root,
    nodes: u64,
    node_cut_work: u64,
    turn: Turn,
}

/// A fork after its turn.
struct Harvest<'b> {
    frontier: Frontier,
    incumbent: Incumbent<'b>,
    /// These two count the turn alone.
    effort: Effort,
    node_cut_work: u64,
    end: Result<(), Interruption>,
}

impl<'b> Fork<'b> {
    fn explore(self) -> Harvest<'b> {
        let Self { mut frontier, mut incumbent, history, separator, symmetry, root, nodes, node_cut_work, turn } = self;
        let blank = Search::new(&mut frontier, &mut incumbent, &history, None);
        let mut search = Search { separator, symmetry, root, nodes, node_cut_work, turn: Some(turn), ..blank };
        let before = search.effort();
        let end = search.explore();
        if end.is_err() {
            search.tree.abandon(search.tree.open_bound().min(search.current_bound));
        }
        let (effort, node_cut_work) = (search.effort() - before, search.node_cut_work - node_cut_work);
        Harvest { frontier, incumbent, effort, node_cut_work, end }
    }
}

impl<'b> Search<'_, 'b, '_> {
    /// Runs one epoch. Every open node must be parked, and is so again afterwards.
    pub(super) fn run_epoch(&mut self) -> Result<(), Interruption> {
        let options = self.incumbent.options();
        let (turn, num_forks) = Turn::plan(self.effort(), self.tree.len(), options.node_limit);
        let (origin, called_off) = (self.brancher.clone(), Arc::new(AtomicBool::new(false)));
        let mut fork_turn = turn.clone();
        fork_turn.called_off = Some(Arc::clone(&called_off));
        let hands = self.tree.deal(num_forks, HAND);
        let forks = hands.into_iter().map(|tree| self.fork(tree, fork_turn.clone())).collect();
        self.turn = Some(turn);
        let own_turn = || self.explore().inspect_err(|_| called_off.store(true, Ordering::Relaxed));
        let (end, harvests) = run_beside(options.threads, own_turn, forks, Fork::explore);
        self.turn = None;
        // How far the forks got before they were called off is chance, so all their work is dropped.
        end?;
        self.join(harvests, &origin)
    }

    fn fork(&self, tree: Tree, turn: Turn) -> Fork<'b> {
        Fork {
            frontier: Frontier { relaxation: self.relaxation.fork(), brancher: self.brancher.clone(), tree },
            incumbent: self.incumbent.clone(),
            history: self.history.clone(),
            separator: self.separator.clone(),
            symmetry: self.symmetry.clone(),
            root: self.root.clone(),
            nodes: self.nodes,
            node_cut_work: self.node_cut_work,
            turn,
        }
    }

    /// Takes in all that the forks have found, and passes on the first interruption among them.
    fn join(&mut self, harvests: Vec<Harvest<'b>>, origin: &Brancher) -> Result<(), Interruption> {
        let size = self.relaxation.problem.num_entries + self.relaxation.problem.num_variables();
        let (mut hands, mut first_end) = (Vec::new(), Ok(()));
        for Harvest { frontier, incumbent, effort, node_cut_work, end } in harvests {
            self.incumbent.join(incumbent);
            self.brancher.join(&frontier.brancher, origin);
            hands.push((frontier.tree, self.relaxation.join(frontier.relaxation)));
            self.relaxation.charge(effort.work + (FORK_WORK * size) as u64);
            self.relaxation.count_iterations(effort.iterations);
            self.nodes += effort.nodes;
            self.node_cut_work += node_cut_work;
            first_end = first_end.and(end);
        }
        self.tree.take_back(hands);
        first_end
    }
}
