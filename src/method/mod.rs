//! The outer loops, one a file, and the entry points that run them.

mod auto;
mod check;
mod driver;
mod options;
mod respond;
mod run;
mod scenario_loop;
mod solution;
mod values;

pub use check::{Check, check};
pub use driver::solve;
pub use options::{Method, Options};
pub use respond::{Conflict, Response, respond};
pub use solution::{Phase, Progress, Round, Solution, Status};
