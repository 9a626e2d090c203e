//! The methods for integer recourse, and for products of `u` with the recourse. `docs/nonconvex.md` has the arguments.
//!
//! The cost is not convex in `u` here, so nothing in this module holds a [`Form`](crate::form::Form) of the problem
//! itself. The convex machinery sees only a relaxation, for lower bounds, and restrictions, for upper ones.

mod adversary;
mod answer;
mod cells;
mod copies;
mod dualised;
mod margin;
mod mixtures;
mod plan_tree;
mod relaxation;
mod reply;
mod rounds;
mod screen;

use adaro_solver::{Control, Options, Status, Stop};

use crate::adversary::Finding;
use crate::form::{NonconvexForm, ScalingRule};
use crate::gate::{NonconvexGate, Scenario};
use crate::method::{Ending, MIN_DESCENT, Run, Solver, direction_of};
use crate::prepare::{Means, tested_set};
use crate::recourse::Priced;
use crate::set::UncertaintySet;
use crate::support::lp;
use crate::{Error, Problem, Route};
use adversary::{Adversary, Aim};
use answer::Answerer;

/// A direction is priced this closely.
const RAY_GAP: f64 = 1e-9;

/// The problem in one choice of units.
pub(crate) struct PreparedNonconvex<'a> {
    pub(crate) gate: NonconvexGate,
    problem: &'a Problem,
    form: NonconvexForm,
    set: Result<UncertaintySet, Stop>,
    means: &'a Means,
}

impl<'a> PreparedNonconvex<'a> {
    pub(crate) fn new(problem: &'a Problem, rule: ScalingRule, means: &'a Means) -> Result<Self, Error> {
        let form = NonconvexForm::new(problem, rule);
        let set = tested_set(problem, &form.set, &means.control)?;
        Ok(Self { gate: NonconvexGate::new(problem, &form.units), problem, form, set, means })
    }

    /// What the methods work on, unless the run was stopped while the set was tested.
    pub(crate) fn setting(&self) -> Result<Setting<'_>, Stop> {
        let Self { gate, problem, form, set, means } = self;
        Ok(Setting { problem, form, set: set.as_ref().map_err(|stop| *stop)?, gate, means })
    }
}

/// The problem, and the means to work on it.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    problem: &'a Problem,
    form: &'a NonconvexForm,
    set: &'a UncertaintySet,
    gate: &'a NonconvexGate,
    means: &'a Means,
}

impl<'a> Setting<'a> {
    fn control(self) -> &'a Control {
        &self.means.control
    }

    /// Settings for a search to the relative `gap`.
    fn engine_options(self, gap: f64) -> Options {
        let mut options = lp::mip_options(gap, self.control());
        options.gap_floor = self.form.units.cost.abs();
        options
    }

    /// The decisions at the start of `values`, without their rounding noise.
    fn snapped(self, values: &[f64]) -> Vec<f64> {
        let columns = self.form.first.columns.iter().chain(&self.form.recourse);
        columns.zip(values).map(|(column, &value)| lp::snap(column, value)).collect()
    }

    /// Finds the worst case of the plan `x` to within `gap`. `finding` holds what is known, also after a stop.
    pub(crate) fn price(self, x: &[f64], gap: f64, finding: &mut Finding) -> Result<(), Stop> {
        let aim = Aim::exact(self, gap);
        Adversary::new(self).examine(x, aim, &[self.first_scenario()?], finding)?;
        let is_closed = finding.proved_cost.is_some_and(|cost| cost <= aim.threshold(finding.worst_cost()));
        if is_closed || finding.worst_cost() == f64::INFINITY { Ok(()) } else { Err(Stop::MethodLimit) }
    }
}

impl Solver for Setting<'_> {
    fn set(&self) -> &UncertaintySet {
        self.set
    }

    fn first_scenario(&self) -> Result<Scenario, Stop> {
        self.gate.admit(self.set.highest_vertex(self.control())?)
    }

    fn optimise(&self, run: &mut Run<'_>) -> Result<Ending, Stop> {
        let is_special = self.form.has_only_uncertain_costs() && self.means.route != Some(Route::Restarts);
        let ending = match is_special {
            true if dualised::applies(*self) => dualised::solve(*self, run)?,
            true if plan_tree::applies(*self) => plan_tree::solve(*self, run)?,
            _ => None,
        };
        ending.map_or_else(|| rounds::solve(*self, run), Ok)
    }

    fn find_any_plan(&self, run: &mut Run<'_>) -> Result<Ending, Stop> {
        let problem = &self.problem.without_costs();
        Setting { problem, form: &self.form.variant(problem), ..*self }.optimise(run)
    }

    fn block_ray(&self, ray: &[f64]) -> Result<Option<Scenario>, Stop> {
        let aim = Aim { floor: -MIN_DESCENT, ceiling: -MIN_DESCENT, ..Aim::exact(*self, RAY_GAP) };
        let (start, mut finding) = ([self.first_scenario()?], Finding::default());
        let (direction, problem) = (direction_of(ray), &self.problem.recession());
        let (form, gate) =
            (&self.form.variant(problem), &NonconvexGate::new(problem, &self.form.units).for_directions());
        if !gate.passes_plan(&direction) {
            return Err(Stop::Numerical);
        }
        Adversary::new(Setting { problem, form, gate, ..*self }).examine(&direction, aim, &start, &mut finding)?;
        // A direction that turns with a continuous `u` need not pass through whole values of the recourse.
        let is_continuous = |u: usize| !self.problem.model().columns[u].integer;
        let may_turn =
            self.problem.products().any(|product| product.row.is_some() && is_continuous(product.columns[0]));
        if finding.proved_cost.is_some_and(|slope| slope <= -MIN_DESCENT) {
            return if may_turn && self.form.has_integer_recourse() { Err(Stop::MethodLimit) } else { Ok(None) };
        }
        finding.scenarios.into_iter().next().map(|worst| Some(worst.u)).ok_or(Stop::MethodLimit)
    }

    fn worst_from(&self, x: &[f64], starts: &[Scenario], enough: f64, gap: f64) -> Result<Finding, Stop> {
        let (aim, mut answerer) = (Aim::exact(*self, gap), Answerer::new(*self));
        let too_cheap = enough - (aim.threshold(enough) - enough);
        for u in starts.iter().rev() {
            let answer = answerer.answer(x, u, aim, too_cheap)?;
            if answer.cost() > too_cheap {
                let recourse = answer.recourse.map(|(y, cost)| (y.to_vec(), cost));
                return Ok(Finding { recourse, ..Finding::of(vec![Priced { u: u.clone(), cost: answer.lower }]) });
            }
        }
        Ok(Finding::default())
    }

    fn have_no_plan(&self, scenarios: &[Scenario], only: Option<&[f64]>) -> Result<(bool, u64), Stop> {
        let form = self.form.variant(&self.problem.without_costs()).with_room_for_rounding(&self.set.model, only);
        let found = lp::solve(&copies::master(&form, scenarios), &self.engine_options(1.0))?;
        if found.stop == Stop::Converged {
            Ok((found.status == Status::Infeasible, found.work))
        } else {
            Err(found.stop)
        }
    }
}
