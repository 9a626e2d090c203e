//! Pricing among many violated cells, at a cost that follows what a pivot changes (Hall and McKinnon, 2005).
//!
//! A pass over all violated cells lists the steepest. Later pivots add the cells that they make as steep, and the
//! choice is made from the list until nothing on it reaches the bar.

use super::cells::Cells;
use crate::meter::Meter;
use crate::sparse::{Entry, Marks};

/// With fewer violated cells than this, looking at them all is as quick.
const MANY_VIOLATED: usize = 400;

/// How many cells a pass lists.
const LISTED: usize = 60;

/// A list pays if a pivot changes fewer cells than this share of the violated ones.
const MAX_CHANGED_SHARE: f64 = 0.25;

/// The list, and working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Shortlist {
    cells: Vec<u32>,
    is_listed: Marks,
    /// The least merit of a listed cell.
    bar: f64,
    /// The violated cells at the last pass, and the cells that the last pivot changed.
    violated: usize,
    changed: usize,
    merits: Vec<(f64, u32)>,
}

impl Shortlist {
    /// To be called when the cells have changed in other ways than [`follow`](Self::follow) was told.
    #[inline]
    pub(super) fn clear(&mut self) {
        self.cells.drain(..).for_each(|cell| self.is_listed.set(cell as usize, false));
    }

    fn pays(&self) -> bool {
        self.violated >= MANY_VIOLATED && (self.changed as f64) < MAX_CHANGED_SHARE * self.violated as f64
    }

    /// Takes note of the cells whose values or weights a pivot has changed.
    #[inline]
    pub(super) fn follow(&mut self, cells: &Cells, weights: &[f64], changed: &[Entry], meter: &mut Meter) {
        self.changed = changed.len();
        if self.cells.is_empty() || !self.pays() {
            return self.clear();
        }
        for cell in changed.iter().map(|entry| entry.index()) {
            if cells.merit(cell, weights) >= self.bar && !self.is_listed.contains(cell) {
                self.is_listed.insert(cell);
                self.cells.push(cell as u32);
            }
        }
        meter.add(2 * changed.len());
    }

    /// As [`Cells::steepest`].
    #[inline]
    pub(super) fn steepest(&mut self, cells: &Cells, weights: &[f64], meter: &mut Meter) -> Option<(usize, usize)> {
        if self.pays() {
            if let Some(best) = self.best_listed(cells, weights, meter) {
                return Some((best, self.violated));
            }
            self.refill(cells, weights, meter);
            if let Some(best) = self.best_listed(cells, weights, meter) {
                return Some((best, self.violated));
            }
        }
        let steepest = cells.steepest(weights);
        self.violated = steepest.map_or(0, |(_, violated)| violated);
        meter.add(2 * self.violated + weights.len() / 128);
        steepest
    }

    /// Also drops the cells that have fallen below the bar.
    fn best_listed(&mut self, cells: &Cells, weights: &[f64], meter: &mut Meter) -> Option<usize> {
        meter.add(4 * self.cells.len());
        let (mut best, mut best_merit) = (None, 0.0);
        self.cells.retain(|&cell| {
            let merit = cells.merit(cell as usize, weights);
            if merit > best_merit && merit >= self.bar {
                (best, best_merit) = (Some(cell as usize), merit);
            }
            self.is_listed.set(cell as usize, merit >= self.bar);
            merit >= self.bar
        });
        best
    }

    fn refill(&mut self, cells: &Cells, weights: &[f64], meter: &mut Meter) {
        self.clear();
        self.merits.clear();
        cells.violated().for_each(|cell| self.merits.push((cells.merit(cell, weights), cell as u32)));
        self.violated = self.merits.len();
        meter.add(8 * self.violated);
        if self.pays() {
            let steeper = |a: &(f64, u32), b: &(f64, u32)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
            self.bar = self.merits.select_nth_unstable_by(LISTED, steeper).1.0;
            self.is_listed.grow(weights.len());
            self.cells.extend(self.merits[..LISTED].iter().map(|&(_, cell)| cell));
            self.cells.sort_unstable();
        }
    }
}
