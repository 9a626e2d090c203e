//! Deadlines and cancellation, shared by every solver that works on one job.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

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
        }
    }
}

type Check = dyn Fn() -> Option<Stop> + Send + Sync;

/// Tells running solvers when to give up. Clones share the deadline and the check.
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
    check: Option<Arc<Check>>,
}

impl Control {
    /// Stops work once `limit` has passed, counted from this call.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.deadline = Instant::now().checked_add(limit);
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
        f.debug_struct("Control").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
