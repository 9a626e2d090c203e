//! The ratio tests: two passes with tolerances (Harris, 1973), and bound flipping for the dual (Fourer, 1994).

use super::cells::Cell;
use crate::sparse::{Entry, larger, mask, set_bits, smaller};

/// Entries below this are not pivots, unless nothing else will do.
pub(super) const PIVOT_FLOOR: f64 = 1e-9;

/// The share of a cell's tolerance that a step may use up for the sake of a larger pivot.
const HARRIS_SHARE: f64 = 0.5;

/// A long step is cut short if its pivot is below this share of a pivot that it passes, or of one.
const PIVOT_SHARE: f64 = 0.1;

/// Entries are sifted so many at a time, without branches, before the limit on the step is lowered.
const BATCH: usize = 32;

/// Beyond any finite step, yet finite when multiplied by an entry.
const FARTHEST_STEP: f64 = 1e200;

/// Losses are kept in single precision, which leaves their sum this far off at most.
const LOSS_ROUNDING: f64 = 2e-7;

/// The step at which a cell reaches its limit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Breakpoint {
    /// The cell, and its signed entry in the pivot's row or column.
    pub(super) entry: Entry,
    /// The share of the slope that passing it uses up; at most one.
    loss: f32,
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

/// The largest pivot among the breakpoints that no other's tolerance rules out.
fn harris(points: &[Breakpoint]) -> Option<Breakpoint> {
    let limit = points.iter().fold(f64::INFINITY, |limit, point| smaller(limit, point.relaxed_step));
    let (mut best, mut best_size) = (None, 0.0);
    for point in points {
        if (point.step <= limit) & (point.size() > best_size) {
            (best, best_size) = (Some(point), point.size());
        }
    }
    best.copied()
}

/// Moves the breakpoints before `step` to the front, without branches. Returns their number and their total loss.
fn partition(points: &mut [Breakpoint], step: f64) -> (usize, f64) {
    let (mut count, mut loss) = (0, 0.0);
    for place in 0..points.len() {
        let is_before = points[place].step < step;
        loss += f64::from(f32::from_bits(points[place].loss.to_bits() * u32::from(is_before)));
        points.swap(count, place);
        count += usize::from(is_before);
    }
    (count, loss)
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
    /// `loss` is the share of the objective's slope that passing a breakpoint uses up. Breakpoints beyond one that
    /// uses it all cannot matter, and most of them are left out.
    #[inline]
    pub(super) fn collect(
        &mut self,
        cells: &[Cell],
        rates: &[Entry],
        direction: f64,
        floor: f64,
        loss: impl Fn(Entry) -> f64,
    ) {
        self.points.clear();
        self.points.reserve(cells.len());
        self.passed = 0;
        let mut limit = FARTHEST_STEP;
        for batch in rates.chunks(BATCH) {
            let near =
                mask(batch, |entry| cells[entry.index()].slack(direction * entry.value) <= limit * entry.value.abs());
            for entry in set_bits(near).map(|place| batch[place]).filter(|entry| entry.value.abs() > floor) {
                let (cell, inverse) = (&cells[entry.index()], entry.value.abs().recip());
                let step = larger(cell.slack(direction * entry.value), 0.0) * inverse;
                let relaxed_step = step + HARRIS_SHARE * cell.tolerance * inverse;
                let loss = smaller(loss(entry), 1.0);
                limit = smaller(limit, if loss < 1.0 { FARTHEST_STEP } else { relaxed_step });
                self.points.push(Breakpoint { entry, loss: loss as f32, step, relaxed_step });
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.points.len()
    }

    /// The breakpoint that ends a step which keeps all cells within tolerance.
    pub(super) fn first(&self) -> Option<Breakpoint> {
        harris(&self.points)
    }

    /// The breakpoint that ends a step which passes others until they have used up `wanted_loss` of the slope, or
    /// `None` if all of them together do not.
    pub(super) fn last_improving(&mut self, wanted_loss: f64) -> Option<Breakpoint> {
        let (total, least) = self.points.iter().fold((0.0, 1.0), |(total, least), point| {
            (total + f64::from(point.loss), smaller(least, f64::from(point.loss)))
        });
        if total < wanted_loss - LOSS_ROUNDING {
            return None;
        }
        if least < wanted_loss {
            self.pass_while_improving(wanted_loss - LOSS_ROUNDING);
        }
        let (passed, rest) = self.points.split_at_mut(self.passed);
        let chosen = harris(rest)?;
        let wanted_size = PIVOT_SHARE * passed.iter().fold(0.0, |size, point| larger(size, point.size())).min(1.0);
        if chosen.size() >= wanted_size {
            return Some(chosen);
        }
        let sound = passed.iter().filter(|point| point.size() >= wanted_size);
        let earlier = *sound.max_by_key(|point| point.step.to_bits())?;
        self.passed = partition(passed, earlier.step).0;
        Some(earlier)
    }

    /// Finds the weighted median by repeated partition. Breakpoints that tie with the last one are not passed.
    fn pass_while_improving(&mut self, mut wanted_loss: f64) {
        let mut end = self.points.len();
        while end - self.passed > 1 {
            let open = &mut self.points[self.passed..end];
            let step = open[open.len() / 2].step;
            let (mut count, mut loss) = partition(open, step);
            let is_least = count == 0;
            if is_least {
                (count, loss) = partition(open, step.next_up());
            }
            if loss < wanted_loss && (1..open.len()).contains(&count) {
                wanted_loss -= loss;
                self.passed += count;
            } else if is_least {
                return;
            } else {
                end = self.passed + count;
            }
        }
    }

    /// The cells that [`last_improving`](Self::last_improving) passed.
    pub(super) fn passed(&self) -> impl Iterator<Item = usize> {
        self.points[..self.passed].iter().map(|point| point.entry.index())
    }
}
