//! Roundabout spellings that `auto` restates, and near misses of them that it must leave alone.

use adaro::Stage;

use super::{Draft, INFINITY, coefficient, entries};
use crate::{Dice, columns_of};

/// Adds parameters whose absolute deviations share a budget, and lets the given recourse rows see them.
pub(super) fn add_absolute_budget(dice: &mut Dice<'_>, draft: &mut Draft, rows: &[usize]) {
    let (is_whole, mut budget) = (dice.chance(25), Vec::new());
    for _ in 0..dice.count(1..=2) {
        let centre = dice.signed(0..=1);
        let bounds = dice.pick(&[(-INFINITY, INFINITY), (centre - 1.0, centre + 1.0), (centre - 0.5, centre + 2.0)]);
        let column = draft.add_column(dice, 'u', bounds, false);
        let size_bounds = dice.pick(&[(0.0, 1.0), (0.0, INFINITY), (0.0, 2.0), (1.0, 2.0)]);
        let size = draft.add_column(dice, 'u', size_bounds, is_whole);
        draft.model.columns[size].cost *= f64::from(dice.chance(10));
        for sign in [1.0, -1.0] {
            let slope = dice.pick(&[1.0, 1.0, 2.0]);
            draft.add_row((-INFINITY, sign * centre), vec![(column, sign), (size, -slope)]);
        }
        budget.push((size, dice.whole(1..=2)));
        show(dice, draft, column, rows);
    }
    draft.add_row((-INFINITY, dice.pick(&[4.0, 4.5, 1.0, 1.5, 2.0])), budget);
}

/// Adds an uncertain or a recourse column that a row defines, and lets the given recourse rows see it.
pub(super) fn add_definition(dice: &mut Dice<'_>, draft: &mut Draft, rows: &[usize]) {
    let letter = dice.pick(&['u', 'y', 'y']);
    let mut terms = entries(dice, columns_of(&draft.model, Stage::Uncertain), 40);
    if letter == 'y' && dice.chance(50) {
        let stage = dice.pick(&[Stage::First, Stage::Recourse]);
        terms.extend(entries(dice, columns_of(&draft.model, stage), 40));
    }
    let bounds = dice.pick(&[(-INFINITY, INFINITY), (-200.0, 200.0), (0.0, INFINITY), (-2.0, 3.0)]);
    let column = draft.add_column(dice, letter, bounds, false);
    let side = draft.level(&terms) + dice.whole(0..=2);
    terms.push((column, dice.pick(&[1.0, 1.0, 2.0])));
    let is_epigraph = letter == 'y' && dice.chance(30);
    draft.add_row((side, if is_epigraph { INFINITY } else { side }), terms);
    if is_epigraph {
        draft.model.columns[column].cost = dice.whole(1..=3);
    } else {
        show(dice, draft, column, rows);
    }
}

fn show(dice: &mut Dice<'_>, draft: &mut Draft, column: usize, rows: &[usize]) {
    for &row in rows {
        if dice.chance(45) {
            draft.model.rows[row].entries.push((column, coefficient(dice)));
        }
    }
}
