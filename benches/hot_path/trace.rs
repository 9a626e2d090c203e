//! A recorded sequence of edits and solves, and its replay on adaro's simplex.

use adaro_solver::{Column, LpStatus, Model, Row, Simplex};

/// One call on a solver.
#[derive(Clone)]
pub(crate) enum Step {
    RowBounds(usize, f64, f64),
    ColumnBounds(usize, f64, f64),
    Cost(usize, f64),
    /// A column, with its entries by row.
    AddColumn(Column, Vec<(usize, f64)>),
    AddRows(Vec<Row>),
    Solve,
}

impl Step {
    /// Returns the objective after a solve; it is infinite if the LP is infeasible.
    pub(crate) fn apply(&self, lp: &mut Simplex) -> Option<f64> {
        match self {
            &Self::RowBounds(row, lower, upper) => lp.set_row_bounds(row, lower, upper),
            &Self::ColumnBounds(column, lower, upper) => lp.set_column_bounds(column, lower, upper),
            &Self::Cost(column, cost) => lp.set_cost(column, cost),
            Self::AddColumn(column, entries) => drop(lp.add_column(column, entries).expect("the column is valid")),
            Self::AddRows(rows) => lp.add_rows(rows).expect("the rows are valid"),
            Self::Solve => {
                assert!(matches!(lp.solve(), LpStatus::Optimal | LpStatus::Infeasible));
                return Some(lp.objective());
            }
        }
        None
    }
}

/// A model, which is solved before timing starts, and the steps to time.
pub(crate) struct Trace {
    pub(crate) name: String,
    pub(crate) model: Model,
    pub(crate) steps: Vec<Step>,
}

impl Trace {
    pub(crate) fn new(name: impl Into<String>, model: Model) -> Self {
        Self { name: name.into(), model, steps: Vec::new() }
    }

    pub(crate) fn solves(&self) -> usize {
        self.steps.iter().filter(|step| matches!(step, Step::Solve)).count()
    }

    /// The solver as the steps find it.
    pub(crate) fn start(&self) -> Simplex {
        let mut lp = Simplex::new(&self.model).expect("the model is valid");
        lp.solve();
        lp
    }

    /// Returns the objective of each solve.
    pub(crate) fn replay(&self, lp: &mut Simplex) -> Vec<f64> {
        self.steps.iter().filter_map(|step| step.apply(lp)).collect()
    }
}
