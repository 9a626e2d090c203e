//! Natural units for a model, so that tolerances mean the same whatever units the user chose.
//!
//! The factors minimise the squared logarithms of the scaled coefficients (Curtis and Reid, 1972), with sides and
//! bounds drawn towards a typical size. They are powers of two, so scaling and unscaling are exact.

use adaro_solver::{Model, Row};

use super::Units;
use crate::Problem;
use crate::support::room_for_rounding;

/// Log2 of the size that values and sides should have after scaling.
const TYPICAL_VALUE: f64 = 3.0;
/// Log2 of the size that the larger costs should not exceed after scaling.
const TYPICAL_COST: f64 = 6.0;
/// Bounds count for little, since values often stay far from them.
const BOUND_WEIGHT: f64 = 0.05;
/// A number this small, next to its row's largest coefficient, is probably rounding and says nothing of the units.
const DUST: f64 = 1e-12;
/// Beside a big-M an ordinary number looks just as small, so nothing above this is dust.
const LARGEST_DUST: f64 = 2e-9;
/// Dust that cannot move its scaled row by this much is dropped. Thousands of such terms stay inside every tolerance.
const HARMLESS: f64 = 1e-11;
/// Log2 of the value from which a bound or side may stand for "no limit", and an integer column's coefficient may be a
/// big-M. As a guide to units such a number would shrink the true values until a tolerance hid them.
const HUGE: f64 = 16.0;
/// Log2 of how far above the model's smallest value a huge one must lie. Less, and the model is just in small units.
const OUTLIER: f64 = 8.0;
/// Log2 of the size that the smaller costs should keep, well clear of the tolerance on reduced costs.
const LEAST_COST: f64 = -8.0;
/// Log2 of the size that no cost is raised past for the sake of the smaller ones.
const MOST_COST: f64 = 24.0;
const MAX_PASSES: usize = 60;
/// Passes end once no exponent moves by more than this.
const SETTLED: f64 = 0.05;
/// Keeps every factor, and every product of three, far from overflow.
const MAX_EXPONENT: f64 = 200.0;

/// A way to choose units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ScalingRule {
    /// Natural units, with all values then multiplied by two to this power. Larger values mean tighter tolerances.
    Natural(f64),
    /// The user's own units.
    AsStated,
}

impl ScalingRule {
    /// The rules to try, each if rounding has defeated the one before.
    pub(crate) const IN_ORDER: &[Self] =
        &[Self::Natural(0.0), Self::Natural(8.0), Self::AsStated, Self::Natural(-6.0), Self::Natural(16.0)];
}

/// A scaled row is `rows[i]` times the user's, and the user's value is `columns[j]` times the scaled one.
#[derive(Clone)]
pub(super) struct Scaling {
    pub(super) rows: Vec<f64>,
    /// What `rows` is under the first rule.
    pub(super) natural_rows: Vec<f64>,
    pub(super) columns: Vec<f64>,
    /// The scaled objective is this times the user's.
    pub(super) cost: f64,
    /// For each row, the size up to which an entry may be dropped as dust.
    dust: Vec<f64>,
    /// Whether rows are given room for the rounding of their data.
    gives_room: bool,
}

/// Log2 of the size of a finite, nonzero number.
fn size(value: f64) -> Option<f64> {
    (value.is_finite() && value != 0.0).then(|| value.abs().log2())
}

fn dust_level(row: &Row) -> f64 {
    let sizes = row.entries.iter().map(|entry| entry.1.abs());
    let least_ordinary = sizes.clone().filter(|&size| size > LARGEST_DUST).fold(f64::INFINITY, f64::min);
    // A big-M is no measure of the rest.
    LARGEST_DUST.min(DUST * sizes.fold(0.0, f64::max).min(HUGE.exp2() * least_ordinary))
}

/// Products are never dropped, so a row with a tiny one keeps its tiny entries too: they may be what cancels it.
fn dust_levels(model: &Model) -> Vec<f64> {
    let mut levels: Vec<f64> = model.rows.iter().map(dust_level).collect();
    for product in &model.products {
        if let Some(row) = product.row.filter(|&row| product.coefficient.abs() <= levels[row]) {
            levels[row] = 0.0;
        }
    }
    levels
}

/// The size of the larger end of an interval, leaving out an end of size `ceiling` or more that zero would meet.
fn reach(lower: f64, upper: f64, ceiling: f64) -> Option<f64> {
    let telling = |end: f64, is_forcing: bool| size(end).filter(|&size| is_forcing || size < ceiling);
    [telling(lower, lower > 0.0), telling(upper, upper < 0.0)].into_iter().flatten().reduce(f64::max)
}

/// The size of a row's largest coefficient on a continuous column, or else on any.
fn leading_coefficient(model: &Model, row: &Row) -> f64 {
    let dust = dust_level(row);
    let largest = |is_integer: bool| {
        let entries = row.entries.iter().filter(|entry| model.columns[entry.0].integer == is_integer);
        size(entries.map(|entry| entry.1.abs()).filter(|&value| value > dust).fold(0.0, f64::max))
    };
    largest(false).or_else(|| largest(true)).unwrap_or(0.0)
}

/// The size of the smallest value that a bound, a side or an integer column speaks of.
fn least_value(model: &Model) -> Option<f64> {
    let sizes = |ends: [f64; 2]| ends.into_iter().filter(|end| end.abs() > LARGEST_DUST).filter_map(size);
    let bounds = model.columns.iter().flat_map(|column| sizes([column.lower, column.upper]));
    let sides = model.rows.iter().flat_map(|row| {
        let lead = leading_coefficient(model, row);
        sizes([row.lower, row.upper]).map(move |size| size - lead)
    });
    // If every number is huge, nothing says that the values are.
    bounds.chain(sides).reduce(f64::min).filter(|&least| least < HUGE || has_huge_demand(model))
}

/// Whether some bound or side forces a huge value.
fn has_huge_demand(model: &Model) -> bool {
    let ends = model.columns.iter().map(|column| (column.lower, column.upper));
    ends.chain(model.rows.iter().map(|row| (row.lower, row.upper))).any(|ends| ends.0.max(-ends.1) >= HUGE.exp2())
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
        let ceiling = least_value(model).map_or(HUGE, |least| HUGE.max(least + OUTLIER));
        let (mut entries, mut anchors) = (Vec::new(), Vec::new());
        for (index, row) in model.rows.iter().enumerate() {
            let (dust, lead) = (dust_level(row), leading_coefficient(model, row));
            let mut has_big_m = false;
            let telling = row.entries.iter().filter(|entry| entry.1.abs() > dust);
            for (column, size) in telling.filter_map(|&(column, value)| Some((column, size(value)?))) {
                if !model.columns[column].integer {
                    entries.push((index as u32, column as u32, size));
                } else if size < lead + HUGE {
                    anchors.push((index, size));
                } else {
                    has_big_m = true;
                }
            }
            let side = reach(row.lower, row.upper, lead + ceiling);
            let is_telling = |&size: &f64| size > dust.log2() && !(has_big_m && size >= lead + HUGE - 1.0);
            anchors.extend(side.filter(is_telling).map(|size| (index, size)));
        }
        let bounds = (model.columns.iter().enumerate())
            .filter(|(_, column)| !column.integer)
            .filter_map(|(index, column)| Some((index, reach(column.lower, column.upper, ceiling)?)))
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
    fn centre(&mut self, model: &Model, magnification: f64) {
        let sides = self.anchors.iter().map(|&(row, size)| size + self.rows[row]);
        let bounds = self.bounds.iter().map(|&(column, size)| size - self.columns[column]);
        // Many loose bounds must not outvote the sides.
        let lows = [quantile(sides.clone().collect(), 0.25), quantile(sides.chain(bounds).collect(), 0.25)];
        let low = lows.into_iter().flatten().reduce(f64::min);
        let shift = low.map_or(0.0, |size| TYPICAL_VALUE - size) + magnification;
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
    pub(super) fn entries<'a>(&self, model: &'a Model, row: usize) -> impl Iterator<Item = &'a (usize, f64)> {
        let dust = self.dust[row];
        // Whole columns move a row in steps, and beside those dust is harmless however the row is scaled.
        let step = |&(at, value): &(usize, f64)| if model.columns[at].integer { value.abs() } else { 0.0 };
        let least_step = model.rows[row].entries.iter().filter(|entry| entry.1.abs() > dust).map(step).reduce(f64::min);
        let factor = self.rows[row].min(least_step.unwrap_or(0.0).recip());
        let is_harmless = |&(column, value): &(usize, f64)| {
            let reach = model.columns[column].lower.abs().max(model.columns[column].upper.abs());
            value == 0.0 || value.abs() * reach * factor <= HARMLESS
        };
        // Beside a big-M, a tiny term that stays shows that the others of its size are real as well.
        let drops = model.rows[row].entries.iter().all(|entry| entry.1.abs() > dust || is_harmless(entry));
        model.rows[row].entries.iter().filter(move |entry| entry.1.abs() > if drops { dust } else { 0.0 })
    }

    /// The scaled sides of a row, with room for the rounding of its data.
    pub(super) fn sides(&self, model: &Model, index: usize) -> (f64, f64) {
        let row = &model.rows[index];
        let room = if self.gives_room { room_for_rounding(&model.columns, row, dust_level(row)) } else { 0.0 };
        ((row.lower - room) * self.rows[index], (row.upper + room) * self.rows[index])
    }

    /// Leaves every row as it was written, and puts the columns and costs in `units`.
    pub(super) fn of_columns(problem: &Problem, units: &Units) -> Self {
        let columns = problem.joined(units.columns.each_ref().map(Vec::as_slice));
        let (rows, natural_rows) = (vec![1.0; problem.model().rows.len()], units.all_natural_rows.clone());
        Self { dust: vec![0.0; rows.len()], rows, natural_rows, columns, cost: units.cost.abs(), gives_room: false }
    }

    pub(super) fn of(model: &Model, rule: ScalingRule) -> Self {
        let mut exponents = Exponents::new(model);
        if let ScalingRule::Natural(magnification) = rule {
            exponents.balance();
            exponents.centre(model, magnification);
        }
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
        let products = model.products.iter().filter(|product| product.row.is_none());
        let prices =
            products.filter_map(|p| Some(size(p.coefficient)? + columns[p.columns[0]] + columns[p.columns[1]]));
        let mut costs: Vec<f64> = costs.collect();
        if costs.is_empty() {
            costs.extend(prices);
        }
        let for_typical = quantile(costs.clone(), 0.5).map_or(0.0, |size| (TYPICAL_COST - size).min(0.0));
        // A few true costs may stand among many prohibitive ones.
        let largest = costs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let least = costs.into_iter().filter(|&size| size > largest + DUST.log2()).fold(f64::INFINITY, f64::min);
        let cost = for_typical.max((LEAST_COST - least).min(MOST_COST - largest));
        let (rows, first) = (rows.into_iter().map(power_of_two).collect::<Vec<_>>(), ScalingRule::IN_ORDER[0]);
        Self {
            natural_rows: if rule == first { rows.clone() } else { Self::of(model, first).rows },
            rows,
            columns: columns.into_iter().map(power_of_two).collect(),
            cost: power_of_two(cost),
            dust: dust_levels(model),
            gives_room: true,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Builder, Domain};

    #[test]
    fn dust_beside_a_switch_is_dropped_however_the_row_is_scaled() {
        let mut model = Builder::new();
        let (switch, stock) =
            (model.first_stage("switch", Domain::integer(..)), model.first_stage("stock", 0.0..=31.0));
        let (need, short) = (model.uncertain("need", 0.0..=1e-3), model.recourse("short", 0.0..));
        model.constrain("on", (16.0 * switch + 6.4e-14 * stock).at_most(16.0));
        model.constrain("served", (short + stock).at_least(need));
        model.minimize(19.0 * short - switch);
        let problem = model.build().unwrap();
        let scaling = super::Scaling::of(problem.model(), super::ScalingRule::Natural(16.0));
        assert_eq!(scaling.entries(problem.model(), 0).count(), 1);
    }
}
