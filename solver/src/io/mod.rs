//! Readers and writers for MPS and LP files, and the text handling that every other file shares.
//!
//! ```
//! use adaro_solver::io::{self, Format};
//!
//! let text = "Maximize\n 3 x + 2 y\nSubject To\n room: x + y <= 4\nEnd\n";
//! let model = io::parse(text.as_bytes(), Format::Lp)?.model;
//! assert_eq!(model.rows[0].name, "room");
//!
//! let mps = io::to_string(&model, Format::Mps)?;
//! assert_eq!(io::parse(mps.as_bytes(), Format::Mps)?.model, model);
//! # Ok::<(), io::Error>(())
//! ```

mod atomic;
mod census;
mod dialect;
mod draft;
mod lp;
mod message;
mod mps;
mod solution;
mod spelling;
mod text;

use std::path::Path;

pub use atomic::{check_writable, is_standard_output, write_atomically};
pub use dialect::unescaped;
pub use draft::{MAX_DIMENSION, Parsed};
pub use message::{Error, ErrorKind, Warning, input_name, is_standard_stream};
pub use solution::solution_text;
pub use text::{MAX_FILE_BYTES, MAX_LINE_BYTES, decode_text, read_text, read_text_within};

use crate::Model;
pub use crate::display::{clipped, is_unprintable, printable};
use dialect::Dialect;

/// A file format for models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The algebraic format that CPLEX introduced.
    Lp,
    /// MPS. Free and fixed layouts are both read; the free one is written.
    Mps,
}

impl Format {
    /// The format that a name such as `plan.lp` or `plan.MPS.gz` announces.
    pub fn of_path(path: &Path) -> Option<Self> {
        let path = if has_extension(path, "gz") { Path::new(path.file_stem()?) } else { path };
        let known = [("lp", Self::Lp), ("mps", Self::Mps), ("qps", Self::Mps)];
        known.into_iter().find(|(extension, _)| has_extension(path, extension)).map(|(_, format)| format)
    }

    fn of_text(text: &str) -> Self {
        if lp::opens_like_lp(text) { Self::Lp } else { Self::Mps }
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Reads a model file, which may be gzipped. The name gives the format or, failing that, the content does.
/// The path `-` is standard input.
///
/// # Errors
/// If the file is unreadable, malformed, cut short or past a limit. The error names the file and the line.
pub fn read(path: impl AsRef<Path>) -> Result<Parsed, Error> {
    let path = path.as_ref();
    let text = read_text(path)?;
    let format = Format::of_path(path).unwrap_or_else(|| Format::of_text(&text));
    let mut parsed = parse_text(&text, format).map_err(|error| error.in_file(path))?;
    parsed.warnings = parsed.warnings.into_iter().map(|warning| warning.in_file(path)).collect();
    Ok(parsed)
}

/// Reads a model from the bytes of a file.
///
/// # Errors
/// As for [`read`].
pub fn parse(bytes: &[u8], format: Format) -> Result<Parsed, Error> {
    parse_text(&decode_text(bytes)?, format)
}

fn parse_text(text: &str, format: Format) -> Result<Parsed, Error> {
    if text.trim_start().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let dialect = Dialect::of_text(text);
    if text.len() >= census::LEAST_BYTES {
        match format {
            Format::Lp => lp::count(text, dialect),
            Format::Mps => mps::count(text),
        }?;
    }
    let mut parsed = match format {
        Format::Lp => lp::parse(text, dialect),
        Format::Mps => mps::parse(text, dialect),
    }?;
    if dialect == Dialect::Xpress {
        dialect::unescape_names(&mut parsed.model);
    }
    Ok(parsed)
}

/// The text of a model file that reads back as the same model.
///
/// A name is made up for a column that has none, and for a row or set whose name is missing, repeated or not allowed
/// in the format. Bounds of size 1e20 or more read back as infinite, and MPS may round one side of a ranged row.
///
/// # Errors
/// If the model is invalid, a column's name is repeated or not allowed in the format, or MPS is asked to hold a row
/// whose sides are crossed.
pub fn to_string(model: &Model, format: Format) -> Result<String, Error> {
    model.validate()?;
    match format {
        Format::Lp => lp::write(model),
        Format::Mps => mps::write(model),
    }
}

/// Writes a model atomically, in the format that the file's name announces; gzipped if that ends in `.gz`.
///
/// # Errors
/// As for [`to_string`], or if the name announces no format, or the file cannot be written.
pub fn write(model: &Model, path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let contents = || {
        let format = Format::of_path(path).ok_or_else(|| Error::new("the name must end in .lp or .mps"))?;
        let text = to_string(model, format)?;
        if has_extension(path, "gz") { text::compress(&text) } else { Ok(text.into_bytes()) }
    };
    write_atomically(path, &contents().map_err(|error| error.in_file(path))?)
}
