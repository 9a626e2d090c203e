//! The cold LP solve: presolve, simplex, postsolve and a check on the original model.
//!
//! Only a checked optimum is taken from the reduced model. Any other finding is made again on the original, so that
//! it comes with a ray and owes nothing to presolve's tolerances.

use super::journal::Mode;
use super::schedule::Presolver;
use super::verify;
use crate::{Basis, LpAlgorithm, LpStatus, Model, Options, Simplex, Solution, Status, Stop};

/// Solves a validated LP from scratch.
pub(crate) fn solve_lp(model: &Model, options: &Options) -> Solution {
    let solution =
        if options.presolve { solve_presolved(model, options) } else { solve_as_given(model, options, None) };
    apply_cutoff(solution, model, options)
}

fn solve_presolved(model: &Model, options: &Options) -> Solution {
    let presolver = Presolver::run(model, options, Mode::Lp).ok();
    if let Err(stop) = options.control.poll() {
        return Solution::bare(Status::NoSolution, stop);
    }
    let Some(presolver) = presolver.filter(|presolver| presolver.has_changed_model() && !has_crossed_bounds(model))
    else {
        return solve_as_given(model, options, None);
    };
    let reduced = presolver.finish(model);
    let inner = run_simplex(&reduced.model, options, None, None);
    let mut solution = match (reduced.restore_vertex(&inner), inner.stop) {
        (Some(vertex), _) => {
            verify::optimal_solution(model, vertex).unwrap_or_else(|basis| solve_as_given(model, options, Some(&basis)))
        }
        // The interior-point method is of no use on an LP that has no optimum.
        (None, Stop::Converged) if inner.status != Status::Optimal => {
            solve_as_given(model, &Options { lp_algorithm: LpAlgorithm::Simplex, ..options.clone() }, None)
        }
        (None, Stop::Converged | Stop::Numerical) => solve_as_given(model, options, None),
        (None, stop) => Solution::bare(Status::NoSolution, stop),
    };
    solution.iterations += inner.iterations;
    solution.work += inner.work + reduced.work;
    solution
}

/// Presolve closes a tiny gap between crossed bounds, but for an LP that is the simplex's decision.
fn has_crossed_bounds(model: &Model) -> bool {
    model.columns.iter().any(|column| column.lower > column.upper) || model.rows.iter().any(|row| row.lower > row.upper)
}

fn solve_as_given(model: &Model, options: &Options, start: Option<&Basis>) -> Solution {
    run_simplex(model, options, options.cutoff, start)
}

fn run_simplex(model: &Model, options: &Options, cutoff: Option<f64>, start: Option<&Basis>) -> Solution {
    let mut simplex = match Simplex::under_control(model, &options.control) {
        Ok(simplex) => simplex,
        Err(stop) => return Solution::bare(Status::NoSolution, stop),
    };
    simplex.set_cutoff(cutoff);
    simplex.set_threads(options.threads);
    if let Some(basis) = start {
        simplex.set_basis(basis);
    }
    let status = if start.is_some() { simplex.solve() } else { simplex.solve_with(options.lp_algorithm) };
    Solution { iterations: simplex.iterations(), work: simplex.work(), ..read_solution(&simplex, status) }
}

fn read_solution(simplex: &Simplex, status: LpStatus) -> Solution {
    let proved = |status| Solution::bare(status, Stop::Converged);
    match status {
        LpStatus::Optimal => Solution {
            objective: Some(simplex.objective()),
            bound: Some(simplex.objective()),
            values: simplex.values().to_vec(),
            duals: simplex.duals().to_vec(),
            reduced_costs: simplex.reduced_costs().to_vec(),
            basis: Some(simplex.basis()),
            ..proved(Status::Optimal)
        },
        LpStatus::Infeasible => {
            Solution { farkas_ray: simplex.farkas_ray().unwrap_or_default().to_vec(), ..proved(Status::Infeasible) }
        }
        LpStatus::Unbounded => Solution {
            values: simplex.values().to_vec(),
            unbounded_ray: simplex.unbounded_ray().unwrap_or_default().to_vec(),
            ..proved(Status::Unbounded)
        },
        LpStatus::Cutoff => Solution { bound: Some(simplex.objective()), ..proved(Status::Cutoff) },
        LpStatus::Stopped(stop) => Solution::bare(Status::NoSolution, stop),
    }
}

/// An optimum that does not beat the cutoff is reported alike whether or not the simplex met the cutoff on its way.
fn apply_cutoff(solution: Solution, model: &Model, options: &Options) -> Solution {
    match (solution.objective, options.cutoff) {
        (Some(objective), Some(cutoff)) if model.sense.sign() * (objective - cutoff) >= 0.0 => {
            let Solution { iterations, work, .. } = solution;
            Solution { bound: Some(objective), iterations, work, ..Solution::bare(Status::Cutoff, Stop::Converged) }
        }
        _ => solution,
    }
}
