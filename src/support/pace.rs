//! Keeps long loops within the time limit, at next to no cost.

use adaro_solver::{Control, Stop};

/// About a millisecond's worth of entries.
const ENTRIES_PER_POLL: usize = 100_000;

/// Counts the entries that were handled since the last look at the limits.
#[derive(Clone, Default)]
pub(crate) struct Pace(usize);

impl Pace {
    pub(crate) fn advance(&mut self, control: &Control, entries: usize) -> Result<(), Stop> {
        self.0 += entries;
        if self.0 < ENTRIES_PER_POLL {
            return Ok(());
        }
        self.0 = 0;
        control.poll()
    }
}
