//! `adaro._native`: the solver behind the Python package. `adaro/_native.pyi` states its interface.

mod failure;
mod form;
mod problem;
mod run;

/// The solver. Private to the package `adaro`.
#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use adaro::io::{self, ResultFormat, ResultKind, Stages};
    use pyo3::prelude::*;

    use crate::failure::guarded;
    use crate::form::Form;
    #[pymodule_export]
    use crate::problem::Problem;
    #[pymodule_export]
    use crate::run::Run;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const FORMAT_VERSION: i64 = io::FORMAT_VERSION;

    /// Reads a model file. With no patterns, its stages are those of the file beside it, and `None` says there is none.
    #[pyfunction]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        recourse: Vec<String>,
        uncertain: Vec<String>,
        set_rows: Option<Vec<String>>,
    ) -> PyResult<Option<Form>> {
        guarded(py, || {
            let beside = Stages::path_beside(&path);
            let mut stages = if !recourse.is_empty() || !uncertain.is_empty() {
                Stages::new(recourse, uncertain)
            } else if beside.exists() {
                Stages::read(beside)?
            } else {
                // A missing or broken model is the first thing to put right.
                adaro_solver::io::read(&path)?;
                return Ok(None);
            };
            if let Some(patterns) = set_rows {
                stages.set_rows.get_or_insert_default().extend(patterns);
            }
            Ok(Some(Form::from(io::read_problem(&path, &stages)?)))
        })
    }

    #[pyfunction]
    fn read_text(py: Python<'_>, path: PathBuf) -> PyResult<String> {
        guarded(py, || Ok(adaro_solver::io::read_text_within(&path, io::MAX_LIST_BYTES)?))
    }

    /// Whether a result is written to `path` as CSV, and not as JSON. The name of any other format is refused.
    #[pyfunction]
    fn is_csv(py: Python<'_>, path: PathBuf) -> PyResult<bool> {
        guarded(py, || Ok(ResultFormat::of_path(&path, ResultKind::Solve)? == ResultFormat::Csv))
    }

    #[pyfunction]
    fn write_atomically(py: Python<'_>, path: PathBuf, text: &str) -> PyResult<()> {
        guarded(py, || Ok(io::write_atomically(path, text.as_bytes())?))
    }

    /// `text` made safe to show, and cut short if it is huge.
    #[pyfunction]
    fn clipped(text: &str) -> String {
        adaro_solver::io::clipped(text)
    }

    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| adaro_command::run(arguments))
    }
}
