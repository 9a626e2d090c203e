//! Solves with LDL' factors. Most panels are tiny, so these are plain loops and no matrix calls.

use super::form::advance;
use super::panels::Panels;

const LANES: usize = 8;

/// So many columns share one pass over the vector.
const GROUP: usize = 4;

/// An inner product, with independent sums so that it vectorises.
fn inner(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let [a, b, c, d, e, f, g, h] = sums;
    ((a + e) + (c + g)) + ((b + f) + (d + h)) + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Solves with a panel's part of L. `part` is the vector over the panel's rows.
fn eliminate(block: &[f64], part: &mut [f64]) {
    let height = part.len();
    for (first, group) in (0..).step_by(GROUP).zip(block.chunks(GROUP * height)) {
        let end = if group.len() == GROUP * height { first + GROUP } else { height };
        for (index, column) in (first..).zip(group.chunks_exact(height)) {
            let value = part[index];
            advance(&mut part[index + 1..end], -value, &column[index + 1..end]);
        }
        if end < height {
            let x = [part[first], part[first + 1], part[first + 2], part[first + 3]];
            let column = |offset: usize| &group[offset * height..][end..height];
            let (a, b, c, d) = (column(0), column(1), column(2), column(3));
            for ((((value, a), b), c), d) in part[end..].iter_mut().zip(a).zip(b).zip(c).zip(d) {
                *value -= (x[0] * a + x[1] * b) + (x[2] * c + x[3] * d);
            }
        }
    }
}

/// Overwrites a right-hand side, in the order of elimination, with the solution.
pub(super) fn solve(panels: &Panels, factors: &[f64], vector: &mut [f64]) {
    let mut part = Vec::new();
    for panel in &panels.list {
        let (block, rows) = (&factors[panel.values.clone()], panels.rows(panel));
        if panel.width == 1 {
            let value = vector[panel.start];
            rows.iter().zip(block).skip(1).for_each(|(&row, entry)| vector[row as usize] -= value * entry);
        } else {
            part.clear();
            part.extend(rows.iter().map(|&row| vector[row as usize]));
            eliminate(block, &mut part);
            rows.iter().zip(&part).for_each(|(&row, &value)| vector[row as usize] = value);
        }
        panel.columns().enumerate().for_each(|(index, row)| vector[row] /= block[index * (rows.len() + 1)]);
    }
    for panel in panels.list.iter().rev() {
        let (block, rows) = (&factors[panel.values.clone()], panels.rows(panel));
        if panel.width == 1 {
            let terms = rows.iter().zip(block).skip(1).map(|(&row, entry)| vector[row as usize] * entry);
            vector[panel.start] -= terms.sum::<f64>();
            continue;
        }
        part.clear();
        part.extend(rows.iter().map(|&row| vector[row as usize]));
        for index in (0..panel.width).rev() {
            part[index] -= inner(&block[index * rows.len()..][index + 1..rows.len()], &part[index + 1..]);
            vector[panel.start + index] = part[index];
        }
    }
}
