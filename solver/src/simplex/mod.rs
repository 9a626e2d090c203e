//! The persistent revised simplex solver.
#![allow(unused_variables, missing_docs)]

use crate::{Column, Control, Model, ModelError, Row, Stop};

/// What an LP solve proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LpStatus {
    /// Primal and dual feasible in the user's units.
    Optimal,
    /// Proved by [`Simplex::farkas_ray`].
    Infeasible,
    /// [`Simplex::values`] is a feasible point and [`Simplex::unbounded_ray`] an improving direction.
    Unbounded,
    /// The optimum is proved no better than the cutoff; [`Simplex::objective`] is the proved bound, and
    /// [`Simplex::duals`] the multipliers that prove it.
    Cutoff,
    /// Nothing is proved. An iteration limit is [`Stop::MethodLimit`]. The solver stays usable.
    Stopped(Stop),
}

/// A column, or the logical variable that equals a row's activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    Column(usize),
    Row(usize),
}

/// Where a column, or a row's activity, sits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasisStatus {
    Basic,
    AtLower,
    AtUpper,
    Zero,
}

/// The status of every column and row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Basis {
    pub columns: Vec<BasisStatus>,
    pub rows: Vec<BasisStatus>,
}

/// A basis with its factors and weights; valid until rows or columns are added or removed.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {}

/// An LP that can be edited and re-solved warm. Integrality and SOS-1 sets are ignored.
#[derive(Clone, Debug)]
pub struct Simplex {}

impl Simplex {
    pub fn new(model: &Model) -> Result<Self, ModelError> {
        unimplemented!()
    }
    pub fn num_rows(&self) -> usize {
        unimplemented!()
    }
    pub fn num_columns(&self) -> usize {
        unimplemented!()
    }

    pub fn set_control(&mut self, control: Control) {
        unimplemented!()
    }
    /// Pivots allowed in each later solve.
    pub fn set_iteration_limit(&mut self, limit: Option<u64>) {
        unimplemented!()
    }
    /// Lets later solves end with [`LpStatus::Cutoff`]. In the model's sense, with its constant.
    pub fn set_cutoff(&mut self, cutoff: Option<f64>) {
        unimplemented!()
    }
    /// Primal and dual feasibility tolerances in the user's units; both default to 1e-7.
    pub fn set_tolerances(&mut self, primal: f64, dual: f64) {
        unimplemented!()
    }

    pub fn column_bounds(&self, column: usize) -> (f64, f64) {
        unimplemented!()
    }
    pub fn row_bounds(&self, row: usize) -> (f64, f64) {
        unimplemented!()
    }
    pub fn cost(&self, column: usize) -> f64 {
        unimplemented!()
    }
    /// Setting the value that already holds costs next to nothing, here and in the two setters below.
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        unimplemented!()
    }
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        unimplemented!()
    }
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        unimplemented!()
    }
    /// Appends rows, with their logicals basic.
    pub fn add_rows(&mut self, rows: &[Row]) -> Result<(), ModelError> {
        unimplemented!()
    }
    /// Appends a nonbasic column with `(row, coefficient)` entries. Many calls in a row are cheap.
    pub fn add_column(&mut self, column: &Column, entries: &[(usize, f64)]) -> Result<usize, ModelError> {
        unimplemented!()
    }
    /// Later rows move down, in order.
    pub fn remove_rows(&mut self, rows: &[usize]) {
        unimplemented!()
    }
    /// Later columns move down, in order.
    pub fn remove_columns(&mut self, columns: &[usize]) {
        unimplemented!()
    }

    pub fn solve(&mut self) -> LpStatus {
        unimplemented!()
    }

    /// In the model's sense, with its constant. After an iteration limit: the current estimate, which proves nothing.
    pub fn objective(&self) -> f64 {
        unimplemented!()
    }
    pub fn values(&self) -> &[f64] {
        unimplemented!()
    }
    pub fn row_activities(&self) -> &[f64] {
        unimplemented!()
    }
    /// The objective's rate of change with each row's active side: `reduced_costs = costs - A' duals`.
    pub fn duals(&self) -> &[f64] {
        unimplemented!()
    }
    pub fn reduced_costs(&self) -> &[f64] {
        unimplemented!()
    }
    /// Row multipliers `r` of unit maximum norm, positive on lower sides and negative on upper sides, such that
    /// `sum r_i side_i` exceeds the maximum of `r'Ax` over the column bounds. All zero if some bounds cross.
    pub fn farkas_ray(&self) -> Option<&[f64]> {
        unimplemented!()
    }
    /// An improving direction over the columns, of unit maximum norm.
    pub fn unbounded_ray(&self) -> Option<&[f64]> {
        unimplemented!()
    }
    /// Pivots since construction.
    pub fn iterations(&self) -> u64 {
        unimplemented!()
    }
    /// A deterministic measure of effort since construction, very roughly one unit per nanosecond.
    pub fn work(&self) -> u64 {
        unimplemented!()
    }

    pub fn status(&self, variable: Variable) -> BasisStatus {
        unimplemented!()
    }
    pub fn basis(&self) -> Basis {
        unimplemented!()
    }
    /// Missing rows are basic and missing columns nonbasic; a singular or miscounted basis is repaired.
    pub fn set_basis(&mut self, basis: &Basis) {
        unimplemented!()
    }
    /// Saves the basis, factors and weights (not bounds or costs), reusing the snapshot's memory.
    pub fn save(&self, snapshot: &mut Snapshot) {
        unimplemented!()
    }
    pub fn restore(&mut self, snapshot: &Snapshot) {
        unimplemented!()
    }
    /// The variable at a position of the basis matrix, whose columns come from `[A, -I]`.
    pub fn basic_variable(&self, position: usize) -> Variable {
        unimplemented!()
    }
    /// Overwrites `entries` with the nonzeros `(row, value)` of one row of the basis inverse, in the user's units.
    pub fn basis_inverse_row(&mut self, position: usize, entries: &mut Vec<(usize, f64)>) {
        unimplemented!()
    }
}
