//! The default oracle: cheap search first, then whichever exact proof finishes soonest.
//!
//! It answers one question for feasibility and cost together: is there a `u` with no recourse, or with a cost above
//! the threshold? The provers take turns with a growing budget of counted work, so the choice needs no tuning and
//! does not depend on the clock.

use std::sync::Arc;

use adaro_solver::Stop;

use super::enumeration::Enumeration;
use super::prover::{Outlook, Prover, Task};
use super::rule_race::Rules;
use super::search::Search;
use super::shortlist::Shortlist;
use crate::adversary::Finding;
use crate::context::Context;
use crate::faces::Structure;
use crate::form::SecondStage;
use crate::gate::Scenario;

/// How many scenarios are carried from one plan to the next, as starts for the search.
const SHORTLIST: usize = 48;
/// The search's first budget, in scenarios priced.
const FIRST_SEARCH: u64 = 30;
/// The first turn's budget.
const FIRST_TURN: u64 = 1_000_000;
/// A prover that is sure to finish with this much work starts at once.
const CHEAP_PROOF: u64 = 20_000_000;
/// Otherwise provers that show no promise may take one part in this many of what it would cost.
const ODDS: u64 = 12;
/// The claim of a promising prover on a turn, where any other has one.
const PROMISING_WEIGHT: u64 = 4;
/// The search gets one part in this many of each turn.
const SEARCH_SHARE: u64 = 16;
/// Below this effort for one scenario, a round of the master is too cheap to be worth saving.
const MIN_WORK_TO_COMBINE: u64 = 20_000;

pub(crate) struct Portfolio<'a> {
    context: Context<'a>,
    structures: Vec<Structure<'a>>,
    stage: Arc<SecondStage>,
    search: Search<'a>,
    found: Shortlist,
    provers: Vec<Box<dyn Prover<'a> + 'a>>,
    /// The least worst cost proved for the current plan.
    proved: f64,
    /// The effort that provers have had without being sure to finish, over all plans.
    gambled_work: u64,
    /// The effort of the costliest proof so far.
    proof_work: u64,
}

impl<'a> Portfolio<'a> {
    /// `starts` are scenarios to search from.
    pub(crate) fn new(context: Context<'a>, starts: &[Scenario]) -> Result<Self, Stop> {
        Self::with_provers(context, starts, vec![Box::new(Enumeration::default()), Box::new(Rules::default())])
    }

    pub(super) fn with_provers(
        context: Context<'a>,
        starts: &[Scenario],
        provers: Vec<Box<dyn Prover<'a> + 'a>>,
    ) -> Result<Self, Stop> {
        let stage = Arc::new(context.form.at_plan(&vec![0.0; context.form.first.columns.len()]));
        let mut found = Shortlist::new(SHORTLIST);
        starts.iter().map(|u| &u[..]).chain([&context.set.point[..]]).for_each(|u| found.offer(u, (0.0, 0.0)));
        Ok(Self {
            context,
            structures: Structure::of_blocks(context.form, context.set),
            search: Search::new(context, Arc::clone(&stage))?,
            stage,
            found,
            provers,
            proved: f64::INFINITY,
            gambled_work: 0,
            proof_work: 0,
        })
    }

    /// What is known of the current plan. It still holds after a stop.
    pub(crate) fn finding(&self) -> Result<Finding, Stop> {
        let proved_cost = Some(self.proved.max(self.found.worst_cost())).filter(|&cost| cost < f64::INFINITY);
        Ok(Finding { scenarios: self.found.admitted(self.context.gate)?, proved_cost })
    }

    /// Takes up the plan `x`, and looks cheaply for scenarios that cost more than `threshold`.
    /// Returns the highest cost found.
    pub(crate) fn search(&mut self, x: &[f64], threshold: f64) -> Result<f64, Stop> {
        self.stage = Arc::new(self.context.form.at_plan(x));
        self.proved = f64::INFINITY;
        self.search.set_plan(&self.stage);
        let known = std::mem::replace(&mut self.found, Shortlist::new(SHORTLIST));
        let starts: Vec<&[f64]> = known.points().collect();
        self.search.run(&self.structures, &starts, 0, &mut self.found)?;
        let mut budget = FIRST_SEARCH * self.search.work_per_scenario();
        let mut is_first = known.len() < SHORTLIST / 2;
        while std::mem::take(&mut is_first) || self.found.worst_cost() <= threshold {
            self.search.run(&self.structures, &[], budget, &mut self.found)?;
            budget *= 3;
            // Once a dear proof has failed, more is spent on not needing another.
            if budget > self.proof_work / SEARCH_SHARE {
                break;
            }
        }
        Ok(self.found.worst_cost())
    }

    /// After [`search`](Self::search) found scenarios with no recourse: looks for one that fails in many places at once.
    ///
    /// A Farkas ray shows one conflict, and would take a round of the master for each period of a long horizon.
    pub(crate) fn combine_failures(&mut self, x: &[f64]) -> Result<(), Stop> {
        let is_worthwhile = self.structures.len() > 1 && self.search.work_per_scenario() > MIN_WORK_TO_COMBINE;
        if !is_worthwhile || self.found.worst_cost() < f64::INFINITY {
            return Ok(());
        }
        let form = self.context.form.total_shortfall();
        let mut search = Search::new(Context { form: &form, ..self.context }, Arc::new(form.at_plan(x)))?;
        let mut deepest = Shortlist::new(1);
        let starts: Vec<&[f64]> = self.found.above(f64::MAX).collect();
        search.run(&self.structures, &starts, 0, &mut deepest)?;
        for start in starts {
            search.climber().cross(start, &mut deepest)?;
        }
        for u in deepest.points() {
            if self.search.climber().recourse.evaluate(u)? == f64::INFINITY {
                self.found.promote(u);
            }
        }
        Ok(())
    }

    /// After [`search`](Self::search): finds the plan's exact worst case if that takes at most `work`, and says so.
    pub(crate) fn settle_within(&mut self, work: u64) -> Result<bool, Stop> {
        self.provers.iter_mut().for_each(|prover| prover.reset());
        let is_affordable = self.found.worst_cost() < f64::INFINITY
            && self.proof_work <= work
            && self.ask(0, f64::MAX, |prover, task| prover.outlook(task, work))? == Outlook::Finishes;
        if is_affordable {
            self.finish_with(0, f64::MAX)?;
        }
        Ok(is_affordable)
    }

    /// After [`search`](Self::search): proves that no scenario costs more than `threshold`, or finds one that does.
    pub(crate) fn prove(&mut self, threshold: f64) -> Result<(), Stop> {
        self.provers.iter_mut().for_each(|prover| prover.reset());
        let (mut turn, mut allowance) = (FIRST_TURN, CHEAP_PROOF);
        loop {
            let mut outlooks = Vec::new();
            for index in 0..self.provers.len() {
                match self.ask(index, threshold, |prover, task| prover.outlook(task, allowance))? {
                    Outlook::Finishes => return self.finish_with(index, threshold),
                    outlook => outlooks.push(outlook),
                }
            }
            let deserved = self.allowance(&outlooks, turn);
            if std::mem::replace(&mut allowance, deserved) < deserved / 2 {
                continue;
            }
            self.search.run(&self.structures, &[], turn / SEARCH_SHARE, &mut self.found)?;
            if self.share_turn(&outlooks, turn, threshold)? {
                return Ok(());
            }
            turn = turn.saturating_add(turn / 2);
        }
    }

    /// The work for which a prover that is sure to finish would be preferred to those with these outlooks.
    fn allowance(&self, outlooks: &[Outlook], turn: u64) -> u64 {
        let spent = self.gambled_work.max(turn);
        let worth = |outlook: &Outlook| match *outlook {
            Outlook::Promising => spent,
            Outlook::Unsure { next_step } => spent.max(next_step).saturating_mul(ODDS),
            Outlook::Idle | Outlook::Finishes => u64::MAX,
        };
        outlooks.iter().map(worth).min().unwrap_or(u64::MAX)
    }

    /// Gives each prover its share of `turn`, and says whether that settled the task.
    fn share_turn(&mut self, outlooks: &[Outlook], turn: u64, threshold: f64) -> Result<bool, Stop> {
        let weight = |outlook: &Outlook| match outlook {
            Outlook::Idle => 0,
            Outlook::Promising => PROMISING_WEIGHT,
            Outlook::Unsure { .. } | Outlook::Finishes => 1,
        };
        let total: u64 = outlooks.iter().map(weight).sum();
        if total == 0 {
            return Err(Stop::MethodLimit);
        }
        for (index, weight) in outlooks.iter().map(weight).enumerate().filter(|pair| pair.1 > 0) {
            if self.found.worst_cost() <= threshold && self.proved > threshold {
                let budget = turn / total * weight;
                self.gambled_work += self.ask(index, threshold, |prover, task| prover.take_turn(task, budget))?;
            }
        }
        Ok(self.found.worst_cost() > threshold || self.proved <= threshold)
    }

    /// Lets one prover run to its end, and climbs from the scenarios with which it cut that short.
    fn finish_with(&mut self, index: usize, threshold: f64) -> Result<(), Stop> {
        let work = self.ask(index, threshold, |prover, task| prover.take_turn(task, u64::MAX))?;
        self.proof_work = self.proof_work.max(work);
        if self.proved == f64::INFINITY {
            let known = self.found.clone();
            self.search.run(&self.structures, &known.above(threshold).collect::<Vec<_>>(), 0, &mut self.found)?;
        }
        Ok(())
    }

    /// Puts the current task to one prover, and notes what it has proved, even if it was stopped.
    fn ask<R>(
        &mut self,
        index: usize,
        threshold: f64,
        call: impl FnOnce(&mut dyn Prover<'a>, &mut Task<'_, 'a>) -> R,
    ) -> R {
        let Self { context, structures, stage, search, found, provers, proved, .. } = self;
        let mut task = Task { context: *context, structures, stage, threshold, climber: search.climber(), found };
        let reply = call(provers[index].as_mut(), &mut task);
        *proved = proved.min(provers[index].proved_cost());
        reply
    }
}
