//! The order in which the rules run: cheap ones on whatever has changed, then passes over the whole model.

use super::budget::Budget;
use super::journal::{Journal, Mode};
use super::matrix::Matrix;
use super::noise::make_room_for_presolve;
use super::problem::{Infeasible, Outcome, Problem};
use super::reduced::Reduced;
use super::rules::bound_tightening::BoundTightening;
use super::rules::sets::Sets;
use super::rules::substitution::Substitution;
use super::rules::{
    coefficient_tightening, dominated_columns, dual_fixing, fixed_column, implied_redundancy, integrality,
    parallel_columns, parallel_rows, probing, recentring, row_activity, singleton_row, slack,
};
use crate::{Model, Options, Stop};

/// Passes over the whole model are repeated while they make an edit for every so many remaining rows and columns.
const LINES_PER_EDIT: u64 = 20;
/// The most passes of probing.
const MAX_PROBING_PASSES: usize = 4;
/// Nanoseconds per entry visited, roughly: the unit of [`Solution::work`](crate::Solution::work).
const WORK_PER_ENTRY: u64 = 20;

/// Why presolve gives no reduced model.
#[derive(Debug)]
pub(super) enum Halt {
    Infeasible,
    Stopped(Stop),
}

impl From<Infeasible> for Halt {
    fn from(_: Infeasible) -> Self {
        Self::Infeasible
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// The problem, and the state that rules keep between calls. Each rule is lent only the parts it needs.
pub(super) struct Presolver<'a> {
    problem: Problem,
    journal: Journal,
    budget: Budget<'a>,
    sets: Sets,
    substitution: Substitution,
    bound_tightening: BoundTightening,
    /// Whether the second stage of a MIP has begun. Its rules strengthen the relaxation but hinder substitution.
    is_strengthening: bool,
}

impl<'a> Presolver<'a> {
    /// Reduces a model. If the budget ends the work early, the result is merely less reduced.
    pub(super) fn run(model: &Model, options: &'a Options, mode: Mode) -> Result<Self, Halt> {
        let mut budget = Budget::new(model, &options.control);
        let mut problem =
            Problem::new(model, Matrix::new(model, &mut budget)?, options.feasibility_tolerance, &mut budget)?;
        budget.outcome()?;
        let mut presolver = Self {
            journal: Journal::new(mode),
            budget,
            sets: Sets::new(model, &mut problem),
            substitution: Substitution::new(problem.matrix()),
            bound_tightening: BoundTightening::new(model.columns.len()),
            is_strengthening: false,
            problem,
        };
        if mode == Mode::Mip {
            presolver.recentre()?;
        }
        presolver.simplify()?;
        presolver.budget.outcome()?;
        if mode == Mode::Mip {
            presolver.strengthen()?;
        }
        presolver.budget.outcome()?;
        Ok(presolver)
    }

    pub(super) fn has_changed_model(&self) -> bool {
        self.problem.edits() > 0
    }

    pub(super) fn finish(self, original: &Model) -> Reduced {
        let Self { problem, journal, budget, sets, .. } = self;
        let kept_columns: Vec<_> = problem.column_list.remaining().collect();
        let mut model = Model { sos1: sets.export(&kept_columns), ..problem.export(original.sense) };
        if journal.mode == Mode::Mip {
            for (row, index) in model.rows.iter_mut().zip(problem.row_list.remaining()) {
                make_room_for_presolve(row, problem.row(index), problem.tolerance);
            }
        }
        Reduced {
            model,
            work: WORK_PER_ENTRY * budget.spent(),
            kept_rows: problem.row_list.remaining().collect(),
            kept_columns,
            original_rows: original.rows.len(),
            original_columns: original.columns.len(),
            journal,
        }
    }

    /// Moves far columns before any row is worked on, once the rows that are only bounds have told which those are.
    fn recentre(&mut self) -> Outcome {
        self.examine_short_rows()?;
        for column in self.problem.column_list.remaining().collect::<Vec<_>>() {
            recentring::apply(&mut self.problem, &mut self.journal, column);
        }
        Ok(())
    }

    fn simplify(&mut self) -> Outcome {
        let forms_ranges = self.journal.mode == Mode::Lp || self.is_strengthening;
        self.examine_changes()?;
        while self.budget.spend_pass() {
            let edits = self.problem.edits();
            parallel_rows::apply(&mut self.problem, &mut self.journal, forms_ranges)?;
            if self.budget.poll() {
                parallel_columns::apply(&mut self.problem, &mut self.journal);
            }
            if self.budget.poll() {
                dominated_columns::apply(&mut self.problem, &mut self.journal);
            }
            if self.journal.mode == Mode::Lp && self.budget.poll() {
                implied_redundancy::apply(&mut self.problem);
            }
            self.examine_changes()?;
            if !self.has_progressed_since(edits) {
                break;
            }
        }
        Ok(())
    }

    fn strengthen(&mut self) -> Outcome {
        self.is_strengthening = true;
        self.problem.row_list.touch_all();
        self.problem.column_list.touch_all();
        self.examine_changes()?;
        for _ in 0..MAX_PROBING_PASSES {
            let edits = self.problem.edits();
            if self.budget.spend_pass() {
                probing::apply(&mut self.problem, &mut self.journal, &mut self.budget)?;
            }
            self.simplify()?;
            if !self.has_progressed_since(edits) {
                break;
            }
        }
        Ok(())
    }

    fn spend(&mut self, work: u64) -> bool {
        self.budget.spend_after(self.problem.matrix().reads(), work)
    }

    fn has_progressed_since(&self, edits: u64) -> bool {
        let lines = self.problem.row_list.remaining().count() + self.problem.column_list.remaining().count();
        lines > 0 && (self.problem.edits() - edits) * LINES_PER_EDIT > lines as u64
    }

    /// Examines changed rows and columns in turn until none is left.
    fn examine_changes(&mut self) -> Outcome {
        while self.spend(self.sets.size() as u64) {
            self.examine_short_rows()?;
            self.sets.apply(&mut self.problem)?;
            if self.problem.row_list.is_idle() && self.problem.column_list.is_idle() {
                break;
            }
            for row in self.problem.row_list.take_waiting() {
                if self.problem.row_list.begin(row) && self.spend(1 + self.problem.rows().len(row) as u64) {
                    self.examine_row(row)?;
                    self.examine_short_rows()?;
                }
            }
            for column in self.problem.column_list.take_waiting() {
                let work = 1 + self.problem.columns().len(column) as u64;
                if self.problem.column_list.begin(column) && self.spend(work) {
                    self.examine_column(column);
                    self.examine_short_rows()?;
                }
            }
        }
        Ok(())
    }

    fn examine_short_rows(&mut self) -> Outcome {
        while let Some(row) = self.problem.short_rows.pop() {
            if self.problem.row_list.remains(row) && self.problem.rows().len(row) <= 1 && self.spend(1) {
                self.examine_row(row)?;
            }
        }
        Ok(())
    }

    fn examine_row(&mut self, row: usize) -> Outcome {
        let (problem, journal) = (&mut self.problem, &mut self.journal);
        problem.refresh_activity(row);
        if problem.rows().len(row) == 1 {
            return singleton_row::apply(problem, journal, row);
        }
        row_activity::apply(problem, journal, row)?;
        problem.touch_columns_of(row);
        if journal.mode == Mode::Mip && problem.row_list.remains(row) {
            integrality::round_sides(problem, row)?;
            self.bound_tightening.apply(problem, row, self.is_strengthening);
            coefficient_tightening::apply(problem, row);
        }
        if problem.rows().len(row) == 2 && problem.sides(row).is_point() {
            self.substitution.doubleton_equation(problem, journal, row);
        }
        Ok(())
    }

    fn examine_column(&mut self, column: usize) {
        let (problem, journal) = (&mut self.problem, &mut self.journal);
        let is_removed = fixed_column::apply(problem, journal, column)
            || dual_fixing::apply(problem, journal, column)
            || slack::apply(problem, journal, column)
            || self.substitution.implied_free(problem, journal, column)
            || self.substitution.doubleton_inequality(problem, journal, column);
        if !is_removed && journal.mode == Mode::Mip {
            recentring::apply(problem, journal, column);
        }
        if !is_removed && self.is_strengthening {
            integrality::detect_implied_integer(problem, column);
            dual_fixing::tighten_integer_bound(problem, column);
        }
    }
}
