//! Natural units for a model, so that tolerances mean the same whatever units the user chose.
//!
//! The factors minimise the squared logarithms of the scaled coefficients (Curtis and Reid, 1972), with sides and
//! bounds drawn towards a typical size. They are powers of two, so scaling and unscaling are exact.

use adaro_solver::{Model, Row};

/// Log2 of the size that values and sides should have after scaling.
const TYPICAL_VALUE: f64 = 3.0;
/// Log2 of the size that the larger costs should not exceed after scaling.
const TYPICAL_COST: f64 = 6.0;
/// Bounds count for little, since a huge one often stands for "no limit".
const BOUND_WEIGHT: f64 = 0.05;
/// A number this small, next to its row's largest coefficient, is probably rounding and says nothing of the units.
const DUST: f64 = 1e-12;
/// Beside a big-M an ordinary number looks just as small, so nothing above this is dust.
const LARGEST_DUST: f64 = 2e-9;
/// Dust that cannot move its scaled row by this much is dropped. Thousands of such terms stay inside every tolerance.
const HARMLESS: f64 = 1e-11;
/// Log2 of the ratio to its row's continuous coefficients from which an integer column's is taken for a big-M. As a
/// guide to units it would shrink the true values until a tolerance hid them.
const BIG_M: f64 = 16.0;
const MAX_PASSES: usize = 60;
/// Passes end once no exponent moves by more than this.
const SETTLED: f64 = 0.05;
/// Keeps every factor, and every product of three, far from overflow.
const MAX_EXPONENT: f64 = 200.0;

/// A scaled row is `rows[i]` times the user's, and the user's value is `columns[j]` times the scaled one.
pub(super) struct Scaling {
    pub(super) rows: Vec<f64>,
    pub(super) columns: Vec<f64>,
    /// The scaled objective is this times the user's.
    pub(super) cost: f64,
}

/// Log2 of the size of a finite, nonzero number.
fn size(value: f64) -> Option<f64> {
    (value.is_finite() && value != 0.0).then(|| value.abs().log2())
}

/// The size of the larger finite end of an interval.
fn reach(lower: f64, upper: f64) -> Option<f64> {
    [lower, upper].into_iter().filter_map(size).reduce(f64::max)
}

fn dust_level(row: &Row) -> f64 {
    LARGEST_DUST.min(DUST * row.entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest)))
}

fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let index = (values.len() as f64 * share) as usize;
    (index < values.len()).then(|| *values.select_nth_unstable_by(index, f64::total_cmp).1)
}

fn power_of_two(exponent: f64) -> f64 {
    exponent.round().clamp(-MAX_EXPONENT, MAX_EXPONENT).exp2()
}

/// The model's numbers as logarithms, and the exponents found so far.
struct Exponents {
    /// Row, continuous column and size of each coefficient.
    entries: Vec<(u32, u32, f64)>,
    /// Row and size of each number that is a value as it stands: a side, or an integer column's coefficient.
    anchors: Vec<(usize, f64)>,
    /// Continuous column and size of its bounds.
    bounds: Vec<(usize, f64)>,
    rows: Vec<f64>,
    columns: Vec<f64>,
}

impl Exponents {
    fn new(model: &Model) -> Self {
        let (mut entries, mut anchors) = (Vec::new(), Vec::new());
        for (index, row) in model.rows.iter().enumerate() {
            let dust = dust_level(row);
            anchors.extend(reach(row.lower, row.upper).filter(|&size| size > dust.log2()).map(|size| (index, size)));
            let continuous = row.entries.iter().filter(|entry| !model.columns[entry.0].integer && entry.1.abs() > dust);
            let largest_continuous = continuous.filter_map(|entry| size(entry.1)).reduce(f64::max);
            let telling = row.entries.iter().filter(|entry| entry.1.abs() > dust);
            for (column, size) in telling.filter_map(|&(column, value)| Some((column, size(value)?))) {
                if !model.columns[column].integer {
                    entries.push((index as u32, column as u32, size));
                } else if largest_continuous.is_none_or(|largest| size < largest + BIG_M) {
                    anchors.push((index, size));
                }
            }
        }
        let bounds = (model.columns.iter().enumerate())
            .filter(|(_, column)| !column.integer)
            .filter_map(|(index, column)| Some((index, reach(column.lower, column.upper)?)))
            .collect();
        Self { entries, anchors, bounds, rows: vec![0.0; model.rows.len()], columns: vec![0.0; model.columns.len()] }
    }

    /// Sets each exponent to the weighted mean of what its numbers ask for, and returns the largest move.
    fn settle(exponents: &mut [f64], wishes: impl Iterator<Item = (usize, f64, f64)>) -> f64 {
        let mut sums = vec![(0.0, 0.0); exponents.len()];
        wishes.for_each(|(index, wish, weight)| sums[index] = (sums[index].0 + weight * wish, sums[index].1 + weight));
        (exponents.iter_mut().zip(sums).filter(|(_, sum)| sum.1 > 0.0))
            .map(|(exponent, (sum, weight))| (std::mem::replace(exponent, sum / weight) - sum / weight).abs())
            .fold(0.0, f64::max)
    }

    fn balance(&mut self) {
        let Self { entries, anchors, bounds, rows, columns } = self;
        for _ in 0..MAX_PASSES {
            let by_entry = entries.iter().map(|&(i, j, size)| (i as usize, -size - columns[j as usize], 1.0));
            let by_anchor = anchors.iter().map(|&(i, size)| (i, TYPICAL_VALUE - size, 1.0));
            let row_move = Self::settle(rows, by_entry.chain(by_anchor));
            let by_entry = entries.iter().map(|&(i, j, size)| (j as usize, -size - rows[i as usize], 1.0));
            let by_bound = bounds.iter().map(|&(j, size)| (j, size - TYPICAL_VALUE, BOUND_WEIGHT));
            if Self::settle(columns, by_entry.chain(by_bound)).max(row_move) < SETTLED {
                break;
            }
        }
    }

    /// Moves all values together, which leaves the matrix as it is, so that most are of typical size or more.
    /// Erring on the large side makes tolerances stricter, never looser.
    fn centre(&mut self, model: &Model) {
        let sides = self.anchors.iter().map(|&(row, size)| size + self.rows[row]);
        let bounds = self.bounds.iter().map(|&(column, size)| size - self.columns[column]);
        let shift = quantile(sides.chain(bounds).collect(), 0.25).map_or(0.0, |size| TYPICAL_VALUE - size);
        self.rows.iter_mut().for_each(|exponent| *exponent += shift);
        for (exponent, column) in self.columns.iter_mut().zip(&model.columns) {
            *exponent = if column.integer { 0.0 } else { *exponent - shift };
        }
        // No column's range may shrink to where a tolerance would hide it.
        for &(column, size) in &self.bounds {
            self.columns[column] = self.columns[column].min(size);
        }
    }
}

impl Scaling {
    /// The nonzero entries of a row, less harmless dust, which would tie blocks together and hide which way `u` hurts.
    pub(super) fn entries_without_dust<'a>(
        &self,
        model: &'a Model,
        row: usize,
    ) -> impl Iterator<Item = &'a (usize, f64)> {
        let (dust, factor) = (dust_level(&model.rows[row]), self.rows[row]);
        model.rows[row].entries.iter().filter(move |&&(column, value)| {
            let reach = model.columns[column].lower.abs().max(model.columns[column].upper.abs());
            value != 0.0 && (value.abs() > dust || value.abs() * reach * factor > HARMLESS)
        })
    }

    pub(super) fn of(model: &Model) -> Self {
        let mut exponents = Exponents::new(model);
        exponents.balance();
        exponents.centre(model);
        let Exponents { mut rows, columns, .. } = exponents;

        // Likewise every row keeps a coefficient of size one or more.
        let mut largest: Vec<f64> = (model.rows.iter())
            .map(|row| row.entries.iter().map(|&(j, value)| value.abs() * columns[j].exp2()).fold(0.0, f64::max))
            .collect();
        for (row, product) in model.products.iter().filter_map(|product| Some((product.row?, product))) {
            let [left, right] = product.columns;
            largest[row] = largest[row].max(product.coefficient.abs() * (columns[left] + columns[right]).exp2());
        }
        for (exponent, largest) in rows.iter_mut().zip(largest) {
            *exponent = size(largest).map_or(0.0, |size| exponent.max(-size));
        }

        let costs = model.columns.iter().zip(&columns).filter_map(|(column, scale)| Some(size(column.cost)? + scale));
        let cost = quantile(costs.collect(), 0.5).map_or(0.0, |size| (TYPICAL_COST - size).min(0.0));
        Self {
            rows: rows.into_iter().map(power_of_two).collect(),
            columns: columns.into_iter().map(power_of_two).collect(),
            cost: power_of_two(cost),
        }
    }
}
