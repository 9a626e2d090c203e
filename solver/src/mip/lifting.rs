//! Lifts binaries into the rows that they can make redundant.
//!
//! If `y <= 500 on` and `x >= 0`, the row `y - x <= 100` has a slack of 100 whenever `on` is 0, so it can become
//! `y - x <= 100 on`. The new row implies the old one and keeps every feasible point.

use super::domain::Side;
use super::sparse::Accumulator;
use crate::{Model, Row};

/// A lifted coefficient below this share of the row's largest is not worth an entry, and above the inverse is unsafe.
const MIN_COEFFICIENT_SHARE: f64 = 1e-3;
/// Sums of terms larger than this are too inexact to take differences of.
const MAX_ACTIVITY: f64 = 1e7;

/// The statement `signed column >= constant + slope * integer`.
#[derive(Clone, Copy, Debug)]
pub(super) struct VariableBound {
    pub(super) integer: usize,
    pub(super) slope: f64,
    pub(super) constant: f64,
}

/// For each [`Side`] of each continuous column, the variable bounds that rows of two entries state.
pub(super) fn variable_bounds(model: &Model) -> Vec<Vec<VariableBound>> {
    let mut bounds = vec![Vec::new(); 2 * model.columns.len()];
    let is_integer = |entry: (usize, f64)| model.columns[entry.0].integer;
    for row in &model.rows {
        let ((column, weight), (integer, coefficient)) = match *row.entries {
            [a, b] if !is_integer(a) && is_integer(b) => (a, b),
            [a, b] if is_integer(a) && !is_integer(b) => (b, a),
            _ => continue,
        };
        for (sign, side) in [(1.0, row.lower), (-1.0, row.upper)] {
            let scale = sign / weight.abs();
            if side.is_finite() {
                let bound = VariableBound { integer, slope: -scale * coefficient, constant: scale * side };
                bounds[Side::of_term(column, sign * weight).index()].push(bound);
            }
        }
    }
    bounds
}

struct Lifter {
    /// Only those on binaries.
    variable_bounds: Vec<Vec<VariableBound>>,
    /// The least value of each signed column.
    least: Vec<f64>,
    /// For each side of a binary, what setting it takes off the row's greatest activity.
    reductions: Accumulator,
}

pub(super) fn lift_rows(model: &mut Model) {
    let mut lifter = Lifter::new(model);
    if lifter.variable_bounds.iter().all(Vec::is_empty) {
        return;
    }
    for index in 0..model.rows.len() {
        let row = &mut model.rows[index];
        if row.lower == row.upper {
            continue;
        }
        let (upper, lower) = (lifter.lift(row, 1.0, row.upper), lifter.lift(row, -1.0, -row.lower));
        row.upper = if upper.is_some() { f64::INFINITY } else { row.upper };
        row.lower = if lower.is_some() { f64::NEG_INFINITY } else { row.lower };
        let mut lifted = upper.into_iter().chain(lower);
        if row.lower.is_infinite()
            && row.upper.is_infinite()
            && let Some(first) = lifted.next()
        {
            *row = first;
        }
        model.rows.extend(lifted);
    }
}

impl Lifter {
    fn new(model: &Model) -> Self {
        let mut variable_bounds = variable_bounds(model);
        let mut least: Vec<f64> = model.columns.iter().flat_map(|column| [column.lower, -column.upper]).collect();
        for (bounds, least) in variable_bounds.iter_mut().zip(&mut least) {
            bounds
                .retain(|bound| (model.columns[bound.integer].lower, model.columns[bound.integer].upper) == (0.0, 1.0));
            *least = bounds.iter().map(|bound| bound.constant + bound.slope.min(0.0)).fold(*least, f64::max);
        }
        Self { variable_bounds, reductions: Accumulator::new(least.len()), least }
    }

    /// Lifts the binary that leaves most slack into `sign * row <= limit`.
    fn lift(&mut self, row: &Row, sign: f64, limit: f64) -> Option<Row> {
        self.reductions.clear();
        let (mut excess, mut size, mut largest) = (-limit, limit.abs(), 0.0_f64);
        for &(column, coefficient) in row.entries.iter().filter(|_| limit.is_finite()) {
            let (side, weight) = (Side::of_term(column, -sign * coefficient).index(), coefficient.abs());
            excess -= weight * self.least[side];
            size += weight * self.least[side].abs();
            largest = largest.max(weight);
            let bounds = &self.variable_bounds[side];
            for (place, bound) in bounds.iter().enumerate() {
                let gain = bound.constant + bound.slope.max(0.0) - self.least[side];
                // Two bounds on one binary must not count twice.
                if gain > 0.0 && bounds[..place].iter().all(|other| other.integer != bound.integer) {
                    self.reductions.add(Side::of_term(bound.integer, bound.slope).index(), weight * gain);
                }
            }
        }
        let is_outside = |side: usize| row.entries.iter().all(|entry| entry.0 != side / 2);
        let useful = self.reductions.entries().filter(|&(side, reduction)| reduction > excess && is_outside(side));
        let (side, reduction) = useful.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let slack = reduction - excess;
        let is_safe =
            size < MAX_ACTIVITY && slack > MIN_COEFFICIENT_SHARE * largest && slack < largest / MIN_COEFFICIENT_SHARE;
        let (coefficient, limit) =
            if side == Side::lower(side / 2).index() { (slack, limit) } else { (-slack, limit - slack) };
        let entries = row.entries.iter().map(|&(column, value)| (column, sign * value));
        (is_safe && excess > 0.0).then(|| Row::new(f64::NEG_INFINITY, limit, entries.chain([(side / 2, coefficient)])))
    }
}
