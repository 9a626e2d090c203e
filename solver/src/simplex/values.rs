//! The primal values: nonbasic variables sit at their bounds, and the basic ones make the rows hold.

use super::cells::{Cell, Cells, Fit};
use super::far::FAR;
use super::header::Header;
use super::problem::Problem;
use crate::factor::Purpose;
use crate::meter::Meter;
use crate::sparse::{Marks, Packed, add_multiple, refill};

/// The values of all variables, and the bounds that the methods are working to.
#[derive(Clone, Debug, Default)]
pub(super) struct Values {
    /// By position.
    pub(super) basic: Cells,
    /// By variable; zero for the basic ones.
    nonbasic: Vec<f64>,
    /// The nonzeros of `nonbasic`.
    off_zero: Marks,
    /// By row, what nonbasic moves have added to the left-hand sides since the basic values last followed them.
    imbalance: Vec<f64>,
    unbalanced_rows: Marks,
    /// Stand-ins for the problem's bounds while `is_altered`.
    altered_bounds: Vec<(f64, f64)>,
    is_altered: bool,
    /// Whether the stand-ins are those of the dual phase 1, none of which counts as far.
    pub(super) is_boxed: bool,
    /// Whether the rounding errors of large terms have widened a cell's tolerance.
    pub(super) is_lenient: bool,
    is_current: bool,
    magnitudes: Vec<f64>,
    right_side: Packed,
    correction: Packed,
}

impl Values {
    #[inline]
    pub(super) fn is_current(&self) -> bool {
        self.is_current
    }

    pub(super) fn invalidate(&mut self) {
        self.is_current = false;
    }

    #[inline]
    pub(super) fn bounds<'a>(&'a self, problem: &'a Problem) -> &'a [(f64, f64)] {
        if self.is_altered { &self.altered_bounds } else { problem.bounds() }
    }

    /// How far a flip would move a variable: infinite if that is too [far](super::far) for one.
    #[inline]
    pub(super) fn range(&self, problem: &Problem, variable: usize) -> f64 {
        let (lower, upper) = self.bounds(problem)[variable];
        let is_near = (upper - lower) * problem.scales()[variable] < FAR;
        if is_near | self.is_boxed { upper - lower } else { f64::INFINITY }
    }

    /// The working bounds, to be changed; the caller brings the values into line.
    pub(super) fn alter_bounds(&mut self, problem: &Problem) -> &mut [(f64, f64)] {
        if !std::mem::replace(&mut self.is_altered, true) {
            self.altered_bounds.copy_from_slice(problem.bounds());
        }
        &mut self.altered_bounds
    }

    /// Gives a basic variable other working bounds.
    pub(super) fn alter_basic_bounds(
        &mut self,
        problem: &Problem,
        header: &Header,
        position: usize,
        bounds: (f64, f64),
    ) {
        self.alter_bounds(problem)[header.variable_at(position)] = bounds;
        self.basic.edit(position, |cell| (cell.lower, cell.upper) = bounds);
    }

    /// Returns to the problem's bounds, and tells whether they had been altered.
    pub(super) fn restore_bounds(&mut self) -> bool {
        self.is_current &= !self.is_altered;
        std::mem::take(&mut self.is_altered)
    }

    #[inline]
    pub(super) fn nonbasic(&self, variable: usize) -> f64 {
        self.nonbasic[variable]
    }

    /// Visits each nonbasic variable that is not at zero, with its value.
    #[inline]
    pub(super) fn for_each_off_zero(&self, mut visit: impl FnMut(usize, f64)) {
        self.off_zero.for_each(|variable| visit(variable, self.nonbasic[variable]));
    }

    /// Visits each variable that is basic or not at zero, with its value.
    #[inline]
    pub(super) fn for_each(&self, header: &Header, mut visit: impl FnMut(usize, f64)) {
        self.for_each_off_zero(&mut visit);
        header.basic().zip(self.basic.as_slice()).for_each(|(variable, cell)| visit(variable, cell.value));
    }

    /// The objective under the problem's own costs.
    pub(super) fn objective(&self, problem: &Problem, header: &Header) -> f64 {
        let mut objective = 0.0;
        self.for_each(header, |variable, value| objective += problem.costs()[variable] * value);
        objective
    }

    #[inline]
    pub(super) fn basic_cell(&self, problem: &Problem, variable: usize, value: f64) -> Cell {
        let (lower, upper) = self.bounds(problem)[variable];
        Cell { value, lower, upper, tolerance: problem.value_tolerance(variable) }
    }

    /// Records a value that the basic values already allow for.
    #[inline]
    pub(super) fn record_nonbasic(&mut self, variable: usize, value: f64) {
        self.nonbasic[variable] = value;
        self.off_zero.set(variable, value != 0.0);
    }

    /// Moves a nonbasic variable. The basic ones follow at the next [`settle`](Self::settle).
    #[inline]
    pub(super) fn move_nonbasic(&mut self, problem: &Problem, variable: usize, value: f64) {
        let change = value - self.nonbasic[variable];
        if change != 0.0 {
            self.record_nonbasic(variable, value);
            problem.with_column(variable, |column| {
                add_multiple(&mut self.imbalance, change, column);
                column.iter().for_each(|entry| self.unbalanced_rows.insert(entry.index()));
            });
        }
    }

    /// Lets the basic values make up for the imbalance.
    pub(super) fn settle(&mut self, header: &mut Header, meter: &mut Meter) {
        self.right_side.reset(self.imbalance.len());
        self.unbalanced_rows.drain(|row| {
            let value = std::mem::take(&mut self.imbalance[row]);
            self.right_side.push_if(value != 0.0, row, value);
        });
        if !self.right_side.is_empty() {
            header.factor.solve(&self.right_side, &mut self.correction, Purpose::Other, meter);
            self.basic.subtract(1.0, &self.correction);
            meter.add(6 * self.right_side.len() + 3 * self.correction.len());
        }
    }

    /// Computes all values from the statuses and the bounds.
    pub(super) fn recompute(&mut self, problem: &Problem, header: &mut Header, meter: &mut Meter) {
        let (rows, variables) = (problem.num_rows(), problem.num_variables());
        self.altered_bounds.resize(variables, (0.0, 0.0));
        refill(&mut self.nonbasic, variables, 0.0);
        self.off_zero.reset(variables);
        refill(&mut self.imbalance, rows, 0.0);
        self.unbalanced_rows.reset(rows);
        for (variable, status) in header.statuses().iter().enumerate() {
            let value = status.value(self.bounds(problem)[variable]);
            if value != 0.0 {
                self.move_nonbasic(problem, variable, value);
            }
        }
        let mut basic = std::mem::take(&mut self.basic);
        basic.load(header.basic().map(|variable| self.basic_cell(problem, variable, 0.0)));
        self.basic = basic;
        self.settle(header, meter);
        (self.is_current, self.is_lenient) = (true, false);
        meter.add(3 * variables + 4 * rows);
    }

    /// Measures the rows' residuals, and refines the values if they are not exact. Returns the fit before that.
    pub(super) fn refine(&mut self, problem: &Problem, header: &mut Header, meter: &mut Meter) -> Fit {
        let (mut residuals, mut magnitudes) =
            (std::mem::take(&mut self.imbalance), std::mem::take(&mut self.magnitudes));
        refill(&mut magnitudes, residuals.len(), 0.0);
        self.for_each(header, |variable, value| {
            problem.with_column(variable, |column| {
                for entry in column {
                    residuals[entry.index()] += entry.value * value;
                    magnitudes[entry.index()] += (entry.value * value).abs();
                }
                meter.add(5 + column.len());
            });
        });
        let fits =
            (0..residuals.len()).map(|row| Fit::of(residuals[row], magnitudes[row], problem.value_tolerance(row)));
        let fit = fits.max().unwrap_or(Fit::Exact);
        (self.imbalance, self.magnitudes) = (residuals, magnitudes);
        if fit == Fit::Exact {
            self.imbalance.fill(0.0);
        } else {
            self.unbalanced_rows.assign(&self.imbalance, |&residual| residual != 0.0);
            self.settle(header, meter);
        }
        fit
    }
}
