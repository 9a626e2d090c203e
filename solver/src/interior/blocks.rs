//! The arithmetic on one panel: faer's dense kernels for large blocks, and plain loops for small ones.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::{LdltRegularization, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};

use super::form::advance;

/// A pivot below this is what cancellation leaves of a dependent row.
const LEAST_PIVOT: f64 = 1e-15;

/// Such a pivot is replaced by this, which takes its row out of the system (Wright, 1999).
const HUGE_PIVOT: f64 = 1e40;

/// With fewer multiplications than this, a call of faer costs more than it saves.
const MIN_KERNEL_PRODUCTS: usize = 400;

/// Narrower panels are factorised by plain loops.
const MIN_KERNEL_WIDTH: usize = 12;

/// A product is formed so many rows at a time, to be still in the cache when it is subtracted.
const STRIP: usize = 192;

/// Subtracting one entry of a product from the target takes as long as this many multiplications in a kernel.
const SCATTER_PRODUCTS: usize = 16;

/// Updates that are spread over the target's rows wait until they have this many columns together.
const BATCH_DEPTH: usize = 96;

/// A finished panel.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) values: &'a [f64],
    pub(super) rows: &'a [u32],
}

/// One thread's working memory.
#[derive(Debug, Default)]
pub(super) struct Workspace {
    /// For each row of the target, its place there.
    place_of_row: Vec<u32>,
    height: usize,
    /// The target's place for each row of an update.
    places: Vec<u32>,
    /// The source's rows that are columns of the target, times D.
    scaled: Vec<f64>,
    product: Vec<f64>,
    /// The waiting updates: columns of L over all the target's rows, and of `L D` over its columns.
    batch: [Vec<f64>; 2],
}

fn is_run(places: &[u32]) -> bool {
    (places[places.len() - 1] - places[0]) as usize == places.len() - 1
}

/// Subtracts `factor` times `changes` at rising `places`.
#[inline]
fn subtract_at(column: &mut [f64], places: &[u32], factor: f64, changes: &[f64]) {
    if is_run(places) {
        advance(&mut column[places[0] as usize..], -factor, &changes[..places.len()]);
    } else {
        places.iter().zip(changes).for_each(|(&place, change)| column[place as usize] -= factor * change);
    }
}

/// Appends a column of `len` zeros, with `factor` times `values` at `places`.
fn spread(columns: &mut Vec<f64>, len: usize, places: &[u32], factor: f64, values: &[f64]) {
    let start = columns.len();
    columns.resize(start + len, 0.0);
    subtract_at(&mut columns[start..], places, -factor, values);
}

impl Workspace {
    /// Applies the updates that are waiting.
    pub(super) fn finish(&mut self, target: &mut [f64]) {
        let ([tall, short], height) = (&mut self.batch, self.height);
        if !tall.is_empty() {
            let (depth, width) = (tall.len() / height, target.len() / height);
            let left = MatRef::from_column_major_slice(tall, height, depth);
            let right = MatRef::from_column_major_slice(short, width, depth).transpose();
            matmul(MatMut::from_column_major_slice_mut(target, height, width), Accum::Add, left, right, -1.0, Par::Seq);
            self.batch.iter_mut().for_each(Vec::clear);
        }
    }

    /// Readies the updates of a panel with these rows.
    pub(super) fn aim_at(&mut self, rows: &[u32], dimension: usize) {
        self.place_of_row.resize(dimension, 0);
        self.height = rows.len();
        (0..).zip(rows).for_each(|(place, &row)| self.place_of_row[row as usize] = place);
    }

    /// Subtracts `L D L'` over the source's rows from `first` on, `count` of which are columns of the target.
    ///
    /// What lies above the target's diagonal means nothing, before and after.
    pub(super) fn update(&mut self, target: &mut [f64], source: Source, first: usize, count: usize) {
        let Self { place_of_row, height, places, scaled, product, batch: [tall, short] } = self;
        let (height, stride) = (*height, source.rows.len());
        let (len, depth) = (stride - first, source.values.len() / stride);
        places.clear();
        places.extend(source.rows[first..].iter().map(|&row| place_of_row[row as usize]));
        let width = target.len() / height;
        let is_batched = height * (width + SCATTER_PRODUCTS) * depth < len * count * (depth + SCATTER_PRODUCTS);
        if is_batched && target.len() >= MIN_KERNEL_PRODUCTS && !(depth >= SCATTER_PRODUCTS && is_run(places)) {
            for (index, line) in source.values.chunks_exact(stride).enumerate() {
                spread(tall, height, places, 1.0, &line[first..]);
                spread(short, width, &places[..count], line[index], &line[first..]);
            }
            if tall.len() >= BATCH_DEPTH * height {
                self.finish(target);
            }
            return;
        }
        if depth == 1 || len * count * depth < MIN_KERNEL_PRODUCTS {
            for (index, line) in source.values.chunks_exact(stride).enumerate() {
                for (offset, &place) in places[..count].iter().enumerate() {
                    let (column, changes) = (&mut target[place as usize * height..], &line[first + offset..]);
                    subtract_at(column, &places[offset..], changes[0] * line[index], changes);
                }
            }
            return;
        }
        scaled.clear();
        for (index, line) in source.values.chunks_exact(stride).enumerate() {
            scaled.extend(line[first..first + count].iter().map(|value| value * line[index]));
        }
        let left = MatRef::from_column_major_slice(source.values, stride, depth).subrows(first, len);
        let right = MatRef::from_column_major_slice(scaled, count, depth).transpose();
        if is_run(places) {
            let corner = places[0] as usize;
            let block = MatMut::from_column_major_slice_mut(target, height, width);
            return matmul(block.submatrix_mut(corner, corner, len, count), Accum::Add, left, right, -1.0, Par::Seq);
        }
        product.resize(product.len().max(STRIP * count), 0.0);
        for (top, strip) in (0..).step_by(STRIP).zip(places.chunks(STRIP)) {
            let product = &mut product[..strip.len() * count];
            let block = MatMut::from_column_major_slice_mut(product, strip.len(), count);
            matmul(block, Accum::Replace, left.subrows(top, strip.len()), right, 1.0, Par::Seq);
            for (offset, changes) in product.chunks_exact(strip.len()).enumerate() {
                let above = offset.saturating_sub(top);
                subtract_at(&mut target[places[offset] as usize * height..], &strip[above..], 1.0, &changes[above..]);
            }
        }
    }
}

/// Factorises a panel that has had all its updates, and whose pivots should have these signs. False if one is not finite.
pub(super) fn factorise(values: &mut [f64], signs: &[i8]) -> bool {
    let (width, height) = (signs.len(), values.len() / signs.len());
    if width < MIN_KERNEL_WIDTH {
        factorise_narrow(values, signs, height);
    } else {
        let (mut top, bottom) = MatMut::from_column_major_slice_mut(values, height, width).split_at_row_mut(width);
        let regularisation = LdltRegularization {
            dynamic_regularization_signs: Some(signs),
            dynamic_regularization_delta: HUGE_PIVOT,
            dynamic_regularization_epsilon: LEAST_PIVOT,
        };
        let mut memory = MemBuffer::new(cholesky_in_place_scratch::<f64>(width, Par::Seq, Default::default()));
        let stack = MemStack::new(&mut memory);
        if cholesky_in_place(top.as_mut(), regularisation, Par::Seq, stack, Default::default()).is_err() {
            return false;
        }
        solve_unit_lower_triangular_in_place(top.as_ref(), bottom.transpose_mut(), Par::Seq);
        for (index, column) in values.chunks_exact_mut(height).enumerate() {
            let inverse = column[index].recip();
            column[width..].iter_mut().for_each(|value| *value *= inverse);
        }
    }
    values.iter().step_by(height + 1).all(|pivot| pivot.is_finite())
}

fn factorise_narrow(values: &mut [f64], signs: &[i8], height: usize) {
    for (index, sign) in signs.iter().map(|&sign| f64::from(sign)).enumerate() {
        let (column, later) = values[index * height..].split_at_mut(height);
        if sign * column[index] <= LEAST_PIVOT {
            column[index] = sign * HUGE_PIVOT;
        }
        let inverse = column[index].recip();
        for (row, other) in (index + 1..).zip(later.chunks_exact_mut(height)) {
            advance(&mut other[row..], -column[row] * inverse, &column[row..]);
        }
        column[index + 1..].iter_mut().for_each(|value| *value *= inverse);
    }
}
