//! The cells of one line of a table, and the numbers in them.

use std::borrow::Cow;

use crate::io::{Error, finite_number};

/// In order of preference: a comma may also be a decimal mark, and a space may also be padding.
pub(super) const SEPARATORS: [char; 7] = ['\t', ';', '|', ',', '=', ':', ' '];

/// The cells of a line, trimmed and unquoted. A separator inside quotes or inside an index, as in `y[1,a]`, is text.
pub(super) fn cells(line: &str, separator: char) -> impl Iterator<Item = Cow<'_, str>> {
    // Brackets that do not pair up are no indices.
    let has_indices = line.matches(['[', '(']).count() == line.matches([']', ')']).count();
    let is_padding = move |c: char| c == ' ' || c == '\t' && separator != '\t';
    let mut rest = Some(line.trim_end());
    std::iter::from_fn(move || {
        let text = rest?.trim_start_matches(is_padding);
        let quote = text.chars().next().filter(|first| matches!(first, '"' | '\''));
        let (mut depth, mut is_quoted) = (0, false);
        let end = text.find(|character| {
            is_quoted ^= Some(character) == quote;
            if has_indices && !is_quoted {
                depth += i32::from(matches!(character, '[' | '(')) - i32::from(matches!(character, ']' | ')'));
            }
            !is_quoted && depth <= 0 && (character == separator || separator == ' ' && character == '\t')
        });
        rest = end.map(|end| &text[end + 1..]);
        let cell = text[..end.unwrap_or(text.len())].trim();
        Some(match quote.and_then(|quote| cell.strip_prefix(quote)?.strip_suffix(quote)) {
            Some(inner) if inner.contains("\"\"") => Cow::Owned(inner.replace("\"\"", "\"")),
            inner => Cow::Borrowed(inner.map_or(cell, str::trim)),
        })
    })
}

/// The number in a cell, with a decimal point or a decimal comma.
pub(super) fn number(cell: &str) -> Result<f64, Error> {
    finite_number(cell).or_else(|error| finite_number(&cell.replacen(',', ".", 1).replace('−', "-")).map_err(|_| error))
}

/// Whether the cell is meant as a number, be it one that [`number`] refuses.
pub(super) fn is_numeric(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['+', '-', '−']);
    let is_grouped = digits.contains(|c: char| c.is_ascii_digit())
        && digits.chars().all(|c| c.is_ascii_digit() || ".,' ".contains(c));
    is_grouped || number(cell).is_ok() || cell.parse::<f64>().is_ok()
}

/// Whether `mark` could as well be parting thousands, as in `1,250`.
pub(super) fn may_part_thousands(cell: &str, mark: char) -> bool {
    let Some((whole, rest)) = cell.trim_start_matches(['+', '-', '−']).split_once(mark) else { return false };
    let are_digits = whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit());
    are_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
}
