//! Plainer spellings of the uncertainty set.

use adaro_solver::{Column, Row};

use crate::form::Form;
use crate::form::substitution::{Kind, Substitution};
use crate::set::tidied;
use crate::support::lp;
use crate::support::sparse::range;
use crate::support::sparse::{entries_by_column, merged};

/// A column is not solved for if its coefficient is below this share of its row's largest.
const MIN_PIVOT_SHARE: f64 = 1e-3;
/// The most entries that replacing one column may write into the recourse rows.
const MAX_FILL: usize = 10_000;

fn free_row() -> Row {
    Row::new(f64::NEG_INFINITY, f64::INFINITY, [])
}

/// Replaces columns such as `demand` in `demand = 100 + 20 z` by what they stand for.
pub(super) fn eliminate_definitions(form: &mut Form) {
    let (in_set, mut in_links) = (entries_by_column(&form.set), form.links_by_uncertain_column());
    for index in 0..form.set.rows.len() {
        let (row, columns) = (&form.set.rows[index], &form.set.columns);
        let largest = row.entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        let definition = |&(column, pivot): &(usize, f64)| {
            let others = row.entries.iter().filter(|entry| entry.0 != column);
            let entries = others.map(|&(at, value)| (at, -value / pivot)).collect();
            Substitution { column, constant: row.upper / pivot, entries, kind: Kind::Definition }
        };
        let (least, most) = range(row.entries.iter().copied(), columns);
        // The column's bounds must hold of themselves, or else be bounds on the one other column.
        let has_implied_bounds = |&(at, value): &(usize, f64)| {
            let (low, high) = range([(at, value)], columns);
            let rest = if (most - least).is_finite() {
                (least - low, most - high)
            } else {
                range(row.entries.iter().copied().filter(|entry| entry.0 != at), columns)
            };
            low <= row.upper - rest.1 && row.upper - rest.0 <= high
        };
        let is_defined = |entry: &&(usize, f64)| {
            let is_alone = in_set[entry.0].len() == 1 && !columns[entry.0].integer;
            let is_stable = entry.1.abs() >= MIN_PIVOT_SHARE * largest;
            is_alone && is_stable && in_links[entry.0].len() * row.entries.len() <= MAX_FILL
        };
        if row.lower != row.upper || row.entries.len() < 2 {
            continue;
        }
        let mut candidates = row.entries.iter().filter(is_defined);
        let implied = candidates.clone().find(|entry| has_implied_bounds(entry));
        let Some(entry) = implied.or_else(|| candidates.next().filter(|_| row.entries.len() == 2)) else { continue };
        let substitution = definition(entry);
        let Column { lower, upper, .. } = columns[substitution.column];
        let mut bounds = free_row();
        if implied.is_none() {
            let shift = substitution.constant;
            bounds = Row::new(lower - shift, upper - shift, substitution.entries.iter().copied());
        }
        form.set.rows[index] = bounds;
        form.set.columns[substitution.column] = Column::new(0.0, 0.0, 0.0);
        form.substitute(substitution, &mut in_links);
    }
    form.set = tidied(&form.set);
}

/// A row of two columns, read as `size >= level + slope * column`.
#[derive(Clone, Copy)]
struct Arm {
    row: usize,
    column: usize,
    level: f64,
    slope: f64,
}

/// The sign of the one finite side of a row: 1 for an upper one.
fn direction(row: &Row) -> Option<f64> {
    (row.lower.is_finite() != row.upper.is_finite()).then_some(if row.upper.is_finite() { 1.0 } else { -1.0 })
}

/// The two rows that hold `size` above the absolute value of another column, if all others are better off with it low.
fn arms(rows: &[Row], size: usize, entries: &[(usize, f64)]) -> Option<[Arm; 2]> {
    let mut arms = Vec::new();
    for &(index, value) in entries {
        let row = &rows[index];
        let sign = direction(row)?;
        if sign * value < 0.0 {
            let &(column, other) = row.entries.iter().find(|entry| entry.0 != size && row.entries.len() == 2)?;
            let side = if sign > 0.0 { row.upper } else { row.lower };
            arms.push(Arm { row: index, column, level: side / value, slope: -other / value });
        }
    }
    arms.sort_by(|a, b| b.slope.total_cmp(&a.slope));
    let [up, down]: [Arm; 2] = arms.try_into().ok()?;
    (up.column == down.column && up.slope > 0.0 && down.slope < 0.0).then_some([up, down])
}

/// Rewrites `-s <= z <= s`, where only budgets care about `s`, as `z = plus - minus` and `s = plus + minus`.
///
/// The recourse sees the same values of `z`, but the set has far fewer vertices, and they lie on the bounds.
pub(super) fn split_absolute_values(form: &mut Form) {
    let (in_set, mut in_links) = (entries_by_column(&form.set), form.links_by_uncertain_column());
    let mut is_restated = vec![false; in_set.len()];
    for size in 0..in_set.len() {
        if !in_links[size].is_empty() || is_restated[size] {
            continue;
        }
        let Some([up, down]) = arms(&form.set.rows, size, &in_set[size]) else { continue };
        let (column, of_size) = (up.column, form.set.columns[size].clone());
        let of_column = form.set.columns[column].clone();
        let centre = (down.level - up.level) / (up.slope - down.slope);
        let least_size = up.level + up.slope * centre;
        let (rise, fall) = (1.0 / up.slope, -1.0 / down.slope);
        let room = of_size.upper - least_size;
        let part = |near: f64, far: f64, step: f64| {
            let part = Column::new(0.0, (near / step).max(0.0), (far / step).max(0.0).min(room));
            if of_size.integer { part.integer() } else { part }
        };
        let plus = part(of_column.lower - centre, of_column.upper - centre, rise);
        let minus = part(centre - of_column.upper, centre - of_column.lower, fall);
        // With a whole size, a lone column is at either end of its span at every vertex, so its parts are whole too.
        let is_whole = |part: &Column| part.lower == 0.0 && part.upper.fract() == 0.0;
        let suits_integers = in_set[column].len() == 2 && least_size == 0.0 && is_whole(&plus) && is_whole(&minus);
        let is_bounded = room.is_finite() || in_set[size].len() > 2;
        let fits = of_size.lower <= least_size + lp::ROUNDING && plus.lower <= plus.upper && minus.lower <= minus.upper;
        if is_restated[column] || of_column.integer || !is_bounded || !fits || (of_size.integer && !suits_integers) {
            continue;
        }
        let substitution = Substitution {
            column,
            constant: centre,
            entries: vec![(column, rise), (size, -fall)],
            kind: Kind::Parts { size, least_size, rise, fall, is_whole: of_size.integer },
        };
        let mut touched: Vec<usize> = in_set[column].iter().chain(&in_set[size]).map(|entry| entry.0).collect();
        touched.sort_unstable();
        touched.dedup();
        for index in touched {
            let row = &mut form.set.rows[index];
            if index == up.row || index == down.row {
                *row = free_row();
                continue;
            }
            let of_size =
                row.entries.iter().position(|entry| entry.0 == size).map_or(0.0, |at| row.entries.remove(at).1);
            let shift = substitution.rewrite(&mut row.entries) + of_size * least_size;
            row.entries = merged(&row.entries, [(column, of_size), (size, of_size)].into_iter());
            (row.lower, row.upper) = (row.lower - shift, row.upper - shift);
        }
        (form.set.columns[column], form.set.columns[size]) = (plus, minus);
        (is_restated[column], is_restated[size]) = (true, true);
        form.substitute(substitution, &mut in_links);
    }
}
