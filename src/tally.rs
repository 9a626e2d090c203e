//! Counts which masters and oracles of the default method have run and have proved something, for tests to read.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A master or an oracle of the default method.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Part {
    Copies,
    Cuts,
    Restarts,
    Listing,
    SingleTree,
    Fallback,
    Enumeration,
    Tableau,
    DualMip,
    Rules,
    CondensedRules,
    IntegerCopies,
    Screen,
    Relaxation,
    PlanTree,
    Dualised,
    Cells,
    Mixtures,
}

impl Part {
    pub const ALL: &[Self] = &[
        Self::Copies,
        Self::Cuts,
        Self::Restarts,
        Self::Listing,
        Self::SingleTree,
        Self::Fallback,
        Self::Enumeration,
        Self::Tableau,
        Self::DualMip,
        Self::Rules,
        Self::CondensedRules,
        Self::IntegerCopies,
        Self::Screen,
        Self::Relaxation,
        Self::PlanTree,
        Self::Dualised,
        Self::Cells,
        Self::Mixtures,
    ];
}

/// Clones share their counts.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Tally(Arc<[Counts; Part::ALL.len()]>);

#[derive(Debug, Default)]
struct Counts {
    turns: AtomicU64,
    proofs: AtomicU64,
}

impl Tally {
    /// How many turns `part` has had.
    pub fn ran(&self, part: Part) -> u64 {
        self.0[part as usize].turns.load(Ordering::Relaxed)
    }

    /// How often it has raised the lower bound, or has lowered the proved cost of a plan.
    pub fn proved(&self, part: Part) -> u64 {
        self.0[part as usize].proofs.load(Ordering::Relaxed)
    }

    pub(crate) fn note_turn(&self, part: Part, has_proved: bool) {
        self.0[part as usize].turns.fetch_add(1, Ordering::Relaxed);
        self.0[part as usize].proofs.fetch_add(u64::from(has_proved), Ordering::Relaxed);
    }
}
