//! Proofs of infeasibility: a combination of the rows that no point within the bounds can satisfy.
//!
//! The combination is formed from the problem's own rows and judged against its own bounds, so a proof does not
//! depend on the accuracy of the factors that suggested it.

use super::problem::Problem;
use super::vertex::Vertex;
use crate::accurate::AccurateSum;
use crate::sparse::{Entry, larger, largest_magnitude, refill, smaller};

/// A coefficient below this share of the largest multiplier is what rounding leaves of a zero.
const ROUNDING_SHARE: f64 = 1e-12;

/// A coefficient below this cannot be a pivot, since the factorisation would find the basis singular.
const HOPELESS_PIVOT: f64 = 2e-11;

/// Such a coefficient is negligible if its variable would have to move this far to undo the proof.
const OUT_OF_REACH: f64 = 1e9;

/// Beside a negligible coefficient, scaled bounds beyond this count as infinite, as far ones do.
const HUGE_BOUND: f64 = 1e7;

/// With ordinary sums, the margin must be this share of the size of the terms.
const PLAIN_MARGIN_SHARE: f64 = 1e-11;

/// With accurate sums, only the rounding of the data themselves is left to allow for.
const ACCURATE_MARGIN_SHARE: f64 = 1e-14;

/// What an accurate look at a combination found.
pub(super) struct Evidence {
    /// By how much the combination misses zero at best; minus infinity if it can reach any value.
    pub(super) margin: f64,
    /// The margin that rounding alone could produce.
    pub(super) noise: f64,
    /// Coefficients up to this were taken for zero.
    pub(super) negligible: f64,
}

/// The latest proof.
#[derive(Clone, Debug, Default)]
pub(super) struct Farkas {
    /// By row, in the user's units.
    ray: Vec<f64>,
}

/// The bound at which `coefficient` times the variable is greatest, unless the term is to be ignored.
#[inline]
fn extreme(problem: &Problem, variable: usize, coefficient: f64, negligible: f64) -> f64 {
    let (lower, upper) = problem.bounds()[variable];
    let bound = [lower, upper][usize::from(coefficient > 0.0)];
    if coefficient.abs() <= negligible && bound.abs() >= smaller(HUGE_BOUND, problem.horizon(variable)) {
        0.0
    } else {
        bound
    }
}

/// Scales a vector to unit maximum norm, unless it is zero. Returns the norm it had.
pub(super) fn normalise(vector: &mut [f64]) -> f64 {
    let largest = vector.iter().fold(0.0, |largest, value| larger(largest, value.abs()));
    if largest > 0.0 && largest != 1.0 {
        vector.iter_mut().for_each(|value| *value /= largest);
    }
    largest
}

impl Farkas {
    pub(super) fn ray(&self) -> &[f64] {
        &self.ray
    }

    /// Makes the ray all zero.
    pub(super) fn clear(&mut self, problem: &Problem) {
        refill(&mut self.ray, problem.num_rows(), 0.0);
    }

    /// Records `direction` times the vertex's tableau row, and tells whether it is a proof by a margin of `wanted` and
    /// beyond all doubt of rounding.
    pub(super) fn is_plain(&mut self, problem: &Problem, vertex: &mut Vertex, direction: f64, wanted: f64) -> bool {
        let largest = largest_magnitude(&vertex.inverse_row);
        let largest_for_user = self.record(problem, &vertex.inverse_row, direction);
        let (mut greatest, mut size) = (0.0, 0.0);
        for entry in vertex.row.entries().iter() {
            let coefficient = direction * entry.value;
            let rounding = ROUNDING_SHARE * smaller(largest, largest_for_user * problem.scales()[entry.index()]);
            let bound = extreme(problem, entry.index(), coefficient, rounding);
            greatest += coefficient * bound;
            size += bound.abs();
        }
        vertex.meter.add(3 * vertex.row.entries().len() + problem.num_rows());
        -greatest > larger(wanted, PLAIN_MARGIN_SHARE * largest * size)
    }

    /// Judges the combination with accurate sums, and records it. The vertex's rows are overwritten.
    pub(super) fn examine(
        &mut self,
        problem: &Problem,
        vertex: &mut Vertex,
        direction: f64,
        violation: f64,
    ) -> Evidence {
        let rounding = ROUNDING_SHARE * largest_magnitude(&vertex.inverse_row);
        let negligible = larger(rounding, HOPELESS_PIVOT.min(violation / OUT_OF_REACH));
        for entry in vertex.inverse_row.iter_mut() {
            if !has_side(problem, *entry, direction, rounding) {
                entry.value = 0.0;
            }
        }
        self.clear(problem);
        vertex.row.compute_accurately(problem, &vertex.inverse_row, &mut self.ray, &mut vertex.meter);
        let (mut greatest, mut size, mut is_bounded) = (AccurateSum::default(), 0.0, true);
        for entry in vertex.row.entries().iter() {
            let coefficient = direction * entry.value;
            let bound = extreme(problem, entry.index(), coefficient, negligible);
            if bound.is_finite() {
                greatest.add_product(coefficient, bound);
                size += (coefficient * bound).abs();
            } else {
                is_bounded = false;
            }
        }
        self.record(problem, &vertex.inverse_row, direction);
        let margin = if is_bounded { -greatest.value() } else { f64::NEG_INFINITY };
        Evidence { margin, noise: ACCURATE_MARGIN_SHARE * size, negligible }
    }

    /// Returns the norm that the multipliers had in the user's units.
    fn record(&mut self, problem: &Problem, multipliers: &[Entry], direction: f64) -> f64 {
        self.clear(problem);
        let rounding = ROUNDING_SHARE * largest_magnitude(multipliers);
        for &entry in multipliers.iter().filter(|&&entry| has_side(problem, entry, direction, rounding)) {
            self.ray[entry.index()] = direction * entry.value * problem.inverse_scales()[entry.index()];
        }
        normalise(&mut self.ray)
    }
}

/// Whether the row has the side that its multiplier's sign calls for. For a multiplier that may be `rounding` error, a
/// far side is as good as none.
#[inline]
fn has_side(problem: &Problem, multiplier: Entry, direction: f64, rounding: f64) -> bool {
    let row = multiplier.index();
    let (lower, upper) =
        if multiplier.value.abs() > rounding { problem.bounds()[row] } else { problem.near_bounds(row) };
    (if direction * multiplier.value < 0.0 { upper } else { lower }).is_finite()
}
