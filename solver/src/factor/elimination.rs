//! Gaussian elimination of a sparse basis: singletons are peeled off, and the [`Kernel`] takes what is left.

use super::kernel::Kernel;
use super::{MIN_PIVOT, Repair};
use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{Compressed, Entry, refill};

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
    fn clear(&mut self, dimension: usize, entries: usize) {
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

/// The rows or the columns of the matrix.
#[derive(Clone, Debug, Default)]
pub(super) struct Side {
    pub(super) lines: Compressed,
    /// How many entries each line has in lines of the other side that are still to be eliminated; zero once the
    /// line itself is eliminated.
    pub(super) counts: Vec<u32>,
}

impl Side {
    fn count(&mut self) {
        self.counts.clear();
        self.counts.extend((0..self.lines.num_lines()).map(|line| self.lines.line(line).len() as u32));
    }
}

/// Pivots on each line of `side` that has, or comes to have, a single entry. That causes no fill.
///
/// `IS_COLUMNS` tells which side that is.
fn peel<const IS_COLUMNS: bool>(side: &mut Side, other: &mut Side, queue: &mut Vec<u32>, steps: &mut Steps) {
    queue.clear();
    queue.extend((0..side.counts.len() as u32).filter(|&line| side.counts[line as usize] == 1));
    let mut next = 0;
    while let Some(&line) = queue.get(next) {
        next += 1;
        let line = line as usize;
        let single = side.lines.line(line).iter().find(|entry| other.counts[entry.index()] != 0);
        let Some(&pivot) = single.filter(|entry| entry.value.abs() >= MIN_PIVOT) else { continue };
        side.counts[line] = 0;
        other.counts[pivot.index()] = 0;
        for &entry in other.lines.line(pivot.index()) {
            let count = &mut side.counts[entry.index()];
            if *count == 0 {
                continue;
            }
            *count -= 1;
            if *count == 1 {
                queue.push(entry.index() as u32);
            }
            if IS_COLUMNS {
                steps.upper_rows.push(entry);
            } else {
                steps.lower.push(Entry::new(entry.index(), entry.value / pivot.value));
            }
        }
        let (row, position) = if IS_COLUMNS { (pivot.index(), line) } else { (line, pivot.index()) };
        steps.end_step(row, position, pivot.value);
    }
}

/// The matrix to factorise, and working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Eliminator {
    columns: Side,
    rows: Side,
    queue: Vec<u32>,
    kernel: Kernel,
}

impl Eliminator {
    pub(super) fn matrix_mut(&mut self) -> &mut Compressed {
        &mut self.columns.lines
    }

    /// Fills `steps` with one pivot for each row; entries are indexed by row and by position.
    pub(super) fn run(
        &mut self,
        steps: &mut Steps,
        threshold: f64,
        repairs: &mut Vec<Repair>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (dimension, entries) = (self.columns.lines.num_lines(), self.columns.lines.num_entries());
        steps.clear(dimension, entries);
        self.rows.lines.transpose_from(&self.columns.lines, dimension);
        self.columns.count();
        self.rows.count();
        peel::<true>(&mut self.columns, &mut self.rows, &mut self.queue, steps);
        peel::<false>(&mut self.rows, &mut self.columns, &mut self.queue, steps);
        meter.add(200 + 30 * dimension + 10 * entries);
        if steps.rows.len() < dimension {
            self.kernel.eliminate(&self.columns, &self.rows.counts, threshold, steps, meter)?;
        }
        if steps.rows.len() < dimension {
            self.repair(steps, dimension, repairs);
        }
        Ok(())
    }

    /// Gives each position without a pivot the logical column of a row without one.
    fn repair(&mut self, steps: &mut Steps, dimension: usize, repairs: &mut Vec<Repair>) {
        let (open_rows, open_positions) = (&mut self.rows.counts, &mut self.columns.counts);
        refill(open_rows, dimension, 1);
        refill(open_positions, dimension, 1);
        for (&row, &position) in steps.rows.iter().zip(&steps.positions) {
            open_rows[row as usize] = 0;
            open_positions[position as usize] = 0;
        }
        steps.upper_rows.retain(|entry| open_positions[entry.index()] == 0);
        let rows = (0..dimension).filter(|&row| open_rows[row] != 0);
        for (row, position) in rows.zip((0..dimension).filter(|&position| open_positions[position] != 0)) {
            steps.end_step(row, position, -1.0);
            repairs.push(Repair { position, row });
        }
    }
}
