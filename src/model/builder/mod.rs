//! States a two-stage problem in Rust, with named variables and operators.
//!
//! No step can fail, so that a model reads like its mathematics. The first fault is kept, and `build` returns it.

mod domain;
mod expression;
mod matrices;
mod sets;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering};

use adaro_solver::{Model, Product, Row, Sense, as_bound};

pub use domain::Domain;
pub use expression::{Constraint, Expression, Variable, sum};
pub use matrices::Matrices;

use crate::error::Subject;
use crate::{Error, Problem, Stage};

/// Gives each builder a number of its own, by which it knows its variables.
static NEXT_BUILDER: AtomicUsize = AtomicUsize::new(0);

/// Collects variables, constraints and an objective, and makes a [`Problem`] of them.
///
/// ```
/// use adaro::Builder;
///
/// let mut model = Builder::new();
/// let stock = model.first_stage("stock", 0.0..);
/// let demand = model.uncertain("demand", 80.0..=120.0);
/// let rush = model.recourse("rush", 0.0..=30.0);
/// model.constrain("serve", (stock + rush).at_least(demand));
/// model.minimize(3.0 * stock + 2.0 * rush);
/// let problem = model.build()?;
/// assert_eq!(problem.num_rows(adaro::Stage::Recourse), 1);
/// # Ok::<(), adaro::Error>(())
/// ```
#[derive(Debug)]
pub struct Builder {
    id: usize,
    model: Model,
    stages: Vec<Stage>,
    stage_sizes: [usize; 3],
    objective: Expression,
    /// The names given to [`set_rows`](Self::set_rows), if it was called.
    listed_set_rows: Option<Vec<String>>,
    /// The rows that are the set's whether or not they are listed.
    own_set_rows: Vec<usize>,
    /// The first row whose decisions all have a coefficient of zero.
    shrinking_row: Option<usize>,
    fault: Option<Error>,
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl Builder {
    /// A model with no variables, which minimises zero.
    pub fn new() -> Self {
        Self {
            id: NEXT_BUILDER.fetch_add(1, Ordering::Relaxed),
            model: Model::default(),
            stages: Vec::new(),
            stage_sizes: [0; 3],
            objective: Expression::default(),
            listed_set_rows: None,
            own_set_rows: Vec::new(),
            shrinking_row: None,
            fault: None,
        }
    }

    /// Names the model, for the files that it is written to.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.model.name = name.into();
    }

    /// Adds a variable `x`, chosen before the uncertainty is revealed. It may be integer.
    pub fn first_stage(&mut self, name: impl Into<String>, domain: impl Into<Domain>) -> Variable {
        self.variable(Stage::First, name.into(), domain.into())
    }

    /// Adds a parameter `u`, chosen by the adversary. It may be integer.
    pub fn uncertain(&mut self, name: impl Into<String>, domain: impl Into<Domain>) -> Variable {
        self.variable(Stage::Uncertain, name.into(), domain.into())
    }

    /// Adds a variable `y`, chosen once `u` is known. It may be integer.
    pub fn recourse(&mut self, name: impl Into<String>, domain: impl Into<Domain>) -> Variable {
        self.variable(Stage::Recourse, name.into(), domain.into())
    }

    /// Adds a row. One of uncertain variables alone shapes the uncertainty set, unless
    /// [that set's rows are listed](Self::set_rows); any other must hold for every `u`.
    pub fn constrain(&mut self, name: impl Into<String>, constraint: Constraint) {
        let (name, Constraint { body, lower, upper }) = (name.into(), constraint);
        let row = Subject::Row(&name);
        if let Some(fault) = self.fault_in(&body) {
            return self.refuse(format!("{row} {fault}"));
        }
        let entries = entries_of(&body);
        let products = products_of(&body, Some(self.model.rows.len()));
        let is_of_set = |column: usize| self.stages[column] == Stage::Uncertain;
        let shapes_set = products.is_empty() && !entries.is_empty() && entries.iter().all(|entry| is_of_set(entry.0));
        if shapes_set && !body.variables().all(|variable| is_of_set(variable.column)) {
            self.shrinking_row.get_or_insert(self.model.rows.len());
        }
        // An infinite constant lifts the row, as in `x.at_most(f64::INFINITY)`.
        let shift = |side: f64| if as_bound(side).is_infinite() { side } else { side - body.constant };
        self.model.add_row(Row::new(shift(lower), shift(upper), entries).named(name));
        self.model.products.extend(products);
    }

    /// Says that the uncertainty set is made of the rows with these names, those of the ready-made sets, and the bounds
    /// of `u`. Every other row must hold for every `u`, even one of uncertain variables alone. Calls add up.
    ///
    /// ```
    /// use adaro::{Builder, Stage};
    ///
    /// let mut model = Builder::new();
    /// let [a, b] = ["a", "b"].map(|name| model.uncertain(name, 0.0..=1.0));
    /// model.constrain("budget", (a + b).at_most(1.0));
    /// model.constrain("line", (a - b).at_most(2.0));
    /// model.set_rows(&["budget"]);
    /// assert_eq!(model.build()?.num_rows(Stage::Uncertain), 1);
    /// # Ok::<(), adaro::Error>(())
    /// ```
    pub fn set_rows(&mut self, names: &[&str]) {
        self.listed_set_rows.get_or_insert_default().extend(names.iter().map(|&name| name.to_owned()));
    }

    /// Seeks the plan whose highest `cost` is lowest. This replaces any earlier objective.
    pub fn minimize(&mut self, cost: impl Into<Expression>) {
        (self.model.sense, self.objective) = (Sense::Minimize, cost.into());
    }

    /// Seeks the plan whose lowest `profit` is highest. This replaces any earlier objective.
    pub fn maximize(&mut self, profit: impl Into<Expression>) {
        (self.model.sense, self.objective) = (Sense::Maximize, profit.into());
    }

    /// The problem as stated. The variables stay valid, for reading results.
    ///
    /// # Errors
    /// If a name is used twice, a variable comes from another builder, a ready-made set is ill-formed, or
    /// [`Problem::from_model`] or [`Problem::with_set_rows`] refuses the model. Unless the set's rows are listed, also if
    /// a row would join the set because its decisions all have a coefficient of zero. The message names the row or variable.
    pub fn build(mut self) -> Result<Problem, Error> {
        if let Some(fault) = self.fault_in(&self.objective) {
            self.refuse(format!("the objective {fault}"));
        }
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        let set_rows = self.stated_set_rows()?;
        refuse_repeats("variables", Subject::Column, self.model.columns.iter().map(|column| column.name.as_str()))?;
        refuse_repeats("rows", Subject::Row, self.model.rows.iter().map(|row| row.name.as_str()))?;
        for (column, cost) in entries_of(&self.objective) {
            self.model.columns[column].cost = cost;
        }
        self.model.offset = self.objective.constant;
        self.model.products.extend(products_of(&self.objective, None));
        let problem = Problem::from_model(self.model, self.stages)?;
        match set_rows {
            Some(rows) => problem.with_set_rows(rows),
            None => Ok(problem),
        }
    }

    /// The rows of the set, if they are listed. If not, no row may join it by accident.
    fn stated_set_rows(&self) -> Result<Option<Vec<usize>>, Error> {
        let rows = &self.model.rows;
        match (&self.listed_set_rows, self.shrinking_row) {
            (Some(names), _) => {
                let named = rows.iter().map(|row| row.name.as_str()).zip(0..).filter(|pair| !pair.0.is_empty());
                let by_name: HashMap<&str, usize> = named.collect();
                let find = |name: &String| {
                    let missing =
                        || Error::Input(format!("the set lists {}, which does not exist", Subject::Row(name)));
                    by_name.get(name.as_str()).copied().ok_or_else(missing)
                };
                names
                    .iter()
                    .map(find)
                    .chain(self.own_set_rows.iter().copied().map(Ok))
                    .collect::<Result<_, _>>()
                    .map(Some)
            }
            (None, Some(row)) => Err(Error::Input(format!(
                "{} has a coefficient of zero on every first-stage and recourse variable, so it would shrink the \
                 uncertainty set; say which rows are the set with `set_rows`",
                Subject::Row(&rows[row].name)
            ))),
            (None, None) => Ok(None),
        }
    }

    /// Adds a row that is the set's whether or not it is listed.
    fn constrain_set(&mut self, name: String, constraint: Constraint) {
        self.own_set_rows.push(self.model.rows.len());
        self.constrain(name, constraint);
    }

    fn variable(&mut self, stage: Stage, name: String, domain: Domain) -> Variable {
        let column = self.model.add_column(domain.column(name));
        let index = self.stage_sizes[stage as usize];
        self.stage_sizes[stage as usize] += 1;
        self.stages.push(stage);
        Variable { builder: self.id, column, stage, index }
    }

    fn fault_in(&self, expression: &Expression) -> Option<&'static str> {
        if expression.variables().any(|variable| variable.builder != self.id) {
            Some("uses a variable of another builder")
        } else if expression.is_cubic {
            Some("multiplies three or more variables; a product must be of one uncertain variable and one other")
        } else {
            expression.constant.is_nan().then_some("holds a NaN, or an infinite multiple of a variable")
        }
    }

    fn refuse(&mut self, message: String) {
        self.fault.get_or_insert(Error::Input(message));
    }
}

/// Adds up the numbers under each key, and drops the totals of zero.
fn totals<K: Ord>(terms: impl Iterator<Item = (K, f64)>) -> impl Iterator<Item = (K, f64)> {
    let mut totals = BTreeMap::new();
    terms.for_each(|(key, number)| *totals.entry(key).or_insert(0.0) += number);
    totals.into_iter().filter(|total| total.1 != 0.0)
}

fn entries_of(expression: &Expression) -> Vec<(usize, f64)> {
    totals(expression.terms.iter().map(|&(variable, factor)| (variable.column, factor))).collect()
}

fn products_of(expression: &Expression, row: Option<usize>) -> Vec<Product> {
    let ordered = |[a, b]: [Variable; 2]| [a.column.min(b.column), a.column.max(b.column)];
    let products = expression.products.iter().map(|&(pair, factor)| (ordered(pair), factor));
    totals(products).map(|(columns, factor)| Product::new(row, columns, factor)).collect()
}

/// An empty name is no name, and may repeat.
fn refuse_repeats<'a>(
    kind: &str,
    subject: fn(&'a str) -> Subject<'a>,
    mut names: impl Iterator<Item = &'a str>,
) -> Result<(), Error> {
    let mut seen = HashSet::new();
    match names.find(|name| !name.is_empty() && !seen.insert(*name)) {
        Some(name) => Err(Error::Input(format!("{} is stated twice: two {kind} are named `{name}`", subject(name)))),
        None => Ok(()),
    }
}
