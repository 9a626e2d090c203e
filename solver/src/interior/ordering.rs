//! The order of elimination and the supernodes that follow from it, both from faer.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use faer::Side;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, SymbolicSupernodalParams, amd};

use super::panels::Panels;
use crate::Stop;
use crate::meter::Meter;

/// Dense kernels do this many multiplications for each unit of work.
const PRODUCTS_PER_WORK: f64 = 16.0;

/// The work of ordering a matrix, for each of its entries and rows.
const ORDERING_WORK: usize = 60;

/// faer cannot be interrupted. A call of more work than this runs on a thread that the caller can walk away from.
const MAX_UNWATCHED_WORK: usize = 100_000_000;

const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// Supernodes are merged if they are then no wider than the first number, with at most that share of zeros.
const RELAXATION: [(usize, f64); 3] = [(4, 0.3), (16, 0.2), (usize::MAX, 0.08)];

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
pub(super) fn watch<T: Send + 'static>(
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
    /// The unknown at each place in the order, and the place of each unknown.
    pub(super) order: Vec<usize>,
    pub(super) places: Vec<usize>,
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

    /// The shape of the factors; `None` if memory runs out.
    pub(super) fn panels(&self) -> Option<Panels> {
        let order = SymmetricOrdering::Custom(PermRef::new_checked(&self.order, &self.places, self.order.len()));
        let parameters = CholeskySymbolicParams {
            // Below zero, so that even a diagonal matrix gets supernodes.
            supernodal_flop_ratio_threshold: SupernodalThreshold(-1.0),
            supernodal_params: SymbolicSupernodalParams { relax: Some(&RELAXATION) },
            ..Default::default()
        };
        match factorize_symbolic_cholesky(self.pattern.view(), Side::Upper, order, parameters).ok()?.raw() {
            SymbolicCholeskyRaw::Supernodal(symbolic) => Some(Panels::new(symbolic)),
            SymbolicCholeskyRaw::Simplicial(_) => self.order.is_empty().then(Panels::default),
        }
    }

    pub(super) fn factor_entries(&self) -> f64 {
        self.counts.n_div
    }

    pub(super) fn factorise_work(&self) -> usize {
        (self.counts.n_mult_subs_ldl / PRODUCTS_PER_WORK) as usize + 4 * self.solve_work()
    }

    pub(super) fn solve_work(&self) -> usize {
        self.counts.n_div as usize + 30 * self.order.len()
    }
}
