//! The best recourse for a plan, once the scenario is known.

use adaro_solver::Stop;

use super::Conflict;
use super::conflict::validate_values;
use super::prepared::{Prepared, attempts};
use crate::prepare::{Means, Spelling};
use crate::recourse::Reply;
use crate::{Error, Options, Problem, Stage, Status};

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

/// Finds the best recourse for the plan `first_stage` under `scenario`. An integer one is the best to within the gap.
///
/// # Errors
/// If either vector has the wrong length or holds a NaN, or the uncertainty set is empty or unbounded.
pub fn respond(problem: &Problem, first_stage: &[f64], scenario: &[f64], options: &Options) -> Result<Response, Error> {
    validate_values(problem, Stage::First, "plan", first_stage)?;
    validate_values(problem, Stage::Uncertain, "scenario", scenario)?;
    let means = Means::new(options)?;
    attempts(problem, &means, Spelling::AsStated, |prepared, _| {
        let mut response = attempt(problem, first_stage, scenario, prepared, options.gap);
        response.seconds = means.started.elapsed().as_secs_f64();
        let stop = response.stop;
        (response, stop)
    })
}

fn attempt(problem: &Problem, first_stage: &[f64], scenario: &[f64], prepared: &Prepared<'_>, gap: f64) -> Response {
    let units = &prepared.gate().units;
    let (x, conflict) = prepared.take_in(problem, Stage::First, first_stage);
    let (u, outside) = prepared.take_in(problem, Stage::Uncertain, scenario);
    let mut response = Response {
        status: Status::Infeasible,
        stop: Stop::Converged,
        objective: None,
        recourse: None,
        conflict,
        in_set: outside.is_none(),
        seconds: 0.0,
    };
    if response.conflict.is_none() {
        match prepared.reply(&x, &u, gap) {
            Ok(Reply::Conflict(misses)) => response.conflict = Some(Conflict::named(problem, Stage::Recourse, &misses)),
            Ok(Reply::Recourse { y, cost }) => {
                response.status = if cost.is_finite() { Status::Optimal } else { Status::Unbounded };
                response.objective = units.objective(cost);
                response.recourse = Some(units.to_user(Stage::Recourse, &y));
            }
            Err(stop) => (response.status, response.stop) = (Status::NoSolution, stop),
        }
    }
    response
}
