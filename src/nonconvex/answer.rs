//! The recourse for one scenario: from a pattern that has served before, or else by a search.

use std::collections::VecDeque;
use std::sync::Arc;

use adaro_solver::{Column, LpStatus, Model, Row, Simplex, Status, Stop};

use super::Setting;
use super::adversary::Aim;
use crate::support::big_m::shrink_big_m;
use crate::support::lp;

/// How many patterns are kept, those that served last coming first.
const POOL_SIZE: usize = 64;
/// The effort of setting up a model, for each of its rows and columns.
pub(super) const WORK_PER_LINE: u64 = 300;

/// A recourse, and the total cost with it.
pub(super) type Costed = (Arc<[f64]>, f64);

/// What is known of a plan's total cost under one scenario.
#[derive(Clone)]
pub(super) struct Answer {
    /// A proved lower limit; infinite if there is no recourse.
    pub(super) lower: f64,
    /// A recourse that has passed the gate, and its cost. That is minus infinity if there is no best.
    pub(super) recourse: Option<Costed>,
}

impl Answer {
    /// The cost with its recourse; infinite if it has none.
    pub(super) fn cost(&self) -> f64 {
        self.recourse.as_ref().map_or(f64::INFINITY, |recourse| recourse.1)
    }
}

pub(super) struct Answerer<'a> {
    setting: Setting<'a>,
    /// Recourses, of which only the integer columns count: their *patterns*.
    pool: VecDeque<Arc<[f64]>>,
    /// Whether some scenario has cost more than its LP relaxation.
    pub(super) has_seen_gap: bool,
    work: u64,
}

impl<'a> Answerer<'a> {
    pub(super) fn new(setting: Setting<'a>) -> Self {
        Self { setting, pool: VecDeque::new(), has_seen_gap: false, work: 0 }
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// Finds a recourse that costs at most `enough`, or a proof that the cost reaches the aim's ceiling, or else the
    /// cost to within the aim's gap.
    pub(super) fn answer(&mut self, x: &[f64], u: &[f64], aim: Aim, enough: f64) -> Result<Answer, Stop> {
        let mut model = self.setting.form.recourse_at(x, u);
        shrink_big_m(&mut model);
        let mut lp = lp::build(&model, self.setting.control())?;
        lp.set_tolerances(lp::RECOURSE_TOLERANCE, lp::DUAL_TOLERANCE);
        let quick = self.answer_by_lps(&model, &mut lp, (x, u), aim.ceiling);
        self.work += lp.work() + WORK_PER_LINE * (model.rows.len() + model.columns.len()) as u64;
        let mut answer = quick?;
        let relaxed = answer.lower;
        let known = answer.cost();
        if answer.lower < aim.ceiling && known > enough.max(aim.enough(answer.lower)) {
            answer = self.search(&model, answer, (x, u), aim, enough)?;
            self.has_seen_gap |= answer.lower > Aim::exact(self.setting, aim.gap).threshold(relaxed).min(f64::MAX);
        }
        if self.setting.form.units.refutes(answer.lower, known.min(answer.cost())) {
            return Err(Stop::Numerical);
        }
        if let Some((y, _)) = &answer.recourse {
            self.remember(y);
        }
        Ok(answer)
    }

    pub(super) fn remember(&mut self, y: &Arc<[f64]>) {
        let columns = &self.setting.form.recourse;
        self.pool.retain(|known| known.iter().zip(&**y).zip(columns).any(|((a, b), column)| column.integer && a != b));
        self.pool.truncate(POOL_SIZE - 1);
        self.pool.push_front(Arc::clone(y));
    }

    /// `y` without its rounding noise, and its cost, if it passes the gate.
    pub(super) fn certified(&self, (x, u): (&[f64], &[f64]), y: &[f64]) -> Option<Costed> {
        let Setting { form, gate, .. } = self.setting;
        let snapped = form.recourse.iter().zip(y).map(|(column, &value)| lp::snap(column, value));
        let decisions: Vec<f64> = x.iter().copied().chain(snapped).collect();
        gate.passes(&decisions, u).then(|| (decisions[x.len()..].into(), form.total(&decisions, u)))
    }

    /// The bound of the relaxation, and the best recourse that it or a known pattern gives.
    fn answer_by_lps(
        &self,
        model: &Model,
        lp: &mut Simplex,
        point: (&[f64], &[f64]),
        ceiling: f64,
    ) -> Result<Answer, Stop> {
        lp.solve();
        let lower = match lp.secure_bound() {
            LpStatus::Optimal => lp.bound(),
            LpStatus::Infeasible => f64::INFINITY,
            LpStatus::Unbounded | LpStatus::Stopped(Stop::Numerical) => f64::NEG_INFINITY,
            status => return Err(lp::failure(status)),
        };
        let is_whole = lower.is_finite() && lp::can_be_rounded(model, lp.values());
        let mut best = is_whole.then(|| self.certified(point, lp.values())).flatten();
        let has_continuous = model.columns.iter().any(|column| !column.integer);
        for pattern in self.pool.iter().filter(|_| !is_whole && lower.is_finite() && lower < ceiling) {
            let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.1);
            let found = if has_continuous {
                for (at, &value) in pattern.iter().enumerate().filter(|pair| model.columns[pair.0].integer) {
                    lp.set_column_bounds(at, value, value);
                }
                lp.set_cutoff(to_beat.is_finite().then_some(to_beat));
                (lp.solve() == LpStatus::Optimal).then(|| lp.values())
            } else {
                Some(&pattern[..]).filter(|y| model.objective(y) < to_beat)
            };
            best = found.and_then(|y| self.certified(point, y)).filter(|found| found.1 < to_beat).or(best);
        }
        Ok(Answer { lower, recourse: best })
    }

    fn search(
        &mut self,
        model: &Model,
        known: Answer,
        point: (&[f64], &[f64]),
        aim: Aim,
        enough: f64,
    ) -> Result<Answer, Stop> {
        let mut options = self.setting.engine_options(aim.point_gap());
        options.feasibility_tolerance = lp::RECOURSE_TOLERANCE;
        options.target = enough.is_finite().then_some(enough);
        options.cutoff = aim.ceiling.is_finite().then_some(aim.ceiling);
        options.start = known.recourse.map(|recourse| recourse.0.to_vec());
        let is_settled = |objective: Option<f64>, bound: Option<f64>| {
            objective.is_some_and(|cost| cost <= enough.max(aim.enough(bound.unwrap_or(f64::NEG_INFINITY))))
        };
        let found = self.setting.means.workers.search(model, options, |_, progress, reply| {
            if is_settled(progress.objective, progress.bound) {
                reply.stop(Stop::MethodLimit);
            }
        })?;
        self.work += found.work;
        let (lower, recourse) = (found.bound.unwrap_or(f64::NEG_INFINITY).max(known.lower), None);
        let certified = || self.certified(point, &found.values).ok_or(Stop::Numerical);
        match found.status {
            Status::Infeasible | Status::Cutoff => Ok(Answer { lower: aim.ceiling, recourse }),
            Status::Unbounded => Ok(Answer { lower, recourse: Some((certified()?.0, f64::NEG_INFINITY)) }),
            _ if found.status == Status::Optimal || is_settled(found.objective, found.bound) => {
                Ok(Answer { lower, recourse: Some(certified()?) })
            }
            _ => Err(lp::stop_of(&found)),
        }
    }

    /// A recourse for the first of `points` whose pattern serves them all at a cost of `enough`, if one is found with
    /// about `budget`.
    pub(super) fn share(
        &mut self,
        x: &[f64],
        points: &[&[f64]],
        enough: f64,
        budget: u64,
    ) -> Result<Option<Costed>, Stop> {
        let (form, mut model) = (self.setting.form, Model::default());
        model.columns.clone_from(&form.recourse);
        let worst = model.add_column(Column::new(1.0, f64::NEG_INFINITY, enough));
        for (index, u) in points.iter().enumerate() {
            let mut copy = form.recourse_at(x, u);
            let mut place = |(at, column): (usize, &Column)| {
                if column.integer || index == 0 { at } else { model.add_column(column.clone()) }
            };
            let places: Vec<usize> = form.recourse.iter().enumerate().map(&mut place).collect();
            let costs = copy.columns.iter().map(|column| column.cost).enumerate().filter(|entry| entry.1 != 0.0);
            copy.rows.push(Row::new(f64::NEG_INFINITY, -copy.offset, costs));
            copy.rows.iter_mut().flat_map(|row| &mut row.entries).for_each(|entry| entry.0 = places[entry.0]);
            copy.rows.last_mut().into_iter().for_each(|row| row.entries.push((worst, -1.0)));
            model.rows.append(&mut copy.rows);
        }
        shrink_big_m(&mut model);
        let mut options = self.setting.engine_options(1.0);
        options.target = Some(enough);
        let found = lp::solve_within(&model, &options, budget)?;
        self.work += found.work;
        self.setting.control().poll()?;
        Ok(found.objective.and_then(|_| self.certified((x, points[0]), &found.values)))
    }
}
