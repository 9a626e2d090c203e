//! The choice of a largest independent set among sparse vectors.

use super::elimination::Eliminator;
use super::steps::Steps;
use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{Compressed, Entry};

/// The vectors are shrunk by this, so that those count as dependent whose pivots a factorisation would barely accept.
const SHRINKAGE: f64 = 1e-4;

/// How small a chosen vector's pivot may be beside that which another vector offers.
const PIVOT_THRESHOLD: f64 = 0.3;

/// Chooses among `vectors` of length `len`, favouring the sparse and the large. Returns each one chosen with the index
/// of its pivot; unit vectors for the other indices complete them to a basis.
pub(crate) fn independent_vectors(
    vectors: &Compressed,
    len: usize,
    meter: &mut Meter,
) -> Result<Vec<(usize, usize)>, Stop> {
    // Pivots are judged within a column, so the vectors become the rows. Empty lines make the matrix square.
    let (mut rows, mut eliminator, mut steps) = (Compressed::default(), Eliminator::default(), Steps::default());
    rows.clear(vectors.num_lines(), vectors.num_entries());
    for vector in 0..vectors.num_lines() {
        rows.push_line(vectors.line(vector).iter().map(|entry| Entry::new(entry.index(), SHRINKAGE * entry.value)));
    }
    eliminator.matrix_mut().transpose_from(&rows, len.max(vectors.num_lines()));
    let mut repairs = Vec::new();
    eliminator.run(&mut steps, PIVOT_THRESHOLD, &mut repairs, meter)?;
    let pivots = steps.rows.iter().zip(&steps.positions).map(|(&vector, &index)| (vector as usize, index as usize));
    Ok(pivots.take(steps.rows.len() - repairs.len()).collect())
}
