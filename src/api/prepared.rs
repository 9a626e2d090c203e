//! What every entry point sets up first: the scaled problem, the tested set, the deadline and the threads.

use std::time::Instant;

use adaro_solver::{Control, Stop};

use super::Conflict;
use crate::context::Context;
use crate::form::{Form, ScalingRule};
use crate::gate::Gate;
use crate::set::{SetError, UncertaintySet};
use crate::support::Workers;
use crate::{Error, Options, Problem, Route, Stage};

/// Whether a problem is [restated](Form::restated) first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    /// Rows keep their numbers, so that they can be named, and nothing is assumed of `u`.
    AsStated,
    Plainest,
}

/// Runs `attempt` in one choice of units after another, for as long as rounding defeats it.
///
/// Each attempt is given the result of the one before, and returns the better of that and its own.
pub(super) fn with_retries<R>(
    problem: &Problem,
    options: &Options,
    spelling: Spelling,
    mut attempt: impl FnMut(&Prepared<'_>, Option<R>) -> (R, Stop),
) -> Result<R, Error> {
    options.validate()?;
    let started = Instant::now();
    let control = options.control.clone();
    let control = if let Some(limit) = options.time_limit { control.with_time_limit(limit) } else { control };
    let workers = Workers::new(options.threads);
    let prepare = |rule: ScalingRule| {
        let new = |form: Form| Prepared::new(problem, form, started, &control, &workers, options.route);
        let stated = || new(Form::new(problem, rule));
        // A fault in the set is reported in the user's own rows.
        if spelling == Spelling::Plainest {
            new(Form::new(problem, rule).restated()).or_else(|_| stated())
        } else {
            stated()
        }
    };
    let (mut result, mut stop) = attempt(&prepare(ScalingRule::IN_ORDER[0])?, None);
    for &rule in &ScalingRule::IN_ORDER[1..] {
        if stop != Stop::Numerical {
            break;
        }
        // The set has passed once, so it is these units that are at fault if it fails now.
        if let Ok(prepared) = prepare(rule) {
            (result, stop) = attempt(&prepared, Some(result));
        }
    }
    Ok(result)
}

/// The problem in one choice of units.
pub(super) struct Prepared<'a> {
    pub(super) started: Instant,
    pub(super) form: Form,
    pub(super) gate: Gate,
    set: Result<UncertaintySet, Stop>,
    control: &'a Control,
    workers: &'a Workers,
    route: Option<Route>,
}

impl<'a> Prepared<'a> {
    fn new(
        problem: &Problem,
        form: Form,
        started: Instant,
        control: &'a Control,
        workers: &'a Workers,
        route: Option<Route>,
    ) -> Result<Self, Error> {
        let set = UncertaintySet::tidied(&form.set, control);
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
        Ok(Self { started, gate: Gate::new(problem, &form), form, set, control, workers, route })
    }

    /// Given values of `stage` in these units, and what they break, if anything.
    pub(super) fn take_in(&self, problem: &Problem, stage: Stage, given: &[f64]) -> (Vec<f64>, Option<Conflict>) {
        let mut values = self.form.units.to_scaled(stage, given);
        let misses = self.gate.misses_of_given(stage, &mut values);
        (values, (!misses.is_empty()).then(|| Conflict::named(problem, stage, &misses)))
    }

    /// The oracles' context, unless the run was stopped while the set was tested.
    pub(super) fn context(&self) -> Result<Context<'_>, Stop> {
        let set = self.set.as_ref().map_err(|stop| *stop)?;
        Ok(Context {
            form: &self.form,
            set,
            gate: &self.gate,
            control: self.control,
            workers: self.workers,
            route: self.route,
        })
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
