//! Goes through binary plans in the order of their relaxed cost, and examines each that might beat the best.
//!
//! It needs no copy of the integer recourse, which suits a recourse that is hard but has a good relaxation. Work always
//! goes to the plan with the lowest limit, so only the best is ever priced exactly.

use adaro_solver::{Column, Event, GrowingSearch, Row, Solution, Status, Stop};

use super::Setting;
use super::adversary::{Adversary, Aim};
use super::relaxation::Relaxation;
use super::rounds::{CUTOFF_SHARE, MASTER_GAP_SHARE, examine};
use crate::adversary::auto::Portfolio;
use crate::context::Context;
use crate::gate::{LowerBound, Scenario};
use crate::master::{Scan, Separator, first_stage_search, plan_of};
use crate::method::Run;
use crate::support::{Ranked, lp};
use crate::{Part, Stage};

/// The screen waits until the master has had this much effort, and then takes turns of at least this much.
const SCREEN_TURN: u64 = 30_000_000;
/// Whichever of the two has the higher bound gets this many times the effort of the other.
const ODDS: f64 = 6.0;
const LANES: usize = 2;
const SCAN: Scan = Scan { first: 4, most: usize::MAX, climbs: true };
/// The share of its cost by which the cuts may understate a plan's relaxation.
const UNDERSTATEMENT: f64 = 1e-5;

/// One look at a plan narrows its cost to this share of the amount by which it raises its limit, or to this share of the gap.
const ROUGHNESS: f64 = 0.2;
const GAP_SHARE: f64 = 0.98;

/// A plan that the search has given up, with a proved limit on its cost and the scenario behind that.
struct Candidate {
    x: Vec<f64>,
    lower: f64,
    worst: Scenario,
}

pub(super) struct Screen<'a> {
    setting: Setting<'a>,
    context: Context<'a>,
    /// `None` once it has ended or failed.
    search: Option<GrowingSearch>,
    separator: Separator<'a>,
    oracle: Portfolio<'a>,
    /// The bound of the plans still in the search, and the best that the master has shown.
    bound: f64,
    rival_bound: f64,
    candidates: Ranked<f64, Candidate>,
    /// The effort granted and not yet used; negative if a turn overran.
    credit: f64,
}

impl<'a> Screen<'a> {
    /// `None` unless there is a plan, and every column of it is binary.
    pub(super) fn new(relaxation: &'a Relaxation<'a>, run: &Run<'_>) -> Result<Option<Self>, Stop> {
        let (setting, context) = (relaxation.setting, relaxation.prepared.context()?);
        let is_binary = |column: &Column| column.integer && column.lower >= 0.0 && column.upper <= 1.0;
        if setting.form.plan_size() == 0 || !setting.form.first.columns.iter().all(is_binary) {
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
        Ok(Some(Self {
            setting,
            context,
            search: Some(search),
            separator,
            oracle: Portfolio::new(context, &[])?,
            bound: f64::NEG_INFINITY,
            rival_bound: f64::NEG_INFINITY,
            candidates: Ranked::default(),
            credit: 0.0,
        }))
    }

    /// Takes note that the master has spent `work` more and has proved `bound`, and takes the turns that this earns.
    pub(super) fn keep_pace(
        &mut self,
        work: u64,
        bound: Option<f64>,
        adversary: &mut Adversary<'_>,
        run: &mut Run<'_>,
    ) -> Result<(), Stop> {
        self.rival_bound = self.rival_bound.max(bound.unwrap_or(f64::NEG_INFINITY));
        let odds = match self.least_limit() {
            f64::NEG_INFINITY => 1.0,
            limit if limit > self.rival_bound => ODDS,
            _ => 1.0 / ODDS,
        };
        self.credit += odds * work as f64;
        while self.credit >= SCREEN_TURN as f64 && !run.is_closed() {
            let Some(mut search) = self.search.take() else { break };
            let before = search.work() + self.side_work() + adversary.work();
            let goes_on = match self.step(&mut search, adversary, run) {
                // The master can do without it.
                Err(Stop::Numerical | Stop::MethodLimit) => false,
                outcome => outcome?,
            };
            self.credit -= (search.work() + self.side_work() + adversary.work() - before) as f64;
            self.search = goes_on.then_some(search);
        }
        Ok(())
    }

    fn side_work(&self) -> u64 {
        self.separator.work() + self.oracle.work()
    }

    /// No plan costs less than this.
    fn least_limit(&self) -> f64 {
        self.candidates.peek().map_or(self.bound, |candidate| candidate.lower.min(self.bound))
    }

    /// Works on whatever has the lowest limit: a candidate, or the rest of the search. Says whether there is more to do.
    fn step(
        &mut self,
        search: &mut GrowingSearch,
        adversary: &mut Adversary<'_>,
        run: &mut Run<'_>,
    ) -> Result<bool, Stop> {
        let is_due = self.candidates.peek().is_some_and(|candidate| candidate.lower <= self.bound);
        let goes_on = match is_due.then(|| self.candidates.pop()).flatten() {
            Some(candidate) => self.narrow(candidate, adversary, run)?,
            None => self.find_candidate(search).map(|()| true)?,
        };
        // With no plan at all, it is for the master to say which scenarios leave none.
        let is_open = self.least_limit() < f64::INFINITY;
        if is_open {
            run.raise_lower(Part::Screen, LowerBound::of_cases([self.least_limit()]));
        }
        Ok(goes_on && is_open)
    }

    /// Looks at a candidate more closely than before, and says whether that has raised its limit.
    fn narrow(&mut self, candidate: Candidate, adversary: &mut Adversary<'_>, run: &mut Run<'_>) -> Result<bool, Stop> {
        let exact = Aim::exact(self.setting, GAP_SHARE * run.gap());
        let (floor, ceiling) = (exact.threshold(candidate.lower), run.cutoff_below(run.upper(), CUTOFF_SHARE));
        let aim = Aim { floor, ceiling, roughness: ROUGHNESS, ..exact };
        let finding = examine(adversary, &candidate.x, aim, std::slice::from_ref(&candidate.worst), run)?;
        let worse = finding.scenarios.into_iter().find(|worst| worst.cost > candidate.lower);
        let has_risen = worse.is_some();
        let (lower, worst) = worse.map_or((candidate.lower, candidate.worst), |worse| (worse.cost, worse.u));
        self.candidates.push(-lower, Candidate { x: candidate.x, lower, worst });
        Ok(has_risen)
    }

    /// Searches for a turn, or up to the best relaxed plan that is left, which then becomes a candidate.
    fn find_candidate(&mut self, search: &mut GrowingSearch) -> Result<(), Stop> {
        let (Context { form, .. }, gate) = (self.context, self.setting.gate);
        let found = self.next_plan(search)?;
        self.bound = self.bound.max(match (found.status, found.stop) {
            (Status::Infeasible, _) => f64::INFINITY,
            (Status::Optimal, _) | (_, Stop::MethodLimit) => {
                found.bound.map_or(f64::NEG_INFINITY, |bound| bound / form.units.cost * gate.units.cost)
            }
            _ => return Err(lp::stop_of(&found)),
        });
        if found.status != Status::Optimal {
            return Ok(());
        }
        let x = plan_of(form, &found.values);
        // The relaxation's own worst scenario is cheap to find. It may put the plan back, and is the first to try.
        let cost = found.objective.unwrap_or(f64::NEG_INFINITY);
        let allowed = cost + 2.0 * UNDERSTATEMENT * cost.abs().max(1.0);
        if self.oracle.search(&x, allowed, &[])? <= allowed && self.oracle.is_sure_within(SCREEN_TURN)? {
            self.oracle.prove(allowed, SCREEN_TURN)?;
        }
        let worst = self.oracle.finding()?.scenarios.into_iter().next().ok_or(Stop::Numerical)?;
        if worst.cost > allowed && !self.separator.scenarios().any(|known| *known == worst.u) {
            self.separator.add(&worst.u);
            return Ok(());
        }
        let hint = gate.admit_given(&form.units.to_user(Stage::Uncertain, &worst.u));
        let ones: f64 = x.iter().sum();
        let other_plans = Row::new(1.0 - ones, f64::INFINITY, x.iter().map(|value| 1.0 - 2.0 * value).enumerate());
        self.candidates.push(-self.bound, Candidate { x, lower: self.bound, worst: hint.ok_or(Stop::Numerical)? });
        search.add_lazy_rows(vec![other_plans]).map_err(|_| Stop::Numerical)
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
