//! Tokens of the LP format. They borrow from the text, and a lexer is copied to look ahead.

use crate::io::draft::unsupported;
use crate::io::message::Error;

/// How far an index such as `[1,a]` or `(2,-1)` may run. The limit keeps reading linear when none is closed.
const MAX_INDEX_BYTES: usize = 255;
/// How deep an index may nest. The limit ends the search for its close early in a run of open brackets.
const MAX_INDEX_DEPTH: i32 = 8;
/// How long a label with operators in it may be. Gurobi and CPLEX allow no longer name.
const MAX_LABEL_BYTES: usize = 255;

/// The bytes that can continue a name.
const IN_NAME: [bool; 256] = {
    let mut table = [true; 256];
    let stops = b" \t\n\x0b\x0c+-*^<>=:[]\\(";
    let mut index = 0;
    while index < stops.len() {
        table[stops[index] as usize] = false;
        index += 1;
    }
    table
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    AtMost,
    AtLeast,
    Equal,
}

impl Comparison {
    /// The same statement with its sides swapped.
    pub(super) fn mirrored(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }

    /// Sets the sides that `... comparison value` states.
    pub(super) fn apply<T: Copy>(self, value: T, lower: &mut T, upper: &mut T) {
        if self != Self::AtMost {
            *lower = value;
        }
        if self != Self::AtLeast {
            *upper = value;
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    Plus,
    Minus,
    Times,
    Power,
    Slash,
    Colon,
    Open,
    Close,
    Compare(Comparison),
    /// The `->` of an indicator constraint.
    Arrow,
    /// A character that can start no token.
    Stray,
    EndOfFile,
}

/// A position in the text, with the token that stands there.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    source: &'a str,
    end: usize,
    /// Whether operators stand between spaces, so that `a-b` and `2x` are names.
    pub(super) is_spaced: bool,
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) line: usize,
    /// Whether the token is the first on its line. The end of the file always is.
    pub(super) opens_line: bool,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: &'a str, is_spaced: bool) -> Self {
        let start = Self { source, end: 0, is_spaced, kind: Kind::EndOfFile, text: "", line: 1, opens_line: true };
        Self { opens_line: true, ..start.next() }
    }

    pub(super) fn advance(&mut self) {
        let previous_line = self.line;
        let start = self.skip_blanks();
        let rest = &self.source.as_bytes()[start..];
        let (kind, length) = if self.is_spaced { spaced_token(rest) } else { token(rest) };
        self.opens_line = self.line > previous_line || kind == Kind::EndOfFile;
        if kind == Kind::EndOfFile {
            self.line = previous_line;
        }
        self.kind = kind;
        self.end = start + length;
        self.text = &self.source[start..self.end];
    }

    /// The lexer one token further on.
    pub(super) fn next(mut self) -> Self {
        self.advance();
        self
    }

    /// Passes over the token if it is of this kind.
    pub(super) fn accept(&mut self, kind: Kind) -> bool {
        let found = self.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    /// Passes over a token that must be of this kind, and returns its text.
    pub(super) fn expect(&mut self, kind: Kind, wanted: &str) -> Result<&'a str, Error> {
        let text = self.text;
        if self.accept(kind) { Ok(text) } else { Err(self.unexpected(wanted)) }
    }

    /// Whether the token is one of `words`, in any case.
    pub(super) fn is_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.text.eq_ignore_ascii_case(word))
    }

    /// Whether the token names what follows it, as in `name:`.
    pub(super) fn is_label(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::Number) && self.next().kind == Kind::Colon
    }

    /// Passes over the label of a row or the objective. Any word before a colon is one, even `min-supply` or `(1)`.
    pub(super) fn label(&mut self) -> Option<&'a str> {
        if self.is_label() {
            let name = self.text;
            *self = self.next().next();
            return Some(name);
        }
        let rest = &self.source[self.start()..];
        let mut word =
            rest.bytes().take(MAX_LABEL_BYTES + 1).take_while(|&byte| !byte.is_ascii_whitespace() && byte != b'\\');
        let mut depth = 0;
        let colon = word.position(|byte| {
            depth += i32::from(matches!(byte, b'[' | b'(')) - i32::from(matches!(byte, b']' | b')'));
            byte == b':' && depth <= 0
        });
        let name = &rest[..colon.filter(|&colon| colon > 0)?];
        self.end = self.start() + name.len() + 1;
        self.advance();
        Some(name)
    }

    fn start(&self) -> usize {
        self.end - self.text.len()
    }

    pub(super) fn is_indented(&self) -> bool {
        self.source[..self.start()].ends_with([' ', '\t'])
    }

    /// Whether white space stands before the token, and whether it stands after.
    pub(super) fn spacing(&self) -> [bool; 2] {
        [self.opens_line || self.is_indented(), self.source[self.end..].starts_with([' ', '\t', '\n'])]
    }

    /// The text from this token up to that of `later`, with its comments.
    pub(super) fn text_until(&self, later: &Self) -> &'a str {
        &self.source[self.start()..later.start()]
    }

    /// Whether nothing follows the token, not even a line end.
    pub(super) fn touches_end(&self) -> bool {
        self.end == self.source.len()
    }

    /// The lexer at the file's first token.
    pub(super) fn rewound(&self) -> Self {
        Self::new(self.source, self.is_spaced)
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Error {
        let message = match self.kind {
            Kind::EndOfFile => format!("expected {wanted}, but the file ends: is it cut short?"),
            Kind::Arrow => return unsupported("indicator constraints").at_line(self.line),
            _ => format!("expected {wanted}, found `{}`", self.text),
        };
        Error::new(message).at_line(self.line)
    }

    /// Passes over white space and comments, counting lines, and returns where the next token starts.
    fn skip_blanks(&mut self) -> usize {
        let bytes = self.source.as_bytes();
        let mut position = self.end;
        loop {
            match bytes.get(position) {
                Some(b' ' | b'\t' | 0x0b | 0x0c) => position += 1,
                Some(b'\n') => {
                    self.line += 1;
                    position += 1;
                }
                Some(b'\\') => position += self.source[position..].find('\n').unwrap_or(bytes.len() - position),
                _ => return position,
            }
        }
    }
}

/// The kind and length of the token that opens `rest`. Tokens end only before ASCII bytes, so never inside a character.
fn token(rest: &[u8]) -> (Kind, usize) {
    match rest {
        [] => (Kind::EndOfFile, 0),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number_length(rest)),
        [b'+', ..] => (Kind::Plus, 1),
        [b'-', b'>', ..] => (Kind::Arrow, 2),
        [b'-', ..] => (Kind::Minus, 1),
        [b'*', ..] => (Kind::Times, 1),
        [b'^', ..] => (Kind::Power, 1),
        [b'/', ..] => (Kind::Slash, 1),
        [b':', ..] => (Kind::Colon, 1),
        [b'[', ..] => (Kind::Open, 1),
        [b']', ..] => (Kind::Close, 1),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Compare(Comparison::AtMost), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Compare(Comparison::AtLeast), 2),
        [b'=', b'=', ..] => (Kind::Compare(Comparison::Equal), 2),
        [b'<', ..] => (Kind::Compare(Comparison::AtMost), 1),
        [b'>', ..] => (Kind::Compare(Comparison::AtLeast), 1),
        [b'=', ..] => (Kind::Compare(Comparison::Equal), 1),
        [b'.' | b',' | b';' | b'(' | b')', ..] => (Kind::Stray, 1),
        _ => (Kind::Name, name_length(rest)),
    }
}

/// Like [`token`], but a name runs on through signs, and may open with a digit or a mark.
fn spaced_token(rest: &[u8]) -> (Kind, usize) {
    let (kind, length) = token(rest);
    let mut end = match kind {
        Kind::Name => length,
        Kind::Number => length + name_length(&rest[length..]),
        Kind::Stray => name_length(rest),
        _ => return (kind, length),
    };
    while matches!(rest.get(end), Some(b'+' | b'-')) {
        end += 1 + name_length(&rest[end + 1..]);
    }
    (if end > length { Kind::Name } else { kind }, end)
}

fn number_length(rest: &[u8]) -> usize {
    let digits_end = |from: usize| from + rest[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits_end(0);
    if rest.get(end) == Some(&b'.') {
        end = digits_end(end + 1);
    }
    match rest[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits_end(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_end(end + 2),
        _ => end,
    }
}

/// A bracket that touches a name is an index and part of it; one that stands free holds products.
fn name_length(rest: &[u8]) -> usize {
    let mut end = 0;
    loop {
        end += rest[end..].iter().take_while(|&&byte| IN_NAME[usize::from(byte)]).count();
        match rest.get(end) {
            Some(b'(') => end += index_length(&rest[end..], *b"()", b"\n\t *^<>=").unwrap_or(1),
            Some(b'[') => match index_length(&rest[end..], *b"[]", b"\n*^") {
                Some(length) => end += length,
                None => return end,
            },
            _ => return end,
        }
    }
}

/// The length of the balanced group that opens `rest`, if it closes before any byte of `stops`.
fn index_length(rest: &[u8], [open, close]: [u8; 2], stops: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let closing = rest.iter().take(MAX_INDEX_BYTES).take_while(|byte| !stops.contains(byte)).position(|&byte| {
        depth += i32::from(byte == open) - i32::from(byte == close);
        depth == 0 || depth > MAX_INDEX_DEPTH
    })?;
    (depth == 0).then_some(closing + 1)
}
