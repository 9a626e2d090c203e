//! The explicit inverse of a small basis. Its loops have no branches and vectorise, which outweighs the zeros.

use super::{MIN_PIVOT, Purpose, Repair};
use crate::sparse::{Compressed, DROP_TOLERANCE, Entry, NONE, Packed, dot, refill};

/// Each update adds its rounding errors to the inverse.
const MAX_UPDATES: usize = 200;

/// Columns are padded to whole lanes, so that no loop has a remainder.
type Lane = [f64; 4];

#[inline]
fn add_multiple(target: &mut [Lane], factor: f64, source: &[Lane]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target = std::array::from_fn(|place| target[place] + factor * source[place]);
    }
}

/// Working memory for solves, and what they leave for the next update.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace {
    sum: Vec<Lane>,
    pivot_column: Vec<Lane>,
    pivot_row: Packed,
    /// While inverting: the row whose logical stands in at each position, or [`NONE`] once the position is settled.
    stand_ins: Vec<u32>,
    is_row_taken: Vec<bool>,
}

/// The inverse, with a column for each row of the basis.
#[derive(Clone, Debug, Default)]
pub(super) struct Inverse {
    lanes: Vec<Lane>,
    dimension: usize,
    updates: usize,
}

impl Inverse {
    pub(super) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(super) fn updates(&self) -> usize {
        self.updates
    }

    pub(super) fn is_worn(&self) -> bool {
        self.updates >= MAX_UPDATES
    }

    /// The lanes in a column.
    #[inline]
    fn height(&self) -> usize {
        self.dimension.div_ceil(4)
    }

    #[inline]
    fn column_mut(&mut self, row: usize) -> &mut [Lane] {
        let height = self.height();
        &mut self.lanes[row * height..][..height]
    }

    /// Starts from logicals alone, and exchanges the other columns in with partial pivoting. Returns the work.
    pub(super) fn invert(&mut self, matrix: &Compressed, repairs: &mut Vec<Repair>, space: &mut Workspace) -> usize {
        let dimension = matrix.num_lines();
        let mut work = 100 + dimension * (10 + dimension / 8);
        self.place_logicals(matrix, space);
        for position in 0..dimension {
            if space.stand_ins[position] == NONE {
                continue;
            }
            work += self.combine_columns(matrix.line(position), &mut space.pivot_column);
            let column = space.pivot_column.as_flattened_mut();
            let open = (0..dimension).filter(|&other| space.stand_ins[other] != NONE);
            let largest = open.max_by_key(|&other| column[other].abs().to_bits());
            let Some(chosen) = largest.filter(|&other| column[other].abs() >= MIN_PIVOT) else { continue };
            column.swap(position, chosen);
            let pivot = column[position];
            space.stand_ins[chosen] = space.stand_ins[position];
            space.stand_ins[position] = NONE;
            (0..dimension).for_each(|row| self.column_mut(row).as_flattened_mut().swap(position, chosen));
            self.read_row(Entry::new(position, 1.0), &mut space.pivot_row);
            work += 4 * dimension + self.update(position, pivot, space);
        }
        let open = space.stand_ins.iter().enumerate().filter(|&(_, &row)| row != NONE);
        repairs.extend(open.map(|(position, &row)| Repair { position, row: row as usize }));
        self.updates = 0;
        work
    }

    /// Becomes the inverse of a basis of logicals, with those of `matrix` at their own positions.
    fn place_logicals(&mut self, matrix: &Compressed, space: &mut Workspace) {
        self.dimension = matrix.num_lines();
        let len = self.dimension * self.height();
        refill(&mut self.lanes, len, Lane::default());
        refill(&mut space.stand_ins, self.dimension, 0);
        refill(&mut space.is_row_taken, self.dimension, false);
        for position in 0..self.dimension {
            if let &[entry] = matrix.line(position)
                && entry.value == -1.0
                && !std::mem::replace(&mut space.is_row_taken[entry.index()], true)
            {
                self.column_mut(entry.index()).as_flattened_mut()[position] = -1.0;
                space.stand_ins[position] = NONE;
            }
        }
        let free_rows = (0..self.dimension).filter(|&row| !space.is_row_taken[row]);
        let open = space.stand_ins.iter_mut().enumerate().filter(|(_, row)| **row != NONE);
        for ((position, stand_in), row) in open.zip(free_rows) {
            self.column_mut(row).as_flattened_mut()[position] = -1.0;
            *stand_in = row as u32;
        }
    }

    #[inline]
    fn combine_columns(&self, multipliers: &[Entry], sum: &mut Vec<Lane>) -> usize {
        let height = self.height();
        refill(sum, height, Lane::default());
        for entry in multipliers {
            add_multiple(sum, entry.value, &self.lanes[entry.index() * height..][..height]);
        }
        multipliers.len() * (2 + height)
    }

    #[inline]
    fn read_row(&self, multiplier: Entry, result: &mut Packed) {
        let row = self.lanes.as_flattened()[multiplier.index()..].iter().step_by(4 * self.height());
        result.reset(self.dimension);
        result.extend_above(DROP_TOLERANCE, row.map(|value| value * multiplier.value).enumerate());
    }

    /// Returns the work, as do the other operations.
    pub(super) fn solve(
        &self,
        column: &[Entry],
        result: &mut Packed,
        purpose: Purpose,
        space: &mut Workspace,
    ) -> usize {
        let sum = if purpose == Purpose::Pivot { &mut space.pivot_column } else { &mut space.sum };
        let work = self.combine_columns(column, sum);
        result.reset(self.dimension);
        result.extend_above(DROP_TOLERANCE, sum.as_flattened()[..self.dimension].iter().copied().enumerate());
        work + 10 + self.dimension
    }

    pub(super) fn solve_transposed(
        &self,
        row: &[Entry],
        result: &mut Packed,
        purpose: Purpose,
        space: &mut Workspace,
    ) -> usize {
        if let &[multiplier] = row {
            self.read_row(multiplier, result);
        } else {
            let columns = self.lanes.chunks_exact(self.height().max(1));
            result.reset(self.dimension);
            result.extend_above(DROP_TOLERANCE, columns.map(|column| dot(row, column.as_flattened())).enumerate());
        }
        if purpose == Purpose::Pivot {
            space.pivot_row.reset(self.dimension);
            space.pivot_row.extend_above(0.0, result.iter().map(|entry| (entry.index(), entry.value)));
        }
        10 + self.dimension * (1 + row.len() / 2)
    }

    pub(super) fn update(&mut self, position: usize, pivot: f64, space: &Workspace) -> usize {
        let inverse_pivot = pivot.recip();
        for entry in space.pivot_row.iter() {
            let (column, factor) = (self.column_mut(entry.index()), entry.value * inverse_pivot);
            add_multiple(column, -factor, &space.pivot_column);
            column.as_flattened_mut()[position] = factor;
        }
        self.updates += 1;
        10 + space.pivot_row.len() * (2 + self.height())
    }

    pub(super) fn copy_from(&mut self, source: &Self) {
        self.lanes.clone_from(&source.lanes);
        (self.dimension, self.updates) = (source.dimension, source.updates);
    }
}
