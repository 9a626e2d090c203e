//! The sections of an LP file.

use super::expression::{Expression, Section, column, heading, precedes_rows, try_value, value};
use super::lexer::{Comparison, Kind, Lexer};
use crate::io::dialect::Dialect;
use crate::io::draft::Parsed;
use crate::io::draft::{Draft, NEGATIVE_UPPER, check_sides, finite, number, unsupported};
use crate::io::message::{Error, ErrorKind};
use crate::{Row, Sense, as_bound};

const HEADING_OR_COLUMN: &str = "read as a heading; indent it if the column is meant";

fn sense(lexer: &Lexer<'_>) -> Option<Sense> {
    if lexer.is_any(&["min", "minimize", "minimise", "minimum"]) {
        Some(Sense::Minimize)
    } else {
        lexer.is_any(&["max", "maximize", "maximise", "maximum"]).then_some(Sense::Maximize)
    }
}

/// Whether the text opens with a comment or a keyword of this format.
pub(in crate::io) fn opens_like_lp(text: &str) -> bool {
    text.trim_start().starts_with(['\\', '/']) || sense(&Lexer::new(text, false)).is_some()
}

pub(in crate::io) fn parse(text: &str, dialect: Dialect) -> Result<Parsed, Error> {
    let is_spaced = dialect == Dialect::Spaced;
    parse_as(text, is_spaced).or_else(|error| match error.kind() {
        ErrorKind::Format if is_lp_solve(text) => {
            Err(Error::new("this is lp_solve's format, which is not read; convert it with `lp_solve -parse -wfmps`")
                .of_kind(ErrorKind::Unsupported))
        }
        // The file may have been edited by hand since.
        ErrorKind::Format if is_spaced => parse_as(text, false).map_err(|_| error),
        _ => Err(error),
    })
}

/// That format has the comments of C, and closes each statement with a semicolon, the objective first.
fn is_lp_solve(text: &str) -> bool {
    let first = text.trim_start().lines().next().unwrap_or_default();
    first.starts_with("/*") || first.starts_with("//") || !first.starts_with('\\') && first.trim_end().ends_with(';')
}

fn parse_as(text: &str, is_spaced: bool) -> Result<Parsed, Error> {
    let mut reader = Reader {
        lexer: Lexer::new(text, is_spaced),
        draft: Draft::default(),
        sum: Expression::default(),
        binaries: Vec::new(),
        stated_bounds: Vec::new(),
    };
    reader.read_objective()?;
    reader.read_sections()?;
    reader.finish()
}

struct Reader<'a> {
    lexer: Lexer<'a>,
    draft: Draft<'a>,
    sum: Expression,
    /// Their bounds are narrowed last, since `Bounds` may come after `Binary`.
    binaries: Vec<usize>,
    /// For each column, whether `Bounds` has stated its lower and its upper bound.
    stated_bounds: Vec<[bool; 2]>,
}

impl<'a> Reader<'a> {
    fn warn(&mut self, line: usize, subject: &str, choice: &'static str) {
        self.draft.warn(Some(line), subject, choice);
    }

    fn comparison(&mut self) -> Option<Comparison> {
        let Kind::Compare(comparison) = self.lexer.kind else { return None };
        self.lexer.advance();
        Some(comparison)
    }

    fn read_objective(&mut self) -> Result<(), Error> {
        let Lexer { line, text: keyword, .. } = self.lexer;
        self.draft.model.sense = sense(&self.lexer).ok_or_else(|| self.lexer.unexpected("`Minimize` or `Maximize`"))?;
        if self.lexer.is_any(&["maximise"]) {
            self.warn(line, keyword, "read as `Maximize`; some readers refuse this spelling or minimise");
        }
        self.lexer.advance();
        let is_multiple = self.lexer.is_any(&["multi"]) && self.lexer.next().next().is_any(&["objectives"]);
        if is_multiple || self.lexer.is_any(&["multi-objectives"]) {
            return Err(unsupported("several objectives").at_line(line));
        }
        self.lexer.accept(Kind::Colon);
        let start = self.lexer;
        self.lexer.label();
        let Lexer { line, text: first, .. } = self.lexer;
        if !self.lexer.is_indented() && precedes_rows(self.lexer) {
            self.warn(line, first, HEADING_OR_COLUMN);
        }
        self.sum.read(&mut self.lexer, &mut self.draft)?;
        if self.sum.has_undivided_bracket {
            self.warn(line, "", "a bracket in the objective has no `/ 2` after it, so it is not halved");
        }
        self.draft.model.offset = self.sum.constant + self.commented_constant(start)?;
        for &(column, cost) in &self.sum.entries {
            self.draft.model.columns[column].cost = cost;
        }
        self.keep_products(None);
        Ok(())
    }

    /// The constant that GLPK puts in a comment after the objective, which began at `start`.
    fn commented_constant(&mut self, start: Lexer<'a>) -> Result<f64, Error> {
        let Some((before, comment)) = start.text_until(&self.lexer).split_once("\\* constant term = ") else {
            return Ok(0.0);
        };
        let line = start.line + before.matches('\n').count();
        self.warn(line, "", "GLPK's comment is read as the objective's constant; other readers leave it out");
        let word = comment.split_ascii_whitespace().next().unwrap_or_default();
        number(word).and_then(finite).map_err(|error| error.at_line(line))
    }

    fn keep_products(&mut self, row: Option<usize>) {
        for &(columns, coefficient) in &self.sum.products {
            self.draft.add_product(row, columns, coefficient);
        }
    }

    fn read_sections(&mut self) -> Result<(), Error> {
        let mut section = None;
        loop {
            let line = self.lexer.line;
            if let Some((next, after)) = self.next_heading(section) {
                section = Some(next);
                self.lexer = after;
                match next {
                    Section::End if after.kind == Kind::EndOfFile => return Ok(()),
                    Section::Unsupported(what) => return Err(unsupported(what).at_line(line)),
                    _ => continue,
                }
            }
            let statement = match section {
                _ if self.lexer.kind == Kind::EndOfFile => Err(self.lexer.unexpected("`End`")),
                None => Err(self.lexer.unexpected("`+`, `-` or `Subject To`")),
                Some(Section::Constraints) => self.read_row(),
                Some(Section::Bounds) => self.read_bound(),
                Some(list @ (Section::General | Section::Binary)) => self.read_integer(list),
                Some(Section::Sos) => self.read_set(),
                Some(Section::SemiContinuous) => Err(unsupported("semi-continuous columns")),
                Some(Section::End | Section::Unsupported(_)) => Err(self.lexer.unexpected("nothing after `End`")),
            };
            statement.map_err(|error| error.at_line(line))?;
        }
    }

    /// In a list of columns, a word such as `gen` can be a heading or a column of that name.
    fn next_heading(&mut self, current: Option<Section>) -> Option<(Section, Lexer<'a>)> {
        let (section, after) = heading(self.lexer)?;
        let in_list = matches!(current, Some(Section::General | Section::Binary));
        if section == Section::End && after.kind == Kind::EndOfFile {
            return (!self.may_be_cut_name()).then_some((section, after));
        }
        if in_list && self.draft.find_column(self.lexer.text).is_some() {
            if self.lexer.is_indented() || !after.opens_line || current == Some(section) || section == Section::End {
                return None;
            }
            self.warn(self.lexer.line, self.lexer.text, HEADING_OR_COLUMN);
        }
        Some((section, after))
    }

    /// Whether the file's last word, `end`, stands where a name would: a cut can leave it of a name like `end_stock`.
    fn may_be_cut_name(&self) -> bool {
        let is_out_of_line = self.lexer.is_indented() && !self.lexer.rewound().is_indented();
        is_out_of_line && (self.lexer.touches_end() || self.draft.find_column(self.lexer.text).is_some())
    }

    /// Passes over the `2 <=` that opens a ranged row or a bound, and returns it as seen from the other side.
    fn leading_side(&mut self) -> Result<Option<(Comparison, f64)>, Error> {
        let mut ahead = self.lexer;
        let (Some(side), Kind::Compare(comparison)) = (try_value(&mut ahead)?, ahead.kind) else { return Ok(None) };
        ahead.advance();
        let mut after_value = ahead;
        let compares_two_numbers = try_value(&mut after_value)?.is_some() && after_value.opens_line;
        if compares_two_numbers {
            return Ok(None);
        }
        self.lexer = ahead;
        Ok(Some((comparison.mirrored(), side)))
    }

    /// Passes over the `<= 4` that closes a row or a bound. It may be missing only after a `leading` side.
    fn trailing_side(&mut self, leading: Option<(Comparison, f64)>) -> Result<Option<(Comparison, f64)>, Error> {
        let line = self.lexer.line;
        match (self.comparison(), leading) {
            (None, Some(_)) => Ok(None),
            (None, None) => Err(self.lexer.unexpected("`+`, `-`, `<=`, `>=` or `=`")),
            (Some(second), Some((first, _))) if first != second.mirrored() || first == Comparison::Equal => {
                Err(Error::new("two comparisons must both be `<=` or both be `>=`").at_line(line))
            }
            (Some(comparison), _) => Ok(Some((comparison, value(&mut self.lexer)?))),
        }
    }

    fn read_row(&mut self) -> Result<(), Error> {
        let line = self.lexer.line;
        let name = self.lexer.label().map_or_else(|| format!("R{}", self.draft.model.rows.len() + 1), str::to_owned);
        let leading = self.leading_side()?;
        self.sum.read(&mut self.lexer, &mut self.draft)?;
        let trailing = self.trailing_side(leading)?;
        if !self.lexer.opens_line && !self.lexer.is_label() {
            return Err(self.lexer.unexpected("the end of the row, whose right-hand side is one number"));
        }
        if leading.is_some() && trailing.is_some() {
            self.warn(line, &name, "read as one row with two sides, which most readers refuse");
        }
        if self.sum.constant != 0.0 {
            self.warn(line, &name, "the constant among the terms is moved to the other side; some readers drop it");
        }
        let mut row = Row::new(f64::NEG_INFINITY, f64::INFINITY, self.sum.entries.iter().copied()).named(name);
        for (comparison, side) in leading.into_iter().chain(trailing) {
            comparison.apply(as_bound(side) - self.sum.constant, &mut row.lower, &mut row.upper);
        }
        check_sides(&row.name, row.lower, row.upper)?;
        let index = self.draft.add_row(row)?;
        self.keep_products(Some(index));
        Ok(())
    }

    fn read_bound(&mut self) -> Result<(), Error> {
        let leading = self.leading_side()?;
        let Lexer { line, text: name, .. } = self.lexer;
        let index = self.listed_column("named under `Bounds` but in no row or objective; added as a new column")?;
        self.stated_bounds.resize(self.draft.model.columns.len(), [false; 2]);
        let sides = if leading.is_none() && self.lexer.is_any(&["free"]) {
            self.lexer.advance();
            // python-mip and the other users of COIN-OR's writer state `x <= 4` and then `x Free`.
            if self.draft.model.columns[index].upper.is_finite() {
                self.warn(line, name, "`free` lifts only the lower bound, and the upper one given before is kept");
            }
            [Some((Comparison::AtLeast, f64::NEG_INFINITY)), None]
        } else if leading.is_none() && !matches!(self.lexer.kind, Kind::Compare(_)) {
            return Err(self.lexer.unexpected("`<=`, `>=`, `=` or `free`"));
        } else {
            [leading, self.trailing_side(leading)?]
        };
        let column = &mut self.draft.model.columns[index];
        let (before, was_stated) = ([column.lower, column.upper], self.stated_bounds[index]);
        for (comparison, side) in sides.into_iter().flatten() {
            comparison.apply(as_bound(side), &mut column.lower, &mut column.upper);
            let [lower, upper] = &mut self.stated_bounds[index];
            comparison.apply(true, lower, upper);
        }
        let after = [column.lower, column.upper];
        if (0..2).any(|side| was_stated[side] && before[side].is_finite() && before[side] != after[side]) {
            self.warn(line, name, "this bound was given before, and the last is kept");
        }
        check_sides(name, after[0], after[1])
    }

    /// Passes over a column that should be known by now. A new one is more likely misspelt, and gets the `warning`.
    fn listed_column(&mut self, warning: &'static str) -> Result<usize, Error> {
        let Lexer { line, text: name, .. } = self.lexer;
        let known = self.draft.model.columns.len();
        let index = column(&mut self.lexer, &mut self.draft)?;
        if index == known {
            self.warn(line, name, warning);
        }
        Ok(index)
    }

    fn read_integer(&mut self, list: Section) -> Result<(), Error> {
        let index = self.listed_column("listed as integer but used nowhere else; added as a new column")?;
        self.draft.model.columns[index].integer = true;
        if list == Section::Binary {
            self.binaries.push(index);
        }
        Ok(())
    }

    /// Reads `name: S1:: x:1 y:2`, where the name may be missing.
    fn read_set(&mut self) -> Result<(), Error> {
        let is_type = |lexer: Lexer<'_>| lexer.is_label() && lexer.next().next().kind == Kind::Colon;
        let name = if is_type(self.lexer) { None } else { self.lexer.label() };
        if self.lexer.is_any(&["s2"]) {
            return Err(unsupported("SOS-2 sets"));
        }
        if !self.lexer.is_any(&["s1"]) || !is_type(self.lexer) {
            return Err(self.lexer.unexpected("`S1::`"));
        }
        self.lexer = self.lexer.next().next().next();
        let mut members = Vec::new();
        while self.lexer.is_label() {
            let mut after = self.lexer.next().next();
            let Some(weight) = try_value(&mut after)? else { break };
            members.push((column(&mut self.lexer, &mut self.draft)?, weight));
            self.lexer = after;
        }
        self.draft.add_set(name.unwrap_or_default(), members)
    }

    /// Gurobi names the slack of a ranged row after the row, so rows of one name seem to share a slack.
    fn refuse_shared_slacks(&self) -> Result<(), Error> {
        let model = &self.draft.model;
        let mut is_taken = vec![false; model.columns.len()];
        for row in &model.rows {
            let Some(&(last, _)) = row.entries.last() else { continue };
            let name = row.name.as_str();
            if model.columns[last].name.strip_prefix("Rg") == Some(name) && std::mem::replace(&mut is_taken[last], true)
            {
                let message = format!("two ranged rows are called `{name}`, which merges their slacks; rename one");
                return Err(Error::misnamed(name, message));
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Parsed, Error> {
        self.refuse_shared_slacks()?;
        for &index in &self.binaries {
            let column = &mut self.draft.model.columns[index];
            (column.lower, column.upper) = (column.lower.max(0.0), column.upper.min(1.0));
        }
        let columns = self.draft.model.columns.iter();
        let suspect = columns.filter(|column| column.lower == 0.0 && column.upper < 0.0);
        for name in suspect.map(|column| column.name.clone()).collect::<Vec<_>>() {
            self.draft.warn(None, &name, NEGATIVE_UPPER);
        }
        self.draft.finish()
    }
}
