//! A sparse matrix held by rows and by columns at once, from which any entry leaves in constant time.

use std::cell::Cell;

use super::budget::Budget;
use crate::{Model, Stop};

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The crossing line.
    index: u32,
    /// The position of the same entry in the crossing line.
    twin: u32,
    value: f64,
}

#[derive(Clone, Copy, Default)]
struct Span {
    start: usize,
    len: u32,
    capacity: u32,
}

/// All rows, or all columns, in one pool. Entries are in no particular order.
pub(super) struct Lines {
    spans: Vec<Span>,
    pool: Vec<Entry>,
    /// How many entries have been handed out.
    reads: Cell<u64>,
}

impl Lines {
    fn with_capacities(capacities: impl Iterator<Item = u32>) -> Self {
        let mut end = 0;
        let place = |capacity| {
            let start = end;
            end += capacity as usize;
            Span { start, len: 0, capacity }
        };
        let spans = capacities.map(place).collect();
        Self { spans, pool: vec![Entry::default(); end], reads: Cell::new(0) }
    }

    pub(super) fn count(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn len(&self, line: usize) -> usize {
        self.spans[line].len as usize
    }

    pub(super) fn entries(&self, line: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        let span = self.spans[line];
        self.reads.set(self.reads.get() + u64::from(span.len));
        self.pool[span.start..][..span.len as usize].iter().map(|entry| (entry.index as usize, entry.value))
    }

    pub(super) fn entry(&self, line: usize, position: usize) -> (usize, f64) {
        let entry = self.pool[self.spans[line].start + position];
        (entry.index as usize, entry.value)
    }

    pub(super) fn last(&self, line: usize) -> Option<(usize, f64)> {
        Some(self.entry(line, self.len(line).checked_sub(1)?))
    }

    fn slot(&mut self, line: usize, position: usize) -> &mut Entry {
        &mut self.pool[self.spans[line].start + position]
    }

    /// Moves a line to the end of the pool, with twice the room.
    #[cold]
    fn grow(&mut self, line: usize) {
        let (span, start) = (&mut self.spans[line], self.pool.len());
        self.pool.extend_from_within(span.start..span.start + span.len as usize);
        *span = Span { start, len: span.len, capacity: 2 * span.len + 2 };
        self.pool.resize(start + span.capacity as usize, Entry::default());
    }

    #[inline]
    fn push(&mut self, line: usize, entry: Entry) {
        if self.spans[line].len == self.spans[line].capacity {
            self.grow(line);
        }
        let span = &mut self.spans[line];
        self.pool[span.start + span.len as usize] = entry;
        span.len += 1;
    }

    /// Removes an entry from this line only, by moving the last one into its place.
    fn unlink(&mut self, crossing: &mut Self, line: usize, position: usize) {
        self.spans[line].len -= 1;
        let last = self.len(line);
        if position != last {
            let moved = *self.slot(line, last);
            *self.slot(line, position) = moved;
            crossing.slot(moved.index as usize, moved.twin as usize).twin = position as u32;
        }
    }

    fn remove(&mut self, crossing: &mut Self, line: usize, position: usize) {
        let entry = *self.slot(line, position);
        crossing.unlink(self, entry.index as usize, entry.twin as usize);
        self.unlink(crossing, line, position);
    }

    fn clear(&mut self, crossing: &mut Self, line: usize) {
        for position in 0..self.len(line) {
            let entry = *self.slot(line, position);
            crossing.unlink(self, entry.index as usize, entry.twin as usize);
        }
        self.spans[line].len = 0;
    }
}

/// The nonzeros of the constraint matrix.
pub(super) struct Matrix {
    pub(super) rows: Lines,
    pub(super) columns: Lines,
}

impl Matrix {
    pub(super) fn new(model: &Model, budget: &mut Budget) -> Result<Self, Stop> {
        let mut column_lengths = vec![0; model.columns.len()];
        for row in &model.rows {
            budget.load(1 + row.entries.len())?;
            row.entries.iter().for_each(|&(column, _)| column_lengths[column] += 1);
        }
        let mut matrix = Self {
            rows: Lines::with_capacities(model.rows.iter().map(|row| row.entries.len() as u32)),
            columns: Lines::with_capacities(column_lengths.into_iter()),
        };
        for (index, row) in model.rows.iter().enumerate() {
            budget.load(1 + row.entries.len())?;
            model.entries_without_dust(row).for_each(|(column, value)| matrix.insert(index, column, value));
        }
        matrix.rows.reads.set(budget.reads());
        Ok(matrix)
    }

    /// How many entries have been read, in building the matrix and since.
    pub(super) fn reads(&self) -> u64 {
        self.rows.reads.get() + self.columns.reads.get()
    }

    fn insert(&mut self, row: usize, column: usize, value: f64) {
        if value != 0.0 {
            let (in_row, in_column) = (self.rows.spans[row].len, self.columns.spans[column].len);
            self.rows.push(row, Entry { index: column as u32, twin: in_column, value });
            self.columns.push(column, Entry { index: row as u32, twin: in_row, value });
        }
    }

    /// The position of an entry in its row, found by a search of the shorter line.
    pub(super) fn find(&self, row: usize, column: usize) -> Option<usize> {
        if self.rows.len(row) <= self.columns.len(column) {
            self.rows.entries(row).position(|(index, _)| index == column)
        } else {
            let position = self.columns.entries(column).position(|(index, _)| index == row)?;
            Some(self.columns.pool[self.columns.spans[column].start + position].twin as usize)
        }
    }

    /// Replaces an entry, present or not, by a function of it. Returns the old and new values.
    pub(super) fn update(&mut self, row: usize, column: usize, change: impl FnOnce(f64) -> f64) -> (f64, f64) {
        let position = self.find(row, column);
        let old = position.map_or(0.0, |position| self.rows.entry(row, position).1);
        let new = change(old);
        match position {
            None => self.insert(row, column, new),
            Some(position) if new == 0.0 => self.rows.remove(&mut self.columns, row, position),
            Some(position) => {
                let entry = self.rows.slot(row, position);
                entry.value = new;
                self.columns.slot(column, entry.twin as usize).value = new;
            }
        }
        (old, new)
    }

    pub(super) fn clear_row(&mut self, row: usize) {
        self.rows.clear(&mut self.columns, row);
    }

    pub(super) fn clear_column(&mut self, column: usize) {
        self.columns.clear(&mut self.rows, column);
    }
}
