//! LPs and MIPs, with the patterns that presolve rules and cuts look for.

use adaro_solver::{Model, Sos1};

use super::{Draft, INFINITY, bounds, coefficient, entries, magnifier};
use crate::Dice;

/// An LP: mostly of up to 10 rows and columns, and now and then of up to 40.
pub fn lp(dice: &mut Dice<'_>) -> Model {
    let size = dice.pick(&[4, 4, 7, 7, 10, 10, 16, 40]);
    let mut draft = Draft::default();
    for _ in 0..dice.count(0..=size) {
        let bounds = if dice.chance(1) && dice.chance(20) { (1.0, 0.0) } else { bounds(dice) };
        draft.add_column(dice, 'x', bounds, false);
    }
    add_rows(dice, &mut draft, size);
    draft.finish(dice)
}

/// A MIP of up to 28 columns, with bounded integers and overlapping SOS-1 sets whose members may be unbounded.
pub fn mip(dice: &mut Dice<'_>) -> Model {
    let size = dice.pick(&[4, 7, 7, 10, 10, 13, 16, 28]);
    let integer_percent = dice.pick(&[50, 100, 80, 25, 0]);
    let mut draft = Draft::default();
    for _ in 0..dice.count(1..=size) {
        let integer = dice.chance(integer_percent);
        let bounds = if integer { integer_bounds(dice) } else { bounds(dice) };
        draft.add_column(dice, 'x', bounds, integer);
    }
    if integer_percent == 0 || dice.chance(30) {
        (0..dice.count(1..=4)).for_each(|_| add_sos1(dice, &mut draft));
    }
    (0..dice.pick(&[0, 0, 2, 4])).for_each(|_| add_pattern(dice, &mut draft));
    if dice.chance(12) {
        add_tiny_equality(dice, &mut draft);
    }
    add_rows(dice, &mut draft, size.min(14));
    let rows = Vec::from_iter(0..draft.model.rows.len());
    (0..dice.pick(&[0, 0, 0, 0, 1, 3])).for_each(|_| draft.add_switch(dice, 'x', &rows));
    draft.finish(dice)
}

pub(super) fn integer_bounds(dice: &mut Dice<'_>) -> (f64, f64) {
    let (lower, width) = (dice.signed(0..=3), dice.whole(0..=5));
    dice.pick(&[(0.0, 1.0), (0.0, 1.0), (0.0, 1.0), (0.0, width), (lower, lower + width), (lower - 0.5, lower + 1.25)])
}

/// Sparse or dense rows, some of which are multiples or sums of earlier ones; then perhaps a copy of a column.
fn add_rows(dice: &mut Dice<'_>, draft: &mut Draft, most: usize) {
    let width = draft.planted.len();
    let percent = (dice.pick(&[200, 300, 500, 800]) / width.max(1)).min(90);
    for _ in 0..dice.count(0..=most) {
        let entries = if !draft.model.rows.is_empty() && dice.chance(12) {
            let mut dense = vec![0.0; width];
            for _ in 0..dice.count(1..=2) {
                let (row, factor) = (&draft.model.rows[dice.index(draft.model.rows.len())], dice.signed(1..=2));
                row.entries.iter().for_each(|&(column, value)| dense[column] += factor * value);
            }
            dense.into_iter().enumerate().filter(|entry| entry.1 != 0.0).collect()
        } else {
            entries(dice, 0..width, percent)
        };
        draft.add_fitted_row(dice, entries);
    }
    if width > 0 && dice.chance(20) {
        let (original, factor, bounds) = (dice.index(width), dice.signed(1..=2), bounds(dice));
        let copy = draft.add_column(dice, 'x', bounds, false);
        if dice.chance(50) {
            draft.model.columns[copy].cost = factor * draft.model.columns[original].cost;
        }
        for row in &mut draft.model.rows {
            let entry = row.entries.iter().find(|entry| entry.0 == original).copied();
            row.entries.extend(entry.map(|(_, value)| (copy, factor * value)));
        }
    }
}

fn add_sos1(dice: &mut Dice<'_>, draft: &mut Draft) {
    let mut members = Vec::new();
    for _ in 0..dice.pick(&[2, 2, 3, 5]) {
        let member = dice.index(draft.planted.len());
        if !members.contains(&member) {
            members.push(member);
        }
    }
    for &member in &members[1..] {
        let column = &draft.model.columns[member];
        if (column.lower..=column.upper).contains(&0.0) {
            draft.planted[member] = 0.0;
        }
    }
    draft.model.sos1.push(Sos1::new(members));
}

/// An equality over integers with coefficients from tiny to large. A miss is still far above the tolerance.
fn add_tiny_equality(dice: &mut Dice<'_>, draft: &mut Draft) {
    let integers = (0..draft.planted.len()).filter(|&column| draft.model.columns[column].integer);
    let mut entries = entries(dice, integers, 60);
    for (entry, size) in entries.iter_mut().zip([dice.pick(&[1.0 / 256.0, 1.0 / 2048.0]), dice.pick(&[1e3, 1e5])]) {
        entry.1 *= size;
    }
    let level = draft.level(&entries);
    draft.add_row((level, level), entries);
}

/// A knapsack, a clique, or a column that another one switches on.
fn add_pattern(dice: &mut Dice<'_>, draft: &mut Draft) {
    let width = draft.planted.len();
    let integers: Vec<usize> = (0..width).filter(|&column| draft.model.columns[column].integer).collect();
    let (switch, switched) = (dice.index(width), dice.index(width));
    let entries: Vec<(usize, f64)> = match dice.index(3) {
        0 => integers.into_iter().map(|column| (column, dice.whole(3..=40))).collect(),
        1 => integers.into_iter().filter(|_| dice.chance(50)).map(|column| (column, 1.0)).collect(),
        _ if switch == switched => return,
        _ => vec![(switched, coefficient(dice).abs()), (switch, -dice.whole(1..=200) * magnifier(dice))],
    };
    let upper = draft.level(&entries).max(0.0) + dice.pick(&[0.0, 0.0, 1.0, 7.0]);
    draft.add_row((-INFINITY, upper), entries);
}
