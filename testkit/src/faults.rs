//! Controls that count the solver's polls, and fail at a chosen one. Every LP solve polls at least once.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use adaro_solver::{Control, Stop};

use crate::dice::hash;

/// A stop that is reported at one poll, or from that poll on.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    poll: u64,
    stop: Stop,
    is_lasting: bool,
}

impl Fault {
    /// A time limit that is counted in polls, and so is the same on every machine.
    fn deadline(poll: u64) -> Self {
        Self { poll, stop: Stop::TimeLimit, is_lasting: true }
    }

    /// A failure or a time limit, passing or lasting, at one of the first `polls` polls.
    pub fn random(seed: u64, polls: u64) -> Self {
        let stop = if hash(seed, "stop").is_multiple_of(3) { Stop::TimeLimit } else { Stop::Numerical };
        Self { poll: hash(seed, "poll") % polls.max(1), stop, is_lasting: hash(seed, "lasting").is_multiple_of(3) }
    }

    /// Runs `solve` under this fault and a deadline of `most_polls`. Returns its result and how often it polled.
    pub fn inflict<T>(self, most_polls: u64, solve: impl FnOnce(Control) -> T) -> (T, u64) {
        let polls = Arc::new(AtomicU64::new(0));
        let counter = Arc::clone(&polls);
        let result = solve(Control::default().with_check(move || {
            let poll = counter.fetch_add(1, Ordering::Relaxed);
            let strikes = poll == self.poll || (self.is_lasting && poll > self.poll);
            strikes.then_some(self.stop).or((poll >= most_polls).then_some(Stop::TimeLimit))
        }));
        (result, polls.load(Ordering::Relaxed))
    }
}

/// Runs `solve` with no fault but a deadline of `most_polls`. Returns its result and how often it polled.
pub fn count_polls<T>(most_polls: u64, solve: impl FnOnce(Control) -> T) -> (T, u64) {
    Fault::deadline(most_polls).inflict(most_polls, solve)
}
