//! What the rule LP's duals say. Those of a constraint's slope rows, over that of its head, are the `v` that it fears.

use super::{Counterpart, Program};
use crate::rule::constraints::Constraints;
use crate::rule::unit_box::Position;
use crate::rule::{Hints, RuleInputs};
use crate::support::sparse::dot;

/// A column prices in if its reduced cost is below minus this.
const PRICE_TOLERANCE: f64 = 1e-6;
const MAX_PRICED_IN: usize = 10;
const MAX_DUAL_SCENARIOS: usize = 4;

impl Program {
    /// Wakes the resting columns that would improve the rule most, and says whether there were any.
    pub(crate) fn price(&mut self, inputs: RuleInputs<'_>) -> bool {
        let Some(solver) = self.lp.settled() else { return false };
        let duals = solver.duals();
        let weights: Vec<f64> =
            self.counterparts.iter().map(|part| part.as_ref().map_or(0.0, |part| -duals[part.head])).collect();
        let mut gains = Vec::new();
        for (column, entries) in inputs.constraints.columns.iter().enumerate() {
            let (rule, (lower, upper)) = (&self.rules[column], inputs.constraints.bounds[column]);
            if !rule.terms.is_empty() || lower == upper {
                continue;
            }
            let mut best = rule.direction * dot(entries, &weights);
            for &at in inputs.support.0[column].iter().filter(|&&at| self.positions[at] == Position::Open) {
                // A slope row that does not exist yet is assumed to be as unfavourable as it can be.
                let (mut at_one, mut at_zero) = (0.0, 0.0);
                for &(constraint, value) in entries.iter().filter(|entry| weights[entry.0] != 0.0) {
                    let total = rule.direction * value * weights[constraint];
                    let share = self.find_slope(constraint, at).map(|slope| -rule.direction * value * duals[slope.row]);
                    at_one += share.unwrap_or(total.max(0.0));
                    at_zero += share.map_or(total.max(0.0), |share| total - share);
                }
                best = best.min(at_one).min(at_zero);
                self.work += 10 * entries.len() as u64;
            }
            gains.extend((best < -PRICE_TOLERANCE).then_some((best, column)));
        }
        gains.sort_by(|a, b| a.0.total_cmp(&b.0));
        let chosen: Vec<usize> = gains.iter().take(MAX_PRICED_IN).map(|gain| gain.1).collect();
        if !chosen.is_empty() {
            self.wake(inputs, &chosen);
        }
        !chosen.is_empty()
    }

    pub(crate) fn hints(&self, inputs: RuleInputs<'_>) -> Hints {
        let (Some(solver), size) = (self.lp.settled(), self.positions.len()) else { return Hints::default() };
        let duals = solver.duals();
        let mut held: Vec<(usize, &Counterpart)> =
            self.counterparts.iter().enumerate().filter_map(|(index, part)| Some((index, part.as_ref()?))).collect();
        let dual_scenario = |part: &Counterpart, mut shares: Vec<f64>| {
            for &(at, slope) in part.slopes.iter().filter(|_| duals[part.head] != 0.0) {
                shares[at] = (duals[slope.row] / duals[part.head]).clamp(0.0, 1.0);
            }
            shares
        };
        let of_cost = dual_scenario(held[Constraints::COST].1, vec![0.5; size]);
        // Were every constraint to fear the cost's scenario, the bound would be that scenario's true cost.
        // Failing such disagreement, a column is blamed for being feared at neither end, and then for mattering at all.
        let (mut disagreement, mut unease) = (vec![0.0; size], vec![0.0; size]);
        for &(_, part) in &held {
            for &(at, slope) in &part.slopes {
                let (weight, share) = (duals[part.head], duals[slope.row]);
                disagreement[at] += slope.own * (share - weight * of_cost[at]);
                unease[at] += 1e-3 * share.abs().min((weight - share).abs()) + 1e-7 * (weight * slope.own).abs();
            }
        }
        let blame =
            disagreement.into_iter().zip(unease).map(|(first, second): (f64, f64)| first.abs() + second).collect();
        let breadth = |part: &Counterpart| duals[part.head].abs() * part.slopes.len() as f64;
        held.retain(|&(index, part)| {
            index != Constraints::COST && breadth(part) > 0.0 && !inputs.constraints.list[index].is_equation
        });
        held.sort_by(|a, b| breadth(b.1).total_cmp(&breadth(a.1)));
        let others: Vec<Vec<f64>> =
            held.iter().take(MAX_DUAL_SCENARIOS).map(|pair| dual_scenario(pair.1, of_cost.clone())).collect();
        Hints { value: Some(solver.objective()), blame, dual_scenarios: [of_cost].into_iter().chain(others).collect() }
    }
}
