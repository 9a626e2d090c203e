//! The one-call LP and MIP solver against the reference.

use adaro_solver::{BasisStatus, LpAlgorithm, Model, Options, Solution, Status, Stop};

use super::certificate::{ensure_dual_bound, ensure_farkas, ensure_feasible, ensure_ray, ensure_reduced_costs};
use super::{ensure_brackets, ensure_closed, is_at_most, with_disguised_model, within};
use crate::dice::hash;
use crate::disguise::Disguise;
use crate::faults::{Fault, count_polls};
use crate::reference::{self, Truth, reach_of};
use crate::{Verdict, is_lp};

/// Far more than any generated model needs.
const MOST_POLLS: u64 = 200_000;

/// Solves the model with and without presolve, and then under a cutoff, a limit, a start and faults.
///
/// One seed in three starts an LP with the interior-point method, and splits a tree from its first node on.
pub fn judge(plain: &Model, seed: u64) -> Verdict {
    let Some(truth) = reference::solve(plain).or_else(|| own_answer(plain)) else { return Ok(()) };
    let disguise = Disguise::linear(plain, seed).with_reach(|| reach_of(plain, truth, reference::solve));
    let model = disguise.apply(plain);
    let truth = if let Truth::Optimal(optimum) = truth { Truth::Optimal(disguise.sign() * optimum) } else { truth };
    // Dropping an extra leaves the options and the faults as they were.
    let verdict = try_routes(&model, truth, seed & u64::from(u32::MAX));
    verdict.map_err(|failure| if disguise.is_active() { with_disguised_model(&failure, &model) } else { failure })
}

fn try_routes(model: &Model, truth: Truth, seed: u64) -> Verdict {
    let mut options = Options::default();
    options.gap = if hash(seed, "gap").is_multiple_of(4) { 0.2 } else { 1e-7 };
    let is_treated_as_large = hash(seed, "large").is_multiple_of(3);
    if is_treated_as_large {
        (options.lp_algorithm, options.parallel_after) = (LpAlgorithm::Interior, 0);
    }
    for presolve in [true, false] {
        options.presolve = presolve;
        let label = |case: &str| format!("{case}, presolve {presolve}");
        let (solution, polls) = count_polls(MOST_POLLS, |control| solve(model, &options, control));
        let solution = solution?;
        within(label("plain"), audit(model, &options, &solution, truth).and_then(|()| ensure_proved(&solution)))?;
        if is_treated_as_large && solution.nodes > 2 {
            within(label("threads"), ensure_same_on_threads(model, &options, &solution))?;
        }

        let seed = hash(seed, &label("variation"));
        let varied = vary(&options, model, &solution, seed);
        let solution = count_polls(MOST_POLLS, |control| solve(model, &varied, control)).0?;
        within(label("varied"), audit(model, &varied, &solution, truth).map_err(|text| format!("{text}; {varied:?}")))?;

        let fault = Fault::random(seed, polls);
        let solution = fault.inflict(MOST_POLLS, |control| solve(model, &options, control)).0?;
        within(label("faulty"), audit(model, &options, &solution, truth).map_err(|text| format!("{text}; {fault:?}")))?;
        if is_treated_as_large {
            // Which search the fault strikes is now chance, and every claim must hold all the same.
            let solution = fault.inflict(MOST_POLLS, |control| solve(model, &on_threads(&options), control)).0?;
            let verdict = audit(model, &options, &solution, truth).map_err(|text| format!("{text}; {fault:?}"));
            within(label("faulty on threads"), verdict)?;
        }
    }
    Ok(())
}

/// For a model beyond the reference: the product's answer, with which its answers by other routes must agree.
fn own_answer(model: &Model) -> Option<Truth> {
    let mut options = Options::default();
    (options.gap, options.presolve) = (0.0, false);
    let solution = count_polls(MOST_POLLS / 20, |control| solve(model, &options, control)).0.ok()?;
    match solution.status {
        Status::Optimal => solution.objective.map(Truth::Optimal),
        Status::Infeasible => Some(Truth::Infeasible),
        Status::Unbounded => Some(Truth::Unbounded),
        _ => None,
    }
}

fn solve(model: &Model, options: &Options, control: adaro_solver::Control) -> Result<Solution, String> {
    let mut options = options.clone();
    options.control = control;
    adaro_solver::solve(model, &options).map_err(|error| format!("a valid model is refused; {error}"))
}

/// Some of: a cutoff and a target near the optimum, a node limit, and a start that may be wrong.
fn vary(options: &Options, model: &Model, solution: &Solution, seed: u64) -> Options {
    let roll = |label: &str, sides: u64| hash(seed, label) % sides;
    let near_optimum = |label: &str| solution.objective.unwrap_or(0.0) + roll(label, 8) as f64 - 3.7;
    let start = |column: usize| solution.values.get(column).unwrap_or(&0.0) + (roll(&column.to_string(), 8) / 7) as f64;
    let mut varied = options.clone();
    varied.cutoff = (roll("has cutoff", 2) == 0).then(|| near_optimum("cutoff"));
    varied.target = (roll("has target", 4) == 0).then(|| near_optimum("target"));
    varied.node_limit = (roll("has limit", 3) == 0).then(|| roll("limit", 6));
    varied.start = (roll("has start", 3) == 0).then(|| (0..model.columns.len()).map(start).collect());
    varied
}

fn on_threads(options: &Options) -> Options {
    let mut options = options.clone();
    options.threads = 3;
    options
}

fn ensure_same_on_threads(model: &Model, options: &Options, alone: &Solution) -> Verdict {
    let shared = count_polls(MOST_POLLS, |control| solve(model, &on_threads(options), control)).0?;
    ensure!(format!("{shared:?}") == format!("{alone:?}"), "the result depends on the threads; {shared:?}, {alone:?}");
    Ok(())
}

fn ensure_proved(solution: &Solution) -> Verdict {
    let is_proved = matches!(solution.status, Status::Optimal | Status::Infeasible | Status::Unbounded);
    ensure!(is_proved && solution.stop == Stop::Converged, "unproved, {:?} and {:?}", solution.status, solution.stop);
    Ok(())
}

/// Everything that the solution claims is true.
fn audit(model: &Model, options: &Options, solution: &Solution, truth: Truth) -> Verdict {
    let sign = model.sense.sign();
    let is_lp = is_lp(model);
    if matches!(solution.status, Status::Optimal | Status::Feasible | Status::Unbounded) {
        ensure_feasible(model, &solution.values)?;
    }
    ensure_brackets(solution.objective, solution.bound, truth, sign)?;
    if let Some(objective) = solution.objective {
        ensure!(solution.values.len() == model.columns.len(), "an objective comes with no point");
        let actual = model.objective(&solution.values);
        ensure!(is_at_most(actual, objective) && is_at_most(objective, actual), "the objective is not the point's");
    }
    match solution.status {
        Status::Optimal => {
            ensure_closed(solution.gap(), options.gap)?;
            if is_lp {
                audit_optimal_lp(model, solution)?;
            }
        }
        Status::Infeasible => {
            ensure!(truth == Truth::Infeasible, "wrongly infeasible; {truth:?}");
            if is_lp {
                ensure_farkas(model, &solution.farkas_ray)?;
            }
        }
        Status::Unbounded => {
            ensure!(truth == Truth::Unbounded, "wrongly unbounded; {truth:?}");
            ensure_ray(model, &solution.values, &solution.unbounded_ray)?;
        }
        Status::Cutoff => {
            let is_cut_off = options.cutoff.is_some_and(|cutoff| is_at_most(sign * cutoff, truth.cost(sign)));
            ensure!(is_cut_off, "wrongly cut off; {truth:?}");
        }
        _ => {}
    }
    Ok(())
}

fn audit_optimal_lp(model: &Model, solution: &Solution) -> Verdict {
    ensure_dual_bound(model, &solution.duals, model.objective(&solution.values))?;
    ensure_reduced_costs(model, &solution.duals, &solution.reduced_costs)?;
    let basis = solution.basis.as_ref().ok_or("an optimal LP has no basis")?;
    let basic = basis.columns.iter().chain(&basis.rows).filter(|&&status| status == BasisStatus::Basic).count();
    let fits = basis.columns.len() == model.columns.len() && basis.rows.len() == model.rows.len();
    ensure!(fits && basic == model.rows.len(), "the basis is miscounted; {basis:?}");
    Ok(())
}
