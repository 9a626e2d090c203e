//! The outer loops, one a file, and the entry points that run them.

mod affine;
mod amio;
mod auto;
mod ccg;
mod ccg_alpha;
mod check;
mod conflict;
mod dbc;
mod ddbd;
mod driver;
mod options;
mod partition;
mod respond;
mod run;
mod scenario_loop;
mod solution;
mod values;

pub use check::{Check, check};
pub use conflict::Conflict;
pub use driver::solve;
pub use options::{Method, Options};
pub use respond::{Response, respond};
pub use solution::{Phase, Progress, Round, Solution, Status};
