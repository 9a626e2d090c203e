//! The edges of the uncertainty set that leave a vertex, read from the basis at which it was found.

use adaro_solver::{BasisStatus, Control, Model, Simplex, Stop, Variable};

use crate::context::Context;
use crate::set::SetSolver;
use crate::support::Pace;

/// A smaller step of a basic column, for a unit step along an edge, is rounding noise.
const LEAST_STEP: f64 = 1e-11;
/// The most entries in the edges of one block, about 250 MB.
const MAX_ENTRIES: usize = 16_000_000;

/// How far each column moves.
type Edge = Vec<(usize, f64)>;

/// The edge directions of the basis at which `set_solver` just found `vertex`.
pub(super) fn edges(context: Context<'_>, set_solver: &mut SetSolver<'_>, vertex: &[f64]) -> Result<Vec<Edge>, Stop> {
    let mut edges = Vec::new();
    for (index, block) in context.set.blocks.iter().enumerate() {
        if let Some(lp) = set_solver.block_lp(index) {
            let in_set = |edge: Edge| edge.into_iter().map(|(at, step)| (block.columns[at], step)).collect();
            edges.extend(basis_edges(&block.model, lp, context.control)?.into_iter().map(in_set));
        } else {
            let moving = block.columns.iter().zip(&block.model.columns).filter(|pair| pair.1.lower < pair.1.upper);
            edges.extend(moving.map(|(&at, column)| vec![(at, if vertex[at] == column.lower { 1.0 } else { -1.0 })]));
        }
    }
    Ok(edges)
}

/// How the columns move as each nonbasic variable leaves its bound: the basic ones by minus the basis inverse times
/// its column of `[D, -I]`.
fn basis_edges(model: &Model, lp: &mut Simplex, control: &Control) -> Result<Vec<Edge>, Stop> {
    let width = model.columns.len();
    let columns = model.columns.iter().enumerate().map(|(at, c)| (Variable::Column(at), c.lower < c.upper));
    let rows = model.rows.iter().enumerate().map(|(at, row)| (Variable::Row(at), row.lower < row.upper));
    let leaving = |(variable, can_move)| match lp.status(variable) {
        BasisStatus::AtLower if can_move => Some((1.0, Edge::new())),
        BasisStatus::AtUpper if can_move => Some((-1.0, Edge::new())),
        _ => None,
    };
    // For each column and then each row that can leave its bound: its own step, and its edge.
    let mut edges: Vec<Option<(f64, Edge)>> = columns.chain(rows).map(leaving).collect();
    let (mut inverse, mut tableau) = (Vec::new(), vec![0.0; edges.len()]);
    let (mut size, mut pace) = (0, Pace::default());
    for position in 0..model.rows.len() {
        let Variable::Column(basic) = lp.basic_variable(position) else { continue };
        lp.basis_inverse_row(position, &mut inverse);
        for &(row, factor) in &inverse {
            model.rows[row].entries.iter().for_each(|&(column, value)| tableau[column] += factor * value);
            tableau[width + row] = -factor;
            pace.advance(control, model.rows[row].entries.len())?;
        }
        for (edge, entry) in edges.iter_mut().zip(tableau.iter_mut().map(std::mem::take)) {
            if let Some((step, edge)) = edge.as_mut().filter(|_| entry.abs() > LEAST_STEP) {
                edge.push((basic, -*step * entry));
                size += 1;
            }
        }
        pace.advance(control, tableau.len())?;
        if size > MAX_ENTRIES {
            return Err(Stop::MethodLimit);
        }
    }
    let with_own_step = |(at, edge): (usize, Option<(f64, Edge)>)| {
        let (step, mut edge) = edge?;
        edge.extend((at < width).then_some((at, step)));
        Some(edge)
    };
    Ok(edges.into_iter().enumerate().filter_map(with_own_step).collect())
}
