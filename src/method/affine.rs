//! One affine rule for the whole uncertainty set. The scenarios at which it binds give a lower bound.

use std::sync::Arc;

use adaro_solver::{Row, Stop};

use super::partition::{Cell, Refinement, partition_loop};
use super::run::{Ending, Run};
use crate::adversary::SetSolver;
use crate::context::Context;
use crate::recourse::RecourseLp;
use crate::rule::{Rule, Witness};
use crate::support::lp;

/// The most binding points that are taken from one rule.
const MOST_POINTS: usize = 64;

pub(super) fn solve(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    partition_loop(context, run, WholeSet)
}

struct WholeSet;

impl Cell for WholeSet {
    const CAN_SPLIT: bool = false;

    fn rule<'a>(&'a self, context: Context<'a>) -> Rule<'a> {
        Rule { set: context.set, extra: &[] }
    }

    fn refine(&self, context: Context<'_>, x: &[f64], witness: Option<&Witness>) -> Result<Refinement<Self>, Stop> {
        Ok(Refinement { parts: None, scenarios: binding_scenarios(context, x, witness)? })
    }
}

/// The points where a rule binds, and for each the vertex uphill of it under the plan `x`.
pub(super) fn binding_scenarios(
    context: Context<'_>,
    x: &[f64],
    witness: Option<&Witness>,
) -> Result<Vec<Vec<f64>>, Stop> {
    let mut recourse = RecourseLp::new(context, Arc::new(context.form.at_plan(x)))?;
    let mut set_solver = SetSolver::new(context);
    let set = &context.set.model;
    let mut scenarios = Vec::new();
    for point in witness.iter().flat_map(|witness| &witness.points).take(MOST_POINTS) {
        let u: Vec<f64> = set.columns.iter().zip(point).map(|(column, &value)| lp::snap(column, value)).collect();
        recourse.evaluate(&u)?;
        scenarios.push(set_solver.maximise(&recourse.slope())?);
        // The point is a quotient of duals, perhaps rounded to whole values, so it may lie outside the set.
        let excess = |row: &Row| (row.lower - row.activity(&u)).max(row.activity(&u) - row.upper);
        if set.rows.iter().all(|row| excess(row) <= lp::PRIMAL_TOLERANCE) {
            scenarios.push(u);
        }
    }
    Ok(scenarios)
}
