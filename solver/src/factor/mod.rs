//! The factorised basis matrix: an explicit inverse if it is small, and sparse LU factors otherwise.
//!
//! A basis has rows, and columns that are called positions. [`Factor::solve`] takes a vector over rows to one over
//! positions, and [`Factor::solve_transposed`] goes the other way.

mod buckets;
mod dense_kernel;
mod elimination;
mod inverse;
mod kernel;
mod lu;
#[cfg(feature = "interior")]
mod rank;
mod repair;
mod singletons;
mod steps;
mod sweep;

pub(crate) use lu::Purpose;
#[cfg(feature = "interior")]
pub(crate) use rank::independent_vectors;

use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{Compressed, Entry, Packed};
use elimination::Eliminator;
use inverse::Inverse;
use lu::Lu;
use repair::Repair;

/// How small a pivot may be beside the largest entry of its column, from the usual to the most careful setting.
const PIVOT_THRESHOLDS: [f64; 3] = [0.1, 0.4, 0.9];

/// Up to this many rows the explicit inverse is the quicker. Being less stable, it is dropped at the first trouble.
const MAX_INVERSE_DIMENSION: usize = 64;

/// Up to this many rows the inverse makes pivots quicker, but takes long to form: it suits a basis that lasts.
const MAX_LASTING_INVERSE_DIMENSION: usize = 128;

/// A basis counts as lasting after this many updates for each row, with no change of its dimension.
const LASTING_UPDATES_PER_ROW: usize = 3;

/// The factors alone, without working memory. Only one of the two forms is in use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Factors {
    is_inverse: bool,
    inverse: Inverse,
    lu: Lu,
}

impl Factors {
    /// Like `clone_from`, but with no allocation once the memory has grown.
    pub(crate) fn copy_from(&mut self, source: &Self) {
        self.is_inverse = source.is_inverse;
        if self.is_inverse { self.inverse.copy_from(&source.inverse) } else { self.lu.copy_from(&source.lu) }
    }
}

/// Solves systems with a basis matrix, and follows it through column exchanges and new rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Factor {
    pub(crate) factors: Factors,
    inverse_space: inverse::Workspace,
    lu_space: lu::Workspace,
    eliminator: Eliminator,
    repairs: Vec<Repair>,
    caution: usize,
    /// Updates since the dimension last changed.
    age: usize,
}

impl Factor {
    #[inline]
    pub(crate) fn dimension(&self) -> usize {
        let Factors { is_inverse, inverse, lu } = &self.factors;
        if *is_inverse { inverse.dimension() } else { lu.dimension() }
    }

    /// Changes since the last factorisation.
    #[inline]
    pub(crate) fn updates(&self) -> usize {
        let Factors { is_inverse, inverse, lu } = &self.factors;
        if *is_inverse { inverse.updates() } else { lu.updates() }
    }

    /// Whether a new factorisation is due, if it brings `extra_work` with it.
    #[inline]
    pub(crate) fn is_worn(&self, extra_work: usize) -> bool {
        let Factors { is_inverse, inverse, lu } = &self.factors;
        if *is_inverse { inverse.is_worn() } else { lu.is_worn(extra_work) }
    }

    /// Whether [`factorise`](Self::factorise) and [`update`](Self::update) keep their argument `norms` equal to the
    /// squared norms of the rows of the inverse. Otherwise they leave it alone.
    #[inline]
    pub(crate) fn keeps_norms(&self) -> bool {
        self.factors.is_inverse
    }

    /// Favours stability more in later factorisations; false if that is not possible.
    pub(crate) fn raise_caution(&mut self) -> bool {
        let possible = self.caution + 1 < PIVOT_THRESHOLDS.len();
        self.caution += usize::from(possible);
        possible
    }

    /// Factorises the square matrix whose columns `load` writes. After an error the factors are unusable.
    pub(crate) fn factorise(
        &mut self,
        load: impl FnOnce(&mut Compressed),
        norms: &mut [f64],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let former_dimension = self.dimension();
        let (factors, matrix) = (&mut self.factors, self.eliminator.matrix_mut());
        load(matrix);
        self.repairs.clear();
        let dimension = matrix.num_lines();
        self.age *= usize::from(dimension == former_dimension);
        let is_lasting = self.age > LASTING_UPDATES_PER_ROW * dimension;
        let limit = if is_lasting { MAX_LASTING_INVERSE_DIMENSION } else { MAX_INVERSE_DIMENSION };
        factors.is_inverse = dimension <= limit && self.caution == 0;
        if factors.is_inverse {
            meter.add(factors.inverse.invert(matrix, &mut self.repairs, norms, &mut self.inverse_space));
            return Ok(());
        }
        factors.lu.factorise(&mut self.eliminator, PIVOT_THRESHOLDS[self.caution], &mut self.repairs, meter)
    }

    /// What the last factorisation changed to make the matrix regular.
    pub(crate) fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// `result = B^-1 column`.
    #[inline]
    pub(crate) fn solve(&mut self, column: &[Entry], result: &mut Packed, purpose: Purpose, meter: &mut Meter) {
        meter.add(match self.factors.is_inverse {
            true => self.factors.inverse.solve(column, result, &mut self.inverse_space),
            false => self.factors.lu.solve(column, result, purpose, &mut self.lu_space),
        });
    }

    /// `result = B^-T row`.
    #[inline]
    pub(crate) fn solve_transposed(&mut self, row: &[Entry], result: &mut Packed, purpose: Purpose, meter: &mut Meter) {
        meter.add(match self.factors.is_inverse {
            true => self.factors.inverse.solve_transposed(row, result, &mut self.inverse_space),
            false => self.factors.lu.solve_transposed(row, result, purpose, &mut self.lu_space),
        });
    }

    /// Exchanges the column at `position`.
    ///
    /// The latest solves for [`Purpose::Pivot`] must be those of the new column, which gave `column` with `pivot` at
    /// `position`, and of that position's unit vector.
    pub(crate) fn update(
        &mut self,
        position: usize,
        pivot: f64,
        column: &[Entry],
        norms: &mut [f64],
        meter: &mut Meter,
    ) {
        self.age += 1;
        meter.add(match self.factors.is_inverse {
            true => self.factors.inverse.update(position, pivot, column, norms, &mut self.inverse_space),
            false => self.factors.lu.update(position, pivot, &self.lu_space),
        });
    }

    /// How many calls of [`append_row`](Self::append_row) are possible, and cheaper than a new factorisation.
    pub(crate) fn appendable_rows(&self) -> usize {
        if self.factors.is_inverse { 0 } else { self.factors.lu.appendable_rows() }
    }

    /// Borders the matrix with `row`, given over positions, and with minus the new row's unit vector.
    pub(crate) fn append_row(&mut self, row: &[Entry], meter: &mut Meter) {
        self.age = 0;
        meter.add(self.factors.lu.append_row(row, &mut self.lu_space));
    }
}
