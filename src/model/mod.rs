//! The two-stage problem as the user states it.

mod builder;
mod convex;
mod derived;
mod doubts;
mod linearise;
mod numbers;
mod problem;
mod switches;

pub use builder::{Builder, Constraint, Domain, Expression, Matrices, Variable, sum};
pub(crate) use convex::Convex;
pub use numbers::{number_warnings, suspect_number};
pub use problem::{Problem, Stage};
