//! Holds a recourse against every row and bound of the second stage, as the user wrote them.

use adaro_solver::{Row, Stop};

use super::tolerance::{ORDINARY_VALUE, RowSize, Strictness};
use crate::Stage;
use crate::form::{Form, SecondStage};
use crate::support::lp::max_norm;
use crate::support::sparse::entries_by_column;

/// The stated second stage under one plan.
pub(crate) struct RecourseGate<'a> {
    /// Its `recourse` holds the bounds on `y`, and the `y` terms of each row.
    pub(crate) form: &'a Form,
    /// The sides and the `u` terms of each row.
    pub(crate) stage: SecondStage,
    /// The `y` terms by column.
    columns: Vec<Vec<(usize, f64)>>,
    /// For each `y`, whether its bounds allow zero, which is where most of them are.
    may_be_zero: Vec<bool>,
    /// For each row, what its tolerance is at least, at any point of ordinary size.
    least_tolerances: Vec<f64>,
    has_huge_plan: bool,
    strictness: Strictness,
}

impl<'a> RecourseGate<'a> {
    pub(super) fn new(form: &'a Form, x: &[f64], strictness: Strictness) -> Self {
        let least_tolerance = |row: &Row| {
            let (mut size, units) = (RowSize::default(), form.units.of(Stage::Recourse));
            row.entries.iter().for_each(|&(at, value)| size.add(&form.recourse.columns[at], units[at], value, 0.0));
            // Further terms can only raise the tolerance of a row that has some.
            if row.entries.iter().any(|entry| entry.1 != 0.0) { size.tolerance(strictness, 1.0) } else { 0.0 }
        };
        let least_tolerances = form.recourse.rows.iter().map(least_tolerance).collect();
        let may_be_zero = form.recourse.columns.iter().map(|c| (c.lower..=c.upper).contains(&0.0)).collect();
        Self {
            form,
            may_be_zero,
            stage: form.at_plan(x),
            columns: entries_by_column(&form.recourse),
            least_tolerances,
            has_huge_plan: max_norm(x) >= ORDINARY_VALUE,
            strictness,
        }
    }

    /// Tests the recourse `y` under `u`, with each value moved inside its bounds, and returns what that move costs.
    ///
    /// `levels` is scratch space.
    pub(crate) fn check(&self, u: &[f64], y: &[f64], levels: &mut Vec<f64>) -> Result<f64, Stop> {
        levels.clear();
        levels.resize(self.stage.rows.len(), 0.0);
        let (mut added_cost, mut is_huge) = (0.0, self.has_huge_plan);
        for (index, (&found, &may_be_zero)) in y.iter().zip(&self.may_be_zero).enumerate() {
            if found == 0.0 && may_be_zero {
                continue;
            }
            let (column, mut value) = (&self.form.recourse.columns[index], found);
            if !(column.lower <= found && found <= column.upper) {
                let unit = self.form.units.of(Stage::Recourse)[index];
                value = self.strictness.settle(column, unit, found).ok_or(Stop::Numerical)?;
                added_cost += column.cost * (value - found);
            }
            if value != 0.0 {
                is_huge |= value.abs() >= ORDINARY_VALUE;
                self.columns[index].iter().for_each(|&(row, coefficient)| levels[row] += coefficient * value);
            }
        }
        for (entries, &value) in self.stage.columns.iter().zip(u).filter(|pair| *pair.1 != 0.0) {
            entries.iter().for_each(|&(row, coefficient)| levels[row] += coefficient * value);
        }
        for (index, (row, &level)) in self.stage.rows.iter().zip(&*levels).enumerate() {
            let miss = (row.lower - level).max(level - row.upper);
            let is_in_doubt = is_huge || miss > self.least_tolerances[index];
            if miss.is_nan() || (is_in_doubt && miss > self.row_tolerance(index, u, y)) {
                return Err(Stop::Numerical);
            }
        }
        Ok(f64::max(added_cost, 0.0))
    }

    /// How far the recourse row `index` may be missed near the point `u`, `y`.
    pub(crate) fn row_tolerance(&self, index: usize, u: &[f64], y: &[f64]) -> f64 {
        let Form { first, set, recourse, links, units, .. } = self.form;
        let (link, x) = (&links[index], &self.stage.plan[..]);
        let mut size = RowSize::default();
        for (stage, model, entries, values) in [
            (Stage::First, first, &link.first, x),
            (Stage::Uncertain, set, &link.uncertain, u),
            (Stage::Recourse, recourse, &recourse.rows[index].entries, y),
        ] {
            let units = units.of(stage);
            entries.iter().for_each(|&(at, value)| size.add(&model.columns[at], units[at], value, values[at]));
        }
        for term in &link.products {
            let unit = units.of(Stage::First)[term.first];
            size.add(&first.columns[term.first], unit, term.coefficient * u[term.uncertain], x[term.first]);
        }
        size.tolerance(self.strictness, units.natural_rows[Stage::Recourse as usize][index])
    }

    /// How far the recourse column `index` may lie outside its bound `bound`.
    pub(crate) fn bound_tolerance(&self, index: usize, bound: f64) -> f64 {
        self.strictness.beyond_bound(bound, self.form.units.of(Stage::Recourse)[index])
    }
}
