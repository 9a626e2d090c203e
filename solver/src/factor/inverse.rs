//! The explicit inverse of a small basis. Its loops have no branches and vectorise, which outweighs the zeros.
//!
//! It is stored by rows: an update then touches only the rows in which the entering column has a nonzero, and yields
//! their exact squared norms on the way.

use super::repair::{MIN_PIVOT, Repair};
use crate::sparse::{Compressed, DROP_TOLERANCE, Entry, NONE, Packed, add_multiple, dot, refill};

/// Each update adds its rounding errors to the inverse.
const MAX_UPDATES: usize = 200;

/// Rows are padded to whole lanes, so that no loop has a remainder.
type Lane = [f64; LANE];
const LANE: usize = 4;

#[inline]
fn plus_multiple(lane: Lane, factor: f64, other: Lane) -> Lane {
    plus_product(lane, [factor; LANE], other)
}

#[inline]
fn plus_product(sum: Lane, a: Lane, b: Lane) -> Lane {
    [sum[0] + a[0] * b[0], sum[1] + a[1] * b[1], sum[2] + a[2] * b[2], sum[3] + a[3] * b[3]]
}

#[inline]
fn total(lane: Lane) -> f64 {
    (lane[0] + lane[2]) + (lane[1] + lane[3])
}

#[inline]
fn dense_dot(a: &[Lane], b: &[Lane]) -> f64 {
    total(a.iter().zip(b).fold(Lane::default(), |sum, (&a, &b)| plus_product(sum, a, b)))
}

/// Working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace {
    dense: Vec<Lane>,
    products: Vec<f64>,
    column: Packed,
    /// While inverting: the row whose logical stands in at each position, or [`NONE`] once the position is settled.
    stand_ins: Vec<u32>,
    is_row_taken: Vec<bool>,
}

/// The inverse, with a row for each position of the basis.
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

    /// The lanes in a row.
    #[inline]
    fn width(&self) -> usize {
        self.dimension.div_ceil(LANE).max(1)
    }

    #[inline]
    fn row(&self, position: usize) -> &[Lane] {
        &self.lanes[position * self.width()..][..self.width()]
    }

    #[inline]
    fn row_mut(&mut self, position: usize) -> &mut [Lane] {
        let width = self.width();
        &mut self.lanes[position * width..][..width]
    }

    /// Starts from logicals alone, and exchanges the other columns in with partial pivoting. Returns the work.
    ///
    /// `norms` receives the squared norm of each row, here and in [`update`](Self::update).
    pub(super) fn invert(
        &mut self,
        matrix: &Compressed,
        repairs: &mut Vec<Repair>,
        norms: &mut [f64],
        space: &mut Workspace,
    ) -> usize {
        self.place_logicals(matrix, space);
        norms.fill(1.0);
        let (dimension, width) = (self.dimension, self.width());
        let mut work = 100 + dimension * (10 + width / 2);
        let mut column = std::mem::take(&mut space.column);
        for position in 0..dimension {
            if space.stand_ins[position] == NONE {
                continue;
            }
            work += self.solve(matrix.line(position), &mut column, space);
            let open = column.iter().filter(|entry| space.stand_ins[entry.index()] != NONE);
            let largest = open.max_by_key(|entry| entry.value.abs().to_bits());
            let Some(&chosen) = largest.filter(|entry| entry.value.abs() >= MIN_PIVOT) else { continue };
            let other = chosen.index();
            work += width + self.update(other, chosen.value, &column, norms, space);
            (0..width).for_each(|lane| self.lanes.swap(position * width + lane, other * width + lane));
            norms.swap(position, other);
            space.stand_ins[other] = space.stand_ins[position];
            space.stand_ins[position] = NONE;
        }
        space.column = column;
        let open = space.stand_ins.iter().enumerate().filter(|&(_, &row)| row != NONE);
        repairs.extend(open.map(|(position, &row)| Repair { position, row: row as usize }));
        self.updates = 0;
        work
    }

    /// Becomes the inverse of a basis of logicals, with those of `matrix` at their own positions.
    fn place_logicals(&mut self, matrix: &Compressed, space: &mut Workspace) {
        self.dimension = matrix.num_lines();
        let len = self.dimension * self.width();
        refill(&mut self.lanes, len, Lane::default());
        refill(&mut space.stand_ins, self.dimension, 0);
        refill(&mut space.is_row_taken, self.dimension, false);
        for position in 0..self.dimension {
            if let &[entry] = matrix.line(position)
                && entry.value == -1.0
                && !std::mem::replace(&mut space.is_row_taken[entry.index()], true)
            {
                self.row_mut(position).as_flattened_mut()[entry.index()] = -1.0;
                space.stand_ins[position] = NONE;
            }
        }
        let free_rows = (0..self.dimension).filter(|&row| !space.is_row_taken[row]);
        let open = space.stand_ins.iter_mut().enumerate().filter(|(_, row)| **row != NONE);
        for ((position, stand_in), row) in open.zip(free_rows) {
            self.row_mut(position).as_flattened_mut()[row] = -1.0;
            *stand_in = row as u32;
        }
    }

    /// Returns the work, as do the other operations.
    pub(super) fn solve(&self, column: &[Entry], result: &mut Packed, space: &mut Workspace) -> usize {
        space.products.clear();
        let rows = self.lanes.chunks_exact(self.width());
        if column.len() <= self.width() {
            space.products.extend(rows.map(|row| dot(column, row.as_flattened())));
        } else {
            refill(&mut space.dense, self.width(), Lane::default());
            add_multiple(space.dense.as_flattened_mut(), 1.0, column);
            space.products.extend(rows.map(|row| dense_dot(row, &space.dense)));
        }
        result.reset(self.dimension);
        result.gather(&space.products, DROP_TOLERANCE, |position| position);
        10 + self.dimension * (3 + column.len().min(self.width())) / 2
    }

    pub(super) fn solve_transposed(&self, row: &[Entry], result: &mut Packed, space: &mut Workspace) -> usize {
        let source = if let &[unit @ Entry { value: 1.0, .. }] = row {
            self.row(unit.index())
        } else {
            refill(&mut space.dense, self.width(), Lane::default());
            for entry in row {
                for (sum, &lane) in space.dense.iter_mut().zip(self.row(entry.index())) {
                    *sum = plus_multiple(*sum, entry.value, lane);
                }
            }
            &space.dense[..]
        };
        result.reset(self.dimension);
        result.gather(&source.as_flattened()[..self.dimension], DROP_TOLERANCE, |row| row);
        10 + self.dimension + row.len() * (2 + self.width())
    }

    /// `column` is the solution for the entering column, and has `pivot` at `position`.
    pub(super) fn update(
        &mut self,
        position: usize,
        pivot: f64,
        column: &[Entry],
        norms: &mut [f64],
        space: &mut Workspace,
    ) -> usize {
        let (new_row, inverse_pivot) = (&mut space.dense, pivot.recip());
        new_row.clear();
        new_row.extend_from_slice(self.row(position));
        new_row.as_flattened_mut().iter_mut().for_each(|value| *value *= inverse_pivot);
        for entry in column {
            let mut squares = Lane::default();
            for (lane, &pivot_lane) in self.row_mut(entry.index()).iter_mut().zip(&*new_row) {
                *lane = plus_multiple(*lane, -entry.value, pivot_lane);
                squares = plus_product(squares, *lane, *lane);
            }
            norms[entry.index()] = total(squares);
        }
        self.row_mut(position).copy_from_slice(new_row);
        norms[position] = dense_dot(new_row, new_row);
        self.updates += 1;
        10 + (2 + column.len()) * (3 + self.width())
    }

    pub(super) fn copy_from(&mut self, source: &Self) {
        self.lanes.clone_from(&source.lanes);
        (self.dimension, self.updates) = (source.dimension, source.updates);
    }
}
