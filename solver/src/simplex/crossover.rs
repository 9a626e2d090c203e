//! From a nearly optimal interior point to a basis, by the pushes of Megiddo (1991) and Bixby and Saltzman (1994).
//!
//! The point is first made complementary: each variable is at a bound, or has no reduced cost. The dual pushes then
//! take the basic reduced costs to zero, and the primal ones take the nonbasic values to bounds. Neither moves the
//! objective. What rounding leaves infeasible is for the simplex to mend.

use super::cells::{Cell, Cells};
use super::embedding::Point;
use super::prices::limits;
use super::problem::Problem;
use super::ratio::RatioTest;
use super::status::BasisStatus;
use super::vertex::{Pivot, Verdict, Vertex};
use crate::Stop;
use crate::factor::independent_vectors;
use crate::sparse::{Compressed, Entry};

/// Smaller entries block no push: a small violation is easier to mend than a basis that is nearly singular.
const PIVOT_FLOOR: f64 = 1e-6;

/// The first basis prefers variables that are far from their bounds, by factors in this range.
const PREFERENCES: (f64, f64) = (1e-2, 1.0);

/// How one attempt at a push ended.
#[derive(PartialEq)]
enum Push {
    Done,
    Rebuild,
}

struct Crossover<'a> {
    problem: &'a Problem,
    vertex: &'a mut Vertex,
    /// By variable. During the primal pushes, the basic ones are in `basic_values` instead.
    values: Vec<f64>,
    basic_values: Cells,
    prices: Cells,
    ratio_test: RatioTest,
}

/// Gives the vertex a basis that is about as near to optimal as `point`.
pub(super) fn cross_over(problem: &Problem, vertex: &mut Vertex, point: Point) -> Result<(), Stop> {
    let statuses: Vec<_> = (0..problem.num_variables()).map(|variable| point.status(problem, variable)).collect();
    let chosen = first_basis(problem, &point, &statuses, vertex)?;
    vertex.start_over();
    let (mut values, mut prices) = (point.values, Cells::default());
    prices.load(statuses.iter().enumerate().map(|(variable, &status)| {
        let (bounds, tolerance) = (problem.bounds()[variable], problem.price_tolerance(variable));
        if status == BasisStatus::Basic {
            return Cell { value: 0.0, lower: 0.0, upper: 0.0, tolerance };
        }
        values[variable] = status.value(bounds);
        let (lower, upper) = limits(status, bounds);
        Cell { value: point.reduced_costs[variable], lower, upper, tolerance }
    }));
    vertex.header.set_statuses(problem, |variable| {
        Some(if chosen[variable] { BasisStatus::Basic } else { nearest_rest(problem, variable, values[variable]) })
    });
    vertex.header.weights.fill(1.0);
    vertex.header.drop_factors();
    vertex.ensure_factors(problem)?;
    let (basic_values, ratio_test) = Default::default();
    let mut crossover = Crossover { problem, vertex, values, basic_values, prices, ratio_test };
    crossover.push_prices()?;
    crossover.push_values()
}

/// Marks as many independent variables as there are among those between their bounds. Logicals fill the rest.
fn first_basis(
    problem: &Problem,
    point: &Point,
    statuses: &[BasisStatus],
    vertex: &mut Vertex,
) -> Result<Vec<bool>, Stop> {
    let candidates: Vec<_> = (0..statuses.len()).filter(|&variable| statuses[variable] == BasisStatus::Basic).collect();
    let mut columns = Compressed::default();
    columns.clear(candidates.len(), problem.num_entries());
    for &variable in &candidates {
        let weight = point.room(problem, variable).sqrt().clamp(PREFERENCES.0, PREFERENCES.1);
        let weigh = |entry: &Entry| Entry::new(entry.index(), weight * entry.value);
        problem.with_column(variable, |column| columns.push_line(column.iter().map(weigh)));
    }
    let pivots = independent_vectors(&columns, problem.num_rows(), &mut vertex.meter)?;
    let mut chosen: Vec<_> = (0..statuses.len()).map(|variable| variable < problem.num_rows()).collect();
    pivots.iter().for_each(|&(_, row)| chosen[row] = false);
    pivots.iter().for_each(|&(candidate, _)| chosen[candidates[candidate]] = true);
    Ok(chosen)
}

/// The nonbasic status nearest to `value`. It is at a far bound only if that is nearer than zero.
fn nearest_rest(problem: &Problem, variable: usize, value: f64) -> BasisStatus {
    let bounds = problem.bounds()[variable];
    let distance = |status: BasisStatus| (status.value(bounds) - value).abs();
    let near = BasisStatus::Zero.fitted_to(problem.near_bounds(variable));
    let nearer = |best, other| if distance(other) < distance(best) { other } else { best };
    [BasisStatus::AtLower, BasisStatus::AtUpper].into_iter().fold(near, nearer)
}

impl Crossover<'_> {
    fn push_prices(&mut self) -> Result<(), Stop> {
        let pending: Vec<_> = self.vertex.header.basic().collect();
        pending.iter().for_each(|&variable| self.set_price_limits(variable, BasisStatus::Basic));
        for variable in pending {
            while self.push_price(variable) == Push::Rebuild || self.vertex.is_worn(self.problem) {
                self.vertex.header.factorise(self.problem, &mut self.vertex.meter)?;
            }
            self.vertex.meter.poll_if_due()?;
        }
        Ok(())
    }

    fn set_price_limits(&mut self, variable: usize, status: BasisStatus) {
        let bounds = self.problem.bounds()[variable];
        self.prices.edit(variable, |cell| (cell.lower, cell.upper) = limits(status, bounds));
    }

    /// Moves the duals until a basic variable's reduced cost is zero, or another variable takes its place.
    fn push_price(&mut self, variable: usize) -> Push {
        let (problem, price) = (self.problem, self.prices.as_slice()[variable].value);
        let Some(position) = self.vertex.header.position_of(variable).filter(|_| price != 0.0) else {
            return Push::Done;
        };
        self.vertex.compute_inverse_row(position);
        self.vertex.compute_row(problem);
        self.ratio_test
            .collect(self.prices.as_slice(), self.vertex.row.entries(), price.signum(), PIVOT_FLOOR, |_| 1.0);
        self.vertex.meter.add(5 * self.vertex.row.entries().len());
        let Some(blocking) = self.ratio_test.first().filter(|blocking| blocking.step < price.abs()) else {
            self.prices.subtract(price, self.vertex.row.entries());
            self.prices.edit(variable, |cell| cell.value = 0.0);
            return Push::Done;
        };
        let (entering, in_row) = (blocking.entry.index(), blocking.entry.value);
        self.vertex.compute_column(problem, entering);
        let leaving_status = nearest_rest(problem, variable, self.values[variable]);
        let pivot =
            Pivot { entering, position, leaving_status, in_row, in_column: self.vertex.column.value_at(position) };
        self.pivot(&pivot, |this| {
            let step = blocking.step.copysign(price);
            this.prices.subtract(step, this.vertex.row.entries());
            this.prices.edit(entering, |cell| cell.value = 0.0);
            this.prices.edit(variable, |cell| cell.value = price - step);
            this.set_price_limits(entering, BasisStatus::Basic);
            this.set_price_limits(variable, leaving_status);
        })
    }

    /// Changes the basis and calls `follow`, if the pivot is sound. A push whose pivot is refused is given up.
    fn pivot(&mut self, pivot: &Pivot, follow: impl FnOnce(&mut Self)) -> Push {
        match self.vertex.judge(pivot) {
            Verdict::Take => {
                follow(self);
                self.vertex.exchange(pivot);
                Push::Done
            }
            Verdict::Rebuild => Push::Rebuild,
            Verdict::Refuse => Push::Done,
        }
    }

    fn push_values(&mut self) -> Result<(), Stop> {
        self.load_basic_values();
        for variable in 0..self.problem.num_variables() {
            while self.push_value(variable) == Push::Rebuild || self.vertex.is_worn(self.problem) {
                for (basic, cell) in self.vertex.header.basic().zip(self.basic_values.as_slice()) {
                    self.values[basic] = cell.value;
                }
                self.vertex.header.factorise(self.problem, &mut self.vertex.meter)?;
                self.load_basic_values();
            }
            self.vertex.meter.poll_if_due()?;
        }
        Ok(())
    }

    fn load_basic_values(&mut self) {
        let cell = |variable| self.vertex.values.basic_cell(self.problem, variable, self.values[variable]);
        self.basic_values.load(self.vertex.header.basic().map(cell));
    }

    /// Moves a nonbasic variable until it is where its status says, or has entered the basis.
    fn push_value(&mut self, variable: usize) -> Push {
        let (problem, status) = (self.problem, self.vertex.header.statuses()[variable]);
        let (value, target) = (self.values[variable], status.value(problem.bounds()[variable]));
        if status == BasisStatus::Basic || value == target {
            return Push::Done;
        }
        let change = target - value;
        self.vertex.compute_column(problem, variable);
        self.ratio_test.collect(
            self.basic_values.as_slice(),
            &self.vertex.column,
            change.signum(),
            PIVOT_FLOOR,
            |_| 1.0,
        );
        self.vertex.meter.add(5 * self.vertex.column.len());
        let Some(blocking) = self.ratio_test.first().filter(|blocking| blocking.step < change.abs()) else {
            self.basic_values.subtract(change, &self.vertex.column);
            self.values[variable] = target;
            return Push::Done;
        };
        let (position, in_column) = (blocking.entry.index(), blocking.entry.value);
        self.vertex.compute_inverse_row(position);
        let in_row = problem.with_column(variable, |column| {
            column.iter().map(|entry| entry.value * self.vertex.inverse_row.value_at(entry.index())).sum()
        });
        let leaving_status = BasisStatus::favoured_by(change * in_column);
        self.pivot(&Pivot { entering: variable, position, leaving_status, in_row, in_column }, |this| {
            let (step, leaving) = (blocking.step.copysign(change), this.vertex.header.variable_at(position));
            this.basic_values.subtract(step, &this.vertex.column);
            this.values[leaving] = leaving_status.value(problem.bounds()[leaving]);
            let entered = this.vertex.values.basic_cell(problem, variable, value + step);
            this.basic_values.edit(position, |cell| *cell = entered);
        })
    }
}
