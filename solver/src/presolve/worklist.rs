//! Which rows or columns remain, and which of them have changed since they were last examined.

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Examined,
    Waiting,
    Removed,
}

pub(super) struct Worklist {
    states: Vec<State>,
    waiting: Vec<usize>,
}

impl Worklist {
    /// Every index starts out waiting.
    pub(super) fn new(count: usize) -> Self {
        Self { states: vec![State::Waiting; count], waiting: (0..count).collect() }
    }

    pub(super) fn remains(&self, index: usize) -> bool {
        self.states[index] != State::Removed
    }

    pub(super) fn remaining(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.states.len()).filter(|&index| self.remains(index))
    }

    pub(super) fn remove(&mut self, index: usize) {
        self.states[index] = State::Removed;
    }

    pub(super) fn touch(&mut self, index: usize) {
        if self.states[index] == State::Examined {
            self.states[index] = State::Waiting;
            self.waiting.push(index);
        }
    }

    pub(super) fn touch_all(&mut self) {
        (0..self.states.len()).for_each(|index| self.touch(index));
    }

    pub(super) fn is_idle(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Hands over the waiting indices. Each must then be passed to [`begin`](Self::begin).
    pub(super) fn take_waiting(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.waiting)
    }

    /// Marks an index as examined, and returns whether it remains.
    pub(super) fn begin(&mut self, index: usize) -> bool {
        let remains = self.remains(index);
        if remains {
            self.states[index] = State::Examined;
        }
        remains
    }
}
