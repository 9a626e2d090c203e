//! The terms of a row that are settled before the recourse is chosen.

use adaro_solver::{Column, Model};

use crate::support::sparse::{dot, merged};

/// The term `coefficient * x[first] * u[uncertain]`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bilinear {
    pub(crate) first: usize,
    pub(crate) uncertain: usize,
    pub(crate) coefficient: f64,
}

/// The terms of a recourse row, or of the objective, that are settled before `y` is chosen.
#[derive(Clone, Debug, Default)]
pub(crate) struct Link {
    pub(crate) first: Vec<(usize, f64)>,
    pub(crate) uncertain: Vec<(usize, f64)>,
    pub(crate) products: Vec<Bilinear>,
}

impl Link {
    /// The number of terms.
    pub(crate) fn len(&self) -> usize {
        self.first.len() + self.uncertain.len() + self.products.len()
    }

    /// The uncertain columns that it holds, perhaps more than once.
    pub(crate) fn uncertain_columns(&self) -> impl Iterator<Item = usize> {
        self.uncertain.iter().map(|entry| entry.0).chain(self.products.iter().map(|term| term.uncertain))
    }

    /// The sides of its row, widened by their rounding error and by as much as the gate lets a scenario be off, or a
    /// plan that is fixed. `set` has finite bounds.
    pub(super) fn widened_for_rounding(&self, (lower, upper): (f64, f64), first: &Model, set: &Model) -> (f64, f64) {
        /// How far a value may be off, as a share of its size and of its range.
        const VALUE_ERROR: (f64, f64) = (1e-7, 1e-6);
        let of_plan = self.first.iter().filter_map(|&(at, value)| Some((first.columns.get(at)?, value)));
        let of_set = self.uncertain.iter().map(|&(at, value)| (&set.columns[at], value));
        let inexact = of_plan.filter(|term| term.0.lower == term.0.upper).chain(of_set).filter(|term| !term.0.integer);
        let error = |(&Column { lower, upper, .. }, value): (&Column, f64)| {
            value.abs() * (VALUE_ERROR.0 * lower.abs().max(upper.abs())).max(VALUE_ERROR.1 * (upper - lower))
        };
        let largest = inexact.map(error).fold(0.0, f64::max);
        let room = |side: f64| largest + 2.0 * f64::EPSILON * side.abs().min(f64::MAX);
        (lower - room(lower), upper + room(upper))
    }

    /// The constant and the coefficients of `u` that remain once `x` is fixed.
    pub(crate) fn at_plan(&self, x: &[f64]) -> (f64, Vec<(usize, f64)>) {
        let products = self.products.iter().map(|term| (term.uncertain, term.coefficient * x[term.first]));
        (dot(&self.first, x), merged(&self.uncertain, products))
    }

    /// The constant and the coefficients of `x` that remain once `u` is fixed.
    pub(crate) fn at_scenario(&self, u: &[f64]) -> (f64, Vec<(usize, f64)>) {
        let products = self.products.iter().map(|term| (term.first, term.coefficient * u[term.uncertain]));
        (dot(&self.uncertain, u), merged(&self.first, products))
    }
}
