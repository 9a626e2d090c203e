//! Deterministic work counting, which also paces how often the clock is read.

use crate::{Control, Stop};

/// About a millisecond.
const WORK_BETWEEN_POLLS: u64 = 1_000_000;

const WORK_PER_ITEM: usize = 20;

/// Counts effort in units of very roughly a nanosecond.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meter {
    control: Control,
    work: u64,
    last_poll: u64,
    /// The count of work from which polls fail with [`Stop::MethodLimit`].
    pub(crate) last_work: Option<u64>,
}

impl Meter {
    pub(crate) fn new(control: &Control) -> Self {
        Self { control: control.clone(), ..Self::default() }
    }

    /// Paces the setting up of a model, of which so many more entries or lines are to be copied.
    #[inline]
    pub(crate) fn load(&mut self, items: usize) -> Result<(), Stop> {
        self.add(WORK_PER_ITEM * (items + 1));
        self.poll_if_due()
    }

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
            self.poll_before(0)?;
        }
        Ok(())
    }

    /// Polls the control, and refuses a step of so much `work` if it would pass the limit.
    pub(crate) fn poll_before(&mut self, work: usize) -> Result<(), Stop> {
        self.control.poll()?;
        if self.last_work.is_some_and(|last| self.work.saturating_add(work as u64) > last) {
            return Err(Stop::MethodLimit);
        }
        self.last_poll = self.work;
        Ok(())
    }
}
