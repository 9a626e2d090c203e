//! The model while it is being reduced, always as a minimisation.
//!
//! Rows and columns keep their original indices. Every edit goes through a method here, which keeps the row
//! activities current and queues whatever the edit may have made reducible.

use super::activity::RowState;
use super::budget::Budget;
use super::matrix::{Lines, Matrix};
use super::noise::is_exact;
use super::range::{Range, Side};
use super::rounding::cancelling_sum;
use super::worklist::Worklist;
use crate::accurate::AccurateSum;
use crate::{Column, Model, Row, Sense};

/// The finding that no point is feasible.
#[derive(Debug)]
pub(super) struct Infeasible;

pub(super) type Outcome = Result<(), Infeasible>;

#[derive(Clone, Copy)]
pub(super) struct ColumnState {
    pub(super) bounds: Range,
    pub(super) cost: f64,
    pub(super) integer: bool,
    /// Whether an SOS-1 set still constrains the column.
    pub(super) in_set: bool,
}

impl ColumnState {
    /// Whether the column may take any value that its rows and bounds allow.
    pub(super) fn is_continuous(&self) -> bool {
        !self.integer && !self.in_set
    }

    pub(super) fn is_binary(&self) -> bool {
        self.integer && self.bounds.width() == 1.0
    }
}

pub(super) struct Problem {
    matrix: Matrix,
    row_states: Vec<RowState>,
    column_states: Vec<ColumnState>,
    offset: f64,
    /// The feasibility tolerance: the margin that a finding of infeasibility needs.
    pub(super) tolerance: f64,
    pub(super) row_list: Worklist,
    pub(super) column_list: Worklist,
    /// Rows that have dropped to one entry or none. They are cheap, so they jump the queue.
    pub(super) short_rows: Vec<usize>,
    edits: u64,
}

impl Problem {
    /// If the control stops this, the problem is unusable and the budget says so.
    pub(super) fn new(model: &Model, matrix: Matrix, tolerance: f64, budget: &mut Budget) -> Result<Self, Infeasible> {
        let load_column = |column: &Column| {
            let mut bounds = Range::new(column.lower, column.upper);
            if column.integer {
                Side::BOTH.into_iter().for_each(|side| bounds[side] = side.round_inwards(bounds[side], tolerance));
            }
            ColumnState { bounds, cost: model.sense.sign() * column.cost, integer: column.integer, in_set: false }
        };
        let mut problem = Self {
            matrix,
            row_states: model.rows.iter().map(|row| RowState::new(Range::new(row.lower, row.upper))).collect(),
            column_states: model.columns.iter().map(load_column).collect(),
            offset: model.sense.sign() * model.offset,
            tolerance,
            row_list: Worklist::new(model.rows.len()),
            column_list: Worklist::new(model.columns.len()),
            short_rows: (0..model.rows.len()).rev().filter(|&row| model.rows[row].entries.len() <= 1).collect(),
            edits: 0,
        };
        let bounds = problem.column_states.iter_mut().map(|column| &mut column.bounds);
        for range in bounds.chain(problem.row_states.iter_mut().map(|row| &mut row.sides)) {
            if range.width() < -tolerance {
                return Err(Infeasible);
            } else if range.width() < 0.0 {
                *range = Range::new(range.upper(), range.upper());
            }
        }
        for row in 0..model.rows.len() {
            problem.refresh_activity(row);
            if !budget.spend_after(problem.matrix.reads(), 0) && budget.outcome().is_err() {
                break;
            }
        }
        Ok(problem)
    }

    /// The remaining rows and columns, in their original order and without names or sets.
    pub(super) fn export(&self, sense: Sense) -> Model {
        let mut model = Model { sense, offset: sense.sign() * self.offset, ..Model::default() };
        let mut new_index = vec![0; self.column_states.len()];
        for index in self.column_list.remaining() {
            let ColumnState { bounds, cost, integer, .. } = self.column_states[index];
            let column = Column::new(sense.sign() * cost, bounds.lower(), bounds.upper());
            new_index[index] = model.add_column(Column { integer, ..column });
        }
        for row in self.row_list.remaining() {
            let entries = self.rows().entries(row).map(|(column, value)| (new_index[column], value));
            model.add_row(Row::new(self.sides(row).lower(), self.sides(row).upper(), entries));
        }
        model
    }

    pub(super) fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    pub(super) fn rows(&self) -> &Lines {
        &self.matrix.rows
    }

    pub(super) fn columns(&self) -> &Lines {
        &self.matrix.columns
    }

    pub(super) fn row(&self, row: usize) -> &RowState {
        &self.row_states[row]
    }

    pub(super) fn column(&self, column: usize) -> &ColumnState {
        &self.column_states[column]
    }

    pub(super) fn sides(&self, row: usize) -> Range {
        self.row_states[row].sides
    }

    pub(super) fn bounds(&self, column: usize) -> Range {
        self.column_states[column].bounds
    }

    /// A count of the edits so far.
    pub(super) fn edits(&self) -> u64 {
        self.edits
    }

    /// Whether some row keeps the column inside its bound on `side`, or there is no such bound.
    pub(super) fn is_bound_implied(&self, column: usize, side: Side) -> bool {
        let bounds = self.bounds(column);
        let implies = |(row, coefficient): (usize, f64)| {
            let implied = self.row(row).implied_bound(side, coefficient, bounds);
            implied.is_some_and(|implied| implied.is_within(side, bounds[side]))
        };
        bounds[side].is_infinite() || self.columns().entries(column).any(implies)
    }

    /// The column's entries in rows that limit its movement towards `side`.
    pub(super) fn locks(&self, column: usize, side: Side) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.columns().entries(column).filter(move |&(row, value)| self.sides(row)[side.times(value)].is_finite())
    }

    /// Clears the rounding errors that updates have left in a row's activity.
    pub(super) fn refresh_activity(&mut self, row: usize) {
        let terms = self.matrix.rows.entries(row).map(|(column, value)| (value, self.column_states[column].bounds));
        if !self.row_states[row].is_fresh {
            self.row_states[row].recompute(terms);
        }
    }

    pub(super) fn touch_columns_of(&mut self, row: usize) {
        self.matrix.rows.entries(row).for_each(|(column, _)| self.column_list.touch(column));
    }

    fn edit_row(&mut self, row: usize) -> &mut RowState {
        self.edits += 1;
        self.row_list.touch(row);
        &mut self.row_states[row]
    }

    fn edit_column(&mut self, column: usize) -> &mut ColumnState {
        self.edits += 1;
        self.column_list.touch(column);
        &mut self.column_states[column]
    }

    pub(super) fn set_bound(&mut self, column: usize, side: Side, bound: f64) {
        let old = std::mem::replace(&mut self.edit_column(column).bounds[side], bound);
        for (row, coefficient) in self.matrix.columns.entries(column) {
            self.row_states[row].move_bound(coefficient, side, old, bound);
            self.row_list.touch(row);
        }
    }

    pub(super) fn add_cost(&mut self, column: usize, amount: f64) {
        let cost = &mut self.edit_column(column).cost;
        *cost = cancelling_sum(*cost, amount);
    }

    pub(super) fn add_offset(&mut self, amount: f64) {
        self.offset += amount;
    }

    pub(super) fn make_integer(&mut self, column: usize) {
        self.edit_column(column).integer = true;
        self.matrix.columns.entries(column).for_each(|(row, _)| self.row_list.touch(row));
    }

    pub(super) fn set_in_set(&mut self, column: usize, in_set: bool) {
        self.column_states[column].in_set = in_set;
        self.column_list.touch(column);
    }

    /// `magnitude` is the size of the terms that the new sides came from.
    pub(super) fn set_sides(&mut self, row: usize, sides: Range, magnitude: f64) {
        let state = self.edit_row(row);
        state.sides = sides;
        state.side_magnitude = state.side_magnitude.max(magnitude);
    }

    /// Takes note that rounding has moved the sides by up to `error`.
    pub(super) fn blur_sides(&mut self, row: usize, error: f64) {
        self.row_states[row].side_error += error;
    }

    /// Adds `factor * value` to both sides.
    pub(super) fn shift_sides(&mut self, row: usize, factor: f64, value: f64) {
        let sides = self.shifted_sides(row, factor, value);
        self.set_sides(row, sides, (factor * value).abs());
    }

    /// The sides of a row, plus `factor * value`. The row takes note of their rounding errors.
    fn shifted_sides(&mut self, row: usize, factor: f64, value: f64) -> Range {
        let (mut sides, mut error) = (self.sides(row), 0.0_f64);
        for side in sides.0.iter_mut().filter(|side| side.is_finite() && value != 0.0) {
            let mut sum = AccurateSum::new(*side);
            sum.add_product(factor, value);
            (*side, error) = (sum.value(), error.max(sum.rounding()));
        }
        self.blur_sides(row, error);
        sides
    }

    /// Makes a column stand for its distance from `origin`.
    pub(super) fn move_origin(&mut self, column: usize, origin: f64) {
        let ColumnState { bounds, cost, .. } = self.column_states[column];
        self.offset += cost * origin;
        Side::BOTH.into_iter().for_each(|side| self.set_bound(column, side, bounds[side] - origin));
        for position in 0..self.columns().len(column) {
            let (row, coefficient) = self.columns().entry(column, position);
            let is_plain = self.sides(row).0.into_iter().chain([coefficient]).all(is_exact);
            let sides = self.shifted_sides(row, -coefficient, origin);
            self.set_sides(row, sides, if is_plain { 0.0 } else { (coefficient * origin).abs() });
        }
    }

    pub(super) fn add_coefficient(&mut self, row: usize, column: usize, amount: f64) {
        self.update_coefficient(row, column, |old| cancelling_sum(old, amount));
    }

    /// Replaces a coefficient, zero or not, by a function of it.
    pub(super) fn update_coefficient(&mut self, row: usize, column: usize, change: impl FnOnce(f64) -> f64) {
        let (old, new) = self.matrix.update(row, column, change);
        let bounds = self.edit_column(column).bounds;
        for (value, count) in [(old, -1), (new, 1)] {
            if value != 0.0 {
                self.edit_row(row).include(value, bounds, count);
            }
        }
        if self.rows().len(row) <= 1 {
            self.short_rows.push(row);
        }
    }

    pub(super) fn remove_row(&mut self, row: usize) {
        self.edits += 1;
        self.touch_columns_of(row);
        self.row_list.remove(row);
        self.matrix.clear_row(row);
    }

    /// Removes a column as if its value were `value`.
    pub(super) fn remove_column(&mut self, column: usize, value: f64) {
        let ColumnState { bounds, cost, .. } = *self.edit_column(column);
        self.offset += cost * value;
        for position in 0..self.columns().len(column) {
            let (row, coefficient) = self.columns().entry(column, position);
            self.row_states[row].include(coefficient, bounds, -1);
            self.shift_sides(row, -coefficient, value);
            if self.rows().len(row) <= 2 {
                self.short_rows.push(row);
            }
        }
        self.column_states[column].bounds = Range::new(value, value);
        self.column_list.remove(column);
        self.matrix.clear_column(column);
    }
}
