//! Cells of the recourse's dual polyhedron, cut along the optimal bases of the uncertainty set.
//!
//! A dual point `w` gives the cost a slope in `u`, and the worst `u` for it is a vertex. That vertex's basis stays
//! optimal while the slope rises along none of its edges. Those `w` form the primary cell, which one recourse LP at
//! the vertex settles. The rest falls into one half-open secondary cell for each edge: the first along which the slope
//! rises. Rays count as dual points, with no weight on the cost.
//!
//! The cut "the slope does not fall along `d`" is the dual constraint of a recourse column that moves `u` along `d`.
//! So a cell is the same problem with more recourse columns, and an affine rule for those bounds the cell exactly as
//! the paper's rule in `w` does (Bertsimas and de Ruiter, 2016).

use std::collections::BTreeMap;
use std::sync::Arc;

use adaro_solver::{Column, LpStatus, Model, Row, Stop};

use super::cell_rule::CellShape;
use super::edges::edges;
use crate::context::Context;
use crate::form::SecondStage;
use crate::rule::{ExtraColumn, Witness};
use crate::set::SetSolver;
use crate::support::sparse::entries_by_column;
use crate::support::{Pace, lp};

/// A cell is empty unless some dual point of unit size clears all its strict cuts by more than this.
const LEAST_MARGIN: f64 = 1e-9;
/// A sum this small beside its terms is rounding noise; so is this difference between cuts of unit size.
const CANCELLATION: f64 = 1e-11;
/// How far a cell's worst dual point is moved towards an inner one, to get it off the cell's open faces.
const INWARD_STEP: f64 = 1e-2;
/// The most entries in the cuts of one split, and in its cells: a few hundred megabytes each.
const MAX_ENTRIES: usize = 16_000_000;

/// A nonempty secondary cell, or the whole polyhedron.
#[derive(Clone, Default)]
pub(crate) struct DualCell {
    /// The reduced costs of these columns are nonnegative in the cell.
    cuts: Vec<Arc<ExtraColumn>>,
    /// For each cut, whether its reduced cost is even positive.
    is_strict: Vec<bool>,
    /// The slope at some point of the cell; empty for the whole polyhedron.
    inner_slope: Vec<f64>,
}

/// A cell's parts.
pub(crate) struct Split {
    /// The vertex that stands for the primary cell.
    pub(crate) vertex: Vec<f64>,
    pub(crate) secondary: Vec<DualCell>,
}

impl DualCell {
    /// The whole set, with a recourse column for each cut.
    pub(crate) fn shape<'a>(&'a self, context: Context<'a>) -> CellShape<'a> {
        CellShape { set: context.set, extra: &self.cuts }
    }

    /// Splits at the basis that is optimal near the witness, or else at an inner point.
    pub(crate) fn split(
        &self,
        context: Context<'_>,
        stage: &SecondStage,
        witness: Option<&Witness>,
    ) -> Result<Split, Stop> {
        let mut inner = unit_sized(self.inner_slope.clone());
        inner.resize(context.set.size(), 0.0);
        let near_worst = witness.map(|witness| {
            let worst = unit_sized(stage.slope(witness.cost_weight, &witness.multipliers));
            worst.iter().zip(&inner).map(|(worst, inner)| worst + INWARD_STEP * inner).collect()
        });
        let mut set_solver = SetSolver::new(context.set, context.control);
        for slope in near_worst.into_iter().chain([inner]) {
            let vertex = set_solver.maximise(&slope)?;
            let rises = cuts_along(context, stage, &edges(context, &mut set_solver, &vertex)?)?;
            // Each part must gain a strict cut, or the splitting need not end.
            if !rises.iter().any(|rise| self.position(rise).is_some_and(|index| self.is_strict[index])) {
                return Ok(Split { vertex, secondary: self.secondary_cells(context, stage, rises)? });
            }
        }
        Err(Stop::Numerical)
    }

    fn secondary_cells(
        &self,
        context: Context<'_>,
        stage: &SecondStage,
        rises: Vec<ExtraColumn>,
    ) -> Result<Vec<Self>, Stop> {
        let cone = dual_cone(context);
        let (mut cells, mut size) = (Vec::new(), 0);
        let mut rest = self.clone();
        for rise in rises {
            context.control.poll()?;
            let entries = rise.entries.iter().map(|&(row, value)| (row, -value)).collect();
            let fall = ExtraColumn { cost: -rise.cost, entries };
            if rest.position(&fall).is_some() {
                continue;
            }
            let mut cell = rest.clone();
            cell.add_cut(rise, true);
            // If no point of the rest rises along this edge, the rest needs no cut for it.
            if let Some(inner_slope) = cell.find_inner_slope(context, stage, &cone)? {
                size += cell.cuts.len() + inner_slope.len();
                if size > MAX_ENTRIES {
                    return Err(Stop::MethodLimit);
                }
                cells.push(Self { inner_slope, ..cell });
                rest.add_cut(fall, false);
            }
        }
        Ok(cells)
    }

    fn position(&self, cut: &ExtraColumn) -> Option<usize> {
        let is_near = |a: f64, b: f64| (a - b).abs() <= CANCELLATION;
        self.cuts.iter().position(|known| {
            is_near(known.cost, cut.cost)
                && known.entries.len() == cut.entries.len()
                && known.entries.iter().zip(&cut.entries).all(|(a, b)| a.0 == b.0 && is_near(a.1, b.1))
        })
    }

    fn add_cut(&mut self, cut: ExtraColumn, is_strict: bool) {
        if let Some(index) = self.position(&cut) {
            self.is_strict[index] |= is_strict;
        } else {
            self.cuts.push(Arc::new(cut));
            self.is_strict.push(is_strict);
        }
    }

    /// The slope at the point that clears the strict cuts best, if any point clears them.
    fn find_inner_slope(
        &self,
        context: Context<'_>,
        stage: &SecondStage,
        cone: &Model,
    ) -> Result<Option<Vec<f64>>, Stop> {
        let (mut model, rows) = (cone.clone(), stage.rows.len());
        let margin = model.add_column(Column::new(-1.0, 0.0, 1.0));
        for (cut, &is_strict) in self.cuts.iter().zip(&self.is_strict) {
            let entries = reduced_cost(cut.cost, &cut.entries, rows).chain(is_strict.then_some((margin, -1.0)));
            model.add_row(Row::new(0.0, f64::INFINITY, entries));
        }
        let mut lp = lp::build(&model, context.control)?;
        lp.set_tolerances(LEAST_MARGIN / 4.0, LEAST_MARGIN);
        match lp.solve() {
            LpStatus::Optimal => {
                let point = lp.values();
                Ok((point[margin] > LEAST_MARGIN).then(|| stage.slope(point[rows], &point[..rows])))
            }
            status => Err(lp::failure(status)),
        }
    }
}

fn unit_sized(mut values: Vec<f64>) -> Vec<f64> {
    let size = values.iter().map(|value| value.abs()).fold(f64::MIN_POSITIVE, f64::max);
    values.iter_mut().for_each(|value| *value /= size);
    values
}

/// A recourse column's reduced cost, in the columns of [`dual_cone`].
fn reduced_cost(cost: f64, entries: &[(usize, f64)], rows: usize) -> impl Iterator<Item = (usize, f64)> {
    entries.iter().map(|&(row, value)| (row, -value)).chain((cost != 0.0).then_some((rows, cost)))
}

/// The dual points and rays, within the unit box. Columns: a multiplier for each recourse row, then the cost's weight.
fn dual_cone(context: Context<'_>) -> Model {
    let recourse = &context.form.recourse;
    // A multiplier can be positive only on a finite lower side, and negative only on a finite upper one.
    let signs = |lower: f64, upper: f64, size: f64| {
        (if upper.is_finite() { -size } else { 0.0 }, if lower.is_finite() { size } else { 0.0 })
    };
    let mut cone = Model::default();
    for row in &recourse.rows {
        let (least, most) = signs(row.lower, row.upper, 1.0);
        cone.add_column(Column::new(0.0, least, most));
    }
    cone.add_column(Column::new(0.0, 0.0, 1.0));
    for (column, entries) in recourse.columns.iter().zip(entries_by_column(recourse)) {
        let (least, most) = signs(column.lower, column.upper, f64::INFINITY);
        if least == 0.0 || most == 0.0 {
            cone.add_row(Row::new(least, most, reduced_cost(column.cost, &entries, recourse.rows.len())));
        }
    }
    cone
}

/// The cut for each of the `edges` that has one.
fn cuts_along(
    context: Context<'_>,
    stage: &SecondStage,
    edges: &[Vec<(usize, f64)>],
) -> Result<Vec<ExtraColumn>, Stop> {
    let (mut cuts, mut size, mut pace) = (Vec::new(), 0, Pace::default());
    for edge in edges {
        pace.advance(context.control, edge.iter().map(|entry| 1 + stage.columns[entry.0].len()).sum())?;
        let Some(cut) = cut_along(stage, edge) else { continue };
        size += cut.entries.len();
        if size > MAX_ENTRIES {
            return Err(Stop::MethodLimit);
        }
        cuts.push(cut);
    }
    Ok(cuts)
}

/// The cut "the slope does not fall along `edge`", of unit size, unless the slope is always level there.
fn cut_along(stage: &SecondStage, edge: &[(usize, f64)]) -> Option<ExtraColumn> {
    // For each row, and then the cost: the sum, and the size of its terms.
    let mut sums: BTreeMap<usize, (f64, f64)> = BTreeMap::new();
    for &(column, step) in edge {
        for (row, value) in stage.columns[column].iter().copied().chain([(stage.rows.len(), stage.costs[column])]) {
            let sum = sums.entry(row).or_default();
            *sum = (sum.0 + step * value, sum.1 + (step * value).abs());
        }
    }
    sums.retain(|_, sum| sum.0.abs() > CANCELLATION * sum.1);
    let size = sums.values().map(|sum| sum.0.abs()).reduce(f64::max)?;
    let cost = sums.remove(&stage.rows.len()).map_or(0.0, |sum| sum.0 / size);
    Some(ExtraColumn { cost, entries: sums.into_iter().map(|(row, sum)| (row, sum.0 / size)).collect() })
}
