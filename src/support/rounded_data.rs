//! Room in a row for the rounding of the decimals that it was written in.
//!
//! In floats `470000.7 + 1.1` misses `470001.8`, and `1000000000.3` is held as 5e-8 less. Once the large terms cancel,
//! scaling or a tiny coefficient can magnify that until it rules out the whole point that the modeller meant.

use adaro_solver::{Column, Row};

/// Decimal data in sums below this size, and below this many times each coefficient, is rounded by too little to matter.
const LARGE_SUM: f64 = 1000.0;
/// A number whose last bits are zero is held exactly: a rounded decimal would have used them.
const LAST_BITS: u64 = 0x3ff;
/// Fewer will do for sixteenths of a row's unit, to which no tenth or hundredth is rounded while it has these bits left.
const LAST_BITS_OF_SIXTEENTHS: u64 = 0x1f;
/// The most room for terms that need not be large where the row is tight: a twentieth of what the gate allows.
const MAX_ROOM: f64 = 5e-8;

/// Whether a number of a row whose least coefficient is `unit` is what was written, and no decimal rounded to it.
fn is_exact(number: f64, unit: f64) -> bool {
    let is_in_sixteenths = || (16.0 * number / unit.log2().floor().exp2()).fract() == 0.0;
    number.fract() == 0.0
        || number.to_bits() & LAST_BITS == 0
        || (number.to_bits() & LAST_BITS_OF_SIXTEENTHS == 0 && is_in_sixteenths())
}

/// How far each side of `row` must move out to keep every whole point that its decimals allow. The gate allows more.
///
/// Coefficients up to `dust` are taken for exact.
pub(crate) fn room_for_rounding(columns: &[Column], row: &Row, dust: f64) -> f64 {
    let unit = row.entries.iter().map(|entry| entry.1.abs()).filter(|&size| size > dust).fold(1.0, f64::min);
    let is_rounded = |number: f64| number.abs() > dust && !is_exact(number, unit);
    let (mut largest, mut total, mut forced) = (0.0_f64, 0.0, 0.0_f64);
    // How large the whole terms can be, and those of them whose coefficient was rounded.
    let (mut reach, mut rounded_reach) = (0.0, 0.0);
    for &(at, value) in row.entries.iter().filter(|entry| columns[entry.0].integer && entry.1 != 0.0) {
        let (size, Column { lower, upper, .. }) = (value.abs(), &columns[at]);
        let most = size * lower.abs().max(upper.abs());
        (largest, total, forced) = (largest.max(size), total + size, forced.max(size * lower.max(-upper)));
        (reach, rounded_reach) = (reach + most, rounded_reach + if is_rounded(value) { most } else { 0.0 });
    }
    let sides = [row.lower, row.upper].map(f64::abs);
    let rounded = if sides.into_iter().any(is_rounded) { f64::MAX } else { rounded_reach.min(f64::MAX) };
    // Wherever the row is tight, terms of this size cancel. Of two sides, the larger may only stand for none.
    let always = sides[0].min(sides[1]).min(reach).max(forced).min(rounded);
    // A lone large coefficient with a small side cancels against nothing.
    let side = sides.into_iter().filter(|side| side.is_finite()).fold(0.0, f64::max);
    let at_most = side.min(reach).max(total - largest).min(rounded).max(always);
    if at_most >= LARGE_SUM * unit {
        MAX_ROOM.min(2.0 * f64::EPSILON * at_most).max(f64::EPSILON * always)
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use adaro_solver::{Column, Row};

    use super::room_for_rounding;

    #[test]
    fn a_decimal_side_gets_back_what_rounding_took() {
        let room = |lower: f64, big_m: f64, side: f64| {
            let columns = [Column::new(0.0, 0.0, 10.0), Column::new(0.0, lower, lower + 1.0).integer()];
            room_for_rounding(&columns, &Row::new(f64::NEG_INFINITY, side, [(0, 0.1), (1, big_m)]), 0.0)
        };
        for (lower, big_m) in [(0.0, 1e9), (0.0, 1e12), (9999.0, 1e3), (-1e6, 1e5)] {
            let whole = big_m * (lower + 1.0);
            let left = whole + 0.3 + room(lower, big_m, whole + 0.3) - whole;
            assert!(0.3 <= left && left <= 0.3 + 1e-15 * whole.abs(), "{left}");
            assert_eq!(room(lower, big_m, whole + 3.0), 0.0);
        }
        assert_eq!(room(0.0, 1e9, 0.3), 0.0);
    }
}
