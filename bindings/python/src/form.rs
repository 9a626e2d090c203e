//! A problem as flat lists: how it crosses the boundary, in either direction.

use adaro::io::Loaded;
use adaro::{Problem, Sense, Stage};
use adaro_solver::{Column, Model, Product, Row};
use pyo3::prelude::*;

/// In the order of their numbers in Python.
const STAGES: [Stage; 3] = [Stage::First, Stage::Uncertain, Stage::Recourse];

/// The twin of `adaro._form.Form`, which describes the fields and keeps their lengths in step.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Form {
    maximize: bool,
    offset: f64,
    names: Vec<String>,
    cost: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    integer: Vec<bool>,
    stages: Vec<usize>,
    row_names: Vec<String>,
    row_lower: Vec<f64>,
    row_upper: Vec<f64>,
    row_starts: Vec<usize>,
    entry_columns: Vec<usize>,
    entry_values: Vec<f64>,
    products: Vec<(Option<usize>, usize, usize, f64)>,
    set_rows: Option<Vec<usize>>,
    range_slacks: Vec<String>,
    warnings: Vec<String>,
}

impl TryFrom<Form> for Problem {
    type Error = adaro::Error;

    fn try_from(form: Form) -> Result<Self, Self::Error> {
        let mut model = Model::default();
        model.sense = if form.maximize { Sense::Maximize } else { Sense::Minimize };
        model.offset = form.offset;
        for (index, name) in form.names.into_iter().enumerate() {
            let mut column = Column::new(form.cost[index], form.lower[index], form.upper[index]).named(name);
            column.integer = form.integer[index];
            model.add_column(column);
        }
        for (index, name) in form.row_names.into_iter().enumerate() {
            let span = form.row_starts[index]..form.row_starts[index + 1];
            let entries = span.map(|entry| (form.entry_columns[entry], form.entry_values[entry]));
            model.add_row(Row::new(form.row_lower[index], form.row_upper[index], entries).named(name));
        }
        let products = form.products.into_iter();
        model.products = products.map(|(row, left, right, factor)| Product::new(row, [left, right], factor)).collect();
        let problem = Self::from_model(model, form.stages.into_iter().map(|stage| STAGES[stage]).collect())?;
        match form.set_rows {
            Some(rows) => problem.with_set_rows(rows),
            None => Ok(problem),
        }
    }
}

impl From<Loaded> for Form {
    fn from(loaded: Loaded) -> Self {
        let Model { sense, offset, columns, rows, products, .. } = loaded.problem.model();
        let entries = || rows.iter().flat_map(|row| &row.entries);
        let row_ends = rows.iter().scan(0, |end, row| {
            *end += row.entries.len();
            Some(*end)
        });
        Self {
            maximize: *sense == Sense::Maximize,
            offset: *offset,
            names: columns.iter().map(|column| column.name.clone()).collect(),
            cost: columns.iter().map(|column| column.cost).collect(),
            lower: columns.iter().map(|column| column.lower).collect(),
            upper: columns.iter().map(|column| column.upper).collect(),
            integer: columns.iter().map(|column| column.integer).collect(),
            stages: loaded.problem.stages().iter().map(|&stage| stage as usize).collect(),
            row_names: rows.iter().map(|row| row.name.clone()).collect(),
            row_lower: rows.iter().map(|row| row.lower).collect(),
            row_upper: rows.iter().map(|row| row.upper).collect(),
            row_starts: [0].into_iter().chain(row_ends).collect(),
            entry_columns: entries().map(|entry| entry.0).collect(),
            entry_values: entries().map(|entry| entry.1).collect(),
            products: products
                .iter()
                .map(|term| (term.row, term.columns[0], term.columns[1], term.coefficient))
                .collect(),
            set_rows: loaded.problem.listed_set_rows().map(Iterator::collect),
            range_slacks: loaded.range_slacks,
            warnings: loaded.warnings.iter().map(ToString::to_string).collect(),
        }
    }
}
