//! Intervals indexed by their two ends, so that each rule is written once for both directions.

use std::ops::{Index, IndexMut};

use crate::BasisStatus;

/// A bound this large often stands for none. A value on it would swamp its rows, so no rule chooses to put one there.
pub(super) const FAR_BOUND: f64 = 1e7;

/// An end of an interval, or the direction towards it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The end at which a variable with this reduced cost or dual belongs, when minimising.
    pub(super) fn favoured_by(dual: f64) -> Self {
        if dual >= 0.0 { Self::Lower } else { Self::Upper }
    }

    pub(super) fn of_status(status: BasisStatus) -> Option<Self> {
        Self::BOTH.into_iter().find(|side| side.status() == status)
    }

    pub(super) fn status(self) -> BasisStatus {
        match self {
            Self::Lower => BasisStatus::AtLower,
            Self::Upper => BasisStatus::AtUpper,
        }
    }

    pub(super) fn sign(self) -> f64 {
        match self {
            Self::Lower => -1.0,
            Self::Upper => 1.0,
        }
    }

    pub(super) fn infinity(self) -> f64 {
        self.sign() * f64::INFINITY
    }

    pub(super) fn opposite(self) -> Self {
        self.times(-1.0)
    }

    /// Where this end lands when the interval is multiplied or divided by `factor`.
    pub(super) fn times(self, factor: f64) -> Self {
        if (self == Self::Upper) == (factor > 0.0) { Self::Upper } else { Self::Lower }
    }

    /// How far `value` lies past `limit` in this direction.
    pub(super) fn excess(self, value: f64, limit: f64) -> f64 {
        self.sign() * (value - limit)
    }

    /// The nearest whole number that is not past `value` by more than `tolerance`.
    pub(super) fn round_inwards(self, value: f64, tolerance: f64) -> f64 {
        // Adding zero clears a negative zero.
        self.sign() * (self.sign() * value + tolerance).floor() + 0.0
    }
}

/// One item for each [`Side`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Ends<T>(pub(super) [T; 2]);

impl<T> Index<Side> for Ends<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self.0[side as usize]
    }
}

impl<T> IndexMut<Side> for Ends<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self.0[side as usize]
    }
}

/// A column's bounds or a row's sides.
pub(super) type Range = Ends<f64>;

impl Range {
    pub(super) const FREE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    pub(super) const fn new(lower: f64, upper: f64) -> Self {
        Self([lower, upper])
    }

    pub(super) fn lower(self) -> f64 {
        self[Side::Lower]
    }

    pub(super) fn upper(self) -> f64 {
        self[Side::Upper]
    }

    pub(super) fn width(self) -> f64 {
        self.upper() - self.lower()
    }

    pub(super) fn is_point(self) -> bool {
        self.lower() == self.upper()
    }

    /// Whether the ends differ, yet by less than `tolerance`: an equation with room for rounding.
    pub(super) fn is_sliver(self, tolerance: f64) -> bool {
        0.0 < self.width() && self.width() < tolerance
    }

    pub(super) fn contains(self, value: f64) -> bool {
        self.lower() <= value && value <= self.upper()
    }

    pub(super) fn nearest(self, value: f64) -> f64 {
        value.max(self.lower()).min(self.upper())
    }

    /// The interval multiplied by a nonzero factor.
    pub(super) fn times(self, factor: f64) -> Self {
        Self(Side::BOTH.map(|side| factor * self[side.times(factor)]))
    }

    /// The largest finite end, in absolute value.
    pub(super) fn magnitude(self) -> f64 {
        self.0.into_iter().filter(|end| end.is_finite()).fold(0.0, |largest, end| end.abs().max(largest))
    }

    /// A value and status for a nonbasic variable that may sit anywhere.
    pub(super) fn resting_place(self) -> (f64, BasisStatus) {
        let is_usable = |end: f64| end.abs() < FAR_BOUND || end == self.nearest(0.0);
        let side = Side::BOTH.into_iter().find(|&side| is_usable(self[side]));
        side.map_or((0.0, BasisStatus::Zero), |side| (self[side], side.status()))
    }
}
