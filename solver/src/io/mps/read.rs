//! The sections of an MPS file.

use foldhash::HashMap;

use super::bounds::Bounds;
use super::line::{
    Fields, FirstSet, Layout, Section, fixed_fields, free_fields, heading, opens_comment, without_sequence_number,
};
use super::sets::OpenSet;
use crate::io::dialect::Dialect;
use crate::io::draft::Parsed;
use crate::io::draft::{Draft, check_sides, finite, number, unsupported};
use crate::io::message::{Error, ErrorKind};
use crate::{Row, Sense, as_bound};

const REPEATED_ENTRY: &str = "this column has two entries in one row; the first is kept, where some readers add them";

const SPACE_IN_NAME: &str = "if a name holds a space, rename it: MPS allows that only in names of up to 8 characters";

/// Nothing in a file states its layout. The free one reads all files but those with spaces in names, which fail.
pub(in crate::io) fn parse(text: &str, dialect: Dialect) -> Result<Parsed, Error> {
    parse_as(text, dialect, Layout::Free).or_else(|free| {
        if matches!(free.kind(), ErrorKind::TooLarge | ErrorKind::Unsupported) {
            return Err(free);
        }
        let reach = |error: &Error| error.line().unwrap_or(usize::MAX);
        parse_as(text, dialect, Layout::Fixed).map_err(|fixed| if reach(&fixed) > reach(&free) { fixed } else { free })
    })
}

fn parse_as(text: &str, dialect: Dialect, layout: Layout) -> Result<Parsed, Error> {
    let mut reader = Reader { dialect, ..Reader::default() };
    for line in text.lines() {
        reader.line += 1;
        let line = if layout == Layout::Fixed { without_sequence_number(line) } else { line };
        reader.read_line(line, layout).map_err(|error| error.at_line(reader.line))?;
    }
    if reader.section != Some(Section::End) {
        return Err(Error::new("expected `ENDATA`, but the file ends: is it cut short?").at_line(reader.line));
    }
    reader.finish()
}

/// What a row's name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Objective,
    /// An `N` row other than the objective.
    Ignored,
    Row(usize),
}

#[derive(Clone, Copy)]
enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

/// What the file says of a row's sides, in three sections.
#[derive(Clone, Copy)]
struct Sides {
    relation: Relation,
    right: Option<f64>,
    range: Option<f64>,
}

impl Sides {
    fn interval(self) -> (f64, f64) {
        let right = self.right.unwrap_or(0.0);
        let width = self.range.map_or(f64::INFINITY, f64::abs);
        let reach = |sign: f64| if width.is_finite() { right + sign * width } else { sign * width };
        match (self.relation, self.range) {
            (Relation::Equal, None) => (right, right),
            (Relation::AtMost, _) | (Relation::Equal, Some(..0.0)) => (reach(-1.0), right),
            (Relation::AtLeast | Relation::Equal, _) => (right, reach(1.0)),
        }
    }
}

#[derive(Default)]
struct Reader<'a> {
    draft: Draft<'a>,
    dialect: Dialect,
    line: usize,
    section: Option<Section>,
    targets: HashMap<&'a str, Target>,
    sides: Vec<Sides>,
    /// The name from `OBJNAME`, or else that of the first `N` row.
    objective_name: Option<&'a str>,
    /// The objective row's entries, and its right-hand side.
    costs: Vec<(usize, f64)>,
    negated_offset: Option<f64>,
    sense: Option<Sense>,
    /// The line of a `*SENSE:Maximize` comment.
    sense_comment: Option<usize>,
    current_column: Option<(&'a str, usize)>,
    inside_integer_markers: bool,
    right_hand_side_set: FirstSet<'a>,
    range_set: FirstSet<'a>,
    bounds: Bounds<'a>,
    open_set: OpenSet<'a>,
    /// Where the products of the current section go.
    product_target: Option<Target>,
}

impl<'a> Reader<'a> {
    fn warn(&mut self, subject: &str, choice: &'static str) {
        self.draft.warn(Some(self.line), subject, choice);
    }

    fn read_line(&mut self, line: &'a str, layout: Layout) -> Result<(), Error> {
        if let Some(comment) = line.strip_prefix('*') {
            if comment.trim().eq_ignore_ascii_case("SENSE:Maximize") {
                self.sense_comment = Some(self.line);
            }
            return Ok(());
        }
        let words = free_fields(line);
        if words.first().is_none_or(|&first| first == "*" || first == "$") {
            return Ok(());
        }
        if let Some((section, rest)) = heading(line, &words) {
            return self.open_section(section, words[0], rest);
        }
        let fields = || if layout == Layout::Fixed { fixed_fields(line) } else { Ok(words.clone()) };
        match self.section {
            None | Some(Section::Name) => Err(Error::new(format!("expected `ROWS`, found `{}`", words[0]))),
            Some(Section::Sense) => self.read_sense(words[0]),
            Some(Section::ObjectiveName) => self.name_objective(line.trim_ascii()),
            Some(Section::End) => {
                self.warn("", "text after `ENDATA` is ignored");
                Ok(())
            }
            Some(_) if words.len() == 1 && line.starts_with(words[0]) && !line.contains(':') => {
                Err(Error::new(format!("`{}` is not a known section", words[0])))
            }
            Some(section) => self.read_data(section, fields()?),
        }
    }

    fn open_section(&mut self, section: Section, word: &str, rest: &'a str) -> Result<(), Error> {
        if self.section.replace(section) == Some(Section::End) {
            return Err(Error::new(format!("the section `{word}` comes after `ENDATA`")));
        }
        self.open_set.close(&mut self.draft)?;
        match section {
            Section::Name => rest.clone_into(&mut self.draft.model.name),
            Section::Sense => {
                if word.eq_ignore_ascii_case("OBJSENS") {
                    self.warn(word, "read as `OBJSENSE`; some readers refuse or ignore it");
                }
                if let Some(sense) = rest.split_ascii_whitespace().next().filter(|word| !opens_comment(word)) {
                    if sense.eq_ignore_ascii_case("MAXIMIZE") {
                        self.warn(sense, "read as a maximisation; some readers know only `MAX` on this line");
                    }
                    self.read_sense(sense)?;
                }
            }
            Section::ObjectiveName if !rest.is_empty() => self.name_objective(rest)?,
            Section::ObjectiveTriangle | Section::ObjectiveMatrix => self.product_target = Some(Target::Objective),
            Section::RowTriangle if rest.is_empty() => self.product_target = Some(Target::Objective),
            Section::RowMatrix | Section::RowTriangle => self.product_target = Some(self.target(rest)?),
            Section::Unsupported(what) => return Err(unsupported(what)),
            _ => {}
        }
        Ok(())
    }

    fn read_sense(&mut self, word: &str) -> Result<(), Error> {
        self.sense = Some(match word.to_ascii_uppercase().as_str() {
            "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimize,
            "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximize,
            _ => return Err(Error::new(format!("expected `MIN` or `MAX`, found `{word}`"))),
        });
        Ok(())
    }

    fn name_objective(&mut self, name: &'a str) -> Result<(), Error> {
        if self.objective_name.replace(name).is_some_and(|earlier| earlier != name) {
            return Err(Error::new("`OBJNAME` must name one row, and come before `ROWS`"));
        }
        self.warn(name, "`OBJNAME` makes this row the objective; some readers take the first `N` row regardless");
        Ok(())
    }

    fn target(&self, name: &str) -> Result<Target, Error> {
        self.targets.get(name).copied().ok_or_else(|| Error::misnamed(name, format!("there is no row `{name}`")))
    }

    fn read_data(&mut self, section: Section, mut fields: Fields<'a>) -> Result<(), Error> {
        // Names may begin like comments, as `*OBJ*` does.
        let is_comment = |field: &&str| {
            opens_comment(field) && !self.targets.contains_key(field) && self.draft.find_column(field).is_none()
        };
        if let Some(position) = fields.iter().skip(2).position(is_comment) {
            fields.truncate(position + 2);
        }
        match section {
            Section::Rows => self.read_row(&fields),
            Section::Columns => self.read_column(&fields),
            Section::RightHandSides | Section::Ranges => self.read_sides(section, &fields),
            Section::Bounds => self.bounds.read(&fields, self.line, &mut self.draft),
            Section::Sos => self.open_set.read(&fields, self.line, &mut self.draft),
            _ => self.read_product(section, &fields),
        }
    }

    fn read_row(&mut self, fields: &[&'a str]) -> Result<(), Error> {
        let (relation, name) = match *fields {
            ["N" | "n", name] => (None, name),
            ["L" | "l", name] => (Some(Relation::AtMost), name),
            ["G" | "g", name] => (Some(Relation::AtLeast), name),
            ["E" | "e", name] => (Some(Relation::Equal), name),
            // Gurobi gives each of its objectives a priority, a weight and two tolerances.
            ["N" | "n", _, priority, weight, _, _] if number(priority).and(number(weight)).is_ok() => {
                return Err(unsupported("several objectives"));
            }
            [_, _, _, ..] => return Err(Error::new(format!("expected a row's type and one name; {SPACE_IN_NAME}"))),
            _ => return Err(Error::new("expected a row's type (N, L, G or E) and its name")),
        };
        let target = match relation {
            Some(relation) => {
                self.sides.push(Sides { relation, right: None, range: None });
                Target::Row(self.draft.add_row(Row::new(0.0, 0.0, []).named(name))?)
            }
            None if *self.objective_name.get_or_insert(name) == name => Target::Objective,
            None => {
                self.warn(name, "this `N` row is not the objective, and is ignored");
                Target::Ignored
            }
        };
        match self.targets.insert(name, target) {
            Some(_) => Err(Error::misnamed(name, format!("the row `{name}` is declared twice"))),
            None => Ok(()),
        }
    }

    fn read_column(&mut self, fields: &[&'a str]) -> Result<(), Error> {
        let (name, pairs) = match *fields {
            [_, marker, kind] if marker.eq_ignore_ascii_case("'MARKER'") => return self.read_marker(kind),
            [name, _, _] | [name, _, _, _, _] => (name, &fields[1..]),
            _ => {
                let expected = "expected a column, then one or two pairs of a row and a number";
                return Err(Error::new(if fields.len() > 3 {
                    format!("{expected}; {SPACE_IN_NAME}")
                } else {
                    expected.into()
                }));
            }
        };
        let column = match self.current_column {
            Some((current, index)) if current == name => index,
            _ => self.draft.find_column(name).map_or_else(|| self.draft.add_column(name), Ok)?,
        };
        self.current_column = Some((name, column));
        self.draft.model.columns[column].integer |= self.inside_integer_markers;
        for pair in pairs.chunks_exact(2) {
            let (target, entry) = (self.target(pair[0])?, (column, finite(number(pair[1])?)?));
            match target {
                Target::Objective => self.costs.push(entry),
                Target::Row(row) => self.draft.model.rows[row].entries.push(entry),
                Target::Ignored => {}
            }
        }
        Ok(())
    }

    fn read_marker(&mut self, kind: &str) -> Result<(), Error> {
        self.inside_integer_markers = match kind.to_ascii_uppercase().as_str() {
            "'INTORG'" => true,
            "'INTEND'" => false,
            _ => return Err(Error::new(format!("expected 'INTORG' or 'INTEND', found `{kind}`"))),
        };
        Ok(())
    }

    fn read_sides(&mut self, section: Section, fields: &[&'a str]) -> Result<(), Error> {
        let (set, pairs) = match fields.len() {
            2 | 4 => ("", fields),
            3 | 5 => (fields[0], &fields[1..]),
            _ => return Err(Error::new("expected a set name, then one or two pairs of a row and a number")),
        };
        let is_range = section == Section::Ranges;
        let is_admitted = if is_range { self.range_set.admits(set) } else { self.right_hand_side_set.admits(set) };
        for pair in pairs.chunks_exact(2) {
            let (name, target, value) = (pair[0], self.target(pair[0])?, number(pair[1])?);
            if !is_admitted {
                self.warn(set, FirstSet::IGNORED);
                continue;
            }
            let (slot, value) = match target {
                Target::Row(row) if is_range => (&mut self.sides[row].range, as_bound(value)),
                Target::Row(row) => (&mut self.sides[row].right, as_bound(value)),
                Target::Objective if !is_range => (&mut self.negated_offset, finite(value)?),
                _ => continue,
            };
            if *slot.get_or_insert(value) != value {
                self.warn(name, "this row's right-hand side or range was given before, and the first is kept");
            }
            if let Target::Row(row) = target {
                let (lower, upper) = self.sides[row].interval();
                check_sides(name, lower, upper)?;
            }
        }
        Ok(())
    }

    fn read_product(&mut self, section: Section, fields: &[&'a str]) -> Result<(), Error> {
        let [first, second, value] = *fields else { return Err(Error::new("expected two columns and a number")) };
        let columns = [self.draft.known_column(first)?, self.draft.known_column(second)?];
        let is_triangle = matches!(section, Section::ObjectiveTriangle | Section::RowTriangle);
        let is_halved = section == Section::ObjectiveMatrix || is_triangle && first == second;
        let coefficient = finite(number(value)?)? * if is_halved { 0.5 } else { 1.0 };
        let is_new = match self.product_target {
            Some(Target::Objective) => self.draft.add_product(None, columns, coefficient),
            Some(Target::Row(row)) => self.draft.add_product(Some(row), columns, coefficient),
            Some(Target::Ignored) | None => true,
        };
        if is_triangle && !is_new {
            self.warn(first, "this section lists one triangle, but a product is given twice; the two are added");
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Parsed, Error> {
        if let Some(name) = self.objective_name.filter(|name| self.targets.get(name) != Some(&Target::Objective)) {
            return Err(Error::misnamed(name, format!("`OBJNAME` names `{name}`, which is not an `N` row")));
        }
        if self.sense.is_none() && self.sense_comment.is_some() {
            let choice = "only a comment says to maximise, so the objective is MINIMISED; add an `OBJSENSE` section";
            self.draft.warn(self.sense_comment, "", choice);
        }
        if self.dialect == Dialect::Glpk && self.sense.is_none() {
            self.draft.warn(None, "", "GLPK writes no direction, so the objective is MINIMISED; `OBJSENSE` states one");
        }
        if let (Dialect::Glpk, Some(constant)) = (self.dialect, &mut self.negated_offset) {
            *constant = -*constant;
            self.draft.warn(None, "", "the objective's constant has the sign that GLPK means; other readers negate it");
        }
        self.drop_repeated_entries();
        let model = &mut self.draft.model;
        model.sense = self.sense.unwrap_or_default();
        model.offset = 0.0 - self.negated_offset.unwrap_or(0.0);
        for (column, cost) in self.costs {
            model.columns[column].cost = cost;
        }
        for (row, sides) in model.rows.iter_mut().zip(self.sides) {
            (row.lower, row.upper) = sides.interval();
        }
        self.bounds.finish(&mut self.draft);
        self.draft.finish()
    }

    /// A column's lines need not be adjacent, so repeats are sought once all are read.
    fn drop_repeated_entries(&mut self) {
        let mut last_seen_in = vec![usize::MAX; self.draft.model.columns.len()];
        let mut repeated = Vec::new();
        let lists = self.draft.model.rows.iter_mut().map(|row| &mut row.entries).chain([&mut self.costs]);
        for (list, entries) in lists.enumerate() {
            entries.retain(|&(column, _)| {
                let is_repeat = std::mem::replace(&mut last_seen_in[column], list) == list;
                repeated.extend(is_repeat.then_some(column));
                !is_repeat
            });
        }
        for column in repeated {
            let name = self.draft.model.columns[column].name.clone();
            self.draft.warn(None, &name, REPEATED_ENTRY);
        }
    }
}
