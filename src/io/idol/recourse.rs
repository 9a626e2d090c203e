//! idol's `.aux` file, which lists the recourse columns and rows.

use std::collections::BTreeSet;

use super::{Error, ErrorKind, Names, finite_number, numbered_lines};

/// One of the file's two lists.
#[derive(Default)]
struct List {
    stated_length: Option<usize>,
    members: BTreeSet<usize>,
}

/// The recourse columns. The rows are only checked, since a row's columns decide its stage.
pub(super) fn parse(text: &str, names: &Names<'_>) -> Result<BTreeSet<usize>, Error> {
    let (mut columns, mut rows) = (List::default(), List::default());
    let mut lines = numbered_lines(text).map(|(number, line)| (number, line.trim())).peekable();
    while let Some((number, line)) = lines.next() {
        let (tag, rest) = line.split_once(char::is_whitespace).map_or((line, None), |(tag, rest)| (tag, Some(rest)));
        let mut argument = || rest.or_else(|| Some(lines.next_if(|(_, next)| !next.starts_with('@'))?.1));
        let outcome = match tag.to_ascii_uppercase().as_str() {
            "@NUMVARS" => columns.state_length(argument()),
            "@NUMCONSTRS" => rows.state_length(argument()),
            "@VARSBEGIN" => columns.read(&mut lines, "@VARSEND", |line| column(line, names)),
            "@CONSTRSBEGIN" => rows.read(&mut lines, "@CONSTRSEND", |line| names.rows.find(line)),
            "@NAME" | "@MPS" | "@LP" => {
                argument();
                Ok(())
            }
            _ => Err(Error::new(format!("expected a tag such as `@NUMVARS` or `@VARSBEGIN`, found `{tag}`"))),
        };
        outcome.map_err(|error| error.at_line(number))?;
    }
    columns.check_length("@NUMVARS")?;
    rows.check_length("@NUMCONSTRS")?;
    Ok(columns.members)
}

fn column(line: &str, names: &Names<'_>) -> Result<usize, Error> {
    let (name, cost) = line.rsplit_once(char::is_whitespace).ok_or_else(|| Error::new("expected a column and 0"))?;
    let name = name.trim_end();
    if finite_number(cost)? != 0.0 {
        let message = format!("column `{name}` has a cost of its own; bilevel problems are not supported");
        return Err(Error::new(message).of_kind(ErrorKind::Unsupported).about(name));
    }
    names.columns.find(name)
}

impl List {
    fn state_length(&mut self, word: Option<&str>) -> Result<(), Error> {
        let length = word.and_then(|word| word.trim().parse().ok());
        self.stated_length = Some(length.ok_or_else(|| Error::new("expected a count after this tag"))?);
        Ok(())
    }

    fn read<'a>(
        &mut self,
        lines: impl Iterator<Item = (usize, &'a str)>,
        end: &str,
        member: impl Fn(&str) -> Result<usize, Error>,
    ) -> Result<(), Error> {
        for (number, line) in lines {
            if line.eq_ignore_ascii_case(end) {
                return Ok(());
            }
            if !self.members.insert(member(line).map_err(|error| error.at_line(number))?) {
                return Err(Error::misnamed(line, "this name is listed twice").at_line(number));
            }
        }
        Err(Error::new(format!("this list has no `{end}`: is the file cut short?")))
    }

    fn check_length(&self, tag: &str) -> Result<(), Error> {
        match (self.stated_length, self.members.len()) {
            (None, _) => Err(Error::new(format!("`{tag}` is missing"))),
            (Some(stated), listed) if stated == listed => Ok(()),
            (Some(stated), listed) => Err(Error::new(format!("`{tag}` is {stated}, but {listed} are listed"))),
        }
    }
}
