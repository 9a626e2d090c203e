//! Makes a Benders cut stronger by using that some of its columns are whole.

use adaro_solver::{Column, Row};

use crate::support::big_m::{cap_coefficients, greatest_excess};

/// A coefficient this small beside the row's largest is rounding noise, and is moved into the side if that is safe.
const NOISE: f64 = 1e-11;
/// No coefficient shrinks below this share of the largest, whose rounding error stays in the side.
const LEAST_SHARE: f64 = 1e-6;
/// A side is rounded up only from this far above a whole number, well clear of the recourse's tolerance.
const MIN_FRACTION: f64 = 1e-4;

/// Drops noise from `row <= side`, and shrinks each coefficient of a binary that more than switches the row off.
pub(crate) fn tightened(mut row: Row, columns: &[Column]) -> Row {
    let largest = row.entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
    let least_term = |&(at, value): &(usize, f64)| (value * columns[at].lower).min(value * columns[at].upper);
    let most_term = |&(at, value): &(usize, f64)| (value * columns[at].lower).max(value * columns[at].upper);
    let is_noise = |entry: &mut (usize, f64)| (most_term(entry) - least_term(entry)) < NOISE * largest.min(1.0);
    row.upper -= row.entries.extract_if(.., is_noise).map(|entry| least_term(&entry)).sum::<f64>();
    let excess = greatest_excess(columns, &row.entries, 1.0, row.upper);
    if excess > 0.0 && excess.is_finite() {
        let size = excess.max(LEAST_SHARE * largest);
        row.upper = cap_coefficients(columns, &mut row.entries, 1.0, row.upper, (size, size));
    }
    row
}

/// The mixed-integer rounding (Nemhauser and Wolsey, 1990) of a cut that asks for enough of some integer columns, in
/// units of its smallest coefficient. `None` if the cut is of another kind, or rounding gains nothing.
pub(crate) fn rounded(row: &Row, columns: &[Column]) -> Option<Row> {
    let is_cover = |&(at, value): &(usize, f64)| value < 0.0 && columns[at].integer && columns[at].lower == 0.0;
    let unit =
        row.entries.iter().map(|entry| -entry.1).reduce(f64::min).filter(|_| row.entries.iter().all(is_cover))?;
    let need = -row.upper / unit;
    let fraction = need - need.floor();
    if fraction < MIN_FRACTION * need.max(1.0) {
        return None;
    }
    let weight = |value: f64| {
        let count = -value / unit;
        count.floor() + ((count - count.floor()) / fraction).min(1.0)
    };
    let entries = row.entries.iter().map(|&(at, value)| (at, -weight(value)));
    Some(Row::new(f64::NEG_INFINITY, -need.ceil(), entries))
}

#[cfg(test)]
mod tests {
    use adaro_solver::{Column, Row};

    use super::{rounded, tightened};

    const NONE: f64 = f64::INFINITY;

    #[test]
    fn a_binary_need_only_bring_the_cost_down_to_its_floor() {
        let columns =
            [Column::new(0.0, 0.0, 1.0).integer(), Column::new(0.0, 0.0, 1.0).integer(), Column::new(1.0, 40.0, NONE)];
        let cut = Row::new(-NONE, -100.0, [(0, -5000.0), (1, -20.0), (2, -1.0)]);
        assert_eq!(tightened(cut, &columns), Row::new(-NONE, -100.0, [(0, -60.0), (1, -20.0), (2, -1.0)]));
    }

    #[test]
    fn rounding_keeps_every_whole_point_and_cuts_off_the_tangent() {
        let columns = vec![Column::new(0.0, 0.0, NONE).integer(); 2];
        let cut = Row::new(-NONE, -125.0, [(0, -50.0), (1, -60.0)]);
        let strong = rounded(&cut, &columns).unwrap();
        let holds = |row: &Row, point: [f64; 2]| row.activity(&point) <= row.upper + 1e-9;
        for point in (0..25).map(|index| [f64::from(index / 5), f64::from(index % 5)]) {
            assert!(!holds(&cut, point) || holds(&strong, point), "{point:?}");
        }
        assert!(holds(&cut, [2.5, 0.0]) && !holds(&strong, [2.5, 0.0]));
    }
}
