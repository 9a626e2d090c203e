//! The default oracle: cheap search first, then whichever exact proof finishes soonest.
//!
//! It answers one question for feasibility and cost together: is there a `u` with no recourse, or with a cost above
//! the threshold? The contenders take turns with a doubling budget of counted work, so the choice needs no tuning and
//! does not depend on the clock.

use std::sync::Arc;

use adaro_solver::Stop;

use super::ascent::Climber;
use super::enumeration::Enumeration;
use super::face_search::FaceSearch;
use super::faces::{Shape, VertexList};
use super::rule::{Limits, Setting, Support, Usage};
use super::suspects::Suspects;
use super::{Context, Finding};
use crate::model::SecondStage;

/// How many scenarios are carried from one plan to the next, as starts for the search.
const SUSPECTS: usize = 48;
/// The search's first budget, in scenarios priced.
const FIRST_SEARCH: u64 = 30;
/// The first turn's budget.
const FIRST_TURN: u64 = 1_000_000;
/// Enumeration starts once it would cost no more than this many turns of the current length.
const ENUMERATION_TURNS: u64 = 24;
/// The search gets one part in this many of each turn.
const SEARCH_SHARE: u64 = 8;
/// A rule LP is not built before a turn can pay this much for each of its coefficients.
const WORK_PER_COEFFICIENT: u64 = 2_000;

pub(crate) struct Portfolio<'a> {
    context: Context<'a>,
    shapes: Vec<Shape<'a>>,
    stage: Arc<SecondStage>,
    climber: Climber<'a>,
    found: Suspects,
    vertices: VertexList,
    /// Once enumeration has won, it keeps the job.
    enumeration: Option<Enumeration>,
}

impl<'a> Portfolio<'a> {
    /// `starts` are points of the set to search from.
    pub(crate) fn new(context: Context<'a>, starts: &[Vec<f64>]) -> Result<Self, Stop> {
        let stage = Arc::new(context.form.at_plan(&vec![0.0; context.form.first.columns.len()]));
        let mut found = Suspects::new(SUSPECTS);
        starts.iter().chain([&context.set.point]).for_each(|u| found.offer(u, (0.0, 0.0)));
        Ok(Self {
            context,
            shapes: Shape::of_blocks(context.form, context.set),
            climber: Climber::new(context, Arc::clone(&stage))?,
            stage,
            found,
            vertices: VertexList::default(),
            enumeration: None,
        })
    }

    /// The worst scenarios found for the current plan, with no proof.
    pub(crate) fn finding(&self) -> Finding {
        Finding { scenarios: self.found.iter().cloned().collect(), proved_cost: None }
    }

    /// Takes up the plan `x`, and looks cheaply for scenarios that cost more than `threshold`.
    /// Returns the highest cost found.
    pub(crate) fn search(&mut self, x: &[f64], threshold: f64) -> Result<f64, Stop> {
        self.stage = Arc::new(self.context.form.at_plan(x));
        self.climber.set_plan(Arc::clone(&self.stage));
        let starts = std::mem::replace(&mut self.found, Suspects::new(SUSPECTS));
        for start in starts.iter() {
            self.climber.climb(start.u.clone(), &mut self.found)?;
        }
        if self.found.worst_cost() <= threshold || starts.len() < SUSPECTS / 2 {
            self.climber.explore(&self.shapes, FIRST_SEARCH * self.climber.work_per_scenario(), &mut self.found)?;
        }
        Ok(self.found.worst_cost())
    }

    /// After [`search`](Self::search): proves that no scenario costs more than `threshold`, or finds one that does.
    pub(crate) fn prove(&mut self, threshold: f64) -> Result<Finding, Stop> {
        let proved_cost = self.race(threshold)?.filter(|&cost| cost < f64::INFINITY);
        Ok(Finding { proved_cost, ..self.finding() })
    }

    fn race(&mut self, threshold: f64) -> Result<Option<f64>, Stop> {
        let mut rules = None;
        let mut turn = FIRST_TURN;
        loop {
            if self.can_enumerate(turn)? {
                return self.enumerate(threshold);
            }
            self.climber.explore(&self.shapes, turn / SEARCH_SHARE, &mut self.found)?;
            if self.found.worst_cost() > threshold {
                return Ok(None);
            }
            let rules = match &mut rules {
                Some(rules) => rules,
                empty => empty.insert(self.start_rules()?),
            };
            let bound = rules.take_turn(
                (self.context, &self.shapes, &self.stage),
                &self.climber,
                threshold,
                turn,
                &mut self.found,
            )?;
            if bound.is_some() || self.found.worst_cost() > threshold {
                return Ok(bound);
            }
            turn = turn.saturating_add(turn / 2);
        }
    }

    fn can_enumerate(&mut self, turn: u64) -> Result<bool, Stop> {
        if self.enumeration.is_none() {
            let work_each = self.climber.work_per_scenario();
            let allowed = (turn.saturating_mul(ENUMERATION_TURNS) / work_each).max(1);
            let count = self.vertices.count(&self.shapes, allowed as usize, self.context.control)?;
            self.enumeration = count.map(|count| Enumeration::new(count, work_each));
        }
        Ok(self.enumeration.is_some())
    }

    fn enumerate(&mut self, threshold: f64) -> Result<Option<f64>, Stop> {
        let Some(enumeration) = &mut self.enumeration else { return Ok(None) };
        let vertices = (&self.vertices, &self.shapes[..]);
        let is_complete =
            enumeration.pass(self.context, vertices, &self.climber.recourse, threshold, &mut self.found)?;
        if !is_complete {
            for start in self.found.clone().iter().take_while(|scenario| scenario.cost > threshold) {
                self.climber.climb(start.u.clone(), &mut self.found)?;
            }
        }
        Ok(is_complete.then(|| self.found.worst_cost()))
    }

    fn start_rules(&mut self) -> Result<Rules<'a>, Stop> {
        let limits = Limits::new(self.context.form, &self.stage);
        let mut usage = Usage::new(&limits);
        for scenario in self.found.iter() {
            if self.climber.recourse.evaluate(&scenario.u)?.is_finite() {
                usage.observe(&limits, &scenario.u, self.climber.recourse.values());
            }
        }
        let narrow = Support::narrowest(&limits);
        Ok(Rules { limits, usage, narrow: (narrow, None), wide: None, is_widest: false })
    }
}

/// A support, and the search with it once that has begun.
type Contender<'a> = (Support, Option<FaceSearch<'a>>);

/// Two searches over faces: one branches with the narrowest rule, and the other widens the rule at the root.
struct Rules<'a> {
    limits: Limits,
    usage: Usage,
    narrow: Contender<'a>,
    wide: Option<Contender<'a>>,
    is_widest: bool,
}

impl<'a> Rules<'a> {
    fn take_turn(
        &mut self,
        (context, shapes, stage): (Context<'a>, &[Shape<'a>], &SecondStage),
        climber: &Climber<'a>,
        threshold: f64,
        turn: u64,
        found: &mut Suspects,
    ) -> Result<Option<f64>, Stop> {
        let (limits, usage) = (&self.limits, &self.usage);
        let mut advance = |(support, search): &mut Contender<'a>, budget: u64| {
            let setting = Setting { context, shapes, stage, limits, usage, support };
            match search {
                _ if found.worst_cost() > threshold => Ok(None),
                Some(search) => search.advance(setting, threshold, budget, found),
                None if support.size(usage) as u64 * WORK_PER_COEFFICIENT > budget => Ok(None),
                None => {
                    search.insert(FaceSearch::new(setting, climber, found)?).advance(setting, threshold, budget, found)
                }
            }
        };
        // The further branching has come, the less is bet on a wider rule.
        let progress = self.narrow.1.as_ref().filter(|search| search.is_past_root()).map(FaceSearch::progress);
        let wide_share = match progress {
            None => return advance(&mut self.narrow, turn),
            Some(_) if self.is_widest && self.wide.is_none() => 0,
            Some(progress) if progress > 0.01 => turn / 8,
            Some(_) => turn / 2,
        };
        if let Some(bound) = advance(&mut self.narrow, turn - wide_share)? {
            return Ok(Some(bound));
        }
        let is_spent = self.wide.as_ref().is_none_or(|wide| wide.1.as_ref().is_some_and(FaceSearch::is_past_root));
        if is_spent && !self.is_widest {
            let current = &self.wide.as_ref().unwrap_or(&self.narrow).0;
            let wider = current.widened(limits, usage);
            self.is_widest = wider.size(usage) == current.size(usage);
            if !self.is_widest {
                self.wide = Some((wider, None));
            }
        }
        self.wide.as_mut().map_or(Ok(None), |wide| advance(wide, wide_share))
    }
}
