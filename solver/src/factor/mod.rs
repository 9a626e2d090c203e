//! The factorised basis matrix.
//!
//! A basis has rows, and columns that are called positions. [`Factor::solve`] takes a vector over rows to one over
//! positions, and [`Factor::solve_transposed`] goes the other way. Inputs may repeat an index; the values add up.

mod buckets;
mod dense_kernel;
mod elimination;
mod kernel;
mod lu;
mod sweep;

use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{Compressed, Entry, Packed};
use elimination::Eliminator;
use lu::{Lu, Workspace};

/// A column whose candidates are all below this is taken to depend on the others.
const MIN_PIVOT: f64 = 1e-11;

/// How small a pivot may be beside the largest entry of its column, from the usual to the most careful setting.
const PIVOT_THRESHOLDS: [f64; 3] = [0.1, 0.4, 0.9];

/// Whether a solve is part of a pivot, so that [`Factor::update`] will need its intermediate result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Pivot,
    Other,
}

/// A dependent column that the factorisation replaced by minus the unit vector of `row`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repair {
    pub(crate) position: usize,
    pub(crate) row: usize,
}

/// The factors alone, without working memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct SavedFactor {
    lu: Lu,
}

/// Solves systems with a basis matrix, and follows it through column exchanges and new rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Factor {
    lu: Lu,
    workspace: Workspace,
    eliminator: Eliminator,
    caution: usize,
}

impl Factor {
    pub(crate) fn dimension(&self) -> usize {
        self.lu.dimension()
    }

    /// Changes since the last factorisation.
    pub(crate) fn updates(&self) -> usize {
        self.lu.updates()
    }

    /// Whether a new factorisation is due, if it brings `extra_work` with it.
    pub(crate) fn is_worn(&self, extra_work: usize) -> bool {
        self.lu.is_worn(extra_work)
    }

    /// Favours stability more in later factorisations; false if that is not possible.
    pub(crate) fn raise_caution(&mut self) -> bool {
        let possible = self.caution + 1 < PIVOT_THRESHOLDS.len();
        self.caution += usize::from(possible);
        possible
    }

    /// Factorises the square matrix whose columns `load` appends. After an error the factors are unusable.
    pub(crate) fn factorise(&mut self, load: impl FnOnce(&mut Compressed), meter: &mut Meter) -> Result<(), Stop> {
        load(self.eliminator.matrix_mut());
        self.lu.factorise(&mut self.eliminator, PIVOT_THRESHOLDS[self.caution], meter)
    }

    /// What the last factorisation changed to make the matrix regular.
    pub(crate) fn repairs(&self) -> &[Repair] {
        self.eliminator.repairs()
    }

    /// `result = B^-1 column`.
    pub(crate) fn solve(&mut self, column: &[Entry], result: &mut Packed, purpose: Purpose, meter: &mut Meter) {
        meter.add(self.lu.solve(column, result, purpose, &mut self.workspace));
    }

    /// `result = B^-T row`.
    pub(crate) fn solve_transposed(&mut self, row: &[Entry], result: &mut Packed, purpose: Purpose, meter: &mut Meter) {
        meter.add(self.lu.solve_transposed(row, result, purpose, &mut self.workspace));
    }

    /// Exchanges the column at `position`.
    ///
    /// The latest solves for [`Purpose::Pivot`] must be those of the new column, which gave `pivot` at `position`,
    /// and of that position's unit vector.
    pub(crate) fn update(&mut self, position: usize, pivot: f64, meter: &mut Meter) {
        meter.add(self.lu.update(position, pivot, &self.workspace));
    }

    /// Borders the matrix with `row`, given over positions, and with minus the new row's unit vector.
    pub(crate) fn append_row(&mut self, row: &[Entry], meter: &mut Meter) {
        meter.add(self.lu.append_row(row, &mut self.workspace));
    }

    pub(crate) fn save(&self, saved: &mut SavedFactor) {
        saved.lu.copy_from(&self.lu);
    }

    pub(crate) fn restore(&mut self, saved: &SavedFactor) {
        self.lu.copy_from(&saved.lu);
    }
}
