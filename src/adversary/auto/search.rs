//! Shares the starts of the cheap search among several climbers.

use std::sync::Arc;

use adaro_solver::Stop;

use super::ascent::Climber;
use super::shortlist::Shortlist;
use crate::context::Context;
use crate::faces::Structure;
use crate::form::SecondStage;

const MAX_LANES: u64 = 4;
/// The least effort that is worth a task of its own.
const LANE_WORK: u64 = 60_000;

pub(super) struct Search<'a> {
    context: Context<'a>,
    /// The first climber does all the work on small models. The others start as copies of it.
    lanes: Vec<Climber<'a>>,
    /// The effort that the copies were born with.
    inherited_work: u64,
}

impl<'a> Search<'a> {
    pub(super) fn new(context: Context<'a>, stage: Arc<SecondStage>) -> Result<Self, Stop> {
        Ok(Self { context, lanes: vec![Climber::new(context, stage)?], inherited_work: 0 })
    }

    pub(super) fn climber(&mut self) -> &mut Climber<'a> {
        &mut self.lanes[0]
    }

    /// The effort so far.
    pub(super) fn work(&self) -> u64 {
        self.lanes.iter().map(Climber::work).sum::<u64>() - self.inherited_work
    }

    pub(super) fn work_per_scenario(&self) -> u64 {
        self.lanes[0].work_per_scenario()
    }

    pub(super) fn set_plan(&mut self, stage: &Arc<SecondStage>) {
        self.lanes.iter_mut().for_each(|lane| lane.set_plan(Arc::clone(stage)));
    }

    /// Climbs from each of `starts`, and then from random starts until about `budget` more is spent.
    pub(super) fn run(
        &mut self,
        structures: &[Structure<'_>],
        starts: &[&[f64]],
        budget: u64,
        found: &mut Shortlist,
    ) -> Result<(), Stop> {
        let expected = budget + starts.len() as u64 * self.work_per_scenario();
        let count = (expected / LANE_WORK).clamp(1, MAX_LANES) as usize;
        while self.lanes.len() < count {
            self.inherited_work += self.lanes[0].work();
            self.lanes.push(self.lanes[0].forked(self.lanes.len() as u64));
        }
        let mut tasks: Vec<_> = self.lanes[..count].iter_mut().enumerate().collect();
        let run = |(index, lane): &mut (usize, &mut Climber<'a>)| {
            let mut own = found.emptied();
            for start in starts.iter().skip(*index).step_by(count) {
                lane.climb(start.to_vec(), &mut own)?;
            }
            lane.explore(structures, budget / count as u64, &mut own).map(|()| own)
        };
        for own in self.context.workers.map(&mut tasks, run) {
            found.absorb(&own?);
        }
        Ok(())
    }
}
