//! Threshold Markowitz elimination (Markowitz, 1957; Suhl and Suhl, 1990) of what peeling leaves.

use super::buckets::Buckets;
use super::dense_kernel::DenseKernel;
use super::repair::MIN_PIVOT;
use super::singletons::Side;
use super::steps::Steps;
use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{DROP_TOLERANCE, Entry, Lists, larger, largest_magnitude, refill};

/// The search ends after this many rows and columns, if it has a pivot.
const SEARCH_LIMIT: usize = 4;

/// Once this share of the remaining matrix is filled, dense arithmetic is quicker.
const DENSE_SHARE: f64 = 0.5;

/// Room for fill in each row and column.
const SPARE_ENTRIES: usize = 4;

#[derive(Clone, Copy)]
struct Choice {
    row: usize,
    column: usize,
    /// The most fill that the pivot can cause.
    merit: usize,
}

/// The active submatrix: values by column, and the pattern by row.
#[derive(Clone, Debug, Default)]
pub(super) struct Kernel {
    columns: Lists<Entry>,
    rows: Lists<u32>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    /// The largest magnitude in each column.
    largest: Vec<f64>,
    active_columns: usize,
    active_entries: usize,
    /// The pivot's column divided by the pivot, packed and by row.
    multipliers: Vec<Entry>,
    multiplier_of_row: Vec<f64>,
    /// For each row, the number of the last column update that met it.
    visits: Vec<usize>,
    visit: usize,
    pivot_row: Vec<u32>,
    /// The rows in which the last search found no entry large enough.
    barren_rows: Vec<u32>,
    dense: DenseKernel,
}

impl Kernel {
    /// Appends as many pivots to `steps` as the matrix has rank.
    pub(super) fn eliminate(
        &mut self,
        columns: &Side,
        row_counts: &[u32],
        threshold: f64,
        steps: &mut Steps,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.load(columns, row_counts);
        meter.add(15 * row_counts.len() + 10 * self.active_entries);
        while self.active_columns > 0 {
            if self.active_entries as f64 > DENSE_SHARE * (self.active_columns as f64).powi(2) {
                return self.dense.eliminate(&self.columns, &self.rows, steps, meter);
            }
            let Some(choice) = self.search(threshold, meter) else { break };
            // Until a pivot changes them, searches pass them over as if they were empty. Their columns still find them.
            for row in self.barren_rows.drain(..) {
                self.row_buckets.remove(row as usize);
                self.row_buckets.insert(row as usize, 0);
            }
            meter.add(self.pivot(choice.row, choice.column, steps));
            meter.poll_if_due()?;
        }
        Ok(())
    }

    fn load(&mut self, columns: &Side, row_counts: &[u32]) {
        let dimension = row_counts.len();
        let room = |&count: &u32| if count == 0 { 0 } else { count as usize + SPARE_ENTRIES };
        self.columns.reset(columns.counts.iter().map(room));
        self.rows.reset(row_counts.iter().map(room));
        self.column_buckets.reset(dimension);
        self.row_buckets.reset(dimension);
        self.largest.resize(dimension, 0.0);
        refill(&mut self.multiplier_of_row, dimension, 0.0);
        self.visits.resize(dimension, 0);
        (self.active_columns, self.active_entries) = (0, 0);
        for column in (0..dimension).filter(|&column| columns.counts[column] != 0) {
            for &entry in columns.lines.line(column).iter().filter(|entry| row_counts[entry.index()] != 0) {
                self.columns.push(column, entry);
                self.rows.push(entry.index(), column as u32);
            }
            self.largest[column] = largest_magnitude(self.columns.get(column));
            self.column_buckets.insert(column, self.columns.len(column));
            self.active_columns += 1;
            self.active_entries += self.columns.len(column);
        }
        for row in (0..dimension).filter(|&row| row_counts[row] != 0) {
            self.row_buckets.insert(row, self.rows.len(row));
        }
    }

    /// Looks through the shortest columns and rows for a large enough entry that causes little fill.
    fn search(&mut self, threshold: f64, meter: &mut Meter) -> Option<Choice> {
        let is_stable = |column: usize, value: f64| value.abs() >= larger(threshold * self.largest[column], MIN_PIVOT);
        let mut best = Choice { row: 0, column: 0, merit: usize::MAX };
        let mut searched = 0;
        self.barren_rows.clear();
        let mut is_enough = |best: Choice, least_possible: usize, count: usize| {
            searched += 1;
            // The first few lines are in the price of a pivot.
            meter.add(if searched > SEARCH_LIMIT { 10 * count } else { 0 });
            best.merit <= least_possible || (searched >= SEARCH_LIMIT && best.merit != usize::MAX)
        };
        for count in 1..=self.rows.num_lists() {
            for column in self.column_buckets.with_count(count) {
                for entry in self.columns.get(column) {
                    let merit = (count - 1) * (self.rows.len(entry.index()) - 1);
                    if merit < best.merit && is_stable(column, entry.value) {
                        best = Choice { row: entry.index(), column, merit };
                    }
                }
                if is_enough(best, (count - 1) * (count - 1), count) {
                    return Some(best);
                }
            }
            for row in self.row_buckets.with_count(count) {
                for column in self.rows.get(row).iter().map(|&column| column as usize) {
                    let merit = (count - 1) * (self.columns.len(column) - 1);
                    let is_pivot = |entry: &Entry| entry.index() == row && is_stable(column, entry.value);
                    if merit < best.merit && self.columns.get(column).iter().any(is_pivot) {
                        best = Choice { row, column, merit };
                    }
                }
                if best.merit == usize::MAX {
                    self.barren_rows.push(row as u32);
                }
                if is_enough(best, count * (count - 1), count) {
                    return Some(best);
                }
            }
        }
        (best.merit != usize::MAX).then_some(best)
    }

    /// Returns the work.
    fn pivot(&mut self, row: usize, column: usize, steps: &mut Steps) -> usize {
        let pivot = self.take_entry(row, column);
        self.column_buckets.remove(column);
        self.row_buckets.remove(row);
        self.multipliers.clear();
        let mut work = 150;
        for entry in self.columns.get(column) {
            let multiplier = Entry::new(entry.index(), entry.value / pivot);
            self.multipliers.push(multiplier);
            self.multiplier_of_row[entry.index()] = multiplier.value;
            work += self.rows.len(entry.index()) / 8;
            self.rows.take(entry.index(), |other| other as usize == column);
            if multiplier.value.abs() > DROP_TOLERANCE {
                steps.lower.push(multiplier);
            }
        }
        self.active_columns -= 1;
        self.active_entries -= self.multipliers.len();
        self.columns.clear_list(column);
        self.pivot_row.clear();
        self.pivot_row.extend(self.rows.get(row).iter().filter(|&&other| other as usize != column));
        self.rows.clear_list(row);

        work += 30 * self.multipliers.len();
        for place in 0..self.pivot_row.len() {
            let other = self.pivot_row[place] as usize;
            let value = self.take_entry(row, other);
            if value.abs() > DROP_TOLERANCE {
                steps.upper_rows.push(Entry::new(other, value));
                self.subtract_multipliers(other, value);
            }
            self.column_buckets.remove(other);
            work += 30 + 3 * self.columns.len(other) + 2 * self.multipliers.len();
            if self.largest[other] < MIN_PIVOT || self.columns.len(other) == 0 {
                self.discard(other);
            } else {
                self.column_buckets.insert(other, self.columns.len(other));
            }
        }
        for entry in &self.multipliers {
            self.multiplier_of_row[entry.index()] = 0.0;
            self.row_buckets.remove(entry.index());
            self.row_buckets.insert(entry.index(), self.rows.len(entry.index()));
        }
        steps.end_step(row, column, pivot);
        work
    }

    /// Drops a column that can give no pivot, or every later search would look through it again.
    #[cold]
    fn discard(&mut self, column: usize) {
        for entry in self.columns.get(column) {
            self.rows.take(entry.index(), |other| other as usize == column);
            self.row_buckets.remove(entry.index());
            self.row_buckets.insert(entry.index(), self.rows.len(entry.index()));
        }
        self.active_columns -= 1;
        self.active_entries -= self.columns.len(column);
        self.columns.clear_list(column);
    }

    fn take_entry(&mut self, row: usize, column: usize) -> f64 {
        self.active_entries -= 1;
        self.columns.take(column, |entry| entry.index() == row).map_or(0.0, |entry| entry.value)
    }

    /// Subtracts `factor` times the multipliers from a column.
    fn subtract_multipliers(&mut self, column: usize, factor: f64) {
        self.visit += 1;
        let mut largest = 0.0;
        for entry in self.columns.get_mut(column) {
            entry.value -= factor * self.multiplier_of_row[entry.index()];
            self.visits[entry.index()] = self.visit;
            largest = larger(largest, entry.value.abs());
        }
        for multiplier in self.multipliers.iter().filter(|entry| self.visits[entry.index()] != self.visit) {
            let fill = -factor * multiplier.value;
            self.columns.push(column, Entry::new(multiplier.index(), fill));
            self.rows.push(multiplier.index(), column as u32);
            self.active_entries += 1;
            largest = larger(largest, fill.abs());
        }
        self.largest[column] = largest;
    }
}
