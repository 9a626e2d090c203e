//! How far a value may miss a row or a bound, in the user's units. `docs/tolerances.md` states the same for users.

use adaro_solver::Column;

/// The miss that any bound allows, and any row that has a coefficient of one or more.
const ABSOLUTE: f64 = 1e-6;
/// The rounding error of a sum, as a share of its terms. This is all that a big-M or a bound adds to a tolerance.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Where values came from.
#[derive(Clone, Copy)]
pub(super) enum Strictness {
    /// From our own LPs.
    Computed,
    /// From another tool, which may have rounded them.
    Given,
}

impl Strictness {
    /// The miss allowed, as a share of the values that take part.
    fn relative(self) -> f64 {
        match self {
            Self::Computed => 1e-7,
            Self::Given => 1e-6,
        }
    }

    /// How far a column may lie outside `bound`. One of its units is `unit` of the user's.
    pub(super) fn beyond_bound(self, bound: f64, unit: f64) -> f64 {
        ABSOLUTE / unit + self.relative() * bound.abs()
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
    largest_coefficient: f64,
    /// The largest term whose value is inexact. A whole value or a bound is exact, however large its coefficient.
    largest_inexact: f64,
    total: f64,
}

impl RowSize {
    pub(super) fn add(&mut self, column: &Column, unit: f64, coefficient: f64, value: f64) {
        let term = (coefficient * value).abs();
        self.largest_coefficient = self.largest_coefficient.max(coefficient.abs() / unit);
        self.total += term;
        if !column.integer && column.lower < value && value < column.upper {
            self.largest_inexact = self.largest_inexact.max(term);
        }
    }

    pub(super) fn tolerance(self, strictness: Strictness) -> f64 {
        // A row that is written in small units may not be missed by more than its columns could be.
        let scale = if self.largest_coefficient > 0.0 { self.largest_coefficient.min(1.0) } else { 1.0 };
        ABSOLUTE * scale + strictness.relative() * self.largest_inexact + ROUNDING * self.total
    }
}
