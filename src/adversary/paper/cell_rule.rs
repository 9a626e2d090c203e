//! Bounds a plan's worst case on one cell of a partition by the best affine rule there.

use adaro_solver::{Basis, LpStatus, Stop};

use crate::model::{Context, Counterpart, Rule, Witness};
use crate::support::lp;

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
    context.control.poll()?;
    let mut counterpart = Counterpart::at_plan(context.form, x);
    let placement = counterpart.add_rule(rule)?;
    let mut lp = lp::build(&counterpart.model, context.control)?;
    lp.set_tolerances(lp::RECOURSE_TOLERANCE, lp::DUAL_TOLERANCE);
    if basis.rows.len() == lp.num_rows() && basis.columns.len() <= lp.num_columns() {
        lp.set_basis(basis);
    }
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
    *basis = lp.basis();
    Ok(CellBound { cost, witness: duals.map(|duals| placement.witness(duals, &rule.set.point)) })
}
