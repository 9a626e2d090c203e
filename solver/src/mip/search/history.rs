//! How a search ends, and what it hands on.

use crate::mip::effort::{Effort, Scope};
use crate::{Model, ModelError, Stop};

/// Why a search ended before its tree did.
pub(in crate::mip) enum Interruption {
    Stopped(Stop),
    /// The callback added a row that cannot be taken.
    BadRow(ModelError),
    /// So much is fixed that this model, which holds every better solution, is worth presolving.
    Restart(Box<Model>),
    /// An improving ray of the problem searched, for which a feasible point is yet to be found.
    OpenRay(Vec<f64>),
    /// A feasible point and an improving ray of the problem searched.
    Unbounded {
        point: Vec<f64>,
        ray: Vec<f64>,
    },
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// What one search hands to the next after a restart.
#[derive(Clone)]
pub(in crate::mip) struct History {
    pub(in crate::mip) effort: Effort,
    /// No solution that beats the incumbent has an objective below this.
    pub(in crate::mip) bound: f64,
    /// The effort of the latest presolve.
    pub(in crate::mip) presolve_work: u64,
    /// For each [open ray](Interruption::OpenRay) that has turned out to have no point, the members of sets that it moves.
    pub(in crate::mip) dead_rays: Vec<Vec<usize>>,
    pub(super) restarts: u32,
    pub(in crate::mip) scope: Scope,
}

impl History {
    pub(in crate::mip) fn new(scope: Scope) -> Self {
        Self {
            effort: Effort::default(),
            bound: f64::NEG_INFINITY,
            presolve_work: 0,
            dead_rays: Vec::new(),
            restarts: 0,
            scope,
        }
    }
}
