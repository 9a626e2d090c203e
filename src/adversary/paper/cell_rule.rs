//! Bounds a plan's worst case on one cell of a partition by the best affine rule there.

use std::sync::Arc;

use adaro_solver::{Basis, LpStatus, Stop};

use crate::context::Context;
use crate::gate::RecourseGate;
use crate::rule::{BlockRules, Counterpart, ExtraColumn, RuleLp, Witness};
use crate::set::UncertaintySet;
use crate::support::lp;

/// A cell as its rule sees it: the set on which the rule must hold, and the columns that it has besides `y`.
#[derive(Clone, Copy)]
pub(crate) struct CellShape<'a> {
    pub(crate) set: &'a UncertaintySet,
    pub(crate) extra: &'a [Arc<ExtraColumn>],
}

/// What is asked about one plan, on each of its cells.
#[derive(Clone, Copy)]
pub(crate) struct CellQuery<'a> {
    pub(crate) context: Context<'a>,
    /// The gate at the plan.
    pub(crate) gate: &'a RecourseGate<'a>,
    /// No rule need cost less. Cuts can leave a cell rays alone, and then only this makes its LP end at a rule.
    pub(crate) floor: f64,
    /// A rule that costs more is of no use as a proof, and is not verified.
    pub(crate) ceiling: f64,
}

/// The best rule for one plan on one cell.
pub(crate) struct CellBound {
    /// The rule's worst total cost, which is proved if it is at most the ceiling. Infinite if there is no rule.
    pub(crate) cost: f64,
    /// Whether the LP found a rule that the gate refused.
    pub(crate) is_refused: bool,
    /// Absent if the LP gave no multipliers.
    pub(crate) witness: Option<Witness>,
}

/// Solves the cell's LP, for a recourse that is bounded below.
///
/// `basis` is where to start, if it is not empty, and receives the final basis.
pub(crate) fn bound_cell(query: CellQuery<'_>, cell: CellShape<'_>, basis: &mut Basis) -> Result<CellBound, Stop> {
    query.context.control.poll()?;
    let rules = BlockRules::new(query.context, cell.set);
    let mut cell_lp = CellLp::new(query, &rules, cell)?;
    let solver = cell_lp.lp.solver(query.context.control)?;
    if basis.rows.len() == solver.num_rows() && basis.columns.len() <= solver.num_columns() {
        solver.set_basis(basis);
    }
    let bound = cell_lp.solve(query, &rules, cell)?;
    *basis = cell_lp.lp.solver(query.context.control)?.basis();
    Ok(bound)
}

/// The LP of one plan on one cell. Once solved, it keeps its factors.
#[derive(Clone)]
pub(super) struct CellLp {
    lp: RuleLp,
    counterpart: Counterpart,
}

impl CellLp {
    pub(super) fn new(query: CellQuery<'_>, rules: &BlockRules<'_>, cell: CellShape<'_>) -> Result<Self, Stop> {
        let mut lp = RuleLp::at_plan(&query.gate.stage.plan);
        let counterpart = rules.write(&mut lp, cell.extra)?;
        lp.solver(query.context.control)?.set_tolerances(lp::RECOURSE_TOLERANCE, lp::DUAL_TOLERANCE);
        Ok(Self { lp, counterpart })
    }

    /// A copy for `part`, which was cut from this cell. Each cut only adds columns.
    pub(super) fn for_part(&self, rules: &BlockRules<'_>, part: CellShape<'_>) -> Result<Self, Stop> {
        let mut copy = self.clone();
        rules.extend(&mut copy.lp, &mut copy.counterpart, part.extra)?;
        Ok(copy)
    }

    /// The memory taken, in coefficients.
    pub(super) fn size(&self) -> usize {
        self.lp.size()
    }

    pub(super) fn solve(
        &mut self,
        CellQuery { context, gate, floor, ceiling }: CellQuery<'_>,
        rules: &BlockRules<'_>,
        cell: CellShape<'_>,
    ) -> Result<CellBound, Stop> {
        context.control.poll()?;
        self.lp.set_floor(floor);
        let solver = self.lp.solver(context.control)?;
        let (cost, duals) = match solver.solve() {
            LpStatus::Optimal => (solver.objective(), Some(solver.duals())),
            LpStatus::Infeasible => (f64::INFINITY, solver.farkas_ray()),
            // An infinite bound is always true, and the cell's parts may be easier.
            LpStatus::Unbounded | LpStatus::Stopped(Stop::Numerical) => (f64::INFINITY, None),
            status => return Err(lp::failure(status)),
        };
        let witness = duals.map(|duals| Witness::new(context.form, cell.set, &self.counterpart, duals));
        if cost > ceiling || cost == f64::INFINITY {
            return Ok(CellBound { cost, is_refused: false, witness });
        }
        match rules.prove(gate, &self.counterpart, cell.extra, solver.values()) {
            Ok(cost) => Ok(CellBound { cost, is_refused: false, witness }),
            Err(Stop::Numerical) => Ok(CellBound { cost: f64::INFINITY, is_refused: true, witness }),
            Err(stop) => Err(stop),
        }
    }
}
