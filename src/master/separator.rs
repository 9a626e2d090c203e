//! Benders cuts for a plan, from a pool of scenarios and from the vertices uphill of them.

use std::ops::Range;
use std::sync::Arc;

use adaro_solver::{Row, Stop};

use crate::context::Context;
use crate::form::Form;
use crate::gate::Scenario;
use crate::recourse::RecourseLp;
use crate::set::SetSolver;
use crate::support::sparse::dot;
use crate::support::{FineSum, Lane};

/// Each time that no scenario was violated, a lane tries this many times as many.
const WINDOW_GROWTH: usize = 3;
/// Of the scenarios that a lane finds violated, only this many of the costliest give cuts.
const CUTS_PER_LANE: usize = 2;
/// The effort of one step uphill, for each uncertain column.
const WORK_PER_PARAMETER: u64 = 60;
/// A step uphill must gain this much, relatively, to be taken.
const MIN_GAIN: f64 = 1e-7;
/// A cut on the cost gets no room for less rounding than this.
const UNSEEN_ROUNDING: f64 = 1e-9;

/// How hard to look.
#[derive(Clone, Copy)]
pub(crate) struct Scan {
    /// How many scenarios each lane tries at first, and at most.
    pub(crate) first: usize,
    pub(crate) most: usize,
    /// Whether each lane climbs from its costliest scenario.
    pub(crate) climbs: bool,
}

/// A tangent of the cost under one scenario, or of its shortfall, in the columns `x` and the worst cost.
pub(crate) struct Cut {
    pub(crate) row: Row,
    pub(crate) scenario: Scenario,
    /// The total cost at the point of contact; infinite for a shortfall.
    pub(crate) cost: f64,
}

/// Some of the scenarios, with warm LPs for them.
#[derive(Clone)]
struct Share<'a> {
    recourse: RecourseLp<'a>,
    set_solver: SetSolver<'a>,
    /// Those that gave the latest cuts come first.
    scenarios: Vec<Scenario>,
    /// The costliest tangents of the current scan, with their scenarios' places, and whether it has more to try.
    best: Vec<(f64, usize, Row)>,
    has_more: bool,
    work: u64,
}

impl Lane for Share<'_> {
    fn is_busy(&self) -> bool {
        self.has_more
    }
}

impl Share<'_> {
    /// Keeps the tangent under the scenario just priced, if that is among the costliest and above `allowed`.
    fn keep(&mut self, form: &Form, place: usize, cost: f64, allowed: f64) -> Result<(), Stop> {
        let rank = self.best.partition_point(|known| known.0 >= cost);
        if cost > allowed && rank < CUTS_PER_LANE {
            let proved = if cost.is_finite() { self.recourse.proved_cost()? } else { cost };
            self.best.truncate(CUTS_PER_LANE - 1);
            self.best.insert(rank, (cost, place, tangent(form, &self.recourse, &self.scenarios[place], proved)?));
        }
        Ok(())
    }

    fn scan(&mut self, context: Context<'_>, window: Range<usize>, allowed: f64, climbs: bool) -> Result<(), Stop> {
        let (mut summit, count) = (None::<(f64, usize)>, self.scenarios.len());
        for place in window.start..window.end.min(count) {
            let cost = self.recourse.evaluate(&self.scenarios[place])?;
            self.keep(context.form, place, cost, allowed)?;
            summit = summit.filter(|summit| summit.0 >= cost).or(Some((cost, place)));
        }
        self.has_more = window.end < count;
        match summit {
            Some((_, place)) if climbs && window.start == 0 => self.climb(context, place, allowed),
            _ => Ok(()),
        }
    }

    /// Moves to the vertex that is worst for the duals, for as long as that gains, and keeps the last if it is violated.
    fn climb(&mut self, context: Context<'_>, place: usize, allowed: f64) -> Result<(), Stop> {
        let mut u = self.scenarios[place].to_vec();
        let mut cost = self.recourse.evaluate(&u)?;
        let mut has_moved = false;
        while cost > f64::NEG_INFINITY {
            self.work += WORK_PER_PARAMETER * u.len() as u64;
            let slope = self.recourse.slope();
            let next = self.set_solver.maximise(&slope)?;
            let gain: f64 =
                slope.iter().zip(next.iter().zip(&u)).map(|(slope, (next, now))| slope * (next - now)).sum();
            if gain <= MIN_GAIN * if cost.is_finite() { cost.abs().max(1.0) } else { 1.0 } {
                break;
            }
            let last = std::mem::replace(&mut cost, self.recourse.evaluate(&next)?);
            (u, has_moved) = (next, true);
            if cost <= last {
                break;
            }
        }
        if has_moved && cost > allowed {
            let known = self.scenarios.iter().position(|known| **known == u);
            if known.is_none() {
                self.scenarios.push(context.gate.admit(u)?);
            }
            let place = known.unwrap_or(self.scenarios.len() - 1);
            // Among scenarios with no recourse, the one uphill goes first.
            self.best.retain(|other| other.1 != place && other.0 < f64::INFINITY);
            self.keep(context.form, place, cost, allowed)?;
        }
        Ok(())
    }

    /// Hands out the cuts of the scan, and moves their scenarios to the front.
    fn take_cuts(&mut self) -> Vec<Cut> {
        let mut places: Vec<usize> = self.best.iter().map(|best| best.1).collect();
        let cut = |(cost, place, row): (f64, usize, Row)| Cut { row, scenario: self.scenarios[place].clone(), cost };
        let cuts = self.best.drain(..).map(cut).collect();
        places.sort_unstable();
        places.into_iter().for_each(|place| self.scenarios[..=place].rotate_right(1));
        cuts
    }
}

/// The tangent of the cost under `u`, or of its shortfall, at the plan for which `recourse` has just found that cost.
fn tangent(form: &Form, recourse: &RecourseLp<'_>, u: &[f64], cost: f64) -> Result<Row, Stop> {
    let (multipliers, x) = (recourse.multipliers(), &recourse.stage().plan);
    // The last entry is the worst cost's.
    let mut slope = vec![0.0; x.len() + 1];
    for (link, multiplier) in form.links.iter().zip(&multipliers).filter(|pair| *pair.1 != 0.0) {
        link.first.iter().for_each(|&(at, value)| slope[at] -= multiplier * value);
        link.products.iter().for_each(|term| slope[term.first] -= multiplier * term.coefficient * u[term.uncertain]);
    }
    let level = if cost == f64::INFINITY {
        recourse.shortfall(&multipliers)
    } else {
        form.cost.products.iter().for_each(|term| slope[term.first] += term.coefficient * u[term.uncertain]);
        slope[x.len()] = -1.0;
        cost - form.offset - dot(&form.cost.first, x)
    };
    // The level may be rounded by more than the LP's tolerance, which must rule out no plan.
    let term = |at: usize| (slope[at] * x[at]).abs();
    let room = if cost == f64::INFINITY {
        // A shortfall is, beside a big-M.
        f64::EPSILON * (0..x.len()).map(term).sum::<f64>()
    } else {
        // A cost is, at a huge bound.
        let moved: f64 = (0..x.len()).filter(|&at| !form.first.columns[at].integer).map(term).sum();
        let paid: f64 = form.cost.first.iter().map(|&(at, value)| (value * x[at]).abs()).sum();
        Some(2.0 * f64::EPSILON * (moved + paid + cost.abs())).filter(|&room| room > UNSEEN_ROUNDING).unwrap_or(0.0)
    };
    let side =
        slope.iter().zip(x).fold(FineSum::from(room - level), |side, (&slope, &x)| side.plus(slope, x)).as_side(1.0);
    let entries = slope.into_iter().enumerate().filter(|entry| entry.1 != 0.0);
    if side.is_finite() { Ok(Row::new(f64::NEG_INFINITY, side, entries)) } else { Err(Stop::Numerical) }
}

/// The scenarios that plans are held to, dealt out to lanes.
#[derive(Clone)]
pub(crate) struct Separator<'a> {
    context: Context<'a>,
    lanes: Vec<Share<'a>>,
    /// How many scenarios it has been given.
    dealt: usize,
}

impl<'a> Separator<'a> {
    pub(crate) fn new(context: Context<'a>, lanes: usize) -> Result<Self, Stop> {
        let stage = Arc::new(context.form.at_plan(&vec![0.0; context.form.first.columns.len()]));
        let share = Share {
            recourse: RecourseLp::new(context, stage)?,
            set_solver: SetSolver::new(context.set, context.control),
            scenarios: Vec::new(),
            best: Vec::new(),
            has_more: false,
            work: 0,
        };
        Ok(Self { context, lanes: vec![share; lanes], dealt: 0 })
    }

    pub(crate) fn work(&self) -> u64 {
        self.lanes.iter().map(|lane| lane.work + lane.recourse.work() + lane.set_solver.search_work()).sum::<u64>()
    }

    /// Every scenario that it has been given or has found.
    pub(crate) fn scenarios(&self) -> impl Iterator<Item = &Scenario> {
        self.lanes.iter().flat_map(|lane| &lane.scenarios)
    }

    /// Takes in a scenario, to be tried first.
    pub(crate) fn add(&mut self, u: &Scenario) {
        self.lanes.iter_mut().for_each(|lane| lane.scenarios.retain(|known| known != u));
        let count = self.lanes.len();
        self.lanes[self.dealt % count].scenarios.insert(0, u.clone());
        self.dealt += 1;
    }

    /// Cuts at `x`, costliest first. There are none only if no scenario that was tried costs more than `allowed`.
    pub(crate) fn separate(&mut self, x: &[f64], allowed: f64, scan: Scan) -> Result<Vec<Cut>, Stop> {
        let context = self.context;
        self.lanes.iter_mut().for_each(|lane| lane.has_more = !lane.scenarios.is_empty());
        let mut window = 0..0;
        let direct = |lanes: &mut Vec<Share<'a>>| {
            let length = scan.first.max(WINDOW_GROWTH * window.len());
            window = window.end..(window.end + length).min(scan.most);
            (!window.is_empty() && lanes.iter().all(|lane| lane.best.is_empty())).then(|| window.clone())
        };
        context.workers.run_lanes(context.control, &mut self.lanes, direct, |lane, window| {
            if window.start == 0 {
                lane.recourse.move_plan(context.form, x);
            }
            lane.scan(context, window.clone(), allowed, scan.climbs)
        })?;
        let mut cuts: Vec<Cut> = self.lanes.iter_mut().flat_map(Share::take_cuts).collect();
        cuts.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        Ok(cuts)
    }
}
