//! The two-stage problem as the user states it.

mod builder;
mod problem;

pub use builder::{Builder, Constraint, Domain, Expression, Matrices, Variable, sum};
pub use problem::{Problem, Stage};
