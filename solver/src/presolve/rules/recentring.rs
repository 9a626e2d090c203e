//! An integer column that lies far from zero is measured from its nearer bound.
//!
//! Beside a big-M its rows would otherwise have huge sides, whose rounding errors every later step would magnify.

use crate::presolve::journal::{Journal, Record};
use crate::presolve::problem::Problem;

/// A column is moved if it lies this far from zero, in whatever units its rows are,
const MIN_ORIGIN: f64 = 64.0;
/// or if that takes this much off some side.
const MIN_TERM: f64 = 1e5;

pub(in crate::presolve) struct Recentred {
    column: usize,
    origin: f64,
}

pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal, column: usize) {
    let state = problem.column(column);
    let origin = state.bounds.nearest(0.0);
    let has_large_term = || problem.columns().entries(column).any(|(_, value)| (value * origin).abs() >= MIN_TERM);
    if state.integer && !state.in_set && origin != 0.0 && (origin.abs() >= MIN_ORIGIN || has_large_term()) {
        problem.move_origin(column, origin);
        journal.push(Record::Recentred(Recentred { column, origin }));
    }
}

impl Recentred {
    pub(in crate::presolve) fn reduce_value(&self, values: &mut [f64]) {
        values[self.column] -= self.origin;
    }

    pub(in crate::presolve) fn restore_value(&self, values: &mut [f64]) {
        values[self.column] += self.origin;
    }
}
