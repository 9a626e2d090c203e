//! The solver object: its settings, its solve and its results.

use super::driver::Driver;
use super::problem::Problem;
use super::report::Report;
use super::run::{Outcome, Stopping};
use super::status::LpStatus;
use super::vertex::Vertex;
use crate::meter::Meter;
use crate::sparse::Marks;
use crate::{Control, Model, ModelError, Stop};

/// Real solves take a few pivots for each variable; one that takes this many is going in circles.
const HOPELESS_PIVOTS_PER_VARIABLE: u64 = 200;

/// Tolerances below this cannot be met in double precision.
const MIN_TOLERANCE: f64 = 1e-12;

/// An LP that can be edited and re-solved warm. Integrality and SOS-1 sets are ignored.
///
/// The solver keeps its basis, factors and pricing weights between solves, and once its buffers have grown a re-solve
/// allocates nothing. Results stay as the latest solve left them until the next one. Methods that take the index of a
/// row, a column or a position panic if it is out of range, as slices do.
///
/// ```
/// use adaro_solver::{Column, LpStatus, Model, Row, Simplex};
///
/// // Meet a demand from a cheap source and a dear one.
/// let mut model = Model::default();
/// let cheap = model.add_column(Column::new(1.0, 0.0, 4.0));
/// let dear = model.add_column(Column::new(3.0, 0.0, 4.0));
/// let demand = model.add_row(Row::new(3.0, f64::INFINITY, [(cheap, 1.0), (dear, 1.0)]));
///
/// let mut lp = Simplex::new(&model)?;
/// assert_eq!(lp.solve(), LpStatus::Optimal);
/// assert_eq!((lp.objective(), lp.duals()[demand]), (3.0, 1.0));
///
/// lp.set_row_bounds(demand, 6.0, f64::INFINITY);
/// assert_eq!(lp.solve(), LpStatus::Optimal);
/// assert_eq!(lp.values(), [4.0, 2.0]);
///
/// lp.set_row_bounds(demand, 9.0, f64::INFINITY);
/// assert_eq!(lp.solve(), LpStatus::Infeasible);
/// assert_eq!(lp.farkas_ray(), Some(&[1.0][..]));
/// # Ok::<(), adaro_solver::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Simplex {
    pub(super) problem: Problem,
    pub(super) vertex: Vertex,
    pub(super) driver: Driver,
    pub(super) report: Report,
    pub(super) iteration_limit: Option<u64>,
    pub(super) cutoff: Option<f64>,
    pub(super) threads: usize,
    /// Whether a setter may have left an unusable number in the problem.
    pub(super) has_suspect_data: bool,
    /// Working memory for finding repeated indices; empty between uses.
    pub(super) seen: Marks,
}

impl Simplex {
    /// Copies the model, and starts from the basis of all logicals.
    ///
    /// # Errors
    /// If the model fails [`Model::validate`] or holds a product of columns.
    pub fn new(model: &Model) -> Result<Self, ModelError> {
        model.validate_linear()?;
        Ok(Self::of_problem(Problem::new(model)))
    }

    /// Like [`new`](Self::new) and [`set_control`](Self::set_control), with polls between the passes over a large
    /// model. An invalid one is [`Stop::Numerical`].
    pub(crate) fn under_control(model: &Model, control: &Control) -> Result<Self, Stop> {
        let (mut meter, size) = (Meter::new(control), model.rows.iter().map(|row| row.entries.len() + 1).sum());
        model.validate_linear().map_err(|_| Stop::Numerical)?;
        meter.load(size)?;
        let problem = Problem::new(model);
        meter.load(size)?;
        let mut simplex = Self::of_problem(problem);
        simplex.set_control(control.clone());
        Ok(simplex)
    }

    fn of_problem(problem: Problem) -> Self {
        let mut vertex = Vertex::new(&problem);
        vertex.meter.add(1000 + 10 * (problem.num_variables() + problem.num_entries()));
        Self {
            vertex,
            report: Report::new(&problem),
            problem,
            driver: Driver::default(),
            iteration_limit: None,
            cutoff: None,
            threads: 1,
            has_suspect_data: false,
            seen: Marks::default(),
        }
    }

    /// The number of rows.
    pub fn num_rows(&self) -> usize {
        self.problem.num_rows()
    }

    /// The number of columns.
    pub fn num_columns(&self) -> usize {
        self.problem.num_columns()
    }

    /// Sets the deadline and cancellation of later solves.
    ///
    /// The check is called at the start of each solve; the clock is read after about each millisecond of work.
    pub fn set_control(&mut self, control: Control) {
        self.vertex.meter.set_control(control);
    }

    /// The most threads for the interior-point method, from rayon's current pool; 0 is all of them. Default 1.
    ///
    /// The results are the same for any number. The simplex uses one, as does a build without the feature `parallel`.
    pub fn set_threads(&mut self, threads: usize) {
        self.threads = threads;
    }

    /// Pivots allowed in each later solve.
    pub fn set_iteration_limit(&mut self, limit: Option<u64>) {
        self.iteration_limit = limit;
    }

    /// Lets later solves end with [`LpStatus::Cutoff`]. In the model's sense, with its constant.
    ///
    /// A solve that reaches the optimum first reports that instead, even if it is worse than the cutoff.
    pub fn set_cutoff(&mut self, cutoff: Option<f64>) {
        self.cutoff = cutoff.map(|cutoff| self.problem.internal_objective(cutoff));
    }

    /// Primal and dual feasibility tolerances in the user's units; both default to 1e-7, and are at least 1e-12.
    ///
    /// Where the numbers are so large that their rounding errors exceed a tolerance, those errors are the limit.
    pub fn set_tolerances(&mut self, primal: f64, dual: f64) {
        self.problem.primal_tolerance.set_user(primal.max(MIN_TOLERANCE));
        self.problem.dual_tolerance.set_user(dual.max(MIN_TOLERANCE));
        self.vertex.start_over();
    }

    /// Makes later solves go on past a conflict that moving each side by `room` would end, however much the scaling
    /// magnifies it. A column may then lie a little outside its bounds.
    pub(crate) fn excuse_rows(&mut self, room: f64) {
        self.problem.row_room = room;
    }

    /// Solves the LP from the current basis.
    pub fn solve(&mut self) -> LpStatus {
        self.solve_until(self.vertex.iterations, u64::MAX)
    }

    /// Counts the iterations from `first_iteration`, and stops like their limit once the work reaches `last_work`.
    #[inline]
    pub(super) fn solve_until(&mut self, first_iteration: u64, last_work: u64) -> LpStatus {
        let status = self.try_solve(first_iteration, last_work).unwrap_or_else(LpStatus::Stopped);
        if status == LpStatus::Infeasible {
            (self.report.objective, self.report.shortfall) = (self.problem.user_objective(f64::INFINITY), 0.0);
        }
        self.report.status = Some(status);
        status
    }

    fn try_solve(&mut self, first_iteration: u64, last_work: u64) -> Result<LpStatus, Stop> {
        self.vertex.meter.control().poll_check()?;
        self.vertex.meter.add(50);
        self.vertex.meter.poll_if_due()?;
        self.has_suspect_data = self.has_suspect_data && !self.problem.has_usable_data();
        if self.has_suspect_data {
            return Err(Stop::Numerical);
        }
        if self.problem.has_crossed_bounds() {
            self.driver.dual.farkas.clear(&self.problem);
            return Ok(LpStatus::Infeasible);
        }
        self.prepare_factors()?;
        let stopping = Stopping {
            cutoff: self.cutoff,
            first_iteration,
            last_work,
            is_resumed: std::mem::take(&mut self.vertex.is_suspended),
            allowed: self.iteration_limit.unwrap_or(u64::MAX),
            hopeless: HOPELESS_PIVOTS_PER_VARIABLE * (self.problem.num_variables() as u64 + 10),
        };
        let outcome = self.driver.solve(&mut self.problem, &mut self.vertex, &stopping);
        if outcome == Err(Stop::MethodLimit) {
            self.vertex.refresh(&self.problem)?;
            self.report.record(&self.problem, &mut self.vertex);
        }
        let mut outcome = outcome?;
        if matches!(outcome, Outcome::Feasible | Outcome::Unbounded)
            && self.problem.has_far_bounds()
            && self.vertex.is_drowned(&self.problem)
            && self.is_infeasible_without_costs(&stopping)?
        {
            outcome = Outcome::Infeasible;
        }
        if outcome != Outcome::Infeasible {
            self.report.record(&self.problem, &mut self.vertex);
        }
        Ok(match outcome {
            Outcome::Infeasible => LpStatus::Infeasible,
            _ if !self.report.objective.is_finite() => {
                self.vertex.start_over();
                LpStatus::Stopped(Stop::Numerical)
            }
            Outcome::Feasible => LpStatus::Optimal,
            Outcome::Unbounded => LpStatus::Unbounded,
            Outcome::Cutoff(bound) => {
                self.report.objective = self.problem.user_objective(bound);
                LpStatus::Cutoff
            }
        })
    }

    /// Asks anew whether any point is feasible, from the basis of all logicals and with no cost to draw the values out
    /// to far bounds. A proof that none is becomes the Farkas ray.
    #[cold]
    fn is_infeasible_without_costs(&mut self, stopping: &Stopping) -> Result<bool, Stop> {
        let (mut problem, mut driver) = (self.problem.clone(), Driver::default());
        (0..problem.num_variables()).for_each(|variable| _ = problem.set_user_cost(variable, 0.0));
        let mut vertex = Vertex { meter: self.vertex.meter.clone(), ..Vertex::new(&problem) };
        let stopping = Stopping { cutoff: None, first_iteration: 0, is_resumed: false, ..*stopping };
        let outcome = vertex.ensure_factors(&problem).and_then(|()| driver.solve(&mut problem, &mut vertex, &stopping));
        (self.vertex.meter, self.driver.dual.farkas) = (vertex.meter, driver.dual.farkas);
        Ok(outcome? == Outcome::Infeasible)
    }

    /// Scales any new rows and columns, and makes sure that the basis has factors.
    #[inline]
    pub(super) fn prepare_factors(&mut self) -> Result<(), Stop> {
        self.scale()?;
        self.vertex.ensure_factors(&self.problem)
    }

    #[inline]
    pub(super) fn scale(&mut self) -> Result<(), Stop> {
        if !self.problem.is_scaled() && self.problem.scale(&mut self.vertex.meter)? {
            self.vertex.header.drop_factors();
        }
        Ok(())
    }

    /// In the model's sense, with its constant. After an iteration limit: the current estimate, which proves nothing.
    ///
    /// If the LP is infeasible this is the worst infinity; if it is unbounded, the objective at the point.
    pub fn objective(&self) -> f64 {
        self.report.objective
    }

    /// The value of each column.
    ///
    /// This and the next three vectors are left unchanged by a solve that ends infeasible, or that is stopped by
    /// anything but the iteration limit.
    pub fn values(&self) -> &[f64] {
        &self.report.values[self.num_rows()..]
    }

    /// The level of each row.
    pub fn row_activities(&self) -> &[f64] {
        &self.report.values[..self.num_rows()]
    }

    /// The objective's rate of change with each row's active side: `reduced_costs = costs - A' duals`.
    pub fn duals(&self) -> &[f64] {
        &self.report.reduced_costs[..self.num_rows()]
    }

    /// The objective's rate of change with each column's active bound.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.report.reduced_costs[self.num_rows()..]
    }

    /// Row multipliers `r` of unit maximum norm, positive on lower sides and negative on upper sides, such that
    /// `sum r_i side_i` exceeds the maximum of `r'Ax` over the column bounds. All zero if some bounds cross.
    pub fn farkas_ray(&self) -> Option<&[f64]> {
        (self.report.status == Some(LpStatus::Infeasible)).then(|| self.driver.dual.farkas.ray())
    }

    /// An improving direction over the columns, of unit maximum norm.
    pub fn unbounded_ray(&self) -> Option<&[f64]> {
        (self.report.status == Some(LpStatus::Unbounded)).then(|| self.driver.primal.ray())
    }

    /// Pivots since construction.
    pub fn iterations(&self) -> u64 {
        self.vertex.iterations
    }

    /// A deterministic measure of effort since construction, very roughly one unit per nanosecond.
    pub fn work(&self) -> u64 {
        self.vertex.meter.work()
    }
}
