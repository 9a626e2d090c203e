//! Sparse vectors, as lists of `(index, coefficient)`.

use adaro_solver::{Column, Model, Row};

/// A sum this small, next to its terms, is zero but for rounding.
pub(crate) const CANCELLATION: f64 = 1e-13;

/// The sum of the coefficients times the values that they index.
pub(crate) fn dot(entries: &[(usize, f64)], values: &[f64]) -> f64 {
    entries.iter().map(|&(index, coefficient)| coefficient * values[index]).sum()
}

/// `entries` with `start` added to each index.
pub(crate) fn shifted(entries: &[(usize, f64)], start: usize) -> Vec<(usize, f64)> {
    entries.iter().map(|&(at, value)| (start + at, value)).collect()
}

/// The model's coefficients as `(row, coefficient)` lists, one for each column.
pub(crate) fn entries_by_column(model: &Model) -> Vec<Vec<(usize, f64)>> {
    transposed(&model.rows, model.columns.len())
}

pub(crate) fn transposed(rows: &[Row], width: usize) -> Vec<Vec<(usize, f64)>> {
    let mut columns = vec![Vec::new(); width];
    for (index, row) in rows.iter().enumerate() {
        row.entries.iter().for_each(|&(column, value)| columns[column].push((index, value)));
    }
    columns
}

/// `linear` plus `extra`, with one entry per index.
pub(crate) fn merged(linear: &[(usize, f64)], extra: impl Iterator<Item = (usize, f64)>) -> Vec<(usize, f64)> {
    let mut entries = linear.to_vec();
    entries.extend(extra);
    if entries.len() > linear.len() {
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                let sum = kept.1 + next.1;
                kept.1 = if sum.abs() <= CANCELLATION * next.1.abs() { 0.0 } else { sum };
            }
            same
        });
        entries.retain(|entry| entry.1 != 0.0);
    }
    entries
}

/// The least and the most that `entries`, none of them zero, can sum to within the bounds of `columns`.
pub(crate) fn range(entries: impl IntoIterator<Item = (usize, f64)>, columns: &[Column]) -> (f64, f64) {
    entries.into_iter().fold((0.0, 0.0), |(least, most), (at, value)| {
        let (a, b) = (value * columns[at].lower, value * columns[at].upper);
        (least + a.min(b), most + a.max(b))
    })
}
