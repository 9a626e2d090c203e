//! Solves with supernodal LDL' factors. faer's own make two matrix calls for each supernode, and most are tiny.

use faer::MatRef;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLdltRef;

const LANES: usize = 8;

/// A supernode's column from its diagonal down.
fn column(block: MatRef<'_, f64>, index: usize) -> &[f64] {
    let column = block.col(index).try_as_col_major().expect("faer stores supernodes by columns");
    &column.as_slice()[index..]
}

/// An inner product, with independent sums so that it vectorises.
fn inner(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// Overwrites a right-hand side, in the order of elimination, with the solution.
pub(super) fn solve(factors: SupernodalLdltRef<'_, usize, f64>, vector: &mut [f64]) {
    let supernodes = (0..factors.symbolic().n_supernodes()).map(|index| factors.supernode(index));
    // The part of the vector that a supernode bears on: its own rows, then those of its pattern.
    let mut part = Vec::new();
    for supernode in supernodes.clone() {
        let (block, start) = (supernode.val(), supernode.start());
        part.clear();
        part.extend_from_slice(&vector[start..start + block.ncols()]);
        part.resize(block.nrows(), 0.0);
        for index in 0..block.ncols() {
            let (column, value) = (column(block, index), part[index]);
            vector[start + index] = value / column[0];
            part[index + 1..].iter_mut().zip(&column[1..]).for_each(|(other, entry)| *other -= value * entry);
        }
        supernode.pattern().iter().zip(&part[block.ncols()..]).for_each(|(&row, change)| vector[row] += change);
    }
    for supernode in supernodes.rev() {
        let (block, start) = (supernode.val(), supernode.start());
        part.clear();
        part.extend_from_slice(&vector[start..start + block.ncols()]);
        part.extend(supernode.pattern().iter().map(|&row| vector[row]));
        for index in (0..block.ncols()).rev() {
            part[index] -= inner(&column(block, index)[1..], &part[index + 1..]);
            vector[start + index] = part[index];
        }
    }
}
