//! The exact oracle for sets of up to millions of vertices: find a recourse at each that can be worst.

use std::ops::Range;

use adaro_solver::Stop;

use super::prover::{Outlook, Prover, Task};
use super::shortlist::{Shortlist, certified_rank};
use crate::context::Context;
use crate::faces::{Structure, VertexList};
use crate::form::Form;
use crate::recourse::{RecourseLp, Tableau};
use crate::support::Lane;
use crate::{Part, Route};

/// The list is cut into at most this many segments, each walked by one warm LP or tableau.
const MAX_SEGMENTS: usize = 16;
/// The effort that makes a segment worth a task of its own, and that it spends between looks at the others.
const WAVE_WORK: u64 = 2_000_000;
/// A plan that fails mostly does so soon, so waves start this short, and double.
const FIRST_WAVE_WORK: u64 = 1_000_000;
/// A vertex is priced this many times quicker from its neighbour than the search prices one from anywhere.
const NEIGHBOUR_DISCOUNT: u64 = 2;
/// A tableau is tried if it would be worth having at this many times quicker again, on a list at least this long.
const TABLEAU_DISCOUNT: u64 = 32;
const MIN_TABLEAU_VERTICES: usize = 1000;
/// With less effort on offer than this, it is not thought of.
const MIN_TABLEAU_WORK: u64 = 20_000_000;
/// Its trial is this many runs of this many vertices.
const TRIAL_RUNS: usize = 8;
const TRIAL_LENGTH: usize = 40;
/// A recourse that is this little dearer than the worst known, relatively, differs from it by rounding.
const ROUNDING: f64 = 1e-11;
/// The effort that a pass may take when a test forces the tableau.
const FORCED_WORK: u64 = 1_000_000_000;
const SHORTLIST_PER_SEGMENT: usize = 12;

/// One segment of the list, which is walked as a ring.
struct Segment<'a> {
    vertices: Range<usize>,
    next: usize,
    left: usize,
    /// The tableau serves most vertices at no more than the worst cost known, or `bound`. The LP prices the rest.
    tableau: Option<Tableau<'a>>,
    bound: f64,
    recourse: RecourseLp<'a>,
    worst: Shortlist,
}

impl Lane for Segment<'_> {
    fn is_busy(&self) -> bool {
        self.left > 0
    }
}

impl<'a> Segment<'a> {
    fn new(vertices: Range<usize>, next: usize, recourse: &RecourseLp<'a>, tableau: Option<&Tableau<'a>>) -> Self {
        let (worst, bound) = (Shortlist::new(SHORTLIST_PER_SEGMENT), f64::NEG_INFINITY);
        Self {
            left: vertices.len(),
            vertices,
            next,
            tableau: tableau.cloned(),
            bound,
            recourse: recourse.clone(),
            worst,
        }
    }

    fn work(&self) -> u64 {
        self.recourse.work() + self.tableau.as_ref().map_or(0, Tableau::work)
    }

    /// Goes on for about `budget`. The worst scenario that the other segments know of costs `known`.
    fn advance(&mut self, (context, structures, list): Source<'_>, known: f64, budget: u64) -> Result<(), Stop> {
        let (mut raised, mut u, end) = (Vec::new(), Vec::new(), self.work().saturating_add(budget));
        while self.left > 0 && self.work() < end {
            list.write(structures, self.next, &mut raised);
            let known = known.max(self.worst.worst_cost());
            let ceiling = known + ROUNDING * known.abs().max(1.0);
            let served =
                self.tableau.as_mut().and_then(|tableau| Some((tableau.serve(&raised, ceiling)?, tableau.scenario())));
            match served {
                // Its cost may be overstated, so it must not pass for the worst. It is a good start under the next plan.
                Some((cost, u)) if cost < known => self.worst.offer(u, (cost, 0.0)),
                Some((cost, _)) => self.bound = self.bound.max(cost),
                None => {
                    u.clear();
                    u.extend(context.set.model.columns.iter().map(|column| column.lower));
                    raised.iter().for_each(|&(at, value)| u[at] = value);
                    self.worst.offer(&u, certified_rank(&mut self.recourse, &u)?);
                }
            }
            self.next = if self.next + 1 == self.vertices.end { self.vertices.start } else { self.next + 1 };
            self.left -= 1;
        }
        Ok(())
    }
}

/// Where vertices come from.
type Source<'s> = (Context<'s>, &'s [Structure<'s>], &'s VertexList);

/// Passes over a complete list of vertices.
#[derive(Default)]
pub(super) struct Enumeration<'a> {
    list: VertexList,
    /// The effort of one vertex with a tableau, once that has been tried, and the effort of the trial until it is reported.
    tableau_work: Option<u64>,
    unreported_work: u64,
    uses_tableau: bool,
    /// Each segment, and the vertex at which its last pass was broken off. Empty until a pass is affordable.
    segments: Vec<(Range<usize>, usize)>,
    /// The pass for the current plan, once it has begun.
    pass: Vec<Segment<'a>>,
}

fn tableau_for<'a>(task: &mut Task<'_, 'a>) -> Result<Option<Tableau<'a>>, Stop> {
    Tableau::new(task.context, task.stage, task.climber.recourse.gate())
}

impl<'a> Enumeration<'a> {
    /// The effort of one vertex in the quicker way, as far as is known.
    fn work_each(&self, lp_work: u64) -> u64 {
        self.tableau_work.map_or(lp_work, |work| work.min(lp_work))
    }

    /// The effort of one vertex with a tableau, from runs that are spread over a list of `count`.
    fn try_tableau(&mut self, task: &mut Task<'_, 'a>, count: usize) -> Result<u64, Stop> {
        let Some(mut tableau) = tableau_for(task)? else { return Ok(u64::MAX) };
        self.list.arrange(task.context, task.structures, |raised| tableau.disturbance(raised))?;
        let mut trial = Segment::new(0..count, 0, &task.climber.recourse, Some(&tableau));
        let (start, source, mut work) = (trial.work(), (task.context, task.structures, &self.list), 0);
        for run in 0..TRIAL_RUNS {
            trial.next = count / (2 * TRIAL_RUNS) * (2 * run + 1);
            // The first vertex of a run is far from the last, and is not counted.
            let mut walk = |length: usize| {
                let before = trial.work();
                trial.left = length;
                trial.advance(source, task.found.worst_cost(), u64::MAX).map(|()| trial.work() - before)
            };
            walk(1)?;
            work += walk(TRIAL_LENGTH)?;
            task.context.control.poll()?;
        }
        task.found.absorb(&trial.worst);
        self.unreported_work = tableau.work() + trial.work() - start;
        // Every pass builds a tableau anew.
        Ok(1 + work / (TRIAL_RUNS * TRIAL_LENGTH) as u64 + tableau.work() / count as u64)
    }
}

impl<'a> Prover<'a> for Enumeration<'a> {
    fn route(&self) -> Option<Route> {
        Some(Route::Tableau)
    }

    fn part(&self) -> Part {
        if self.pass.iter().any(|lane| lane.tableau.is_some()) { Part::Tableau } else { Part::Enumeration }
    }

    /// The next pass starts with the vertices that this one has not seen.
    fn reset(&mut self, _: &Form) {
        self.segments.iter_mut().zip(self.pass.drain(..)).for_each(|(segment, lane)| segment.1 = lane.next);
    }

    /// Once enumeration has won, it keeps the job.
    fn outlook(&mut self, task: &mut Task<'_, 'a>, work: u64) -> Result<Outlook, Stop> {
        if !self.segments.is_empty() {
            return Ok(Outlook::Finishes);
        }
        let is_forced = task.context.route == self.route();
        let work = if is_forced { work.max(FORCED_WORK) } else { work };
        let lp_work = task.climber.work_per_scenario().div_ceil(NEIGHBOUR_DISCOUNT);
        let is_untried = self.tableau_work.is_none() && work >= MIN_TABLEAU_WORK;
        let hoped = if is_untried { lp_work.div_ceil(TABLEAU_DISCOUNT) } else { self.work_each(lp_work) };
        let Some(count) = self.list.count(task.context, task.structures, hoped, work)? else {
            return Ok(Outlook::Idle);
        };
        if is_untried && (count >= MIN_TABLEAU_VERTICES || is_forced) {
            self.tableau_work = Some(self.try_tableau(task, count)?);
        }
        let work_each = self.work_each(lp_work);
        self.uses_tableau = work_each < lp_work || is_forced;
        let pass_work = work_each.saturating_mul(count as u64);
        if pass_work > work && count > 1 {
            return Ok(Outlook::Idle);
        }
        let parts = ((pass_work / WAVE_WORK) as usize).clamp(1, MAX_SEGMENTS.min(count));
        let start = |part: usize| (count as u128 * part as u128 / parts as u128) as usize;
        self.segments = (0..parts).map(|part| (start(part)..start(part + 1), start(part))).collect();
        Ok(Outlook::Finishes)
    }

    fn take_turn(&mut self, task: &mut Task<'_, 'a>, budget: u64) -> Result<u64, Stop> {
        let Task { context, structures, threshold, .. } = *task;
        if self.pass.is_empty() {
            let tableau = if self.uses_tableau { tableau_for(task)? } else { None };
            self.unreported_work += tableau.as_ref().map_or(0, Tableau::work);
            let recourse = &mut task.climber.recourse;
            // Built once here, the gate is shared by the copies.
            recourse.gate();
            let start = |(vertices, next): &(Range<usize>, usize)| {
                Segment::new(vertices.clone(), *next, recourse, tableau.as_ref())
            };
            self.pass = self.segments.iter().map(start).collect();
        }
        let work = |lanes: &[Segment<'_>]| lanes.iter().map(Segment::work).sum::<u64>();
        let (start, source) = (work(&self.pass), (context, structures, &self.list));
        let direct = |lanes: &mut Vec<Segment<'_>>| {
            lanes.iter().for_each(|lane| task.found.absorb(&lane.worst));
            let (known, spent) = (task.found.worst_cost(), work(lanes) - start);
            let wave = (spent / lanes.len() as u64).clamp(FIRST_WAVE_WORK, WAVE_WORK);
            (known <= threshold && spent < budget).then_some((known, wave))
        };
        let advance = |lane: &mut Segment<'_>, &(known, wave): &(f64, u64)| lane.advance(source, known, wave);
        context.workers.run_lanes(context.control, &mut self.pass, direct, advance)?;
        Ok(work(&self.pass) - start + std::mem::take(&mut self.unreported_work))
    }

    fn proved_cost(&self) -> f64 {
        let cost =
            |lane: &Segment<'_>| if lane.is_busy() { f64::INFINITY } else { lane.bound.max(lane.worst.worst_cost()) };
        self.pass.iter().map(cost).reduce(f64::max).unwrap_or(f64::INFINITY)
    }
}
