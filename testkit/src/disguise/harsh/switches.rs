//! Big-Ms beside decimal sides.
//!
//! `a <= b` becomes `d a - M z <= d b - M s` and `d a + M z <= d b + M (s + 1)`, where `d` is a decimal and `z` is `s` or
//! `s + 1`. Either value gives the row back. The planner is paid for the second, whose side is the more rounded.

use adaro::Stage;
use adaro_solver::{Column, Row};

use super::{Restated, Reward};
use crate::dice::hash;
use crate::disguise::repeat_row;
use crate::{Dice, columns_of, letter_of, owners_of, stages_of};

const BIG_MS: [f64; 8] = [1e3, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11];
/// The most that a side may be in the core's units. Its rounding error then stays far below the steps of the data.
const LARGEST_SIDE: f64 = 1e12;
/// Up to this size, the rounding of a side is well within the engine's absolute tolerance.
const LARGEST_ROUNDED_MIP_SIDE: f64 = 1e9;
/// How far an integer column's bound is moved out once a row states it.
const LOOSENING: f64 = 7.0;

impl Restated {
    pub(super) fn add_switches(&mut self, seed: u64) {
        let mut dice = Dice::seeded(seed, "style");
        let mut integers = Vec::from_iter(0..self.model.columns.len());
        integers.retain(|&at| self.model.columns[at].integer && self.model.columns[at].upper.is_finite());
        integers.sort_by_cached_key(|&at| hash(seed, &self.model.columns[at].name));
        let mut rows = Vec::from_iter(0..self.model.rows.len());
        rows.retain(|&at| self.model.rows[at].lower.is_finite() || self.model.rows[at].upper.is_finite());
        rows.sort_by_cached_key(|&at| hash(seed, &self.model.rows[at].name));
        rows.truncate(dice.count(1..=3));
        for at in integers.into_iter().take(dice.index(2)) {
            let column = &mut self.model.columns[at];
            let bound = Row::new(f64::NEG_INFINITY, column.upper, [(at, 1.0)]).named(format!("top_{}", column.name));
            column.upper += LOOSENING;
            rows.push(self.model.add_row(bound));
        }
        let (owners, throwers) = (owners_of(&self.model), self.throwers());
        for &row in &rows {
            let mut dice = Dice::seeded(seed, &self.model.rows[row].name);
            let stage = if owners[row] == Stage::Recourse { dice.pick(&throwers) } else { owners[row] };
            self.add_switch(&mut dice, row, stage, owners[row] == Stage::Uncertain);
        }
        let has_side = |row: &Row| row.lower.is_finite() || row.upper.is_finite();
        let mut kept = Vec::from_iter(0..self.model.rows.len());
        kept.retain(|at| !rows.contains(at) || has_side(&self.model.rows[*at]));
        self.row_units.resize(self.model.rows.len(), 1.0);
        self.select(&Vec::from_iter(0..self.model.columns.len()), &kept);
    }

    /// The stages that may throw a switch of the recourse, and leave the model of the kind that it is.
    fn throwers(&self) -> Vec<Stage> {
        let (model, stages) = (&self.model, stages_of(&self.model));
        let is_integer = |column: &usize| model.columns[*column].integer;
        let has_integer_recourse = columns_of(model, Stage::Recourse).iter().any(is_integer);
        let is_convex = !has_integer_recourse
            && model.products.iter().flat_map(|product| product.columns).all(|at| stages[at] != Stage::Recourse);
        let has_integer_set = columns_of(model, Stage::Uncertain).iter().all(is_integer);
        let adversary = (is_convex || has_integer_set).then_some(Stage::Uncertain);
        [Some(Stage::First), adversary, has_integer_recourse.then_some(Stage::Recourse)].into_iter().flatten().collect()
    }

    fn add_switch(&mut self, dice: &mut Dice<'_>, row: usize, stage: Stage, is_in_set: bool) {
        // The set must keep every point exactly, and a large row has no digits to spare.
        let may_round = !is_in_set && self.size_of(row) < 1e6;
        let decimal = if may_round { dice.pick(&[0.1, 0.1, 0.3, 0.01, 0.001, 1.0]) } else { 1.0 };
        let off = dice.pick(&[0.0, 0.0, 0.0, 99.0, 9999.0]);
        let fitting: Vec<f64> =
            BIG_MS.into_iter().filter(|big_m| big_m * (off + 1.0) <= LARGEST_SIDE * decimal).collect();
        let big_m = dice.pick(&fitting);

        let stated = &self.model.rows[row];
        let is_upper = stated.upper.is_finite() && (stated.lower.is_infinite() || dice.chance(50));
        let (factor, side) = if is_upper { (decimal, stated.upper) } else { (-decimal, stated.lower) };
        // Only whole values can meet a side that was rounded against them, and cost the same.
        let rounds_to_nearest = stated.entries.iter().all(|entry| self.model.columns[entry.0].integer)
            && self.model.products.iter().all(|product| product.row != Some(row))
            && (self.is_two_stage || big_m * (off + 1.0) <= LARGEST_ROUNDED_MIP_SIDE);

        let name = format!("{}_switch_{}", letter_of(stage), stated.name);
        let amount = if stage == Stage::Uncertain { 0.0 } else { dice.pick(&[4.0, 1.0, 0.0]) };
        let switch = self.add_column(Column::new(-amount, off, off + 1.0).integer().named(&name), off + 1.0, off + 1.0);
        self.model.offset += amount * (off + 1.0);
        if stage == Stage::First {
            self.rewards.push(Reward { column: switch, on: off + 1.0, amount });
        }
        for (state, coefficient, value) in [("off", -big_m, off), ("on", big_m, off + 1.0)] {
            let (end, lift) = (factor * side, coefficient * value);
            let sum = end + lift;
            let upper = if !rounds_to_nearest && sum - lift < end { sum.next_up() } else { sum };
            let copy = repeat_row(&mut self.model, row);
            let terms = self.model.rows[row].entries.iter().map(|&(column, value)| (column, factor * value));
            let terms = terms.chain([(switch, coefficient)]);
            self.model.rows[copy] = Row::new(f64::NEG_INFINITY, upper, terms).named(format!("{state}_{name}"));
            let products = self.model.products.iter_mut().filter(|product| product.row == Some(copy));
            products.for_each(|product| product.coefficient *= factor);
            self.row_units.resize(copy, 1.0);
            self.row_units.push(decimal);
        }
        let stated = &mut self.model.rows[row];
        if is_upper {
            stated.upper = f64::INFINITY;
        } else {
            stated.lower = f64::NEG_INFINITY;
        }
    }
}
