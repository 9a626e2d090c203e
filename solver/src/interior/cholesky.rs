//! faer's sparse LDL' factorisation, for a quasi-definite matrix whose diagonal holds ones and minus ones.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::perm::PermRef;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLdltRef;
use faer::sparse::linalg::cholesky::{
    LdltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use super::substitution;
use crate::Stop;
use crate::meter::Meter;

/// A pivot below this is what cancellation leaves of a dependent row.
const LEAST_PIVOT: f64 = 1e-15;

/// Such a pivot is replaced by this, which takes its row out of the system (Wright, 1999).
const HUGE_PIVOT: f64 = 1e40;

/// Dense kernels do this many multiplications for each unit of work.
const PRODUCTS_PER_WORK: f64 = 10.0;

/// The work of ordering a matrix, for each of its entries and rows.
const ORDERING_WORK: usize = 60;

/// Factors with more entries than this, which take 4 GB, are not attempted.
const MAX_ENTRIES: f64 = 5e8;

/// faer cannot be interrupted. A call of more work than this runs on a thread that the caller can walk away from.
const MAX_UNWATCHED_WORK: usize = 100_000_000;

const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// The upper triangle of a symmetric matrix by columns, with rising rows.
#[derive(Debug)]
pub(super) struct Pattern {
    pub(super) starts: Vec<usize>,
    pub(super) rows: Vec<usize>,
}

impl Pattern {
    pub(super) fn dimension(&self) -> usize {
        self.starts.len() - 1
    }

    fn view(&self) -> SymbolicSparseColMatRef<'_, usize> {
        SymbolicSparseColMatRef::new_checked(self.dimension(), self.dimension(), &self.starts, None, &self.rows)
    }

    pub(super) fn ordering_work(&self) -> usize {
        ORDERING_WORK * (self.rows.len() + self.dimension())
    }
}

/// Does `job`, which takes about `work`. If the control stops a long one, it runs to its end unheeded.
fn watch<T: Send + 'static>(
    work: usize,
    meter: &mut Meter,
    job: impl FnOnce() -> Option<T> + Send + 'static,
) -> Result<T, Stop> {
    meter.poll_before(work)?;
    meter.add(work);
    if work <= MAX_UNWATCHED_WORK {
        return job().ok_or(Stop::Numerical);
    }
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || sender.send(job()).is_ok()).map_err(|_| Stop::MethodLimit)?;
    loop {
        match receiver.recv_timeout(WATCH_INTERVAL) {
            Err(RecvTimeoutError::Timeout) => meter.control().poll()?,
            result => return result.ok().flatten().ok_or(Stop::Numerical),
        }
    }
}

/// A pattern with an order of elimination, by approximate minimum degree.
#[derive(Debug)]
pub(super) struct Ordered {
    pub(super) pattern: Pattern,
    order: Vec<usize>,
    places: Vec<usize>,
    counts: amd::FlopCount,
}

impl Ordered {
    pub(super) fn new(pattern: Pattern, meter: &mut Meter) -> Result<Self, Stop> {
        watch(pattern.ordering_work(), meter, move || {
            let dimension = pattern.dimension();
            let (mut order, mut places) = (vec![0; dimension], vec![0; dimension]);
            let mut memory = MemBuffer::try_new(amd::order_scratch::<usize>(dimension, pattern.rows.len())).ok()?;
            let stack = MemStack::new(&mut memory);
            let counts = amd::order(&mut order, &mut places, pattern.view(), Default::default(), stack).ok()?;
            Some(Self { pattern, order, places, counts })
        })
    }

    pub(super) fn factorise_work(&self) -> usize {
        (self.counts.n_mult_subs_ldl / PRODUCTS_PER_WORK) as usize + 4 * self.solve_work()
    }

    pub(super) fn solve_work(&self) -> usize {
        self.counts.n_div as usize + 30 * self.order.len()
    }
}

/// The factors of the latest matrix with one pattern.
#[derive(Debug)]
pub(super) struct Cholesky {
    ordered: Arc<Ordered>,
    symbolic: Arc<SymbolicCholesky<usize>>,
    factors: Vec<f64>,
}

impl Cholesky {
    pub(super) fn new(ordered: Arc<Ordered>, meter: &mut Meter) -> Result<Self, Stop> {
        if ordered.counts.n_div > MAX_ENTRIES {
            return Err(Stop::MethodLimit);
        }
        watch(4 * ordered.solve_work(), meter, move || {
            let order =
                SymmetricOrdering::Custom(PermRef::new_checked(&ordered.order, &ordered.places, ordered.order.len()));
            let symbolic =
                factorize_symbolic_cholesky(ordered.pattern.view(), Side::Upper, order, Default::default()).ok()?;
            Some(Self { ordered, symbolic: Arc::new(symbolic), factors: Vec::new() })
        })
    }

    /// Factorises the matrix with these `values`, whose first `positive` rows have a positive diagonal.
    pub(super) fn factorise(&mut self, values: Vec<f64>, positive: usize, meter: &mut Meter) -> Result<(), Stop> {
        let (ordered, symbolic) = (Arc::clone(&self.ordered), Arc::clone(&self.symbolic));
        let mut factors = std::mem::take(&mut self.factors);
        self.factors = watch(ordered.factorise_work(), meter, move || {
            factors.try_reserve_exact(symbolic.len_val() - factors.len()).ok()?;
            factors.resize(symbolic.len_val(), 0.0);
            let signs: Vec<i8> = (0..symbolic.nrows()).map(|row| if row < positive { 1 } else { -1 }).collect();
            let regularisation = LdltRegularization {
                dynamic_regularization_signs: Some(&signs),
                dynamic_regularization_delta: HUGE_PIVOT,
                dynamic_regularization_epsilon: LEAST_PIVOT,
            };
            let room = symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
            let (matrix, mut memory) =
                (SparseColMatRef::new(ordered.pattern.view(), &values), MemBuffer::try_new(room).ok()?);
            let stack = MemStack::new(&mut memory);
            symbolic
                .factorize_numeric_ldlt(
                    &mut factors,
                    matrix,
                    Side::Upper,
                    regularisation,
                    Par::Seq,
                    stack,
                    Default::default(),
                )
                .ok()?;
            Some(factors)
        })?;
        Ok(())
    }

    /// Overwrites a right-hand side with the solution.
    pub(super) fn solve(&self, vector: &mut [f64], meter: &mut Meter) {
        meter.add(self.ordered.solve_work());
        if let (SymbolicCholeskyRaw::Supernodal(symbolic), Some(permutation)) =
            (self.symbolic.raw(), self.symbolic.perm())
        {
            let order = permutation.arrays().0;
            let mut ordered: Vec<_> = order.iter().map(|&row| vector[row]).collect();
            substitution::solve(SupernodalLdltRef::new(symbolic, &self.factors), &mut ordered);
            return order.iter().zip(ordered).for_each(|(&row, value)| vector[row] = value);
        }
        let mut memory = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let column = MatMut::from_column_major_slice_mut(vector, self.symbolic.nrows(), 1);
        let stack = MemStack::new(&mut memory);
        LdltRef::new(&self.symbolic, &self.factors).solve_in_place_with_conj(Conj::No, column, Par::Seq, stack);
    }
}
