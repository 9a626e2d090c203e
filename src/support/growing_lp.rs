//! An LP that is written entry by entry, in any order, and keeps its basis as it grows.

use adaro_solver::{Column, Control, Model, Row, Simplex, Stop};

use crate::support::lp;

/// New columns and rows wait here until the solver is next asked for.
#[derive(Clone, Default)]
pub(crate) struct GrowingLp {
    solver: Option<Simplex>,
    /// Each with its entries in the rows that the solver holds already.
    columns: Vec<(Column, Vec<(usize, f64)>)>,
    rows: Vec<Row>,
}

impl GrowingLp {
    /// Begins with the columns and rows of `model`.
    pub(crate) fn starting_with(model: &Model) -> Self {
        let mut lp = Self::default();
        lp.catch_up(model);
        lp
    }

    fn settled_columns(&self) -> usize {
        self.solver.as_ref().map_or(0, Simplex::num_columns)
    }

    fn settled_rows(&self) -> usize {
        self.solver.as_ref().map_or(0, Simplex::num_rows)
    }

    pub(crate) fn add_column(&mut self, cost: f64, (lower, upper): (f64, f64)) -> usize {
        self.columns.push((Column::new(cost, lower, upper), Vec::new()));
        self.settled_columns() + self.columns.len() - 1
    }

    pub(crate) fn add_row(&mut self, (lower, upper): (f64, f64)) -> usize {
        self.rows.push(Row::new(lower, upper, []));
        self.settled_rows() + self.rows.len() - 1
    }

    /// Adds the trailing columns and rows of a model that has grown, and whose others are here already.
    pub(crate) fn catch_up(&mut self, model: &Model) {
        let (columns, rows) = (self.settled_columns() + self.columns.len(), self.settled_rows() + self.rows.len());
        self.columns.extend(model.columns[columns..].iter().map(|column| (column.clone(), Vec::new())));
        self.rows.extend_from_slice(&model.rows[rows..]);
    }

    /// Sets an entry that is not yet set. Its row or its column must be new since the last [`solver`](Self::solver).
    pub(crate) fn add_entry(&mut self, row: usize, column: usize, value: f64) {
        match (row.checked_sub(self.settled_rows()), self.settled_columns()) {
            _ if value == 0.0 => {}
            (Some(new), _) => self.rows[new].entries.push((column, value)),
            (None, settled) => self.columns[column - settled].1.push((row, value)),
        }
    }

    pub(crate) fn set_column_bounds(&mut self, column: usize, (lower, upper): (f64, f64)) {
        match (column.checked_sub(self.settled_columns()), &mut self.solver) {
            (None, Some(solver)) => solver.set_column_bounds(column, lower, upper),
            (new, _) => {
                let column = &mut self.columns[new.unwrap_or(column)].0;
                (column.lower, column.upper) = (lower, upper);
            }
        }
    }

    pub(crate) fn set_row_bounds(&mut self, row: usize, (lower, upper): (f64, f64)) {
        match (row.checked_sub(self.settled_rows()), &mut self.solver) {
            (None, Some(solver)) => solver.set_row_bounds(row, lower, upper),
            (new, _) => {
                let row = &mut self.rows[new.unwrap_or(row)];
                (row.lower, row.upper) = (lower, upper);
            }
        }
    }

    /// The solver, holding everything added so far.
    pub(crate) fn solver(&mut self, control: &Control) -> Result<&mut Simplex, Stop> {
        let (columns, rows) = (std::mem::take(&mut self.columns), std::mem::take(&mut self.rows));
        match &mut self.solver {
            Some(solver) => {
                for (column, entries) in &columns {
                    solver.add_column(column, entries).map_err(|_| Stop::Numerical)?;
                }
                if !rows.is_empty() {
                    solver.add_rows(&rows).map_err(|_| Stop::Numerical)?;
                }
                Ok(solver)
            }
            empty => {
                let mut model = Model::default();
                (model.columns, model.rows) = (columns.into_iter().map(|column| column.0).collect(), rows);
                Ok(empty.insert(lp::build(&model, control)?))
            }
        }
    }

    /// What has been added since the solver was last asked for: all of the LP, if it never was.
    pub(crate) fn to_model(&self) -> Model {
        let mut model = Model::default();
        (model.columns, model.rows) = (self.columns.iter().map(|column| column.0.clone()).collect(), self.rows.clone());
        model
    }

    /// The solver as it was last handed out, if it has been.
    pub(crate) fn settled(&self) -> Option<&Simplex> {
        self.solver.as_ref()
    }

    /// Like [`settled`](Self::settled).
    pub(crate) fn settled_mut(&mut self) -> Option<&mut Simplex> {
        self.solver.as_mut()
    }
}
