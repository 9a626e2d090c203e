//! Prices a given plan: its proved worst case, or a scenario that breaks it.

use adaro_solver::Stop;

use super::conflict::validate_values;
use super::outcome::{Claim, worst_outcome};
use super::prepared::{Prepared, attempts};
use super::{Conflict, respond};
use crate::adversary::Finding;
use crate::method::Run;
use crate::prepare::{Means, Spelling};
use crate::{Error, Options, Phase, Problem, Stage, Status};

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
    /// A proved limit on the plan's outcome under `worst_case`, and so on the true worst case, from the other side.
    pub bound: Option<f64>,
    /// The worst `u` found, or one that breaks the plan.
    pub worst_case: Option<Vec<f64>>,
    /// What the plan really costs under `worst_case`, with `recourse`. `objective` is a limit, and may lie a gap beyond.
    pub worst_cost: Option<f64>,
    /// The best recourse `y` under `worst_case`; if it is integer, the best to within the gap.
    pub recourse: Option<Vec<f64>>,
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
pub fn check(problem: &Problem, first_stage: &[f64], options: &Options) -> Result<Check, Error> {
    validate_values(problem, Stage::First, "plan", first_stage)?;
    let means = Means::new(options)?;
    let mut check = attempts(problem, &means, Spelling::Plainest, |prepared, earlier: Option<Check>| {
        let check = attempt(problem, first_stage, options, prepared, &means);
        let check = with_outcome(check, first_stage, problem, options, &means);
        let stop = check.stop;
        match earlier {
            Some(earlier) if earlier.status == Status::Feasible && check.status == Status::Unverified => {
                (Check { stop, seconds: check.seconds, ..earlier }, stop)
            }
            _ => (check, stop),
        }
    })?;
    check.seconds = means.started.elapsed().as_secs_f64();
    Ok(check)
}

/// Adds what the plan really costs in its worst case. If that refutes the run, every claim is withdrawn.
fn with_outcome(check: Check, plan: &[f64], problem: &Problem, options: &Options, means: &Means) -> Check {
    let Some(scenario) = check.worst_case.as_ref().filter(|_| check.status != Status::Infeasible) else { return check };
    let claim = Claim { plan, scenario, at_best: check.bound, at_worst: check.objective };
    match worst_outcome(problem, &claim, (check.worst_cost, check.recourse.clone()), options, means) {
        Ok((worst_cost, recourse)) => Check { worst_cost, recourse, ..check },
        Err(stop) => Check { status: Status::Unverified, stop, objective: None, bound: None, ..check },
    }
}

fn attempt(problem: &Problem, first_stage: &[f64], options: &Options, prepared: &Prepared<'_>, means: &Means) -> Check {
    let units = &prepared.gate().units;
    let (x, mut conflict) = prepared.take_in(problem, Stage::First, first_stage);
    let mut finding = Finding::default();
    let mut settle = || {
        if conflict.is_some() {
            return Ok(());
        }
        let mut run = Run::new(options, prepared.gate(), means.started);
        run.enter(Phase::Verify);
        prepared.price(&x, &run, &mut finding)?;
        if let Some(worst) = finding.scenarios.first().filter(|worst| worst.cost == f64::INFINITY) {
            if !prepared.breaks(&worst.u, &x)? {
                return Err(Stop::Numerical);
            }
            // The stated rows must confirm it, and give their names.
            let options =
                Options { time_limit: None, memory_limit: None, control: means.control.clone(), ..options.clone() };
            let u = units.to_user(Stage::Uncertain, &worst.u);
            let response = respond(problem, first_stage, &u, &options).map_err(|_| Stop::Numerical)?;
            let stop = if response.stop == Stop::Converged { Stop::Numerical } else { response.stop };
            conflict = Some(response.conflict.ok_or(stop)?);
        }
        Ok(())
    };
    let outcome = settle();
    let (status, stop) = match finding.proved_cost {
        _ if conflict.is_some() => (Status::Infeasible, Stop::Converged),
        Some(f64::NEG_INFINITY) => (Status::Unbounded, Stop::Converged),
        Some(_) => outcome.map_or_else(|stop| (Status::Feasible, stop), |()| (Status::Optimal, Stop::Converged)),
        None => (Status::Unverified, outcome.err().unwrap_or(Stop::Numerical)),
    };
    let worst = finding.scenarios.first();
    Check {
        status,
        stop,
        objective: finding.proved_cost.and_then(|cost| units.objective(cost)),
        bound: worst.and_then(|worst| units.objective(worst.cost)),
        worst_case: worst.map(|worst| units.to_user(Stage::Uncertain, &worst.u)),
        worst_cost: finding.recourse.as_ref().and_then(|recourse| units.objective(recourse.1)),
        recourse: finding.recourse.map(|recourse| units.to_user(Stage::Recourse, &recourse.0)),
        conflict,
        seconds: means.started.elapsed().as_secs_f64(),
    }
}
