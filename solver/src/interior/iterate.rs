//! A primal and dual point with positive slacks and multipliers, which need not satisfy any equation yet.

use super::form::{Form, Side, advance, inner, norm};
use super::system::System;
use crate::Stop;
use crate::meter::Meter;

/// The least weight of a column in the Newton equations. It acts as a proximal term, so it does not move the optimum.
const COLUMN_REGULARISATION: f64 = 1e-10;

/// A free column weighs as much as one whose bound is this many times its value away.
const FREE_DISTANCE: f64 = 10.0;

/// A direction may miss the rows by this share of what the point misses them by.
const DIRECTION_ACCURACY: f64 = 1e-2;

/// No direction needs to be more accurate than this.
const BEST_ACCURACY: f64 = 1e-10;

/// How many shares of a correction are tried.
const WEIGHTS: u32 = 5;

/// A point, or a direction.
#[derive(Clone, Debug)]
pub(super) struct Iterate {
    /// By column, and by row.
    pub(super) values: Vec<f64>,
    pub(super) duals: Vec<f64>,
    /// Both by side.
    pub(super) slacks: Vec<f64>,
    pub(super) multipliers: Vec<f64>,
}

/// What a point lacks to satisfy the linear equations.
pub(super) struct Residuals {
    rows: Vec<f64>,
    columns: Vec<f64>,
    sides: Vec<f64>,
    /// How far a direction may miss the rows.
    accuracy: f64,
}

impl Residuals {
    /// For a correction to a direction that removes these.
    pub(super) fn removed(&self) -> Self {
        let [rows, columns, sides] = [&self.rows, &self.columns, &self.sides].map(|part| vec![0.0; part.len()]);
        Self { rows, columns, sides, accuracy: self.accuracy }
    }
}

/// The lengths of a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lengths {
    pub(super) primal: f64,
    pub(super) dual: f64,
}

/// The step at which the first of the positive `values` reaches zero.
fn longest_step(values: &[f64], changes: impl Iterator<Item = f64>) -> f64 {
    let shorten =
        |step: f64, (value, change): (&f64, f64)| if value + step * change < 0.0 { -value / change } else { step };
    values.iter().zip(changes).fold(f64::MAX.sqrt(), shorten)
}

/// Raises all values alike, until the least is well above zero.
fn make_positive(values: &mut [f64]) {
    let shift = 1.0 - 1.5 * values.iter().fold(0.0, |least: f64, &value| least.min(value));
    values.iter_mut().for_each(|value| *value += shift);
}

impl Iterate {
    /// The least-squares point of Mehrotra (1992), moved inside the bounds.
    pub(super) fn start(form: &Form, sides: &[Side], system: &mut System, meter: &mut Meter) -> Result<Self, Stop> {
        system.factorise(vec![1.0; form.num_columns()], meter)?;
        let mut values: Vec<_> = form.bounds.iter().map(|&(lower, upper)| lower.max(0.0).min(upper)).collect();
        let missing = form.row_residuals(&form.right_side, &values);
        let [change, _] = system.solve(&vec![0.0; values.len()], &missing, f64::INFINITY, meter)?;
        advance(&mut values, 1.0, &change);
        let [_, duals] = system.solve(&form.costs, &vec![0.0; missing.len()], f64::INFINITY, meter)?;
        let reduced_costs = form.column_residuals(&form.costs, &duals);
        let multiplier = |side: &Side| {
            let (lower, upper) = form.bounds[side.column];
            side.sign * reduced_costs[side.column] * if (upper - lower).is_finite() { 0.5 } else { 1.0 }
        };
        let mut slacks: Vec<_> = sides.iter().map(|side| side.sign * (values[side.column] - side.bound)).collect();
        let mut multipliers: Vec<_> = sides.iter().map(multiplier).collect();
        make_positive(&mut slacks);
        make_positive(&mut multipliers);
        let half_gap = 0.5 * inner(&slacks, &multipliers);
        let (slack_sum, multiplier_sum) = (slacks.iter().sum::<f64>(), multipliers.iter().sum::<f64>());
        slacks.iter_mut().for_each(|slack| *slack += half_gap / multiplier_sum);
        multipliers.iter_mut().for_each(|multiplier| *multiplier += half_gap / slack_sum);
        Ok(Self { values, duals, slacks, multipliers })
    }

    pub(super) fn residuals(&self, form: &Form, sides: &[Side]) -> Residuals {
        let mut columns = form.column_residuals(&form.costs, &self.duals);
        sides
            .iter()
            .zip(&self.multipliers)
            .for_each(|(side, multiplier)| columns[side.column] -= side.sign * multiplier);
        let excess = |(side, slack): (&Side, &f64)| slack - side.sign * (self.values[side.column] - side.bound);
        let rows = form.row_residuals(&form.right_side, &self.values);
        // Far from the optimum, so small a miss moves the objective by less than one product of the gap.
        let harmless = self.complementarity().min(1.0) / (1.0 + norm(&self.duals));
        let accuracy = BEST_ACCURACY.max(DIRECTION_ACCURACY * norm(&rows)).max(harmless);
        Residuals { accuracy, rows, columns, sides: sides.iter().zip(&self.slacks).map(excess).collect() }
    }

    /// The primal infeasibility, the dual one and the gap, each relative to the size of its terms.
    pub(super) fn errors(&self, form: &Form, residuals: &Residuals) -> [f64; 3] {
        let primal = norm(&residuals.rows).max(norm(&residuals.sides)) / (1.0 + norm(&self.values));
        let dual = norm(&residuals.columns) / (1.0 + norm(&form.costs));
        // A small residual still moves the objective if it meets a large value.
        let drift = inner(&self.values, &residuals.columns).abs() + inner(&self.duals, &residuals.rows).abs();
        let gap = (inner(&self.slacks, &self.multipliers) + drift) / (1.0 + inner(&form.costs, &self.values).abs());
        [primal, dual, gap]
    }

    /// The share of the gap that the slacks and multipliers make up, on the scale of [`errors`](Self::errors).
    pub(super) fn relative_products(&self, form: &Form) -> f64 {
        inner(&self.slacks, &self.multipliers) / (1.0 + inner(&form.costs, &self.values).abs())
    }

    /// The mean product of a slack and its multiplier.
    pub(super) fn complementarity(&self) -> f64 {
        inner(&self.slacks, &self.multipliers) / self.slacks.len().max(1) as f64
    }

    /// The diagonal of the Newton equations.
    pub(super) fn weights(&self, sides: &[Side]) -> Vec<f64> {
        let (mut weights, mean) = (vec![0.0; self.values.len()], self.complementarity());
        for ((side, slack), multiplier) in sides.iter().zip(&self.slacks).zip(&self.multipliers) {
            weights[side.column] += multiplier / slack;
        }
        for (weight, value) in weights.iter_mut().zip(&self.values) {
            if *weight == 0.0 {
                *weight = mean.min(1.0) / (FREE_DISTANCE * (1.0 + value.abs())).powi(2);
            }
            *weight += COLUMN_REGULARISATION;
        }
        weights
    }

    /// The Newton direction that removes the residuals, and changes each side's product by `changes`.
    pub(super) fn direction(
        &self,
        sides: &[Side],
        residuals: &Residuals,
        changes: &[f64],
        system: &System,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut f = residuals.columns.clone();
        for (index, side) in sides.iter().enumerate() {
            let change = changes[index] + self.multipliers[index] * residuals.sides[index];
            f[side.column] -= side.sign * change / self.slacks[index];
        }
        let [values, duals] = system.solve(&f, &residuals.rows, residuals.accuracy, meter)?;
        let slacks: Vec<_> =
            sides.iter().zip(&residuals.sides).map(|(side, excess)| side.sign * values[side.column] - excess).collect();
        let multiplier = |index: usize| (changes[index] - self.multipliers[index] * slacks[index]) / self.slacks[index];
        let multipliers = (0..sides.len()).map(multiplier).collect();
        meter.add(20 * sides.len());
        Ok(Self { values, duals, slacks, multipliers })
    }

    /// `share` of the way to the boundary, and at most a full step.
    pub(super) fn lengths(&self, direction: &Self, share: f64) -> Lengths {
        Lengths {
            primal: (share * longest_step(&self.slacks, direction.slacks.iter().copied())).min(1.0),
            dual: (share * longest_step(&self.multipliers, direction.multipliers.iter().copied())).min(1.0),
        }
    }

    /// The shares of a correction that allow the longest primal and dual steps along `direction`, and those steps
    /// (Colombo and Gondzio, 2008). No share is below `least`.
    pub(super) fn weigh(&self, direction: &Self, correction: &Self, least: f64) -> (Lengths, Lengths) {
        let best = |values: &[f64], changes: &[f64], corrections: &[f64]| {
            let weights = (0..WEIGHTS).map(|index| least + (1.0 - least) * f64::from(index) / f64::from(WEIGHTS - 1));
            let reach = |weight: f64| {
                let changes = changes.iter().zip(corrections).map(|(change, correction)| change + weight * correction);
                (weight, longest_step(values, changes).min(1.0))
            };
            weights.map(reach).fold((1.0, 0.0), |best, next| if next.1 >= best.1 { next } else { best })
        };
        let primal = best(&self.slacks, &direction.slacks, &correction.slacks);
        let dual = best(&self.multipliers, &direction.multipliers, &correction.multipliers);
        (Lengths { primal: primal.0, dual: dual.0 }, Lengths { primal: primal.1, dual: dual.1 })
    }

    /// Each side's product after a step.
    pub(super) fn products(&self, direction: &Self, lengths: Lengths) -> impl Iterator<Item = f64> {
        let slacks = self.slacks.iter().zip(&direction.slacks).map(move |(now, change)| now + lengths.primal * change);
        let multipliers = self.multipliers.iter().zip(&direction.multipliers);
        slacks.zip(multipliers).map(move |(slack, (now, change))| slack * (now + lengths.dual * change))
    }

    pub(super) fn step(&mut self, direction: &Self, lengths: Lengths) {
        advance(&mut self.values, lengths.primal, &direction.values);
        advance(&mut self.slacks, lengths.primal, &direction.slacks);
        advance(&mut self.duals, lengths.dual, &direction.duals);
        advance(&mut self.multipliers, lengths.dual, &direction.multipliers);
    }
}
