//! A solve on threads of its own. They never touch Python, whose thread stays free for signals and drawing.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use adaro::{Control, Options, Progress, Stop};
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::failure::{Failure, caught, guarded};

/// What the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The phase, the round, the objective, the bound and the gap.
type Snapshot = (&'static str, usize, Option<f64>, Option<f64>, Option<f64>);

#[pyclass(frozen, module = "adaro._native")]
pub(crate) struct Run {
    is_cancelled: Arc<AtomicBool>,
    latest: Arc<Mutex<Option<Progress>>>,
    outcome: Mutex<Receiver<Result<String, Failure>>>,
    /// Kept here, since a KeyboardInterrupt can come between any call and the use of what it returned.
    json: Mutex<Option<String>>,
}

impl Run {
    pub(crate) fn spawn(
        options: Options,
        work: impl FnOnce(Options) -> Result<String, Failure> + Send + 'static,
    ) -> Result<Self, Failure> {
        let (is_cancelled, latest) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(None)));
        let (flag, slot) = (Arc::clone(&is_cancelled), Arc::clone(&latest));
        let control = Control::default().with_check(move || flag.load(Ordering::Relaxed).then_some(Stop::Interrupted));
        let options = options.with_control(control).with_progress(move |progress| *locked(&slot) = Some(*progress));
        let (sender, outcome) = mpsc::channel();
        // The run has its own pool, since the global one would have no threads in a process that Python forks later.
        let pool = ThreadPoolBuilder::new().num_threads(options.threads).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|error| Failure::internal(&format!("cannot start a thread: {error}")))?;
        pool.spawn(move || drop(sender.send(caught(|| work(options)))));
        Ok(Self { is_cancelled, latest, outcome: Mutex::new(outcome), json: Mutex::new(None) })
    }
}

#[pymethods]
impl Run {
    /// The result as JSON, or `None` if the run is still going after this wait.
    fn wait(&self, py: Python<'_>, milliseconds: u64) -> PyResult<Option<String>> {
        guarded(py, || {
            let mut json = locked(&self.json);
            if json.is_none() {
                match locked(&self.outcome).recv_timeout(Duration::from_millis(milliseconds)) {
                    Ok(outcome) => *json = Some(outcome?),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return Err(Failure::internal("the run left no result")),
                }
            }
            Ok(json.clone())
        })
    }

    fn progress(&self) -> Option<Snapshot> {
        let Progress { phase, round, .. } = (*locked(&self.latest))?;
        Some((phase.name(), round.iteration, round.objective, round.bound, round.gap()))
    }

    fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
