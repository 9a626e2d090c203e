//! The values that one variable may take.

use std::ops::{RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

use adaro_solver::Column;

/// An interval of real or of whole numbers. A closed range converts to one: `0.0..=5.0`, `0.0..`, `..=5.0` or `..`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    lower: f64,
    upper: f64,
    integer: bool,
}

impl Domain {
    /// Zero or one.
    pub const BINARY: Self = Self { lower: 0.0, upper: 1.0, integer: true };

    /// The whole numbers in `range`.
    pub fn integer(range: impl Into<Self>) -> Self {
        Self { integer: true, ..range.into() }
    }

    pub(super) fn column(self, name: String) -> Column {
        let column = Column::new(0.0, self.lower, self.upper).named(name);
        if self.integer { column.integer() } else { column }
    }
}

impl From<RangeInclusive<f64>> for Domain {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self { lower: *range.start(), upper: *range.end(), integer: false }
    }
}

impl From<RangeFrom<f64>> for Domain {
    fn from(range: RangeFrom<f64>) -> Self {
        Self::from(range.start..=f64::INFINITY)
    }
}

impl From<RangeToInclusive<f64>> for Domain {
    fn from(range: RangeToInclusive<f64>) -> Self {
        Self::from(f64::NEG_INFINITY..=range.end)
    }
}

impl From<RangeFull> for Domain {
    fn from(_: RangeFull) -> Self {
        Self::from(f64::NEG_INFINITY..)
    }
}
