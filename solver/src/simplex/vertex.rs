//! A basis with its values and reduced costs, and the operations that keep the three in step.

use super::cells::Fit;
use super::far::{DROWNING, SAME_ORDER, within};
use super::header::Header;
use super::prices::Prices;
use super::problem::Problem;
use super::row_product::RowProduct;
use super::status::BasisStatus;
use super::values::Values;
use crate::Stop;
use crate::factor::Purpose;
use crate::meter::Meter;
use crate::sparse::{Entry, Packed};

/// The pivot is known from its row and from its column. If they differ by more than this share, the factors are worn.
const PIVOT_AGREEMENT: f64 = 1e-7;

/// With new factors nothing better can be had, so only a pivot that is mostly noise is refused.
const FRESH_PIVOT_AGREEMENT: f64 = 1e-3;

/// A pivot below this is only taken with new factors.
const SMALL_PIVOT: f64 = 1e-7;

/// A pivot below this share of its column's largest entry magnifies errors enough to call for a check.
const DOUBTFUL_PIVOT_SHARE: f64 = 1e-4;

/// What to do with a chosen pivot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Take,
    /// Factorise, and choose again.
    Rebuild,
    /// Treat the entry as zero.
    Refuse,
}

/// A change of basis whose row and column have been computed.
pub(super) struct Pivot {
    pub(super) entering: usize,
    pub(super) position: usize,
    /// The bound at which the leaving variable stops.
    pub(super) leaving_status: BasisStatus,
    /// The pivot as its row has it, and as its column has it.
    pub(super) in_row: f64,
    pub(super) in_column: f64,
}

/// The point that the simplex methods move.
#[derive(Clone, Debug, Default)]
pub(super) struct Vertex {
    pub(super) header: Header,
    pub(super) values: Values,
    pub(super) prices: Prices,
    pub(super) meter: Meter,
    /// The leaving position's row of the basis inverse, and of the tableau.
    pub(super) inverse_row: Packed,
    pub(super) row: RowProduct,
    /// The entering variable's column of the tableau.
    pub(super) column: Packed,
    /// Pivots and primal bound flips.
    pub(super) iterations: u64,
    /// Whether the reduced costs may differ from those last reported.
    pub(super) prices_changed: bool,
    /// Whether a limit stopped the last solve and nothing has been edited since, so that its shifts are still in place.
    pub(super) is_suspended: bool,
}

impl Vertex {
    pub(super) fn new(problem: &Problem) -> Self {
        Self { header: Header::new(problem), ..Self::default() }
    }

    /// Forgets the values and reduced costs.
    pub(super) fn invalidate(&mut self) {
        self.values.invalidate();
        self.prices.invalidate();
    }

    /// Returns to the problem's own bounds and costs, and tells whether any had been shifted.
    pub(super) fn remove_shifts(&mut self) -> bool {
        let were_bounds_shifted = self.values.restore_bounds();
        if were_bounds_shifted {
            self.prices.invalidate();
        }
        self.prices.remove_shifts() || were_bounds_shifted
    }

    pub(super) fn is_primal_feasible(&self) -> bool {
        self.values.basic.violated().is_empty()
    }

    pub(super) fn is_dual_feasible(&self) -> bool {
        self.prices.cells.violated().is_empty()
    }

    /// To be called on any edit.
    #[inline]
    pub(super) fn end_suspension(&mut self) {
        if std::mem::take(&mut self.is_suspended) {
            self.remove_shifts();
        }
    }

    /// Forgets all that depends on the problem's data.
    pub(super) fn start_over(&mut self) {
        self.end_suspension();
        self.invalidate();
    }

    /// Follows a change of the problem's bounds on a variable, which were `former`.
    #[inline]
    pub(super) fn follow_bounds(&mut self, problem: &Problem, variable: usize, former: (f64, f64)) {
        self.end_suspension();
        let bounds = problem.bounds()[variable];
        if let Some(position) = self.header.position_of(variable) {
            if self.values.is_current() {
                let tolerance = problem.value_tolerance(variable);
                self.values.basic.edit(position, |cell| {
                    (cell.lower, cell.upper) = bounds;
                    cell.tolerance = tolerance;
                });
            }
            return;
        }
        let mut status = self.header.statuses()[variable];
        // A variable follows a bound that moves far away only if it was about as far out already.
        let (held, horizon) = (status.value(former).abs(), problem.horizon(variable));
        let horizon = if held < horizon { horizon } else { SAME_ORDER * held };
        if former.0 == former.1 && self.prices.is_current() {
            status = BasisStatus::favoured_by(self.prices.of(variable));
        }
        self.set_side(problem, variable, status.fitted_to(within(horizon, bounds)));
    }

    /// Moves a nonbasic variable to the given side of its working bounds. The values then need to settle.
    #[inline]
    pub(super) fn set_side(&mut self, problem: &Problem, variable: usize, status: BasisStatus) {
        let bounds = self.values.bounds(problem)[variable];
        self.header.set_side(variable, status);
        if self.values.is_current() {
            self.values.move_nonbasic(problem, variable, status.value(bounds));
        }
        if self.prices.is_current() {
            self.prices.set_limits(variable, status, bounds);
        }
    }

    /// Moves a nonbasic variable with two bounds to the other one.
    pub(super) fn flip(&mut self, problem: &Problem, variable: usize) {
        let is_at_lower = self.header.statuses()[variable] == BasisStatus::AtLower;
        self.set_side(problem, variable, if is_at_lower { BasisStatus::AtUpper } else { BasisStatus::AtLower });
        self.meter.add(20);
    }

    /// Like [`flip`](Self::flip), for a variable whose tableau column is at hand. It counts as an iteration.
    pub(super) fn flip_along_column(&mut self, problem: &Problem, variable: usize, direction: f64) {
        let (bounds, status) = (self.values.bounds(problem)[variable], BasisStatus::favoured_by(-direction));
        self.values.basic.subtract(status.value(bounds) - self.values.nonbasic(variable), &self.column);
        self.values.record_nonbasic(variable, status.value(bounds));
        self.set_side(problem, variable, status);
        self.iterations += 1;
        self.meter.add(50 + 3 * self.column.len());
    }

    /// As [`Values::range`].
    #[inline]
    pub(super) fn range(&self, problem: &Problem, variable: usize) -> f64 {
        self.values.range(problem, variable)
    }

    /// Takes variables off far bounds that do not bind, at an optimum. Tells whether the values need to be found anew.
    pub(super) fn leave_idle_far_bounds(&mut self, problem: &Problem) -> bool {
        /// A price within the tolerance still counts when it is paid over the whole way back from a far bound.
        const IDLE_PRICE_SHARE: f64 = 1e-5;
        let (mut largest_binding, mut idle) = (0.0_f64, Vec::new());
        self.values.for_each_off_zero(|variable, value| {
            let (status, (lower, upper)) = (self.header.statuses()[variable], problem.bounds()[variable]);
            let near_status = status.fitted_to(problem.near_bounds(variable));
            let is_priced = self.prices.of(variable).abs() > IDLE_PRICE_SHARE * problem.price_tolerance(variable);
            if near_status == status || lower == upper || is_priced {
                largest_binding = largest_binding.max(value.abs());
            } else {
                idle.push((variable, near_status));
            }
        });
        idle.retain(|&(variable, _)| self.values.nonbasic(variable).abs() > SAME_ORDER * largest_binding);
        idle.iter().for_each(|&(variable, status)| self.set_side(problem, variable, status));
        !idle.is_empty()
    }

    /// Whether a variable is held at a far bound whose rounding errors may hide an infeasibility.
    pub(super) fn is_drowned(&self, problem: &Problem) -> bool {
        let mut is_drowned = false;
        self.values.for_each_off_zero(|variable, value| {
            let (lower, upper) = problem.near_bounds(variable);
            is_drowned |= value.abs() >= DROWNING && value != lower && value != upper;
        });
        is_drowned
    }

    #[inline]
    pub(super) fn follow_cost(&mut self, variable: usize, change: f64) {
        self.end_suspension();
        if self.prices.is_current() {
            self.prices.change_cost(&self.header, variable, change);
            self.prices_changed = true;
        }
    }

    pub(super) fn ensure_factors(&mut self, problem: &Problem) -> Result<(), Stop> {
        if !self.header.has_factors() {
            self.header.extend_factors(problem, &mut self.meter);
            self.demand_check();
        }
        if !self.header.has_factors() {
            self.invalidate();
            if self.header.factorise(problem, &mut self.meter)? {
                self.header.fit_sides(problem, self.values.bounds(problem));
            }
        }
        Ok(())
    }

    /// Brings the factors, values and reduced costs up to date, by the cheapest way.
    pub(super) fn refresh(&mut self, problem: &Problem) -> Result<(), Stop> {
        if self.is_worn(problem) {
            self.header.drop_factors();
        }
        self.ensure_factors(problem)?;
        let Self { header, values, prices, row, meter, .. } = self;
        if values.is_current() {
            values.settle(header, meter);
        } else {
            values.recompute(problem, header, meter);
        }
        if prices.is_current() {
            prices.settle(problem, header, row, meter);
        } else {
            prices.recompute(problem, header, values.bounds(problem), row, meter);
            self.prices_changed = true;
        }
        Ok(())
    }

    /// Computes everything from scratch.
    pub(super) fn rebuild(&mut self, problem: &Problem) -> Result<(), Stop> {
        self.header.drop_factors();
        self.refresh(problem)
    }

    #[inline]
    pub(super) fn is_worn(&self, problem: &Problem) -> bool {
        self.header.factor.is_worn(10 * problem.num_variables() + problem.num_entries())
    }

    pub(super) fn has_fresh_factors(&self) -> bool {
        self.header.factor.updates() == 0
    }

    fn demand_check(&mut self) {
        self.values.basic.demand_check();
        self.prices.cells.demand_check();
    }

    /// Checks the values against the rows if they may have drifted, and refines them. False if they remain poor.
    pub(super) fn check_values(&mut self, problem: &Problem) -> bool {
        if !self.values.basic.needs_check(problem.primal_tolerance.tightest(), self.header.is_doubtful) {
            return true;
        }
        let fit = refine_twice(|| self.values.refine(problem, &mut self.header, &mut self.meter));
        if fit == Some(Fit::Exact) {
            self.values.basic.note_check();
        } else {
            self.header.is_doubtful = true;
        }
        fit.is_some()
    }

    /// The counterpart of [`check_values`](Self::check_values) for the reduced costs.
    pub(super) fn check_prices(&mut self, problem: &Problem) -> bool {
        if !self.prices.cells.needs_check(problem.dual_tolerance.tightest(), self.header.is_doubtful) {
            return true;
        }
        let fit = refine_twice(|| self.prices.refine(problem, &mut self.header, &mut self.row, &mut self.meter));
        if fit == Some(Fit::Exact) {
            self.prices.cells.note_check();
        } else {
            self.header.is_doubtful = true;
        }
        self.prices_changed = true;
        fit.is_some()
    }

    pub(super) fn compute_inverse_row(&mut self, position: usize) {
        let unit = [Entry::new(position, 1.0)];
        self.header.factor.solve_transposed(&unit, &mut self.inverse_row, Purpose::Pivot, &mut self.meter);
    }

    /// Needs [`compute_inverse_row`](Self::compute_inverse_row).
    pub(super) fn compute_row(&mut self, problem: &Problem) {
        self.row.compute(problem, &self.inverse_row, &mut self.meter);
    }

    pub(super) fn compute_column(&mut self, problem: &Problem, variable: usize) {
        let Self { header, column, meter, .. } = self;
        problem.with_column(variable, |entries| header.factor.solve(entries, column, Purpose::Pivot, meter));
    }

    pub(super) fn judge(&self, pivot: &Pivot) -> Verdict {
        let (size, error) = (pivot.in_column.abs(), (pivot.in_row - pivot.in_column).abs());
        if self.has_fresh_factors() {
            if error < FRESH_PIVOT_AGREEMENT * size { Verdict::Take } else { Verdict::Refuse }
        } else if error < PIVOT_AGREEMENT * size && size > SMALL_PIVOT {
            Verdict::Take
        } else {
            Verdict::Rebuild
        }
    }

    /// Changes the basis. Returns how far the entering variable moved.
    pub(super) fn pivot(&mut self, problem: &Problem, pivot: &Pivot) -> f64 {
        let &Pivot { entering, position, leaving_status, .. } = pivot;
        let leaving = self.header.variable_at(position);
        let leaving_bounds = self.values.bounds(problem)[leaving];
        let leaving_value = leaving_status.value(leaving_bounds);

        let primal_step = (self.values.basic.as_slice()[position].value - leaving_value) / pivot.in_column;
        let largest_rate = self.values.basic.subtract(primal_step, &self.column);
        let entered = self.values.basic_cell(problem, entering, self.values.nonbasic(entering) + primal_step);
        self.values.basic.edit(position, |cell| *cell = entered);
        self.values.record_nonbasic(entering, 0.0);
        self.values.record_nonbasic(leaving, leaving_value);

        let dual_step = self.prices.of(entering) / pivot.in_row;
        if dual_step != 0.0 {
            self.prices.cells.subtract(dual_step, self.row.entries());
        }
        self.prices.cells.edit(leaving, |cell| cell.value = -dual_step);
        self.prices.set_limits(leaving, leaving_status, leaving_bounds);
        self.prices.set_limits(entering, BasisStatus::Basic, (entered.lower, entered.upper));
        self.prices_changed = true;

        self.header.is_doubtful |= pivot.in_column.abs() < DOUBTFUL_PIVOT_SHARE * largest_rate;
        self.exchange(pivot);
        self.meter.add(4 * self.column.len() + 2 * self.row.entries().len());
        primal_step
    }

    /// Changes the basis and its factors, but neither values nor reduced costs.
    #[inline]
    pub(super) fn exchange(&mut self, pivot: &Pivot) {
        let &Pivot { entering, position, leaving_status, .. } = pivot;
        self.header.exchange(position, entering, leaving_status);
        self.header.factor.update(position, pivot.in_column, &self.column, &mut self.header.weights, &mut self.meter);
        self.iterations += 1;
        self.meter.add(100);
    }
}

/// Returns the first fit, or `None` if it is poor and refinement does not mend it.
fn refine_twice(mut refine: impl FnMut() -> Fit) -> Option<Fit> {
    let first = refine();
    (first == Fit::Exact || refine() != Fit::Poor).then_some(first)
}
