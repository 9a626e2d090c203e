//! The start of an elimination: rows and columns with a single entry.

use super::repair::MIN_PIVOT;
use super::steps::Steps;
use crate::sparse::{Compressed, Entry};

/// The rows or the columns of the matrix.
#[derive(Clone, Debug, Default)]
pub(super) struct Side {
    pub(super) lines: Compressed,
    /// How many entries each line has in lines of the other side that are still to be eliminated; zero once the
    /// line itself is eliminated.
    pub(super) counts: Vec<u32>,
}

impl Side {
    pub(super) fn count(&mut self) {
        self.counts.clear();
        self.counts.extend((0..self.lines.num_lines()).map(|line| self.lines.line(line).len() as u32));
    }
}

/// Pivots on each line of `side` that has, or comes to have, a single entry. That causes no fill.
///
/// `IS_COLUMNS` tells which side that is.
pub(super) fn peel<const IS_COLUMNS: bool>(side: &mut Side, other: &mut Side, queue: &mut Vec<u32>, steps: &mut Steps) {
    queue.clear();
    queue.extend((0..side.counts.len() as u32).filter(|&line| side.counts[line as usize] == 1));
    let mut next = 0;
    while let Some(&line) = queue.get(next) {
        next += 1;
        let line = line as usize;
        let single = side.lines.line(line).iter().find(|entry| other.counts[entry.index()] != 0);
        let Some(&pivot) = single.filter(|entry| entry.value.abs() >= MIN_PIVOT) else { continue };
        side.counts[line] = 0;
        other.counts[pivot.index()] = 0;
        for &entry in other.lines.line(pivot.index()) {
            let count = &mut side.counts[entry.index()];
            if *count == 0 {
                continue;
            }
            *count -= 1;
            if *count == 1 {
                queue.push(entry.index() as u32);
            }
            if IS_COLUMNS {
                steps.upper_rows.push(entry);
            } else {
                steps.lower.push(Entry::new(entry.index(), entry.value / pivot.value));
            }
        }
        let (row, position) = if IS_COLUMNS { (pivot.index(), line) } else { (line, pivot.index()) };
        steps.end_step(row, position, pivot.value);
    }
}
