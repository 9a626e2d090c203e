//! A column that neither its cost nor any row holds back goes to its bound. Empty columns are a special case.

use super::fixed_column;
use crate::presolve::journal::{Archive, Journal, Record, Saved, Vertex};
use crate::presolve::problem::Problem;
use crate::presolve::range::{FAR_BOUND, Side};

/// A costless column that can satisfy all its rows by going far enough towards a missing bound.
pub(in crate::presolve) struct UnlockedColumn {
    column: usize,
    direction: Side,
    /// For an integer column, the tolerance with which it is rounded.
    rounding: Option<f64>,
    rows: Vec<DroppedRow>,
}

struct DroppedRow {
    row: usize,
    coefficient: f64,
    limit: f64,
    others: Saved,
}

/// Returns whether the column was removed.
pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal, column: usize) -> bool {
    let state = *problem.column(column);
    for side in Side::BOTH {
        if side.sign() * state.cost > 0.0 || problem.locks(column, side).next().is_some() {
            continue;
        }
        if fixed_column::fix_at(problem, journal, column, side) {
            return true;
        }
        // With a cost, the model is unbounded or infeasible, and the solver must say which.
        if state.cost == 0.0 && state.bounds[side].is_infinite() && !state.in_set {
            drop_with_rows(problem, journal, column, side);
            return true;
        }
    }
    false
}

fn drop_with_rows(problem: &mut Problem, journal: &mut Journal, column: usize, direction: Side) {
    let mut rows = Vec::new();
    while let Some((row, coefficient)) = problem.columns().last(column) {
        let others = journal.archive.save_others(problem.rows().entries(row), column);
        let limit = problem.sides(row)[direction.opposite().times(coefficient)];
        rows.push(DroppedRow { row, coefficient, limit, others });
        problem.remove_row(row);
    }
    let rounding = problem.column(column).integer.then_some(problem.tolerance);
    journal.push(Record::UnlockedColumn(UnlockedColumn { column, direction, rounding, rows }));
    fixed_column::fix(problem, journal, column, problem.bounds(column).resting_place());
}

/// Stops an integer column where going against its cost would help no row any further.
pub(in crate::presolve) fn tighten_integer_bound(problem: &mut Problem, column: usize) {
    for side in Side::BOTH {
        let state = *problem.column(column);
        if !state.integer || state.in_set || side.sign() * state.cost < 0.0 {
            continue;
        }
        let back = side.opposite();
        let enough = problem.locks(column, back).try_fold(state.bounds[back], |enough, (row, coefficient)| {
            let row_side = back.times(coefficient);
            let crossing = problem.row(row).crossing(row_side, row_side, coefficient, state.bounds)?;
            let needed = back.round_inwards(crossing.widened(side), 0.0);
            let enough = if side.excess(needed, enough) > 0.0 { needed } else { enough };
            (side.excess(enough, state.bounds[side]) < 0.0).then_some(enough)
        });
        if let Some(enough) = enough.filter(|&enough| enough.abs() < FAR_BOUND && enough != state.bounds[side]) {
            problem.set_bound(column, side, enough);
        }
    }
}

impl UnlockedColumn {
    /// Moves the column just far enough, and returns the row that stops it with that row's active side.
    pub(in crate::presolve) fn restore_value(&self, archive: &Archive, values: &mut [f64]) -> Option<(usize, Side)> {
        let back = self.direction.opposite();
        let mut binding = None;
        for dropped in &self.rows {
            let mut needed = (dropped.limit - archive.dot(dropped.others, values)) / dropped.coefficient;
            if let Some(tolerance) = self.rounding {
                needed = back.round_inwards(needed, 0.5 * tolerance / dropped.coefficient.abs().max(1.0));
            }
            if self.direction.excess(needed, values[self.column]) > 0.0 {
                values[self.column] = needed;
                binding = Some((dropped.row, back.times(dropped.coefficient)));
            }
        }
        binding
    }

    pub(in crate::presolve) fn undo(&self, archive: &Archive, vertex: &mut Vertex) {
        if let Some((row, side)) = self.restore_value(archive, &mut vertex.values) {
            vertex.rows.set(row, side.status(), 0.0);
            vertex.columns.make_basic(self.column);
        }
    }
}
