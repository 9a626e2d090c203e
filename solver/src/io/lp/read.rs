//! The sections of an LP file.

use super::expression::{Expression, Section, column, heading, try_value, value};
use super::lexer::{Comparison, Kind, Lexer};
use crate::io::draft::{Draft, NEGATIVE_UPPER, bound, check_sides, unsupported};
use crate::io::{Error, Parsed};
use crate::{Row, Sense};

fn sense(lexer: &Lexer<'_>) -> Option<Sense> {
    if lexer.is_any(&["min", "minimize", "minimise", "minimum"]) {
        Some(Sense::Minimize)
    } else {
        lexer.is_any(&["max", "maximize", "maximise", "maximum"]).then_some(Sense::Maximize)
    }
}

/// Whether the text opens with a comment or a keyword of this format.
pub(in crate::io) fn opens_like_lp(text: &str) -> bool {
    text.trim_start().starts_with('\\') || sense(&Lexer::new(text)).is_some()
}

pub(in crate::io) fn parse(text: &str) -> Result<Parsed, Error> {
    let mut reader =
        Reader { lexer: Lexer::new(text), draft: Draft::default(), sum: Expression::default(), binaries: Vec::new() };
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
}

impl<'a> Reader<'a> {
    fn warn(&mut self, line: usize, subject: &str, choice: &'static str) {
        self.draft.warn(Some(line), subject, choice);
    }

    fn label(&mut self) -> Option<&'a str> {
        let name = self.lexer.is_label().then_some(self.lexer.text)?;
        self.lexer = self.lexer.next().next();
        Some(name)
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
        if self.lexer.is_any(&["multi"]) && self.lexer.next().next().is_any(&["objectives"]) {
            return Err(unsupported("several objectives").at_line(line));
        }
        self.lexer.accept(Kind::Colon);
        self.label();
        let line = self.lexer.line;
        self.sum.read(&mut self.lexer, &mut self.draft)?;
        if self.sum.has_undivided_bracket {
            self.warn(line, "", "a bracket in the objective has no `/ 2` after it, so it is not halved");
        }
        self.draft.model.offset = self.sum.constant;
        for &(column, cost) in &self.sum.entries {
            self.draft.model.columns[column].cost = cost;
        }
        self.keep_products(None);
        Ok(())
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
            self.warn(self.lexer.line, self.lexer.text, "read as a heading; indent it if the column is meant");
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
        let name = self.label().map_or_else(|| format!("R{}", self.draft.model.rows.len() + 1), str::to_owned);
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
            comparison.apply(bound(side) - self.sum.constant, &mut row.lower, &mut row.upper);
        }
        check_sides(&row.name, row.lower, row.upper)?;
        let index = self.draft.add_row(row)?;
        self.keep_products(Some(index));
        Ok(())
    }

    fn read_bound(&mut self) -> Result<(), Error> {
        let leading = self.leading_side()?;
        let index = column(&mut self.lexer, &mut self.draft)?;
        let sides = if leading.is_none() && self.lexer.is_any(&["free"]) {
            self.lexer.advance();
            [Some((Comparison::AtLeast, f64::NEG_INFINITY)), Some((Comparison::AtMost, f64::INFINITY))]
        } else if leading.is_none() && !matches!(self.lexer.kind, Kind::Compare(_)) {
            return Err(self.lexer.unexpected("`<=`, `>=`, `=` or `free`"));
        } else {
            [leading, self.trailing_side(leading)?]
        };
        let column = &mut self.draft.model.columns[index];
        for (comparison, side) in sides.into_iter().flatten() {
            comparison.apply(bound(side), &mut column.lower, &mut column.upper);
        }
        check_sides(&column.name, column.lower, column.upper)
    }

    fn read_integer(&mut self, list: Section) -> Result<(), Error> {
        let Lexer { line, text: name, .. } = self.lexer;
        let known = self.draft.model.columns.len();
        let index = column(&mut self.lexer, &mut self.draft)?;
        if index == known {
            self.warn(line, name, "listed as integer but used nowhere else; added as a new column");
        }
        self.draft.model.columns[index].integer = true;
        if list == Section::Binary {
            self.binaries.push(index);
        }
        Ok(())
    }

    /// Reads `name: S1:: x:1 y:2`, where the name may be missing.
    fn read_set(&mut self) -> Result<(), Error> {
        let is_type = |lexer: Lexer<'_>| lexer.is_label() && lexer.next().next().kind == Kind::Colon;
        let name = if is_type(self.lexer) { None } else { self.label() };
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

    fn finish(mut self) -> Result<Parsed, Error> {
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
