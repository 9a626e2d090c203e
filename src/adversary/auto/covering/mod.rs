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
use crate::support::Lane;
use groups::{Family, Weights};

/// It is tried only on sets with this many vertices for each column, and used only if it saves this factor of the LPs.
const MIN_VERTICES_PER_COLUMN: f64 = 50.0;
const MIN_SAVING: f64 = 4.0;
/// Measuring the weights may take one part in this many of the effort on offer.
const WEIGHING_SHARE: u64 = 4;
/// No column weighs less than this share of the room under the threshold, and one that cannot be served weighs this.
const LEAST_WEIGHT: f64 = 1e-3;
const MOST_WEIGHT: f64 = 100.0;
/// The weight up to which boxes are tried grows with each success, and shrinks with each failure.
const GROWTH: f64 = 1.002;
const SHRINKAGE: f64 = 0.99;
const MAX_LANES: usize = 8;
const WAVE_WORK: u64 = 20_000_000;
const WORK_PER_FAMILY: u64 = 100;
const SHORTLIST_PER_LANE: usize = 12;

/// A depth-first search of some of the families.
#[derive(Clone)]
struct Share {
    stack: Vec<Family>,
    /// Heavier families are split without a try.
    most_weight: f64,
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
            } else if family.weight(&order.weights) <= share.most_weight {
                // A box is a shortcut, so one that rounding defeats is only split.
                let cost = boxes.certify(&order.corners(&family));
                let cost = cost.or_else(|stop| if stop == Stop::Numerical { Ok(f64::INFINITY) } else { Err(stop) })?;
                is_closed = cost <= threshold;
                share.bound = if is_closed { share.bound.max(cost) } else { share.bound };
                share.most_weight = MOST_WEIGHT.min(share.most_weight * if is_closed { GROWTH } else { SHRINKAGE });
            }
            share.stack.pop();
            if !is_closed {
                family.split(&order.weights, &mut share.stack);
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
    /// Also returns the effort.
    fn measure(task: &Task<'_, '_>) -> Result<(Self, u64), Stop> {
        let set = &task.context.set.model;
        let lowest: Vec<f64> = set.columns.iter().map(|column| column.lower).collect();
        let (size, mut corners) = (lowest.len(), lowest.repeat(2));
        with_box_lp(task, |mut boxes| {
            let base = boxes.evaluate(&corners)?;
            let weight = |cost: f64| ((cost - base) / (task.threshold - base)).min(MOST_WEIGHT).max(LEAST_WEIGHT);
            let mut weighed = Vec::new();
            for (at, column) in set.columns.iter().enumerate().filter(|pair| pair.1.lower < pair.1.upper) {
                task.context.control.poll()?;
                corners[size + at] = column.upper;
                let open = weight(boxes.evaluate(&corners)?);
                corners[at] = column.upper;
                weighed.push(((at, column.upper), (open, weight(boxes.evaluate(&corners)?))));
                (corners[at], corners[size + at]) = (column.lower, column.lower);
            }
            weighed.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
            let (columns, weights): (Vec<_>, Vec<_>) = weighed.into_iter().unzip();
            Ok((Self { columns, lowest, weights: Weights::new(&weights) }, boxes.work()))
        })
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

    /// How many LPs would close `roots` if the weights were exact. Counting ends at `most`.
    fn count_lps(&self, roots: &[Family], most: f64) -> f64 {
        let (mut stack, mut count) = (roots.to_vec(), 0.0);
        while let Some(family) = stack.pop().filter(|_| count < most) {
            if family.is_vertex() || family.weight(&self.weights) <= 1.0 {
                count += 1.0;
            } else {
                family.split(&self.weights, &mut stack);
            }
        }
        count
    }
}

/// Lends `work` the LP of [`Form::over_boxes`] for the task's plan.
fn with_box_lp<R>(task: &Task<'_, '_>, work: impl FnOnce(RecourseLp<'_>) -> Result<R, Stop>) -> Result<R, Stop> {
    let (context, x) = (task.context, &task.stage.plan);
    let (form, gate) = (context.form.over_boxes(x), context.gate.over_boxes(x));
    work(RecourseLp::new(Context { form: &form, gate: &gate, ..context }, Arc::new(form.at_plan(x)))?)
}

/// The families that hold every vertex which can be worst, if the set is one budget.
fn roots(task: &Task<'_, '_>) -> Option<Vec<Family>> {
    let [structure] = task.structures else { return None };
    let columns = &structure.block.model.columns;
    let movable = || (0..columns.len()).filter(|&at| columns[at].lower < columns[at].upper);
    let (size, limit) = (movable().count(), structure.count_limit()?);
    let least = if movable().all(|at| structure.worsening_sign(at) > 0.0) { limit.min(size) } else { 0 };
    Some((least..=limit.min(size)).map(|count| Family::whole(size, count)).collect())
}

#[derive(Default)]
pub(super) struct Covering {
    /// Whether the set, or the weights under some plan, have shown that it does not pay.
    is_unfit: bool,
    order: Option<Order>,
    /// The effort that a pass is known to exceed, and that which has not been reported.
    least_work: u64,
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
            && 2 * size * work_each <= work / WEIGHING_SHARE
            && work / 2 >= self.least_work;
        if !(is_worth_weighing || is_forced) {
            return Ok(Outlook::Idle);
        }
        let order = match &mut self.order {
            Some(order) => order,
            empty => {
                let (order, work) = Order::measure(task)?;
                self.unreported_work += work;
                empty.insert(order)
            }
        };
        let (useful, affordable) = (vertices / MIN_SAVING, (work / work_each) as f64);
        // With no rival left the offer has no limit, but the count needs one.
        let most = useful.min(affordable).min(f64::from(u32::MAX >> 8));
        if !is_forced && order.count_lps(&roots, most) >= most {
            (self.is_unfit, self.least_work) = (most < affordable, work);
            return Ok(Outlook::Idle);
        }
        let worst = Shortlist::new(SHORTLIST_PER_LANE);
        self.pass = vec![Share { stack: roots, most_weight: 1.0, bound: f64::NEG_INFINITY, worst }];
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
