//! How both writers spell names and numbers.

use std::borrow::Cow;
use std::fmt;

use foldhash::HashSet;

use super::message::Error;
use super::text::survives_decoding;
use crate::{Model, Product};

/// A distinct, allowed name for everything in a model.
pub(super) struct Names<'a> {
    pub(super) columns: Vec<Cow<'a, str>>,
    pub(super) rows: Vec<Cow<'a, str>>,
    pub(super) sets: Vec<Cow<'a, str>>,
    pub(super) objective: Cow<'a, str>,
}

impl<'a> Names<'a> {
    /// Other files refer to columns by name, so a column's name is never changed.
    pub(super) fn new(model: &'a Model, format_allows: fn(&str) -> bool) -> Result<Self, Error> {
        let allows = |name: &str| survives_decoding(name) && format_allows(name);
        let columns = column_names(model, allows);
        let renamed = model.columns.iter().zip(&columns).find(|(old, new)| !old.name.is_empty() && old.name != **new);
        if let Some((column, _)) = renamed {
            let fault = if allows(&column.name) { "is used twice" } else { "is not allowed in this format" };
            return Err(Error::misnamed(&column.name, format!("the column name `{}` {fault}", column.name)));
        }
        let mut rows = distinct(model.rows.iter().map(|row| row.name.as_str()).chain(["obj"]), "R", allows);
        let objective = rows.pop().unwrap_or_default();
        let sets = distinct(model.sos1.iter().map(|set| set.name.as_str()), "set", allows);
        Ok(Self { columns, rows, sets, objective })
    }
}

pub(super) fn column_names(model: &Model, allows: impl Fn(&str) -> bool) -> Vec<Cow<'_, str>> {
    distinct(model.columns.iter().map(|column| column.name.as_str()), "C", allows)
}

fn distinct<'a>(
    names: impl Iterator<Item = &'a str>,
    prefix: &str,
    allows: impl Fn(&str) -> bool,
) -> Vec<Cow<'a, str>> {
    let mut taken = HashSet::default();
    let kept: Vec<_> =
        names.map(|name| (!name.is_empty() && allows(name) && taken.insert(name)).then_some(name)).collect();
    let made_up = |index: usize| {
        let mut name = format!("{prefix}{}", index + 1);
        while taken.contains(name.as_str()) {
            name.push('_');
        }
        Cow::Owned(name)
    };
    kept.into_iter().enumerate().map(|(index, name)| name.map_or_else(|| made_up(index), Cow::Borrowed)).collect()
}

/// Displays the shortest digits that read back as the same number, and infinity as every reader knows it.
pub(super) struct Number(pub(super) f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0.0 => f.write_str("0"),
            f64::INFINITY => f.write_str("1e30"),
            f64::NEG_INFINITY => f.write_str("-1e30"),
            value if (1e-5..1e15).contains(&value.abs()) => write!(f, "{value}"),
            value => write!(f, "{value:e}"),
        }
    }
}

/// The products of the objective, then those of each row in turn.
pub(super) fn products_by_row(model: &Model) -> Vec<Product> {
    let mut products = model.products.clone();
    products.sort_by_key(|product| product.row);
    products
}

/// The model's name, on one line.
pub(super) fn title(model: &Model) -> Cow<'_, str> {
    super::printable(model.name.trim())
}
