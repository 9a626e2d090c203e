//! The verdict on a model whose relaxation is unbounded.
//!
//! It is unbounded as soon as it has any solution whose sets hold along the ray (Meyer, 1974). The objective is no guide
//! to one: it draws the search along the ray for ever. The distance from zero is, since few whole points lie within any distance.

use super::sparse::RAY_ZERO;
use crate::{Column, Model, Row};

/// The share of its terms by which a ray may miss a row, and must improve the objective.
const RAY_TOLERANCE: f64 = 1e-9;
/// What rounding may leave of a zero in a unit ray, whatever its other entries.
const RAY_NOISE: f64 = 1e-14;

/// Whether the sets allow `ray`, and some integer column has no end to its branchings.
pub(super) fn may_be_chased(model: &Model, ray: &[f64]) -> bool {
    let moves = |&&member: &&usize| ray[member].abs() > RAY_ZERO;
    model.columns.iter().any(|column| column.integer && (column.upper - column.lower).is_infinite())
        && model.sos1.iter().all(|set| set.members().iter().filter(moves).count() <= 1)
}

/// Whether a column that no row holds gains without limit. Its cost may be too small for an LP to notice.
pub(super) fn has_free_gain(model: &Model) -> bool {
    let gains = |column: &Column| match model.sense.sign() * column.cost {
        cost if cost < 0.0 => column.upper.is_infinite(),
        cost => cost > 0.0 && column.lower.is_infinite(),
    };
    let mut is_free: Vec<bool> = model.columns.iter().map(gains).collect();
    if is_free.contains(&true) {
        model.rows.iter().flat_map(|row| &row.entries).for_each(|entry| is_free[entry.0] = false);
    }
    is_free.contains(&true)
}

/// The members of sets that `ray` moves, which is all that [`nearest_point_model`] takes from it.
pub(super) fn moved_members(model: &Model, ray: &[f64]) -> Vec<usize> {
    model.sos1.iter().flat_map(|set| set.members()).copied().filter(|&member| ray[member].abs() > RAY_ZERO).collect()
}

/// The points from which the sets hold along `ray`. Their cost is how far the integer columns go towards their missing
/// bounds. The columns of `model` come first.
pub(super) fn nearest_point_model(model: &Model, ray: &[f64]) -> Model {
    let (columns, rows, sos1) = (model.columns.clone(), model.rows.clone(), model.sos1.clone());
    let mut nearest = Model { columns, rows, sos1, ..Model::default() };
    let moves = |member: usize| ray[member].abs() > RAY_ZERO;
    for members in model.sos1.iter().map(|set| set.members()).filter(|members| members.iter().any(|&at| moves(at))) {
        let others = members.iter().filter(|&&member| !moves(member));
        nearest.rows.extend(others.map(|&member| Row::new(0.0, 0.0, [(member, 1.0)])));
    }
    for (index, column) in model.columns.iter().enumerate() {
        nearest.columns[index].cost = match (column.integer, column.lower.is_finite(), column.upper.is_finite()) {
            (false, ..) | (true, true, true) => 0.0,
            (true, true, false) => 1.0,
            (true, false, true) => -1.0,
            (true, false, false) => {
                let size = nearest.add_column(Column::new(1.0, 0.0, f64::INFINITY));
                nearest.rows.extend([1.0, -1.0].map(|sign| Row::new(0.0, f64::INFINITY, [(size, 1.0), (index, sign)])));
                0.0
            }
        };
    }
    nearest
}

/// Whether every row and bound of `model`, as it was given, holds along a unit ray, and the objective improves.
pub(super) fn is_improving_ray(model: &Model, ray: &[f64]) -> bool {
    let stays_within = |(lower, upper): (f64, f64), entries: &mut dyn Iterator<Item = (usize, f64)>| {
        let (rate, allowed) = entries.fold((0.0, 0.0), |(rate, allowed), (column, value)| {
            let noise = if ray[column] == 0.0 { 0.0 } else { RAY_NOISE };
            (rate + value * ray[column], allowed + value.abs() * (RAY_TOLERANCE * ray[column].abs() + noise))
        });
        (lower.is_infinite() || rate >= -allowed) && (upper.is_infinite() || rate <= allowed)
    };
    let gain: f64 = model.columns.iter().zip(ray).map(|(column, rate)| column.cost * rate).sum();
    let mut columns = model.columns.iter().enumerate();
    model.sense.sign() * gain < 0.0
        && columns.all(|(index, column)| stays_within((column.lower, column.upper), &mut [(index, 1.0)].into_iter()))
        && model.rows.iter().all(|row| stays_within((row.lower, row.upper), &mut row.entries.iter().copied()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ray_must_keep_even_a_tiny_row() {
        let columns = vec![Column::new(-1.0, 0.0, f64::INFINITY), Column::new(0.0, 0.0, f64::INFINITY)];
        let rows = vec![Row::new(f64::NEG_INFINITY, 5.0, [(0, 1e-9), (1, -1e3)])];
        let model = Model { columns, rows, ..Model::default() };
        assert!(is_improving_ray(&model, &[1.0, 1e-12]));
        assert!(!is_improving_ray(&model, &[1.0, 0.0]));
        assert!(!is_improving_ray(&model, &[0.0, 1.0]));
    }
}
