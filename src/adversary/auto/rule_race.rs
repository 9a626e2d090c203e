//! Shares effort between two ways to a proof by affine rules: branching with a narrow rule, and widening the rule.

use std::sync::Arc;

use adaro_solver::Stop;

use super::face_search::FaceSearch;
use super::prover::{Outlook, Prover, Task};
use super::shortlist::rank;
use crate::context::Context;
use crate::form::Form;
use crate::rule::{ActiveSet, Condensed, Constraints, RuleInputs, Support};
use crate::{Part, Route};

/// A rule shows promise if its bound for the whole set is within this of the threshold, relatively.
const PROMISING_EXCESS: f64 = 0.02;
/// A rule LP is not built before a turn can pay this much for each of its coefficients.
const WORK_PER_COEFFICIENT: u64 = 2_000;
/// No rule is widened past this size, which limits its memory.
const MAX_COEFFICIENTS: usize = 200_000;
/// The first wider rule takes a hop unless it is over this many times larger without one.
const FIRST_GROWTH: usize = 2;
/// After that, each wider rule is at least this many times larger, or else the widest.
const MIN_GROWTH: usize = 3;
/// The widest rule is taken at once if it is at most this many times larger than the next one.
const SHORTCUT: usize = 4;

/// Random vertices show which columns and rows a rule needs. Sampling ends once this many in a row show nothing new.
const MAX_STALE_SAMPLES: usize = 16;
const MAX_SAMPLES: usize = 300;
/// The claims on a turn of a rule that shows promise, of one that is untried, and of one that has failed on the whole set.
const PROMISING_WEIGHT: u64 = 12;
const UNTRIED_WEIGHT: u64 = 4;
const FAILED_WEIGHT: u64 = 1;

/// The exact oracle for any set: affine rules on its faces.
#[derive(Default)]
pub(super) struct Rules<'a> {
    race: Option<RuleRace<'a>>,
    /// How often the widest rule that has been solved was widened. Under later plans, the steps before it are skipped.
    widenings: usize,
}

impl<'a> Rules<'a> {
    fn race(&mut self, task: &mut Task<'_, 'a>) -> Result<&mut RuleRace<'a>, Stop> {
        match &mut self.race {
            Some(race) => Ok(race),
            empty => Ok(empty.insert(RuleRace::new(task, self.widenings)?)),
        }
    }
}

impl<'a> Prover<'a> for Rules<'a> {
    fn route(&self) -> Option<Route> {
        Some(Route::CondensedRules)
    }

    fn part(&self) -> Part {
        self.race.as_ref().map_or(Part::Rules, |race| race.part)
    }

    fn reset(&mut self, _: &Form) {
        self.widenings = self.race.take().map_or(self.widenings, |race| race.useful_widenings);
    }

    fn outlook(&mut self, task: &mut Task<'_, 'a>, _work: u64) -> Result<Outlook, Stop> {
        let race = self.race(task)?;
        Ok(if race.is_promising() { Outlook::Promising } else { Outlook::Unsure { next_step: race.next_root_work } })
    }

    fn take_turn(&mut self, task: &mut Task<'_, 'a>, budget: u64) -> Result<u64, Stop> {
        self.race(task)?.take_turn(task, budget)
    }

    fn proved_cost(&self) -> f64 {
        self.race.as_ref().map_or(f64::INFINITY, |race| race.proved_cost)
    }
}

/// The columns and rows that the best recourses use, under the worst scenarios known and under random vertices.
fn sample_active_set(task: &mut Task<'_, '_>, constraints: &Constraints) -> Result<ActiveSet, Stop> {
    let mut active = ActiveSet::new(constraints);
    for u in task.found.points() {
        task.context.control.poll()?;
        if task.climber.recourse.evaluate(u)?.is_finite() {
            active.observe(constraints, u, task.climber.recourse.values());
        }
    }
    // The rule must serve the mild scenarios too.
    let mut stale = 0;
    for _ in 0..MAX_SAMPLES {
        task.context.control.poll()?;
        let u = task.climber.random_vertex(task.structures)?;
        let rank = rank(&mut task.climber.recourse, &u)?;
        task.found.offer(&u, rank);
        let is_new = rank.0.is_finite() && active.observe(constraints, &u, task.climber.recourse.values());
        stale = if is_new { 0 } else { stale + 1 };
        if stale == MAX_STALE_SAMPLES {
            break;
        }
    }
    Ok(active)
}

/// A support, and the search with it once that has begun.
struct Contender<'a> {
    support: Support,
    /// The constraints that the support is for, if they are not the stated ones.
    condensed: Option<Arc<Condensed>>,
    size: usize,
    search: Option<FaceSearch<'a>>,
    /// How far, relatively, its bound for the whole set lies above the threshold, once that is known.
    excess: Option<f64>,
    /// The effort granted and not yet used; negative if a turn overran.
    credit: i64,
}

impl<'a> Contender<'a> {
    fn new(support: Support, active: &ActiveSet, condensed: Option<Arc<Condensed>>) -> Self {
        Self { size: support.size(active), support, condensed, search: None, excess: None, credit: 0 }
    }

    fn is_promising(&self) -> bool {
        self.excess.is_some_and(|excess| excess < PROMISING_EXCESS)
    }

    /// Its claim on a turn.
    fn weight(&self) -> u64 {
        match self.excess {
            _ if self.is_promising() => PROMISING_WEIGHT,
            None => UNTRIED_WEIGHT,
            Some(_) => FAILED_WEIGHT,
        }
    }
}

struct RuleRace<'a> {
    constraints: Constraints,
    active: ActiveSet,
    narrow: Contender<'a>,
    wide: Option<Contender<'a>>,
    can_widen: bool,
    /// How often the latest rule was widened, and the widest that has been solved.
    widenings: usize,
    useful_widenings: usize,
    /// A guess at what the first LP of the latest rule costs.
    next_root_work: u64,
    proved_cost: f64,
    /// The kind of rule that proved it.
    part: Part,
}

impl<'a> RuleRace<'a> {
    fn new(task: &mut Task<'_, 'a>, useful_widenings: usize) -> Result<Self, Stop> {
        let constraints = Constraints::new(task.context.form, task.stage);
        let active = sample_active_set(task, &constraints)?;
        let narrow = Contender::new(Support::narrowest(&constraints, task.context.control)?, &active, None);
        let mut race = Self {
            next_root_work: narrow.support.root_work(task.context.set, &active),
            constraints,
            active,
            narrow,
            wide: None,
            can_widen: true,
            widenings: 0,
            useful_widenings,
            proved_cost: f64::INFINITY,
            part: Part::Rules,
        };
        if task.context.route == Some(Route::CondensedRules) {
            race.widen(task.context)?;
            race.narrow.credit = if race.wide.is_some() { i64::MIN } else { 0 };
        }
        Ok(race)
    }

    fn is_promising(&self) -> bool {
        self.narrow.is_promising() || self.wide.as_ref().is_some_and(Contender::is_promising)
    }

    fn take_turn(&mut self, task: &mut Task<'_, 'a>, turn: u64) -> Result<u64, Stop> {
        let Task { context, structures, stage, threshold, .. } = *task;
        let mut contenders: Vec<&mut Contender<'a>> = [&mut self.narrow].into_iter().chain(&mut self.wide).collect();
        let (gate, mut spent) = (Arc::clone(task.climber.recourse.gate()), 0);
        let total: u64 = contenders.iter().map(|contender| contender.weight()).sum();
        for contender in &mut contenders {
            contender.credit = contender.credit.saturating_add_unsigned(turn / total * contender.weight());
            let budget = contender.credit.max(0).unsigned_abs();
            let may_start = contender.size as u64 * WORK_PER_COEFFICIENT <= budget;
            if budget == 0 || task.is_refuted() || !(may_start || contender.search.is_some()) {
                continue;
            }
            let inputs = RuleInputs {
                context,
                structures,
                stage,
                gate: &gate,
                stated: &self.constraints,
                condensed: contender.condensed.as_deref(),
                active: &self.active,
                support: &contender.support,
            };
            let search = match &mut contender.search {
                Some(search) => search,
                empty => empty.insert(FaceSearch::new(inputs, task.climber, task.found)?),
            };
            let before = search.work();
            let cost = search.advance(inputs, threshold, budget, task.found)?;
            if cost < self.proved_cost {
                self.proved_cost = cost;
                self.part = if contender.condensed.is_some() { Part::CondensedRules } else { Part::Rules };
            }
            spent += search.work() - before;
            contender.credit = contender.credit.saturating_sub_unsigned(search.work() - before);
            if self.proved_cost <= threshold {
                return Ok(spent);
            }
            let excess = |value: f64| (value - threshold) / threshold.abs().max(context.form.units.cost.abs());
            contender.excess = search.is_past_root().then(|| search.root_value().map_or(f64::INFINITY, excess));
        }
        if self.wide.as_ref().unwrap_or(&self.narrow).excess.is_some() {
            self.useful_widenings = self.useful_widenings.max(self.widenings);
            spent += self.widen(context)?;
            while self.can_widen && self.widenings < self.useful_widenings {
                spent += self.widen(context)?;
            }
        }
        Ok(spent)
    }

    /// Puts a wider rule in the place of the widest so far, if there is one. Returns the effort.
    fn widen(&mut self, context: Context<'_>) -> Result<u64, Stop> {
        let current = self.wide.as_ref().unwrap_or(&self.narrow);
        if !self.can_widen {
            return Ok(0);
        }
        let is_first = self.wide.is_none();
        let condensed = match is_first {
            true => Condensed::new(&self.constraints, &self.active, context.set.size(), context.control)?.map(Arc::new),
            false => current.condensed.clone(),
        };
        let work = condensed.as_ref().filter(|_| is_first).map_or(0, |condensed| condensed.work);
        let (constraints, active) =
            condensed.as_ref().map_or((&self.constraints, &self.active), |own| (&own.constraints, &own.active));
        let size = |support: &Support| support.size(active);
        let hop = |support: &Support| support.widened(constraints, active, context.control);
        // Hops until `least` is reached, and says whether nothing wider is left.
        let reach = |mut from: Support, least: usize| loop {
            if size(&from) >= least {
                return Ok::<_, Stop>((from, false));
            }
            let next = hop(&from)?;
            if size(&next) == size(&from) {
                return Ok((from, true));
            }
            from = next;
        };
        let last_size = size(&current.support);
        let mut next;
        if is_first {
            // Columns that are solved for follow every `u` that they need, so this may be much wider already.
            next = Support::narrowest(constraints, context.control)?;
            if size(&next) <= FIRST_GROWTH * last_size {
                next = hop(&next)?;
            }
        } else {
            next = reach(hop(&current.support)?, MIN_GROWTH * last_size)?.0;
            if let (widest, true) = reach(hop(&next)?, SHORTCUT * size(&next))? {
                next = widest;
            }
        }
        self.can_widen =
            (size(&next) > last_size || is_first && condensed.is_some()) && size(&next) <= MAX_COEFFICIENTS;
        if self.can_widen {
            self.widenings += 1;
            self.next_root_work = next.root_work(context.set, active) / 2;
            let last = self.wide.replace(Contender::new(next, active, condensed.clone()));
            if let Some(last) = last.filter(|last| last.is_promising() && !self.narrow.is_promising()) {
                self.narrow = last;
            }
        }
        Ok(work)
    }
}
