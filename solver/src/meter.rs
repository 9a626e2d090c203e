//! Deterministic work counting, which also paces how often the clock is read.

use crate::{Control, Stop};

/// About a millisecond.
const WORK_BETWEEN_POLLS: u64 = 1_000_000;

/// Counts effort in units of very roughly a nanosecond.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meter {
    control: Control,
    work: u64,
    last_poll: u64,
}

impl Meter {
    pub(crate) fn set_control(&mut self, control: Control) {
        self.control = control;
    }

    pub(crate) fn control(&self) -> &Control {
        &self.control
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    #[inline]
    pub(crate) fn add(&mut self, work: usize) {
        self.work += work as u64;
    }

    /// Polls the control if enough work has been done since it last allowed work to go on.
    #[inline]
    pub(crate) fn poll_if_due(&mut self) -> Result<(), Stop> {
        if self.work - self.last_poll >= WORK_BETWEEN_POLLS {
            self.control.poll()?;
            self.last_poll = self.work;
        }
        Ok(())
    }
}
