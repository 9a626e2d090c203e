//! Probing: trying both values of a binary column and keeping what follows from either (Savelsbergh, 1994).
//!
//! An impossible value fixes the column. A bound that holds for both values holds always. A column that each value
//! fixes is an affine function of the binary. A row that one value leaves slack gets a smaller coefficient.

use std::cmp::Reverse;

use super::coefficient_tightening::{shrink, sole_side};
use super::lifting::Lift;
use super::propagation::Trial;
use crate::presolve::budget::Budget;
use crate::presolve::journal::{Journal, Record};
use crate::presolve::problem::{Outcome, Problem};
use crate::presolve::range::{Range, Side};
use crate::presolve::rounding::Estimate;

/// Entries that a pass may visit without a finding, per nonzero of the model.
const PATIENCE_PER_NONZERO: u64 = 10;
/// Entries that a pass may visit without a finding, however small the model.
const MIN_PATIENCE: u64 = 20_000;

/// `column = constant + slope * binary`.
pub(in crate::presolve) struct AffineColumn {
    column: usize,
    binary: usize,
    constant: f64,
    slope: f64,
}

impl AffineColumn {
    pub(in crate::presolve) fn restore_value(&self, values: &mut [f64]) {
        values[self.column] = self.constant + self.slope * values[self.binary];
    }

    /// Does nothing if later findings have fixed or removed either column.
    fn substitute(self, problem: &mut Problem, journal: &mut Journal) {
        let Self { column, binary, constant, slope } = self;
        let is_allowed = |value| problem.bounds(column).contains(constant + slope * value);
        if !problem.column(binary).is_binary() || !problem.bounds(binary).0.into_iter().all(is_allowed) {
            return;
        }
        for position in 0..problem.columns().len(column) {
            let (row, coefficient) = problem.columns().entry(column, position);
            problem.add_coefficient(row, binary, slope * coefficient);
        }
        problem.add_cost(binary, slope * problem.column(column).cost);
        problem.remove_column(column, constant);
        journal.push(Record::AffineColumn(self));
    }
}

/// A coefficient of the probed column that can shrink to `needed`.
struct LooseEntry {
    row: usize,
    side: Side,
    coefficient: f64,
    needed: Estimate,
}

/// One pass over the binary columns.
struct Prober {
    trial: Trial,
    /// The bounds that follow from the probed column's upper value.
    first_bounds: Vec<(usize, Range)>,
    loose_entries: Vec<LooseEntry>,
    lifts: Vec<Lift>,
    affine_columns: Vec<AffineColumn>,
}

/// Probes the binaries with the most entries first, until the budget is spent or findings dry up.
pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal, budget: &mut Budget) -> Outcome {
    let mut binaries: Vec<_> =
        problem.column_list.remaining().filter(|&index| problem.column(index).is_binary()).collect();
    binaries.sort_by_key(|&column| Reverse(problem.columns().len(column)));
    let nonzeros: usize = problem.row_list.remaining().map(|row| problem.rows().len(row)).sum();
    let patience = MIN_PATIENCE + PATIENCE_PER_NONZERO * nonzeros as u64;
    let mut prober = Prober {
        trial: Trial::new(problem),
        first_bounds: vec![],
        loose_entries: vec![],
        lifts: vec![],
        affine_columns: vec![],
    };
    let mut last_finding = 0;
    for column in binaries {
        let (work, findings) = (prober.trial.work, (problem.edits(), prober.affine_columns.len()));
        if problem.column(column).is_binary() {
            prober.probe(problem, column)?;
        }
        if findings != (problem.edits(), prober.affine_columns.len()) {
            last_finding = prober.trial.work;
        }
        if !budget.spend_after(problem.matrix().reads(), prober.trial.work - work)
            || prober.trial.work - last_finding > patience
        {
            break;
        }
    }
    for affine in prober.affine_columns {
        if budget.spend_after(problem.matrix().reads(), 0) {
            affine.substitute(problem, journal);
        }
    }
    Ok(())
}

impl Prober {
    fn probe(&mut self, problem: &mut Problem, binary: usize) -> Outcome {
        self.loose_entries.clear();
        self.lifts.clear();
        if self.try_value(problem, binary, Side::Upper).is_err() {
            return self.settle(problem, binary, Side::Lower);
        }
        self.note_bounds();
        self.trial.reset(problem);
        if self.try_value(problem, binary, Side::Lower).is_err() {
            return self.settle(problem, binary, Side::Upper);
        }
        self.join_outcomes(problem, binary);
        self.adopt_bounds(problem);
        for &LooseEntry { row, side, coefficient, needed } in &self.loose_entries {
            if shrink(problem, (row, side), (binary, coefficient), needed) {
                self.trial.copy_row(problem, row);
            }
        }
        self.lifts.iter().for_each(|lift| lift.apply(problem, &mut self.trial));
        Ok(())
    }

    /// Propagates one value, and notes the rows that it relaxes by more than they can use.
    fn try_value(&mut self, problem: &Problem, binary: usize, value: Side) -> Outcome {
        self.trial.assume(problem, binary, value)?;
        self.lifts.extend(Lift::find_all(problem, &self.trial, binary, value));
        for (row, coefficient) in problem.columns().entries(binary) {
            let side = value.opposite().times(coefficient);
            if sole_side(problem.sides(row)) == Some(side)
                && let Some(excess) = self.trial.row(row).greatest_excess(side)
                && excess.value < 0.0
                // A row that holds for the other value too should go, not fade.
                && excess.value + coefficient.abs() > excess.error()
            {
                let needed = Estimate { value: excess.value + coefficient.abs(), ..excess };
                self.loose_entries.push(LooseEntry { row, side, coefficient, needed });
            }
        }
        Ok(())
    }

    /// Fixes the binary at its only possible value, with all that follows.
    fn settle(&mut self, problem: &mut Problem, binary: usize, value: Side) -> Outcome {
        self.trial.reset(problem);
        self.trial.assume(problem, binary, value)?;
        self.note_bounds();
        self.adopt_bounds(problem);
        Ok(())
    }

    fn note_bounds(&mut self) {
        self.first_bounds.clear();
        self.first_bounds
            .extend(self.trial.changed_columns().iter().map(|&column| (column, self.trial.bounds(column))));
    }

    /// Widens the noted bounds to cover the current trial too.
    fn join_outcomes(&mut self, problem: &Problem, binary: usize) {
        for (column, at_upper) in &mut self.first_bounds {
            let (column, at_lower) = (*column, self.trial.bounds(*column));
            let slope = at_upper.lower() - at_lower.lower();
            let is_affine = at_lower.is_point() && at_upper.is_point() && slope != 0.0;
            if is_affine && column != binary && !problem.column(column).in_set {
                let constant = at_lower.lower() - slope * problem.bounds(binary).lower();
                self.affine_columns.push(AffineColumn { column, binary, constant, slope });
            }
            *at_upper = Range::new(at_lower.lower().min(at_upper.lower()), at_lower.upper().max(at_upper.upper()));
        }
    }

    /// Ends the trial and makes the noted bounds the problem's own.
    fn adopt_bounds(&mut self, problem: &mut Problem) {
        self.trial.reset(problem);
        for &(column, bounds) in &self.first_bounds {
            for side in Side::BOTH {
                if bounds[side] != problem.bounds(column)[side] {
                    problem.set_bound(column, side, bounds[side]);
                    self.trial.copy_column(problem, column);
                }
            }
        }
    }
}
