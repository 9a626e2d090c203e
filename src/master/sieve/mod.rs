//! Lists the binary plans that known cuts cannot show to cost more than a target. It solves no LP.
//!
//! Where the master's relaxation says little, as when it may spread each job over all machines, a search that takes a
//! microsecond for a node beats one that takes a millisecond.

mod diagram;
mod pool;
mod sifter;
#[cfg(test)]
mod tests;

use adaro_solver::Row;

use super::statement::first_stage_model;
use super::symmetry::ordering_rows;
use crate::context::Context;
use crate::support::lp;
use diagram::Diagram;
use pool::{Limit, Pool, Turning};
pub(crate) use sifter::Sifter;

/// With more rows than this to watch, a node is no longer cheap.
const MAX_ROWS: usize = 2000;

/// Where a search has paused.
#[derive(Debug, PartialEq)]
enum Halt {
    /// After a one, with this many so far. Cuts for this part of a plan may save going on.
    Part(usize),
    /// At a whole plan, which it will not come to again.
    Plan,
    /// Every plan has been listed or ruled out.
    End,
}

/// The plans that take the zero at the last fork of a path, in the place of its one.
pub(crate) struct Share(Vec<Turning>);

#[derive(Clone)]
pub(crate) struct Sieve {
    diagram: Diagram,
    pool: Pool,
    /// The columns `x` with the fixed ones at their values and the others at zero, their own costs, and the constant.
    fixed: Vec<f64>,
    costs: Vec<f64>,
    offset: f64,
    path: Vec<Turning>,
    /// The depth from which the path is known to lead nowhere.
    dead_from: Option<usize>,
}

impl Sieve {
    /// `None` if the plans are not binary, or too long. A column with a higher `promise` is tried sooner.
    fn new(context: Context<'_>, promise: &[f64]) -> Option<Self> {
        let diagram = Diagram::new(context.form, promise).filter(|diagram| diagram.other_rows.len() <= MAX_ROWS)?;
        let model = first_stage_model(context.form);
        let columns = &model.columns[..promise.len()];
        let mirrors = ordering_rows(context, &diagram.order);
        let mut sieve = Self {
            pool: Pool::new(&diagram, &[]),
            diagram,
            fixed: columns.iter().map(|column| column.lower).collect(),
            costs: columns.iter().map(|column| column.cost).collect(),
            offset: model.offset,
            path: Vec::new(),
            dead_from: Some(0),
        };
        let rows = sieve.diagram.other_rows.iter().map(|&row| &model.rows[row]).chain(&mirrors).flat_map(upper_limits);
        let limits: Vec<Limit> = rows.map(|(entries, side)| sieve.limit(&entries, side)).collect();
        sieve.pool = Pool::new(&sieve.diagram, &limits);
        Some(sieve)
    }

    /// The limit `entries <= side`, on the columns `x` and perhaps minus one times the worst cost.
    fn limit(&self, entries: &[(usize, f64)], side: f64) -> Limit {
        let size = self.costs.len();
        let is_on_cost = entries.iter().any(|entry| entry.0 == size);
        let (mut slope, side) =
            if is_on_cost { (self.costs.clone(), side - self.offset) } else { (vec![0.0; size], side) };
        entries.iter().filter(|entry| entry.0 < size).for_each(|&(at, value)| slope[at] += value);
        let side = side - slope.iter().zip(&self.fixed).map(|(slope, x)| slope * x).sum::<f64>();
        Limit { slope, side, is_on_cost }
    }

    pub(crate) fn target(&self) -> f64 {
        self.pool.target()
    }

    /// Starts again from the first plan, with the cuts that it has.
    pub(crate) fn restart(&mut self, target: f64) {
        self.path.clear();
        self.dead_from = self.pool.set_target(&self.diagram, target, &[]);
    }

    /// Has no plans to list, until it takes over a share of a pass with this target.
    pub(crate) fn wait(&mut self, target: f64) {
        self.restart(target);
        self.dead_from = Some(0);
    }

    pub(crate) fn is_done(&self) -> bool {
        self.dead_from.is_some() && self.spare_depth().is_none()
    }

    /// The depth of the first fork whose zero is still to be tried.
    pub(crate) fn spare_depth(&self) -> Option<usize> {
        self.path.iter().take(self.dead_from.unwrap_or(usize::MAX)).position(|turning| turning.has_sibling)
    }

    /// Leaves the zero at its [`spare_depth`](Self::spare_depth) to another.
    pub(crate) fn give_up(&mut self, depth: usize) -> Share {
        let share = Share(self.path[..=depth].to_vec());
        self.path[depth].has_sibling = false;
        share
    }

    /// Goes on as if it had just listed all that comes before `share`.
    pub(crate) fn take_over(&mut self, Share(path): Share) {
        (self.dead_from, self.path) = (Some(path.len()), path);
        let depth = self.pool.set_target(&self.diagram, self.target(), &self.path);
        self.rule_out(depth);
    }

    /// From now on, lists only plans that may cost at most `target`, if that is lower than before.
    pub(crate) fn lower_target(&mut self, target: f64) {
        if target < self.target() {
            let depth = self.pool.set_target(&self.diagram, target, &self.path);
            self.rule_out(depth);
        }
    }

    /// Takes in a Benders cut, and says whether it rules out all plans that begin like the current one.
    fn add_cut(&mut self, cut: &Row) -> bool {
        let limit = self.limit(&cut.entries, cut.upper);
        let tolerance = if limit.is_on_cost { 0.0 } else { 10.0 * lp::INTEGER_TOLERANCE * cut.upper.abs().max(1.0) };
        let depth = self.pool.add(&self.diagram, &Limit { side: limit.side + tolerance, ..limit }, &self.path);
        self.rule_out(depth);
        depth.is_some()
    }

    fn rule_out(&mut self, depth: Option<usize>) {
        self.dead_from = self.dead_from.into_iter().chain(depth).min();
    }

    /// The node that the path leads to.
    fn tip(&self) -> usize {
        let last = self.path.last().and_then(|last| self.diagram.nodes[last.node].next[usize::from(last.is_one)]);
        self.diagram.nodes[last.unwrap_or(self.diagram.start)].fork
    }

    /// The current plan, with `rest` for each column that is not yet decided.
    fn plan(&self, rest: f64) -> Vec<f64> {
        let (mut x, mut turnings, mut at) = (self.fixed.clone(), self.path.iter(), Some(self.diagram.start));
        self.diagram.order.iter().for_each(|&column| x[column] = rest);
        while let Some(node) = at.filter(|&at| at > 0).map(|at| self.diagram.nodes[at]) {
            let is_one = match node.next {
                [Some(_), Some(_)] => turnings.next().map(|turning| turning.is_one),
                [zero, _] => Some(zero.is_none()),
            };
            x[node.column] = is_one.map_or(rest, f64::from);
            at = is_one.and_then(|is_one| node.next[usize::from(is_one)]);
        }
        x
    }

    /// Searches on, depth first and ones before zeros, to the next halt.
    fn advance(&mut self) -> Halt {
        loop {
            let (node, is_one) = match self.dead_from.take() {
                Some(depth) => {
                    self.path.truncate(depth);
                    let Some(last) = self.path.iter().rposition(|turning| turning.has_sibling) else {
                        self.dead_from = Some(0);
                        return Halt::End;
                    };
                    let node = self.path[last].node;
                    self.path.truncate(last);
                    (node, false)
                }
                None if self.tip() == 0 => {
                    self.dead_from = Some(self.path.len());
                    return Halt::Plan;
                }
                None => (self.tip(), true),
            };
            let (ones, adds_one) = (self.path.last().map_or(0, |last| last.ones), is_one || self.forces_one(node));
            let turning = Turning { node, is_one, has_sibling: is_one, ones: ones + usize::from(adds_one) };
            let has_room = self.pool.descend(&self.diagram, self.path.len(), turning);
            self.path.push(turning);
            if !has_room {
                self.dead_from = Some(self.path.len());
            } else if adds_one && self.tip() != 0 {
                return Halt::Part(turning.ones);
            }
        }
    }

    /// Whether a zero at `node` leaves the next column no choice but one.
    fn forces_one(&self, node: usize) -> bool {
        let next = self.diagram.nodes[node].next[0].map(|next| self.diagram.nodes[next].next);
        matches!(next, Some([None, Some(_)]))
    }
}

/// Each finite side of `row` as an upper limit on some entries, with the tolerance that the engine would give it.
fn upper_limits(row: &Row) -> impl Iterator<Item = (Vec<(usize, f64)>, f64)> + '_ {
    lp::finite_sides(row.lower, row.upper).map(|(sign, side)| {
        (row.entries.iter().map(|&(at, value)| (at, sign * value)).collect(), sign * side + lp::INTEGER_TOLERANCE)
    })
}
