//! The complementarity oracle (Zeng and Zhao, 2013): the worst `u` among those that have a recourse.
//!
//! It maximises over the recourse LP's optimality conditions, with each slack and its multiplier in an SOS-1 pair. A
//! `u` with no recourse meets no such conditions, so it goes unseen. The same problem for the shortfall `alpha` sees
//! every `u`, and is an exact test of feasibility.

use adaro_solver::{Column, Model, Options, Row, Sense, Sos1, Status, Stop};

use super::standard_form::{Inequality, StandardForm, signed_column};
use crate::context::Context;
use crate::gate::Scenario;
use crate::support::lp;

/// A smaller shortfall counts as none. A larger one is beyond what the recourse LP tolerates, so that LP confirms it.
const SHORTFALL_TOLERANCE: f64 = 2.0 * lp::RECOURSE_TOLERANCE;
/// The search looks for costs above the known one less this share of it, so that it must find that one again.
const CUTOFF_MARGIN: f64 = 1e-6;
/// The share of the room between the known cost and the threshold that the search may leave as its gap.
const GAP_SHARE: f64 = 0.01;
/// Any shortfall refutes the plan, so the search for the largest may leave a wide gap.
const SHORTFALL_GAP: f64 = 0.5;

/// How to search for a costly scenario.
#[derive(Clone, Copy, Default)]
pub(crate) struct Search {
    /// The plan's cost at the worst scenario known.
    pub(crate) known: f64,
    /// A cost above this keeps the gap open.
    pub(crate) threshold: f64,
    /// Whether to end at the first scenario above the threshold.
    pub(crate) ends_early: bool,
    /// A limit on branch-and-bound nodes times the problem's rows.
    pub(crate) effort: Option<u64>,
    /// Replaces each pair by a binary column and this bound, in the user's units.
    pub(crate) big_m: Option<f64>,
}

/// What a search found.
pub(crate) struct Costliest {
    /// The worst scenario found.
    pub(crate) u: Option<Scenario>,
    /// No `u` that has a recourse costs more than this. Absent if the search ended early or rests on a big-M.
    pub(crate) bound: Option<f64>,
}

/// Searches the scenarios that have a recourse.
pub(crate) fn costliest_served(context: Context<'_>, x: &[f64], search: Search) -> Result<Costliest, Stop> {
    let stage = &context.form.at_plan(x);
    let mut conditions = Conditions::new(context, &StandardForm::cost(context, stage));
    if let Some(big_m) = search.big_m {
        conditions.replace_pairs(big_m, context.form.units.cost.abs());
    }
    let room = (search.threshold - search.known).max(0.0);
    let mut options = lp::mip_options(0.0, context.control);
    options.absolute_gap = GAP_SHARE * room;
    options.target = search.ends_early.then_some(search.threshold + GAP_SHARE * room);
    options.node_limit = search.effort.map(|effort| effort / (1 + conditions.model.rows.len() as u64));
    let found = conditions.maximise(context, search.known - CUTOFF_MARGIN * search.known.abs().max(1.0), options)?;
    // A search that missed even the known scenario has lost the plan's recourse to rounding, and proves nothing.
    Ok(Costliest { bound: found.bound.filter(|_| found.u.is_some() && search.big_m.is_none()), ..found })
}

/// A scenario with no recourse, or `None` as a proof that there is none. The plan must serve at least one scenario.
pub(crate) fn unserved(context: Context<'_>, x: &[f64]) -> Result<Option<Scenario>, Stop> {
    let stage = &context.form.at_plan(x);
    let is_linked =
        |row: usize| !(context.form.links[row].first.is_empty() && context.form.links[row].products.is_empty());
    let form = StandardForm::shortfall(context, stage, |row| is_linked(row) || !stage.rows[row].entries.is_empty());
    let options = lp::mip_options(SHORTFALL_GAP, context.control);
    let found = Conditions::new(context, &form).maximise(context, SHORTFALL_TOLERANCE, options)?;
    if found.u.is_some() || found.bound.is_some() { Ok(found.u) } else { Err(Stop::Numerical) }
}

/// Optimality conditions. Columns: `u`, the recourse, then slacks, multipliers and reduced costs.
struct Conditions {
    model: Model,
    /// For each pair, the scaled size of one user's unit of its first member.
    units: Vec<f64>,
}

impl Conditions {
    fn new(context: Context<'_>, form: &StandardForm) -> Self {
        let mut model = context.set.model.clone();
        (model.sense, model.offset) = (Sense::Maximize, form.constant);
        model.columns.iter_mut().zip(&form.costs).for_each(|(column, &cost)| column.cost = cost);
        let start = model.columns.len();
        model.columns.extend(form.variables.iter().map(|variable| signed_column(variable.cost, variable.is_free)));

        let mut conditions = Self { model, units: Vec::new() };
        let mut dual_rows = vec![Vec::new(); form.variables.len()];
        let mut multipliers = Vec::new();
        for row in &form.rows {
            let multiplier = conditions.model.add_column(signed_column(0.0, row.is_equality));
            row.recourse.iter().for_each(|&(variable, value)| dual_rows[variable].push((multiplier, value)));
            let slack = (!row.is_equality).then(|| conditions.add_pair(row.unit, |slack| [slack, multiplier]));
            let recourse = row.recourse.iter().map(|&(variable, value)| (start + variable, value));
            let entries = recourse.chain(row.uncertain.iter().copied()).chain(slack.map(|slack| (slack, -1.0)));
            conditions.model.add_row(Row::new(row.side, row.side, entries));
            multipliers.push(multiplier);
        }
        for (index, (variable, mut entries)) in form.variables.iter().zip(dual_rows).enumerate() {
            if !variable.is_free {
                entries.push((conditions.add_pair(variable.unit, |reduced_cost| [start + index, reduced_cost]), 1.0));
            }
            conditions.model.add_row(Row::new(variable.cost, variable.cost, entries));
        }
        conditions.add_duality_row(form, start, &multipliers);
        conditions
    }

    /// Adds a nonnegative column, and the pair that `members` makes of it.
    fn add_pair(&mut self, unit: f64, members: impl Fn(usize) -> [usize; 2]) -> usize {
        let column = self.model.add_column(Column::new(0.0, 0.0, f64::INFINITY));
        self.model.sos1.push(Sos1::new(members(column)));
        self.units.push(unit);
        column
    }

    /// The recourse costs what its dual earns, which is at most what it would earn with each side at its highest.
    ///
    /// Without this row, nothing but the pairs ties the primal half of the relaxation to the dual half.
    fn add_duality_row(&mut self, form: &StandardForm, start: usize, multipliers: &[usize]) {
        if form.rows.iter().any(|row| row.is_equality && !row.uncertain.is_empty()) {
            return;
        }
        let columns = &self.model.columns;
        let least = |&(at, value): &(usize, f64)| (value * columns[at].lower).min(value * columns[at].upper);
        let highest_side = |row: &Inequality| row.side - row.uncertain.iter().map(least).sum::<f64>();
        let costs = form.variables.iter().enumerate().map(|(index, variable)| (start + index, variable.cost));
        let earnings = multipliers.iter().zip(&form.rows).map(|(&multiplier, row)| (multiplier, -highest_side(row)));
        let row = Row::new(f64::NEG_INFINITY, 0.0, costs.chain(earnings).filter(|entry| entry.1 != 0.0));
        self.model.add_row(row);
    }

    /// Lets a binary column choose which member of each pair may reach `big_m`.
    fn replace_pairs(&mut self, big_m: f64, cost_unit: f64) {
        for (pair, unit) in std::mem::take(&mut self.model.sos1).iter().zip(&self.units) {
            let (primal, dual) = (pair.members()[0], pair.members()[1]);
            let (primal_limit, dual_limit) = (big_m * unit, big_m * cost_unit / unit);
            let choice = self.model.add_column(Column::new(0.0, 0.0, 1.0).integer());
            self.model.add_row(Row::new(f64::NEG_INFINITY, 0.0, [(primal, 1.0), (choice, -primal_limit)]));
            self.model.add_row(Row::new(f64::NEG_INFINITY, dual_limit, [(dual, 1.0), (choice, dual_limit)]));
        }
    }

    fn maximise(&self, context: Context<'_>, cutoff: f64, mut options: Options) -> Result<Costliest, Stop> {
        options.cutoff = Some(cutoff);
        let found = lp::solve(&self.model, &options)?;
        let bound = match (found.status, found.stop) {
            (Status::Cutoff | Status::Infeasible, _) => Some(cutoff),
            (Status::Optimal, _) => found.bound,
            (Status::Feasible | Status::NoSolution, Stop::Converged | Stop::MethodLimit | Stop::Numerical) => None,
            _ => return Err(lp::stop_of(&found)),
        };
        let u = context.set.model.columns.iter().zip(&found.values).map(|(column, &value)| lp::snap(column, value));
        Ok(Costliest { u: found.objective.map(|_| context.gate.admit(u.collect())).transpose()?, bound })
    }
}
