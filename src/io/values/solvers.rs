//! The solution files of other solvers, each known by its first line. Gurobi's `.sol` is a plain table.

use super::given::Given;
use crate::io::{Error, ErrorKind, Warning, finite_number, line_at, numbered_lines};

/// The significant digits of a value in HiGHS's pretty style.
const PRETTY_DIGITS: i32 = 6;

pub(super) type Reader = fn(&str, &mut Given<'_>) -> Result<(), Error>;

pub(super) fn reader_of(text: &str) -> Option<Reader> {
    let mut lines = numbered_lines(text).map(|(_, line)| line.trim());
    let first = lines.next()?;
    match first {
        "Model status" => Some(read_highs),
        "Columns" if lines.next()?.starts_with("Index") => Some(read_highs_pretty),
        _ if SCIP_HEADINGS.iter().any(|heading| first.starts_with(heading)) => Some(read_scip),
        _ if first.contains(" - objective ") => Some(read_cbc),
        _ if first.starts_with("<?xml") || first.starts_with("<CPLEXSolution") => Some(read_cplex),
        _ if first.contains("Problem:") && lines.next()?.contains("Rows:") => Some(refuse_glpk),
        _ => None,
    }
}

/// One of its two styles has no names, and the other only six digits.
fn refuse_glpk(_: &str, _: &mut Given<'_>) -> Result<(), Error> {
    Err(Error::new("GLPK's styles of solution are not read; from HiGHS, write style 0").of_kind(ErrorKind::Unsupported))
}

/// Reads lines whose name and value `fields` picks out.
fn read_lines<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    given: &mut Given<'_>,
    fields: impl Fn(&'a str) -> Option<(&'a str, &'a str)>,
) -> Result<usize, Error> {
    let mut count = 0;
    for (number, line) in lines {
        let record = fields(line.trim()).ok_or_else(|| Error::new("expected a name and a value"));
        record
            .and_then(|(name, value)| given.set(name, finite_number(value)))
            .map_err(|error| error.at_line(number))?;
        count += 1;
    }
    Ok(count)
}

/// The line without its last word, and that word. Counting from the end lets a name hold spaces.
fn split_last(line: &str) -> Option<(&str, &str)> {
    line.trim_end().rsplit_once([' ', '\t']).map(|(rest, word)| (rest.trim_end(), word))
}

fn no_solution() -> Error {
    Error::new("this file holds no solution")
}

/// `# Columns 3` and then `name value`; or in the sparse style `# Columns -3` and then `name value index`.
fn read_highs(text: &str, given: &mut Given<'_>) -> Result<(), Error> {
    let mut primal = numbered_lines(text).take_while(|(_, line)| !line.starts_with("# Dual"));
    let mut opening = primal.clone().take_while(|(_, line)| !line.starts_with('#') || line.starts_with("# Primal"));
    if let Some((_, status)) = opening.find(|(_, line)| line.to_lowercase().contains("infeasible")) {
        given.note_status(status);
    }
    let count = primal.find_map(|(_, line)| line.strip_prefix("# Columns")?.split_whitespace().next()?.parse().ok());
    let count: isize = count.ok_or_else(no_solution)?;
    let is_sparse = count <= 0;
    given.omits_zeros = is_sparse;
    let fields = |line| if is_sparse { split_last(split_last(line)?.0) } else { split_last(line) };
    let found = read_lines(primal.take_while(|(_, line)| !line.starts_with("# Rows")), given, fields)?;
    if found == count.unsigned_abs() {
        return Ok(());
    }
    Err(Error::new(format!(
        "{} columns are announced, but {found} follow: is the file cut short?",
        count.unsigned_abs()
    )))
}

/// A table with `Primal` among its headings, whose numbers end where their headings do, and the name last.
fn read_highs_pretty(text: &str, given: &mut Given<'_>) -> Result<(), Error> {
    let mut lines = numbered_lines(text).skip(1);
    let headings = lines.next().unwrap_or_default().1;
    let (Some(primal), Some(name)) = (headings.find("Primal"), headings.find("Name")) else {
        return Err(no_solution());
    };
    for (number, line) in lines.take_while(|(_, line)| line.trim() != "Rows") {
        let value = line.get(..primal + "Primal".len()).and_then(split_last).map_or("", |(_, value)| value);
        let name = line.get(name..).unwrap_or_default().trim();
        given.set(name, finite_number(value)).map_err(|error| error.at_line(number))?;
    }
    if let Some(status) = text.lines().find_map(|line| line.trim().strip_prefix("Model status:")) {
        given.note_status(status);
    }
    let rounded: Vec<&str> = given.possibly_rounded(PRETTY_DIGITS).collect();
    if let Some((first, others)) = rounded.split_first() {
        let text = "HiGHS's pretty style keeps only six digits, and that rounding can break a plan; write style 0";
        given.warnings.push(Warning::new(None, first, text, others.len()));
    }
    Ok(())
}

/// The last opens MIPLIB's solution files and ours, which are otherwise the same.
const SCIP_HEADINGS: [&str; 4] = ["solution status:", "objective value:", "no solution available", "=obj="];

/// `name value (obj:3)`.
fn read_scip(text: &str, given: &mut Given<'_>) -> Result<(), Error> {
    if text.contains("no solution available") {
        return Err(no_solution());
    }
    given.omits_zeros = true;
    if let Some(status) = text.lines().find_map(|line| line.trim().strip_prefix("solution status:")) {
        given.note_status(status);
    }
    let is_record = |(_, line): &(usize, &str)| !SCIP_HEADINGS.iter().any(|heading| line.trim().starts_with(heading));
    let fields = |line| split_last(str::rsplit_once(line, "(obj:").map_or(line, |(record, _)| record));
    read_lines(numbered_lines(text).filter(is_record), given, fields).map(drop)
}

/// `index name value cost`, as CBC and python-mip write it. Two stars mark a value outside its bounds.
///
/// With `printingOptions all` or `rows`, the rows come first, in the same form.
fn read_cbc(text: &str, given: &mut Given<'_>) -> Result<(), Error> {
    given.omits_zeros = true;
    let mut lines = numbered_lines(text);
    given.note_status(lines.next().and_then(|(_, line)| line.split(" - objective ").next()).unwrap_or_default());
    let words = |line| str::trim_start_matches(line, ['*', ' ', '\t']).split_whitespace();
    let indices = lines.clone().map(|(_, line)| words(line).next().and_then(|index| index.parse::<usize>().ok()));
    // The indices begin again at the columns, unless those of the first columns are left out as zeros.
    let restart = indices.clone().zip(indices.skip(1)).position(|(index, next)| next.is_some() && next <= index);
    let names = lines.clone().map(|(_, line)| words(line).nth(1).unwrap_or_default());
    // CBC may have its own names for the rows, and a row may share its name with a column.
    let may_be_rows = |count: &usize| names.clone().take(*count).all(|name| given.has_row(name) || !given.knows(name));
    let named_rows = || names.clone().take_while(|name| given.has_row(name) && !given.knows(name)).count();
    let rows = restart.map(|last| last + 1).filter(may_be_rows).unwrap_or_else(named_rows);
    read_lines(lines.skip(rows), given, |line| words(line).nth(1).zip(words(line).nth(2))).map(drop)
}

/// `<variable name="x" index="0" value="5"/>`. Of a pool of solutions, the first is taken.
fn read_cplex(text: &str, given: &mut Given<'_>) -> Result<(), Error> {
    const ENTITIES: [(&str, &str); 5] =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    let (first, _) = text.split_once("</variables>").ok_or_else(no_solution)?;
    if let Some((_, rest)) = first.split_once("solutionStatusString=\"") {
        let is_refuted = first.contains("primalFeasible=\"0\"");
        given.note_status(if is_refuted { "primal infeasible" } else { rest.split('"').next().unwrap_or_default() });
    }
    for (offset, _) in first.match_indices("<variable ") {
        let element = first[offset + 1..].split('<').next().unwrap_or_default();
        let attribute =
            |opening| element.split_once(opening).and_then(|(_, rest)| rest.split('"').next()).unwrap_or_default();
        let name =
            ENTITIES.iter().fold(attribute(" name=\"").to_owned(), |name, (code, plain)| name.replace(code, plain));
        given
            .set(&name, finite_number(attribute(" value=\"")))
            .map_err(|error| error.at_line(line_at(text, offset)))?;
    }
    Ok(())
}
