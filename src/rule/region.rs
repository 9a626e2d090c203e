//! A polytope of scenarios as affine rules see it: each column runs from 0 to 1, and each facet is a slack.

use adaro_solver::{Column, Row};
use bitvec::prelude::{BitVec, bitvec};

use crate::form::Link;
use crate::set::UncertaintySet;
use crate::support::sparse::CANCELLATION;

/// A function of the region's columns.
pub(super) struct Affine {
    pub(super) constant: f64,
    pub(super) slopes: Vec<(usize, f64)>,
}

impl Affine {
    pub(super) const ONE: Self = Self { constant: 1.0, slopes: Vec::new() };

    /// The column itself.
    pub(super) fn of(column: usize) -> Self {
        Self { constant: 0.0, slopes: vec![(column, 1.0)] }
    }
}

/// An upper bound or a row of the region.
pub(super) struct Facet {
    pub(super) slack: Affine,
    is_equality: bool,
}

impl Facet {
    /// A variable that keeps the slack nonnegative on the region when multiplied by it.
    pub(super) fn multiplier(&self) -> Column {
        Column::new(0.0, if self.is_equality { f64::NEG_INFINITY } else { 0.0 }, f64::INFINITY)
    }
}

struct Block {
    /// Those that are not fixed.
    columns: Vec<usize>,
    facets: Vec<Facet>,
}

/// Column `k` stands for `(u[k] - origin[k]) / widths[k]`.
pub(super) struct Region {
    pub(super) origin: Vec<f64>,
    pub(super) widths: Vec<f64>,
    /// `None` for a fixed column.
    block_of: Vec<Option<usize>>,
    blocks: Vec<Block>,
}

impl Region {
    pub(super) fn point(u: &[f64]) -> Self {
        Self { origin: u.to_vec(), widths: vec![0.0; u.len()], block_of: vec![None; u.len()], blocks: Vec::new() }
    }

    pub(super) fn of(set: &UncertaintySet) -> Self {
        let mut region = Self::point(&set.model.columns.iter().map(|column| column.lower).collect::<Vec<_>>());
        region.widths = set.model.columns.iter().map(|column| column.upper - column.lower).collect();
        for (index, block) in set.blocks.iter().enumerate() {
            let columns: Vec<usize> = block.columns.iter().copied().filter(|&at| region.widths[at] > 0.0).collect();
            columns.iter().for_each(|&column| region.block_of[column] = Some(index));
            let upper_bounds = (columns.iter()).map(|&column| Facet {
                slack: Affine { constant: 1.0, slopes: vec![(column, -1.0)] },
                is_equality: false,
            });
            let rows = block.model.rows.iter().flat_map(|row| {
                let upper = (row.lower != row.upper).then_some((-1.0, row.upper));
                let sides = [(1.0, row.lower)].into_iter().chain(upper).filter(|side| side.1.is_finite());
                sides.filter_map(|(sign, side)| region.facet(&block.columns, row, sign, side))
            });
            let facets = upper_bounds.chain(rows).collect();
            region.blocks.push(Block { columns, facets });
        }
        region
    }

    /// One finite side of a block's row, unless the bounds imply it.
    fn facet(&self, columns: &[usize], row: &Row, sign: f64, side: f64) -> Option<Facet> {
        let entries = || row.entries.iter().map(|&(column, value)| (columns[column], sign * value));
        let terms = || entries().map(|(column, value)| value * self.origin[column]).chain([-sign * side]);
        let (total, magnitude) = (terms().sum::<f64>(), terms().map(f64::abs).sum::<f64>());
        // Left in, rounding could make a flat region look empty, and on an empty region a rule proves anything.
        let constant = if total.abs() <= CANCELLATION * magnitude { 0.0 } else { total };
        let mut slopes: Vec<(usize, f64)> = entries()
            .map(|(column, value)| (column, value * self.widths[column]))
            .filter(|term| term.1 != 0.0)
            .collect();
        let is_equality = row.lower == row.upper;
        let is_implied = constant + slopes.iter().map(|term| term.1.min(0.0)).sum::<f64>() >= 0.0;
        let size = slopes.iter().map(|term| term.1.abs()).reduce(f64::max).filter(|_| is_equality || !is_implied)?;
        slopes.iter_mut().for_each(|term| term.1 /= size);
        Some(Facet { slack: Affine { constant: constant / size, slopes }, is_equality })
    }

    /// The value of `u[column]` where the region's column is `share`.
    pub(super) fn value(&self, column: usize, share: f64) -> f64 {
        self.origin[column] + share * self.widths[column]
    }

    pub(super) fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// The blocks that `link` depends on.
    pub(super) fn blocks_of(&self, link: &Link) -> BitVec {
        let mut blocks = bitvec![0; self.blocks.len()];
        let columns = link.uncertain.iter().map(|entry| entry.0).chain(link.products.iter().map(|term| term.uncertain));
        columns.filter_map(|column| self.block_of[column]).for_each(|block| blocks.set(block, true));
        blocks
    }

    /// The columns of the given blocks, ascending.
    pub(super) fn columns(&self, blocks: &BitVec) -> Vec<usize> {
        let mut columns: Vec<usize> = blocks.iter_ones().flat_map(|at| &self.blocks[at].columns).copied().collect();
        columns.sort_unstable();
        columns
    }

    /// The facets of the given blocks, other than the columns' lower bounds.
    pub(super) fn facets(&self, blocks: &BitVec) -> impl Iterator<Item = &Facet> {
        blocks.iter_ones().flat_map(|block| &self.blocks[block].facets)
    }
}
