//! Rows or columns grouped by their number of entries, for the Markowitz search.

use crate::sparse::{NONE, refill};

#[derive(Clone, Copy, Debug)]
struct Link {
    previous: u32,
    next: u32,
}

/// Doubly linked lists. Link `len + count` heads the list of the lines with `count` entries.
#[derive(Clone, Debug, Default)]
pub(super) struct Buckets {
    links: Vec<Link>,
    len: usize,
}

impl Buckets {
    pub(super) fn reset(&mut self, len: usize) {
        self.len = len;
        refill(&mut self.links, 2 * len + 1, Link { previous: NONE, next: NONE });
    }

    #[inline]
    pub(super) fn insert(&mut self, line: usize, count: usize) {
        let head = self.len + count;
        let next = std::mem::replace(&mut self.links[head].next, line as u32);
        self.links[line] = Link { previous: head as u32, next };
        if let Some(link) = self.links.get_mut(next as usize) {
            link.previous = line as u32;
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, line: usize) {
        let Link { previous, next } = self.links[line];
        self.links[previous as usize].next = next;
        if let Some(link) = self.links.get_mut(next as usize) {
            link.previous = previous;
        }
    }

    #[inline]
    pub(super) fn with_count(&self, count: usize) -> impl Iterator<Item = usize> {
        let after = |link: usize| Some(self.links[link].next).filter(|&next| next != NONE).map(|next| next as usize);
        std::iter::successors(after(self.len + count), move |&line| after(line))
    }
}
