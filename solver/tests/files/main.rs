//! The readers and writers, through the public interface.

mod lp;
mod mps;
mod round_trip;
mod text;

use adaro_solver::Model;
use adaro_solver::io::{self, Format};

const INFINITY: f64 = f64::INFINITY;

/// The model in `text`, and its warnings on one line each.
fn parse(text: &str, format: Format) -> (Model, String) {
    let parsed = io::parse(text.as_bytes(), format).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    (parsed.model, parsed.warnings.iter().map(|warning| warning.to_string() + "\n").collect())
}

#[track_caller]
fn assert_refused(text: &str, format: Format, expected: &str) {
    let error = io::parse(text.as_bytes(), format).expect_err(text).to_string();
    assert!(error.contains(expected), "`{error}` lacks `{expected}`");
}

fn column_names(model: &Model) -> Vec<&str> {
    model.columns.iter().map(|column| column.name.as_str()).collect()
}

fn column_bounds(model: &Model) -> Vec<(f64, f64)> {
    model.columns.iter().map(|column| (column.lower, column.upper)).collect()
}

fn row_sides(model: &Model) -> Vec<(f64, f64)> {
    model.rows.iter().map(|row| (row.lower, row.upper)).collect()
}
