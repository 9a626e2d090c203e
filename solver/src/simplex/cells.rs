//! Quantities that must stay within limits: the basic values, and likewise the reduced costs.
//!
//! The two simplex methods mirror each other. Each picks a violated cell of one kind, and keeps the cells of the
//! other kind within their limits.

use std::hint::select_unpredictable;

use crate::sparse::{Entry, Marks, larger};

/// After this many updates the values are checked against the problem before a result rests on them.
const MAX_UNCHECKED_UPDATES: usize = 50;

/// A cautious estimate of an update's error, relative to its largest change.
const UPDATE_ERROR: f64 = 1e-12;

/// A value and its limits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) value: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) tolerance: f64,
}

impl Cell {
    /// The distance beyond the limits; negative inside them.
    #[inline]
    pub(super) fn violation(&self) -> f64 {
        larger(self.lower - self.value, self.value - self.upper)
    }

    #[inline]
    fn is_violated(&self) -> bool {
        self.violation() > self.tolerance
    }

    /// How far the value may fall if `rate` is positive, or rise if it is not.
    #[inline]
    pub(super) fn slack(&self, rate: f64) -> f64 {
        select_unpredictable(rate > 0.0, self.value - self.lower, self.upper - self.value)
    }
}

/// Cells, the set of those that are violated, and a reckoning of how far rounding may have carried them.
#[derive(Clone, Debug, Default)]
pub(super) struct Cells {
    cells: Vec<Cell>,
    violated: Marks,
    unchecked_updates: usize,
    /// The sum of the largest changes of the unchecked updates.
    travel: f64,
}

impl Cells {
    pub(super) fn load(&mut self, cells: impl Iterator<Item = Cell>) {
        self.cells.clear();
        self.cells.extend(cells);
        self.violated.assign(&self.cells, Cell::is_violated);
        self.travel = 0.0;
    }

    #[inline]
    pub(super) fn as_slice(&self) -> &[Cell] {
        &self.cells
    }

    #[inline]
    pub(super) fn violated(&self) -> &Marks {
        &self.violated
    }

    #[inline]
    pub(super) fn edit(&mut self, index: usize, change: impl FnOnce(&mut Cell)) {
        change(&mut self.cells[index]);
        self.violated.set(index, self.cells[index].is_violated());
    }

    /// Adds `change` to one value.
    #[inline]
    pub(super) fn add(&mut self, index: usize, change: f64) {
        self.edit(index, |cell| cell.value += change);
        self.travel += change.abs();
    }

    /// Subtracts `step` times `rates` from the values, and returns the largest magnitude of a rate.
    pub(super) fn subtract(&mut self, step: f64, rates: &[Entry]) -> f64 {
        let (cells, mut largest) = (&mut self.cells[..], 0.0);
        for &rate in rates {
            let cell = &mut cells[rate.index()];
            let was_violated = self.violated.contains(rate.index());
            cell.value -= step * rate.value;
            if cell.is_violated() != was_violated {
                self.violated.set(rate.index(), !was_violated);
            }
            largest = larger(largest, rate.value.abs());
        }
        self.travel += largest * step.abs();
        self.unchecked_updates += 1;
        largest
    }

    /// A cell's squared violation for its weight, or minus one if it is within tolerance.
    #[inline]
    pub(super) fn merit(&self, index: usize, weights: &[f64]) -> f64 {
        if self.violated.contains(index) { self.cells[index].violation().powi(2) / weights[index] } else { -1.0 }
    }

    /// The violated cell with the greatest squared violation for its weight, and the number of violated cells.
    pub(super) fn steepest(&self, weights: &[f64]) -> Option<(usize, usize)> {
        let (mut best, mut best_merit, mut count) = (0, -1.0, 0);
        self.violated.for_each(|index| {
            let square = self.cells[index].violation().powi(2);
            if square > best_merit * weights[index] {
                (best, best_merit) = (index, square / weights[index]);
            }
            count += 1;
        });
        (best_merit >= 0.0).then_some((best, count))
    }

    pub(super) fn largest_value(&self) -> f64 {
        self.cells.iter().fold(0.0, |largest, cell| larger(largest, cell.value.abs()))
    }

    /// Whether the values may have drifted by a noticeable part of `tolerance`.
    pub(super) fn needs_check(&self, tolerance: f64, has_doubtful_factors: bool) -> bool {
        self.unchecked_updates >= if has_doubtful_factors { 1 } else { MAX_UNCHECKED_UPDATES }
            || UPDATE_ERROR * self.travel > tolerance
    }

    pub(super) fn demand_check(&mut self) {
        self.unchecked_updates = MAX_UNCHECKED_UPDATES;
    }

    pub(super) fn note_check(&mut self) {
        (self.unchecked_updates, self.travel) = (0, 0.0);
    }
}

/// How well values satisfy the equations that define them, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// As well as refinement could make it.
    Exact,
    /// Within tolerance.
    Fair,
    Poor,
}

impl Fit {
    /// Judges one equation, whose terms have the total `magnitude`.
    #[inline]
    pub(super) fn of(residual: f64, magnitude: f64, tolerance: f64) -> Self {
        if residual.abs() <= 1e-4 * tolerance + 1e-14 * magnitude {
            Self::Exact
        } else if residual.abs() <= 0.1 * tolerance + 1e-12 * magnitude {
            Self::Fair
        } else {
            Self::Poor
        }
    }
}
