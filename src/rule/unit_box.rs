//! The box that a rule is written on: each uncertain column is `origin + width * v`, with `v` in `[0, 1]`.

use super::RuleInputs;
use crate::faces::{Face, Side};
use crate::set::Block;

/// Where a face puts an uncertain column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Open,
    AtZero,
    AtOne,
}

#[derive(Clone)]
pub(super) struct UnitBox {
    pub(super) origins: Vec<f64>,
    pub(super) widths: Vec<f64>,
    /// For each block, whether a constraint that holds one of its columns must be stated over all of them.
    /// In other blocks the columns that a constraint does not hold are left at `v = 0`.
    pub(super) is_whole: Vec<bool>,
}

/// Whether lowering a column never breaks a row, as in a budget set.
fn is_packing(block: &Block) -> bool {
    block.model.rows.iter().all(|row| {
        let level: f64 = row.entries.iter().map(|&(at, value)| value * block.model.columns[at].lower).sum();
        let all_have = |sign: f64| row.entries.iter().all(|entry| sign * entry.1 > 0.0);
        (all_have(1.0) && row.lower <= level) || (all_have(-1.0) && row.upper >= level)
    })
}

impl UnitBox {
    /// The box that the spans of `faces` form.
    pub(super) fn new(inputs: RuleInputs<'_>, faces: &[Face]) -> Self {
        let set = inputs.context.set;
        let spans = || set.place.iter().map(|&(block, index)| faces[block].columns[index]);
        // A row that is known to be tight helps only the constraints that see all of its columns.
        let mut is_seen_whole = vec![false; faces.len()];
        for (support, _) in inputs.support.0.iter().zip(&inputs.active.rest).filter(|pair| pair.1.is_none()) {
            let mut blocks: Vec<usize> = support.iter().map(|&at| set.place[at].0).collect();
            blocks.sort_unstable();
            for run in blocks.chunk_by(PartialEq::eq) {
                is_seen_whole[run[0]] |= run.len() == set.blocks[run[0]].columns.len();
            }
        }
        let has_tight_row = |face: &Face| face.rows.iter().any(|side| matches!(side, Side::Lower | Side::Upper));
        let is_whole =
            |block: usize| !is_packing(&set.blocks[block]) || (is_seen_whole[block] && has_tight_row(&faces[block]));
        Self {
            origins: spans().map(|span| span.lower).collect(),
            widths: spans().map(|span| span.upper - span.lower).collect(),
            is_whole: (0..faces.len()).map(is_whole).collect(),
        }
    }

    /// `None` if the column's span is neither the whole of its range here nor one end of it.
    pub(super) fn position(&self, inputs: RuleInputs<'_>, faces: &[Face], column: usize) -> Option<Position> {
        let (block, index) = inputs.context.set.place[column];
        let (span, origin, width) = (faces[block].columns[index], self.origins[column], self.widths[column]);
        match (span.lower - origin, span.upper - origin) {
            (0.0, 0.0) => Some(Position::AtZero),
            ends if ends == (0.0, width) => Some(Position::Open),
            ends if ends == (width, width) => Some(Position::AtOne),
            _ => None,
        }
    }

    /// The finite sides of a row of the set, as `(sign, limit)` for `sign * row(v) <= limit`.
    pub(super) fn sides(&self, block: &Block, row: usize) -> impl Iterator<Item = (f64, f64)> + use<> {
        let row = &block.model.rows[row];
        let level: f64 = row.entries.iter().map(|&(index, value)| value * self.origins[block.columns[index]]).sum();
        // An equation is always tight on its upper side, which makes the other one needless.
        let count = if row.lower == row.upper { 1 } else { 2 };
        [(1.0, row.upper - level), (-1.0, level - row.lower)].into_iter().take(count).filter(|side| side.1.is_finite())
    }
}
