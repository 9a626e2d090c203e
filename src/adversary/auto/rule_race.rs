//! Shares effort between two ways to a proof by affine rules: branching with a narrow rule, and widening the rule.

use std::sync::Arc;

use adaro_solver::Stop;

use super::face_search::FaceSearch;
use super::prover::{Outlook, Prover, Task};
use super::shortlist::rank;
use crate::context::Context;
use crate::rule::{ActiveSet, Constraints, RuleInputs, Support};

/// A rule shows promise if its bound for the whole set is within this of the threshold, relatively.
const PROMISING_EXCESS: f64 = 0.02;
/// A rule LP is not built before a turn can pay this much for each of its coefficients.
const WORK_PER_COEFFICIENT: u64 = 2_000;
/// No rule is widened past this size, which constraints its memory.
const MAX_COEFFICIENTS: usize = 200_000;
/// After the first hop, each wider rule is at least this many times larger, or else the widest.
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
}

impl<'a> Rules<'a> {
    fn race(&mut self, task: &mut Task<'_, 'a>) -> Result<&mut RuleRace<'a>, Stop> {
        match &mut self.race {
            Some(race) => Ok(race),
            empty => Ok(empty.insert(RuleRace::new(task)?)),
        }
    }
}

impl<'a> Prover<'a> for Rules<'a> {
    fn reset(&mut self) {
        self.race = None;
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
    size: usize,
    search: Option<FaceSearch<'a>>,
    /// How far, relatively, its bound for the whole set lies above the threshold, once that is known.
    excess: Option<f64>,
    /// The effort granted and not yet used; negative if a turn overran.
    credit: i64,
}

impl<'a> Contender<'a> {
    fn new(support: Support, active: &ActiveSet) -> Self {
        Self { size: support.size(active), support, search: None, excess: None, credit: 0 }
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
    widenings: usize,
    can_widen: bool,
    /// A guess at what the first LP of the latest rule costs.
    next_root_work: u64,
    proved_cost: f64,
}

impl<'a> RuleRace<'a> {
    fn new(task: &mut Task<'_, 'a>) -> Result<Self, Stop> {
        let constraints = Constraints::new(task.context.form, task.stage);
        let active = sample_active_set(task, &constraints)?;
        let narrow = Contender::new(Support::narrowest(&constraints, task.context.control)?, &active);
        Ok(Self {
            next_root_work: narrow.support.root_work(task.context.set, &active),
            constraints,
            active,
            narrow,
            wide: None,
            widenings: 0,
            can_widen: true,
            proved_cost: f64::INFINITY,
        })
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
                constraints: &self.constraints,
                active: &self.active,
                support: &contender.support,
            };
            let search = match &mut contender.search {
                Some(search) => search,
                empty => empty.insert(FaceSearch::new(inputs, task.climber, task.found)?),
            };
            let before = search.work();
            self.proved_cost = self.proved_cost.min(search.advance(inputs, threshold, budget, task.found)?);
            spent += search.work() - before;
            contender.credit = contender.credit.saturating_sub_unsigned(search.work() - before);
            if self.proved_cost <= threshold {
                return Ok(spent);
            }
            let excess = |value: f64| (value - threshold) / threshold.abs().max(context.form.units.cost.abs());
            contender.excess = search.is_past_root().then(|| search.root_value().map_or(f64::INFINITY, excess));
        }
        self.widen(context)?;
        Ok(spent)
    }

    /// Once the widest rule so far has failed on the whole set, puts a wider one in its place.
    fn widen(&mut self, context: Context<'_>) -> Result<(), Stop> {
        let current = self.wide.as_ref().unwrap_or(&self.narrow);
        if !self.can_widen || current.excess.is_none() {
            return Ok(());
        }
        let hop = |support: &Support| {
            let wider = support.widened(&self.constraints, &self.active, context.control)?;
            Ok::<_, Stop>(Contender::new(wider, &self.active))
        };
        // Hops until `size` is reached, and says whether nothing wider is left.
        let reach = |mut from: Contender<'a>, size: usize| loop {
            if from.size >= size {
                return Ok::<_, Stop>((from, false));
            }
            let next = hop(&from.support)?;
            if next.size == from.size {
                return Ok((from, true));
            }
            from = next;
        };
        let mut next = hop(&current.support)?;
        self.can_widen = next.size > current.size && next.size <= MAX_COEFFICIENTS;
        if !self.can_widen {
            return Ok(());
        }
        if self.widenings > 0 {
            next = reach(next, MIN_GROWTH * current.size)?.0;
            if let (widest, true) = reach(hop(&next.support)?, SHORTCUT * next.size)? {
                next = widest;
            }
        }
        self.widenings += 1;
        self.next_root_work = next.support.root_work(context.set, &self.active) / 2;
        if let Some(last) = self.wide.replace(next).filter(|last| last.is_promising() && !self.narrow.is_promising()) {
            self.narrow = last;
        }
        Ok(())
    }
}
