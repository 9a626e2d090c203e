//! The default oracle: cheap search first, then whichever exact proof finishes soonest.
//!
//! It answers one question for feasibility and cost together: is there a `u` with no recourse, or with a cost above
//! the threshold? The provers take turns with a growing budget of counted work, so the choice needs no tuning and
//! does not depend on the clock.

use std::sync::Arc;

use adaro_solver::Stop;

use super::dual_mip::DualMip;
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
/// A set is priced in full for every plan if that takes no more than this many such searches.
const TINY_SET: u64 = 5;
/// The place of enumeration among the provers.
const ENUMERATION: usize = 0;
/// The first turn's budget.
const FIRST_TURN: u64 = 1_000_000;
/// A prover that is sure to finish with this much work starts at once.
const CHEAP_PROOF: u64 = 20_000_000;
/// Otherwise provers that show no promise may take one part in this many of what it would cost.
const ODDS: u64 = 12;
/// They go without if their next step looks dearer than that. Such guesses are rough, and count only up to this.
const MAX_GUESSED_STEP: u64 = 100_000_000;
/// The claims on a turn of a prover that shows promise and of one that cannot tell, where a poor one has one.
const PROMISING_WEIGHT: u64 = 16;
const UNSURE_WEIGHT: u64 = 4;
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
    /// The next turn's budget, and the work within which a prover must be sure to finish to have all of it.
    turn: u64,
    allowance: u64,
    /// The effort that provers have had without being sure to finish, and with it, over all plans.
    gambled_work: u64,
    sure_work: u64,
    /// The effort of the costliest proof so far.
    proof_work: u64,
    /// Whether the set is so small that no search is needed, once that is known.
    is_tiny: Option<bool>,
}

impl<'a> Portfolio<'a> {
    /// `starts` are scenarios to search from.
    pub(crate) fn new(context: Context<'a>, starts: &[Scenario]) -> Result<Self, Stop> {
        let provers: Vec<Box<dyn Prover<'a>>> =
            vec![Box::new(Enumeration::default()), Box::new(DualMip::default()), Box::new(Rules::default())];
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
            turn: FIRST_TURN,
            allowance: CHEAP_PROOF,
            gambled_work: 0,
            sure_work: 0,
            proof_work: 0,
            is_tiny: context.route.map(|_| false),
        })
    }

    /// What is known of the current plan. It still holds after a stop.
    pub(crate) fn finding(&self) -> Result<Finding, Stop> {
        let mut finding = Finding::of(self.found.admitted(self.context.gate)?);
        // A refuted proof is left out here, and `prove` has failed for it.
        _ = finding.add_proof(self.proved, &self.context.form.units);
        Ok(finding)
    }

    /// Takes up the plan `x`, and looks cheaply for scenarios that cost more than `threshold`: from `hints`, and from
    /// those that hurt the last plan. Returns the highest cost found.
    pub(crate) fn search(&mut self, x: &[f64], threshold: f64, hints: &[Scenario]) -> Result<f64, Stop> {
        self.stage = Arc::new(self.context.form.at_plan(x));
        (self.proved, self.turn, self.allowance) = (f64::INFINITY, FIRST_TURN, CHEAP_PROOF);
        self.provers.iter_mut().for_each(|prover| prover.reset(self.context.form));
        self.search.set_plan(&self.stage);
        let known = std::mem::replace(&mut self.found, Shortlist::new(SHORTLIST));
        let starts: Vec<&[f64]> = hints.iter().map(|u| &u[..]).chain(known.points()).collect();
        if self.is_tiny.is_none() {
            self.search.run(&self.structures, &starts[..starts.len().min(1)], 0, &mut self.found)?;
            self.is_tiny = Some(self.is_sure_within(TINY_SET * FIRST_SEARCH * self.search.work_per_scenario())?);
        }
        if self.is_tiny == Some(true) {
            self.sure_work += self.give_turn(ENUMERATION, f64::MAX, u64::MAX)?;
            return Ok(self.found.worst_cost());
        }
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

    /// After [`search`](Self::search): works for about `budget` on proving that no scenario costs more than
    /// `threshold`, or on finding one that does, and says whether either is done. Another call goes on from there.
    pub(crate) fn prove(&mut self, threshold: f64, budget: u64) -> Result<bool, Stop> {
        let end = self.work().saturating_add(budget);
        while !self.is_settled(threshold) && self.work() < end {
            if self.follow_route(threshold)? {
                continue;
            }
            let (mut outlooks, allowance) = (Vec::new(), self.allowance);
            while outlooks.len() < self.provers.len() && outlooks.last() != Some(&Outlook::Finishes) {
                outlooks.push(self.ask(outlooks.len(), threshold, |prover, task| prover.outlook(task, allowance))?);
            }
            if outlooks.last() == Some(&Outlook::Finishes) {
                self.finish_with(outlooks.len() - 1, threshold, end.saturating_sub(self.work()))?;
                continue;
            }
            self.allowance = self.deserved_allowance(&outlooks);
            if self.allowance / 2 <= allowance {
                let turn = self.turn.min(end.saturating_sub(self.work()).max(FIRST_TURN));
                self.search.run(&self.structures, &[], turn / SEARCH_SHARE, &mut self.found)?;
                self.share_turn(&outlooks, turn, threshold)?;
                self.turn = self.turn.max(turn.saturating_add(turn / 2));
            }
        }
        let is_refuted = self.context.form.units.refutes(self.found.worst_cost(), self.proved);
        if is_refuted { Err(Stop::Numerical) } else { Ok(self.is_settled(threshold)) }
    }

    /// After [`search`](Self::search): whether listing the vertices would settle the plan with about `work`.
    pub(crate) fn is_sure_within(&mut self, work: u64) -> Result<bool, Stop> {
        Ok(self.proof_work <= work
            && self.ask(ENUMERATION, f64::MAX, |prover, task| prover.outlook(task, work))? == Outlook::Finishes)
    }

    /// Gives a turn to the prover that a test wants to see, and says whether that had a use for one.
    fn follow_route(&mut self, threshold: f64) -> Result<bool, Stop> {
        let (route, turn) = (self.context.route, self.turn);
        let is_wanted = |prover: &dyn Prover<'a>| route.is_some() && prover.route() == route;
        let Some(index) = self.provers.iter().position(|prover| is_wanted(prover.as_ref())) else { return Ok(false) };
        if self.ask(index, threshold, |prover, task| prover.outlook(task, 0))? == Outlook::Idle {
            return Ok(false);
        }
        self.gambled_work += self.give_turn(index, threshold, turn)?;
        self.turn = turn.saturating_add(turn / 2);
        Ok(true)
    }

    fn is_settled(&self, threshold: f64) -> bool {
        self.found.worst_cost() > threshold || self.proved <= threshold
    }

    /// The highest cost found for the current plan.
    pub(crate) fn worst_cost(&self) -> f64 {
        self.found.worst_cost()
    }

    /// Whether the current plan is proved feasible.
    pub(crate) fn has_bound(&self) -> bool {
        self.proved < f64::INFINITY
    }

    /// The effort so far, over all plans.
    pub(crate) fn work(&self) -> u64 {
        self.search.work() + self.gambled_work + self.sure_work
    }

    /// The work for which a prover that is sure to finish would be preferred to those with these outlooks.
    fn deserved_allowance(&self, outlooks: &[Outlook]) -> u64 {
        let spent = self.gambled_work.max(self.turn);
        let worth = |outlook: &Outlook| match *outlook {
            Outlook::Idle | Outlook::Finishes => u64::MAX,
            Outlook::Promising => spent,
            Outlook::Unsure { next_step } => spent.max(next_step.min(MAX_GUESSED_STEP)).saturating_mul(ODDS),
            Outlook::Poor => spent.saturating_mul(ODDS),
        };
        outlooks.iter().map(worth).min().unwrap_or(u64::MAX)
    }

    /// Gives each prover its share of `turn`.
    fn share_turn(&mut self, outlooks: &[Outlook], turn: u64, threshold: f64) -> Result<(), Stop> {
        let weight = |outlook: &Outlook| match outlook {
            Outlook::Idle => 0,
            Outlook::Promising => PROMISING_WEIGHT,
            Outlook::Unsure { .. } | Outlook::Finishes => UNSURE_WEIGHT,
            Outlook::Poor => 1,
        };
        let total: u64 = outlooks.iter().map(weight).sum();
        if total == 0 {
            return Err(Stop::MethodLimit);
        }
        for (index, weight) in outlooks.iter().map(weight).enumerate().filter(|pair| pair.1 > 0) {
            if !self.is_settled(threshold) {
                let budget = turn / total * weight;
                self.gambled_work += self.give_turn(index, threshold, budget)?;
            }
        }
        Ok(())
    }

    /// Gives one prover all the effort, and climbs from the scenarios with which it refutes the plan.
    fn finish_with(&mut self, index: usize, threshold: f64, budget: u64) -> Result<(), Stop> {
        let work = self.give_turn(index, threshold, budget)?;
        self.sure_work += work;
        self.proof_work = self.proof_work.max(work);
        if self.proved == f64::INFINITY {
            let known = self.found.clone();
            self.search.run(&self.structures, &known.above(threshold).collect::<Vec<_>>(), 0, &mut self.found)?;
        }
        Ok(())
    }

    /// Lets one prover spend about `budget`, and returns what it spent.
    fn give_turn(&mut self, index: usize, threshold: f64, budget: u64) -> Result<u64, Stop> {
        let before = self.proved;
        let spent = self.ask(index, threshold, |prover, task| prover.take_turn(task, budget));
        self.context.tally.note_turn(self.provers[index].part(), self.proved < before);
        spent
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
