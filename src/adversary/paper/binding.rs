//! Scenarios from the points at which an affine rule binds (Hadjiyiannis, Goulart and Kuhn, 2011).

use adaro_solver::{Row, Stop};

use crate::context::Context;
use crate::gate::Scenario;
use crate::recourse::Recourse;
use crate::rule::Witness;
use crate::set::SetSolver;
use crate::support::lp;

/// The most binding points that are taken from one rule.
const MOST_POINTS: usize = 64;

/// The points where a rule binds, and for each the vertex uphill of it under the plan `x`.
pub(crate) fn binding_scenarios(
    context: Context<'_>,
    x: &[f64],
    witness: Option<&Witness>,
) -> Result<Vec<Scenario>, Stop> {
    let mut recourse = Recourse::new(context, x)?;
    let mut set_solver = SetSolver::new(context.set, context.control);
    let set = &context.set.model;
    let mut scenarios = Vec::new();
    for point in witness.iter().flat_map(|witness| &witness.points).take(MOST_POINTS) {
        context.control.poll()?;
        let u: Vec<f64> = set.columns.iter().zip(point).map(|(column, &value)| lp::snap(column, value)).collect();
        recourse.lp().evaluate(&u)?;
        scenarios.push(context.gate.admit(set_solver.maximise(&recourse.lp().slope())?)?);
        // The point is a quotient of duals, perhaps rounded to whole values, so it may lie outside the set.
        let excess = |row: &Row| (row.lower - row.activity(&u)).max(row.activity(&u) - row.upper);
        if set.rows.iter().all(|row| excess(row) <= lp::PRIMAL_TOLERANCE) {
            scenarios.extend(context.gate.admit(u).ok());
        }
    }
    Ok(scenarios)
}
