//! The cold LP solve.

use crate::{LpStatus, Model, Options, Simplex, Solution, Status, Stop};

/// Solves a validated LP from scratch.
pub(crate) fn solve_lp(model: &Model, options: &Options) -> Solution {
    let Ok(mut simplex) = Simplex::new(model) else { return Solution::bare(Status::NoSolution, Stop::Numerical) };
    simplex.set_control(options.control.clone());
    simplex.set_cutoff(options.cutoff);
    let status = simplex.solve();
    let solution = read_solution(&simplex, status);
    Solution { iterations: simplex.iterations(), work: simplex.work(), ..apply_cutoff(solution, model, options) }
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
            Solution { bound: Some(objective), ..Solution::bare(Status::Cutoff, Stop::Converged) }
        }
        _ => solution,
    }
}
