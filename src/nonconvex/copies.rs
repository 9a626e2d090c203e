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
        form.add_copy(&mut model, u);
        let (level, costs) = form.cost.at_scenario(u);
        let costs = merged(&costs, plan_costs().map(|(at, cost)| (at, -cost)));
        let mut cost = form.shifted(Row::new(f64::NEG_INFINITY, -level, costs), shift);
        cost.entries.push((worst, -1.0));
        model.add_row(cost);
    }
    shrink_big_m(&mut model);
    model
}
