//! The two-stage problem as the user states it.

mod builder;
mod convex;
mod derived;
mod linearise;
mod problem;
mod switches;

pub use builder::{Builder, Constraint, Domain, Expression, Matrices, Variable, sum};
pub(crate) use convex::Convex;
pub use problem::{Problem, Stage};
