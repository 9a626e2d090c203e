//! The best recourse for a plan, once the scenario is known.

use adaro_solver::Stop;

use super::{Options, Status};
use crate::{Error, Problem};

/// Constraints that cannot hold together, by name. An unnamed one is called `#` and its index in the model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The rows in conflict.
    pub rows: Vec<String>,
    /// The columns whose bounds or integrality take part.
    pub columns: Vec<String>,
}

/// The result of [`respond`], in the model's own sense and units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// [`Status::Optimal`], [`Status::Infeasible`] or [`Status::Unbounded`]; [`Status::NoSolution`] if cut short.
    pub status: Status,
    /// Why the run ended.
    pub stop: Stop,
    /// The whole objective: plan, scenario and recourse.
    pub objective: Option<f64>,
    /// The best recourse `y`; a feasible one if there is no best.
    pub recourse: Option<Vec<f64>>,
    /// What cannot hold, if the plan breaks a first-stage constraint or there is no recourse.
    pub conflict: Option<Conflict>,
    /// Whether the scenario lies in the uncertainty set. One outside it is still answered.
    pub in_set: bool,
    /// The time that the run took.
    pub seconds: f64,
}

/// Finds the best recourse for the plan `first_stage` under `scenario`.
///
/// # Errors
/// If either vector has the wrong length or holds a NaN, or the uncertainty set is empty or unbounded.
pub fn respond(
    _problem: &Problem,
    _first_stage: &[f64],
    _scenario: &[f64],
    _options: &Options,
) -> Result<Response, Error> {
    unimplemented!()
}
