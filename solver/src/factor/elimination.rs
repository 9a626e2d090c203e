//! Gaussian elimination of a sparse basis: singletons are peeled off, and the [`Kernel`] takes what is left.

use super::kernel::Kernel;
use super::repair::Repair;
use super::singletons::{Side, peel};
use super::steps::Steps;
use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{Compressed, refill};

/// The matrix to factorise, and working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Eliminator {
    columns: Side,
    rows: Side,
    queue: Vec<u32>,
    kernel: Kernel,
}

impl Eliminator {
    pub(super) fn matrix_mut(&mut self) -> &mut Compressed {
        &mut self.columns.lines
    }

    /// Fills `steps` with one pivot for each row; entries are indexed by row and by position.
    pub(super) fn run(
        &mut self,
        steps: &mut Steps,
        threshold: f64,
        repairs: &mut Vec<Repair>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (dimension, entries) = (self.columns.lines.num_lines(), self.columns.lines.num_entries());
        steps.clear(dimension, entries);
        self.rows.lines.transpose_from(&self.columns.lines, dimension);
        meter.add(200 + 15 * dimension + 5 * entries);
        meter.poll_if_due()?;
        self.columns.count();
        self.rows.count();
        peel::<true>(&mut self.columns, &mut self.rows, &mut self.queue, steps);
        peel::<false>(&mut self.rows, &mut self.columns, &mut self.queue, steps);
        meter.add(15 * dimension + 5 * entries);
        meter.poll_if_due()?;
        if steps.rows.len() < dimension {
            self.kernel.eliminate(&self.columns, &self.rows.counts, threshold, steps, meter)?;
        }
        if steps.rows.len() < dimension {
            self.repair(steps, dimension, repairs);
        }
        Ok(())
    }

    /// Gives each position without a pivot the logical column of a row without one.
    fn repair(&mut self, steps: &mut Steps, dimension: usize, repairs: &mut Vec<Repair>) {
        let (open_rows, open_positions) = (&mut self.rows.counts, &mut self.columns.counts);
        refill(open_rows, dimension, 1);
        refill(open_positions, dimension, 1);
        for (&row, &position) in steps.rows.iter().zip(&steps.positions) {
            open_rows[row as usize] = 0;
            open_positions[position as usize] = 0;
        }
        steps.upper_rows.retain(|entry| open_positions[entry.index()] == 0);
        let rows = (0..dimension).filter(|&row| open_rows[row] != 0);
        for (row, position) in rows.zip((0..dimension).filter(|&position| open_positions[position] != 0)) {
            steps.end_step(row, position, -1.0);
            repairs.push(Repair { position, row });
        }
    }
}
