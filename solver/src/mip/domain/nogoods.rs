//! Learnt sets of integer bounds that cannot all hold, propagated by two watches (Moskewicz et al., 2001).

use super::trail::{Bound, Reason, Side, Trail};

/// The pool is halved when it holds this many, or when its propagation has cost more than the share below of the
/// LP's effort, beyond a free allowance.
const MAX_NOGOODS: usize = 20_000;
const MAX_WORK_SHARE: f64 = 0.25;
const FREE_WORK: u64 = 500_000;

#[derive(Clone)]
struct Nogood {
    /// The first two are watched.
    bounds: Vec<Bound>,
    last_used: u64,
    /// Whether the pool that this one was forked from has it too.
    is_inherited: bool,
}

#[derive(Clone, Copy)]
struct Watch {
    nogood: u32,
    /// Another of its bounds: while that is ruled out, the nogood need not be read.
    blocker: Bound,
}

#[derive(Clone)]
pub(super) struct Nogoods {
    pool: Vec<Nogood>,
    watches: Vec<Vec<Watch>>,
    /// Nogoods from this index on have not yet been looked at.
    first_fresh: usize,
    /// This pool's work and the LP's at the last purge.
    purged_at: (u64, u64),
    pub(super) work: u64,
}

impl Nogoods {
    pub(super) fn new(num_variables: usize) -> Self {
        let watches = vec![Vec::new(); 2 * num_variables];
        Self { pool: Vec::new(), watches, first_fresh: 0, purged_at: (0, 0), work: 0 }
    }

    pub(super) fn grow(&mut self, num_variables: usize) {
        self.watches.resize(2 * num_variables, Vec::new());
    }

    pub(super) fn get(&self, index: u32) -> &[Bound] {
        &self.pool[index as usize].bounds
    }

    /// Adds two or more bounds, with those that were set last in front.
    pub(super) fn add(&mut self, bounds: Vec<Bound>) {
        self.pool.push(Nogood { bounds, last_used: self.work, is_inherited: false });
        self.watch(self.pool.len() - 1);
    }

    pub(super) fn mark_inherited(&mut self) {
        self.pool.iter_mut().for_each(|nogood| nogood.is_inherited = true);
    }

    /// The nogoods added since [`Self::mark_inherited`].
    pub(super) fn into_learnt(self) -> impl Iterator<Item = Vec<Bound>> {
        self.pool.into_iter().filter(|nogood| !nogood.is_inherited).map(|nogood| nogood.bounds)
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
        self.work += 12 * watches.len() as u64;
        watches.retain_mut(|watch| {
            if trail.holds(watch.blocker.negated()) {
                return true;
            }
            let Nogood { bounds, last_used, .. } = &mut self.pool[watch.nogood as usize];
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

    /// Drops the longer and idler half of the nogoods if they cost too much. The trail must be empty.
    pub(super) fn purge(&mut self, lp_work: u64) {
        let allowance = FREE_WORK + (MAX_WORK_SHARE * (lp_work.saturating_sub(self.purged_at.1)) as f64) as u64;
        if self.pool.len() < MAX_NOGOODS && self.work - self.purged_at.0 <= allowance {
            return;
        }
        let (now, period) = (self.work, self.work - self.purged_at.0);
        self.pool.sort_by_key(|nogood| (nogood.bounds.len() as u64 - 1) * (period / 4 + now - nogood.last_used));
        self.pool.truncate(self.pool.len() / 2);
        self.watches.iter_mut().for_each(Vec::clear);
        (0..self.pool.len()).for_each(|index| self.watch(index));
        (self.first_fresh, self.purged_at) = (self.pool.len(), (self.work, lp_work));
    }
}
