//! Column-and-constraint generation with integer copies: the method for any problem.

use adaro_solver::{Solution, Status, Stop, relative_gap};

use super::adversary::{Adversary, Aim};
use super::margin::try_margins;
use super::relaxation::Relaxation;
use super::screen::Screen;
use super::{Setting, copies};
use crate::adversary::Finding;
use crate::gate::{LowerBound, Scenario};
use crate::method::{Ending, Run};
use crate::support::lp;
use crate::{Part, Phase, Route};

/// The shares of the gap that the master and the adversary may each leave open.
pub(super) const MASTER_GAP_SHARE: f64 = 0.3;
const ADVERSARY_GAP_SHARE: f64 = 0.65;
/// A search prunes what cannot beat the best plan by this share of the gap.
pub(super) const CUTOFF_SHARE: f64 = 0.95;
/// A master that takes more effort than this is solved only to this share of the amount by which its last plan was refuted.
const COSTLY_MASTER: u64 = 30_000_000;
const LOOSE_GAP_SHARE: f64 = 0.25;
const MAX_LOOSE_GAP: f64 = 0.05;
/// A refuted plan is still examined for as long as its master took, and at least this long.
const MIN_PATIENCE: u64 = 20_000_000;
/// Its worst case is then wanted only to this share of the amount by which it is refuted.
const ROUGHNESS: f64 = 0.1;
/// Until some plan is proved, it is examined this many times as long.
const FIRST_PLAN_PATIENCE: u64 = 8;
/// How many of the latest scenarios the adversary starts from.
const STARTS: usize = 8;

/// Examines `x` from `starts`, and records what is found.
pub(super) fn examine(
    adversary: &mut Adversary<'_>,
    x: &[f64],
    aim: Aim,
    starts: &[Scenario],
    run: &mut Run<'_>,
) -> Result<Finding, Stop> {
    let mut finding = Finding::default();
    let outcome = adversary.examine(x, aim, starts, &mut finding);
    run.record(x, &finding)?;
    outcome.map(|()| finding)
}

/// Proves that `x` costs at most `floor`, or else finds a scenario that is about the worst, within `patience`.
pub(super) fn judge(
    adversary: &mut Adversary<'_>,
    x: &[f64],
    (floor, patience): (f64, u64),
    run: &mut Run<'_>,
) -> Result<Finding, Stop> {
    let patience =
        patience.max(MIN_PATIENCE).saturating_mul(if run.upper().is_finite() { 1 } else { FIRST_PLAN_PATIENCE });
    let aim =
        Aim { floor, patience, roughness: ROUGHNESS, ..Aim::exact(adversary.setting, ADVERSARY_GAP_SHARE * run.gap()) };
    let starts: Vec<Scenario> = run.scenarios.iter().rev().take(STARTS).cloned().collect();
    examine(adversary, x, aim, &starts, run)
}

pub(super) fn solve(setting: Setting<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    let mut adversary = Adversary::new(setting);
    if let Some(x) = run.start_plan.clone() {
        let finding = judge(&mut adversary, &x, (f64::NEG_INFINITY, 0), run)?;
        finding.scenarios.iter().for_each(|worst| _ = run.add_scenario(&worst.u));
    }
    let relaxation = Relaxation::new(setting);
    let mut screen = relaxation.as_ref().map(|relaxation| Screen::new(relaxation, run)).transpose()?.flatten();
    if let Some(screen) = screen.as_mut().filter(|_| setting.means.route == Some(Route::SingleTree)) {
        screen.keep_pace(u64::MAX, None, &mut adversary, run)?;
    }
    let exact_gap = MASTER_GAP_SHARE * run.gap();
    let (mut gap, mut untried_relaxation) = (exact_gap, relaxation.as_ref());
    let (mut last_bound, mut next_margins) = (f64::NEG_INFINITY, 0);
    while !run.is_closed() {
        // 1. The best plan for the known scenarios gives the lower bound.
        let found = solve_master(gap, &mut screen, &mut adversary, run)?;
        let cost = match (found.status, found.objective) {
            _ if run.is_closed() => break,
            (Status::Optimal, Some(cost)) => cost,
            (Status::Infeasible, _) => return Ok(Ending::Infeasible),
            (Status::Unbounded, _) => {
                return Ok(Ending::Unbounded { ray: found.unbounded_ray[..setting.form.plan_size()].to_vec() });
            }
            _ => return Err(lp::stop_of(&found)),
        };

        // 2. The adversary finds a scenario that hurts it, or proves an upper bound.
        run.enter(Phase::Verify);
        let x = setting.snapped(&found.values[..setting.form.plan_size()]);
        let floor = run.threshold().max(cost + ADVERSARY_GAP_SHARE * (run.threshold_above(cost) - cost));
        let finding = judge(&mut adversary, &x, (floor, found.work), run)?;
        run.end_round();

        let has_stalled = run.lower() <= run.threshold_above(std::mem::replace(&mut last_bound, run.lower()));
        let is_due = run.scenarios.len() >= next_margins || finding.worst_cost() <= cost;
        if has_stalled && is_due && !(run.is_closed() || setting.problem.attains_worst_case()) {
            try_margins(&mut adversary, run)?;
            next_margins = run.scenarios.len() + run.scenarios.len() / 2;
        }

        // 3. The master takes in that scenario. Without one, only solving it exactly can still change its plan.
        let worst = finding.scenarios.first().filter(|worst| worst.cost > cost && !run.is_closed());
        if worst.is_some_and(|worst| run.add_scenario(&worst.u)) {
            let loose = (LOOSE_GAP_SHARE * relative_gap(cost, finding.worst_cost())).min(MAX_LOOSE_GAP);
            gap = if found.work > COSTLY_MASTER || gap > exact_gap { loose.max(exact_gap) } else { exact_gap };
        } else if gap > exact_gap {
            gap = exact_gap;
        } else if finding.worst_cost() > floor && !run.is_closed() {
            // The master and the adversary disagree about a scenario that both have seen.
            return Err(Stop::Numerical);
        } else {
            break;
        }
        if let Some(relaxation) =
            untried_relaxation.take().filter(|_| !(adversary.answerer.has_seen_gap || run.is_closed()))
        {
            relaxation.solve(&mut adversary, run)?;
        }
    }
    Ok(Ending::Finished)
}

/// One search with the run's scenarios. The screen, if there is one, has as much effort as it goes.
fn solve_master(
    gap: f64,
    screen: &mut Option<Screen<'_>>,
    adversary: &mut Adversary<'_>,
    run: &mut Run<'_>,
) -> Result<Solution, Stop> {
    run.enter(Phase::Master);
    let (setting, mut counted, mut fault) = (adversary.setting, 0, None);
    let mut options = setting.engine_options(gap);
    let mut cutoff = run.cutoff_below(run.upper(), CUTOFF_SHARE);
    options.cutoff = cutoff.is_finite().then_some(cutoff);
    let model = copies::master(setting.form, &run.scenarios);
    let found = setting.means.workers.search(&model, options, |_, progress, reply| {
        run.raise_lower(Part::IntegerCopies, LowerBound::of_progress(progress, cutoff));
        let work = progress.work.saturating_sub(std::mem::replace(&mut counted, progress.work));
        fault = fault.or_else(|| screen.as_mut()?.keep_pace(work, progress.bound, adversary, run).err());
        if run.cutoff_below(run.upper(), CUTOFF_SHARE) < cutoff {
            cutoff = run.cutoff_below(run.upper(), CUTOFF_SHARE);
            reply.tighten_cutoff(cutoff);
        }
        if fault.is_some() || run.is_closed() {
            reply.stop(fault.unwrap_or(Stop::MethodLimit));
        }
    })?;
    run.raise_lower(Part::IntegerCopies, LowerBound::of_search(&found, cutoff));
    fault.map_or(Ok(found), Err)
}
