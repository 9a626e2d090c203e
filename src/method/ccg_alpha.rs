//! Column-and-constraint generation made exact: each plan is first tested by maximising its shortfall `alpha`.

use adaro_solver::Stop;

use super::ccg::worst_served;
use super::run::{Ending, Run};
use super::scenario_loop::{Precision, Question, scenario_loop};
use crate::Phase;
use crate::adversary::Finding;
use crate::adversary::paper::unserved;
use crate::context::Context;
use crate::recourse::Recourse;

pub(super) fn solve(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    scenario_loop(context, run, Precision::Exact, |Question { x, threshold, .. }, run| {
        run.enter(Phase::Verify);
        if let Some(u) = unserved(context, x)? {
            let finding = Finding::of(vec![Recourse::new(context, x)?.price(&u)?]);
            return if finding.worst_cost() > threshold { Ok(finding) } else { Err(Stop::Numerical) };
        }
        run.enter(Phase::Search);
        let (worst, bound) = worst_served(context, x, threshold, run)?;
        let mut finding = Finding::of(vec![worst]);
        finding.add_proof(bound.unwrap_or(f64::INFINITY), &context.form.units)?;
        Ok(finding)
    })
}
