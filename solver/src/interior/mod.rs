//! A primal-dual interior-point method. It finds a nearly optimal point, and proves nothing.
//!
//! From the bottom up: `form` holds the LP; `cholesky` wraps faer's sparse LDL', with `substitution`; `system`
//! solves the Newton equations with it; `iterate` is a point and the steps from it; `path` chooses the steps.

mod cholesky;
mod form;
mod iterate;
mod path;
mod substitution;
mod system;

pub(crate) use form::Form;
pub(crate) use path::{Estimate, Interior};
