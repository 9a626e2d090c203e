//! The simplex's scaled problem as the interior-point method takes it, and the way back.

use super::problem::Problem;
use super::scaling::typical_magnitude;
use super::status::BasisStatus;
use crate::Stop;
use crate::interior::{Estimate, Form, Interior};
use crate::meter::Meter;
use crate::sparse::{add_multiple, dot};

/// Numbers below this share of the largest, such as safety margins, say nothing of the size of the solution.
const MINOR_SHARE: f64 = 1e-5;

/// What values and reduced costs of size one in the interior-point method are in the problem.
#[derive(Clone, Copy)]
struct Units {
    value: f64,
    price: f64,
}

/// A problem that is ready for the interior-point method. Fixed variables and far bounds are left out.
pub(super) struct Embedding {
    interior: Interior,
    /// The variable of each of the method's columns.
    variables: Vec<usize>,
    units: Units,
}

/// An approximate optimum, by variable.
pub(super) struct Point {
    pub(super) values: Vec<f64>,
    pub(super) reduced_costs: Vec<f64>,
    /// As in [`Estimate`].
    pub(super) error: f64,
    units: Units,
}

fn unit_of(numbers: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest =
        numbers.clone().filter(|number| number.is_finite()).fold(0.0, |largest, number| number.abs().max(largest));
    typical_magnitude(numbers.filter(|number| number.abs() >= MINOR_SHARE * largest))
}

impl Embedding {
    /// With `keeps_far_bounds`, for a problem in which some of them bind.
    pub(super) fn new(problem: &Problem, keeps_far_bounds: bool, meter: &mut Meter) -> Result<Self, Stop> {
        let (mut form, mut variables) = (Form::default(), Vec::new());
        form.right_side.resize(problem.num_rows(), 0.0);
        form.columns.clear(problem.num_variables(), problem.num_entries() + problem.num_rows());
        for (variable, &(lower, upper)) in problem.bounds().iter().enumerate() {
            meter.poll_if_due()?;
            meter.add(10 + 2 * problem.with_column(variable, <[_]>::len));
            if lower == upper {
                problem.with_column(variable, |column| add_multiple(&mut form.right_side, -lower, column));
            } else {
                problem.with_column(variable, |column| form.columns.push_line(column.iter().copied()));
                form.costs.push(problem.costs()[variable]);
                form.bounds.push(if keeps_far_bounds { (lower, upper) } else { problem.near_bounds(variable) });
                variables.push(variable);
            }
        }
        let bounds = variables.iter().flat_map(|&variable| <[f64; 2]>::from(problem.near_bounds(variable)));
        let value = unit_of(bounds.chain(form.right_side.iter().copied()));
        let price = unit_of(form.costs.iter().copied());
        form.bounds.iter_mut().for_each(|bounds| *bounds = (bounds.0 / value, bounds.1 / value));
        form.right_side.iter_mut().for_each(|side| *side /= value);
        form.costs.iter_mut().for_each(|cost| *cost /= price);
        Ok(Self { interior: Interior::new(form, meter)?, variables, units: Units { value, price } })
    }

    pub(super) fn expected_work(&self) -> u64 {
        self.interior.expected_work()
    }

    pub(super) fn solve(
        &self,
        problem: &Problem,
        tolerance: f64,
        threads: usize,
        meter: &mut Meter,
    ) -> Result<Point, Stop> {
        let Estimate { values: moved, duals, error } = self.interior.run(tolerance, threads, meter)?;
        let mut values: Vec<_> = problem.bounds().iter().map(|bounds| bounds.0).collect();
        self.variables.iter().zip(moved).for_each(|(&variable, value)| values[variable] = value * self.units.value);
        let reduced_cost = |variable: usize| {
            problem.costs()[variable] - self.units.price * problem.with_column(variable, |column| dot(column, &duals))
        };
        let reduced_costs = (0..problem.num_variables()).map(reduced_cost).collect();
        Ok(Point { values, reduced_costs, error, units: self.units })
    }
}

impl Point {
    /// The distance to the nearest bound, as a share of a typical value.
    pub(super) fn room(&self, problem: &Problem, variable: usize) -> f64 {
        let ((lower, upper), value) = (problem.bounds()[variable], self.values[variable]);
        (value - lower).min(upper - value).max(0.0) / self.units.value
    }

    /// The bound that a variable is tending to, or `Basic` if it is its reduced cost that tends to zero.
    pub(super) fn status(&self, problem: &Problem, variable: usize) -> BasisStatus {
        let (bounds, reduced_cost) = (problem.bounds()[variable], self.reduced_costs[variable]);
        let side = BasisStatus::favoured_by(reduced_cost);
        let distance = (self.values[variable] - side.value(bounds)) * reduced_cost.signum() / self.units.value;
        if bounds.0 == bounds.1 || distance <= reduced_cost.abs() / self.units.price {
            side
        } else {
            BasisStatus::Basic
        }
    }

    /// Whether the point passes a far bound that the method was not told of.
    pub(super) fn passes_far_bound(&self, problem: &Problem) -> bool {
        self.values.iter().enumerate().any(|(variable, &value)| {
            let ((lower, upper), near) = (problem.bounds()[variable], problem.near_bounds(variable));
            lower < upper && ((value < lower && near.0 < lower) || (value > upper && near.1 > upper))
        })
    }
}
