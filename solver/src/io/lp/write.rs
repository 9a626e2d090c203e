//! A model as LP text.

use std::fmt::{self, Write};

use super::expression::is_plain_name;
use crate::io::message::Error;
use crate::io::spelling::{Names, Number, products_by_row, title};
use crate::{Column, Model, Product, Row, Sense};

/// A new line is begun past this width, since some readers take no more than 255 characters.
const LINE_WIDTH: usize = 90;

pub(in crate::io) fn write(model: &Model) -> Result<String, Error> {
    let mut writer = Writer { names: Names::new(model, is_plain_name)?, text: String::new() };
    writer.model(model).map_err(Error::new)?;
    Ok(writer.text)
}

/// Only headings start at the margin, which tells them from columns of the same name.
struct Writer<'a> {
    names: Names<'a>,
    text: String,
}

impl Writer<'_> {
    fn model(&mut self, model: &Model) -> fmt::Result {
        if !model.name.is_empty() {
            writeln!(self.text, "\\ {}", title(model))?;
        }
        let products = products_by_row(model);
        let mut rest = products.as_slice();
        let mut products_of = |row: Option<usize>| {
            let count = rest.iter().take_while(|product| product.row == row).count();
            rest.split_off(..count).unwrap_or_default()
        };
        self.objective(model, products_of(None))?;
        self.text.push_str("Subject To\n");
        for (index, row) in model.rows.iter().enumerate() {
            self.row(index, row, products_of(Some(index)))?;
        }
        self.text.push_str("Bounds\n");
        for (index, column) in model.columns.iter().enumerate().filter(|(_, column)| !is_binary(column)) {
            self.bounds(index, column)?;
        }
        self.list("Binaries", model, is_binary)?;
        self.list("Generals", model, |column| column.integer && !is_binary(column))?;
        self.sets(model)?;
        self.text.write_str("End\n")
    }

    /// Every column is listed, with or without a cost, because readers number columns as they meet them.
    fn objective(&mut self, model: &Model, products: &[Product]) -> fmt::Result {
        let sense = if model.sense == Sense::Maximize { "Maximize" } else { "Minimize" };
        write!(self.text, "{sense}\n {}:", self.names.objective)?;
        for (index, column) in model.columns.iter().enumerate() {
            self.term(column.cost, index)?;
        }
        if !products.is_empty() {
            self.bracket(products, 2.0)?;
            self.text.push_str(" / 2");
        }
        if model.offset != 0.0 {
            self.coefficient(model.offset)?;
        }
        self.text.write_char('\n')
    }

    fn row(&mut self, index: usize, row: &Row, products: &[Product]) -> fmt::Result {
        write!(self.text, " {}:", self.names.rows[index])?;
        if row.lower.is_finite() && row.upper.is_finite() && row.lower != row.upper {
            write!(self.text, " {} <=", Number(row.lower))?;
        }
        for &(column, coefficient) in &row.entries {
            self.term(coefficient, column)?;
        }
        if !products.is_empty() {
            self.bracket(products, 1.0)?;
        } else if row.entries.is_empty() && !self.names.columns.is_empty() {
            self.term(0.0, 0)?;
        }
        if row.lower == row.upper {
            writeln!(self.text, " = {}", Number(row.upper))
        } else if row.upper.is_finite() {
            writeln!(self.text, " <= {}", Number(row.upper))
        } else {
            writeln!(self.text, " >= {}", Number(row.lower))
        }
    }

    fn wrap(&mut self) {
        let line = self.text.bytes().rev().take(LINE_WIDTH).take_while(|&byte| byte != b'\n');
        if line.count() == LINE_WIDTH {
            self.text.push_str("\n  ");
        }
    }

    fn coefficient(&mut self, value: f64) -> fmt::Result {
        self.wrap();
        write!(self.text, " {} {}", if value < 0.0 { '-' } else { '+' }, Number(value.abs()))
    }

    fn term(&mut self, coefficient: f64, column: usize) -> fmt::Result {
        self.coefficient(coefficient)?;
        write!(self.text, " {}", self.names.columns[column])
    }

    fn bracket(&mut self, products: &[Product], factor: f64) -> fmt::Result {
        self.text.push_str(" + [");
        for product in products {
            self.term(factor * product.coefficient, product.columns[0])?;
            write!(self.text, " * {}", self.names.columns[product.columns[1]])?;
        }
        self.text.write_str(" ]")
    }

    fn bounds(&mut self, index: usize, column: &Column) -> fmt::Result {
        let name = &self.names.columns[index];
        match (column.lower, column.upper) {
            (0.0, f64::INFINITY) => Ok(()),
            (f64::NEG_INFINITY, f64::INFINITY) => writeln!(self.text, " {name} free"),
            (f64::NEG_INFINITY, upper) => writeln!(self.text, " -inf <= {name} <= {}", Number(upper)),
            (lower, f64::INFINITY) => writeln!(self.text, " {name} >= {}", Number(lower)),
            (lower, upper) if lower == upper => writeln!(self.text, " {name} = {}", Number(lower)),
            (lower, upper) => writeln!(self.text, " {} <= {name} <= {}", Number(lower), Number(upper)),
        }
    }

    fn list(&mut self, heading: &str, model: &Model, belongs: fn(&Column) -> bool) -> fmt::Result {
        if model.columns.iter().any(belongs) {
            writeln!(self.text, "{heading}")?;
        }
        let mut members = model.columns.iter().zip(&self.names.columns).filter(|(column, _)| belongs(column));
        members.try_for_each(|(_, name)| writeln!(self.text, " {name}"))
    }

    fn sets(&mut self, model: &Model) -> fmt::Result {
        if !model.sos1.is_empty() {
            self.text.push_str("SOS\n");
        }
        for (index, set) in model.sos1.iter().enumerate() {
            write!(self.text, " {}: S1::", self.names.sets[index])?;
            for (position, &column) in set.members().iter().enumerate() {
                self.wrap();
                write!(self.text, " {}:{}", self.names.columns[column], position + 1)?;
            }
            self.text.push('\n');
        }
        Ok(())
    }
}

fn is_binary(column: &Column) -> bool {
    column.integer && column.lower == 0.0 && column.upper == 1.0
}
