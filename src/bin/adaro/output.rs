//! Where text goes: standard output, standard error and result files.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{self, Path, PathBuf};

use adaro_solver::io::{check_writable, write_atomically};

use crate::Failure;
use crate::arguments::Report;
use crate::text::path_text;

/// Writes to standard error. If that is closed, the work still goes on.
pub(crate) fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(crate) fn warn(message: &impl Display) {
    tell(&format!("warning: {message}\n"));
}

/// Writes to standard output. A reader that has seen enough, as `head` has, is no failure.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Internal(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Refuses, before any work is done, an output that cannot be written or would replace another file of this run.
pub(crate) fn check_outputs(outputs: &[Option<&Path>], inputs: &[PathBuf]) -> Result<(), Failure> {
    let identity = |path: &Path| path.canonicalize().or_else(|_| path::absolute(path)).ok();
    let mut taken: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
    for &output in outputs.iter().flatten() {
        check_writable(output)?;
        if taken.iter().any(|other| identity(other) == identity(output)) {
            let output = path_text(output);
            return Err(Failure::input(format!("{output}: this run already uses the file; choose another for output")));
        }
        taken.push(output);
    }
    Ok(())
}

impl Report {
    /// Prints the result and saves it. If one of the two fails, the other is still done.
    pub(crate) fn deliver(&self, json: impl Fn() -> String, summary: impl FnOnce() -> String) -> Result<(), Failure> {
        let saved = self.output.as_ref().map_or(Ok(()), |path| write_atomically(path, json().as_bytes()));
        print(&if self.json { json() } else { summary() })?;
        Ok(saved?)
    }
}
