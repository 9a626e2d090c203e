//! A combination of the rows of `[-I, A]`, such as a row of the simplex tableau.

use super::problem::Problem;
use crate::accurate::AccurateSum;
use crate::meter::Meter;
use crate::sparse::{DROP_TOLERANCE, Entry, Lists, Marks, Packed, add_multiple};

/// If the rows hold fewer entries than this share of the columns, marking them beats a pass over all columns.
const SPARSE_SHARE: f64 = 0.4;

/// The result by variable, and working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct RowProduct {
    entries: Packed,
    /// By column, and all zero between products.
    sums: Vec<f64>,
    touched: Marks,
}

impl RowProduct {
    #[inline]
    pub(super) fn entries(&self) -> &Packed {
        &self.entries
    }

    fn start(&mut self, problem: &Problem, multipliers: &[Entry]) {
        self.sums.resize(problem.num_columns(), 0.0);
        self.touched.grow(problem.num_columns());
        self.entries.reset(problem.num_variables());
        multipliers.iter().for_each(|entry| self.entries.push(entry.index(), -entry.value));
    }

    /// Combines the rows with the given multipliers.
    #[inline]
    pub(super) fn compute(&mut self, problem: &Problem, multipliers: &[Entry], meter: &mut Meter) {
        self.compute_over(problem, problem.rows(), multipliers, meter);
    }

    /// Like [`compute`](Self::compute), with the rows of `matrix` in place of those of `A`.
    pub(super) fn compute_over(
        &mut self,
        problem: &Problem,
        matrix: &Lists<Entry>,
        multipliers: &[Entry],
        meter: &mut Meter,
    ) {
        self.start(problem, multipliers);
        let (rows, sums) = (problem.num_rows(), &mut self.sums[..]);
        let terms: usize = multipliers.iter().map(|entry| matrix.len(entry.index())).sum();
        if (terms as f64) < SPARSE_SHARE * sums.len() as f64 {
            for multiplier in multipliers {
                for entry in matrix.get(multiplier.index()) {
                    sums[entry.index()] += multiplier.value * entry.value;
                    self.touched.insert(entry.index());
                }
            }
            self.touched.drain(|column| {
                let sum = std::mem::take(&mut sums[column]);
                self.entries.push_if(sum.abs() > DROP_TOLERANCE, rows + column, sum);
            });
            meter.add(5 * multipliers.len() + 4 * terms + sums.len() / 64);
        } else {
            for multiplier in multipliers {
                add_multiple(sums, multiplier.value, matrix.get(multiplier.index()));
            }
            self.entries.gather(sums, DROP_TOLERANCE, |column| rows + column);
            sums.fill(0.0);
            meter.add(8 * multipliers.len() + terms + sums.len());
        }
    }

    /// Like [`compute`](Self::compute), with accurate sums and nothing dropped. `dense` is working memory.
    pub(super) fn compute_accurately(
        &mut self,
        problem: &Problem,
        multipliers: &[Entry],
        dense: &mut [f64],
        meter: &mut Meter,
    ) {
        self.start(problem, multipliers);
        dense.fill(0.0);
        add_multiple(dense, 1.0, multipliers);
        let sum_of = |column: usize| {
            let mut sum = AccurateSum::default();
            for entry in problem.column(column).iter().filter(|entry| dense[entry.index()] != 0.0) {
                sum.add_product(entry.value, dense[entry.index()]);
            }
            sum.value()
        };
        self.entries.extend_above(0.0, (problem.num_rows()..).zip((0..problem.num_columns()).map(sum_of)));
        meter.add(3 * (problem.num_variables() + problem.num_entries()));
    }
}
