//! Uncertain costs alone: any decisions that are feasible once are feasible for every `u`, at a cost linear in it.
//!
//! So the adversary faces the least of many linear functions, and needs only a few of them. An LP finds the best `u`
//! against those known, and a search finds the best decisions against that `u` (Kelley, 1960). The LP's duals mix the
//! known decisions into one that no `u` can hurt more.

use std::rc::Rc;

use adaro_solver::{Column, Event, LpStatus, Model, Row, Simplex, Status, Stop};

use super::Setting;
use super::adversary::Aim;
use super::answer::WORK_PER_LINE;
use crate::adversary::Finding;
use crate::form::Bilinear;
use crate::gate::Scenario;
use crate::recourse::Priced;
use crate::support::big_m::shrink_big_m;
use crate::support::lp;
use crate::support::sparse::{dot, merged};

/// Each search is at a point this share of the way from the LP's `u` to the best so far, which keeps `u` from swinging.
const STEADINESS: f64 = 0.8;
/// A search may leave open this share of the distance between the limits, or this gap while there are none.
const ROUGHNESS: f64 = 0.5;
const FIRST_GAP: f64 = 0.003;
/// A member counts as part of the mixture from this weight up.
const LEAST_WEIGHT: f64 = 1e-9;
/// A cost that is lower by less than this, relatively, is no news to the LP.
const NOISE: f64 = 1e-10;

/// Decisions that have passed the gate, with their cost `constant + slope * u`.
pub(super) struct Member {
    pub(super) decisions: Vec<f64>,
    constant: f64,
    pub(super) slope: Vec<f64>,
}

impl Member {
    pub(super) fn new(setting: Setting<'_>, decisions: Vec<f64>) -> Result<Self, Stop> {
        let (form, (constant, costs)) = (setting.form, setting.form.cost.at_plan(&decisions));
        let mut slope = vec![0.0; setting.set.size()];
        let passes = setting.gate.passes(&decisions, &slope);
        costs.into_iter().for_each(|(at, cost)| slope[at] = cost);
        passes.then_some(Self { decisions, constant: form.offset + constant, slope }).ok_or(Stop::Numerical)
    }

    pub(super) fn cost(&self, u: &[f64]) -> f64 {
        self.constant + self.slope.iter().zip(u).map(|(slope, value)| slope * value).sum::<f64>()
    }

    /// The adversary's value, which follows `u` in its LP, is at most this cost.
    fn row(&self) -> Row {
        let entries = self.slope.iter().map(|slope| -slope).enumerate().filter(|entry| entry.1 != 0.0);
        Row::new(f64::NEG_INFINITY, self.constant, entries.chain([(self.slope.len(), 1.0)]))
    }
}

/// What one search has shown about a value of `u`.
struct Findings {
    /// A limit on the least cost there.
    bound: f64,
    members: Vec<Rc<Member>>,
    /// The row that keeps `u` from a ray that was met.
    ray: Option<Row>,
}

/// The game between the adversary and the decisions that one model allows.
pub(super) struct Game<'a> {
    setting: Setting<'a>,
    /// Chooses the decisions that follow `fixed`. Its costs are set for each search.
    model: Model,
    fixed: &'a [f64],
    /// The set, then a row for each member; and the LP of that, which minimises minus the adversary's value.
    adversary: Model,
    lp: Simplex,
    pub(super) members: Vec<Rc<Member>>,
    /// The row of each member.
    rows: Vec<usize>,
    /// The best `u` against the members, and a proved limit on its value: the game is worth no more.
    outer: Vec<f64>,
    pub(super) upper: f64,
    /// The best `u` against all decisions so far, and a proved limit on its value: the game is worth no less.
    pub(super) centre: Vec<f64>,
    pub(super) lower: f64,
    /// Whether some `u` lets the cost fall without limit.
    pub(super) has_rays: bool,
    /// Whether the last search taught the LP nothing.
    is_stalled: bool,
    searches: usize,
    work: u64,
}

impl<'a> Game<'a> {
    /// `model` chooses the decisions after `fixed`. The first search is at `centre`, a point of the set.
    pub(super) fn new(
        setting: Setting<'a>,
        mut model: Model,
        fixed: &'a [f64],
        centre: Vec<f64>,
    ) -> Result<Self, Stop> {
        shrink_big_m(&mut model);
        let mut adversary = setting.set.model.clone();
        adversary.add_column(Column::new(-1.0, f64::NEG_INFINITY, f64::INFINITY));
        Ok(Self {
            setting,
            model,
            fixed,
            lp: lp::build(&adversary, setting.control())?,
            adversary,
            members: Vec::new(),
            rows: Vec::new(),
            outer: centre.clone(),
            upper: f64::INFINITY,
            centre,
            lower: f64::NEG_INFINITY,
            has_rays: false,
            is_stalled: false,
            searches: 0,
            work: 0,
        })
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.lp.work()
    }

    /// The members of the best mixture with their weights. Over an integer set all count alike.
    pub(super) fn mixture(&self) -> Vec<(&Rc<Member>, f64)> {
        let is_polytope = self.setting.set.is_polytope();
        let weight = |&row: &usize| if is_polytope { -self.lp.duals()[row] } else { 1.0 / self.rows.len() as f64 };
        self.members.iter().zip(self.rows.iter().map(weight)).filter(|pair| pair.1 > LEAST_WEIGHT).collect()
    }

    /// What is known of the plan, if the members share one.
    pub(super) fn finding(&self) -> Result<Finding, Stop> {
        let costs = self.members.iter().map(|member| (member, member.cost(&self.centre)));
        let best =
            costs.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| !self.fixed.is_empty() && self.lower.is_finite());
        let mut finding = Finding {
            recourse: best.map(|(member, cost)| (member.decisions[self.fixed.len()..].to_vec(), cost)),
            ..Finding::of(vec![Priced { u: self.setting.gate.admit(self.centre.clone())?, cost: self.lower }])
        };
        finding.add_proof(self.upper, &self.setting.form.units).map(|()| finding)
    }

    /// Takes in decisions that the model allows, and finds the best `u` against all members.
    pub(super) fn admit(&mut self, members: Vec<Rc<Member>>) -> Result<(), Stop> {
        self.rows.extend(members.iter().map(|member| self.adversary.add_row(member.row())));
        self.members.extend(members);
        self.lp.add_rows(&self.adversary.rows[self.lp.num_rows()..]).map_err(|_| Stop::Numerical)?;
        if self.members.is_empty() {
            return Ok(());
        }
        let (whole, is_polytope) = (lp::mip_options(0.0, self.setting.control()), self.setting.set.is_polytope());
        let found;
        self.lp.solve();
        let best = match self.lp.secure_bound() {
            LpStatus::Optimal if is_polytope => Some((self.lp.values(), self.lp.bound())),
            LpStatus::Optimal => {
                found = lp::solve(&self.adversary, &whole)?;
                self.work += found.work;
                if found.stop != Stop::Converged {
                    return Err(found.stop);
                }
                found.bound.filter(|_| found.status == Status::Optimal).map(|bound| (&found.values[..], bound))
            }
            LpStatus::Infeasible => None,
            status => return Err(lp::failure(status)),
        };
        match best {
            Some((values, bound)) => {
                let columns = &self.setting.set.model.columns;
                self.outer = columns.iter().zip(values).map(|(column, &value)| lp::snap(column, value)).collect();
                self.upper = -bound;
            }
            None if self.has_rays => self.upper = f64::NEG_INFINITY,
            None => return Err(Stop::Numerical),
        }
        let at_centre = self.members.iter().map(|member| member.cost(&self.centre)).fold(self.upper, f64::min);
        if self.setting.form.units.refutes(self.lower, at_centre) { Err(Stop::Numerical) } else { Ok(()) }
    }

    /// Plays, with searches to the relative `gap`, until the aim is met or no search can narrow the limits.
    pub(super) fn settle(&mut self, aim: Aim, gap: f64) -> Result<(), Stop> {
        while self.upper > aim.threshold(self.lower) && self.lower < aim.ceiling && self.play(gap, aim.ceiling)? {}
        Ok(())
    }

    /// One search to within the relative `gap`, and none for decisions that cost `ceiling` or more.
    /// Says whether another could still narrow the limits.
    pub(super) fn play(&mut self, gap: f64, ceiling: f64) -> Result<bool, Stop> {
        let pull = match self.searches {
            0 => 1.0,
            _ if self.is_stalled || self.has_rays || !self.setting.set.is_polytope() => 0.0,
            _ => STEADINESS,
        };
        let columns = self.setting.set.model.columns.iter().zip(self.outer.iter().zip(&self.centre));
        let u: Vec<f64> =
            columns.map(|(column, (outer, centre))| lp::snap(column, outer + pull * (centre - outer))).collect();
        let Findings { bound, members: found, ray } = self.search(&u, gap, ceiling)?;
        self.searches += 1;
        let has_risen = bound > self.lower;
        if has_risen {
            (self.lower, self.centre) = (bound, u);
        }
        let news = |member: &Rc<Member>| member.cost(&self.outer) < self.upper - NOISE * self.upper.abs().min(f64::MAX);
        let is_new_ray = ray.as_ref().is_some_and(|ray| !self.adversary.rows.contains(ray));
        self.is_stalled = !(found.iter().any(news) || is_new_ray);
        self.has_rays |= ray.is_some();
        self.adversary.rows.extend(ray);
        self.admit(found)?;
        Ok(has_risen || !self.is_stalled || pull > 0.0)
    }

    fn search(&mut self, u: &[f64], gap: f64, ceiling: f64) -> Result<Findings, Stop> {
        let (setting, skipped) = (self.setting, self.fixed.len());
        let (level, costs) = setting.form.cost.at_scenario(u);
        self.model.offset = setting.form.offset + level;
        self.model.columns.iter_mut().for_each(|column| column.cost = 0.0);
        for (at, cost) in costs {
            match self.fixed.get(at) {
                Some(value) => self.model.offset += cost * value,
                None => self.model.columns[at - skipped].cost = cost,
            }
        }
        let mut options = setting.engine_options(gap);
        let best = self.members.iter().map(|member| (member.cost(u), member)).min_by(|a, b| a.0.total_cmp(&b.0));
        // While the limits are far apart, a rough answer moves `u` as well as an exact one.
        match self.upper.min(ceiling) - self.lower {
            width if width.is_finite() => options.absolute_gap = ROUGHNESS * width,
            _ => options.gap = gap.max(FIRST_GAP),
        }
        options.cutoff = ceiling.is_finite().then_some(ceiling);
        options.start = best.filter(|best| best.0 < ceiling).map(|best| best.1.decisions[skipped..].to_vec());
        let to_beat = best.map_or(f64::INFINITY, |best| best.0 - NOISE * best.0.abs());
        let mut met = Vec::new();
        let found = setting.means.workers.search(&self.model, options, |event, _, _| match event {
            Event::Incumbent { values, objective, .. } if objective < to_beat => met.push(values.to_vec()),
            _ => {}
        })?;
        self.work += found.work + WORK_PER_LINE * (self.model.rows.len() + self.model.columns.len()) as u64;
        let member = |values: &[f64]| {
            let decisions = [self.fixed, &setting.snapped(&[self.fixed, values].concat())[skipped..]].concat();
            Member::new(setting, decisions).map(Rc::new)
        };
        let (bound, ray) = match found.status {
            Status::Infeasible | Status::Cutoff => {
                return Ok(Findings { bound: ceiling, members: Vec::new(), ray: None });
            }
            Status::Optimal => (found.bound.unwrap_or(f64::NEG_INFINITY), None),
            Status::Unbounded => {
                let direction = [&vec![0.0; skipped], &found.unbounded_ray[..]].concat();
                let along = |term: &Bilinear| (term.uncertain, term.coefficient * direction[term.first]);
                let entries = merged(&[], setting.form.cost.products.iter().map(along));
                (f64::NEG_INFINITY, Some(Row::new(-dot(&setting.form.cost.first, &direction), f64::INFINITY, entries)))
            }
            _ => return Err(lp::stop_of(&found)),
        };
        let mut members: Vec<_> =
            met.iter().filter(|&values| *values != found.values).filter_map(|v| member(v).ok()).collect();
        if found.objective.is_none_or(|cost| cost < to_beat) {
            members.push(member(&found.values)?);
        }
        Ok(Findings { bound, members, ray })
    }
}

/// The oracle for one plan. Adds its effort to `work`.
pub(super) fn examine(
    setting: Setting<'_>,
    x: &[f64],
    aim: Aim,
    start: &Scenario,
    finding: &mut Finding,
    work: &mut u64,
) -> Result<(), Stop> {
    let mut game = Game::new(setting, setting.form.recourse_at(x, start), x, start.to_vec())?;
    let outcome = game.settle(aim, 0.5 * aim.point_gap());
    *work += game.work();
    *finding = game.finding()?;
    outcome
}
