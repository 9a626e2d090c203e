//! Restates a model without changing its answer: other units, order, origin and sense, repeated rows, and rounding dust.
//! On request it also makes the model sloppy, or pads it: see [`Extra`].
//!
//! What happens to a row or column depends on the seed and its name alone, so it stays the same as a model is shrunk.

mod extra;
pub(crate) mod harsh;
mod padding;
mod sloppy;

use std::collections::HashMap;

use adaro::Stage;
use adaro_solver::{Column, Model, Row, Sos1};

pub use extra::Extra;
pub(crate) use padding::{add_parameters, add_system};

use crate::dice::hash;
use crate::generate::flip_sense;
use crate::{is_lp, stages_of};

/// Two-stage rows and continuous columns are scaled by up to this power of ten, either way.
const TWO_STAGE_DECADES: f64 = 4.0;
/// The engine's tolerances are absolute, so much smaller units would make another problem of it.
const ENGINE_DECADES: f64 = 1.5;
/// Beside a coefficient this large, rounding a scaled side could move the row by a tolerance, and so change the model.
const BIG_M: f64 = 2e5;
/// Dust on a column that can be larger than this would be a real term.
const MOST_DUSTY_VALUE: f64 = 1e7;

/// What a model is, and must stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Lp,
    Mip,
    TwoStage,
}

/// One way of restating a model whose rows and columns have names of their own.
#[derive(Clone, Copy, Debug)]
pub struct Disguise {
    /// Picks the changes. Zero changes nothing.
    seed: u64,
    kind: Kind,
    /// Whether units change by powers of two, which round nothing.
    is_exact: bool,
    /// The answer stands if the planner's values are held within this size.
    reach: f64,
}

/// `plain = scale * disguised + shift`.
#[derive(Clone, Copy)]
struct Unit {
    scale: f64,
    shift: f64,
}

impl Disguise {
    /// A disguise for an LP or a MIP. An LP gains no integer column.
    pub fn linear(plain: &Model, seed: u64) -> Self {
        Self::new(plain, seed, if is_lp(plain) { Kind::Lp } else { Kind::Mip })
    }

    /// A disguise for a model with the stages of [`stages_of`], whose set is bounded.
    pub fn two_stage(plain: &Model, seed: u64) -> Self {
        Self::new(plain, seed, Kind::TwoStage)
    }

    fn new(plain: &Model, seed: u64, kind: Kind) -> Self {
        let has_big_m = plain.rows.iter().flat_map(|row| &row.entries).any(|entry| entry.1.abs() > BIG_M);
        Self { seed, kind, is_exact: has_big_m || seed & Extra::Switches.bit() != 0, reach: f64::INFINITY }
    }

    /// Allows huge bounds. `reach` is asked, if need be, for a size that no column must pass to give the answer.
    #[must_use]
    pub fn with_reach(self, reach: impl FnOnce() -> f64) -> Self {
        if self.has(Extra::HugeBounds) { Self { reach: reach(), ..self } } else { self }
    }

    /// Whether anything is changed.
    pub fn is_active(self) -> bool {
        self.seed != 0
    }

    /// The restated model.
    pub fn apply(self, plain: &Model) -> Model {
        let mut model = plain.clone();
        if self.uses("bounds") {
            self.move_bounds_to_rows(&mut model);
        }
        if self.is_dusty() {
            self.add_dust(&mut model);
        }
        if self.has(Extra::Switches) && self.kind != Kind::Lp {
            self.add_switches(&mut model);
        }
        let reaches = self.reaches(plain);
        let units = self.units(&model);
        change_units(&mut model, &units);
        if self.has(Extra::HugeBounds) {
            self.add_huge_bounds(&mut model, &reaches);
        }
        if self.uses("repeat") {
            let chosen: Vec<usize> =
                (0..model.rows.len()).filter(|&row| self.is_one_in(4, &model.rows[row].name)).collect();
            chosen.into_iter().for_each(|row| _ = repeat_row(&mut model, row));
        }
        if self.uses("rows") {
            self.scale_rows(&mut model);
        }
        if self.has(Extra::TinyCoefficients) && self.kind != Kind::Lp {
            self.add_tiny_equality(&mut model);
        }
        self.add_padding(&mut model);
        if self.uses("permute") {
            self.permute(&mut model);
        }
        if self.uses("flip") {
            flip_sense(&mut model);
        }
        model
    }

    /// The factor between the objectives of the two models.
    pub fn sign(self) -> f64 {
        if self.uses("flip") { -1.0 } else { 1.0 }
    }

    /// Converts the values of the named columns of the disguised model to those of `plain`, in the order of `plain`.
    pub fn reveal<'a>(self, plain: &Model, names: impl Iterator<Item = &'a str>, values: &[f64]) -> Vec<f64> {
        let by_name: HashMap<&str, f64> = names.zip(values.iter().copied()).collect();
        let columns = plain.columns.iter().zip(self.units(plain));
        columns.filter_map(|(column, unit)| Some(unit.scale * by_name.get(&*column.name)? + unit.shift)).collect()
    }

    fn has(self, extra: Extra) -> bool {
        self.seed & extra.bit() != 0
    }

    /// The seed without its extras, so that dropping one leaves the other choices as they were.
    fn base(self) -> u64 {
        self.seed & u64::from(u32::MAX)
    }

    fn roll(self, label: &str) -> u64 {
        hash(self.base(), label)
    }

    fn pick<T: Copy>(self, choices: &[T], label: &str) -> T {
        choices[(self.roll(label) % choices.len() as u64) as usize]
    }

    fn uses(self, change: &str) -> bool {
        self.base() != 0 && !self.has(Extra::Bare) && !self.roll(change).is_multiple_of(3)
    }

    /// Dust in a column of very different units would be no smaller than the real coefficients beside it.
    fn is_dusty(self) -> bool {
        self.uses("dust") && !self.uses("columns")
    }

    fn is_one_in(self, odds: u64, name: &str) -> bool {
        hash(self.base() ^ (odds << 32), name).is_multiple_of(odds)
    }

    fn factor(self, name: &str) -> f64 {
        let decades = if self.kind == Kind::TwoStage { TWO_STAGE_DECADES } else { ENGINE_DECADES };
        let factor = 10_f64.powf(((self.roll(name) % 17) as f64 / 8.0 - 1.0) * decades);
        if self.is_exact { factor.log2().trunc().exp2() } else { factor }
    }

    /// The size that each column may need, in its new units.
    fn reaches(self, plain: &Model) -> Vec<f64> {
        let reach = |(column, unit): (&Column, Unit)| {
            let width = column.lower.abs().max(column.upper.abs());
            let stated = [column.lower, column.upper].into_iter().filter(|end| end.is_finite());
            (stated.fold(width.min(self.reach), |size, end| size.max(end.abs())) + unit.shift.abs()) / unit.scale
        };
        plain.columns.iter().zip(self.units(plain)).map(reach).collect()
    }

    fn units(self, model: &Model) -> Vec<Unit> {
        let unit = |(column, stage): (&Column, Stage)| {
            let shifts = stage == Stage::Uncertain && self.uses("shift");
            Unit {
                scale: if self.uses("columns") && !column.integer { self.factor(&column.name) } else { 1.0 },
                shift: if shifts { (hash(!self.base(), &column.name) % 21) as f64 - 10.0 } else { 0.0 },
            }
        };
        model.columns.iter().zip(stages_of(model)).map(unit).collect()
    }

    /// Coefficients that are zero but for rounding, as a model computed in floats has them.
    ///
    /// Each goes on a boxed column, and in a row that holds that column's stage already, so no answer moves visibly.
    fn add_dust(self, model: &mut Model) {
        let stages = stages_of(model);
        for row in &mut model.rows {
            for (index, column) in model.columns.iter().enumerate() {
                let fits = column.lower.abs().max(column.upper.abs()) < MOST_DUSTY_VALUE
                    && row.entries.iter().any(|entry| stages[entry.0] == stages[index])
                    && row.entries.iter().all(|entry| entry.0 != index);
                let label = format!("{} {}", row.name, column.name);
                if fits && self.is_one_in(7, &label) {
                    row.entries.push((index, self.pick(&[1e-17, -2e-16, 4e-15], &label)));
                }
            }
        }
    }

    fn move_bounds_to_rows(self, model: &mut Model) {
        for (index, column) in model.columns.iter_mut().enumerate().filter(|pair| self.is_one_in(5, &pair.1.name)) {
            let row = Row::new(column.lower, column.upper, [(index, 1.0)]).named(format!("bounds_{}", column.name));
            model.rows.push(row);
            (column.lower, column.upper) = (f64::NEG_INFINITY, f64::INFINITY);
        }
    }

    fn scale_rows(self, model: &mut Model) {
        let factor = |row: &Row| self.factor(&row.name) * if self.is_one_in(3, &row.name) { -1.0 } else { 1.0 };
        let factors: Vec<f64> = model.rows.iter().map(factor).collect();
        multiply_rows(model, &factors);
    }

    fn permute(self, model: &mut Model) {
        let mut columns: Vec<usize> = (0..model.columns.len()).collect();
        let mut rows: Vec<usize> = (0..model.rows.len()).collect();
        columns.sort_by_key(|&column| hash(self.base() + 1, &model.columns[column].name));
        rows.sort_by_key(|&row| hash(self.base() + 1, &model.rows[row].name));
        *model = select(model, &columns, &rows);
    }
}

/// Writes the model in new units. Of the two factors of a product, only one may be shifted.
fn change_units(model: &mut Model, units: &[Unit]) {
    // Shifting one factor of a product leaves a multiple of the other behind.
    for product in &mut model.products {
        let [left, right] = product.columns;
        for (column, shift) in [(left, units[right].shift), (right, units[left].shift)] {
            match product.row {
                _ if shift == 0.0 => {}
                Some(row) => add_entry(&mut model.rows[row], column, product.coefficient * shift),
                None => model.columns[column].cost += product.coefficient * shift,
            }
        }
        product.coefficient *= units[left].scale * units[right].scale;
    }
    for (column, unit) in model.columns.iter_mut().zip(units) {
        model.offset += column.cost * unit.shift;
        column.cost *= unit.scale;
        let ends = if unit.scale > 0.0 { [column.lower, column.upper] } else { [column.upper, column.lower] };
        [column.lower, column.upper] = ends.map(|end| (end - unit.shift) / unit.scale);
    }
    for row in &mut model.rows {
        let level: f64 = row.entries.iter().map(|&(column, value)| value * units[column].shift).sum();
        (row.lower, row.upper) = (row.lower - level, row.upper - level);
        row.entries.iter_mut().for_each(|(column, value)| *value *= units[*column].scale);
    }
}

fn multiply_rows(model: &mut Model, factors: &[f64]) {
    for product in &mut model.products {
        product.coefficient *= product.row.map_or(1.0, |row| factors[row]);
    }
    for (row, &factor) in model.rows.iter_mut().zip(factors) {
        let (lower, upper) = if factor > 0.0 { (row.lower, row.upper) } else { (row.upper, row.lower) };
        (row.lower, row.upper) = (lower * factor, upper * factor);
        row.entries.iter_mut().for_each(|entry| entry.1 *= factor);
    }
}

pub(crate) fn add_entry(row: &mut Row, column: usize, value: f64) {
    match row.entries.iter_mut().find(|entry| entry.0 == column) {
        Some(entry) => entry.1 += value,
        None => row.entries.push((column, value)),
    }
}

fn repeat_row(model: &mut Model, row: usize) -> usize {
    let copy = model.add_row(model.rows[row].clone().named(format!("again_{}", model.rows[row].name)));
    let mut products: Vec<_> = model.products.iter().filter(|product| product.row == Some(row)).copied().collect();
    products.iter_mut().for_each(|product| product.row = Some(copy));
    model.products.extend(products);
    copy
}

/// The model with only the given columns and rows, in the given order.
pub(crate) fn select(model: &Model, columns: &[usize], rows: &[usize]) -> Model {
    let positions = |order: &[usize]| -> HashMap<usize, usize> { order.iter().copied().zip(0..).collect() };
    let (new_column, new_row) = (positions(columns), positions(rows));
    let mut result = model.clone();
    result.columns = columns.iter().map(|&column| model.columns[column].clone()).collect();
    result.rows = rows.iter().map(|&row| model.rows[row].clone()).collect();
    let renumber =
        |index: &mut usize, new: &HashMap<usize, usize>| new.get(index).map(|&found| *index = found).is_some();
    for row in &mut result.rows {
        row.entries.retain_mut(|entry| renumber(&mut entry.0, &new_column));
    }
    for set in &mut result.sos1 {
        *set = Sos1::new(set.members().iter().filter_map(|member| new_column.get(member).copied()));
    }
    result.products.retain_mut(|product| {
        product.columns.iter_mut().all(|column| renumber(column, &new_column))
            && product.row.as_mut().is_none_or(|row| renumber(row, &new_row))
    });
    result
}
