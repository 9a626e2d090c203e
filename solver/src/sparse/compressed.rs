//! A sparse matrix that grows only at its end.

use super::entry::{Entry, refill};

/// Sparse lines (rows or columns) stored one after another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Compressed {
    /// Where each line starts, and where the last one ends. Empty until the first [`clear`](Self::clear).
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

impl Compressed {
    /// Removes all lines, and makes room for `lines` lines with `entries` entries in all.
    pub(crate) fn clear(&mut self, lines: usize, entries: usize) {
        self.starts.clear();
        self.starts.reserve(lines + 2);
        self.starts.push(0);
        self.entries.clear();
        self.entries.reserve(entries);
    }

    pub(crate) fn num_lines(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub(crate) fn num_entries(&self) -> usize {
        self.entries.len()
    }

    /// How many lines at the start are empty.
    pub(crate) fn leading_empty_lines(&self) -> usize {
        self.starts.partition_point(|&start| start == 0).saturating_sub(1)
    }

    #[inline]
    pub(crate) fn line(&self, line: usize) -> &[Entry] {
        &self.entries[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    /// Adds to the line that the next [`end_line`](Self::end_line) closes.
    #[inline]
    pub(crate) fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    #[inline]
    pub(crate) fn end_line(&mut self) {
        self.starts.push(self.entries.len() as u32);
    }

    #[inline]
    pub(crate) fn push_line(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries);
        self.end_line();
    }

    /// Replaces each entry's index `i` by `new_index[i]`.
    pub(crate) fn renumber(&mut self, new_index: &[u32]) {
        for entry in &mut self.entries {
            entry.index = new_index[entry.index()];
        }
    }

    /// Drops the entries that fail `keep`.
    pub(crate) fn retain(&mut self, keep: impl Fn(Entry) -> bool) {
        let (mut read, mut kept) = (0, 0);
        for end in &mut self.starts {
            while read < *end as usize {
                self.entries[kept] = self.entries[read];
                kept += usize::from(keep(self.entries[read]));
                read += 1;
            }
            *end = kept as u32;
        }
        self.entries.truncate(kept);
    }

    /// Becomes the transpose of `source`, whose indices are below `lines`.
    pub(crate) fn transpose_from(&mut self, source: &Self, lines: usize) {
        refill(&mut self.starts, lines + 2, 0);
        for entry in &source.entries {
            self.starts[entry.index() + 2] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.entries.reserve(source.entries.capacity().saturating_sub(self.entries.len()));
        self.entries.resize(source.entries.len(), Entry::default());
        for line in 0..source.num_lines() {
            for entry in source.line(line) {
                let next = &mut self.starts[entry.index() + 1];
                self.entries[*next as usize] = Entry::new(line, entry.value);
                *next += 1;
            }
        }
        self.starts.pop();
    }

    pub(crate) fn copy_from(&mut self, source: &Self) {
        self.starts.clone_from(&source.starts);
        self.entries.clone_from(&source.entries);
    }
}
