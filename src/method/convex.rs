//! The choice of method for a problem whose cost is convex in `u`.

use adaro_solver::Stop;

use super::driver::Solver;
use super::run::{Ending, Run};
use super::{affine, amio, auto, ccg, ccg_alpha, dbc, ddbd, price};
use crate::Method;
use crate::adversary::Finding;
use crate::context::Context;
use crate::gate::Scenario;
use crate::master::{Master, Outcome};
use crate::recourse::{Priced, Recourse};
use crate::set::UncertaintySet;

impl Solver for Context<'_> {
    fn set(&self) -> &UncertaintySet {
        self.set
    }

    fn first_scenario(&self) -> Result<Scenario, Stop> {
        self.gate.admit(self.set.highest_vertex(self.control)?)
    }

    fn optimise(&self, run: &mut Run<'_>) -> Result<Ending, Stop> {
        match run.options.method {
            Method::Auto => auto::solve(*self, run),
            Method::Ddbd => ddbd::solve(*self, run),
            Method::Ccg => ccg::solve(*self, run),
            Method::CcgAlpha => ccg_alpha::solve(*self, run),
            Method::Dbc => dbc::solve(*self, run),
            Method::Amio => amio::solve(*self, run),
            Method::Affine => affine::solve(*self, run),
        }
    }

    fn find_any_plan(&self, run: &mut Run<'_>) -> Result<Ending, Stop> {
        Context { form: &self.form.without_costs(), ..*self }.optimise(run)
    }

    fn block_ray(&self, ray: &[f64]) -> Result<Option<Scenario>, Stop> {
        price::block_ray(*self, ray)
    }

    fn worst_from(&self, x: &[f64], starts: &[Scenario], _: f64, _: f64) -> Result<Finding, Stop> {
        let mut recourse = Recourse::new(*self, x)?;
        let priced = starts.iter().map(|u| Ok(Priced { cost: recourse.least_cost(u)?, u: u.clone() }));
        let priced: Vec<Priced> = priced.collect::<Result<_, Stop>>()?;
        Ok(Finding::of(Vec::from_iter(priced.into_iter().reduce(Priced::or_worse))))
    }

    fn have_no_plan(&self, scenarios: &[Scenario], only: Option<&[f64]>) -> Result<(bool, u64), Stop> {
        let form = self.form.without_costs().with_room_for_rounding(&self.set.model, only);
        let mut master = Master::new(Context { form: &form, ..*self });
        for u in scenarios {
            master.add_scenario(u);
        }
        Ok((matches!(master.solve(1.0)?, Outcome::Infeasible), master.last_work()))
    }
}
