//! Reading and changing the LP between solves.

use super::problem::{insert_at, retain_renumbered};
use super::solver::Simplex;
use super::status::Variable;
use crate::model::bounds_fault;
use crate::sparse::NONE;
use crate::{Column, ModelError, Row};

impl Simplex {
    /// The lower and upper bound of a column.
    pub fn column_bounds(&self, column: usize) -> (f64, f64) {
        self.problem.user_bounds(self.problem.index_of(Variable::Column(column)))
    }

    /// The lower and upper side of a row.
    pub fn row_bounds(&self, row: usize) -> (f64, f64) {
        self.problem.user_bounds(self.problem.index_of(Variable::Row(row)))
    }

    /// The objective coefficient of a column.
    pub fn cost(&self, column: usize) -> f64 {
        self.problem.user_cost(self.problem.index_of(Variable::Column(column)))
    }

    /// Changes the bounds of a column. Crossed bounds make the LP infeasible.
    ///
    /// Setting the value that already holds costs next to nothing, here and in the two setters below. While a bound
    /// or cost is one that [`Model::validate`](crate::Model::validate) would refuse, such as NaN, solves end with
    /// [`Stop::Numerical`](crate::Stop::Numerical).
    #[inline]
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.set_bounds(self.problem.index_of(Variable::Column(column)), lower, upper);
    }

    /// Changes the sides of a row.
    #[inline]
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.set_bounds(self.problem.index_of(Variable::Row(row)), lower, upper);
    }

    fn set_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        if let Some(former) = self.problem.set_user_bounds(variable, lower, upper) {
            if bounds_fault(lower, upper).is_some() {
                self.suspect_data();
            }
            self.vertex.follow_bounds(&self.problem, variable, former);
        }
    }

    /// Changes the objective coefficient of a column.
    #[inline]
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        let variable = self.problem.index_of(Variable::Column(column));
        let change = self.problem.set_user_cost(variable, cost);
        if !change.is_finite() {
            self.suspect_data();
        } else if change != 0.0 {
            self.vertex.follow_cost(variable, change);
        }
    }

    #[cold]
    fn suspect_data(&mut self) {
        self.has_suspect_data = true;
        self.vertex.start_over();
    }

    /// Appends rows, with their logicals basic.
    ///
    /// # Errors
    /// If a row has a fault that [`Model::validate`](crate::Model::validate) would report. No row is added then.
    pub fn add_rows(&mut self, rows: &[Row]) -> Result<(), ModelError> {
        let first = self.num_rows();
        for (offset, row) in rows.iter().enumerate() {
            if let Some(fault) =
                self.entries_fault(&row.entries, self.num_columns()).or(bounds_fault(row.lower, row.upper))
            {
                return Err(ModelError::new("row", &row.name, first + offset, fault));
            }
        }
        if !rows.is_empty() {
            self.problem.add_rows(rows);
            self.vertex.header.add_rows(rows.len());
            self.vertex.start_over();
            self.report.reshape(|vector| insert_at(vector, first, rows.iter().map(|_| 0.0)));
        }
        Ok(())
    }

    /// Appends a nonbasic column with `(row, coefficient)` entries, and returns its index. Many calls in a row are
    /// cheap.
    ///
    /// # Errors
    /// If a number is unusable, or a row is out of range or appears twice.
    pub fn add_column(&mut self, column: &Column, entries: &[(usize, f64)]) -> Result<usize, ModelError> {
        let index = self.num_columns();
        if let Some(fault) = self.entries_fault(entries, self.num_rows()).or(column.fault()) {
            return Err(ModelError::new("column", &column.name, index, fault));
        }
        self.problem.add_column(column, entries);
        self.vertex.header.add_column(&self.problem);
        self.vertex.start_over();
        self.report.reshape(|vector| vector.push(0.0));
        Ok(index)
    }

    fn entries_fault(&mut self, entries: &[(usize, f64)], len: usize) -> Option<&'static str> {
        if entries.iter().any(|&(index, _)| index >= len) {
            return Some("an index is out of range");
        }
        self.seen.grow(len);
        let mut is_repeated = false;
        for &(index, _) in entries {
            is_repeated |= self.seen.contains(index);
            self.seen.insert(index);
        }
        entries.iter().for_each(|&(index, _)| self.seen.set(index, false));
        let is_unusable = entries.iter().any(|(_, value)| !value.is_finite());
        is_repeated.then_some("an index appears twice").or(is_unusable.then_some("a coefficient is NaN or infinite"))
    }

    /// Removes the given rows, which may come in any order. Later rows move down, in order.
    pub fn remove_rows(&mut self, rows: &[usize]) {
        self.remove(rows, Variable::Row);
    }

    /// Removes the given columns, which may come in any order. Later columns move down, in order.
    pub fn remove_columns(&mut self, columns: &[usize]) {
        self.remove(columns, Variable::Column);
    }

    fn remove(&mut self, indices: &[usize], kind: fn(usize) -> Variable) {
        if indices.is_empty() {
            return;
        }
        let mut new_index = vec![0; self.problem.num_variables()];
        for &index in indices {
            new_index[self.problem.index_of(kind(index))] = NONE;
        }
        for (kept, index) in new_index.iter_mut().filter(|index| **index != NONE).enumerate() {
            *index = kept as u32;
        }
        self.problem.remove(&new_index);
        self.vertex.header.remove(&self.problem, &new_index);
        self.vertex.meter.add(10 * (new_index.len() + self.problem.num_entries()));
        self.report.reshape(|vector| retain_renumbered(vector, &new_index));
        self.follow_new_basis();
    }
}
