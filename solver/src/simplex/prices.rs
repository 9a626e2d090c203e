//! The reduced costs. Those of the logicals are the duals.

use super::cells::{Cell, Cells, Fit};
use super::header::Header;
use super::problem::Problem;
use super::row_product::RowProduct;
use super::status::BasisStatus;
use crate::factor::Purpose;
use crate::meter::Meter;
use crate::sparse::{Packed, refill};

/// The reduced costs of all variables, and the shifts of the costs that the methods are working to.
///
/// A basic variable's reduced cost has no limits, and holds rounding noise until the variable leaves the basis.
#[derive(Clone, Debug, Default)]
pub(super) struct Prices {
    /// By variable.
    pub(super) cells: Cells,
    /// Added to the problem's costs; all zero unless `is_shifted`.
    shifts: Vec<f64>,
    is_shifted: bool,
    is_current: bool,
    /// Whether some basic variable's cost has changed since the duals last followed.
    is_unsettled: bool,
    duals: Vec<f64>,
    right_side: Packed,
    correction: Packed,
}

/// The range in which a reduced cost is dual feasible.
#[inline]
pub(super) fn limits(status: BasisStatus, (lower, upper): (f64, f64)) -> (f64, f64) {
    let can_move = status != BasisStatus::Basic && lower != upper;
    let can_rise = can_move & (status != BasisStatus::AtUpper);
    let can_fall = can_move & (status != BasisStatus::AtLower);
    ([f64::NEG_INFINITY, 0.0][usize::from(can_rise)], [f64::INFINITY, 0.0][usize::from(can_fall)])
}

impl Prices {
    #[inline]
    pub(super) fn is_current(&self) -> bool {
        self.is_current
    }

    pub(super) fn invalidate(&mut self) {
        self.is_current = false;
    }

    #[inline]
    pub(super) fn of(&self, variable: usize) -> f64 {
        self.cells.as_slice()[variable].value
    }

    /// Follows a change of a variable's status or bounds.
    #[inline]
    pub(super) fn set_limits(&mut self, variable: usize, status: BasisStatus, bounds: (f64, f64)) {
        self.cells.edit(variable, |cell| (cell.lower, cell.upper) = limits(status, bounds));
    }

    /// Follows a change of a cost. If the variable is basic, the others follow at the next [`settle`](Self::settle).
    #[inline]
    pub(super) fn change_cost(&mut self, header: &Header, variable: usize, change: f64) {
        self.cells.add(variable, change);
        self.is_unsettled |= header.statuses()[variable] == BasisStatus::Basic;
    }

    /// Shifts a nonbasic variable's cost so that its reduced cost becomes `target`.
    pub(super) fn shift_to(&mut self, variable: usize, target: f64) {
        self.shifts[variable] += target - self.of(variable);
        self.is_shifted = true;
        self.cells.edit(variable, |cell| cell.value = target);
    }

    /// Returns to the problem's costs, and tells whether they had been shifted.
    pub(super) fn remove_shifts(&mut self) -> bool {
        if self.is_shifted {
            self.shifts.fill(0.0);
            self.is_current = false;
        }
        std::mem::take(&mut self.is_shifted)
    }

    /// Moves the duals until the basic variables' reduced costs are zero.
    #[inline]
    pub(super) fn settle(
        &mut self,
        problem: &Problem,
        header: &mut Header,
        product: &mut RowProduct,
        meter: &mut Meter,
    ) {
        if !std::mem::take(&mut self.is_unsettled) {
            return;
        }
        self.right_side.reset(problem.num_rows());
        let cells = self.cells.as_slice();
        self.right_side.extend_above(0.0, header.basic().map(|variable| cells[variable].value).enumerate());
        header.factor.solve_transposed(&self.right_side, &mut self.correction, Purpose::Other, meter);
        product.compute(problem, &self.correction, meter);
        self.cells.subtract(1.0, product.entries());
        meter.add(2 * problem.num_rows() + 3 * product.entries().len());
    }

    /// Computes all reduced costs from the costs.
    pub(super) fn recompute(
        &mut self,
        problem: &Problem,
        header: &mut Header,
        bounds: &[(f64, f64)],
        product: &mut RowProduct,
        meter: &mut Meter,
    ) {
        self.shifts.resize(problem.num_variables(), 0.0);
        let costs = problem.costs().iter().zip(&self.shifts).map(|(cost, shift)| cost + shift);
        let states = header.statuses().iter().zip(bounds).enumerate();
        self.cells.load(costs.zip(states).map(|(value, (variable, (&status, &bounds)))| {
            let (lower, upper) = limits(status, bounds);
            Cell { value, lower, upper, tolerance: problem.price_tolerance(variable) }
        }));
        meter.add(4 * problem.num_variables());
        (self.is_current, self.is_unsettled) = (true, true);
        self.settle(problem, header, product, meter);
    }

    /// Derives the reduced costs anew from the duals, and refines both if the basic ones are not exactly zero.
    ///
    /// Returns the fit before refinement. The costs must not be shifted.
    pub(super) fn refine(
        &mut self,
        problem: &Problem,
        header: &mut Header,
        product: &mut RowProduct,
        meter: &mut Meter,
    ) -> Fit {
        let rows = problem.num_rows();
        refill(&mut self.duals, rows, 0.0);
        for row in 0..rows {
            match header.statuses()[row] {
                BasisStatus::Basic => self.cells.edit(row, |cell| cell.value = 0.0),
                _ => self.duals[row] = self.of(row),
            }
        }
        let mut fit = Fit::Exact;
        for variable in rows..problem.num_variables() {
            let (cost, column) = (problem.costs()[variable], problem.column(variable - rows));
            let terms = column.iter().map(|entry| entry.value * self.duals[entry.index()]);
            let (value, magnitude) =
                terms.fold((cost, cost.abs()), |(sum, size), term| (sum - term, size + term.abs()));
            self.cells.edit(variable, |cell| cell.value = value);
            if header.statuses()[variable] == BasisStatus::Basic {
                fit = fit.max(Fit::of(value, magnitude, problem.price_tolerance(variable)));
            }
        }
        meter.add(5 * problem.num_variables() + problem.num_entries());
        self.is_unsettled = fit != Fit::Exact;
        self.settle(problem, header, product, meter);
        fit
    }
}
