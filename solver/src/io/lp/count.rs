//! The census of an LP file.

use super::expression::{Section, heading, is_number_word};
use super::lexer::{Kind, Lexer};
use crate::io::census::Census;
use crate::io::dialect::Dialect;
use crate::io::message::Error;

/// A row shows in the comparison that follows its last column.
pub(in crate::io) fn count(text: &str, dialect: Dialect) -> Result<Census, Error> {
    let mut census = Census::default();
    let mut lexer = Lexer::new(text, dialect == Dialect::Spaced).next();
    let mut in_rows = false;
    while lexer.kind != Kind::EndOfFile {
        if let Some((section, after)) = heading(lexer) {
            (in_rows, lexer) = (section == Section::Constraints, after);
        } else if !lexer.opens_line || lexer.label().is_none() {
            let Lexer { line, text: word, .. } = lexer;
            let is_name = lexer.kind == Kind::Name && !is_number_word(&lexer) && !lexer.is_any(&["free"]);
            lexer.advance();
            if is_name && lexer.kind != Kind::Colon {
                census.add_column(word).map_err(|error| error.at_line(line))?;
            }
            if is_name && in_rows && matches!(lexer.kind, Kind::Compare(_)) {
                census.add_row().map_err(|error| error.at_line(line))?;
            }
        }
    }
    Ok(census)
}
