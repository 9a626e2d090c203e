//! Plainer spellings of the second stage.

use adaro_solver::{Column, Row};

use crate::form::{Form, Link};
use crate::support::lp;
use crate::support::sparse::range;
use crate::support::sparse::{entries_by_column, merged};

/// A column is not solved for if its coefficient is below this share of its row's largest.
const MIN_PIVOT_SHARE: f64 = 1e-3;
/// The most entries that replacing one column may write into other rows.
const MAX_FILL: usize = 1_000;

/// Turns rows of one recourse column and nothing else into bounds.
pub(super) fn absorb_bounds(form: &mut Form) {
    let rows = std::mem::take(&mut form.recourse.rows).into_iter().zip(std::mem::take(&mut form.links));
    for ((row, link), unit) in rows.zip(std::mem::take(&mut form.units.recourse_rows)) {
        if let ([(at, value)], 0) = (&row.entries[..], link.len()) {
            let column = &mut form.recourse.columns[*at];
            if let Some(bounds) = lp::narrowed((column.lower, column.upper), *value, &row) {
                (column.lower, column.upper) = bounds;
                continue;
            }
        }
        form.recourse.rows.push(row);
        form.links.push(link);
        form.units.recourse_rows.push(unit);
    }
}

/// Takes columns that only name a quantity, such as a demand or a total cost, out of the other rows and the objective.
///
/// Each is left free, at no cost, in its defining row alone. That row then restricts nothing, but still gives its value.
pub(super) fn isolate_definitions(form: &mut Form) {
    let uses = entries_by_column(&form.recourse);
    for index in 0..form.recourse.rows.len() {
        let row = &form.recourse.rows[index];
        let largest = row.entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        // Of several candidates each would be kept from its bounds by the others, so the first is enough.
        let mut candidates = row.entries.iter().filter(|&&(at, value)| {
            let is_cheap = row.entries.len() == 1 && uses[at].len() * form.links[index].len() <= MAX_FILL;
            (uses[at].len() == 1 || is_cheap) && value.abs() >= MIN_PIVOT_SHARE * largest
        });
        let lone = |sign: f64| only(candidates.clone().filter(|entry| entry.1 * sign > 0.0));
        let lone = [lone(1.0), lone(-1.0)];
        let free = candidates.find(|entry| is_free(&form.recourse.columns[entry.0]));
        let candidates = [free, lone[0], lone[1]].map(|entry| entry.copied());
        let with_side = |entry| Some((entry, defining_side(form, index, entry, &uses)?));
        let defined = candidates.into_iter().flatten().find_map(with_side);
        if let Some((entry, side)) = defined {
            isolate(form, index, entry, side, &uses[entry.0]);
        }
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

fn is_free(column: &Column) -> bool {
    column.lower.is_infinite() && column.upper.is_infinite()
}

/// The side at which the row always stands, if that makes the column meet its bounds of itself.
fn defining_side(form: &Form, index: usize, (at, pivot): (usize, f64), uses: &[Vec<(usize, f64)>]) -> Option<f64> {
    let (row, link, column) = (&form.recourse.rows[index], &form.links[index], &form.recourse.columns[at]);
    let side = match column.cost * pivot {
        _ if row.lower > row.upper || column.lower > column.upper => return None,
        _ if row.lower == row.upper => row.upper,
        // The cost pushes a column that has no other row against this one.
        push if push != 0.0 && uses[at].len() == 1 => {
            if push > 0.0 {
                row.lower
            } else {
                row.upper
            }
        }
        _ => return None,
    };
    if is_free(column) || side.is_infinite() {
        return side.is_finite().then_some(side);
    }
    let parts = [
        range(row.entries.iter().copied().filter(|entry| entry.0 != at), &form.recourse.columns),
        range(link.first.iter().copied(), &form.first.columns),
        range(link.uncertain.iter().copied(), &form.set.columns),
    ];
    let (least, most) = parts.into_iter().fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
    let (low, high) = range([(at, pivot)], &form.recourse.columns);
    (link.products.is_empty() && low <= side - most && side - least <= high).then_some(side)
}

fn isolate(form: &mut Form, index: usize, (column, pivot): (usize, f64), side: f64, uses: &[(usize, f64)]) {
    let link = form.links[index].clone();
    for &(other, value) in uses.iter().filter(|entry| entry.0 != index) {
        let (row, factor): (&mut Row, f64) = (&mut form.recourse.rows[other], value / pivot);
        row.entries.retain(|entry| entry.0 != column);
        (row.lower, row.upper) = (row.lower - factor * side, row.upper - factor * side);
        add_multiple(&mut form.links[other], -factor, &link);
    }
    let (row, columns) = (&mut form.recourse.rows[index], &mut form.recourse.columns);
    let factor = columns[column].cost / pivot;
    if factor != 0.0 {
        row.entries.iter().for_each(|&(at, value)| columns[at].cost -= factor * value);
        form.offset += factor * side;
        add_multiple(&mut form.cost, -factor, &link);
    }
    (row.lower, row.upper) = (side, side);
    columns[column] = Column::new(0.0, f64::NEG_INFINITY, f64::INFINITY);
}

fn add_multiple(link: &mut Link, factor: f64, other: &Link) {
    let scaled = |&(at, value): &(usize, f64)| (at, factor * value);
    link.first = merged(&link.first, other.first.iter().map(scaled));
    link.uncertain = merged(&link.uncertain, other.uncertain.iter().map(scaled));
    let start = link.products.len();
    link.products.extend(&other.products);
    link.products[start..].iter_mut().for_each(|term| term.coefficient *= factor);
}
