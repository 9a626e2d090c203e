//! How many searches share an epoch, and how long each of them works. Only counted effort decides either.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::mip::effort::Effort;

/// The number of searches from each total effort on. More of them use more cores, but learn later from each other.
const SEARCHES: [(u64, u64); 3] = [(0, 4), (20_000_000_000, 8), (80_000_000_000, 16)];

/// A turn takes this share of the effort so far, up to the amount below.
const USUAL_SHARE: f64 = 0.05;
const USUAL_WORK: f64 = 250e6;

/// Where nodes are dear it is stretched to hold this many, up to the share below.
const MIN_NODES: f64 = 10.0;
const MAX_SHARE: f64 = 0.125;

/// A task that cannot be paused may last this many turns. The other threads have the forks to work on meanwhile.
const LONGEST_TASK: u64 = 3;

/// What one search may do in an epoch.
#[derive(Clone)]
pub(super) struct Turn {
    start: Effort,
    work: u64,
    nodes: u64,
    /// For a fork: set once its results are no longer wanted.
    pub(super) called_off: Option<Arc<AtomicBool>>,
}

impl Turn {
    /// The turn of the main search, and the number of forks that get one like it.
    pub(super) fn plan(start: Effort, open_nodes: usize, node_limit: Option<u64>) -> (Self, usize) {
        let nodes_left = node_limit.unwrap_or(u64::MAX) - start.nodes;
        let searches = SEARCHES.iter().rfind(|step| start.work >= step.0).map_or(1, |step| step.1);
        let searches = searches.min(open_nodes as u64).min(nodes_left);
        let total = start.work as f64;
        let stretched = (MIN_NODES / start.nodes as f64).min(MAX_SHARE) * total;
        let work = (USUAL_SHARE * total).min(USUAL_WORK).max(stretched) as u64;
        (Self { start, work, nodes: nodes_left / searches, called_off: None }, searches as usize - 1)
    }

    /// Whether the search should take no further open node. It always gets one.
    pub(super) fn is_over(&self, now: Effort) -> bool {
        self.has_lasted(now, self.work)
    }

    /// Whether it should not even go on to a child. The main search may, since solutions lie at the end of a plunge.
    pub(super) fn ends_plunge(&self, now: Effort) -> bool {
        self.has_lasted(now, if self.called_off.is_some() { self.work } else { self.longest_task() })
    }

    pub(super) fn longest_task(&self) -> u64 {
        LONGEST_TASK * self.work
    }

    fn has_lasted(&self, now: Effort, work: u64) -> bool {
        let nodes = now.nodes - self.start.nodes;
        nodes >= self.nodes
            || (nodes > 0 && now.work - self.start.work >= work)
            || self.called_off.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}
