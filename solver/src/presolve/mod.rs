//! Model simplification before a cold solve, and its undoing.
#![allow(unused_variables, dead_code)]

mod driver;

pub(crate) use driver::solve_lp;

use crate::{Model, Options};

/// What presolve made of a MIP.
pub(crate) enum Presolved {
    Infeasible,
    /// A minimisation or maximisation like the original, with the same optimal value.
    Reduced(Box<Reduced>),
}

pub(crate) struct Reduced {
    pub(crate) model: Model,
}

impl Reduced {
    /// The original model's point for a feasible point of the reduced one.
    pub(crate) fn restore_values(&self, values: &[f64]) -> Vec<f64> {
        values.to_vec()
    }

    /// The reduced model's share of a point of the original; it need not be feasible.
    pub(crate) fn reduce_values(&self, values: &[f64]) -> Vec<f64> {
        values.to_vec()
    }
}

/// Simplifies a validated MIP. Feasibility, unboundedness and the optimal value are all preserved.
pub(crate) fn presolve_mip(model: &Model, options: &Options) -> Presolved {
    Presolved::Reduced(Box::new(Reduced { model: model.clone() }))
}
