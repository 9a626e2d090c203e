//! Finds the plan with the best worst case.

use adaro_solver::Stop;

use super::conflict::validate_values;
use super::prepared::{Prepared, Spelling, with_retries};
use crate::method::{Run, run_to_end};
use crate::{Error, Method, Options, Problem, Solution, Stage, Start};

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
    with_retries(problem, options, spelling, |prepared, earlier: Option<Solution>| {
        let mut run = Run::new(options, &prepared.form, &prepared.gate, prepared.started);
        // What a failed attempt found passes the gate again, so it can only help.
        if let Some(start) = earlier.as_ref().map(Start::from).as_ref().or(options.start.as_ref()) {
            begin_from(start, prepared, &mut run);
        }
        let ending = prepared.context().and_then(|context| run_to_end(context, &mut run));
        let solution = run.finish(&ending);
        let stop = solution.stop;
        match earlier {
            Some(earlier) if progress(&earlier) > progress(&solution) => {
                (Solution { stop, seconds: solution.seconds, ..earlier }, stop)
            }
            _ => (solution, stop),
        }
    })
}

/// Gives the run those parts of `start` that hold for this problem.
fn begin_from(start: &Start, prepared: &Prepared<'_>, run: &mut Run<'_>) {
    let (units, gate) = (&prepared.form.units, &prepared.gate);
    let taken_in = |stage: Stage, given: &[f64]| {
        let mut values = units.to_scaled(stage, given);
        gate.misses_of_given(stage, &mut values).is_empty().then_some(values)
    };
    run.start_plan = start.first_stage.as_ref().and_then(|x| taken_in(Stage::First, x));
    for mut u in start.scenarios.iter().filter_map(|u| taken_in(Stage::Uncertain, u)) {
        units.to_restated_point(&mut u);
        if let Ok(u) = gate.admit(u) {
            run.add_scenario(&u);
        }
    }
}

/// Orders results by how much they prove.
fn progress(solution: &Solution) -> impl PartialOrd + use<> {
    let Solution { stop, objective, bound, first_stage, .. } = solution;
    let closeness = solution.gap().map(|gap| -gap);
    (*stop == Stop::Converged, objective.is_some(), closeness, bound.is_some(), first_stage.is_some())
}

/// Dual basis cuts walk the bases of a polytope, and on their own need cells that do not move with `x`.
fn refuse_unfit_method(problem: &Problem, method: Method) -> Result<(), Error> {
    let (model, name) = (problem.model(), method.name());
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
