//! An ordinary model whose columns are each assigned to a stage, and the rules that such a model must keep.

use adaro_solver::{Model, Product, Sense};

use crate::Error;
use crate::error::Subject;

/// When a column's value is chosen, and by whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// `x`: chosen now, by the planner.
    First,
    /// `u`: chosen next, by the adversary.
    Uncertain,
    /// `y`: chosen last, by the planner, who by then knows `u`.
    Recourse,
}

/// A two-stage problem: the best `x`, against the worst `u`, followed by the best `y`.
///
/// Rows of uncertain columns alone define the uncertainty set, unless [its rows are listed](Self::with_set_rows). Rows
/// of first-stage columns alone restrict `x`. Every other row must hold for all `u`, once `y` is chosen. Plans,
/// scenarios and responses are vectors in the order of [`names`](Self::names).
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    model: Model,
    stages: Vec<Stage>,
    row_stages: Vec<Stage>,
    is_set_listed: bool,
}

impl Problem {
    /// Reads `model` as a two-stage problem, given the stage of each column. A bound or side of 1e20 or more is infinite.
    ///
    /// # Errors
    /// If a number is NaN, a product is not of an uncertain column and one of another stage, or the model has an
    /// SOS-1 set. The uncertainty set is tested when the problem is solved.
    pub fn from_model(mut model: Model, stages: Vec<Stage>) -> Result<Self, Error> {
        if stages.len() != model.columns.len() {
            return Err(Error::Input(format!("{} stages are given for {} columns", stages.len(), model.columns.len())));
        }
        model.restore_infinities();
        model.validate()?;
        let problem = Self::derived(model, stages);
        problem.refuse_unsupported()?;
        Ok(problem)
    }

    /// The same problem, whose uncertainty set is made of these rows of the model and the bounds of `u`.
    ///
    /// Every other row must then hold for all `u`, even one of uncertain columns alone.
    ///
    /// ```
    /// use adaro::{Builder, Options, Status};
    ///
    /// let mut model = Builder::new();
    /// let load = model.uncertain("load", 20.0..=40.0);
    /// model.constrain("line", load.at_most(30.0));
    /// let problem = model.build()?.with_set_rows([])?;
    /// assert_eq!(adaro::solve(&problem, &Options::default())?.status, Status::Infeasible);
    /// # Ok::<(), adaro::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such row, it holds a first-stage or recourse column, or it holds no column and cannot be met.
    pub fn with_set_rows(mut self, rows: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let by_columns = row_stages(&self.model, &self.stages);
        self.row_stages = by_columns.iter().map(|&stage| outside_set(stage)).collect();
        for row in rows {
            match by_columns.get(row) {
                Some(Stage::Uncertain) => self.row_stages[row] = Stage::Uncertain,
                Some(_) => self.refuse_as_set_row(row)?,
                None => {
                    let count = by_columns.len();
                    return Err(Error::Input(format!("the set lists row {row}, but the model has {count} rows")));
                }
            }
        }
        Ok(Self { is_set_listed: true, ..self })
    }

    /// The rows of the model that shape the uncertainty set, if they were [listed](Self::with_set_rows).
    pub fn listed_set_rows(&self) -> Option<impl Iterator<Item = usize>> {
        self.is_set_listed.then(|| self.rows_of(Stage::Uncertain))
    }

    /// Whether the list of the set's rows leaves out a row of uncertain columns alone.
    #[cfg(feature = "files")]
    pub(crate) fn has_limits_of_u_alone(&self) -> bool {
        self.row_stages != row_stages(&self.model, &self.stages)
    }

    /// Of the rows that are not of `u` alone, only one that says nothing may be listed.
    fn refuse_as_set_row(&self, index: usize) -> Result<(), Error> {
        let (row, name) = (&self.model.rows[index], self.row_label(index));
        let linear = row.entries.iter().filter(|entry| entry.1 != 0.0).map(|entry| entry.0);
        let multiplied = self.products().filter(|product| product.row == Some(index)).map(|product| product.columns[1]);
        match linear.chain(multiplied).find(|&column| self.stages[column] != Stage::Uncertain) {
            Some(column) => Err(Error::Unsupported(format!(
                "{} is listed in the uncertainty set, but holds the {} {}; the set may not depend on decisions",
                Subject::Row(&name),
                if self.stages[column] == Stage::First { "first-stage" } else { "recourse" },
                Subject::Column(&self.column_label(column))
            ))),
            None if row.lower > 0.0 || row.upper < 0.0 => Err(Error::UncertaintySet(format!(
                "the uncertainty set is empty: no value meets {}",
                Subject::Row(&name)
            ))),
            None => Ok(()),
        }
    }

    /// A problem that is made from a valid one, and so needs no test.
    pub(super) fn derived(model: Model, stages: Vec<Stage>) -> Self {
        Self { row_stages: row_stages(&model, &stages), model, stages, is_set_listed: false }
    }

    /// The same problem after an `edit` that keeps its rows and columns. No row joins the set by it.
    pub(super) fn edited(&self, edit: impl FnOnce(&mut Model)) -> Self {
        let mut model = self.model.clone();
        edit(&mut model);
        let mut edited = Self::derived(model, self.stages.clone());
        self.rows_of(Stage::Recourse).for_each(|row| edited.row_stages[row] = outside_set(edited.row_stages[row]));
        edited
    }

    /// The model as it was stated.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The stage of each column of [`model`](Self::model).
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The direction of the planner's objective.
    pub fn sense(&self) -> Sense {
        self.model.sense
    }

    /// The names of one stage's columns, in the model's order.
    pub fn names(&self, stage: Stage) -> impl Iterator<Item = &str> {
        self.columns_of(stage).map(|column| self.model.columns[column].name.as_str())
    }

    /// The number of columns in one stage.
    pub fn num_columns(&self, stage: Stage) -> usize {
        self.columns_of(stage).count()
    }

    /// The number of rows that restrict `x`, that define the uncertainty set, or that the recourse must meet.
    pub fn num_rows(&self, stage: Stage) -> usize {
        self.rows_of(stage).count()
    }

    pub(crate) fn columns_of(&self, stage: Stage) -> impl Iterator<Item = usize> {
        (0..self.stages.len()).filter(move |&column| self.stages[column] == stage)
    }

    pub(crate) fn rows_of(&self, stage: Stage) -> impl Iterator<Item = usize> {
        (0..self.row_stages.len()).filter(move |&row| self.row_stages[row] == stage)
    }

    pub(crate) fn stage_of_row(&self, row: usize) -> Stage {
        self.row_stages[row]
    }

    /// The products that are not zero, each with its uncertain column first.
    pub(crate) fn products(&self) -> impl Iterator<Item = Product> {
        self.model.products.iter().filter(|product| product.coefficient != 0.0).map(|product| {
            let [left, right] = product.columns;
            let columns = if self.stages[left] == Stage::Uncertain { [left, right] } else { [right, left] };
            Product::new(product.row, columns, product.coefficient)
        })
    }

    /// One value for each column of the model, from those of `x`, `u` and `y`.
    pub(crate) fn joined<T: Copy>(&self, by_stage: [&[T]; 3]) -> Vec<T> {
        let mut by_stage = by_stage.map(|values| values.iter().copied());
        self.stages.iter().filter_map(|&stage| by_stage[stage as usize].next()).collect()
    }

    /// The name of a column of the model, or its index if it has none.
    pub(crate) fn column_label(&self, column: usize) -> String {
        label(&self.model.columns[column].name, column)
    }

    /// The name of a row of the model, or its index if it has none.
    pub(crate) fn row_label(&self, row: usize) -> String {
        label(&self.model.rows[row].name, row)
    }

    fn refuse_unsupported(&self) -> Result<(), Error> {
        if let Some(set) = self.model.sos1.first() {
            let name = label(&set.name, 0);
            return Err(Error::Unsupported(format!(
                "SOS-1 {} cannot be part of a two-stage model; state it with binary columns",
                Subject::Set(&name)
            )));
        }
        for product in &self.model.products {
            let [is_left, is_right] = product.columns.map(|column| self.stages[column] == Stage::Uncertain);
            if is_left == is_right {
                let [left, right] = product.columns.map(|column| self.column_label(column));
                let fault = match product.row {
                    Some(row) => format!("{} multiplies `{left}`", Subject::Row(&self.row_label(row))),
                    None => format!("the objective multiplies {}", Subject::Column(&left)),
                };
                return Err(Error::Unsupported(format!(
                    "{fault} by `{right}`; a product must be of one uncertain column and one first-stage or \
                     recourse column"
                )));
            }
        }
        Ok(())
    }
}

/// The stage of a row that is not the set's, given the one that its columns suggest.
fn outside_set(stage: Stage) -> Stage {
    if stage == Stage::Uncertain { Stage::Recourse } else { stage }
}

pub(super) fn label(name: &str, index: usize) -> String {
    if name.is_empty() { format!("#{index}") } else { name.to_owned() }
}

/// A row belongs to the one stage whose columns it holds; a mixed row is the recourse's to meet.
fn row_stages(model: &Model, stages: &[Stage]) -> Vec<Stage> {
    let mut row_stages: Vec<Stage> = (model.rows.iter())
        .map(|row| {
            let held = row.entries.iter().filter(|entry| entry.1 != 0.0).map(|entry| stages[entry.0]);
            held.reduce(|a, b| if a == b { a } else { Stage::Recourse }).unwrap_or(Stage::First)
        })
        .collect();
    for row in model.products.iter().filter(|product| product.coefficient != 0.0).filter_map(|product| product.row) {
        row_stages[row] = Stage::Recourse;
    }
    row_stages
}
