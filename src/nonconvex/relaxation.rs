//! What the problem with a continuous recourse can do for the true one. It costs no more, so its bounds hold.

use std::sync::Arc;

use adaro_solver::{Event, GrowingSearch, Row, Solution, Status, Stop};

use super::Setting;
use super::adversary::Adversary;
use super::rounds::{CUTOFF_SHARE, MASTER_GAP_SHARE, judge};
use crate::context::Context;
use crate::form::ScalingRule;
use crate::gate::Scenario;
use crate::master::{Scan, Separator, first_stage_search, plan_of};
use crate::method::{Run, run_to_end};
use crate::prepare::{PreparedConvex, Spelling};
use crate::support::lp;
use crate::{Options, Phase, Progress, Round, Stage, Start};

/// The screen waits until the master has had this much effort, and then takes turns of at least this much.
const SCREEN_TURN: u64 = 30_000_000;
const LANES: usize = 2;
const SCAN: Scan = Scan { first: 4, most: usize::MAX, climbs: true };
/// The share of its cost by which the cuts may understate a plan's relaxation.
const UNDERSTATEMENT: f64 = 1e-5;

pub(super) struct Relaxation<'a> {
    setting: Setting<'a>,
    prepared: PreparedConvex<'a>,
}

impl<'a> Relaxation<'a> {
    /// `None` if the relaxed cost is still not convex in `u`, or there is no plan to choose.
    pub(super) fn new(setting: Setting<'a>) -> Option<Self> {
        let problem = (setting.form.plan_size() > 0).then(|| setting.problem.relaxed().linearised())??;
        let prepared =
            PreparedConvex::new(problem.as_convex()?, ScalingRule::IN_ORDER[0], Spelling::Plainest, setting.means);
        Some(Self { setting, prepared: prepared.ok()? })
    }

    /// The run's scenarios, in the user's units.
    fn stated(&self, scenarios: &[Scenario]) -> Vec<Vec<f64>> {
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
        let solution = relaxed.finish(&ending);
        run.raise_lower(solution.bound.map_or(f64::NEG_INFINITY, |bound| bound * gate.units.cost));
        self.setting.control().poll()?;
        let is_infeasible = solution.status == crate::Status::Infeasible;
        for u in solution.worst_case.iter().chain(solution.scenarios.iter().filter(|_| is_infeasible)) {
            gate.admit_given(u).into_iter().for_each(|u| _ = run.add_scenario(&u));
        }
        if let Some(x) = solution.first_stage.and_then(|x| gate.take_in(Stage::First, &x)) {
            run.enter(Phase::Verify);
            let finding = judge(adversary, &x, (run.threshold(), 0), None, run)?;
            finding.scenarios.iter().for_each(|worst| _ = run.add_scenario(&worst.u));
            run.end_round();
        }
        Ok(())
    }
}

/// Goes through binary plans in the order of their relaxed cost, and examines each that might beat the best.
///
/// It needs no copy of the integer recourse, which suits a recourse that is hard but has a good relaxation.
pub(super) struct Screen<'a> {
    setting: Setting<'a>,
    context: Context<'a>,
    /// `None` once it has ended or failed.
    search: Option<GrowingSearch>,
    separator: Separator<'a>,
    /// No plan that has been examined, and cut off, costs less than this.
    least_examined: f64,
    /// The effort granted and not yet used; negative if a turn overran.
    credit: i128,
}

impl<'a> Screen<'a> {
    /// `None` unless every column of the plan is binary.
    pub(super) fn new(relaxation: &'a Relaxation<'a>, run: &Run<'_>) -> Result<Option<Self>, Stop> {
        let (setting, context) = (relaxation.setting, relaxation.prepared.context()?);
        if !setting.form.first.columns.iter().all(|column| column.integer && column.lower >= 0.0 && column.upper <= 1.0)
        {
            return Ok(None);
        }
        let mut separator = Separator::new(context, LANES)?;
        relaxation
            .stated(&run.scenarios)
            .iter()
            .filter_map(|u| context.gate.admit_given(u))
            .for_each(|u| separator.add(&u));
        let mut search = first_stage_search(context.form, context.control)?;
        search.set_gap(MASTER_GAP_SHARE * run.gap());
        Ok(Some(Self { setting, context, search: Some(search), separator, least_examined: f64::INFINITY, credit: 0 }))
    }

    /// Takes note that the master has spent `work` more, and takes a turn if that has earned one.
    pub(super) fn keep_pace(
        &mut self,
        work: u64,
        adversary: &mut Adversary<'_>,
        run: &mut Run<'_>,
    ) -> Result<(), Stop> {
        self.credit += i128::from(work);
        while self.credit >= i128::from(SCREEN_TURN) && !run.is_closed() {
            let Some(mut search) = self.search.take() else { break };
            let before = search.work() + self.separator.work() + adversary.work();
            let goes_on = match self.step(&mut search, adversary, run) {
                // The master can do without it.
                Err(Stop::Numerical | Stop::MethodLimit) => false,
                outcome => outcome?,
            };
            self.credit -= i128::from(search.work() + self.separator.work() + adversary.work() - before);
            self.search = goes_on.then_some(search);
        }
        Ok(())
    }

    /// Searches for a turn, or up to the next plan, which it then examines. Says whether there is more to do.
    fn step(
        &mut self,
        search: &mut GrowingSearch,
        adversary: &mut Adversary<'_>,
        run: &mut Run<'_>,
    ) -> Result<bool, Stop> {
        let (Context { form, .. }, gate) = (self.context, self.setting.gate);
        let found = self.next_plan(search)?;
        let bound = match (found.status, found.stop) {
            // With no plan at all, it is for the master to say which scenarios leave none.
            (Status::Infeasible, _) => self.least_examined,
            (Status::Optimal, _) | (_, Stop::MethodLimit) => {
                found.bound.map_or(f64::NEG_INFINITY, |bound| bound / form.units.cost * gate.units.cost)
            }
            _ => return Err(lp::stop_of(&found)),
        };
        run.raise_lower(
            Some(bound.min(self.least_examined)).filter(|bound| bound.is_finite()).unwrap_or(f64::NEG_INFINITY),
        );
        if found.status != Status::Optimal || bound >= run.cutoff_below(run.upper(), CUTOFF_SHARE) {
            return Ok(found.stop == Stop::MethodLimit && bound < run.upper());
        }
        let x = plan_of(form, &found.values);
        let cuts = self.separator.separate(&x, f64::NEG_INFINITY, Scan { first: usize::MAX / 8, ..SCAN })?;
        let hint = cuts.first().and_then(|cut| gate.admit_given(&form.units.to_user(Stage::Uncertain, &cut.scenario)));
        let finding = judge(adversary, &x, (run.threshold(), u64::MAX), Some(hint.ok_or(Stop::Numerical)?), run)?;
        self.least_examined = self.least_examined.min(finding.worst_cost().max(bound));
        let ones: f64 = x.iter().sum();
        let other_plans = Row::new(1.0 - ones, f64::INFINITY, x.iter().map(|value| 1.0 - 2.0 * value).enumerate());
        search.add_lazy_rows(vec![other_plans]).map_err(|_| Stop::Numerical)?;
        Ok(true)
    }

    /// Goes on with the search for the best relaxed plan that is left, for one turn at most.
    fn next_plan(&mut self, search: &mut GrowingSearch) -> Result<Solution, Stop> {
        let (form, separator) = (self.context.form, &mut self.separator);
        let (size, end) = (form.first.columns.len(), search.work() + separator.work() + SCREEN_TURN);
        let mut is_unbounded = false;
        let found = search.solve(|event, progress, reply| {
            let (x, cost) = match event {
                Event::Progress if progress.work + separator.work() > end => return reply.stop(Stop::MethodLimit),
                Event::Ray { .. } if is_unbounded => return reply.stop(Stop::Numerical),
                Event::Ray { .. } => (vec![1.0; size], f64::NEG_INFINITY),
                Event::Candidate { values, objective, .. } => (plan_of(form, values), objective),
                _ => return,
            };
            is_unbounded = cost.is_infinite();
            let allowed = cost + UNDERSTATEMENT * cost.abs().clamp(1.0, f64::MAX);
            match separator.separate(&x, allowed, SCAN) {
                Ok(cuts) if cuts.is_empty() && is_unbounded => reply.stop(Stop::Numerical),
                Ok(cuts) => cuts.into_iter().for_each(|cut| reply.add_row(cut.row)),
                Err(stop) => reply.stop(stop),
            }
        });
        found.map_err(|_| Stop::Numerical)
    }
}
