//! The master with a copy of the recourse for each scenario.

use adaro_solver::{Column, Control, LpStatus, Model, Row, Simplex, Status, Stop};

use super::tree::{Relaxation, Tree};
use super::{Gap, Outcome, first_stage_model};
use crate::form::Form;
use crate::support::lp;

/// Plain branching suits masters with few integer columns. Larger ones, and those that need more work than this in
/// one round, go to the engine's branch-and-cut.
const MAX_TREE_INTEGERS: usize = 64;
const MAX_TREE_WORK: u64 = 400_000_000;

/// The model, whose columns are `x`, the worst cost, then each copy of `y`; and a warm LP of it.
struct Extensive<'a> {
    form: &'a Form,
    model: Model,
    /// Holds the leading rows and columns of `model`.
    lp: Simplex,
    /// The rows that are left out until a solution violates them, each with the recourse row that it copies.
    dormant: Vec<(usize, Row)>,
    /// For each recourse row, whether its copies are left out.
    is_dormant: Vec<bool>,
    copies: usize,
    /// The LP's work at which this round's tree gives up.
    tree_deadline: u64,
}

/// Long inequalities without `x`, when they outnumber the columns: at most a few of them can bind.
fn rows_to_leave_out(form: &Form) -> Vec<bool> {
    let rows = form.recourse.rows.iter().zip(&form.links);
    let candidates: Vec<bool> = rows
        .map(|(row, link)| {
            row.lower < row.upper && row.entries.len() > 2 && link.first.is_empty() && link.products.is_empty()
        })
        .collect();
    let is_worthwhile = candidates.iter().filter(|&&is_candidate| is_candidate).count() > form.recourse.columns.len();
    candidates.into_iter().map(|is_candidate| is_candidate && is_worthwhile).collect()
}

impl<'a> Extensive<'a> {
    fn new(form: &'a Form, control: &Control) -> Result<Self, Stop> {
        let model = first_stage_model(form);
        let lp = lp::build(&model, control)?;
        Ok(Self {
            form,
            model,
            lp,
            dormant: Vec::new(),
            is_dormant: rows_to_leave_out(form),
            copies: 0,
            tree_deadline: 0,
        })
    }

    fn add_copy(&mut self, u: &[f64]) {
        let (form, start) = (self.form, self.model.columns.len());
        let (level, mut cost_entries) = form.cost.at_scenario(u);
        // The plain costs of `x` are in the objective already.
        cost_entries =
            crate::support::sparse::merged(&cost_entries, form.cost.first.iter().map(|&(at, cost)| (at, -cost)));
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

    fn sync(&mut self) -> Result<(), Stop> {
        for column in &self.model.columns[self.lp.num_columns()..] {
            self.lp.add_column(column, &[]).map_err(|_| Stop::Numerical)?;
        }
        self.lp.add_rows(&self.model.rows[self.lp.num_rows()..]).map_err(|_| Stop::Numerical)
    }

    /// Brings in every copy of each dormant row that `is_needed` picks, and says whether there was one.
    fn wake(&mut self, is_needed: impl Fn(&Row, &Simplex) -> bool) -> Result<bool, Stop> {
        for (source, _) in self.dormant.iter().filter(|(_, row)| is_needed(row, &self.lp)) {
            self.is_dormant[*source] = false;
        }
        let before = self.model.rows.len();
        self.model.rows.extend(self.dormant.extract_if(.., |(source, _)| !self.is_dormant[*source]).map(|pair| pair.1));
        if self.model.rows.len() > before {
            self.sync()?;
        }
        Ok(self.model.rows.len() > before)
    }

    fn wake_all(&mut self) -> Result<bool, Stop> {
        self.wake(|_, _| true)
    }

    /// Solves the LP under the given bounds on each integer column, with every row that turns out to be needed.
    fn solve_lp(&mut self, bounds: impl Fn(usize, &Column) -> (f64, f64)) -> Result<LpStatus, Stop> {
        for (index, column) in self.form.first.columns.iter().enumerate().filter(|(_, column)| column.integer) {
            let (lower, upper) = bounds(index, column);
            self.lp.set_column_bounds(index, lower, upper);
        }
        loop {
            match self.lp.solve() {
                LpStatus::Optimal if self.tighten(true)? => {}
                LpStatus::Unbounded if self.wake_all()? => {}
                LpStatus::Stopped(stop) => return Err(stop),
                status => return Ok(status),
            }
        }
    }

    /// The best completion of the integer values in `values`, if there is one.
    fn complete(&mut self, values: &[f64]) -> Result<Option<f64>, Stop> {
        let status = self.solve_lp(|index, _| (values[index].round(), values[index].round()))?;
        Ok((status == LpStatus::Optimal).then(|| self.lp.objective()))
    }
}

impl Relaxation for Extensive<'_> {
    fn lp(&mut self) -> &mut Simplex {
        &mut self.lp
    }

    fn tighten(&mut self, _is_plan: bool) -> Result<bool, Stop> {
        self.wake(|row, lp| {
            let level = row.activity(lp.values());
            level < row.lower - lp::PRIMAL_TOLERANCE || level > row.upper + lp::PRIMAL_TOLERANCE
        })
    }

    fn is_exhausted(&self) -> bool {
        self.lp.work() > self.tree_deadline
    }
}

pub(super) struct Copies<'a> {
    form: &'a Form,
    control: &'a Control,
    extensive: Option<Extensive<'a>>,
    tree: Option<Tree<'a>>,
    /// The engine's last solution, and its effort so far.
    last_values: Option<Vec<f64>>,
    engine_work: u64,
}

impl<'a> Copies<'a> {
    pub(super) fn new(form: &'a Form, control: &'a Control) -> Self {
        let tree = Some(Tree::new(form)).filter(|tree| tree.num_integers() <= MAX_TREE_INTEGERS);
        Self { form, control, extensive: None, tree, last_values: None, engine_work: 0 }
    }

    pub(super) fn work(&self) -> u64 {
        self.engine_work + self.extensive.as_ref().map_or(0, |extensive| extensive.lp.work())
    }

    /// `scenarios` extends the list of the last call.
    pub(super) fn solve(&mut self, scenarios: &[Vec<f64>], gap: Gap) -> Result<Outcome, Stop> {
        let mut extensive = match self.extensive.take() {
            Some(extensive) => extensive,
            None => Extensive::new(self.form, self.control)?,
        };
        for u in &scenarios[extensive.copies..] {
            self.control.poll()?;
            extensive.add_copy(u);
        }
        extensive.sync()?;
        let outcome = match self.solve_by_tree(&mut extensive, gap)? {
            Some(outcome) => outcome,
            None => self.solve_by_engine(&mut extensive, gap)?,
        };
        self.extensive = Some(extensive);
        Ok(outcome)
    }

    fn solve_by_tree(&mut self, extensive: &mut Extensive<'a>, gap: Gap) -> Result<Option<Outcome>, Stop> {
        extensive.tree_deadline =
            if self.form.has_integer_plan() { extensive.lp.work() + MAX_TREE_WORK } else { u64::MAX };
        while let Some(mut tree) = self.tree.take() {
            let outcome = match tree.search(extensive, gap) {
                Ok(Some(outcome)) => outcome,
                // The engine starts afresh, with presolve, and may get through.
                Ok(None) | Err(Stop::Numerical) => break,
                Err(stop) => return Err(stop),
            };
            self.tree = Some(tree);
            if !(matches!(outcome, Outcome::Unbounded { .. }) && extensive.wake_all()?) {
                return Ok(Some(outcome));
            }
        }
        Ok(None)
    }

    fn solve_by_engine(&mut self, extensive: &mut Extensive<'a>, gap: Gap) -> Result<Outcome, Stop> {
        // An LP shows cheaply which dormant rows the search would miss, and what a start is worth.
        let cost = match self.last_values.take() {
            Some(values) => extensive.complete(&values)?,
            None => None,
        };
        if cost.is_none() && !extensive.dormant.is_empty() {
            extensive.solve_lp(|_, column| (column.lower, column.upper))?;
        }
        // The engine's gap is relative to at least one, which is too loose where the scaled cost may be smaller.
        let may_be_small = gap.floor < 1.0 && cost.is_none_or(|cost| cost.abs() < 2.0);
        let mut options = lp::mip_options(gap.relative * if may_be_small { gap.floor } else { 1.0 }, self.control);
        options.start = cost.map(|_| extensive.lp.values().to_vec());
        options.absolute_gap = gap.at(0.0);
        loop {
            let found = lp::solve(&extensive.model, &options)?;
            self.engine_work += found.work;
            let size = self.form.first.columns.len();
            let (bound, objective) = match (found.status, found.bound, found.objective) {
                (Status::Optimal, Some(bound), Some(objective)) => (bound, objective),
                (Status::Infeasible, ..) => return Ok(Outcome::Infeasible),
                (Status::Unbounded, ..) if extensive.wake_all()? => continue,
                (Status::Unbounded, ..) => return Ok(Outcome::Unbounded { ray: found.unbounded_ray[..size].to_vec() }),
                _ => return Err(lp::stop_of(&found)),
            };
            let rows = extensive.model.rows.len();
            let cost = extensive.complete(&found.values)?;
            let is_final = extensive.model.rows.len() == rows;
            match cost {
                Some(cost) if is_final || cost <= objective.max(bound + gap.at(cost)) => {
                    self.last_values = Some(found.values);
                    return Ok(Outcome::plan(self.form, &extensive.lp, bound.min(cost)));
                }
                None if is_final => return Err(Stop::Numerical),
                _ => options.start = cost.map(|_| extensive.lp.values().to_vec()),
            }
        }
    }
}
