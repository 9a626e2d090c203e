//! The general oracle: split the set into cells, until one pattern of the integer recourse proves each.
//!
//! Where a pattern fails is a good place to look for a worse scenario, so the same loop raises the lower limit.

mod cell;
mod witness;

use std::sync::Arc;

use adaro_solver::Stop;

use super::Setting;
use super::adversary::{Adversary, Aim};
use super::answer::Costed;
use crate::adversary::Finding;
use crate::gate::Scenario;
use crate::recourse::Priced;
use crate::support::Ranked;
use cell::Cell;

/// Over a continuous set the cells need never all close, so their number has a limit; and so has a chain of cuts.
const MAX_CELLS: usize = 10_000;
const MAX_CUTS: usize = 200;
/// The most scenarios that one pattern is sought for, and the effort of that search for each.
const MAX_SHARED: usize = 12;
const SHARING_WORK: u64 = 10_000_000;
/// A cell that a shared pattern closes pays for this many searches that find none.
const SHARING_REWARD: u32 = 1;

/// A scenario with a recourse that is good enough.
#[derive(Clone)]
struct Sample {
    u: Scenario,
    y: Arc<[f64]>,
    /// Limits on the scenario's cost.
    lower: f64,
    upper: f64,
}

/// An open cell.
struct Node {
    cell: Cell,
    /// The scenario whose pattern is tried next, and others of the cell that the pattern was chosen for.
    sample: Option<Sample>,
    served: Vec<Sample>,
    /// A proved limit on the cost over the cell.
    cap: f64,
}

struct Search<'s, 'a> {
    adversary: &'s mut Adversary<'a>,
    setting: Setting<'a>,
    x: &'s [f64],
    aim: Aim,
    /// The scenario with the highest proved cost.
    worst: Option<Priced>,
    /// The recourse there, with its cost.
    reply: Option<Costed>,
    open: Ranked<(f64, f64), Node>,
    /// The highest cap of the cells that are closed, or cannot be split.
    closed: f64,
}

pub(super) fn examine(
    adversary: &mut Adversary<'_>,
    x: &[f64],
    aim: Aim,
    starts: &[Scenario],
    finding: &mut Finding,
) -> Result<(), Stop> {
    let setting = adversary.setting;
    let (open, closed) = (Ranked::default(), f64::INFINITY);
    let mut search = Search { adversary, setting, x, aim, worst: None, reply: None, open, closed };
    let outcome = search.run(starts);
    let cap = search.open.items().map(|node| node.cap).fold(search.closed, f64::max);
    let recourse = search.reply.map(|(y, cost)| (y.to_vec(), cost));
    *finding = Finding { recourse, ..Finding::of(search.worst.into_iter().collect()) };
    outcome.and(finding.add_proof(cap, &setting.form.units))
}

impl Search<'_, '_> {
    fn worst_cost(&self) -> f64 {
        self.worst.as_ref().map_or(f64::NEG_INFINITY, |worst| worst.cost)
    }

    fn threshold(&self) -> f64 {
        self.aim.threshold(self.worst_cost())
    }

    fn run(&mut self, starts: &[Scenario]) -> Result<(), Stop> {
        let mut first: Option<Sample> = None;
        for u in starts {
            let Some(sample) = self.sample(u.clone())? else { return Ok(()) };
            first = first.filter(|known| known.lower >= sample.lower).or(Some(sample));
        }
        self.push(Node { cell: Cell::whole(self.setting), sample: first, served: Vec::new(), cap: f64::INFINITY });
        self.closed = f64::NEG_INFINITY;
        let (mut end, mut count) = (u64::MAX, 0);
        let is_finite = self.setting.set.is_finite();
        while self.worst_cost() < self.aim.ceiling && self.adversary.work() < end && (is_finite || count < MAX_CELLS) {
            let Some(node) = self.open.pop() else { break };
            // Its cap counts until its parts are safely among the open cells.
            let (cap, closed) = (node.cap, self.closed);
            self.closed = closed.max(cap);
            self.closed = closed.max(if cap <= self.threshold() { cap } else { self.visit(node)? });
            if self.worst_cost() > self.aim.floor {
                end = end.min(self.adversary.work().saturating_add(self.aim.patience));
            }
            count += 1;
        }
        Ok(())
    }

    /// Costly scenarios come first, since each makes the other cells easier. Estimates shrink only by splitting, so over
    /// a continuous set it is the highest cap that matters.
    fn push(&mut self, node: Node) {
        let is_finite = self.setting.set.is_finite();
        let promise = node.sample.as_ref().map_or(f64::INFINITY, |sample| sample.lower);
        self.open.push((if is_finite { 0.0 } else { node.cap }, promise), node);
    }

    /// Prices `u`. `None` if it reaches the ceiling, and so ends the search.
    fn sample(&mut self, u: Scenario) -> Result<Option<Sample>, Stop> {
        let enough = self.aim.enough(self.worst_cost());
        let answer = self.adversary.answerer.answer(self.x, &u, self.aim, enough)?;
        if self.worst.is_none() || answer.lower > self.worst_cost() {
            self.worst = Some(Priced { u: u.clone(), cost: answer.lower });
            // Only a recourse that is the best to within the gap is worth showing.
            let most = Aim::exact(self.setting, self.aim.gap).threshold(answer.lower);
            self.reply = answer.recourse.clone().filter(|recourse| recourse.1 <= most && recourse.1.is_finite());
        }
        let recourse = answer.recourse.filter(|_| answer.lower < self.aim.ceiling);
        Ok(recourse.map(|(y, upper)| Sample { u, y, lower: answer.lower, upper }))
    }

    /// Closes a cell or opens its parts. Returns the cap of whatever it does not leave open.
    fn visit(&mut self, mut node: Node) -> Result<f64, Stop> {
        let (setting, x) = (self.setting, self.x);
        setting.control().poll()?;
        let sample = match node.sample.take() {
            Some(sample) => sample,
            None => {
                let (point, work) = node.cell.deepest_point(setting)?;
                self.adversary.work += work;
                let Some(u) = point else { return Ok(f64::NEG_INFINITY) };
                let Some(sample) = self.sample(setting.gate.admit(u)?)? else { return Ok(node.cap) };
                sample
            }
        };
        if node.cell.is_point() {
            return Ok(node.cap.min(sample.upper));
        }
        let verdict = witness::judge(setting, &node.cell, [x, &sample.u, &sample.y], self.threshold())?;
        self.adversary.work += verdict.work;
        node.cap = node.cap.min(verdict.cap);
        if node.cap <= self.threshold() {
            self.adversary.sharing_credit += if node.served.is_empty() { 0 } else { SHARING_REWARD };
            return Ok(node.cap);
        }
        let u = verdict.worst.and_then(|u| setting.gate.admit_given(&u)).ok_or(Stop::Numerical)?;
        let Some(other) = self.sample(u)?.filter(|_| node.cap > self.threshold()) else { return Ok(node.cap) };
        if verdict.estimated.is_empty() && self.share_pattern(&mut node, &sample, &other)? {
            self.push(node);
            return Ok(f64::NEG_INFINITY);
        }
        let Some(parts) = self.split(&node.cell, &sample, &other.u, &verdict.estimated)? else { return Ok(node.cap) };
        for cell in parts {
            // Beyond a new cut the failing point may lie on another open side, and the deepest point says more.
            let is_beyond =
                cell.cuts.len() > node.cell.cuts.len() && cell.cuts.last().is_some_and(|cut| cut.lower.is_finite());
            let sample = [&other, &sample].into_iter().find(|each| !is_beyond && cell.holds(&each.u)).cloned();
            self.push(Node { cell, sample, served: Vec::new(), cap: node.cap });
        }
        Ok(f64::NEG_INFINITY)
    }

    /// Seeks one pattern for `other`, `sample` and those before them, which spares a split. Says whether it found one.
    fn share_pattern(&mut self, node: &mut Node, sample: &Sample, other: &Sample) -> Result<bool, Stop> {
        let (enough, form) = (self.aim.enough(self.worst_cost()), self.setting.form);
        let is_mixed = form.has_integer_recourse() && form.recourse.iter().any(|column| !column.integer);
        let is_new = node.served.iter().chain([sample]).all(|known| known.u != other.u);
        if !(is_mixed && is_new && enough.is_finite() && self.adversary.sharing_credit > 0) {
            return Ok(false);
        }
        node.served.push(sample.clone());
        let points: Vec<&[f64]> = [other].into_iter().chain(&node.served).map(|each| &each.u[..]).collect();
        let found = match points.len() {
            ..=MAX_SHARED => {
                self.adversary.answerer.share(self.x, &points, enough, SHARING_WORK * points.len() as u64)?
            }
            _ => None,
        };
        let Some((y, upper)) = found.filter(|_| node.cell.holds(&other.u)) else {
            self.adversary.sharing_credit -= 1;
            return Ok(false);
        };
        self.adversary.answerer.remember(&y);
        node.sample = Some(Sample { y, upper, ..other.clone() });
        Ok(true)
    }

    /// Parts a cell on which the pattern of `sample` has failed at `failure`, if that can be done.
    fn split(
        &mut self,
        cell: &Cell,
        sample: &Sample,
        failure: &[f64],
        estimated: &[usize],
    ) -> Result<Option<[Cell; 2]>, Stop> {
        let (setting, anchor) = (self.setting, &sample.u);
        let tangent = witness::tangent(setting, [self.x, failure, &sample.y], self.aim.enough(self.worst_cost()))?;
        self.adversary.work += tangent.work;
        let gain = |at: usize| tangent.slope[at] * (failure[at] - anchor[at]);
        let differs = |&at: &usize| setting.set.model.columns[at].integer && failure[at] != anchor[at];
        if let Some(at) = (0..anchor.len()).filter(differs).max_by(|&a, &b| gain(a).total_cmp(&gain(b))) {
            return Ok(cell.split_at(setting, at, 0.5 * (failure[at] + anchor[at])));
        }
        // The tangent parts the two points if the pattern itself fails, and not only the estimate of its products.
        let rise: f64 = (0..anchor.len()).map(gain).sum();
        let is_cuttable = tangent.excess > 0.0 && tangent.excess.is_finite() && rise >= (1.0 - 1e-6) * tangent.excess;
        if is_cuttable && cell.cuts.len() < MAX_CUTS {
            let level: f64 = tangent.slope.iter().zip(failure).map(|(slope, value)| slope * value).sum();
            return Ok(cell.cut(&tangent.slope, level - tangent.excess.min(rise)));
        }
        let widest = estimated.iter().copied().max_by(|&a, &b| cell.span(setting, a).total_cmp(&cell.span(setting, b)));
        Ok(widest.and_then(|at| cell.split_at(setting, at, 0.5 * (cell.bounds[at].0 + cell.bounds[at].1))))
    }
}
