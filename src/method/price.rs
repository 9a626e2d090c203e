//! Prices one plan, or one direction, with the default oracles.

use adaro_solver::Stop;

use crate::adversary::Finding;
use crate::adversary::auto::Portfolio;
use crate::context::Context;
use crate::gate::Scenario;
use crate::recourse::Recourse;
use crate::support::lp;

/// The largest entry of a direction. It is so long that [`MIN_DESCENT`] lies far outside the engine's tolerances.
const DIRECTION_SIZE: f64 = 1024.0;
/// A direction must lower the cost by this much, under every scenario, to show that the problem is unbounded.
pub(crate) const MIN_DESCENT: f64 = 1e-7 * DIRECTION_SIZE;

/// Prices the plan `x`. Each worst cost found sets a threshold, until one is proved or is exceeded already.
///
/// `finding` holds what is known so far, also if the run is stopped. Returns the effort.
pub(crate) fn price_plan(
    context: Context<'_>,
    x: &[f64],
    threshold_for: &dyn Fn(f64) -> f64,
    finding: &mut Finding,
) -> Result<u64, Stop> {
    let mut oracle = Portfolio::new(context, &[])?;
    let mut worst = oracle.search(x, f64::INFINITY, &[])?;
    *finding = oracle.finding()?;
    if worst == f64::NEG_INFINITY {
        // A recourse that is unbounded once is so wherever it exists. Only feasibility is left to decide.
        let (form, mut feasibility) = (context.form.without_costs(), Finding::default());
        let work = price_plan(Context { form: &form, ..context }, x, &|_| 1.0, &mut feasibility)?;
        match feasibility.proved_cost {
            Some(_) => finding.proved_cost = Some(f64::NEG_INFINITY),
            None => *finding = feasibility,
        }
        return Ok(work);
    }
    while worst < f64::INFINITY
        && worst <= threshold_for(worst)
        && finding.proved_cost.is_none_or(|cost| cost > threshold_for(worst))
    {
        let outcome = oracle.prove(threshold_for(worst), u64::MAX);
        *finding = oracle.finding()?;
        outcome?;
        worst = worst.max(finding.worst_cost());
    }
    Ok(oracle.work())
}

/// `ray`, which is part of a unit ray, without its rounding noise and at the size of a direction.
pub(crate) fn direction_of(ray: &[f64]) -> Vec<f64> {
    const NOISE: f64 = 1e-14;
    let size = lp::max_norm(ray);
    ray.iter().map(|value| if value.abs() > NOISE { value / size * DIRECTION_SIZE } else { 0.0 }).collect()
}

/// A scenario under which moving `x` along `ray` does not lower the cost for ever, if there is one.
///
/// The master is only a relaxation, so the direction is held against the stated rows of both stages.
pub(super) fn block_ray(context: Context<'_>, ray: &[f64]) -> Result<Option<Scenario>, Stop> {
    let (direction, form, gate) = (direction_of(ray), &context.form.recession(), &context.gate.recession());
    let context = Context { form, gate, ..context };
    if !gate.passes_plan(&direction) {
        return Err(Stop::Numerical);
    }
    if !form.has_products() {
        // How far the recourse must move is then the same under every scenario, so the master should have known.
        let slope = Recourse::new(context, &direction)?.price(&gate.admit(context.set.point.clone())?)?.cost;
        return if slope <= -MIN_DESCENT { Ok(None) } else { Err(Stop::Numerical) };
    }
    let mut finding = Finding::default();
    price_plan(context, &direction, &|_| -MIN_DESCENT, &mut finding)?;
    if finding.proved_cost.is_some_and(|slope| slope <= -MIN_DESCENT) {
        return Ok(None);
    }
    finding.scenarios.into_iter().next().map(|worst| Some(worst.u)).ok_or(Stop::Numerical)
}
