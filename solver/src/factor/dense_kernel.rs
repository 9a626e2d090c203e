//! The end of an elimination, once the remaining matrix is dense: partial pivoting on a full array.

use super::repair::MIN_PIVOT;
use super::steps::Steps;
use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{DROP_TOLERANCE, Entry, Lists, refill};

/// Working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct DenseKernel {
    /// By column.
    values: Vec<f64>,
    rows: Vec<usize>,
    columns: Vec<usize>,
    place_of_row: Vec<usize>,
}

impl DenseKernel {
    /// Appends the pivots of the matrix that the non-empty `columns` and `rows` form.
    pub(super) fn eliminate(
        &mut self,
        columns: &Lists<Entry>,
        rows: &Lists<u32>,
        steps: &mut Steps,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.load(columns, rows);
        let height = self.rows.len();
        let mut rank = 0;
        for (place, &position) in self.columns.iter().enumerate() {
            let (column, later_columns) = self.values[place * height..].split_at_mut(height);
            let largest = (rank..height).max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs()));
            let Some(chosen) = largest.filter(|&row| column[row].abs() >= MIN_PIVOT) else { continue };
            column.swap(rank, chosen);
            self.rows.swap(rank, chosen);
            let pivot = column[rank];
            let multipliers = &mut column[rank + 1..];
            for (multiplier, &row) in multipliers.iter_mut().zip(&self.rows[rank + 1..]) {
                *multiplier /= pivot;
                if multiplier.abs() > DROP_TOLERANCE {
                    steps.lower.push(Entry::new(row, *multiplier));
                }
            }
            for (later, &later_position) in later_columns.chunks_exact_mut(height).zip(&self.columns[place + 1..]) {
                later.swap(rank, chosen);
                let factor = later[rank];
                if factor.abs() > DROP_TOLERANCE {
                    steps.upper_rows.push(Entry::new(later_position, factor));
                    for (value, multiplier) in later[rank + 1..].iter_mut().zip(&*multipliers) {
                        *value -= factor * multiplier;
                    }
                }
            }
            steps.end_step(self.rows[rank], position, pivot);
            rank += 1;
            meter.add((self.columns.len() - place) * (10 + (height - rank) / 3));
            meter.poll_if_due()?;
        }
        Ok(())
    }

    fn load(&mut self, columns: &Lists<Entry>, rows: &Lists<u32>) {
        let dimension = rows.num_lists();
        self.rows.clear();
        self.rows.extend((0..dimension).filter(|&row| rows.len(row) > 0));
        self.columns.clear();
        self.columns.extend((0..dimension).filter(|&column| columns.len(column) > 0));
        // Short columns first, to keep what sparsity is left.
        self.columns.sort_unstable_by_key(|&column| (columns.len(column), column));
        self.place_of_row.resize(dimension, 0);
        for (place, &row) in self.rows.iter().enumerate() {
            self.place_of_row[row] = place;
        }
        refill(&mut self.values, self.rows.len() * self.columns.len(), 0.0);
        for (place, &column) in self.columns.iter().enumerate() {
            for entry in columns.get(column) {
                self.values[place * self.rows.len() + self.place_of_row[entry.index()]] = entry.value;
            }
        }
    }
}
