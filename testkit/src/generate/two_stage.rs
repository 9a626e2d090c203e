//! Two-stage models: unstructured ones in general form, and supply networks like the paper's.

use adaro::Stage;
use adaro_solver::{Model, Product};

use super::linear::integer_bounds;
use super::{Draft, INFINITY, bounds, coefficient, entries, magnifier, set, sides_around, spelling};
use crate::{Dice, columns_of};

/// A two-stage model whose stages follow [`stages_of`](crate::stages_of). Any stage may be empty.
pub fn two_stage(dice: &mut Dice<'_>) -> Model {
    let mut draft = Draft::default();
    let blocks = dice.pick(&[&[2][..], &[1], &[3], &[3], &[4], &[5], &[1, 1, 1], &[2, 2], &[3, 2], &[2, 1, 2], &[]]);
    let is_large = dice.chance(3);
    let blocks = if is_large { dice.pick(&[&[7][..], &[4, 3], &[8]]) } else { blocks };
    blocks.iter().for_each(|&size| set::add_block(dice, &mut draft, size));
    let set_rows = draft.model.rows.len();
    if dice.chance(if is_large { 70 } else { 30 }) {
        add_network(dice, &mut draft, if is_large { 7 } else { 4 });
    } else {
        add_general(dice, &mut draft);
    }
    let rows = Vec::from_iter(set_rows..draft.model.rows.len());
    for &letter in dice.pick(&[&[][..], &[], &[], &[], &[], &['x'], &['x', 'x'], &['u', 'x']]) {
        // A row with no entries would join the set if the adversary switched it.
        let rows: Vec<usize> = rows.iter().copied().filter(|&row| !draft.model.rows[row].entries.is_empty()).collect();
        draft.add_switch(dice, letter, &rows);
    }
    let seen: Vec<usize> = rows.into_iter().filter(|&row| !draft.model.rows[row].entries.is_empty()).collect();
    if blocks.iter().sum::<usize>() <= 3 && dice.chance(15) {
        spelling::add_absolute_budget(dice, &mut draft, &seen);
    }
    if dice.chance(15) {
        spelling::add_definition(dice, &mut draft, &seen);
    }
    draft.finish(dice)
}

fn add_general(dice: &mut Dice<'_>, draft: &mut Draft) {
    let uncertain = columns_of(&draft.model, Stage::Uncertain);
    let integer_percent = dice.pick(&[0, 0, 50, 100]);
    let (mut first, mut recourse) = (Vec::new(), Vec::new());
    for _ in 0..dice.pick(&[1, 2, 2, 3, 3, 4, 0]) {
        let integer = dice.chance(integer_percent);
        let bounds = if integer { integer_bounds(dice) } else { bounds(dice) };
        first.push(draft.add_column(dice, 'x', bounds, integer));
    }
    for _ in 0..dice.pick(&[0, 0, 1, 2]) {
        let entries = entries(dice, first.iter().copied(), 70);
        draft.add_fitted_row(dice, entries);
    }
    for _ in 0..dice.pick(&[1, 2, 2, 3, 3, 4, 5, 0]) {
        let bounds = bounds(dice);
        recourse.push(draft.add_column(dice, 'y', bounds, false));
    }
    let product_percent = if first.is_empty() || uncertain.is_empty() { 0 } else { dice.pick(&[0, 0, 0, 50]) };
    let relief_percent = dice.pick(&[0, 40, 70, 100]);
    let mut places = vec![None];
    for _ in 0..dice.count(1..=5) {
        let mut terms = entries(dice, first.iter().chain(&recourse).copied(), 55);
        if !terms.is_empty() {
            terms.extend(entries(dice, uncertain.iter().copied(), 50));
        }
        let (lower, upper) = sides_around(dice, draft.level(&terms), 12);
        for (side, direction) in [(lower, 1.0), (upper, -1.0)] {
            if side.is_finite() && dice.chance(relief_percent) {
                terms.push((add_relief(dice, draft), direction));
            }
        }
        places.push(Some(draft.add_row((lower, upper), terms)));
    }
    for row in places {
        let is_empty = row.is_some_and(|row| draft.model.rows[row].entries.is_empty());
        for _ in 0..2 {
            if !is_empty && dice.chance(product_percent) {
                add_product(draft, row, [dice.pick(&uncertain), dice.pick(&first)], coefficient(dice));
            }
        }
    }
}

/// A dear recourse column that eases one row, perhaps only so far.
pub(super) fn add_relief(dice: &mut Dice<'_>, draft: &mut Draft) -> usize {
    let most = if dice.chance(30) { dice.whole(1..=20) } else { INFINITY };
    let column = add_priced(dice, draft, 'y', most, 40);
    draft.model.columns[column].cost *= magnifier(dice);
    column
}

fn add_priced(dice: &mut Dice<'_>, draft: &mut Draft, letter: char, upper: f64, dearest: usize) -> usize {
    let column = draft.add_column(dice, letter, (0.0, upper), false);
    draft.model.columns[column].cost = dice.whole(1..=dearest);
    column
}

pub(super) fn add_product(draft: &mut Draft, row: Option<usize>, columns: [usize; 2], coefficient: f64) {
    if !draft.model.products.iter().any(|product| product.row == row && product.columns == columns) {
        draft.model.products.push(Product::new(row, columns, coefficient));
    }
}

/// Stock at each node, which may need opening and may be lost, and routes of limited capacity to uncertain demands.
fn add_network(dice: &mut Dice<'_>, draft: &mut Draft, most_nodes: usize) {
    let uncertain = columns_of(&draft.model, Stage::Uncertain);
    let nodes = dice.count(most_nodes - 2..=most_nodes);
    let mut balances: Vec<Vec<(usize, f64)>> = vec![Vec::new(); nodes];
    for from in 0..nodes {
        for to in (0..nodes).filter(|&to| to != from) {
            if dice.chance(60) {
                let capacity = if dice.chance(70) { dice.whole(1..=6) } else { INFINITY };
                let route = add_priced(dice, draft, 'y', capacity, 5);
                balances[from].push((route, -1.0));
                balances[to].push((route, 1.0));
            }
        }
    }
    for (index, &column) in uncertain.iter().enumerate() {
        balances[index % nodes].push((column, dice.whole(1..=9) * if dice.chance(15) { 1.0 } else { -1.0 }));
    }
    for mut balance in balances {
        let capacity = dice.whole(5..=40) * magnifier(dice);
        let stock = add_priced(dice, draft, 'x', capacity, 6);
        balance.push((stock, 1.0));
        if dice.chance(35) {
            let open = add_priced(dice, draft, 'x', 1.0, 40);
            draft.model.columns[open].integer = true;
            draft.add_row((-INFINITY, 0.0), vec![(stock, 1.0), (open, -capacity * magnifier(dice))]);
        }
        if dice.chance(25) {
            balance.push((add_relief(dice, draft), 1.0));
        }
        let demand = dice.whole(0..=8);
        let row = draft.add_row((demand, if dice.chance(10) { demand } else { INFINITY }), balance);
        if !uncertain.is_empty() && dice.chance(12) {
            add_product(draft, Some(row), [stock, dice.pick(&uncertain)], dice.pick(&[-1.0, -0.5]));
        }
    }
}
