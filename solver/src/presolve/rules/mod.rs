//! The reductions, one to a file, each beside the record that undoes it.
//!
//! Most are described by Andersen and Andersen (1995) or by Achterberg, Bixby, Gu, Rothberg and Weninger (2020).

pub(super) mod bound_tightening;
pub(super) mod coefficient_tightening;
pub(super) mod dominated_columns;
pub(super) mod dual_fixing;
pub(super) mod fixed_column;
pub(super) mod implied_redundancy;
pub(super) mod integrality;
mod lifting;
mod parallel;
pub(super) mod parallel_columns;
pub(super) mod parallel_rows;
pub(super) mod probing;
mod propagation;
pub(super) mod recentring;
pub(super) mod row_activity;
pub(super) mod sets;
pub(super) mod singleton_row;
pub(super) mod slack;
pub(super) mod substitution;

pub(super) use dual_fixing::UnlockedColumn;
pub(super) use fixed_column::FixedColumn;
pub(super) use parallel_columns::MergedColumns;
pub(super) use parallel_rows::MergedRows;
pub(super) use probing::AffineColumn;
pub(super) use recentring::Recentred;
pub(super) use row_activity::ForcingRow;
pub(super) use singleton_row::SingletonRow;
pub(super) use slack::Slack;
pub(super) use substitution::Elimination;
