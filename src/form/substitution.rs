//! Changes of the uncertain columns' meaning. Each keeps their number, so a point is converted in place.

use super::Link;
use super::link::Bilinear;
use crate::support::lp;
use crate::support::sparse::{dot, merged};

/// How a stated column follows from the restated ones.
#[derive(Clone, Debug)]
pub(crate) struct Substitution {
    /// The stated `u[column]` is `constant + entries * u`.
    pub(super) column: usize,
    pub(super) constant: f64,
    pub(super) entries: Vec<(usize, f64)>,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// An equation defined the column. Its place now holds zero.
    Definition,
    /// The column's place holds its rise above `constant`, and the place of `size` its fall. The stated `u[size]` was a
    /// limit on their sum, plus `least_size`. One unit of rise moves the column by `rise`; likewise `fall`.
    Parts { size: usize, least_size: f64, rise: f64, fall: f64, is_whole: bool },
}

impl Substitution {
    /// Turns a restated point into the stated one.
    pub(crate) fn undo(&self, u: &mut [f64]) {
        let step = dot(&self.entries, u);
        u[self.column] = self.constant + step;
        if let Kind::Parts { size, least_size, rise, fall, is_whole } = self.kind {
            // Where both parts are used they cancel in part, which may leave a size that is not whole.
            let least = (step / rise).max(-step / fall);
            u[size] = least_size + if is_whole { (least - lp::INTEGER_TOLERANCE).ceil().max(0.0) } else { least };
        }
    }

    /// Turns a stated point into a restated one that the recourse cannot tell from it.
    pub(crate) fn apply(&self, u: &mut [f64]) {
        let step = u[self.column] - self.constant;
        match self.kind {
            Kind::Definition => u[self.column] = 0.0,
            Kind::Parts { size, rise, fall, .. } => {
                (u[self.column], u[size]) = (step.max(0.0) / rise, (-step).max(0.0) / fall)
            }
        }
    }

    /// Rewrites `entries` in the restated columns, and returns the constant that this leaves.
    pub(super) fn rewrite(&self, entries: &mut Vec<(usize, f64)>) -> f64 {
        let Some(place) = entries.iter().position(|entry| entry.0 == self.column) else { return 0.0 };
        let factor = entries.remove(place).1;
        *entries = merged(entries, self.entries.iter().map(|&(at, value)| (at, factor * value)));
        factor * self.constant
    }

    /// Like [`rewrite`](Self::rewrite), products included.
    pub(super) fn rewrite_link(&self, link: &mut Link) -> f64 {
        let held: Vec<Bilinear> = link.products.extract_if(.., |term| term.uncertain == self.column).collect();
        link.first = merged(&link.first, held.iter().map(|term| (term.first, term.coefficient * self.constant)));
        for term in held {
            let part = |&(uncertain, value): &(usize, f64)| Bilinear {
                uncertain,
                coefficient: value * term.coefficient,
                ..term
            };
            link.products.extend(self.entries.iter().map(part));
        }
        self.rewrite(&mut link.uncertain)
    }
}
