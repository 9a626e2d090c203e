//! Which columns are recourse and which uncertain, as patterns and as a TOML file.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use adaro_solver::Model;
use adaro_solver::io::read_text;
use toml::{Table, Value};

use super::{Error, FORMAT_VERSION, check_format_version, pattern};
use crate::{Problem, Stage};

/// Patterns for the recourse and the uncertain columns. Every other column is first-stage.
///
/// In a pattern, `*` stands for any text and `?` for any one character. Brackets stand for themselves.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stages {
    /// Patterns for `y`.
    pub recourse: Vec<String>,
    /// Patterns for `u`.
    pub uncertain: Vec<String>,
}

impl Stages {
    /// Stages with the given patterns.
    pub fn new<S: Into<String>>(recourse: impl IntoIterator<Item = S>, uncertain: impl IntoIterator<Item = S>) -> Self {
        Self {
            recourse: recourse.into_iter().map(Into::into).collect(),
            uncertain: uncertain.into_iter().map(Into::into).collect(),
        }
    }

    /// Where a model's stages are kept by default: `plan.stages.toml` for `plan.lp` and for `plan.mps.gz`.
    pub fn path_beside(model: &Path) -> PathBuf {
        let is_gzipped = model.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let plain = if is_gzipped { model.with_extension("") } else { model.to_owned() };
        plain.with_extension("stages.toml")
    }

    /// Reads a stages file: `recourse = [...]`, `uncertain = [...]`, and optionally `format_version = 1`.
    ///
    /// # Errors
    /// If the file is not TOML, has neither list, or has any other key.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_toml(&read_text(path)?).map_err(|error| error.in_file(path))
    }

    fn from_toml(text: &str) -> Result<Self, Error> {
        let table: Table = text.parse().map_err(|error: toml::de::Error| {
            let before = &text.as_bytes()[..error.span().map_or(0, |span| span.start.min(text.len()))];
            let line = before.iter().filter(|&&byte| byte == b'\n').count() + 1;
            Error::new(format!("this is not valid TOML: {}", error.message())).at_line(line)
        })?;
        let mut declared: Option<Self> = None;
        for (key, value) in &table {
            match key.to_ascii_lowercase().as_str() {
                "format_version" => check_format_version(value.as_integer())?,
                "recourse" => declared.get_or_insert_default().recourse.extend(patterns_in(key, value)?),
                "uncertain" => declared.get_or_insert_default().uncertain.extend(patterns_in(key, value)?),
                _ => return Err(Error::new(format!("unknown key `{key}`; the keys are `recourse` and `uncertain`"))),
            }
        }
        declared.ok_or_else(|| {
            Error::new(r#"no stages are declared; write lines such as recourse = ["y*"] and uncertain = ["u*"]"#)
        })
    }

    pub(super) fn to_toml(&self) -> String {
        let (recourse, uncertain) = (Value::from(self.recourse.clone()), Value::from(self.uncertain.clone()));
        format!("format_version = {FORMAT_VERSION}\nrecourse = {recourse}\nuncertain = {uncertain}\n")
    }

    /// The stage of each column of `model`, as [`Problem::from_model`] takes them.
    ///
    /// # Errors
    /// If a pattern matches no column, with the nearest names, or if a column is matched for both stages.
    pub fn assign(&self, model: &Model) -> Result<Vec<Stage>, Error> {
        let names: Vec<&str> = model.columns.iter().map(|column| column.name.as_str()).collect();
        let recourse = first_matches(&self.recourse, "recourse", &names)?;
        let uncertain = first_matches(&self.uncertain, "uncertain", &names)?;
        let stage = |(name, matches)| match matches {
            (None, None) => Ok(Stage::First),
            (Some(_), None) => Ok(Stage::Recourse),
            (None, Some(_)) => Ok(Stage::Uncertain),
            (Some(recourse), Some(uncertain)) => Err(Error::new(format!(
                "column `{name}` is in two stages: `{recourse}` makes it recourse and `{uncertain}` makes it uncertain"
            ))),
        };
        names.iter().zip(recourse.into_iter().zip(uncertain)).map(stage).collect()
    }

    /// Short patterns that give each column of `problem` its stage.
    pub(super) fn of_problem(problem: &Problem) -> Result<Self, Error> {
        let patterns = |stage| short_patterns(problem, stage);
        let stages = Self { recourse: patterns(Stage::Recourse), uncertain: patterns(Stage::Uncertain) };
        let has_names = stages.recourse.iter().chain(&stages.uncertain).all(|pattern| !pattern.is_empty());
        if has_names && stages.assign(problem.model()).is_ok_and(|assigned| assigned == problem.stages()) {
            return Ok(stages);
        }
        Err(Error::new("a stages file needs each recourse and uncertain column to have its own name, without * or ?"))
    }
}

fn patterns_in(key: &str, value: &Value) -> Result<Vec<String>, Error> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let patterns: Option<_> = items.iter().map(|item| item.as_str().map(str::to_owned)).collect();
    patterns.ok_or_else(|| Error::new(format!(r#"`{key}` must be a list of quoted patterns, such as ["y*"]"#)))
}

/// For each name, the first pattern that it fits. Whole names are looked up, so a long list of them takes linear time.
fn first_matches<'a>(patterns: &'a [String], stage: &str, names: &[&str]) -> Result<Vec<Option<&'a str>>, Error> {
    let mut first = vec![None; names.len()];
    let mut by_name: Option<HashMap<&str, usize>> = None;
    for pattern in patterns {
        let columns: Vec<usize> = if pattern::is_literal(pattern) {
            let by_name = by_name.get_or_insert_with(|| names.iter().copied().zip(0..).collect());
            by_name.get(pattern.as_str()).copied().into_iter().collect()
        } else {
            (0..names.len()).filter(|&column| pattern::matches(pattern, names[column])).collect()
        };
        if columns.is_empty() {
            let suggestion = pattern::suggestion(pattern, names.iter().copied());
            return Err(Error::new(format!("the {stage} pattern `{pattern}` matches no column{suggestion}")));
        }
        for column in columns {
            first[column].get_or_insert(pattern.as_str());
        }
    }
    Ok(first)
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
