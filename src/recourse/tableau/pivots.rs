//! A dense tableau that is never updated: each pivot is kept as a product of two vectors, and is undone by dropping it.

/// Entries of a tableau below this are rounding noise.
pub(super) const NOISE: f64 = 1e-11;

/// How each basic variable moves with each *slot*, a place outside the basis. It is stored both ways.
pub(super) struct Matrix {
    pub(super) height: usize,
    pub(super) width: usize,
    by_row: Vec<f64>,
    by_slot: Vec<f64>,
}

impl Matrix {
    pub(super) fn new(by_row: Vec<f64>, height: usize, width: usize) -> Self {
        let by_slot = (0..width).flat_map(|slot| by_row.iter().skip(slot).step_by(width).copied()).collect();
        Self { height, width, by_row, by_slot }
    }
}

/// A recourse, and what it costs to move from it.
#[derive(Clone, Default)]
pub(super) struct Point {
    /// By place.
    pub(super) values: Vec<f64>,
    /// The reduced cost of each slot.
    pub(super) prices: Vec<f64>,
}

/// The pivots made since the root. The tableau is the root's, less `down * across'` for each.
#[derive(Clone, Default)]
pub(super) struct Pivots {
    count: usize,
    down: Vec<f64>,
    across: Vec<f64>,
    /// The entries that have been read or written.
    pub(super) work: usize,
}

impl Pivots {
    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// Undoes all but the first `count`.
    pub(super) fn truncate(&mut self, root: &Matrix, count: usize) {
        self.count = count;
        self.down.truncate(count * root.height);
        self.across.truncate(count * root.width);
    }

    /// Overwrites `line` with the tableau's row `row`.
    pub(super) fn row(&mut self, root: &Matrix, row: usize, line: &mut [f64]) {
        line.copy_from_slice(&root.by_row[row * root.width..][..root.width]);
        let weights = self.down.iter().skip(row).step_by(root.height);
        self.work += subtract_lines(line, weights, &self.across);
    }

    /// Overwrites `line` with the tableau's column for `slot`.
    pub(super) fn column(&mut self, root: &Matrix, slot: usize, line: &mut [f64]) {
        line.copy_from_slice(&root.by_slot[slot * root.height..][..root.height]);
        let weights = self.across.iter().skip(slot).step_by(root.width);
        self.work += subtract_lines(line, weights, &self.down);
    }

    /// Exchanges the variable of `row` with that of `slot`, given their lines of the tableau, and updates `prices`.
    pub(super) fn push(&mut self, (row, across): (usize, &[f64]), (slot, down): (usize, &[f64]), prices: &mut [f64]) {
        let (first_down, first_across, inverse) = (self.down.len(), self.across.len(), 1.0 / across[slot]);
        self.down.extend_from_slice(down);
        self.down[first_down + row] += 1.0;
        self.across.extend(across.iter().map(|rate| rate * inverse));
        self.across[first_across + slot] -= inverse;
        add_multiple(prices, -prices[slot], &self.across[first_across..]);
        self.count += 1;
        self.work += down.len() + 2 * across.len();
    }
}

pub(super) fn add_multiple(line: &mut [f64], factor: f64, other: &[f64]) {
    line.iter_mut().zip(other).for_each(|(value, other)| *value += factor * other);
}

/// Takes each of `lines` from `line`, times its weight, and returns the entries touched.
fn subtract_lines<'w>(line: &mut [f64], weights: impl Iterator<Item = &'w f64>, lines: &[f64]) -> usize {
    let (mut count, mut waiting) = (1, None::<(f64, &[f64])>);
    // Two at a time halves the writes.
    for (&weight, other) in weights.zip(lines.chunks_exact(line.len().max(1))).filter(|pair| pair.0.abs() > NOISE) {
        count += 1;
        match waiting.take() {
            Some((first_weight, first)) => {
                let terms = first.iter().zip(other);
                line.iter_mut().zip(terms).for_each(|(value, (a, b))| *value -= first_weight * a + weight * b);
            }
            None => waiting = Some((weight, other)),
        }
    }
    waiting.into_iter().for_each(|(weight, other)| add_multiple(line, -weight, other));
    count * line.len()
}
