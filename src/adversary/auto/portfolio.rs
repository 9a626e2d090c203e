//! The default oracle: cheap search first, then whichever exact proof finishes soonest.
//!
//! It answers one question for feasibility and cost together: is there a `u` with no recourse, or with a cost above
//! the threshold? The contenders take turns with a growing budget of counted work, so the choice needs no tuning and
//! does not depend on the clock.

use std::sync::Arc;

use adaro_solver::Stop;

use super::enumeration::Enumeration;
use super::rule_race::{RuleRace, Scene};
use super::search::Search;
use super::shortlist::{Shortlist, rank};
use crate::adversary::Finding;
use crate::context::Context;
use crate::faces::{Structure, VertexList};
use crate::form::SecondStage;
use crate::rule::{ActiveSet, Constraints};

/// How many scenarios are carried from one plan to the next, as starts for the search.
const SHORTLIST: usize = 48;
/// The search's first budget, in scenarios priced.
const FIRST_SEARCH: u64 = 30;
/// The first turn's budget.
const FIRST_TURN: u64 = 1_000_000;
/// An enumeration this cheap starts at once.
const CHEAP_ENUMERATION: u64 = 20_000_000;
/// Otherwise rules that show no promise may take one part in this many of what it would cost.
const ENUMERATION_ODDS: u64 = 12;
/// The search gets one part in this many of each turn.
const SEARCH_SHARE: u64 = 16;
/// Random vertices show which columns and rows a rule needs. Sampling ends once this many in a row show nothing new.
const MAX_STALE_SAMPLES: usize = 16;
const MAX_SAMPLES: usize = 300;
/// Below this effort for one scenario, a round of the master is too cheap to be worth saving.
const MIN_WORK_TO_COMBINE: u64 = 20_000;

pub(crate) struct Portfolio<'a> {
    context: Context<'a>,
    structures: Vec<Structure<'a>>,
    stage: Arc<SecondStage>,
    search: Search<'a>,
    found: Shortlist,
    /// The least worst cost proved for the current plan.
    proved: f64,
    vertices: VertexList,
    /// Once enumeration has won, it keeps the job.
    enumeration: Option<Enumeration>,
    /// The effort that rules have had, over all plans.
    rule_work: u64,
}

impl<'a> Portfolio<'a> {
    /// `starts` are points of the set to search from.
    pub(crate) fn new(context: Context<'a>, starts: &[Vec<f64>]) -> Result<Self, Stop> {
        let stage = Arc::new(context.form.at_plan(&vec![0.0; context.form.first.columns.len()]));
        let mut found = Shortlist::new(SHORTLIST);
        starts.iter().chain([&context.set.point]).for_each(|u| found.offer(u, (0.0, 0.0)));
        Ok(Self {
            context,
            structures: Structure::of_blocks(context.form, context.set),
            search: Search::new(context, Arc::clone(&stage))?,
            stage,
            found,
            proved: f64::INFINITY,
            vertices: VertexList::default(),
            enumeration: None,
            rule_work: 0,
        })
    }

    /// What is known of the current plan. It still holds after a stop.
    pub(crate) fn finding(&self) -> Finding {
        let proved_cost = Some(self.proved.max(self.found.worst_cost())).filter(|&cost| cost < f64::INFINITY);
        Finding { scenarios: self.found.iter().cloned().collect(), proved_cost }
    }

    /// Takes up the plan `x`, and looks cheaply for scenarios that cost more than `threshold`.
    /// Returns the highest cost found.
    pub(crate) fn search(&mut self, x: &[f64], threshold: f64) -> Result<f64, Stop> {
        self.stage = Arc::new(self.context.form.at_plan(x));
        self.proved = f64::INFINITY;
        self.search.set_plan(&self.stage);
        let known = std::mem::replace(&mut self.found, Shortlist::new(SHORTLIST));
        let starts: Vec<&[f64]> = known.iter().map(|scenario| &scenario.u[..]).collect();
        self.search.run(&self.structures, &starts, 0, &mut self.found)?;
        // A pass over the vertices is dear, so once one has failed, more is spent on not needing another.
        let pass_work = self.enumeration.as_ref().map_or(0, Enumeration::pass_work);
        let mut budget = FIRST_SEARCH * self.search.work_per_scenario();
        let mut is_first = known.len() < SHORTLIST / 2;
        while std::mem::take(&mut is_first) || self.found.worst_cost() <= threshold {
            self.search.run(&self.structures, &[], budget, &mut self.found)?;
            budget *= 3;
            if budget > pass_work / SEARCH_SHARE {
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
        let failures = self.found.iter().filter(|known| known.cost == f64::INFINITY);
        let starts: Vec<&[f64]> = failures.map(|known| &known.u[..]).collect();
        search.run(&self.structures, &starts, 0, &mut deepest)?;
        for start in starts {
            search.climber().cross(start, &mut deepest)?;
        }
        for scenario in deepest.iter() {
            if self.search.climber().recourse.evaluate(&scenario.u)? == f64::INFINITY {
                self.found.promote(&scenario.u);
            }
        }
        Ok(())
    }

    /// After [`search`](Self::search): finds the plan's exact worst case if that takes at most `work`, and says so.
    pub(crate) fn settle_within(&mut self, work: u64) -> Result<bool, Stop> {
        let is_affordable = self.found.worst_cost() < f64::INFINITY
            && self.count_within(work)?.is_some()
            && self.can_enumerate(work)?;
        if is_affordable {
            self.enumerate(f64::MAX)?;
        }
        Ok(is_affordable)
    }

    /// After [`search`](Self::search): proves that no scenario costs more than `threshold`, or finds one that does.
    pub(crate) fn prove(&mut self, threshold: f64) -> Result<(), Stop> {
        if self.can_enumerate(CHEAP_ENUMERATION)? {
            return self.enumerate(threshold);
        }
        let mut rules = self.start_rules()?;
        if self.can_enumerate(rules.narrow_root_work(self.context).saturating_mul(ENUMERATION_ODDS))? {
            return self.enumerate(threshold);
        }
        self.race(&mut rules, threshold)
    }

    fn race(&mut self, rules: &mut RuleRace<'a>, threshold: f64) -> Result<(), Stop> {
        let mut turn = FIRST_TURN;
        loop {
            self.search.run(&self.structures, &[], turn / SEARCH_SHARE, &mut self.found)?;
            let may_widen = self.count_within(rules.next_root_work().saturating_mul(ENUMERATION_ODDS / 2))?.is_none();
            let scene = Scene {
                context: self.context,
                structures: &self.structures,
                stage: &self.stage,
                climber: self.search.climber(),
                threshold,
            };
            let before = rules.work();
            rules.take_turn(scene, turn, may_widen, (&mut self.found, &mut self.proved))?;
            self.rule_work += rules.work() - before;
            if self.proved <= threshold || self.found.worst_cost() > threshold {
                return Ok(());
            }
            let odds = if rules.is_promising() { 1 } else { ENUMERATION_ODDS };
            if self.can_enumerate(self.rule_work.max(turn).saturating_mul(odds))? {
                return self.enumerate(threshold);
            }
            turn = turn.saturating_add(turn / 2);
        }
    }

    /// The number of vertices, if pricing them all would take at most `work`.
    fn count_within(&mut self, work: u64) -> Result<Option<usize>, Stop> {
        self.vertices.count(self.context, &self.structures, self.search.work_per_scenario(), work)
    }

    fn can_enumerate(&mut self, work: u64) -> Result<bool, Stop> {
        if self.enumeration.is_none() {
            let work_each = self.search.work_per_scenario();
            self.enumeration = self.count_within(work)?.map(|count| Enumeration::new(count, work_each));
        }
        Ok(self.enumeration.is_some())
    }

    fn enumerate(&mut self, threshold: f64) -> Result<(), Stop> {
        let Some(enumeration) = &mut self.enumeration else { return Ok(()) };
        let vertices = (&self.vertices, &self.structures[..]);
        let is_complete =
            enumeration.pass(self.context, vertices, &self.search.climber().recourse, threshold, &mut self.found)?;
        if is_complete {
            self.proved = self.found.worst_cost();
        } else {
            let known = self.found.clone();
            let starts: Vec<&[f64]> =
                known.iter().filter(|known| known.cost > threshold).map(|known| &known.u[..]).collect();
            self.search.run(&self.structures, &starts, 0, &mut self.found)?;
        }
        Ok(())
    }

    fn start_rules(&mut self) -> Result<RuleRace<'a>, Stop> {
        let constraints = Constraints::new(self.context.form, &self.stage);
        let mut active = ActiveSet::new(&constraints);
        for scenario in self.found.iter() {
            if self.search.climber().recourse.evaluate(&scenario.u)?.is_finite() {
                active.observe(&constraints, &scenario.u, self.search.climber().recourse.values());
            }
        }
        // The rule must serve the mild scenarios too.
        let mut stale = 0;
        for _ in 0..MAX_SAMPLES {
            let u = self.search.climber().random_vertex(&self.structures)?;
            let rank = rank(&mut self.search.climber().recourse, &u)?;
            self.found.offer(&u, rank);
            let is_new =
                rank.0.is_finite() && active.observe(&constraints, &u, self.search.climber().recourse.values());
            stale = if is_new { 0 } else { stale + 1 };
            if stale == MAX_STALE_SAMPLES {
                break;
            }
        }
        Ok(RuleRace::new(constraints, active))
    }
}
