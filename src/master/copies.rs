//! The master with a copy of the recourse for each scenario.
//!
//! While it is small and easy, one search lasts through all rounds. After that each round is presolved and solved anew.

use adaro_solver::{Control, Event, GrowingSearch, LpStatus, Simplex, Stop};

use super::extensive::Extensive;
use super::statement::{Outcome, engine_options, first_stage_search, gap_at, plan_of};
use crate::form::Form;
use crate::support::big_m::shrink_big_m;
use crate::support::{GrowingLp, lp};

/// Plain branching suits masters with few integer columns. Larger ones, and those that need more work than this in
/// one round, are worth presolve, cuts and heuristics.
pub(super) const MAX_GROWING_INTEGERS: usize = 64;
const MAX_GROWING_WORK: u64 = 400_000_000;

pub(super) struct Copies<'a> {
    form: &'a Form,
    control: &'a Control,
    extensive: Extensive<'a>,
    /// The search that lasts through the rounds, and how many rows of the extensive form it has been given.
    search: Option<(GrowingSearch, usize)>,
    /// For solves from scratch: a warm LP that completes integer values to a solution, and the last such values.
    lp: GrowingLp,
    last_values: Option<Vec<f64>>,
    /// The effort of all searches so far.
    search_work: u64,
}

impl<'a> Copies<'a> {
    pub(super) fn new(form: &'a Form, control: &'a Control) -> Self {
        let is_small = form.first.columns.iter().filter(|column| column.integer).count() <= MAX_GROWING_INTEGERS;
        let search = is_small.then(|| first_stage_search(form, control).ok()).flatten();
        Self {
            form,
            control,
            extensive: Extensive::new(form),
            search: search.map(|search| (search, form.first.rows.len())),
            lp: GrowingLp::default(),
            last_values: None,
            search_work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.search_work + self.lp.settled().map_or(0, Simplex::work)
    }

    /// `scenarios` extends the list of the last call.
    pub(super) fn solve(&mut self, scenarios: &[Vec<f64>], gap: f64) -> Result<Outcome, Stop> {
        for u in &scenarios[self.extensive.copies..] {
            self.control.poll()?;
            self.extensive.add_copy(u);
        }
        if let Some((mut search, rows)) = self.search.take() {
            match self.resume(&mut search, rows, gap) {
                // A solve from scratch, with presolve, may get through.
                Err(Stop::MethodLimit | Stop::Numerical) => {}
                outcome => {
                    self.search = Some((search, self.extensive.model.rows.len()));
                    return outcome;
                }
            }
        }
        self.solve_from_scratch(gap)
    }

    /// Gives the lasting search the new columns, and the rows from `first_row` on, and lets it go on.
    fn resume(&mut self, search: &mut GrowingSearch, first_row: usize, gap: f64) -> Result<Outcome, Stop> {
        let (form, extensive, start) = (self.form, &mut self.extensive, search.work());
        let (columns, rows) = (&extensive.model.columns[search.num_columns()..], &extensive.model.rows[first_row..]);
        search.grow(columns, rows.to_vec()).map_err(|_| Stop::Numerical)?;
        search.set_gap(gap);
        let mut unbounded = None;
        let found = search.solve(|event, progress, reply| {
            let woken = match event {
                Event::Candidate { values, .. } | Event::Fractional { values, depth: 0, .. } => {
                    extensive.wake_violated(values)
                }
                Event::Ray { .. } if extensive.has_dormant_rows() => extensive.wake_all(),
                // The method tests the ray against the set, and needs no plan to go with it.
                Event::Ray { ray, .. } => {
                    unbounded = Some(Outcome::along(form, ray));
                    return reply.stop(Stop::MethodLimit);
                }
                Event::Progress if form.has_integer_plan() && progress.work > start + MAX_GROWING_WORK => {
                    return reply.stop(Stop::MethodLimit);
                }
                _ => return,
            };
            woken.iter().for_each(|row| reply.add_row(row.clone()));
        });
        self.search_work += search.work() - start;
        let found = found.map_err(|_| Stop::Numerical)?;
        unbounded.map_or_else(|| Outcome::of(form, &found), Ok)
    }

    fn solve_from_scratch(&mut self, gap: f64) -> Result<Outcome, Stop> {
        // An LP shows cheaply which dormant rows the search would miss, and what a start is worth.
        let mut options = engine_options(self.form, gap, self.control);
        if let Some(values) = self.last_values.take() {
            options.start = self.solve_lp(Some(&values))?;
        }
        if options.start.is_none() && self.extensive.has_dormant_rows() {
            self.solve_lp(None)?;
        }
        loop {
            // A copy's sides and bounds are known, so its big-Ms can shrink, with no rounding error left in the row.
            let mut model = self.extensive.model.clone();
            shrink_big_m(&mut model);
            let found = lp::solve(&model, &options)?;
            self.search_work += found.work;
            let (x, cost, bound) = match Outcome::of(self.form, &found)? {
                Outcome::Plan { x, cost, bound } => (x, cost, bound),
                Outcome::Unbounded { .. } if !self.extensive.wake_all().is_empty() => continue,
                outcome => return Ok(outcome),
            };
            let rows = self.extensive.model.rows.len();
            let completed =
                self.solve_lp(Some(&found.values))?.filter(|values| lp::can_be_rounded(&self.extensive.model, values));
            let priced = completed.as_ref().map(|values| (values, self.extensive.model.objective(values)));
            let plan = match priced {
                Some((values, price)) if price <= cost.max(bound + gap_at(self.form, gap, price)) => {
                    Outcome::Plan { x: plan_of(self.form, values), cost: price, bound: bound.min(price) }
                }
                _ if self.extensive.model.rows.len() == rows
                    && self.extensive.wake_violated(&found.values).is_empty() =>
                {
                    Outcome::Plan { x, cost, bound }
                }
                _ => {
                    options.start = completed;
                    continue;
                }
            };
            self.last_values = Some(found.values);
            return Ok(plan);
        }
    }

    /// The optimum of the LP, with every row that turns out to be needed, if one is found. The integer columns are fixed
    /// at `whole` if that is given.
    fn solve_lp(&mut self, whole: Option<&[f64]>) -> Result<Option<Vec<f64>>, Stop> {
        self.lp.catch_up(&self.extensive.model);
        for (index, column) in self.form.first.columns.iter().enumerate().filter(|(_, column)| column.integer) {
            let bounds = whole.map_or((column.lower, column.upper), |values| (values[index], values[index]));
            self.lp.set_column_bounds(index, bounds);
        }
        loop {
            let lp = self.lp.solver(self.control)?;
            match lp.solve() {
                LpStatus::Optimal if self.extensive.wake_violated(lp.values()).is_empty() => {
                    return Ok(Some(lp.values().to_vec()));
                }
                LpStatus::Optimal => {}
                LpStatus::Unbounded if !self.extensive.wake_all().is_empty() => {}
                LpStatus::Stopped(stop) if stop != Stop::Numerical => return Err(stop),
                _ => return Ok(None),
            }
            self.lp.catch_up(&self.extensive.model);
        }
    }
}
