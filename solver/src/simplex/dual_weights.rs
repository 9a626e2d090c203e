//! The update of the dual steepest-edge weights (Forrest and Goldfarb, 1992).
//!
//! Weight `i` tracks the squared norm of row `i` of the basis inverse. Weights that are only guesses, as after a new
//! basis or new rows, are put right when their position is chosen to leave.

use super::vertex::{Pivot, Vertex};
use crate::factor::Purpose;
use crate::sparse::{Packed, add_multiple, larger};

/// Cancellation can push an updated weight to zero, which would win every choice.
const MIN_WEIGHT: f64 = 1e-4;

/// A position is chosen afresh if its weight was below this share of the true one.
const ACCEPTABLE_SHARE: f64 = 0.25;

/// The exact update gives way to that of Devex (Harris, 1973) while it takes more than this share of all work.
const MAX_WORK_SHARE: f64 = 0.75;

/// Work that the exact update may take in any case.
const FREE_WORK: u64 = 10_000_000;

/// Working memory, and the account of a run's work.
#[derive(Clone, Debug, Default)]
pub(super) struct WeightUpdate {
    /// The inner products of the leaving row of the basis inverse with all its rows.
    products: Packed,
    /// The same by position; all zero between updates.
    dense_products: Vec<f64>,
    work_at_start: u64,
    exact_work: u64,
}

/// Sets a position's weight from the row of the basis inverse just computed. False if it had been far too small.
pub(super) fn confirm_weight(vertex: &mut Vertex, position: usize) -> bool {
    if vertex.header.factor.keeps_norms() {
        return true;
    }
    let exact = larger(vertex.inverse_row.iter().map(|entry| entry.value * entry.value).sum(), MIN_WEIGHT);
    std::mem::replace(&mut vertex.header.weights[position], exact) >= ACCEPTABLE_SHARE * exact
}

impl WeightUpdate {
    pub(super) fn start_run(&mut self, vertex: &Vertex) {
        (self.work_at_start, self.exact_work) = (vertex.meter.work(), 0);
    }

    /// To be called before the pivot is made.
    pub(super) fn apply(&mut self, vertex: &mut Vertex, pivot: &Pivot) {
        let Vertex { header, meter, inverse_row, column, .. } = vertex;
        if header.factor.keeps_norms() {
            return;
        }
        let entering_weight = header.weights[pivot.position] / pivot.in_column.powi(2);
        let work_before = meter.work();
        if self.exact_work > FREE_WORK + (MAX_WORK_SHARE * (work_before - self.work_at_start) as f64) as u64 {
            for entry in column.iter() {
                let weight = &mut header.weights[entry.index()];
                *weight = larger(*weight, entry.value * entry.value * entering_weight);
            }
        } else if column.len() > 1 {
            header.factor.solve(inverse_row, &mut self.products, Purpose::Other, meter);
            self.dense_products.resize(header.weights.len(), 0.0);
            add_multiple(&mut self.dense_products, -2.0 / pivot.in_column, &self.products);
            for entry in column.iter() {
                let weight = &mut header.weights[entry.index()];
                let change = entry.value * (entry.value * entering_weight + self.dense_products[entry.index()]);
                *weight = larger(*weight + change, MIN_WEIGHT);
            }
            self.products.iter().for_each(|entry| self.dense_products[entry.index()] = 0.0);
            meter.add(2 * (self.products.len() + column.len()));
            self.exact_work += meter.work() - work_before;
        }
        header.weights[pivot.position] = larger(entering_weight, MIN_WEIGHT);
    }
}
