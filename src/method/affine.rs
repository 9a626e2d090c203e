//! One affine rule for the whole uncertainty set. The scenarios at which it binds give a lower bound.

use adaro_solver::Stop;

use super::partition::{Cell, Refinement, partition_loop};
use super::run::{Ending, Run};
use crate::adversary::paper::{CellShape, binding_scenarios};
use crate::context::Context;
use crate::rule::Witness;

pub(super) fn solve(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    partition_loop(context, run, WholeSet)
}

struct WholeSet;

impl Cell for WholeSet {
    const CAN_SPLIT: bool = false;

    fn shape<'a>(&'a self, context: Context<'a>) -> CellShape<'a> {
        CellShape { set: context.set, extra: &[] }
    }

    fn refine(&self, context: Context<'_>, x: &[f64], witness: Option<&Witness>) -> Result<Refinement<Self>, Stop> {
        Ok(Refinement { parts: None, scenarios: binding_scenarios(context, x, witness)? })
    }
}
