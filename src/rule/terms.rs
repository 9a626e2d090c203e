//! The affine functions of `v` whose weighted sum is the rule for one recourse column.
//!
//! By Farkas's lemma, an affine function is at least zero on the set exactly if it is a nonnegative sum of `1`, of
//! `v[k]` and `1 - v[k]`, and of the slacks of the set's rows. A column written that way keeps one of its bounds, with
//! no row in the LP to enforce it.

use smallvec::{SmallVec, smallvec};

use super::scope::Scope;
use super::unit_box::UnitBox;

/// One side of a row of the set: its block, its index there, and 1 for the upper side or -1 for the lower.
pub(super) type SetSide = (usize, usize, f64);

/// `constant + slopes * v`.
#[derive(Clone)]
pub(super) struct Term {
    pub(super) constant: f64,
    pub(super) slopes: SmallVec<[(usize, f64); 1]>,
    /// The side whose whole slack this is. On a face where that is tight, the weight may have either sign.
    pub(super) slack_of: Option<SetSide>,
}

impl Term {
    fn plain(constant: f64, slopes: SmallVec<[(usize, f64); 1]>) -> Self {
        Self { constant, slopes, slack_of: None }
    }
}

fn moving(unit_box: &UnitBox, support: &[usize]) -> Vec<usize> {
    support.iter().copied().filter(|&at| unit_box.widths[at] > 0.0).collect()
}

/// Terms for weights of either sign. The last is `1`.
pub(super) fn free_terms(unit_box: &UnitBox, support: &[usize]) -> Vec<Term> {
    let slopes = moving(unit_box, support).into_iter().map(|at| Term::plain(0.0, smallvec![(at, 1.0)]));
    slopes.chain([Term::plain(1.0, smallvec![])]).collect()
}

/// Terms for weights of at least zero, which give every function of the support that is at least zero on the set.
/// The first is `1`. `None` if that needs columns from outside the support.
pub(super) fn nonnegative_terms(scope: Scope<'_>, unit_box: &UnitBox, support: &[usize]) -> Option<Vec<Term>> {
    let (set, support) = (scope.set, moving(unit_box, support));
    let mut entries: Vec<((usize, usize), usize, f64)> = Vec::new();
    for &at in &support {
        let (block, index) = set.place[at];
        let held = &scope.structures[block].columns[index];
        entries.extend(held.iter().map(|&(row, value)| ((block, row), at, value * unit_box.widths[at])));
    }
    entries.sort_by_key(|entry| entry.0);
    let mut terms = vec![Term::plain(1.0, smallvec![])];
    let mut is_capped = vec![false; support.len()];
    for entries in entries.chunk_by(|a, b| a.0 == b.0) {
        let (index, row) = entries[0].0;
        let is_complete = unit_box.rows[index][row].moving == entries.len();
        if unit_box.is_whole[index] && !is_complete {
            return None;
        }
        for &(sign, limit) in &unit_box.rows[index][row].sides {
            let most: f64 = entries.iter().map(|entry| (sign * entry.2).max(0.0)).sum();
            if most > limit || unit_box.is_whole[index] {
                let slopes = entries.iter().map(|&(_, at, value)| (at, -sign * value)).collect();
                terms.push(Term { constant: limit, slopes, slack_of: is_complete.then_some((index, row, sign)) });
                for entry in entries.iter().filter(|entry| !unit_box.is_whole[index] && sign * entry.2 >= limit) {
                    is_capped[support.partition_point(|&at| at < entry.1)] = true;
                }
            }
        }
    }
    for (&at, is_capped) in support.iter().zip(is_capped) {
        terms.push(Term::plain(0.0, smallvec![(at, 1.0)]));
        // A row that keeps `v` below one makes this term a sum of others.
        terms.extend((!is_capped).then(|| Term::plain(1.0, smallvec![(at, -1.0)])));
    }
    Some(terms)
}
