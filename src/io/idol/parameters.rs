//! idol's `.par` file, which adds multiples of the parameters to right-hand sides, costs and coefficients.

use std::collections::BTreeMap;

use adaro_solver::{Model, Product};

use super::{Error, Names, finite_number, numbered_lines};

/// The longest line, under `@MAT`, has this many words.
const MAX_WORDS: usize = 4;

/// Terms to add to a model, by row; `None` is the objective. Repeats add up.
#[derive(Default)]
pub(super) struct Terms {
    linear: BTreeMap<Option<usize>, BTreeMap<usize, f64>>,
    products: BTreeMap<(Option<usize>, [usize; 2]), f64>,
}

pub(super) fn parse(text: &str, names: &Names<'_>) -> Result<Terms, Error> {
    let mut terms = Terms::default();
    let mut section = None;
    for (number, line) in numbered_lines(text) {
        match ["@RHS", "@OBJ", "@MAT"].into_iter().find(|tag| line.trim().eq_ignore_ascii_case(tag)) {
            Some(tag) => section = Some(tag),
            None => terms.read(section, line, names).map_err(|error| error.at_line(number))?,
        }
    }
    section.map(|_| terms).ok_or_else(|| Error::new("the file is empty; expected `@RHS`, `@OBJ` or `@MAT`"))
}

impl Terms {
    fn read(&mut self, section: Option<&str>, line: &str, names: &Names<'_>) -> Result<(), Error> {
        let words: Vec<&str> = line.split_whitespace().take(MAX_WORDS + 1).collect();
        let (row, column, parameter, number) = match (section, words.as_slice()) {
            (Some("@RHS"), &[row, parameter, number]) => (Some(row), None, parameter, number),
            (Some("@OBJ"), &[column, parameter, number]) => (None, Some(column), parameter, number),
            (Some("@MAT"), &[row, column, parameter, number]) => (Some(row), Some(column), parameter, number),
            (Some("@RHS"), _) => return Err(Error::new("expected a row, a parameter and a number")),
            (Some("@OBJ"), _) => return Err(Error::new("expected a column, a parameter and a number")),
            (Some(_), _) => return Err(Error::new("expected a row, a column, a parameter and a number")),
            (None, _) => return Err(Error::new("expected `@RHS`, `@OBJ` or `@MAT`")),
        };
        let row = row.map(|name| names.rows.find(name)).transpose()?;
        let (parameter, number) = (names.parameters.find(parameter)?, finite_number(number)?);
        match column {
            Some(name) => *self.products.entry((row, [parameter, names.columns.find(name)?])).or_default() += number,
            None => self.add_linear(row, parameter, -number),
        }
        Ok(())
    }

    pub(super) fn add_linear(&mut self, row: Option<usize>, column: usize, coefficient: f64) {
        *self.linear.entry(row).or_default().entry(column).or_default() += coefficient;
    }

    pub(super) fn add_to(self, model: &mut Model) {
        for (row, mut added) in self.linear {
            let Some(row) = row else {
                added.into_iter().for_each(|(column, cost)| model.columns[column].cost += cost);
                continue;
            };
            let entries = &mut model.rows[row].entries;
            for (column, coefficient) in entries.iter_mut() {
                *coefficient += added.remove(column).unwrap_or(0.0);
            }
            entries.extend(added);
            entries.retain(|&(_, coefficient)| coefficient != 0.0);
        }
        let products = self.products.into_iter().filter(|&(_, coefficient)| coefficient != 0.0);
        model.products.extend(products.map(|((row, columns), coefficient)| Product::new(row, columns, coefficient)));
    }
}
