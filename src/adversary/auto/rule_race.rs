//! Shares effort between two ways to a proof by affine rules: branching with a narrow rule, and widening the rule.

use adaro_solver::Stop;

use super::ascent::Climber;
use super::face_search::FaceSearch;
use super::shortlist::Shortlist;
use crate::context::Context;
use crate::faces::Structure;
use crate::form::SecondStage;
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

/// The question that a turn works on.
#[derive(Clone, Copy)]
pub(super) struct Scene<'s, 'a> {
    pub(super) context: Context<'a>,
    pub(super) structures: &'s [Structure<'a>],
    pub(super) stage: &'s SecondStage,
    pub(super) climber: &'s Climber<'a>,
    pub(super) threshold: f64,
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
            _ if self.is_promising() => 12,
            None => 4,
            Some(_) => 1,
        }
    }
}

pub(super) struct RuleRace<'a> {
    constraints: Constraints,
    active: ActiveSet,
    narrow: Contender<'a>,
    wide: Option<Contender<'a>>,
    widenings: usize,
    can_widen: bool,
    next_root_work: u64,
    work: u64,
}

impl<'a> RuleRace<'a> {
    pub(super) fn new(constraints: Constraints, active: ActiveSet) -> Self {
        let narrow = Contender::new(Support::narrowest(&constraints), &active);
        Self { constraints, active, narrow, wide: None, widenings: 0, can_widen: true, next_root_work: 0, work: 0 }
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// A guess at what the first LP of the narrow rule costs.
    pub(super) fn narrow_root_work(&self, context: Context<'_>) -> u64 {
        self.narrow.support.root_work(context.set, &self.active)
    }

    /// A guess at what the first LP of the wide rule costs.
    pub(super) fn next_root_work(&self) -> u64 {
        self.next_root_work
    }

    pub(super) fn is_promising(&self) -> bool {
        self.narrow.is_promising() || self.wide.as_ref().is_some_and(Contender::is_promising)
    }

    /// Spends about `turn`, and lowers `proved` to each worst cost that it proves. A wide rule is begun only if `may_widen`.
    pub(super) fn take_turn(
        &mut self,
        scene: Scene<'_, 'a>,
        turn: u64,
        may_widen: bool,
        (found, proved): (&mut Shortlist, &mut f64),
    ) -> Result<(), Stop> {
        let wide = self.wide.as_mut().filter(|wide| may_widen || wide.search.is_some());
        let mut contenders: Vec<&mut Contender<'a>> = [&mut self.narrow].into_iter().chain(wide).collect();
        let total: u64 = contenders.iter().map(|contender| contender.weight()).sum();
        for contender in &mut contenders {
            contender.credit = contender.credit.saturating_add_unsigned(turn / total * contender.weight());
            let budget = contender.credit.max(0).unsigned_abs();
            let may_start = contender.size as u64 * WORK_PER_COEFFICIENT <= budget;
            if budget == 0 || found.worst_cost() > scene.threshold || !(may_start || contender.search.is_some()) {
                continue;
            }
            let Scene { context, structures, stage, climber, threshold } = scene;
            let inputs = RuleInputs {
                context,
                structures,
                stage,
                constraints: &self.constraints,
                active: &self.active,
                support: &contender.support,
            };
            let search = match &mut contender.search {
                Some(search) => search,
                empty => empty.insert(FaceSearch::new(inputs, climber, found)?),
            };
            let before = search.work();
            *proved = proved.min(search.advance(inputs, threshold, budget, found)?);
            self.work += search.work() - before;
            contender.credit = contender.credit.saturating_sub_unsigned(search.work() - before);
            if *proved <= threshold {
                return Ok(());
            }
            let excess = |value: f64| (value - threshold) / threshold.abs().max(context.form.units.cost.abs());
            contender.excess = search.is_past_root().then(|| search.root_value().map_or(f64::INFINITY, excess));
        }
        self.widen(scene.context);
        Ok(())
    }

    /// Once the widest rule so far has failed on the whole set, puts a wider one in its place.
    fn widen(&mut self, context: Context<'_>) {
        let current = self.wide.as_ref().unwrap_or(&self.narrow);
        if !self.can_widen || current.excess.is_none() {
            return;
        }
        let hop = |support: &Support| Contender::new(support.widened(&self.constraints, &self.active), &self.active);
        // Hops until `size` is reached, and says whether nothing wider is left.
        let reach = |mut from: Contender<'a>, size: usize| loop {
            if from.size >= size {
                return (from, false);
            }
            let next = hop(&from.support);
            if next.size == from.size {
                return (from, true);
            }
            from = next;
        };
        let mut next = hop(&current.support);
        self.can_widen = next.size > current.size && next.size <= MAX_COEFFICIENTS;
        if !self.can_widen {
            return;
        }
        if self.widenings > 0 {
            next = reach(next, MIN_GROWTH * current.size).0;
            if let (widest, true) = reach(hop(&next.support), SHORTCUT * next.size) {
                next = widest;
            }
        }
        self.widenings += 1;
        self.next_root_work = next.support.root_work(context.set, &self.active);
        if let Some(last) = self.wide.replace(next).filter(|last| last.is_promising() && !self.narrow.is_promising()) {
            self.narrow = last;
        }
    }
}
