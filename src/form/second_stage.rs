//! What is left of the problem once the plan is fixed: uncertainty in the right-hand side alone.

use adaro_solver::Row;

use crate::support::sparse::{dot, transposed};

/// The total cost under `u` is `constant + costs * u + min recourse costs * y`, where for each recourse row `i`,
/// `rows[i].lower <= B[i] y + rows[i].entries * u <= rows[i].upper`.
#[derive(Clone, Debug)]
pub(crate) struct SecondStage {
    /// The plan `x`.
    pub(crate) plan: Vec<f64>,
    pub(crate) constant: f64,
    /// One for each uncertain column.
    pub(crate) costs: Vec<f64>,
    pub(crate) rows: Vec<Row>,
    /// The entries of `rows` by uncertain column, as `(row, coefficient)`.
    pub(crate) columns: Vec<Vec<(usize, f64)>>,
}

impl SecondStage {
    pub(super) fn new(x: &[f64], constant: f64, sparse_costs: &[(usize, f64)], rows: Vec<Row>, size: usize) -> Self {
        let mut costs = vec![0.0; size];
        sparse_costs.iter().for_each(|&(column, cost)| costs[column] = cost);
        Self { plan: x.to_vec(), constant, costs, columns: transposed(&rows, size), rows }
    }

    /// The slope in `u` of the dual objective, given the rows' multipliers and the weight of the cost: 0 for a ray.
    pub(crate) fn slope(&self, weight: f64, multipliers: &[f64]) -> Vec<f64> {
        self.columns.iter().zip(&self.costs).map(|(entries, cost)| weight * cost - dot(entries, multipliers)).collect()
    }

    /// The cost under `u` before any recourse is paid for.
    pub(crate) fn base_cost(&self, u: &[f64]) -> f64 {
        self.constant + self.costs.iter().zip(u).map(|(cost, value)| cost * value).sum::<f64>()
    }
}
