//! The `SOS` section, in each of the spellings that writers use.

use crate::io::draft::{Draft, number, unsupported};
use crate::io::message::Error;

/// The set whose members are being read.
#[derive(Default)]
pub(super) struct OpenSet<'a>(Option<(&'a str, Vec<(usize, f64)>)>);

impl<'a> OpenSet<'a> {
    pub(super) fn read(&mut self, fields: &[&'a str], line: usize, draft: &mut Draft<'a>) -> Result<(), Error> {
        let member = self.0.as_ref().and_then(|(set, _)| member(set, fields));
        let is_type = |code: &str| fields.first().is_some_and(|first| first.eq_ignore_ascii_case(code));
        // A column or a set may itself be called `S1`.
        let is_member =
            member.is_some_and(|(name, weight)| draft.find_column(name).is_some() && number(weight).is_ok());
        if !is_member && is_type("S2") {
            return Err(unsupported("SOS-2 sets"));
        }
        if !is_member && is_type("S1") {
            self.close(draft)?;
            let name = match *fields {
                [_, keyword, name, ..] if keyword.eq_ignore_ascii_case("SOS") => name,
                [_, name, ..] => name,
                _ => "",
            };
            self.0 = Some((name, Vec::new()));
            return Ok(());
        }
        let (Some((name, weight)), Some((_, members))) = (member, &mut self.0) else {
            return Err(Error::new("expected `S1` and a set's name, then lines of a column and its weight"));
        };
        members.push((draft.known_column(name)?, number(weight)?));
        if fields.len() != 2 {
            draft.warn(Some(line), name, "read as a member of the set; some readers know only `column weight`");
        }
        Ok(())
    }

    pub(super) fn close(&mut self, draft: &mut Draft<'a>) -> Result<(), Error> {
        self.0.take().map_or(Ok(()), |(name, members)| draft.add_set(name, members))
    }
}

/// The column and the weight on a line of the set `set`.
fn member<'a>(set: &str, fields: &[&'a str]) -> Option<(&'a str, &'a str)> {
    match *fields {
        [joined] => joined.rsplit_once(':'),
        [first, joined] if first == set && joined.contains(':') => joined.rsplit_once(':'),
        [name, weight] => Some((name, weight)),
        [first, name, weight] if first == set => Some((name, weight)),
        _ => None,
    }
}
