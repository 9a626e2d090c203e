//! The `BOUNDS` section, and the defaults for columns that it leaves out.

use super::line::FirstSet;
use crate::as_bound;
use crate::io::draft::{Draft, NEGATIVE_UPPER, check_sides, number, unsupported};
use crate::io::message::Error;

#[derive(Clone, Copy)]
enum Side {
    Untouched,
    /// Takes the number on the line.
    Given,
    Is(f64),
}

/// Each type of bound: its code, what it does to the lower and the upper side, and whether it makes the column integer.
const TYPES: [(&str, [Side; 2], bool); 9] = [
    ("UP", [Side::Untouched, Side::Given], false),
    ("LO", [Side::Given, Side::Untouched], false),
    ("FX", [Side::Given, Side::Given], false),
    ("FR", [Side::Is(f64::NEG_INFINITY), Side::Is(f64::INFINITY)], false),
    ("MI", [Side::Is(f64::NEG_INFINITY), Side::Untouched], false),
    ("PL", [Side::Untouched, Side::Is(f64::INFINITY)], false),
    ("BV", [Side::Is(0.0), Side::Is(1.0)], true),
    ("LI", [Side::Given, Side::Untouched], true),
    ("UI", [Side::Untouched, Side::Given], true),
];

#[derive(Default)]
pub(super) struct Bounds<'a> {
    set: FirstSet<'a>,
    /// For each column, the lines that stated its lower and its upper bound.
    stated_on: Vec<[Option<usize>; 2]>,
}

impl<'a> Bounds<'a> {
    pub(super) fn read(&mut self, fields: &[&'a str], line: usize, draft: &mut Draft<'a>) -> Result<(), Error> {
        let malformed = || Error::new("expected a bound's type, a set name, a column and a number");
        let (code, rest) = fields.split_first().ok_or_else(malformed)?;
        let Some(&(_, sides, integer)) = TYPES.iter().find(|(known, ..)| code.eq_ignore_ascii_case(known)) else {
            return Err(match code.to_ascii_uppercase().as_str() {
                "SC" | "SI" => unsupported("semi-continuous columns"),
                _ => Error::new(format!("`{code}` is not a type of bound")),
            });
        };
        let needs_number = sides.iter().any(|side| matches!(side, Side::Given));
        let (set, name, given) = match *rest {
            [set, name, given] => (set, name, Some(given)),
            [set, name] if !needs_number && (draft.find_column(name).is_some() || number(name).is_err()) => {
                (set, name, None)
            }
            [name, given] => ("", name, Some(given)),
            [name] if !needs_number => ("", name, None),
            _ => return Err(malformed()),
        };
        let given = as_bound(given.map_or(Ok(0.0), number)?);
        let index = draft.known_column(name)?;
        if !self.set.admits(set) {
            draft.warn(Some(line), set, FirstSet::IGNORED);
            return Ok(());
        }
        self.stated_on.resize(draft.model.columns.len(), [None; 2]);
        let column = &mut draft.model.columns[index];
        column.integer |= integer;
        let mut conflicts = false;
        let targets = [&mut column.lower, &mut column.upper].into_iter().zip(&mut self.stated_on[index]);
        for ((target, stated_on), side) in targets.zip(sides) {
            let value = match side {
                Side::Untouched => continue,
                Side::Given => given,
                Side::Is(value) => value,
            };
            // An infinite side states nothing, so `FR` and then `UP` is no conflict.
            if stated_on.is_some() && target.is_finite() {
                conflicts |= *target != value;
            } else {
                (*target, *stated_on) = (value, Some(line));
            }
        }
        check_sides(name, column.lower, column.upper)?;
        if conflicts {
            draft.warn(Some(line), name, "this bound was given before, and the first is kept");
        }
        Ok(())
    }

    pub(super) fn finish(mut self, draft: &mut Draft<'a>) {
        self.stated_on.resize(draft.model.columns.len(), [None; 2]);
        for (index, stated_on) in self.stated_on.into_iter().enumerate() {
            let column = &mut draft.model.columns[index];
            let choice = match stated_on {
                [None, None] if column.integer => {
                    column.upper = 1.0;
                    "an integer column with no bounds is read as binary"
                }
                [None, Some(_)] if column.upper < 0.0 => NEGATIVE_UPPER,
                _ => continue,
            };
            let name = column.name.clone();
            draft.warn(stated_on[1], &name, choice);
        }
    }
}
