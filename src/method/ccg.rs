//! Column-and-constraint generation (Zeng and Zhao, 2013) with the complementarity oracle alone.
//!
//! That oracle never sees a scenario with no recourse, so the plan is never proved feasible. The lower bound rests on
//! the scenario master alone, and holds whatever the oracle missed.

use adaro_solver::Stop;

use super::run::{Ending, Run};
use super::scenario_loop::{Precision, Question, scenario_loop};
use crate::adversary::Finding;
use crate::adversary::paper::{Search, costliest_served};
use crate::context::Context;
use crate::recourse::{Priced, Recourse};

pub(super) fn solve(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    scenario_loop(context, run, Precision::Exact, |Question { x, threshold, .. }, run| {
        let (worst, _) = worst_served(context, x, threshold, run)?;
        Ok(Finding::of(vec![worst]))
    })
}

/// The worst scenario that has a recourse, and a proved limit on the cost of all such, unless a big-M was used.
pub(super) fn worst_served(
    context: Context<'_>,
    x: &[f64],
    threshold: f64,
    run: &Run<'_>,
) -> Result<(Priced, Option<f64>), Stop> {
    let mut recourse = Recourse::new(context, x)?;
    let mut worst = recourse.worst_of(&run.scenarios)?;
    if worst.cost > threshold {
        return Ok((worst, None));
    }
    let search = Search { known: worst.cost, threshold, big_m: run.options.big_m, ..Search::default() };
    let costliest = costliest_served(context, x, search)?;
    if let Some(u) = costliest.u {
        worst = worst.or_worse(recourse.price(&u)?);
    }
    if costliest.bound.is_none() && search.big_m.is_none() && worst.cost <= threshold {
        return Err(Stop::Numerical);
    }
    Ok((worst, costliest.bound))
}
