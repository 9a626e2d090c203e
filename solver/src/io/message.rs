//! Errors and warnings that say where in which file they arose.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::ModelError;
use crate::display::{clipped, printable};

#[derive(Clone, Debug, PartialEq, Eq)]
struct Message {
    path: Option<PathBuf>,
    line: Option<usize>,
    name: Option<String>,
    text: String,
}

impl Message {
    fn new(text: impl fmt::Display) -> Self {
        Self { path: None, line: None, name: None, text: clipped(&text.to_string()) }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.path.as_deref().map(input_name), self.line) {
            (Some(path), Some(line)) => write!(f, "{path}, line {line}: ")?,
            (Some(path), None) => write!(f, "{path}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.text)
    }
}

/// Whether the path is `-`, which stands for standard input when read and for standard output when written.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// How messages speak of the file that is read from `path`.
pub fn input_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { printable(&path.to_string_lossy()).into_owned() }
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not read or write the file.
    Access,
    /// The file breaks the rules of its format, or is cut short.
    Format,
    /// The file passes a stated limit on size.
    TooLarge,
    /// The file is well formed, but states something that cannot be solved here.
    Unsupported,
    /// A number or index in the model is unusable.
    Model,
    /// A name or pattern does not fit the model: it is unknown, missing or given twice.
    Name,
}

/// A file that cannot be read or written. It displays as one line, such as `plan.lp, line 7: ...`.
///
/// ```
/// use adaro_solver::io::{self, ErrorKind, Format};
///
/// let error = io::parse(b"ROWS\n N cost\nCOLUMNS\n x room 1\nENDATA\n", Format::Mps).unwrap_err();
/// assert_eq!((error.kind(), error.line(), error.name()), (ErrorKind::Name, Some(4), Some("room")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{1}")]
pub struct Error(ErrorKind, Box<Message>);

impl Error {
    /// An error of [`ErrorKind::Format`] with no place yet.
    #[cold]
    pub fn new(message: impl fmt::Display) -> Self {
        Self(ErrorKind::Format, Box::new(Message::new(message)))
    }

    /// An error of [`ErrorKind::Name`] about `name`.
    #[cold]
    pub fn misnamed(name: &str, message: impl fmt::Display) -> Self {
        Self::new(message).of_kind(ErrorKind::Name).about(name)
    }

    /// The same error, of another kind.
    #[must_use]
    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self(kind, self.1)
    }

    /// The same error about a row, column, pattern or key, unless it has a name already.
    #[must_use]
    pub fn about<'a>(mut self, name: impl Into<Option<&'a str>>) -> Self {
        self.1.name = self.1.name.take().or_else(|| name.into().map(str::to_owned));
        self
    }

    /// The same error on a line, counted from 1, unless it has a line already.
    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        self.1.line.get_or_insert(line);
        self
    }

    /// The same error in a file, unless it has a file already.
    #[must_use]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.1.path.get_or_insert_with(|| path.to_owned());
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.1.path.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.1.line
    }

    /// The row, column, pattern or key at fault, whole and unescaped.
    pub fn name(&self) -> Option<&str> {
        self.1.name.as_deref()
    }
}

impl From<ModelError> for Error {
    fn from(error: ModelError) -> Self {
        Self::new(&error).of_kind(ErrorKind::Model).about(error.name())
    }
}

/// A place where a reader had to guess, or that others take differently. It displays as one line, with the choice made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(Message);

impl Warning {
    /// Tells of the `choice` made about `name`, which may be empty, and in `repeats` further places like it.
    pub fn new(line: Option<usize>, name: &str, choice: impl fmt::Display, repeats: usize) -> Self {
        let subject = if name.is_empty() { String::new() } else { format!("`{name}`: ") };
        let repeats = if repeats == 0 { String::new() } else { format!(" (and {repeats} more like it)") };
        let name = (!name.is_empty()).then(|| name.to_owned());
        Self(Message { line, name, ..Message::new(format!("{subject}{choice}{repeats}")) })
    }

    /// The same warning in a file.
    #[must_use]
    pub fn in_file(self, path: &Path) -> Self {
        Self(Message { path: Some(path.to_owned()), ..self.0 })
    }

    /// The file that it is about.
    pub fn file(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The first line that it is about, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The first row, column or word that it is about.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
