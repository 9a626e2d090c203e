//! Feeds a sieve with Benders cuts, at those parts of plans where they have been worth their LPs.

use adaro_solver::Stop;

use super::{Halt, Sieve};
use crate::context::Context;
use crate::gate::Scenario;
use crate::master::{Scan, Separator};

/// A part of a plan gets a quick look. A whole one is held to every scenario.
const PART_SCAN: Scan = Scan { first: 1, most: 2, climbs: true };
const PLAN_SCAN: Scan = Scan { first: 2, most: usize::MAX, climbs: true };
/// Cuts are made this share of the way to the middle of the box, which picks a strong one where there are many.
const NUDGE: f64 = 1e-4;
/// Cuts for a part are made with all that is undecided at each of these values. Which is strong depends on the model.
const RESTS: [f64; 2] = [0.0, 1.0];
/// Parts for which cuts have not paid are still tried once in this many.
const RETRY: u64 = 256;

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
        self.searches == 0 || saving >= work as f64 || self.met.is_multiple_of(RETRY)
    }
}

/// A sieve for a share of the plans, with warm LPs of its own.
#[derive(Clone)]
pub(crate) struct Sifter<'a> {
    context: Context<'a>,
    pub(crate) sieve: Sieve,
    separator: Separator<'a>,
    /// By number of ones.
    records: Vec<Record>,
    /// The parts being searched below: the number of ones, and the effort when each was met.
    open: Vec<(usize, u64)>,
}

impl<'a> Sifter<'a> {
    /// `None` unless the plans are binary. `relaxed` solves their LP relaxation.
    pub(crate) fn new(context: Context<'a>, relaxed: &[f64]) -> Result<Option<Self>, Stop> {
        let Some(sieve) = Sieve::new(context, relaxed) else { return Ok(None) };
        let records = vec![Record::default(); relaxed.len() + 1];
        Ok(Some(Self { context, sieve, separator: Separator::new(context, 1)?, records, open: Vec::new() }))
    }

    pub(crate) fn work(&self) -> u64 {
        self.sieve.pool.work + self.separator.work()
    }

    pub(crate) fn add_scenario(&mut self, u: &Scenario) {
        self.separator.add(u);
    }

    /// Goes on for about `budget`, or to the end of its share, or to a plan that no known scenario takes past the target.
    pub(crate) fn next_plan(&mut self, budget: u64) -> Result<Option<Vec<f64>>, Stop> {
        let end = self.work() + budget;
        while self.work() < end {
            match self.sieve.advance() {
                Halt::Part(ones) => self.meet_part(ones)?,
                Halt::Plan => {
                    let x = self.sieve.plan(0.0);
                    if !self.cut(x.clone(), PLAN_SCAN)? && self.context.gate.passes_plan(&x) && !self.is_too_dear(&x)? {
                        return Ok(Some(x));
                    }
                }
                Halt::End => {
                    self.close_parts(0);
                    break;
                }
            }
        }
        Ok(None)
    }

    /// Whether some known scenario takes the plan `x` past the target.
    pub(crate) fn is_too_dear(&mut self, x: &[f64]) -> Result<bool, Stop> {
        let cuts = self.separator.separate(x, self.sieve.target(), PLAN_SCAN)?;
        Ok(cuts.first().map(|cut| self.sieve.add_cut(&cut.row)).is_some())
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
}
