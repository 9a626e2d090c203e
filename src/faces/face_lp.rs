//! Linear programs over one face of a block, with integrality relaxed.

use adaro_solver::{Control, LpStatus, Simplex, Stop};

use super::{Face, Structure};
use crate::support::lp;

/// A warm LP over the faces of one block.
#[derive(Clone)]
pub(crate) struct FaceLp(Simplex);

impl FaceLp {
    pub(crate) fn new(structure: &Structure<'_>, control: &Control) -> Result<Self, Stop> {
        lp::build(&structure.block.model, control).map(Self)
    }

    /// Moves to `face`, and says whether it has a point.
    pub(crate) fn enter(&mut self, structure: &Structure<'_>, face: &Face) -> Result<bool, Stop> {
        for (column, span) in face.columns.iter().enumerate() {
            self.0.set_column_bounds(column, span.lower, span.upper);
        }
        for row in 0..face.rows.len() {
            let (lower, upper) = face.sides(structure, row);
            self.0.set_row_bounds(row, lower, upper);
        }
        match self.0.solve() {
            LpStatus::Optimal => Ok(true),
            LpStatus::Infeasible => Ok(false),
            status => Err(lp::failure(status)),
        }
    }

    /// An upper limit on `slope * u` over the face that was entered last. `slope` follows the block's columns.
    ///
    /// It is computed from the LP's duals, and holds whatever they are.
    pub(crate) fn maximum(&mut self, structure: &Structure<'_>, slope: &[f64]) -> Result<f64, Stop> {
        let size = lp::max_norm(slope).max(f64::MIN_POSITIVE);
        slope.iter().enumerate().for_each(|(column, value)| self.0.set_cost(column, -value / size));
        match self.0.solve() {
            LpStatus::Optimal => {}
            status => return Err(lp::failure(status)),
        }
        let largest = |price: f64, (lower, upper): (f64, f64)| price * if price > 0.0 { upper } else { lower };
        let price = |row: usize| {
            let price = -size * self.0.duals()[row];
            if largest(price, self.0.row_bounds(row)).is_finite() { price } else { 0.0 }
        };
        let rows = (0..self.0.num_rows()).filter(|&row| price(row) != 0.0);
        let by_rows: f64 = rows.map(|row| largest(price(row), self.0.row_bounds(row))).sum();
        let by_columns = structure.columns.iter().zip(slope).enumerate().map(|(column, (entries, slope))| {
            let rest = slope - entries.iter().map(|&(row, value)| value * price(row)).sum::<f64>();
            largest(rest, self.0.column_bounds(column))
        });
        Ok(by_rows + by_columns.sum::<f64>())
    }

    /// The effort so far, as [`Simplex::work`] counts it.
    pub(crate) fn work(&self) -> u64 {
        self.0.work()
    }
}
