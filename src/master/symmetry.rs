//! The symmetries of the whole problem, which the engine finds once that is stated as one linear model.

use adaro_solver::{Column, Model, Row};

use super::statement::first_stage_model;
use crate::context::Context;
use crate::form::{Form, Link};
use crate::support::sparse::shifted;

/// The effort of the search for symmetries, and the most that are used.
const SEARCH_WORK: u64 = 30_000_000;
const MAX_MIRRORS: usize = 200;
/// A plan and its image are compared on this many columns, which keeps the weights exact beside a tolerance.
const MAX_COMPARED: usize = 24;

/// Rows that leave, of each binary plan and its mirror images, at least the one that comes first by the columns of
/// `order`, with ones before zeros.
pub(super) fn ordering_rows(context: Context<'_>, order: &[usize]) -> Vec<Row> {
    let size = context.form.first.columns.len();
    let mut generators = adaro_solver::symmetries(&symmetry_model(context.form), SEARCH_WORK, context.control);
    generators.iter_mut().for_each(|image| image.truncate(size));
    generators.retain(|image| image.iter().all(|&at| at < size) && order.iter().any(|&at| image[at] != at));
    // A swap of two rooms, seen through the other symmetries, gives the swaps of all pairs.
    let (mut mirrors, mut next) = (generators.clone(), 0);
    while next < mirrors.len() && mirrors.len() < MAX_MIRRORS {
        for generator in &generators {
            let mut seen = vec![0; size];
            (0..size).for_each(|at| seen[generator[at]] = generator[mirrors[next][at]]);
            if !mirrors.contains(&seen) {
                mirrors.push(seen);
            }
        }
        next += 1;
    }
    mirrors.iter().map(|image| ordering_row(image, order)).collect()
}

/// Says that a plan, read in `order` as a binary number, is no less than its image.
fn ordering_row(image: &[usize], order: &[usize]) -> Row {
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    for &at in order {
        // A pair that has been compared the other way round is equal by the time it matters again.
        if image[at] != at && !pairs.contains(&(image[at], at)) && pairs.len() < MAX_COMPARED {
            pairs.push((at, image[at]));
        }
    }
    let weighted = pairs.iter().rev().zip(0..).map(|(pair, place)| (pair, f64::from(1 << place)));
    Row::new(0.0, f64::INFINITY, weighted.flat_map(|(&(own, other), weight)| [(own, weight), (other, -weight)]))
}

/// A model that starts with the master's columns. A permutation that maps it to itself keeps each stage and each
/// product, so it maps every plan to one with the same worst case.
pub(crate) fn symmetry_model(form: &Form) -> Model {
    let mut model = first_stage_model(form);
    // A row that lists a stage's columns, with a side of its own, keeps them from being swapped with another stage's.
    let append = |model: &mut Model, columns: &[Column], label: f64| {
        let start = model.columns.len();
        model.columns.extend(columns.iter().cloned());
        model.add_row(Row::new(-label, label * LABEL_SPREAD, (start..model.columns.len()).map(|at| (at, label))));
        start
    };
    let worst = form.first.columns.len();
    model.add_row(Row::new(-2.0, 2.0 * LABEL_SPREAD, [(worst, 2.0)]));
    let set = append(&mut model, &form.set.columns, 3.0);
    let recourse = append(&mut model, &form.recourse.columns, 5.0);
    model.rows.extend(form.set.rows.iter().map(|row| Row::new(row.lower, row.upper, shifted(&row.entries, set))));
    let count = form.links.iter().chain([&form.cost]).map(|link| link.products.len()).sum();
    let mut product = append(&mut model, &vec![Column::new(0.0, 0.0, 1.0); count], 7.0);
    let mut add = |row: &Row, link: &Link, mark: f64| {
        let mut entries =
            [shifted(&row.entries, recourse), shifted(&link.first, 0), shifted(&link.uncertain, set)].concat();
        // The worst cost marks the rows of the second stage, and twice over the objective.
        entries.push((worst, mark));
        for term in &link.products {
            model.add_row(Row::new(0.0, 0.0, [(product, 1.0), (term.first, 1.0), (set + term.uncertain, 1.0)]));
            entries.push((product, term.coefficient));
            product += 1;
        }
        (row.lower, row.upper, entries)
    };
    let mut rows: Vec<_> = form.recourse.rows.iter().zip(&form.links).map(|(row, link)| add(row, link, 1.0)).collect();
    rows.push(add(&Row::new(0.0, 0.0, []), &form.cost, 2.0));
    model.rows.extend(rows.into_iter().map(|(lower, upper, entries)| Row::new(lower, upper, entries)));
    model
}

/// An irrational-looking factor, so that no row of a real model has a label's sides.
const LABEL_SPREAD: f64 = std::f64::consts::PI;
