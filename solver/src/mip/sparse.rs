//! Sums that keep track of how large their rounding errors may be.

/// Smaller entries of a unit ray are rounding noise.
pub(super) const RAY_ZERO: f64 = 1e-12;

/// A sum of numbers, to be read as an upper limit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct UpperSum {
    sum: f64,
    size: f64,
}

impl UpperSum {
    pub(super) fn new(first: f64) -> Self {
        Self { sum: first, size: first.abs() }
    }

    pub(super) fn add(&mut self, term: f64) {
        self.sum += term;
        self.size += term.abs();
    }

    /// The sum, raised by a few roundings of whatever has cancelled in it.
    pub(super) fn safe(self) -> f64 {
        self.sum + 4.0 * f64::EPSILON * (self.size - self.sum.abs())
    }
}

/// A workspace for summing sparse rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Accumulator {
    values: Vec<f64>,
    is_listed: Vec<bool>,
    indices: Vec<usize>,
    peak: f64,
}

impl Accumulator {
    pub(super) fn new(size: usize) -> Self {
        Self { values: vec![0.0; size], is_listed: vec![false; size], indices: Vec::new(), peak: 0.0 }
    }

    /// How many indices have been touched.
    pub(super) fn len(&self) -> usize {
        self.indices.len()
    }

    /// The size of the largest term added, which sets the size of the rounding errors.
    pub(super) fn peak(&self) -> f64 {
        self.peak
    }

    pub(super) fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    pub(super) fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        if value.abs() > self.peak {
            self.peak = value.abs();
        }
        if !std::mem::replace(&mut self.is_listed[index], true) {
            self.indices.push(index);
        }
    }

    pub(super) fn add_scaled(&mut self, entries: &[(usize, f64)], factor: f64) {
        entries.iter().for_each(|&(index, value)| self.add(index, factor * value));
    }

    /// The nonzeros, in the order in which they were first touched.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        self.indices.iter().map(|&index| (index, self.values[index])).filter(|entry| entry.1 != 0.0)
    }

    pub(super) fn clear(&mut self) {
        self.peak = 0.0;
        for index in self.indices.drain(..) {
            (self.values[index], self.is_listed[index]) = (0.0, false);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_covers_what_cancellation_lost() {
        let mut limit = UpperSum::new(1e17);
        [1.0, -1e17].into_iter().for_each(|term| limit.add(term));
        assert!(limit.safe() >= 1.0);
        assert_eq!(UpperSum::new(0.3).safe(), 0.3);
    }
}
