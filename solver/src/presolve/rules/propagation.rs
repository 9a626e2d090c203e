//! Trial bound propagation for probing, on copies of the bounds and activities.

use std::collections::VecDeque;

use super::bound_tightening::Term;
use crate::presolve::activity::RowState;
use crate::presolve::problem::{Infeasible, Outcome, Problem};
use crate::presolve::range::{Range, Side};

/// The most entries that one trial may visit. Stopping early loses implications, never correctness.
const MAX_TRIAL_WORK: u64 = 20_000;

#[derive(Clone, Copy)]
struct TrialRow {
    state: RowState,
    /// No term of the row varies by more than this.
    widest_term: f64,
    is_changed: bool,
    is_queued: bool,
}

/// Equal to the problem's own bounds and activities, except where the current trial has changed them.
pub(super) struct Trial {
    bounds: Vec<Range>,
    rows: Vec<TrialRow>,
    changed_columns: Vec<usize>,
    changed_rows: Vec<usize>,
    queue: VecDeque<usize>,
    /// Entries visited by all trials.
    pub(super) work: u64,
}

impl Trial {
    pub(super) fn new(problem: &Problem) -> Self {
        let copy_row = |row| {
            let widths =
                problem.rows().entries(row).map(|(column, value)| value.abs() * problem.bounds(column).width());
            let widest_term = widths.fold(0.0, f64::max);
            TrialRow { state: *problem.row(row), widest_term, is_changed: false, is_queued: false }
        };
        Self {
            bounds: (0..problem.columns().count()).map(|column| problem.bounds(column)).collect(),
            rows: (0..problem.rows().count()).map(copy_row).collect(),
            changed_columns: Vec::new(),
            changed_rows: Vec::new(),
            queue: VecDeque::new(),
            work: 0,
        }
    }

    pub(super) fn bounds(&self, column: usize) -> Range {
        self.bounds[column]
    }

    pub(super) fn row(&self, row: usize) -> &RowState {
        &self.rows[row].state
    }

    /// The columns whose bounds the trial has changed, some of them more than once.
    pub(super) fn changed_columns(&self) -> &[usize] {
        &self.changed_columns
    }

    /// The rows whose activities the trial has changed.
    pub(super) fn changed_rows(&self) -> &[usize] {
        &self.changed_rows
    }

    /// Follows the entry of a binary into a row, between trials.
    pub(super) fn copy_lifted_row(&mut self, problem: &Problem, row: usize, size: f64) {
        self.rows[row].widest_term += size;
        self.copy_row(problem, row);
    }

    /// Ends the trial.
    pub(super) fn reset(&mut self, problem: &Problem) {
        self.changed_columns.drain(..).for_each(|column| self.bounds[column] = problem.bounds(column));
        self.queue.clear();
        while let Some(row) = self.changed_rows.pop() {
            self.copy_row(problem, row);
        }
    }

    /// Follows an edit of the problem's row, between trials.
    pub(super) fn copy_row(&mut self, problem: &Problem, row: usize) {
        self.rows[row] = TrialRow { state: *problem.row(row), is_changed: false, is_queued: false, ..self.rows[row] };
    }

    /// Follows an edit of the problem's bounds, between trials.
    pub(super) fn copy_column(&mut self, problem: &Problem, column: usize) {
        self.bounds[column] = problem.bounds(column);
        problem.columns().entries(column).for_each(|(row, _)| self.copy_row(problem, row));
    }

    /// Holds a column at its bound on `side` and draws the consequences.
    pub(super) fn assume(&mut self, problem: &Problem, column: usize, side: Side) -> Outcome {
        let limit = self.work + MAX_TRIAL_WORK;
        self.set_bound(problem, column, side.opposite(), self.bounds[column][side]);
        while let Some(row) = self.queue.pop_front().filter(|_| self.work < limit) {
            self.rows[row].is_queued = false;
            self.propagate_row(problem, row)?;
        }
        Ok(())
    }

    fn set_bound(&mut self, problem: &Problem, column: usize, side: Side, bound: f64) {
        let old = std::mem::replace(&mut self.bounds[column][side], bound);
        self.changed_columns.push(column);
        self.work += problem.columns().len(column) as u64;
        for (index, coefficient) in problem.columns().entries(column) {
            let row = &mut self.rows[index];
            row.state.move_bound(coefficient, side, old, bound);
            if !std::mem::replace(&mut row.is_changed, true) {
                self.changed_rows.push(index);
            }
            if !row.is_queued && row.state.can_bound_columns(side.opposite().times(coefficient), row.widest_term) {
                row.is_queued = true;
                self.queue.push_back(index);
            }
        }
    }

    fn propagate_row(&mut self, problem: &Problem, row: usize) -> Outcome {
        for side in Side::BOTH {
            let TrialRow { state, widest_term, .. } = self.rows[row];
            if state.is_clearly_violated(side, problem.tolerance) {
                return Err(Infeasible);
            }
            if !state.can_bound_columns(side, widest_term) {
                continue;
            }
            self.work += problem.rows().len(row) as u64;
            let slack = state.greatest_slack(side).map_or(0.0, |slack| slack.value.max(0.0));
            for (column, coefficient) in problem.rows().entries(row) {
                let bounds = self.bounds[column];
                if coefficient.abs() * bounds.width() <= slack {
                    continue;
                }
                let term = Term { coefficient, bounds, integer: problem.column(column).integer };
                if let Some(bound) = term.tighter_bound(&state, side.times(coefficient), problem.tolerance) {
                    self.set_bound(problem, column, side.times(coefficient), bound);
                }
            }
        }
        Ok(())
    }
}
