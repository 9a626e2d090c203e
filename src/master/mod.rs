//! The best `x` against the scenarios known so far, and with it a lower bound on the optimum.
//!
//! There are two ways to state that problem. A copy of the recourse for each scenario is best when a few scenarios
//! decide. Benders cuts in `x` alone are best when there are many. The master counts the work of both, and chooses.

mod blueprint;
mod copies;
mod cuts;
mod extensive;
mod lifting;
mod separator;
mod sieve;
mod statement;
pub(crate) mod strengthen;
mod symmetry;
#[cfg(test)]
mod tests;

use adaro_solver::Stop;

use crate::Part;
use crate::context::Context;
use crate::gate::Scenario;
pub(crate) use blueprint::Blueprint;
use copies::Copies;
use cuts::Cuts;
pub(crate) use extensive::Extensive;
pub(crate) use separator::{Cut, Scan, Separator};
pub(crate) use sieve::Sifter;
pub(crate) use statement::{Outcome, engine_options, first_stage_model, first_stage_search, plan_of};
pub(crate) use symmetry::symmetry_model;

/// Cuts are not tried while copies are cheaper than this, or there are fewer scenarios than this.
const MIN_WORK_FOR_CUTS: u64 = 1_000_000;
const MIN_SCENARIOS_FOR_CUTS: usize = 5;
/// How many scenarios a round should add while cuts are in use. Each costs only a warm re-solve.
const BATCH_FOR_CUTS: usize = 24;
/// The work of copies grows with about this power of their number: more pivots, and each on a larger LP.
const COPIES_WORK_EXPONENT: i32 = 2;
/// Cuts that won the last round get this multiple of the work expected of copies. That estimate ages while copies rest,
/// and one hard round should not send the master back to building them all.
const LEADER_ALLOWANCE: f64 = 8.0;
/// A guess at the work of a master with one copy, for each coefficient of the recourse.
const WORK_PER_COPIED_ENTRY: u64 = 1000;
/// Scenarios that differ by less than this, relatively, differ by rounding alone.
const SAME_SCENARIO: f64 = 1e-10;

pub(crate) struct Master<'a> {
    context: Context<'a>,
    scenarios: Vec<Scenario>,
    copies: Copies<'a>,
    cuts: Option<Cuts<'a>>,
    /// The work of the last solve with copies, and how many there were.
    copies_effort: (u64, usize),
    are_cuts_ahead: bool,
    last_plan: Option<Vec<f64>>,
    last_work: u64,
    /// The most effort that one solve may take.
    work_limit: u64,
}

impl<'a> Master<'a> {
    /// At least one scenario must be added before the first solve.
    pub(crate) fn new(context: Context<'a>) -> Self {
        Self {
            context,
            scenarios: Vec::new(),
            copies: Copies::new(context.form, context.control),
            cuts: None,
            copies_effort: (0, 1),
            are_cuts_ahead: false,
            last_plan: None,
            last_work: 0,
            work_limit: u64::MAX,
        }
    }

    /// Makes a solve that needs much more than `work` end with [`Stop::MethodLimit`].
    pub(crate) fn limit_work(&mut self, work: u64) {
        self.work_limit = work;
    }

    /// Lets the first solve try cuts from the plan `x`, as it may have many scenarios already.
    pub(crate) fn start_from(&mut self, x: &[f64]) {
        let entries: usize = self.context.form.recourse.rows.iter().map(|row| row.entries.len()).sum();
        self.copies_effort = (MIN_WORK_FOR_CUTS.max(WORK_PER_COPIED_ENTRY * entries as u64), 1);
        self.last_plan = Some(x.to_vec());
    }

    /// Adds `u`, unless it is known already, and says whether it was new.
    pub(crate) fn add_scenario(&mut self, u: &Scenario) -> bool {
        let is_same = |known: &Scenario| {
            known.iter().zip(u.iter()).all(|(a, b)| (a - b).abs() <= SAME_SCENARIO * a.abs().max(1.0))
        };
        let is_new = !self.scenarios.iter().any(is_same);
        self.scenarios.extend(is_new.then(|| u.clone()));
        is_new
    }

    /// How many scenarios are worth adding before the next solve.
    pub(crate) fn batch_size(&self) -> usize {
        if self.are_cuts_ahead { BATCH_FOR_CUTS } else { 1 }
    }

    /// The form that the last solve used.
    pub(crate) fn part(&self) -> Part {
        if self.are_cuts_ahead { Part::Cuts } else { Part::Copies }
    }

    /// The effort of the last solve.
    pub(crate) fn last_work(&self) -> u64 {
        self.last_work
    }

    fn work(&self) -> u64 {
        self.copies.work() + self.cuts.as_ref().map_or(0, Cuts::work)
    }

    /// Solves until cost and bound differ by at most `gap`, as [`Options::gap`](crate::Options::gap) measures it.
    pub(crate) fn solve(&mut self, gap: f64) -> Result<Outcome, Stop> {
        let start = self.work();
        let by_cuts = self.solve_with_cuts(gap)?;
        self.are_cuts_ahead = by_cuts.is_some();
        let outcome = match by_cuts {
            Some(outcome) => outcome,
            None => {
                let before = self.copies.work();
                let outcome = self.copies.solve(&self.scenarios, gap, self.work_limit)?;
                self.copies_effort = (self.copies.work() - before, self.scenarios.len());
                outcome
            }
        };
        self.last_work = self.work().saturating_sub(start);
        if let Outcome::Plan { x, .. } = &outcome {
            self.last_plan = Some(x.clone());
        }
        Ok(outcome)
    }

    /// Gives cuts a share of the work that copies are expected to need. What they learn is kept for the next try.
    fn solve_with_cuts(&mut self, gap: f64) -> Result<Option<Outcome>, Stop> {
        let (work, copies) = self.copies_effort;
        let is_worth_trying = work >= MIN_WORK_FOR_CUTS && self.scenarios.len() >= MIN_SCENARIOS_FOR_CUTS;
        let Some(plan) = self.last_plan.as_ref().filter(|_| is_worth_trying) else { return Ok(None) };
        let expected = work as f64 * (self.scenarios.len() as f64 / copies as f64).powi(COPIES_WORK_EXPONENT);
        let budget = if self.are_cuts_ahead { LEADER_ALLOWANCE * expected } else { expected };
        let cuts = match &mut self.cuts {
            Some(cuts) => cuts,
            empty => empty.insert(Cuts::new(self.context)?),
        };
        match cuts.solve(&self.scenarios, plan, gap, (budget as u64).min(self.work_limit)) {
            // Copies are the better conditioned of the two.
            Err(Stop::Numerical) => {
                self.cuts = None;
                Ok(None)
            }
            outcome => outcome,
        }
    }
}
