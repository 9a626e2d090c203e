//! Dual basis cuts as a method of their own: `x` is optimised over the partition of the recourse's dual polyhedron.
//!
//! The vertices of the primary cells give the lower bound. The cells must not depend on `x`, so the model can hold
//! no product of an uncertain and a first-stage column.

use adaro_solver::Stop;

use super::partition::{Cell, Refinement, partition_loop};
use super::run::{Ending, Run};
use crate::adversary::paper::{CellShape, DualCell};
use crate::context::Context;
use crate::rule::Witness;

pub(super) fn solve(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    partition_loop(context, run, DualCell::default())
}

impl Cell for DualCell {
    fn shape<'a>(&'a self, context: Context<'a>) -> CellShape<'a> {
        DualCell::shape(self, context)
    }

    fn refine(&self, context: Context<'_>, x: &[f64], witness: Option<&Witness>) -> Result<Refinement<Self>, Stop> {
        let split = self.split(context, &context.form.at_plan(x), witness)?;
        Ok(Refinement { parts: Some(split.secondary), scenarios: vec![context.gate.admit(split.vertex)?] })
    }
}
