//! The LP as the interior-point method takes it.

use crate::sparse::{Compressed, add_multiple, dot};

/// Minimise `costs . x` subject to `columns x = right_side` and the bounds, which must not meet.
///
/// The method's constants suppose that the matrix, the values and the costs are all scaled to about one.
#[derive(Debug, Default)]
pub(crate) struct Form {
    pub(crate) columns: Compressed,
    pub(crate) right_side: Vec<f64>,
    pub(crate) costs: Vec<f64>,
    pub(crate) bounds: Vec<(f64, f64)>,
}

/// A finite bound. Its slack is `sign * (x[column] - bound)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub(super) column: usize,
    pub(super) sign: f64,
    pub(super) bound: f64,
}

impl Form {
    pub(super) fn num_rows(&self) -> usize {
        self.right_side.len()
    }

    pub(super) fn num_columns(&self) -> usize {
        self.costs.len()
    }

    /// The work of a pass over the matrix and its vectors.
    pub(super) fn pass_work(&self) -> usize {
        self.columns.num_entries() + 3 * (self.num_rows() + self.num_columns())
    }

    pub(super) fn sides(&self) -> Vec<Side> {
        let both = |(column, &(lower, upper)): (usize, &(f64, f64))| {
            [Side { column, sign: 1.0, bound: lower }, Side { column, sign: -1.0, bound: upper }]
        };
        self.bounds.iter().enumerate().flat_map(both).filter(|side| side.bound.is_finite()).collect()
    }

    /// `target - columns x`.
    pub(super) fn row_residuals(&self, target: &[f64], x: &[f64]) -> Vec<f64> {
        let mut residuals = target.to_vec();
        for (column, value) in x.iter().enumerate() {
            add_multiple(&mut residuals, -value, self.columns.line(column));
        }
        residuals
    }

    /// `target - columns' y`.
    pub(super) fn column_residuals(&self, target: &[f64], y: &[f64]) -> Vec<f64> {
        target.iter().enumerate().map(|(column, value)| value - dot(self.columns.line(column), y)).collect()
    }
}

/// The maximum norm; infinite if a value is NaN.
pub(super) fn norm(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |norm, value| if value.is_nan() { f64::INFINITY } else { norm.max(value.abs()) })
}

pub(super) fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Adds `factor` times `change` to `values`.
#[inline]
pub(super) fn advance(values: &mut [f64], factor: f64, change: &[f64]) {
    values.iter_mut().zip(change).for_each(|(value, change)| *value += factor * change);
}
