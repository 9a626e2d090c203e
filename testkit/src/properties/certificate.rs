//! Checks the proofs that come with an LP's answer, in the model's own units.

use adaro_solver::Model;

use crate::Verdict;

/// Ten times the solver's promise for an LP, and just above its promise for a MIP.
const TOLERANCE: f64 = 1.1e-6;

/// What rounding can add to a sum, for each unit of its largest terms.
const ROUNDING: f64 = 1e-11;

/// A bound this large stands for none. It would magnify a rate that is only rounding into a visible term.
const HUGE_BOUND: f64 = 1e6;

pub(super) fn magnitude(entries: &[(usize, f64)], values: &[f64]) -> f64 {
    entries.iter().map(|&(column, value)| (value * values[column]).abs()).sum()
}

/// The point meets every bound, row, whole value and SOS-1 set.
pub(super) fn ensure_feasible(model: &Model, values: &[f64]) -> Verdict {
    ensure!(values.len() == model.columns.len(), "the point has the wrong length; {values:?}");
    for (column, &value) in model.columns.iter().zip(values) {
        let name = &column.name;
        let range = column.lower - TOLERANCE..=column.upper + TOLERANCE;
        ensure!(value.is_finite() && range.contains(&value), "the point breaks a bound; {name} = {value}");
        ensure!(
            !column.integer || (value - value.round()).abs() <= TOLERANCE,
            "the point is fractional; {name} = {value}"
        );
    }
    for row in &model.rows {
        let (level, slack) = (row.activity(values), TOLERANCE + ROUNDING * magnitude(&row.entries, values));
        ensure!(
            (row.lower - slack..=row.upper + slack).contains(&level),
            "the point breaks a row; {} = {level}",
            row.name
        );
    }
    for set in &model.sos1 {
        let nonzero = set.members().iter().filter(|&&column| values[column].abs() > TOLERANCE).count();
        ensure!(nonzero <= 1, "the point breaks an SOS-1 set; {values:?}");
    }
    Ok(())
}

/// The objective improves along the ray, and the feasible point stays feasible.
pub(super) fn ensure_ray(model: &Model, values: &[f64], ray: &[f64]) -> Verdict {
    ensure!(ray.len() == model.columns.len(), "the ray has the wrong length; {ray:?}");
    let mut cone = model.clone();
    let flatten = |end: f64| if end.is_finite() { 0.0 } else { end };
    for column in &mut cone.columns {
        (column.lower, column.upper, column.integer) = (flatten(column.lower), flatten(column.upper), false);
    }
    cone.rows.iter_mut().for_each(|row| (row.lower, row.upper) = (flatten(row.lower), flatten(row.upper)));
    ensure_feasible(&cone, ray).map_err(|failure| format!("the ray is blocked; {failure}"))?;
    for set in &model.sos1 {
        let is_used = |&&column: &&usize| values[column].abs().max(ray[column].abs()) > TOLERANCE;
        ensure!(set.members().iter().filter(is_used).count() <= 1, "the ray leaves an SOS-1 set; {values:?} {ray:?}");
    }
    let slope =
        model.sense.sign() * model.columns.iter().zip(ray).map(|(column, step)| column.cost * step).sum::<f64>();
    ensure!(slope < 0.0, "the ray does not improve; {ray:?}");
    Ok(())
}

/// `costs - A' multipliers`, each with the size of its terms.
fn reduce(model: &Model, costs: impl Iterator<Item = f64>, multipliers: &[f64]) -> Vec<(f64, f64)> {
    let mut reduced: Vec<(f64, f64)> = costs.map(|cost| (cost, cost.abs())).collect();
    for (row, multiplier) in model.rows.iter().zip(multipliers) {
        for &(column, value) in &row.entries {
            reduced[column].0 -= multiplier * value;
            reduced[column].1 += (multiplier * value).abs();
        }
    }
    reduced
}

/// The least that `costs` can total over the feasible points, as the multipliers prove it.
fn lagrangian_bound(model: &Model, costs: impl Iterator<Item = f64>, multipliers: &[f64]) -> f64 {
    let least = |rate: f64, size: f64, lower: f64, upper: f64| {
        let end = if rate > 0.0 { lower } else { upper };
        let is_noise = end.abs() >= HUGE_BOUND && rate.abs() <= ROUNDING * size.max(1.0);
        if is_noise || (end.is_infinite() && rate.abs() <= TOLERANCE + ROUNDING * size) { 0.0 } else { rate * end }
    };
    let rows = model.rows.iter().zip(multipliers).map(|(row, &rate)| least(rate, 0.0, row.lower, row.upper));
    let reduced = reduce(model, costs, multipliers).into_iter().zip(&model.columns);
    rows.chain(reduced.map(|((rate, size), column)| least(rate, size, column.lower, column.upper))).sum()
}

/// The duals prove that no point is better than `objective`.
pub(super) fn ensure_dual_bound(model: &Model, duals: &[f64], objective: f64) -> Verdict {
    ensure!(duals.len() == model.rows.len(), "the duals have the wrong length; {duals:?}");
    let sign = model.sense.sign();
    let multipliers: Vec<f64> = duals.iter().map(|dual| sign * dual).collect();
    let costs = model.columns.iter().map(|column| sign * column.cost);
    let bound = sign * model.offset + lagrangian_bound(model, costs, &multipliers);
    ensure!(super::is_at_most(sign * objective, bound), "the duals prove too little; {} for {objective}", sign * bound);
    Ok(())
}

/// The reduced costs are those of the duals.
pub(super) fn ensure_reduced_costs(model: &Model, duals: &[f64], reduced_costs: &[f64]) -> Verdict {
    let expected = reduce(model, model.columns.iter().map(|column| column.cost), duals);
    let is_close = |((value, size), found): (&(f64, f64), &f64)| (value - found).abs() <= TOLERANCE * (1.0 + size);
    let agree = expected.len() == reduced_costs.len() && expected.iter().zip(reduced_costs).all(is_close);
    ensure!(agree, "the reduced costs do not fit the duals; {reduced_costs:?} against {expected:?}");
    Ok(())
}

/// The multipliers combine the rows into one that no point within the bounds meets.
pub(super) fn ensure_farkas(model: &Model, ray: &[f64]) -> Verdict {
    ensure!(ray.len() == model.rows.len(), "the Farkas ray has the wrong length; {ray:?}");
    let crosses = model.columns.iter().any(|column| column.lower > column.upper)
        || model.rows.iter().any(|row| row.lower > row.upper);
    let margin = lagrangian_bound(model, model.columns.iter().map(|_| 0.0), ray);
    ensure!(crosses || margin > 0.0, "the Farkas ray proves nothing; {ray:?} leaves {margin}");
    Ok(())
}
