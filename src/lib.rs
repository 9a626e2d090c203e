//! An exact solver for two-stage adaptive robust linear optimisation.

mod adversary;
mod error;
pub mod families;
mod growing_lp;
#[cfg(feature = "files")]
pub mod io;
mod lp;
mod master;
mod method;
mod model;
mod random;
mod workers;

pub use adaro_solver::{Control, Sense, Stop};
pub use error::Error;
pub use method::{
    Check, Conflict, Method, Options, Phase, Progress, Response, Round, Solution, Status, check, respond, solve,
};
pub use model::{Builder, Constraint, Domain, Expression, Matrices, Problem, Stage, Variable, sum};
/// The sparse matrix crate of [`Matrices`], at the version that it needs.
pub use sprs;

#[cfg(doctest)]
#[doc = include_str!("../docs/modelling.md")]
struct ModellingGuide;
