//! How far a value may miss a row or a bound, in the user's units. `docs/tolerances.md` states the same for users.

use adaro_solver::Column;

/// The miss that any bound allows, and any row that has a coefficient of one or more.
const ABSOLUTE: f64 = 1e-6;
/// The rounding error of a sum, as a share of its terms. This is all that a big-M or a bound adds to a tolerance.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The most that large continuous terms may hide, in a row's natural units, in which most values are near 8.
const MOST_HIDDEN: f64 = 1e-3;
/// Scaled values below this leave a row its least tolerance.
pub(super) const ORDINARY_VALUE: f64 = 1e7;
/// What rounding may leave of a zero in a direction, in scaled units.
const DIRECTION_NOISE: f64 = 1e-12;

/// Where values came from.
#[derive(Clone, Copy)]
pub(super) enum Strictness {
    /// From our own LPs.
    Computed,
    /// From another tool, which may have rounded them.
    Given,
    /// They are a direction, along which any miss would grow without limit.
    Direction,
}

impl Strictness {
    /// The miss allowed, as a share of the values that take part.
    fn relative(self) -> f64 {
        match self {
            Self::Computed => 1e-7,
            Self::Given => 1e-6,
            Self::Direction => 1e-9,
        }
    }

    /// How far a column may lie outside `bound`. One of its units is `unit` of the user's.
    pub(super) fn beyond_bound(self, bound: f64, unit: f64) -> f64 {
        match self {
            Self::Computed | Self::Given => ABSOLUTE / unit + self.relative() * bound.abs(),
            Self::Direction => self.relative(),
        }
    }

    /// `value`, made whole if need be and moved inside its bounds; `None` if that is more than a tolerated move.
    pub(super) fn settle(self, column: &Column, unit: f64, value: f64) -> Option<f64> {
        let settled = if column.integer { value.round() } else { value.max(column.lower).min(column.upper) };
        let is_inside = (column.lower - settled).max(settled - column.upper) <= ABSOLUTE / unit;
        let allowed = if column.integer { ABSOLUTE } else { self.beyond_bound(settled, unit) };
        (is_inside && (settled - value).abs() <= allowed).then_some(settled)
    }
}

/// The sizes of one row's terms at a point, which alone decide its tolerance.
#[derive(Clone, Copy, Default)]
pub(super) struct RowSize {
    /// For one of the user's units, and for a scaled one.
    largest_coefficient: f64,
    largest_scaled_coefficient: f64,
    /// The largest term whose value is inexact. A whole value or a bound is exact, however large its coefficient.
    largest_inexact: f64,
    /// The terms of ordinary whole values, such as big-Ms, and all others.
    whole_total: f64,
    other_total: f64,
}

impl RowSize {
    pub(super) fn add(&mut self, column: &Column, unit: f64, coefficient: f64, value: f64) {
        let term = (coefficient * value).abs();
        self.largest_coefficient = self.largest_coefficient.max(coefficient.abs() / unit);
        self.largest_scaled_coefficient = self.largest_scaled_coefficient.max(coefficient.abs());
        *if column.integer && value.abs() < ORDINARY_VALUE { &mut self.whole_total } else { &mut self.other_total } +=
            term;
        if !column.integer && column.lower < value && value < column.upper {
            self.largest_inexact = self.largest_inexact.max(term);
        }
    }

    /// Lets whole terms count for no more than the rounding of their data, for which a row has been given `room`.
    pub(super) fn limit_rounding(&mut self, room: f64) {
        self.whole_total = self.whole_total.min(room / f64::EPSILON);
    }

    /// The row is `natural` times as large in its natural units.
    ///
    /// It is negative where the terms are so huge that only a row with room to spare is seen to hold.
    pub(super) fn tolerance(self, strictness: Strictness, natural: f64) -> f64 {
        // A row that is written in small units may not be missed by more than its columns could be.
        let scale = if self.largest_coefficient > 0.0 { self.largest_coefficient.min(1.0) } else { 1.0 };
        let (least, rounding) = (ABSOLUTE * scale + ROUNDING * self.whole_total, ROUNDING * self.other_total);
        let by_size = strictness.relative() * self.largest_inexact + rounding;
        match strictness {
            Strictness::Computed => least + by_size.min(MOST_HIDDEN / natural - rounding),
            Strictness::Given => least + by_size,
            Strictness::Direction => {
                DIRECTION_NOISE * self.largest_scaled_coefficient
                    + strictness.relative() * (self.whole_total + self.other_total)
            }
        }
    }
}
