//! Runs independent tasks in parallel, with results that do not depend on the thread count.

use std::sync::OnceLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// A thread pool that starts on first use, so that small models never pay for it.
pub(crate) struct Workers {
    threads: usize,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Workers {
    /// Zero threads means one per core.
    pub(crate) fn new(threads: usize) -> Self {
        Self { threads, pool: OnceLock::new() }
    }

    /// Applies `run` to every task and returns the results in order.
    ///
    /// A warm solver's answer depends on what it solved before. So each task must own the solver it uses, and the
    /// split into tasks must not depend on the thread count.
    pub(crate) fn map<T: Send, R: Send>(&self, tasks: &mut [T], run: impl Fn(&mut T) -> R + Sync) -> Vec<R> {
        let start = || ThreadPoolBuilder::new().num_threads(self.threads).build().ok();
        let pool = (self.threads != 1 && tasks.len() > 1).then(|| self.pool.get_or_init(start).as_ref()).flatten();
        match pool {
            Some(pool) => pool.install(|| tasks.par_iter_mut().with_max_len(1).map(&run).collect()),
            None => tasks.iter_mut().map(run).collect(),
        }
    }
}
