//! Bounds a plan's worst case on one cell of a partition by the best affine rule there.

use adaro_solver::{Basis, LpStatus, Model, Row, Simplex, Stop};

use crate::context::Context;
use crate::rule::{Counterpart, Placement, Rule, Witness};
use crate::support::lp;
use crate::support::sparse::entries_by_column;

/// The best rule for one plan on one cell.
pub(crate) struct CellBound {
    /// The rule's worst total cost; infinite if there is no rule.
    pub(crate) cost: f64,
    /// Absent if the LP gave no multipliers.
    pub(crate) witness: Option<Witness>,
}

/// Solves the cell's LP, for a recourse that is bounded below.
///
/// `basis` is where to start, if it is not empty, and receives the final basis.
pub(crate) fn bound_cell(
    context: Context<'_>,
    x: &[f64],
    rule: Rule<'_>,
    basis: &mut Basis,
) -> Result<CellBound, Stop> {
    let (model, placement) = cell_model(context, x, rule)?;
    let mut lp = cell_lp(context, &model)?;
    if basis.rows.len() == lp.num_rows() && basis.columns.len() <= lp.num_columns() {
        lp.set_basis(basis);
    }
    let bound = solve_cell(&mut lp, rule, &placement)?;
    *basis = lp.basis();
    Ok(bound)
}

/// A cell's LP as it was solved, with its factors.
pub(super) struct SolvedCell {
    model: Model,
    lp: Simplex,
}

impl SolvedCell {
    /// A copy of the LP that is grown to `model`, if `model` differs from this one only by further columns.
    fn extended_to(&self, model: &Model) -> Option<Simplex> {
        let size = self.model.columns.len();
        let extends = |(old, new): (&Row, &Row)| {
            (old.lower, old.upper) == (new.lower, new.upper)
                && old.entries.iter().eq(new.entries.iter().filter(|entry| entry.0 < size))
        };
        let is_extension = model.offset == self.model.offset
            && model.columns.starts_with(&self.model.columns)
            && model.rows.len() == self.model.rows.len()
            && self.model.rows.iter().zip(&model.rows).all(extends);
        let mut lp = is_extension.then(|| self.lp.clone())?;
        for (column, entries) in model.columns.iter().zip(entries_by_column(model)).skip(size) {
            lp.add_column(column, &entries).ok()?;
        }
        Some(lp)
    }
}

/// Like [`bound_cell`], for a cell that was cut from `parent` under the same plan. Each cut only adds columns.
pub(super) fn bound_part(
    context: Context<'_>,
    x: &[f64],
    rule: Rule<'_>,
    parent: Option<&SolvedCell>,
) -> Result<(CellBound, SolvedCell), Stop> {
    let (model, placement) = cell_model(context, x, rule)?;
    let mut lp = parent.and_then(|parent| parent.extended_to(&model)).map_or_else(|| cell_lp(context, &model), Ok)?;
    Ok((solve_cell(&mut lp, rule, &placement)?, SolvedCell { model, lp }))
}

fn cell_model(context: Context<'_>, x: &[f64], rule: Rule<'_>) -> Result<(Model, Placement), Stop> {
    context.control.poll()?;
    let mut counterpart = Counterpart::at_plan(context.form, x);
    let placement = counterpart.add_rule(rule)?;
    Ok((counterpart.model, placement))
}

fn cell_lp(context: Context<'_>, model: &Model) -> Result<Simplex, Stop> {
    let mut lp = lp::build(model, context.control)?;
    lp.set_tolerances(lp::RECOURSE_TOLERANCE, lp::DUAL_TOLERANCE);
    Ok(lp)
}

fn solve_cell(lp: &mut Simplex, rule: Rule<'_>, placement: &Placement) -> Result<CellBound, Stop> {
    let (cost, duals) = match lp.solve() {
        LpStatus::Optimal => (lp.objective(), Some(lp.duals())),
        LpStatus::Infeasible => (f64::INFINITY, lp.farkas_ray()),
        // The cell's cuts leave it rays alone, and the plan meets them all.
        LpStatus::Unbounded if !rule.extra.is_empty() => (f64::NEG_INFINITY, None),
        // Without cuts the recourse bounds the LP, unless rounding has emptied its region. An infinite bound is always
        // true, and the cell's parts may be easier.
        LpStatus::Unbounded | LpStatus::Stopped(Stop::Numerical) => (f64::INFINITY, None),
        status => return Err(lp::failure(status)),
    };
    Ok(CellBound { cost, witness: duals.map(|duals| placement.witness(duals, &rule.set.point)) })
}
