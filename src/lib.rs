//! An exact solver for two-stage adaptive robust linear optimisation.

mod adversary;
mod error;
mod lp;
mod master;
mod method;
mod model;
mod workers;

pub use adaro_solver::{Control, Sense, Stop};
pub use error::Error;
pub use method::{
    Check, Conflict, Method, Options, Phase, Progress, Response, Round, Solution, Status, check, respond, solve,
};
pub use model::{Problem, Stage};
