//! The second stage as a list of one-sided constraints and equations.

use std::ops::Range;

use adaro_solver::Row;

use super::affine_rule::ExtraColumn;
use crate::form::{Form, Link, SecondStage};
use crate::support::lp::{self, finite_sides};

/// What a constraint stands for. A sign is 1 for an upper side or bound, and -1 for a lower one.
#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    Cost,
    Row {
        row: usize,
        sign: f64,
    },
    Bound {
        column: usize,
        sign: f64,
    },
    /// A bound on a column that has been solved for.
    Derived,
}

/// `recourse * y + link(x, u) <= side`, or `= side`.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub(super) recourse: Vec<(usize, f64)>,
    /// It holds no product twice.
    pub(super) link: Link,
    pub(super) side: f64,
    pub(super) is_equation: bool,
    pub(super) source: Source,
}

impl Constraint {
    /// `recourse * y <= 0`.
    pub(super) fn on(recourse: Vec<(usize, f64)>, source: Source) -> Self {
        Self { recourse, link: Link::default(), side: 0.0, is_equation: false, source }
    }
}

/// Everything that a rule must meet. Constraint [`COST`](Self::COST) is the total cost, less the worst case.
pub(crate) struct Constraints {
    pub(super) list: Vec<Constraint>,
    /// The bounds on each `y`, tightened by the rows that hold it alone.
    pub(super) bounds: Vec<(f64, f64)>,
    /// For each `y`, the constraints other than bounds that hold it, with its coefficient.
    pub(super) columns: Vec<Vec<(usize, f64)>>,
    /// For each recourse row, the constraints that it became.
    pub(super) of_row: Vec<Range<usize>>,
}

impl Constraints {
    pub(super) const COST: usize = 0;

    /// For one plan, which has a recourse under some scenario. No link holds `x`.
    pub(crate) fn new(form: &Form, stage: &SecondStage) -> Self {
        let link = |uncertain| Link { uncertain, ..Link::default() };
        let rows = stage.rows.iter().map(|row| (row, link(row.entries.clone())));
        Self::from_rows(form, (link(nonzero(stage.costs.iter().copied())), stage.constant), rows, true)
    }

    /// For every plan. An equation becomes two inequalities, since only their duals name points of the set.
    pub(super) fn for_any_plan(form: &Form) -> Self {
        let rows = form.recourse.rows.iter().zip(form.links.iter().cloned());
        Self::from_rows(form, (form.cost.clone(), form.offset), rows, false)
    }

    /// `rows` has the sides and the link of each recourse row.
    fn from_rows<'a>(
        form: &Form,
        (cost, offset): (Link, f64),
        rows: impl Iterator<Item = (&'a Row, Link)>,
        keeps_equations: bool,
    ) -> Self {
        let recourse = nonzero(form.recourse.columns.iter().map(|column| column.cost));
        let link = signed_link(&cost, 1.0);
        let mut list = vec![Constraint { recourse, link, side: -offset, is_equation: false, source: Source::Cost }];
        let mut bounds: Vec<(f64, f64)> = form.recourse.columns.iter().map(|c| (c.lower, c.upper)).collect();
        let mut of_row = Vec::new();
        for (row, (own, (sides, link))) in form.recourse.rows.iter().zip(rows).enumerate() {
            let start = list.len();
            if let ([(column, value)], [], [], []) =
                (&own.entries[..], &link.first[..], &link.uncertain[..], &link.products[..])
                && let Some(narrowed) = lp::narrowed(bounds[*column], *value, sides)
            {
                bounds[*column] = narrowed;
            } else {
                let is_equation = keeps_equations && sides.lower == sides.upper;
                let kept = finite_sides(sides.lower, sides.upper).take(if is_equation { 1 } else { 2 });
                list.extend(kept.map(|(sign, side)| Constraint {
                    recourse: signed(&own.entries, sign),
                    link: signed_link(&link, sign),
                    side: sign * side,
                    is_equation,
                    source: Source::Row { row, sign },
                }));
            }
            of_row.push(start..list.len());
        }
        for (column, &(lower, upper)) in bounds.iter().enumerate().filter(|(_, bounds)| bounds.0 < bounds.1) {
            list.extend(finite_sides(lower, upper).map(|(sign, side)| Constraint {
                side: sign * side,
                ..Constraint::on(vec![(column, sign)], Source::Bound { column, sign })
            }));
        }
        Self::indexed(list, bounds, of_row)
    }

    /// The same constraints in the same order, in other columns.
    pub(super) fn rewritten(&self, list: Vec<Constraint>, bounds: Vec<(f64, f64)>) -> Self {
        Self::indexed(list, bounds, self.of_row.clone())
    }

    fn indexed(list: Vec<Constraint>, bounds: Vec<(f64, f64)>, of_row: Vec<Range<usize>>) -> Self {
        let mut columns = vec![Vec::new(); bounds.len()];
        for (index, constraint) in list.iter().enumerate().filter(|pair| !matches!(pair.1.source, Source::Bound { .. }))
        {
            constraint.recourse.iter().for_each(|&(column, value)| columns[column].push((index, value)));
        }
        Self { list, bounds, columns, of_row }
    }

    /// The constraints that hold an extra column, with its coefficient.
    pub(super) fn entries_of(&self, column: &ExtraColumn) -> Vec<(usize, f64)> {
        let mut entries = Vec::from_iter((column.cost != 0.0).then_some((Self::COST, column.cost)));
        for &(row, value) in &column.entries {
            for index in self.of_row[row].clone() {
                if let Source::Row { sign, .. } = self.list[index].source {
                    entries.push((index, sign * value));
                }
            }
        }
        entries
    }
}

fn nonzero(values: impl Iterator<Item = f64>) -> Vec<(usize, f64)> {
    values.enumerate().filter(|entry| entry.1 != 0.0).collect()
}

fn signed(entries: &[(usize, f64)], sign: f64) -> Vec<(usize, f64)> {
    entries.iter().map(|&(at, value)| (at, sign * value)).collect()
}

/// `sign * link`, with repeated products added up.
fn signed_link(link: &Link, sign: f64) -> Link {
    let mut products = link.products.clone();
    products.iter_mut().for_each(|term| term.coefficient *= sign);
    products.sort_by_key(|term| (term.uncertain, term.first));
    products.dedup_by(|next, kept| {
        let is_repeat = (next.uncertain, next.first) == (kept.uncertain, kept.first);
        kept.coefficient += if is_repeat { next.coefficient } else { 0.0 };
        is_repeat
    });
    Link { first: signed(&link.first, sign), uncertain: signed(&link.uncertain, sign), products }
}
