//! Lower bounds, which can be made only from the evidence for them.

use adaro_solver::{Progress, Simplex, Solution, Status};

/// No plan has a worst case below this scaled cost. What it is made from must be a relaxation of the problem.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LowerBound(f64);

impl LowerBound {
    pub(crate) const NONE: Self = Self(f64::NEG_INFINITY);

    /// What a search has proved that sought only costs below `cutoff`. That it has no plan at all is a claim of its own.
    pub(crate) fn of_search(found: &Solution, cutoff: f64) -> Self {
        match found.status {
            Status::Infeasible | Status::Cutoff if cutoff.is_finite() => Self(cutoff),
            _ => found.bound.map_or(Self::NONE, |bound| Self(bound.min(cutoff))),
        }
    }

    /// The same while the search goes on.
    pub(crate) fn of_progress(progress: &Progress, cutoff: f64) -> Self {
        progress.bound.map_or(Self::NONE, |bound| Self(bound.min(cutoff)))
    }

    /// What an LP's duals prove, once [`Simplex::secure_bound`] has tested them. It leaves out the constant `offset`.
    pub(crate) fn of_lp(lp: &Simplex, offset: f64) -> Self {
        if lp.bound().is_finite() { Self(lp.bound() + offset) } else { Self::NONE }
    }

    /// The least of the proved `limits` of some cases, which together hold every plan.
    pub(crate) fn of_cases(limits: impl IntoIterator<Item = f64>) -> Self {
        Self(limits.into_iter().fold(f64::INFINITY, f64::min))
    }

    /// The same bound in units of cost that are `factor` times smaller.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }

    pub(crate) fn cost(self) -> f64 {
        self.0
    }
}
