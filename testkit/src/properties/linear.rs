//! The one-call LP and MIP solver against the reference.

use adaro_solver::{BasisStatus, Model, Options, Solution, Status, Stop};

use super::certificate::{ensure_dual_bound, ensure_farkas, ensure_feasible, ensure_ray, ensure_reduced_costs};
use super::{ensure_brackets, ensure_closed, is_at_most, lp_text, within};
use crate::Verdict;
use crate::dice::hash;
use crate::disguise::Disguise;
use crate::faults::{Fault, count_polls};
use crate::reference::{self, Truth};

/// The engine's tolerances are absolute, so much smaller units would make another problem of it.
const DECADES: f64 = 1.5;

/// Above every disguised coefficient that was not drawn as a big-M.
const BIG_M: f64 = 2e5;

/// Far more than any generated model needs.
const MOST_POLLS: u64 = 200_000;

/// Solves the model with and without presolve, and then under a cutoff, a limit, a start and faults.
pub fn judge(plain: &Model, seed: u64) -> Verdict {
    // Scaling a big-M row would round its side by as much as the tolerance, and so change the model.
    let disguise = Disguise { seed, decades: if has_big_m(plain) { 0.0 } else { DECADES } };
    let model = disguise.apply(plain);
    let truth = match reference::solve(plain).or_else(|| own_answer(plain)) {
        Some(Truth::Optimal(optimum)) => Truth::Optimal(disguise.sign() * optimum),
        Some(other) => other,
        None => return Ok(()),
    };
    let verdict = try_routes(&model, truth, seed);
    verdict.map_err(|failure| if seed == 0 { failure } else { format!("{failure}; in {}", lp_text(&model)) })
}

fn has_big_m(model: &Model) -> bool {
    model.rows.iter().flat_map(|row| &row.entries).any(|entry| entry.1.abs() > BIG_M)
}

fn try_routes(model: &Model, truth: Truth, seed: u64) -> Verdict {
    let mut options = Options::default();
    options.gap = if hash(seed, "gap").is_multiple_of(4) { 0.2 } else { 1e-7 };
    for presolve in [true, false] {
        options.presolve = presolve;
        let label = |case: &str| format!("{case}, presolve {presolve}");
        let (solution, polls) = count_polls(MOST_POLLS, |control| solve(model, &options, control));
        let solution = solution?;
        within(label("plain"), audit(model, &options, &solution, truth).and_then(|()| ensure_proved(&solution)))?;

        let seed = hash(seed, &label("variation"));
        let varied = vary(&options, model, &solution, seed);
        let solution = count_polls(MOST_POLLS, |control| solve(model, &varied, control)).0?;
        within(label("varied"), audit(model, &varied, &solution, truth).map_err(|text| format!("{text}; {varied:?}")))?;

        let fault = Fault::random(seed, polls);
        let solution = fault.inflict(MOST_POLLS, |control| solve(model, &options, control)).0?;
        within(label("faulty"), audit(model, &options, &solution, truth).map_err(|text| format!("{text}; {fault:?}")))?;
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

fn ensure_proved(solution: &Solution) -> Verdict {
    let is_proved = matches!(solution.status, Status::Optimal | Status::Infeasible | Status::Unbounded);
    ensure!(is_proved && solution.stop == Stop::Converged, "unproved, {:?} and {:?}", solution.status, solution.stop);
    Ok(())
}

/// Everything that the solution claims is true.
fn audit(model: &Model, options: &Options, solution: &Solution, truth: Truth) -> Verdict {
    let sign = model.sense.sign();
    let is_lp = model.sos1.is_empty() && !model.columns.iter().any(|column| column.integer);
    if matches!(solution.status, Status::Optimal | Status::Feasible | Status::Unbounded) {
        ensure_feasible(model, &solution.values)?;
    }
    // A big-M can turn a violation within the tolerance into a real gain. The point is then checked, and that is all.
    ensure_brackets(solution.objective.filter(|_| !has_big_m(model)), solution.bound, truth, sign)?;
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
