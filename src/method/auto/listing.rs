//! Passes of sieves over the binary plans, each with a higher target than the last, and each a bound once it is complete.

use adaro_solver::Stop;

use super::turn::{Turn, TurnEnd};
use crate::context::Context;
use crate::gate::LowerBound;
use crate::master::Sifter;

/// The plans are shared among this many sieves, once a pass has taken a wave of this effort.
const LANES: usize = 4;
const WAVE_WORK: u64 = 4_000_000;
/// The first target lies this share of the way up from the bound. Steps grow while the effort grows less than this.
const FIRST_STEP: f64 = 0.15;
const STEP_GROWTH: f64 = 1.5;
const GROWTH: u64 = 5;
/// The gap that is assumed while there is no plan to measure it by.
const ASSUMED_GAP: f64 = 0.2;

#[derive(Default)]
struct Pass {
    work: u64,
    /// The plans that it has shown to the judge, each with the worst cost found.
    judged: Vec<(Vec<f64>, f64)>,
}

pub(super) struct Listing<'a> {
    context: Context<'a>,
    /// All have the same target.
    lanes: Vec<Sifter<'a>>,
    /// How many of the run's scenarios they have.
    known: usize,
    pass: Option<Pass>,
    /// The next rise of the target, and the effort of the last pass.
    step: Option<f64>,
    last_work: u64,
    /// The size of the bound when the first pass began.
    size: Option<f64>,
    /// The bound and the estimate after the last pass. Another that leaves both as they are would be repeated for ever.
    last_state: Option<(f64, f64)>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(context: Context<'a>, sifter: Sifter<'a>) -> Self {
        Self {
            context,
            lanes: vec![sifter],
            known: 0,
            pass: None,
            step: None,
            last_work: 0,
            size: None,
            last_state: None,
        }
    }

    /// Goes on until the turn is over, or a pass has shown that nothing beats the leader.
    ///
    /// It ends with [`Stop::MethodLimit`] where it cannot settle the problem: with no plan, or no least cost.
    pub(super) fn take_turn(&mut self, turn: &mut Turn<'_, '_, 'a>) -> Result<TurnEnd, Stop> {
        while !turn.is_over() && !turn.run.is_closed() && turn.judge.estimate() > turn.run.threshold() {
            self.context.control.poll()?;
            let mut pass = self.pass.take().map_or_else(|| self.begin_pass(turn), Ok)?;
            self.catch_up(turn);
            let work = self.run_wave(&mut pass, turn)?;
            pass.work += work;
            if self.lanes.iter().all(|lane| lane.sieve.is_done()) {
                self.end_pass(pass, turn)?;
            } else {
                self.share_out(pass.work);
                self.pass = Some(pass);
            }
            turn.spend(work)?;
        }
        Ok(TurnEnd::Cut)
    }

    fn target(&self) -> f64 {
        self.lanes[0].sieve.target()
    }

    /// Tells the lanes of the run's new scenarios, and of the cost that is now to be beaten.
    fn catch_up(&mut self, turn: &Turn<'_, '_, 'a>) {
        for lane in &mut self.lanes {
            turn.run.scenarios[self.known..].iter().for_each(|u| lane.add_scenario(u));
            lane.sieve.lower_target(turn.judge.cutoff(turn.run));
        }
        self.known = turn.run.scenarios.len();
    }

    fn begin_pass(&mut self, turn: &Turn<'_, '_, 'a>) -> Result<Pass, Stop> {
        let (lower, cutoff) = (turn.run.lower(), turn.judge.cutoff(turn.run));
        let size = *self.size.get_or_insert(lower.abs().max(self.context.form.units.cost.abs()));
        let step =
            *self.step.get_or_insert(FIRST_STEP * if cutoff.is_finite() { cutoff - lower } else { ASSUMED_GAP * size });
        let target = if lower + 2.0 * step < cutoff { lower + step } else { cutoff };
        if !target.is_finite() || (cutoff.is_infinite() && step > size / ASSUMED_GAP) {
            return Err(Stop::MethodLimit);
        }
        self.lanes[0].sieve.restart(target);
        self.lanes[1..].iter_mut().for_each(|lane| lane.sieve.wait(target));
        Ok(Pass::default())
    }

    /// Lets each lane go on to its next plan, and shows those to the judge. Returns the lanes' effort.
    fn run_wave(&mut self, pass: &mut Pass, turn: &mut Turn<'_, '_, 'a>) -> Result<u64, Stop> {
        let work = |lanes: &[Sifter<'_>]| lanes.iter().map(Sifter::work).sum::<u64>();
        let start = work(&self.lanes);
        for x in self.context.workers.map(&mut self.lanes, |lane| lane.next_plan(WAVE_WORK)) {
            let Some(x) = x? else { continue };
            let finding = turn.judge.examine(&x, turn.judge.estimate().min(f64::MAX), turn.run)?;
            let worst =
                finding.scenarios.first().filter(|worst| worst.cost > f64::NEG_INFINITY).ok_or(Stop::MethodLimit)?;
            self.lanes.iter_mut().for_each(|lane| lane.add_scenario(&worst.u));
            pass.judged.push((x, worst.cost));
        }
        if turn.judge.cutoff(turn.run) < self.target() {
            turn.judge.test_leader(turn.run)?;
        }
        Ok(work(&self.lanes) - start)
    }

    /// Gives each idle lane the largest share that another has yet to begin.
    fn share_out(&mut self, work: u64) {
        while work >= WAVE_WORK && self.lanes.len() < LANES {
            let mut lane = self.lanes[0].clone();
            lane.sieve.wait(self.target());
            self.lanes.push(lane);
        }
        for idle in 0..self.lanes.len() {
            if !self.lanes[idle].sieve.is_done() {
                continue;
            }
            let donors = self.lanes.iter_mut().filter_map(|lane| Some((lane.sieve.spare_depth()?, lane)));
            let Some((depth, donor)) = donors.min_by_key(|pair| pair.0) else { return };
            let share = donor.sieve.give_up(depth);
            self.lanes[idle].sieve.take_over(share);
        }
    }

    fn end_pass(&mut self, pass: Pass, turn: &mut Turn<'_, '_, 'a>) -> Result<(), Stop> {
        self.catch_up(turn);
        // Every plan costs more than the target, or has been priced.
        let mut bound = LowerBound::of_cases([self.target()]);
        // A plan that seemed cheaper than the target may have been refuted since.
        for (x, cost) in pass.judged {
            if cost < bound.cost() && !self.lanes[0].is_too_dear(&x)? {
                bound = LowerBound::of_cases([bound.cost(), cost]);
            }
        }
        turn.raise_bound(bound);
        if pass.work < GROWTH * std::mem::replace(&mut self.last_work, pass.work).max(WAVE_WORK) {
            self.step = self.step.map(|step| STEP_GROWTH * step);
        }
        let state = Some((turn.run.lower(), turn.judge.estimate()));
        if std::mem::replace(&mut self.last_state, state) == state { Err(Stop::MethodLimit) } else { Ok(()) }
    }
}
