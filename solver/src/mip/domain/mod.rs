//! The bounds in force at a node: what was decided, what follows from it, and what has been learnt.

mod conflict;
mod linear;
mod nogoods;
mod trail;

use std::sync::Arc;

use conflict::Analysis;
use linear::{Inequalities, SUM_ERROR};
use nogoods::Nogoods;
pub(super) use trail::{Bound, Side};
use trail::{Reason, Trail};

use super::problem::Problem;
use crate::meter::Meter;
use crate::{Column, Control, Row, Stop};

/// Longer nogoods seldom propagate. The limit grows with the number of integers, by the share below.
const BASE_NOGOOD_LENGTH: usize = 24;
const NOGOOD_LENGTH_SHARE: f64 = 0.1;

/// The effort between polls of the control within one propagation.
const POLL_INTERVAL: u64 = 5_000_000;

#[derive(Clone, Copy, Debug)]
enum Contradiction {
    Inequality(u32),
    Crossed(Side),
}

/// A state of the domain to come back to. The default is the root.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Mark(usize);

#[derive(Clone)]
pub(super) struct Domain {
    problem: Arc<Problem>,
    trail: Trail,
    inequalities: Inequalities,
    nogoods: Nogoods,
    /// How many changes on the trail the propagators have seen.
    applied: usize,
    /// Bounds that hold globally, waiting for the next visit to the root.
    pending: Vec<Bound>,
    /// No point that is still sought lies within the global bounds.
    is_exhausted: bool,
    /// Integer variables whose bounds have moved since [`Self::drain_moved`].
    moved: Vec<usize>,
    has_moved: Vec<bool>,
    pub(super) control: Control,
    work: u64,
}

impl Domain {
    pub(super) fn new(problem: &Arc<Problem>, control: &Control) -> Result<Self, Stop> {
        let columns = problem.model.columns.iter().map(|column| (column.lower, column.upper, column.integer));
        let count = problem.num_variables();
        let mut domain = Self {
            problem: Arc::clone(problem),
            trail: Trail::new(columns.chain(problem.members.iter().map(|_| (0.0, 1.0, true)))),
            inequalities: Inequalities::new(count, problem.tolerance),
            nogoods: Nogoods::new(count),
            applied: 0,
            pending: Vec::new(),
            is_exhausted: problem.model.columns.iter().any(|column| column.lower > column.upper + problem.tolerance),
            moved: Vec::new(),
            has_moved: vec![false; count],
            control: control.clone(),
            work: 0,
        };
        let mut meter = Meter::new(control);
        for row in &problem.model.rows {
            meter.load(row.entries.len())?;
            domain.add_row(row);
        }
        for set in &problem.model.sos1 {
            let flags = set.members().iter().filter_map(|&member| problem.flag(member));
            domain.inequalities.add(flags.map(|flag| (flag, 1.0)), 1.0);
        }
        for &member in &problem.members {
            domain.propagate_link(Side::lower(member));
            domain.propagate_link(Side::upper(member));
        }
        Ok(domain)
    }

    /// Adds continuous columns to the problem that the domain shares with its owner.
    pub(super) fn grow(&mut self, problem: &mut Arc<Problem>, columns: &[Column]) {
        // Letting go of it first spares a copy.
        self.problem = Arc::default();
        Arc::make_mut(problem).add_columns(columns);
        columns.iter().for_each(|column| self.trail.add_variable(column.lower, column.upper, false));
        let count = problem.num_variables();
        self.inequalities.grow(count);
        self.nogoods.grow(count);
        self.has_moved.resize(count, false);
        self.problem = Arc::clone(problem);
    }

    fn add_row(&mut self, row: &Row) {
        for (sign, limit) in [(1.0, row.upper), (-1.0, -row.lower)] {
            if limit.is_finite() {
                self.inequalities.add(row.entries.iter().map(|&(column, value)| (column, sign * value)), limit);
            }
        }
    }

    pub(super) fn bounds(&self, variable: usize) -> (f64, f64) {
        (self.trail.value(Side::lower(variable)), -self.trail.value(Side::upper(variable)))
    }

    pub(super) fn global_bounds(&self, variable: usize) -> (f64, f64) {
        (self.trail.global(Side::lower(variable)), -self.trail.global(Side::upper(variable)))
    }

    pub(super) fn is_fixed(&self, variable: usize) -> bool {
        self.trail.range(Side::lower(variable)) <= 0.0
    }

    pub(super) fn holds(&self, bound: Bound) -> bool {
        self.trail.holds(bound)
    }

    /// Whether a bound is the one now in force on its side.
    pub(super) fn is_current(&self, bound: Bound) -> bool {
        self.trail.value(bound.side) == bound.value
    }

    /// The global bound on a signed variable.
    pub(super) fn global_value(&self, side: Side) -> f64 {
        self.trail.global(side)
    }

    /// Whether a column is a member of a set and its flag is off.
    pub(super) fn is_switched_off(&self, column: usize) -> bool {
        self.problem.flag(column).is_some_and(|flag| self.holds(Bound::at_most(flag, 0.0)))
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.inequalities.work + self.nogoods.work
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.trail.changes.len())
    }

    /// Imposes a bound on an integer variable by choice.
    pub(super) fn decide(&mut self, bound: Bound) {
        self.trail.tighten(bound, Reason::Decision);
    }

    /// Imposes a bound on an integer variable that is known to follow from the present ones.
    pub(super) fn deduce(&mut self, bound: Bound) {
        self.trail.tighten(bound, Reason::Given);
    }

    /// Notes a bound that holds everywhere. It takes effect at the next [`Self::return_to_root`].
    pub(super) fn deduce_globally(&mut self, bound: Bound) {
        if self.trail.global(bound.side) < bound.value {
            self.pending.push(bound);
        }
    }

    /// The bounds imposed from outside up to a mark, from which propagation finds the rest again.
    pub(super) fn path_to(&self, mark: Mark) -> Vec<Bound> {
        let imposed = |change: &&trail::Change| matches!(change.reason, Reason::Decision | Reason::Given);
        self.trail.changes[..mark.0].iter().filter(imposed).map(|change| change.bound).collect()
    }

    /// Imposes a path from the root, and returns whether it can hold.
    pub(super) fn follow(&mut self, path: &[Bound]) -> bool {
        // Latest first, so that a bound which was later tightened leaves no trace.
        path.iter().rev().for_each(|&bound| self.decide(bound));
        self.propagate()
    }

    /// Every bound set since a mark.
    pub(super) fn changes_since(&self, mark: Mark) -> impl ExactSizeIterator<Item = Bound> {
        self.trail.changes[mark.0..].iter().map(|change| change.bound)
    }

    pub(super) fn backtrack(&mut self, mark: Mark) {
        while self.trail.changes.len() > mark.0
            && let Some(change) = self.trail.undo_last()
        {
            if self.trail.changes.len() < self.applied {
                self.inequalities.revert(&change);
                self.note_moved(change.bound.side);
            }
        }
        self.applied = self.applied.min(mark.0);
    }

    /// Undoes every local change and takes in what was learnt, as far as it is cheap beside the LP's effort so far.
    /// Returns whether any point may be left.
    pub(super) fn return_to_root(&mut self, lp_work: u64) -> bool {
        self.backtrack(Mark::default());
        self.nogoods.purge(lp_work);

        self.commit()
    }

    /// Propagates, and makes the present bounds the global ones. Returns whether any point may be left.
    pub(super) fn commit(&mut self) -> bool {
        for bound in self.pending.drain(..) {
            self.trail.tighten(bound, Reason::Given);
        }
        self.is_exhausted = self.is_exhausted || self.find_contradiction(true).is_some();
        self.trail.commit();
        self.applied = 0;
        !self.is_exhausted
    }

    /// Draws the consequences of all changes, and returns whether they can hold. If not, it learns why.
    pub(super) fn propagate(&mut self) -> bool {
        if self.is_exhausted {
            return false;
        }
        let Some(contradiction) = self.find_contradiction(false) else { return true };
        let end = self.trail.changes.len();
        self.learn(|analysis| match contradiction {
            Contradiction::Inequality(index) => analysis.blame_inequality(index, end, None),
            Contradiction::Crossed(side) => {
                analysis.blame_side(side, end);
                analysis.blame_side(side.opposite(), end);
            }
        });
        while self.inequalities.next_queued().is_some() {}
        false
    }

    /// Propagates to the end. `is_root` says that the changes will never be undone.
    ///
    /// If the control says to stop, the rest stays queued. Fewer deductions are still true, and the caller polls next.
    fn find_contradiction(&mut self, is_root: bool) -> Option<Contradiction> {
        self.nogoods.propagate_fresh(&mut self.trail);
        let mut next_poll = self.work() + POLL_INTERVAL;
        loop {
            while let Some(&change) = self.trail.changes.get(self.applied) {
                let side = change.bound.side;
                if self.trail.range(side) < -self.problem.tolerance {
                    return Some(Contradiction::Crossed(side));
                }
                self.applied += 1;
                self.work += 30;
                self.note_moved(side);
                self.inequalities.apply(&change);
                self.nogoods.propagate(side, &mut self.trail);
                self.propagate_link(side);
            }
            if self.work() >= next_poll {
                self.control.poll().ok()?;
                next_poll = self.work() + POLL_INTERVAL;
            }
            let index = self.inequalities.next_queued()?;
            if !self.inequalities.propagate(index, &mut self.trail, is_root) {
                return Some(Contradiction::Inequality(index));
            }
        }
    }

    /// A flag that is off zeroes its member; a member that cannot be zero turns its flag on.
    fn propagate_link(&mut self, side: Side) {
        let (variable, reason) = (side.variable(), Reason::Link(side));
        if let Some(member) = self.problem.member(variable) {
            if side == Side::upper(variable) {
                self.trail.tighten(Bound::at_least(member, 0.0), reason);
                self.trail.tighten(Bound::at_most(member, 0.0), reason);
            }
        } else if let Some(flag) = self.problem.flag(variable)
            && self.trail.value(side) > self.problem.tolerance
        {
            self.trail.tighten(Bound::at_least(flag, 1.0), reason);
        }
    }

    fn note_moved(&mut self, side: Side) {
        if self.trail.is_integer(side) && !std::mem::replace(&mut self.has_moved[side.variable()], true) {
            self.moved.push(side.variable());
        }
    }

    /// Visits each integer variable whose bounds have moved since the last call. The domain must be propagated.
    pub(super) fn drain_moved(&mut self, mut visit: impl FnMut(&Self, usize)) {
        while let Some(variable) = self.moved.pop() {
            self.has_moved[variable] = false;
            visit(self, variable);
        }
    }

    /// Learns from a globally valid `sum of coefficient * column <= limit` that the bounds in the LP violate.
    pub(super) fn learn_from_proof(&mut self, entries: impl Iterator<Item = (usize, f64)>, limit: f64) {
        let (mut supports, mut surplus, mut size) = (Vec::new(), -limit - self.problem.tolerance, limit.abs());
        for (column, coefficient) in entries {
            let side = Side::of_term(column, coefficient);
            let global = self.trail.global(side);
            let (value, cause) = match self.problem.flag(column) {
                Some(flag) if global < 0.0 && self.trail.value(side) <= 0.0 && self.is_switched_off(column) => {
                    (0.0, self.trail.cause(Bound::at_most(flag, 0.0)))
                }
                _ if self.trail.is_integer(side) => (self.trail.value(side), self.trail.history(side).next()),
                _ => (global, None),
            };
            supports.extend(cause.map(|position| (position, coefficient.abs() * (value - global))));
            surplus += coefficient.abs() * value;
            size += (coefficient * value).abs();
        }
        surplus -= SUM_ERROR * size;
        if surplus > 0.0 {
            self.learn(|analysis| analysis.blame_supports(supports, surplus));
        }
    }

    fn learn(&mut self, blame: impl FnOnce(&mut Analysis)) {
        let integers = self.problem.integers.len() + self.problem.members.len();
        let mut analysis = Analysis::new(&self.trail, &self.inequalities, &self.nogoods, self.problem.tolerance);
        blame(&mut analysis);
        let nogood = analysis.resolve(BASE_NOGOOD_LENGTH + (NOGOOD_LENGTH_SHARE * integers as f64) as usize);
        self.work += analysis.work;
        nogood.into_iter().for_each(|bounds| self.forbid(bounds));
    }

    /// Notes that these bounds cannot all hold.
    fn forbid(&mut self, bounds: Vec<Bound>) {
        match *bounds {
            [] => self.is_exhausted = true,
            [bound] => self.pending.push(bound.negated()),
            _ => self.nogoods.add(bounds),
        }
    }

    /// A copy that can later hand back what it has learnt.
    pub(super) fn fork(&self) -> Self {
        let mut fork = self.clone();
        fork.nogoods.mark_inherited();
        fork
    }

    /// Takes in the global bounds and the nogoods of a fork.
    pub(super) fn join(&mut self, fork: Self) {
        self.is_exhausted |= fork.is_exhausted;
        let sides = (0..self.has_moved.len()).flat_map(|variable| [Side::lower(variable), Side::upper(variable)]);
        let bounds = sides
            .filter(|&side| fork.trail.is_integer(side))
            .map(|side| Bound { side, value: fork.trail.global(side) });
        bounds.chain(fork.pending.iter().copied()).for_each(|bound| self.deduce_globally(bound));
        for mut bounds in fork.nogoods.into_learnt() {
            // A watch on a bound that holds for good would never fire.
            bounds.retain(|bound| self.trail.global(bound.side) < bound.value);
            self.forbid(bounds);
        }
    }
}
