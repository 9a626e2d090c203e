//! The exact oracle for small sets: price the plan at every vertex that can be worst.

use std::ops::Range;

use adaro_solver::Stop;

use super::prover::{Outlook, Prover, Task};
use super::shortlist::{Shortlist, certified_rank};
use crate::faces::VertexList;
use crate::form::Form;
use crate::recourse::RecourseLp;
use crate::support::Lane;

/// The list is cut into at most this many segments, each walked by one warm LP.
const MAX_SEGMENTS: usize = 16;
/// The effort that makes a segment worth a task of its own, and that it spends between looks at the others.
const WAVE_WORK: u64 = 2_000_000;
/// A vertex is priced this many times quicker from its neighbour than the search prices one from anywhere.
const NEIGHBOUR_DISCOUNT: u64 = 2;
const SHORTLIST_PER_SEGMENT: usize = 12;

/// One segment of the list, which is walked as a ring.
struct Segment<'a> {
    vertices: Range<usize>,
    next: usize,
    left: usize,
    recourse: RecourseLp<'a>,
    worst: Shortlist,
}

impl Lane for Segment<'_> {
    fn is_busy(&self) -> bool {
        self.left > 0
    }
}

/// Passes over a complete list of vertices.
#[derive(Default)]
pub(super) struct Enumeration<'a> {
    list: VertexList,
    /// Each segment, and the vertex at which its last pass was broken off. Empty until a pass is affordable.
    segments: Vec<(Range<usize>, usize)>,
    /// The pass for the current plan, once it has begun.
    pass: Vec<Segment<'a>>,
}

impl<'a> Prover<'a> for Enumeration<'a> {
    /// The next pass starts with the vertices that this one has not seen.
    fn reset(&mut self, _: &Form) {
        self.segments.iter_mut().zip(self.pass.drain(..)).for_each(|(segment, lane)| segment.1 = lane.next);
    }

    /// Once enumeration has won, it keeps the job.
    fn outlook(&mut self, task: &mut Task<'_, 'a>, work: u64) -> Result<Outlook, Stop> {
        if self.segments.is_empty() {
            let work_each = task.climber.work_per_scenario().div_ceil(NEIGHBOUR_DISCOUNT);
            let Some(count) = self.list.count(task.context, task.structures, work_each, work)? else {
                return Ok(Outlook::Idle);
            };
            let parts =
                (count.saturating_mul(work_each as usize) / WAVE_WORK as usize).clamp(1, MAX_SEGMENTS.min(count));
            let segment = |part: usize| (count * part / parts..count * (part + 1) / parts, count * part / parts);
            self.segments = (0..parts).map(segment).collect();
        }
        Ok(Outlook::Finishes)
    }

    fn take_turn(&mut self, task: &mut Task<'_, 'a>, budget: u64) -> Result<u64, Stop> {
        let Task { context, structures, threshold, .. } = *task;
        if self.pass.is_empty() {
            let recourse = &mut task.climber.recourse;
            // Built once here, the gate is shared by the copies.
            recourse.gate();
            let start = |(vertices, next): &(Range<usize>, usize)| Segment {
                vertices: vertices.clone(),
                next: *next,
                left: vertices.len(),
                recourse: recourse.clone(),
                worst: Shortlist::new(SHORTLIST_PER_SEGMENT),
            };
            self.pass = self.segments.iter().map(start).collect();
        }
        let work = |lanes: &[Segment<'_>]| lanes.iter().map(|lane| lane.recourse.work()).sum::<u64>();
        let start = work(&self.pass);
        let direct = |lanes: &mut Vec<Segment<'_>>| {
            lanes.iter().for_each(|lane| task.found.absorb(&lane.worst));
            (task.found.worst_cost() <= threshold && work(lanes) - start < budget).then_some(WAVE_WORK)
        };
        context.workers.run_lanes(context.control, &mut self.pass, direct, |lane, budget| {
            let (mut u, end) = (vec![0.0; context.set.size()], lane.recourse.work() + budget);
            while lane.left > 0 && lane.recourse.work() < end {
                self.list.write(structures, lane.next, &mut u);
                lane.worst.offer(&u, certified_rank(&mut lane.recourse, &u)?);
                lane.next = if lane.next + 1 == lane.vertices.end { lane.vertices.start } else { lane.next + 1 };
                lane.left -= 1;
            }
            Ok(())
        })?;
        Ok(work(&self.pass) - start)
    }

    fn proved_cost(&self) -> f64 {
        let cost = |lane: &Segment<'_>| if lane.is_busy() { f64::INFINITY } else { lane.worst.worst_cost() };
        self.pass.iter().map(cost).reduce(f64::max).unwrap_or(f64::INFINITY)
    }
}
