//! How closely the rows tie each column to a given one: neighbouring hours of a schedule, or links of a network.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Model;
use crate::mip::random::Random;

/// The shortest way from `centre` to each column. Crossing a row costs more the longer it is, and a random amount.
pub(super) fn distances(model: &Model, centre: usize, random: &mut Random) -> Vec<f64> {
    let mut rows_of = vec![Vec::new(); model.columns.len()];
    for (index, row) in model.rows.iter().enumerate() {
        row.entries.iter().for_each(|entry| rows_of[entry.0].push(index));
    }
    let (mut distances, mut is_queued) = (vec![f64::INFINITY; rows_of.len()], vec![false; model.rows.len()]);
    // The bits of positive numbers are in the same order as the numbers.
    let mut rows_ahead = BinaryHeap::new();
    let (mut distance, mut reached) = (0.0, &[(centre, 0.0)][..]);
    loop {
        for &(column, _) in reached {
            if distances[column].is_finite() {
                continue;
            }
            distances[column] = distance + random.unit();
            for &row in rows_of[column].iter().filter(|&&row| !std::mem::replace(&mut is_queued[row], true)) {
                let crossing = (model.rows[row].entries.len() as f64).sqrt() * (0.5 + random.unit());
                rows_ahead.push(Reverse(((distances[column] + crossing).to_bits(), row)));
            }
        }
        let Some(Reverse((bits, row))) = rows_ahead.pop() else { return distances };
        (distance, reached) = (f64::from_bits(bits), &model.rows[row].entries);
    }
}
