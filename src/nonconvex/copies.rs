//! The master: one MIP with a copy of the recourse, integer columns and all, for each scenario.

use std::collections::HashMap;

use adaro_solver::{Column, Model, Row};

use crate::form::NonconvexForm;
use crate::gate::Scenario;
use crate::support::big_m::shrink_big_m;
use crate::support::sparse::{merged, range};

/// The fewest columns that are worth a count of their own.
const MIN_COUNTED: usize = 3;

/// Its columns are `x`, the worst of the other costs, each copy of `y`, then the counts.
pub(super) fn master(form: &NonconvexForm, scenarios: &[Scenario]) -> Model {
    let (mut model, size) = (form.first.clone(), form.plan_size());
    let plan_costs = || form.cost.first.iter().copied().filter(|entry| entry.0 < size);
    model.offset = form.offset;
    plan_costs().for_each(|(at, cost)| model.columns[at].cost = cost);
    let worst = model.add_column(Column::new(1.0, f64::NEG_INFINITY, f64::INFINITY));
    for u in scenarios {
        let shift = model.columns.len() - size;
        form.add_copy(&mut model, u);
        let (level, costs) = form.cost.at_scenario(u);
        let costs = merged(&costs, plan_costs().map(|(at, cost)| (at, -cost)));
        let mut cost = form.shifted(Row::new(f64::NEG_INFINITY, -level, costs), shift);
        cost.entries.push((worst, -1.0));
        model.add_row(cost);
    }
    name_counts(&mut model, form);
    shrink_big_m(&mut model);
    model
}

/// Gives each count of integer columns of the plan that a copy reads, such as the staff on a shift, an integer column.
///
/// The recourse sees only the count, so that is the thing to branch on and to round.
fn name_counts(model: &mut Model, form: &NonconvexForm) {
    let (mut counts, mut definitions) = (HashMap::new(), Vec::new());
    let is_whole_plan = |entry: &(usize, f64)| form.first.columns.get(entry.0).is_some_and(|column| column.integer);
    for row in &mut model.rows[form.first.rows.len()..] {
        let terms: Vec<(usize, f64)> = row.entries.iter().copied().filter(is_whole_plan).collect();
        if terms.len() < MIN_COUNTED || terms.iter().any(|term| term.1 != terms[0].1) {
            continue;
        }
        let count = *counts.entry(Vec::from_iter(terms.iter().map(|term| term.0))).or_insert_with_key(|members| {
            let ones = members.iter().map(|&at| (at, 1.0));
            let (least, most) = range(ones.clone(), &form.first.columns);
            definitions.push(Row::new(0.0, 0.0, ones.chain([(model.columns.len(), -1.0)])));
            model.columns.push(Column::new(0.0, least, most).integer());
            model.columns.len() - 1
        });
        row.entries.retain(|entry| !is_whole_plan(entry));
        row.entries.push((count, terms[0].1));
    }
    model.rows.append(&mut definitions);
}
