//! Presolved searches of a master with copies of the recourse, each broken off once its plans are refuted.
//!
//! Scenarios are gathered where they are cheap: on the LP relaxation, and on the LP of each good choice of integers.

mod nearby;

use adaro_solver::{Event, Model, Stop};

use super::judge::SEARCH_GAP_SHARE;
use super::turn::{Turn, TurnEnd, is_spent, refutation};
use crate::Route;
use crate::context::Context;
use crate::gate::{LowerBound, Scenario};
use crate::master::{Blueprint, Extensive, engine_options, plan_of};

/// LP rounds end once a scenario would add less than this share of the gap.
const MIN_LP_GAIN: f64 = 0.05;
const MIN_LP_ROUNDS: usize = 2;
/// The gap that is assumed while there is no plan to measure it by.
const ASSUMED_GAP: f64 = 0.02;
/// After a search that takes this much effort, small ones near its plan come before the next.
const DEAR_SEARCH: u64 = 400_000_000;

struct Copy {
    u: Scenario,
    /// Whether it has refuted the result of a search. Such a copy stays, so the searches cannot go round in a circle.
    is_pinned: bool,
}

/// The best plan of a search, and what the judge made of it.
struct Incumbent {
    values: Vec<f64>,
    cost: f64,
    /// `None` until the judge has seen it; then its worst scenario and by how much that refutes it, if it does.
    verdict: Option<Option<(Scenario, f64)>>,
}

pub(super) struct Restarts<'a> {
    context: Context<'a>,
    extensive: Extensive<'a>,
    copies: Vec<Copy>,
    /// The effort of the last search.
    last_work: u64,
    /// The effort from which a search is followed by small ones. It grows each time that those are not small.
    dear_work: u64,
}

impl<'a> Restarts<'a> {
    /// Begins with a copy for `u`.
    pub(super) fn new(context: Context<'a>, blueprint: Blueprint<'a>, u: &Scenario) -> Self {
        let Context { form, control, .. } = context;
        let extensive = Extensive::new(form, blueprint, control);
        let dear_work = if context.route == Some(Route::Restarts) { 0 } else { DEAR_SEARCH };
        let mut restarts = Self { context, extensive, copies: Vec::new(), last_work: 0, dear_work };
        restarts.add(u, false);
        restarts
    }

    /// Gathers scenarios on the LP relaxation, and returns its solution, if it has one.
    pub(super) fn relax(&mut self, turn: &mut Turn<'_, '_, 'a>) -> Result<Option<Vec<f64>>, Stop> {
        self.solve_lps(None, turn)
    }

    /// Drops every copy for one of `u`.
    pub(super) fn begin_again(&mut self, u: &Scenario, turn: &mut Turn<'_, '_, 'a>) -> Result<(), Stop> {
        self.extensive.clear();
        self.copies.clear();
        self.add(u, false);
        if self.extensive.has_dormant_rows() {
            let solved = self.extensive.solve_lp(None)?;
            turn.raise_bound(solved.map_or(LowerBound::NONE, |_| self.extensive.bound()));
        }
        turn.spend(self.extensive.work())
    }

    /// Adds a copy for `u`, and says whether it is new.
    fn add(&mut self, u: &Scenario, is_pinned: bool) -> bool {
        if let Some(known) = self.copies.iter_mut().find(|known| known.u == *u) {
            known.is_pinned |= is_pinned;
            return false;
        }
        self.extensive.add_copy(u);
        self.copies.push(Copy { u: u.clone(), is_pinned });
        true
    }

    /// Solves the LP, with the integer columns fixed at `whole` if that is given, and adds scenarios while they matter.
    /// Copies that end up slack are dropped. Returns the last plan.
    fn solve_lps(&mut self, whole: Option<&[f64]>, turn: &mut Turn<'_, '_, 'a>) -> Result<Option<Vec<f64>>, Stop> {
        let (form, first_new) = (self.context.form, self.copies.len());
        let last = loop {
            let before = self.extensive.work();
            let solved = self.extensive.solve_lp(whole)?;
            turn.spend(self.extensive.work() - before)?;
            let Some(values) = solved else { return Ok(None) };
            let cost = self.extensive.model.objective(&values);
            if whole.is_none() {
                turn.raise_bound(self.extensive.bound());
            }
            let x = if whole.is_some() { plan_of(form, &values) } else { values[..form.first.columns.len()].to_vec() };
            let cutoff = turn.judge.cutoff(turn.run);
            // However dear the LP is, a warm re-solve is cheap beside a search that a poor scenario has misled.
            if cost >= cutoff || (turn.is_over() && self.copies.len() >= first_new + MIN_LP_ROUNDS) {
                break x;
            }
            let gap =
                if whole.is_some() { cost - turn.run.lower() } else { (cutoff - cost).min(ASSUMED_GAP * cost.abs()) };
            let allowed = cost + (MIN_LP_GAIN * gap).max(tolerance(turn, cost));
            let finding = match whole {
                Some(_) => turn.judge.examine(&x, allowed, turn.run)?,
                None => turn.judge.attack(&x, allowed)?,
            };
            match finding.scenarios.first() {
                Some(worst) if worst.cost > allowed && self.add(&worst.u, false) => turn.run.add_scenario(&worst.u),
                _ => break x,
            };
        };
        let is_kept = |index: usize| (index < first_new && whole.is_some()) || self.extensive.is_binding(index);
        let kept: Vec<bool> =
            self.copies.iter().enumerate().map(|(index, copy)| copy.is_pinned || is_kept(index)).collect();
        if kept.contains(&false) && kept.contains(&true) {
            self.extensive.clear();
            for (copy, _) in std::mem::take(&mut self.copies).into_iter().zip(kept).filter(|pair| pair.1) {
                self.add(&copy.u, copy.is_pinned);
            }
        }
        Ok(Some(last))
    }

    /// Searches again and again, until a search runs to its end unrefuted or the effort is spent.
    pub(super) fn take_turn(&mut self, turn: &mut Turn<'_, '_, 'a>) -> Result<TurnEnd, Stop> {
        loop {
            if let Some(u) = turn.judge.leading_scenario() {
                self.add(u, false);
                turn.run.add_scenario(u);
            }
            let (end, incumbent) = self.search(turn)?;
            if let TurnEnd::Unbounded(ray) = &end {
                let added = turn.run.scenarios.iter().filter(|u| self.add(u, true)).count();
                if added == 0 && self.extensive.wake_all().is_empty() {
                    return Ok(TurnEnd::Unbounded(ray[..self.context.form.first.columns.len()].to_vec()));
                }
                continue;
            }
            let Some(Incumbent { values, verdict: Some(Some((u, _))), .. }) = incumbent else { return Ok(end) };
            let is_woken = !self.extensive.wake_violated(&values).is_empty();
            turn.run.add_scenario(&u);
            if !self.add(&u, true)
                && !is_woken
                && end == TurnEnd::Complete
                && turn.judge.estimate() > turn.run.threshold()
            {
                // The master and the oracle disagree about a scenario that both have seen.
                return Err(Stop::Numerical);
            }
            if self.context.form.first.columns.iter().any(|column| !column.integer) {
                self.solve_lps(Some(&values), turn)?;
            }
            if self.last_work > self.dear_work {
                self.search_nearby(values, turn)?;
            }
            turn.run.end_round();
            if turn.is_extended() || turn.judge.estimate() <= turn.run.threshold() {
                return Ok(TurnEnd::Cut);
            }
        }
    }

    fn search(&mut self, turn: &mut Turn<'_, '_, 'a>) -> Result<(TurnEnd, Option<Incumbent>), Stop> {
        let (form, model) = (self.context.form, &self.extensive.for_search());
        let mut options = engine_options(form, SEARCH_GAP_SHARE * turn.run.gap(), self.context.control);
        // The leader is a start and not a cutoff, so that the engine's heuristics can search around it.
        turn.begin_search();
        options.start = turn.judge.leader().map(|x| start_of(x, model));
        let (mut incumbent, mut fault, judge_start) = (None::<Incumbent>, None, turn.judge.search_work());
        let found = self.context.workers.search(model, options, |event, progress, reply| {
            if let Event::Incumbent { values, objective, .. } = event {
                incumbent = Some(Incumbent { values: values.to_vec(), cost: objective, verdict: None });
            }
            let mut follow = || {
                let Some(incumbent) = &mut incumbent else { return turn.follow(progress, progress.work, reply) };
                // Incumbents that come in a rush are passed over for the last of them.
                if incumbent.verdict.is_none() && 2 * (turn.judge.search_work() - judge_start) <= progress.work {
                    judge(incumbent, self.context, turn)?;
                }
                let gap = progress.bound.map_or(f64::INFINITY, |bound| incumbent.cost - bound);
                if matches!(incumbent.verdict, Some(Some((_, margin))) if is_spent(gap, margin)) {
                    reply.stop(Stop::MethodLimit);
                }
                turn.follow(progress, progress.work, reply)
            };
            if let Err(stop) = follow() {
                fault = Some(stop);
                reply.stop(stop);
            }
        })?;
        self.last_work = found.work;
        let end = turn.conclude(&found);
        fault.map_or(Ok(()), Err)?;
        let end = end?;
        // An LP, or a model that presolve settles, announces no incumbents.
        if let (None, Some(cost)) = (&incumbent, found.objective) {
            incumbent = Some(Incumbent { values: found.values, cost, verdict: None });
        }
        if let Some(incumbent) = incumbent.as_mut().filter(|incumbent| incumbent.verdict.is_none()) {
            judge(incumbent, self.context, turn)?;
        }
        Ok((end, incumbent))
    }
}

/// The plan `x` as a start for the master `model`. The engine completes it.
fn start_of(x: &[f64], model: &Model) -> Vec<f64> {
    [x, &vec![0.0; model.columns.len() - x.len()]].concat()
}

/// By how much a plan's cost may be understated.
fn tolerance(turn: &Turn<'_, '_, '_>, cost: f64) -> f64 {
    0.1 * (turn.run.threshold_above(cost) - cost)
}

fn judge(incumbent: &mut Incumbent, context: Context<'_>, turn: &mut Turn<'_, '_, '_>) -> Result<(), Stop> {
    let (x, cost) = (plan_of(context.form, &incumbent.values), incumbent.cost);
    let allowed = cost + tolerance(turn, cost);
    let finding = turn.judge.examine(&x, allowed.max(turn.judge.estimate().min(f64::MAX)), turn.run)?;
    let worst = finding.scenarios.into_iter().next().filter(|worst| worst.cost > allowed);
    incumbent.verdict = Some(worst.map(|worst| (worst.u, refutation(cost, worst.cost))));
    Ok(())
}
