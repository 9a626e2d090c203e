//! The model that a reader is building, and the rules that both formats share.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::message::{Error, ErrorKind, Warning};
use crate::{Column, Model, Product, Row, Sos1};

/// A model as it was read. It has passed [`Model::validate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// Columns are in order of first appearance. Coefficients of zero are left out.
    pub model: Model,
    /// Places that another reader may take differently; at most one of each kind.
    pub warnings: Vec<Warning>,
    /// The row and the column of each coefficient of zero, be it in a product.
    pub zeros: Vec<(usize, usize)>,
}

/// The most columns that a file may hold, and also the most rows and the most SOS-1 sets.
pub const MAX_DIMENSION: usize = 20_000_000;

/// The first warning of one kind, and how often the kind recurred.
struct Noted {
    choice: &'static str,
    line: Option<usize>,
    subject: String,
    repeats: usize,
}

#[derive(Default)]
pub(super) struct Draft<'a> {
    pub(super) model: Model,
    columns: HashMap<&'a str, usize>,
    products: HashMap<(Option<usize>, usize, usize), usize>,
    noted: Vec<Noted>,
}

impl<'a> Draft<'a> {
    pub(super) fn find_column(&self, name: &str) -> Option<usize> {
        self.columns.get(name).copied()
    }

    pub(super) fn known_column(&self, name: &str) -> Result<usize, Error> {
        self.find_column(name).ok_or_else(|| Error::misnamed(name, format!("there is no column `{name}`")))
    }

    /// Adds a column with the default bounds. The name must be new.
    pub(super) fn add_column(&mut self, name: &'a str) -> Result<usize, Error> {
        check_room(self.model.columns.len(), "columns")?;
        let index = self.model.add_column(Column::new(0.0, 0.0, f64::INFINITY).named(name));
        self.columns.insert(name, index);
        Ok(index)
    }

    pub(super) fn add_row(&mut self, row: Row) -> Result<usize, Error> {
        check_room(self.model.rows.len(), "rows")?;
        Ok(self.model.add_row(row))
    }

    /// Adds a set of columns with weights, which give the order.
    pub(super) fn add_set(&mut self, name: &str, mut members: Vec<(usize, f64)>) -> Result<(), Error> {
        check_room(self.model.sos1.len(), "SOS-1 sets")?;
        members.sort_by(|a, b| a.1.total_cmp(&b.1));
        let set = Sos1::new(members.into_iter().map(|(column, _)| column));
        self.model.sos1.push(Sos1 { name: name.to_owned(), ..set });
        Ok(())
    }

    /// Adds to the coefficient of a product, in whichever order its columns came before, and tells whether it is new.
    pub(super) fn add_product(&mut self, row: Option<usize>, [first, second]: [usize; 2], coefficient: f64) -> bool {
        let count = self.model.products.len();
        match self.products.entry((row, first.min(second), first.max(second))) {
            Entry::Occupied(known) => self.model.products[*known.get()].coefficient += coefficient,
            Entry::Vacant(new) => {
                new.insert(count);
                self.model.products.push(Product::new(row, [first, second], coefficient));
            }
        }
        self.model.products.len() > count
    }

    /// Records the `choice` made about the name `subject`, which may be empty.
    pub(super) fn warn(&mut self, line: Option<usize>, subject: &str, choice: &'static str) {
        match self.noted.iter_mut().find(|noted| noted.choice == choice) {
            Some(noted) => noted.repeats += 1,
            None => self.noted.push(Noted { choice, line, subject: subject.to_owned(), repeats: 0 }),
        }
    }

    pub(super) fn finish(mut self) -> Result<Parsed, Error> {
        let mut zeros = Vec::new();
        for (index, row) in self.model.rows.iter_mut().enumerate() {
            zeros.extend(row.entries.extract_if(.., |entry| entry.1 == 0.0).map(|entry| (index, entry.0)));
        }
        for product in self.model.products.extract_if(.., |product| product.coefficient == 0.0) {
            zeros.extend(product.row.into_iter().flat_map(|row| product.columns.map(|column| (row, column))));
        }
        self.model.validate()?;
        let warning = |noted: &Noted| Warning::new(noted.line, &noted.subject, noted.choice, noted.repeats);
        Ok(Parsed { model: self.model, warnings: self.noted.iter().map(warning).collect(), zeros })
    }
}

pub(super) const NEGATIVE_UPPER: &str =
    "a negative upper bound leaves the lower bound at 0, which allows no value; state a lower bound";

pub(super) fn check_room(count: usize, what: &str) -> Result<(), Error> {
    if count < MAX_DIMENSION {
        Ok(())
    } else {
        Err(Error::new(format!("the model has more than the limit of {MAX_DIMENSION} {what}"))
            .of_kind(ErrorKind::TooLarge))
    }
}

/// A number that may be infinite, but is not NaN. Fortran's exponent letter `D` is understood.
pub(super) fn number(word: &str) -> Result<f64, Error> {
    match word.parse::<f64>().or_else(|_| word.replace(['d', 'D'], "e").parse()) {
        Ok(value) if value.is_nan() => Err(Error::new("NaN is not a usable number")),
        Ok(value) => Ok(value),
        Err(_) => Err(Error::new(format!("expected a number, found `{word}`"))),
    }
}

pub(super) fn finite(value: f64) -> Result<f64, Error> {
    if value.is_finite() { Ok(value) } else { Err(Error::new("a coefficient or constant is infinite")) }
}

/// Refuses the bounds of the row or column `name` if one is infinite on the wrong side.
pub(super) fn check_sides(name: &str, lower: f64, upper: f64) -> Result<(), Error> {
    if lower < f64::INFINITY && upper > f64::NEG_INFINITY {
        return Ok(());
    }
    Err(Error::new(format!("`{name}` must be infinite to meet this bound (1e20 and up count as infinite)")).about(name))
}

pub(super) fn unsupported(what: &str) -> Error {
    Error::new(format!("{what} are not supported")).of_kind(ErrorKind::Unsupported)
}
