//! The values that a file gives, checked against the model as they come, so that memory follows the model's size.

use std::collections::{HashMap, HashSet};

use adaro_solver::io::unescaped;

use crate::io::{Error, Warning, pattern, slacks};
use crate::{Problem, Stage};

pub(super) struct Given<'a> {
    problem: &'a Problem,
    pub(super) stage: Stage,
    columns: HashMap<&'a str, usize>,
    rows: HashSet<&'a str>,
    values: Vec<Option<f64>>,
    /// Whether the file's format leaves out the columns that are zero.
    pub(super) omits_zeros: bool,
    /// Whether a decimal mark has been guessed, which is warned of once.
    pub(super) has_guessed_mark: bool,
    pub(super) warnings: Vec<Warning>,
}

impl<'a> Given<'a> {
    pub(super) fn new(problem: &'a Problem, stage: Stage) -> Self {
        let model = problem.model();
        let columns = model.columns.iter().map(|column| column.name.as_str()).zip(0..).collect();
        let rows = model.rows.iter().map(|row| row.name.as_str()).collect();
        Self {
            problem,
            stage,
            columns,
            rows,
            values: vec![None; model.columns.len()],
            omits_zeros: false,
            has_guessed_mark: false,
            warnings: Vec::new(),
        }
    }

    /// Forgets the values so far, to take another list.
    pub(super) fn restart(&mut self, stage: Stage) {
        self.stage = stage;
        self.values.fill(None);
    }

    /// The most names that a file can give.
    pub(super) fn capacity(&self) -> usize {
        self.values.len() + self.problem.model().rows.len()
    }

    /// Xpress's escapes are undone in the model, and Gurobi's JSON keeps characters that its LP files replace.
    fn column(&self, name: &str) -> Option<usize> {
        let respelt = || self.columns.get(&*unescaped(name)).or_else(|| self.columns.get(&*as_in_gurobi_lp(name)));
        self.columns.get(name).or_else(respelt).copied()
    }

    /// Whether the name is that of a column, or of a slack that was turned back into a range.
    pub(super) fn knows(&self, name: &str) -> bool {
        let is_row = |row: &str| self.rows.contains(row) || self.rows.contains(&*as_in_gurobi_lp(row));
        !name.is_empty() && (self.column(name).is_some() || slacks::is_range_name(name, is_row))
    }

    /// Whether the name may be that of one of the stage's columns, misspelt.
    pub(super) fn is_near_a_name(&self, name: &str) -> bool {
        pattern::is_near(name, self.problem.names(self.stage))
    }

    pub(super) fn has_row(&self, name: &str) -> bool {
        self.rows.contains(name)
    }

    /// Warns if `status`, which is what the file says of its own values, marks them as no solution.
    pub(super) fn note_status(&mut self, status: &str) {
        let words = status.to_lowercase();
        if ["infeasible", "no integer solution"].iter().any(|mark| words.contains(mark)) {
            let text = format!("the file marks its own values as `{}`, so they may not be a solution", status.trim());
            self.warnings.push(Warning::new(None, "", text, 0));
        }
    }

    /// The columns of the stage whose values may have more than `digits` digits: all but the small whole ones.
    pub(super) fn possibly_rounded(&self, digits: i32) -> impl Iterator<Item = &'a str> {
        let columns = &self.problem.model().columns;
        let is_exact = move |at: usize, value: f64| columns[at].integer && value.abs() < 10_f64.powi(digits);
        let is_rounded = move |&at: &usize| self.values[at].is_some_and(|value| value != 0.0 && !is_exact(at, value));
        self.problem.columns_of(self.stage).filter(is_rounded).map(|at| columns[at].name.as_str())
    }

    /// `value` may be an error if the column is of another stage, and so of no interest.
    pub(super) fn set(&mut self, name: &str, value: Result<f64, Error>) -> Result<(), Error> {
        let Some(column) = self.column(name) else {
            if self.knows(name) {
                return Ok(());
            }
            let suggestion = pattern::suggestion(name, self.problem.names(self.stage));
            return Err(Error::misnamed(name, format!("the model has no column `{name}`{suggestion}")));
        };
        let value = if self.problem.stages()[column] == self.stage { value } else { Ok(0.0) };
        match self.values[column].replace(value.map_err(|error| error.about(name))?) {
            Some(_) => Err(given_twice(name)),
            None => Ok(()),
        }
    }

    pub(super) fn in_order(&self) -> Result<Vec<f64>, Error> {
        let model = self.problem.model();
        // Pyomo fixes the column that carries the objective's constant by a row.
        let fixing_rows =
            self.problem.rows_of(self.stage).map(|row| &model.rows[row]).filter(|row| row.lower == row.upper);
        let fixed_by_row: HashMap<usize, f64> = (fixing_rows.filter_map(|row| match row.entries[..] {
            [(column, coefficient)] => Some((column, row.lower / coefficient)).filter(|fixed| fixed.1.is_finite()),
            _ => None,
        }))
        .collect();
        let value_of = |index: usize| {
            let column = &model.columns[index];
            let fixed = (column.lower == column.upper).then_some(column.lower).or(fixed_by_row.get(&index).copied());
            let value = self.values[index].or(fixed).or(self.omits_zeros.then_some(0.0));
            value
                .ok_or_else(|| Error::misnamed(&column.name, format!("no value is given for column `{}`", column.name)))
        };
        self.problem.columns_of(self.stage).map(value_of).collect()
    }
}

fn as_in_gurobi_lp(name: &str) -> String {
    name.replace([' ', ':'], "_")
}

pub(super) fn given_twice(name: &str) -> Error {
    Error::misnamed(name, format!("`{name}` is given twice"))
}
