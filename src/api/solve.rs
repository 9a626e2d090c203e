//! Finds the plan with the best worst case.

use adaro_solver::Stop;

use super::prepared::with_retries;
use crate::method::{Run, run_to_end};
use crate::{Error, Method, Options, Problem, Solution, Stage};

/// Finds the plan with the best worst case.
///
/// A run that is cut short still returns its best proved plan and bounds; [`Solution::status`] says what holds.
///
/// # Errors
/// If the uncertainty set is empty or unbounded, a setting is out of range, or the method cannot take the model.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, Error> {
    refuse_unfit_method(problem, options.method)?;
    with_retries(problem, options, |prepared, earlier: Option<Solution>| {
        let mut run = Run::new(options, &prepared.form, &prepared.gate, prepared.started);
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
