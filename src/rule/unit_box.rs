//! The box that a rule is written on: each uncertain column is `origin + width * v`, with `v` in `[0, 1]`.

use adaro_solver::Row;
use smallvec::SmallVec;

use crate::faces::{Face, Side};
use crate::set::{Block, UncertaintySet};
use crate::support::lp::finite_sides;
use crate::support::sparse::CANCELLATION;

/// Where a face puts an uncertain column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Open,
    AtZero,
    AtOne,
}

/// A row of the set, as a function of `v`.
#[derive(Clone)]
pub(super) struct BoxRow {
    /// The finite sides, as `(sign, limit)` for `sign * row(v) <= limit`.
    pub(super) sides: SmallVec<[(f64, f64); 2]>,
    /// How many of its columns have a width.
    pub(super) moving: usize,
}

#[derive(Clone)]
pub(super) struct UnitBox {
    pub(super) origins: Vec<f64>,
    pub(super) widths: Vec<f64>,
    /// By block and row.
    pub(super) rows: Vec<Vec<BoxRow>>,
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

impl BoxRow {
    fn new(row: &Row, face: &Face) -> Self {
        let terms = || row.entries.iter().map(|&(at, value)| value * face.columns[at].lower);
        let (level, size) = (terms().sum::<f64>(), terms().map(f64::abs).sum::<f64>());
        // An equation is always tight on its upper side, which makes the other one needless.
        let sides = finite_sides(row.lower, row.upper).take(if row.lower == row.upper { 1 } else { 2 });
        let limit = |(sign, side): (f64, f64)| {
            // Left in, rounding could make a flat set look empty, and on an empty set a rule meets anything.
            let is_rounding = (side - level).abs() <= CANCELLATION * (size + side.abs());
            (sign, if is_rounding { 0.0 } else { sign * (side - level) })
        };
        let moving = row.entries.iter().filter(|entry| face.columns[entry.0].lower < face.columns[entry.0].upper);
        Self { sides: sides.map(limit).collect(), moving: moving.count() }
    }
}

impl UnitBox {
    /// The box that the spans of `faces` form, with every block stated whole.
    pub(super) fn new(set: &UncertaintySet, faces: &[Face]) -> Self {
        let spans = || set.place.iter().map(|&(block, index)| faces[block].columns[index]);
        let rows = |(block, face): (&Block, &Face)| block.model.rows.iter().map(|row| BoxRow::new(row, face)).collect();
        Self {
            origins: spans().map(|span| span.lower).collect(),
            widths: spans().map(|span| span.upper - span.lower).collect(),
            rows: set.blocks.iter().zip(faces).map(rows).collect(),
            is_whole: vec![true; faces.len()],
        }
    }

    /// Like [`new`](Self::new), but a block is stated whole only where that can give a better rule.
    /// `is_followed_whole` says for each block whether some `y` depends on all of its columns.
    pub(super) fn sparing(set: &UncertaintySet, faces: &[Face], is_followed_whole: &[bool]) -> Self {
        // A row that is known to be tight helps only the constraints that see all of its columns.
        let has_tight_row = |face: &Face| face.rows.iter().any(|side| matches!(side, Side::Lower | Side::Upper));
        let is_whole = |at: usize| !is_packing(&set.blocks[at]) || (is_followed_whole[at] && has_tight_row(&faces[at]));
        Self { is_whole: (0..faces.len()).map(is_whole).collect(), ..Self::new(set, faces) }
    }

    /// `None` if the column's span is neither the whole of its range here nor one end of it.
    pub(super) fn position(&self, set: &UncertaintySet, faces: &[Face], column: usize) -> Option<Position> {
        let (block, index) = set.place[column];
        let (span, origin, width) = (faces[block].columns[index], self.origins[column], self.widths[column]);
        match (span.lower - origin, span.upper - origin) {
            (0.0, 0.0) => Some(Position::AtZero),
            ends if ends == (0.0, width) => Some(Position::Open),
            ends if ends == (width, width) => Some(Position::AtOne),
            _ => None,
        }
    }
}
