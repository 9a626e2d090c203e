//! When and by how much to perturb a problem whose steps have no length.

use super::run::Stopping;

/// So many steps of no length are put up with before each perturbation. Short re-solves never get that far.
const PATIENCE: usize = 40;

/// Counts steps of no length.
#[derive(Clone, Debug, Default)]
pub(super) struct Stall {
    count: usize,
    perturbations: usize,
}

impl Stall {
    /// The count goes on through a resumed solve, or short iteration limits could cycle for ever.
    pub(super) fn start_run(&mut self, stopping: &Stopping) {
        if !stopping.is_resumed {
            *self = Self::default();
        }
    }

    /// Records a step, and tells whether it is time to perturb.
    pub(super) fn record(&mut self, is_degenerate: bool) -> bool {
        if is_degenerate {
            self.count += 1;
        } else if self.perturbations > 0 {
            self.count = 0;
        }
        let is_due = self.count >= PATIENCE;
        if is_due {
            self.count = 0;
            self.perturbations += 1;
        }
        is_due
    }
}

/// A number between one and two that looks random, but depends on the arguments alone.
pub(super) fn jitter(variable: usize, iteration: u64) -> f64 {
    let mut bits = (variable as u64 ^ iteration << 32).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    f64::from_bits(1.0_f64.to_bits() | bits >> 12)
}
