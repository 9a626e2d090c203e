//! Alternating maximisation: the fast oracle of Bertsimas and Shtern. It proves nothing if it finds nothing.
//!
//! It takes the best dual point for a scenario, then the best vertex for that dual point, and so on: first on the
//! cost, then on the shortfall. The shortfall's rays are normalised to sum to one. So it goes negative where the plan
//! has room to spare, and can be climbed from there, where the paper's ray is zero and points nowhere.

use adaro_solver::{LpStatus, Model, Row, Simplex, Stop};

use super::standard_form::{StandardForm, signed_column};
use crate::context::Context;
use crate::form::SecondStage;
use crate::recourse::{Priced, Recourse};
use crate::set::SetSolver;
use crate::support::lp;
use crate::support::sparse::dot;

/// A smaller relative gain than this ends a climb.
const LEAST_GAIN: f64 = 1e-9;

fn gains(new: f64, old: f64) -> bool {
    new - old > LEAST_GAIN * new.abs().clamp(1.0, f64::MAX)
}

/// Returns a vertex that costs at least as much as `start`; one with no recourse if it meets any.
pub(crate) fn alternate(context: Context<'_>, recourse: &mut Recourse<'_>, start: &[f64]) -> Result<Priced, Stop> {
    let mut set_solver = SetSolver::new(context.set, context.control);
    let mut cost = recourse.lp().evaluate(start)?;
    let costliest = loop {
        context.control.poll()?;
        let u = context.gate.admit(set_solver.maximise(&recourse.lp().slope())?)?;
        let previous = std::mem::replace(&mut cost, recourse.price(&u)?.cost);
        if cost == f64::INFINITY || !gains(cost, previous) {
            break Priced { u, cost };
        }
    };
    let u = Shortfall::new(context, recourse.lp().stage())?.climb(&mut set_solver, costliest.u.to_vec())?;
    Ok(costliest.or_worse(recourse.price(&context.gate.admit(u)?)?))
}

/// The LP for the least amount, of either sign, that must be added to the uncertain rows to give a recourse.
struct Shortfall {
    form: StandardForm,
    lp: Simplex,
}

impl Shortfall {
    fn new(context: Context<'_>, stage: &SecondStage) -> Result<Self, Stop> {
        let mut form = StandardForm::shortfall(context, stage, |row| !stage.rows[row].entries.is_empty());
        if let Some(alpha) = form.variables.last_mut() {
            alpha.is_free = true;
        }
        let mut model = Model::default();
        model.columns.extend(form.variables.iter().map(|variable| signed_column(variable.cost, variable.is_free)));
        model.rows.extend(form.rows.iter().map(|row| Row::new(0.0, 0.0, row.recourse.iter().copied())));
        let mut lp = lp::build(&model, context.control)?;
        lp.set_tolerances(lp::RECOURSE_TOLERANCE, lp::DUAL_TOLERANCE);
        Ok(Self { form, lp })
    }

    /// The vertex at which the shortfall stops rising.
    fn climb(&mut self, set_solver: &mut SetSolver<'_>, mut u: Vec<f64>) -> Result<Vec<f64>, Stop> {
        let mut shortfall = f64::NEG_INFINITY;
        loop {
            for (index, row) in self.form.rows.iter().enumerate() {
                let side = row.side - dot(&row.uncertain, &u);
                self.lp.set_row_bounds(index, side, if row.is_equality { side } else { f64::INFINITY });
            }
            match self.lp.solve() {
                LpStatus::Optimal if gains(self.lp.objective(), shortfall) => shortfall = self.lp.objective(),
                LpStatus::Stopped(stop) if stop != Stop::Numerical => return Err(stop),
                _ => return Ok(u),
            }
            let mut slope = vec![0.0; u.len()];
            for (row, dual) in self.form.rows.iter().zip(self.lp.duals()) {
                row.uncertain.iter().for_each(|&(column, value)| slope[column] -= dual * value);
            }
            u = set_solver.maximise(&slope)?;
        }
    }
}
