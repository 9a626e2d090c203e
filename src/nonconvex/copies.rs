//! The master: one MIP with a copy of the recourse, integer columns and all, for each scenario.

use adaro_solver::{Column, Model, Row};

use crate::form::NonconvexForm;
use crate::gate::Scenario;
use crate::support::big_m::shrink_big_m;
use crate::support::sparse::merged;

/// Its columns are `x`, the worst of the other costs, then each copy of `y`.
pub(super) fn master(form: &NonconvexForm, scenarios: &[Scenario]) -> Model {
    let (mut model, size) = (form.first.clone(), form.plan_size());
    let plan_costs = || form.cost.first.iter().copied().filter(|entry| entry.0 < size);
    model.offset = form.offset;
    plan_costs().for_each(|(at, cost)| model.columns[at].cost = cost);
    let worst = model.add_column(Column::new(1.0, f64::NEG_INFINITY, f64::INFINITY));
    for u in scenarios {
        let shift = model.columns.len() - size;
        model.columns.extend_from_slice(&form.recourse);
        let (level, costs) = form.cost.at_scenario(u);
        let cost = Row::new(f64::NEG_INFINITY, -level, merged(&costs, plan_costs().map(|(at, cost)| (at, -cost))));
        for mut row in form.rows.iter().map(|row| row.at_scenario(u)).chain([cost]) {
            row.entries.iter_mut().filter(|entry| entry.0 >= size).for_each(|entry| entry.0 += shift);
            model.add_row(row);
        }
        model.rows.last_mut().into_iter().for_each(|row| row.entries.push((worst, -1.0)));
    }
    shrink_big_m(&mut model);
    model
}
