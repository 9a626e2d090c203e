//! When a basis counts as singular, and what is done about it.

/// A column whose candidates are all below this is taken to depend on the others.
pub(super) const MIN_PIVOT: f64 = 1e-11;

/// A dependent column that the factorisation replaced by minus the unit vector of `row`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repair {
    pub(crate) position: usize,
    pub(crate) row: usize,
}
