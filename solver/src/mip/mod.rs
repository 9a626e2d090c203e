//! Branch-and-cut on integer columns and SOS-1 sets. `docs/engine-mip.md` has the overview.

mod branching;
mod candidates;
mod domain;
mod incumbent;
mod problem;
mod pseudocosts;
mod relaxation;
mod search;
mod sparse;
mod tree;

use incumbent::Incumbent;
use problem::Problem;
use relaxation::Relaxation;
use search::{Interruption, Search};

use crate::presolve::{Presolved, presolve_mip};
use crate::{Model, Options, Solution, Status, Stop};

#[derive(Clone, Copy, Debug, Default)]
struct Effort {
    iterations: u64,
    nodes: u64,
    work: u64,
}

/// Solves a validated model.
pub(crate) fn solve(model: &Model, options: &Options) -> Solution {
    let mut incumbent = Incumbent::new(model, options);
    if let Some(start) = options.start.as_ref().filter(|start| start.len() == model.columns.len()) {
        incumbent.offer_original(start.clone());
    }
    let tolerance = options.feasibility_tolerance;
    let problem = if options.presolve {
        let Presolved::Reduced(reduced) = presolve_mip(model, options) else {
            return report(model, incumbent, f64::INFINITY, None, Effort::default());
        };
        let problem = Problem::new(&reduced.model, tolerance);
        incumbent.push_reduction(*reduced);
        problem
    } else {
        Problem::new(model, tolerance)
    };
    incumbent.enter(&problem);
    let relaxation = match Relaxation::new(&problem, &options.control) {
        Ok(relaxation) => relaxation,
        Err(stop) => return Solution::bare(Status::NoSolution, stop),
    };
    let mut search = Search::new(relaxation, &mut incumbent, options, 0);
    let end = search.run();
    let (bound, effort) = (search.bound(), search.effort());
    match end {
        Ok(()) => report(model, incumbent, bound, None, effort),
        Err(Interruption::Stopped(stop)) => report(model, incumbent, bound, Some(stop), effort),
        // A ray cannot be carried back through presolve.
        Err(Interruption::Unbounded(..)) if options.presolve => {
            solve(model, &Options { presolve: false, ..options.clone() })
        }
        Err(Interruption::Unbounded(point, unbounded_ray)) => match incumbent.make_feasible(point) {
            Some(values) => Solution { values, unbounded_ray, ..bare(Status::Unbounded, Stop::Converged, effort) },
            None => report(model, incumbent, bound, Some(Stop::Numerical), effort),
        },
    }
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
