//! The master with a copy of the recourse for each scenario.
//!
//! While it is small and easy, one search lasts through all rounds. After that each round is presolved and solved anew.

use adaro_solver::{Control, Event, GrowingSearch, Stop};

use super::blueprint::Blueprint;
use super::extensive::Extensive;
use super::statement::{Outcome, engine_options, first_stage_search, gap_at, plan_of};
use crate::form::Form;
use crate::gate::Scenario;
use crate::support::lp;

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
    /// The last solution of a solve from scratch.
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
            extensive: Extensive::new(form, Blueprint::plain(form), control),
            search: search.map(|search| (search, form.first.rows.len())),
            last_values: None,
            search_work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.search_work + self.extensive.work()
    }

    /// `scenarios` extends the list of the last call.
    pub(super) fn solve(&mut self, scenarios: &[Scenario], gap: f64, work_limit: u64) -> Result<Outcome, Stop> {
        for u in &scenarios[self.extensive.copies()..] {
            self.control.poll()?;
            self.extensive.add_copy(u);
        }
        if let Some((mut search, rows)) = self.search.take() {
            match self.resume(&mut search, rows, gap, work_limit.min(MAX_GROWING_WORK)) {
                Err(Stop::MethodLimit) if work_limit <= MAX_GROWING_WORK => return Err(Stop::MethodLimit),
                // A solve from scratch, with presolve, may get through.
                Err(Stop::MethodLimit | Stop::Numerical) => {}
                outcome => {
                    self.search = Some((search, self.extensive.model.rows.len()));
                    return outcome;
                }
            }
        }
        self.solve_from_scratch(gap, work_limit)
    }

    /// Gives the lasting search the new columns, and the rows from `first_row` on, and lets it go on.
    fn resume(
        &mut self,
        search: &mut GrowingSearch,
        first_row: usize,
        gap: f64,
        work_limit: u64,
    ) -> Result<Outcome, Stop> {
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
                Event::Progress if form.has_integer_plan() && progress.work > start + work_limit => {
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

    fn solve_from_scratch(&mut self, gap: f64, work_limit: u64) -> Result<Outcome, Stop> {
        // An LP shows cheaply which dormant rows the search would miss, and what a start is worth.
        let mut options = engine_options(self.form, gap, self.control);
        if let Some(values) = self.last_values.take() {
            options.start = self.extensive.solve_lp(Some(&values))?;
        }
        if options.start.is_none() && self.extensive.has_dormant_rows() {
            self.extensive.solve_lp(None)?;
        }
        loop {
            let found = lp::solve_within(&self.extensive.for_search(), &options, work_limit)?;
            self.search_work += found.work;
            let (x, cost, bound) = match Outcome::of(self.form, &found)? {
                Outcome::Plan { x, cost, bound } => (x, cost, bound),
                Outcome::Unbounded { .. } if !self.extensive.wake_all().is_empty() => continue,
                outcome => return Ok(outcome),
            };
            let rows = self.extensive.model.rows.len();
            let completed = self
                .extensive
                .solve_lp(Some(&found.values))?
                .filter(|values| lp::can_be_rounded(&self.extensive.model, values));
            let priced = completed.as_ref().map(|values| (values, self.extensive.model.objective(values)));
            let plan = match priced {
                Some((_, price)) if self.form.units.refutes(bound.cost(), price) => return Err(Stop::Numerical),
                Some((values, price)) if price <= cost.max(bound.cost() + gap_at(self.form, gap, price)) => {
                    Outcome::Plan { x: plan_of(self.form, values), cost: price, bound }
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
}
