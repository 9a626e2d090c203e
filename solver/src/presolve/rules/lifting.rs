//! Lifting a probed binary into a short inequality that one of its values leaves slack.
//!
//! For example, a ramping limit `y - previous <= 100` becomes `y - previous <= 100 on` if `on = 0` forces `y = 0`.
//! Rows of integer columns alone are left to the cuts, which know their structure better.

use super::coefficient_tightening::{MIN_COEFFICIENT_IN_TOLERANCES, sole_side};
use super::propagation::Trial;
use crate::presolve::problem::Problem;
use crate::presolve::range::{FAR_BOUND, Side};

/// Longer rows are left alone, which also limits how many binaries one row can gain.
const MAX_ROW_LENGTH: usize = 3;
/// The slack must be this share of the most by which the row can be broken, or the new entry would cost more than it cuts off.
const MIN_SLACK_SHARE: f64 = 0.05;

/// The row's `side` can move in by `slack` when the binary takes its bound on `value`.
pub(super) struct Lift {
    row: usize,
    side: Side,
    binary: usize,
    value: Side,
    slack: f64,
}

impl Lift {
    /// The lifts that follow from a trial of `binary` at `value`.
    pub(super) fn find_all(problem: &Problem, trial: &Trial, binary: usize, value: Side) -> impl Iterator<Item = Self> {
        let rows = trial.changed_rows().iter().copied().filter(|&row| problem.rows().len(row) <= MAX_ROW_LENGTH);
        rows.filter_map(move |row| {
            let side = sole_side(problem.sides(row))?;
            let slack = -trial.row(row).greatest_excess(side)?.widened(Side::Upper);
            let span = problem.row(row).greatest_excess(side)?.value;
            let is_worthwhile = span > 0.0
                && slack >= MIN_SLACK_SHARE * span
                && (MIN_COEFFICIENT_IN_TOLERANCES * problem.tolerance..FAR_BOUND).contains(&slack);
            let is_mixed = || problem.rows().entries(row).any(|(column, _)| !problem.column(column).integer);
            (is_worthwhile && is_mixed() && problem.matrix().find(row, binary).is_none()).then_some(Self {
                row,
                side,
                binary,
                value,
                slack,
            })
        })
    }

    /// Leaves the row as it is at the binary's other value.
    pub(super) fn apply(&self, problem: &mut Problem, trial: &mut Trial) {
        let coefficient = self.side.sign() * self.value.sign() * self.slack;
        problem.add_coefficient(self.row, self.binary, coefficient);
        problem.shift_sides(self.row, coefficient, problem.bounds(self.binary)[self.value.opposite()]);
        trial.copy_lifted_row(problem, self.row, self.slack);
    }
}
