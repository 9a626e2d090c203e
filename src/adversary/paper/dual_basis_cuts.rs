//! Dual basis cuts: the exact oracle of Bertsimas and Shtern.
//!
//! It splits the recourse's dual polyhedron until an affine rule bounds every secondary cell, or the vertex of some
//! primary cell hurts the plan. No basis is met twice on the way down, so it ends.

use std::sync::Arc;

use adaro_solver::Stop;

use super::DualCell;
use super::cell_rule::{SolvedCell, bound_part};
use super::dual_cell::Split;
use crate::adversary::{Finding, SetSolver};
use crate::context::Context;
use crate::form::SecondStage;
use crate::recourse::{Priced, Recourse};

/// How many cells are bounded side by side. The search is otherwise depth first, which keeps few cells open.
const BATCH: usize = 8;

/// An open cell, with its parent's LP to start from.
type Leaf = (DualCell, Option<Arc<SolvedCell>>);

enum Outcome {
    /// No point of the cell costs more than this.
    Bounded(f64),
    Split(Split, Arc<SolvedCell>),
}

/// Proves that `x` has a recourse for every `u` at a cost of at most `threshold`, or finds a vertex where it has not.
///
/// With a form that has no costs, that is the paper's test of feasibility alone.
pub(crate) fn dual_basis_cuts(context: Context<'_>, x: &[f64], threshold: f64) -> Result<Finding, Stop> {
    let mut recourse = Recourse::new(context, x)?;
    let stage = Arc::clone(recourse.lp().stage());
    let mut open = vec![Leaf::default()];
    let mut proved_cost = f64::NEG_INFINITY;
    while !open.is_empty() {
        let mut batch = open.split_off(open.len().saturating_sub(BATCH));
        let outcomes = context.workers.map(&mut batch, |leaf| examine(context, &stage, x, threshold, leaf));
        for outcome in outcomes {
            let cost = match outcome? {
                Outcome::Bounded(cost) => cost,
                Outcome::Split(Split { vertex, secondary }, parent) => {
                    open.extend(secondary.into_iter().map(|cell| (cell, Some(Arc::clone(&parent)))));
                    let priced = recourse.price(&context.gate.admit(vertex)?)?;
                    if priced.cost > threshold {
                        let worst = follow_ray(context, &mut recourse, priced)?;
                        return Ok(Finding { scenarios: vec![worst], proved_cost: None });
                    }
                    priced.cost
                }
            };
            proved_cost = proved_cost.max(cost);
        }
    }
    Ok(Finding { scenarios: Vec::new(), proved_cost: Some(proved_cost) })
}

fn examine(
    context: Context<'_>,
    stage: &SecondStage,
    x: &[f64],
    threshold: f64,
    (cell, parent): &Leaf,
) -> Result<Outcome, Stop> {
    let (bound, solved) = bound_part(context, x, cell.rule(context), parent.as_deref())?;
    if bound.cost <= threshold {
        return Ok(Outcome::Bounded(bound.cost));
    }
    cell.split(context, stage, bound.witness.as_ref()).map(|split| Outcome::Split(split, Arc::new(solved)))
}

/// The vertex that is worst along the ray or dual point of `found`, which `recourse` has just evaluated.
fn follow_ray(context: Context<'_>, recourse: &mut Recourse<'_>, found: Priced) -> Result<Priced, Stop> {
    let u = SetSolver::new(context).maximise(&recourse.lp().slope())?;
    Ok(recourse.price(&context.gate.admit(u)?)?.or_worse(found))
}
