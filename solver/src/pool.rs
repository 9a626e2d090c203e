//! Finds a pool whose threads exist. A forked child inherits rayon's global pool, but none of its threads.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::{Scope, ThreadPool, ThreadPoolBuilder};

/// The process that first used the global pool, or zero.
static GLOBAL_POOL_OWNER: AtomicU32 = AtomicU32::new(0);
/// A forked process, and what it uses instead.
static SUBSTITUTE: Mutex<Option<(u32, Pool)>> = Mutex::new(None);

#[derive(Clone, Copy)]
pub(crate) enum Pool {
    /// The pool that this thread belongs to, or else the global one.
    Current,
    /// It is never dropped, since that would wait on locks which a further fork may have copied while they were held.
    Substitute(&'static ThreadPool),
    /// No thread could be started.
    Missing,
}

impl Pool {
    pub(crate) fn usable() -> Self {
        if rayon::current_thread_index().is_some() {
            return Self::Current;
        }
        let process = std::process::id();
        let claim = GLOBAL_POOL_OWNER.compare_exchange(0, process, Ordering::Relaxed, Ordering::Relaxed);
        if claim.is_ok() || claim == Err(process) {
            return Self::Current;
        }
        let mut substitute = SUBSTITUTE.lock().unwrap_or_else(PoisonError::into_inner);
        substitute.take_if(|(owner, _)| *owner != process);
        substitute.get_or_insert_with(|| (process, Self::started())).1
    }

    fn started() -> Self {
        ThreadPoolBuilder::new().build().map_or(Self::Missing, |pool| Self::Substitute(Box::leak(Box::new(pool))))
    }

    pub(crate) fn size(self) -> usize {
        match self {
            Self::Current => rayon::current_num_threads(),
            Self::Substitute(pool) => pool.current_num_threads(),
            Self::Missing => 1,
        }
    }

    /// Runs `own` on this thread, while up to `count` of the pool's run `help`, and waits for them.
    pub(crate) fn with_helpers<'a, R>(self, count: usize, help: &'a (impl Fn() + Sync), own: impl FnOnce() -> R) -> R {
        let spawn = |scope: &Scope<'a>| (0..count).for_each(|_| scope.spawn(|_| help()));
        match self {
            Self::Current => rayon::in_place_scope(|scope| {
                spawn(scope);
                own()
            }),
            Self::Substitute(pool) => pool.in_place_scope(|scope| {
                spawn(scope);
                own()
            }),
            Self::Missing => own(),
        }
    }
}
