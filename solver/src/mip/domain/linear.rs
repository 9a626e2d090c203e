//! Activity propagation on linear inequalities (Savelsbergh, 1994).
//!
//! Slacks are kept up to date incrementally, but only decide which inequalities to look at. Every deduction comes
//! from a fresh sum, so drift can cost a deduction and never cause a wrong one.

use std::collections::VecDeque;
use std::ops::Range;

use super::trail::{Bound, Change, Reason, Side, Trail};

/// A continuous bound must cut off this share of the range, or propagation could creep on for ever.
const MIN_CONTINUOUS_SHRINK: f64 = 0.3;
/// A continuous bound must also move by this much, relative to its size.
const MIN_CONTINUOUS_STEP: f64 = 1e-3;
/// Larger derived bounds say little and spoil sums.
const MAX_DERIVED_BOUND: f64 = 1e9;
/// The rounding error of a sum, relative to the sum of its terms' sizes.
pub(super) const SUM_ERROR: f64 = 1e-14;
/// A continuous bound is derived only if rounding moves it by less than this share of the tolerance.
const MAX_BOUND_ERROR: f64 = 0.1;
/// A smaller relative error in a continuous bound is covered by the errors that its own rows allow for.
const PLAIN_BOUND_ERROR: f64 = 1e-12;

/// A positive weight on a signed variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) side: Side,
    pub(super) weight: f64,
}

impl Term {
    /// The slack below which this term's bound is worth tightening.
    fn reach(self, trail: &Trail) -> f64 {
        let share = if trail.is_integer(self.side) { 1.0 } else { 1.0 - MIN_CONTINUOUS_SHRINK };
        share * self.weight * trail.range(self.side)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Activity {
    /// The limit less the least value of the finite terms.
    slack: f64,
    /// No bound follows from a slack above this.
    reach: f64,
    infinite_terms: u32,
    is_queued: bool,
}

impl Activity {
    fn may_propagate(&self) -> bool {
        self.infinite_terms == 1 || (self.infinite_terms == 0 && self.slack < self.reach)
    }
}

/// Inequalities `sum of terms <= limit`.
#[derive(Clone)]
pub(super) struct Inequalities {
    terms: Vec<Term>,
    spans: Vec<(Range<usize>, f64)>,
    activities: Vec<Activity>,
    /// For each side, the inequalities that hold it, with its weight.
    occurrences: Vec<Vec<(u32, f64)>>,
    queue: VecDeque<u32>,
    tolerance: f64,
    pub(super) work: u64,
}

impl Inequalities {
    pub(super) fn new(num_variables: usize, tolerance: f64) -> Self {
        Self {
            terms: Vec::new(),
            spans: Vec::new(),
            activities: Vec::new(),
            occurrences: vec![Vec::new(); 2 * num_variables],
            queue: VecDeque::new(),
            tolerance,
            work: 0,
        }
    }

    pub(super) fn grow(&mut self, num_variables: usize) {
        self.occurrences.resize(2 * num_variables, Vec::new());
    }

    /// Adds `sum of coefficient * variable <= limit`. The trail must be empty.
    pub(super) fn add(&mut self, entries: impl Iterator<Item = (usize, f64)>, limit: f64) {
        let (index, start) = (self.spans.len() as u32, self.terms.len());
        for (variable, coefficient) in entries {
            let term = Term { side: Side::of_term(variable, coefficient), weight: coefficient.abs() };
            self.occurrences[term.side.index()].push((index, term.weight));
            self.terms.push(term);
        }
        self.spans.push((start..self.terms.len(), limit));
        self.activities.push(Activity { reach: f64::INFINITY, is_queued: true, ..Activity::default() });
        self.queue.push_back(index);
    }

    pub(super) fn get(&self, index: u32) -> (&[Term], f64) {
        let (span, limit) = &self.spans[index as usize];
        (&self.terms[span.clone()], *limit)
    }

    pub(super) fn apply(&mut self, change: &Change) {
        let (step, was_infinite) = finite_step(change);
        let occurrences = &self.occurrences[change.bound.side.index()];
        self.work += 4 * occurrences.len() as u64;
        for &(index, weight) in occurrences {
            let activity = &mut self.activities[index as usize];
            activity.slack -= weight * step;
            activity.infinite_terms = activity.infinite_terms.saturating_sub(was_infinite);
            if !activity.is_queued && activity.may_propagate() {
                activity.is_queued = true;
                self.queue.push_back(index);
            }
        }
    }

    pub(super) fn revert(&mut self, change: &Change) {
        let (step, was_infinite) = finite_step(change);
        for &(index, weight) in &self.occurrences[change.bound.side.index()] {
            let activity = &mut self.activities[index as usize];
            activity.slack += weight * step;
            activity.infinite_terms += was_infinite;
        }
    }

    pub(super) fn next_queued(&mut self) -> Option<u32> {
        let index = self.queue.pop_front()?;
        self.activities[index as usize].is_queued = false;
        Some(index)
    }

    /// Tightens what one inequality implies, and returns whether it can hold. Every change must have been applied.
    pub(super) fn propagate(&mut self, index: u32, trail: &mut Trail, is_root: bool) -> bool {
        let (span, limit) = self.spans[index as usize].clone();
        let terms = &self.terms[span];
        self.work += 20 + 5 * terms.len() as u64;
        let (mut slack, mut size, mut infinite_terms) = (limit, limit.abs(), 0);
        for term in terms {
            let least = term.weight * trail.value(term.side);
            if least.is_finite() {
                slack -= least;
                size += least.abs();
            } else {
                infinite_terms += 1;
            }
        }
        let reach = if is_root {
            terms.iter().map(|term| term.reach(trail)).fold(0.0, f64::max)
        } else {
            self.activities[index as usize].reach
        };
        let activity = Activity { slack, reach, infinite_terms, is_queued: false };
        self.activities[index as usize] = activity;
        let error = SUM_ERROR * size;
        if infinite_terms == 0 && slack < -self.tolerance - error {
            return false;
        }
        if !activity.may_propagate() {
            return true;
        }
        for term in terms {
            let own = trail.value(term.side);
            let base = match (infinite_terms, own.is_finite()) {
                (0, _) if term.reach(trail) > slack => own,
                (1, false) => 0.0,
                _ => continue,
            };
            let most = if trail.is_integer(term.side) {
                (base + (slack + self.tolerance + error) / term.weight + self.tolerance).floor()
            } else if error <= MAX_BOUND_ERROR * self.tolerance * term.weight {
                // What cancellation leaves in this bound, a large weight in another row would magnify.
                let (most, doubt) = (base + slack / term.weight, error / term.weight);
                (if doubt > PLAIN_BOUND_ERROR * most.abs().max(1.0) { most + doubt } else { most }).max(own)
            } else {
                continue;
            };
            if is_worth_recording(trail, term.side, most) {
                trail.tighten(Bound { side: term.side.opposite(), value: -most }, Reason::Inequality(index));
            }
        }
        true
    }
}

/// How far a change moves the finite part of a sum, and 1 if it replaces an infinite bound.
fn finite_step(change: &Change) -> (f64, u32) {
    if change.old_value.is_finite() { (change.bound.value - change.old_value, 0) } else { (change.bound.value, 1) }
}

/// Whether to record that the signed variable is at most `most`.
fn is_worth_recording(trail: &Trail, side: Side, most: f64) -> bool {
    /// Bounds that chase each other towards infinity are dropped after this many steps.
    const MAX_CHANGES_PER_SIDE: usize = 12;
    let step = -trail.value(side.opposite()) - most;
    let is_large = step > 0.0 && (trail.is_integer(side) || step > MIN_CONTINUOUS_STEP * most.abs().max(1.0));
    is_large && most.abs() <= MAX_DERIVED_BOUND && trail.history(side.opposite()).nth(MAX_CHANGES_PER_SIDE).is_none()
}
