//! Two-stage problems, plans and results as files. Needs the feature `files`.
//!
//! ```no_run
//! use adaro::io::{self, Stages};
//!
//! let problem = io::read_problem("plan.lp", &Stages::new(["y*"], ["u*"]))?.problem;
//! let solution = adaro::solve(&problem, &adaro::Options::default())?;
//! io::write_atomically("result.json", io::solution_json(&problem, &solution).as_bytes())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod format;
mod idol;
mod pattern;
mod result;
mod slacks;
mod stages;
mod values;

use std::collections::HashSet;
use std::path::Path;

pub use adaro_solver::io::{Error, ErrorKind, Warning, write_atomically};
use adaro_solver::io::{Format, Parsed};
pub use format::ResultFormat;
pub use idol::{IdolFiles, read_idol};
pub use result::{ResultFile, ResultKind, check_json, mip_json, response_json, solution_json};
pub use stages::{MAX_STAGES_BYTES, Stages};
pub use values::{Values, read_first_stage, read_scenario, read_start, read_values};

use crate::Problem;

/// The `format_version` of result and stages files. It rises only when a key is removed or changes its meaning.
pub const FORMAT_VERSION: i64 = 1;

/// The largest plan, scenario, result file or idol list that is read, after decompression: 256 MiB.
pub const MAX_LIST_BYTES: usize = 256 << 20;

/// A problem as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The model with its stages.
    pub problem: Problem,
    /// Places in the files where a reader had to guess, or that another may take differently.
    pub warnings: Vec<Warning>,
    /// The columns by which the file's writer stated ranged rows. They are not in the problem; the ranges are.
    pub range_slacks: Vec<String>,
}

impl Loaded {
    /// Places the warnings in the model's file, after those that its reader gave.
    fn in_file(mut self, path: &Path, earlier: Vec<Warning>) -> Self {
        self.warnings = earlier.into_iter().chain(self.warnings.into_iter().map(|own| own.in_file(path))).collect();
        self
    }
}

/// Reads an LP or MPS file as a two-stage problem, as [`Stages::apply`] makes one. The path `-` is standard input.
///
/// # Errors
/// If the file cannot be read, the stages do not fit its columns, or [`Problem::from_model`] refuses it.
pub fn read_problem(path: impl AsRef<Path>, stages: &Stages) -> Result<Loaded, Error> {
    let path = path.as_ref();
    let Parsed { model, warnings, zeros, .. } = adaro_solver::io::read(path)?;
    Ok(stages.apply_with_zeros(model, &zeros).map_err(|error| error.in_file(path))?.in_file(path, warnings))
}

/// Writes a problem as an LP or MPS file, and its stages to [`Stages::path_beside`] that file. Each write is atomic.
///
/// # Errors
/// If the format cannot spell a column's name, a recourse or uncertain column has none, or a file cannot be written.
/// The same goes for the name of a [listed](Problem::with_set_rows) row of the set.
pub fn write_problem(problem: &Problem, path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let stages = Stages::of_problem(problem).map_err(|error| error.in_file(path))?;
    if let Some(format) = Format::of_path(path).filter(|_| stages.set_rows.is_some()) {
        refuse_renamed_set_rows(problem, format).map_err(|error| error.in_file(path))?;
    }
    let stages_path = Stages::path_beside(path);
    adaro_solver::io::check_writable(path)?;
    adaro_solver::io::check_writable(&stages_path)?;
    adaro_solver::io::write(problem.model(), path)?;
    write_atomically(stages_path, stages.to_toml().as_bytes())
}

/// A writer replaces a row's name that its format cannot spell, and the stages file would then list no such row.
fn refuse_renamed_set_rows(problem: &Problem, format: Format) -> Result<(), Error> {
    let model = problem.model();
    let written = adaro_solver::io::parse(adaro_solver::io::to_string(model, format)?.as_bytes(), format)?.model;
    let kept: HashSet<&String> = written.rows.iter().map(|row| &row.name).collect();
    let mut names = problem.listed_set_rows().into_iter().flatten().map(|row| &model.rows[row].name);
    match names.find(|name| !kept.contains(name)) {
        Some(name) => Err(Error::misnamed(name, format!("this format cannot keep `{name}`, a row of the set"))),
        None => Ok(()),
    }
}

/// Refuses a file that a later release wrote. `stated` is `None` if the version is not a whole number.
fn check_format_version(stated: Option<i64>) -> Result<(), Error> {
    match stated {
        Some(FORMAT_VERSION) => Ok(()),
        _ => Err(Error::new(format!("this release reads only `format_version` {FORMAT_VERSION}"))
            .of_kind(ErrorKind::Unsupported)),
    }
}

/// The line, counted from 1, that holds the byte at `offset`.
fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// The lines that are not blank, with their numbers.
fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty())
}

fn finite_number(word: &str) -> Result<f64, Error> {
    let number = word.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| Error::new(format!("expected a finite number, found `{word}`")))
}
