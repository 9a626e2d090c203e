//! The ratio tests: two passes with tolerances (Harris, 1973), and bound flipping for the dual (Fourer, 1994).

use super::cells::Cell;
use crate::sparse::{Entry, larger, smaller};

/// Entries below this are not pivots, unless nothing else will do.
pub(super) const PIVOT_FLOOR: f64 = 1e-9;

/// The share of a cell's tolerance that a step may use up for the sake of a larger pivot.
const HARRIS_SHARE: f64 = 0.5;

/// A long step is cut short if its pivot is below this share of a pivot that it passes, or of one.
const PIVOT_SHARE: f64 = 0.1;

/// Entries are sifted so many at a time, without branches, before the limit on the step is lowered.
const BATCH: usize = 16;

/// Beyond any finite step, yet finite when multiplied by an entry.
const FARTHEST_STEP: f64 = 1e200;

/// Longer lists of breakpoints are thinned out before they are sorted.
const SHORT_LIST: usize = 24;

/// The step at which a cell reaches its limit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Breakpoint {
    /// The cell, and its signed entry in the pivot's row or column.
    pub(super) entry: Entry,
    /// Zero if the cell is at or beyond its limit.
    pub(super) step: f64,
    /// The step that also uses the cell's share of tolerance.
    relaxed_step: f64,
}

impl Breakpoint {
    #[inline]
    fn size(&self) -> f64 {
        self.entry.value.abs()
    }
}

/// The place of the largest pivot among the breakpoints that no other's tolerance rules out.
fn harris(breakpoints: &[Breakpoint]) -> Option<usize> {
    let limit = breakpoints.iter().fold(f64::INFINITY, |limit, point| smaller(limit, point.relaxed_step));
    let (mut best, mut best_size) = (None, 0.0);
    for (place, point) in breakpoints.iter().enumerate() {
        if (point.step <= limit) & (point.size() > best_size) {
            (best, best_size) = (Some(place), point.size());
        }
    }
    best
}

/// The breakpoints of one step.
#[derive(Clone, Debug, Default)]
pub(super) struct RatioTest {
    points: Vec<Breakpoint>,
    /// The first so many breakpoints are those that a long step passes.
    passed: usize,
}

impl RatioTest {
    /// Finds the breakpoints of a step that subtracts a growing multiple of `direction * rates` from `cells`.
    ///
    /// Those beyond one that `must_stop` the step cannot matter, and most of them are left out.
    #[inline]
    pub(super) fn collect(
        &mut self,
        cells: &[Cell],
        rates: &[Entry],
        direction: f64,
        floor: f64,
        must_stop: impl Fn(Entry) -> bool,
    ) {
        self.points.clear();
        self.points.reserve(cells.len());
        self.passed = 0;
        let (mut limit, mut near) = (FARTHEST_STEP, [Entry::default(); BATCH]);
        for batch in rates.chunks(BATCH) {
            let mut count = 0;
            for &entry in batch {
                let (slack, size) = (cells[entry.index()].slack(direction * entry.value), entry.value.abs());
                near[count % BATCH] = entry;
                count += usize::from((slack <= limit * size) & (size > floor));
            }
            for &entry in &near[..count] {
                let (cell, inverse) = (&cells[entry.index()], entry.value.abs().recip());
                let step = larger(cell.slack(direction * entry.value), 0.0) * inverse;
                let relaxed_step = step + HARRIS_SHARE * cell.tolerance * inverse;
                self.points.push(Breakpoint { entry, step, relaxed_step });
                limit = smaller(limit, if must_stop(entry) { relaxed_step } else { FARTHEST_STEP });
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.points.len()
    }

    /// The breakpoint that ends a step which keeps all cells within tolerance.
    pub(super) fn first(&self) -> Option<Breakpoint> {
        harris(&self.points[..]).map(|place| self.points[place])
    }

    /// The breakpoint that ends a step which passes others while the objective still improves.
    ///
    /// The improvement starts at the rate `slope`, and passing a cell takes off the `loss` of its entry. Returns
    /// `None` if more than `tolerance` of the slope outlasts all breakpoints.
    pub(super) fn last_improving(
        &mut self,
        slope: f64,
        tolerance: f64,
        loss: impl Fn(Entry) -> f64,
    ) -> Option<Breakpoint> {
        let loss = |point: &Breakpoint| loss(point.entry);
        let first = self.first()?;
        if loss(&first) >= slope {
            return Some(first);
        }
        let near = self.gather_near(first.relaxed_step, slope, loss);
        self.points[..near].sort_unstable_by_key(|point| (point.step.to_bits(), point.entry.index()));
        let mut remaining = slope;
        let last = self.points[..near].iter().position(|point| {
            remaining -= loss(point);
            remaining <= tolerance
        });
        self.passed = match last {
            Some(last) => last,
            None if near < self.len() => near - 1,
            None => return None,
        };
        let chosen = self.points[self.passed + harris(&self.points[self.passed..])?];
        let passed = &self.points[..self.passed];
        let wanted = PIVOT_SHARE * passed.iter().fold(0.0, |size, point| larger(size, point.size())).min(1.0);
        if chosen.size() >= wanted {
            return Some(chosen);
        }
        self.passed = passed.iter().rposition(|point| point.size() >= wanted)?;
        Some(self.points[self.passed])
    }

    /// Moves to the front the nearest breakpoints, enough to use up `slope`, and returns their number.
    fn gather_near(&mut self, first_step: f64, mut slope: f64, loss: impl Fn(&Breakpoint) -> f64) -> usize {
        let points = &mut self.points[..];
        if points.len() <= SHORT_LIST {
            return points.len();
        }
        let (mut near, mut reach) = (0, first_step);
        while slope > 0.0 && near < points.len() {
            reach *= 4.0;
            let (far, mut nearest_left) = (near..points.len(), f64::INFINITY);
            for place in far {
                if points[place].step > reach {
                    nearest_left = smaller(nearest_left, points[place].step);
                } else {
                    slope -= loss(&points[place]);
                    points.swap(near, place);
                    near += 1;
                }
            }
            reach = larger(reach, nearest_left);
        }
        near
    }

    /// The cells that [`last_improving`](Self::last_improving) passed.
    pub(super) fn passed(&self) -> impl Iterator<Item = usize> {
        self.points[..self.passed].iter().map(|point| point.entry.index())
    }
}
