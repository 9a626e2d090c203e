//! The two-stage problem: as the user states it, and as the methods read it.

mod builder;
mod context;
mod counterpart;
mod form;
mod problem;
mod recourse;
mod region;
mod scaling;
mod second_stage;
mod set;
mod tidy;

pub use builder::{Builder, Constraint, Domain, Expression, Matrices, Variable, sum};
pub(crate) use context::Context;
pub(crate) use counterpart::{Counterpart, ExtraColumn, Placement, Rule, Witness};
pub(crate) use form::{Form, Link, dot, entries_by_column, merged};
pub use problem::{Problem, Stage};
pub(crate) use recourse::{Recourse, Scenario};
pub(crate) use second_stage::SecondStage;
pub(crate) use set::{Block, SetError, UncertaintySet};
pub(crate) use tidy::tidied;
