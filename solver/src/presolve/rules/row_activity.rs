//! Rows that the column bounds make redundant, forcing or impossible. Empty rows are a special case.

use super::fixed_column;
use crate::presolve::journal::{Archive, Journal, Mode, Record, Saved, Vertex};
use crate::presolve::problem::{Infeasible, Outcome, Problem};
use crate::presolve::range::Side;

/// The side of an emptied row may have gathered this many rounding errors from the steps before.
const CHAINED_ERRORS: f64 = 100.0;

/// A row that holds only with every column at one of its bounds.
pub(in crate::presolve) struct ForcingRow {
    row: usize,
    side: Side,
    entries: Saved,
}

pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal, row: usize) -> Outcome {
    let state = *problem.row(row);
    if Side::BOTH.into_iter().all(|side| state.is_redundant(side)) {
        problem.remove_row(row);
        return Ok(());
    }
    for side in Side::BOTH {
        if state.is_clearly_violated(side, problem.tolerance) {
            return Err(Infeasible);
        }
        if let Some(slack) = state.greatest_slack(side)
            && slack.ties_with(0.0)
            && pins_every_column(problem, row, slack.error())
        {
            force(problem, journal, row, side);
            return Ok(());
        }
    }
    // The search would take an empty row that is missed only by rounding for a conflict.
    let is_met = |side| state.greatest_slack(side).is_none_or(|slack| slack.value >= -CHAINED_ERRORS * slack.error());
    if journal.mode == Mode::Mip && problem.rows().len(row) == 0 && Side::BOTH.into_iter().all(is_met) {
        problem.remove_row(row);
        return Ok(());
    }
    for side in Side::BOTH {
        if !state.sides.is_point() && state.sides[side].is_finite() && state.is_redundant(side) {
            let mut sides = state.sides;
            sides[side] = side.infinity();
            problem.set_sides(row, sides, 0.0);
        }
    }
    Ok(())
}

/// Whether a slack of `error` leaves no column room to move. One with a tiny coefficient could go far.
fn pins_every_column(problem: &Problem, row: usize, error: f64) -> bool {
    problem.rows().entries(row).all(|(column, coefficient)| {
        error <= coefficient.abs() * problem.tolerance * problem.bounds(column).magnitude().max(1.0)
    })
}

fn force(problem: &mut Problem, journal: &mut Journal, row: usize, side: Side) {
    let entries = journal.archive.save(problem.rows().entries(row));
    journal.push(Record::ForcingRow(ForcingRow { row, side, entries }));
    problem.remove_row(row);
    for position in 0..journal.archive.get(entries).len() {
        let (column, coefficient) = journal.archive.get(entries)[position];
        let bound = side.opposite().times(coefficient);
        if !fixed_column::fix_at(problem, journal, column, bound) {
            problem.set_bound(column, bound.opposite(), problem.bounds(column)[bound]);
        }
    }
}

impl ForcingRow {
    /// The row takes the smallest dual that gives every reduced cost the right sign.
    pub(in crate::presolve) fn undo(&self, archive: &Archive, vertex: &mut Vertex) {
        let entries = archive.get(self.entries);
        let (mut dual, mut entering) = (0.0, None);
        for &(column, coefficient) in entries {
            let needed = vertex.columns.values[column] / coefficient;
            if self.side.excess(needed, dual) < 0.0 {
                (dual, entering) = (needed, Some(column));
            }
        }
        let Some(entering) = entering else { return };
        for &(column, coefficient) in entries {
            let reduced_cost = vertex.columns.values[column] - coefficient * dual;
            vertex.columns.set(column, self.side.opposite().times(coefficient).status(), reduced_cost);
        }
        vertex.columns.make_basic(entering);
        vertex.rows.set(self.row, self.side.status(), dual);
    }
}
