//! Values from a table: CSV with any usual separator, or Gurobi's `.sol`.
//!
//! Either each line holds a name and its value, or one line holds the names and the next their values. The first line
//! that names one of the model's columns shows which it is, and the separator. Above it may stand a title and a header.

use std::borrow::Cow;

use super::cells::{SEPARATORS, cells, is_numeric, may_part_thousands, number};
use super::given::Given;
use crate::io::{Error, Warning, numbered_lines};

/// The data must begin within this many lines, comments aside.
const MAX_OPENING_LINES: usize = 20;
/// How many cells a line may have beyond one for each name of the model.
const SPARE_CELLS: usize = 64;
/// An index has at most this many levels.
const MAX_INDEX_CELLS: usize = 4;
/// The headings that pick out the values from among several columns of numbers.
const VALUE_HEADINGS: [&str; 7] = ["value", "values", "val", "x", "level", "solution", "primal"];
/// What heads a data frame's index, or the names. pandas calls an index that it has read back `Unnamed: 0`.
const INDEX_HEADINGS: [&str; 9] = ["index", "level_0", "unnamed: 0", "id", "key", "name", "var", "variable", "column"];

type Line<'a> = (usize, &'a str);
type Cells<'a> = Vec<Cow<'a, str>>;

pub(super) fn read(text: &str, given: &mut Given<'_>) -> Result<(), Error> {
    let is_comment = |line: &str| line.trim_start().starts_with('#');
    let is_empty = |line: &str| line.chars().all(|character| SEPARATORS.contains(&character) || character == '"');
    let lines = numbered_lines(text).filter(|(_, line)| !is_comment(line) && !is_empty(line));
    let opening: Vec<Line<'_>> = lines.clone().take(MAX_OPENING_LINES).collect();
    let most_cells = given.capacity() + SPARE_CELLS;
    // If no name is known, any will do to find the layout, so that the error can name it.
    let layout = Layout::find(&opening, most_cells, |cell| given.knows(cell))
        .or_else(|| Layout::find(&opening, most_cells, |cell| !cell.is_empty() && !is_numeric(cell)));
    let Some(layout) = layout else {
        return Err(Error::new("expected a column's name and its value on each line, such as `x,1`, or JSON"));
    };
    match layout.names_at {
        Some(position) => layout.read_pairs(lines, position, given),
        None => layout.read_across(lines.skip(layout.first), given),
    }
}

#[derive(Clone, Copy)]
struct Layout {
    separator: char,
    most_cells: usize,
    /// The first of the lines that has a name in it.
    first: usize,
    /// Which cell of each line is the name; `None` if the names run across one line.
    names_at: Option<usize>,
}

impl Layout {
    fn find(lines: &[Line<'_>], most_cells: usize, is_name: impl Fn(&str) -> bool) -> Option<Self> {
        let mut trials = (0..lines.len()).flat_map(|first| SEPARATORS.map(|separator| (first, separator)));
        trials.find_map(|(first, separator)| {
            let layout = Self { separator, most_cells, first, names_at: None };
            let cells = layout.split(lines[first].1);
            let position = cells.iter().position(|cell| is_name(cell))?;
            let below = layout.split(lines.get(first + 1).map_or("", |line| line.1));
            let are_values_below =
                below.get(position).is_some_and(|cell| is_numeric(cell)) && below.len() == cells.len();
            if are_values_below && !below.iter().any(|cell| is_name(cell)) {
                return Some(layout);
            }
            let above = first.checked_sub(1).map_or(Cells::new(), |above| layout.split(lines[above].1));
            let has_value =
                cells[position + 1..].iter().any(|cell| is_numeric(cell)) || values_at(&above, position).is_some();
            has_value.then_some(Self { names_at: Some(position), ..layout })
        })
    }

    fn split(self, line: &str) -> Cells<'_> {
        let mut cells: Cells<'_> = cells(line, self.separator).take(self.most_cells).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }

    fn read_pairs<'a>(
        self,
        lines: impl Iterator<Item = Line<'a>>,
        names_at: usize,
        given: &mut Given<'_>,
    ) -> Result<(), Error> {
        let mut header = Cells::new();
        for (index, (line, text)) in lines.enumerate() {
            let cells = self.split(text);
            let name = cells.get(names_at).map_or("", |name| name);
            let has_number = cells.iter().skip(names_at + 1).any(|cell| is_numeric(cell));
            // A line with a misspelt name is neither a header nor, while a header is still to come, a title.
            let is_title = index + 1 < self.first && self.separator == ' ';
            // Columns of a data frame that have no headings are numbered from 0.
            let is_numbered = match &cells[names_at.min(cells.len())..] {
                [first, second] if first == "0" => second == "1",
                [heading, label] => index + 1 == self.first && label == "0" && is_taken_for_index(heading, line, given),
                _ => false,
            };
            if index < self.first && (name.is_empty() || !has_number || is_title || is_numbered) {
                header = cells;
                continue;
            }
            let value = value_cell(&cells, names_at, &header).and_then(|cell| self.value(cell, name, line, given));
            given.set(name, value).map_err(|error| error.at_line(line))?;
        }
        Ok(())
    }

    fn read_across<'a>(self, mut lines: impl Iterator<Item = Line<'a>>, given: &mut Given<'_>) -> Result<(), Error> {
        let [(_, names), (line, values)] = [(); 2].map(|()| lines.next().unwrap_or_default());
        if let Some((extra, _)) = lines.next() {
            return Err(Error::new("a second line of values follows the names; keep one").at_line(extra));
        }
        let mut opening_cells = MAX_INDEX_CELLS;
        for (name, cell) in self.split(names).iter().zip(self.split(values)).filter(|(name, _)| !name.is_empty()) {
            // A data frame's index comes first. If it has a heading, it still holds a label or counts from 0.
            let is_opening = opening_cells > 0 && !given.knows(name);
            opening_cells = if is_opening { opening_cells - 1 } else { 0 };
            let is_label = is_index_heading(name) || cell == "0" || !is_numeric(&cell);
            if is_opening && is_label && is_taken_for_index(name, line, given) {
                continue;
            }
            let value = self.value(&cell, name, line, given);
            given.set(name, value).map_err(|error| error.at_line(line))?;
        }
        Ok(())
    }

    /// Semicolons part the cells where the comma is the decimal mark, and the point may part thousands.
    fn value(self, cell: &str, name: &str, line: usize, given: &mut Given<'_>) -> Result<f64, Error> {
        if self.separator != ';' && may_part_thousands(cell, ',') {
            return Err(Error::new(format!(
                "the comma in `{cell}` may part thousands or decimals; use a decimal point"
            )));
        }
        let value = number(cell)?;
        let is_guess = self.separator == ';' && [',', '.'].iter().any(|&mark| may_part_thousands(cell, mark));
        if is_guess && !std::mem::replace(&mut given.has_guessed_mark, true) {
            let choice = format!("the mark in `{cell}` is read as the decimal one, and not as parting thousands");
            given.warnings.push(Warning::new(Some(line), name, choice, 0));
        }
        Ok(value)
    }
}

fn is_index_heading(cell: &str) -> bool {
    INDEX_HEADINGS.iter().any(|heading| cell.eq_ignore_ascii_case(heading))
}

/// Whether a cell that stands where an index's heading would is one. Unless it is a usual one, that is a guess.
fn is_taken_for_index(cell: &str, line: usize, given: &mut Given<'_>) -> bool {
    if !is_index_heading(cell) && !cell.is_empty() {
        if given.is_near_a_name(cell) {
            return false;
        }
        let choice = "the model has no such column, so this is read as the heading of a data frame's index";
        given.warnings.push(Warning::new(Some(line), cell, choice, 0));
    }
    true
}

/// Which cell of a header is `value` or the like.
fn values_at(header: &Cells<'_>, names_at: usize) -> Option<usize> {
    let position = |heading: &&str| header.iter().position(|cell| cell.eq_ignore_ascii_case(heading));
    VALUE_HEADINGS.iter().filter_map(position).find(|&at| at != names_at && header.len() > names_at)
}

/// The cell under the heading `value`, or else the only number after the name.
fn value_cell<'a>(cells: &'a Cells<'_>, names_at: usize, header: &Cells<'_>) -> Result<&'a str, Error> {
    // A line with more cells than its header may have a value after the name that a decimal comma has split.
    let headed = values_at(header, names_at).filter(|&at| at < names_at || cells.len() <= header.len());
    let mut numbers = cells.iter().skip(names_at + 1).filter(|cell| is_numeric(cell));
    match (headed, numbers.next(), numbers.next()) {
        (None, Some(_), Some(_)) => Err(Error::new(
            "several numbers follow the name; head the right column `value`, and write decimals with a point",
        )),
        (None, Some(only), None) => Ok(only),
        _ => Ok(cells.get(headed.unwrap_or(names_at + 1)).map_or("", |cell| cell)),
    }
}
