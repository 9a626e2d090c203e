//! Converts between the user's units and the scaled ones.

use super::substitution::Substitution;
use crate::Stage;

/// How far, relatively, rounding may carry a cost past a limit on it.
const AGREEMENT: f64 = 1e-6;
/// A scaled cost below this is compared as if it were this large.
const LEAST_COST: f64 = 1e-3;

/// Converts between the user's units and those of a [`Form`](super::Form).
#[derive(Clone, Debug)]
pub(crate) struct Units {
    /// For each stage, the user's value of one scaled unit of each column.
    pub(super) columns: [Vec<f64>; 3],
    /// How the uncertain columns were restated after scaling, in that order.
    pub(super) substitutions: Vec<Substitution>,
    /// For each recourse row, the scaled size of one of the user's units.
    pub(crate) recourse_rows: Vec<f64>,
    /// For each stage, the size of one of the user's units of each row in its natural ones, whichever are in use.
    pub(crate) natural_rows: [Vec<f64>; 3],
    /// The same in the order of the model.
    pub(super) all_natural_rows: Vec<f64>,
    /// The scaled cost of one unit of the user's objective; negative for a maximisation.
    pub(crate) cost: f64,
}

impl Units {
    /// The user's value of one scaled unit of each column of `stage`.
    pub(crate) fn of(&self, stage: Stage) -> &[f64] {
        &self.columns[stage as usize]
    }

    pub(crate) fn to_user(&self, stage: Stage, values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        if stage == Stage::Uncertain {
            self.to_stated_point(&mut values);
        }
        // Adding zero turns a negative zero into a plain one.
        values.iter().zip(self.of(stage)).map(|(value, unit)| value * unit + 0.0).collect()
    }

    /// Uncertain values stay in the stated columns.
    pub(crate) fn to_scaled(&self, stage: Stage, values: &[f64]) -> Vec<f64> {
        values.iter().zip(self.of(stage)).map(|(value, unit)| value / unit).collect()
    }

    /// Turns a point in the restated uncertain columns into one in the stated columns, both scaled.
    pub(crate) fn to_stated_point(&self, u: &mut [f64]) {
        self.substitutions.iter().rev().for_each(|substitution| substitution.undo(u));
    }

    /// The reverse of [`to_stated_point`](Self::to_stated_point), for a point of the set.
    pub(crate) fn to_restated_point(&self, u: &mut [f64]) {
        self.substitutions.iter().for_each(|substitution| substitution.apply(u));
    }

    /// Whether `cost` lies above `limit` by more than rounding explains. If both are proved, one of the proofs is false.
    pub(crate) fn refutes(&self, cost: f64, limit: f64) -> bool {
        let size = cost.abs().min(limit.abs()).max(self.cost.abs()).max(LEAST_COST);
        cost - limit > AGREEMENT * size.min(f64::MAX)
    }

    /// The user's objective value for a finite scaled cost.
    pub(crate) fn objective(&self, cost: f64) -> Option<f64> {
        cost.is_finite().then(|| cost / self.cost + 0.0)
    }
}
