//! Passes of the sieve over binary plans, each with a higher target than the last, and each a bound once it is complete.

use adaro_solver::Stop;

use super::turn::{Turn, TurnEnd};
use crate::context::Context;
use crate::master::{Halt, Scan, Separator, Sieve};

/// A part of a plan gets a quick look. A whole one is held to every scenario.
const PART_SCAN: Scan = Scan { first: 1, most: 2, climbs: true };
const PLAN_SCAN: Scan = Scan { first: 2, most: usize::MAX, climbs: true };
/// Cuts are made this share of the way to the middle of the box, which picks a strong one where there are many.
const NUDGE: f64 = 1e-4;
/// The first target lies this share of the way up from the bound. Steps grow while the effort grows less than this.
const FIRST_STEP: f64 = 0.15;
const STEP_GROWTH: f64 = 1.5;
const GROWTH: u64 = 5;
/// The gap that is assumed while there is no plan to measure it by.
const ASSUMED_GAP: f64 = 0.2;
/// The run hears of the effort in portions of this size.
const REPORT_INTERVAL: u64 = 10_000_000;
/// Parts for which cuts have not paid are still tried once in this many.
const RETRY: u64 = 256;

/// Cuts for a part are made with all that is undecided at each of these values. Which is strong depends on the model.
const RESTS: [f64; 2] = [0.0, 1.0];

/// What has happened at the parts with some number of ones.
#[derive(Clone, Default)]
struct Record {
    met: u64,
    /// The searches below such a part, and their effort.
    searches: u64,
    search_work: u64,
    /// For the cuts at each kind of point: how often they ruled it out, and their effort.
    tries: [(u64, u64); 2],
}

impl Record {
    fn is_worth_a_try(&self, kind: usize) -> bool {
        let (hits, work) = self.tries[kind];
        let saving = (hits + 1) as f64 * (self.search_work as f64 / self.searches.max(1) as f64);
        self.searches == 0 || saving >= work as f64 || self.met % RETRY == 0
    }
}

pub(super) struct Listing<'a> {
    context: Context<'a>,
    sieve: Sieve,
    separator: Separator<'a>,
    /// How many of the run's scenarios the separator has.
    known: usize,
    /// By number of ones.
    records: Vec<Record>,
    /// The parts being searched below: the number of ones, and the effort when each was met.
    open: Vec<(usize, u64)>,
    /// The effort when the current pass began; `None` between passes.
    pass: Option<u64>,
    /// The plans that it has shown to the judge, each with the worst cost found.
    judged: Vec<(Vec<f64>, f64)>,
    /// The next rise of the target, and the effort of the last pass.
    step: Option<f64>,
    last_work: u64,
    /// The bound and the estimate after the last pass. Another that leaves both as they are would be repeated for ever.
    last_state: Option<(f64, f64)>,
}

impl<'a> Listing<'a> {
    /// `None` unless the plans are binary. `relaxed` solves their LP relaxation.
    pub(super) fn new(context: Context<'a>, relaxed: &[f64]) -> Result<Option<Self>, Stop> {
        let Some(sieve) = Sieve::new(context, relaxed) else { return Ok(None) };
        Ok(Some(Self {
            context,
            sieve,
            separator: Separator::new(context, 1)?,
            known: 0,
            records: vec![Record::default(); relaxed.len() + 1],
            open: Vec::new(),
            pass: None,
            judged: Vec::new(),
            step: None,
            last_work: 0,
            last_state: None,
        }))
    }

    fn work(&self) -> u64 {
        self.sieve.work() + self.separator.work()
    }

    /// Goes on until the turn is over, or a pass has shown that nothing beats the leader.
    ///
    /// It ends with [`Stop::MethodLimit`] where it cannot settle the problem: with no plan, or no least cost.
    pub(super) fn take_turn(&mut self, turn: &mut Turn<'_, '_, 'a>) -> Result<TurnEnd, Stop> {
        while !turn.is_over() && !turn.run.is_closed() && turn.judge.estimate() > turn.run.threshold() {
            self.context.control.poll()?;
            self.catch_up(turn);
            let start = self.work();
            if self.pass.is_none() {
                self.begin_pass(turn)?;
            }
            self.sieve.lower_target(turn.judge.cutoff(turn.run));
            while self.pass.is_some() && self.work() < start + REPORT_INTERVAL {
                match self.sieve.advance() {
                    Halt::Part(ones) => self.meet_part(ones)?,
                    Halt::Plan => self.meet_plan(turn)?,
                    Halt::End => self.end_pass(turn)?,
                }
            }
            turn.spend(self.work() - start)?;
        }
        Ok(TurnEnd::Cut)
    }

    fn catch_up(&mut self, turn: &Turn<'_, '_, 'a>) {
        turn.run.scenarios[self.known..].iter().for_each(|u| self.separator.add(u));
        self.known = turn.run.scenarios.len();
    }

    fn begin_pass(&mut self, turn: &mut Turn<'_, '_, 'a>) -> Result<(), Stop> {
        let (lower, cutoff) = (turn.run.lower(), turn.judge.cutoff(turn.run));
        let size = lower.abs().max(self.context.form.units.cost.abs());
        let step =
            *self.step.get_or_insert(FIRST_STEP * if cutoff.is_finite() { cutoff - lower } else { ASSUMED_GAP * size });
        let target = if lower + 2.0 * step < cutoff { lower + step } else { cutoff };
        if !target.is_finite() || (cutoff.is_infinite() && step > size / ASSUMED_GAP) {
            return Err(Stop::MethodLimit);
        }
        self.sieve.restart(target);
        self.pass = Some(self.work());
        Ok(())
    }

    fn end_pass(&mut self, turn: &mut Turn<'_, '_, 'a>) -> Result<(), Stop> {
        let Some(start) = self.pass.take() else { return Ok(()) };
        self.close_parts(0);
        self.catch_up(turn);
        let mut bound = self.sieve.target();
        // A plan that seemed cheaper than the target may have been refuted since.
        for (x, cost) in std::mem::take(&mut self.judged) {
            if cost < bound && self.separator.separate(&x, bound, PLAN_SCAN)?.is_empty() {
                bound = cost;
            }
        }
        turn.raise_bound(bound);
        let state = (turn.run.lower(), turn.judge.estimate());
        if self.last_state.replace(state) == Some(state) {
            return Err(Stop::MethodLimit);
        }
        let work = self.work() - start;
        if work < GROWTH * std::mem::replace(&mut self.last_work, work).max(REPORT_INTERVAL) {
            self.step = self.step.map(|step| STEP_GROWTH * step);
        }
        Ok(())
    }

    /// Notes that the searches below the parts with at least this many ones are over.
    fn close_parts(&mut self, ones: usize) {
        let work = self.work();
        while let Some((ones, start)) = self.open.pop_if(|part| part.0 >= ones) {
            self.records[ones].searches += 1;
            self.records[ones].search_work += work - start;
        }
    }

    fn meet_part(&mut self, ones: usize) -> Result<(), Stop> {
        self.close_parts(ones);
        self.records[ones].met += 1;
        for (kind, rest) in RESTS.into_iter().enumerate() {
            if self.records[ones].is_worth_a_try(kind) {
                let start = self.work();
                let is_hit = self.cut(self.sieve.plan(rest), PART_SCAN)?;
                let ((hits, work), spent) = (self.records[ones].tries[kind], self.work() - start);
                self.records[ones].tries[kind] = (hits + u64::from(is_hit), work + spent);
                if is_hit {
                    return Ok(());
                }
            }
        }
        self.open.push((ones, self.work()));
        Ok(())
    }

    /// Gives the sieve cuts from near `x`, and says whether they rule out its current part or plan.
    fn cut(&mut self, x: Vec<f64>, scan: Scan) -> Result<bool, Stop> {
        let columns = x.into_iter().zip(&self.context.form.first.columns);
        let near: Vec<f64> = columns.map(|(x, column)| x + NUDGE * (0.5 * (column.lower + column.upper) - x)).collect();
        let cuts = self.separator.separate(&near, self.sieve.target(), scan)?;
        Ok(cuts.iter().any(|cut| self.sieve.add_cut(&cut.row)))
    }

    /// Shows that the sieve's plan costs more than the target, or else lets the judge see it.
    fn meet_plan(&mut self, turn: &mut Turn<'_, '_, 'a>) -> Result<(), Stop> {
        let x = self.sieve.plan(0.0);
        if self.cut(x.clone(), PLAN_SCAN)? || !self.context.gate.passes_plan(&x) {
            return Ok(());
        }
        if let Some(cut) = self.separator.separate(&x, self.sieve.target(), PLAN_SCAN)?.first() {
            self.sieve.add_cut(&cut.row);
            return Ok(());
        }
        let finding = turn.judge.examine(&x, turn.judge.estimate().min(f64::MAX), turn.run)?;
        let worst =
            finding.scenarios.first().filter(|worst| worst.cost > f64::NEG_INFINITY).ok_or(Stop::MethodLimit)?;
        self.separator.add(&worst.u);
        self.judged.push((x, worst.cost));
        if turn.judge.cutoff(turn.run) < self.sieve.target() {
            turn.judge.test_leader(turn.run)?;
            self.sieve.lower_target(turn.judge.cutoff(turn.run));
        }
        Ok(())
    }
}
