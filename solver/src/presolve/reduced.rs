//! The result of a presolve.

use super::journal::{Duals, Journal, Vertex};
use super::range::Side;
use crate::{BasisStatus, Model, Solution};

/// A smaller model, and the way back to the original.
pub(crate) struct Reduced {
    pub(crate) model: Model,
    /// The effort spent, as in [`Solution::work`].
    pub(crate) work: u64,
    /// The original index of each row of `model`.
    pub(super) kept_rows: Vec<usize>,
    /// The original index of each column of `model`.
    pub(super) kept_columns: Vec<usize>,
    pub(super) original_rows: usize,
    pub(super) original_columns: usize,
    pub(super) journal: Journal,
}

impl Reduced {
    /// The original model's point for a feasible point of the reduced one.
    pub(crate) fn restore_values(&self, values: &[f64]) -> Vec<f64> {
        let mut restored = self.spread(values);
        self.journal.restore_values(&mut restored);
        restored
    }

    /// The reduced model's share of a point of the original; it need not be feasible.
    pub(crate) fn reduce_values(&self, values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        self.journal.reduce_values(&mut values);
        self.kept_columns.iter().map(|&column| values[column]).collect()
    }

    /// Values of the reduced model at their original indices, with zeros between.
    fn spread(&self, values: &[f64]) -> Vec<f64> {
        let mut spread = vec![0.0; self.original_columns];
        self.kept_columns.iter().zip(values).for_each(|(&column, &value)| spread[column] = value);
        spread
    }

    /// The original LP's vertex for a solution of the reduced one, if that is optimal.
    pub(super) fn restore_vertex(&self, solution: &Solution) -> Option<Vertex> {
        let basis = solution.basis.as_ref()?;
        let sign = self.model.sense.sign();
        let place = |duals: &mut Duals, index, status, dual: f64, is_fixed| {
            let by_sign = is_fixed && status != BasisStatus::Basic;
            duals.set(index, if by_sign { Side::favoured_by(sign * dual).status() } else { status }, sign * dual);
        };
        let (mut rows, mut columns) = (Duals::basic(self.original_rows), Duals::basic(self.original_columns));
        for (index, row) in self.model.rows.iter().enumerate() {
            place(&mut rows, self.kept_rows[index], basis.rows[index], solution.duals[index], row.lower == row.upper);
        }
        for (index, column) in self.model.columns.iter().enumerate() {
            let (status, dual) = (basis.columns[index], solution.reduced_costs[index]);
            place(&mut columns, self.kept_columns[index], status, dual, column.lower == column.upper);
        }
        let mut vertex = Vertex { values: self.spread(&solution.values), rows, columns };
        self.journal.restore_vertex(&mut vertex);
        Some(vertex)
    }
}
