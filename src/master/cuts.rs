//! The master in `x` alone: each scenario speaks only through Benders cuts, made when a plan violates it.

use std::sync::Arc;

use adaro_solver::{Control, Row, Simplex, Stop};

use super::tree::{Relaxation, Tree};
use super::{Gap, Outcome, first_stage_model, plan_of};
use crate::adversary::Recourse;
use crate::lp;
use crate::model::{Form, dot};

/// The share of the gap by which the worst cost may be understated.
const CUT_GAP_SHARE: f64 = 0.5;
/// A fractional point is cut only while it understates the cost by this much, relatively.
const FRACTIONAL_GAP: f64 = 0.01;
/// Once a scenario is violated, only this many more are tried for a deeper cut.
const LOOKAHEAD: usize = 16;

pub(super) struct Cuts<'a> {
    form: &'a Form,
    tree: Tree<'a>,
    lp: Simplex,
    recourse: Recourse<'a>,
    /// Scenario numbers, the one that gave the latest cut first.
    order: Vec<usize>,
    work: u64,
}

/// One round's view of the cuts.
struct Round<'r, 'a> {
    form: &'a Form,
    lp: &'r mut Simplex,
    recourse: &'r mut Recourse<'a>,
    order: &'r mut Vec<usize>,
    work: &'r mut u64,
    scenarios: &'r [Vec<f64>],
    gap: Gap,
    end: u64,
}

impl<'a> Cuts<'a> {
    pub(super) fn new(form: &'a Form, control: &Control) -> Result<Self, Stop> {
        let stage = Arc::new(form.at_plan(&vec![0.0; form.first.columns.len()]));
        let (lp, recourse) = (lp::build(&first_stage_model(form), control)?, Recourse::of_form(form, control, stage)?);
        Ok(Self { form, tree: Tree::new(form), lp, recourse, order: Vec::new(), work: 0 })
    }

    /// Goes on from the last plan `x`. `None` if that needs more than `budget`, or the cuts leave the cost unbounded.
    pub(super) fn solve(
        &mut self,
        scenarios: &[Vec<f64>],
        x: &[f64],
        gap: Gap,
        budget: u64,
    ) -> Result<Option<Outcome>, Stop> {
        let Self { form, tree, lp, recourse, order, work } = self;
        let known = order.len();
        order.splice(0..0, known..scenarios.len());
        let gap = Gap { relative: gap.relative * CUT_GAP_SHARE, ..gap };
        let mut round = Round { form, lp, recourse, order, work, scenarios, gap, end: 0 };
        round.end = round.spent().saturating_add(budget);
        if known == 0 {
            round.set_plan(x);
            scenarios.iter().try_for_each(|u| round.add_cut(x, u))?;
        }
        Ok(tree.search(&mut round, gap)?.filter(|outcome| !matches!(outcome, Outcome::Unbounded { .. })))
    }
}

impl Round<'_, '_> {
    fn spent(&self) -> u64 {
        *self.work + self.lp.work() + self.recourse.work()
    }

    fn set_plan(&mut self, x: &[f64]) {
        *self.work += 100 * self.form.links.len() as u64;
        self.recourse.set_plan(Arc::new(self.form.at_plan(x)));
    }

    /// Adds the tangent at `x`, the recourse's plan, of the cost under `u`, or of its shortfall.
    fn add_cut(&mut self, x: &[f64], u: &[f64]) -> Result<(), Stop> {
        let (form, cost) = (self.form, self.recourse.evaluate(u)?);
        let multipliers = self.recourse.multipliers();
        // The last entry is the worst cost's.
        let mut slope = vec![0.0; x.len() + 1];
        for (link, multiplier) in form.links.iter().zip(&multipliers).filter(|pair| *pair.1 != 0.0) {
            link.at_scenario(u).1.into_iter().for_each(|(at, value)| slope[at] -= multiplier * value);
        }
        let level = if cost == f64::INFINITY {
            self.recourse.shortfall(&multipliers)
        } else {
            form.cost.products.iter().for_each(|term| slope[term.first] += term.coefficient * u[term.uncertain]);
            slope[x.len()] = -1.0;
            cost - form.offset - dot(&form.cost.first, x)
        };
        let side = slope.iter().zip(x).map(|(slope, x)| slope * x).sum::<f64>() - level;
        if !side.is_finite() {
            return Err(Stop::Numerical);
        }
        let entries = slope.into_iter().enumerate().filter(|entry| entry.1 != 0.0);
        self.lp.add_rows(&[Row::new(f64::NEG_INFINITY, side, entries)]).map_err(|_| Stop::Numerical)
    }
}

impl Relaxation for Round<'_, '_> {
    fn lp(&mut self) -> &mut Simplex {
        self.lp
    }

    fn tighten(&mut self, is_plan: bool) -> Result<bool, Stop> {
        let values = &self.lp.values()[..self.form.first.columns.len()];
        let x = if is_plan { plan_of(self.form, values) } else { values.to_vec() };
        let claimed = self.lp.objective();
        let gap = if is_plan { self.gap } else { Gap { relative: FRACTIONAL_GAP, ..self.gap } };
        self.set_plan(&x);
        let (mut worst, mut worst_cost, mut end) = (None, claimed + gap.at(claimed), self.order.len());
        let mut place = 0;
        while place < end && worst_cost < f64::INFINITY {
            let cost = self.recourse.evaluate(&self.scenarios[self.order[place]])?;
            if cost > worst_cost {
                end = if worst.is_none() { end.min(place + LOOKAHEAD) } else { end };
                (worst, worst_cost) = (Some(place), cost);
            }
            place += 1;
        }
        let Some(place) = worst else { return Ok(false) };
        self.order[..=place].rotate_right(1);
        self.add_cut(&x, &self.scenarios[self.order[0]])?;
        Ok(true)
    }

    fn is_exhausted(&self, _nodes: usize) -> bool {
        self.spent() > self.end
    }
}
