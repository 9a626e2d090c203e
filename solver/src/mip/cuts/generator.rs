//! From a combination of rows to a cut: substitute bounds, derive on the knapsack, and substitute back.

use super::cut::{CANCELLED, Cut};
use super::implications::VariableBound;
use super::knapsack::{Item, Knapsack};
use super::point::{DISTANCE_TOLERANCE, Position};
use crate::mip::relaxation::Relaxation;
use crate::mip::sparse::{Accumulator, UpperSum};

/// Weights below this are relaxed away rather than rounded.
const MIN_WEIGHT: f64 = 1e-9;
/// Numbers below this share of the largest that went into them are too inexact to build a cut on.
pub(super) const RESOLUTION: f64 = 1e-6;
/// Cuts that cut off less than this distance are not built.
const MIN_EFFICACY: f64 = 1e-4;

/// `weight` times the distance of a continuous variable from a bound on one side.
#[derive(Clone, Copy, Debug)]
struct Remainder {
    variable: usize,
    way: usize,
    bound: Option<VariableBound>,
    weight: f64,
}

/// A knapsack row with the terms that make up its continuous part.
#[derive(Clone, Debug, Default)]
pub(super) struct Base {
    knapsack: Knapsack,
    remainders: Vec<Remainder>,
}

pub(super) struct Generator<'a> {
    pub(super) relaxation: &'a Relaxation,
    pub(super) positions: &'a [Position],
    sum: Accumulator,
    trials: [Knapsack; 3],
    pub(super) cuts: Vec<Cut>,
    pub(super) work: u64,
}

impl<'a> Generator<'a> {
    pub(super) fn new(relaxation: &'a Relaxation, positions: &'a [Position]) -> Self {
        let sum = Accumulator::new(positions.len());
        // What locating the point has cost.
        let work = 60 * positions.len() as u64 + 5 * relaxation.problem.num_entries as u64;
        Self { relaxation, positions, sum, trials: Default::default(), cuts: Vec::new(), work }
    }

    /// Adds a multiple of the equation `row - activity = 0`.
    pub(super) fn add_row(&mut self, equation: &mut Accumulator, index: usize, factor: f64) {
        let entries = &self.relaxation.rows.get(index).entries;
        self.work += 3 * entries.len() as u64;
        equation.add_scaled(entries, factor);
        equation.add(self.relaxation.problem.num_columns() + index, -factor);
    }

    /// Relaxes `sign * equation <= 0` into `base`. Fails if a variable has no bound to be measured from.
    pub(super) fn transform(&mut self, equation: &Accumulator, sign: f64, base: &mut Base) -> bool {
        self.work += 50 + 20 * equation.len() as u64;
        let Base { knapsack, remainders } = base;
        knapsack.items.clear();
        remainders.clear();
        (knapsack.continuous_value, knapsack.continuous_norm) = (0.0, 0.0);
        let mut capacity = UpperSum::default();
        self.sum.clear();
        // Nothing cancels in a row's own multiplier, and beside a big-M a tiny one is a whole term.
        let num_columns = self.relaxation.problem.num_columns();
        let is_term = |entry: &(usize, f64)| entry.0 >= num_columns || entry.1.abs() > CANCELLED;
        for (variable, coefficient) in equation.entries().filter(is_term).map(|entry| (entry.0, sign * entry.1)) {
            let position = &self.positions[variable];
            if position.range() == 0.0 {
                capacity.add(-coefficient * position.bounds[0]);
            } else if position.is_integer {
                self.sum.add(variable, coefficient);
            } else {
                let (way, bound) = position.substitution(coefficient);
                let weight = if way == 0 { coefficient } else { -coefficient };
                capacity.add(-weight * bound.map_or(position.bounds[way], |bound| bound.constant));
                bound.inspect(|bound| self.sum.add(bound.integer, weight * bound.slope));
                if weight < 0.0 {
                    remainders.push(Remainder { variable, way, bound, weight: -weight });
                    knapsack.continuous_value -= weight * position.distances[way];
                    knapsack.continuous_norm += weight * weight;
                }
            }
        }
        self.measure_integers(&mut knapsack.items, &mut capacity);
        knapsack.capacity = capacity.safe();
        knapsack.resolution = RESOLUTION * equation.peak().max(self.sum.peak()).max(1.0);
        knapsack.capacity.is_finite()
    }

    /// Makes an item of each integer in the sum, measured from its nearer bound.
    fn measure_integers(&self, items: &mut Vec<Item>, capacity: &mut UpperSum) {
        for (variable, coefficient) in self.sum.entries() {
            let position = &self.positions[variable];
            let is_negligible = coefficient.abs() < MIN_WEIGHT && position.range().is_finite();
            let from_upper =
                if is_negligible { coefficient < 0.0 } else { position.distances[1] < position.distances[0] };
            let (way, sign) = if from_upper { (1, -1.0) } else { (0, 1.0) };
            let origin = sign * position.bounds[way];
            capacity.add(-coefficient * origin);
            if !is_negligible {
                let (value, range) = (position.distances[way], position.range());
                items.push(Item { variable, sign, origin, weight: sign * coefficient, value, range });
            }
        }
    }

    /// Adds the best of a base's two roundings and its lifted cover to the cuts, if it is violated.
    pub(super) fn derive(&mut self, base: &Base, extra_divisor: Option<f64>) {
        if base.knapsack.items.iter().all(|item| item.value <= DISTANCE_TOLERANCE) {
            return;
        }
        self.work += 200 + 80 * base.knapsack.items.len() as u64;
        let mut trials = std::mem::take(&mut self.trials);
        for trial in &mut trials {
            let mut items = std::mem::take(&mut trial.items);
            items.clone_from(&base.knapsack.items);
            *trial = Knapsack { items, ..base.knapsack };
        }
        let [nearest, positive, cover] = &mut trials;
        let is_derived = [
            nearest.round(extra_divisor),
            positive.make_weights_positive() && positive.round(extra_divisor),
            cover.lift_cover(),
        ];
        let rated = trials.iter().zip(is_derived).filter(|trial| trial.1).map(|(trial, _)| (trial.efficacy(), trial));
        if let Some((_, best)) = rated.filter(|trial| trial.0 > MIN_EFFICACY).max_by(|a, b| a.0.total_cmp(&b.0)) {
            self.emit(best, &base.remainders);
        }
        self.trials = trials;
    }

    /// Adds a cut that is stated over columns and row activities.
    pub(super) fn emit_over_variables(&mut self, cut: &Cut) {
        self.sum.clear();
        cut.entries.iter().for_each(|&(variable, coefficient)| self.add_variable(variable, coefficient));
        self.push_sum(cut.limit);
    }

    /// States a knapsack row over the columns.
    fn emit(&mut self, knapsack: &Knapsack, remainders: &[Remainder]) {
        self.sum.clear();
        let mut limit = UpperSum::new(knapsack.capacity);
        for item in knapsack.items.iter().filter(|item| item.weight != 0.0) {
            self.add_variable(item.variable, item.weight * item.sign);
            limit.add(item.weight * item.sign * item.origin);
        }
        for &Remainder { variable, way, bound, weight } in remainders {
            self.add_variable(variable, if way == 0 { -weight } else { weight });
            limit.add(-weight * bound.map_or(self.positions[variable].bounds[way], |bound| bound.constant));
            bound.inspect(|bound| self.sum.add(bound.integer, weight * bound.slope));
        }
        self.push_sum(limit.safe());
    }

    /// Adds the sum as a cut, unless all that cancellation has left of it is noise, which scaling would blow up.
    fn push_sum(&mut self, limit: f64) {
        self.work += 30 * self.sum.len() as u64;
        let resolution = RESOLUTION * self.sum.peak().max(1.0);
        if self.sum.entries().any(|entry| entry.1.abs() > resolution) {
            self.cuts.push(Cut { entries: self.sum.entries().collect(), limit });
        }
    }

    fn add_variable(&mut self, variable: usize, coefficient: f64) {
        match variable.checked_sub(self.relaxation.problem.num_columns()) {
            Some(row) => {
                let entries = &self.relaxation.rows.get(row).entries;
                self.work += 3 * entries.len() as u64;
                self.sum.add_scaled(entries, coefficient);
            }
            None => self.sum.add(variable, coefficient),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::{implications::Implications, point::locate};
    use crate::mip::problem::Problem;
    use crate::{Column, Control, Model, Row};

    #[test]
    fn a_cut_that_cancels_to_noise_is_dropped() {
        let rows = vec![Row::new(0.0, 1.0, [(0, 0.1)])];
        let model = Model { columns: vec![Column::new(1.0, 0.0, 1.0)], rows, ..Model::default() };
        let control = Control::default();
        let problem = Problem::new(&model, 1e-6, &control).unwrap();
        let mut relaxation = Relaxation::new(problem, &control).unwrap();
        relaxation.solve(f64::INFINITY).unwrap();
        let positions = locate(&relaxation, &Implications::new(&relaxation.problem));
        let mut generator = Generator::new(&relaxation, &positions);
        // Three times the row's activity is 0.3 times the column, but not in floating point.
        generator.emit_over_variables(&Cut { entries: vec![(1, 3.0), (0, -0.3)], limit: 0.0 });
        assert!(generator.cuts.is_empty());
        generator.emit_over_variables(&Cut { entries: vec![(1, 3.0), (0, -0.4)], limit: 0.0 });
        assert_eq!(generator.cuts.len(), 1);
    }
}
