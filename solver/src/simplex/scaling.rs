//! Power-of-two scale factors that bring the matrix entries close to one.
//!
//! Rows and columns are in turn divided by their geometric mean, which converges to the least-squares scaling of
//! Curtis and Reid (1972) and so undoes any choice of units. Rows and then columns are brought to unit length after
//! that, which suits pricing by Euclidean norms and saves many pivots.

use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{Entry, Lists};

/// A matrix whose entries all lie in this range is left as it is.
const WELL_SCALED: std::ops::RangeInclusive<f64> = 0.2..=5.0;

const MAX_PASSES: usize = 12;
const MAX_PASSES_FOR_ADDITIONS: usize = 3;

/// Passes end once no exponent moves by more than this.
const SETTLED_EXPONENT: f64 = 0.5;

/// Stray tiny entries must not draw a factor further than this power of two.
const MAX_EXPONENT: f64 = 30.0;

/// Numbers outside this range stand for zero or infinity, and say nothing of the units.
const MEANINGFUL: std::ops::RangeInclusive<f64> = 1e-10..=1e15;

/// The leading rows and columns of a matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Extent {
    pub(super) rows: usize,
    pub(super) columns: usize,
}

/// What to multiply each row and column by.
pub(super) struct Factors {
    pub(super) rows: Vec<f64>,
    pub(super) columns: Vec<f64>,
}

/// The base-two logarithm of the magnitude, to within 0.09, read off the bits.
#[inline]
fn rough_log2(value: f64) -> f64 {
    value.abs().to_bits() as i64 as f64 / (1_u64 << 52) as f64 - 1023.0
}

fn nearest_power_of_two(exponent: f64) -> f64 {
    f64::from_bits(((exponent + 1023.5) as u64) << 52)
}

/// Roughly the geometric mean of the meaningful magnitudes, or one if there are none.
pub(super) fn typical_magnitude(values: impl Iterator<Item = f64>) -> f64 {
    let meaningful = values.filter(|value| MEANINGFUL.contains(&value.abs()));
    nearest_power_of_two(mean(meaningful.map(rough_log2)))
}

/// Zero if there are no values.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}

/// Centres the logarithms of the lines from `first` on, and returns the largest change of an exponent.
fn centre(lines: &Lists<Entry>, first: usize, exponents: &mut [f64], other_exponents: &[f64]) -> f64 {
    let mut largest_change = 0.0_f64;
    for (line, exponent) in exponents.iter_mut().enumerate().skip(first) {
        // Scaling rounding dust up to one would make the values around it vanish, or swamp their tolerances.
        let entries = lines.get(line).iter().filter(|entry| entry.value.abs() >= *MEANINGFUL.start());
        let sizes = entries.map(|entry| rough_log2(entry.value) + other_exponents[entry.index()]);
        let new = (-mean(sizes)).clamp(-MAX_EXPONENT, MAX_EXPONENT);
        largest_change = largest_change.max((new - *exponent).abs());
        *exponent = new;
    }
    largest_change
}

/// Gives the lines from `first` on a length of about one.
fn normalise(lines: &Lists<Entry>, first: usize, factors: &mut [f64], other_factors: &[f64]) {
    for (line, factor) in factors.iter_mut().enumerate().skip(first).filter(|&(line, _)| lines.len(line) > 0) {
        let square: f64 =
            lines.get(line).iter().map(|entry| (entry.value * other_factors[entry.index()]).powi(2)).sum();
        *factor = nearest_power_of_two((-0.5 * rough_log2(square)).clamp(-MAX_EXPONENT, MAX_EXPONENT));
    }
}

impl Factors {
    /// Factors for the rows and columns beyond `fixed`, or `None` if they need none.
    pub(super) fn find(
        rows: &Lists<Entry>,
        columns: &Lists<Entry>,
        fixed: Extent,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Stop> {
        let is_well_scaled = |lines: &Lists<Entry>, first: usize| {
            (first..lines.num_lists())
                .flat_map(|line| lines.get(line))
                .all(|entry| WELL_SCALED.contains(&entry.value.abs()))
        };
        if is_well_scaled(rows, fixed.rows) && (fixed.rows == 0 || is_well_scaled(columns, fixed.columns)) {
            return Ok(None);
        }
        let mut factors = Self { rows: vec![0.0; rows.num_lists()], columns: vec![0.0; columns.num_lists()] };
        let new_entries: usize = (fixed.rows..rows.num_lists()).map(|row| rows.len(row)).sum();
        // Beside rows that are scaled already, new ones find their units at once.
        for _ in 0..if fixed.rows == 0 { MAX_PASSES } else { MAX_PASSES_FOR_ADDITIONS } {
            meter.poll_if_due()?;
            meter.add(new_entries);
            let row_change = centre(rows, fixed.rows, &mut factors.rows, &factors.columns);
            let column_change = centre(columns, fixed.columns, &mut factors.columns, &factors.rows);
            if row_change.max(column_change) < SETTLED_EXPONENT {
                break;
            }
        }
        factors.rows.fill(1.0);
        factors.columns.iter_mut().for_each(|exponent| *exponent = nearest_power_of_two(*exponent));
        normalise(rows, fixed.rows, &mut factors.rows, &factors.columns);
        normalise(columns, fixed.columns, &mut factors.columns, &factors.rows);
        Ok(Some(factors))
    }
}
