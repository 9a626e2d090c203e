//! Runs independent tasks in parallel, with results that do not depend on the thread count.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use adaro_solver::{Control, Event, Model, Options, Progress, Reply, Solution, Stop};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// No batch has tasks for more threads than this.
const MAX_THREADS: usize = 256;
/// How often the caller yields to unfinished helpers before it sleeps: about a millisecond.
const PATIENCE: usize = 3000;

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The calling thread and a pool of helpers. The pool starts on first use, so small models never pay for it.
pub(crate) struct Workers {
    threads: usize,
    helpers: OnceLock<Option<ThreadPool>>,
    /// Whether the engine has all the threads that are allowed, so that tasks must run on the caller's.
    are_lent: AtomicBool,
}

impl Workers {
    /// Zero threads means one per core.
    pub(crate) fn new(threads: usize) -> Self {
        Self { threads, helpers: OnceLock::new(), are_lent: AtomicBool::new(false) }
    }

    fn helpers(&self) -> Option<&ThreadPool> {
        let start = || {
            let count = if self.threads == 0 { cores() } else { self.threads.min(MAX_THREADS) } - 1;
            (count > 0).then(|| ThreadPoolBuilder::new().num_threads(count).build().ok()).flatten()
        };
        self.helpers.get_or_init(start).as_ref()
    }

    /// Solves a MIP that a method derived, and lets the engine share its tree among the threads.
    pub(crate) fn search(
        &self,
        model: &Model,
        mut options: Options,
        callback: impl FnMut(Event<'_>, &Progress, &mut Reply),
    ) -> Result<Solution, Stop> {
        options.threads = self.threads;
        let were_lent = self.are_lent.swap(self.threads > 1 && self.threads < cores(), Ordering::Relaxed);
        let found = adaro_solver::solve_with(model, &options, callback);
        self.are_lent.store(were_lent, Ordering::Relaxed);
        found.map_err(|_| Stop::Numerical)
    }

    /// Applies `run` to every task and returns the results in order.
    ///
    /// A warm solver's answer depends on what it solved before. So each task must own the solver it uses, and the
    /// split into tasks must not depend on the thread count.
    pub(crate) fn map<T: Send, R: Send>(&self, tasks: &mut [T], run: impl Fn(&mut T) -> R + Sync) -> Vec<R> {
        let count = tasks.len();
        let Some(pool) = (count > 1 && !self.are_lent.load(Ordering::Relaxed)).then(|| self.helpers()).flatten() else {
            return tasks.iter_mut().map(run).collect();
        };
        let mut results: Vec<Option<R>> = tasks.iter().map(|_| None).collect();
        let queue = Mutex::new(tasks.iter_mut().zip(&mut results));
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || std::iter::from_fn(next).for_each(|(task, result)| *result = Some(run(task)));
        // Many batches last under a millisecond, and waking a thread takes a good part of that. So the caller starts at
        // once, and at the end waits a little for the helpers before it sleeps.
        let busy = AtomicUsize::new(pool.current_num_threads().min(count - 1));
        pool.in_place_scope(|scope| {
            for _ in 0..busy.load(Ordering::Relaxed) {
                scope.spawn(|_| {
                    drain();
                    busy.fetch_sub(1, Ordering::Relaxed);
                });
            }
            drain();
            (0..PATIENCE).take_while(|_| busy.load(Ordering::Relaxed) > 0).for_each(|_| std::thread::yield_now());
        });
        results.into_iter().flatten().collect()
    }
}

/// A share of a long job, with the warm solvers that it needs.
pub(crate) trait Lane: Send {
    /// Whether it has work left.
    fn is_busy(&self) -> bool;
}

impl Workers {
    /// Advances the busy lanes side by side, wave after wave, until none is busy or `direct` returns `None`.
    ///
    /// Before each wave `direct` sees all lanes: it gathers their results, moves work between them, and gives the order
    /// that `advance` then follows. Lanes meet nowhere else, so the outcome is the same on any number of threads.
    pub(crate) fn run_lanes<L: Lane, Order: Sync>(
        &self,
        control: &Control,
        lanes: &mut Vec<L>,
        mut direct: impl FnMut(&mut Vec<L>) -> Option<Order>,
        advance: impl Fn(&mut L, &Order) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        while let Some(order) = direct(lanes) {
            let mut busy: Vec<&mut L> = lanes.iter_mut().filter(|lane| lane.is_busy()).collect();
            if busy.is_empty() {
                break;
            }
            let wave = |lane: &mut &mut L| control.poll().and_then(|()| advance(lane, &order));
            self.map(&mut busy, wave).into_iter().collect::<Result<(), Stop>>()?;
        }
        Ok(())
    }
}
