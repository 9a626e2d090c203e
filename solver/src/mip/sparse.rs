//! A workspace for summing sparse rows.

#[derive(Debug, Default)]
pub(super) struct Accumulator {
    values: Vec<f64>,
    is_listed: Vec<bool>,
    indices: Vec<usize>,
}

impl Accumulator {
    pub(super) fn new(size: usize) -> Self {
        Self { values: vec![0.0; size], is_listed: vec![false; size], indices: Vec::new() }
    }

    /// How many indices have been touched.
    pub(super) fn len(&self) -> usize {
        self.indices.len()
    }

    pub(super) fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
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
        for index in self.indices.drain(..) {
            (self.values[index], self.is_listed[index]) = (0.0, false);
        }
    }
}
