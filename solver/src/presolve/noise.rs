//! Room in a MIP's rows for the rounding of their own data.
//!
//! In floats `470000.7 + 1.1` misses `470001.8` by 5e-11. That is far within the tolerance, until it is divided by a
//! coefficient of 1e-5, in the same row or further along a chain of continuous columns. It then rules out the very
//! point that the modeller meant. So such a row is widened by its rounding error before anything is deduced from it.

use std::borrow::Cow;

use super::range::{FAR_BOUND, Range};
use crate::meter::Meter;
use crate::{Model, Row, Stop};

/// The rounding error of a row's data, relative to the terms that cancel in it.
const DATA_ERROR: f64 = 4.0 * f64::EPSILON;
/// Multiples of one over this are held exactly, and add up exactly, at any size that a model can use.
const EXACT_GRID: f64 = 4096.0;
/// An error is harmless while it moves no column by this share of the tolerance.
const HARMLESS_SHARE: f64 = 0.01;
/// An error that is magnified less than this stays within the tolerances that every step allows.
const MIN_MAGNIFICATION: f64 = 50.0;
/// No side moves by more than this share of the tolerance.
const MAX_ROOM_SHARE: f64 = 0.05;
/// How many rows an error is followed through, beyond its own.
const CHAIN_LENGTH: usize = 3;

/// The model with each row widened whose rounding error could be magnified into a violation.
pub(crate) fn with_room_for_rounding<'a>(
    model: &'a Model,
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Cow<'a, Model>, Stop> {
    let errors = model.rows.iter().map(|row| meter.load(row.entries.len()).map(|()| data_error(model, row)));
    let errors: Vec<f64> = errors.collect::<Result<_, _>>()?;
    let mut result = Cow::Borrowed(model);
    if errors.iter().all(|&error| error == 0.0) {
        return Ok(result);
    }
    for (index, (error, magnification)) in errors.into_iter().zip(magnifications(model, meter)?).enumerate() {
        if is_harmful(error, magnification, tolerance) {
            widen(&mut result.to_mut().rows[index], error, tolerance);
        }
    }
    Ok(result)
}

/// Widens a row whose sides presolve has computed from terms of this `magnitude`, if a tiny coefficient would magnify
/// their rounding errors.
pub(super) fn make_room_for_presolve(row: &mut Row, magnitude: f64, tolerance: f64) {
    let magnification = row.entries.iter().fold(0.0, |most: f64, entry| most.max(entry.1.abs().recip()));
    if is_harmful(DATA_ERROR * magnitude, magnification, tolerance) {
        widen(row, DATA_ERROR * magnitude, tolerance);
    }
}

fn is_harmful(error: f64, magnification: f64, tolerance: f64) -> bool {
    magnification >= MIN_MAGNIFICATION && error * magnification > HARMLESS_SHARE * tolerance
}

fn widen(row: &mut Row, error: f64, tolerance: f64) {
    let room = error.min(MAX_ROOM_SHARE * tolerance);
    (row.lower, row.upper) = (row.lower - room, row.upper + room);
}

/// How far rounding may have moved the row, once its integer columns are fixed. Zero if not visibly.
fn data_error(model: &Model, row: &Row) -> f64 {
    /// Smaller terms leave less than 1e-12, which no usable coefficient magnifies to a tolerance.
    const LEAST_SIZE: f64 = 1000.0;
    let near = |value: f64| if value.abs() < FAR_BOUND { value } else { 0.0 };
    let (mut least, mut most) = (0.0, 0.0);
    for &(column, coefficient) in &row.entries {
        let column = &model.columns[column];
        if !column.integer && column.lower < column.upper {
            continue;
        }
        let term = Range::new(near(column.lower), near(column.upper)).times(coefficient);
        (least, most) = (least + term.lower().min(0.0), most + term.upper().max(0.0));
    }
    let side = Range::new(row.lower, row.upper).magnitude();
    let size = side.min(most - least).max(f64::min(most, -least));
    let mut numbers = row.entries.iter().map(|entry| entry.1).chain([side]);
    if size >= LEAST_SIZE && numbers.any(|number| (number * EXACT_GRID).fract() != 0.0) {
        DATA_ERROR * size
    } else {
        0.0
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
