//! A sparse vector in a buffer of fixed size, which can be filled without branches.

use std::ops::{Deref, DerefMut};

use super::entry::Entry;
use super::marks::{WORD, mask, set_bits};

/// The share of the newest result in the running mean of the density.
const DENSITY_WEIGHT: f64 = 0.1;

/// The nonzeros of a vector, in any order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Packed {
    buffer: Vec<Entry>,
    len: usize,
    density: f64,
}

impl Packed {
    /// Empties the vector and makes room for `dimension` entries.
    #[inline]
    pub(crate) fn reset(&mut self, dimension: usize) {
        self.len = 0;
        if self.buffer.len() <= dimension {
            self.buffer.resize(dimension + 1, Entry::default());
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, index: usize, value: f64) {
        self.push_if(true, index, value);
    }

    #[inline]
    pub(crate) fn push_if(&mut self, keep: bool, index: usize, value: f64) {
        self.buffer[self.len] = Entry::new(index, value);
        self.len += usize::from(keep);
    }

    /// Appends the `(index, value)` pairs whose value exceeds `threshold` in magnitude.
    #[inline]
    pub(crate) fn extend_above(&mut self, threshold: f64, pairs: impl Iterator<Item = (usize, f64)>) {
        let (buffer, mut len) = (&mut self.buffer[..], self.len);
        for (index, value) in pairs {
            buffer[len] = Entry::new(index, value);
            len += usize::from(value.abs() > threshold);
        }
        self.len = len;
    }

    /// Appends the `values` that exceed `threshold` in magnitude, each at the `index` of its place.
    #[inline]
    pub(crate) fn gather(&mut self, values: &[f64], threshold: f64, index: impl Fn(usize) -> usize) {
        let (buffer, mut len) = (&mut self.buffer[..], self.len);
        for (first, chunk) in (0..).step_by(WORD).zip(values.chunks(WORD)) {
            for place in set_bits(mask(chunk, |value| value.abs() > threshold)) {
                buffer[len] = Entry::new(index(first + place), chunk[place]);
                len += 1;
            }
        }
        self.len = len;
    }

    /// The value at `index`, by linear search.
    pub(crate) fn value_at(&self, index: usize) -> f64 {
        self.iter().find(|entry| entry.index() == index).map_or(0.0, |entry| entry.value)
    }

    /// The running mean of the densities recorded, which predicts that of the next result.
    pub(crate) fn expected_density(&self) -> f64 {
        self.density
    }

    pub(crate) fn record_density(&mut self, dimension: usize) {
        self.density += DENSITY_WEIGHT * (self.len as f64 / dimension.max(1) as f64 - self.density);
    }
}

impl Deref for Packed {
    type Target = [Entry];

    #[inline]
    fn deref(&self) -> &[Entry] {
        &self.buffer[..self.len]
    }
}

impl DerefMut for Packed {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Entry] {
        &mut self.buffer[..self.len]
    }
}
