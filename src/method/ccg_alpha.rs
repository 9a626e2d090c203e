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
            let finding =
                Finding { scenarios: vec![Recourse::new(context, x)?.price(&u)?], proved_cost: None, recourse: None };
            return if finding.worst_cost() > threshold { Ok(finding) } else { Err(Stop::Numerical) };
        }
        run.enter(Phase::Search);
        let (worst, bound) = worst_served(context, x, threshold, run)?;
        let proved_cost = bound.map(|bound| bound.max(worst.cost)).filter(|cost| cost.is_finite());
        Ok(Finding { scenarios: vec![worst], proved_cost, recourse: None })
    })
}
