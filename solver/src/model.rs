//! A linear model as plain data: what readers produce and solvers consume.

use smallvec::SmallVec;

use crate::display::clipped;

/// Whether the objective is minimised or maximised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Smaller is better.
    #[default]
    Minimize,
    /// Larger is better.
    Maximize,
}

impl Sense {
    /// The factor that turns an objective value into minimisation form, and back.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// A variable. A missing bound is an infinity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// May be empty.
    pub name: String,
    /// The objective coefficient.
    pub cost: f64,
    /// The lower bound.
    pub lower: f64,
    /// The upper bound.
    pub upper: f64,
    /// Whether only whole values are allowed.
    pub integer: bool,
}

impl Column {
    /// A continuous column with no name.
    pub fn new(cost: f64, lower: f64, upper: f64) -> Self {
        Self { name: String::new(), cost, lower, upper, integer: false }
    }

    /// The same column under `name`.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The same column, held to whole values.
    #[must_use]
    pub fn integer(self) -> Self {
        Self { integer: true, ..self }
    }

    pub(crate) fn fault(&self) -> Option<&'static str> {
        (!self.cost.is_finite()).then_some("the cost is NaN or infinite").or(bounds_fault(self.lower, self.upper))
    }
}

/// The constraint `lower <= sum of coefficient * column <= upper`. A missing side is an infinity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// May be empty.
    pub name: String,
    /// The lower side.
    pub lower: f64,
    /// The upper side.
    pub upper: f64,
    /// Column indices with their coefficients, in any order. No column may appear twice.
    pub entries: Vec<(usize, f64)>,
}

impl Row {
    /// A row with no name.
    pub fn new(lower: f64, upper: f64, entries: impl IntoIterator<Item = (usize, f64)>) -> Self {
        Self { name: String::new(), lower, upper, entries: entries.into_iter().collect() }
    }

    /// The same row under `name`.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The row's level at the given column values.
    pub fn activity(&self, values: &[f64]) -> f64 {
        self.entries.iter().map(|&(column, coefficient)| coefficient * values[column]).sum()
    }
}

/// A special ordered set of type 1: at most one member may be nonzero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sos1 {
    /// May be empty.
    pub name: String,
    pub(crate) members: SmallVec<[usize; 2]>,
}

impl Sos1 {
    /// A set of the given columns.
    pub fn new(members: impl IntoIterator<Item = usize>) -> Self {
        Self { name: String::new(), members: members.into_iter().collect() }
    }

    /// The member columns, in order.
    pub fn members(&self) -> &[usize] {
        &self.members
    }
}

/// The term `coefficient * first * second`. Files can hold these; the solvers of this crate refuse them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Product {
    /// The row that holds the term, or `None` for the objective.
    pub row: Option<usize>,
    /// The two columns that are multiplied.
    pub columns: [usize; 2],
    /// The whole coefficient: any factor of one half in the file's notation is already applied.
    pub coefficient: f64,
}

impl Product {
    /// A term of `row`, or of the objective if that is `None`.
    pub fn new(row: Option<usize>, columns: [usize; 2], coefficient: f64) -> Self {
        Self { row, columns, coefficient }
    }
}

/// A linear or mixed-integer program.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// May be empty.
    pub name: String,
    /// The direction of the objective.
    pub sense: Sense,
    /// The objective's constant.
    pub offset: f64,
    /// The variables.
    pub columns: Vec<Column>,
    /// The constraints.
    pub rows: Vec<Row>,
    /// The SOS-1 sets.
    pub sos1: Vec<Sos1>,
    /// Products of two columns.
    pub products: Vec<Product>,
}

/// A model that cannot be solved as it is stated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {fault}")]
pub struct ModelError {
    place: String,
    name: Option<Box<str>>,
    fault: &'static str,
}

impl ModelError {
    /// `kind` is "row", "column" or the like; the index stands in for an empty name.
    pub(crate) fn new(kind: &str, name: &str, index: usize, fault: &'static str) -> Self {
        let place = if name.is_empty() { format!("{kind} {index}") } else { format!("{kind} `{name}`") };
        Self { place: clipped(&place), name: (!name.is_empty()).then(|| name.into()), fault }
    }

    /// The name of the row, column or set at fault, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    fn in_objective(fault: &'static str) -> Self {
        Self { place: "the objective".into(), name: None, fault }
    }
}

/// The bound or side that a number from another tool stands for: from 1e20 up, an infinity.
///
/// ```
/// assert_eq!([1e19, -1e30].map(adaro_solver::as_bound), [1e19, f64::NEG_INFINITY]);
/// ```
pub fn as_bound(value: f64) -> f64 {
    /// Tools spell an infinite bound as 1e20, 1e30 or 1e100.
    const INFINITE: f64 = 1e20;
    if value.abs() >= INFINITE { f64::INFINITY.copysign(value) } else { value }
}

/// Crossed bounds are no fault: they make the model infeasible.
pub(crate) fn bounds_fault(lower: f64, upper: f64) -> Option<&'static str> {
    if lower.is_nan() || upper.is_nan() {
        Some("a bound is NaN")
    } else if lower == f64::INFINITY || upper == f64::NEG_INFINITY {
        Some(
            "a lower bound of +infinity or an upper bound of -infinity allows no value (1e20 and up count as infinite)",
        )
    } else {
        None
    }
}

impl Model {
    /// Appends a column and returns its index.
    pub fn add_column(&mut self, column: Column) -> usize {
        self.columns.push(column);
        self.columns.len() - 1
    }

    /// Appends a row and returns its index.
    pub fn add_row(&mut self, row: Row) -> usize {
        self.rows.push(row);
        self.rows.len() - 1
    }

    /// The linear objective at the given column values, with the constant.
    pub fn objective(&self, values: &[f64]) -> f64 {
        self.offset + self.columns.iter().zip(values).map(|(column, value)| column.cost * value).sum::<f64>()
    }

    /// Replaces each bound and side by what it [stands for](as_bound).
    pub fn restore_infinities(&mut self) {
        let bounds = self.columns.iter_mut().flat_map(|column| [&mut column.lower, &mut column.upper]);
        let sides = self.rows.iter_mut().flat_map(|row| [&mut row.lower, &mut row.upper]);
        bounds.chain(sides).for_each(|value| *value = as_bound(*value));
    }

    /// Checks that every number is usable and every index is in range.
    ///
    /// # Errors
    /// The first fault, with the name of its row, column or set.
    pub fn validate(&self) -> Result<(), ModelError> {
        if !self.offset.is_finite() {
            return Err(ModelError::in_objective("the constant is NaN or infinite"));
        }
        for (index, column) in self.columns.iter().enumerate() {
            if let Some(fault) = column.fault() {
                return Err(ModelError::new("column", &column.name, index, fault));
            }
        }
        let mut last_seen_in = vec![usize::MAX; self.columns.len()];
        let mut index_fault = |column: usize, list: usize| match last_seen_in.get_mut(column) {
            None => Some("a column index is out of range"),
            Some(seen) => (std::mem::replace(seen, list) == list).then_some("a column appears twice"),
        };
        for (index, row) in self.rows.iter().enumerate() {
            let entry_fault = row.entries.iter().find_map(|&(column, value)| {
                index_fault(column, index).or((!value.is_finite()).then_some("a coefficient is NaN or infinite"))
            });
            if let Some(fault) = entry_fault.or(bounds_fault(row.lower, row.upper)) {
                return Err(ModelError::new("row", &row.name, index, fault));
            }
        }
        for (index, set) in self.sos1.iter().enumerate() {
            if let Some(fault) = set.members.iter().find_map(|&column| index_fault(column, self.rows.len() + index)) {
                return Err(ModelError::new("SOS-1 set", &set.name, index, fault));
            }
        }
        for (index, product) in self.products.iter().enumerate() {
            if product.row.is_some_and(|row| row >= self.rows.len())
                || product.columns.iter().any(|&column| column >= self.columns.len())
            {
                return Err(ModelError::new("product", "", index, "an index is out of range"));
            }
            if !product.coefficient.is_finite() {
                return Err(self.product_error(product, "the coefficient of a product is NaN or infinite"));
            }
        }
        Ok(())
    }

    /// [`validate`](Self::validate), and refuses products.
    pub(crate) fn validate_linear(&self) -> Result<(), ModelError> {
        self.validate()?;
        match self.products.first() {
            Some(product) => Err(self.product_error(product, "a product of two columns is not linear")),
            None => Ok(()),
        }
    }

    /// The entries of `row`, less zeros and what rounding left of zeros: those that are tiny next to the largest and
    /// cannot move the row. Dividing by one would turn a violation far inside the tolerance into a real bound.
    pub(crate) fn entries_without_dust(&self, row: &Row) -> impl Iterator<Item = (usize, f64)> {
        /// A thousand terms of this size still add up to a tenth of the feasibility tolerance.
        const DUST: f64 = 1e-11;
        let largest = row.entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        let reach = |column: usize| self.columns[column].lower.abs().max(self.columns[column].upper.abs());
        let is_tiny = move |value: f64| value.abs() <= DUST * largest;
        // Beside a big-M, a tiny term that stays shows that the others of its size are real as well.
        let stays = |&(column, value): &(usize, f64)| is_tiny(value) && value.abs() * reach(column) > DUST;
        let keeps_all = row.entries.iter().any(stays);
        row.entries.iter().copied().filter(move |&(_, value)| value != 0.0 && (keeps_all || !is_tiny(value)))
    }

    fn product_error(&self, product: &Product, fault: &'static str) -> ModelError {
        match product.row {
            Some(row) => ModelError::new("row", &self.rows[row].name, row, fault),
            None => ModelError::in_objective(fault),
        }
    }
}
