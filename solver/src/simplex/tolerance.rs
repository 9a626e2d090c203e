//! Feasibility tolerances for the scaled problem that imply those in the user's units.

use crate::sparse::{larger, smaller};

const DEFAULT_TOLERANCE: f64 = 1e-7;

/// Scaling may tighten a variable's tolerance by this factor at most; rounding errors would exceed anything less.
const MAX_TIGHTENING: f64 = 1e-6;

/// Small data tighten all tolerances by this factor at most.
const MIN_UNIT: f64 = 1e-3;

/// The tolerance on values, or that on reduced costs.
///
/// A variable must meet it both in the user's units and in the scaled problem, so that neither a large nor a small
/// choice of units can hide a violation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tolerance {
    user: f64,
    /// The typical magnitude of the scaled data, if that is below one.
    unit: f64,
    /// The least `scaled_unit` of any variable.
    least_unit: f64,
    floor: f64,
    ceiling: f64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::new(DEFAULT_TOLERANCE, 1.0, 1.0)
    }
}

impl Tolerance {
    fn new(user: f64, unit: f64, least_unit: f64) -> Self {
        Self { user, unit, least_unit, floor: MAX_TIGHTENING * user * unit, ceiling: user * unit }
    }

    pub(super) fn user(&self) -> f64 {
        self.user
    }

    pub(super) fn set_user(&mut self, user: f64) {
        *self = Self::new(user, self.unit, self.least_unit);
    }

    pub(super) fn set_typical_magnitude(&mut self, magnitude: f64) {
        *self = Self::new(self.user, magnitude.clamp(MIN_UNIT, 1.0), self.least_unit);
    }

    /// Takes note of the `scaled_unit` of every variable.
    pub(super) fn set_scaled_units(&mut self, units: &[f64]) {
        self.least_unit = units.iter().fold(1.0, |least, &unit| smaller(least, unit));
    }

    /// The tolerance for a quantity of which one user's unit is `scaled_unit` in the scaled problem.
    #[inline]
    pub(super) fn scaled(&self, scaled_unit: f64) -> f64 {
        larger(smaller(self.user * scaled_unit, self.ceiling), self.floor)
    }

    /// The tolerance of a variable that scaling has not tightened.
    pub(super) fn typical(&self) -> f64 {
        self.ceiling
    }

    /// The least error that could matter to any variable.
    #[inline]
    pub(super) fn tightest(&self) -> f64 {
        smaller(self.user * self.least_unit, self.ceiling)
    }

    /// Gives up telling apart violations below `noise`, until the next [`set_user`](Self::set_user).
    pub(super) fn relax(&mut self, noise: f64) {
        self.floor = self.floor.max(noise);
    }
}
