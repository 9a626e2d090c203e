//! The open nodes, and the bounds of those closed without a proof that they hold nothing better.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::domain::{Bound, Domain, Mark};
use super::mirrors::Branchings;
use super::rows::{Renumbering, SavedBasis};
use super::symmetry::Generators;

/// The decision that makes a node out of its parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub(super) bound: Bound,
    pub(super) distance: f64,
    pub(super) parent_objective: f64,
    /// Whether the bound sets a binary to 0, and with it the rest of its orbit.
    pub(super) is_orbital: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// No solution in the node is better than this.
    pub(super) bound: f64,
    /// The number of branchings above the node.
    pub(super) depth: u32,
    /// `None` at the root, and once the decision is part of the path to the node.
    pub(super) branch: Option<Branch>,
    /// The symmetries that the node's decisions keep.
    pub(super) generators: Generators,
    /// Empty unless the model has symmetries.
    pub(super) branchings: Branchings,
    /// The parent's optimal basis.
    pub(super) basis: Option<Arc<SavedBasis>>,
}

impl Node {
    pub(super) fn root(bound: f64, generators: Generators, basis: Option<SavedBasis>) -> Self {
        Self {
            bound,
            depth: 0,
            branch: None,
            generators,
            branchings: Branchings::default(),
            basis: basis.map(Arc::new),
        }
    }
}

/// A node off the current path, with the bounds that lead to its parent.
struct Parked {
    node: Node,
    path: Vec<Bound>,
    serial: u64,
}

impl Ord for Parked {
    /// The least bound is greatest. Ties go to the newest node, but among unbounded nodes to the oldest, so that
    /// an endless branch cannot starve the rest.
    fn cmp(&self, other: &Self) -> Ordering {
        let by_age = self.serial.cmp(&other.serial);
        coarse(other.node.bound).total_cmp(&coarse(self.node.bound)).then(if self.node.bound.is_finite() {
            by_age
        } else {
            by_age.reverse()
        })
    }
}

/// A bound without its last digits, so that rounding noise does not decide between the nodes of a degenerate LP.
fn coarse(bound: f64) -> f64 {
    const STEP: u64 = 1 << 16;
    f64::from_bits((bound.to_bits() + STEP / 2) & !(STEP - 1))
}

impl PartialOrd for Parked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Parked {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Parked {}

pub(super) struct Tree {
    /// Open children of nodes on the current path, deepest last, each with the domain's state at its parent.
    siblings: Vec<(Node, Mark)>,
    parked: BinaryHeap<Parked>,
    serial: u64,
    /// The least bound of the nodes given up.
    abandoned_bound: f64,
    /// The least bound of the nodes dealt to other trees.
    dealt_bound: f64,
}

impl Tree {
    pub(super) fn new() -> Self {
        Self {
            siblings: Vec::new(),
            parked: BinaryHeap::new(),
            serial: 0,
            abandoned_bound: f64::INFINITY,
            dealt_bound: f64::INFINITY,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.siblings.len() + self.parked.len()
    }

    /// The least bound of the open nodes.
    pub(super) fn open_bound(&self) -> f64 {
        let parked = self.parked.peek().map_or(f64::INFINITY, |parked| parked.node.bound);
        self.siblings.iter().map(|sibling| sibling.0.bound).fold(parked, f64::min)
    }

    /// The least bound of all nodes that may hold a better solution.
    pub(super) fn bound(&self) -> f64 {
        self.open_bound().min(self.abandoned_bound).min(self.dealt_bound)
    }

    /// Gives up a node that is within the gap, or that cannot be solved.
    pub(super) fn abandon(&mut self, bound: f64) {
        self.abandoned_bound = self.abandoned_bound.min(bound);
    }

    /// Adds a child of the node whose state is `mark`.
    pub(super) fn push(&mut self, node: Node, mark: Mark) {
        self.siblings.push((node, mark));
    }

    /// Takes the deepest node next to the current path that has a bound of at most `threshold`, and parks those
    /// below it. The domain goes back to that node's parent. With no threshold, all are parked.
    pub(super) fn pop_nearby(&mut self, domain: &mut Domain, threshold: Option<f64>) -> Option<Node> {
        while let Some((node, mark)) = self.siblings.pop() {
            if threshold.is_some_and(|threshold| node.bound <= threshold) {
                domain.backtrack(mark);
                return Some(node);
            }
            self.park(node, domain.path_to(mark));
        }
        None
    }

    /// Takes the parked node with the least bound, and the path to its parent.
    pub(super) fn pop_best(&mut self) -> Option<(Node, Vec<Bound>)> {
        self.parked.pop().map(|parked| (parked.node, parked.path))
    }

    /// Deals the best parked nodes in turn to this tree and to `others` new ones, `most` to each. Their bounds go on
    /// counting here until [`Self::take_back`].
    pub(super) fn deal(&mut self, others: usize, most: usize) -> Vec<Self> {
        let mut hands: Vec<_> = (0..=others).map(|_| Self { serial: self.serial, ..Self::new() }).collect();
        for (turn, parked) in (0..most * hands.len()).zip(std::iter::from_fn(|| self.parked.pop())) {
            hands[turn % (others + 1)].parked.push(parked);
        }
        self.parked.append(&mut hands.remove(0).parked);
        self.dealt_bound = hands.iter().map(Self::bound).fold(f64::INFINITY, f64::min);
        hands
    }

    /// Takes in what has become of all the trees that were dealt. Their open nodes must be parked.
    pub(super) fn take_back(&mut self, hands: Vec<(Self, Renumbering)>) {
        for (hand, renumbering) in hands {
            self.abandon(hand.abandoned_bound);
            for Parked { mut node, path, .. } in hand.parked.into_sorted_vec() {
                node.basis.iter_mut().for_each(|basis| renumbering.apply(basis));
                self.park(node, path);
            }
        }
        self.dealt_bound = f64::INFINITY;
    }

    /// Drops the open nodes.
    pub(super) fn clear(&mut self) {
        self.siblings.clear();
        self.parked.clear();
    }

    /// Replaces the open nodes by a new root.
    pub(super) fn replant(&mut self, root: Node) {
        self.clear();
        self.park(root, Vec::new());
    }

    /// Adds a node off the current path, with the bounds that lead to its parent.
    pub(super) fn park(&mut self, node: Node, path: Vec<Bound>) {
        self.serial += 1;
        self.parked.push(Parked { node, path, serial: self.serial });
    }
}
