//! A row with one entry becomes bounds on its column.

use super::fixed_column;
use crate::presolve::journal::{Journal, Record, Vertex};
use crate::presolve::problem::{Infeasible, Outcome, Problem};
use crate::presolve::range::{Ends, Side};
use crate::presolve::rounding::whole_allowance;

pub(in crate::presolve) struct SingletonRow {
    row: usize,
    column: usize,
    coefficient: f64,
    /// Which of the column's bounds the row replaced.
    tightened: Ends<bool>,
}

pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal, row: usize) -> Outcome {
    let (column, coefficient) = problem.rows().entry(row, 0);
    let old = problem.bounds(column);
    let mut bounds = old;
    for side in Side::BOTH {
        let limit = problem.row(row).side(side.times(coefficient)).divided_by(coefficient);
        if !limit.tightens(side, old[side]) {
            continue;
        }
        let is_integer = problem.column(column).integer;
        if !limit.is_accurate(problem.tolerance) {
            return Ok(());
        }
        // The row's own other side is no better known than this one.
        let other_bound = old[side.opposite()];
        bounds[side] = if is_integer {
            side.round_inwards(limit.value, whole_allowance(coefficient.abs(), problem.tolerance) + limit.error())
        } else if limit.ties_with(other_bound) {
            other_bound
        } else {
            limit.tidied()
        };
        if bounds.width() < 0.0 {
            let state = problem.row(row);
            let is_clear = is_integer && old.contains(limit.value)
                || Side::BOTH.into_iter().any(|side| state.is_clearly_violated(side, problem.tolerance));
            return if is_clear { Err(Infeasible) } else { Ok(()) };
        }
    }
    problem.remove_row(row);
    let tightened = Ends(Side::BOTH.map(|side| bounds[side] != old[side]));
    for side in Side::BOTH.into_iter().filter(|&side| tightened[side]) {
        problem.set_bound(column, side, bounds[side]);
    }
    journal.push(Record::SingletonRow(SingletonRow { row, column, coefficient, tightened }));
    fixed_column::apply(problem, journal, column);
    Ok(())
}

impl SingletonRow {
    /// If the column rests on a bound that the row gave it, the row takes over its reduced cost.
    pub(in crate::presolve) fn undo(&self, vertex: &mut Vertex) {
        if let Some(side) = vertex.columns.active_side(self.column).filter(|&side| self.tightened[side]) {
            let dual = vertex.columns.values[self.column] / self.coefficient;
            vertex.rows.set(self.row, side.times(self.coefficient).status(), dual);
            vertex.columns.make_basic(self.column);
        }
    }
}
