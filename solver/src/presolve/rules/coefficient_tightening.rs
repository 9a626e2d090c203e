//! Shrinking the coefficient of an integer column in an inequality (Savelsbergh, 1994).
//!
//! If the row cannot be tight once the column steps back from the bound that strains it most, the coefficient is
//! larger than it need be. The new row allows the same integer points and fewer fractional ones.

use crate::presolve::problem::Problem;
use crate::presolve::range::{FAR_BOUND, Range, Side};
use crate::presolve::rounding::Estimate;

/// Smaller changes, as a share of the coefficient, are not worth making.
const MIN_SHRINKAGE: f64 = 1e-3;
/// A coefficient keeps at least this many feasibility tolerances, so that a whole step still breaks the row.
pub(super) const MIN_COEFFICIENT_IN_TOLERANCES: f64 = 1e3;

/// The only finite side of an inequality.
pub(super) fn sole_side(sides: Range) -> Option<Side> {
    Side::BOTH.into_iter().find(|&side| sides[side].is_finite() && sides[side.opposite()].is_infinite())
}

pub(in crate::presolve) fn apply(problem: &mut Problem, row: usize) {
    let Some(side) = sole_side(problem.sides(row)) else { return };
    let Some(excess) = problem.row(row).greatest_excess(side) else { return };
    for position in 0..problem.rows().len(row) {
        let (column, coefficient) = problem.rows().entry(row, position);
        if problem.column(column).integer && coefficient.abs() > excess.value {
            shrink(problem, (row, side), (column, coefficient), excess);
        }
    }
}

/// Reduces a coefficient to the size `needed`, leaving the row as it is with the column at its straining bound.
/// Returns whether it did.
pub(super) fn shrink(
    problem: &mut Problem,
    (row, side): (usize, Side),
    (column, coefficient): (usize, f64),
    needed: Estimate,
) -> bool {
    // The side keeps the rounding errors of the large terms, and they must not look like a share of a whole step.
    let least = (MIN_COEFFICIENT_IN_TOLERANCES * problem.tolerance).max(needed.error() / problem.tolerance);
    let mut size = needed.widened(Side::Upper).max(least);
    if coefficient.abs() >= FAR_BOUND {
        // A whole size comes off a big-M exactly, so that the side moves by just as much as the term.
        size = size.ceil();
    }
    let is_worthwhile = size < (1.0 - MIN_SHRINKAGE) * coefficient.abs();
    if is_worthwhile {
        let new = size.copysign(coefficient);
        problem.update_coefficient(row, column, |_| new);
        // The large terms cancel first, and exactly.
        let straining = problem.bounds(column)[side.times(coefficient)];
        problem.shift_sides(row, -coefficient, straining);
        problem.shift_sides(row, new, straining);
    }
    is_worthwhile
}
