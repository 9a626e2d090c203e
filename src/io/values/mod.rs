//! Plans and scenarios: names with values, from JSON, from a table, or from another solver's solution file.

mod cells;
mod given;
mod json;
mod solvers;
mod table;

use std::path::Path;

use adaro_solver::io::read_text_within;

use super::{Error, MAX_LIST_BYTES, Warning};
use crate::{Problem, Stage, Start};
use given::Given;

/// A plan or scenario as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Values {
    /// In the order of [`Problem::names`].
    pub values: Vec<f64>,
    /// Places in the file where the reader had to guess.
    pub warnings: Vec<Warning>,
}

/// Reads a value for each column of `stage`. The path `-` is standard input.
///
/// The content gives the format: a result file, a JSON object of names and values, CSV, or a solution file of Gurobi,
/// HiGHS, SCIP, CPLEX or CBC. Columns of the other stages are ignored, and so are the slacks of ranged rows. A column
/// that the model fixes may be left out.
///
/// # Errors
/// If the file is malformed, passes [`MAX_LIST_BYTES`], names a column that the problem lacks, or leaves one out.
pub fn read_values(path: impl AsRef<Path>, problem: &Problem, stage: Stage) -> Result<Values, Error> {
    let path = path.as_ref();
    values_in(&read_text_within(path, MAX_LIST_BYTES)?, path, problem, stage)
}

/// Reads a [`Start`]: the plan and scenarios of a result file, or a plan in any form that [`read_values`] takes.
///
/// # Errors
/// As for [`read_values`].
pub fn read_start(path: impl AsRef<Path>, problem: &Problem) -> Result<Start, Error> {
    let path = path.as_ref();
    let text = read_text_within(path, MAX_LIST_BYTES)?;
    match json::read_start(&text, problem).map_err(|error| error.in_file(path))? {
        Some(start) => Ok(start),
        None => {
            Ok(Start { first_stage: Some(values_in(&text, path, problem, Stage::First)?.values), ..Start::default() })
        }
    }
}

fn values_in(text: &str, path: &Path, problem: &Problem, stage: Stage) -> Result<Values, Error> {
    let mut given = Given::new(problem, stage);
    let outcome = match text.trim_start().chars().next() {
        None => Err(Error::new("the file is empty")),
        Some('{' | '[') => json::read(text, &mut given),
        _ => solvers::reader_of(text).unwrap_or(table::read)(text, &mut given),
    };
    let values = outcome.and_then(|()| given.in_order()).map_err(|error| error.in_file(path))?;
    Ok(Values { values, warnings: given.warnings.into_iter().map(|warning| warning.in_file(path)).collect() })
}

/// Reads a plan, as [`read_values`] does. From a result file, it takes `first_stage`.
///
/// # Errors
/// As for [`read_values`].
pub fn read_first_stage(path: impl AsRef<Path>, problem: &Problem) -> Result<Vec<f64>, Error> {
    Ok(read_values(path, problem, Stage::First)?.values)
}

/// Reads a scenario, as [`read_values`] does. From a result file, it takes `worst_case`.
///
/// # Errors
/// As for [`read_values`].
pub fn read_scenario(path: impl AsRef<Path>, problem: &Problem) -> Result<Vec<f64>, Error> {
    Ok(read_values(path, problem, Stage::Uncertain)?.values)
}
