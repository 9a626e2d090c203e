//! A deterministic limit on presolve's effort, which also watches for the deadline and cancellation.

use crate::{Control, Model};

/// Entries that presolve may visit, for each row, column and nonzero of the model.
const WORK_PER_ITEM: u64 = 200;
/// Entries that presolve may visit, however small the model.
const MIN_WORK: u64 = 1_000_000;
/// Entries visited between two looks at the control: about a millisecond.
const POLL_INTERVAL: u64 = 50_000;

pub(super) struct Budget<'a> {
    control: &'a Control,
    /// The rows, columns and nonzeros of the model.
    size: u64,
    spent: u64,
    limit: u64,
    next_poll: u64,
}

impl<'a> Budget<'a> {
    pub(super) fn new(model: &Model, control: &'a Control) -> Self {
        let size = (model.columns.len() + model.rows.iter().map(|row| row.entries.len() + 1).sum::<usize>()) as u64;
        Self { control, size, spent: size, limit: MIN_WORK + WORK_PER_ITEM * size, next_poll: 0 }
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    /// Counts `work`, and returns whether presolve may go on.
    pub(super) fn spend(&mut self, work: u64) -> bool {
        self.spent += work;
        if self.spent >= self.next_poll { self.poll() } else { self.spent < self.limit }
    }

    /// Looks at the control now, and returns whether presolve may go on.
    pub(super) fn poll(&mut self) -> bool {
        self.next_poll = self.spent + POLL_INTERVAL;
        if self.control.poll().is_err() {
            self.limit = 0;
        }
        self.spent < self.limit
    }

    /// Counts one pass over the whole model, and returns whether presolve may go on.
    pub(super) fn spend_pass(&mut self) -> bool {
        self.spend(self.size)
    }
}
