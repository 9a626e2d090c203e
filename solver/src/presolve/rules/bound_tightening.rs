//! Column bounds that follow from a row and the bounds of its other columns. For MIPs only.

use crate::presolve::activity::RowState;
use crate::presolve::problem::Problem;
use crate::presolve::range::{Range, Side};

/// A continuous bound must cut off this share of the range; smaller gains can go on for ever.
const MIN_GAIN: f64 = 0.01;
/// A continuous range is never narrowed to less than this many feasibility tolerances, except to a point.
const MIN_WIDTH_IN_TOLERANCES: f64 = 1e3;
/// A derived bound larger than this helps nothing and harms the simplex.
const MAX_DERIVED_BOUND: f64 = 1e8;
/// How often one column's bounds may be tightened. Rows that push each other's bounds in turn may never settle.
const MAX_TIGHTENINGS: u8 = 24;

/// One entry of a row, with what is known of its column.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) coefficient: f64,
    pub(super) bounds: Range,
    pub(super) integer: bool,
}

impl Term {
    /// The bound on `side` that the row implies, if it is worth having. It never crosses the opposite bound.
    pub(super) fn tighter_bound(self, row: &RowState, side: Side, tolerance: f64) -> Option<f64> {
        let Self { coefficient, bounds, integer } = self;
        let implied = row.implied_bound(side, coefficient, bounds)?;
        let gain = side.excess(bounds[side], implied.value);
        if gain <= 0.0 || implied.value.abs() > MAX_DERIVED_BOUND || bounds.is_point() {
            return None;
        }
        let opposite = bounds[side.opposite()];
        if integer {
            let bound = bounds.nearest(implied.whole_bound(side, tolerance / coefficient.abs()));
            return (bound != bounds[side]).then_some(bound);
        }
        let scale = implied.value.abs().max(1.0);
        // A sliver's two sides tie with each other, yet the value lies between them and not on either.
        let is_pinned = implied.ties_with(opposite) && !row.sides.is_sliver(tolerance);
        if is_pinned && implied.error() <= tolerance * bounds.width().min(scale) {
            return Some(opposite);
        }
        let bound = implied.widened(side);
        let min_width = MIN_WIDTH_IN_TOLERANCES * tolerance * scale;
        let reference = if opposite.is_finite() { bounds.width() } else { scale };
        let is_gain = side.excess(bounds[side], bound) >= (MIN_GAIN * reference).max(min_width);
        (is_gain && side.excess(bound, opposite) >= min_width).then_some(bound)
    }
}

pub(in crate::presolve) struct BoundTightening {
    counts: Vec<u8>,
}

impl BoundTightening {
    pub(in crate::presolve) fn new(columns: usize) -> Self {
        Self { counts: vec![0; columns] }
    }

    /// Continuous bounds are optional, because explicit bounds hide that a column is implied free.
    pub(in crate::presolve) fn apply(&mut self, problem: &mut Problem, row: usize, continuous_too: bool) {
        for position in 0..problem.rows().len(row) {
            let (column, coefficient) = problem.rows().entry(row, position);
            let integer = problem.column(column).integer;
            if !(integer || continuous_too) || self.counts[column] >= MAX_TIGHTENINGS {
                continue;
            }
            for side in Side::BOTH {
                let term = Term { coefficient, bounds: problem.bounds(column), integer };
                if let Some(bound) = term.tighter_bound(problem.row(row), side, problem.tolerance) {
                    problem.set_bound(column, side, bound);
                    self.counts[column] += 1;
                }
            }
        }
    }
}
