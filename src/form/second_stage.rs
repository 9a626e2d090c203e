//! What is left of the problem once the plan is fixed: uncertainty in the right-hand side alone.

use adaro_solver::Row;

use crate::support::FineSum;
use crate::support::sparse::{dot, transposed};

/// A row with no coefficient of `u` this large loses nothing that matters in a plain sum.
const BIG_COEFFICIENT: f64 = 4096.0;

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
    /// What rounding took from each row's sides. It matters once a big-M of `u` cancels the rest.
    side_errors: Vec<[f64; 2]>,
    has_big_m: Vec<bool>,
    /// The entries of `rows` by uncertain column, as `(row, coefficient)`.
    pub(crate) columns: Vec<Vec<(usize, f64)>>,
}

impl SecondStage {
    pub(super) fn new(x: &[f64], constant: f64, sparse_costs: &[(usize, f64)], rows: Vec<Row>, size: usize) -> Self {
        let mut costs = vec![0.0; size];
        sparse_costs.iter().for_each(|&(column, cost)| costs[column] = cost);
        Self {
            plan: x.to_vec(),
            constant,
            costs,
            side_errors: vec![[0.0; 2]; rows.len()],
            has_big_m: rows
                .iter()
                .map(|row| row.entries.iter().any(|entry| entry.1.abs() >= BIG_COEFFICIENT))
                .collect(),
            columns: transposed(&rows, size),
            rows,
        }
    }

    /// Sets the sides of a row to those of `stated`, less the plan's terms `first`. Says whether they moved.
    pub(crate) fn set_sides(&mut self, index: usize, stated: &Row, first: &[(usize, f64)]) -> bool {
        let [lower, upper] = [stated.lower, stated.upper].map(|side| FineSum::from(side).minus_dot(first, &self.plan));
        let (row, errors) = (&mut self.rows[index], &mut self.side_errors[index]);
        let former = (row.lower, row.upper, *errors);
        (row.lower, row.upper, *errors) = (lower.value, upper.value, [lower.error, upper.error]);
        former != (row.lower, row.upper, *errors)
    }

    /// The sides that the `y` terms of a row must meet under `u`.
    pub(crate) fn sides(&self, index: usize, u: &[f64]) -> (f64, f64) {
        let (row, [low, high]) = (&self.rows[index], self.side_errors[index]);
        if !self.has_big_m[index] {
            let level = row.activity(u);
            return (row.lower + low - level, row.upper + high - level);
        }
        let side = |value, error| FineSum { value, error }.minus_dot(&row.entries, u).rounded();
        (side(row.lower, low), side(row.upper, high))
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
