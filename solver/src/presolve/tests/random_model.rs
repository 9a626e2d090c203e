//! Small random models, rich in the structures that the rules look for.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::{Column, Model, Row, Sense, Sos1};

const INFINITY: f64 = f64::INFINITY;

/// Builds a model around a hidden point, so that most are feasible and many are degenerate.
pub(super) struct Generator {
    random: TestRng,
    model: Model,
    point: Vec<f64>,
}

impl Generator {
    /// `integer_percent` of the columns are integer, on average.
    pub(super) fn new(seed: u64, integer_percent: usize) -> Self {
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        let mut generator = Self { random, model: Model::default(), point: Vec::new() };
        generator.model.sense = generator.pick(&[Sense::Minimize, Sense::Maximize]);
        generator.model.offset = generator.pick(&[0.0, 7.0]);
        (0..2 + generator.below(9)).for_each(|_| generator.add_column(integer_percent));
        (0..1 + generator.below(8)).for_each(|_| generator.add_row());
        (0..generator.below(3)).for_each(|_| generator.add_parallel_column(integer_percent));
        (0..generator.model.rows.len()).for_each(|row| generator.choose_sides(row));
        generator
    }

    pub(super) fn with_sets(mut self) -> Self {
        for _ in 0..1 + self.below(3) {
            let count = 2 + self.below(2);
            let mut members = self.some_columns(count);
            let mut allowed = self.pick(&[1, 1, 1, 2]);
            members.retain(|&column| self.point[column] == 0.0 || std::mem::replace(&mut allowed, 0) > 0 || count == 2);
            self.model.sos1.push(Sos1::new(members));
        }
        self
    }

    /// The model, and a copy with its rows and continuous columns scaled by powers of ten up to `exponent`.
    pub(super) fn finish(mut self, exponent: usize) -> (Model, Model) {
        let mut scaled = self.model.clone();
        let mut draw = || 10_f64.powi(self.below(2 * exponent + 1) as i32 - exponent as i32);
        let factors: Vec<_> = scaled.columns.iter().map(|column| if column.integer { 1.0 } else { draw() }).collect();
        for (column, factor) in scaled.columns.iter_mut().zip(&factors) {
            (column.cost, column.lower, column.upper) =
                (column.cost * factor, column.lower / factor, column.upper / factor);
        }
        for row in &mut scaled.rows {
            let factor = draw();
            (row.lower, row.upper) = (row.lower * factor, row.upper * factor);
            row.entries.iter_mut().for_each(|(column, value)| *value *= factor * factors[*column]);
        }
        (self.model, scaled)
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn some_columns(&mut self, count: usize) -> Vec<usize> {
        let mut columns: Vec<_> = (0..self.point.len()).collect();
        (0..count.min(columns.len())).map(|_| columns.swap_remove(self.below(columns.len()))).collect()
    }

    fn add_column(&mut self, integer_percent: usize) {
        let integer = self.below(100) < integer_percent;
        let (lower, upper) = if integer && self.below(3) > 0 {
            (0.0, 1.0)
        } else {
            let nonnegative = (0.0, INFINITY);
            let unusual = self.pick(&[(-INFINITY, INFINITY), (-INFINITY, 2.0), (1.0, 1.0), (1.0, 2.0), (-3.0, 0.0)]);
            self.pick(&[nonnegative, nonnegative, (0.0, 4.0), (0.0, 20.0), (-2.0, 3.0), unusual, unusual])
        };
        let value = self.pick(&[0.0_f64, 0.0, 1.0, 1.0, 2.0, -1.0, 4.0]).clamp(lower, upper);
        self.point.push(value);
        let cost = self.model.sense.sign() * self.pick(&[0.0, 0.0, 1.0, 1.0, 2.0, 5.0, -1.0, -3.0]);
        self.model.add_column(Column { integer, ..Column::new(cost, lower, upper) });
    }

    fn add_row(&mut self) {
        let entries = if !self.model.rows.is_empty() && self.below(5) == 0 {
            let (original, ratio) = (self.below(self.model.rows.len()), self.pick(&[1.0, -1.0, 2.0, -0.5, 3.0]));
            let mut entries: Vec<_> =
                self.model.rows[original].entries.iter().map(|&(column, value)| (column, ratio * value)).collect();
            if self.below(3) == 0 {
                entries.pop();
            }
            entries
        } else {
            let length = self.pick(&[0, 1, 2, 2, 2, 2, 3, 3, 3, 4, 5, 7]);
            let sizes: &[f64] = self.pick(&[&[1.0][..], &[1.0, -1.0], &[1.0, -1.0, 2.0, -2.0, 3.0, 0.5, -10.0, 0.0]]);
            self.some_columns(length).into_iter().map(|column| (column, self.pick(sizes))).collect()
        };
        self.model.add_row(Row::new(-INFINITY, INFINITY, entries));
    }

    fn add_parallel_column(&mut self, integer_percent: usize) {
        let (original, ratio) = (self.below(self.point.len()), self.pick(&[1.0, 1.0, -1.0, 2.0, -0.5]));
        let copy = self.point.len();
        self.add_column(integer_percent);
        if self.below(2) == 0 {
            self.model.columns[copy].cost = ratio * self.model.columns[original].cost;
        }
        for row in &mut self.model.rows {
            let entry = row.entries.iter().find(|&&(column, _)| column == original);
            row.entries.extend(entry.map(|&(_, value)| (copy, ratio * value)));
        }
    }

    fn choose_sides(&mut self, row: usize) {
        let miss = if self.below(25) == 0 { self.pick(&[-3.0, 0.5, 2.0]) } else { 0.0 };
        let level = self.model.rows[row].activity(&self.point) + miss;
        let room = self.pick(&[0.0, 0.0, 0.5, 1.0, 3.0]);
        let (below, above) =
            self.pick(&[(0.0, 0.0), (INFINITY, room), (room, INFINITY), (INFINITY, room), (room, 1.0)]);
        (self.model.rows[row].lower, self.model.rows[row].upper) = (level - below, level + above);
    }
}
