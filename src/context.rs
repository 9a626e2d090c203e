//! The borrowed pieces of a run that the master and the oracles share.

use adaro_solver::Control;

use crate::form::Form;
use crate::gate::Gate;
use crate::set::UncertaintySet;
use crate::support::Workers;
use crate::{Route, Tally};

/// The problem, and the means to work on it.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) form: &'a Form,
    pub(crate) set: &'a UncertaintySet,
    pub(crate) gate: &'a Gate,
    pub(crate) control: &'a Control,
    pub(crate) workers: &'a Workers,
    pub(crate) route: Option<Route>,
    pub(crate) tally: &'a Tally,
}

#[cfg(test)]
pub(crate) fn with_context<R>(problem: &crate::Problem, test: impl FnOnce(Context<'_>) -> R) -> R {
    let problem = problem.as_convex().unwrap();
    let (form, control) = (&Form::new(problem, crate::form::ScalingRule::IN_ORDER[0]), &Control::default());
    let set = &UncertaintySet::tidied(&form.set, control).unwrap();
    test(Context {
        form,
        set,
        gate: &Gate::new(problem, form),
        control,
        workers: &Workers::new(1),
        route: None,
        tally: &Tally::default(),
    })
}
