//! Small models drawn from bytes.
//!
//! Nearly every number is a small multiple of a quarter, so ties and degeneracy are common, floats hold the data exactly, and
//! the true answer hardly ever hangs on a tolerance. Most rows hold at a planted point, so most models are feasible.

mod linear;
mod nonconvex;
mod set;
mod spelling;
mod two_stage;

use adaro_solver::{Column, Model, Row, Sense};

pub use linear::{lp, mip};
pub use nonconvex::nonconvex;
pub use two_stage::two_stage;

use crate::Dice;

const INFINITY: f64 = f64::INFINITY;

/// A nonzero coefficient.
pub(crate) fn coefficient(dice: &mut Dice<'_>) -> f64 {
    match dice.index(16) {
        0..=5 => dice.signed(1..=1),
        6..=12 => dice.signed(1..=6),
        13..=14 => dice.signed(1..=15) / 4.0,
        _ => dice.signed(7..=60),
    }
}

/// Mostly one, and now and then the factor of a big-M or of a prohibitive cost.
fn magnifier(dice: &mut Dice<'_>) -> f64 {
    if dice.chance(12) { dice.pick(&[1e2, 1e3, 1e4, 1e5]) } else { 1.0 }
}

/// The coefficient of a binary that switches a row.
fn big_m(dice: &mut Dice<'_>) -> f64 {
    dice.pick(&[1e3, 1e5, 1e6, 1e7, 1e8, 1e9])
}

/// Bounds of any kind that do not cross.
pub(crate) fn bounds(dice: &mut Dice<'_>) -> (f64, f64) {
    let (end, width) = (dice.signed(0..=5), dice.whole(1..=12));
    match dice.index(16) {
        0..=4 => (0.0, INFINITY),
        5..=8 => (0.0, width),
        9..=10 => (end, end + width / 2.0),
        11..=12 => (-INFINITY, INFINITY),
        13 => (end, INFINITY),
        14 => (-INFINITY, end),
        _ => (end, end),
    }
}

/// Sides of any kind that `level` meets, often with no room to spare.
pub(crate) fn sides_around(dice: &mut Dice<'_>, level: f64, most_room: usize) -> (f64, f64) {
    let [below, above] = [(); 2].map(|()| if dice.chance(70) { dice.whole(0..=2 * most_room) / 2.0 } else { 0.0 });
    match dice.index(32) {
        0..=11 => (level - below, INFINITY),
        12..=23 => (-INFINITY, level + above),
        24..=27 => (level, level),
        28..=30 => (level - below, level + above),
        _ => (-INFINITY, INFINITY),
    }
}

/// Coefficients on about `percent` in a hundred of `columns`.
pub(crate) fn entries(
    dice: &mut Dice<'_>,
    columns: impl IntoIterator<Item = usize>,
    percent: usize,
) -> Vec<(usize, f64)> {
    let chosen: Vec<usize> = columns.into_iter().filter(|_| dice.chance(percent)).collect();
    chosen.into_iter().map(|column| (column, coefficient(dice))).collect()
}

/// A model to be minimised, and a point within its bounds that new rows are fitted to.
#[derive(Default)]
struct Draft {
    model: Model,
    planted: Vec<f64>,
}

impl Draft {
    /// Adds a column whose name starts with `letter`. Its cost seldom pulls towards a missing bound.
    fn add_column(&mut self, dice: &mut Dice<'_>, letter: char, (lower, upper): (f64, f64), integer: bool) -> usize {
        let mut cost = if dice.chance(80) { coefficient(dice) } else { 0.0 };
        let is_open = |cost: f64| if cost > 0.0 { lower.is_infinite() } else { upper.is_infinite() };
        if is_open(cost) && !dice.chance(25) {
            cost = if is_open(-cost) { 0.0 } else { -cost };
        }
        let mut column = Column::new(cost, lower, upper).named(format!("{letter}{}", self.planted.len()));
        column.integer = integer;
        let value = if lower.is_finite() { lower.ceil() + dice.whole(0..=3) } else { dice.signed(0..=3) };
        self.planted.push(value.min(if integer { upper.floor() } else { upper }));
        self.model.add_column(column)
    }

    fn add_row(&mut self, (lower, upper): (f64, f64), entries: Vec<(usize, f64)>) -> usize {
        self.model.add_row(Row::new(lower, upper, entries).named(format!("r{}", self.model.rows.len())))
    }

    /// Makes a one-sided row hold only at one value of `switch`, a binary. Other rows are left alone.
    fn switch_row(&mut self, dice: &mut Dice<'_>, row: usize, switch: usize) {
        let row = &mut self.model.rows[row];
        if row.lower.is_finite() == row.upper.is_finite() || row.entries.iter().any(|entry| entry.0 == switch) {
            return;
        }
        let relief = big_m(dice) * if row.upper.is_finite() { 1.0 } else { -1.0 };
        if dice.chance(50) {
            (row.lower, row.upper) = (row.lower + relief, row.upper + relief);
            row.entries.push((switch, relief));
        } else {
            row.entries.push((switch, -relief));
        }
    }

    /// Adds a binary, and lets it switch up to three of `rows`.
    fn add_switch(&mut self, dice: &mut Dice<'_>, letter: char, rows: &[usize]) {
        let switch = self.add_column(dice, letter, (0.0, 1.0), true);
        for _ in 0..dice.count(1..=3).min(rows.len()) {
            let row = dice.pick(rows);
            self.switch_row(dice, row, switch);
        }
    }

    fn level(&self, entries: &[(usize, f64)]) -> f64 {
        entries.iter().map(|&(column, value)| value * self.planted[column]).sum()
    }

    /// Adds a row that the planted point meets, but for one time in fifty.
    fn add_fitted_row(&mut self, dice: &mut Dice<'_>, entries: Vec<(usize, f64)>) -> usize {
        let level = self.level(&entries) + if dice.chance(2) { dice.signed(1..=9) } else { 0.0 };
        self.add_row(sides_around(dice, level, 5), entries)
    }

    /// Gives the model a constant, and either sense.
    fn finish(mut self, dice: &mut Dice<'_>) -> Model {
        self.model.offset = if dice.chance(25) { dice.signed(1..=50) } else { 0.0 };
        if dice.chance(30) {
            flip_sense(&mut self.model);
        }
        self.model
    }
}

/// Negates the objective and reverses the sense.
pub(crate) fn flip_sense(model: &mut Model) {
    model.sense = if model.sense == Sense::Minimize { Sense::Maximize } else { Sense::Minimize };
    let costs = model.columns.iter_mut().map(|column| &mut column.cost);
    let products = model.products.iter_mut().filter(|product| product.row.is_none());
    for number in costs.chain(products.map(|product| &mut product.coefficient)).chain([&mut model.offset]) {
        *number = 0.0 - *number;
    }
}
