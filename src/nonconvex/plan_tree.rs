//! Uncertain costs with an integer recourse: branch on the plan, and bound each node by letting the adversary go first
//! (Kämmerling and Kurtz, 2020; Arslan and Detienne, 2022).
//!
//! The planner then answers with a mixture of decisions. Once all of them share one plan, the bound is that plan's cost.

use std::rc::Rc;

use adaro_solver::{Model, Stop};

use super::Setting;
use super::adversary::{Adversary, Aim};
use super::mixtures::{Game, Member};
use super::rounds::CUTOFF_SHARE;
use crate::adversary::Finding;
use crate::gate::LowerBound;
use crate::method::{Ending, Run};
use crate::support::Ranked;
use crate::{Part, Phase};

/// The shares of the gap that one search may leave open, and that the limits on one plan may.
const SEARCH_GAP_SHARE: f64 = 0.4;
const PLAN_GAP_SHARE: f64 = 0.6;
/// A node that cannot be pruned is split once its limits differ by this multiple of its distance to the cutoff.
const ROUGHNESS: f64 = 1.5;
/// That distance, relatively, while there is no plan to measure it by.
const ASSUMED_GAP: f64 = 0.01;
/// Pricing single plans may take one part in this many of the effort.
const HEURISTIC_SHARE: u64 = 6;
/// A node hands on its mixture and this many of its other members, those that are cheapest at its centre.
const SPARE_MEMBERS: usize = 60;

/// For a problem in which only costs are uncertain: whether a mixture's continuous columns of the plan can give way to
/// their mean. The recourse must not read them, and only over a polytope is the adversary's value that of a mean.
pub(super) fn applies(setting: Setting<'_>) -> bool {
    let form = setting.form;
    let is_continuous_plan = |at: usize| form.first.columns.get(at).is_some_and(|column| !column.integer);
    match setting.set.is_polytope() {
        true => !form.rows.iter().flat_map(|row| &row.terms.first).any(|entry| is_continuous_plan(entry.0)),
        false => !(0..form.plan_size()).any(is_continuous_plan),
    }
}

struct Node {
    /// Each column that has been branched on, with its bounds; later entries are tighter.
    branchings: Vec<(usize, f64, f64)>,
    members: Vec<Rc<Member>>,
    /// A scenario under which no decisions of the node cost less than `bound`.
    centre: Vec<f64>,
    bound: f64,
    /// How far the last branching moved the parent's mixture, whether upwards, and what that mixture cost.
    origin: Option<(f64, bool, f64)>,
}

struct Tree<'a> {
    setting: Setting<'a>,
    model: Model,
    open: Ranked<f64, Node>,
    /// The child that a dive goes on with.
    next: Option<Node>,
    /// The least bound of the nodes that have been closed.
    closed: f64,
    /// For each column and direction, the total gain per unit of the branchings so far, and their number.
    gains: Vec<[(f64, f64); 2]>,
    priced: Vec<Vec<f64>>,
    work: u64,
    heuristic_work: u64,
}

/// `None` if the cost can fall without limit, or the gap is left open. The general method then takes over.
pub(super) fn solve(setting: Setting<'_>, run: &mut Run<'_>) -> Result<Option<Ending>, Stop> {
    let (form, centre) = (setting.form, run.scenarios[0].to_vec());
    let mut tree = Tree {
        setting,
        model: form.at_scenario(&centre),
        open: Ranked::default(),
        next: None,
        closed: f64::INFINITY,
        gains: vec![[(0.0, 0.0); 2]; form.plan_size()],
        priced: Vec::new(),
        work: 0,
        heuristic_work: 0,
    };
    if let Some(x) = run.start_plan.clone() {
        let mut finding = Finding::default();
        Adversary::new(setting).examine(
            &x,
            Aim::exact(setting, PLAN_GAP_SHARE * run.gap()),
            &run.scenarios,
            &mut finding,
        )?;
        run.record(&x, &finding)?;
    }
    run.enter(Phase::Master);
    tree.open.push(
        0.0,
        Node { branchings: Vec::new(), members: Vec::new(), centre, bound: f64::NEG_INFINITY, origin: None },
    );
    while let Some(node) = tree.next.take().or_else(|| tree.open.pop()).filter(|_| !run.is_closed()) {
        if !tree.visit(node, run)? {
            return Ok(None);
        }
        let open = tree.open.peek().into_iter().chain(&tree.next);
        let bound = LowerBound::of_cases(open.map(|node| node.bound).chain([tree.closed]));
        if bound.cost() == f64::INFINITY {
            return Ok(Some(Ending::Infeasible));
        }
        run.raise_lower(Part::PlanTree, bound);
    }
    Ok(run.is_closed().then_some(Ending::Finished))
}

impl Tree<'_> {
    /// Closes a node or opens its two halves. Returns false if it meets a ray.
    fn visit(&mut self, node: Node, run: &mut Run<'_>) -> Result<bool, Stop> {
        let mut model = self.model.clone();
        for &(at, lower, upper) in &node.branchings {
            (model.columns[at].lower, model.columns[at].upper) = (lower, upper);
        }
        let mut game = Game::new(self.setting, model, &[], node.centre.clone())?;
        game.lower = node.bound;
        game.admit(node.members.clone())?;
        let choice = loop {
            let (cutoff, lower) = (run.cutoff_below(run.upper(), CUTOFF_SHARE), game.lower);
            if lower >= cutoff || game.has_rays {
                break None;
            }
            let choice = self.choose(&game);
            let distance = (cutoff - game.upper).min(ASSUMED_GAP * game.upper.abs());
            let room = run.threshold_above(lower) - lower;
            let allowed = if choice.is_some() { ROUGHNESS * distance } else { 0.0 }.max(PLAN_GAP_SHARE * room);
            let is_known = game.upper - lower <= allowed;
            if (is_known && (choice.is_none() || game.upper < cutoff))
                || !game.play(SEARCH_GAP_SHARE * run.gap(), cutoff)?
            {
                break self.choose(&game);
            }
            if node.branchings.is_empty() && game.lower.is_finite() {
                run.raise_lower(Part::PlanTree, LowerBound::of_cases([game.lower]));
            }
        };
        self.work += game.work();
        if let (Some((step, is_up, before)), Some(&(at, ..))) = (node.origin, node.branchings.last()) {
            let gain = (game.upper.min(run.upper()) - before).max(0.0) / step;
            let total = &mut self.gains[at][usize::from(is_up)];
            *total = if gain.is_finite() { (total.0 + gain, total.1 + 1.0) } else { *total };
        }
        match choice {
            _ if game.has_rays => return Ok(false),
            Some((at, value)) => {
                self.try_likeliest_plan(&game, run)?;
                self.branch(&node, &game, at, value);
            }
            None => {
                self.closed = self.closed.min(game.lower);
                if game.upper < run.upper() && self.choose(&game).is_none() {
                    self.record(&game, run)?;
                }
            }
        }
        Ok(true)
    }

    /// The integer column on which the mixture's members differ most usefully, and their mean value of it.
    fn choose(&self, game: &Game<'_>) -> Option<(usize, f64)> {
        let mixture = game.mixture();
        let typical = [0, 1].map(|side| {
            let (gain, count) =
                self.gains.iter().fold((0.0, 0.0), |sum, gains| (sum.0 + gains[side].0, sum.1 + gains[side].1));
            if gain > 0.0 { gain / count } else { 1.0 }
        });
        let candidate = |at: usize| {
            let values = || mixture.iter().map(|(member, _)| member.decisions[at]);
            let (least, most) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
            let mean: f64 = mixture.iter().map(|(member, weight)| weight * member.decisions[at]).sum();
            let below = mean.floor().min(most - 1.0).max(least);
            let value = mean.clamp(below + 1e-6, below + 1.0 - 1e-6);
            let gain = |side: usize| (self.gains[at][side].0 + 0.5 * typical[side]) / (self.gains[at][side].1 + 0.5);
            (least < most).then(|| (at, value, gain(0) * (value - below) * gain(1) * (below + 1.0 - value)))
        };
        let columns = &self.setting.form.first.columns;
        let candidates = (0..columns.len()).filter(|&at| columns[at].integer).filter_map(candidate);
        candidates.max_by(|a, b| a.2.total_cmp(&b.2)).map(|best| (best.0, best.1))
    }

    fn branch(&mut self, node: &Node, game: &Game<'_>, at: usize, value: f64) {
        let mut members = game.members.clone();
        members.sort_by(|a, b| a.cost(&game.centre).total_cmp(&b.cost(&game.centre)));
        let mixture = game.mixture();
        let (column, last) = (&self.model.columns[at], node.branchings.iter().rfind(|known| known.0 == at));
        let (lower, upper) = last.map_or((column.lower, column.upper), |last| (last.1, last.2));
        for (lower, upper, is_up) in [(lower, value.floor(), false), (value.ceil(), upper, true)] {
            let fits = members.iter().filter(|member| (lower..=upper).contains(&member.decisions[at]));
            let is_kept = |(rank, member): &(usize, &Rc<Member>)| {
                *rank < SPARE_MEMBERS || mixture.iter().any(|used| Rc::ptr_eq(used.0, member))
            };
            let child = Node {
                branchings: [&node.branchings[..], &[(at, lower, upper)]].concat(),
                members: fits.enumerate().filter(is_kept).map(|pair| Rc::clone(pair.1)).collect(),
                centre: game.centre.clone(),
                bound: game.lower,
                origin: Some((if is_up { lower - value } else { value - upper }, is_up, game.upper)),
            };
            if is_up == (value - value.floor() > 0.5) {
                self.next = Some(child);
            } else {
                self.open.push(-game.lower, child);
            }
        }
    }

    /// Prices the plan that is nearest to the mixture's mean among those of its members, if effort allows.
    fn try_likeliest_plan(&mut self, node: &Game<'_>, run: &mut Run<'_>) -> Result<(), Stop> {
        let (setting, mixture, size) = (self.setting, node.mixture(), self.setting.form.plan_size());
        let mean = |at: usize| mixture.iter().map(|(member, weight)| weight * member.decisions[at]).sum::<f64>();
        let mean: Vec<f64> = (0..size).map(mean).collect();
        let distance = |x: &[f64]| x.iter().zip(&mean).map(|(a, b)| (a - b).abs()).sum::<f64>();
        let plans = mixture.iter().map(|(member, _)| &member.decisions[..size]);
        let plan = plans
            .filter(|x| !self.priced.iter().any(|known| known == x))
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let Some(x) = plan.filter(|_| self.heuristic_work * HEURISTIC_SHARE <= self.work) else { return Ok(()) };
        self.priced.push(x.to_vec());
        let mut game = Game::new(setting, setting.form.recourse_at(x, &node.centre), x, node.centre.clone())?;
        game.admit(node.members.iter().filter(|member| member.decisions[..size] == *x).cloned().collect())?;
        let ceiling = run.cutoff_below(run.upper(), CUTOFF_SHARE);
        let aim = Aim { ceiling, ..Aim::exact(setting, PLAN_GAP_SHARE * run.gap()) };
        let outcome = game.settle(aim, SEARCH_GAP_SHARE * run.gap());
        self.heuristic_work += game.work();
        if game.upper < run.upper() && !game.has_rays && outcome.is_ok() {
            self.record(&game, run)?;
        }
        outcome
    }

    /// Records the plan of a mixture whose members agree on its integer columns. The others are their mean.
    fn record(&self, game: &Game<'_>, run: &mut Run<'_>) -> Result<(), Stop> {
        let (setting, mixture) = (self.setting, game.mixture());
        let total: f64 = mixture.iter().map(|used| used.1).sum();
        let mean =
            |at: usize| mixture.iter().map(|(member, weight)| weight / total * member.decisions[at]).sum::<f64>();
        let x = setting.snapped(&(0..setting.form.plan_size()).map(mean).collect::<Vec<_>>());
        let finding = game.finding()?;
        run.scenarios = finding.scenarios.iter().map(|worst| worst.u.clone()).collect();
        run.record(&x, &finding)?;
        run.end_round();
        Ok(())
    }
}
