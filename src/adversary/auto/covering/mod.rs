//! The exact oracle for a budget of a few failures among many: one recourse closes a whole box of vertices.
//!
//! Most choices of failures do little harm, so there is room to serve many at once. Weights that are measured column by
//! column say which boxes are worth a try. They only steer: every vertex is priced, or lies in a box that is.

mod groups;

use std::sync::Arc;

use adaro_solver::Stop;

use super::prover::{Outlook, Prover, Task};
use super::shortlist::{Shortlist, certified_rank};
use crate::Route;
use crate::context::Context;
use crate::form::Form;
use crate::recourse::RecourseLp;
use crate::support::{Lane, Random};
use groups::{Family, Weights};

/// It is tried only on sets with this many vertices for each column, and used only if it saves this factor of the LPs.
const MIN_VERTICES_PER_COLUMN: f64 = 200.0;
const MIN_SAVING: f64 = 4.0;
/// Measuring the weights may take one part in this many of the effort on offer.
const WEIGHING_SHARE: u64 = 8;
const DIVES: u64 = 150;
/// No column weighs less than this share of the room under the threshold, and one that cannot be served weighs this.
const LEAST_WEIGHT: f64 = 1e-3;
const MOST_WEIGHT: f64 = 100.0;
/// Heavier families are split without a try.
const BOX_WEIGHT: f64 = 0.8;
/// Where `u` only adds to demands an affine rule is often exact, so it is given this many times as long.
const MONOTONE_PATIENCE: f64 = 8.0;
const MAX_LANES: usize = 8;
const WAVE_WORK: u64 = 20_000_000;
const WORK_PER_FAMILY: u64 = 100;
const SHORTLIST_PER_LANE: usize = 12;

/// A depth-first search of some of the families.
#[derive(Clone)]
struct Share {
    stack: Vec<Family>,
    /// The family that was closed last.
    last: Option<Family>,
    /// The highest cost of a closed box. Vertices are in `worst`.
    bound: f64,
    worst: Shortlist,
}

/// A share, with the LPs that it has for one turn.
struct Worker<'l, 'a> {
    share: Share,
    boxes: RecourseLp<'l>,
    points: RecourseLp<'a>,
    work: u64,
}

impl Lane for Worker<'_, '_> {
    fn is_busy(&self) -> bool {
        !self.share.stack.is_empty()
    }
}

impl Worker<'_, '_> {
    fn advance(&mut self, order: &Order, threshold: f64, budget: u64) -> Result<(), Stop> {
        let Self { share, boxes, points, work } = self;
        let (start, mut families) = (boxes.work() + points.work(), 0);
        while boxes.work() + points.work() + WORK_PER_FAMILY * families < start + budget {
            let Some(family) = share.stack.last().cloned() else { break };
            let mut is_closed = family.is_vertex();
            if is_closed {
                let u = &order.corners(&family)[..order.lowest.len()];
                share.worst.offer(u, certified_rank(points, u)?);
            } else if family.weight(&order.weights) <= BOX_WEIGHT {
                let cost = cost_of_box(boxes, &order.corners(&family), threshold)?;
                is_closed = cost <= threshold;
                share.bound = if is_closed { share.bound.max(cost) } else { share.bound };
            }
            share.stack.pop();
            if is_closed {
                share.last = Some(family);
            } else {
                // The child that is most like the last box goes first, as it needs the fewest pivots.
                let first = share.stack.len();
                family.split(&order.weights, &mut share.stack);
                share.stack[first..].sort_by_key(|child| share.last.as_ref().map(|last| last.overlap(child)));
            }
            families += 1;
        }
        *work += boxes.work() + points.work() + WORK_PER_FAMILY * families - start;
        Ok(())
    }
}

/// The columns that can move, heaviest first. A weight of one takes up all the room under the threshold.
struct Order {
    /// Each column with its upper bound.
    columns: Vec<(usize, f64)>,
    lowest: Vec<f64>,
    weights: Weights,
}

impl Order {
    fn measure(task: &Task<'_, '_>, boxes: &mut RecourseLp<'_>) -> Result<Self, Stop> {
        let set = &task.context.set.model;
        let lowest: Vec<f64> = set.columns.iter().map(|column| column.lower).collect();
        let (size, mut corners) = (lowest.len(), lowest.repeat(2));
        let base = boxes.evaluate(&corners)?;
        let weight = |cost: f64| {
            let share = (cost - base) / (task.threshold - base);
            if share.is_nan() { MOST_WEIGHT } else { share.clamp(LEAST_WEIGHT, MOST_WEIGHT) }
        };
        let mut weighed = Vec::new();
        for (at, column) in set.columns.iter().enumerate().filter(|pair| pair.1.lower < pair.1.upper) {
            corners[size + at] = column.upper;
            let open = weight(boxes.evaluate(&corners)?);
            corners[at] = column.upper;
            weighed.push(((at, column.upper), (open, weight(boxes.evaluate(&corners)?))));
            (corners[at], corners[size + at]) = (column.lower, column.lower);
            task.context.control.poll()?;
        }
        weighed.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
        let (columns, weights): (Vec<_>, Vec<_>) = weighed.into_iter().unzip();
        Ok(Self { columns, lowest, weights: Weights::new(&weights) })
    }

    /// The lower and then the upper corner of the least box that holds `family`.
    fn corners(&self, family: &Family) -> Vec<f64> {
        let mut corners = self.lowest.repeat(2);
        for group in &family.groups {
            for &(at, upper) in &self.columns[group.start..group.end] {
                corners[self.lowest.len() + at] = upper;
                corners[at] = if group.is_open() { corners[at] } else { upper };
            }
        }
        corners
    }

    /// An unbiased guess at the LPs of a pass, from those on the way to random vertices (Knuth, 1975).
    fn guess_lps(&self, roots: &[Family], boxes: &mut RecourseLp<'_>, threshold: f64) -> Result<f64, Stop> {
        let (mut random, mut per_vertex) = (Random::new(0), 0.0);
        let total = |families: &[Family]| families.iter().map(Family::len).sum::<f64>();
        for _ in 0..DIVES {
            let mut choices = roots.to_vec();
            while !choices.is_empty() {
                let mut draw = random.fraction() * total(&choices);
                let is_drawn = |family: &Family| {
                    draw -= family.len();
                    draw <= 0.0
                };
                let family = choices.swap_remove(choices.iter().position(is_drawn).unwrap_or(0));
                let is_tried = !family.is_vertex() && family.weight(&self.weights) <= BOX_WEIGHT;
                per_vertex += f64::from(is_tried || family.is_vertex()) / family.len();
                choices.clear();
                if !(is_tried && cost_of_box(boxes, &self.corners(&family), threshold)? <= threshold) {
                    family.split(&self.weights, &mut choices);
                }
            }
        }
        Ok(total(roots) * per_vertex / DIVES as f64)
    }
}

/// The cost of one recourse for the whole box, if that is at most `threshold`.
fn cost_of_box(boxes: &mut RecourseLp<'_>, corners: &[f64], threshold: f64) -> Result<f64, Stop> {
    // A box is a shortcut, so one that rounding defeats is only split.
    let cost = boxes.certify_below(corners, threshold);
    cost.or_else(|stop| if stop == Stop::Numerical { Ok(f64::INFINITY) } else { Err(stop) })
}

/// Lends `work` the LP of [`Form::over_boxes`] for the task's plan.
fn with_box_lp<R>(task: &Task<'_, '_>, work: impl FnOnce(RecourseLp<'_>) -> Result<R, Stop>) -> Result<R, Stop> {
    let (context, x) = (task.context, &task.stage.plan);
    let (form, gate) = (context.form.over_boxes(x), context.gate.over_boxes(x));
    work(RecourseLp::new(Context { form: &form, gate: &gate, ..context }, Arc::new(form.at_plan(x)))?)
}

/// Whether raising a column never helps the planner.
fn is_monotone(task: &Task<'_, '_>) -> bool {
    task.structures.iter().all(|structure| (0..structure.columns.len()).all(|at| structure.worsening_sign(at) > 0.0))
}

/// The families that hold every vertex which can be worst, if the set is one budget.
fn roots(task: &Task<'_, '_>) -> Option<Vec<Family>> {
    let [structure] = task.structures else { return None };
    let columns = &structure.block.model.columns;
    let (size, limit) = (columns.iter().filter(|column| column.lower < column.upper).count(), structure.count_limit()?);
    let least = if is_monotone(task) { limit.min(size) } else { 0 };
    Some((least..=limit.min(size)).map(|count| Family::whole(size, count)).collect())
}

#[derive(Default)]
pub(super) struct Covering {
    /// Whether the set, or the weights under some plan, have shown that it does not pay.
    is_unfit: bool,
    order: Option<Order>,
    /// A guess at the effort of a pass, and the effort of that guess until it has been reported.
    pass_work: f64,
    unreported_work: u64,
    /// The pass for the current plan, once it has begun.
    pass: Vec<Share>,
}

impl<'a> Prover<'a> for Covering {
    fn route(&self) -> Option<Route> {
        Some(Route::Covering)
    }

    fn reset(&mut self, _: &Form) {
        *self = Self { is_unfit: self.is_unfit, ..Self::default() };
    }

    fn outlook(&mut self, task: &mut Task<'_, 'a>, work: u64) -> Result<Outlook, Stop> {
        // Boxes that were closed under a higher threshold must be looked at again.
        if self.pass.iter().any(|share| share.bound > task.threshold) {
            self.pass.clear();
        }
        if !self.pass.is_empty() {
            return Ok(Outlook::Finishes);
        }
        let Some(roots) = (!self.is_unfit).then(|| roots(task)).flatten() else { return Ok(Outlook::Idle) };
        let (vertices, size) = (roots.iter().map(Family::len).sum::<f64>(), task.context.set.size() as u64);
        let (work_each, is_forced) = (task.climber.work_per_scenario(), task.context.route == self.route());
        let is_worth_weighing = vertices >= MIN_VERTICES_PER_COLUMN * size as f64
            && (2 * (size + DIVES)).saturating_mul(work_each) <= work / WEIGHING_SHARE;
        if self.order.is_none() && (is_worth_weighing || is_forced) {
            let weighed = with_box_lp(task, |mut boxes| {
                let order = Order::measure(task, &mut boxes)?;
                // Weighing takes two LPs a column, and a box moves about twice as much as one of those.
                let work_each = work_each.min(boxes.work() / size.max(1));
                let lps = order.guess_lps(&roots, &mut boxes, task.threshold)?;
                (self.pass_work, self.unreported_work) = (lps * work_each as f64, boxes.work());
                Ok((MIN_SAVING * lps <= vertices || is_forced).then_some(order))
            });
            self.order = weighed.or_else(|stop| if stop == Stop::Numerical { Ok(None) } else { Err(stop) })?;
            self.is_unfit = self.order.is_none();
        }
        let patience = if is_monotone(task) { MONOTONE_PATIENCE } else { 1.0 };
        if self.order.is_none() || (patience * self.pass_work > work as f64 && !is_forced) {
            return Ok(Outlook::Idle);
        }
        let worst = Shortlist::new(SHORTLIST_PER_LANE);
        self.pass = vec![Share { stack: roots, last: None, bound: f64::NEG_INFINITY, worst }];
        Ok(Outlook::Finishes)
    }

    fn take_turn(&mut self, task: &mut Task<'_, 'a>, budget: u64) -> Result<u64, Stop> {
        let (Some(order), Task { context, threshold, .. }) = (&self.order, &*task) else { return Ok(0) };
        let mut found = task.found.clone();
        let outcome = with_box_lp(task, |boxes| {
            let hire = |share| Worker { share, boxes: boxes.clone(), points: task.climber.recourse.clone(), work: 0 };
            let mut lanes: Vec<_> = self.pass.drain(..).map(hire).collect();
            let work = |lanes: &[Worker<'_, '_>]| lanes.iter().map(|lane| lane.work).sum::<u64>();
            let direct = |lanes: &mut Vec<Worker<'_, 'a>>| {
                lanes.iter().for_each(|lane| found.absorb(&lane.share.worst));
                if work(lanes) > 0 {
                    share_out(lanes);
                }
                (found.worst_cost() <= *threshold && work(lanes) < budget).then_some(WAVE_WORK.min(budget))
            };
            let advance = |lane: &mut Worker<'_, 'a>, &budget: &u64| lane.advance(order, *threshold, budget);
            let outcome =
                context.workers.run_lanes(context.control, &mut lanes, direct, advance).map(|()| work(&lanes));
            self.pass = lanes.into_iter().map(|lane| lane.share).collect();
            outcome
        });
        *task.found = found;
        Ok(outcome? + std::mem::take(&mut self.unreported_work))
    }

    fn proved_cost(&self) -> f64 {
        let cost = |share: &Share| {
            if share.stack.is_empty() { share.bound.max(share.worst.worst_cost()) } else { f64::INFINITY }
        };
        self.pass.iter().map(cost).reduce(f64::max).unwrap_or(f64::INFINITY)
    }
}

/// Gives each idle lane the largest family that another would come to last.
fn share_out(lanes: &mut Vec<Worker<'_, '_>>) {
    for index in 0..MAX_LANES {
        if lanes.get(index).is_some_and(Worker::is_busy) {
            continue;
        }
        let spare = |lane: &Worker<'_, '_>| lane.share.stack.iter().rev().skip(1).map(Family::len).fold(0.0, f64::max);
        let donors = lanes.iter_mut().filter(|lane| lane.share.stack.len() > 1);
        let Some(donor) = donors.max_by(|a, b| spare(a).total_cmp(&spare(b))) else { return };
        let largest = spare(donor);
        let place = donor.share.stack.iter().position(|family| family.len() == largest).unwrap_or(0);
        let stack = vec![donor.share.stack.remove(place)];
        let share = Share { stack, ..donor.share.clone() };
        let lane = Worker { share, boxes: donor.boxes.clone(), points: donor.points.clone(), work: 0 };
        match lanes.get_mut(index) {
            Some(idle) => idle.share.stack = lane.share.stack,
            None => lanes.push(lane),
        }
    }
}
