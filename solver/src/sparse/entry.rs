//! The nonzero of a sparse vector, and arithmetic on slices of them.

/// Stands for "no index" in arrays of indices.
pub(crate) const NONE: u32 = u32::MAX;

/// Computed entries below this are taken for the remains of cancellation, and dropped.
pub(crate) const DROP_TOLERANCE: f64 = 1e-14;

/// One nonzero of a vector, in twelve bytes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(crate) struct Entry {
    pub(super) index: u32,
    pub(crate) value: f64,
}

impl Entry {
    #[inline]
    pub(crate) fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.index as usize
    }
}

/// The inner product of a sparse and a dense vector.
#[inline]
pub(crate) fn dot(entries: &[Entry], dense: &[f64]) -> f64 {
    // Two sums halve the chain of dependent additions.
    let (pairs, rest) = entries.as_chunks::<2>();
    let mut sums = [rest.first().map_or(0.0, |entry| entry.value * dense[entry.index()]), 0.0];
    for [first, second] in pairs {
        sums[0] += first.value * dense[first.index()];
        sums[1] += second.value * dense[second.index()];
    }
    sums[0] + sums[1]
}

/// Adds `factor` times a sparse vector to a dense one.
#[inline]
pub(crate) fn add_multiple(dense: &mut [f64], factor: f64, entries: &[Entry]) {
    for entry in entries {
        dense[entry.index()] += factor * entry.value;
    }
}

/// The larger of two numbers in one instruction; unlike [`f64::max`], it returns `b` if either is NaN.
#[inline]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The counterpart of [`larger`].
#[inline]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The maximum norm.
pub(crate) fn largest_magnitude(entries: &[Entry]) -> f64 {
    entries.iter().fold(0.0, |largest, entry| larger(largest, entry.value.abs()))
}

/// Makes `vector` hold `len` copies of `value`.
pub(crate) fn refill<T: Clone>(vector: &mut Vec<T>, len: usize, value: T) {
    vector.clear();
    vector.resize(len, value);
}
