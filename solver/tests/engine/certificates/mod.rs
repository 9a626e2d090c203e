//! Checks what the simplex claims against the model alone.

use adaro_solver::{LpStatus, Model, Simplex};

/// The solver's default tolerance, with a little room for the rounding of the checks.
const TOLERANCE: f64 = 1.5e-7;

/// The share of the size of a sum's terms that is put down to rounding.
const ROUNDING: f64 = 1e-11;

/// A sum, and the total size of its terms.
#[derive(Clone, Copy, Default)]
struct Sum {
    value: f64,
    size: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        self.value += term;
        self.size += term.abs();
    }

    fn slack(self) -> f64 {
        TOLERANCE + ROUNDING * self.size
    }
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

/// The level and the bounds of each column, then of each row.
fn levels(model: &Model, point: &[f64]) -> Vec<(Sum, f64, f64)> {
    let columns = model.columns.iter().zip(point);
    let columns = columns.map(|(column, &value)| (Sum { value, size: value.abs() }, column.lower, column.upper));
    let rows = model.rows.iter().map(|row| {
        let mut level = Sum::default();
        row.entries.iter().for_each(|&(column, coefficient)| level.add(coefficient * point[column]));
        (level, row.lower, row.upper)
    });
    columns.chain(rows).collect()
}

fn combine_rows(model: &Model, multipliers: &[f64]) -> Vec<Sum> {
    let mut sums = vec![Sum::default(); model.columns.len()];
    for (row, multiplier) in model.rows.iter().zip(multipliers) {
        row.entries.iter().for_each(|&(column, coefficient)| sums[column].add(multiplier * coefficient));
    }
    sums
}

fn check_point(model: &Model, lp: &Simplex) -> Result<(), String> {
    let reported = lp.values().iter().chain(lp.row_activities());
    for (index, ((level, lower, upper), reported)) in levels(model, lp.values()).into_iter().zip(reported).enumerate() {
        let (value, slack) = (level.value, level.slack());
        ensure(lower - slack <= value && value <= upper + slack, || format!("{index}: {value} in {lower}..{upper}"))?;
        ensure((value - reported).abs() <= slack, || format!("{index}: level {value} reported as {reported}"))?;
    }
    Ok(())
}

/// The duals and reduced costs must agree with the costs, and prove the objective to be a bound.
fn check_bound(model: &Model, lp: &Simplex) -> Result<(), String> {
    for (index, mut sum) in combine_rows(model, lp.duals()).into_iter().enumerate() {
        sum.add(lp.reduced_costs()[index]);
        sum.add(-model.columns[index].cost);
        ensure(sum.value.abs() <= sum.slack(), || format!("reduced cost {index} is off by {}", sum.value))?;
    }
    let mut gap = Sum::default();
    gap.add(model.offset - lp.objective());
    for ((level, lower, upper), &price) in
        levels(model, lp.values()).into_iter().zip(lp.reduced_costs().iter().chain(lp.duals()))
    {
        let side = if model.sense.sign() * price > 0.0 { lower } else { upper };
        gap.add(price * if price.abs() <= TOLERANCE { level.value } else { side });
    }
    ensure(gap.value.is_finite() && gap.value.abs() <= 10.0 * gap.slack(), || format!("duality gap {}", gap.value))
}

fn check_farkas_ray(model: &Model, ray: &[f64]) -> Result<(), String> {
    let largest = ray.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    if largest == 0.0 {
        let levels = levels(model, &vec![0.0; model.columns.len()]);
        return ensure(levels.iter().any(|(_, lower, upper)| lower > upper), || "a zero ray".into());
    }
    ensure(largest == 1.0, || format!("a ray of norm {largest}"))?;
    let mut margin = 0.0;
    for (row, &multiplier) in model.rows.iter().zip(ray).filter(|&(_, &multiplier)| multiplier != 0.0) {
        margin += multiplier * if multiplier > 0.0 { row.lower } else { row.upper };
    }
    for (sum, column) in combine_rows(model, ray).into_iter().zip(&model.columns) {
        let bound = if sum.value > 0.0 { column.upper } else { column.lower };
        if bound.is_finite() || sum.value.abs() > ROUNDING * sum.size.max(1.0) {
            margin -= sum.value * bound;
        }
    }
    ensure(margin > 0.0, || format!("the ray's margin is {margin}"))
}

fn check_unbounded_ray(model: &Model, ray: &[f64]) -> Result<(), String> {
    for (index, (rate, lower, upper)) in levels(model, ray).into_iter().enumerate() {
        let is_open = (if rate.value > 0.0 { upper } else { lower }).is_infinite();
        ensure(is_open || rate.value.abs() <= rate.slack(), || format!("{index} stops the ray"))?;
    }
    let change = model.sense.sign() * (model.objective(ray) - model.offset);
    ensure(change < 0.0, || format!("the ray changes the objective by {change}"))
}

/// Checks the proof that goes with `status`; a stopped solve counts as a fault.
pub(crate) fn check(model: &Model, lp: &Simplex, status: LpStatus) -> Result<(), String> {
    match status {
        LpStatus::Optimal => {
            check_point(model, lp)?;
            let error = (model.objective(lp.values()) - lp.objective()).abs();
            ensure(error <= TOLERANCE * (1.0 + lp.objective().abs()), || format!("the objective is off by {error}"))?;
            check_bound(model, lp)
        }
        LpStatus::Cutoff => check_bound(model, lp),
        LpStatus::Infeasible => check_farkas_ray(model, lp.farkas_ray().ok_or("no Farkas ray")?),
        LpStatus::Unbounded => {
            check_point(model, lp)?;
            check_unbounded_ray(model, lp.unbounded_ray().ok_or("no ray")?)
        }
        _ => Err(format!("{status:?}")),
    }
}
