//! The loop that the methods with affine rules share: a lower bound from scenarios, the best plan with one rule on
//! each cell of a partition, then a finer partition.
//!
//! Few cells bind at any plan. So the plan is chosen against a working set of cells, and the others are bounded at
//! that plan one by one, in parallel, and join the working set only if they cost more. The result is that of one model
//! over all cells. The working set, which is what held the plan back, is then split.

use adaro_solver::{Basis, LpStatus, Status, Stop};

use super::run::{Ending, Run};
use super::scenario_loop::MASTER_GAP_SHARE;
use crate::Phase;
use crate::adversary::Finding;
use crate::adversary::paper::{CellBound, CellQuery, CellShape, bound_cell};
use crate::context::Context;
use crate::gate::Scenario;
use crate::master::{Master, Outcome};
use crate::recourse::{Priced, Recourse};
use crate::rule::{BlockRules, Counterpart, RuleLp, Witness};
use crate::support::lp;

/// The most cells, and the most scenarios, that join a model at once.
const MOST_JOINING: usize = 3;
/// The most memory that the cells' bases may take, in bytes. Their other data is of the same order.
const MOST_BASIS_BYTES: usize = 100_000_000;
/// The most cells in a partition.
const MOST_CELLS: usize = 20_000;

/// A part of a partition. The cells, with the scenarios that splitting them gave, must cover every case.
pub(super) trait Cell: Sized + Send {
    /// Whether cells are ever split. If so, a new plan from the master may show a way to split that the last did not.
    const CAN_SPLIT: bool = true;

    /// What the rule that bounds the cell must hold on.
    fn shape<'a>(&'a self, context: Context<'a>) -> CellShape<'a>;

    /// Splits a cell that held back the plan `x`, for the reason that `witness` gives.
    fn refine(&self, context: Context<'_>, x: &[f64], witness: Option<&Witness>) -> Result<Refinement<Self>, Stop>;
}

/// What comes of splitting a cell.
pub(super) struct Refinement<C> {
    /// `None` if the cell stays as it is.
    pub(super) parts: Option<Vec<C>>,
    pub(super) scenarios: Vec<Scenario>,
}

struct Leaf<C> {
    cell: C,
    basis: Basis,
}

/// A cell of the working set.
struct Working {
    leaf: usize,
    counterpart: Counterpart,
    witness: Option<Witness>,
}

/// Runs until the gap closes or no cell can be split.
pub(super) fn partition_loop<C: Cell>(context: Context<'_>, run: &mut Run<'_>, root: C) -> Result<Ending, Stop> {
    let mut master = Master::new(context);
    for u in &run.scenarios {
        master.add_scenario(u);
    }
    let leaves = vec![Leaf { cell: root, basis: Basis::default() }];
    let mut partition = Partition { context, leaves, pool: run.scenarios.clone(), best: None };
    let mut outcome = partition.raise_lower_bound(&mut master, run)?;
    let mut has_moved = true;
    loop {
        let x = match outcome {
            Outcome::Plan { x, .. } => x,
            Outcome::Infeasible => return Ok(Ending::Infeasible),
            Outcome::Unbounded { ray } => return Ok(Ending::Unbounded { ray }),
        };
        if run.is_closed() || !has_moved || partition.is_too_large() {
            return Ok(Ending::Finished);
        }
        run.enter(Phase::Search);
        let (x, working) = partition.optimise(x, run)?;
        if run.is_closed() {
            run.end_round();
            return Ok(Ending::Finished);
        }
        let (is_finer, known) = (partition.refine(&x, working)?, run.scenarios.len());
        outcome = partition.raise_lower_bound(&mut master, run)?;
        has_moved = is_finer || (C::CAN_SPLIT && run.scenarios.len() > known);
        partition.record_best(run)?;
        run.end_round();
    }
}

struct Partition<'a, C> {
    context: Context<'a>,
    leaves: Vec<Leaf<C>>,
    /// Every scenario met. The master holds those that have hurt one of its plans.
    pool: Vec<Scenario>,
    /// The plan with the least proved cost, and that cost.
    best: Option<(Vec<f64>, f64)>,
}

impl<C: Cell> Partition<'_, C> {
    /// Solves the master over the whole pool.
    fn raise_lower_bound(&self, master: &mut Master<'_>, run: &mut Run<'_>) -> Result<Outcome, Stop> {
        run.enter(Phase::Master);
        loop {
            let outcome = master.solve(MASTER_GAP_SHARE * run.gap())?;
            let Outcome::Plan { x, bound, .. } = &outcome else { return Ok(outcome) };
            run.raise_lower(master.part(), *bound);
            let (known, threshold) = (run.scenarios.len(), run.threshold());
            for scenario in self.price_pool(x)?.into_iter().take(MOST_JOINING) {
                if scenario.cost > threshold && master.add_scenario(&scenario.u) {
                    run.scenarios.push(scenario.u);
                }
            }
            if run.scenarios.len() == known || run.is_closed() {
                return Ok(outcome);
            }
        }
    }

    /// Reports the best plan, with the worst scenario that the pool now has for it.
    fn record_best(&self, run: &mut Run<'_>) -> Result<(), Stop> {
        if let Some((x, cost)) = &self.best {
            run.record(x, &Finding { scenarios: self.price_pool(x)?, proved_cost: Some(*cost), recourse: None })?;
        }
        Ok(())
    }

    /// The pool under the plan `x`, worst first.
    fn price_pool(&self, x: &[f64]) -> Result<Vec<Priced>, Stop> {
        let mut recourse = Recourse::new(self.context, x)?;
        let priced = self.pool.iter().map(|u| recourse.price(u));
        let mut scenarios = priced.collect::<Result<Vec<_>, Stop>>()?;
        scenarios.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        Ok(scenarios)
    }

    /// Goes from the master's plan `x` to the best plan for the partition, recording each plan that it proves.
    fn optimise(&mut self, mut x: Vec<f64>, run: &mut Run<'_>) -> Result<(Vec<f64>, Vec<Working>), Stop> {
        let context = self.context;
        let mut joint = Joint { context, lp: RuleLp::over_plans(&context.form.first), basis: Basis::default() };
        let rules = BlockRules::new(context, context.set);
        let mut joined = run.scenarios.clone();
        joined.iter().try_for_each(|u| rules.write_scenario(&mut joint.lp, u))?;
        let mut working: Vec<Working> = Vec::new();
        let mut level = run.threshold();
        loop {
            let mut scenarios = self.price_pool(&x)?;
            let best_cost = self.best.as_ref().map_or(f64::INFINITY, |best| best.1);
            let worst_known = scenarios.first().map_or(f64::NEG_INFINITY, |scenario| scenario.cost);
            // Rules prove something only for a plan that can beat the best.
            let ceiling = if worst_known < best_cost { best_cost } else { f64::NEG_INFINITY };
            let bounds = self.bound_cells(&x, worst_known.min(run.lower()), ceiling)?;
            let costs = bounds.iter().map(|bound| bound.cost).chain(scenarios.iter().map(|scenario| scenario.cost));
            let cost = costs.fold(f64::NEG_INFINITY, f64::max);
            if cost < best_cost {
                self.best = Some((x.clone(), cost));
                self.record_best(run)?;
            }

            scenarios.retain(|scenario| scenario.cost > level && !joined.contains(&scenario.u));
            let mut costly: Vec<_> = bounds.into_iter().enumerate().collect();
            costly.retain(|(leaf, bound)| bound.cost > level && working.iter().all(|cell| cell.leaf != *leaf));
            if run.is_closed() || (costly.is_empty() && scenarios.is_empty()) {
                return Ok((x, working));
            }
            for scenario in scenarios.into_iter().take(MOST_JOINING) {
                rules.write_scenario(&mut joint.lp, &scenario.u)?;
                joined.push(scenario.u);
            }
            costly.sort_by(|a, b| b.1.cost.total_cmp(&a.1.cost));
            for (leaf, bound) in costly.into_iter().take(MOST_JOINING) {
                let CellShape { set, extra } = self.leaves[leaf].cell.shape(context);
                let counterpart = BlockRules::new(context, set).write(&mut joint.lp, extra)?;
                working.push(Working { leaf, counterpart, witness: bound.witness });
            }

            let Some(plan) = joint.solve(MASTER_GAP_SHARE * run.gap())? else { return Ok((x, working)) };
            for cell in &mut working {
                let set = self.leaves[cell.leaf].cell.shape(context).set;
                let mut witness = Witness::new(context.form, set, &cell.counterpart, &plan.duals);
                if !witness.points.is_empty() {
                    // The duals at one choice of integers do not show what ruled out the others.
                    witness.points.extend(cell.witness.take().into_iter().flat_map(|earlier| earlier.points));
                    cell.witness = Some(witness);
                }
            }
            x = plan.x;
            level = run.threshold().max(plan.cost + MASTER_GAP_SHARE * (run.threshold() - run.lower()));
        }
    }

    /// The best rule for the plan `x` on each cell. [`CellQuery`] explains the two costs.
    fn bound_cells(&mut self, x: &[f64], floor: f64, ceiling: f64) -> Result<Vec<CellBound>, Stop> {
        let context = self.context;
        let query = CellQuery { context, gate: &context.gate.at_plan(x), floor, ceiling };
        let bound = |leaf: &mut Leaf<C>| match bound_cell(query, leaf.cell.shape(context), &mut leaf.basis)? {
            // Smaller cells may give rules that pass. Without them, only other units can help.
            CellBound { is_refused: true, .. } if !C::CAN_SPLIT => Err(Stop::Numerical),
            bound => Ok(bound),
        };
        context.workers.map(&mut self.leaves, bound).into_iter().collect()
    }

    /// Splits the working cells, and says whether any was split.
    fn refine(&mut self, x: &[f64], mut working: Vec<Working>) -> Result<bool, Stop> {
        let mut is_finer = false;
        // From the back, so that removing a leaf moves none that is still to come.
        working.sort_by_key(|cell| std::cmp::Reverse(cell.leaf));
        for Working { leaf, witness, .. } in working {
            let refinement = self.leaves[leaf].cell.refine(self.context, x, witness.as_ref())?;
            for u in refinement.scenarios {
                if !self.pool.contains(&u) {
                    self.pool.push(u);
                }
            }
            if let Some(parts) = refinement.parts {
                let basis = self.leaves.swap_remove(leaf).basis;
                self.leaves.extend(parts.into_iter().map(|cell| Leaf { cell, basis: basis.clone() }));
                is_finer = true;
            }
        }
        Ok(is_finer)
    }

    fn is_too_large(&self) -> bool {
        let bytes: usize = self.leaves.iter().map(|leaf| leaf.basis.rows.len() + leaf.basis.columns.len()).sum();
        self.leaves.len() > MOST_CELLS || bytes > MOST_BASIS_BYTES
    }
}

/// The model that chooses `x` against the working set. It only grows, so each solve starts from the last.
struct Joint<'a> {
    context: Context<'a>,
    lp: RuleLp,
    basis: Basis,
}

struct JointPlan {
    x: Vec<f64>,
    cost: f64,
    /// With the integer columns fixed.
    duals: Vec<f64>,
}

impl Joint<'_> {
    /// `None` if no plan has a rule on each working cell.
    fn solve(&mut self, gap: f64) -> Result<Option<JointPlan>, Stop> {
        let (first, model) = (&self.context.form.first.columns, &self.lp.to_model());
        self.context.control.poll()?;
        let mut lp = lp::build(model, self.context.control)?;
        if self.context.form.has_integer_plan() {
            let gap = gap * self.context.form.units.cost.abs().min(1.0);
            let found = lp::solve(model, &lp::mip_options(gap, self.context.control))?;
            match found.status {
                Status::Optimal => {}
                Status::Infeasible => return Ok(None),
                _ => return Err(lp::stop_of(&found)),
            }
            for (index, (_, value)) in first.iter().zip(&found.values).enumerate().filter(|pair| pair.1.0.integer) {
                lp.set_column_bounds(index, value.round(), value.round());
            }
        }
        if !self.basis.rows.is_empty() {
            lp.set_basis(&self.basis);
        }
        match lp.solve() {
            LpStatus::Optimal => {}
            LpStatus::Infeasible => return Ok(None),
            status => return Err(lp::failure(status)),
        }
        self.basis = lp.basis();
        let x = first.iter().zip(lp.values()).map(|(column, &value)| lp::snap(column, value)).collect();
        Ok(Some(JointPlan { x, cost: lp.objective(), duals: lp.duals().to_vec() }))
    }
}
