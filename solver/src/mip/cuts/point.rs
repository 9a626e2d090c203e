//! The LP's point as the separators see it: every column and row activity with its nearest bounds.
//!
//! The activity of row `i` is variable `num_columns + i`, so any combination of rows is an equation.

use super::implications::Implications;
use super::implications::VariableBound;
use crate::mip::domain::Side;
use crate::mip::relaxation::Relaxation;

/// Distances to bounds closer than this count as equal.
pub(super) const DISTANCE_TOLERANCE: f64 = 1e-6;
/// Substituting a bound or slope larger than this loses too many digits.
const MAX_SUBSTITUTED: f64 = 1e8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub(super) value: f64,
    /// The global bounds on the variable and on its negation.
    pub(super) bounds: [f64; 2],
    /// The nearest variable bound on each side, if it is no further than the plain one.
    pub(super) variable_bounds: [Option<VariableBound>; 2],
    /// The distance to the nearest bound of either kind on each side.
    pub(super) distances: [f64; 2],
    /// An integer, with a side of it, such that the variable is at its lower bound whenever the integer is on that side.
    pub(super) switch: Option<(usize, usize)>,
    pub(super) is_integer: bool,
}

impl Position {
    fn new(value: f64, (lower, upper): (f64, f64), is_integer: bool) -> Self {
        let bounds = [lower, -upper].map(|bound| if bound < -MAX_SUBSTITUTED { f64::NEG_INFINITY } else { bound });
        let distances = [(value - bounds[0]).max(0.0), (-value - bounds[1]).max(0.0)];
        Self { value, bounds, variable_bounds: [None; 2], distances, switch: None, is_integer }
    }

    pub(super) fn distance(&self) -> f64 {
        self.distances[0].min(self.distances[1])
    }

    pub(super) fn plain_distance(&self, way: usize) -> f64 {
        ([self.value, -self.value][way] - self.bounds[way]).max(0.0)
    }

    pub(super) fn range(&self) -> f64 {
        -self.bounds[1] - self.bounds[0]
    }

    /// Picks the side to measure a continuous variable from, and the variable bound there if one is to be used.
    /// Ties go to the choice whose remainder can be dropped from the row.
    pub(super) fn substitution(&self, coefficient: f64) -> (usize, Option<VariableBound>) {
        let droppable = usize::from(coefficient < 0.0);
        let is_tie = (self.distances[0] - self.distances[1]).abs() <= DISTANCE_TOLERANCE;
        let way = if is_tie { droppable } else { usize::from(self.distances[1] < self.distances[0]) };
        let is_nearer = self.plain_distance(way) > self.distances[way] + DISTANCE_TOLERANCE;
        (way, self.variable_bounds[way].filter(|_| way == droppable || is_nearer))
    }
}

pub(super) fn locate(relaxation: &Relaxation, implications: &Implications) -> Vec<Position> {
    let Relaxation { problem, domain, lp, .. } = relaxation;
    let values = lp.values();
    let columns = values.iter().enumerate().map(|(column, &value)| {
        let mut position = Position::new(value, domain.global_bounds(column), problem.is_integer(column));
        for (way, side) in [Side::lower(column), Side::upper(column)].into_iter().enumerate() {
            for bound in implications.variable_bounds(side) {
                let distance = (side.sign() * value - bound.constant - bound.slope * values[bound.integer]).max(0.0);
                let slack = match position.variable_bounds[way] {
                    // Of two equally near bounds the earlier one stays: the model's own come first.
                    Some(_) => -DISTANCE_TOLERANCE,
                    None => DISTANCE_TOLERANCE,
                };
                if distance <= position.distances[way] + slack
                    && bound.slope.abs() < MAX_SUBSTITUTED
                    && !domain.is_fixed(bound.integer)
                {
                    (position.distances[way], position.variable_bounds[way]) = (distance, Some(*bound));
                }
            }
        }
        let switches = implications.variable_bounds(Side::upper(column)).iter().filter_map(|bound| {
            let side = Side::of_term(bound.integer, -bound.slope);
            let off = side.sign() * domain.global_value(side);
            let is_switch = !position.is_integer && -(bound.constant + bound.slope * off) <= position.bounds[0];
            is_switch.then(|| ((values[bound.integer] - off).abs(), (bound.integer, usize::from(bound.slope > 0.0))))
        });
        position.switch = switches.min_by(|a, b| a.0.total_cmp(&b.0)).map(|switch| switch.1);
        position
    });
    let rows = lp.row_activities().iter().enumerate().map(|(index, &activity)| {
        let row = relaxation.rows.get(index);
        let is_whole = |value: f64| value.is_infinite() || value == value as i64 as f64;
        let is_integer = row.entries.iter().all(|&(column, value)| problem.is_integer(column) && is_whole(value))
            && is_whole(row.lower)
            && is_whole(row.upper);
        Position::new(activity, (row.lower, row.upper), is_integer)
    });
    columns.chain(rows).collect()
}
