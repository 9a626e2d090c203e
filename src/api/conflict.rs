//! Says which of the user's rows and columns stand in a plan's way.

use crate::gate::Misses;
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
