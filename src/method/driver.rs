//! From a problem to a solution: preparation, the choice of method, and the cases that every method shares.

use std::time::Instant;

use adaro_solver::{Control, Stop};

use super::run::{Ending, Run};
use super::{Method, Options, Phase, Solution, affine, amio, auto, ccg, ccg_alpha, dbc, ddbd};
use crate::adversary::SetSolver;
use crate::master::{Master, Outcome};
use crate::model::{Context, Form, SetError, UncertaintySet, tidied};
use crate::support::Workers;
use crate::{Error, Problem, Stage};

/// What the entry points set up before any method runs.
pub(super) struct Prepared {
    pub(super) started: Instant,
    pub(super) form: Form,
    set: Result<UncertaintySet, Stop>,
    control: Control,
    workers: Workers,
}

impl Prepared {
    pub(super) fn new(problem: &Problem, options: &Options) -> Result<Self, Error> {
        options.validate()?;
        let started = Instant::now();
        let control = options.control.clone();
        let control = if let Some(limit) = options.time_limit { control.with_time_limit(limit) } else { control };
        let form = Form::new(problem);
        let set = UncertaintySet::new(&tidied(&form.set), &control).or_else(|error| match error {
            // The message should name every row that takes part.
            SetError::Empty { .. } => UncertaintySet::new(&form.set, &control),
            error => Err(error),
        });
        let set = match set {
            Ok(set) => Ok(set),
            Err(SetError::Stopped(stop)) => Err(stop),
            Err(SetError::Empty { rows, columns }) => return Err(empty_set(problem, &rows, &columns)),
            Err(SetError::Unbounded { column }) => {
                let name = column_name(problem, column);
                return Err(Error::UncertaintySet(format!(
                    "the uncertainty set is unbounded along column `{name}`; give that column finite bounds"
                )));
            }
        };
        Ok(Self { started, form, set, control, workers: Workers::new(options.threads) })
    }

    /// The oracles' context, unless the run was stopped while the set was tested.
    pub(super) fn context(&self) -> Result<Context<'_>, Stop> {
        let set = self.set.as_ref().map_err(|stop| *stop)?;
        Ok(Context { form: &self.form, set, control: &self.control, workers: &self.workers })
    }
}

fn column_name(problem: &Problem, uncertain: usize) -> String {
    problem.columns_of(Stage::Uncertain).nth(uncertain).map(|column| problem.column_label(column)).unwrap_or_default()
}

fn empty_set(problem: &Problem, rows: &[usize], columns: &[usize]) -> Error {
    const MOST_NAMED: usize = 8;
    let set_rows: Vec<usize> = problem.rows_of(Stage::Uncertain).collect();
    let rows = rows.iter().map(|&row| format!("row `{}`", problem.row_label(set_rows[row])));
    let columns = columns.iter().map(|&column| format!("the bounds of column `{}`", column_name(problem, column)));
    let mut places: Vec<String> = rows.chain(columns).take(MOST_NAMED + 1).collect();
    if let Some(last) = places.get_mut(MOST_NAMED) {
        *last = "and more".into();
    }
    Error::UncertaintySet(format!("the uncertainty set is empty: no value meets {}", places.join(", ")))
}

/// Finds the plan with the best worst case.
///
/// A run that is cut short still returns its best proved plan and bounds; [`Solution::status`] says what holds.
///
/// # Errors
/// If the uncertainty set is empty or unbounded, a setting is out of range, or the method cannot take the model.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, Error> {
    let prepared = Prepared::new(problem, options)?;
    refuse_unfit_method(problem, options.method)?;
    let mut run = Run::new(options, &prepared.form, prepared.started);
    let ending = prepared.context().and_then(|context| {
        let ending = run_to_end(context, &mut run)?;
        if matches!(ending, Ending::Infeasible) {
            explain(context, &mut run);
        }
        Ok(ending)
    });
    Ok(run.finish(&ending))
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

fn run_method(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    match run.options.method {
        Method::Auto => auto::solve(context, run),
        Method::Ddbd => ddbd::solve(context, run),
        Method::Ccg => ccg::solve(context, run),
        Method::CcgAlpha => ccg_alpha::solve(context, run),
        Method::Dbc => dbc::solve(context, run),
        Method::Amio => amio::solve(context, run),
        Method::Affine => affine::solve(context, run),
    }
}

/// Runs the method, and settles what an unbounded master means.
///
/// If the master's ray improves under every `u`, the problem is unbounded exactly when some plan is feasible.
/// Otherwise a scenario blocks the ray, and the method starts again with it.
fn run_to_end(context: Context<'_>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    // A vertex that spends the budget is a far better start than the nominal scenario.
    run.scenarios.push(SetSolver::new(context).maximise(&vec![1.0; context.set.size()])?);
    loop {
        let ray = match run_method(context, run)? {
            Ending::Unbounded { ray } => ray,
            ending => return Ok(ending),
        };
        // Without products, how far a ray's recourse must move does not depend on the scenario.
        let blocking = if context.form.has_products() { auto::block_ray(context, &ray)? } else { None };
        match blocking {
            Some(u) if run.scenarios.contains(&u) => return Err(Stop::Numerical),
            Some(u) => run.scenarios.push(u),
            None => {
                run.drop_objective();
                return run_method(Context { form: &context.form.without_costs(), ..context }, run);
            }
        }
    }
}

/// Drops each scenario without which there is still no plan. If it is stopped, the set is only larger than needed.
fn explain(context: Context<'_>, run: &mut Run<'_>) {
    run.enter(Phase::Explain);
    let form = context.form.without_costs();
    let is_infeasible = |scenarios: &[Vec<f64>]| -> Result<bool, Stop> {
        let mut master = Master::new(Context { form: &form, ..context });
        for u in scenarios {
            master.add_scenario(u);
        }
        Ok(matches!(master.solve(1.0)?, Outcome::Infeasible))
    };
    let mut index = 0;
    while index < run.scenarios.len() && run.scenarios.len() > 1 {
        let mut rest = run.scenarios.clone();
        rest.remove(index);
        match is_infeasible(&rest) {
            Ok(true) => run.scenarios = rest,
            Ok(false) => index += 1,
            Err(_) => return,
        }
    }
}
