//! The master in `x` alone: each scenario speaks only through Benders cuts, made when a plan violates it.

use adaro_solver::{Event, GrowingSearch, Stop};

use super::separator::{Scan, Separator};
use super::statement::{Outcome, first_stage_search, gap_at, plan_of};
use crate::context::Context;
use crate::form::Form;
use crate::gate::Scenario;

/// The share of the gap by which the worst cost may be understated.
const CUT_GAP_SHARE: f64 = 0.5;
/// A fractional point is cut only while it understates the cost by this much, relatively.
const FRACTIONAL_GAP: f64 = 0.01;
/// The scenarios are dealt out to this many tasks.
const LANES: usize = 4;
const SCAN: Scan = Scan { first: 16, most: usize::MAX, climbs: false };

pub(super) struct Cuts<'a> {
    form: &'a Form,
    search: GrowingSearch,
    separator: Separator<'a>,
    /// How many scenarios the separator has.
    known: usize,
    /// By how much a plan's cost may be understated, relatively: the least that any round has allowed.
    understatement: f64,
}

impl<'a> Cuts<'a> {
    pub(super) fn new(context: Context<'a>) -> Result<Self, Stop> {
        let (form, separator) = (context.form, Separator::new(context, LANES)?);
        let search = first_stage_search(form, context.control)?;
        Ok(Self { form, search, separator, known: 0, understatement: f64::INFINITY })
    }

    pub(super) fn work(&self) -> u64 {
        self.search.work() + self.separator.work()
    }

    /// Goes on from the last plan `x`, with `scenarios` extending those of the last call.
    /// `None` if that needs more than `budget`, or if the cuts leave the cost unbounded.
    pub(super) fn solve(
        &mut self,
        scenarios: &[Scenario],
        x: &[f64],
        gap: f64,
        budget: u64,
    ) -> Result<Option<Outcome>, Stop> {
        let (form, end) = (self.form, self.work().saturating_add(budget));
        let Self { search, separator, known, understatement, .. } = self;
        scenarios[std::mem::replace(known, scenarios.len())..].iter().rev().for_each(|u| separator.add(u));
        let rows = separator.separate(x, f64::NEG_INFINITY, SCAN)?.into_iter().map(|cut| cut.row);
        search.add_lazy_rows(rows.collect()).map_err(|_| Stop::Numerical)?;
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
            match separator.separate(&x, cost + gap_at(form, gap, cost), SCAN) {
                Ok(cuts) => cuts.into_iter().for_each(|cut| reply.add_row(cut.row)),
                Err(stop) => reply.stop(stop),
            }
        });
        match Outcome::of(form, &found.map_err(|_| Stop::Numerical)?) {
            Err(Stop::MethodLimit) => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
