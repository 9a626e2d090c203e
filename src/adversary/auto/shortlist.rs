//! A short list of the worst points met for one plan.

use adaro_solver::Stop;

use crate::gate::Gate;
use crate::recourse::{Priced, RecourseLp};

/// Cost, and then, with no recourse, by how much it is missed. Larger is worse.
pub(super) type Rank = (f64, f64);

/// The rank of the point that `recourse` has just priced at `cost`.
fn rank_of(recourse: &RecourseLp<'_>, cost: f64) -> Rank {
    (cost, if cost == f64::INFINITY { recourse.shortfall(&recourse.multipliers()) } else { 0.0 })
}

/// Prices `u` for a search.
pub(super) fn rank(recourse: &mut RecourseLp<'_>, u: &[f64]) -> Result<Rank, Stop> {
    recourse.evaluate(u).map(|cost| rank_of(recourse, cost))
}

/// Prices `u` for a proof.
pub(super) fn certified_rank(recourse: &mut RecourseLp<'_>, u: &[f64]) -> Result<Rank, Stop> {
    recourse.certify(u).map(|cost| rank_of(recourse, cost))
}

/// Distinct points, worst first.
#[derive(Clone, Debug)]
pub(super) struct Shortlist {
    list: Vec<(Vec<f64>, Rank)>,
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

    /// Keeps `u` if it is among the worst, with the worst rank that it has been given.
    pub(super) fn offer(&mut self, u: &[f64], rank: Rank) {
        let place = self.list.partition_point(|known| known.1 >= rank);
        if place < self.capacity && self.list[..place].iter().all(|known| known.0 != u) {
            self.list.retain(|known| known.0 != u);
            self.list.truncate(self.capacity - 1);
            self.list.insert(place, (u.to_vec(), rank));
        }
    }

    /// Puts `u`, which has no recourse, ahead of all others.
    pub(super) fn promote(&mut self, u: &[f64]) {
        self.offer(u, (f64::INFINITY, f64::INFINITY));
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        other.list.iter().for_each(|(u, rank)| self.offer(u, *rank));
    }

    pub(super) fn worst_cost(&self) -> f64 {
        self.list.first().map_or(f64::NEG_INFINITY, |known| known.1.0)
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn points(&self) -> impl Iterator<Item = &[f64]> {
        self.list.iter().map(|known| &known.0[..])
    }

    /// The points that cost more than `level`.
    pub(super) fn above(&self, level: f64) -> impl Iterator<Item = &[f64]> {
        self.list.iter().take_while(move |known| known.1.0 > level).map(|known| &known.0[..])
    }

    /// The points as scenarios, which fails if one lies outside the set.
    pub(super) fn admitted(&self, gate: &Gate) -> Result<Vec<Priced>, Stop> {
        self.list.iter().map(|(u, rank)| Ok(Priced { u: gate.admit(u.clone())?, cost: rank.0 })).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Shortlist;

    #[test]
    fn the_worst_distinct_points_are_kept_at_their_worst_rank() {
        let mut list = Shortlist::new(2);
        for (point, cost) in [(1.0, 5.0), (2.0, 7.0), (3.0, 6.0), (2.0, 6.5), (3.0, 8.0), (4.0, 1.0)] {
            list.offer(&[point], (cost, 0.0));
        }
        assert_eq!(list.points().collect::<Vec<_>>(), [[3.0], [2.0]]);
        assert_eq!((list.worst_cost(), list.above(7.0).count()), (8.0, 1));
    }
}
