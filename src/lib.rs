//! An exact solver for two-stage adaptive robust linear optimisation.
//!
//! Choose `x` now, let an adversary choose `u` from a polytope, then choose the recourse `y`.
//!
//! - State a [`Problem`] with a [`Builder`], from [`Matrices`], or from a file (the `io` module, feature `files`).
//! - [`solve`] finds the plan with the best worst case. Its [`Status`] says exactly what is proved.
//! - [`check`] prices a plan from anywhere, and [`respond`] gives the best recourse once `u` is known.
//!
//! The library prints nothing. [`Options`] holds the gap, the time limit, cancellation and a progress callback.

mod adversary;
mod api;
mod context;
mod error;
mod faces;
pub mod families;
mod form;
mod gate;
#[cfg(feature = "files")]
pub mod io;
mod master;
mod method;
mod model;
mod nonconvex;
mod options;
mod prepare;
mod recourse;
mod rule;
mod set;
mod solution;
mod support;
mod tally;

pub use adaro_solver::io::Warning;
pub use adaro_solver::{Control, Sense, Stop};
pub use api::{Check, Conflict, Response, check, respond, solve};
pub use error::{Error, ErrorKind};
pub use model::{
    Builder, Constraint, Domain, Expression, Matrices, Problem, Stage, Variable, number_warnings, sum, suspect_number,
};
pub use options::{Method, Options, Route, Start};
pub use solution::{Phase, Progress, Round, Solution, Status};
/// The sparse matrix crate of [`Matrices`], at the version that it needs.
pub use sprs;
pub use tally::{Part, Tally};

#[cfg(doctest)]
#[doc = include_str!("../docs/modelling.md")]
struct ModellingGuide;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
