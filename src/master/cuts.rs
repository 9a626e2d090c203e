//! The master in `x` alone: each scenario speaks only through Benders cuts, made when a plan violates it.

use std::ops::Range;
use std::sync::Arc;

use adaro_solver::{Event, GrowingSearch, Row, Stop};

use super::statement::{Outcome, first_stage_search, gap_at, plan_of};
use crate::context::Context;
use crate::form::{Form, SecondStage};
use crate::recourse::RecourseLp;
use crate::support::sparse::dot;

/// The share of the gap by which the worst cost may be understated.
const CUT_GAP_SHARE: f64 = 0.5;
/// A fractional point is cut only while it understates the cost by this much, relatively.
const FRACTIONAL_GAP: f64 = 0.01;
/// The scenarios are dealt out to this many tasks.
const LANES: usize = 4;
/// Each lane first tries this many scenarios, and a multiple of the last number each time that none was violated.
const FIRST_WINDOW: usize = 16;
const WINDOW_GROWTH: usize = 3;
/// Of the scenarios that a lane finds violated, only this many of the costliest give cuts.
const CUTS_PER_LANE: usize = 2;
/// The effort of fixing the plan in one recourse row.
const WORK_PER_ROW: u64 = 100;

/// Some of the scenarios, with a warm recourse LP for them.
#[derive(Clone)]
struct Lane<'a> {
    recourse: RecourseLp<'a>,
    /// Scenario numbers, those that gave the latest cuts first.
    order: Vec<usize>,
}

impl Lane<'_> {
    /// Cuts for the scenarios in `window` under which `x` costs most above `allowed`. If there is one, there is a cut.
    fn separate(
        &mut self,
        form: &Form,
        scenarios: &[Vec<f64>],
        window: Range<usize>,
        x: &[f64],
        allowed: f64,
    ) -> Result<Vec<Row>, Stop> {
        let mut cuts: Vec<(f64, usize, Row)> = Vec::new();
        for &number in self.order.iter().take(window.end).skip(window.start) {
            let cost = self.recourse.evaluate(&scenarios[number])?;
            let rank = cuts.partition_point(|cut| cut.0 >= cost);
            if cost > allowed && rank < CUTS_PER_LANE {
                cuts.truncate(CUTS_PER_LANE - 1);
                cuts.insert(rank, (cost, number, tangent(form, &self.recourse, x, &scenarios[number], cost)?));
            }
        }
        self.order.sort_by_key(|&number| cuts.iter().all(|cut| cut.1 != number));
        Ok(cuts.into_iter().map(|cut| cut.2).collect())
    }
}

/// The tangent at `x` of the cost under `u`, or of its shortfall. `recourse` has just found that cost.
fn tangent(form: &Form, recourse: &RecourseLp<'_>, x: &[f64], u: &[f64], cost: f64) -> Result<Row, Stop> {
    let multipliers = recourse.multipliers();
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
    let side = slope.iter().zip(x).map(|(slope, x)| slope * x).sum::<f64>() - level;
    let entries = slope.into_iter().enumerate().filter(|entry| entry.1 != 0.0);
    if side.is_finite() { Ok(Row::new(f64::NEG_INFINITY, side, entries)) } else { Err(Stop::Numerical) }
}

/// The scenarios that plans are held to.
struct Separator<'a> {
    context: Context<'a>,
    lanes: Vec<Lane<'a>>,
    scenarios: Vec<Vec<f64>>,
    /// The effort spent outside the LPs.
    work: u64,
}

impl<'a> Separator<'a> {
    fn work(&self) -> u64 {
        self.work + self.lanes.iter().map(|lane| lane.recourse.work()).sum::<u64>()
    }

    /// Takes in the scenarios that extend its list, to be tried first.
    fn catch_up(&mut self, scenarios: &[Vec<f64>]) {
        for number in (self.scenarios.len()..scenarios.len()).rev() {
            self.lanes[number % LANES].order.insert(0, number);
        }
        self.scenarios.extend_from_slice(&scenarios[self.scenarios.len()..]);
    }

    /// Cuts at `x`. There are none only if it costs no more than `allowed` under every scenario.
    fn separate(&mut self, x: &[f64], allowed: f64) -> Result<Vec<Row>, Stop> {
        let form = self.context.form;
        let stage: Arc<SecondStage> = Arc::new(form.at_plan(x));
        self.work += WORK_PER_ROW * form.links.len() as u64;
        let mut window = 0..FIRST_WINDOW;
        while self.lanes.iter().any(|lane| lane.order.len() > window.start) {
            let separate = |lane: &mut Lane<'a>| {
                if window.start == 0 {
                    lane.recourse.set_plan(Arc::clone(&stage));
                }
                lane.separate(form, &self.scenarios, window.clone(), x, allowed)
            };
            let by_lane = self.context.workers.map(&mut self.lanes, separate);
            let cuts = by_lane.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
            if !cuts.is_empty() {
                return Ok(cuts);
            }
            window = window.end..window.end + WINDOW_GROWTH * window.len();
        }
        Ok(Vec::new())
    }
}

pub(super) struct Cuts<'a> {
    search: GrowingSearch,
    separator: Separator<'a>,
    /// By how much a plan's cost may be understated, relatively: the least that any round has allowed.
    understatement: f64,
}

impl<'a> Cuts<'a> {
    pub(super) fn new(context: Context<'a>) -> Result<Self, Stop> {
        let form = context.form;
        let stage = Arc::new(form.at_plan(&vec![0.0; form.first.columns.len()]));
        let lanes = vec![Lane { recourse: RecourseLp::new(context, stage)?, order: Vec::new() }; LANES];
        let separator = Separator { context, lanes, scenarios: Vec::new(), work: 0 };
        Ok(Self { search: first_stage_search(form, context.control)?, separator, understatement: f64::INFINITY })
    }

    pub(super) fn work(&self) -> u64 {
        self.search.work() + self.separator.work()
    }

    /// Goes on from the last plan `x`, with `scenarios` extending those of the last call.
    /// `None` if that needs more than `budget`, or if the cuts leave the cost unbounded.
    pub(super) fn solve(
        &mut self,
        scenarios: &[Vec<f64>],
        x: &[f64],
        gap: f64,
        budget: u64,
    ) -> Result<Option<Outcome>, Stop> {
        let (form, end) = (self.separator.context.form, self.work().saturating_add(budget));
        let Self { search, separator, understatement } = self;
        separator.catch_up(scenarios);
        search.add_lazy_rows(separator.separate(x, f64::NEG_INFINITY)?).map_err(|_| Stop::Numerical)?;
        search.set_gap((1.0 - CUT_GAP_SHARE) * gap);
        *understatement = understatement.min(CUT_GAP_SHARE * gap);
        let found = search.solve(|event, progress, reply| {
            let (x, cost, gap) = match event {
                _ if progress.work + separator.work() > end => return reply.stop(Stop::MethodLimit),
                Event::Ray { .. } => return reply.stop(Stop::MethodLimit),
                Event::Candidate { values, objective, .. } => (plan_of(form, values), objective, *understatement),
                Event::Fractional { values, objective, depth: 0, .. } => {
                    (values[..x.len()].to_vec(), objective, FRACTIONAL_GAP)
                }
                _ => return,
            };
            match separator.separate(&x, cost + gap_at(form, gap, cost)) {
                Ok(cuts) => cuts.into_iter().for_each(|cut| reply.add_row(cut)),
                Err(stop) => reply.stop(stop),
            }
        });
        match Outcome::of(form, &found.map_err(|_| Stop::Numerical)?) {
            Err(Stop::MethodLimit) => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
