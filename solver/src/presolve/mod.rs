//! Model simplification before a cold solve, and its undoing.
//!
//! [`schedule`] applies the [`rules`] to a [`problem::Problem`], and each leaves a record in the [`journal`] from
//! which a solution of the original model is restored. LPs and MIPs share all of this; [`driver`] is the LP's path.

mod activity;
mod budget;
mod driver;
mod journal;
mod matrix;
mod noise;
mod problem;
mod range;
mod rounding;
mod rules;
mod schedule;
#[cfg(test)]
mod tests;
mod verify;
mod worklist;

pub(crate) use driver::solve_lp;
pub(crate) use noise::with_room_for_rounding;

use crate::{BasisStatus, Model, Options, Solution, Stop};
use journal::{Duals, Journal, Mode, Vertex};
use range::Side;
use schedule::{Halt, Presolver};

/// What presolve made of a MIP.
pub(crate) enum Presolved {
    Infeasible,
    /// A minimisation or maximisation like the original, with the same optimal value.
    Reduced(Box<Reduced>),
}

/// A smaller model, and the way back to the original.
pub(crate) struct Reduced {
    pub(crate) model: Model,
    /// The effort spent, as in [`Solution::work`].
    pub(crate) work: u64,
    /// The original index of each row of `model`.
    kept_rows: Vec<usize>,
    /// The original index of each column of `model`.
    kept_columns: Vec<usize>,
    original_rows: usize,
    original_columns: usize,
    journal: Journal,
}

impl Reduced {
    /// The original model's point for a feasible point of the reduced one.
    pub(crate) fn restore_values(&self, values: &[f64]) -> Vec<f64> {
        let mut restored = self.spread(values);
        self.journal.restore_values(&mut restored);
        restored
    }

    /// The reduced model's share of a point of the original; it need not be feasible.
    pub(crate) fn reduce_values(&self, values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        self.journal.reduce_values(&mut values);
        self.kept_columns.iter().map(|&column| values[column]).collect()
    }

    /// Values of the reduced model at their original indices, with zeros between.
    fn spread(&self, values: &[f64]) -> Vec<f64> {
        let mut spread = vec![0.0; self.original_columns];
        self.kept_columns.iter().zip(values).for_each(|(&column, &value)| spread[column] = value);
        spread
    }

    /// The original LP's vertex for a solution of the reduced one, if that is optimal.
    fn restore_vertex(&self, solution: &Solution) -> Option<Vertex> {
        let basis = solution.basis.as_ref()?;
        let sign = self.model.sense.sign();
        let place = |duals: &mut Duals, index, status, dual: f64, is_fixed| {
            let by_sign = is_fixed && status != BasisStatus::Basic;
            duals.set(index, if by_sign { Side::favoured_by(sign * dual).status() } else { status }, sign * dual);
        };
        let (mut rows, mut columns) = (Duals::basic(self.original_rows), Duals::basic(self.original_columns));
        for (index, row) in self.model.rows.iter().enumerate() {
            place(&mut rows, self.kept_rows[index], basis.rows[index], solution.duals[index], row.lower == row.upper);
        }
        for (index, column) in self.model.columns.iter().enumerate() {
            let (status, dual) = (basis.columns[index], solution.reduced_costs[index]);
            place(&mut columns, self.kept_columns[index], status, dual, column.lower == column.upper);
        }
        let mut vertex = Vertex { values: self.spread(&solution.values), rows, columns };
        self.journal.restore_vertex(&mut vertex);
        Some(vertex)
    }
}

/// Simplifies a validated MIP. Feasibility, unboundedness and the optimal value are all preserved.
pub(crate) fn presolve_mip(model: &Model, options: &Options) -> Result<Presolved, Stop> {
    let model = &with_room_for_rounding(model, options.feasibility_tolerance);
    match Presolver::run(model, options, Mode::Mip) {
        Ok(presolver) => Ok(Presolved::Reduced(Box::new(presolver.finish(model)))),
        Err(Halt::Infeasible) => Ok(Presolved::Infeasible),
        Err(Halt::Stopped(stop)) => Err(stop),
    }
}
