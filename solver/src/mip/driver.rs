//! A solve from scratch: presolve, search, restart, and state what is proved.

use std::borrow::Cow;

use super::callback::{Callback, Event, Progress, Reply};
use super::effort::{Effort, Scope};
use super::incumbent::{Incumbent, Mode};
use super::problem::Problem;
use super::search::{self, History, Interruption};
use super::sparse::RAY_ZERO;
use super::unbounded::{has_free_gain, is_improving_ray, moved_members, nearest_point_model};
use crate::presolve::{Presolved, presolve_mip};
use crate::{Model, ModelError, Options, Solution, Status, Stop};

/// Solves a validated model.
pub(crate) fn solve(model: &Model, options: &Options, callback: Option<&mut Callback>) -> Result<Solution, ModelError> {
    solve_within(Incumbent::new(model, options, Mode::Complete), outermost(), callback)
}

/// Solves a validated model to which the callback may add rows.
pub(crate) fn solve_lazy(model: &Model, options: &Options, callback: &mut Callback) -> Result<Solution, ModelError> {
    let options = Options { presolve: false, ..options.clone() };
    solve_within(Incumbent::new(model, &options, Mode::Lazy), outermost(), Some(callback))
}

/// The scope of a solve that is nested in no other.
pub(super) fn outermost() -> Scope {
    Scope::outermost(|model, options, scope| {
        solve_within(Incumbent::new(model, options, Mode::Complete), scope, None)
            .unwrap_or_else(|_| Solution::bare(Status::NoSolution, Stop::Numerical))
    })
}

/// Presolves and searches, again and again while the search asks for a restart.
fn solve_within(
    mut incumbent: Incumbent,
    scope: Scope,
    mut callback: Option<&mut Callback>,
) -> Result<Solution, ModelError> {
    let (model, options) = (incumbent.original(), incumbent.options());
    let mut history = History::new(scope);
    let mut current = Cow::Borrowed(model);
    let end = loop {
        let problem = match prepare(&current, &mut incumbent, &mut history) {
            Ok(Some(problem)) if options.presolve && has_free_gain(&problem.model) => {
                return solve_without_presolve(&incumbent, scope, callback);
            }
            Ok(Some(problem)) => problem,
            // A start that has passed the check refutes presolve.
            Ok(None) if incumbent.objective().is_some() && matches!(current, Cow::Borrowed(_)) => {
                return solve_without_presolve(&incumbent, scope, callback);
            }
            Ok(None) => {
                history.bound = f64::INFINITY;
                break Ok(());
            }
            Err(stop) => break Err(stop.into()),
        };
        match search::run(problem, &mut incumbent, &mut history, callback.as_deref_mut()) {
            Err(Interruption::Restart(smaller)) => current = Cow::Owned(*smaller),
            // A ray cannot be carried back through presolve.
            Err(Interruption::Unbounded { .. } | Interruption::OpenRay(_)) if options.presolve => {
                return solve_without_presolve(&incumbent, scope, callback);
            }
            Err(Interruption::OpenRay(ray)) => {
                let found = solve_aside(&nearest_point_model(model, &ray), options, &mut history, &mut callback)?;
                match found.status {
                    Status::Optimal | Status::Feasible => {
                        break Err(Interruption::Unbounded { point: found.values[..ray.len()].to_vec(), ray });
                    }
                    Status::Infeasible if model.sos1.is_empty() => {
                        history.bound = f64::INFINITY;
                        break Ok(());
                    }
                    // Another choice of the sets' members may still have solutions.
                    Status::Infeasible => history.dead_rays.push(moved_members(model, &ray)),
                    _ => break Err(found.stop.into()),
                }
            }
            end => break end,
        }
    };
    conclude(incumbent, &history, end)
}

fn solve_without_presolve(
    incumbent: &Incumbent,
    scope: Scope,
    callback: Option<&mut Callback>,
) -> Result<Solution, ModelError> {
    let options = Options { presolve: false, cutoff: incumbent.cutoff(), ..incumbent.options().clone() };
    solve_within(Incumbent::new(incumbent.original(), &options, Mode::Complete), scope, callback)
}

/// Finds any solution of another model. The callback hears only of the effort, and may only stop the search.
fn solve_aside(
    model: &Model,
    options: &Options,
    history: &mut History,
    callback: &mut Option<&mut Callback>,
) -> Result<Solution, ModelError> {
    let mut forward = |_: Event<'_>, progress: &Progress, reply: &mut Reply| {
        let (work, mut answer) = (history.effort.work + progress.work, Reply::default());
        if let Some(callback) = callback {
            callback(Event::Progress, &Progress { bound: None, objective: None, work, ..*progress }, &mut answer);
        }
        reply.stop = answer.stop;
    };
    let options = Options { cutoff: None, target: Some(f64::INFINITY), start: None, ..options.clone() };
    let found = solve_within(Incumbent::new(model, &options, Mode::Complete), history.scope, Some(&mut forward))?;
    history.effort += Effort::of(&found);
    Ok(found)
}

/// The problem to search, presolved if the options allow; `None` if presolve finds it infeasible.
fn prepare(model: &Model, incumbent: &mut Incumbent, history: &mut History) -> Result<Option<Problem>, Stop> {
    let options = incumbent.options();
    let problem = if options.presolve {
        let Presolved::Reduced(reduced) = presolve_mip(model, options)? else { return Ok(None) };
        let problem = Problem::new(&reduced.model, incumbent.tolerance(), &options.control)?;
        history.presolve_work = reduced.work;
        history.effort.work += reduced.work;
        incumbent.push_reduction(*reduced);
        problem
    } else {
        Problem::new(model, incumbent.tolerance(), &options.control)?
    };
    incumbent.enter(&problem);
    Ok(Some(problem))
}

/// The result of a solve whose last search ended in this way.
pub(super) fn conclude(
    incumbent: Incumbent,
    history: &History,
    end: Result<(), Interruption>,
) -> Result<Solution, ModelError> {
    let stop = match end {
        Ok(()) | Err(Interruption::Restart(_) | Interruption::OpenRay(_)) => Stop::Numerical,
        Err(Interruption::Stopped(stop)) => stop,
        Err(Interruption::BadRow(error)) => return Err(error),
        Err(Interruption::Unbounded { point, ray: unbounded_ray }) => {
            let (model, tolerance) = (incumbent.original(), incumbent.tolerance());
            let is_ray = is_improving_ray(model, &unbounded_ray);
            let holds = |values: &Vec<f64>| is_ray && sets_hold_along(model, values, &unbounded_ray, tolerance);
            if let Some(values) = incumbent.make_feasible(point).filter(holds) {
                let unbounded = bare(Status::Unbounded, Stop::Converged, history.effort);
                return Ok(Solution { values, unbounded_ray, ..unbounded });
            }
            Stop::Numerical
        }
    };
    Ok(report(incumbent, history, stop))
}

/// Whether every set holds on the whole half-line from a point along a unit ray.
fn sets_hold_along(model: &Model, point: &[f64], ray: &[f64], tolerance: f64) -> bool {
    let is_nonzero = |&&member: &&usize| point[member].abs() > tolerance || ray[member].abs() > RAY_ZERO;
    model.sos1.iter().all(|set| set.members().iter().filter(is_nonzero).count() <= 1)
}

fn bare(status: Status, stop: Stop, effort: Effort) -> Solution {
    Solution { iterations: effort.iterations, nodes: effort.nodes, work: effort.work, ..Solution::bare(status, stop) }
}

/// States what is proved. `stop` is the reason given if the gap is open.
fn report(incumbent: Incumbent, history: &History, stop: Stop) -> Solution {
    let is_proved = incumbent.is_proved_by(history.bound);
    let status = match (incumbent.objective(), is_proved) {
        (Some(_), true) if incumbent.is_optimal_by(history.bound) => Status::Optimal,
        (_, true) if incumbent.cutoff().is_some() => Status::Cutoff,
        (_, true) => Status::Infeasible,
        (Some(_), false) => Status::Feasible,
        (None, false) => Status::NoSolution,
    };
    let Progress { objective, bound, .. } = incumbent.progress(history.bound, history.effort);
    let stop = if is_proved { Stop::Converged } else { stop };
    Solution { objective, bound, values: incumbent.into_values(), ..bare(status, stop, history.effort) }
}
