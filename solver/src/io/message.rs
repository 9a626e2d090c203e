//! Errors and warnings that say where in which file they arose.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};

/// A quoted word is cut to this many characters, since a damaged file can hold one of megabytes.
const MAX_QUOTED_CHARACTERS: usize = 80;

#[derive(Clone, Debug, PartialEq, Eq)]
struct Message {
    path: Option<PathBuf>,
    line: Option<usize>,
    text: String,
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.path.as_deref().map(Path::to_string_lossy), self.line) {
            (Some(path), Some(line)) => write!(f, "{}, line {line}: ", printable(&path))?,
            (Some(path), None) => write!(f, "{}: ", printable(&path))?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&printable(&self.text))
    }
}

/// A file that cannot be read or written. It displays as one line, such as `plan.lp, line 7: ...`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Message>);

impl Error {
    /// An error with no place yet.
    #[cold]
    pub fn new(message: impl fmt::Display) -> Self {
        Self(Box::new(Message { path: None, line: None, text: message.to_string() }))
    }

    /// The same error on a line, counted from 1, unless it has a line already.
    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// The same error in a file, unless it has a file already.
    #[must_use]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.0.path.get_or_insert_with(|| path.to_owned());
        self
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }
}

/// A place in a file that other readers may take differently. It displays as one line, with the choice made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(Message);

impl Warning {
    pub(super) fn new(line: Option<usize>, text: String) -> Self {
        Self(Message { path: None, line, text })
    }

    pub(super) fn in_file(self, path: &Path) -> Self {
        Self(Message { path: Some(path.to_owned()), ..self.0 })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// `text` with control characters and changes of writing direction spelt as escapes, so that it is safe to show.
///
/// ```
/// assert_eq!(adaro_solver::io::printable("café\u{1b}[2J"), "café\\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_hidden = |c: char| {
        c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_hidden(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// A word from a file, in backticks.
pub(super) fn quoted(word: &str) -> String {
    match word.char_indices().nth(MAX_QUOTED_CHARACTERS) {
        Some((cut, _)) => format!("`{}...`", &word[..cut]),
        None => format!("`{word}`"),
    }
}
