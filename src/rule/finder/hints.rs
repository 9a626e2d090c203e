//! What the rule LP's duals say about where to branch, and where to look for a costly scenario.

use adaro_solver::Simplex;

use crate::rule::constraint_rows::ConstraintRows;
use crate::rule::constraints::Constraints;
use crate::rule::counterpart::Counterpart;

/// The most dual scenarios besides the cost's.
const MAX_DUAL_SCENARIOS: usize = 4;
/// The share of its range that a column is given if the cost does not depend on it.
const UNDECIDED: f64 = 0.5;
/// Beside disagreement, the weights in a column's blame of lying at neither end, and of mattering at all.
/// They are small, so that they only break ties.
const FRACTION_WEIGHT: f64 = 1e-3;
const PRESENCE_WEIGHT: f64 = 1e-7;

/// Where the rule LP's dual says that the trouble lies.
#[derive(Default)]
pub(crate) struct Hints {
    /// The LP's value, with the price of any rows that its rule breaks.
    pub(crate) value: Option<f64>,
    /// For each uncertain column, how much the bound may owe to leaving it undecided.
    pub(crate) blame: Vec<f64>,
    /// The points at which constraints bind, each column as a share of its range. The cost's is the first.
    pub(crate) dual_scenarios: Vec<Vec<f64>>,
}

impl Hints {
    pub(super) fn new(constraints: &Constraints, counterpart: &Counterpart, solver: &Simplex) -> Self {
        let Some(cost) = &counterpart.rows[Constraints::COST] else { return Self::default() };
        let (duals, size) = (solver.duals(), counterpart.positions.len());
        let dual_scenario = |rows: &ConstraintRows, mut shares: Vec<f64>| {
            rows.dual_scenario(duals).for_each(|(column, share)| shares[column] = share);
            shares
        };
        let of_cost = dual_scenario(cost, vec![UNDECIDED; size]);
        // Were every constraint to bind at the cost's scenario, the bound would be that scenario's true cost.
        let (mut disagreement, mut tie_break) = (vec![0.0; size], vec![0.0; size]);
        for (_, rows) in counterpart.held() {
            for &(at, slope) in &rows.slopes {
                let (weight, share) = (rows.weight(duals), -duals[slope.row]);
                disagreement[at] += slope.own * (share - weight * of_cost[at]);
                tie_break[at] += FRACTION_WEIGHT * share.abs().min((weight - share).abs())
                    + PRESENCE_WEIGHT * (weight * slope.own).abs();
            }
        }
        let blame = disagreement.into_iter().zip(tie_break).map(|(first, second)| first.abs() + second).collect();
        let breadth = |rows: &ConstraintRows| rows.weight(duals).abs() * rows.slopes.len() as f64;
        let mut binding: Vec<_> = counterpart.held().filter(|pair| breadth(pair.1) > 0.0).collect();
        binding.retain(|&(index, _)| index != Constraints::COST && !constraints.list[index].is_equation);
        binding.sort_by(|a, b| breadth(b.1).total_cmp(&breadth(a.1)));
        let others = binding.iter().take(MAX_DUAL_SCENARIOS).map(|pair| dual_scenario(pair.1, of_cost.clone()));
        let dual_scenarios = [of_cost.clone()].into_iter().chain(others).collect();
        Self { value: Some(solver.objective()), blame, dual_scenarios }
    }
}
