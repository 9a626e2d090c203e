//! Shrinks big-M coefficients to what the bounds need (Savelsbergh, 1994).
//!
//! The same whole points are feasible afterwards, but a nearly whole value no longer opens the row.

use adaro_solver::{Column, Model, Row};

use super::FineSum;

/// A coefficient is left alone unless it is this many times larger than it need be.
const OVERSIZE: f64 = 16.0;

/// Nor is it shrunk below this. A row that is all but redundant would become one of rounding errors.
const LEAST_COEFFICIENT: f64 = 1.0;

pub(crate) fn shrink_big_m(model: &mut Model) {
    for row in &mut model.rows {
        match (row.lower.is_finite(), row.upper.is_finite()) {
            (false, true) => row.upper = shrink(&model.columns, row, 1.0, row.upper),
            (true, false) => row.lower = -shrink(&model.columns, row, -1.0, -row.lower),
            _ => {}
        }
    }
}

/// Works on `sign * row <= side`, and returns its new side.
fn shrink(columns: &[Column], row: &mut Row, sign: f64, side: f64) -> f64 {
    let excess = greatest_excess(columns, &row.entries, sign, side);
    let size = excess.max(LEAST_COEFFICIENT);
    if excess > 0.0 { cap_coefficients(columns, &mut row.entries, sign, side, (OVERSIZE * size, size)) } else { side }
}

/// The bound at which a term is greatest.
fn tight_end(column: &Column, coefficient: f64) -> f64 {
    if coefficient > 0.0 { column.upper } else { column.lower }
}

/// The most by which `sign * entries <= side` can be broken within the bounds. It may be infinite.
pub(crate) fn greatest_excess(columns: &[Column], entries: &[(usize, f64)], sign: f64, side: f64) -> f64 {
    let add = |sum: FineSum, &(at, value): &(usize, f64)| {
        let end = tight_end(&columns[at], sign * value);
        end.is_finite().then(|| sum.plus(sign * value, end))
    };
    entries.iter().try_fold(FineSum::from(-side), add).map_or(f64::INFINITY, FineSum::rounded)
}

/// Gives the size `new` to each integer column's coefficient that is above `most`, and returns the new side.
///
/// The same whole points meet `sign * entries <= side` afterwards if `new` is at least its [`greatest_excess`]: the row
/// binds only with each such column at its tight end, and stays as it is there.
pub(crate) fn cap_coefficients(
    columns: &[Column],
    entries: &mut [(usize, f64)],
    sign: f64,
    side: f64,
    (most, new): (f64, f64),
) -> f64 {
    let mut side = FineSum::from(side);
    for (at, value) in entries.iter_mut().filter(|entry| entry.1.abs() > most && columns[entry.0].integer) {
        let end = tight_end(&columns[*at], sign * *value);
        // The argument needs a whole step from the tight end to the next value.
        if end.fract() == 0.0 {
            side = side.plus(-sign * *value, end).plus(sign * new.copysign(*value), end);
            *value = new.copysign(*value);
        }
    }
    side.as_side(1.0)
}

#[cfg(test)]
mod tests {
    use adaro_solver::{Column, Model, Row};

    use super::shrink_big_m;

    #[test]
    fn switches_shrink_to_the_range_that_they_switch() {
        let (binary, none) = (Column::new(0.0, 0.0, 1.0).integer(), f64::INFINITY);
        let mut model = Model::default();
        model.columns = vec![Column::new(0.0, 0.0, 3.0), binary.clone(), binary, Column::new(0.0, 0.0, none)];
        let unbounded = Row::new(-none, 0.0, [(3, 1.0), (1, -1e9)]);
        model.rows = vec![
            Row::new(-none, 0.0, [(0, 1.0), (1, -1e9)]),
            Row::new(-2e9 - 1.0, none, [(0, -1.0), (1, -1e9), (2, -1e9)]),
            unbounded.clone(),
        ];
        shrink_big_m(&mut model);
        let expected = [
            Row::new(-none, 0.0, [(0, 1.0), (1, -3.0)]),
            Row::new(-5.0, none, [(0, -1.0), (1, -2.0), (2, -2.0)]),
            unbounded,
        ];
        assert_eq!(model.rows, expected);
    }
}
