//! The best `x` against the scenarios known so far, and with it a lower bound on the optimum.

use adaro_solver::{Column, Control, LpStatus, Model, Row, Simplex, Status, Stop};

use crate::lp;
use crate::model::Form;

/// What a master solve proved.
pub(crate) enum Outcome {
    /// `x` costs `cost` on the known scenarios, and no plan costs less than `bound` on them.
    Plan { x: Vec<f64>, cost: f64, bound: f64 },
    /// No plan serves the known scenarios.
    Infeasible,
    /// On the known scenarios the cost falls without limit along this direction of `x`.
    Unbounded { ray: Vec<f64> },
}

/// Columns: `x`, the worst cost, then a copy of `y` for each scenario.
pub(crate) struct Master<'a> {
    form: &'a Form,
    control: &'a Control,
    model: Model,
    lp: Simplex,
    scenarios: Vec<Vec<f64>>,
}

impl<'a> Master<'a> {
    /// At least one scenario must be added before the first solve.
    pub(crate) fn new(form: &'a Form, control: &'a Control) -> Result<Self, Stop> {
        let mut model = form.first.clone();
        model.offset = form.offset;
        form.cost.first.iter().for_each(|&(column, cost)| model.columns[column].cost = cost);
        model.add_column(Column::new(1.0, f64::NEG_INFINITY, f64::INFINITY));
        let lp = lp::build(&model, control)?;
        Ok(Self { form, control, model, lp, scenarios: Vec::new() })
    }

    pub(crate) fn scenarios(&self) -> &[Vec<f64>] {
        &self.scenarios
    }

    /// Adds `u`, unless it is known already, and says whether it was new.
    pub(crate) fn add_scenario(&mut self, u: &[f64]) -> Result<bool, Stop> {
        let is_same = |known: &Vec<f64>| known.iter().zip(u).all(|(a, b)| (a - b).abs() <= 1e-10 * a.abs().max(1.0));
        if self.scenarios.iter().any(is_same) {
            return Ok(false);
        }
        let (form, start, first_row) = (self.form, self.model.columns.len(), self.model.rows.len());
        let mut cost_row = vec![(form.first.columns.len(), -1.0)];
        for column in &form.recourse.columns {
            let copy = Column::new(0.0, column.lower, column.upper);
            self.lp.add_column(&copy, &[]).map_err(|_| Stop::Numerical)?;
            let index = self.model.add_column(copy);
            cost_row.extend((column.cost != 0.0).then_some((index, column.cost)));
        }
        for (row, link) in form.recourse.rows.iter().zip(&form.links) {
            let (level, mut entries) = link.at_scenario(u);
            entries.extend(row.entries.iter().map(|&(column, value)| (start + column, value)));
            self.model.add_row(Row::new(row.lower - level, row.upper - level, entries));
        }
        let mut uncertain_cost = form.cost.clone();
        uncertain_cost.first.clear();
        let (level, entries) = uncertain_cost.at_scenario(u);
        self.model.add_row(Row::new(f64::NEG_INFINITY, -level, cost_row.into_iter().chain(entries)));
        self.lp.add_rows(&self.model.rows[first_row..]).map_err(|_| Stop::Numerical)?;
        self.scenarios.push(u.to_vec());
        Ok(true)
    }

    /// Solves until cost and bound differ by at most `gap`, as [`Options::gap`](crate::Options::gap) measures it.
    pub(crate) fn solve(&mut self, gap: f64) -> Result<Outcome, Stop> {
        let size = self.form.first.columns.len();
        let mut bound = None;
        if self.form.first.columns.iter().any(|column| column.integer) {
            let mut options = lp::mip_options(gap * self.form.units.cost.abs().min(1.0), self.control);
            options.absolute_gap = gap * self.form.units.cost.abs();
            let found = lp::solve(&self.model, &options)?;
            match found.status {
                Status::Optimal => bound = found.bound,
                Status::Infeasible => return Ok(Outcome::Infeasible),
                Status::Unbounded => return Ok(Outcome::Unbounded { ray: found.unbounded_ray[..size].to_vec() }),
                _ => return Err(lp::stop_of(&found)),
            }
            for (index, _) in self.form.first.columns.iter().enumerate().filter(|(_, column)| column.integer) {
                self.lp.set_column_bounds(index, found.values[index].round(), found.values[index].round());
            }
        }
        match (self.lp.solve(), bound) {
            (LpStatus::Optimal, _) => {
                let x = self.form.first.columns.iter().zip(self.lp.values()).map(|(c, &v)| lp::snap(c, v)).collect();
                let cost = self.lp.objective();
                Ok(Outcome::Plan { x, cost, bound: bound.unwrap_or(cost).min(cost) })
            }
            (LpStatus::Infeasible, None) => Ok(Outcome::Infeasible),
            (LpStatus::Unbounded, None) => {
                Ok(Outcome::Unbounded { ray: self.lp.unbounded_ray().ok_or(Stop::Numerical)?[..size].to_vec() })
            }
            (status, _) => Err(lp::failure(status)),
        }
    }
}
