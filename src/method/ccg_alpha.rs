//! Column-and-constraint generation made exact: each plan is first tested by maximising its shortfall `alpha`.

use std::sync::Arc;

use adaro_solver::Stop;

use super::ccg::worst_served;
use super::run::{Ending, Run};
use super::scenario_loop::{Precision, Question, scenario_loop};
use crate::Phase;
use crate::adversary::Finding;
use crate::adversary::paper::unserved;
use crate::context::Context;
use crate::recourse::{Priced, RecourseLp};

pub(super) fn solve(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    scenario_loop(context, run, Precision::Exact, |Question { x, threshold, .. }, run| {
        run.enter(Phase::Verify);
        let stage = Arc::new(context.form.at_plan(x));
        if let Some(u) = unserved(context, &stage)? {
            let cost = RecourseLp::new(context, stage)?.evaluate(&u)?;
            let finding = Finding { scenarios: vec![Priced { u, cost }], proved_cost: None };
            return if cost > threshold { Ok(finding) } else { Err(Stop::Numerical) };
        }
        run.enter(Phase::Search);
        let (worst, bound) = worst_served(context, x, threshold, run)?;
        let proved_cost = bound.map(|bound| bound.max(worst.cost)).filter(|cost| cost.is_finite());
        Ok(Finding { scenarios: vec![worst], proved_cost })
    })
}
