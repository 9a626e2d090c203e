//! What an elimination leaves behind: the pivots, and the entries of L and U.

use crate::sparse::Compressed;

/// The record of an elimination, one item for each pivot.
#[derive(Clone, Debug, Default)]
pub(super) struct Steps {
    pub(super) rows: Vec<u32>,
    pub(super) positions: Vec<u32>,
    pub(super) inverse_pivots: Vec<f64>,
    /// The multipliers of the other rows.
    pub(super) lower: Compressed,
    /// The rest of the pivot's row.
    pub(super) upper_rows: Compressed,
}

impl Steps {
    pub(super) fn clear(&mut self, dimension: usize, entries: usize) {
        self.rows.clear();
        self.rows.reserve(dimension);
        self.positions.clear();
        self.positions.reserve(dimension);
        self.inverse_pivots.clear();
        self.inverse_pivots.reserve(dimension);
        self.lower.clear(dimension, entries);
        self.upper_rows.clear(dimension, entries);
    }

    #[inline]
    pub(super) fn push_pivot(&mut self, row: usize, position: usize, pivot: f64) {
        self.rows.push(row as u32);
        self.positions.push(position as u32);
        self.inverse_pivots.push(pivot.recip());
    }

    /// Records a pivot whose entries have been pushed to `lower` and `upper_rows`.
    #[inline]
    pub(super) fn end_step(&mut self, row: usize, position: usize, pivot: f64) {
        self.push_pivot(row, position, pivot);
        self.lower.end_line();
        self.upper_rows.end_line();
    }

    pub(super) fn copy_from(&mut self, source: &Self) {
        self.rows.clone_from(&source.rows);
        self.positions.clone_from(&source.positions);
        self.inverse_pivots.clone_from(&source.inverse_pivots);
        self.lower.copy_from(&source.lower);
        self.upper_rows.copy_from(&source.upper_rows);
    }
}
