//! What every entry point sets up first: the scaled problem, the tested set, the deadline and the threads.

use std::time::Instant;

use adaro_solver::{Control, Stop};

use crate::context::Context;
use crate::form::Form;
use crate::set::{SetError, UncertaintySet, tidied};
use crate::support::Workers;
use crate::{Error, Options, Problem, Stage};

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
