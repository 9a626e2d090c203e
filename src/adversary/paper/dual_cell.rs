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

use adaro_solver::{BasisStatus, Column, LpStatus, Model, Row, Simplex, Stop, Variable};

use crate::adversary::SetSolver;
use crate::context::Context;
use crate::form::SecondStage;
use crate::rule::{ExtraColumn, Rule, Witness};
use crate::support::lp;
use crate::support::sparse::{dot, entries_by_column};

/// A cell is empty unless some dual point of unit size clears all its strict cuts by more than this.
const LEAST_MARGIN: f64 = 1e-9;
/// A sum this small beside its terms is rounding noise; so is this difference between cuts of unit size.
const CANCELLATION: f64 = 1e-11;
/// How far a cell's worst dual point is moved towards an inner one, to get it off the cell's open faces.
const INWARD_STEP: f64 = 1e-2;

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
    /// The rule that bounds the cell.
    pub(crate) fn rule<'a>(&'a self, context: Context<'a>) -> Rule<'a> {
        Rule { set: context.set, extra: &self.cuts }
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
        let mut set_solver = SetSolver::new(context);
        for slope in near_worst.into_iter().chain([inner]) {
            let vertex = set_solver.maximise(&slope)?;
            let edges = edges(context, &mut set_solver, &vertex);
            let rises: Vec<ExtraColumn> = edges.iter().filter_map(|edge| cut_along(stage, edge)).collect();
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
        let mut cells = Vec::new();
        let mut rest = self.clone();
        for rise in rises {
            let entries = rise.entries.iter().map(|&(row, value)| (row, -value)).collect();
            let fall = ExtraColumn { cost: -rise.cost, entries };
            if rest.position(&fall).is_some() {
                continue;
            }
            let mut cell = rest.clone();
            cell.add_cut(rise, true);
            // If no point of the rest rises along this edge, the rest needs no cut for it.
            if let Some(inner_slope) = cell.find_inner_slope(context, stage, &cone)? {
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
        context.control.poll()?;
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

/// The edge directions of the basis at which `set_solver` just found `vertex`.
fn edges(context: Context<'_>, set_solver: &mut SetSolver<'_>, vertex: &[f64]) -> Vec<Vec<(usize, f64)>> {
    let mut edges = Vec::new();
    for (index, block) in context.set.blocks.iter().enumerate() {
        if let Some(lp) = set_solver.block_lp(index) {
            let in_set =
                |edge: Vec<(usize, f64)>| edge.into_iter().map(|(at, step)| (block.columns[at], step)).collect();
            edges.extend(basis_edges(&block.model, lp).into_iter().map(in_set));
        } else {
            let moving = block.columns.iter().zip(&block.model.columns).filter(|pair| pair.1.lower < pair.1.upper);
            edges.extend(moving.map(|(&at, column)| vec![(at, if vertex[at] == column.lower { 1.0 } else { -1.0 })]));
        }
    }
    edges
}

/// How the columns move as each nonbasic variable leaves its bound: the basic ones by minus the basis inverse times
/// its column of `[D, -I]`.
fn basis_edges(model: &Model, lp: &mut Simplex) -> Vec<Vec<(usize, f64)>> {
    let mut inverse_rows = Vec::new();
    let mut entries = Vec::new();
    for position in 0..model.rows.len() {
        if let Variable::Column(column) = lp.basic_variable(position) {
            lp.basis_inverse_row(position, &mut entries);
            let mut dense = vec![0.0; model.rows.len()];
            entries.iter().for_each(|&(row, value)| dense[row] = value);
            inverse_rows.push((column, dense));
        }
    }
    let columns = (model.columns.iter().zip(entries_by_column(model)).enumerate())
        .map(|(index, (column, entries))| (Variable::Column(index), column.lower < column.upper, entries));
    let rows = (model.rows.iter().enumerate())
        .map(|(index, row)| (Variable::Row(index), row.lower < row.upper, vec![(index, -1.0)]));
    let edge = |(variable, can_move, entries): (Variable, bool, Vec<(usize, f64)>)| {
        let step = match lp.status(variable) {
            BasisStatus::AtLower if can_move => 1.0,
            BasisStatus::AtUpper if can_move => -1.0,
            _ => return None,
        };
        let own = if let Variable::Column(column) = variable { Some((column, step)) } else { None };
        let basic = inverse_rows.iter().map(|(column, inverse)| (*column, -step * dot(&entries, inverse)));
        Some(basic.filter(|entry| entry.1.abs() > CANCELLATION).chain(own).collect())
    };
    columns.chain(rows).filter_map(edge).collect()
}
