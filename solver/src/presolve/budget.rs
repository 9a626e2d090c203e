//! A deterministic limit on presolve's effort, which also watches for the deadline and cancellation.

use crate::{Control, Model, Stop};

/// Entries that presolve may visit, for each row, column and nonzero of the model.
const WORK_PER_ITEM: u64 = 200;
/// Entries that presolve may visit, however small the model.
const MIN_WORK: u64 = 1_000_000;
/// Entries visited between two looks at the control: about a millisecond.
const POLL_INTERVAL: u64 = 50_000;
/// A rule is charged for its own line, yet may read every line that crosses it. All reading together may come to this
/// many times the limit, which keeps a model with very long lines from taking quadratic time.
const READS_PER_WORK: u64 = 10;

pub(super) struct Budget<'a> {
    control: &'a Control,
    /// The rows, columns and nonzeros of the model.
    size: u64,
    spent: u64,
    limit: u64,
    next_poll: u64,
    /// Entries read, whether or not they were charged.
    reads: u64,
    stop: Option<Stop>,
}

impl<'a> Budget<'a> {
    pub(super) fn new(model: &Model, control: &'a Control) -> Self {
        let size = (model.columns.len() + model.rows.iter().map(|row| row.entries.len() + 1).sum::<usize>()) as u64;
        Self { control, size, spent: size, limit: MIN_WORK + WORK_PER_ITEM * size, next_poll: 0, reads: 0, stop: None }
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    pub(super) fn reads(&self) -> u64 {
        self.reads
    }

    /// Counts `work`, and returns whether presolve may go on.
    pub(super) fn spend(&mut self, work: u64) -> bool {
        self.spent += work;
        if self.spent + self.reads >= self.next_poll { self.poll() } else { self.has_room() }
    }

    /// Like [`spend`](Self::spend), given also how many entries have been read in all.
    pub(super) fn spend_after(&mut self, reads: u64, work: u64) -> bool {
        self.reads = reads;
        self.spend(work)
    }

    /// Looks at the control now, and returns whether presolve may go on.
    pub(super) fn poll(&mut self) -> bool {
        self.next_poll = self.spent + self.reads + POLL_INTERVAL;
        self.stop = self.stop.or_else(|| self.control.poll().err());
        self.has_room()
    }

    fn has_room(&self) -> bool {
        self.stop.is_none() && self.spent < self.limit && self.reads < READS_PER_WORK * self.limit
    }

    /// Counts entries read while setting up, which only the control can cut short.
    pub(super) fn load(&mut self, entries: usize) -> Result<(), Stop> {
        self.spend_after(self.reads + entries as u64, 0);
        self.outcome()
    }

    /// Why the control ended the work, if it did.
    pub(super) fn outcome(&self) -> Result<(), Stop> {
        self.stop.map_or(Ok(()), Err)
    }

    /// Counts one pass over the whole model, and returns whether presolve may go on.
    pub(super) fn spend_pass(&mut self) -> bool {
        self.spend(self.size) && self.poll()
    }
}
