//! The general exact oracle: branch on faces of the set, and close each with an affine rule or at its vertex.

use std::sync::Arc;

use adaro_solver::{Basis, Stop};

use super::ascent::Climber;
use super::shortlist::{Shortlist, certified_rank};
use crate::faces::{Face, Next, Structure};
use crate::rule::{Hints, RuleFinder, RuleInputs, Verdict};
use crate::support::Lane;

/// Open faces are shared among at most this many tasks, each with a rule LP of its own.
const MAX_LANES: usize = 4;
/// The effort that a lane spends between looks at the others.
const WAVE_WORK: u64 = 30_000_000;
/// Climbing from the rule's hints may take one part in this many of the effort.
const CLIMB_SHARE: u64 = 10;

/// Below the root, a rule LP may stop once its cost is this share of the way from the worst known up to the threshold.
/// The rest is room for rounding in the verifier.
const FLOOR_SHARE: f64 = 0.9;
/// A dual scenario is rounded to a vertex. A column that no row has a view on stands at one half, and should go up.
const ROUND_UP_FROM: f64 = 0.49;
/// Among columns that the duals do not blame, the one that moves the rows most is split first.
const TIE_BREAK: f64 = 1e-12;
/// Later waves grow to one part in this many of the effort so far, so that lanes seldom wait for each other.
const WAVE_SHARE: u64 = 16;

/// A face of the whole set: one of each block.
#[derive(Clone)]
struct Node {
    faces: Vec<Face>,
    /// The share of the tree that hangs below this node.
    weight: f64,
    /// The least cost proved for the face by the rule of an ancestor.
    cap: f64,
    /// The basis of the parent's LP, for a node that does not follow its parent at once.
    basis: Option<Arc<Basis>>,
}

/// A depth-first search of part of the tree.
#[derive(Clone)]
struct Branch<'a> {
    stack: Vec<Node>,
    finder: RuleFinder,
    climber: Climber<'a>,
    found: Shortlist,
    /// The largest cost proved by a rule that closed a face. Vertices are in `found`.
    bound: f64,
    /// The effort of everything but the current finder and the climber.
    other_work: u64,
    climb_work: u64,
    nodes: u64,
    root_value: Option<f64>,
    /// The effort since the lanes last met.
    fresh_work: u64,
}

impl Lane for Branch<'_> {
    fn is_busy(&self) -> bool {
        !self.stack.is_empty()
    }
}

impl Branch<'_> {
    fn work(&self) -> u64 {
        self.other_work + self.finder.work() + self.climber.work()
    }

    fn advance(&mut self, inputs: RuleInputs<'_>, threshold: f64, budget: u64, most_nodes: u64) -> Result<(), Stop> {
        let end = self.work() + budget;
        while self.work() < end && self.found.worst_cost() <= threshold && self.nodes < most_nodes {
            let Some(mut node) = self.stack.pop() else { break };
            inputs.context.control.poll()?;
            self.other_work += 1000 + 20 * inputs.context.set.size() as u64;
            if let Some(u) = vertex_of(inputs, &node.faces) {
                self.found.offer(&u, certified_rank(&mut self.climber.recourse, &u)?);
                continue;
            }
            if !self.finder.covers(inputs, &node.faces) {
                self.other_work += self.finder.work();
                self.finder = RuleFinder::new(inputs, &node.faces)?;
            } else if let Some(basis) = node.basis.take() {
                self.finder.set_basis(&basis);
            }
            // Below the root any rule under the threshold will do, which lets the LP stop sooner.
            let known = self.found.worst_cost();
            let floor = if self.nodes == 0 {
                known
            } else {
                known + (FLOOR_SHARE * (threshold - known)).min(known.abs().max(1.0))
            };
            let until = self.finder.work() + end.saturating_sub(self.work());
            match self.finder.examine(inputs, &node.faces, (floor, threshold), until)? {
                Verdict::Proved(cost) => self.bound = self.bound.max(cost),
                Verdict::Open { cost, hints } => {
                    node.cap = node.cap.min(cost);
                    if self.nodes == 0 {
                        self.root_value = hints.value;
                    }
                    self.climb_from(inputs, &hints)?;
                    self.branch(inputs, node, &hints);
                }
                Verdict::Unfinished => {
                    self.stack.push(node);
                    break;
                }
            }
            self.nodes += 1;
        }
        Ok(())
    }

    fn climb_from(&mut self, inputs: RuleInputs<'_>, hints: &Hints) -> Result<(), Stop> {
        for dual_scenario in &hints.dual_scenarios {
            if self.nodes > 0 && self.climb_work * CLIMB_SHARE > self.work() {
                break;
            }
            let columns = dual_scenario.iter().zip(&inputs.context.set.model.columns);
            let slope: Vec<f64> =
                columns.map(|(share, c)| (share - ROUND_UP_FROM) / (c.upper - c.lower).max(1e-9)).collect();
            let before = self.climber.work();
            self.climber.climb_along(&slope, &mut self.found)?;
            self.climb_work += self.climber.work() - before;
        }
        Ok(())
    }

    /// Splits where the rule's rows disagree most, and visits the side that the cost leans to first.
    fn branch(&mut self, inputs: RuleInputs<'_>, node: Node, hints: &Hints) {
        let place = &inputs.context.set.place;
        let span = |at: usize| node.faces[place[at].0].columns[place[at].1];
        let blame = |at: usize| hints.blame.get(at).copied().unwrap_or(0.0);
        let score = |at: usize| {
            let reach: f64 = inputs.stage.columns[at].iter().map(|entry| entry.1.abs()).sum();
            blame(at) + TIE_BREAK * reach * (span(at).upper - span(at).lower)
        };
        let best = |columns: &mut dyn Iterator<Item = usize>| columns.max_by(|&a, &b| score(a).total_cmp(&score(b)));
        let is_blameless = hints.value.is_some() && hints.blame.iter().all(|&blame| blame == 0.0);
        // The duals show neither that a block's LP relaxation is loose, nor that what is left of a block is empty.
        let goes_first = |structure: &&Structure<'_>| {
            let columns = || structure.block.columns.iter().zip(&structure.block.model.columns);
            let has_switch = columns().any(|(&at, column)| column.integer && span(at).is_open());
            let is_begun =
                || columns().any(|(&at, column)| span(at).upper - span(at).lower < column.upper - column.lower);
            (has_switch && columns().any(|(&at, column)| !column.integer && blame(at) > 0.0))
                || (is_blameless && is_begun())
        };
        let first = inputs.structures.iter().filter(goes_first).flat_map(|structure| &structure.block.columns);
        let can_move = |&at: &usize| span(at).lower < span(at).upper;
        let blamed =
            best(&mut first.copied().filter(can_move)).or_else(|| best(&mut (0..place.len()).filter(can_move)));
        let Some(blamed) = blamed else { return };
        // A loose column narrows only as the rest of its block is decided.
        let (block, structure) = (place[blamed].0, &inputs.structures[place[blamed].0]);
        let children = match best(&mut structure.block.columns.iter().copied().filter(|&at| span(at).is_open())) {
            Some(at) => {
                let (face, column) = (&node.faces[block], place[at].1);
                let mut children =
                    face.bisect(structure, column).unwrap_or_else(|| face.split_column(structure, column)).into_vec();
                if hints.dual_scenarios.first().is_some_and(|dual_scenario| dual_scenario[at] < 0.5) {
                    children.reverse();
                }
                children
            }
            None => match node.faces[block].next(structure) {
                Next::Split(children) => children.into_vec(),
                Next::Vertex(point) => vec![node.faces[block].pinned(&point)],
            },
        };
        let first = self.stack.len();
        self.push_children(&node, block, children);
        let (basis, last) = (self.finder.basis().map(Arc::new), self.stack.len().saturating_sub(1));
        self.stack[first.min(last)..last].iter_mut().for_each(|child| child.basis.clone_from(&basis));
    }

    /// The last child is visited first.
    fn push_children(&mut self, node: &Node, block: usize, children: Vec<Face>) {
        let weight = node.weight / children.len() as f64;
        for child in children {
            let mut faces = node.faces.clone();
            faces[block] = child;
            self.stack.push(Node { faces, weight, cap: node.cap, basis: None });
        }
    }
}

/// The one point that `faces` leave, if every block's vertex is known.
fn vertex_of(inputs: RuleInputs<'_>, faces: &[Face]) -> Option<Vec<f64>> {
    if faces.iter().flat_map(|face| &face.columns).any(|span| span.is_open()) {
        return None;
    }
    let mut u = vec![0.0; inputs.context.set.size()];
    for (face, structure) in faces.iter().zip(inputs.structures) {
        let Next::Vertex(point) = face.next(structure) else { return None };
        structure.block.columns.iter().zip(point).for_each(|(&at, value)| u[at] = value);
    }
    Some(u)
}

/// A search that can be left and taken up again, so that several can share the effort.
pub(super) struct FaceSearch<'a> {
    lanes: Vec<Branch<'a>>,
    work: u64,
}

impl<'a> FaceSearch<'a> {
    /// `found` holds the worst scenarios known, of which the worst has a finite cost.
    pub(super) fn new(inputs: RuleInputs<'_>, climber: &Climber<'a>, found: &Shortlist) -> Result<Self, Stop> {
        let faces: Vec<Face> =
            inputs.structures.iter().map(Face::root).collect::<Option<_>>().ok_or(Stop::Numerical)?;
        let lane = Branch {
            finder: RuleFinder::new(inputs, &faces)?,
            stack: vec![Node { faces, weight: 1.0, cap: f64::INFINITY, basis: None }],
            climber: climber.clone(),
            found: found.clone(),
            bound: f64::NEG_INFINITY,
            other_work: 0,
            climb_work: 0,
            nodes: 0,
            root_value: None,
            fresh_work: 0,
        };
        Ok(Self { work: lane.finder.work(), lanes: vec![lane] })
    }

    /// The effort so far.
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// Whether the rule for the whole set has been tried.
    pub(super) fn is_past_root(&self) -> bool {
        self.lanes[0].nodes > 0
    }

    /// The value of the rule LP for the whole set, once that is known and if the LP could be solved.
    pub(super) fn root_value(&self) -> Option<f64> {
        self.lanes.iter().find_map(|lane| lane.root_value)
    }

    /// Spends about `budget`, and returns the worst cost proved so far, which may be infinite.
    /// Ends early once a scenario in `found` costs more than `threshold`, and after the root.
    pub(super) fn advance(
        &mut self,
        inputs: RuleInputs<'_>,
        threshold: f64,
        budget: u64,
        found: &mut Shortlist,
    ) -> Result<f64, Stop> {
        let (end, most_nodes) = (self.work + budget, if self.is_past_root() { u64::MAX } else { 1 });
        let work = &mut self.work;
        let direct = |lanes: &mut Vec<Branch<'a>>| {
            for lane in lanes.iter_mut() {
                *work += std::mem::take(&mut lane.fresh_work);
                found.absorb(&lane.found);
            }
            if *work >= end || found.worst_cost() > threshold || lanes[0].nodes >= most_nodes {
                return None;
            }
            if *work > WAVE_WORK {
                share_out(lanes);
            }
            let busy = lanes.iter().filter(|lane| lane.is_busy()).count().max(1) as u64;
            Some(((end - *work) / busy + 1).min(WAVE_WORK.max(*work / WAVE_SHARE)))
        };
        inputs.context.workers.run_lanes(inputs.context.control, &mut self.lanes, direct, |lane, &budget| {
            let before = lane.work();
            lane.advance(inputs, threshold, budget, most_nodes).map(|()| lane.fresh_work = lane.work() - before)
        })?;
        let costs = self.lanes.iter().flat_map(|lane| lane.stack.iter().map(|node| node.cap).chain([lane.bound]));
        Ok(costs.fold(found.worst_cost(), f64::max))
    }
}

/// Gives each idle lane the shallowest open node of another, with a copy of that lane's LP.
fn share_out(lanes: &mut Vec<Branch<'_>>) {
    for index in 0..MAX_LANES {
        if lanes.get(index).is_some_and(Branch::is_busy) {
            continue;
        }
        let donors = lanes.iter_mut().filter(|lane| lane.stack.len() > 1);
        let Some(donor) = donors.max_by(|a, b| a.stack[0].weight.total_cmp(&b.stack[0].weight)) else { return };
        let mut lane = Branch { stack: Vec::new(), ..donor.clone() };
        lane.stack.push(donor.stack.remove(0));
        match lanes.get_mut(index) {
            Some(idle) => {
                lane.bound = lane.bound.max(idle.bound);
                *idle = lane;
            }
            None => lanes.push(lane),
        }
    }
}
