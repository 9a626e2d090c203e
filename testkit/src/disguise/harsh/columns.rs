//! The tricks that are played on columns.

use adaro::Stage;
use adaro_solver::{Column, Row};

use super::Restated;
use crate::disguise::{Unit, change_units};
use crate::{Dice, stages_of};

/// Terms up to this size, in sixteenths, still add up exactly.
const MOST_EXACT_TERM: f64 = 1e13;
/// The furthest shift of a continuous column, and of a factor of a product.
const MOST_INEXACT_SHIFT: f64 = 1e4;
/// A huge bound is this many times what its column needs, so that poor plans stay within it too.
const HUGE_MARGIN: f64 = 100.0;

impl Restated {
    pub(super) fn flip_columns(&mut self, seed: u64) {
        let unit = |column: &Column| match Dice::seeded(seed, &column.name).chance(40) {
            true if column.integer && column.upper.is_finite() => Unit { scale: -1.0, shift: column.upper.floor() },
            true => Unit { scale: -1.0, shift: 0.0 },
            false => Unit { scale: 1.0, shift: 0.0 },
        };
        self.change(self.model.columns.iter().map(unit).collect());
    }

    pub(super) fn shift_columns(&mut self, seed: u64) {
        let mut style = Dice::seeded(seed, "style");
        let far = style.pick(&[100.0, 100.0, 1e4, 1e4, 1e6, if self.is_two_stage { 1e3 } else { 1e8 }]);
        // Binaries that stay binary keep the listing and the screen in play.
        let (integer_percent, continuous_percent) = style.pick(&[(50, 50), (50, 0), (0, 50)]);
        let mut limits: Vec<f64> = self.largest_coefficients().into_iter().map(|size| MOST_EXACT_TERM / size).collect();
        for row in &self.model.rows {
            // A side that could not hold the row's least term would state another model.
            let sizes = row.entries.iter().map(|entry| entry.1.abs()).filter(|&size| size > 0.0);
            let most = MOST_EXACT_TERM * sizes.fold(1.0, |share: f64, size| share.min(16.0 * size));
            row.entries.iter().for_each(|&(at, value)| limits[at] = limits[at].min(most / value.abs()));
        }
        for column in self.model.products.iter().flat_map(|product| product.columns) {
            limits[column] = limits[column].min(MOST_INEXACT_SHIFT);
        }
        let unit = |(column, limit): (&Column, f64)| {
            let mut dice = Dice::seeded(seed, &column.name);
            let (percent, limit) = if column.integer {
                (integer_percent, limit)
            } else {
                (continuous_percent, limit.min(MOST_INEXACT_SHIFT))
            };
            let shift = dice.pick(&[-7.0_f64, 3.0, far, -far]).clamp(-limit, limit).trunc();
            Unit { scale: 1.0, shift: if dice.chance(percent) { shift } else { 0.0 } }
        };
        self.change(self.model.columns.iter().zip(limits).map(unit).collect());
    }

    pub(super) fn scale_columns(&mut self, seed: u64) {
        let unit = |(at, (column, size)): (usize, (&Column, f64))| {
            let scale = if column.integer { 1.0 } else { self.unit(seed, &column.name, size * self.typical(at)) };
            Unit { scale, shift: 0.0 }
        };
        self.change(self.model.columns.iter().zip(self.largest_coefficients()).enumerate().map(unit).collect());
    }

    pub(super) fn move_bounds_to_rows(&mut self, seed: u64) {
        for (at, column) in self.model.columns.iter_mut().enumerate() {
            if (column.lower.is_finite() || column.upper.is_finite()) && Dice::seeded(seed, &column.name).chance(40) {
                self.model
                    .rows
                    .push(Row::new(column.lower, column.upper, [(at, 1.0)]).named(format!("b{}", column.name)));
                let note = &mut self.notes[at];
                let ends = [column.lower, column.upper].map(f64::abs);
                note.typical = note.typical.min(ends[0].max(ends[1]));
                note.reach = ends.into_iter().filter(|end| end.is_finite()).fold(note.reach, f64::max);
                (column.lower, column.upper) = (f64::NEG_INFINITY, f64::INFINITY);
            }
        }
    }

    pub(super) fn add_aliases(&mut self, seed: u64) {
        let mut aliases = Vec::from_iter(0..self.model.columns.len());
        let mut definitions = Vec::new();
        for (at, alias) in aliases.iter_mut().enumerate() {
            let (column, note) = (&self.model.columns[at], self.notes[at]);
            if !column.integer && Dice::seeded(seed, &column.name).chance(30) {
                let (name, reach) = (format!("{}_alias", column.name), self.reach(at));
                let free = Column::new(0.0, f64::NEG_INFINITY, f64::INFINITY).named(&name);
                *alias = self.add_column(free, note.typical, reach);
                definitions.push(Row::new(0.0, 0.0, [(*alias, 1.0), (at, -1.0)]).named(format!("d{name}")));
            }
        }
        self.model.rows.iter_mut().flat_map(|row| &mut row.entries).for_each(|entry| entry.0 = aliases[entry.0]);
        self.model.rows.extend(definitions);
    }

    pub(super) fn add_huge_bounds(&mut self, seed: u64) {
        let mut style = Dice::seeded(seed, "style");
        let (common, is_uniform) = (style.count(6..=19), style.chance(60));
        for at in 0..self.model.columns.len() {
            let least = HUGE_MARGIN * self.reach(at);
            let column = &mut self.model.columns[at];
            let power = if is_uniform { common } else { Dice::seeded(seed, &column.name).count(6..=19) };
            if let Some(huge) = (power..=19).map(|power| 10_f64.powi(power as i32)).find(|&huge| huge >= least) {
                (column.lower, column.upper) = (column.lower.max(-huge), column.upper.min(huge));
            }
        }
    }

    /// A size that the column need not pass, and that is beyond the bounds which it states.
    pub(super) fn reach(&self, at: usize) -> f64 {
        let ends = [self.model.columns[at].lower, self.model.columns[at].upper].map(f64::abs);
        ends.into_iter().filter(|end| end.is_finite()).fold(self.notes[at].reach.min(ends[0].max(ends[1])), f64::max)
    }

    /// For each column, the largest of one and its coefficients in rows.
    fn largest_coefficients(&self) -> Vec<f64> {
        let mut sizes = vec![1.0_f64; self.model.columns.len()];
        for &(column, value) in self.model.rows.iter().flat_map(|row| &row.entries) {
            sizes[column] = sizes[column].max(value.abs());
        }
        sizes
    }

    fn change(&mut self, mut units: Vec<Unit>) {
        // A member of an SOS-1 set must keep its zero.
        self.model.sos1.iter().flat_map(|set| set.members()).for_each(|&member| units[member].shift = 0.0);
        let stages = stages_of(&self.model);
        for is_uncertain in [true, false] {
            let own = |(&unit, &stage): (&Unit, &Stage)| {
                if (stage == Stage::Uncertain) == is_uncertain { unit } else { Unit { scale: 1.0, shift: 0.0 } }
            };
            change_units(&mut self.model, &units.iter().zip(&stages).map(own).collect::<Vec<_>>());
        }
        self.model.rows.iter_mut().for_each(|row| row.entries.retain(|entry| entry.1 != 0.0));
        for (note, unit) in self.notes.iter_mut().zip(units) {
            note.unit =
                Unit { scale: note.unit.scale * unit.scale, shift: note.unit.scale * unit.shift + note.unit.shift };
            [note.typical, note.reach] =
                [note.typical, note.reach].map(|size| (size + unit.shift.abs()) / unit.scale.abs());
        }
    }
}
