//! Reading and setting the basis.

use super::header::Snapshot;
use super::solver::Simplex;
use super::status::{Basis, BasisStatus, Variable};

impl Simplex {
    /// Where a column or a row's activity sits. A fixed one is on the side that its reduced cost favours.
    pub fn status(&self, variable: Variable) -> BasisStatus {
        self.status_at(self.problem.index_of(variable))
    }

    fn status_at(&self, variable: usize) -> BasisStatus {
        let (lower, upper) = self.problem.bounds()[variable];
        match self.vertex.header.statuses()[variable] {
            status if status == BasisStatus::Basic || lower != upper => status,
            _ => BasisStatus::favoured_by(self.problem.sign() * self.report.reduced_costs[variable]),
        }
    }

    /// The [`status`](Self::status) of every column and row.
    pub fn basis(&self) -> Basis {
        let statuses = |variables: std::ops::Range<usize>| variables.map(|variable| self.status_at(variable)).collect();
        Basis { columns: statuses(self.num_rows()..self.problem.num_variables()), rows: statuses(0..self.num_rows()) }
    }

    /// Starts the next solve from `basis`.
    ///
    /// Missing rows are basic and missing columns nonbasic; a singular or miscounted basis is repaired.
    pub fn set_basis(&mut self, basis: &Basis) {
        self.vertex.header.set_statuses(&self.problem, |variable| match self.problem.variable_at(variable) {
            Variable::Row(row) => basis.rows.get(row).copied().or(Some(BasisStatus::Basic)),
            Variable::Column(column) => basis.columns.get(column).copied(),
        });
        self.follow_new_basis();
    }

    /// Each basic variable with its pricing weight, which holds for that basis whatever slack rows come and go.
    pub(crate) fn edge_weights(&self) -> impl Iterator<Item = (Variable, f64)> {
        let header = &self.vertex.header;
        header.basic().zip(&header.weights).map(|(variable, &weight)| (self.problem.variable_at(variable), weight))
    }

    /// Gives a variable, if it is basic, a weight from [`edge_weights`](Self::edge_weights).
    pub(crate) fn set_edge_weight(&mut self, variable: Variable, weight: f64) {
        let header = &mut self.vertex.header;
        // An explicit inverse keeps exact weights of its own.
        let is_exact = header.has_factors() && header.factor.keeps_norms();
        if let Some(position) = header.position_of(self.problem.index_of(variable)).filter(|_| !is_exact) {
            header.weights[position] = weight;
        }
    }

    pub(super) fn follow_new_basis(&mut self) {
        self.vertex.start_over();
        self.vertex.meter.add(3 * self.problem.num_variables());
        if !self.vertex.header.has_factors() && self.vertex.header.has_gaps() {
            // If this is stopped the gaps are filled blindly, and the next solve repairs the basis.
            self.prepare_factors().ok();
        }
    }

    /// Saves the basis, factors and weights (not bounds or costs), reusing the snapshot's memory.
    pub fn save(&self, snapshot: &mut Snapshot) {
        self.vertex.header.save(&self.problem, snapshot);
    }

    /// Returns to a saved basis, under the present bounds and costs, with no need to factorise it.
    ///
    /// ```
    /// # use adaro_solver::{Column, LpStatus, Model, Row, Simplex, Snapshot};
    /// let mut model = Model::default();
    /// let [x, y] = [1.0, 3.0].map(|cost| model.add_column(Column::new(cost, 0.0, 5.0)));
    /// model.add_row(Row::new(2.5, f64::INFINITY, [(x, 1.0), (y, 1.0)]));
    /// let mut lp = Simplex::new(&model)?;
    /// lp.solve();
    /// let mut parent = Snapshot::default();
    /// lp.save(&mut parent);
    /// for (lower, upper, objective) in [(0.0, 2.0, 3.5), (3.0, 5.0, 3.0)] {
    ///     lp.restore(&parent);
    ///     lp.set_column_bounds(x, lower, upper);
    ///     assert_eq!((lp.solve(), lp.objective()), (LpStatus::Optimal, objective));
    /// }
    /// # Ok::<(), adaro_solver::ModelError>(())
    /// ```
    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.vertex.header.restore(&self.problem, snapshot);
        self.follow_new_basis();
    }

    /// The variable at a position of the basis matrix, whose columns come from `[A, -I]`.
    ///
    /// There is a position for each row. A variable keeps its position until the next solve or change of basis.
    pub fn basic_variable(&self, position: usize) -> Variable {
        self.problem.variable_at(self.vertex.header.variable_at(position))
    }

    /// Overwrites `entries` with the nonzeros `(row, value)` of one row of the basis inverse, in the user's units.
    ///
    /// A basis that no solve has used yet is first factorised, and repaired if need be. If the control stops that,
    /// `entries` is left empty.
    pub fn basis_inverse_row(&mut self, position: usize, entries: &mut Vec<(usize, f64)>) {
        entries.clear();
        if self.prepare_factors().is_ok() {
            let scale = self.problem.scales()[self.vertex.header.variable_at(position)];
            self.vertex.compute_inverse_row(position);
            let inverse_scales = self.problem.inverse_scales();
            let row = self.vertex.inverse_row.iter();
            entries.extend(row.map(|entry| (entry.index(), entry.value * scale * inverse_scales[entry.index()])));
        }
    }
}
