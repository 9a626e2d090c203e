//! Restates the uncertainty set with no needless rows. Each of those would multiply the faces that oracles visit.

use std::collections::BTreeMap;

use adaro_solver::{Model, Row};

use crate::support::lp;

/// Rows whose coefficients are in proportion to within this, relatively, differ by rounding alone.
const PROPORTIONAL: f64 = 1e-13;

/// The same set. A row that has become needless is left empty and free, so the others keep their numbers.
///
/// Limits that contradict each other stay as they are, for an LP to name.
pub(crate) fn tidied(stated: &Model) -> Model {
    let mut model = stated.clone();
    absorb_bounds(&mut model);
    merge_parallel_rows(&mut model.rows);
    cap_by_budgets(&mut model);
    drop_slack_sides(&mut model);
    model
}

fn needless() -> Row {
    Row::new(f64::NEG_INFINITY, f64::INFINITY, [])
}

/// What is left of `range` once `row` holds `factor` times the same quantity, if anything is.
fn intersection(range: (f64, f64), factor: f64, row: &Row) -> Option<(f64, f64)> {
    let (lower, upper) = lp::overlap(range, factor, row);
    (lower <= upper).then_some((lower, upper))
}

/// Turns rows of one column into bounds.
pub(crate) fn absorb_bounds(model: &mut Model) {
    for row in &mut model.rows {
        let [(index, value)] = row.entries[..] else { continue };
        let column = &mut model.columns[index];
        if let Some(bounds) = intersection((column.lower, column.upper), value, row) {
            (column.lower, column.upper) = bounds;
            *row = needless();
        }
    }
}

fn merge_parallel_rows(rows: &mut [Row]) {
    // Rows are compared only if they agree to single precision.
    let mut first_with: BTreeMap<Vec<(usize, u32)>, usize> = BTreeMap::new();
    for index in 0..rows.len() {
        rows[index].entries.sort_by_key(|entry| entry.0);
        let Some(&(_, lead)) = rows[index].entries.first() else { continue };
        let key = rows[index].entries.iter().map(|&(column, value)| (column, ((value / lead) as f32).to_bits()));
        let kept = *first_with.entry(key.collect()).or_insert(index);
        let Ok([kept, row]) = rows.get_disjoint_mut([kept, index]) else { continue };
        let factor = lead / kept.entries[0].1;
        let is_parallel = (kept.entries.iter().zip(&row.entries))
            .all(|(kept, entry)| (factor * kept.1 - entry.1).abs() <= PROPORTIONAL * entry.1.abs());
        if let Some(sides) = intersection((kept.lower, kept.upper), factor, row).filter(|_| is_parallel) {
            (kept.lower, kept.upper) = sides;
            *row = needless();
        }
    }
}

/// Lowers each upper bound that a budget alone keeps its column from reaching.
fn cap_by_budgets(model: &mut Model) {
    for row in &model.rows {
        let sign = row.entries.first().map_or(0.0, |entry| entry.1.signum());
        let room = if sign > 0.0 { row.upper } else { -row.lower };
        let is_budget = row.entries.iter().all(|&(at, value)| sign * value > 0.0 && model.columns[at].lower == 0.0);
        for &(at, value) in row.entries.iter().filter(|_| is_budget && room >= 0.0) {
            let column = &mut model.columns[at];
            if !column.integer {
                column.upper = column.upper.min(room / value.abs());
            }
        }
    }
}

fn drop_slack_sides(model: &mut Model) {
    for row in model.rows.iter_mut().filter(|row| row.lower < row.upper) {
        let (mut least, mut most) = (0.0, 0.0);
        for &(index, value) in &row.entries {
            let (a, b) = (value * model.columns[index].lower, value * model.columns[index].upper);
            (least, most) = (least + a.min(b), most + a.max(b));
        }
        row.lower = if least >= row.lower { f64::NEG_INFINITY } else { row.lower };
        row.upper = if most <= row.upper { f64::INFINITY } else { row.upper };
        if row.lower.is_infinite() && row.upper.is_infinite() {
            *row = needless();
        }
    }
}

#[cfg(test)]
mod tests {
    use adaro_solver::{Column, Model, Row};

    use super::tidied;

    #[test]
    fn a_budget_stated_awkwardly_is_one_row() {
        let mut model = Model::default();
        model.columns = vec![Column::new(0.0, 0.0, f64::INFINITY), Column::new(0.0, 0.0, 1.0)];
        model.rows = vec![
            Row::new(-3.0, f64::INFINITY, [(0, -3.0)]),
            Row::new(0.0, 1.75, [(0, 1.0), (1, 1.0)]),
            Row::new(-3.0, f64::INFINITY, [(1, -2.0), (0, -2.0)]),
            Row::new(-5.0, 5.0, [(0, 1.0), (1, -1.0)]),
        ];
        let model = tidied(&model);
        let rows: Vec<&Row> = model.rows.iter().filter(|row| !row.entries.is_empty()).collect();
        assert_eq!(rows, [&Row::new(f64::NEG_INFINITY, 1.5, [(0, 1.0), (1, 1.0)])]);
        assert_eq!(model.columns[0].upper, 1.0);
    }
}
