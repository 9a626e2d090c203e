//! The programs whose files mean something else than the format's usual reading, known by their opening comments.

use std::borrow::Cow;

use crate::Model;

/// Every writer signs its work within this many lines.
const HEADER_LINES: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Dialect {
    #[default]
    Common,
    /// Gurobi and SCIP put spaces around every operator of an LP file, and leave signs and digits in names as they are.
    Spaced,
    /// GLPK's MPS files hold the objective's constant with the opposite sign to everyone else's, and no direction.
    Glpk,
    /// Xpress writes an awkward character of a name as `@` and two hexadecimal digits.
    Xpress,
}

impl Dialect {
    pub(super) fn of_text(text: &str) -> Self {
        const SIGNATURES: [(&str, Dialect); 4] = [
            ("LP format - for model browsing", Dialect::Spaced),
            ("SCIP STATISTICS", Dialect::Spaced),
            ("Non-zeros:  ", Dialect::Glpk),
            ("Names escaped using: @", Dialect::Xpress),
        ];
        let mut comments = text.lines().take(HEADER_LINES).filter_map(|line| line.strip_prefix(['\\', '*']));
        let signed = |comment: &str| SIGNATURES.iter().find(|(words, _)| comment.trim_start().starts_with(words));
        comments.find_map(signed).map_or(Self::Common, |&(_, dialect)| dialect)
    }
}

/// A name as its author wrote it, given its spelling in a file from Xpress.
///
/// ```
/// assert_eq!(adaro_solver::io::unescaped("@_2nd@5Ba@5D"), "2nd[a]");
/// ```
pub fn unescaped(name: &str) -> Cow<'_, str> {
    if !name.contains('@') {
        return Cow::Borrowed(name);
    }
    // `@_` guards a first character that may not open a name.
    let mut pieces = name.strip_prefix("@_").unwrap_or(name).split('@');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let code = piece.split_at_checked(2).and_then(|(code, rest)| Some((u8::from_str_radix(code, 16).ok()?, rest)));
        let (byte, rest) = code.unwrap_or((b'@', piece));
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).map_or(Cow::Borrowed(name), Cow::Owned)
}

/// Leaves the names alone if two columns would get the same one, as only an edited file can have it.
pub(super) fn unescape_names(model: &mut Model) {
    let distinct: foldhash::HashSet<_> = model.columns.iter().map(|column| unescaped(&column.name)).collect();
    if distinct.len() < model.columns.len() {
        return;
    }
    let columns = model.columns.iter_mut().map(|column| &mut column.name);
    let rows = model.rows.iter_mut().map(|row| &mut row.name);
    for name in columns.chain(rows).chain(model.sos1.iter_mut().map(|set| &mut set.name)) {
        if let Cow::Owned(plain) = unescaped(name) {
            *name = plain;
        }
    }
}
