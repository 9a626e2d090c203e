//! Deadlines, memory limits and cancellation, shared by every solver that works on one job.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::memory::MemoryLimit;

/// Why a solve ended. What it proved is reported apart from this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The method ran to its end.
    Converged,
    /// The deadline passed.
    TimeLimit,
    /// The caller cancelled the solve.
    Interrupted,
    /// An iteration or node limit was reached, or the method can prove no more.
    MethodLimit,
    /// Rounding errors kept the solver from a trustworthy answer.
    Numerical,
    /// The process came to hold more memory than is allowed.
    MemoryLimit,
}

impl Stop {
    /// The name used in result files, such as `time_limit`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
            Self::MethodLimit => "method_limit",
            Self::Numerical => "numerical",
            Self::MemoryLimit => "memory_limit",
        }
    }
}

type Check = dyn Fn() -> Option<Stop> + Send + Sync;

/// Tells running solvers when to give up. Clones share the limits and the check.
///
/// ```
/// use std::sync::Arc;
/// use std::sync::atomic::{AtomicBool, Ordering};
/// use adaro_solver::{Control, Stop};
///
/// let cancelled = Arc::new(AtomicBool::new(false));
/// let flag = Arc::clone(&cancelled);
/// let control = Control::default().with_check(move || flag.load(Ordering::Relaxed).then_some(Stop::Interrupted));
/// cancelled.store(true, Ordering::Relaxed);
/// assert_eq!(control.poll(), Err(Stop::Interrupted));
/// ```
#[derive(Clone, Default)]
pub struct Control {
    deadline: Option<Instant>,
    memory: Option<Arc<MemoryLimit>>,
    check: Option<Arc<Check>>,
}

impl Control {
    /// Stops work once `limit` has passed, counted from this call.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.deadline = Instant::now().checked_add(limit);
        self
    }

    /// Stops work, for good, once the whole process has more than `bytes` resident in memory.
    ///
    /// The system is asked every few milliseconds, and no allocation is refused, so leave room below a hard limit.
    /// Linux, macOS, Windows and FreeBSD give that figure; elsewhere this has no effect.
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: usize) -> Self {
        self.memory = Some(Arc::new(MemoryLimit::new(bytes)));
        self
    }

    /// Stops work, for the reason given, whenever `check` returns one.
    ///
    /// It is called before every LP solve and at short intervals inside long ones, from any worker thread.
    #[must_use]
    pub fn with_check(mut self, check: impl Fn() -> Option<Stop> + Send + Sync + 'static) -> Self {
        self.check = Some(Arc::new(check));
        self
    }

    /// Whether work may go on.
    ///
    /// # Errors
    /// The reason to stop.
    pub fn poll(&self) -> Result<(), Stop> {
        self.poll_check()?;
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Stop::TimeLimit),
            _ if self.memory.as_ref().is_some_and(|limit| limit.is_passed()) => Err(Stop::MemoryLimit),
            _ => Ok(()),
        }
    }

    /// Like [`poll`](Self::poll), but never reads the clock.
    #[inline]
    pub(crate) fn poll_check(&self) -> Result<(), Stop> {
        self.check.as_ref().and_then(|check| check()).map_or(Ok(()), Err)
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("deadline", &self.deadline)
            .field("memory", &self.memory)
            .finish_non_exhaustive()
    }
}
