//! Affine rules as proofs: a rule `y(u)` that is feasible on a part of the set bounds the worst case there.
//!
//! An LP chooses the rule. [`writer`] writes its rows, and [`constraint_rows`] reads their duals, for two users:
//!
//! - [`RuleFinder`] starts from the columns and rows that sampled scenarios used, takes in more as they price in or are
//!   violated, and may pay to break a row. It serves `auto`.
//! - [`BlockRules`] writes every column and row at once, and may leave the plan to be chosen. It serves the paper's
//!   methods.
//!
//! Either LP is only a search. What counts as proof is [`verify`], which holds the rule against every row.

mod active_set;
mod affine_rule;
mod block_rules;
mod condensed;
mod constraint_rows;
mod constraints;
mod counterpart;
mod finder;
mod rule_lp;
mod scope;
mod support;
mod terms;
#[cfg(test)]
mod tests;
mod unit_box;
mod verify;
mod writer;

pub(crate) use active_set::ActiveSet;
pub(crate) use affine_rule::ExtraColumn;
pub(crate) use block_rules::{BlockRules, Witness};
pub(crate) use condensed::Condensed;
pub(crate) use constraints::Constraints;
pub(crate) use counterpart::Counterpart;
pub(crate) use finder::{Hints, RuleFinder, RuleInputs, Verdict};
pub(crate) use rule_lp::RuleLp;
pub(crate) use support::Support;
