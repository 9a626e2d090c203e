//! What the name of a result file announces.

use std::path::Path;

use super::{Error, ErrorKind, ResultKind};

/// The endings of formats that no result is written in. Any other name, such as `run.out`, may hold JSON.
const FOREIGN: [&str; 41] = [
    "arrow", "bz2", "db", "doc", "docx", "feather", "gz", "h5", "hdf5", "htm", "html", "lp", "mat", "mps", "mst", "nc",
    "npy", "npz", "ods", "parquet", "pdf", "pickle", "pkl", "png", "rds", "sol", "sqlite", "svg", "tar", "toml", "tsv",
    "xls", "xlsb", "xlsm", "xlsx", "xml", "xz", "yaml", "yml", "zip", "zst",
];

/// How a result is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResultFormat {
    /// [All of it](super::ResultFile::to_json).
    Json,
    /// [The values alone](super::ResultFile::to_csv).
    Csv,
    /// [The values of a plain LP or MIP](adaro_solver::io::solution_text), as other solvers read them.
    Sol,
}

impl ResultFormat {
    /// The format in which a result of `kind` is written to `path`.
    ///
    /// # Errors
    /// If the name announces a format that is not written, as `plan.xlsx` does.
    pub fn of_path(path: &Path, kind: ResultKind) -> Result<Self, Error> {
        match path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase().as_str() {
            "csv" => Ok(Self::Csv),
            "sol" if kind == ResultKind::Mip => Ok(Self::Sol),
            ending if FOREIGN.contains(&ending) => {
                let message = format!("this result cannot be written as .{ending}; use .json, or .csv for its values");
                Err(Error::new(message).of_kind(ErrorKind::Unsupported).in_file(path))
            }
            _ => Ok(Self::Json),
        }
    }
}
