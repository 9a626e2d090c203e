//! The transpose of a matrix that grows line by line.

use super::entry::{Entry, NONE};

#[derive(Clone, Copy, Debug)]
struct Link {
    entry: Entry,
    next: u32,
}

/// A linked list of entries for each index. Adding a line moves nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chains {
    heads: Vec<u32>,
    links: Vec<Link>,
}

impl Chains {
    pub(crate) fn clear(&mut self) {
        self.heads.clear();
        self.links.clear();
    }

    /// Adds the entries of `line`, whose indices must be below it.
    pub(crate) fn push_line(&mut self, line: usize, entries: &[Entry]) {
        self.heads.resize(line, NONE);
        for entry in entries {
            let next = std::mem::replace(&mut self.heads[entry.index()], self.links.len() as u32);
            self.links.push(Link { entry: Entry::new(line, entry.value), next });
        }
    }

    /// The entries that the lines have at `index`, each with its line for an index.
    #[inline]
    pub(crate) fn across(&self, index: usize) -> impl Iterator<Item = Entry> {
        let first = self.heads.get(index).and_then(|&head| self.links.get(head as usize));
        std::iter::successors(first, |link| self.links.get(link.next as usize)).map(|link| link.entry)
    }

    pub(crate) fn copy_from(&mut self, source: &Self) {
        self.heads.clone_from(&source.heads);
        self.links.clone_from(&source.links);
    }
}
