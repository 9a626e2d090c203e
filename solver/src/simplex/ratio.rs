//! The ratio tests: two passes with tolerances (Harris, 1973), and bound flipping for the dual (Fourer, 1994).

use super::cells::Cell;
use crate::sparse::{Entry, larger, smaller};

/// Entries below this are not pivots, unless nothing else will do.
pub(super) const PIVOT_FLOOR: f64 = 1e-9;

/// The share of a cell's tolerance that a step may use up for the sake of a larger pivot.
const HARRIS_SHARE: f64 = 0.5;

/// A long step is cut short if its pivot is below this share of a pivot that it passes, or of one.
const PIVOT_SHARE: f64 = 0.1;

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
    buffer: Vec<Breakpoint>,
    len: usize,
    /// The first so many breakpoints are those that a long step passes.
    passed: usize,
}

impl RatioTest {
    /// Finds the breakpoints of a step that subtracts a growing multiple of `direction * rates` from `cells`.
    pub(super) fn collect(&mut self, cells: &[Cell], rates: &[Entry], direction: f64, floor: f64) {
        if self.buffer.len() < cells.len() {
            self.buffer.resize(cells.len(), Breakpoint::default());
        }
        let (buffer, mut len) = (&mut self.buffer[..], 0);
        for &entry in rates {
            let cell = &cells[entry.index()];
            let slack = cell.slack(direction * entry.value);
            buffer[len] = Breakpoint { entry, step: slack, relaxed_step: cell.tolerance };
            len += usize::from((slack < f64::INFINITY) & (entry.value.abs() > floor));
        }
        for point in &mut buffer[..len] {
            let inverse = point.size().recip();
            point.step = larger(point.step, 0.0) * inverse;
            point.relaxed_step = point.step + HARRIS_SHARE * point.relaxed_step * inverse;
        }
        (self.len, self.passed) = (len, 0);
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The breakpoint that ends a step which keeps all cells within tolerance.
    pub(super) fn first(&self) -> Option<Breakpoint> {
        harris(&self.buffer[..self.len]).map(|place| self.buffer[place])
    }

    /// The breakpoint that ends a step which passes others while the objective still improves.
    ///
    /// The improvement starts at the rate `slope`, and passing a cell takes off its entry times its `range`. Returns
    /// `None` if more than `tolerance` of the slope outlasts all breakpoints.
    pub(super) fn last_improving(
        &mut self,
        slope: f64,
        tolerance: f64,
        range: impl Fn(usize) -> f64,
    ) -> Option<Breakpoint> {
        let loss = |point: &Breakpoint| point.size() * range(point.entry.index());
        let first = self.first()?;
        if loss(&first) >= slope {
            return Some(first);
        }
        let near = self.gather_near(first.relaxed_step, slope, loss);
        self.buffer[..near].sort_unstable_by_key(|point| (point.step.to_bits(), point.entry.index()));
        let mut remaining = slope;
        let last = self.buffer[..near].iter().position(|point| {
            remaining -= loss(point);
            remaining <= tolerance
        });
        self.passed = match last {
            Some(last) => last,
            None if near < self.len => near - 1,
            None => return None,
        };
        let chosen = self.buffer[self.passed + harris(&self.buffer[self.passed..self.len])?];
        let passed = &self.buffer[..self.passed];
        let wanted = PIVOT_SHARE * passed.iter().fold(0.0, |size, point| larger(size, point.size())).min(1.0);
        if chosen.size() >= wanted {
            return Some(chosen);
        }
        self.passed = passed.iter().rposition(|point| point.size() >= wanted)?;
        Some(self.buffer[self.passed])
    }

    /// Moves to the front the nearest breakpoints, enough to use up `slope`, and returns their number.
    fn gather_near(&mut self, first_step: f64, mut slope: f64, loss: impl Fn(&Breakpoint) -> f64) -> usize {
        let points = &mut self.buffer[..self.len];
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
        self.buffer[..self.passed].iter().map(|point| point.entry.index())
    }
}
