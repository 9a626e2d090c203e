//! Branch-and-cut on integer columns and SOS-1 sets. `docs/engine-mip.md` has the overview.

mod branching;
mod candidates;
mod cuts;
mod domain;
mod heuristics;
mod incumbent;
mod problem;
mod pseudocosts;
mod random;
mod relaxation;
mod rows;

mod search;
mod sparse;
mod symmetry;
mod tree;

use std::borrow::Cow;
use std::ops::AddAssign;

use candidates::RAY_ZERO;
use incumbent::Incumbent;
use problem::Problem;
use search::{History, Interruption};

use crate::presolve::{Presolved, presolve_mip};
use crate::{Model, Options, Solution, Status, Stop};

/// What a solve has cost, as [`Solution`] reports it.
#[derive(Clone, Copy, Debug, Default)]
struct Effort {
    iterations: u64,
    nodes: u64,
    work: u64,
}

impl AddAssign for Effort {
    fn add_assign(&mut self, other: Self) {
        self.iterations += other.iterations;
        self.nodes += other.nodes;
        self.work += other.work;
    }
}

/// Where a solve stands among those nested in heuristics, and how much it may spend.
#[derive(Clone, Copy, Debug)]
struct Scope {
    depth: u32,
    work_limit: u64,
}

impl Scope {
    const OUTERMOST: Self = Self { depth: 0, work_limit: u64::MAX };
    const MAX_DEPTH: u32 = 2;

    fn may_nest(self) -> bool {
        self.depth < Self::MAX_DEPTH
    }

    fn nested(self, work_limit: u64) -> Self {
        Self { depth: self.depth + 1, work_limit }
    }
}

/// Solves a validated model.
pub(crate) fn solve(model: &Model, options: &Options) -> Solution {
    solve_within(model, options, Scope::OUTERMOST)
}

/// Presolves and searches, again and again while the search asks for a restart.
fn solve_within(model: &Model, options: &Options, scope: Scope) -> Solution {
    let mut incumbent = Incumbent::new(model, options);
    let mut history = History::new(scope);
    let mut current = Cow::Borrowed(model);
    let stop = loop {
        let problem = match prepare(&current, &mut incumbent, &mut history) {
            Ok(Some(problem)) => problem,
            Ok(None) => {
                history.bound = f64::INFINITY;
                break None;
            }
            Err(stop) => break Some(stop),
        };
        match search::run(&problem, &mut incumbent, &mut history) {
            Ok(()) => break None,
            Err(Interruption::Stopped(stop)) => break Some(stop),
            Err(Interruption::Restart(smaller)) => current = Cow::Owned(*smaller),
            // A ray cannot be carried back through presolve.
            Err(Interruption::Unbounded { .. }) if options.presolve => {
                return solve_within(model, &Options { presolve: false, ..options.clone() }, scope);
            }
            Err(Interruption::Unbounded { point, ray: unbounded_ray }) => {
                let values = incumbent.make_feasible(point);
                let holds = |values: &Vec<f64>| sets_hold_along(model, values, &unbounded_ray, incumbent.tolerance());
                let Some(values) = values.filter(holds) else { break Some(Stop::Numerical) };
                return Solution { values, unbounded_ray, ..bare(Status::Unbounded, Stop::Converged, history.effort) };
            }
        }
    };
    report(model, incumbent, history.bound, stop, history.effort)
}

/// The problem to search, presolved if the options allow; `None` if presolve finds it infeasible.
fn prepare(model: &Model, incumbent: &mut Incumbent, history: &mut History) -> Result<Option<Problem>, Stop> {
    let options = incumbent.options();
    let problem = if options.presolve {
        let Presolved::Reduced(reduced) = presolve_mip(model, options)? else { return Ok(None) };
        let problem = Problem::new(&reduced.model, incumbent.tolerance());
        history.presolve_work = reduced.work;
        history.effort.work += reduced.work;
        incumbent.push_reduction(*reduced);
        problem
    } else {
        Problem::new(model, incumbent.tolerance())
    };
    incumbent.enter(&problem);
    Ok(Some(problem))
}

/// Whether every set holds on the whole half-line from a point along a unit ray.
fn sets_hold_along(model: &Model, point: &[f64], ray: &[f64], tolerance: f64) -> bool {
    let is_nonzero = |&&member: &&usize| point[member].abs() > tolerance || ray[member].abs() > RAY_ZERO;
    model.sos1.iter().all(|set| set.members().iter().filter(is_nonzero).count() <= 1)
}

fn bare(status: Status, stop: Stop, effort: Effort) -> Solution {
    Solution { iterations: effort.iterations, nodes: effort.nodes, work: effort.work, ..Solution::bare(status, stop) }
}

/// States what is proved, given a bound on the solutions that beat the incumbent.
fn report(model: &Model, incumbent: Incumbent, bound: f64, stop: Option<Stop>, effort: Effort) -> Solution {
    let is_proved = bound >= incumbent.gap_limit();
    let status = match (incumbent.objective(), is_proved) {
        (Some(_), true) => Status::Optimal,
        (Some(_), false) => Status::Feasible,
        (None, true) if incumbent.to_beat() < f64::INFINITY => Status::Cutoff,
        (None, true) => Status::Infeasible,
        (None, false) => Status::NoSolution,
    };
    let stop = if is_proved { Stop::Converged } else { stop.unwrap_or(Stop::Numerical) };
    let (sign, bound) = (model.sense.sign(), bound.min(incumbent.to_beat()));
    Solution {
        objective: incumbent.objective().map(|objective| sign * objective),
        bound: bound.is_finite().then_some(sign * bound),
        values: incumbent.into_values(),
        ..bare(status, stop, effort)
    }
}
