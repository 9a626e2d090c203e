//! A priority queue whose keys are floats.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

struct Entry<K, T> {
    /// The key, then the number of the push.
    rank: (K, u64),
    item: T,
}

impl<K: PartialOrd, T> Ord for Entry<K, T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.partial_cmp(&other.rank).unwrap_or(Ordering::Equal)
    }
}

impl<K: PartialOrd, T> PartialOrd for Entry<K, T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: PartialOrd, T> PartialEq for Entry<K, T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K: PartialOrd, T> Eq for Entry<K, T> {}

/// Gives the item with the highest key first, and the latest of those that tie.
pub(crate) struct Ranked<K, T> {
    heap: BinaryHeap<Entry<K, T>>,
    pushes: u64,
}

impl<K: PartialOrd, T> Default for Ranked<K, T> {
    fn default() -> Self {
        Self { heap: BinaryHeap::new(), pushes: 0 }
    }
}

impl<K: PartialOrd, T> Ranked<K, T> {
    pub(crate) fn push(&mut self, key: K, item: T) {
        self.pushes += 1;
        self.heap.push(Entry { rank: (key, self.pushes), item });
    }

    pub(crate) fn pop(&mut self) -> Option<T> {
        self.heap.pop().map(|entry| entry.item)
    }

    pub(crate) fn peek(&self) -> Option<&T> {
        self.heap.peek().map(|entry| &entry.item)
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = &T> {
        self.heap.iter().map(|entry| &entry.item)
    }
}
