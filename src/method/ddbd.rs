//! Duality driven Benders decomposition (Bertsimas and Shtern): fast oracles first, and dual basis cuts to verify.

use adaro_solver::Stop;

use super::run::{Ending, Run};
use super::scenario_loop::{Precision, Question, scenario_loop};
use crate::Phase;
use crate::adversary::Finding;
use crate::adversary::paper::{Search, alternate, costliest_served, dual_basis_cuts, is_restricted};
use crate::context::Context;
use crate::recourse::Recourse;

/// The nodes times rows after which the complementarity problem leaves the proof of the cost to dual basis cuts.
const COMPLEMENTARITY_EFFORT: u64 = 10_000_000;

pub(super) fn solve(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    scenario_loop(context, run, Precision::Exact, |Question { x, threshold, .. }, run| {
        attack(context, x, threshold, run)
    })
}

fn attack(context: Context<'_>, x: &[f64], threshold: f64, run: &mut Run<'_>) -> Result<Finding, Stop> {
    let mut recourse = Recourse::new(context, x)?;
    let start = recourse.worst_of(&run.scenarios)?;
    let mut worst = alternate(context, &mut recourse, &start.u)?;
    let mut served_cost = None;
    if worst.cost <= threshold {
        let effort = Some(COMPLEMENTARITY_EFFORT);
        let search = Search { known: worst.cost, threshold, ends_early: true, effort, big_m: None };
        let costliest = costliest_served(context, x, search)?;
        if let Some(u) = costliest.u {
            worst = worst.or_worse(alternate(context, &mut recourse, &u)?);
        }
        served_cost = costliest.bound.filter(|&bound| bound <= threshold && !is_restricted(context));
    }
    if worst.cost > threshold {
        return Ok(Finding::of(vec![worst]));
    }

    run.enter(Phase::Verify);
    let mut finding = match served_cost {
        // The cost is proved wherever there is a recourse, so only feasibility is left. Without costs a recourse
        // costs nothing, which any positive threshold allows.
        Some(cost) => {
            let finding = dual_basis_cuts(Context { form: &context.form.without_costs(), ..context }, x, 1.0)?;
            Finding { proved_cost: finding.proved_cost.map(|_| cost), ..finding }
        }
        None => dual_basis_cuts(context, x, threshold)?,
    };
    if finding.proved_cost.is_some_and(|cost| context.form.units.refutes(worst.cost, cost)) {
        return Err(Stop::Numerical);
    }
    finding.scenarios.push(worst);
    Ok(finding)
}
