//! Two-stage models with integer recourse, and with products of `u` and the recourse.

use adaro::Stage;
use adaro_solver::Model;

use super::linear::integer_bounds;
use super::two_stage::{add_product, add_relief};
use super::{Draft, bounds, coefficient, entries, set, sides_around};
use crate::{Dice, columns_of};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    IntegerSet,
    CostsOnly,
    Anything,
}

/// A model whose stages follow [`stages_of`](crate::stages_of), and whose cost is seldom convex in `u`.
pub fn nonconvex(dice: &mut Dice<'_>) -> Model {
    let kind = dice.pick(&[Kind::IntegerSet, Kind::IntegerSet, Kind::CostsOnly, Kind::Anything]);
    let mut draft = Draft::default();
    let blocks = match kind {
        Kind::Anything => dice.pick(&[&[1][..], &[2], &[1, 1]]),
        _ => dice.pick(&[&[2][..], &[1], &[3], &[4], &[2, 2], &[1, 1, 1]]),
    };
    let integer_percent = match kind {
        Kind::IntegerSet => 100,
        Kind::CostsOnly => 0,
        Kind::Anything => dice.pick(&[0, 0, 50]),
    };
    blocks.iter().for_each(|&size| set::add_block_with(dice, &mut draft, size, integer_percent));
    let (uncertain, set_rows) = (columns_of(&draft.model, Stage::Uncertain), draft.model.rows.len());

    // The screen takes only binary plans, and only if the recourse would be convex without its whole values.
    let suits_screen = kind == Kind::IntegerSet && dice.chance(35);
    let recourse_percent = if suits_screen { 100 } else { dice.pick(&[0, 50, 50, 100]) };
    let first_percent =
        if kind == Kind::CostsOnly && recourse_percent > 0 { 100 } else { dice.pick(&[0, 50, 100, 100]) };
    let is_boxed = kind == Kind::CostsOnly && dice.chance(85);
    let mut add_columns = |dice: &mut Dice<'_>, letter: char, count: usize, percent: usize| -> Vec<usize> {
        let column = |_| {
            if suits_screen && letter == 'x' {
                return draft.add_column(dice, letter, (0.0, 1.0), true);
            }
            let integer = dice.chance(percent);
            let (lower, upper) = if integer { integer_bounds(dice) } else { bounds(dice) };
            let bounds = if is_boxed { (lower.max(-9.0), upper.min(12.0)) } else { (lower, upper) };
            draft.add_column(dice, letter, bounds, integer)
        };
        (0..count).map(column).collect()
    };
    let counts = [dice.pick(&[1, 2, 2, 3, 4, 0]), dice.count(1..=4)];
    let first = add_columns(dice, 'x', counts[0], first_percent);
    let recourse = add_columns(dice, 'y', counts[1], recourse_percent);
    if dice.chance(30) {
        let entries = entries(dice, first.iter().copied(), 70);
        draft.add_fitted_row(dice, entries);
    }

    let has_uncertain_rows = kind != Kind::CostsOnly && dice.chance(80);
    let decisions = [&first[..], &recourse].concat();
    let (relief_percent, mut places) = (dice.pick(&[0, 40, 70, 100]), vec![None, None]);
    for _ in 0..dice.count(1..=4) {
        let mut terms = entries(dice, decisions.iter().copied(), 55);
        if !terms.is_empty() && has_uncertain_rows {
            terms.extend(entries(dice, uncertain.iter().copied(), 50));
            places.push(Some(draft.model.rows.len()));
        }
        let (lower, upper) = sides_around(dice, draft.level(&terms), 8);
        for (side, direction) in [(lower, 1.0), (upper, -1.0)] {
            if side.is_finite() && dice.chance(relief_percent) {
                let relief = add_relief(dice, &mut draft);
                let column = &mut draft.model.columns[relief];
                column.upper = if is_boxed { column.upper.min(50.0) } else { column.upper };
                terms.push((relief, direction));
            }
        }
        draft.add_row((lower, upper), terms);
    }
    let product_percent = if !has_uncertain_rows || recourse_percent == 0 { 70 } else { dice.pick(&[0, 30, 60]) };
    for row in places.repeat(2) {
        if !suits_screen && dice.chance(product_percent) {
            let other = if dice.chance(75) { dice.pick(&recourse) } else { dice.pick(&decisions) };
            add_product(&mut draft, row, [dice.pick(&uncertain), other], coefficient(dice));
        }
    }
    if dice.chance(20) && draft.model.rows.len() > set_rows {
        let row = dice.count(set_rows..=draft.model.rows.len() - 1);
        add_opposite_flows(dice, &mut draft, row);
    }
    if recourse_percent > 0 && dice.chance(25) {
        let rows: Vec<usize> =
            (set_rows..draft.model.rows.len()).filter(|&row| !draft.model.rows[row].entries.is_empty()).collect();
        draft.add_switch(dice, 'y', &rows);
    }
    draft.finish(dice)
}

/// Buying and selling in one row, of which a binary allows only one.
fn add_opposite_flows(dice: &mut Dice<'_>, draft: &mut Draft, row: usize) {
    let switch = draft.add_column(dice, 'y', (0.0, 1.0), true);
    draft.model.columns[switch].cost = 0.0;
    for (sign, side) in [(1.0, 0.0), (-1.0, 8.0)] {
        let flow = draft.add_column(dice, 'y', (0.0, 12.0), false);
        draft.model.rows[row].entries.push((flow, sign * dice.whole(1..=2)));
        draft.add_row((f64::NEG_INFINITY, side), vec![(flow, 1.0), (switch, -8.0 * sign)]);
    }
}
