//! The C interface of adaro. `docs/c.md` is its manual.
//!
//! # Safety
//! Every function has the same contract. A pointer is null or valid for the stated length, a string ends with a zero
//! byte, and a handle comes from this library and has not been freed. A handle that a call changes is in no other call.
#![allow(clippy::missing_safety_doc, reason = "the one contract is stated above")]

mod arrays;
mod boundary;
mod lp;
mod problem;
mod result;
mod run;

pub use arrays::*;
pub use boundary::{AdaroCode, adaro_last_error};
pub use lp::*;
pub use problem::*;
pub use result::*;
pub use run::*;
