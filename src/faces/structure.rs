//! What the structure of one block says about where its worst vertex can lie.

use adaro_solver::{Model, Row};

use crate::form::{Form, Link};
use crate::set::{Block, UncertaintySet};
use crate::support::sparse::entries_by_column;

/// Numbers that differ by less than this, relatively, were meant to be equal.
const SAME: f64 = 1e-11;

/// The way that a column can move without ever helping the planner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Monotonicity {
    Increasing,
    Decreasing,
    Unknown,
}

/// A block, with the facts that prune its tree of faces.
pub(crate) struct Structure<'a> {
    pub(crate) block: &'a Block,
    pub(super) monotonicity: Vec<Monotonicity>,
    /// Whether every vertex has each continuous column on a bound.
    pub(super) has_corners_only: bool,
    /// The block's entries by column, as `(row, coefficient)`.
    pub(crate) columns: Vec<Vec<(usize, f64)>>,
}

impl<'a> Structure<'a> {
    /// One structure for each block of the set. They hold for every plan within the bounds on `x`.
    pub(crate) fn of_blocks(form: &Form, set: &'a UncertaintySet) -> Vec<Self> {
        let monotonicity = monotonicity_of_columns(form, set.size());
        let structure = |block: &'a Block| {
            let columns = entries_by_column(&block.model);
            let monotonicity = block.columns.iter().map(|&column| monotonicity[column]).collect();
            Self { block, monotonicity, has_corners_only: has_corners_only(&block.model), columns }
        };
        set.blocks.iter().map(structure).collect()
    }

    /// The shares of its range above its lower bound at which a column can stand in a vertex, if they are so few:
    /// the whole range, and under a budget that is not whole also the part that is left over.
    pub(crate) fn vertex_levels(&self) -> Option<Vec<f64>> {
        let model = &self.block.model;
        if self.has_corners_only {
            return model.columns.iter().all(|c| !c.integer || c.upper - c.lower <= 1.0).then(|| vec![1.0]);
        }
        let [row] = &model.rows[..] else { return None };
        let (sign, is_continuous) = (row.entries[0].1.signum(), !self.block.has_integers());
        let is_budget = row.entries.iter().all(|entry| sign * entry.1 > 0.0)
            && (row.lower.is_infinite() || row.upper.is_infinite() || row.lower == row.upper);
        let (step, base) = common_step(model, row).filter(|_| is_budget && is_continuous)?;
        let side = if row.upper.is_finite() { row.upper } else { row.lower };
        Some(vec![1.0, (sign * (side - base) / step).fract()])
    }

    /// How many columns may be at their upper bounds, if the block's vertices are all such choices and no others.
    pub(crate) fn count_limit(&self) -> Option<usize> {
        let model = &self.block.model;
        let [row] = &model.rows[..] else { return None };
        let (step, base) = common_step(model, row).filter(|_| self.vertex_levels().is_some_and(|all| all == [1.0]))?;
        let is_budget = row.lower <= base && row.entries.iter().all(|entry| entry.1 > 0.0);
        (is_budget && is_count(model, row)).then(|| ((row.upper - base) / step).round() as usize)
    }

    /// A number that the vertices which can be worst do not fall short of, if one budget makes that easy to tell.
    pub(super) fn least_vertex_count(&self) -> Option<f64> {
        let model = &self.block.model;
        let [row] = &model.rows[..] else { return None };
        let is_budget = row.upper.is_finite() && row.entries.iter().all(|entry| entry.1 > 0.0);
        let (step, base) = common_step(model, row).filter(|_| is_budget)?;
        let may_rise = |&&(at, _): &&(usize, f64)| {
            self.monotonicity[at] != Monotonicity::Decreasing && model.columns[at].lower < model.columns[at].upper
        };
        let size = row.entries.iter().filter(may_rise).count();
        let chosen = (((row.upper - base) / step + SAME) as usize).min(size);
        Some((0..chosen.min(size - chosen)).map(|index| (size - index) as f64 / (index + 1) as f64).product())
    }

    /// The way that the block's column `column` can move without ever helping the planner: 1, -1, or 0 if unknown.
    pub(crate) fn worsening_sign(&self, column: usize) -> f64 {
        match self.monotonicity[column] {
            Monotonicity::Increasing => 1.0,
            Monotonicity::Decreasing => -1.0,
            Monotonicity::Unknown => 0.0,
        }
    }
}

/// A move is worsening if it only tightens rows and only raises the cost, whatever the plan.
fn monotonicity_of_columns(form: &Form, size: usize) -> Vec<Monotonicity> {
    let (mut up_helps, mut down_helps) = (vec![false; size], vec![false; size]);
    let rows = form.links.iter().zip(&form.recourse.rows).zip(form.idle_rows()).filter(|pair| !pair.1);
    let rows = rows.map(|((link, row), _)| (link, row.lower, row.upper));
    for (link, lower, upper) in rows.chain([(&form.cost, f64::NEG_INFINITY, 0.0)]) {
        for (column, least, most) in coefficient_ranges(link, &form.first) {
            up_helps[column] |= (most > 0.0 && lower.is_finite()) || (least < 0.0 && upper.is_finite());
            down_helps[column] |= (least < 0.0 && lower.is_finite()) || (most > 0.0 && upper.is_finite());
        }
    }
    let monotonicity = |helps| match helps {
        (false, _) => Monotonicity::Increasing,
        (true, false) => Monotonicity::Decreasing,
        (true, true) => Monotonicity::Unknown,
    };
    up_helps.into_iter().zip(down_helps).map(monotonicity).collect()
}

/// Each uncertain column of `link`, with the least and most that its coefficient can be.
fn coefficient_ranges(link: &Link, first: &Model) -> Vec<(usize, f64, f64)> {
    let mut ranges: Vec<_> = link.uncertain.iter().map(|&(column, value)| (column, value, value)).collect();
    if !link.products.is_empty() {
        ranges.extend(link.products.iter().map(|term| {
            let x = &first.columns[term.first];
            let (a, b) = (term.coefficient * x.lower, term.coefficient * x.upper);
            (term.uncertain, a.min(b), a.max(b))
        }));
        ranges.sort_by_key(|range| range.0);
        ranges.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                (kept.1, kept.2) = (kept.1 + next.1, kept.2 + next.2);
            }
            next.0 == kept.0
        });
    }
    ranges
}

/// True if the rows count columns, against whole limits, over nested or disjoint groups.
/// Such a matrix is totally unimodular once each column's range is mapped to `[0, 1]`.
fn has_corners_only(model: &Model) -> bool {
    if model.columns.iter().all(|column| column.integer) {
        return true;
    }
    if model.columns.iter().any(|column| column.integer && column.upper - column.lower > 1.0) {
        return false;
    }
    let mut rows: Vec<&Row> = model.rows.iter().collect();
    rows.sort_by_key(|row| std::cmp::Reverse(row.entries.len()));
    let mut smallest_group = vec![usize::MAX; model.columns.len()];
    rows.iter().enumerate().all(|(index, row)| {
        let parent = smallest_group[row.entries[0].0];
        let is_nested =
            row.entries.iter().all(|entry| std::mem::replace(&mut smallest_group[entry.0], index) == parent);
        let has_one_sign = row.entries.iter().all(|entry| entry.1 * row.entries[0].1 > 0.0);
        is_nested && (has_one_sign || rows.len() == 1) && is_count(model, row)
    })
}

/// The step by which every column can move the row, if they agree, and the row's level with all at their lower bounds.
fn common_step(model: &Model, row: &Row) -> Option<(f64, f64)> {
    let step = |&(at, value): &(usize, f64)| value.abs() * (model.columns[at].upper - model.columns[at].lower);
    let mut steps = row.entries.iter().map(step).filter(|&step| step > 0.0);
    let first = steps.next().unwrap_or(1.0);
    let base = row.entries.iter().map(|&(column, value)| value * model.columns[column].lower).sum();
    steps.all(|other| (other - first).abs() <= SAME * first).then_some((first, base))
}

/// Whether each column can move the row by the same step, and its sides lie a whole number of steps away.
fn is_count(model: &Model, row: &Row) -> bool {
    let Some((step, base)) = common_step(model, row) else { return false };
    [row.lower, row.upper].into_iter().all(|side| {
        let count = (side - base) / step;
        // The miss is weighed against the side itself: beside a huge step, any side is nearly no step at all.
        side.is_infinite() || (count - count.round()).abs() * step <= SAME * (side - base).abs().max(1.0)
    })
}
