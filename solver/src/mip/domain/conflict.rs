//! Conflict analysis: traces a contradiction back to a few integer bounds (Achterberg, 2007).

use std::collections::BinaryHeap;

use super::linear::{Inequalities, SUM_ERROR, Term};
use super::nogoods::Nogoods;
use super::trail::{Bound, Reason, Side, Trail};

/// A bound that an inequality leans on: its position on the trail, and what it adds to the least activity.
pub(super) type Support = (usize, f64);

/// A set of changes on the trail that cannot all hold.
pub(super) struct Analysis<'a> {
    trail: &'a Trail,
    inequalities: &'a Inequalities,
    nogoods: &'a Nogoods,
    tolerance: f64,
    open: BinaryHeap<usize>,
    is_seen: Vec<bool>,
    pub(super) work: u64,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(trail: &'a Trail, inequalities: &'a Inequalities, nogoods: &'a Nogoods, tolerance: f64) -> Self {
        let is_seen = vec![false; trail.changes.len()];
        Self { trail, inequalities, nogoods, tolerance, open: BinaryHeap::new(), is_seen, work: 0 }
    }

    pub(super) fn blame(&mut self, position: Option<usize>) {
        if let Some(position) = position
            && !std::mem::replace(&mut self.is_seen[position], true)
        {
            self.open.push(position);
        }
    }

    /// Blames the bound that a side had before position `end`.
    pub(super) fn blame_side(&mut self, side: Side, end: usize) {
        self.blame(self.trail.history(side).find(|&position| position < end));
    }

    /// Blames as few supports as keep an inequality violated, given by how much it is.
    pub(super) fn blame_supports(&mut self, mut supports: Vec<Support>, mut surplus: f64) {
        supports.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)));
        for (position, gain) in supports {
            surplus -= gain;
            if surplus <= 0.0 || gain.is_infinite() {
                self.blame(Some(position));
            }
        }
    }

    /// Blames the bounds before position `end` that made an inequality imply `implied`, or fail if that is `None`.
    pub(super) fn blame_inequality(&mut self, index: u32, end: usize, implied: Option<Bound>) {
        let (terms, limit) = self.inequalities.get(index);
        self.work += 8 * terms.len() as u64;
        let (mut supports, mut surplus, mut size) = (Vec::new(), -limit - self.tolerance, limit.abs());
        for &Term { side, weight } in terms {
            let value = if let Some(implied) = implied.filter(|bound| bound.side == side.opposite()) {
                // A continuous bound leaves no room: it needs every support.
                if self.trail.is_integer(side) { implied.negated().value } else { f64::NEG_INFINITY }
            } else if let Some(position) = self.trail.history(side).find(|&position| position < end) {
                let value = self.trail.changes[position].bound.value;
                supports.push((position, weight * (value - self.trail.global(side))));
                value
            } else {
                self.trail.global(side)
            };
            surplus += weight * value;
            size += (weight * value).abs();
        }
        self.blame_supports(supports, surplus - SUM_ERROR * size);
    }

    /// Replaces changes by their reasons until one is left of the last level and none is continuous.
    ///
    /// Returns the bounds that remain, latest first, unless there are more than `max_length`.
    pub(super) fn resolve(&mut self, max_length: usize) -> Option<Vec<Bound>> {
        let changes = &self.trail.changes;
        let last = self.open.peek().map_or(0, |&position| position + 1);
        let level_start = changes[..last].iter().rposition(|change| change.reason == Reason::Decision).unwrap_or(0);
        let mut bounds: Vec<Bound> = Vec::new();
        while let Some(position) = self.open.pop() {
            let change = changes[position];
            let shares_last_level = self.open.peek().is_some_and(|&next| next >= level_start);
            let must_resolve = shares_last_level || !self.trail.is_integer(change.bound.side);
            match change.reason {
                Reason::Inequality(index) if must_resolve => self.blame_inequality(index, position, Some(change.bound)),
                Reason::Link(side) if must_resolve => self.blame_side(side, position),
                Reason::Nogood(index) if must_resolve => {
                    for &bound in self.nogoods.get(index).iter().filter(|bound| bound.negated() != change.bound) {
                        self.blame(self.trail.cause(bound));
                    }
                }
                _ if !self.trail.is_integer(change.bound.side) => return None,
                _ if bounds.iter().any(|bound| bound.side == change.bound.side) => {}
                _ => bounds.push(change.bound),
            }
            if bounds.len() > max_length || self.open.len() > 4 * max_length {
                return None;
            }
        }
        Some(bounds)
    }
}
