//! A best-first search tree that outlives a round.
//!
//! New scenarios only add constraints, so the leaves of the last round still cover every plan and their bounds still
//! hold. A round goes on from those leaves, on the same warm LP, instead of starting a new search.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use adaro_solver::{LpStatus, Simplex, Stop};
use smallvec::SmallVec;

use super::{Gap, Outcome};
use crate::form::Form;
use crate::support::lp;

/// Only a nearly exact value counts as whole.
const WHOLE: f64 = 1e-10;
/// A plan is rounded, and a large coefficient magnifies that. Rounding one column may move a row by this much at most.
const ROUNDING_EFFECT: f64 = 1e-8;

/// An LP whose first columns are `x`, and which may leave constraints out until they are violated.
pub(super) trait Relaxation {
    fn lp(&mut self) -> &mut Simplex;

    /// Adds constraints that the LP's optimum violates, and says whether there were any.
    /// If `is_plan`, none may be overlooked.
    fn tighten(&mut self, is_plan: bool) -> Result<bool, Stop>;

    /// Whether the search should give up for this round.
    fn is_exhausted(&self) -> bool;
}

/// The branching that made a node, kept until its LP shows what that gained.
#[derive(Clone, Copy)]
struct Origin {
    integer: usize,
    side: usize,
    distance: f64,
}

#[derive(Clone)]
struct Node {
    bound: f64,
    /// Position among the integer columns, and the bounds there. A later entry overrides an earlier one.
    changes: SmallVec<[(usize, f64, f64); 4]>,
    origin: Option<Origin>,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.changes.len().cmp(&other.changes.len()))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl Eq for Node {}

/// The mean gain for each unit that a column was moved.
#[derive(Clone, Copy, Default)]
struct Gain {
    sum: f64,
    count: f64,
}

impl Gain {
    fn mean_or(self, default: f64) -> f64 {
        if self.count > 0.0 { self.sum / self.count } else { default }
    }
}

pub(super) struct Tree<'a> {
    form: &'a Form,
    integers: Vec<usize>,
    /// For each integer column, how far from a whole value it may be.
    tolerances: Vec<f64>,
    leaves: BinaryHeap<Node>,
    /// For each integer column, down and up.
    gains: Vec<[Gain; 2]>,
    /// The bounds of the integer columns at the current node.
    bounds: Vec<(f64, f64)>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(form: &'a Form) -> Self {
        let integers: Vec<usize> = (0..form.first.columns.len()).filter(|&at| form.first.columns[at].integer).collect();
        let root = Node { bound: f64::NEG_INFINITY, changes: SmallVec::new(), origin: None };
        let mut tolerances = vec![WHOLE; form.first.columns.len()];
        let own_entries = form.first.rows.iter().flat_map(|row| &row.entries);
        for &(at, value) in own_entries.chain(form.links.iter().flat_map(|link| &link.first)) {
            tolerances[at] = tolerances[at].min(ROUNDING_EFFECT / value.abs());
        }
        Self {
            form,
            tolerances: integers.iter().map(|&at| tolerances[at]).collect(),
            gains: vec![Default::default(); integers.len()],
            integers,
            leaves: [root].into(),
            bounds: Vec::new(),
        }
    }

    pub(super) fn num_integers(&self) -> usize {
        self.integers.len()
    }

    /// Searches for a plan within `gap` of the bound. `None` if the relaxation is exhausted first.
    /// After an error the tree is no longer whole, and must be dropped.
    pub(super) fn search(&mut self, relaxation: &mut impl Relaxation, gap: Gap) -> Result<Option<Outcome>, Stop> {
        let mut next = None;
        while let Some(mut node) = next.take().or_else(|| self.leaves.pop()) {
            if relaxation.is_exhausted() {
                self.leaves.push(node);
                return Ok(None);
            }
            let lp = relaxation.lp();
            self.enter(&node, lp);
            match lp.solve() {
                LpStatus::Optimal => {}
                LpStatus::Infeasible => continue,
                LpStatus::Unbounded => {
                    let ray = lp.unbounded_ray().ok_or(Stop::Numerical)?[..self.form.first.columns.len()].to_vec();
                    self.leaves.push(node);
                    return Ok(Some(Outcome::Unbounded { ray }));
                }
                status => return Err(lp::failure(status)),
            }
            let cost = lp.objective();
            if let Some(Origin { integer, side, distance }) = node.origin.take() {
                let gain = &mut self.gains[integer][side];
                *gain = Gain { sum: gain.sum + (cost - node.bound).max(0.0) / distance, count: gain.count + 1.0 };
            }
            node.bound = cost;
            let bound = self.leaves.peek().map_or(cost, |best| best.bound.min(cost));
            if cost - bound > gap.at(cost) {
                self.leaves.push(node);
                continue;
            }
            let fractional = self.choose(lp.values());
            let is_root = node.changes.is_empty();
            if (fractional.is_none() || is_root) && relaxation.tighten(fractional.is_none())? {
                next = Some(node);
            } else if let Some((integer, value)) = fractional {
                next = Some(self.branch(node, integer, value));
            } else {
                self.leaves.push(node);
                return Ok(Some(Outcome::plan(self.form, relaxation.lp(), bound)));
            }
        }
        Ok(Some(Outcome::Infeasible))
    }

    fn enter(&mut self, node: &Node, lp: &mut Simplex) {
        let columns = self.integers.iter().map(|&at| &self.form.first.columns[at]);
        self.bounds.clear();
        self.bounds.extend(columns.map(|column| ((column.lower - 1e-9).ceil(), (column.upper + 1e-9).floor())));
        node.changes.iter().for_each(|&(integer, lower, upper)| self.bounds[integer] = (lower, upper));
        self.integers
            .iter()
            .zip(&self.bounds)
            .for_each(|(&at, &(lower, upper))| lp.set_column_bounds(at, lower, upper));
    }

    /// The fractional column whose two branches promise the largest product of gains, with its value.
    fn choose(&self, values: &[f64]) -> Option<(usize, f64)> {
        let means = [0, 1].map(|side| {
            let known = self.gains.iter().filter(|gains| gains[side].count > 0.0);
            let all = known.fold(Gain::default(), |all, gains| Gain {
                sum: all.sum + gains[side].mean_or(0.0),
                count: all.count + 1.0,
            });
            all.mean_or(1.0).max(1e-9)
        });
        let score = |&(integer, value): &(usize, f64)| {
            let gain = |side: usize, distance: f64| {
                self.gains[integer][side].mean_or(means[side]).max(1e-3 * means[side]) * distance
            };
            gain(0, value - value.floor()) * gain(1, value.ceil() - value)
        };
        (self.integers.iter().zip(&self.bounds).enumerate())
            .map(|(integer, (&at, &(lower, upper)))| (integer, values[at].max(lower).min(upper)))
            .filter(|&(integer, value)| (value - value.round()).abs() > self.tolerances[integer])
            .max_by(|a, b| score(a).total_cmp(&score(b)))
    }

    /// Stores the farther child, and returns the nearer one.
    fn branch(&mut self, node: Node, integer: usize, value: f64) -> Node {
        let (lower, upper) = self.bounds[integer];
        let (mut down, mut up) = (node.clone(), node);
        down.changes.push((integer, lower, value.floor()));
        down.origin = Some(Origin { integer, side: 0, distance: (value - value.floor()).max(1e-3) });
        up.changes.push((integer, value.ceil(), upper));
        up.origin = Some(Origin { integer, side: 1, distance: (value.ceil() - value).max(1e-3) });
        let (near, far) = if value - value.floor() < 0.5 { (down, up) } else { (up, down) };
        self.leaves.push(far);
        near
    }
}
