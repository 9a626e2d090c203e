//! Sends a problem to the methods that suit its kind.

use adaro_solver::Stop;

use super::Conflict;
use crate::adversary::Finding;
use crate::gate::{Scenario, StageGate};
use crate::method::{Ending, Run, Solver, price_plan, run_to_end};
use crate::nonconvex::PreparedNonconvex;
use crate::prepare::{Means, PreparedConvex, Spelling, with_retries};
use crate::recourse::{Recourse, Reply};
use crate::{Error, Problem, Stage};

/// Runs `attempt` in one choice of units after another, as [`with_retries`] does.
///
/// With the plainest spelling, products of the recourse are first made linear if that leaves a convex cost.
pub(super) fn attempts<R>(
    problem: &Problem,
    means: &Means,
    spelling: Spelling,
    attempt: impl FnMut(&Prepared<'_>, Option<R>) -> (R, Stop),
) -> Result<R, Error> {
    let may_become_convex = problem.integer_recourse().is_none() && problem.recourse_product().is_some();
    let linearised = (may_become_convex && spelling == Spelling::Plainest).then(|| problem.linearised()).flatten();
    let prepare = |rule| match linearised.as_ref().unwrap_or(problem).as_convex() {
        Some(convex) => PreparedConvex::new(convex, rule, spelling, means).map(Box::new).map(Prepared::Convex),
        None => PreparedNonconvex::new(problem, rule, means).map(Box::new).map(Prepared::Nonconvex),
    };
    with_retries(prepare, attempt)
}

/// The problem in one choice of units.
pub(super) enum Prepared<'a> {
    Convex(Box<PreparedConvex<'a>>),
    Nonconvex(Box<PreparedNonconvex<'a>>),
}

impl Prepared<'_> {
    pub(super) fn gate(&self) -> &StageGate {
        match self {
            Self::Convex(prepared) => &prepared.gate,
            Self::Nonconvex(prepared) => &prepared.gate,
        }
    }

    /// Given values of `stage` in these units, and what they break, if anything.
    pub(super) fn take_in(&self, problem: &Problem, stage: Stage, given: &[f64]) -> (Vec<f64>, Option<Conflict>) {
        let mut values = self.gate().units.to_scaled(stage, given);
        let misses = self.gate().misses_of_given(stage, &mut values);
        (values, (!misses.is_empty()).then(|| Conflict::named(problem, stage, &misses)))
    }

    pub(super) fn solve(&self, run: &mut Run<'_>) -> Result<Ending, Stop> {
        match self {
            Self::Convex(prepared) => run_to_end(&prepared.context()?, run),
            Self::Nonconvex(prepared) => run_to_end(&prepared.setting()?, run),
        }
    }

    /// Prices the plan `x` to the run's gap. `finding` holds what is known, also after a stop.
    pub(super) fn price(&self, x: &[f64], run: &Run<'_>, finding: &mut Finding) -> Result<(), Stop> {
        match self {
            Self::Convex(prepared) => {
                let context = prepared.context()?;
                price_plan(context, x, &|worst| run.threshold_above(worst), finding)?;
                // The worst cost found is reported as a bound.
                let Some(worst) = finding.scenarios.first_mut().filter(|worst| worst.cost.is_finite()) else {
                    return Ok(());
                };
                let least = Recourse::new(context, x)?.least_cost(&worst.u)?;
                let is_spoilt = context.form.units.refutes(worst.cost, least);
                worst.cost = if is_spoilt { least } else { worst.cost };
                if is_spoilt { Err(Stop::Numerical) } else { Ok(()) }
            }
            Self::Nonconvex(prepared) => prepared.setting()?.price(x, run.gap(), finding),
        }
    }

    /// Whether `u` leaves the plan `x` no recourse even with room for rounding in every row.
    pub(super) fn breaks(&self, u: &Scenario, x: &[f64]) -> Result<bool, Stop> {
        let scenarios = std::slice::from_ref(u);
        let verdict = match self {
            Self::Convex(prepared) => prepared.context()?.have_no_plan(scenarios, Some(x)),
            Self::Nonconvex(prepared) => prepared.setting()?.have_no_plan(scenarios, Some(x)),
        };
        verdict.map(|verdict| verdict.0)
    }

    /// Answers `u`, which need not lie in the set. An integer recourse is the best to within `gap`.
    pub(super) fn reply(&self, x: &[f64], u: &[f64], gap: f64) -> Result<Reply, Stop> {
        match self {
            Self::Convex(prepared) => Recourse::new(prepared.context()?, x)?.reply(u),
            Self::Nonconvex(prepared) => prepared.setting()?.reply(x, u, gap),
        }
    }
}
