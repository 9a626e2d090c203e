//! Inequalities that are redundant over the bounds which other rows imply.
//!
//! An LP's bounds are never tightened, since a solution could then rest on a bound that the original lacks. Here the
//! implied bounds only judge rows, and each counts only while the row that implies it remains.

use crate::presolve::problem::Problem;
use crate::presolve::range::{Ends, Side};

/// The tightest bound that a single row gives a column, with that row.
type ImpliedBound = Option<(f64, usize)>;

pub(in crate::presolve) fn apply(problem: &mut Problem) {
    let implied = implied_bounds(problem);
    for row in 0..problem.rows().count() {
        if !problem.row_list.remains(row) || problem.sides(row).is_point() {
            continue;
        }
        let term = |(column, coefficient): (usize, f64)| {
            let bound = |side| match implied[column][side] {
                Some((bound, source)) if source != row && problem.row_list.remains(source) => bound,
                _ => problem.bounds(column)[side],
            };
            (coefficient, Ends(Side::BOTH.map(bound)))
        };
        let mut state = *problem.row(row);
        state.recompute(problem.rows().entries(row).map(term));
        if Side::BOTH.into_iter().all(|side| state.is_redundant(side)) {
            problem.remove_row(row);
        }
    }
}

fn implied_bounds(problem: &Problem) -> Vec<Ends<ImpliedBound>> {
    let mut implied = vec![Ends::<ImpliedBound>::default(); problem.columns().count()];
    for row in problem.row_list.remaining() {
        let state = problem.row(row);
        for row_side in Side::BOTH.into_iter().filter(|&side| state.can_bound_columns(side, f64::INFINITY)) {
            for (column, coefficient) in problem.rows().entries(row) {
                let (side, bounds) = (row_side.times(coefficient), problem.bounds(column));
                let best = implied[column][side].map_or(bounds[side], |(bound, _)| bound);
                if let Some(bound) =
                    state.implied_bound(side, coefficient, bounds).filter(|bound| bound.tightens(side, best))
                {
                    implied[column][side] = Some((bound.widened(side), row));
                }
            }
        }
    }
    implied
}
