//! One branch-and-cut tree in `x` alone, with scenarios found and turned into Benders cuts inside it.

use std::sync::Arc;

use adaro_solver::{Event, Model, Progress, Reply, Row, Stop};

use super::judge::{Judge, SEARCH_GAP_SHARE};
use super::turn::{Turn, TurnEnd};
use crate::context::Context;
use crate::master::{Cut, Scan, Separator, engine_options, first_stage_model, plan_of, strengthen, symmetry_model};
use crate::method::run::Run;
use crate::support::lp;

const LANES: usize = 2;
/// Whole plans are held to every scenario. Fractional points get a quick look, and a longer one at the root.
const PLAN_SCAN: Scan = Scan { first: 2, most: usize::MAX, climbs: true };
const ROOT_SCAN: Scan = Scan { first: 4, most: 200, climbs: true };
const NODE_SCAN: Scan = Scan { first: 2, most: 8, climbs: true };
/// A node has this many rounds of cuts, each of which must lift its cost by this share of its gap.
const NODE_ROUNDS: u32 = 2;
const NODE_SHARE: f64 = 0.2;
/// Cuts are made this share of the way from a point to the core. Of the many tangents at a degenerate point, that
/// picks one that is strong elsewhere (Magnanti and Wong, 1981).
const NUDGE: f64 = 1e-4;
/// At the root they are first made this share of the way, which keeps the LP from swinging (Ben-Ameur and Neto, 2007).
const ROOT_PULL: f64 = 0.7;
/// While that yields cuts, the core moves this share of the way to each point.
const CORE_PULL: f64 = 0.1;
/// Cutting at the root ends once this many rounds together have closed less than this share of the gap.
const ROOT_PATIENCE: usize = 10;
const ROOT_PROGRESS: f64 = 0.002;
/// The gap that is assumed while there is no plan to measure it by.
const ASSUMED_GAP: f64 = 0.5;
/// The share of the final gap by which a plan's cost may be understated.
const UNDERSTATEMENT: f64 = 0.1;
/// The most cuts that are carried from one tree to the next.
const MAX_KEPT_CUTS: usize = 3000;

pub(super) struct SingleTree<'a> {
    context: Context<'a>,
    separator: Separator<'a>,
    /// The columns `x` and the worst cost, with the first stage's rows.
    model: Model,
    symmetries: Option<Arc<Model>>,
    /// A point inside the plans, drawn towards the root's solutions.
    core: Vec<f64>,
    kept_cuts: Vec<Row>,
    /// The root's bound after each round of the current tree.
    root_bounds: Vec<f64>,
    /// How many of the run's scenarios the separator has.
    known: usize,
}

impl<'a> SingleTree<'a> {
    /// No plan costs less than `floor`, and `x` is a fair one.
    pub(super) fn new(context: Context<'a>, x: &[f64], floor: f64) -> Result<Self, Stop> {
        let mut model = first_stage_model(context.form);
        let costs = model.columns.iter().map(|column| column.cost).enumerate().filter(|entry| entry.1 != 0.0);
        model.add_row(Row::new(floor - model.offset, f64::INFINITY, costs.collect::<Vec<_>>()));
        let middle = |(column, &value): (&adaro_solver::Column, &f64)| {
            let (low, high) = (column.lower.max(value - 1.0), column.upper.min(value + 1.0));
            0.5 * (low + high)
        };
        Ok(Self {
            context,
            separator: Separator::new(context, LANES)?,
            core: model.columns.iter().zip(x).map(middle).collect(),
            model,
            symmetries: Some(Arc::new(symmetry_model(context.form))),
            kept_cuts: Vec::new(),
            root_bounds: Vec::new(),
            known: 0,
        })
    }

    /// Searches a new tree, from the cuts of the earlier ones. `pause` is called now and then, and says whether to go on.
    pub(super) fn search(
        &mut self,
        turn: &mut Turn<'_, '_, 'a>,
        mut pause: impl FnMut(&mut Turn<'_, '_, 'a>) -> bool,
    ) -> Result<TurnEnd, Stop> {
        self.raise_floor(turn.run.lower());
        self.root_bounds.clear();
        let mut options = engine_options(self.context.form, SEARCH_GAP_SHARE * turn.run.gap(), self.context.control);
        turn.begin_search();
        options.symmetries_of = self.symmetries.clone();
        let (model, mut seeds) = (self.model.clone(), self.kept_cuts.clone());
        let (start, mut fault, mut is_over) = (self.separator.work(), None, false);
        let found = adaro_solver::solve_lazy(&model, &options, |event, progress, reply| {
            if matches!(event, Event::Fractional { .. } | Event::Candidate { .. }) {
                seeds.drain(..).for_each(|row| reply.add_row(row));
            }
            let work = progress.work + self.separator.work() - start;
            if let Err(stop) =
                self.answer(event, progress, reply, turn).and_then(|()| turn.follow(progress, work, reply))
            {
                fault = Some(stop);
                reply.stop(stop);
            }
            is_over = is_over || fault.is_some() || !pause(turn);
            if is_over && fault.is_none() {
                reply.stop(Stop::MethodLimit);
            }
        });
        let found = found.map_err(|_| Stop::Numerical)?;
        self.kept_cuts.drain(..self.kept_cuts.len().saturating_sub(MAX_KEPT_CUTS));
        fault.map_or(Ok(()), Err)?;
        let end = turn.conclude(&found)?;
        if end == TurnEnd::Infeasible {
            // The scenarios must rule out every plan, and not only one of each set of mirror images.
            if self.symmetries.take().is_some() {
                self.kept_cuts.clear();
                return Ok(TurnEnd::Cut);
            }
            self.separator.scenarios().for_each(|u| _ = turn.run.add_scenario(u));
        }
        Ok(end)
    }

    /// The worst cost is at least the lower bound, less the most that `x` can cost. Cuts are tightened against that.
    fn raise_floor(&mut self, lower: f64) {
        let Some((worst, plan)) = self.model.columns.split_last_mut() else { return };
        let costs = plan.iter().filter(|column| column.cost != 0.0);
        let most: f64 = costs.map(|column| (column.cost * column.lower).max(column.cost * column.upper)).sum();
        worst.lower = worst.lower.max(lower - self.model.offset - most);
    }

    fn answer(
        &mut self,
        event: Event<'_>,
        progress: &Progress,
        reply: &mut Reply,
        turn: &mut Turn<'_, '_, 'a>,
    ) -> Result<(), Stop> {
        turn.run.scenarios[self.known..].iter().for_each(|u| self.separator.add(u));
        self.known = turn.run.scenarios.len();
        let rows = match event {
            Event::Candidate { values, objective, .. } => self.judge_plan(values, objective, turn.judge, turn.run)?,
            Event::Fractional { values, objective, depth, round, .. } => {
                let gap = (turn.judge.cutoff(turn.run) - objective).min(ASSUMED_GAP * objective.abs().max(1.0));
                if depth == 0 && progress.nodes <= 1 {
                    self.cut_root(values, objective, gap)?
                } else if round < NODE_ROUNDS {
                    self.cut_near(values, NUDGE, objective + NODE_SHARE * gap, NODE_SCAN)?.0
                } else {
                    Vec::new()
                }
            }
            Event::Ray { .. } => return Err(Stop::MethodLimit),
            _ => Vec::new(),
        };
        self.kept_cuts.extend(rows.iter().cloned());
        rows.into_iter().for_each(|row| reply.add_row(row));
        Ok(())
    }

    fn cut_root(&mut self, values: &[f64], objective: f64, gap: f64) -> Result<Vec<Row>, Stop> {
        self.root_bounds.push(objective);
        let earlier =
            self.root_bounds.len().checked_sub(ROOT_PATIENCE + self.core.len()).map(|round| self.root_bounds[round]);
        if earlier.is_some_and(|earlier| objective - earlier < ROOT_PROGRESS * gap) {
            return Ok(Vec::new());
        }
        let mut rows = self.cut_near(values, ROOT_PULL, f64::NEG_INFINITY, ROOT_SCAN)?.0;
        let pull = if rows.is_empty() { 1.0 - ROOT_PULL } else { CORE_PULL };
        self.core.iter_mut().zip(values).for_each(|(core, value)| *core += pull * (value - *core));
        if rows.is_empty() {
            rows = self.cut_near(values, NUDGE, objective + ROOT_PROGRESS * gap, ROOT_SCAN)?.0;
        }
        Ok(rows)
    }

    /// The rows that cut off a candidate. If it may be better than the leader, the judge sees it too.
    fn judge_plan(
        &mut self,
        values: &[f64],
        objective: f64,
        judge: &mut Judge<'a>,
        run: &mut Run<'_>,
    ) -> Result<Vec<Row>, Stop> {
        let x = plan_of(self.context.form, values);
        let allowed = objective + UNDERSTATEMENT * (run.threshold_above(objective) - objective);
        let (mut rows, worst) = self.cut_near(values, NUDGE, allowed, PLAN_SCAN)?;
        let to_beat = judge.estimate().max(allowed);
        if !rows.is_empty() && worst.is_some_and(|worst| worst.cost.is_finite() && worst.cost > to_beat) {
            return Ok(rows);
        }
        let mut cuts = self.separator.separate(&x, to_beat, PLAN_SCAN)?;
        if cuts.is_empty() {
            cuts = self.separator.separate(&x, f64::NEG_INFINITY, Scan { first: usize::MAX / 8, ..PLAN_SCAN })?;
            cuts.iter().for_each(|cut| judge.hint(&cut.scenario));
            let finding = judge.examine(&x, to_beat, run)?;
            if let Some(worst) = finding.scenarios.first().filter(|worst| worst.cost > allowed) {
                run.add_scenario(&worst.u);
                self.separator.add(&worst.u);
                cuts.extend(self.separator.separate(&x, allowed, PLAN_SCAN)?);
            }
            cuts.retain(|cut| cut.cost > allowed);
        }
        rows.extend(cuts.iter().flat_map(|cut| self.rows_of(cut)));
        Ok(rows)
    }

    /// The rows that cut off the LP's point, from tangents at `pull` of the way from it to the core; and the costliest.
    fn cut_near(
        &mut self,
        values: &[f64],
        pull: f64,
        allowed: f64,
        scan: Scan,
    ) -> Result<(Vec<Row>, Option<Cut>), Stop> {
        let x: Vec<f64> = values.iter().zip(&self.core).map(|(value, core)| value + pull * (core - value)).collect();
        let cuts = self.separator.separate(&x, allowed, scan)?;
        let is_violated =
            |row: &Row| row.activity(values) > row.upper + 10.0 * lp::INTEGER_TOLERANCE * row.upper.abs().max(1.0);
        let rows = cuts.iter().flat_map(|cut| self.rows_of(cut)).filter(is_violated).collect();
        Ok((rows, cuts.into_iter().next()))
    }

    fn rows_of(&self, cut: &Cut) -> impl Iterator<Item = Row> + use<> {
        let row = strengthen::tightened(cut.row.clone(), &self.model.columns);
        strengthen::rounded(&row, &self.model.columns).into_iter().chain([row])
    }
}
