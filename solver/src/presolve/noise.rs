//! Room in a MIP's rows for the rounding of their own data.
//!
//! In floats `470000.7 + 1.1` misses `470001.8` by 5e-11. That is far within the tolerance, until it is divided by a
//! coefficient of 1e-5, in the same row or further along a chain of continuous columns. It then rules out the very
//! point that the modeller meant, as does `1000000000.3`, which is held as 5e-8 less, once its big-M has cancelled. So
//! such a row is widened by its rounding error before anything is deduced from it.

use std::borrow::Cow;

use super::activity::RowState;
use super::range::{FAR_BOUND, Range};
use crate::meter::Meter;
use crate::{Model, Row, Stop};

/// The rounding error of a row's data, relative to the terms that cancel in it.
pub(super) const DATA_ERROR: f64 = 4.0 * f64::EPSILON;
/// A number whose last bits are zero is held exactly: a rounded decimal would have used them.
const LAST_BITS: u64 = 0x3ff;
/// An error is harmless while it moves no column by this share of the tolerance.
const HARMLESS_SHARE: f64 = 0.01;
/// An error that is magnified less than this stays within the tolerances that every step allows.
const MIN_MAGNIFICATION: f64 = 50.0;
/// No side moves by more than this share of the tolerance, beyond its own last digit.
const MAX_ROOM_SHARE: f64 = 0.05;
/// An equation is worth more as such than room for a smaller error is.
const MIN_EQUATION_ROOM: f64 = 1e-10;
/// How many rows an error is followed through, beyond its own.
const CHAIN_LENGTH: usize = 3;

/// The model with each row widened whose rounding error could be magnified into a violation.
pub(crate) fn with_room_for_rounding<'a>(
    model: &'a Model,
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Cow<'a, Model>, Stop> {
    let sizes = model.rows.iter().map(|row| meter.load(row.entries.len()).map(|()| Cancelling::in_row(model, row)));
    let sizes: Vec<Option<Cancelling>> = sizes.collect::<Result<_, _>>()?;
    let mut result = Cow::Borrowed(model);
    if sizes.iter().all(Option::is_none) {
        return Ok(result);
    }
    for (index, (size, magnification)) in sizes.into_iter().zip(magnifications(model, meter)?).enumerate() {
        if let Some(Cancelling { always, at_most }) = size {
            let room = magnified_room(at_most, magnification, tolerance)
                .max(plain_room(&model.rows[index], f64::EPSILON * always));
            if room > 0.0 {
                widen(&mut result.to_mut().rows[index], room);
            }
        }
    }
    Ok(result)
}

/// Widens a row whose sides presolve has computed, by what rounding has taken from them, or by what a tiny coefficient
/// could magnify.
pub(super) fn make_room_for_presolve(row: &mut Row, state: &RowState, tolerance: f64) {
    let magnification = row.entries.iter().fold(0.0, |most: f64, entry| most.max(entry.1.abs().recip()));
    let room = magnified_room(state.side_magnitude, magnification, tolerance);
    widen(row, room.max(plain_room(row, state.side_error)));
}

/// Whether a number is what was written, and no decimal that was rounded to it.
pub(super) fn is_exact(number: f64) -> bool {
    number.fract() == 0.0 || number.to_bits() & LAST_BITS == 0
}

/// The room for a known `error`. However small, the LP's scaling may magnify it, if a column has a big-M elsewhere.
fn plain_room(row: &Row, error: f64) -> f64 {
    if row.lower < row.upper || error > MIN_EQUATION_ROOM { error } else { 0.0 }
}

/// The room for the rounding of terms of this `size`, if it is magnified.
fn magnified_room(size: f64, magnification: f64, tolerance: f64) -> f64 {
    let error = DATA_ERROR * size;
    let is_harmful = magnification >= MIN_MAGNIFICATION && error * magnification > HARMLESS_SHARE * tolerance;
    if is_harmful { error.min(MAX_ROOM_SHARE * tolerance) } else { 0.0 }
}

fn widen(row: &mut Row, room: f64) {
    (row.lower, row.upper) = (row.lower - room, row.upper + room);
}

/// The size of the rounded data that cancel in a tight row, once its integer columns are fixed.
struct Cancelling {
    always: f64,
    at_most: f64,
}

impl Cancelling {
    /// `None` if rounding has not visibly moved the row.
    fn in_row(model: &Model, row: &Row) -> Option<Self> {
        /// Smaller terms leave less than 1e-12, which no usable coefficient magnifies to a tolerance.
        const LEAST_SIZE: f64 = 1000.0;
        let near = |value: f64| if value.abs() < FAR_BOUND { value } else { 0.0 };
        let (mut least, mut most, mut forced) = (0.0, 0.0, 0.0_f64);
        // How large the fixed terms can be, and those of them that were rounded.
        let (mut reach, mut rounded) = (0.0, 0.0);
        for &(column, coefficient) in &row.entries {
            let column = &model.columns[column];
            if coefficient != 0.0 && (column.integer || column.lower == column.upper) {
                let term = Range::new(near(column.lower), near(column.upper)).times(coefficient);
                (least, most) = (least + term.lower().min(0.0), most + term.upper().max(0.0));
                let size = coefficient.abs() * column.lower.abs().max(column.upper.abs());
                let is_rounded = !(is_exact(coefficient) && (column.integer || is_exact(column.lower)));
                (reach, rounded) = (reach + size, rounded + if is_rounded { size } else { 0.0 });
                forced = forced.max((coefficient * Range::new(column.lower, column.upper).nearest(0.0)).abs());
            }
        }
        let rounded = if is_exact(row.lower) && is_exact(row.upper) { rounded } else { f64::INFINITY };
        // Of two sides, the larger may only stand for none.
        let always = row.lower.abs().min(row.upper.abs()).min(reach).max(forced).min(rounded);
        let side = Range::new(row.lower, row.upper).magnitude();
        let at_most = side.min(most - least).max(f64::min(most, -least)).min(rounded).max(always);
        (at_most >= LEAST_SIZE && always.is_finite()).then_some(Self { always, at_most })
    }
}

/// For each row, the most that any column may move for a unit of error in it.
fn magnifications(model: &Model, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let mut by_column = vec![1.0_f64; model.columns.len()];
    let mut by_row = vec![0.0_f64; model.rows.len()];
    for _ in 0..=CHAIN_LENGTH {
        for (row, magnification) in model.rows.iter().zip(&mut by_row) {
            meter.load(row.entries.len())?;
            let moves = model.entries_without_dust(row).map(|(column, value)| by_column[column] / value.abs());
            *magnification = moves.fold(0.0, f64::max);
        }
        for (row, magnification) in model.rows.iter().zip(&by_row) {
            // An integer column is rounded, and so passes no error on.
            for &(column, value) in row.entries.iter().filter(|entry| !model.columns[entry.0].integer) {
                by_column[column] = by_column[column].max(value.abs() * magnification);
            }
        }
    }
    Ok(by_row)
}
