//! Says which of the user's rows and columns stand in a plan's way.

use std::collections::BTreeSet;

use adaro_solver::{Control, Stop};

use crate::form::{NonconvexForm, ScalingRule};
use crate::gate::Misses;
use crate::support::conflict::conflict;
use crate::{Error, Problem, Stage};

/// Constraints that cannot hold together, by name. An unnamed one is called `#` and its index in the model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The rows in conflict.
    pub rows: Vec<String>,
    /// The columns whose bounds or integrality take part.
    pub columns: Vec<String>,
}

impl Conflict {
    /// The names of what is missed in `stage`.
    pub(super) fn named(problem: &Problem, stage: Stage, misses: &Misses) -> Self {
        let (rows, columns): (Vec<_>, Vec<_>) = (problem.rows_of(stage).collect(), problem.columns_of(stage).collect());
        Self {
            rows: misses.rows.iter().map(|&row| problem.row_label(rows[row])).collect(),
            columns: misses.columns.iter().map(|&column| problem.column_label(columns[column])).collect(),
        }
    }

    /// What leaves no plan for all of `scenarios`, which must be so.
    pub(super) fn among(problem: &Problem, scenarios: &[Vec<f64>], control: &Control) -> Result<Self, Stop> {
        control.poll()?;
        // This form takes any problem, and keeps the numbers of its rows.
        let form = NonconvexForm::new(problem, ScalingRule::IN_ORDER[0]);
        let mut model = form.first.clone();
        scenarios.iter().for_each(|u| form.add_copy(&mut model, &form.units.to_scaled(Stage::Uncertain, u)));
        let (rows, columns) = conflict(model, control)?;
        let by_stage = |found: Vec<usize>, own: usize, copied: usize| {
            let (first, copies): (Vec<_>, Vec<_>) = found.into_iter().partition(|&at| at < own);
            (first, Vec::from_iter(copies.iter().map(|at| (at - own) % copied).collect::<BTreeSet<_>>()))
        };
        let rows = by_stage(rows, form.first.rows.len(), form.rows.len());
        let columns = by_stage(columns, form.plan_size(), form.recourse.len());
        let first = Self::named(problem, Stage::First, &Misses { rows: rows.0, columns: columns.0 });
        let recourse = Self::named(problem, Stage::Recourse, &Misses { rows: rows.1, columns: columns.1 });
        Ok(Self { rows: [first.rows, recourse.rows].concat(), columns: [first.columns, recourse.columns].concat() })
    }
}

/// Refuses values that are not one finite number for each column of `stage`. `what` names them in the message.
pub(super) fn validate_values(problem: &Problem, stage: Stage, what: &str, values: &[f64]) -> Result<(), Error> {
    let size = problem.num_columns(stage);
    if values.len() != size {
        return Err(Error::Input(format!("the {what} has {} values, but its stage has {size} columns", values.len())));
    }
    match problem.columns_of(stage).zip(values).find(|pair| !pair.1.is_finite()) {
        Some((column, value)) => {
            Err(Error::Input(format!("the {what} gives `{}` the value {value}", problem.column_label(column))))
        }
        None => Ok(()),
    }
}
