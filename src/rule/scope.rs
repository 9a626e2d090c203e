//! What the writer of a rule and its verifier both read.

use adaro_solver::Control;

use super::constraints::Constraints;
use crate::faces::Structure;
use crate::set::UncertaintySet;

/// The constraints that a rule must meet, and the set on whose faces it must meet them.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) constraints: &'a Constraints,
    pub(super) set: &'a UncertaintySet,
    /// One for each block of `set`.
    pub(super) structures: &'a [Structure<'a>],
    pub(super) control: &'a Control,
}
