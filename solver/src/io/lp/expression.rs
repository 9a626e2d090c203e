//! The phrases of the LP format: section headings, numbers, and sums of terms.

use super::lexer::{Kind, Lexer};
use crate::io::draft::{Draft, finite, number, unsupported};
use crate::io::message::Error;

const INFINITY: [&str; 2] = ["inf", "infinity"];

/// What a word processor puts in place of an operator. Inside a name it would silently change the model.
const FALSE_OPERATORS: [char; 6] = ['−', '–', '—', '≤', '≥', '×'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Constraints,
    Bounds,
    General,
    Binary,
    SemiContinuous,
    Sos,
    Unsupported(&'static str),
    End,
}

/// The section whose heading stands at `lexer`, and the position after the heading.
///
/// A heading opens its line. A word that is followed as a column or label would be is no heading.
pub(super) fn heading(lexer: Lexer<'_>) -> Option<(Section, Lexer<'_>)> {
    const PHRASES: [(&str, &str, Section); 5] = [
        ("subject", "to", Section::Constraints),
        ("such", "that", Section::Constraints),
        ("lazy", "constraints", Section::Constraints),
        ("user", "cuts", Section::Unsupported("user cuts")),
        ("general", "constraints", Section::Unsupported("general constraints")),
    ];
    const WORDS: [(&[&str], Section); 8] = [
        (&["st", "s.t.", "st.", "s.t"], Section::Constraints),
        (&["bounds", "bound"], Section::Bounds),
        (&["general", "generals", "gen", "gens", "integer", "integers", "int", "ints"], Section::General),
        (&["binary", "binaries", "bin", "bins"], Section::Binary),
        (&["semi", "semis", "semi-continuous"], Section::SemiContinuous),
        (&["sos"], Section::Sos),
        (&["pwlobj"], Section::Unsupported("piecewise-linear objectives")),
        (&["end"], Section::End),
    ];
    if !lexer.opens_line || lexer.kind != Kind::Name {
        return None;
    }
    let phrase = PHRASES.iter().find(|(first, second, _)| lexer.is_any(&[first]) && lexer.next().is_any(&[second]));
    if let Some(&(_, _, section)) = phrase {
        let mut after = lexer.next().next();
        after.accept(Kind::Colon);
        // Gurobi states how lazy the rows are.
        if lexer.is_any(&["lazy"]) && after.kind == Kind::Number && !after.opens_line && after.next().opens_line {
            after.advance();
        }
        return Some((section, after));
    }
    let &(_, section) = WORDS.iter().find(|(words, _)| lexer.is_any(words))?;
    let after = lexer.next();
    if section == Section::SemiContinuous && after.kind == Kind::Minus && after.next().is_any(&["continuous"]) {
        return Some((section, after.next().next()));
    }
    let is_heading = after.opens_line || matches!(after.kind, Kind::Name | Kind::Number) && !after.is_any(&["free"]);
    is_heading.then_some((section, after))
}

/// Whether a word that could be a heading has `Subject To` right after it, as a lone column of the objective has.
pub(super) fn precedes_rows(lexer: Lexer<'_>) -> bool {
    heading(lexer).is_some() && matches!(heading(lexer.next()), Some((Section::Constraints, _)))
}

/// Passes over any signs and returns their product, or `None` if there is no sign.
fn signs(lexer: &mut Lexer<'_>) -> Option<f64> {
    let mut sign = None;
    while matches!(lexer.kind, Kind::Plus | Kind::Minus) {
        sign = Some(sign.unwrap_or(1.0) * if lexer.kind == Kind::Minus { -1.0 } else { 1.0 });
        lexer.advance();
    }
    sign
}

/// Passes over a signed number or infinity, if one stands here.
pub(super) fn try_value(lexer: &mut Lexer<'_>) -> Result<Option<f64>, Error> {
    let mut ahead = *lexer;
    let sign = signs(&mut ahead).unwrap_or(1.0);
    if ahead.kind != Kind::Number && !is_number_word(&ahead) {
        return Ok(None);
    }
    let value = number(ahead.text).map_err(|error| error.at_line(ahead.line))?;
    *lexer = ahead.next();
    Ok(Some(sign * value))
}

pub(super) fn value(lexer: &mut Lexer<'_>) -> Result<f64, Error> {
    try_value(lexer)?.ok_or_else(|| {
        signs(lexer);
        lexer.unexpected("a number")
    })
}

pub(super) fn is_number_word(lexer: &Lexer<'_>) -> bool {
    lexer.is_any(&INFINITY) || lexer.is_any(&["nan"])
}

/// Whether `name` reads back as one column's name wherever it stands.
pub(super) fn is_plain_name(name: &str) -> bool {
    let lexer = Lexer::new(name, false);
    lexer.kind == Kind::Name && lexer.text == name && check_new_name(&lexer).is_ok()
}

fn check_new_name(lexer: &Lexer<'_>) -> Result<(), Error> {
    if is_number_word(lexer) {
        finite(number(lexer.text)?)?;
    }
    let name = lexer.text;
    let before_index = name.split(['[', '(']).next().unwrap_or_default();
    let false_operator = before_index.chars().find(|character| FALSE_OPERATORS.contains(character) && !lexer.is_spaced);
    // A semicolon may stand inside a name; at its end, it was meant to close a statement.
    match false_operator.or(before_index.ends_with(';').then_some(';')) {
        Some(character) => {
            Err(Error::new(format!("`{character}` in `{name}` is not part of the LP format")).about(name))
        }
        None => Ok(()),
    }
}

/// Passes over a column's name and returns its index, adding the column if it is new.
pub(super) fn column<'a>(lexer: &mut Lexer<'a>, draft: &mut Draft<'a>) -> Result<usize, Error> {
    if lexer.kind != Kind::Name {
        return Err(lexer.unexpected("a column's name"));
    }
    let index = match draft.find_column(lexer.text) {
        Some(index) => index,
        None => {
            if lexer.is_spaced && !is_plain_name(lexer.text) {
                let choice = "read as one name, as the program that wrote this file means it; other readers split it";
                draft.warn(Some(lexer.line), lexer.text, choice);
            }
            let added = check_new_name(lexer).and_then(|()| draft.add_column(lexer.text));
            added.map_err(|error| error.at_line(lexer.line))?
        }
    };
    lexer.advance();
    Ok(index)
}

/// The sum that was read last. One value serves a whole file, so that its buffers are reused.
#[derive(Default)]
pub(super) struct Expression {
    /// Each column once, with the total of its coefficients.
    pub(super) entries: Vec<(usize, f64)>,
    pub(super) products: Vec<([usize; 2], f64)>,
    pub(super) constant: f64,
    /// Whether some bracket had no divisor after it.
    pub(super) has_undivided_bracket: bool,
    /// Where each column last stood in `entries`; stale unless that entry still holds the column.
    positions: Vec<usize>,
}

impl Expression {
    /// Reads terms for as long as signs join them. There may be none.
    pub(super) fn read<'a>(&mut self, lexer: &mut Lexer<'a>, draft: &mut Draft<'a>) -> Result<(), Error> {
        self.entries.clear();
        self.products.clear();
        self.constant = 0.0;
        self.has_undivided_bracket = false;
        let is_term = heading(*lexer).is_none() || lexer.is_indented() && precedes_rows(*lexer);
        let starts_unsigned = matches!(lexer.kind, Kind::Name | Kind::Number | Kind::Open) && is_term;
        let (mut hyphen, mut has_spaced_sign) = (None, false);
        let mut next_sign = signs(lexer).or(starts_unsigned.then_some(1.0));
        while let Some(sign) = next_sign {
            let column = self.read_term(sign, lexer, draft)?;
            match (lexer.kind, lexer.spacing()) {
                (Kind::Plus | Kind::Minus, [true, _]) => has_spaced_sign = true,
                (Kind::Minus, [false, false]) if lexer.next().kind != Kind::Open => {
                    hyphen = hyphen.or(column.map(|name| (lexer.line, name)));
                }
                _ => {}
            }
            // Some writers put no sign before a bracket.
            next_sign = signs(lexer).or((lexer.kind == Kind::Open).then_some(1.0));
        }
        if let Some((line, name)) = hyphen.filter(|_| has_spaced_sign) {
            draft.warn(Some(line), name, "the `-` that touches this name is read as a minus; to Gurobi it is a hyphen");
        }
        if matches!(lexer.kind, Kind::Times | Kind::Power) {
            return Err(Error::new("a product needs square brackets, as in `[ 2 u * x ]`").at_line(lexer.line));
        }
        Ok(())
    }

    /// Returns the column's name, if the term is linear.
    fn read_term<'a>(
        &mut self,
        sign: f64,
        lexer: &mut Lexer<'a>,
        draft: &mut Draft<'a>,
    ) -> Result<Option<&'a str>, Error> {
        let stated = coefficient(lexer)?;
        let factor = sign * stated.unwrap_or(1.0);
        if lexer.accept(Kind::Open) {
            return self.read_bracket(factor, lexer, draft).map(|()| None);
        }
        let ends_here = |lexer: &Lexer<'_>| lexer.opens_line && (heading(*lexer).is_some() || lexer.is_label());
        if stated.is_some() && (lexer.kind != Kind::Name || ends_here(lexer)) {
            self.constant += factor;
            return Ok(None);
        }
        let name = lexer.text;
        self.add(column(lexer, draft)?, factor);
        Ok(Some(name))
    }

    fn add(&mut self, column: usize, coefficient: f64) {
        if column >= self.positions.len() {
            self.positions.resize(column + 1, 0);
        }
        match self.entries.get_mut(self.positions[column]) {
            Some((known, total)) if *known == column => *total += coefficient,
            _ => {
                self.positions[column] = self.entries.len();
                self.entries.push((column, coefficient));
            }
        }
    }

    /// Reads from after `[` to the end of any divisor that follows `]`.
    fn read_bracket<'a>(&mut self, factor: f64, lexer: &mut Lexer<'a>, draft: &mut Draft<'a>) -> Result<(), Error> {
        let start = self.products.len();
        let mut next_sign = signs(lexer).or((lexer.kind != Kind::Close).then_some(1.0));
        while let Some(sign) = next_sign {
            let coefficient = sign * coefficient(lexer)?.unwrap_or(1.0);
            self.products.push((factors(lexer, draft)?, coefficient));
            next_sign = signs(lexer);
        }
        lexer.expect(Kind::Close, "`+`, `-` or `]`")?;
        let line = lexer.line;
        let is_divided = lexer.accept(Kind::Slash);
        self.has_undivided_bracket |= !is_divided;
        let divisor = if is_divided { value(lexer)? } else { 1.0 };
        for (_, coefficient) in &mut self.products[start..] {
            *coefficient = finite(*coefficient * factor / divisor).map_err(|error| error.at_line(line))?;
        }
        Ok(())
    }
}

/// Passes over an unsigned coefficient and any `*` after it.
fn coefficient(lexer: &mut Lexer<'_>) -> Result<Option<f64>, Error> {
    if lexer.kind != Kind::Number {
        return Ok(None);
    }
    let value = number(lexer.text).and_then(finite).map_err(|error| error.at_line(lexer.line))?;
    lexer.advance();
    if lexer.accept(Kind::Times) && lexer.kind != Kind::Name {
        return Err(lexer.unexpected("a column's name"));
    }
    Ok(Some(value))
}

/// Reads `a * b` or `a ^ 2`.
fn factors<'a>(lexer: &mut Lexer<'a>, draft: &mut Draft<'a>) -> Result<[usize; 2], Error> {
    let first = column(lexer, draft)?;
    let line = lexer.line;
    if lexer.accept(Kind::Power) {
        let is_square = value(lexer)? == 2.0;
        return if is_square { Ok([first, first]) } else { Err(unsupported("powers other than 2").at_line(line)) };
    }
    lexer.expect(Kind::Times, "`*`, since brackets hold only products")?;
    Ok([first, column(lexer, draft)?])
}
