//! The public face of the interior-point method: as a start for the simplex, and on its own.

use super::crossover::cross_over;
use super::embedding::{Embedding, Point};
use super::solver::Simplex;
use super::status::{LpAlgorithm, LpStatus};
use crate::Stop;

/// The simplex has this much work for each entry and variable before the other method is so much as analysed.
const HEAD_START: u64 = 500;

/// And at least this much, about 30 ms.
const MIN_HEAD_START: u64 = 30_000_000;

/// It then goes on until it has spent this share of the work that the other method is expected to take.
const SIMPLEX_SHARE: f64 = 0.25;

/// The error to aim for before a crossover: the smaller it is, the clearer which variables are at their bounds.
const CROSSOVER_TOLERANCE: f64 = 1e-8;

/// A point with a larger error is no better a start than the basis at hand.
const MAX_CROSSOVER_ERROR: f64 = 1e-4;

/// An approximate optimum from [`Simplex::interior_point`], in the model's sense and units. It proves nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InteriorPoint {
    /// The objective at `values`.
    pub objective: f64,
    /// The value of each column, within its bounds.
    pub values: Vec<f64>,
    /// As in [`Simplex::duals`].
    pub duals: Vec<f64>,
    /// As in [`Simplex::reduced_costs`].
    pub reduced_costs: Vec<f64>,
}

impl Simplex {
    /// Seeks an optimum by the interior-point method alone, and leaves the basis and the latest results as they are.
    ///
    /// `tolerance` applies to the infeasibilities and the gap of the scaled problem, relative to the size of its data.
    /// Where many points are optimal, the result lies amid them. The effort counts in [`work`](Self::work), and the
    /// call gives up after about `work_limit` of it. Nothing is kept from one call to the next.
    ///
    /// ```
    /// # use adaro_solver::{Column, Model, Row, Simplex};
    /// let mut model = Model::default();
    /// let [x, y] = [1.0, 1.0].map(|cost| model.add_column(Column::new(cost, 0.0, 5.0)));
    /// model.add_row(Row::new(2.0, f64::INFINITY, [(x, 1.0), (y, 1.0)]));
    /// let point = Simplex::new(&model)?.interior_point(1e-8, None).unwrap();
    /// assert!(point.values.iter().all(|value| (value - 1.0).abs() < 1e-6));
    /// # Ok::<(), adaro_solver::ModelError>(())
    /// ```
    ///
    /// # Errors
    /// The control's reason to stop; [`Stop::MethodLimit`] at the work limit, or if the factors would not fit in
    /// memory; or [`Stop::Numerical`] if the tolerance is not met, as when the LP has no optimum.
    pub fn interior_point(&mut self, tolerance: f64, work_limit: Option<u64>) -> Result<InteriorPoint, Stop> {
        self.vertex.meter.last_work = work_limit.map(|limit| self.work().saturating_add(limit));
        let point = self.embed().and_then(|embedding| self.follow_path(&embedding, tolerance, tolerance));
        self.vertex.meter.last_work = None;
        let point = point?;
        let (problem, rows) = (&self.problem, self.num_rows());
        let value =
            |variable: usize| point.values[variable].clamp(problem.bounds()[variable].0, problem.bounds()[variable].1);
        let price =
            |variable: usize| problem.sign() * point.reduced_costs[variable] * problem.inverse_scales()[variable];
        let columns = || rows..problem.num_variables();
        Ok(InteriorPoint {
            objective: problem
                .user_objective(columns().map(|variable| problem.costs()[variable] * value(variable)).sum()),
            values: columns().map(|variable| value(variable) * problem.scales()[variable]).collect(),
            duals: (0..rows).map(price).collect(),
            reduced_costs: columns().map(price).collect(),
        })
    }

    /// A forecast of the work of [`interior_point`](Self::interior_point), usually right within a factor of three.
    ///
    /// It takes an ordering of the matrix, which is a few hundredths of that work.
    ///
    /// # Errors
    /// The control's reason to stop, or [`Stop::Numerical`] if some bounds cross or a number is unusable.
    pub fn expected_interior_work(&mut self) -> Result<u64, Stop> {
        Ok(self.embed()?.expected_work())
    }

    /// Returns the status if the simplex ends first, or the control stops the race. Otherwise the basis is the best
    /// start that could be found.
    pub(super) fn race(&mut self, algorithm: LpAlgorithm, first_iteration: u64) -> Option<LpStatus> {
        let (first_work, is_race) = (self.work(), algorithm == LpAlgorithm::Auto);
        let size = (self.problem.num_entries() + self.problem.num_variables()) as u64;
        let head_start = MIN_HEAD_START.max(HEAD_START * size);
        if is_race && let Some(status) = self.take_turn(first_iteration, head_start) {
            return Some(status);
        }
        let spent = self.work() - first_work;
        let embedding = match self.embed() {
            Ok(embedding) => embedding,
            Err(stop) => return ends_race(stop),
        };
        let turn = ((SIMPLEX_SHARE * embedding.expected_work() as f64) as u64).saturating_sub(spent);
        if is_race && let Some(status) = self.take_turn(first_iteration, turn) {
            return Some(status);
        }
        let point = self.follow_path(&embedding, CROSSOVER_TOLERANCE, MAX_CROSSOVER_ERROR);
        point.and_then(|point| cross_over(&self.problem, &mut self.vertex, point)).err().and_then(ends_race)
    }

    /// Runs the simplex for about `work`. Returns the status unless that is what stopped it.
    fn take_turn(&mut self, first_iteration: u64, work: u64) -> Option<LpStatus> {
        let end = self.work().saturating_add(work);
        let status = self.solve_until(first_iteration, end);
        let has_pivots_left = self.iteration_limit.is_none_or(|limit| self.iterations() - first_iteration < limit);
        let is_open = matches!(status, LpStatus::Stopped(Stop::MethodLimit | Stop::Numerical));
        (!is_open || !has_pivots_left).then_some(status)
    }

    fn embed(&mut self) -> Result<Embedding, Stop> {
        self.vertex.meter.control().poll()?;
        if !self.problem.has_usable_data() || self.problem.has_crossed_bounds() {
            return Err(Stop::Numerical);
        }
        self.scale()?;
        Embedding::new(&self.problem, false, &mut self.vertex.meter)
    }

    /// Aims for an error of `tolerance`, and puts up with `max_error`.
    fn follow_path(&mut self, embedding: &Embedding, tolerance: f64, max_error: f64) -> Result<Point, Stop> {
        let (problem, meter) = (&self.problem, &mut self.vertex.meter);
        let mut point = embedding.solve(problem, tolerance, self.threads, meter)?;
        if problem.has_far_bounds() && (point.error > max_error || point.passes_far_bound(problem)) {
            point = Embedding::new(problem, true, meter)?.solve(problem, tolerance, self.threads, meter)?;
        }
        if point.error <= max_error { Ok(point) } else { Err(Stop::Numerical) }
    }
}

/// A failure of the interior-point method leaves the LP to the simplex, which polls the control for itself.
fn ends_race(stop: Stop) -> Option<LpStatus> {
    (!matches!(stop, Stop::Numerical | Stop::MethodLimit)).then_some(LpStatus::Stopped(stop))
}
