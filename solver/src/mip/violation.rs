//! By how much a point misses the model as it was given, beyond what rounding explains.

use crate::accurate::AccurateSum;
use crate::{Model, Row};

/// The rounding error of a row's activity, relative to the sum of its terms' sizes.
const ACTIVITY_ERROR: f64 = 1e-13;
/// The same for the terms of integer columns. Their values are exact, so a big-M must not loosen its row any further.
const WHOLE_ACTIVITY_ERROR: f64 = 2.0 * f64::EPSILON;
/// A value this large has most likely been drawn out to a bound that stands for none. Its rounding can hide any miss.
const DROWNING: f64 = 1e9;

/// Whether a huge bound or side may have drawn a continuous column so far out that [`violation`] says nothing.
pub(super) fn is_drowned(model: &Model, values: &[f64]) -> bool {
    let bounds = model.columns.iter().map(|column| (column.lower, column.upper));
    let limits = bounds.chain(model.rows.iter().map(|row| (row.lower, row.upper)));
    model.columns.iter().zip(values).any(|(column, value)| !column.integer && value.abs() >= DROWNING)
        && limits.flat_map(|(lower, upper)| [-lower, upper]).any(|limit| (DROWNING..f64::INFINITY).contains(&limit))
}

/// The most by which a point misses a bound or a row.
pub(super) fn violation(model: &Model, values: &[f64]) -> f64 {
    if !values.iter().all(|value| value.is_finite()) {
        return f64::INFINITY;
    }
    let bounds =
        model.columns.iter().zip(values).map(|(column, value)| (column.lower - value).max(value - column.upper));
    bounds.chain(model.rows.iter().map(|row| row_violation(model, row, values))).fold(0.0, f64::max)
}

/// By how much a point misses a row. A huge whole value earns it no more room than a large one.
pub(super) fn row_violation(model: &Model, row: &Row, values: &[f64]) -> f64 {
    let (mut whole, mut rest, mut error, mut is_huge) = (0.0, 0.0, 0.0, false);
    for &(column, coefficient) in &row.entries {
        let (value, term) = (values[column], coefficient * values[column]);
        if model.columns[column].integer {
            whole += term;
            error += WHOLE_ACTIVITY_ERROR * coefficient.abs() * value.abs().min(DROWNING);
            is_huge |= value.abs() > DROWNING;
        } else {
            rest += term;
            error += ACTIVITY_ERROR * term.abs();
        }
    }
    let excess_over = |side: f64| {
        if !is_huge || side.is_infinite() {
            return whole - side + rest;
        }
        let mut excess = AccurateSum::new(-side);
        row.entries.iter().for_each(|&(column, coefficient)| excess.add_product(coefficient, values[column]));
        excess.value()
    };
    (-excess_over(row.lower)).max(excess_over(row.upper)) - error
}
