//! Finding rows, or columns, that are multiples of each other.

use crate::presolve::matrix::Lines;
use crate::presolve::rounding::Estimate;

/// Fingerprints of parallel lines agree to about this many of their 52 fraction bits, whatever the rounding.
const FINGERPRINT_BITS: u32 = 24;

/// A well-mixed function of an index (the multiplier is 2^64 over the golden ratio).
fn scramble(index: usize) -> u64 {
    let product = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (product ^ (product >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A hash of a line that depends on neither its scale nor the order of its entries.
fn fingerprint(lines: &Lines, line: usize) -> u64 {
    let (mut pattern, mut weighted, mut total) = (0_u64, 0.0, 0.0);
    for (index, value) in lines.entries(line) {
        let hash = scramble(index);
        pattern = pattern.wrapping_add(hash);
        weighted += f64::from((hash >> 32) as u32) * value;
        total += value.abs();
    }
    // Half a step is added so that round numbers do not sit on the edge between two fingerprints.
    let dropped_bits = 52 - FINGERPRINT_BITS;
    pattern ^ (((weighted / total).abs().to_bits() + (1 << (dropped_bits - 1))) >> dropped_bits)
}

/// Groups of two or more lines that are probably parallel, each in rising order.
pub(super) fn candidate_groups(lines: &Lines) -> Vec<Vec<usize>> {
    let filled = (0..lines.count()).filter(|&line| lines.len(line) > 0);
    let mut keyed: Vec<_> = filled.map(|line| (fingerprint(lines, line), line)).collect();
    keyed.sort_unstable();
    let groups = keyed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
    groups.map(|group| group.iter().map(|&(_, line)| line).collect()).collect()
}

/// Compares lines entry by entry.
pub(super) struct Comparer {
    /// All zero between calls.
    dense: Vec<f64>,
}

impl Comparer {
    pub(super) fn new(crossing: &Lines) -> Self {
        Self { dense: vec![0.0; crossing.count()] }
    }

    /// The factor by which `base` must be multiplied to give `other`, if there is one.
    pub(super) fn ratio(&mut self, lines: &Lines, base: usize, other: usize) -> Option<f64> {
        let (first, first_value) = lines.last(base).filter(|_| lines.len(base) == lines.len(other))?;
        lines.entries(other).for_each(|(index, value)| self.dense[index] = value);
        let ratio = self.dense[first] / first_value;
        let agrees = |(index, value): (usize, f64)| {
            Estimate { value: self.dense[index] / (ratio * value), magnitude: 1.0 }.ties_with(1.0)
        };
        let is_parallel = lines.entries(base).all(agrees);
        lines.entries(other).for_each(|(index, _)| self.dense[index] = 0.0);
        is_parallel.then_some(ratio)
    }
}
