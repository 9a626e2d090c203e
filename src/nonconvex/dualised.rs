//! Uncertain costs over a polytope, with a continuous recourse: max and min swap, so one LP or MIP is the problem.

use adaro_solver::{Column, Control, Model, Row, Status, Stop};

use super::Setting;
use super::mixtures::Member;
use super::rounds::MASTER_GAP_SHARE;
use crate::adversary::Finding;
use crate::gate::LowerBound;
use crate::method::{Ending, Run};
use crate::recourse::Priced;
use crate::set::SetSolver;
use crate::support::big_m::shrink_big_m;
use crate::support::lp;
use crate::support::sparse::{entries_by_column, merged};
use crate::{Part, Phase};

/// For a problem in which only costs are uncertain.
pub(super) fn applies(setting: Setting<'_>) -> bool {
    !setting.form.has_integer_recourse() && setting.set.is_polytope()
}

/// The decisions, and the dual of the adversary's LP. Its last rows are those of the `u`, whose duals are the worst case.
fn counterpart(setting: Setting<'_>) -> Model {
    let (form, set) = (setting.form, &setting.set.model);
    let mut model = form.at_scenario(&vec![0.0; set.columns.len()]);
    shrink_big_m(&mut model);
    let mut multipliers = |lower: f64, upper: f64| -> Vec<usize> {
        let columns = [Column::new(upper, 0.0, f64::INFINITY), Column::new(lower, f64::NEG_INFINITY, 0.0)];
        columns.into_iter().filter(|column| column.cost.is_finite()).map(|column| model.add_column(column)).collect()
    };
    let of_rows: Vec<Vec<usize>> = set.rows.iter().map(|row| multipliers(row.lower, row.upper)).collect();
    let mut rows = Vec::new();
    for (column, entries) in set.columns.iter().zip(entries_by_column(set)) {
        let spread = entries.iter().flat_map(|&(row, value)| of_rows[row].iter().map(move |&at| (at, value)));
        let of_bounds = multipliers(column.lower, column.upper).into_iter().map(|at| (at, 1.0));
        rows.push(Row::new(0.0, 0.0, spread.chain(of_bounds)));
    }
    form.cost.uncertain.iter().for_each(|&(at, cost)| (rows[at].lower, rows[at].upper) = (cost, cost));
    form.cost.products.iter().for_each(|term| rows[term.uncertain].entries.push((term.first, -term.coefficient)));
    rows.iter_mut().for_each(|row| row.entries = merged(&[], row.entries.iter().copied()));
    model.rows.append(&mut rows);
    model
}

/// `None` if the model is unbounded, which the general method then settles.
pub(super) fn solve(setting: Setting<'_>, run: &mut Run<'_>) -> Result<Option<Ending>, Stop> {
    run.enter(Phase::Master);
    let (mut model, options) = (counterpart(setting), setting.engine_options(2.0 * MASTER_GAP_SHARE * run.gap()));
    let mut found = setting.means.workers.search(&model, options.clone(), |_, progress, _| {
        run.raise_lower(Part::Dualised, LowerBound::of_progress(progress, f64::INFINITY));
    })?;
    run.raise_lower(Part::Dualised, LowerBound::of_search(&found, f64::INFINITY));
    let outcome = match found.status {
        Status::Infeasible => return Ok(Some(Ending::Infeasible)),
        Status::Unbounded => return Ok(None),
        Status::Optimal => Ok(Some(Ending::Finished)),
        _ => Err(lp::stop_of(&found)),
    };
    if found.objective.is_none() {
        return outcome;
    }
    // The one recourse serves every `u`, so its worst cost is a proof. The set's LP is small, and runs even past a stop.
    let decisions = setting.snapped(&found.values);
    let (x, reply) = (decisions[..setting.form.plan_size()].to_vec(), Member::new(setting, decisions)?);
    let control = Control::default();
    let (vertex, doubt) = SetSolver::new(setting.set, &control).prove_maximum(&reply.slope)?;
    let proved_cost = Some(reply.cost(&vertex) + doubt).filter(|cost| cost.is_finite());

    // The worst case itself is seldom a vertex. It is the dual solution once the plan is fixed.
    if found.duals.is_empty() {
        for (column, &value) in model.columns.iter_mut().zip(&x) {
            (column.lower, column.upper, column.integer) = (value, value, false);
        }
        found = lp::solve(&model, &options)?;
    }
    let duals = found.duals.get(model.rows.len() - vertex.len()..).unwrap_or_default();
    let saddle: Vec<f64> = setting.set.model.columns.iter().zip(duals).map(|(u, &dual)| lp::snap(u, dual)).collect();
    let saddle = found
        .objective
        .filter(|_| saddle.len() == vertex.len())
        .and_then(|cost| Some((cost, setting.gate.admit(saddle).ok()?)));
    let (cost, u) = saddle.map_or_else(|| setting.gate.admit(vertex).map(|u| (f64::NEG_INFINITY, u)), Ok)?;
    run.scenarios = vec![u.clone()];
    run.record(&x, &Finding { proved_cost, ..Finding::of(vec![Priced { u, cost }]) })?;
    outcome
}
