//! The least and greatest activity of a row over the column bounds, and the bounds that follow from them.

use super::range::{Ends, Range, Side};
use super::rounding::Estimate;

/// A bound this large counts as missing: its term would swamp the others in a sum.
const HUGE_BOUND: f64 = 1e12;

/// One extreme of an activity. Infinite terms are counted apart, so that they can be taken out again.
#[derive(Clone, Copy, Debug, Default)]
struct Extreme {
    sum: f64,
    /// Covers terms that have since been taken out, because their rounding errors stay.
    magnitude: f64,
    infinite_terms: i32,
}

impl Extreme {
    /// Adds a term if `count` is 1, and takes it out if `count` is -1.
    fn include(&mut self, coefficient: f64, bound: f64, count: i32) {
        if bound.abs() < HUGE_BOUND {
            let term = coefficient * bound;
            self.sum += f64::from(count) * term;
            self.magnitude += f64::from(count.max(0)) * term.abs();
        } else {
            self.infinite_terms += count;
        }
    }
}

/// A row's sides and the extremes of its activity.
#[derive(Clone, Copy, Debug)]
pub(super) struct RowState {
    pub(super) sides: Range,
    /// The largest term that has been moved into the sides.
    pub(super) side_magnitude: f64,
    /// The most by which rounding has in fact moved a side since.
    pub(super) side_error: f64,
    extremes: Ends<Extreme>,
    /// Whether the extremes were summed afresh and have not been updated since.
    pub(super) is_fresh: bool,
}

impl RowState {
    pub(super) fn new(sides: Range) -> Self {
        Self { sides, side_magnitude: 0.0, side_error: 0.0, extremes: Ends::default(), is_fresh: false }
    }

    /// Sums the activity afresh from coefficients and their columns' bounds.
    pub(super) fn recompute(&mut self, terms: impl Iterator<Item = (f64, Range)>) {
        self.extremes = Ends::default();
        terms.for_each(|(coefficient, bounds)| self.include(coefficient, bounds, 1));
        self.is_fresh = true;
    }

    /// Adds a column's term if `count` is 1, and takes it out if `count` is -1.
    pub(super) fn include(&mut self, coefficient: f64, bounds: Range, count: i32) {
        self.is_fresh = false;
        for side in Side::BOTH {
            self.extremes[side].include(coefficient, bounds[side.times(coefficient)], count);
        }
    }

    /// Follows a change of the bound on `side` of one column.
    pub(super) fn move_bound(&mut self, coefficient: f64, side: Side, old: f64, new: f64) {
        self.is_fresh = false;
        let extreme = &mut self.extremes[side.times(coefficient)];
        extreme.include(coefficient, old, -1);
        extreme.include(coefficient, new, 1);
    }

    pub(super) fn side(&self, side: Side) -> Estimate {
        Estimate { value: self.sides[side], magnitude: self.side_magnitude + self.sides[side].abs() }
    }

    /// The row's `side` less the extreme, if both are finite.
    fn room(&self, side: Side, extreme: Extreme) -> Option<Estimate> {
        let limit = self.side(side);
        (extreme.infinite_terms == 0 && limit.value.is_finite())
            .then_some(Estimate { value: limit.value - extreme.sum, magnitude: limit.magnitude + extreme.magnitude })
    }

    /// How far the activity can stay inside `side`, if that is finite. It is negative if the row cannot hold.
    pub(super) fn greatest_slack(&self, side: Side) -> Option<Estimate> {
        Some(self.room(side, self.extremes[side.opposite()])?.divided_by(side.sign()))
    }

    /// How far the activity can pass `side`, if that is finite. It is negative if the side is never reached.
    pub(super) fn greatest_excess(&self, side: Side) -> Option<Estimate> {
        Some(self.room(side, self.extremes[side])?.divided_by(-side.sign()))
    }

    /// Whether the column bounds alone keep the activity inside `side`.
    pub(super) fn is_redundant(&self, side: Side) -> bool {
        self.sides[side].is_infinite()
            || self.greatest_excess(side).is_some_and(|excess| excess.is_within(Side::Upper, 0.0))
    }

    /// Whether no point within the column bounds comes near to meeting `side`.
    pub(super) fn is_clearly_violated(&self, side: Side, tolerance: f64) -> bool {
        self.greatest_slack(side).is_some_and(|slack| slack.is_clearly_past(Side::Lower, 0.0, tolerance))
    }

    /// Whether `side` can bound any column, given that no term varies by more than `widest_term`.
    pub(super) fn can_bound_columns(&self, side: Side, widest_term: f64) -> bool {
        match self.greatest_slack(side) {
            Some(slack) => slack.value < widest_term,
            None => self.sides[side].is_finite() && self.extremes[side.opposite()].infinite_terms == 1,
        }
    }

    /// The value of a column at which the row meets `side`, with the other terms at their extreme towards `others`.
    pub(super) fn crossing(&self, side: Side, others: Side, coefficient: f64, bounds: Range) -> Option<Estimate> {
        let mut rest = self.extremes[others];
        rest.include(coefficient, bounds[others.times(coefficient)], -1);
        Some(self.room(side, rest)?.divided_by(coefficient))
    }

    /// The bound on `side` of a column that follows from this row and the bounds of its other columns.
    pub(super) fn implied_bound(&self, side: Side, coefficient: f64, bounds: Range) -> Option<Estimate> {
        let row_side = side.times(coefficient);
        self.crossing(row_side, row_side.opposite(), coefficient, bounds)
    }
}
