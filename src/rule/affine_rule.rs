//! A recourse as an affine function of the scenario.

/// `y[j] = constants[j] + slopes[j] * u`. The rules of any extra columns follow those of `y`.
pub(super) struct AffineRule {
    pub(super) constants: Vec<f64>,
    /// An uncertain column may appear more than once.
    pub(super) slopes: Vec<Vec<(usize, f64)>>,
}

/// A further nonnegative recourse column.
#[derive(Clone, Debug)]
pub(crate) struct ExtraColumn {
    pub(crate) cost: f64,
    /// Recourse rows that hold `u`, ascending, with their coefficients.
    pub(crate) entries: Vec<(usize, f64)>,
}
