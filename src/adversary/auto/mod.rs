//! The default method's oracles, and the [`Portfolio`] that chooses among them. `docs/proofs.md` gives the arguments.

mod ascent;
mod dual_mip;
mod enumeration;
mod face_search;
mod portfolio;
mod prover;
mod rule_race;
mod search;
mod shortlist;
#[cfg(test)]
mod tests;

pub(crate) use portfolio::Portfolio;
