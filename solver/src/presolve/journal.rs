//! The record of reductions, and postsolve: undoing them from last to first.
//!
//! Each undo step turns an optimal basic solution of the problem after a reduction into one of the problem before
//! it. Throughout, a nonbasic status agrees with the sign of its dual, even where the two bounds are equal.

use super::range::Side;
use super::rules::{
    AffineColumn, Elimination, FixedColumn, ForcingRow, MergedColumns, MergedRows, Recentred, SingletonRow, Slack,
    UnlockedColumn,
};
use crate::BasisStatus;

/// The duals and statuses of either the rows or the columns, by original index.
pub(super) struct Duals {
    /// Row duals or reduced costs, for a minimisation.
    pub(super) values: Vec<f64>,
    pub(super) statuses: Vec<BasisStatus>,
}

impl Duals {
    /// All basic, which is right for a row that was dropped without a record.
    pub(super) fn basic(count: usize) -> Self {
        Self { values: vec![0.0; count], statuses: vec![BasisStatus::Basic; count] }
    }

    pub(super) fn set(&mut self, index: usize, status: BasisStatus, dual: f64) {
        self.statuses[index] = status;
        self.values[index] = dual;
    }

    pub(super) fn make_basic(&mut self, index: usize) {
        self.set(index, BasisStatus::Basic, 0.0);
    }

    /// The bound at which the variable is nonbasic, if any.
    pub(super) fn active_side(&self, index: usize) -> Option<Side> {
        Side::of_status(self.statuses[index])
    }
}

/// A basic solution under reconstruction.
pub(super) struct Vertex {
    pub(super) values: Vec<f64>,
    pub(super) rows: Duals,
    pub(super) columns: Duals,
}

/// Where a copy of a row or column lies in the [`Archive`].
#[derive(Clone, Copy, Default)]
pub(super) struct Saved {
    start: usize,
    end: usize,
}

/// Copies of rows and columns as they were when a reduction used them.
#[derive(Default)]
pub(super) struct Archive(Vec<(usize, f64)>);

impl Archive {
    pub(super) fn save(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> Saved {
        let start = self.0.len();
        self.0.extend(entries);
        Saved { start, end: self.0.len() }
    }

    /// Saves all entries but the one at index `skipped`.
    pub(super) fn save_others(&mut self, entries: impl Iterator<Item = (usize, f64)>, skipped: usize) -> Saved {
        self.save(entries.filter(|&(index, _)| index != skipped))
    }

    pub(super) fn get(&self, saved: Saved) -> &[(usize, f64)] {
        &self.0[saved.start..saved.end]
    }

    pub(super) fn dot(&self, saved: Saved, dense: &[f64]) -> f64 {
        self.get(saved).iter().map(|&(index, value)| value * dense[index]).sum()
    }
}

pub(super) enum Record {
    AffineColumn(AffineColumn),
    Elimination(Elimination),
    FixedColumn(FixedColumn),
    ForcingRow(ForcingRow),
    MergedColumns(MergedColumns),
    MergedRows(MergedRows),
    Recentred(Recentred),
    SingletonRow(SingletonRow),
    Slack(Slack),
    UnlockedColumn(UnlockedColumn),
}

/// Which kind of model is being reduced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Postsolve must restore duals and a basis.
    Lp,
    /// Only values are restored, which allows more reductions.
    Mip,
}

pub(super) struct Journal {
    pub(super) mode: Mode,
    pub(super) archive: Archive,
    records: Vec<Record>,
}

impl Journal {
    pub(super) fn new(mode: Mode) -> Self {
        Self { mode, archive: Archive::default(), records: Vec::new() }
    }

    pub(super) fn push(&mut self, record: Record) {
        self.records.push(record);
    }

    /// Saves entries that only the duals need.
    pub(super) fn save_for_duals(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> Saved {
        if self.mode == Mode::Lp { self.archive.save(entries) } else { Saved::default() }
    }

    /// Turns original values into those that the remaining columns stand for.
    pub(super) fn reduce_values(&self, values: &mut [f64]) {
        for record in &self.records {
            match record {
                Record::MergedColumns(record) => record.reduce_values(values),
                Record::Recentred(record) => record.reduce_value(values),
                _ => {}
            }
        }
    }

    pub(super) fn restore_values(&self, values: &mut [f64]) {
        for record in self.records.iter().rev() {
            match record {
                Record::AffineColumn(record) => record.restore_value(values),
                Record::FixedColumn(record) => record.restore_value(values),
                Record::MergedColumns(record) => _ = record.restore_values(values),
                Record::Recentred(record) => record.restore_value(values),
                Record::Slack(record) => _ = record.restore_value(&self.archive, values),
                Record::UnlockedColumn(record) => _ = record.restore_value(&self.archive, values),
                Record::Elimination(_) | Record::ForcingRow(_) | Record::MergedRows(_) | Record::SingletonRow(_) => {}
            }
        }
    }

    pub(super) fn restore_vertex(&self, vertex: &mut Vertex) {
        for record in self.records.iter().rev() {
            match record {
                Record::AffineColumn(record) => record.restore_value(&mut vertex.values),
                Record::Elimination(record) => record.undo(&self.archive, vertex),
                Record::FixedColumn(record) => record.undo(&self.archive, vertex),
                Record::ForcingRow(record) => record.undo(&self.archive, vertex),
                Record::MergedColumns(record) => record.undo(vertex),
                Record::MergedRows(record) => record.undo(vertex),
                Record::Recentred(record) => record.restore_value(&mut vertex.values),
                Record::SingletonRow(record) => record.undo(vertex),
                Record::Slack(record) => record.undo(&self.archive, vertex),
                Record::UnlockedColumn(record) => record.undo(&self.archive, vertex),
            }
        }
    }
}
