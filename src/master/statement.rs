//! What both forms of the master share: the first stage that they start from, the gap, and the result.

use adaro_solver::{Column, Control, GrowingSearch, Model, Options, Solution, Status, Stop};

use crate::form::Form;
use crate::gate::LowerBound;
use crate::support::lp;

/// What a master solve proved.
pub(crate) enum Outcome {
    /// `x` serves the known scenarios at about `cost`, and no plan costs less than `bound` on them.
    Plan { x: Vec<f64>, cost: f64, bound: LowerBound },
    /// No plan serves the known scenarios.
    Infeasible,
    /// On the known scenarios the cost falls without limit along this direction of `x`.
    Unbounded { ray: Vec<f64> },
}

impl Outcome {
    /// What the engine proved of a model whose first columns are `x`.
    pub(super) fn of(form: &Form, found: &Solution) -> Result<Self, Stop> {
        match (found.status, found.objective) {
            (Status::Optimal, Some(cost)) => {
                let bound = LowerBound::of_search(found, f64::INFINITY);
                Ok(Self::Plan { x: plan_of(form, &found.values), cost, bound })
            }
            (Status::Infeasible, ..) => Ok(Self::Infeasible),
            (Status::Unbounded, ..) => Ok(Self::along(form, &found.unbounded_ray)),
            _ => Err(lp::stop_of(found)),
        }
    }

    pub(super) fn along(form: &Form, ray: &[f64]) -> Self {
        Self::Unbounded { ray: ray[..form.first.columns.len()].to_vec() }
    }
}

pub(crate) fn plan_of(form: &Form, values: &[f64]) -> Vec<f64> {
    form.first.columns.iter().zip(values).map(|(column, &value)| lp::snap(column, value)).collect()
}

/// Gaps are relative to at least this cost, which is one of the user's units.
fn gap_floor(form: &Form) -> f64 {
    form.units.cost.abs()
}

/// The amount that a relative gap comes to at this cost.
pub(super) fn gap_at(form: &Form, gap: f64, cost: f64) -> f64 {
    gap * cost.abs().max(gap_floor(form))
}

pub(crate) fn engine_options(form: &Form, gap: f64, control: &Control) -> Options {
    let mut options = lp::mip_options(gap, control);
    options.gap_floor = gap_floor(form);
    options
}

/// The columns `x` with their own costs and rows, then one column for the worst of all other costs.
pub(crate) fn first_stage_model(form: &Form) -> Model {
    let mut model = form.first.clone();
    model.offset = form.offset;
    form.cost.first.iter().for_each(|&(column, cost)| model.columns[column].cost = cost);
    model.add_column(Column::new(1.0, f64::NEG_INFINITY, f64::INFINITY));
    model
}

/// A search of [`first_stage_model`] that outlives a round: new scenarios only add constraints, so its leaves stay valid.
pub(crate) fn first_stage_search(form: &Form, control: &Control) -> Result<GrowingSearch, Stop> {
    GrowingSearch::new(first_stage_model(form), &engine_options(form, 0.0, control)).map_err(|_| Stop::Numerical)
}
