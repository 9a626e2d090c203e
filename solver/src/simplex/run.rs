//! What a run of either simplex method is told, and what it reports.

use super::vertex::Vertex;
use crate::Stop;

/// A quantity below this share of its tolerance is as good as zero.
pub(super) const NEGLIGIBLE_SHARE: f64 = 1e-3;

/// How a run ended, if it was not stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    /// No violation of the kind that the method removes is left.
    Feasible,
    Infeasible,
    /// A ray was found.
    Unbounded,
    /// This proved bound exceeds the cutoff.
    Cutoff(f64),
}

/// When one solve must end.
#[derive(Clone, Copy)]
pub(super) struct Stopping {
    /// In minimisation form, without the constant.
    pub(super) cutoff: Option<f64>,
    /// The count of iterations when the solve began.
    pub(super) first_iteration: u64,
    /// Whether the solve goes on from where a limit stopped the last one, with its shifts and weights.
    pub(super) is_resumed: bool,
    /// The caller's limit on the iterations.
    pub(super) allowed: u64,
    /// The count of work at which the solve ends as if those had run out.
    pub(super) last_work: u64,
    /// So many iterations can only mean that rounding errors are leading the methods in circles.
    pub(super) hopeless: u64,
}

impl Stopping {
    pub(super) fn without_cutoff(&self) -> Self {
        Self { cutoff: None, ..*self }
    }

    #[inline]
    pub(super) fn allow_pivot(&self, vertex: &mut Vertex) -> Result<(), Stop> {
        match vertex.iterations - self.first_iteration {
            done if done >= self.allowed || vertex.meter.work() >= self.last_work => Err(Stop::MethodLimit),
            done if done >= self.hopeless => Err(Stop::Numerical),
            _ => vertex.meter.poll_if_due(),
        }
    }
}
