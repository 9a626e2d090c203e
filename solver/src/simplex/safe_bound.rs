//! A bound on the optimum that holds in spite of rounding and tolerances (Neumaier and Shcherbina, 2004).
//!
//! For any multipliers `y` and `d = c - A'y`, the cost of a point is `d . x + y . Ax`. So no point beats the current
//! one by more than each variable could gain, at that price, on the way to the bound that its price favours. At an exact
//! optimum this *loss* is zero. A price that is wrong by less than the tolerance can make it huge, if the way is long.

use super::solver::Simplex;
use super::status::LpStatus;
use crate::Stop;
use crate::accurate::AccurateSum;
use crate::sparse::larger;

/// A loss below this share of the objective, or of one, is not worth another solve.
const NEGLIGIBLE_LOSS: f64 = 1e-9;
/// A loss below this share of that is rounding, and leaves the bound at the objective.
const ROUNDING_SHARE: f64 = 1e-3;
/// A cautious estimate of the objective's error, relative to the largest price times the largest value.
const SOLVE_ERROR: f64 = 1e-13;
/// The rounding error of a price, relative to its terms.
const PRICE_ERROR: f64 = 1e-14;
/// On the way to a far or missing bound, a price counts as zero below this share of its tolerance.
const NOISE_SHARE: f64 = 1e-4;
/// No price this small, in the scaled problem, can lose anything on the way to a near bound.
const TINY_PRICE: f64 = 1e-16;

impl Simplex {
    /// Makes [`bound`](Self::bound) hold, after a solve that ended with [`LpStatus::Optimal`] or [`LpStatus::Cutoff`].
    ///
    /// If reduced costs that are within tolerance still hide a gain, the LP is solved again more strictly, and may end
    /// in another way. Returns the status that then holds. On ordinary numbers this costs one pass over the variables.
    pub fn secure_bound(&mut self) -> LpStatus {
        let status = self.report.status.unwrap_or(LpStatus::Stopped(Stop::MethodLimit));
        if !matches!(status, LpStatus::Optimal | LpStatus::Cutoff) {
            return status;
        }
        let shortfall = self.evident_loss().unwrap_or_else(|| self.shortfall());
        if shortfall <= self.negligible_loss() {
            self.report_shortfall(shortfall);
            return status;
        }
        let (primal, dual) = (self.problem.primal_tolerance.user(), self.problem.dual_tolerance.user());
        let cutoff = self.cutoff.take();
        self.set_tolerances(primal, NOISE_SHARE * dual);
        let mut status = self.solve();
        self.set_tolerances(primal, dual);
        if status == LpStatus::Stopped(Stop::Numerical) {
            status = self.solve();
        }
        self.cutoff = cutoff;
        if status == LpStatus::Optimal {
            let shortfall = self.shortfall();
            self.report_shortfall(shortfall);
        }
        status
    }

    /// A limit on the optimum that no rounding or tolerance has spoilt, in the model's sense and with its constant.
    ///
    /// It is the worst infinity until [`secure_bound`](Self::secure_bound) is called, and as a rule the objective then.
    pub fn bound(&self) -> f64 {
        self.report.objective - self.problem.sign() * self.report.shortfall
    }

    fn negligible_loss(&self) -> f64 {
        NEGLIGIBLE_LOSS * self.report.objective.abs().max(1.0)
    }

    fn report_shortfall(&mut self, shortfall: f64) {
        self.report.shortfall = if shortfall <= ROUNDING_SHARE * self.negligible_loss() { 0.0 } else { shortfall };
    }

    /// The loss, if the maintained values and prices show by themselves that it is negligible.
    fn evident_loss(&mut self) -> Option<f64> {
        let (problem, vertex) = (&self.problem, &self.vertex);
        if !(vertex.prices.is_current() && vertex.values.is_current()) {
            return None;
        }
        let (mut largest_price, mut largest_value, mut loss) = (0.0, vertex.values.basic.largest_value(), 0.0);
        vertex.values.for_each_off_zero(|_, value| largest_value = larger(largest_value, value.abs()));
        for (variable, cell) in vertex.prices.cells.as_slice().iter().enumerate() {
            largest_price = larger(largest_price, cell.value.abs());
            if cell.violation() > TINY_PRICE {
                let range = vertex.range(problem, variable);
                if range.is_finite() || cell.violation() > NOISE_SHARE * cell.tolerance {
                    loss += cell.violation() * range;
                }
            }
        }
        (loss + SOLVE_ERROR * largest_price * largest_value <= self.negligible_loss()).then_some(loss)
    }

    /// By how much the bound that the reported duals prove falls short of the reported objective.
    fn shortfall(&mut self) -> f64 {
        let (problem, report, rows) = (&self.problem, &self.report, self.problem.num_rows());
        let value = |variable: usize| report.values[variable] * problem.inverse_scales()[variable];
        // The bound that a price favours, or none if the price is only noise. `terms` is the size of its terms.
        let goal = |variable: usize, price: f64, terms: f64| {
            let end = |(lower, upper): (f64, f64)| if price > 0.0 { lower } else { upper };
            let is_far = end(problem.near_bounds(variable)).is_infinite();
            let noise = if is_far { NOISE_SHARE * problem.price_tolerance(variable) } else { 0.0 };
            (price.abs() > noise + PRICE_ERROR * terms).then(|| end(problem.bounds()[variable]))
        };
        let mut prices: Vec<(f64, f64)> = problem.costs()[rows..].iter().map(|&cost| (cost, cost.abs())).collect();
        let duals = (0..rows).map(|row| problem.sign() * report.reduced_costs[row] * problem.scales()[row]);
        let largest_dual = duals.clone().fold(0.0, |largest, dual| larger(largest, dual.abs()));
        let (mut loss, mut cost, mut work) = (0.0, AccurateSum::default(), 5 * problem.num_variables());
        for (row, dual) in duals.enumerate().filter(|pair| pair.1 != 0.0) {
            let side = goal(row, dual, largest_dual);
            let mut slack = AccurateSum::new(-side.unwrap_or(0.0));
            for entry in problem.row(row) {
                let (price, terms) = &mut prices[entry.index()];
                (*price, *terms) = (*price - dual * entry.value, *terms + (dual * entry.value).abs());
                slack.add_product(entry.value, value(rows + entry.index()));
            }
            loss += side.map_or(0.0, |side| if side.is_finite() { dual * slack.value() } else { f64::INFINITY });
            work += 4 * problem.row(row).len();
        }
        for (variable, (price, terms)) in (rows..).zip(prices) {
            cost.add_product(problem.costs()[variable], value(variable));
            // A price that is lost in the rounding of its terms is still paid on a way as long as the value.
            let unseen = || (price.abs().min(PRICE_ERROR * terms) + f64::EPSILON * terms) * value(variable).abs();
            loss += goal(variable, price, terms).map_or_else(unseen, |bound| price * (value(variable) - bound));
        }
        let shortfall = problem.sign() * (report.objective - problem.user_objective(cost.value())) + loss;
        self.vertex.meter.add(work);
        if shortfall.is_nan() { f64::INFINITY } else { shortfall }
    }
}
