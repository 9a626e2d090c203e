//! Two columns that are multiples of each other merge if their costs are in the same ratio. Otherwise the dearer
//! goes to its bound if the cheaper can always stand in for it.

use super::fixed_column;
use super::parallel::{Comparer, candidate_groups};
use crate::BasisStatus;
use crate::presolve::journal::{Journal, Mode, Record, Vertex};
use crate::presolve::problem::Problem;
use crate::presolve::range::{Ends, Range, Side};
use crate::presolve::rounding::{cancelling_sum, is_whole};

/// Merging columns whose sizes differ by more than this would magnify the errors in one of them.
const MAX_MERGE_RATIO: f64 = 1e3;
/// Each column is compared with this many earlier ones of its group, which keeps a large group linear.
const MAX_PARTNERS: usize = 4;

/// The kept column stands for `kept + ratio * removed`.
pub(in crate::presolve) struct MergedColumns {
    kept: usize,
    removed: usize,
    ratio: f64,
    kept_bounds: Range,
    removed_bounds: Range,
}

pub(in crate::presolve) fn apply(problem: &mut Problem, journal: &mut Journal) {
    let mut comparer = Comparer::new(problem.rows());
    let mut partners = Vec::new();
    for group in candidate_groups(problem.columns()) {
        partners.clear();
        for column in group {
            if problem.column(column).in_set {
                continue;
            }
            for &partner in partners.iter().rev().take(MAX_PARTNERS) {
                if let Some(ratio) = comparer.ratio(problem.columns(), partner, column) {
                    let _ = merge(problem, journal, partner, column, ratio)
                        || fix_dominated(problem, journal, partner, column, ratio)
                        || fix_dominated(problem, journal, column, partner, ratio.recip());
                }
            }
            partners.push(column);
            while partners.pop_if(|&mut last| !problem.column_list.remains(last)).is_some() {}
        }
    }
}

/// What a unit of `other` costs beyond the `ratio` units of `base` that have the same effect.
fn extra_cost(problem: &Problem, base: usize, other: usize, ratio: f64) -> f64 {
    cancelling_sum(problem.column(other).cost, -ratio * problem.column(base).cost)
}

fn fix_dominated(problem: &mut Problem, journal: &mut Journal, base: usize, other: usize, ratio: f64) -> bool {
    if problem.column(base).integer && !(problem.column(other).integer && is_whole(ratio)) {
        return false;
    }
    let extra_cost = extra_cost(problem, base, other, ratio);
    Side::BOTH.into_iter().any(|side| {
        let base_side = side.opposite().times(ratio);
        // An LP could rest on an implied bound, and then the fixed column's reduced cost would have the wrong sign.
        let has_room = || match journal.mode {
            Mode::Lp => problem.bounds(base)[base_side].is_infinite(),
            Mode::Mip => problem.is_bound_implied(base, base_side),
        };
        side.sign() * extra_cost <= 0.0 && has_room() && fixed_column::fix_at(problem, journal, other, side)
    })
}

fn merge(problem: &mut Problem, journal: &mut Journal, kept: usize, removed: usize, ratio: f64) -> bool {
    let (kept_bounds, removed_bounds) = (problem.bounds(kept), problem.bounds(removed));
    let bounds = Ends(Side::BOTH.map(|side| kept_bounds[side] + removed_bounds.times(ratio)[side]));
    // A free sum may stay nonbasic at zero, and then both parts need a nonbasic place.
    let can_rest =
        bounds != Range::FREE || kept_bounds.resting_place().0 + ratio * removed_bounds.resting_place().0 == 0.0;
    let can_merge = can_rest
        && problem.column(kept).is_continuous()
        && problem.column(removed).is_continuous()
        && extra_cost(problem, kept, removed, ratio) == 0.0
        && (MAX_MERGE_RATIO.recip()..=MAX_MERGE_RATIO).contains(&ratio.abs());
    if can_merge {
        journal.push(Record::MergedColumns(MergedColumns { kept, removed, ratio, kept_bounds, removed_bounds }));
        problem.remove_column(removed, 0.0);
        Side::BOTH.into_iter().for_each(|side| problem.set_bound(kept, side, bounds[side]));
    }
    can_merge
}

impl MergedColumns {
    pub(in crate::presolve) fn reduce_values(&self, values: &mut [f64]) {
        values[self.kept] += self.ratio * values[self.removed];
    }

    /// Splits the merged value. Returns the statuses of the kept and the removed column, one of them basic.
    pub(in crate::presolve) fn restore_values(&self, values: &mut [f64]) -> [BasisStatus; 2] {
        let total = values[self.kept];
        let (resting, resting_status) = self.removed_bounds.resting_place();
        let remainder = total - self.ratio * resting;
        if self.kept_bounds.contains(remainder) {
            (values[self.kept], values[self.removed]) = (remainder, resting);
            return [BasisStatus::Basic, resting_status];
        }
        let side = if remainder < self.kept_bounds.lower() { Side::Lower } else { Side::Upper };
        values[self.kept] = self.kept_bounds[side];
        values[self.removed] = (total - self.kept_bounds[side]) / self.ratio;
        [side.status(), BasisStatus::Basic]
    }

    pub(in crate::presolve) fn undo(&self, vertex: &mut Vertex) {
        if let Some(side) = vertex.columns.active_side(self.kept) {
            let removed_side = side.times(self.ratio);
            vertex.values[self.kept] = self.kept_bounds[side];
            vertex.values[self.removed] = self.removed_bounds[removed_side];
            vertex.columns.set(self.removed, removed_side.status(), self.ratio * vertex.columns.values[self.kept]);
            return;
        }
        let is_resting = vertex.columns.statuses[self.kept] == BasisStatus::Zero;
        let [kept_status, removed_status] = self.restore_values(&mut vertex.values);
        vertex.columns.set(self.kept, if is_resting { self.kept_bounds.resting_place().1 } else { kept_status }, 0.0);
        vertex.columns.set(self.removed, removed_status, 0.0);
    }
}
