//! A cut as the separators hand it to the pool.

/// Smaller violations of clique and implied-bound cuts are not worth a row.
pub(super) const MIN_VIOLATION: f64 = 1e-3;
/// What is left of a coefficient that should have cancelled.
pub(super) const CANCELLED: f64 = 1e-12;

/// `sum of coefficient * column <= limit`, not yet made safe.
pub(super) struct Cut {
    pub(super) entries: Vec<(usize, f64)>,
    pub(super) limit: f64,
}
