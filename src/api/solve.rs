//! Finds the plan with the best worst case.

use adaro_solver::Stop;

use super::conflict::validate_values;
use super::outcome::{Claim, worst_outcome};
use super::prepared::attempts;
use crate::method::Run;
use crate::prepare::{Means, Spelling};
use crate::{Conflict, Error, Method, Options, Problem, Solution, Stage, Start, Status};

/// Finds the plan with the best worst case.
///
/// A run that is cut short still returns its best proved plan and bounds; [`Solution::status`] says what holds.
///
/// # Errors
/// If the uncertainty set is empty or unbounded, a setting is out of range, or the method cannot take the model.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, Error> {
    refuse_unfit_method(problem, options.method)?;
    if let Some(Start { first_stage, scenarios }) = &options.start {
        first_stage.iter().try_for_each(|x| validate_values(problem, Stage::First, "start's plan", x))?;
        scenarios.iter().try_for_each(|u| validate_values(problem, Stage::Uncertain, "start's scenario", u))?;
    }
    let spelling = if options.method == Method::Auto { Spelling::Plainest } else { Spelling::AsStated };
    let means = Means::new(options)?;
    let mut solution = attempts(problem, &means, spelling, |prepared, earlier: Option<Solution>| {
        let mut run = Run::new(options, prepared.gate(), means.started);
        // What a failed attempt found passes the gate again, so it can only help.
        if let Some(start) = earlier.as_ref().map(Start::from).as_ref().or(options.start.as_ref()) {
            run.begin_from(start);
        }
        let ending = prepared.solve(&mut run);
        let at_best = run.least_worst_cost();
        let solution = with_outcome(run.finish(&ending), at_best, problem, options, &means);
        let stop = solution.stop;
        match earlier {
            Some(earlier) if progress(&earlier) > progress(&solution) => {
                (Solution { stop, seconds: solution.seconds, ..earlier }, stop)
            }
            _ => (solution, stop),
        }
    })?;
    if solution.status == Status::Infeasible {
        solution.conflict = Conflict::among(problem, &solution.scenarios, &means.control).ok();
    }
    solution.seconds = means.started.elapsed().as_secs_f64();
    Ok(solution)
}

/// Adds what the plan really costs in its worst case. If that refutes the run, every claim is withdrawn.
fn with_outcome(
    mut solution: Solution,
    at_best: Option<f64>,
    problem: &Problem,
    options: &Options,
    means: &Means,
) -> Solution {
    let (Some(plan), Some(scenario)) = (&solution.first_stage, &solution.worst_case) else { return solution };
    let claim = Claim { plan, scenario, at_best, at_worst: solution.objective };
    match worst_outcome(problem, &claim, (solution.worst_cost, solution.recourse.clone()), options, means) {
        Ok((worst_cost, recourse)) => Solution { worst_cost, recourse, ..solution },
        Err(stop) => {
            solution.trace.iter_mut().for_each(|round| (round.objective, round.bound) = (None, None));
            Solution { status: Status::Unverified, stop, objective: None, bound: None, ..solution }
        }
    }
}

/// Orders results by how much they prove.
fn progress(solution: &Solution) -> impl PartialOrd + use<> {
    let Solution { stop, objective, bound, first_stage, .. } = solution;
    let closeness = solution.gap().map(|gap| -gap);
    (*stop == Stop::Converged, objective.is_some(), closeness, bound.is_some(), first_stage.is_some())
}

/// The paper's methods need a convex cost. Dual basis cuts also walk the bases of a polytope, and on their own need
/// cells that do not move with `x`.
fn refuse_unfit_method(problem: &Problem, method: Method) -> Result<(), Error> {
    let (model, name) = (problem.model(), method.name());
    let integer_recourse =
        problem.integer_recourse().map(|y| format!("the integer recourse column `{}`", problem.column_label(y)));
    let product = problem.recourse_product().map(|columns| columns.map(|column| problem.column_label(column)));
    let product = product.map(|[u, y]| format!("the product of column `{u}` and the recourse column `{y}`"));
    if let Some(obstacle) = integer_recourse.or(product).filter(|_| method != Method::Auto) {
        return Err(Error::Method(format!("the method `{name}` cannot take {obstacle}; use `auto`")));
    }
    let integer = problem.columns_of(Stage::Uncertain).find(|&column| model.columns[column].integer);
    if let (Method::Ddbd | Method::Dbc, Some(column)) = (method, integer) {
        return Err(Error::Method(format!(
            "the method `{name}` cannot take the integer uncertain column `{}`; use `auto` or `ccg-alpha`",
            problem.column_label(column)
        )));
    }
    let product = model.products.iter().find(|product| product.coefficient != 0.0);
    if let (Method::Dbc, Some(product)) = (method, product) {
        let [left, right] = product.columns.map(|column| problem.column_label(column));
        return Err(Error::Method(format!(
            "the method `{name}` cannot take the product of columns `{left}` and `{right}`; use `auto` or `ddbd`"
        )));
    }
    Ok(())
}
