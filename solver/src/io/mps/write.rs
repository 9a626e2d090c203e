//! A model as MPS text in the free layout.

use std::fmt::{self, Write};

use crate::io::draft::number;
use crate::io::message::Error;
use crate::io::spelling::{Names, Number, products_by_row, title};
use crate::{Column, Model, Row, Sense};

pub(in crate::io) fn write(model: &Model) -> Result<String, Error> {
    let names = Names::new(model, is_plain_name)?;
    if let Some(index) = model.rows.iter().position(|row| row.lower > row.upper) {
        return Err(Error::new(format!("MPS cannot state the crossed sides of row `{}`", names.rows[index])));
    }
    let mut writer = Writer { model, names, text: String::new() };
    writer.model().map_err(Error::new)?;
    Ok(writer.text)
}

fn is_plain_name(name: &str) -> bool {
    !name.contains(' ') && name != "*" && name != "$" && !name.eq_ignore_ascii_case("'MARKER'")
}

/// A row's type, right-hand side and range.
fn sides(row: &Row) -> (char, f64, Option<f64>) {
    let range = row.upper - row.lower;
    match (row.lower.is_finite(), row.upper.is_finite()) {
        (_, false) => ('G', row.lower, None),
        (false, true) => ('L', row.upper, None),
        _ if range == 0.0 => ('E', row.lower, None),
        // The side that is smaller in size is stated, so that rounding in the range cannot swamp it.
        _ if row.lower.abs() <= row.upper.abs() => ('G', row.lower, Some(range)),
        _ => ('L', row.upper, Some(range)),
    }
}

struct Writer<'a> {
    model: &'a Model,
    names: Names<'a>,
    text: String,
}

fn entry(text: &mut String, first: &str, second: &str, value: f64) -> fmt::Result {
    writeln!(text, "    {first:<8}  {second:<8}  {}", Number(value))
}

impl Writer<'_> {
    fn model(&mut self) -> fmt::Result {
        writeln!(self.text, "{}", format!("NAME          {}", title(self.model)).trim_end())?;
        if self.model.sense == Sense::Maximize {
            self.text.push_str("OBJSENSE\n    MAX\n");
        }
        writeln!(self.text, "ROWS\n N  {}", self.names.objective)?;
        for (row, name) in self.model.rows.iter().zip(&self.names.rows) {
            writeln!(self.text, " {}  {name}", sides(row).0)?;
        }
        self.columns()?;
        self.right_hand_sides()?;
        self.text.push_str("BOUNDS\n");
        for (column, name) in self.model.columns.iter().zip(&self.names.columns) {
            bounds(&mut self.text, column, name)?;
        }
        self.sets()?;
        self.products()?;
        self.text.write_str("ENDATA\n")
    }

    fn columns(&mut self) -> fmt::Result {
        let mut by_column = vec![Vec::new(); self.model.columns.len()];
        for (index, row) in self.model.rows.iter().enumerate() {
            for &(column, value) in &row.entries {
                by_column[column].push((index, value));
            }
        }
        self.text.push_str("COLUMNS\n");
        let mut inside_markers = false;
        let mut mark = |text: &mut String, integer: bool| {
            if std::mem::replace(&mut inside_markers, integer) == integer {
                return Ok(());
            }
            writeln!(text, "    MARKER    'MARKER'                 '{}'", if integer { "INTORG" } else { "INTEND" })
        };
        for ((column, name), entries) in self.model.columns.iter().zip(&self.names.columns).zip(by_column) {
            mark(&mut self.text, column.integer)?;
            if column.cost != 0.0 || entries.is_empty() {
                entry(&mut self.text, name, &self.names.objective, column.cost)?;
            }
            for (row, value) in entries {
                entry(&mut self.text, name, &self.names.rows[row], value)?;
            }
        }
        mark(&mut self.text, false)
    }

    fn right_hand_sides(&mut self) -> fmt::Result {
        self.text.push_str("RHS\n");
        if self.model.offset != 0.0 {
            entry(&mut self.text, "RHS", &self.names.objective, -self.model.offset)?;
        }
        let mut ranges = String::new();
        for (row, name) in self.model.rows.iter().zip(&self.names.rows) {
            let (_, right, range) = sides(row);
            if right != 0.0 {
                entry(&mut self.text, "RHS", name, right)?;
            }
            if let Some(range) = range {
                entry(&mut ranges, "RANGE", name, range)?;
            }
        }
        if ranges.is_empty() { Ok(()) } else { write!(self.text, "RANGES\n{ranges}") }
    }

    fn sets(&mut self) -> fmt::Result {
        if !self.model.sos1.is_empty() {
            self.text.push_str("SOS\n");
        }
        for (set, name) in self.model.sos1.iter().zip(&self.names.sets) {
            // `S1 7` would read as a member if a column were called `S1`.
            writeln!(self.text, " S1 {}{name}", if number(name).is_ok() { "SOS " } else { "" })?;
            for (position, &column) in set.members().iter().enumerate() {
                writeln!(self.text, "    {:<8}  {}", self.names.columns[column], position + 1)?;
            }
        }
        Ok(())
    }

    fn products(&mut self) -> fmt::Result {
        for group in products_by_row(self.model).chunk_by(|a, b| a.row == b.row) {
            match group[0].row {
                None => self.text.push_str("QMATRIX\n"),
                Some(row) => writeln!(self.text, "QCMATRIX   {}", self.names.rows[row])?,
            }
            for product in group {
                let [first, second] = product.columns.map(|column| &self.names.columns[column]);
                // Each of the two symmetric entries holds half, and the objective is halved again when read.
                let value = if product.row.is_some() { product.coefficient / 2.0 } else { product.coefficient };
                if first == second {
                    entry(&mut self.text, first, first, 2.0 * value)?;
                } else {
                    entry(&mut self.text, first, second, value)?;
                    entry(&mut self.text, second, first, value)?;
                }
            }
        }
        Ok(())
    }
}

/// States each side whose default differs between readers.
fn bounds(text: &mut String, column: &Column, name: &str) -> fmt::Result {
    let mut line = |code: &str, value: Option<f64>| match value {
        Some(value) => writeln!(text, " {code} BOUND     {name:<8}  {}", Number(value)),
        None => writeln!(text, " {code} BOUND     {name}"),
    };
    match (column.lower, column.upper) {
        (f64::NEG_INFINITY, f64::INFINITY) => return line("FR", None),
        (lower, upper) if lower == upper => return line("FX", Some(lower)),
        (f64::NEG_INFINITY, _) => line("MI", None)?,
        (lower, upper) if lower != 0.0 || upper < 0.0 => line("LO", Some(lower))?,
        _ => {}
    }
    match column.upper {
        f64::INFINITY if column.integer => line("PL", None),
        f64::INFINITY => Ok(()),
        upper => line("UP", Some(upper)),
    }
}
