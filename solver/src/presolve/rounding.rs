//! How presolve judges computed numbers.
//!
//! Every test is relative to the size of the terms that went into a number, so scaling a row or a column changes
//! no decision. Between a tie and a clear violation lies a band in which presolve leaves the row to the solver.

use super::range::Side;

/// The rounding error assumed of a sum, relative to its terms: some hundred units in the last place.
const RELATIVE_ERROR: f64 = 2e-14;
/// A sum this small beside its terms is taken for an exact cancellation, provided that it is negligible too. It is
/// far above one rounding error because the terms may be computed themselves, and a leftover is worse than none.
const CANCELLATION: f64 = 1e-9;
/// The largest error that may be overlooked, in the user's units. It is well inside every feasibility tolerance.
const NEGLIGIBLE: f64 = 1e-8;
/// Data that came out of another solve is trusted to this relative accuracy when whole values are ruled out.
const DATA_ACCURACY: f64 = 1e-9;

/// `a + b`, but exactly zero if they cancel.
pub(super) fn cancelling_sum(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum.abs() < (CANCELLATION * a.abs()).min(NEGLIGIBLE).max(RELATIVE_ERROR * a.abs()) { 0.0 } else { sum }
}

/// Whether `value` is a whole number but for rounding.
pub(super) fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() <= RELATIVE_ERROR * value.abs()
}

/// How far past a row's limit a whole value may lie, in units of `step`, by which one whole step moves the row.
///
/// Rounding may overstep neither the row's tolerance nor that of a whole value. But a tiny step magnifies errors that
/// are negligible in the row, and these must not rule out a value.
pub(super) fn whole_allowance(step: f64, tolerance: f64) -> f64 {
    /// A row in tiny units still tells its whole values apart.
    const MOST_ALLOWED: f64 = 0.01;
    (tolerance / step.max(1.0)).max((NEGLIGIBLE.min(tolerance) / step).min(MOST_ALLOWED))
}

/// A computed number, with the total size of the terms that it came from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) magnitude: f64,
}

impl Estimate {
    pub(super) fn error(self) -> f64 {
        RELATIVE_ERROR * self.magnitude
    }

    pub(super) fn add(&mut self, term: f64) {
        self.value += term;
        self.magnitude += term.abs();
    }

    pub(super) fn divided_by(self, divisor: f64) -> Self {
        Self { value: self.value / divisor, magnitude: self.magnitude / divisor.abs() }
    }

    /// Whether the number stays on the inner side of `limit`. A tie counts only if its error is negligible.
    pub(super) fn is_within(self, side: Side, limit: f64) -> bool {
        side.excess(self.value, limit) <= self.error().min(2.0 * NEGLIGIBLE - self.error())
    }

    /// Whether the number equals `other` but for a negligible rounding error.
    pub(super) fn ties_with(self, other: f64) -> bool {
        (self.value - other).abs() <= self.error().min(NEGLIGIBLE)
    }

    /// Whether the number, as a bound on `side`, is tighter than `old` by more than a tie.
    pub(super) fn tightens(self, side: Side, old: f64) -> bool {
        side.excess(self.value, old) < 0.0 && !self.ties_with(old)
    }

    /// Whether the number is past `limit` by more than `tolerance`, both absolutely and relative to its terms.
    pub(super) fn is_clearly_past(self, side: Side, limit: f64, tolerance: f64) -> bool {
        side.excess(self.value, limit) > tolerance * self.magnitude.max(1.0)
    }

    /// Whether the error is within `tolerance`, relatively for a large number. A ratio of two leftovers fails.
    pub(super) fn is_accurate(self, tolerance: f64) -> bool {
        self.error() <= tolerance * self.value.abs().max(1.0)
    }

    /// The value, or the whole number that it ties with.
    pub(super) fn tidied(self) -> f64 {
        let whole = self.value.round() + 0.0;
        if self.ties_with(whole) { whole } else { self.value }
    }

    /// The value, moved towards `side` by its error unless that is negligible.
    pub(super) fn widened(self, side: Side) -> f64 {
        if self.error() > NEGLIGIBLE { self.value + side.sign() * self.error() } else { self.tidied() }
    }

    /// The bound on `side` of a whole number that may pass this one by `tolerance` and by the data's inaccuracy.
    pub(super) fn whole_bound(self, side: Side, tolerance: f64) -> f64 {
        side.round_inwards(self.value, tolerance + DATA_ACCURACY * self.magnitude)
    }
}
