//! A plan to act on while the best one resists proof: one made for scenarios that are worse than any in the set.
//!
//! The best plan is often only just feasible, which is the hardest kind to prove. A plan with room to spare passes
//! with a simple rule.

use adaro_solver::Stop;

use super::cautious::{mildest_point, plan_for};
use crate::Part;
use crate::adversary::auto::Portfolio;
use crate::context::Context;
use crate::gate::Scenario;
use crate::master::Blueprint;
use crate::method::run::Run;

/// By what share of their distance from the mildest point the scenarios are exaggerated, for one plan after another.
const MARGINS: [f64; 3] = [1.0, 0.25, 0.06];
/// The master has this many of the latest scenarios, and this much effort.
const MAX_COPIES: usize = 16;
const MASTER_WORK: u64 = 1_000_000_000;
/// A proof may exceed the plan's worst known cost by this share.
const COST_SLACK: f64 = 0.02;

pub(super) struct Fallback<'a> {
    context: Context<'a>,
    /// How many margins have been taken up.
    tried: usize,
    trial: Option<(Portfolio<'a>, Vec<f64>)>,
}

impl<'a> Fallback<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        Self { context, tried: 0, trial: None }
    }

    /// Works for about `budget` on the next plan, and returns the effort. It has no use for more if that is zero.
    pub(super) fn advance(&mut self, budget: u64, run: &mut Run<'_>) -> Result<u64, Stop> {
        self.context.control.poll()?;
        let outcome = match self.trial.take() {
            Some((oracle, x)) => self.prove(oracle, x, budget, run),
            None => self.take_up_next_plan(run),
        };
        // The run can do without this plan.
        outcome.or_else(|stop| if matches!(stop, Stop::Numerical | Stop::MethodLimit) { Ok(budget) } else { Err(stop) })
    }

    fn prove(&mut self, mut oracle: Portfolio<'a>, x: Vec<f64>, budget: u64, run: &mut Run<'_>) -> Result<u64, Stop> {
        let (before, worst) = (oracle.work(), oracle.worst_cost());
        let outcome = oracle.prove(run.threshold_above(worst + COST_SLACK * worst.abs()), budget);
        let (finding, work) = (oracle.finding()?, oracle.work() - before);
        self.context.tally.note_turn(Part::Fallback, finding.proved_cost.is_some());
        if finding.proved_cost.is_some() {
            run.record(&x, &finding)?;
        } else if finding.worst_cost() == f64::INFINITY {
            run.add_scenario(&finding.scenarios[0].u);
        } else if outcome.is_ok() {
            self.trial = Some((oracle, x));
        }
        outcome.map(|_| work.max(1))
    }

    fn take_up_next_plan(&mut self, run: &mut Run<'_>) -> Result<u64, Stop> {
        let Some(&margin) = MARGINS.get(self.tried) else { return Ok(0) };
        self.tried += 1;
        let mildest = mildest_point(self.context);
        let exaggerated = |u: &Scenario| u.iter().zip(&mildest).map(|(u, mild)| u + margin * (u - mild)).collect();
        let points: Vec<Vec<f64>> = run.scenarios.iter().rev().take(MAX_COPIES).map(exaggerated).collect();
        let (x, work) = plan_for(self.context, Blueprint::without_flows(self.context)?, &points, MASTER_WORK)?;
        let Some(x) = x else { return Ok(work) };
        let mut oracle = Portfolio::new(self.context, &run.scenarios)?;
        let is_better = oracle.search(&x, f64::INFINITY, &[])? < run.upper();
        let work = work + oracle.work();
        self.trial = (is_better && oracle.worst_cost().is_finite()).then_some((oracle, x));
        Ok(work)
    }
}
