//! The cheap search for bad scenarios: climb along the recourse's duals, or its Farkas ray, from many starts.
//!
//! It proves nothing about the scenarios that it does not reach.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

use adaro_solver::Stop;

use super::shortlist::{Rank, Shortlist};
use crate::context::Context;
use crate::faces::Structure;
use crate::form::SecondStage;
use crate::recourse::RecourseLp;
use crate::set::SetSolver;
use crate::support::{Random, lp};

/// A step must gain this much, relatively, on the linear estimate to be taken.
const MIN_GAIN: f64 = 1e-9;
const MAX_STEPS: usize = 30;
/// Once this many random starts in a row have led nowhere new, the set has no more to show.
const MAX_STALE_STARTS: usize = 200;
/// How many slopes are remembered, for random starts to disturb.
const MEMORY: usize = 64;
/// By what shares of its distance from the lowest corner a scenario is pushed out, one after another.
const PUSHES: [f64; 5] = [0.01, 0.05, 0.2, 0.6, 2.0];

/// How a random start is drawn. All but the first disturb the slope at the best scenario so far.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    Anywhere,
    Turned,
    Kicked(usize),
}

const STYLES: [Style; 4] = [Style::Anywhere, Style::Turned, Style::Kicked(1), Style::Kicked(2)];

/// Climbs from one start after another, on warm LPs of its own.
#[derive(Clone)]
pub(super) struct Climber<'a> {
    context: Context<'a>,
    pub(super) recourse: RecourseLp<'a>,
    solver: SetSolver<'a>,
    /// Fingerprints of the scenarios priced for this plan. Climbs soon merge, and end there.
    visited: HashSet<u64>,
    /// The top of the best climb for this plan, with the slope there.
    summit: Option<(Rank, Vec<f64>)>,
    /// The slopes at the summits of earlier plans and at scenarios with no recourse. Trouble tends to recur nearby.
    memory: VecDeque<Vec<f64>>,
    /// Whether it has met a scenario with no recourse, under any plan.
    has_failed: bool,
    random: Random,
    evaluations: u64,
    /// The effort spent outside the recourse LP.
    work: u64,
}

fn fingerprint(u: &[f64]) -> u64 {
    u.iter().fold(0, |hash, value| Random::mix(hash ^ value.to_bits()))
}

impl<'a> Climber<'a> {
    pub(super) fn new(context: Context<'a>, stage: Arc<SecondStage>) -> Result<Self, Stop> {
        Ok(Self {
            context,
            recourse: RecourseLp::new(context, stage)?,
            solver: SetSolver::new(context.set, context.control),
            visited: HashSet::new(),
            summit: None,
            memory: VecDeque::new(),
            has_failed: false,
            random: Random::new(0),
            evaluations: 0,
            work: 0,
        })
    }

    pub(super) fn set_plan(&mut self, stage: Arc<SecondStage>) {
        self.recourse.set_plan(stage);
        self.visited.clear();
        if let Some((_, slope)) = self.summit.take() {
            self.remember(slope);
        }
    }

    fn remember(&mut self, slope: Vec<f64>) {
        self.memory.truncate(MEMORY - 1);
        self.memory.push_front(slope);
    }

    /// A copy that draws other random starts.
    pub(super) fn forked(&self, seed: u64) -> Self {
        Self { random: Random::new(Random::mix(seed)), ..self.clone() }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.recourse.work() + self.solver.search_work()
    }

    /// The mean effort of pricing one scenario.
    pub(super) fn work_per_scenario(&self) -> u64 {
        self.recourse.work() / self.evaluations.max(1) + 1
    }

    /// Climbs from `u`, a point of the set, and offers each scenario on the way to `found`.
    pub(super) fn climb(&mut self, mut u: Vec<f64>, found: &mut Shortlist) -> Result<(), Stop> {
        self.context.control.poll()?;
        for _ in 0..MAX_STEPS {
            if !self.visited.insert(fingerprint(&u)) {
                break;
            }
            self.evaluations += 1;
            let cost = self.recourse.evaluate(&u)?;
            if cost == f64::NEG_INFINITY {
                found.offer(&u, (cost, 0.0));
                break;
            }
            let multipliers = self.recourse.multipliers();
            let rank = (cost, if cost == f64::INFINITY { self.recourse.shortfall(&multipliers) } else { 0.0 });
            found.offer(&u, rank);
            let mut slope = self.recourse.slope_along(&multipliers);
            if self.has_failed && cost.is_finite() && lp::max_norm(&slope) == 0.0 {
                slope = self.slope_beyond(&u)?.unwrap_or(slope);
            }
            self.step(&slope, &mut u)?;
            if cost == f64::INFINITY {
                self.has_failed = true;
                self.remember(slope.clone());
            }
            if self.summit.as_ref().is_none_or(|summit| rank > summit.0) {
                self.summit = Some((rank, slope));
            }
        }
        Ok(())
    }

    /// Where the cost is flat, nothing shows how near `u` is to having no recourse. So it is pushed out of the set, away
    /// from the lowest corner, and the first conflict on the way gives the slope.
    fn slope_beyond(&mut self, u: &[f64]) -> Result<Option<Vec<f64>>, Stop> {
        for push in PUSHES {
            let columns = u.iter().zip(&self.context.set.model.columns);
            let beyond: Vec<f64> = columns.map(|(value, column)| value + push * (value - column.lower)).collect();
            self.evaluations += 1;
            match self.recourse.evaluate(&beyond) {
                Ok(f64::INFINITY) => return Ok(Some(self.recourse.slope())),
                Ok(_) | Err(Stop::Numerical) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(None)
    }

    /// Moves each block to its best vertex for `slope`. A block with nothing to gain stays as it is.
    fn step(&mut self, slope: &[f64], u: &mut [f64]) -> Result<(), Stop> {
        let mut next = u.to_vec();
        for (index, block) in self.context.set.blocks.iter().enumerate() {
            if block.columns.iter().any(|&at| slope[at] != 0.0) {
                self.solver.maximise_block(index, slope, &mut next)?;
                let changes = || block.columns.iter().map(|&at| slope[at] * (next[at] - u[at]));
                if changes().sum::<f64>() > MIN_GAIN * changes().map(f64::abs).sum::<f64>() {
                    block.columns.iter().for_each(|&at| u[at] = next[at]);
                }
            }
        }
        self.work += 300 + 40 * u.len() as u64;
        Ok(())
    }

    /// Climbs from the worst scenario in `found`, after it takes over the blocks that matter at `donor`.
    pub(super) fn cross(&mut self, donor: &[f64], found: &mut Shortlist) -> Result<(), Stop> {
        let Some(mut u) = found.points().next().map(<[f64]>::to_vec) else { return Ok(()) };
        self.recourse.evaluate(&u)?;
        let own = self.recourse.slope();
        self.recourse.evaluate(donor)?;
        let other = self.recourse.slope();
        for block in &self.context.set.blocks {
            let matters = |slope: &[f64]| block.columns.iter().any(|&at| slope[at] != 0.0);
            if matters(&other) && !matters(&own) {
                block.columns.iter().for_each(|&at| u[at] = donor[at]);
            }
        }
        self.climb(u, found)
    }

    /// Climbs from the vertex that is best for `slope`.
    pub(super) fn climb_along(&mut self, slope: &[f64], found: &mut Shortlist) -> Result<(), Stop> {
        self.work += 300 + 40 * slope.len() as u64;
        let start = self.solver.maximise(slope)?;
        self.climb(start, found)
    }

    /// A vertex from anywhere among those that can be worst.
    pub(super) fn random_vertex(&mut self, structures: &[Structure<'_>]) -> Result<Vec<f64>, Stop> {
        let slope = self.random_slope(structures, Style::Anywhere);
        self.solver.maximise(&slope)
    }

    fn random_slope(&mut self, structures: &[Structure<'_>], style: Style) -> Vec<f64> {
        let random = &mut self.random;
        let mut slope = vec![0.0; self.context.set.size()];
        let remembered = self.memory.get(random.below(2 * self.memory.len()));
        let summit = remembered.or(self.summit.as_ref().map(|summit| &summit.1)).filter(|_| style != Style::Anywhere);
        for structure in structures {
            // Whole blocks turn round, which is how a swing from one period to the next is found.
            let turn = if style == Style::Turned && random.below(2) == 0 { -1.0 } else { 1.0 };
            for (index, (&at, column)) in structure.block.columns.iter().zip(&structure.block.model.columns).enumerate()
            {
                let (monotonicity, draw) = (structure.worsening_sign(index), random.fraction());
                slope[at] = match summit {
                    Some(summit) if summit[at] != 0.0 => {
                        summit[at] * (0.5 + draw) * if monotonicity == 0.0 { turn } else { 1.0 }
                    }
                    Some(_) => 1e-9 * if monotonicity == 0.0 { draw - 0.5 } else { monotonicity * draw },
                    None => {
                        (if monotonicity == 0.0 { draw - 0.5 } else { monotonicity * draw })
                            / (column.upper - column.lower).max(1e-9)
                    }
                };
            }
        }
        if let (Style::Kicked(kicks), false) = (style, slope.is_empty()) {
            // Forcing a column to either end leads to a neighbouring vertex.
            let largest = lp::max_norm(&slope);
            for _ in 0..kicks {
                let at = random.below(slope.len());
                let sign = if slope[at] == 0.0 || random.below(3) > 0 { 4.0 } else { -4.0 };
                slope[at] = sign * largest.copysign(slope[at]);
            }
        }
        slope
    }

    /// Climbs from random starts, until about `budget` of effort is spent.
    pub(super) fn explore(
        &mut self,
        structures: &[Structure<'_>],
        budget: u64,
        found: &mut Shortlist,
    ) -> Result<(), Stop> {
        let (end, mut stale) = (self.work() + budget, 0);
        while self.work() < end && stale < MAX_STALE_STARTS {
            let known = self.visited.len();
            let style = STYLES[self.random.below(STYLES.len())];
            let slope = self.random_slope(structures, style);
            self.climb_along(&slope, found)?;
            stale = if self.visited.len() > known { 0 } else { stale + 1 };
        }
        Ok(())
    }
}
