//! A costless column with one entry is a slack: it leaves, and its row's sides widen by what it could add.

use crate::BasisStatus;
use crate::presolve::journal::{Archive, Journal, Record, Saved, Vertex};
use crate::presolve::problem::Problem;
use crate::presolve::range::{Ends, FAR_BOUND, Range, Side};

/// Each slack saves a copy of its row, so many slacks in one long inequality would take quadratic time.
const MAX_INEQUALITY_LENGTH: usize = 64;

pub(in crate::presolve) struct Slack {
    row: usize,
    column: usize,
    coefficient: f64,
    bounds: Range,
    sides: Range,
    others: Saved,
}

/// Removes the column if it is a continuous slack, and returns whether it did.
pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal, column: usize) -> bool {
    let state = *problem.column(column);
    if problem.columns().len(column) != 1 || state.cost != 0.0 || !state.is_continuous() {
        return false;
    }
    let (row, _) = problem.columns().entry(column, 0);
    let is_cheap = problem.sides(row).is_point() || problem.rows().len(row) <= MAX_INEQUALITY_LENGTH;
    if is_cheap {
        absorb(problem, journal, column, state.bounds);
    }
    is_cheap
}

/// Removes a costless singleton column. `bounds` are those of its bounds that must still be enforced.
pub(super) fn absorb(problem: &mut Problem, journal: &mut Journal, column: usize, bounds: Range) {
    let (row, coefficient) = problem.columns().entry(column, 0);
    let sides = problem.sides(row);
    let others = journal.archive.save_others(problem.rows().entries(row), column);
    journal.push(Record::Slack(Slack { row, column, coefficient, bounds, sides, others }));
    problem.remove_column(column, 0.0);
    let term = bounds.times(coefficient);
    let widened = Ends(Side::BOTH.map(|side| outward_sum(side, sides[side], -term[side.opposite()])));
    if widened == Range::FREE {
        problem.remove_row(row);
    } else {
        // A far bound must not blur the side that the near bound gives.
        problem.set_sides(row, widened, sides.magnitude().min(term.magnitude()));
    }
}

/// `a + b`, as a limit on `side`. Where rounding matters it errs outwards, so that the row rules out no more than it did.
fn outward_sum(side: Side, a: f64, b: f64) -> f64 {
    let sum = a + b;
    let is_exact = sum - a == b && sum - b == a;
    if is_exact || sum.abs() < FAR_BOUND { sum } else { sum + side.sign() * f64::EPSILON * sum.abs() }
}

impl Slack {
    /// Gives the column a value that satisfies the row. Returns the statuses of column and row, one of them basic.
    pub(in crate::presolve) fn restore_value(&self, archive: &Archive, values: &mut [f64]) -> [BasisStatus; 2] {
        let rest = archive.dot(self.others, values);
        let meeting = |side: Side| (self.sides[side] - rest) / self.coefficient;
        let side = Side::BOTH.into_iter().find(|&side| self.sides[side].is_finite());
        let (value, statuses) = match side {
            None => {
                let (value, status) = self.bounds.resting_place();
                (value, [status, BasisStatus::Basic])
            }
            Some(side) if self.sides.is_point() || self.bounds.contains(meeting(side)) => {
                (meeting(side), [BasisStatus::Basic, side.status()])
            }
            Some(side) => {
                let bound = if meeting(side) < self.bounds.lower() { Side::Lower } else { Side::Upper };
                (self.bounds[bound], [bound.status(), BasisStatus::Basic])
            }
        };
        let (value, statuses) = if value.abs() < FAR_BOUND { (value, statuses) } else { self.least_move(rest) };
        values[self.column] = value;
        statuses
    }

    /// The value nearest to its resting place that satisfies the row when its other terms add up to `rest`, with the statuses.
    fn least_move(&self, rest: f64) -> (f64, [BasisStatus; 2]) {
        let (resting, status) = self.bounds.resting_place();
        let activity = rest + self.coefficient * resting;
        match Side::BOTH.into_iter().find(|&side| side.excess(activity, self.sides[side]) > 0.0) {
            Some(side) => ((self.sides[side] - rest) / self.coefficient, [BasisStatus::Basic, side.status()]),
            None => (resting, [status, BasisStatus::Basic]),
        }
    }

    pub(in crate::presolve) fn undo(&self, archive: &Archive, vertex: &mut Vertex) {
        if let Some(side) = vertex.rows.active_side(self.row) {
            let bound = side.opposite().times(self.coefficient);
            vertex.values[self.column] = self.bounds[bound];
            vertex.columns.set(self.column, bound.status(), -self.coefficient * vertex.rows.values[self.row]);
        } else {
            let [column_status, row_status] = self.restore_value(archive, &mut vertex.values);
            vertex.columns.set(self.column, column_status, 0.0);
            vertex.rows.set(self.row, row_status, 0.0);
        }
    }
}
