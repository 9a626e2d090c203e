//! Prices a given plan: its proved worst case, or a scenario that breaks it.

use adaro_solver::Stop;

use super::{Conflict, Options, Status};
use crate::{Error, Problem};

/// The result of [`check`], in the model's own sense and units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// [`Status::Optimal`]: the plan is feasible for every `u`, and its worst case is known to within the gap.
    /// [`Status::Infeasible`]: the plan breaks a first-stage constraint, or has no recourse under `worst_case`.
    /// [`Status::Unbounded`]: the plan is feasible, and the recourse improves without limit.
    /// [`Status::Feasible`] or [`Status::Unverified`]: the run was cut short, after or before feasibility was proved.
    pub status: Status,
    /// Why the run ended.
    pub stop: Stop,
    /// A proved limit on the plan's worst case.
    pub objective: Option<f64>,
    /// The plan's outcome under `worst_case`, which limits the true worst case from the other side.
    pub bound: Option<f64>,
    /// The worst `u` found, or one that breaks the plan.
    pub worst_case: Option<Vec<f64>>,
    /// What cannot hold, if the plan is infeasible.
    pub conflict: Option<Conflict>,
    /// The time that the run took.
    pub seconds: f64,
}

impl Check {
    /// The relative gap between objective and bound, if both are known.
    pub fn gap(&self) -> Option<f64> {
        Some(adaro_solver::relative_gap(self.objective?, self.bound?))
    }
}

/// Finds the worst case of the plan `first_stage`, wherever that plan came from.
///
/// # Errors
/// If the plan has the wrong length or holds a NaN, or the uncertainty set is empty or unbounded.
pub fn check(_problem: &Problem, _first_stage: &[f64], _options: &Options) -> Result<Check, Error> {
    unimplemented!()
}
