//! The scaled LP: minimise `cost . x` subject to `[-I, A] x = 0` and `lower <= x <= upper`.
//!
//! Variables are numbered with the logicals first, so that variable `i` is the activity of row `i` and a new column
//! goes at the end. Scale factors are powers of two, so the user's data can be read back exactly.

use super::far::{FAR, within};
use super::scaling::{Extent, Factors, typical_magnitude};
use super::status::Variable;
use super::tolerance::Tolerance;
use crate::meter::Meter;
use crate::model::bounds_fault;
use crate::sparse::{Entry, Lists, NONE};
use crate::{Column, Model, Row, Stop};

/// The data of the LP. It knows nothing of bases.
#[derive(Clone, Debug, Default)]
pub(super) struct Problem {
    /// The structural columns alone.
    columns: Lists<Entry>,
    /// Indexed by column, not by variable.
    rows: Lists<Entry>,
    num_entries: usize,
    bounds: Vec<(f64, f64)>,
    costs: Vec<f64>,
    /// A value in the user's units is the scaled one times this.
    scales: Vec<f64>,
    inverse_scales: Vec<f64>,
    /// The part of the matrix that has been scaled.
    scaled: Extent,
    /// The number of entries when the whole matrix was last scaled.
    entries_at_full_scaling: usize,
    crossed_bounds: usize,
    /// Whether any bound is or was [far](super::far).
    has_far_bounds: bool,
    sign: f64,
    offset: f64,
    /// Changes with the scaled matrix.
    revision: u64,
    pub(super) primal_tolerance: Tolerance,
    pub(super) dual_tolerance: Tolerance,
    /// A proof of infeasibility must survive moving each side by this much, in the user's units.
    pub(super) row_room: f64,
}

fn nonzeros(entries: &[(usize, f64)]) -> impl Iterator<Item = Entry> {
    entries.iter().filter(|entry| entry.1 != 0.0).map(|&(index, value)| Entry::new(index, value))
}

#[inline]
fn has_far_bound(user_bounds: (f64, f64)) -> bool {
    within(FAR, user_bounds) != user_bounds
}

/// Inserts `items` before index `place`.
pub(super) fn insert_at<T>(vector: &mut Vec<T>, place: usize, items: impl Iterator<Item = T>) {
    vector.splice(place..place, items);
}

/// Keeps the items whose `new_index` is not [`NONE`].
pub(super) fn retain_renumbered<T>(vector: &mut Vec<T>, new_index: &[u32]) {
    let mut fates = new_index.iter();
    vector.retain(|_| fates.next() != Some(&NONE));
}

impl Problem {
    pub(super) fn new(model: &Model) -> Self {
        let sign = model.sense.sign();
        let row_bounds = model.rows.iter().map(|row| (row.lower, row.upper));
        let bounds: Vec<_> =
            row_bounds.chain(model.columns.iter().map(|column| (column.lower, column.upper))).collect();
        let costs = model.rows.iter().map(|_| 0.0).chain(model.columns.iter().map(|column| sign * column.cost));
        let mut problem = Self {
            costs: costs.collect(),
            scales: vec![1.0; bounds.len()],
            inverse_scales: vec![1.0; bounds.len()],
            bounds,
            sign,
            offset: model.offset,
            ..Self::default()
        };
        problem.rows = Lists::with_capacity(model.rows.len(), model.rows.iter().map(|row| row.entries.len()).sum());
        model.rows.iter().for_each(|row| problem.rows.push_list(nonzeros(&row.entries)));
        problem.derive_from_rows();
        problem.has_far_bounds = problem.bounds.iter().copied().any(has_far_bound);
        problem
    }

    /// Rebuilds the column-wise matrix and the counts.
    fn derive_from_rows(&mut self) {
        let mut lengths = vec![0; self.num_variables() - self.num_rows()];
        (0..self.num_rows()).flat_map(|row| self.rows.get(row)).for_each(|entry| lengths[entry.index()] += 1);
        self.num_entries = lengths.iter().sum();
        self.columns.reset(lengths.into_iter());
        for row in 0..self.num_rows() {
            for entry in self.rows.get(row) {
                self.columns.push(entry.index(), Entry::new(row, entry.value));
            }
        }
        self.crossed_bounds = self.bounds.iter().filter(|(lower, upper)| lower > upper).count();
        self.revise();
    }

    fn revise(&mut self) {
        const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;
        for count in [self.num_rows(), self.num_variables(), self.num_entries] {
            self.revision = (self.revision.rotate_left(23) ^ (count as u64 + 1)).wrapping_mul(MIXER);
        }
    }

    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    #[inline]
    pub(super) fn num_rows(&self) -> usize {
        self.rows.num_lists()
    }

    #[inline]
    pub(super) fn num_columns(&self) -> usize {
        self.columns.num_lists()
    }

    #[inline]
    pub(super) fn num_variables(&self) -> usize {
        self.bounds.len()
    }

    pub(super) fn num_entries(&self) -> usize {
        self.num_entries
    }

    /// # Panics
    /// If there is no such row or column.
    #[inline]
    pub(super) fn index_of(&self, variable: Variable) -> usize {
        match variable {
            Variable::Row(row) if row < self.num_rows() => row,
            Variable::Column(column) if column < self.num_columns() => self.num_rows() + column,
            _ => panic!("{variable:?} is out of range"),
        }
    }

    pub(super) fn variable_at(&self, index: usize) -> Variable {
        index.checked_sub(self.num_rows()).map_or(Variable::Row(index), Variable::Column)
    }

    #[inline]
    pub(super) fn rows(&self) -> &Lists<Entry> {
        &self.rows
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> &[Entry] {
        self.rows.get(row)
    }

    #[inline]
    pub(super) fn column(&self, column: usize) -> &[Entry] {
        self.columns.get(column)
    }

    /// Lends a variable's column of `[-I, A]`.
    #[inline]
    pub(super) fn with_column<T>(&self, variable: usize, visit: impl FnOnce(&[Entry]) -> T) -> T {
        let logical = [Entry::new(variable, -1.0)];
        visit(variable.checked_sub(self.num_rows()).map_or(&logical, |column| self.columns.get(column)))
    }

    #[inline]
    pub(super) fn bounds(&self) -> &[(f64, f64)] {
        &self.bounds
    }

    /// The scaled magnitude from which a variable's bounds are [far](super::far).
    #[inline]
    pub(super) fn horizon(&self, variable: usize) -> f64 {
        FAR * self.inverse_scales[variable]
    }

    /// A variable's bounds, with infinity for the far ones.
    #[inline]
    pub(super) fn near_bounds(&self, variable: usize) -> (f64, f64) {
        within(self.horizon(variable), self.bounds[variable])
    }

    #[inline]
    pub(super) fn has_far_bounds(&self) -> bool {
        self.has_far_bounds
    }

    #[inline]
    pub(super) fn costs(&self) -> &[f64] {
        &self.costs
    }

    #[inline]
    pub(super) fn scales(&self) -> &[f64] {
        &self.scales
    }

    #[inline]
    pub(super) fn inverse_scales(&self) -> &[f64] {
        &self.inverse_scales
    }

    #[inline]
    pub(super) fn value_tolerance(&self, variable: usize) -> f64 {
        self.primal_tolerance.scaled(self.inverse_scales[variable])
    }

    /// A row's dual is also held to what its columns allow. Beside a big-M, a dual that is tiny for one unit of the row
    /// hides a large gain for one unit of that column.
    #[inline]
    pub(super) fn price_tolerance(&self, variable: usize) -> f64 {
        const ALLOWANCE: f64 = 100.0;
        let (own, rows) = (self.dual_tolerance.scaled(self.scales[variable]), self.num_rows());
        if variable >= rows || own <= ALLOWANCE * self.dual_tolerance.tightest() {
            return own;
        }
        let allowed = |entry: &Entry| ALLOWANCE * self.scales[rows + entry.index()] / entry.value.abs();
        own.min(self.dual_tolerance.scaled(self.rows.get(variable).iter().map(allowed).fold(f64::INFINITY, f64::min)))
    }

    /// Whether no bound or cost is NaN, or infinite where it must not be.
    pub(super) fn has_usable_data(&self) -> bool {
        self.bounds.iter().all(|&(lower, upper)| bounds_fault(lower, upper).is_none())
            && self.costs.iter().all(|cost| cost.is_finite())
    }

    pub(super) fn has_crossed_bounds(&self) -> bool {
        self.crossed_bounds > 0
    }

    /// One for a minimisation and minus one for a maximisation.
    pub(super) fn sign(&self) -> f64 {
        self.sign
    }

    pub(super) fn user_objective(&self, objective: f64) -> f64 {
        self.sign * objective + self.offset
    }

    pub(super) fn internal_objective(&self, user_objective: f64) -> f64 {
        self.sign * (user_objective - self.offset)
    }

    pub(super) fn user_bounds(&self, variable: usize) -> (f64, f64) {
        let ((lower, upper), scale) = (self.bounds[variable], self.scales[variable]);
        (lower * scale, upper * scale)
    }

    pub(super) fn user_cost(&self, variable: usize) -> f64 {
        self.sign * self.costs[variable] * self.inverse_scales[variable]
    }

    /// Returns the former scaled bounds if they differ.
    #[inline]
    pub(super) fn set_user_bounds(&mut self, variable: usize, lower: f64, upper: f64) -> Option<(f64, f64)> {
        let factor = self.inverse_scales[variable];
        let new = (lower * factor, upper * factor);
        let old = std::mem::replace(&mut self.bounds[variable], new);
        if old == new {
            return None;
        }
        self.crossed_bounds = self.crossed_bounds + usize::from(new.0 > new.1) - usize::from(old.0 > old.1);
        self.has_far_bounds |= has_far_bound((lower, upper));
        Some(old)
    }

    /// Returns the change in the scaled cost.
    #[inline]
    pub(super) fn set_user_cost(&mut self, variable: usize, cost: f64) -> f64 {
        let new = self.sign * cost * self.scales[variable];
        new - std::mem::replace(&mut self.costs[variable], new)
    }

    pub(super) fn add_rows(&mut self, rows: &[Row]) {
        let first = self.num_rows();
        for (offset, row) in rows.iter().enumerate() {
            let scale = |entry: Entry| Entry::new(entry.index(), entry.value * self.scales[first + entry.index()]);
            self.rows.push_list(nonzeros(&row.entries).map(scale));
            for entry in self.rows.get(first + offset) {
                self.columns.push(entry.index(), Entry::new(first + offset, entry.value));
            }
            self.num_entries += self.rows.len(first + offset);
            self.crossed_bounds += usize::from(row.lower > row.upper);
            self.has_far_bounds |= has_far_bound((row.lower, row.upper));
        }
        insert_at(&mut self.bounds, first, rows.iter().map(|row| (row.lower, row.upper)));
        insert_at(&mut self.costs, first, rows.iter().map(|_| 0.0));
        insert_at(&mut self.scales, first, rows.iter().map(|_| 1.0));
        insert_at(&mut self.inverse_scales, first, rows.iter().map(|_| 1.0));
        self.revise();
    }

    pub(super) fn add_column(&mut self, column: &Column, entries: &[(usize, f64)]) {
        let index = self.num_columns();
        let scale = |entry: Entry| Entry::new(entry.index(), entry.value * self.inverse_scales[entry.index()]);
        self.columns.push_list(nonzeros(entries).map(scale));
        for entry in self.columns.get(index) {
            self.rows.push(entry.index(), Entry::new(index, entry.value));
        }
        self.num_entries += self.columns.len(index);
        self.crossed_bounds += usize::from(column.lower > column.upper);
        self.has_far_bounds |= has_far_bound((column.lower, column.upper));
        self.bounds.push((column.lower, column.upper));
        self.costs.push(self.sign * column.cost);
        self.scales.push(1.0);
        self.inverse_scales.push(1.0);
        self.revise();
    }

    /// Removes the variables whose `new_index` is [`NONE`], with their rows or columns.
    pub(super) fn remove(&mut self, new_index: &[u32]) {
        let count_kept = |fates: &[u32]| fates.iter().filter(|&&fate| fate != NONE).count();
        let (row_fates, column_fates) = new_index.split_at(self.num_rows());
        let kept_rows = count_kept(row_fates);
        let old_rows = std::mem::take(&mut self.rows);
        for row in (0..row_fates.len()).filter(|&row| row_fates[row] != NONE) {
            let kept = old_rows.get(row).iter().filter(|entry| column_fates[entry.index()] != NONE);
            self.rows
                .push_list(kept.map(|entry| Entry::new(column_fates[entry.index()] as usize - kept_rows, entry.value)));
        }
        self.scaled.rows = count_kept(&row_fates[..self.scaled.rows]);
        self.scaled.columns = count_kept(&column_fates[..self.scaled.columns]);
        retain_renumbered(&mut self.bounds, new_index);
        for vector in [&mut self.costs, &mut self.scales, &mut self.inverse_scales] {
            retain_renumbered(vector, new_index);
        }
        self.derive_from_rows();
    }

    #[inline]
    pub(super) fn is_scaled(&self) -> bool {
        self.scaled == Extent { rows: self.num_rows(), columns: self.num_columns() }
    }

    /// Scales the new rows and columns, or all of them if the matrix has outgrown its factors.
    ///
    /// Returns whether the factors of older rows and columns changed.
    pub(super) fn scale(&mut self, meter: &mut Meter) -> Result<bool, Stop> {
        meter.add(5 * (self.num_variables() + self.num_entries));
        let is_full = self.num_entries > 2 * self.entries_at_full_scaling;
        let fixed = if is_full { Extent::default() } else { self.scaled };
        let factors = Factors::find(&self.rows, &self.columns, fixed, meter)?;
        if let Some(factors) = &factors {
            self.apply(factors);
            self.primal_tolerance.set_scaled_units(&self.inverse_scales);
            self.dual_tolerance.set_scaled_units(&self.scales);
        }
        if is_full {
            self.entries_at_full_scaling = self.num_entries;
            let bounds = (0..self.num_variables()).flat_map(|variable| <[f64; 2]>::from(self.near_bounds(variable)));
            self.primal_tolerance.set_typical_magnitude(typical_magnitude(bounds));
            self.dual_tolerance.set_typical_magnitude(typical_magnitude(self.costs.iter().copied()));
        }
        self.scaled = Extent { rows: self.num_rows(), columns: self.num_columns() };
        self.revise();
        Ok(is_full && factors.is_some())
    }

    fn apply(&mut self, factors: &Factors) {
        let multiply = |lines: &mut Lists<Entry>, own: &[f64], other: &[f64]| {
            for (line, factor) in own.iter().enumerate() {
                lines.get_mut(line).iter_mut().for_each(|entry| entry.value *= factor * other[entry.index()]);
            }
        };
        multiply(&mut self.rows, &factors.rows, &factors.columns);
        multiply(&mut self.columns, &factors.columns, &factors.rows);
        let scales = factors.rows.iter().map(|factor| factor.recip()).chain(factors.columns.iter().copied());
        for (variable, scale) in scales.enumerate().filter(|&(_, scale)| scale != 1.0) {
            let ((lower, upper), inverse) = (self.bounds[variable], scale.recip());
            self.bounds[variable] = (lower * inverse, upper * inverse);
            self.costs[variable] *= scale;
            self.scales[variable] *= scale;
            self.inverse_scales[variable] *= inverse;
        }
    }
}
