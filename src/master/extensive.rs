//! The extensive form: one model with a copy of the recourse for each scenario.

use std::ops::Range;

use adaro_solver::{Basis, BasisStatus, Column, Control, LpAlgorithm, LpStatus, Model, Row, Simplex, Stop};

use super::blueprint::Blueprint;
use super::statement::first_stage_model;
use crate::form::Form;
use crate::gate::LowerBound;
use crate::support::big_m::shrink_big_m;
use crate::support::sparse::merged;
use crate::support::{GrowingLp, lp, sides_without};

pub(crate) struct Extensive<'a> {
    form: &'a Form,
    blueprint: Blueprint<'a>,
    /// Its columns are `x`, the worst cost, then each copy of `y`. It only ever grows at its ends.
    pub(crate) model: Model,
    /// The rows that are left out until a solution violates them, each with the recourse row that it copies.
    dormant: Vec<(usize, Row)>,
    /// Each row of the model that copies a recourse row, with that one, in the order of the model.
    sources: Vec<(usize, usize)>,
    /// The rows that each copy came with.
    copies: Vec<Range<usize>>,
    /// A warm LP of the model.
    lp: GrowingLp,
    control: &'a Control,
}

impl<'a> Extensive<'a> {
    pub(crate) fn new(form: &'a Form, blueprint: Blueprint<'a>, control: &'a Control) -> Self {
        Self {
            form,
            blueprint,
            model: first_stage_model(form),
            dormant: Vec::new(),
            sources: Vec::new(),
            copies: Vec::new(),
            lp: GrowingLp::default(),
            control,
        }
    }

    /// Drops every copy. Rows that have been needed are in the next copies from the start.
    pub(crate) fn clear(&mut self) {
        (self.model, self.lp) = (first_stage_model(self.form), GrowingLp::default());
        (self.dormant, self.sources, self.copies) = Default::default();
    }

    pub(crate) fn add_copy(&mut self, u: &[f64]) {
        let (form, start, first_row) = (self.form, self.model.columns.len(), self.model.rows.len());
        let (level, mut cost_entries) = form.cost.at_scenario(u);
        // The plain costs of `x` are in the objective already.
        cost_entries = merged(&cost_entries, form.cost.first.iter().map(|&(at, cost)| (at, -cost)));
        cost_entries.push((form.first.columns.len(), -1.0));
        let Blueprint { recourse, links, is_dormant } = &self.blueprint;
        for column in &recourse.columns {
            let index = self.model.add_column(Column::new(0.0, column.lower, column.upper));
            cost_entries.extend((column.cost != 0.0).then_some((index, column.cost)));
        }
        for (index, (row, link)) in recourse.rows.iter().zip(links.iter()).enumerate() {
            let mut entries = link.at_scenario(u).1;
            entries.extend(row.entries.iter().map(|&(column, value)| (start + column, value)));
            let (lower, upper) = sides_without((row.lower, row.upper), &[(&link.uncertain, u)]);
            let copy = Row::new(lower, upper, entries);
            match copy.entries[..] {
                [(column, value)]
                    if column >= start && tighten_bounds(&mut self.model.columns[column], value, &copy) => {}
                _ if is_dormant[index] => self.dormant.push((index, copy)),
                _ => self.sources.push((self.model.add_row(copy), index)),
            }
        }
        self.model.add_row(Row::new(f64::NEG_INFINITY, -level, cost_entries));
        self.copies.push(first_row..self.model.rows.len());
    }

    /// The model for a search from scratch. A copy's sides and bounds are known, so its big-Ms can shrink.
    pub(crate) fn for_search(&self) -> Model {
        let mut model = self.model.clone();
        shrink_big_m(&mut model);
        model
    }

    pub(crate) fn copies(&self) -> usize {
        self.copies.len()
    }

    /// The effort of its LP so far.
    pub(crate) fn work(&self) -> u64 {
        self.lp.settled().map_or(0, Simplex::work)
    }

    /// What the last optimum of [`solve_lp`](Self::solve_lp) proves. That is nothing if its integers were fixed.
    pub(crate) fn bound(&self) -> LowerBound {
        self.lp.settled().map_or(LowerBound::NONE, |lp| LowerBound::of_lp(lp, self.model.offset))
    }

    /// Whether a copy had a part in the last optimum of [`solve_lp`](Self::solve_lp), or has come since.
    pub(crate) fn is_binding(&self, copy: usize) -> bool {
        let duals = self.lp.settled().and_then(|lp| lp.duals().get(self.copies[copy].clone()));
        duals.is_none_or(|duals| lp::max_norm(duals) > lp::INTEGER_TOLERANCE)
    }

    pub(crate) fn has_dormant_rows(&self) -> bool {
        !self.dormant.is_empty()
    }

    /// Brings in every copy of each dormant row that `is_needed` picks, and returns those.
    fn wake(&mut self, is_needed: impl Fn(&Row) -> bool) -> &[Row] {
        for (source, _) in self.dormant.iter().filter(|(_, row)| is_needed(row)) {
            self.blueprint.is_dormant[*source] = false;
        }
        let before = self.model.rows.len();
        for (source, row) in self.dormant.extract_if(.., |(source, _)| !self.blueprint.is_dormant[*source]) {
            self.sources.push((self.model.add_row(row), source));
        }
        &self.model.rows[before..]
    }

    pub(crate) fn wake_all(&mut self) -> &[Row] {
        self.wake(|_| true)
    }

    /// Wakes the rows that a point misses by more than the engine lets it miss the others.
    pub(crate) fn wake_violated(&mut self, values: &[f64]) -> &[Row] {
        self.wake(|row| {
            !(row.lower - lp::INTEGER_TOLERANCE..=row.upper + lp::INTEGER_TOLERANCE).contains(&row.activity(values))
        })
    }

    /// If one copy has come since the LP was solved: its basis, with the new copy standing as the one before it does.
    fn basis_for_new_copy(&self) -> Option<Basis> {
        let size = self.blueprint.recourse.columns.len();
        let lp = self
            .lp
            .settled()
            .filter(|lp| size > 0 && self.copies() > 1 && lp.num_columns() + size == self.model.columns.len())?;
        let (mut basis, mut latest) = (lp.basis(), vec![BasisStatus::Basic; self.blueprint.links.len()]);
        basis.columns.extend_from_within(lp.num_columns() - size..);
        basis.rows.resize(self.model.rows.len(), BasisStatus::Basic);
        for &(row, source) in &self.sources {
            if row < lp.num_rows() {
                latest[source] = basis.rows[row];
            } else if self.copies[self.copies() - 1].contains(&row) {
                basis.rows[row] = latest[source];
            }
        }
        Some(basis)
    }

    /// The optimum of the LP, with every row that turns out to be needed, if one is found. The integer columns are fixed
    /// at `whole` if that is given.
    pub(crate) fn solve_lp(&mut self, whole: Option<&[f64]>) -> Result<Option<Vec<f64>>, Stop> {
        let basis = self.basis_for_new_copy();
        self.lp.catch_up(&self.model);
        if let Some(basis) = basis {
            self.lp.solver(self.control)?.set_basis(&basis);
        }
        for (index, column) in self.form.first.columns.iter().enumerate().filter(|(_, column)| column.integer) {
            let bounds = whole.map_or((column.lower, column.upper), |values| (values[index], values[index]));
            self.lp.set_column_bounds(index, bounds);
        }
        loop {
            let lp = self.lp.solver(self.control)?;
            let status = if lp.iterations() == 0 { lp.solve_with(LpAlgorithm::Auto) } else { lp.solve() };
            match if whole.is_none() { lp.secure_bound() } else { status } {
                LpStatus::Optimal => {
                    let values = lp.values().to_vec();
                    if self.wake_violated(&values).is_empty() {
                        return Ok(Some(values));
                    }
                }
                LpStatus::Unbounded if !self.wake_all().is_empty() => {}
                LpStatus::Stopped(stop) if stop != Stop::Numerical => return Err(stop),
                _ => return Ok(None),
            }
            self.lp.catch_up(&self.model);
        }
    }
}

/// Turns a row on one column into its bounds, unless that would cross them.
fn tighten_bounds(column: &mut Column, value: f64, row: &Row) -> bool {
    let Some(bounds) = lp::narrowed((column.lower, column.upper), value, row) else { return false };
    (column.lower, column.upper) = bounds;
    true
}
