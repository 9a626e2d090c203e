//! The entry points: what is set up before a method runs, and how its result is put in the user's terms.

mod check;
mod conflict;
mod outcome;
mod prepared;
mod respond;
mod solve;
mod values;

pub use check::{Check, check};
pub use conflict::Conflict;
pub use respond::{Response, respond};
pub use solve::solve;
