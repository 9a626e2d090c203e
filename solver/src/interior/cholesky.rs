//! The sparse LDL' factorisation of a quasi-definite matrix whose diagonal holds ones and minus ones.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::blocks::{self, Source, Workspace};
use super::ordering::{Ordered, watch};
use super::panels::Panels;
use super::schedule::{Job, Schedule, Stage};
use super::substitution;
use crate::Stop;
use crate::meter::Meter;
use crate::threads;

/// Factors with more entries than this, which take 4 GB, are not attempted.
const MAX_ENTRIES: f64 = 5e8;

/// Memory is claimed so many values at a time, with a poll in between.
const CLAIMED_VALUES: usize = 1 << 24;

/// A stage with fewer multiplications is over before another thread has woken.
const MIN_SHARED_PRODUCTS: usize = 1_000_000;

/// All that follows from the pattern.
#[derive(Debug)]
struct Plan {
    panels: Panels,
    schedule: Schedule,
    /// By panel, the entries of the matrix: each one's place in the panel, and its place among the matrix's values.
    entries: Vec<(usize, usize)>,
    entry_starts: Vec<usize>,
    /// The sign of each pivot.
    signs: Vec<i8>,
}

impl Plan {
    fn new(ordered: &Ordered, positive: usize) -> Option<Self> {
        let (panels, pattern) = (ordered.panels()?, &ordered.pattern);
        let ends = || {
            let spans = pattern.starts.windows(2).zip(&ordered.places);
            spans.flat_map(|(span, &a)| {
                pattern.rows[span[0]..span[1]].iter().map(|&row| ordered.places[row]).map(move |b| (a.max(b), a.min(b)))
            })
        };
        let mut entry_starts = vec![0; panels.list.len() + 2];
        ends().for_each(|(_, column)| entry_starts[panels.owners[column] as usize + 2] += 1);
        (1..entry_starts.len()).for_each(|panel| entry_starts[panel] += entry_starts[panel - 1]);
        let mut entries = vec![(0, 0); pattern.rows.len()];
        for (index, (row, column)) in ends().enumerate() {
            let owner = panels.owners[column] as usize;
            let (panel, next) = (&panels.list[owner], &mut entry_starts[owner + 1]);
            let place = panels.rows(panel).binary_search(&(row as u32)).ok()?;
            entries[*next] = ((column - panel.start) * panel.height() + place, index);
            *next += 1;
        }
        let signs = ordered.order.iter().map(|&unknown| if unknown < positive { 1 } else { -1 }).collect();
        Some(Self { schedule: Schedule::new(&panels), panels, entries, entry_starts, signs })
    }

    /// Runs a stage on as many threads as there are `spaces`. False if a pivot is not finite.
    fn run_stage(&self, stage: &Stage, matrix: &[f64], factors: &mut [f64], spaces: &mut [Workspace]) -> bool {
        let Some(first) = stage.jobs.first() else { return true };
        let mut offset = self.panels.list[first.target].values.start;
        let (finished, mut open) = factors.split_at_mut(offset);
        let jobs = stage.jobs.iter().map(|job| {
            let values = &self.panels.list[job.target].values;
            let (block, rest) = std::mem::take(&mut open)[values.start - offset..].split_at_mut(values.len());
            (open, offset) = (rest, values.end);
            (job, block)
        });
        let is_sound = AtomicBool::new(true);
        threads::share(spaces, jobs, |space, (job, block)| {
            if !self.run_job(job, block, matrix, finished, space) {
                is_sound.store(false, Ordering::Relaxed);
            }
        });
        is_sound.into_inner()
    }

    fn run_job(&self, job: &Job, block: &mut [f64], matrix: &[f64], finished: &[f64], space: &mut Workspace) -> bool {
        let (panels, target) = (&self.panels, &self.panels.list[job.target]);
        if job.is_first {
            block.fill(0.0);
            let entries = &self.entries[self.entry_starts[job.target]..self.entry_starts[job.target + 1]];
            entries.iter().for_each(|&(place, index)| block[place] = matrix[index]);
        }
        space.aim_at(panels.rows(target), self.signs.len());
        for update in &self.schedule.updates[job.updates.clone()] {
            let panel = &panels.list[update.source as usize];
            let source = Source { values: &finished[panel.values.clone()], rows: panels.rows(panel) };
            space.update(block, source, update.first as usize, update.count as usize);
        }
        space.finish(block);
        !job.is_last || blocks::factorise(block, &self.signs[target.columns()])
    }
}

/// The factors of the latest matrix with one pattern.
#[derive(Debug)]
pub(super) struct Cholesky {
    ordered: Arc<Ordered>,
    plan: Plan,
    factors: Vec<f64>,
    /// One for each thread.
    spaces: Vec<Workspace>,
}

impl Cholesky {
    /// For matrices whose first `positive` rows have a positive diagonal.
    pub(super) fn new(ordered: Arc<Ordered>, positive: usize, threads: usize, meter: &mut Meter) -> Result<Self, Stop> {
        if ordered.factor_entries() > MAX_ENTRIES {
            return Err(Stop::MethodLimit);
        }
        let shared = Arc::clone(&ordered);
        let plan = watch(4 * ordered.solve_work(), meter, move || Plan::new(&shared, positive))?;
        let (mut factors, len) = (Vec::new(), plan.panels.num_values());
        factors.try_reserve_exact(len).map_err(|_| Stop::MethodLimit)?;
        while factors.len() < len {
            meter.poll_before(0)?;
            factors.resize(len.min(factors.len() + CLAIMED_VALUES), 0.0);
        }
        let spaces = (0..threads::available(threads)).map(|_| Workspace::default()).collect();
        Ok(Self { ordered, plan, factors, spaces })
    }

    /// Factorises the matrix with these `values`.
    pub(super) fn factorise(&mut self, values: &[f64], meter: &mut Meter) -> Result<(), Stop> {
        meter.poll_before(self.ordered.factorise_work())?;
        meter.add(self.ordered.factorise_work());
        for stage in &self.plan.schedule.stages {
            let is_large = stage.products >= MIN_SHARED_PRODUCTS;
            if is_large {
                meter.control().poll()?;
            }
            let threads = if is_large { self.spaces.len().min(stage.jobs.len()) } else { 1 };
            if !self.plan.run_stage(stage, values, &mut self.factors, &mut self.spaces[..threads]) {
                return Err(Stop::Numerical);
            }
        }
        Ok(())
    }

    /// Overwrites a right-hand side with the solution.
    pub(super) fn solve(&self, vector: &mut [f64], meter: &mut Meter) {
        meter.add(self.ordered.solve_work());
        let order = &self.ordered.order;
        let mut ordered: Vec<_> = order.iter().map(|&row| vector[row]).collect();
        substitution::solve(&self.plan.panels, &self.factors, &mut ordered);
        order.iter().zip(ordered).for_each(|(&row, value)| vector[row] = value);
    }
}

#[cfg(test)]
mod tests {
    use super::super::ordering::Pattern;
    use super::*;

    const POSITIVE: usize = 700;
    const DIMENSION: usize = 720;

    /// Lone rows, then cliques of several sizes, each tied to a part of a dense border whose last rows are negative.
    fn entry(row: usize, column: usize) -> f64 {
        const BORDER: usize = 420;
        let clique = |index: usize| if index < 60 { index } else { 60 + (index - 60).isqrt() };
        let is_tied = (column * column + 31 * clique(row)) % 97 < [3, 40, 90][clique(row) % 3];
        if row == column {
            if row < POSITIVE { 1.0 } else { -1.0 }
        } else if row >= BORDER || if column >= BORDER { is_tied } else { clique(row) == clique(column) } {
            ((row * 13 + column * 7) % 10) as f64 / 4000.0 - 0.001125
        } else {
            0.0
        }
    }

    #[test]
    fn solutions_are_accurate_and_the_same_on_any_number_of_threads() {
        let (mut pattern, mut values) = (Pattern { starts: vec![0], rows: Vec::new() }, Vec::new());
        for column in 0..DIMENSION {
            for row in (0..=column).filter(|&row| entry(row, column) != 0.0) {
                pattern.rows.push(row);
                values.push(entry(row, column));
            }
            pattern.starts.push(values.len());
        }
        let meter = &mut Meter::default();
        let ordered = Arc::new(Ordered::new(pattern, meter).unwrap());
        let right_side: Vec<_> = (0..DIMENSION).map(|row| (row % 11) as f64 - 4.5).collect();
        let [alone, two, all] = [1, 2, 0].map(|threads| {
            let mut cholesky = Cholesky::new(Arc::clone(&ordered), POSITIVE, threads, meter).unwrap();
            let is_shared = |stage: &Stage| stage.products >= MIN_SHARED_PRODUCTS && stage.jobs.len() > 1;
            assert!(cholesky.plan.schedule.stages.iter().any(is_shared));
            // The second factorisation must not see what the first left behind.
            (0..2).for_each(|_| cholesky.factorise(&values, meter).unwrap());
            let mut vector = right_side.clone();
            cholesky.solve(&mut vector, meter);
            vector
        });
        assert!(alone == two && alone == all);
        for (row, side) in right_side.iter().enumerate() {
            let terms = alone.iter().enumerate().map(|(column, value)| value * entry(row.min(column), row.max(column)));
            assert!((terms.sum::<f64>() - side).abs() < 1e-11, "row {row}");
        }
    }
}
