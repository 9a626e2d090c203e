//! Variable bounds with the history of their changes.
//!
//! An upper bound is stored as a lower bound on the negated variable, so every tightening raises a number.

/// A variable with a sign: `x` for its lower side, `-x` for its upper side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::mip) struct Side(u32);

impl Side {
    #[inline]
    pub(in crate::mip) fn lower(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    #[inline]
    pub(in crate::mip) fn upper(variable: usize) -> Self {
        Self::lower(variable).opposite()
    }

    /// The side that limits `coefficient * variable` from below.
    #[inline]
    pub(in crate::mip) fn of_term(variable: usize, coefficient: f64) -> Self {
        Self(2 * variable as u32 + u32::from(coefficient < 0.0))
    }

    #[inline]
    pub(in crate::mip) fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    pub(in crate::mip) fn variable(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub(in crate::mip) fn sign(self) -> f64 {
        if self.0 & 1 == 0 { 1.0 } else { -1.0 }
    }

    /// A place in a table with two entries for each variable.
    #[inline]
    pub(in crate::mip) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The statement that a signed variable is at least `value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::mip) struct Bound {
    pub(in crate::mip) side: Side,
    pub(in crate::mip) value: f64,
}

impl Bound {
    pub(in crate::mip) fn at_least(variable: usize, value: f64) -> Self {
        Self { side: Side::lower(variable), value }
    }

    pub(in crate::mip) fn at_most(variable: usize, value: f64) -> Self {
        Self { side: Side::upper(variable), value: -value }
    }

    /// The contrary of a bound on an integer variable.
    #[inline]
    pub(in crate::mip) fn negated(self) -> Self {
        Self { side: self.side.opposite(), value: 1.0 - self.value }
    }
}

/// Why a bound changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reason {
    /// A choice, which opens a new level.
    Decision,
    /// Deduced outside the domain, which cannot explain it.
    Given,
    Inequality(u32),
    Nogood(u32),
    /// Follows from the bound on this side, through the link between a member and its flag.
    Link(Side),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub(super) bound: Bound,
    pub(super) old_value: f64,
    pub(super) reason: Reason,
    /// The position of the change before this one on the same side.
    previous: Option<u32>,
}

#[derive(Clone, Default)]
pub(super) struct Trail {
    values: Vec<f64>,
    /// The bounds before any change now on the trail.
    global: Vec<f64>,
    latest: Vec<Option<u32>>,
    is_integer: Vec<bool>,
    pub(super) changes: Vec<Change>,
}

impl Trail {
    /// Takes each variable's lower bound, upper bound and integrality.
    pub(super) fn new(variables: impl Iterator<Item = (f64, f64, bool)>) -> Self {
        let mut trail = Self::default();
        variables.for_each(|(lower, upper, is_integer)| trail.add_variable(lower, upper, is_integer));
        trail
    }

    pub(super) fn add_variable(&mut self, lower: f64, upper: f64, is_integer: bool) {
        self.values.extend([lower, -upper]);
        self.global.extend([lower, -upper]);
        self.latest.extend([None; 2]);
        self.is_integer.push(is_integer);
    }

    #[inline]
    pub(super) fn value(&self, side: Side) -> f64 {
        self.values[side.index()]
    }

    #[inline]
    pub(super) fn global(&self, side: Side) -> f64 {
        self.global[side.index()]
    }

    /// The distance between a variable's bounds.
    #[inline]
    pub(super) fn range(&self, side: Side) -> f64 {
        -self.value(side.opposite()) - self.value(side)
    }

    #[inline]
    pub(super) fn is_integer(&self, side: Side) -> bool {
        self.is_integer[side.variable()]
    }

    #[inline]
    pub(super) fn holds(&self, bound: Bound) -> bool {
        self.value(bound.side) >= bound.value
    }

    /// Records the bound if it is news, even if it crosses the opposite one.
    pub(super) fn tighten(&mut self, bound: Bound, reason: Reason) {
        if !self.holds(bound) {
            let old_value = std::mem::replace(&mut self.values[bound.side.index()], bound.value);
            let previous = self.latest[bound.side.index()].replace(self.changes.len() as u32);
            self.changes.push(Change { bound, old_value, reason, previous });
        }
    }

    pub(super) fn undo_last(&mut self) -> Option<Change> {
        let change = self.changes.pop()?;
        self.values[change.bound.side.index()] = change.old_value;
        self.latest[change.bound.side.index()] = change.previous;
        Some(change)
    }

    /// Makes every change permanent.
    pub(super) fn commit(&mut self) {
        for Change { bound, .. } in self.changes.drain(..) {
            self.global[bound.side.index()] = bound.value;
            self.latest[bound.side.index()] = None;
        }
    }

    /// The positions of the changes to a side, latest first.
    pub(super) fn history(&self, side: Side) -> impl Iterator<Item = usize> {
        std::iter::successors(self.latest[side.index()], |&position| self.changes[position as usize].previous)
            .map(|position| position as usize)
    }

    /// The change that first made a bound hold, or `None` if it holds globally.
    pub(super) fn cause(&self, bound: Bound) -> Option<usize> {
        self.history(bound.side).find(|&position| self.changes[position].old_value < bound.value)
    }
}
