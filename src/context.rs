//! The borrowed pieces of a run that the master and the oracles share.

use adaro_solver::Control;

use crate::form::Form;
use crate::gate::Gate;
use crate::set::UncertaintySet;
use crate::support::Workers;

/// The problem, and the means to work on it.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) form: &'a Form,
    pub(crate) set: &'a UncertaintySet,
    pub(crate) gate: &'a Gate,
    pub(crate) control: &'a Control,
    pub(crate) workers: &'a Workers,
}
