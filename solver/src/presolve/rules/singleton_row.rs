//! A row with one entry becomes bounds on its column.

use super::fixed_column;
use crate::presolve::journal::{Journal, Record, Vertex};
use crate::presolve::problem::{Infeasible, Outcome, Problem};
use crate::presolve::range::{Ends, Side};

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
        if !limit.is_accurate(problem.tolerance) {
            return Ok(());
        }
        let other_bound = bounds[side.opposite()];
        bounds[side] = if problem.column(column).integer {
            // The row goes, so rounding may overstep neither its tolerance nor that of a whole value.
            side.round_inwards(limit.value, problem.tolerance / coefficient.abs().max(1.0) + limit.error())
        } else if limit.ties_with(other_bound) {
            other_bound
        } else {
            limit.tidied()
        };
        if bounds.width() < 0.0 {
            let state = problem.row(row);
            let is_clear = problem.column(column).integer && old.contains(limit.value)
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
