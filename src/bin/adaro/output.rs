//! Where text goes: standard output, standard error and result files.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{self, Path, PathBuf};

use adaro_solver::io::{check_writable, is_standard_output, is_standard_stream, write_atomically};

use crate::exit::Failure;
use crate::stopping::unless_interrupted;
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
    match unless_interrupted(|| stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Internal(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Whether the path is a pipe or a device, which has no contents to lose but may keep a writer waiting.
fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file())
}

/// Refuses, before any work is done, an output that cannot be written or would replace another file of this run.
pub(crate) fn check_files(outputs: &[&Path], inputs: &[PathBuf]) -> Result<(), Failure> {
    if inputs.iter().filter(|input| is_standard_stream(input)).count() > 1 {
        return Err(Failure::input("only one file can be read from standard input"));
    }
    let identity = |path: &Path, stream: &str| {
        let path = if is_standard_stream(path) { Path::new(stream) } else { path };
        path.canonicalize().or_else(|_| path::absolute(path)).ok().filter(|_| !is_stream(path))
    };
    let mut taken: Vec<PathBuf> = inputs.iter().filter_map(|input| identity(input, "/dev/stdin")).collect();
    for &output in outputs {
        check_writable(output)?;
        let Some(file) = identity(output, "/dev/stdout") else { continue };
        if taken.contains(&file) {
            let output = path_text(output);
            return Err(Failure::input(format!("{output}: this run already uses the file; choose another for output")));
        }
        taken.push(file);
    }
    Ok(())
}

/// Saves each of `files` and prints `shown`. If one step fails, the others are still done.
pub(crate) fn deliver(files: &[(&Path, String)], shown: String) -> Result<(), Failure> {
    let (printed, saved): (Vec<_>, Vec<_>) = files.iter().partition(|(path, _)| is_standard_output(path));
    // What can block comes last, so that it holds up nothing else.
    let (streams, stored): (Vec<_>, Vec<_>) = saved.into_iter().partition(|(path, _)| is_stream(path));
    let save = |(path, text): &(&Path, String)| write_atomically(path, text.as_bytes()).map_err(Failure::from);
    let mut outcomes: Vec<_> = stored.into_iter().map(save).collect();
    outcomes.push(print(&printed.iter().fold(shown, |text, (_, file)| text + file)));
    outcomes.extend(streams.into_iter().map(|file| unless_interrupted(|| save(file))));
    outcomes.into_iter().collect()
}
