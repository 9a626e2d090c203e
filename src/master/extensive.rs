//! The extensive form: one model with a copy of the recourse for each scenario.

use adaro_solver::{Column, Model, Row};

use super::statement::first_stage_model;
use crate::form::Form;
use crate::support::lp;
use crate::support::sparse::merged;

/// Rows with fewer entries than this are cheap, and always stay in the model.
const MIN_DORMANT_LENGTH: usize = 3;

pub(super) struct Extensive<'a> {
    form: &'a Form,
    /// Its columns are `x`, the worst cost, then each copy of `y`. It only ever grows at its ends.
    pub(super) model: Model,
    /// The rows that are left out until a solution violates them, each with the recourse row that it copies.
    dormant: Vec<(usize, Row)>,
    /// For each recourse row, whether its copies are left out.
    is_dormant: Vec<bool>,
    pub(super) copies: usize,
}

/// Long inequalities without `x`, when they outnumber the columns: at most a few of them can bind.
fn rows_to_leave_out(form: &Form) -> Vec<bool> {
    let rows = form.recourse.rows.iter().zip(&form.links);
    let candidates: Vec<bool> = rows
        .map(|(row, link)| {
            row.lower < row.upper
                && row.entries.len() >= MIN_DORMANT_LENGTH
                && link.first.is_empty()
                && link.products.is_empty()
        })
        .collect();
    let is_worthwhile = candidates.iter().filter(|&&is_candidate| is_candidate).count() > form.recourse.columns.len();
    candidates.into_iter().map(|is_candidate| is_candidate && is_worthwhile).collect()
}

impl<'a> Extensive<'a> {
    pub(super) fn new(form: &'a Form) -> Self {
        Self {
            form,
            model: first_stage_model(form),
            dormant: Vec::new(),
            is_dormant: rows_to_leave_out(form),
            copies: 0,
        }
    }

    pub(super) fn add_copy(&mut self, u: &[f64]) {
        let (form, start) = (self.form, self.model.columns.len());
        let (level, mut cost_entries) = form.cost.at_scenario(u);
        // The plain costs of `x` are in the objective already.
        cost_entries = merged(&cost_entries, form.cost.first.iter().map(|&(at, cost)| (at, -cost)));
        cost_entries.push((form.first.columns.len(), -1.0));
        for column in &form.recourse.columns {
            let index = self.model.add_column(Column::new(0.0, column.lower, column.upper));
            cost_entries.extend((column.cost != 0.0).then_some((index, column.cost)));
        }
        for (index, (row, link)) in form.recourse.rows.iter().zip(&form.links).enumerate() {
            let (level, mut entries) = link.at_scenario(u);
            entries.extend(row.entries.iter().map(|&(column, value)| (start + column, value)));
            let copy = Row::new(row.lower - level, row.upper - level, entries);
            match copy.entries[..] {
                [(column, value)] if column >= start && self.tighten_bounds(column, value, &copy) => {}
                _ if self.is_dormant[index] => self.dormant.push((index, copy)),
                _ => self.model.rows.push(copy),
            }
        }
        self.model.add_row(Row::new(f64::NEG_INFINITY, -level, cost_entries));
        self.copies += 1;
    }

    /// Turns a row on one new column into its bounds, unless that would cross them.
    fn tighten_bounds(&mut self, column: usize, value: f64, row: &Row) -> bool {
        let column = &mut self.model.columns[column];
        let Some(bounds) = lp::narrowed((column.lower, column.upper), value, row) else { return false };
        (column.lower, column.upper) = bounds;
        true
    }

    pub(super) fn has_dormant_rows(&self) -> bool {
        !self.dormant.is_empty()
    }

    /// Brings in every copy of each dormant row that `is_needed` picks, and returns those.
    fn wake(&mut self, is_needed: impl Fn(&Row) -> bool) -> &[Row] {
        for (source, _) in self.dormant.iter().filter(|(_, row)| is_needed(row)) {
            self.is_dormant[*source] = false;
        }
        let before = self.model.rows.len();
        self.model.rows.extend(self.dormant.extract_if(.., |(source, _)| !self.is_dormant[*source]).map(|pair| pair.1));
        &self.model.rows[before..]
    }

    pub(super) fn wake_all(&mut self) -> &[Row] {
        self.wake(|_| true)
    }

    /// Wakes the rows that a point misses by more than the engine lets it miss the others.
    pub(super) fn wake_violated(&mut self, values: &[f64]) -> &[Row] {
        self.wake(|row| {
            !(row.lower - lp::INTEGER_TOLERANCE..=row.upper + lp::INTEGER_TOLERANCE).contains(&row.activity(values))
        })
    }
}
