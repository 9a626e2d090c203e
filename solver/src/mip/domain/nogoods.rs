//! Learnt sets of integer bounds that cannot all hold, propagated by two watches (Moskewicz et al., 2001).

use super::trail::{Bound, Reason, Side, Trail};

/// The pool is halved when it has grown by this many.
const PURGE_INTERVAL: usize = 4000;

struct Nogood {
    /// The first two are watched.
    bounds: Vec<Bound>,
    last_used: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    nogood: u32,
    /// Another of its bounds: while that is ruled out, the nogood need not be read.
    blocker: Bound,
}

pub(super) struct Nogoods {
    pool: Vec<Nogood>,
    watches: Vec<Vec<Watch>>,
    /// Nogoods from this index on have not yet been looked at.
    first_fresh: usize,
    size_after_purge: usize,
    pub(super) work: u64,
}

impl Nogoods {
    pub(super) fn new(num_variables: usize) -> Self {
        let watches = vec![Vec::new(); 2 * num_variables];
        Self { pool: Vec::new(), watches, first_fresh: 0, size_after_purge: 0, work: 0 }
    }

    pub(super) fn get(&self, index: u32) -> &[Bound] {
        &self.pool[index as usize].bounds
    }

    /// Adds two or more bounds, with those that were set last in front.
    pub(super) fn add(&mut self, bounds: Vec<Bound>) {
        self.pool.push(Nogood { bounds, last_used: self.work });
        self.watch(self.pool.len() - 1);
    }

    fn watch(&mut self, index: usize) {
        let bounds = &self.pool[index].bounds;
        for (watched, blocker) in [(bounds[0], bounds[1]), (bounds[1], bounds[0])] {
            self.watches[watched.side.index()].push(Watch { nogood: index as u32, blocker });
        }
    }

    /// Applies the nogoods added since the last call, which a backtrack may have left with one open bound.
    pub(super) fn propagate_fresh(&mut self, trail: &mut Trail) {
        for (index, nogood) in self.pool.iter().enumerate().skip(self.first_fresh) {
            if nogood.bounds[1..].iter().all(|&bound| trail.holds(bound)) {
                trail.tighten(nogood.bounds[0].negated(), Reason::Nogood(index as u32));
            }
        }
        self.first_fresh = self.pool.len();
    }

    /// Visits the nogoods that watch a side that was tightened. A violated one shows as crossed bounds.
    pub(super) fn propagate(&mut self, side: Side, trail: &mut Trail) {
        let mut watches = std::mem::take(&mut self.watches[side.index()]);
        self.work += 8 * watches.len() as u64;
        watches.retain_mut(|watch| {
            if trail.holds(watch.blocker.negated()) {
                return true;
            }
            let Nogood { bounds, last_used } = &mut self.pool[watch.nogood as usize];
            if bounds[0].side == side {
                bounds.swap(0, 1);
            }
            watch.blocker = bounds[0];
            if !trail.holds(bounds[1]) || trail.holds(bounds[0].negated()) {
                return true;
            }
            if let Some(open) = (2..bounds.len()).find(|&place| !trail.holds(bounds[place])) {
                bounds.swap(1, open);
                self.watches[bounds[1].side.index()].push(*watch);
                return false;
            }
            *last_used = self.work;
            trail.tighten(bounds[0].negated(), Reason::Nogood(watch.nogood));
            true
        });
        self.watches[side.index()] = watches;
    }

    /// Drops the half of the long nogoods that has been idle longest, if it is time. The trail must be empty.
    pub(super) fn purge(&mut self) {
        if self.pool.len() < self.size_after_purge + PURGE_INTERVAL {
            return;
        }
        let mut stamps: Vec<u64> = self.pool.iter().map(|nogood| nogood.last_used).collect();
        let median = *stamps.select_nth_unstable(self.pool.len() / 2).1;
        self.pool.retain(|nogood| nogood.bounds.len() <= 2 || nogood.last_used > median);
        self.watches.iter_mut().for_each(Vec::clear);
        (0..self.pool.len()).for_each(|index| self.watch(index));
        (self.first_fresh, self.size_after_purge) = (self.pool.len(), self.pool.len());
    }
}
