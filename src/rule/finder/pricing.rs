//! Finds the resting recourse columns that would improve a rule.

use adaro_solver::Stop;

use crate::rule::counterpart::Counterpart;
use crate::rule::scope::Scope;
use crate::rule::support::Support;
use crate::rule::unit_box::Position;
use crate::support::Pace;
use crate::support::sparse::dot;

/// A column prices in if its reduced cost is below minus this.
const PRICE_TOLERANCE: f64 = 1e-6;
const MAX_PRICED_IN: usize = 10;
/// The effort of pricing one coefficient of a column in one uncertain column.
const WORK_PER_ENTRY: u64 = 10;

/// The resting columns with the best reduced costs under `duals`. Adds its effort to `work`.
pub(super) fn price(
    scope: Scope<'_>,
    support: &Support,
    counterpart: &Counterpart,
    duals: &[f64],
    work: &mut u64,
) -> Result<Vec<usize>, Stop> {
    let weights: Vec<f64> =
        counterpart.rows.iter().map(|rows| rows.as_ref().map_or(0.0, |rows| rows.weight(duals))).collect();
    let (mut gains, mut pace) = (Vec::new(), Pace::default());
    for (column, entries) in scope.constraints.columns.iter().enumerate() {
        let (rule, (lower, upper)) = (&counterpart.columns[column], scope.constraints.bounds[column]);
        if !rule.is_resting() || lower == upper {
            continue;
        }
        // The reduced costs of the terms `1`, and then `v` and `1 - v` for each column of the support.
        let mut best = rule.direction * dot(entries, &weights);
        for &at in support.0[column].iter().filter(|&&at| counterpart.positions[at] == Position::Open) {
            // A slope row that does not exist yet is assumed to be as unfavourable as it can be.
            let (mut at_one, mut at_zero) = (0.0, 0.0);
            for &(constraint, value) in entries.iter().filter(|entry| weights[entry.0] != 0.0) {
                let total = rule.direction * value * weights[constraint];
                let slope = counterpart.rows[constraint].as_ref().and_then(|rows| rows.slope(at));
                let share = slope.map(|slope| -rule.direction * value * duals[slope.row]);
                at_one += share.unwrap_or(total.max(0.0));
                at_zero += share.map_or(total.max(0.0), |share| total - share);
            }
            best = best.min(at_one).min(at_zero);
            *work += WORK_PER_ENTRY * entries.len() as u64;
            pace.advance(scope.control, entries.len())?;
        }
        gains.extend((best < -PRICE_TOLERANCE).then_some((best, column)));
    }
    gains.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(gains.iter().take(MAX_PRICED_IN).map(|gain| gain.1).collect())
}
