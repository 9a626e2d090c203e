//! Blocks of an uncertainty set. Each holds the planted point, but for a rare one that is empty or unbounded.

use super::linear::integer_bounds;
use super::{Draft, INFINITY, big_m, entries};
use crate::Dice;

/// Adds a block of `size` uncertain columns with its rows.
pub(super) fn add_block(dice: &mut Dice<'_>, draft: &mut Draft, size: usize) {
    let integer_percent = dice.pick(&[0, 0, 0, 0, 100, 50]);
    add_block_with(dice, draft, size, integer_percent);
}

/// Like [`add_block`], with about so many columns in a hundred integer.
pub(super) fn add_block_with(dice: &mut Dice<'_>, draft: &mut Draft, size: usize, integer_percent: usize) {
    let shape = dice.index(8);
    let mut columns = Vec::new();
    for _ in 0..size {
        let (integer, lower, width) = (dice.chance(integer_percent), dice.signed(0..=2), dice.whole(0..=6) / 2.0);
        let bounds = match shape {
            0..=2 => (0.0, 1.0),
            _ if integer => integer_bounds(dice),
            3 => (0.0, INFINITY),
            _ => (lower, lower + width),
        };
        let column = draft.add_column(dice, 'u', bounds, integer);
        if shape <= 3 {
            draft.planted[column] = bounds.0.ceil();
        }
        if !dice.chance(25) {
            draft.model.columns[column].cost = 0.0;
        }
        columns.push(column);
    }
    match shape {
        1 if size <= 3 && dice.chance(50) => add_switches(dice, draft, &columns),
        0 | 1 => add_budget(dice, draft, &columns, 1),
        2 => {
            for pair in columns.chunks_exact(2) {
                draft.add_row((-INFINITY, 1.0), vec![(pair[0], 1.0), (pair[1], 1.0)]);
            }
            add_budget(dice, draft, &columns, 1);
        }
        3 if dice.chance(3) => {}
        3 | 4 => add_budget(dice, draft, &columns, 3),
        5 => {}
        _ => {
            for _ in 0..dice.count(1..=3) {
                let entries = entries(dice, columns.iter().copied(), 75);
                draft.add_fitted_row(dice, entries);
            }
        }
    }
}

/// Lets each column leave zero only if its own binary is on, and limits how many are.
fn add_switches(dice: &mut Dice<'_>, draft: &mut Draft, columns: &[usize]) {
    let big_m = big_m(dice);
    let mut switches = Vec::new();
    for &column in columns {
        let switch = draft.add_column(dice, 'u', (0.0, 1.0), true);
        draft.planted[switch] = 0.0;
        draft.add_row((-INFINITY, 0.0), vec![(column, 1.0), (switch, -big_m)]);
        switches.push(switch);
    }
    add_budget(dice, draft, &switches, 1);
}

/// A limit on a weighted total, which may be fractional, may have to be met exactly, and may have a second inside it.
fn add_budget(dice: &mut Dice<'_>, draft: &mut Draft, columns: &[usize], heaviest: usize) {
    let entries: Vec<(usize, f64)> = columns.iter().map(|&column| (column, dice.whole(1..=heaviest))).collect();
    let budget = draft.level(&entries) + dice.whole(1..=columns.len().min(4)) - dice.pick(&[0.0, 0.0, 0.5, 0.25]);
    draft.add_row((if dice.chance(8) { budget } else { -INFINITY }, budget), entries);
    if columns.len() > 2 && dice.chance(15) {
        add_budget(dice, draft, &columns[1..], heaviest);
    }
}
