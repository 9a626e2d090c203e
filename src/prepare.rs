//! What a run sets up first: the deadline and the threads, then the scaled problem and its tested set.

use std::time::Instant;

use adaro_solver::{Control, Model, Stop};

use crate::context::Context;
use crate::form::{Form, ScalingRule};
use crate::gate::Gate;
use crate::model::Convex;
use crate::set::{SetError, UncertaintySet};
use crate::support::Workers;
use crate::{Error, Options, Problem, Route, Stage, Tally};

/// What all the attempts of one run share.
pub(crate) struct Means {
    pub(crate) started: Instant,
    pub(crate) control: Control,
    pub(crate) workers: Workers,
    pub(crate) route: Option<Route>,
    pub(crate) tally: Tally,
}

impl Means {
    /// Starts the clock.
    pub(crate) fn new(options: &Options) -> Result<Self, Error> {
        options.validate()?;
        let (started, control) = (Instant::now(), options.control.clone());
        let control = if let Some(limit) = options.time_limit { control.with_time_limit(limit) } else { control };
        let control = if let Some(bytes) = options.memory_limit { control.with_memory_limit(bytes) } else { control };
        Ok(Self {
            started,
            control,
            workers: Workers::new(options.threads),
            route: options.route,
            tally: options.tally.clone(),
        })
    }
}

/// Whether a problem is [restated](Form::restated) first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// Rows keep their numbers, so that they can be named, and nothing is assumed of `u`.
    AsStated,
    Plainest,
}

/// Runs `attempt` in one choice of units after another, for as long as rounding defeats it.
///
/// Each attempt is given the result of the one before, and returns the better of that and its own.
pub(crate) fn with_retries<P, R>(
    prepare: impl Fn(ScalingRule) -> Result<P, Error>,
    mut attempt: impl FnMut(&P, Option<R>) -> (R, Stop),
) -> Result<R, Error> {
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

/// A problem with a convex cost, in one choice of units.
pub(crate) struct PreparedConvex<'a> {
    pub(crate) gate: Gate,
    form: Form,
    set: Result<UncertaintySet, Stop>,
    means: &'a Means,
}

impl<'a> PreparedConvex<'a> {
    pub(crate) fn new(
        problem: Convex<'_>,
        rule: ScalingRule,
        spelling: Spelling,
        means: &'a Means,
    ) -> Result<Self, Error> {
        let new = |form: Form| {
            let set = tested_set(&problem, &form.set, &means.control)?;
            Ok(Self { gate: Gate::new(problem, &form), form, set, means })
        };
        let stated = || new(Form::new(problem, rule));
        // A fault in the set is reported in the user's own rows.
        if spelling == Spelling::Plainest {
            new(Form::new(problem, rule).restated()).or_else(|_| stated())
        } else {
            stated()
        }
    }

    /// The oracles' context, unless the run was stopped while the set was tested.
    pub(crate) fn context(&self) -> Result<Context<'_>, Stop> {
        let (set, Means { control, workers, route, tally, .. }) =
            (self.set.as_ref().map_err(|stop| *stop)?, self.means);
        Ok(Context { form: &self.form, set, gate: &self.gate, control, workers, route: *route, tally })
    }
}

/// The set that `scaled` describes, or what stopped its test.
pub(crate) fn tested_set(
    problem: &Problem,
    scaled: &Model,
    control: &Control,
) -> Result<Result<UncertaintySet, Stop>, Error> {
    match UncertaintySet::tidied(scaled, control) {
        Ok(set) => Ok(Ok(set)),
        Err(SetError::Stopped(stop)) => Ok(Err(stop)),
        Err(SetError::Empty { rows, columns }) => Err(empty_set(problem, &rows, &columns)),
        Err(SetError::Unbounded { column }) => Err(Error::UncertaintySet(format!(
            "the uncertainty set is unbounded along column `{}`; give that column finite bounds",
            column_name(problem, column)
        ))),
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
