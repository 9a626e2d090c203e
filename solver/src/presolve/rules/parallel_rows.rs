//! Of two rows that are multiples of each other, one takes the tighter sides and the other goes.

use super::coefficient_tightening::sole_side;
use super::parallel::{Comparer, candidate_groups};
use crate::presolve::journal::{Journal, Record, Vertex};
use crate::presolve::problem::{Infeasible, Outcome, Problem};
use crate::presolve::range::{Ends, Side};

pub(in crate::presolve) struct MergedRows {
    kept: usize,
    removed: usize,
    /// The removed row over the kept one.
    ratio: f64,
    /// Which of the kept row's sides came from the removed one.
    tightened: Ends<bool>,
}

/// Opposite inequalities become one ranged row only if `forms_ranges`; apart, each can still be strengthened.
pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal, forms_ranges: bool) -> Outcome {
    let mut comparer = Comparer::new(problem.columns());
    for group in candidate_groups(problem.rows()) {
        let mut kept = group[0];
        for &row in &group[1..] {
            match comparer.ratio(problem.rows(), kept, row) {
                Some(ratio) if !forms_ranges && would_form_range(problem, kept, row, ratio) => {}
                // The larger row stays, since the same tolerance is stricter on it.
                Some(ratio) if ratio.abs() > 1.0 => {
                    merge(problem, journal, row, kept, ratio.recip())?;
                    kept = row;
                }
                Some(ratio) => merge(problem, journal, kept, row, ratio)?,
                None => {}
            }
        }
    }
    Ok(())
}

fn would_form_range(problem: &Problem, first: usize, second: usize, ratio: f64) -> bool {
    sole_side(problem.sides(first)).is_some_and(|side| {
        let other_side = side.opposite().times(ratio);
        let limit = problem.row(second).side(other_side).divided_by(ratio);
        sole_side(problem.sides(second)) == Some(other_side) && !limit.ties_with(problem.sides(first)[side])
    })
}

fn merge(problem: &mut Problem, journal: &mut Journal, kept: usize, removed: usize, ratio: f64) -> Outcome {
    let old = problem.sides(kept);
    let mut sides = old;
    for side in Side::BOTH {
        let mut limit = problem.row(removed).side(side.times(ratio)).divided_by(ratio);
        limit.magnitude += problem.row(kept).side_magnitude;
        if !limit.tightens(side, old[side]) {
            continue;
        }
        let other_side = sides[side.opposite()];
        sides[side] = if limit.ties_with(other_side) { other_side } else { limit.value };
        if sides.width() < 0.0 {
            let is_clear = limit.is_clearly_past(side.opposite(), other_side, problem.tolerance);
            return if is_clear { Err(Infeasible) } else { Ok(()) };
        }
    }
    let tightened = Ends(Side::BOTH.map(|side| sides[side] != old[side]));
    journal.push(Record::MergedRows(MergedRows { kept, removed, ratio, tightened }));
    problem.set_sides(kept, sides, problem.row(removed).side_magnitude / ratio.abs());
    problem.blur_sides(kept, problem.row(removed).side_error / ratio.abs());
    problem.remove_row(removed);
    Ok(())
}

impl MergedRows {
    /// The dual goes to the row that supplied the active side.
    pub(in crate::presolve) fn undo(&self, vertex: &mut Vertex) {
        if let Some(side) = vertex.rows.active_side(self.kept).filter(|&side| self.tightened[side]) {
            let dual = vertex.rows.values[self.kept] / self.ratio;
            vertex.rows.set(self.removed, side.times(self.ratio).status(), dual);
            vertex.rows.make_basic(self.kept);
        }
    }
}
