//! The choice of method, and the cases that every method shares: an unbounded master, and an infeasible one.

use adaro_solver::Stop;

use super::run::{Ending, Run};
use super::{affine, amio, auto, ccg, ccg_alpha, dbc, ddbd, price};
use crate::context::Context;
use crate::gate::Scenario;
use crate::master::{Master, Outcome};
use crate::set::SetSolver;
use crate::{Method, Phase};

/// Runs the method that the options name.
pub(crate) fn run_to_end(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    let ending = run_until_bounded(context, run)?;
    if matches!(ending, Ending::Infeasible) {
        // A conflict that lies within rounding is one that the gate would let pass.
        let form = context.form.without_costs().with_room_for_rounding(&context.set.model);
        if !have_no_plan(Context { form: &form, ..context }, &run.scenarios)? {
            return Err(Stop::Numerical);
        }
        explain(context, run);
    }
    Ok(ending)
}

fn run_method(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    match run.options.method {
        Method::Auto => auto::solve(context, run),
        Method::Ddbd => ddbd::solve(context, run),
        Method::Ccg => ccg::solve(context, run),
        Method::CcgAlpha => ccg_alpha::solve(context, run),
        Method::Dbc => dbc::solve(context, run),
        Method::Amio => amio::solve(context, run),
        Method::Affine => affine::solve(context, run),
    }
}

/// Runs the method, and settles what an unbounded master means.
///
/// If the master's ray improves under every `u`, the problem is unbounded exactly when some plan is feasible.
/// Otherwise a scenario blocks the ray, and the method starts again with it.
fn run_until_bounded(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    // A vertex that spends the budget is a far better start than the nominal scenario.
    if run.scenarios.is_empty() {
        let u = SetSolver::new(context.set, context.control).maximise(&vec![1.0; context.set.size()])?;
        run.scenarios.push(context.gate.admit(u)?);
    }
    loop {
        let ray = match run_method(context, run)? {
            Ending::Unbounded { ray } => ray,
            ending => return Ok(ending),
        };
        // Without products, how far a ray's recourse must move does not depend on the scenario.
        let blocking = if context.form.has_products() { price::block_ray(context, &ray)? } else { None };
        match blocking {
            Some(u) if run.scenarios.contains(&u) => return Err(Stop::Numerical),
            Some(u) => run.scenarios.push(u),
            None => {
                run.drop_objective();
                return run_method(Context { form: &context.form.without_costs(), ..context }, run);
            }
        }
    }
}

fn have_no_plan(context: Context<'_>, scenarios: &[Scenario]) -> Result<bool, Stop> {
    let mut master = Master::new(context);
    for u in scenarios {
        master.add_scenario(u);
    }
    Ok(matches!(master.solve(1.0)?, Outcome::Infeasible))
}

/// Drops each scenario without which there is still no plan. If it is stopped, the set is only larger than needed.
fn explain(context: Context<'_>, run: &mut Run<'_>) {
    run.enter(Phase::Explain);
    let form = context.form.without_costs();
    let mut index = 0;
    while index < run.scenarios.len() && run.scenarios.len() > 1 {
        let mut rest = run.scenarios.clone();
        rest.remove(index);
        match have_no_plan(Context { form: &form, ..context }, &rest) {
            Ok(true) => run.scenarios = rest,
            Ok(false) => index += 1,
            Err(_) => return,
        }
    }
}
