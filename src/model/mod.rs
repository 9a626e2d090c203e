//! The two-stage problem: as the user states it, and as the methods read it.

mod builder;
mod form;
mod problem;
mod scaling;
mod second_stage;
mod set;

pub use builder::{Builder, Constraint, Domain, Expression, Matrices, Variable, sum};
pub(crate) use form::{Form, Units, dot};
pub use problem::{Problem, Stage};
pub(crate) use second_stage::SecondStage;
pub(crate) use set::{SetError, UncertaintySet};
