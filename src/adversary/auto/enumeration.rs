//! The exact oracle for small sets: price the plan at every vertex that can be worst.

use std::ops::Range;

use adaro_solver::Stop;

use super::shortlist::{Shortlist, rank};
use crate::context::Context;
use crate::faces::{Structure, VertexList};
use crate::recourse::RecourseLp;

/// The list is cut into at most this many stretches, each walked by one warm LP.
const MAX_LANES: usize = 16;
/// The effort that makes a stretch worth a task of its own, and that it spends between looks at the others.
const WAVE_WORK: u64 = 2_000_000;
const SHORTLIST_PER_LANE: usize = 12;

/// One stretch of the list, which is walked as a ring.
struct Lane<'a> {
    vertices: Range<usize>,
    next: usize,
    left: usize,
    recourse: RecourseLp<'a>,
    worst: Shortlist,
}

/// Passes over a complete list of vertices.
pub(super) struct Enumeration {
    /// Each stretch, and the vertex at which its last pass was broken off.
    stretches: Vec<(Range<usize>, usize)>,
    pass_work: u64,
}

impl Enumeration {
    /// For `count` vertices that each take about `work_each` to price.
    pub(super) fn new(count: usize, work_each: u64) -> Self {
        let lanes = (count.saturating_mul(work_each as usize) / WAVE_WORK as usize).clamp(1, MAX_LANES.min(count));
        let stretch = |lane: usize| (count * lane / lanes..count * (lane + 1) / lanes, count * lane / lanes);
        Self { stretches: (0..lanes).map(stretch).collect(), pass_work: 0 }
    }

    /// What a whole pass costs, to judge by the last one.
    pub(super) fn pass_work(&self) -> u64 {
        self.pass_work
    }

    /// Adds the worst vertices to `found`, and says whether all were priced.
    ///
    /// A long pass is broken off once a vertex costs more than `threshold`; the next starts with the unseen ones.
    pub(super) fn pass(
        &mut self,
        context: Context<'_>,
        (list, structures): (&VertexList, &[Structure<'_>]),
        recourse: &RecourseLp<'_>,
        threshold: f64,
        found: &mut Shortlist,
    ) -> Result<bool, Stop> {
        let lane = |(vertices, next): &(Range<usize>, usize)| Lane {
            vertices: vertices.clone(),
            next: *next,
            left: vertices.len(),
            recourse: recourse.clone(),
            worst: Shortlist::new(SHORTLIST_PER_LANE),
        };
        let mut lanes: Vec<Lane<'_>> = self.stretches.iter().map(lane).collect();
        let wave = |lane: &mut Lane<'_>| {
            context.control.poll()?;
            let (mut u, end) = (vec![0.0; context.set.size()], lane.recourse.work() + WAVE_WORK);
            while lane.left > 0 && lane.recourse.work() < end {
                list.write(structures, lane.next, &mut u);
                lane.worst.offer(&u, rank(&mut lane.recourse, &u)?);
                lane.next = if lane.next + 1 == lane.vertices.end { lane.vertices.start } else { lane.next + 1 };
                lane.left -= 1;
            }
            Ok(())
        };
        let is_complete = loop {
            context.workers.map(&mut lanes, wave).into_iter().collect::<Result<(), Stop>>()?;
            let is_complete = lanes.iter().all(|lane| lane.left == 0);
            if is_complete || lanes.iter().any(|lane| lane.worst.worst_cost() > threshold) {
                break is_complete;
            }
        };
        let whole = |lane: &Lane<'_>| {
            let priced = (lane.vertices.len() - lane.left).max(1) as u64;
            (lane.recourse.work() - recourse.work()) / priced * lane.vertices.len() as u64
        };
        self.pass_work = lanes.iter().map(whole).sum();
        for (lane, stretch) in lanes.iter().zip(&mut self.stretches) {
            found.absorb(&lane.worst);
            stretch.1 = lane.next;
        }
        Ok(is_complete)
    }
}
