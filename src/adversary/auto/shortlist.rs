//! A short list of the worst scenarios met for one plan.

use adaro_solver::Stop;

use crate::recourse::{Priced, RecourseLp};

/// A scenario and how bad it is.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) scenario: Priced,
    /// With no recourse, by how much it is missed: this ranks scenarios whose cost is infinite.
    shortfall: f64,
}

/// Cost, then shortfall. Larger is worse.
pub(super) type Rank = (f64, f64);

/// Prices `u`.
pub(super) fn rank(recourse: &mut RecourseLp<'_>, u: &[f64]) -> Result<Rank, Stop> {
    let cost = recourse.evaluate(u)?;
    Ok((cost, if cost == f64::INFINITY { recourse.shortfall(&recourse.multipliers()) } else { 0.0 }))
}

/// Distinct scenarios, worst first.
#[derive(Clone, Debug)]
pub(super) struct Shortlist {
    list: Vec<Entry>,
    capacity: usize,
}

impl Shortlist {
    pub(super) fn new(capacity: usize) -> Self {
        Self { list: Vec::new(), capacity }
    }

    /// An empty list of the same capacity.
    pub(super) fn emptied(&self) -> Self {
        Self::new(self.capacity)
    }

    /// Keeps `u` if it is among the worst.
    pub(super) fn offer(&mut self, u: &[f64], rank: Rank) {
        let place = self.list.partition_point(|known| (known.scenario.cost, known.shortfall) >= rank);
        if place < self.capacity && self.list.iter().all(|known| known.scenario.u != u) {
            self.list.truncate(self.capacity - 1);
            self.list.insert(place, Entry { scenario: Priced { u: u.to_vec(), cost: rank.0 }, shortfall: rank.1 });
        }
    }

    /// Puts `u`, which has no recourse, ahead of all others.
    pub(super) fn promote(&mut self, u: &[f64]) {
        self.list.retain(|known| known.scenario.u != u);
        self.offer(u, (f64::INFINITY, f64::INFINITY));
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        other.list.iter().for_each(|known| self.offer(&known.scenario.u, (known.scenario.cost, known.shortfall)));
    }

    pub(super) fn worst_cost(&self) -> f64 {
        self.list.first().map_or(f64::NEG_INFINITY, |known| known.scenario.cost)
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Priced> {
        self.list.iter().map(|known| &known.scenario)
    }
}
