//! What fixing one column implies for the bounds of others, by the short rows of a model.

use std::collections::VecDeque;

use adaro_solver::Model;

use super::lp::finite_sides;

/// Longer rows seldom imply anything, and are not read.
const MAX_ROW_LENGTH: usize = 32;
/// The most rows that one probe visits, nearest first.
const MAX_VISITS: usize = 200;
/// Before any probe, each row is visited about this often.
const FIRST_PASSES: usize = 3;
/// A bound must take this share off a column's range to be passed on.
const MIN_GAIN: f64 = 1e-3;
/// Sums of terms up to this size are exact to well within any tolerance. Larger ones are loosened by this share.
const PLAIN_SIZE: f64 = 1e4;
const ROUNDING: f64 = 1e-14;
/// An integer column's bound may miss a whole number by this much.
const WHOLE: f64 = 1e-6;

pub(crate) type Bounds = (f64, f64);

/// More than the rounding error of a sum whose terms have this size, where that matters.
fn margin(size: f64) -> f64 {
    if size > PLAIN_SIZE { ROUNDING * size } else { 0.0 }
}

/// The most that `value` times a column can be.
fn peak(value: f64, (lower, upper): Bounds) -> f64 {
    if value == 0.0 { 0.0 } else { value * if value > 0.0 { upper } else { lower } }
}

/// The most that `entries` can sum to within `bounds`, with room for rounding. It may be infinite.
pub(crate) fn most(entries: &[(usize, f64)], bounds: impl Fn(usize) -> Bounds) -> f64 {
    entries.iter().map(|&(at, value)| peak(value, bounds(at))).map(|term| term + margin(term.abs())).sum()
}

pub(crate) struct Prober<'m> {
    model: &'m Model,
    /// The short rows that hold each column.
    rows_of: Vec<Vec<usize>>,
    bounds: Vec<Bounds>,
    /// The bounds that the current probe has replaced, and the rows that it has yet to visit.
    trail: Vec<(usize, Bounds)>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl<'m> Prober<'m> {
    pub(crate) fn new(model: &'m Model) -> Self {
        let is_queued: Vec<bool> = model.rows.iter().map(|row| row.entries.len() <= MAX_ROW_LENGTH).collect();
        let queue: VecDeque<usize> = (0..model.rows.len()).filter(|&row| is_queued[row]).collect();
        let mut rows_of = vec![Vec::new(); model.columns.len()];
        queue.iter().for_each(|&row| model.rows[row].entries.iter().for_each(|entry| rows_of[entry.0].push(row)));
        let bounds = model.columns.iter().map(|column| (column.lower, column.upper)).collect();
        let mut prober = Self { model, rows_of, bounds, trail: Vec::new(), queue, is_queued };
        prober.propagate(FIRST_PASSES * model.rows.len());
        prober.trail.clear();
        prober
    }

    /// Bounds that hold at every point of the model.
    pub(crate) fn bounds(&self) -> &[Bounds] {
        &self.bounds
    }

    /// Tighter bounds, by rising column, that hold at every point of the model where `column` has this `value`.
    pub(crate) fn implied(&mut self, column: usize, value: f64) -> Vec<(usize, Bounds)> {
        self.narrow(column, (value, value));
        self.propagate(MAX_VISITS);
        let mut implied: Vec<_> = self.trail.iter().map(|&(at, _)| (at, self.bounds[at])).collect();
        implied.sort_unstable_by_key(|entry| entry.0);
        implied.dedup();
        self.trail.drain(..).rev().for_each(|(at, former)| self.bounds[at] = former);
        implied
    }

    fn propagate(&mut self, visits: usize) {
        for _ in 0..visits {
            let Some(row) = self.queue.pop_front() else { break };
            self.visit(row);
            self.is_queued[row] = false;
        }
        self.queue.drain(..).for_each(|row| self.is_queued[row] = false);
    }

    fn visit(&mut self, row: usize) {
        let row = &self.model.rows[row];
        for (sign, side) in finite_sides(row.lower, row.upper) {
            let least = |bounds: &[Bounds], (at, value): (usize, f64)| -peak(-sign * value, bounds[at]);
            let (mut room, mut size, mut unbounded) = (sign * side, side.abs(), 0);
            for term in row.entries.iter().map(|&entry| least(&self.bounds, entry)) {
                if term.is_finite() { (room, size) = (room - term, size + term.abs()) } else { unbounded += 1 }
            }
            for &(at, value) in row.entries.iter().filter(|entry| entry.1 != 0.0) {
                let term = Some(least(&self.bounds, (at, value))).filter(|term| term.is_finite());
                if unbounded == usize::from(term.is_none()) {
                    let limit = (room + margin(size) + term.unwrap_or(0.0)) / (sign * value);
                    self.narrow(
                        at,
                        if sign * value > 0.0 { (f64::NEG_INFINITY, limit) } else { (limit, f64::INFINITY) },
                    );
                }
            }
        }
    }

    /// Bounds that would cross are left as they are, which is weaker and still true.
    fn narrow(&mut self, column: usize, (mut lower, mut upper): Bounds) {
        let former = self.bounds[column];
        if lower <= former.0 && upper >= former.1 {
            return;
        }
        if self.model.columns[column].integer {
            (lower, upper) = ((lower - WHOLE).ceil(), (upper + WHOLE).floor());
        }
        let (lower, upper) = (lower.max(former.0), upper.min(former.1));
        let least_gain = MIN_GAIN * (former.1 - former.0).min(lower.abs().min(upper.abs()).max(1.0));
        if lower <= upper && (lower > former.0 + least_gain || upper < former.1 - least_gain) {
            self.bounds[column] = (lower, upper);
            self.trail.push((column, former));
            let is_new = |row: &&usize| !std::mem::replace(&mut self.is_queued[**row], true);
            self.queue.extend(self.rows_of[column].iter().filter(is_new));
        }
    }
}
