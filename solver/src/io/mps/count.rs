//! The census of an MPS file.

use super::line::{Section, free_fields, heading};
use crate::io::census::Census;
use crate::io::message::Error;

pub(in crate::io) fn count(text: &str) -> Result<Census, Error> {
    let mut census = Census::default();
    let mut section = None;
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.starts_with('*')) {
        let words = free_fields(line);
        let outcome = match (heading(line, &words), section, words.as_slice()) {
            (Some((next, _)), ..) => {
                section = Some(next);
                Ok(())
            }
            (_, Some(Section::Rows), ["L" | "l" | "G" | "g" | "E" | "e", ..]) => census.add_row(),
            (_, Some(Section::Columns), [name, row, ..]) if !row.starts_with('\'') => census.add_column(name),
            _ => Ok(()),
        };
        outcome.map_err(|error| error.at_line(number))?;
    }
    Ok(census)
}
