//! Model simplification before a cold solve, and its undoing.
//!
//! [`schedule`] applies the [`rules`] to a [`problem::Problem`], and each leaves a record in the [`journal`] from
//! which a solution of the original model is restored. LPs and MIPs share all of this; [`driver`] is the LP's path.

mod activity;
mod budget;
mod driver;
mod journal;
mod matrix;
mod noise;
mod problem;
mod range;
mod reduced;
mod rounding;
mod rules;
mod schedule;
#[cfg(test)]
mod tests;
mod verify;
mod worklist;

pub(crate) use driver::solve_lp;
pub(crate) use noise::with_room_for_rounding;
pub(crate) use reduced::Reduced;

use crate::meter::Meter;
use crate::{Model, Options, Stop};
use journal::Mode;
use schedule::{Halt, Presolver};

/// What presolve made of a MIP.
pub(crate) enum Presolved {
    Infeasible,
    /// A minimisation or maximisation like the original, with the same optimal value.
    Reduced(Box<Reduced>),
}

/// Simplifies a validated MIP. Feasibility, unboundedness and the optimal value are all preserved.
pub(crate) fn presolve_mip(model: &Model, options: &Options) -> Result<Presolved, Stop> {
    let model = &with_room_for_rounding(model, options.feasibility_tolerance, &mut Meter::new(&options.control))?;
    match Presolver::run(model, options, Mode::Mip) {
        Ok(presolver) => Ok(Presolved::Reduced(Box::new(presolver.finish(model)))),
        Err(Halt::Infeasible) => Ok(Presolved::Infeasible),
        Err(Halt::Stopped(stop)) => Err(stop),
    }
}
