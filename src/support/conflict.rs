//! A few rows of an infeasible model that have no solution on their own.

use adaro_solver::{Control, Model, Status, Stop};

use super::lp;

/// A multiplier of a Farkas ray below this is rounding noise.
const NOISE: f64 = 1e-9;
/// The effort that may go into making a conflict of whole values smaller.
const FILTER_WORK: u64 = 1_000_000_000;

/// The rows in conflict, and the columns whose bounds or integrality take part. `model` must be infeasible.
pub(crate) fn conflict(mut model: Model, control: &Control) -> Result<(Vec<usize>, Vec<usize>), Stop> {
    model.columns.iter_mut().for_each(|column| column.cost = 0.0);
    if let Some(column) = model.columns.iter().position(|column| column.lower > column.upper) {
        return Ok((Vec::new(), vec![column]));
    }
    let mut relaxation = lp::build(&model, control)?;
    relaxation.solve();
    control.poll()?;
    let mut prices = vec![0.0; model.columns.len()];
    let rows = if let Some(ray) = relaxation.farkas_ray() {
        let rows: Vec<usize> = (0..ray.len()).filter(|&row| ray[row].abs() > NOISE).collect();
        for &row in &rows {
            model.rows[row].entries.iter().for_each(|&(at, value)| prices[at] += ray[row] * value);
        }
        rows
    } else {
        let rows = needed_rows(&model, control)?;
        for &(at, _) in rows.iter().flat_map(|&row| &model.rows[row].entries) {
            let column = &model.columns[at];
            prices[at] = f64::from(column.integer || column.lower.is_finite() || column.upper.is_finite());
        }
        rows
    };
    Ok((rows, (0..prices.len()).filter(|&at| prices[at].abs() > NOISE).collect()))
}

/// Where only whole values are at fault there is no ray, so rows go for as long as the rest still conflict.
fn needed_rows(model: &Model, control: &Control) -> Result<Vec<usize>, Stop> {
    let (mut smaller, mut work) = (model.clone(), 0);
    without_needless((0..model.rows.len()).collect(), |rows| {
        if work >= FILTER_WORK {
            return Ok(false);
        }
        smaller.rows = rows.iter().map(|&row| model.rows[row].clone()).collect();
        let found = lp::solve_within(&smaller, &lp::mip_options(1.0, control), FILTER_WORK - work)?;
        work += found.work + 1000 * rows.len() as u64;
        control.poll().map(|()| found.status == Status::Infeasible)
    })
}

/// Drops runs of `items`, ever shorter, whenever `is_enough` accepts the rest.
pub(crate) fn without_needless(
    mut items: Vec<usize>,
    mut is_enough: impl FnMut(&[usize]) -> Result<bool, Stop>,
) -> Result<Vec<usize>, Stop> {
    let mut length = items.len().next_power_of_two();
    while length > 0 {
        let mut start = 0;
        while start < items.len() {
            let rest = [&items[..start], &items[(start + length).min(items.len())..]].concat();
            if is_enough(&rest)? { items = rest } else { start += length }
        }
        length /= 2;
    }
    Ok(items)
}
