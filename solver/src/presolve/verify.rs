//! The optimality conditions of a restored solution, checked on the original LP in the user's units.

use super::journal::Vertex;
use super::range::{Range, Side};
use super::rounding::Estimate;
use crate::{Basis, BasisStatus, Model, Solution, Status, Stop};

/// The simplex's own default, for both primal and dual feasibility.
const TOLERANCE: f64 = 1e-7;
/// Beside terms this large, rounding can hide that no point is feasible. The simplex knows how to tell.
const DROWNING: f64 = 1e10;

/// The solution if the vertex is optimal, and otherwise its basis for the simplex to start from.
pub(super) fn optimal_solution(model: &Model, vertex: Vertex) -> Result<Solution, Basis> {
    let Vertex { values, rows, columns } = vertex;
    let (mut duals, basis) = (rows.values, Basis { columns: columns.statuses, rows: rows.statuses });
    let sign = model.sense.sign();
    let exact = |value: f64| Estimate { value, magnitude: value.abs() };
    let mut prices: Vec<_> = model.columns.iter().map(|column| exact(sign * column.cost)).collect();
    let basic_count = basis.columns.iter().chain(&basis.rows).filter(|&&status| status == BasisStatus::Basic).count();
    let mut is_optimal = basic_count == model.rows.len();
    for ((row, &dual), &status) in model.rows.iter().zip(&duals).zip(&basis.rows) {
        let mut activity = exact(0.0);
        for &(column, coefficient) in &row.entries {
            activity.add(coefficient * values[column]);
            prices[column].add(-coefficient * dual);
        }
        is_optimal &= is_settled(Range::new(row.lower, row.upper), status, activity, exact(dual));
        is_optimal &= activity.magnitude < DROWNING;
    }
    for (index, column) in model.columns.iter().enumerate() {
        let bounds = Range::new(column.lower, column.upper);
        is_optimal &= is_settled(bounds, basis.columns[index], exact(values[index]), prices[index]);
    }
    if !is_optimal {
        return Err(basis);
    }
    duals.iter_mut().for_each(|dual| *dual *= sign);
    let reduced_cost =
        |(price, &status): (&Estimate, _)| if status == BasisStatus::Basic { 0.0 } else { sign * price.value };
    let objective = Some(model.objective(&values));
    Ok(Solution {
        objective,
        bound: objective,
        values,
        duals,
        reduced_costs: prices.iter().zip(&basis.columns).map(reduced_cost).collect(),
        basis: Some(basis),
        ..Solution::bare(Status::Optimal, Stop::Converged)
    })
}

/// Whether a variable is feasible, sits where its status says, and has no reason to move. NaN fails.
fn is_settled(bounds: Range, status: BasisStatus, level: Estimate, dual: Estimate) -> bool {
    let (primal_tolerance, dual_tolerance) = (TOLERANCE.max(level.error()), TOLERANCE.max(dual.error()));
    let is_feasible = (level.value - bounds.nearest(level.value)).abs() <= primal_tolerance;
    is_feasible
        && match Side::of_status(status) {
            Some(side) => {
                (level.value - bounds[side]).abs() <= primal_tolerance
                    && (bounds.is_point() || side.sign() * dual.value <= dual_tolerance)
            }
            None => dual.value.abs() <= dual_tolerance && (status == BasisStatus::Basic || level.value == 0.0),
        }
}
