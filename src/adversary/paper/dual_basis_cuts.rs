//! Dual basis cuts: the exact oracle of Bertsimas and Shtern.
//!
//! It splits the recourse's dual polyhedron until an affine rule bounds every secondary cell, or the vertex of some
//! primary cell hurts the plan. No basis is met twice on the way down, so it ends.

use std::sync::Arc;

use adaro_solver::Stop;

use super::DualCell;
use super::cell_rule::{CellLp, CellQuery};
use super::dual_cell::Split;
use crate::adversary::Finding;
use crate::context::Context;
use crate::form::SecondStage;
use crate::recourse::{Priced, Recourse};
use crate::rule::BlockRules;
use crate::set::SetSolver;

/// How many cells are bounded side by side. The search is otherwise depth first, which keeps few cells open.
const BATCH: usize = 8;
/// The most coefficients in the LPs that open cells keep to start from, about a gigabyte.
const MAX_KEPT_SIZE: usize = 16_000_000;

/// An open cell.
#[derive(Default)]
struct Leaf {
    cell: DualCell,
    /// The LP to start from.
    parent: Option<Arc<CellLp>>,
    /// The size of the LPs that this leaf and those below it on the stack keep.
    kept_size: usize,
}

enum Outcome {
    /// No point of the cell costs more than this.
    Bounded(f64),
    Split(Split, Arc<CellLp>),
}

/// Proves that `x` has a recourse for every `u` at a cost of at most `threshold`, or finds a vertex where it has not.
///
/// With a form that has no costs, that is the paper's test of feasibility alone.
pub(crate) fn dual_basis_cuts(context: Context<'_>, x: &[f64], threshold: f64) -> Result<Finding, Stop> {
    let mut recourse = Recourse::new(context, x)?;
    let stage = Arc::clone(recourse.lp().stage());
    let (gate, rules) = (context.gate.at_plan(x), BlockRules::new(context, context.set));
    let mut open = vec![Leaf::default()];
    let mut proved_cost = f64::NEG_INFINITY;
    while !open.is_empty() {
        let mut batch = open.split_off(open.len().saturating_sub(BATCH));
        let query = CellQuery { context, gate: &gate, floor: proved_cost, ceiling: threshold };
        let outcomes = context.workers.map(&mut batch, |leaf| examine(query, &rules, &stage, leaf));
        for outcome in outcomes {
            let cost = match outcome? {
                Outcome::Bounded(cost) => cost,
                Outcome::Split(Split { vertex, secondary }, parent) => {
                    let kept_size = open.last().map_or(0, |leaf| leaf.kept_size) + parent.size();
                    let parent = (kept_size <= MAX_KEPT_SIZE).then_some(parent);
                    open.extend(secondary.into_iter().map(|cell| Leaf { cell, parent: parent.clone(), kept_size }));
                    let priced = recourse.price(&context.gate.admit(vertex)?)?;
                    if priced.cost > threshold {
                        let worst = follow_ray(context, &mut recourse, priced)?;
                        return Ok(Finding { scenarios: vec![worst], proved_cost: None, recourse: None });
                    }
                    priced.cost
                }
            };
            proved_cost = proved_cost.max(cost);
        }
    }
    Ok(Finding { scenarios: Vec::new(), proved_cost: Some(proved_cost), recourse: None })
}

fn examine(query: CellQuery<'_>, rules: &BlockRules<'_>, stage: &SecondStage, leaf: &Leaf) -> Result<Outcome, Stop> {
    let shape = leaf.cell.shape(query.context);
    let mut lp = match &leaf.parent {
        Some(parent) => parent.for_part(rules, shape)?,
        None => CellLp::new(query, rules, shape)?,
    };
    let bound = lp.solve(query, rules, shape)?;
    if bound.cost <= query.ceiling {
        return Ok(Outcome::Bounded(bound.cost));
    }
    leaf.cell.split(query.context, stage, bound.witness.as_ref()).map(|split| Outcome::Split(split, Arc::new(lp)))
}

/// The vertex that is worst along the ray or dual point of `found`, which `recourse` has just evaluated.
fn follow_ray(context: Context<'_>, recourse: &mut Recourse<'_>, found: Priced) -> Result<Priced, Stop> {
    let u = SetSolver::new(context.set, context.control).maximise(&recourse.lp().slope())?;
    Ok(recourse.price(&context.gate.admit(u)?)?.or_worse(found))
}
