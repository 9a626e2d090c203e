//! Which columns are recourse and which uncertain, and which rows are the set, as patterns and as a TOML file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use adaro_solver::Model;
use adaro_solver::io::{read_text_within, unescaped};
use toml::de::{DeTable, DeValue};

use super::result::escaped;
use super::slacks::Staging;
use super::{Error, ErrorKind, FORMAT_VERSION, Loaded, check_format_version, line_at, pattern};
use crate::{Problem, Stage};

/// The largest stages file that is read, after decompression: 16 MiB, enough to list a million columns one by one.
pub const MAX_STAGES_BYTES: usize = 16 << 20;

/// Patterns for the recourse and the uncertain columns. Every other column is first-stage, unless it is the slack by
/// which Gurobi, CPLEX or GLPK state a ranged row.
///
/// In a pattern, `*` stands for any text and `?` for any one character. Brackets stand for themselves.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stages {
    /// Patterns for `y`.
    pub recourse: Vec<String>,
    /// Patterns for `u`.
    pub uncertain: Vec<String>,
    /// Patterns for columns that are first-stage although they look like slacks. Others need not be listed.
    pub first_stage: Vec<String>,
    /// Patterns for the rows of the uncertainty set, as in [`Problem::with_set_rows`]. An empty list leaves only the
    /// bounds of `u`. With `None`, the set has every row of uncertain columns alone.
    pub set_rows: Option<Vec<String>>,
}

impl Stages {
    /// Stages with the given patterns.
    pub fn new<S: Into<String>>(recourse: impl IntoIterator<Item = S>, uncertain: impl IntoIterator<Item = S>) -> Self {
        Self {
            recourse: recourse.into_iter().map(Into::into).collect(),
            uncertain: uncertain.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// Where a model's stages are kept by default: `plan.stages.toml` for `plan.lp` and for `plan.mps.gz`.
    pub fn path_beside(model: &Path) -> PathBuf {
        let is_gzipped = model.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let plain = if is_gzipped { model.with_extension("") } else { model.to_owned() };
        plain.with_extension("stages.toml")
    }

    /// Reads a stages file: `recourse = [...]`, `uncertain = [...]`, and optionally `first_stage = [...]`,
    /// `set_rows = [...]` and `format_version = 1`. The path `-` is standard input.
    ///
    /// # Errors
    /// If the file is not TOML, has neither list, has any other key, or passes [`MAX_STAGES_BYTES`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_toml(&read_text_within(path, MAX_STAGES_BYTES)?).map_err(|error| error.in_file(path))
    }

    fn from_toml(text: &str) -> Result<Self, Error> {
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_at(text, error.span().map_or(0, |span| span.start));
            Error::new(format!("this is not valid TOML: {}", error.message())).at_line(line)
        })?;
        let mut declared: Option<Self> = None;
        for (key, value) in table.get_ref() {
            let (offset, key, value) = (key.span().start, key.get_ref().as_ref(), value.get_ref());
            let outcome = match key.to_ascii_lowercase().as_str() {
                "format_version" => check_format_version(value.as_integer().and_then(|n| n.as_str().parse().ok())),
                "recourse" => add_patterns(&mut declared.get_or_insert_default().recourse, key, value),
                "uncertain" => add_patterns(&mut declared.get_or_insert_default().uncertain, key, value),
                "first_stage" => add_patterns(&mut declared.get_or_insert_default().first_stage, key, value),
                "set_rows" => {
                    add_patterns(declared.get_or_insert_default().set_rows.get_or_insert_default(), key, value)
                }
                _ => Err(Error::new(format!(
                    "unknown key `{key}`; the keys are `recourse`, `uncertain`, `first_stage` and `set_rows`"
                ))),
            };
            outcome.map_err(|error| error.about(key).at_line(line_at(text, offset)))?;
        }
        declared.ok_or_else(|| {
            Error::new(r#"no stages are declared; write lines such as recourse = ["y*"] and uncertain = ["u*"]"#)
        })
    }

    /// The text of a stages file.
    pub fn to_toml(&self) -> String {
        // A string of JSON is one of TOML too.
        let list = |patterns: &[String]| {
            let quoted = patterns.iter().map(|pattern| escaped(serde_json::Value::from(pattern.as_str()).to_string()));
            format!("[{}]", quoted.collect::<Vec<_>>().join(", "))
        };
        let (recourse, uncertain) = (list(&self.recourse), list(&self.uncertain));
        let mut text = format!("format_version = {FORMAT_VERSION}\nrecourse = {recourse}\nuncertain = {uncertain}\n");
        if !self.first_stage.is_empty() {
            text += &format!("first_stage = {}\n", list(&self.first_stage));
        }
        if let Some(set_rows) = &self.set_rows {
            text += &format!("set_rows = {}\n", list(set_rows));
        }
        text
    }

    /// The two-stage problem that `model` states, with the slacks of ranged rows turned back into their ranges.
    ///
    /// It warns of any other column that is first-stage only by default and looks like a slack, and gives the
    /// [problem's own warnings](Problem::warnings).
    ///
    /// # Errors
    /// As for [`assign`](Self::assign), if a pattern matches no row, or if [`Problem::from_model`] or
    /// [`Problem::with_set_rows`] refuses the model.
    pub fn apply(&self, model: Model) -> Result<Loaded, Error> {
        self.apply_with_zeros(model, &[])
    }

    /// Like [`apply`](Self::apply), given the row and the column of each zero that the reader has dropped.
    pub(super) fn apply_with_zeros(&self, mut model: Model, zeros: &[(usize, usize)]) -> Result<Loaded, Error> {
        let mut staging = self.staging(&model)?;
        let on_decisions = zeros.iter().filter(|&&(_, column)| staging.stages[column] != Stage::Uncertain);
        let rows_with_zeros: Vec<usize> = on_decisions.map(|&(row, _)| row).collect();
        let range_slacks = staging.restore_ranges(&mut model);
        let mut problem = Problem::from_model(model, staging.stages)?;
        if let Some(patterns) = &self.set_rows {
            let rows = matching_rows(patterns, problem.model())?;
            problem = problem.with_set_rows(rows)?;
        }
        let warnings = [staging.warnings, problem.warnings_with_zeros(&rows_with_zeros)].concat();
        Ok(Loaded { problem, warnings, range_slacks })
    }

    /// The stage of each column of `model`, as [`Problem::from_model`] takes them. A range's slack gets its row's stage.
    ///
    /// # Errors
    /// If a pattern matches no column, with the nearest names, or if a column is matched for two stages.
    pub fn assign(&self, model: &Model) -> Result<Vec<Stage>, Error> {
        Ok(self.staging(model)?.stages)
    }

    fn staging(&self, model: &Model) -> Result<Staging, Error> {
        let names: Vec<&str> = model.columns.iter().map(|column| column.name.as_str()).collect();
        let mut declared: Vec<Option<(Stage, &str, &str)>> = vec![None; names.len()];
        for (stage, title, patterns) in [
            (Stage::Recourse, "recourse", &self.recourse),
            (Stage::Uncertain, "uncertain", &self.uncertain),
            (Stage::First, "first-stage", &self.first_stage),
        ] {
            for ((name, declared), pattern) in
                names.iter().zip(&mut declared).zip(first_matches(patterns, title, "column", &names)?)
            {
                let Some(pattern) = pattern else { continue };
                if let Some((_, other_title, other)) = declared.replace((stage, title, pattern)) {
                    let clash = format!("`{other}` makes it {other_title} and `{pattern}` makes it {title}");
                    return Err(Error::misnamed(name, format!("column `{name}` is in two stages: {clash}")));
                }
            }
        }
        let declared: Vec<_> = declared.into_iter().map(|declared| Some(declared?.0)).collect();
        model.validate()?;
        Ok(Staging::new(model, &declared))
    }

    /// Short patterns that give each column of `problem` its stage.
    ///
    /// # Errors
    /// If a recourse or uncertain column has no name of its own, or one with a wildcard in it. The same goes for a
    /// row of the set, if the columns alone do not show which those are.
    pub fn of_problem(problem: &Problem) -> Result<Self, Error> {
        let model = problem.model();
        let mut stages = Self::new(short_patterns(problem, Stage::Recourse), short_patterns(problem, Stage::Uncertain));
        if let Ok(staging) = stages.staging(model) {
            let mistaken = staging.range_slacks().filter(|&column| problem.stages()[column] == Stage::First);
            stages.first_stage = mistaken.map(|column| model.columns[column].name.clone()).collect();
        }
        let has_names = stages.recourse.iter().chain(&stages.uncertain).all(|pattern| !pattern.is_empty());
        if has_names && stages.assign(model).is_ok_and(|assigned| assigned == problem.stages()) {
            return Ok(Self { set_rows: set_row_patterns(problem)?, ..stages });
        }
        let message = "a stages file needs each recourse and uncertain column to have its own name, without * or ?";
        Err(Error::new(message).of_kind(ErrorKind::Name))
    }
}

fn matching_rows(patterns: &[String], model: &Model) -> Result<Vec<usize>, Error> {
    let names: Vec<&str> = model.rows.iter().map(|row| row.name.as_str()).collect();
    let matches = first_matches(patterns, "set", "row", &names)?;
    Ok((0..names.len()).filter(|&row| matches[row].is_some()).collect())
}

/// The names of the set's rows, if they were listed.
fn set_row_patterns(problem: &Problem) -> Result<Option<Vec<String>>, Error> {
    let Some(rows) = problem.listed_set_rows() else { return Ok(None) };
    let (rows, model) = (rows.collect::<Vec<_>>(), problem.model());
    let names: Vec<String> = rows.iter().map(|&row| model.rows[row].name.clone()).collect();
    if names.iter().all(|name| !name.is_empty()) && matching_rows(&names, model).is_ok_and(|found| found == rows) {
        Ok(Some(names))
    } else if !problem.has_limits_of_u_alone() {
        Ok(None)
    } else {
        let message = "a stages file needs each row of the set to have its own name, without * or ?";
        Err(Error::new(message).of_kind(ErrorKind::Name))
    }
}

fn add_patterns(patterns: &mut Vec<String>, key: &str, value: &DeValue<'_>) -> Result<(), Error> {
    let items = value.as_array().map_or(vec![value], |items| items.iter().map(|item| item.get_ref()).collect());
    for item in items {
        let misfit = || Error::new(format!(r#"`{key}` must be a list of quoted patterns, such as ["y*"]"#));
        patterns.push(item.as_str().ok_or_else(misfit)?.to_owned());
    }
    Ok(())
}

/// For each name, the first pattern that it fits. Whole names are looked up, so a long list of them is quick.
fn first_matches<'a>(
    patterns: &'a [String],
    title: &str,
    noun: &str,
    names: &[&str],
) -> Result<Vec<Option<&'a str>>, Error> {
    let mut first = vec![None; names.len()];
    let mut by_name: Option<Vec<(&str, usize)>> = None;
    let mut fitting = |pattern: &str| -> Vec<usize> {
        if pattern::is_literal(pattern) {
            // Rows may share a name.
            let sorted = by_name.get_or_insert_with(|| sorted_with_positions(names));
            let from_first = &sorted[sorted.partition_point(|pair| pair.0 < pattern)..];
            from_first.iter().take_while(|pair| pair.0 == pattern).map(|pair| pair.1).collect()
        } else {
            (0..names.len()).filter(|&at| pattern::matches(pattern, names[at])).collect()
        }
    };
    for pattern in patterns {
        let mut found = fitting(pattern);
        if found.is_empty() {
            // The pattern may be copied from a file of Xpress, whose escapes the reader has undone.
            found = fitting(&unescaped(pattern));
        }
        if found.is_empty() {
            let suggestion = pattern::suggestion(pattern, names.iter().copied());
            return Err(Error::misnamed(
                pattern,
                format!("the {title} pattern `{pattern}` matches no {noun}{suggestion}"),
            ));
        }
        for at in found {
            first[at].get_or_insert(pattern.as_str());
        }
    }
    Ok(first)
}

fn sorted_with_positions<'a>(names: &[&'a str]) -> Vec<(&'a str, usize)> {
    let mut sorted: Vec<_> = names.iter().copied().zip(0..).collect();
    sorted.sort_unstable();
    sorted
}

/// `ship*` for `ship[1,2]` and its kin, unless a column of another stage starts the same way; then whole names.
fn short_patterns(problem: &Problem, stage: Stage) -> Vec<String> {
    let columns = problem.model().columns.iter().zip(problem.stages());
    let mut others: Vec<&str> =
        columns.filter(|&(_, &other)| other != stage).map(|(column, _)| column.name.as_str()).collect();
    others.sort_unstable();
    let is_shared = |stem: &str| {
        others.get(others.partition_point(|&other| other < stem)).is_some_and(|next| next.starts_with(stem))
    };
    let shortened = |name: &str| match name.split_once(|c: char| c.is_ascii_digit() || c == '[' || c == '(') {
        Some((stem, _)) if !stem.is_empty() && !is_shared(stem) => format!("{stem}*"),
        _ => name.to_owned(),
    };
    let mut seen = HashSet::new();
    problem.names(stage).map(shortened).filter(|pattern| seen.insert(pattern.clone())).collect()
}
