//! The worst `u` for a given `x`: one oracle a file.

mod alternating;
mod ascent;
mod cell_rule;
mod complementarity;
mod dual_basis_cuts;
mod dual_cell;
mod enumeration;
mod face_search;
mod faces;
mod portfolio;
mod recourse;
mod rule;
mod rule_race;
mod search;
mod set_solver;
mod standard_form;
mod suspects;

pub(crate) use alternating::alternate;
pub(crate) use cell_rule::bound_cell;
pub(crate) use complementarity::{Search, costliest_served, unserved};
pub(crate) use dual_basis_cuts::dual_basis_cuts;
pub(crate) use dual_cell::DualCell;
pub(crate) use portfolio::Portfolio;
pub(crate) use recourse::Recourse;
pub(crate) use set_solver::SetSolver;

use adaro_solver::Control;

use crate::model::{Form, UncertaintySet};
use crate::workers::Workers;

/// What every oracle works on.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) form: &'a Form,
    pub(crate) set: &'a UncertaintySet,
    pub(crate) control: &'a Control,
    pub(crate) workers: &'a Workers,
}

/// A point of the uncertainty set, with the total cost of some plan there.
#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    pub(crate) u: Vec<f64>,
    /// Infinite if there is no recourse.
    pub(crate) cost: f64,
}

impl Scenario {
    /// The costlier of the two; this one in a tie.
    pub(crate) fn or_worse(self, other: Self) -> Self {
        if other.cost > self.cost { other } else { self }
    }
}

/// What an oracle learnt about one plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct Finding {
    /// The worst scenarios met, worst first.
    pub(crate) scenarios: Vec<Scenario>,
    /// A proof that every `u` has a recourse, at a total cost of at most this.
    pub(crate) proved_cost: Option<f64>,
}
