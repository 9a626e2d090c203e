//! The rows of one constraint, and what their duals say. A Farkas ray reads the same way.

use smallvec::SmallVec;

use super::constraints::Source;
use super::rule_lp::{FREE, NONNEGATIVE, RuleLp};
use super::unit_box::Position;

pub(super) const ZERO: (f64, f64) = (0.0, 0.0);
const NONPOSITIVE: (f64, f64) = (f64::NEG_INFINITY, 0.0);

/// The row and the peak for one constraint's slope in one uncertain column.
#[derive(Clone, Copy)]
pub(super) struct Slope {
    pub(super) row: usize,
    /// The constraint's own coefficient on `v`.
    pub(super) own: f64,
    pub(super) peak: usize,
    pub(super) is_equation: bool,
}

impl Slope {
    /// Sets the bounds that go with the column's `position`.
    pub(super) fn place(&self, lp: &mut RuleLp, position: Position) {
        let (row, peak) = if self.is_equation { (ZERO, ZERO) } else { (NONPOSITIVE, NONNEGATIVE) };
        lp.growing.set_row_bounds(self.row, if position == Position::AtZero { FREE } else { row });
        lp.growing.set_column_bounds(self.peak, if position == Position::AtOne { FREE } else { peak });
    }
}

/// The LP column for each side of a row of the set, with the side's sign.
pub(super) type Prices = SmallVec<[(usize, f64); 2]>;

/// The LP's rows and columns for one constraint.
#[derive(Clone)]
pub(super) struct ConstraintRows {
    pub(super) source: Source,
    pub(super) head: usize,
    /// By uncertain column, ascending.
    pub(super) slopes: Vec<(usize, Slope)>,
    /// By block and row, ascending.
    pub(super) prices: Vec<((usize, usize), Prices)>,
}

impl ConstraintRows {
    pub(super) fn slope(&self, column: usize) -> Option<Slope> {
        self.slopes.binary_search_by_key(&column, |entry| entry.0).ok().map(|place| self.slopes[place].1)
    }

    /// The constraint's multiplier, which is at least zero unless it is an equation.
    pub(super) fn weight(&self, duals: &[f64]) -> f64 {
        -duals[self.head]
    }

    /// Its *dual scenario*: the `v` at which it binds, in the columns that it depends on. Empty if it has no weight.
    pub(super) fn dual_scenario(&self, duals: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let head = duals[self.head];
        let slopes = self.slopes.iter().filter(move |_| head != 0.0);
        slopes.map(move |&(column, slope)| (column, (duals[slope.row] / head).clamp(0.0, 1.0)))
    }
}
