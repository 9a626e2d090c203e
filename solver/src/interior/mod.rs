//! A primal-dual interior-point method. It finds a nearly optimal point, and proves nothing.
//!
//! From the bottom up: `form` holds the LP; `ordering`, `panels` and `schedule` plan a sparse LDL' factorisation;
//! `cholesky` carries it out with `blocks`, and solves with `substitution`; `system` solves the Newton equations with
//! that; `iterate` is a point and the steps from it; `path` chooses the steps.

mod blocks;
mod cholesky;
mod form;
mod iterate;
mod ordering;
mod panels;
mod path;
mod schedule;
mod substitution;
mod system;

pub(crate) use form::Form;
pub(crate) use path::{Estimate, Interior};
