//! Makes text from a file safe to show: nothing that steers a terminal, and nothing that floods it.

use std::borrow::Cow;

/// A word is cut to this many characters, since a damaged file can hold one of megabytes.
const MAX_WORD_CHARACTERS: usize = 100;
/// A message loses its middle past this many words, which only a name full of spaces can cause.
const MAX_WORDS: usize = 120;

/// Whether a character is a control code, a line separator or a change of writing direction.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// `text` with control characters and changes of writing direction spelt as escapes, so that it is safe to show.
///
/// ```
/// assert_eq!(adaro_solver::io::printable("café\u{1b}[2J"), "café\\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_unprintable(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// A name or message made [`printable`], with `...` for the middle of anything too long to read.
///
/// ```
/// let message = adaro_solver::io::clipped(&format!("there is no row `{}`", "x".repeat(1_000_000)));
/// assert!(message.len() < 200 && message.ends_with("xx`"));
/// ```
pub fn clipped(text: &str) -> String {
    let words = without_middle(text, text.match_indices(' ').map(|(offset, _)| offset), MAX_WORDS);
    let shortened = |word| without_middle(word, word.char_indices().map(|(offset, _)| offset), MAX_WORD_CHARACTERS);
    printable(&words.split(' ').map(shortened).collect::<Vec<_>>().join(" ")).into_owned()
}

/// `text` with at most `most` of the parts that start at `offsets`, taken from both of its ends.
fn without_middle(text: &str, mut offsets: impl DoubleEndedIterator<Item = usize>, most: usize) -> Cow<'_, str> {
    match (offsets.nth(most / 2), offsets.nth_back(most / 2)) {
        (Some(from), Some(to)) => Cow::Owned(format!("{}...{}", &text[..from], &text[to..])),
        _ => Cow::Borrowed(text),
    }
}
