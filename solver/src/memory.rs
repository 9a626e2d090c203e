//! A limit on the memory that the process holds.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

/// Asking the system takes some microseconds, and in this time a thread can fill only a few megabytes.
const MICROSECONDS_BETWEEN_READINGS: u64 = 2000;

#[derive(Debug)]
pub(crate) struct MemoryLimit {
    bytes: usize,
    started: Instant,
    /// In microseconds from `started`.
    next_reading: AtomicU64,
    is_passed: AtomicBool,
}

impl MemoryLimit {
    pub(crate) fn new(bytes: usize) -> Self {
        Self { bytes, started: Instant::now(), next_reading: AtomicU64::new(0), is_passed: AtomicBool::new(false) }
    }

    /// Once true it stays so, as a deadline does: the solver that stops first frees memory, and the others must stop too.
    pub(crate) fn is_passed(&self) -> bool {
        let now = self.started.elapsed().as_micros() as u64;
        if now >= self.next_reading.load(Ordering::Relaxed) {
            self.next_reading.store(now + MICROSECONDS_BETWEEN_READINGS, Ordering::Relaxed);
            if memory_stats::memory_stats().is_some_and(|held| held.physical_mem > self.bytes) {
                self.is_passed.store(true, Ordering::Relaxed);
            }
        }
        self.is_passed.load(Ordering::Relaxed)
    }
}
