//! Reasoning about whole numbers: columns that are integer in effect, and sides that can be rounded.

use crate::presolve::problem::{Infeasible, Outcome, Problem};
use crate::presolve::range::{Ends, FAR_BOUND, Side};
use crate::presolve::rounding::{is_whole, whole_allowance};

/// A common divisor this much smaller than a coefficient is too fine to be told from rounding.
const FINEST_DIVISOR: f64 = 1e-5;
/// Each column of a row may ask about the whole row, so a longer one is not examined.
const MAX_ROW_LENGTH: usize = 256;

/// Whether `column` is whole whenever the row's activity equals `level` and its integer columns are whole.
pub(super) fn keeps_whole(problem: &Problem, row: usize, column: usize, coefficient: f64, level: f64) -> bool {
    let is_whole_term =
        |(other, value)| other == column || problem.column(other).integer && is_whole(value / coefficient);
    problem.rows().len(row) <= MAX_ROW_LENGTH
        // A far level may have lost its fraction to rounding.
        && (level / coefficient).abs() < FAR_BOUND
        && is_whole(level / coefficient)
        && problem.rows().entries(row).all(is_whole_term)
}

/// Marks a continuous column as integer if an equation makes it whole, or if every limit that it can meet is whole.
pub(in crate::presolve) fn detect_implied_integer(problem: &mut Problem, column: usize) {
    let state = *problem.column(column);
    if !state.is_continuous() || !state.bounds.0.into_iter().all(|bound| bound == bound.round()) {
        return;
    }
    let is_whole_at_sides = |(row, coefficient): (usize, f64)| {
        let mut levels = problem.sides(row).0.into_iter().filter(|level| level.is_finite());
        levels.all(|level| keeps_whole(problem, row, column, coefficient, level))
    };
    let mut entries = problem.columns().entries(column);
    let is_implied = entries.clone().any(|entry| problem.sides(entry.0).is_point() && is_whole_at_sides(entry))
        || entries.len() > 0 && entries.all(is_whole_at_sides);
    drop(entries);
    if is_implied {
        problem.make_integer(column);
    }
}

/// Rounds the sides of a row of integer columns to multiples of its coefficients' greatest common divisor.
pub(in crate::presolve) fn round_sides(problem: &mut Problem, row: usize) -> Outcome {
    let Some(divisor) = common_divisor(problem, row) else { return Ok(()) };
    let state = problem.row(row);
    let round = |side| {
        let limit = state.side(side);
        if limit.value.is_infinite() {
            return limit.value;
        }
        let tolerance = whole_allowance(divisor, problem.tolerance);
        let rounded = divisor * limit.divided_by(divisor).whole_bound(side, tolerance);
        if side.excess(limit.value, rounded) > limit.error() { rounded } else { limit.value }
    };
    let sides = Ends(Side::BOTH.map(round));
    if sides.width() < -0.5 * divisor {
        return Err(Infeasible);
    }
    if sides != state.sides && sides.width() >= 0.0 {
        problem.set_sides(row, sides, 0.0);
    }
    Ok(())
}

/// Euclid's algorithm, with the result checked against every coefficient.
fn common_divisor(problem: &Problem, row: usize) -> Option<f64> {
    let mut divisor = 0.0_f64;
    for (column, coefficient) in problem.rows().entries(row) {
        if !problem.column(column).integer {
            return None;
        }
        let size = coefficient.abs();
        let mut remainder = size;
        while remainder > FINEST_DIVISOR * size {
            (divisor, remainder) = (remainder, (divisor - (divisor / remainder).round() * remainder).abs());
        }
        divisor = size / (size / divisor).round();
    }
    let divides_all = problem.rows().entries(row).all(|(_, coefficient)| is_whole(coefficient / divisor));
    (divisor > 0.0 && divides_all).then_some(divisor)
}
