//! Values from JSON: a result file, an object of names and values, or Gurobi's solution.
//!
//! No tree is built, since that of a file can be dozens of times its size. Each value stays a piece of the text.

use std::fmt;

use serde_core::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::given::{Given, given_twice};
use crate::io::{Error, check_format_version, finite_number, line_at};
use crate::{Problem, Stage, Start};

/// A start keeps no more scenarios than this, which limits its memory.
const MAX_START_SCENARIOS: usize = 1000;

/// The `Status` of a model that Gurobi found infeasible.
const GUROBI_INFEASIBLE: &str = "3";

pub(super) fn read(text: &str, given: &mut Given<'_>) -> Result<(), Error> {
    let top = serde_json::from_str::<&RawValue>(text).map_err(|error| syntax_error(text, &error))?.get();
    if !is_object(&top) {
        return Err(Error::new(r#"expected a result file, or an object of names and values such as {"x": 1}"#));
    }
    let key = match given.stage {
        Stage::First => "first_stage",
        Stage::Uncertain => "worst_case",
        Stage::Recourse => "recourse",
    };
    let [status, version, own, of_mip, gurobi_info, gurobi_columns] =
        members(top, ["status", "format_version", key, "values", "SolutionInfo", "Vars"])?;
    if let Some(info) = gurobi_info.filter(is_object) {
        if let [Some(GUROBI_INFEASIBLE)] = members(info, ["Status"])? {
            given.note_status("infeasible");
        }
        return read_gurobi(text, gurobi_columns, given);
    }
    // A column may be called `status` too, but its value is a number.
    let status = status.and_then(string);
    if let Some(version) = version.filter(|_| status.is_some()) {
        check_format_version(version.parse().ok())?;
    }
    // The scenario that breaks a plan is a good scenario.
    if let Some(status) = status.as_deref().filter(|_| given.stage == Stage::First) {
        given.note_status(status);
    }
    let values = match (own.filter(is_object), status) {
        (Some(values), _) => values,
        (None, None) => top,
        (None, Some(status)) => (of_mip.filter(is_object))
            .ok_or_else(|| Error::new(format!("this result holds no `{key}`; its status is `{status}`")))?,
    };
    read_object(text, values, given)
}

fn read_object(text: &str, object: &str, given: &mut Given<'_>) -> Result<(), Error> {
    for_each(object, &mut |name, value| {
        let misfit = |_| Error::new(format!("the value of `{name}` must be a number, without quotes"));
        given.set(name, finite_number(value).map_err(misfit)).map_err(|error| error.at_line(line_of(value, text)))
    })
}

/// The plan and the scenarios of a result file, as far as it has them. `None` if the text is not such a file.
pub(super) fn read_start(text: &str, problem: &Problem) -> Result<Option<Start>, Error> {
    let Some(top) = serde_json::from_str::<&RawValue>(text).ok().map(RawValue::get).filter(is_object) else {
        return Ok(None);
    };
    let [status, version, plan, worst_case, scenarios] =
        members(top, ["status", "format_version", "first_stage", "worst_case", "scenarios"])?;
    if status.and_then(string).is_none() || plan.is_none() {
        return Ok(None);
    }
    version.map_or(Ok(()), |version| check_format_version(version.parse().ok()))?;
    let mut given = Given::new(problem, Stage::First);
    let mut values_of = |object: &str, stage: Stage| {
        given.restart(stage);
        read_object(text, object, &mut given).and_then(|()| given.in_order())
    };
    let first_stage = plan.filter(is_object).map(|plan| values_of(plan, Stage::First)).transpose()?;
    let mut start = Start { first_stage, scenarios: Vec::new() };
    let mut add = |_: &str, scenario: &str| {
        if is_object(&scenario) && start.scenarios.len() < MAX_START_SCENARIOS {
            start.scenarios.push(values_of(scenario, Stage::Uncertain)?);
        }
        Ok(())
    };
    worst_case.map_or(Ok(()), |scenario| add("", scenario))?;
    scenarios.filter(|list| list.starts_with('[')).map_or(Ok(()), |list| for_each(list, &mut add))?;
    Ok(Some(start))
}

fn read_gurobi(text: &str, columns: Option<&str>, given: &mut Given<'_>) -> Result<(), Error> {
    let columns = columns.filter(|columns| columns.starts_with('['));
    given.omits_zeros = true;
    for_each(columns.ok_or_else(|| Error::new("this result of Gurobi holds no `Vars`"))?, &mut |_, column| {
        let outcome =
            members(column, ["VarName", "X"]).and_then(|[name, value]| match (name.and_then(string), value) {
                // Older versions put numbers in quotes.
                (Some(name), Some(value)) => given.set(&name, finite_number(value.trim_matches('"'))),
                _ => Err(Error::new("each of Gurobi's `Vars` needs a `VarName` and an `X`")),
            });
        outcome.map_err(|error| error.at_line(line_of(column, text)))
    })
}

fn is_object(value: &&str) -> bool {
    value.starts_with('{')
}

fn string(value: &str) -> Option<String> {
    serde_json::from_str(value).ok()
}

/// The line on which `piece`, a slice of `text`, starts.
fn line_of(piece: &str, text: &str) -> usize {
    line_at(text, piece.as_ptr().addr() - text.as_ptr().addr())
}

/// Python writes `NaN` and `Infinity` into JSON, which has neither, so these get a message of their own.
fn syntax_error(text: &str, error: &serde_json::Error) -> Error {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    match ["NaN", "Infinity"].into_iter().find(|word| rest.starts_with(word)) {
        Some(word) => Error::new(format!("{word} is not a usable number")).at_line(error.line()),
        None => Error::new(format!("this is not valid JSON: {error}")).at_line(error.line()),
    }
}

/// The value that `object` has under each of `keys`.
fn members<'a, const N: usize>(object: &'a str, keys: [&str; N]) -> Result<[Option<&'a str>; N], Error> {
    let mut found = [None; N];
    for_each(object, &mut |key, value| match keys.iter().position(|&wanted| wanted == key) {
        Some(index) if found[index].replace(value).is_some() => Err(given_twice(key)),
        _ => Ok(()),
    })?;
    Ok(found)
}

type Visit<'v, 'a> = &'v mut dyn FnMut(&str, &'a str) -> Result<(), Error>;

/// Visits each key and value of an object, or each item of an array with an empty key.
fn for_each<'a>(container: &'a str, visit: Visit<'_, 'a>) -> Result<(), Error> {
    let mut walk = Walk { visit, fault: None };
    let outcome = serde_json::Deserializer::from_str(container).deserialize_any(&mut walk);
    outcome.map_err(|error| walk.fault.unwrap_or_else(|| Error::new(error)))
}

struct Walk<'v, 'a> {
    visit: Visit<'v, 'a>,
    /// The visitor's own error, which serde's cannot carry.
    fault: Option<Error>,
}

impl<'a> Walk<'_, 'a> {
    fn step<E: de::Error>(&mut self, key: &str, value: &'a RawValue) -> Result<(), E> {
        (self.visit)(key, value.get()).map_err(|fault| E::custom(self.fault.insert(fault)))
    }
}

impl<'a> Visitor<'a> for &mut Walk<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some((key, value)) = map.next_entry::<String, _>()? {
            self.step(&key, value)?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            self.step("", item)?;
        }
        Ok(())
    }
}
