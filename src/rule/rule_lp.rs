//! The LP that the counterparts of one or more rules share.

use adaro_solver::{Control, Model, Simplex, Stop};

use crate::support::GrowingLp;
use crate::support::Pace;

pub(super) const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
pub(super) const NONNEGATIVE: (f64, f64) = (0.0, f64::INFINITY);
/// The memory that a row or column takes, in coefficients.
const LINE_SIZE: usize = 12;
/// The largest LP of the paper's methods, in coefficients. With the solver's copies it takes a few hundred megabytes.
const MAX_SIZE: usize = 4_000_000;

/// Minimises the worst total cost of the rules written into it. Columns: `x`, that cost, `1`, then each rule's own.
#[derive(Clone)]
pub(crate) struct RuleLp {
    pub(super) growing: GrowingLp,
    pub(super) worst_cost: usize,
    /// A column fixed at one, which carries the constants of the slope rows.
    pub(super) one: usize,
    /// In coefficients.
    size: usize,
    max_size: usize,
    /// The size at the last look at the limits.
    checked_size: usize,
    pace: Pace,
}

impl RuleLp {
    /// For rules whose constraints do not hold `x`. It may grow to `max_size` coefficients.
    pub(super) fn without_plan(max_size: usize) -> Self {
        Self::after(GrowingLp::default(), max_size)
    }

    /// Fixes `x`.
    pub(crate) fn at_plan(x: &[f64]) -> Self {
        let mut growing = GrowingLp::default();
        for &value in x {
            growing.add_column(0.0, (value, value));
        }
        Self::after(growing, MAX_SIZE)
    }

    /// Leaves `x` to be chosen within `first`.
    pub(crate) fn over_plans(first: &Model) -> Self {
        Self::after(GrowingLp::starting_with(first), MAX_SIZE)
    }

    fn after(mut growing: GrowingLp, max_size: usize) -> Self {
        let (worst_cost, one) = (growing.add_column(1.0, FREE), growing.add_column(0.0, (1.0, 1.0)));
        Self { growing, worst_cost, one, size: 0, max_size, checked_size: 0, pace: Pace::default() }
    }

    /// The memory taken, in coefficients.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// Lets the LP stop once the worst cost is down to `floor`.
    pub(crate) fn set_floor(&mut self, floor: f64) {
        self.growing.set_column_bounds(self.worst_cost, (floor, f64::INFINITY));
    }

    /// The solver, holding everything written so far.
    pub(crate) fn solver(&mut self, control: &Control) -> Result<&mut Simplex, Stop> {
        self.growing.solver(control)
    }

    /// Everything written so far, with the plan's integrality. The solver must not have been asked for.
    pub(crate) fn to_model(&self) -> Model {
        self.growing.to_model()
    }

    pub(super) fn add_column(&mut self, cost: f64, bounds: (f64, f64)) -> usize {
        self.size += LINE_SIZE;
        self.growing.add_column(cost, bounds)
    }

    pub(super) fn add_row(&mut self, bounds: (f64, f64)) -> usize {
        self.size += LINE_SIZE;
        self.growing.add_row(bounds)
    }

    pub(super) fn add_entry(&mut self, row: usize, column: usize, value: f64) {
        self.size += usize::from(value != 0.0);
        self.growing.add_entry(row, column, value);
    }

    /// Counts coefficients that a rule keeps beside the LP.
    pub(super) fn charge(&mut self, coefficients: usize) {
        self.size += coefficients;
    }

    /// Whether writing may go on. An LP that has grown too large ends it with [`Stop::MethodLimit`].
    pub(super) fn check_limits(&mut self, control: &Control) -> Result<(), Stop> {
        if self.size > self.max_size {
            return Err(Stop::MethodLimit);
        }
        self.pace.advance(control, self.size - std::mem::replace(&mut self.checked_size, self.size))
    }
}
