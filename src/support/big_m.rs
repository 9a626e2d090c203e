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
    let tight_end =
        |&(at, value): &(usize, f64)| if sign * value > 0.0 { columns[at].upper } else { columns[at].lower };
    let shortfall = |sum: FineSum, entry: &(usize, f64)| sum.plus(-sign * entry.1, tight_end(entry));
    if row.entries.iter().any(|entry| tight_end(entry).is_infinite()) {
        return side;
    }
    let excess = -row.entries.iter().fold(FineSum::from(side), shortfall).rounded();
    let size = excess.max(LEAST_COEFFICIENT);
    let is_big = |entry: &(usize, f64)| {
        excess > 0.0 && columns[entry.0].integer && tight_end(entry).fract() == 0.0 && entry.1.abs() > OVERSIZE * size
    };
    // The row binds only with every big column at its tight end, and stays as it is there.
    let mut side = FineSum::from(side);
    for entry in row.entries.iter_mut().filter(|entry| is_big(entry)) {
        side = shortfall(side, entry);
        entry.1 = size.copysign(entry.1);
        side = side.plus(sign * entry.1, tight_end(entry));
    }
    side.rounded()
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
