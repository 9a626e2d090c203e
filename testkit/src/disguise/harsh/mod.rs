//! Restatements of a [`Core`] that strain double precision, and yet keep its answer.
//!
//! Shifts are whole and most units are powers of two, so they round nothing. Where a decimal must be rounded, the core's
//! best plan still meets the row as closely as floats allow. As with [`Disguise`](super::Disguise), what happens to a
//! row or column depends on the seed and its name alone.

mod columns;
mod rows;
mod switches;

use adaro::Stage;
use adaro_solver::{Column, Model};

use super::{Unit, select};
use crate::dice::hash;
use crate::generate::flip_sense;
use crate::known::{Core, multiply_costs};
use crate::{Dice, columns_of, is_staged};

/// The size of a core's values.
const TYPICAL: f64 = 16.0;

/// One kind of change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trick {
    /// Columns run the other way.
    Flips,
    /// Columns lie far from zero.
    Shifts,
    /// Bounds are stated as rows, which leaves integers free.
    BoundRows,
    /// Rows read a free column that an equation defines.
    Aliases,
    /// Inequalities become equations.
    Slacks,
    /// Rows are stated twice.
    Repeats,
    /// Rows, in decimal units, stand behind a binary and a big-M.
    Switches,
    ColumnUnits,
    /// Missing bounds become huge ones.
    HugeBounds,
    RowUnits,
    CostUnits,
    Maximise,
    Shuffle,
}

impl Trick {
    /// Every trick, in the order in which they are played, with its usual share in a hundred recipes.
    const SHARES: [(Self, usize); 13] = [
        (Self::Flips, 30),
        (Self::Shifts, 40),
        (Self::BoundRows, 20),
        (Self::Aliases, 15),
        (Self::Slacks, 20),
        (Self::Repeats, 15),
        (Self::Switches, 30),
        (Self::ColumnUnits, 35),
        (Self::HugeBounds, 30),
        (Self::RowUnits, 35),
        (Self::CostUnits, 30),
        (Self::Maximise, 40),
        (Self::Shuffle, 50),
    ];
}

/// Which tricks to play, and the seed of their choices.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    seed: u64,
    pub(crate) tricks: Vec<Trick>,
}

impl Recipe {
    pub(crate) fn draw(dice: &mut Dice<'_>) -> Self {
        let (seed, halves) = (dice.seed(), dice.pick(&[1, 2, 2, 3]));
        let played = Trick::SHARES.into_iter().filter(|pair| dice.chance(pair.1 * halves / 2));
        Self { seed, tricks: played.map(|pair| pair.0).collect() }
    }

    pub(crate) fn apply(&self, core: &Core) -> Restated {
        let note = |&reach: &f64| Note { unit: Unit { scale: 1.0, shift: 0.0 }, typical: TYPICAL, reach };
        let mut restated = Restated {
            model: core.model.clone(),
            is_two_stage: is_staged(&core.model),
            notes: core.reaches.iter().map(note).collect(),
            row_units: Vec::new(),
            rewards: Vec::new(),
            order: Vec::new(),
            cost_unit: 1.0,
        };
        for &trick in &self.tricks {
            let seed = hash(self.seed, &format!("{trick:?}"));
            restated.row_units.resize(restated.model.rows.len(), 1.0);
            match trick {
                Trick::Flips => restated.flip_columns(seed),
                Trick::Shifts => restated.shift_columns(seed),
                Trick::BoundRows => restated.move_bounds_to_rows(seed),
                Trick::Aliases => restated.add_aliases(seed),
                Trick::Slacks => restated.add_slacks(seed),
                Trick::Repeats => restated.repeat_rows(seed),
                Trick::Switches => restated.add_switches(seed),
                Trick::ColumnUnits => restated.scale_columns(seed),
                Trick::HugeBounds => restated.add_huge_bounds(seed),
                Trick::RowUnits => restated.scale_rows(seed),
                Trick::CostUnits => restated.scale_costs(seed),
                Trick::Maximise => restated.maximise(),
                Trick::Shuffle => restated.shuffle(seed),
            }
        }
        restated
    }
}

/// What is known of a restated column.
#[derive(Clone, Copy)]
struct Note {
    /// The way back to the core's column, if it is one.
    unit: Unit,
    /// The size of its values, and a size that they need not pass.
    typical: f64,
    reach: f64,
}

/// A switch of the plan that is best at the value `on`, and costs `amount` more at its other one.
struct Reward {
    column: usize,
    on: f64,
    amount: f64,
}

/// A restated core, and the way back. Its other fields number the columns as they were before any shuffle, the core's first.
pub(crate) struct Restated {
    pub(crate) model: Model,
    is_two_stage: bool,
    notes: Vec<Note>,
    /// The size of the factor by which each row was multiplied. One, where the list has ended.
    row_units: Vec<f64>,
    rewards: Vec<Reward>,
    /// The earlier number of each column; empty if there was no shuffle.
    order: Vec<usize>,
    /// The objective over the core's cost; negative if it is maximised.
    pub(crate) cost_unit: f64,
}

/// One stage's values in the core's terms.
pub(crate) struct Revealed {
    /// A value for each column of the core, and some more. Those of other stages mean nothing.
    pub(crate) values: Vec<f64>,
    /// What the plan's switches add to its cost.
    pub(crate) surcharge: f64,
}

impl Restated {
    pub(crate) fn reveal(&self, stage: Stage, values: &[f64]) -> Revealed {
        let mut all = vec![0.0; self.notes.len()];
        for (column, value) in columns_of(&self.model, stage).into_iter().zip(values) {
            let place = self.place_of(column);
            all[place] = self.notes[place].unit.scale * value + self.notes[place].unit.shift;
        }
        let surcharge = self.rewards.iter().map(|reward| reward.amount * (reward.on - all[reward.column])).sum();
        Revealed { values: all, surcharge }
    }

    /// The most by which the two-stage gate lets a row be missed at typical values, in the core's units.
    pub(crate) fn slack(&self) -> f64 {
        let mut terms: Vec<Vec<(f64, f64, bool)>> = Vec::new();
        for row in &self.model.rows {
            let term = |&(at, value): &(usize, f64)| (value, self.typical(at), self.model.columns[at].integer);
            terms.push(row.entries.iter().map(term).collect());
        }
        for product in &self.model.products {
            let size = product.columns.iter().map(|&at| self.typical(at)).product();
            product.row.into_iter().for_each(|row| terms[row].push((product.coefficient, size, false)));
        }
        let tolerance = |(row, terms): (usize, Vec<(f64, f64, bool)>)| {
            let largest = terms.iter().map(|term| term.0.abs()).reduce(f64::max).unwrap_or(1.0);
            let sizes = terms.iter().map(|&(value, size, is_exact)| (value.abs() * size, is_exact));
            let inexact = sizes.clone().filter(|pair| !pair.1).map(|pair| pair.0).fold(0.0, f64::max);
            let total: f64 = sizes.map(|pair| pair.0).sum();
            (1e-6 * largest.min(1.0) + 1e-7 * inexact + 1e-15 * total) / self.row_units.get(row).unwrap_or(&1.0)
        };
        terms.into_iter().enumerate().map(tolerance).fold(1e-6, f64::max)
    }

    /// What rounding may do to the objective at typical values, in the core's units.
    pub(crate) fn cost_rounding(&self) -> f64 {
        let costs = self.model.columns.iter().enumerate().map(|(at, column)| column.cost.abs() * self.typical(at));
        let products = self.model.products.iter().filter(|product| product.row.is_none()).map(|product| {
            product.coefficient.abs() * product.columns.iter().map(|&at| self.typical(at)).product::<f64>()
        });
        1e-14 * (costs.chain(products).sum::<f64>() + self.model.offset.abs()) / self.cost_unit.abs()
    }

    fn place_of(&self, column: usize) -> usize {
        self.order.get(column).copied().unwrap_or(column)
    }

    fn typical(&self, column: usize) -> f64 {
        let Column { lower, upper, .. } = self.model.columns[column];
        self.notes[self.place_of(column)].typical.min(lower.abs().max(upper.abs()))
    }

    fn add_column(&mut self, column: Column, typical: f64, reach: f64) -> usize {
        self.notes.push(Note { unit: Unit { scale: 1.0, shift: 0.0 }, typical, reach });
        self.model.add_column(column)
    }

    /// A unit for the row or column `name`. Powers of ten round, so only two-stage models get them, and only where
    /// the numbers are of a modest `size`.
    fn unit(&self, seed: u64, name: &str, size: f64) -> f64 {
        let mut style = Dice::seeded(seed, "style");
        let (spread, is_decimal) = (style.pick(&[3, 7, 13, 13, 20]), style.chance(40));
        let power = Dice::seeded(seed, name).signed(0..=spread);
        if is_decimal && self.is_two_stage && size < 1e5 { 10_f64.powi((0.3 * power) as i32) } else { power.exp2() }
    }

    fn scale_costs(&mut self, seed: u64) {
        let units = if self.is_two_stage { [0.01, 1e3, 1e6, 1e-4] } else { [-7.0, 10.0, 20.0, -13.0].map(f64::exp2) };
        self.cost_unit = Dice::seeded(seed, "unit").pick(&units);
        multiply_costs(&mut self.model, self.cost_unit);
    }

    fn maximise(&mut self) {
        flip_sense(&mut self.model);
        self.cost_unit = -self.cost_unit;
    }

    fn shuffle(&mut self, seed: u64) {
        let mut rows = Vec::from_iter(0..self.model.rows.len());
        rows.sort_by_cached_key(|&row| hash(seed, &self.model.rows[row].name));
        self.order = Vec::from_iter(0..self.model.columns.len());
        self.order.sort_by_cached_key(|&column| hash(seed, &self.model.columns[column].name));
        self.select(&self.order.clone(), &rows);
    }

    fn select(&mut self, columns: &[usize], rows: &[usize]) {
        self.row_units = rows.iter().map(|&row| self.row_units[row]).collect();
        self.model = select(&self.model, columns, rows);
    }
}
