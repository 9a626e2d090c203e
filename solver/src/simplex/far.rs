//! Finite bounds so far from zero that they may stand for none.
//!
//! A variable held at such a bound drowns the other values in rounding error. So the methods never start from one, and
//! never flip to one. A basic variable does keep its far bounds, and leaves the basis at one that binds.

use super::status::BasisStatus;

/// An upper bound from here up is far, and so is a lower bound from minus this down. In the user's units.
pub(super) const FAR: f64 = 1e6;

/// Magnitudes within this factor of each other are of one order: neither drowns the other.
pub(super) const SAME_ORDER: f64 = 1e3;

/// The rounding errors of a value this large, in the scaled problem, can hide that a row is missed.
pub(super) const DROWNING: f64 = 1e9;

/// The bounds without those that lie `horizon` or more beyond zero.
#[inline]
pub(super) fn within(horizon: f64, (lower, upper): (f64, f64)) -> (f64, f64) {
    (if lower > -horizon { lower } else { f64::NEG_INFINITY }, if upper < horizon { upper } else { f64::INFINITY })
}

/// `status` if its bound exists, however far. Otherwise the nearest status that the bounds within `horizon` allow.
#[inline]
pub(super) fn kept_or_near(status: BasisStatus, horizon: f64, bounds: (f64, f64)) -> BasisStatus {
    let is_kept = status != BasisStatus::Zero && status.value(bounds).is_finite();
    if is_kept { status } else { status.fitted_to(within(horizon, bounds)) }
}
