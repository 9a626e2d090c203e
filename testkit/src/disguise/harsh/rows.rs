//! The tricks that are played on rows.

use adaro::Stage;
use adaro_solver::Column;

use super::{Restated, TYPICAL};
use crate::disguise::{multiply_rows, repeat_row};
use crate::{Dice, letter_of, owners_of};

/// No row is scaled past this size, which leaves its numbers finite in a file.
const LARGEST_ROW: f64 = 1e18;

impl Restated {
    pub(super) fn add_slacks(&mut self, seed: u64) {
        for (at, owner) in owners_of(&self.model).into_iter().enumerate() {
            let row = &self.model.rows[at];
            let (side, sign) = if row.upper.is_finite() { (row.upper, 1.0) } else { (row.lower, -1.0) };
            // A slack in the plan would have to follow every change that is made to a plan before it is checked.
            let fits = row.lower < row.upper && side.is_finite() && !(self.is_two_stage && owner == Stage::First);
            if !fits || !Dice::seeded(seed, &row.name).chance(50) {
                continue;
            }
            let products = self.model.products.iter().filter(|product| product.row == Some(at));
            let reach = side.abs()
                + row.entries.iter().map(|&(column, value)| value.abs() * self.reach(column)).sum::<f64>()
                + products
                    .map(|term| term.columns.iter().fold(term.coefficient.abs(), |size, &at| size * self.reach(at)))
                    .sum::<f64>();
            let slack =
                Column::new(0.0, 0.0, row.upper - row.lower).named(format!("{}_{}", letter_of(owner), row.name));
            let slack = self.add_column(slack, TYPICAL, if reach.is_nan() { f64::INFINITY } else { reach });
            let row = &mut self.model.rows[at];
            row.entries.push((slack, sign));
            (row.lower, row.upper) = (side, side);
        }
    }

    pub(super) fn repeat_rows(&mut self, seed: u64) {
        for row in 0..self.model.rows.len() {
            if Dice::seeded(seed, &self.model.rows[row].name).chance(30) {
                repeat_row(&mut self.model, row);
            }
        }
    }

    pub(super) fn scale_rows(&mut self, seed: u64) {
        let factor = |at: usize| {
            let (row, size) = (&self.model.rows[at], self.size_of(at));
            let unit = self.unit(seed, &row.name, size);
            // The engine's tolerance is absolute, and would not cover the magnified rounding of a decimal row.
            let is_delicate = !self.is_two_stage && self.row_units[at] != 1.0;
            let largest = row.entries.iter().fold(size, |size, entry| size.max(entry.1.abs()));
            let unit = if is_delicate || unit * largest > LARGEST_ROW { unit.min(1.0) } else { unit };
            unit * Dice::seeded(!seed, &row.name).pick(&[1.0, 1.0, -1.0])
        };
        let factors: Vec<f64> = (0..self.model.rows.len()).map(factor).collect();
        multiply_rows(&mut self.model, &factors);
        self.row_units.iter_mut().zip(factors).for_each(|(unit, factor)| *unit *= factor.abs());
    }

    /// The size of a row's sides and linear terms, at typical values.
    pub(super) fn size_of(&self, row: usize) -> f64 {
        let row = &self.model.rows[row];
        let sides = [row.lower, row.upper].into_iter().filter(|side| side.is_finite()).map(f64::abs);
        row.entries.iter().map(|&(column, value)| value.abs() * self.typical(column)).chain(sides).sum()
    }
}
