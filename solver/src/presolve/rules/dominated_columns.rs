//! A column whose reduced cost has the same sign for all feasible duals goes to its bound.
//!
//! A row's dual is limited by its missing sides, and by each continuous singleton column with a missing bound,
//! whose own reduced cost can then have one sign only.

use super::fixed_column;
use crate::presolve::journal::Journal;
use crate::presolve::problem::Problem;
use crate::presolve::range::{Ends, Range, Side};
use crate::presolve::rounding::cancelling_sum;

/// The limits on one row's dual, and the columns that set them.
#[derive(Clone, Copy)]
struct DualRange {
    limits: Range,
    sources: Ends<Option<usize>>,
}

pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal) {
    let Some(duals) = dual_ranges(problem) else { return };
    for column in 0..problem.columns().count() {
        // A limit holds only while the column that set it remains.
        let is_source = |(row, _): (usize, f64)| duals[row].sources.0.contains(&Some(column));
        let columns = problem.columns();
        if !problem.column_list.remains(column) || columns.len(column) == 1 && is_source(columns.entry(column, 0)) {
            continue;
        }
        if let Some(side) = Side::BOTH.into_iter().find(|&side| never_pays_to_leave(problem, &duals, column, side)) {
            fixed_column::fix_at(problem, journal, column, side);
        }
    }
}

/// `None` if no column limits a dual, since dual fixing has then done all there is to do.
fn dual_ranges(problem: &Problem) -> Option<Vec<DualRange>> {
    let by_sides = |row| {
        let limit = |side: Side| if problem.sides(row)[side.opposite()].is_finite() { side.infinity() } else { 0.0 };
        DualRange { limits: Ends(Side::BOTH.map(limit)), sources: Ends::default() }
    };
    let mut duals: Vec<_> = (0..problem.rows().count()).map(by_sides).collect();
    let mut is_limited = false;
    for column in (0..problem.columns().count()).filter(|&column| problem.columns().len(column) == 1) {
        let state = problem.column(column);
        let (row, coefficient) = problem.columns().entry(column, 0);
        for missing in Side::BOTH.into_iter().filter(|&side| state.is_continuous() && state.bounds[side].is_infinite())
        {
            let (side, limit) = (missing.times(coefficient), state.cost / coefficient);
            if side.excess(limit, duals[row].limits[side]) < 0.0 {
                duals[row].limits[side] = limit;
                duals[row].sources[side] = Some(column);
                is_limited = true;
            }
        }
    }
    is_limited.then_some(duals)
}

/// Whether the reduced cost favours the bound on `side` even at the duals that favour it least.
fn never_pays_to_leave(problem: &Problem, duals: &[DualRange], column: usize, side: Side) -> bool {
    let reduced_cost = problem.columns().entries(column).try_fold(problem.column(column).cost, |sum, (row, value)| {
        let dual = duals[row].limits[side.opposite().times(value)];
        dual.is_finite().then(|| cancelling_sum(sum, -value * dual))
    });
    reduced_cost.is_some_and(|reduced_cost| side.sign() * reduced_cost <= 0.0)
}
