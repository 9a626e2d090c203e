//! Substituting a column out of the model by means of an equation.
//!
//! Multiples of the equation clear the column from the objective and the other rows, which leaves it a
//! [`slack`]. If its bounds are implied, the equation then goes too. If the equation has one other
//! entry, it goes as a singleton row.

use super::{integrality, slack};
use crate::presolve::journal::{Archive, Journal, Mode, Record, Saved, Vertex};
use crate::presolve::matrix::{Lines, Matrix};
use crate::presolve::noise::{DATA_ERROR, is_exact};
use crate::presolve::problem::Problem;
use crate::presolve::range::{FAR_BOUND, Range, Side};

/// A pivot may be this much smaller than the largest entry of its row or of its column, after equilibration.
const PIVOT_THRESHOLD: f64 = 0.01;
/// In a MIP, a pivot is also held to this share of its row in the user's units: nothing cleans up the errors that
/// postsolve magnifies there.
const MIP_PIVOT_THRESHOLD: f64 = 1e-3;
/// The most nonzeros that one substitution may add, net of those it removes.
const MAX_FILL: usize = 4;
/// The most entries that one substitution of an implied free column may update.
const MAX_UPDATES: usize = 200;
/// The most that one substitution may add to a MIP's constant. Other terms must cancel it, and leave its rounding.
const MAX_OFFSET: f64 = 1e10;

/// The row operations of one substitution.
pub(in crate::presolve) struct Elimination {
    row: usize,
    /// The side at which an inequality was found to be tight.
    tight_side: Option<Side>,
    pivot: f64,
    cost: f64,
    other_rows: Saved,
}

#[derive(Clone, Copy)]
struct Pivot {
    row: usize,
    column: usize,
    value: f64,
    tight_side: Option<Side>,
}

/// Chooses pivots, judging their size on an equilibrated matrix so that the user's units do not matter.
pub(in crate::presolve) struct Substitution {
    row_scales: Vec<f64>,
    column_scales: Vec<f64>,
}

/// For each line, the factor that centres its scaled entries on 1.
fn geometric_scales(lines: &Lines, crossing_scales: &[f64]) -> Vec<f64> {
    let scale = |line| {
        let sizes = lines.entries(line).map(|(index, value)| value.abs() * crossing_scales[index]);
        let (least, most) = sizes.fold((f64::MAX, 0.0), |(least, most), size| (size.min(least), size.max(most)));
        if most > 0.0 { (least * most).sqrt().recip() } else { 1.0 }
    };
    (0..lines.count()).map(scale).collect()
}

impl Substitution {
    pub(in crate::presolve) fn new(matrix: &Matrix) -> Self {
        let row_scales = geometric_scales(&matrix.rows, &vec![1.0; matrix.columns.count()]);
        let column_scales = geometric_scales(&matrix.columns, &row_scales);
        Self { row_scales: geometric_scales(&matrix.rows, &column_scales), column_scales }
    }

    /// Removes one column of an equation with two entries, the shorter if it can.
    pub(in crate::presolve) fn doubleton_equation(&self, problem: &mut Problem, journal: &mut Journal, row: usize) {
        let mut entries = [0, 1].map(|position| problem.rows().entry(row, position));
        entries.sort_by_key(|&(column, _)| problem.columns().len(column));
        let mut pivots = entries.into_iter().map(|(column, value)| Pivot { row, column, value, tight_side: None });
        if let Some(pivot) = pivots.find(|&pivot| self.is_sound(problem, journal.mode, pivot)) {
            substitute(problem, journal, pivot, problem.bounds(pivot.column));
        }
    }

    /// Removes a column whose bounds are implied, with one of its rows. Returns whether it did.
    pub(in crate::presolve) fn implied_free(
        &self,
        problem: &mut Problem,
        journal: &mut Journal,
        column: usize,
    ) -> bool {
        let other_rows = problem.columns().len(column).saturating_sub(1);
        let entries = problem.columns().entries(column).filter(|&(row, _)| problem.sides(row).is_point());
        let equations = entries.map(|(row, value)| Pivot { row, column, value, tight_side: None });
        let mut pivots = equations
            .chain(tight_inequality(problem, column).map(|(pivot, _)| pivot))
            .filter(|pivot| other_rows * problem.rows().len(pivot.row).saturating_sub(1) <= MAX_UPDATES)
            .peekable();
        if pivots.peek().is_none() || !Side::BOTH.into_iter().all(|side| problem.is_bound_implied(column, side)) {
            return false;
        }
        let sound = pivots.filter(|&pivot| self.is_sound(problem, journal.mode, pivot));
        let shortest = sound.min_by_key(|pivot| problem.rows().len(pivot.row));
        let Some(pivot) = shortest.filter(|&pivot| has_little_fill(problem.matrix(), pivot)) else { return false };
        substitute(problem, journal, pivot, Range::FREE);
        true
    }

    /// Removes a column that an inequality with two entries stops before its own bound does. Returns whether it did.
    pub(in crate::presolve) fn doubleton_inequality(
        &self,
        problem: &mut Problem,
        journal: &mut Journal,
        column: usize,
    ) -> bool {
        let Some((pivot, direction)) = tight_inequality(problem, column) else { return false };
        let applies = problem.rows().len(pivot.row) == 2
            && problem.is_bound_implied(column, direction)
            && self.is_sound(problem, journal.mode, pivot);
        if applies {
            let mut bounds = problem.bounds(column);
            bounds[direction] = direction.infinity();
            substitute(problem, journal, pivot, bounds);
        }
        applies
    }

    /// Whether the pivot respects sets and integrality, and is large enough.
    fn is_sound(&self, problem: &Problem, mode: Mode, pivot: Pivot) -> bool {
        let Pivot { row, column, value, tight_side } = pivot;
        let state = problem.column(column);
        let side = problem.row(row).side(tight_side.unwrap_or(Side::Lower));
        if !side.divided_by(value).is_accurate(problem.tolerance) {
            return false;
        }
        if mode == Mode::Mip && (state.cost / value * side.value).abs() > MAX_OFFSET {
            return false;
        }
        if state.in_set || state.integer && !integrality::keeps_whole(problem, row, column, value, side.value) {
            return false;
        }
        let row_entries = || problem.rows().entries(row);
        // A singleton whose own row implies its bounds meets them whatever errors the other columns have.
        let magnifies_errors = problem.columns().len(column) > 1 || problem.rows().len(row) == 2;
        if mode == Mode::Mip
            && magnifies_errors
            && row_entries().any(|(_, other)| MIP_PIVOT_THRESHOLD * other.abs() > value.abs())
        {
            return false;
        }
        leads(problem.columns().entries(column), &self.row_scales, value * self.row_scales[row])
            || leads(row_entries(), &self.column_scales, value * self.column_scales[column])
    }
}

/// Whether a scaled pivot is large enough for its line.
fn leads(mut entries: impl Iterator<Item = (usize, f64)>, scales: &[f64], pivot: f64) -> bool {
    entries.all(|(index, value)| PIVOT_THRESHOLD * value.abs() * scales[index] <= pivot.abs())
}

/// The only row that stops a column from following its cost, and the direction in which it would go. Unless a bound
/// stops it first, some optimum has that row tight.
fn tight_inequality(problem: &Problem, column: usize) -> Option<(Pivot, Side)> {
    let cost = problem.column(column).cost;
    Side::BOTH.into_iter().filter(|side| side.sign() * cost <= 0.0).find_map(|side| {
        let mut locks = problem.locks(column, side);
        let (row, value) = locks.next()?;
        let is_sole_inequality = !problem.sides(row).is_point() && locks.next().is_none();
        let is_needlessly_far = cost == 0.0 && (problem.sides(row)[side.times(value)] / value).abs() >= FAR_BOUND;
        (is_sole_inequality && !is_needlessly_far)
            .then_some((Pivot { row, column, value, tight_side: Some(side.times(value)) }, side))
    })
}

fn has_little_fill(matrix: &Matrix, pivot: Pivot) -> bool {
    let (row_length, column_length) = (matrix.rows.len(pivot.row), matrix.columns.len(pivot.column));
    let allowed = MAX_FILL + row_length + column_length - 1;
    let rows = matrix.columns.entries(pivot.column).filter(|&(row, _)| row != pivot.row);
    let updated = rows.flat_map(|(row, _)| matrix.rows.entries(pivot.row).map(move |(column, _)| (row, column)));
    (row_length - 1) * (column_length - 1) <= allowed
        || updated.filter(|&(row, column)| matrix.find(row, column).is_none()).nth(allowed).is_none()
}

/// `bounds` are those of the column's bounds that must still be enforced.
fn substitute(problem: &mut Problem, journal: &mut Journal, pivot: Pivot, bounds: Range) {
    let Pivot { row, column, value, tight_side } = pivot;
    let side = problem.row(row).side(tight_side.unwrap_or(Side::Lower));
    problem.set_sides(row, Range::new(side.value, side.value), 0.0);
    let cost = problem.column(column).cost;
    let other_rows = journal.archive.save_others(problem.columns().entries(column), row);
    for &(target, coefficient) in journal.archive.get(other_rows) {
        let factor = -coefficient / value;
        for position in 0..problem.rows().len(row) {
            let (other, entry) = problem.rows().entry(row, position);
            problem.add_coefficient(target, other, factor * entry);
        }
        problem.shift_sides(target, factor, side.value);
        // A factor that was rounded leaves errors in the entries too, whose terms are about as large as the side.
        let own_error = if is_exact(factor) { 0.0 } else { DATA_ERROR * side.magnitude };
        problem.blur_sides(target, factor.abs() * (problem.row(row).side_error + own_error));
        problem.set_sides(target, problem.sides(target), factor.abs() * side.magnitude);
    }
    if cost != 0.0 {
        for position in 0..problem.rows().len(row) {
            let (other, entry) = problem.rows().entry(row, position);
            problem.add_cost(other, -cost / value * entry);
        }
        problem.add_offset(cost / value * side.value);
    }
    journal.push(Record::Elimination(Elimination { row, tight_side, pivot: value, cost, other_rows }));
    slack::absorb(problem, journal, column, bounds);
}

impl Elimination {
    /// Row operations leave the reduced costs alone, and change only the equation's dual.
    pub(in crate::presolve) fn undo(&self, archive: &Archive, vertex: &mut Vertex) {
        let duals = &vertex.rows.values;
        let dual = duals[self.row] + (self.cost - archive.dot(self.other_rows, duals)) / self.pivot;
        vertex.rows.set(self.row, self.tight_side.unwrap_or(Side::favoured_by(dual)).status(), dual);
    }
}
