//! Says which of the user's rows and columns stand in a plan's way.

use adaro_solver::{Model, Row};

use crate::recourse::RecourseLp;
use crate::{Error, Problem, Stage};

/// A given value may miss a limit by this much, relative to the numbers involved. Other tools round their plans.
const GIVEN_TOLERANCE: f64 = 1e-6;
/// A multiplier of a Farkas ray below this is rounding noise.
const NOISE: f64 = 1e-9;

/// Constraints that cannot hold together, by name. An unnamed one is called `#` and its index in the model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The rows in conflict.
    pub rows: Vec<String>,
    /// The columns whose bounds or integrality take part.
    pub columns: Vec<String>,
}

fn misses(value: f64, size: f64, lower: f64, upper: f64) -> bool {
    (lower - value).max(value - upper) > GIVEN_TOLERANCE * size.max(1.0)
}

/// Whether `values` break a row by more than rounding explains.
pub(crate) fn misses_row(row: &Row, values: &[f64]) -> bool {
    let size = row.entries.iter().fold(0.0, |size, &(at, value)| (value * values[at]).abs().max(size));
    misses(row.activity(values), size, row.lower, row.upper)
}

impl Conflict {
    /// The rows and columns of `stage` whose flags are set.
    fn of(
        problem: &Problem,
        stage: Stage,
        rows: impl Iterator<Item = bool>,
        columns: impl Iterator<Item = bool>,
    ) -> Self {
        Self {
            rows: problem
                .rows_of(stage)
                .zip(rows)
                .filter(|pair| pair.1)
                .map(|pair| problem.row_label(pair.0))
                .collect(),
            columns: (problem.columns_of(stage).zip(columns).filter(|pair| pair.1))
                .map(|pair| problem.column_label(pair.0))
                .collect(),
        }
    }

    /// The limits that `values` break, if any. `block` holds the columns and rows of `stage`.
    pub(super) fn within_stage(problem: &Problem, stage: Stage, block: &Model, values: &[f64]) -> Option<Self> {
        let rows = block.rows.iter().map(|row| misses_row(row, values));
        let columns = block.columns.iter().zip(values).map(|(column, &value)| {
            misses(value, value.abs(), column.lower, column.upper)
                || (column.integer && (value - value.round()).abs() > GIVEN_TOLERANCE)
        });
        Some(Self::of(problem, stage, rows, columns)).filter(|conflict| *conflict != Self::default())
    }

    /// The support of the Farkas ray, after `recourse` found that there is none.
    pub(super) fn in_recourse(problem: &Problem, block: &Model, recourse: &RecourseLp<'_>) -> Self {
        let ray = recourse.multipliers();
        let columns = (recourse.ray_prices(&ray).into_iter().zip(&block.columns))
            .map(|(price, column)| price.abs() > NOISE || column.lower > column.upper);
        Self::of(problem, Stage::Recourse, ray.iter().map(|value| value.abs() > NOISE), columns)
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
