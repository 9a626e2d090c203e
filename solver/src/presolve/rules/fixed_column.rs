//! A column whose value is known moves into the sides and the objective's constant.

use crate::BasisStatus;
use crate::presolve::journal::{Archive, Journal, Record, Saved, Vertex};
use crate::presolve::problem::Problem;
use crate::presolve::range::{FAR_BOUND, Side};

pub(in crate::presolve) struct FixedColumn {
    column: usize,
    value: f64,
    cost: f64,
    /// `None` if the bounds were equal, so that the reduced cost decides.
    status: Option<BasisStatus>,
    entries: Saved,
}

/// Whether the column can be removed at `value`. A nonzero member stays until its sets have been told.
pub(super) fn can_fix(problem: &Problem, column: usize, value: f64) -> bool {
    value.is_finite() && (value == 0.0 || !problem.column(column).in_set)
}

/// Removes the column at its bound on `side` if it can, and returns whether it did.
pub(in crate::presolve) fn fix_at(problem: &mut Problem, journal: &mut Journal, column: usize, side: Side) -> bool {
    let (bounds, cost) = (problem.bounds(column), problem.column(column).cost);
    let value = bounds[side];
    let is_needlessly_far = value.abs() >= FAR_BOUND && value != bounds.nearest(0.0) && side.sign() * cost >= 0.0;
    let possible = can_fix(problem, column, value) && !is_needlessly_far;
    if possible {
        fix(problem, journal, column, (value, side.status()));
    }
    possible
}

/// Removes the column if its bounds are equal, and returns whether it did.
pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal, column: usize) -> bool {
    problem.bounds(column).is_point() && fix_at(problem, journal, column, Side::Lower)
}

pub(super) fn fix(problem: &mut Problem, journal: &mut Journal, column: usize, (value, status): (f64, BasisStatus)) {
    let state = problem.column(column);
    let entries = journal.save_for_duals(problem.columns().entries(column));
    let status = (!state.bounds.is_point()).then_some(status);
    journal.push(Record::FixedColumn(FixedColumn { column, value, cost: state.cost, status, entries }));
    problem.remove_column(column, value);
}

impl FixedColumn {
    pub(in crate::presolve) fn restore_value(&self, values: &mut [f64]) {
        values[self.column] = self.value;
    }

    pub(in crate::presolve) fn undo(&self, archive: &Archive, vertex: &mut Vertex) {
        self.restore_value(&mut vertex.values);
        let reduced_cost = self.cost - archive.dot(self.entries, &vertex.rows.values);
        let status = self.status.unwrap_or(Side::favoured_by(reduced_cost).status());
        vertex.columns.set(self.column, status, reduced_cost);
    }
}
