//! The primal simplex method: it keeps the values feasible, and removes one violated reduced cost a pivot.

use super::degeneracy::{Stall, jitter};
use super::dual_weights::confirm_weight;
use super::farkas::normalise;
use super::primal_weights::EdgeWeights;
use super::problem::Problem;
use super::ratio::{Breakpoint, PIVOT_FLOOR, RatioTest};
use super::run::{NEGLIGIBLE_SHARE, Outcome, Stopping};
use super::shortlist::Shortlist;
use super::status::BasisStatus;
use super::vertex::{Pivot, Verdict, Vertex};
use crate::Stop;
use crate::sparse::{larger, largest_magnitude, refill};

/// The size of a perturbation in tolerances, for a bound of size one.
const PERTURBATION: f64 = 100.0;

/// An entry of a ray below this share of its largest is what rounding leaves of a zero.
const RAY_ROUNDING_SHARE: f64 = 1e-12;

/// A ray must improve the objective by this share of the size of the terms.
const RAY_GAIN_SHARE: f64 = 1e-11;

/// If a ray gains nothing, a reduced cost up to this multiple of its rounding noise is put down to noise too.
const MAX_NOISE_MULTIPLE: f64 = 10.0;

/// How one attempt at a pivot ended.
enum Step {
    Moved {
        is_degenerate: bool,
    },
    Rebuild,
    /// No bound stops the entering variable.
    Unblocked,
}

/// The weights, and working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct PrimalSimplex {
    ratio_test: RatioTest,
    shortlist: Shortlist,
    stall: Stall,
    weights: EdgeWeights,
    /// By column, in the user's units.
    ray: Vec<f64>,
}

impl PrimalSimplex {
    pub(super) fn ray(&self) -> &[f64] {
        &self.ray
    }

    /// Pivots until the reduced costs are feasible or a ray is found. Bounds are shifted as needed, and left so.
    pub(super) fn run(&mut self, problem: &Problem, vertex: &mut Vertex, stopping: &Stopping) -> Result<Outcome, Stop> {
        if !stopping.is_resumed || self.weights.as_slice().len() != problem.num_variables() {
            self.weights.reset(problem, vertex);
        }
        self.stall.start_run(stopping);
        self.shortlist.clear();
        while let Some((entering, _)) =
            self.shortlist.steepest(&vertex.prices.cells, self.weights.as_slice(), &mut vertex.meter)
        {
            stopping.allow_pivot(vertex)?;
            let direction = -vertex.prices.of(entering).signum();
            vertex.compute_column(problem, entering);
            let mut step = self.step(problem, vertex, entering, direction, PIVOT_FLOOR);
            if matches!(step, Step::Unblocked) {
                let rounding = RAY_ROUNDING_SHARE * largest_magnitude(&vertex.column).max(1.0);
                step = match vertex.has_fresh_factors() {
                    true => self.step(problem, vertex, entering, direction, rounding),
                    false => Step::Rebuild,
                };
            }
            match step {
                Step::Moved { is_degenerate } if self.stall.record(is_degenerate) => perturb_bounds(problem, vertex),
                Step::Unblocked => {
                    let (gain, noise) = self.record_ray(problem, vertex, entering, direction);
                    if gain > noise {
                        return Ok(Outcome::Unbounded);
                    }
                    if vertex.prices.of(entering).abs() > MAX_NOISE_MULTIPLE * noise {
                        return Err(Stop::Numerical);
                    }
                    vertex.prices.cells.edit(entering, |cell| cell.tolerance = MAX_NOISE_MULTIPLE * noise);
                }
                Step::Moved { .. } | Step::Rebuild => {}
            }
            if matches!(step, Step::Rebuild) || vertex.is_worn(problem) {
                vertex.rebuild(problem)?;
            }
            make_primal_feasible(problem, vertex);
        }
        Ok(Outcome::Feasible)
    }

    /// Chooses the leaving variable among entries above `floor`, and pivots or flips.
    fn step(
        &mut self,
        problem: &Problem,
        vertex: &mut Vertex,
        entering: usize,
        direction: f64,
        mut floor: f64,
    ) -> Step {
        loop {
            self.ratio_test.collect(vertex.values.basic.as_slice(), &vertex.column, direction, floor, |_| 1.0);
            vertex.meter.add(2 * vertex.column.len() + 5 * self.ratio_test.len());
            let target = BasisStatus::favoured_by(-direction).value(vertex.values.bounds(problem)[entering]);
            let range = (target - vertex.values.nonbasic(entering)).abs();
            let Some(chosen) = self.ratio_test.first().filter(|chosen| chosen.step < range) else {
                if range.is_infinite() {
                    return Step::Unblocked;
                }
                vertex.flip_along_column(problem, entering, direction);
                return Step::Moved { is_degenerate: false };
            };
            let (position, in_column) = (chosen.entry.index(), chosen.entry.value);
            vertex.compute_inverse_row(position);
            vertex.compute_row(problem);
            let leaving_status = BasisStatus::favoured_by(direction * in_column);
            let in_row = vertex.row.entries().value_at(entering);
            let pivot = Pivot { entering, position, leaving_status, in_row, in_column };
            match vertex.judge(&pivot) {
                Verdict::Take => return self.take(problem, vertex, &pivot, chosen, direction),
                Verdict::Rebuild => return Step::Rebuild,
                Verdict::Refuse => floor = in_column.abs(),
            }
        }
    }

    fn take(
        &mut self,
        problem: &Problem,
        vertex: &mut Vertex,
        pivot: &Pivot,
        chosen: Breakpoint,
        direction: f64,
    ) -> Step {
        let cell = vertex.values.basic.as_slice()[chosen.entry.index()];
        let slack = cell.slack(direction * pivot.in_column);
        if slack < -NEGLIGIBLE_SHARE * cell.tolerance * pivot.in_column.abs().min(1.0) {
            // The step would go backwards.
            let bounds = (cell.lower.min(cell.value), cell.upper.max(cell.value));
            vertex.values.alter_basic_bounds(problem, &vertex.header, pivot.position, bounds);
        }
        let are_weights_sound = self.weights.update(problem, vertex, pivot);
        // This dual weight comes free; the others are put right when the dual method needs them.
        confirm_weight(vertex, pivot.position);
        vertex.header.weights[pivot.position] /= pivot.in_column.powi(2);
        vertex.pivot(problem, pivot);
        self.shortlist.follow(&vertex.prices.cells, self.weights.as_slice(), vertex.row.entries(), &mut vertex.meter);
        if !are_weights_sound {
            self.shortlist.clear();
            self.weights.reset(problem, vertex);
        }
        Step::Moved { is_degenerate: slack <= NEGLIGIBLE_SHARE * cell.tolerance }
    }

    /// Records the entering variable's edge, and returns the gain along it under the problem's own costs, and the
    /// gain that rounding alone could produce.
    fn record_ray(&mut self, problem: &Problem, vertex: &Vertex, entering: usize, direction: f64) -> (f64, f64) {
        refill(&mut self.ray, problem.num_columns(), 0.0);
        let basic =
            vertex.column.iter().map(|entry| (vertex.header.variable_at(entry.index()), -direction * entry.value));
        let (mut change, mut size) = (0.0, 0.0);
        for (variable, rate) in basic.chain([(entering, direction)]) {
            let (lower, upper) = problem.bounds()[variable];
            let is_open = (if rate > 0.0 { upper } else { lower }).is_infinite();
            if let Some(column) = variable.checked_sub(problem.num_rows()).filter(|_| is_open) {
                self.ray[column] = rate * problem.scales()[variable];
                change += rate * problem.costs()[variable];
                size += (rate * problem.costs()[variable]).abs();
            }
        }
        normalise(&mut self.ray);
        (-change, larger(RAY_GAIN_SHARE * size, 0.5 * problem.price_tolerance(entering)))
    }
}

/// Shifts each violated bound a little beyond the value.
fn make_primal_feasible(problem: &Problem, vertex: &mut Vertex) {
    let mut from = 0;
    while let Some(position) = vertex.values.basic.violated().next(from) {
        from = position + 1;
        let cell = vertex.values.basic.as_slice()[position];
        let margin = cell.tolerance * jitter(position, vertex.iterations);
        let bounds = match cell.value < cell.lower {
            true => (cell.value - margin, cell.upper),
            false => (cell.lower, cell.value + margin),
        };
        vertex.values.alter_basic_bounds(problem, &vertex.header, position, bounds);
    }
}

/// Widens the bounds of the basic variables by small, unequal amounts.
fn perturb_bounds(problem: &Problem, vertex: &mut Vertex) {
    for position in 0..problem.num_rows() {
        let cell = vertex.values.basic.as_slice()[position];
        if cell.lower < cell.upper {
            let size = PERTURBATION * problem.primal_tolerance.typical() * (1.0 + cell.value.abs());
            let margin = size * jitter(position, vertex.iterations);
            vertex.values.alter_basic_bounds(
                problem,
                &vertex.header,
                position,
                (cell.lower - margin, cell.upper + margin),
            );
        }
    }
    vertex.meter.add(10 * problem.num_rows());
}
