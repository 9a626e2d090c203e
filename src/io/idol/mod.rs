//! The four-file format of the idol library: the nominal model, the uncertainty set, the recourse, and the terms in u.

mod parameters;
mod recourse;

use std::collections::HashMap;
use std::path::Path;

use adaro_solver::io::{read, read_text_within};
use adaro_solver::{Column, Model};

use super::slacks::Staging;
use super::{Error, ErrorKind, Loaded, MAX_LIST_BYTES, finite_number, numbered_lines, pattern};
use crate::{Problem, Stage, number_warnings};

/// The fixed column by which idol states the objective's constant.
const CONSTANT: &str = "__constant";

/// The paths of one instance in idol's format.
#[derive(Clone, Copy, Debug)]
pub struct IdolFiles<'a> {
    /// The whole problem at `u = 0`, as MPS or LP.
    pub model: &'a Path,
    /// The `.aux` file, which lists the recourse.
    pub recourse: &'a Path,
    /// The `.par` file, which says how `u` moves right-hand sides, costs and coefficients.
    pub parameters: &'a Path,
    /// The uncertainty set, as MPS or LP. Its objective is ignored.
    pub set: &'a Path,
}

/// Reads a problem in idol's format.
///
/// # Errors
/// If a file is malformed or names something that does not exist, the set depends on the first stage, the problem is
/// bilevel, or [`Problem::from_model`] refuses it.
pub fn read_idol(files: IdolFiles<'_>) -> Result<Loaded, Error> {
    let (nominal, set) = (read(files.model)?, read(files.set)?);
    let warnings = [nominal.warnings, set.warnings].concat();
    let (mut model, mut set) = (nominal.model, set.model);
    fold_constant(&mut set).map_err(|error| error.in_file(files.set))?;

    let names = Names::new(&model, &set).map_err(|error| error.in_file(files.set))?;
    let read_text = |path| read_text_within(path, MAX_LIST_BYTES);
    let recourse =
        recourse::parse(&read_text(files.recourse)?, &names).map_err(|error| error.in_file(files.recourse))?;
    let terms = parameters::parse(&read_text(files.parameters)?, &names);
    let terms = terms.map_err(|error| error.in_file(files.parameters))?;

    let mut stages = vec![Stage::First; model.columns.len()];
    for column in recourse {
        stages[column] = Stage::Recourse;
    }
    stages.resize(model.columns.len() + set.columns.len(), Stage::Uncertain);
    let nominal_rows = model.rows.len();
    append_set(&mut model, set);
    terms.add_to(&mut model);
    if let Some(column) = fold_constant(&mut model).map_err(|error| error.in_file(files.model))? {
        stages.remove(column);
    }
    let loaded = join(model, &stages, nominal_rows).map_err(|error| error.in_file(files.model))?;
    Ok(loaded.in_file(files.model, warnings))
}

/// The problem of the whole `model`, whose rows after the first `nominal_rows` are those of the set.
fn join(mut model: Model, stages: &[Stage], nominal_rows: usize) -> Result<Loaded, Error> {
    model.validate()?;
    let declared: Vec<_> = stages.iter().map(|&stage| (stage != Stage::First).then_some(stage)).collect();
    let mut staging = Staging::new(&model, &declared);
    let range_slacks = staging.restore_ranges(&mut model);
    keep_out_of_set(&mut model, &mut staging.stages, nominal_rows);
    // The files keep the set's rows apart, so nothing about them is in doubt.
    let problem = Problem::from_model(model, staging.stages)?;
    let warnings = [staging.warnings, number_warnings(problem.model())].concat();
    Ok(Loaded { problem, warnings, range_slacks })
}

/// The names of one kind, with their indices in the joined model.
struct Index<'a> {
    kind: &'static str,
    names: Vec<&'a str>,
    /// `None` for a name that is used twice, as an LP file's rows may be.
    positions: HashMap<&'a str, Option<usize>>,
}

impl<'a> Index<'a> {
    fn new(kind: &'static str, names: Vec<&'a str>, first: usize) -> Self {
        let mut positions = HashMap::with_capacity(names.len());
        for (&name, position) in names.iter().zip(first..) {
            positions.entry(name).and_modify(|known| *known = None).or_insert(Some(position));
        }
        Self { kind, names, positions }
    }

    fn find(&self, name: &str) -> Result<usize, Error> {
        let Some(position) = self.positions.get(name) else {
            let suggestion = pattern::suggestion(name, self.names.iter().copied());
            return Err(Error::misnamed(name, format!("there is no {} `{name}`{suggestion}", self.kind)));
        };
        position.ok_or_else(|| Error::misnamed(name, format!("more than one {} is called `{name}`", self.kind)))
    }
}

struct Names<'a> {
    columns: Index<'a>,
    rows: Index<'a>,
    parameters: Index<'a>,
}

impl<'a> Names<'a> {
    fn new(model: &'a Model, set: &'a Model) -> Result<Self, Error> {
        let column_names = |model: &'a Model| model.columns.iter().map(|column| column.name.as_str()).collect();
        let columns = Index::new("column", column_names(model), 0);
        let rows = Index::new("row", model.rows.iter().map(|row| row.name.as_str()).collect(), 0);
        let parameters = Index::new("uncertain parameter", column_names(set), model.columns.len());
        if let Some(name) = parameters.names.iter().find(|&name| columns.positions.contains_key(name)) {
            return Err(Error::new(format!(
                "column `{name}` is also in the model; an uncertainty set that depends on decisions is not supported"
            ))
            .of_kind(ErrorKind::Unsupported)
            .about(*name));
        }
        if !set.sos1.is_empty() || set.products.iter().any(|product| product.row.is_some()) {
            return Err(Error::new("the uncertainty set must be linear, with no products or SOS-1 sets")
                .of_kind(ErrorKind::Unsupported));
        }
        Ok(Self { columns, rows, parameters })
    }
}

fn append_set(model: &mut Model, mut set: Model) {
    for column in &mut set.columns {
        column.cost = 0.0;
    }
    for (column, _) in set.rows.iter_mut().flat_map(|row| &mut row.entries) {
        *column += model.columns.len();
    }
    model.columns.append(&mut set.columns);
    model.rows.append(&mut set.rows);
}

/// Puts the value of [`CONSTANT`] wherever that column stands, removes it, and returns the index that it had.
fn fold_constant(model: &mut Model) -> Result<Option<usize>, Error> {
    let Some(constant) = model.columns.iter().position(|column| column.name == CONSTANT) else { return Ok(None) };
    let Column { cost, lower: value, upper, .. } = model.columns[constant];
    if value != upper {
        return Err(Error::new(format!("column `{CONSTANT}` must be fixed")).about(CONSTANT));
    }
    model.offset += cost * value;
    let mut linear = parameters::Terms::default();
    for product in model.products.extract_if(.., |product| product.columns.contains(&constant)) {
        let other = product.columns[usize::from(product.columns[0] == constant)];
        linear.add_linear(product.row, other, product.coefficient * value);
    }
    linear.add_to(model);
    model.columns.remove(constant);
    let renumber = |column: &mut usize| *column -= usize::from(*column > constant);
    for row in &mut model.rows {
        let level: f64 = row.entries.extract_if(.., |entry| entry.0 == constant).map(|entry| entry.1 * value).sum();
        (row.lower, row.upper) = (row.lower - level, row.upper - level);
        row.entries.iter_mut().for_each(|(column, _)| renumber(column));
    }
    model.products.iter_mut().flat_map(|product| &mut product.columns).for_each(renumber);
    Ok(Some(constant))
}

/// A row of the model that is left with only parameters must hold for all of them, but would be taken to restrict
/// them. A recourse column that is fixed at zero keeps its meaning.
fn keep_out_of_set(model: &mut Model, stages: &mut Vec<Stage>, nominal_rows: usize) {
    let zero = model.columns.len();
    let mut is_needed = false;
    for row in &mut model.rows[..nominal_rows] {
        if !row.entries.is_empty() && row.entries.iter().all(|&(column, _)| stages[column] == Stage::Uncertain) {
            row.entries.push((zero, 1.0));
            is_needed = true;
        }
    }
    if is_needed {
        model.add_column(Column::new(0.0, 0.0, 0.0).named("__zero"));
        stages.push(Stage::Recourse);
    }
}
