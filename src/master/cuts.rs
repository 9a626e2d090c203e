//! The master in `x` alone: each scenario speaks only through Benders cuts, made when a plan violates it.

use std::ops::Range;
use std::sync::Arc;

use adaro_solver::{BasisStatus, Row, Simplex, Stop, Variable};

use super::tree::{Relaxation, Tree};
use super::{Gap, Outcome, first_stage_model, plan_of};
use crate::context::Context;
use crate::form::{Form, SecondStage};
use crate::recourse::RecourseLp;
use crate::support::lp;
use crate::support::sparse::dot;

/// The share of the gap by which the worst cost may be understated.
const CUT_GAP_SHARE: f64 = 0.5;
/// A fractional point is cut only while it understates the cost by this much, relatively.
const FRACTIONAL_GAP: f64 = 0.01;
/// The scenarios are dealt out to this many tasks.
const LANES: usize = 4;
/// Each lane first tries this many scenarios, and three times as many each time that none was violated.
const FIRST_WINDOW: usize = 16;
const CUTS_PER_LANE: usize = 2;
/// With no integer columns, a cut is dropped once it has been slack at the end of this many rounds in a row.
const MAX_CUT_AGE: u32 = 6;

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

/// The LP in `x` and the worst cost, and the scenarios that it is held to.
struct Separator<'a> {
    context: Context<'a>,
    lp: Simplex,
    lanes: Vec<Lane<'a>>,
    scenarios: Vec<Vec<f64>>,
    /// By how much a plan's cost may be understated: the least that any round has allowed.
    gap: Gap,
    /// The effort spent outside the LPs, and the total at which this round gives up.
    work: u64,
    end: u64,
}

impl<'a> Separator<'a> {
    fn spent(&self) -> u64 {
        self.work + self.lp.work() + self.lanes.iter().map(|lane| lane.recourse.work()).sum::<u64>()
    }

    /// Adds cuts if `x` costs more than `allowed` under some scenario, and says whether it did.
    fn cut(&mut self, x: &[f64], allowed: f64) -> Result<bool, Stop> {
        let form = self.context.form;
        let stage: Arc<SecondStage> = Arc::new(form.at_plan(x));
        self.work += 100 * form.links.len() as u64;
        let mut window = 0..FIRST_WINDOW;
        while self.lanes.iter().any(|lane| lane.order.len() > window.start) {
            let separate = |lane: &mut Lane<'a>| {
                if window.start == 0 {
                    lane.recourse.set_plan(Arc::clone(&stage));
                }
                lane.separate(form, &self.scenarios, window.clone(), x, allowed)
            };
            let cuts = self
                .context
                .workers
                .map(&mut self.lanes, separate)
                .into_iter()
                .collect::<Result<Vec<_>, _>>()?
                .concat();
            if !cuts.is_empty() {
                return self.lp.add_rows(&cuts).map(|()| true).map_err(|_| Stop::Numerical);
            }
            window = window.end..window.end + 3 * window.len();
        }
        Ok(false)
    }
}

impl Relaxation for Separator<'_> {
    fn lp(&mut self) -> &mut Simplex {
        &mut self.lp
    }

    fn tighten(&mut self, is_plan: bool) -> Result<bool, Stop> {
        let form = self.context.form;
        let values = &self.lp.values()[..form.first.columns.len()];
        let x = if is_plan { plan_of(form, values) } else { values.to_vec() };
        let gap = if is_plan { self.gap } else { Gap { relative: FRACTIONAL_GAP, ..self.gap } };
        self.cut(&x, self.lp.objective() + gap.at(self.lp.objective()))
    }

    fn is_exhausted(&self) -> bool {
        self.spent() > self.end
    }
}

pub(super) struct Cuts<'a> {
    tree: Tree<'a>,
    separator: Separator<'a>,
    /// For each cut, the number of rounds in a row that it has ended slack.
    ages: Vec<u32>,
}

impl<'a> Cuts<'a> {
    pub(super) fn new(context: Context<'a>, gap: Gap) -> Result<Self, Stop> {
        let form = context.form;
        let stage = Arc::new(form.at_plan(&vec![0.0; form.first.columns.len()]));
        let lanes = vec![Lane { recourse: RecourseLp::new(context, stage)?, order: Vec::new() }; LANES];
        let lp = lp::build(&first_stage_model(form), context.control)?;
        let separator = Separator { context, lp, lanes, scenarios: Vec::new(), gap, work: 0, end: 0 };
        Ok(Self { tree: Tree::new(form), separator, ages: Vec::new() })
    }

    pub(super) fn work(&self) -> u64 {
        self.separator.spent()
    }

    /// Goes on from the last plan `x`, with `scenarios` extending those of the last call.
    /// `None` if that needs more than `budget`, or if the cuts leave the cost unbounded.
    pub(super) fn solve(
        &mut self,
        scenarios: &[Vec<f64>],
        x: &[f64],
        gap: Gap,
        budget: u64,
    ) -> Result<Option<Outcome>, Stop> {
        let separator = &mut self.separator;
        separator.end = separator.spent().saturating_add(budget);
        for number in (separator.scenarios.len()..scenarios.len()).rev() {
            separator.lanes[number % LANES].order.insert(0, number);
        }
        separator.scenarios.extend_from_slice(&scenarios[separator.scenarios.len()..]);
        separator.cut(x, f64::NEG_INFINITY)?;
        let gap = Gap { relative: gap.relative * CUT_GAP_SHARE, ..gap };
        separator.gap.relative = separator.gap.relative.min(gap.relative);
        let outcome = self.tree.search(separator, gap)?.filter(|outcome| !matches!(outcome, Outcome::Unbounded { .. }));
        if outcome.is_some() && self.tree.num_integers() == 0 {
            self.drop_old_cuts();
        }
        Ok(outcome)
    }

    fn drop_old_cuts(&mut self) {
        let (lp, first) = (&mut self.separator.lp, self.separator.context.form.first.rows.len());
        self.ages.resize(lp.num_rows() - first, 0);
        for (cut, age) in self.ages.iter_mut().enumerate() {
            *age = if lp.status(Variable::Row(first + cut)) == BasisStatus::Basic { *age + 1 } else { 0 };
        }
        let old: Vec<usize> =
            (0..self.ages.len()).filter(|&cut| self.ages[cut] >= MAX_CUT_AGE).map(|cut| first + cut).collect();
        lp.remove_rows(&old);
        self.ages.retain(|&age| age < MAX_CUT_AGE);
    }
}
