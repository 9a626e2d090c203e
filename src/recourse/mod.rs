//! The best recourse for one plan under one scenario.
//!
//! Methods use [`Recourse`], which only prices. Oracles and cuts that need duals reach for the [`RecourseLp`] in it.

mod layout;
mod lp;
mod tableau;

use std::sync::Arc;

use adaro_solver::Stop;

pub(crate) use lp::RecourseLp;
pub(crate) use tableau::Tableau;

use crate::context::Context;
use crate::gate::{Misses, Scenario};

/// A multiplier of a Farkas ray below this is rounding noise.
const NOISE: f64 = 1e-9;

/// A scenario, with the total cost of some plan there.
#[derive(Clone, Debug)]
pub(crate) struct Priced {
    pub(crate) u: Scenario,
    /// Infinite if there is no recourse.
    pub(crate) cost: f64,
}

impl Priced {
    /// The costlier of the two; this one in a tie.
    pub(crate) fn or_worse(self, other: Self) -> Self {
        if other.cost > self.cost { other } else { self }
    }
}

/// The planner's answer to one value of `u`.
pub(crate) enum Reply {
    /// The best recourse and the total cost; or any recourse, and minus infinity.
    Recourse { y: Vec<f64>, cost: f64 },
    /// There is none, because of these recourse rows and bounds.
    Conflict(Misses),
}

/// Prices scenarios under one plan. Every recourse behind a price has passed the gate.
pub(crate) struct Recourse<'a> {
    context: Context<'a>,
    lp: RecourseLp<'a>,
}

impl<'a> Recourse<'a> {
    pub(crate) fn new(context: Context<'a>, x: &[f64]) -> Result<Self, Stop> {
        Ok(Self { context, lp: RecourseLp::new(context, Arc::new(context.form.at_plan(x)))? })
    }

    pub(crate) fn price(&mut self, u: &Scenario) -> Result<Priced, Stop> {
        Ok(Priced { cost: self.lp.certify(u)?, u: u.clone() })
    }

    /// As much of the cost under `u` as the duals prove.
    pub(crate) fn least_cost(&mut self, u: &Scenario) -> Result<f64, Stop> {
        let cost = self.lp.evaluate(u)?;
        if cost.is_finite() { self.lp.proved_cost() } else { Ok(cost) }
    }

    /// The costliest of `scenarios`, of which there must be at least one.
    pub(crate) fn worst_of(&mut self, scenarios: &[Scenario]) -> Result<Priced, Stop> {
        let first = self.price(&scenarios[0])?;
        scenarios[1..].iter().try_fold(first, |worst, u| Ok(worst.or_worse(self.price(u)?)))
    }

    /// Answers `u`, which need not lie in the set.
    pub(crate) fn reply(&mut self, u: &[f64]) -> Result<Reply, Stop> {
        let (cost, columns) = (self.lp.certify(u)?, &self.context.form.recourse.columns);
        if cost < f64::INFINITY {
            let y = self.lp.values().iter().zip(columns).map(|(value, c)| value.max(c.lower).min(c.upper)).collect();
            return Ok(Reply::Recourse { y, cost });
        }
        let ray = self.lp.multipliers();
        let prices = self.lp.ray_prices(&ray);
        let takes_part = |&at: &usize| prices[at].abs() > NOISE || columns[at].lower > columns[at].upper;
        Ok(Reply::Conflict(Misses {
            rows: (0..ray.len()).filter(|&row| ray[row].abs() > NOISE).collect(),
            columns: (0..columns.len()).filter(takes_part).collect(),
        }))
    }

    /// The LP as it was last solved.
    pub(crate) fn lp(&mut self) -> &mut RecourseLp<'a> {
        &mut self.lp
    }
}
