//! Plans and scenarios from JSON: a result file, or an object of names and values.

use std::collections::HashSet;
use std::path::Path;

use adaro_solver::io::read_text;
use serde_json::{Map, Value};

use super::{Error, check_format_version, pattern};
use crate::{Problem, Stage};

/// Reads a plan, in the order of [`Problem::names`], from a JSON object of names and values or from the
/// `first_stage` of a result file.
///
/// Columns of the other stages are ignored, and a column whose bounds fix it may be left out.
///
/// # Errors
/// If the file is not such JSON, names a column that the problem lacks, or leaves one out.
pub fn read_first_stage(path: impl AsRef<Path>, problem: &Problem) -> Result<Vec<f64>, Error> {
    read_values(path.as_ref(), problem, Stage::First, "first_stage")
}

/// Reads a scenario as [`read_first_stage`] reads a plan. From a result file, it takes `worst_case`.
///
/// # Errors
/// As for [`read_first_stage`].
pub fn read_scenario(path: impl AsRef<Path>, problem: &Problem) -> Result<Vec<f64>, Error> {
    read_values(path.as_ref(), problem, Stage::Uncertain, "worst_case")
}

fn read_values(path: &Path, problem: &Problem, stage: Stage, key: &str) -> Result<Vec<f64>, Error> {
    let text = read_text(path)?;
    let values = || {
        let json = serde_json::from_str(&text).map_err(|error| syntax_error(&text, &error))?;
        if let Some(name) = repeated_key(&text) {
            return Err(Error::new(format!("`{name}` is given twice")));
        }
        in_order(named_values(&json, key)?, problem, stage)
    };
    values().map_err(|error| error.in_file(path))
}

/// Python writes `NaN` and `Infinity` into JSON, which has neither, so these get a message of their own.
fn syntax_error(text: &str, error: &serde_json::Error) -> Error {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    match ["NaN", "Infinity"].into_iter().find(|word| rest.starts_with(word)) {
        Some(word) => Error::new(format!("{word} is not a usable number")).at_line(error.line()),
        None => Error::new(format!("this is not valid JSON: {error}")),
    }
}

/// A key that one object of the valid JSON `text` holds twice, of which a parsed value would silently keep the last.
fn repeated_key(text: &str) -> Option<&str> {
    let mut open_objects: Vec<HashSet<&str>> = Vec::new();
    let mut last_string = "";
    let mut bytes = text.bytes().enumerate();
    while let Some((start, byte)) = bytes.next() {
        match byte {
            b'{' => open_objects.push(HashSet::new()),
            b'}' => drop(open_objects.pop()),
            b':' if !open_objects.last_mut()?.insert(last_string) => return Some(last_string),
            b'"' => {
                let mut is_escaped = false;
                let (end, _) = bytes.find(|&(_, byte)| {
                    let closes = byte == b'"' && !is_escaped;
                    is_escaped = byte == b'\\' && !is_escaped;
                    closes
                })?;
                last_string = &text[start + 1..end];
            }
            _ => {}
        }
    }
    None
}

fn named_values<'a>(json: &'a Value, key: &str) -> Result<&'a Map<String, Value>, Error> {
    let Value::Object(top) = json else {
        return Err(Error::new(r#"expected a result file, or an object of names and values such as {"x": 1}"#));
    };
    // A column may be called `status` too, but its value is a number.
    let status = top.get("status").and_then(Value::as_str);
    if let Some(version) = top.get("format_version").filter(|_| status.is_some()) {
        check_format_version(version.as_i64())?;
    }
    match (top.get(key).and_then(Value::as_object), status) {
        (Some(values), _) => Ok(values),
        (None, None) => Ok(top),
        (None, Some(status)) => (top.get("values").and_then(Value::as_object))
            .ok_or_else(|| Error::new(format!("this result holds no `{key}`; its status is `{status}`"))),
    }
}

fn in_order(values: &Map<String, Value>, problem: &Problem, stage: Stage) -> Result<Vec<f64>, Error> {
    let columns = &problem.model().columns;
    let known: HashSet<&str> = columns.iter().map(|column| column.name.as_str()).collect();
    if let Some(name) = values.keys().find(|name| !known.contains(name.as_str())) {
        let suggestion = pattern::suggestion(name, problem.names(stage));
        return Err(Error::new(format!("the model has no column `{name}`{suggestion}")));
    }
    let value_of = |index: usize| {
        let column = &columns[index];
        match values.get(&column.name) {
            Some(value) => (value.as_f64())
                .ok_or_else(|| Error::new(format!("the value of `{}` must be a number, without quotes", column.name))),
            None if column.lower == column.upper => Ok(column.lower),
            None => Err(Error::new(format!("no value is given for column `{}`", column.name))),
        }
    };
    problem.columns_of(stage).map(value_of).collect()
}
