//! What the problem with a continuous recourse can do for the true one. It costs no more, so its bounds hold.

use std::sync::Arc;

use adaro_solver::Stop;

use super::Setting;
use super::adversary::Adversary;
use super::rounds::judge;
use crate::form::ScalingRule;
use crate::gate::{LowerBound, Scenario};
use crate::method::{Run, run_to_end};
use crate::prepare::{PreparedConvex, Spelling};
use crate::{Options, Part, Phase, Progress, Round, Stage, Start, Status};

pub(super) struct Relaxation<'a> {
    pub(super) setting: Setting<'a>,
    pub(super) prepared: PreparedConvex<'a>,
}

impl<'a> Relaxation<'a> {
    /// `None` if the relaxed cost is still not convex in `u`.
    pub(super) fn new(setting: Setting<'a>) -> Option<Self> {
        let problem = setting.problem.relaxed().linearised()?;
        let prepared =
            PreparedConvex::new(problem.as_convex()?, ScalingRule::IN_ORDER[0], Spelling::Plainest, setting.means);
        Some(Self { setting, prepared: prepared.ok()? })
    }

    /// The run's scenarios, in the user's units.
    pub(super) fn stated(&self, scenarios: &[Scenario]) -> Vec<Vec<f64>> {
        scenarios.iter().map(|u| self.setting.form.units.to_user(Stage::Uncertain, u)).collect()
    }

    /// Solves it with the default method, and examines its plan. If the relaxation is tight, that closes the gap.
    pub(super) fn solve(&self, adversary: &mut Adversary<'_>, run: &mut Run<'_>) -> Result<(), Stop> {
        let (gate, shown) = (self.setting.gate, run.round());
        let mut options = Options { progress: None, ..run.options.clone() };
        if let Some(report) = run.options.progress.as_ref().map(Arc::clone) {
            // Only its bound holds for the true problem.
            options.on_progress(move |&Progress { phase, round: Round { seconds, bound, .. } }| {
                report(&Progress { phase, round: Round { seconds, bound: bound.or(shown.bound), ..shown } });
            });
        }
        let mut relaxed = Run::new(&options, &self.prepared.gate, self.setting.means.started);
        relaxed.begin_from(&Start { first_stage: None, scenarios: self.stated(&run.scenarios) });
        let ending = self.prepared.context().and_then(|context| run_to_end(&context, &mut relaxed));
        let bound = relaxed.lower_bound().scaled(gate.units.cost / self.prepared.gate.units.cost);
        let solution = relaxed.finish(&ending);
        run.raise_lower(Part::Relaxation, solution.bound.map_or(LowerBound::NONE, |_| bound));
        self.setting.control().poll()?;
        let is_infeasible = solution.status == Status::Infeasible;
        for u in solution.worst_case.iter().chain(solution.scenarios.iter().filter(|_| is_infeasible)) {
            gate.admit_given(u).into_iter().for_each(|u| _ = run.add_scenario(&u));
        }
        if let Some(x) = solution.first_stage.and_then(|x| gate.take_in(Stage::First, &x)) {
            run.enter(Phase::Verify);
            let finding = judge(adversary, &x, (run.threshold(), 0), run)?;
            finding.scenarios.iter().for_each(|worst| _ = run.add_scenario(&worst.u));
            run.end_round();
        }
        Ok(())
    }
}
