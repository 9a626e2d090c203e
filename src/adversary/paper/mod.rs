//! The oracles of Bertsimas and Shtern, and of the methods that they compare with. See `docs/methods.md`.

mod alternating;
mod binding;
mod cell_rule;
mod complementarity;
mod dual_basis_cuts;
mod dual_cell;
mod edges;
mod standard_form;

pub(crate) use alternating::alternate;
pub(crate) use binding::binding_scenarios;
pub(crate) use cell_rule::{CellBound, CellQuery, CellShape, bound_cell};
pub(crate) use complementarity::{Search, costliest_served, unserved};
pub(crate) use dual_basis_cuts::dual_basis_cuts;
pub(crate) use dual_cell::DualCell;
pub(crate) use standard_form::is_restricted;
