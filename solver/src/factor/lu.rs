//! Sparse LU factors with the update of Forrest and Tomlin (1972).
//!
//! Everything is indexed by slot, the place of a pivot in the order of elimination. An update retires the leaving
//! column's slot and appends a new one, with a row transformation (an eta) and a column of U (the spike). Nothing is
//! ever deleted: a retired slot has an inverse pivot of zero, which discards whatever is sent to it.

use super::elimination::Eliminator;
use super::repair::Repair;
use super::steps::Steps;
use super::sweep::Sweep;
use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{Chains, Compressed, DROP_TOLERANCE, Entry, NONE, Packed, dot, refill};

/// Results expected to be sparser than this are found through marks rather than by a pass over all slots.
const HYPER_SPARSE_DENSITY: f64 = 0.15;

/// Rounding errors build up with updates, however cheap they are. In a large basis each meets few of the others,
/// so it may take one for so many rows, within this range.
const ROWS_PER_UPDATE: usize = 16;
const MAX_UPDATES: (usize, usize) = (500, 2000);

/// From this dimension on, sparse solves reach the etas and spikes through their nonzeros alone.
const MIN_CHAINED_DIMENSION: usize = 1000;

/// They do so if the updates hold this many entries for each nonzero expected.
const CHAIN_ADVANTAGE: f64 = 4.0;

/// More new rows than this are quicker to factorise than to append.
const MAX_APPENDED_ROWS: usize = 30;

/// The work of applying an eta or a spike, apart from its entries.
const ETA_WORK: usize = 4;

/// Whether a solve is part of a pivot, so that the update will need its intermediate result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Pivot,
    Other,
}

/// Working memory for solves, and what they leave for the next update.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace {
    sweep: Sweep,
    /// The entering column before the solve with U.
    spike: Packed,
    /// The leaving position's row of the inverse of U.
    eta: Packed,
    /// What the solve under way has spent on chains, if it follows them.
    chain_work: Option<usize>,
}

/// `B^-1 = U^-1 R L^-1`, where `R` is the product of the etas.
#[derive(Clone, Debug, Default)]
pub(super) struct Lu {
    /// Over all slots. `lower` and `upper_rows` cover only those of the factorisation.
    steps: Steps,
    slot_of_row: Vec<u32>,
    slot_of_position: Vec<u32>,
    lower_rows: Compressed,
    upper_columns: Compressed,
    etas: Compressed,
    /// The transposes of the etas and of the spikes, if [`is_chained`](Self::is_chained).
    eta_chains: Chains,
    spike_chains: Chains,
    /// Before these slots, L and the columns of U have no entries off the diagonal.
    first_lower: usize,
    first_upper: usize,
    factorise_work: usize,
    /// The work that solves have spent on etas and spikes.
    update_work: usize,
}

fn invert_permutation(permutation: &[u32], inverse: &mut Vec<u32>) {
    refill(inverse, permutation.len(), NONE);
    for (slot, &index) in permutation.iter().enumerate() {
        inverse[index as usize] = slot as u32;
    }
}

impl Lu {
    pub(super) fn dimension(&self) -> usize {
        self.slot_of_row.len()
    }

    pub(super) fn updates(&self) -> usize {
        self.etas.num_lines()
    }

    fn num_slots(&self) -> usize {
        self.steps.inverse_pivots.len()
    }

    fn first_update_slot(&self) -> usize {
        self.num_slots() - self.updates()
    }

    /// The cost of updates grows steadily, so the mean cost of a pivot is least once it has matched the fixed cost.
    pub(super) fn is_worn(&self, extra_work: usize) -> bool {
        self.updates() >= (self.dimension() / ROWS_PER_UPDATE).clamp(MAX_UPDATES.0, MAX_UPDATES.1)
            || self.update_work > self.factorise_work + extra_work
    }

    pub(super) fn factorise(
        &mut self,
        eliminator: &mut Eliminator,
        threshold: f64,
        repairs: &mut Vec<Repair>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let work_before = meter.work();
        eliminator.run(&mut self.steps, threshold, repairs, meter)?;
        let steps = &mut self.steps;
        let dimension = steps.rows.len();
        invert_permutation(&steps.rows, &mut self.slot_of_row);
        invert_permutation(&steps.positions, &mut self.slot_of_position);
        steps.lower.renumber(&self.slot_of_row);
        steps.upper_rows.renumber(&self.slot_of_position);
        self.lower_rows.transpose_from(&steps.lower, dimension);
        self.upper_columns.transpose_from(&steps.upper_rows, dimension);
        self.first_lower = steps.lower.leading_empty_lines();
        self.first_upper = self.upper_columns.leading_empty_lines();
        self.etas.clear(0, 0);
        self.eta_chains.clear();
        self.spike_chains.clear();
        meter.add(20 * dimension + 6 * (steps.lower.num_entries() + steps.upper_rows.num_entries()));
        self.factorise_work = (meter.work() - work_before) as usize;
        self.update_work = 0;
        Ok(())
    }

    /// Readies the memory for a solve, and tells whether it should be hyper-sparse.
    fn begin_solve(&self, input: &[Entry], result: &mut Packed, space: &mut Workspace) -> bool {
        space.sweep.grow(self.num_slots());
        result.record_density(self.dimension());
        result.reset(self.dimension());
        result.expected_density() < HYPER_SPARSE_DENSITY
            && (input.len() as f64) < HYPER_SPARSE_DENSITY * self.dimension() as f64
    }

    /// Returns the work, as do the other operations.
    pub(super) fn solve(
        &mut self,
        column: &[Entry],
        result: &mut Packed,
        purpose: Purpose,
        space: &mut Workspace,
    ) -> usize {
        let is_sparse = self.begin_solve(column, result, space);
        let solve = if is_sparse { Self::solve_as::<true> } else { Self::solve_as::<false> };
        solve(self, column, result, purpose, space) + self.charge_updates(space)
    }

    pub(super) fn solve_transposed(
        &mut self,
        row: &[Entry],
        result: &mut Packed,
        purpose: Purpose,
        space: &mut Workspace,
    ) -> usize {
        let is_sparse = self.begin_solve(row, result, space);
        let solve = if is_sparse { Self::solve_transposed_as::<true> } else { Self::solve_transposed_as::<false> };
        solve(self, row, result, purpose, space) + self.charge_updates(space)
    }

    /// The work that the latest solve spent on etas and spikes.
    fn charge_updates(&mut self, space: &mut Workspace) -> usize {
        let work = match space.chain_work.take() {
            // The half of the updates that is not applied by chains takes about as much.
            Some(work) => self.updates() + work * 3 / 2,
            None => ETA_WORK * self.updates() + self.update_entries() * 2 / 3,
        };
        self.update_work += work;
        work
    }

    fn update_entries(&self) -> usize {
        self.etas.num_entries() + self.upper_columns.num_entries() - self.steps.upper_rows.num_entries()
    }

    /// Whether the etas and spikes are also kept as chains.
    fn is_chained(&self) -> bool {
        self.first_update_slot() >= MIN_CHAINED_DIMENSION
    }

    /// Whether a sparse solve should follow the chains, rather than take a product with lines of so many `entries`.
    fn prefers_chains(&self, result: &Packed, entries: usize) -> bool {
        let nonzeros = result.expected_density() * self.dimension() as f64;
        self.is_chained() && CHAIN_ADVANTAGE * nonzeros < (entries + ETA_WORK * self.updates()) as f64
    }

    /// Enters the latest eta and spike in the chains.
    fn chain_update(&mut self) {
        if self.is_chained() {
            let slot = self.num_slots() - 1;
            self.eta_chains.push_line(slot, self.etas.line(self.updates() - 1));
            self.spike_chains.push_line(slot, self.upper_columns.line(slot));
        }
    }

    fn solve_as<const SPARSE: bool>(
        &self,
        column: &[Entry],
        result: &mut Packed,
        purpose: Purpose,
        space: &mut Workspace,
    ) -> usize {
        let (steps, sweep, first_update) = (&self.steps, &mut space.sweep, self.first_update_slot());
        sweep.load::<SPARSE>(column, &self.slot_of_row);
        let work = sweep.forward::<SPARSE>(&steps.lower, self.first_lower..first_update, |_, value| value);
        if SPARSE && self.prefers_chains(result, self.etas.num_entries()) {
            space.chain_work = Some(sweep.forward_by_chains(&self.eta_chains, 1.0, |_, value| value));
        } else {
            for (eta, slot) in (first_update..self.num_slots()).enumerate() {
                sweep.set::<SPARSE>(slot, sweep.values()[slot] + dot(self.etas.line(eta), sweep.values()));
            }
        }
        if purpose == Purpose::Pivot {
            sweep.copy_to::<SPARSE>(self.num_slots(), &mut space.spike);
        }
        let divide = |slot: usize, value: f64| value * steps.inverse_pivots[slot];
        work + sweep.backward::<SPARSE>(&self.upper_columns, self.first_upper, divide, &steps.positions, result)
    }

    fn solve_upper_transposed<const SPARSE: bool>(
        &self,
        row: &[Entry],
        by_chains: bool,
        space: &mut Workspace,
    ) -> usize {
        let sweep = &mut space.sweep;
        let (inverse_pivots, first_update) = (&self.steps.inverse_pivots, self.first_update_slot());
        sweep.load::<SPARSE>(row, &self.slot_of_position);
        let first = row.iter().map(|entry| self.slot_of_position[entry.index()] as usize).min().unwrap_or(0);
        let divide = |slot: usize, value: f64| value * inverse_pivots[slot];
        let work = sweep.forward::<SPARSE>(&self.steps.upper_rows, first..first_update, divide);
        if by_chains {
            let divide_new = |slot: usize, value: f64| if slot < first_update { value } else { divide(slot, value) };
            space.chain_work = Some(sweep.forward_by_chains(&self.spike_chains, -1.0, divide_new));
            return work;
        }
        for slot in (first.max(first_update)..self.num_slots()).filter(|&slot| inverse_pivots[slot] != 0.0) {
            let value = sweep.values()[slot] - dot(self.upper_columns.line(slot), sweep.values());
            sweep.set::<SPARSE>(slot, divide(slot, value));
        }
        work
    }

    fn solve_transposed_as<const SPARSE: bool>(
        &self,
        row: &[Entry],
        result: &mut Packed,
        purpose: Purpose,
        space: &mut Workspace,
    ) -> usize {
        let by_chains = SPARSE && self.prefers_chains(result, self.update_entries() - self.etas.num_entries());
        let work = self.solve_upper_transposed::<SPARSE>(row, by_chains, space);
        let sweep = &mut space.sweep;
        if purpose == Purpose::Pivot {
            sweep.copy_to::<SPARSE>(self.num_slots(), &mut space.eta);
        }
        for (eta, slot) in (self.first_update_slot()..self.num_slots()).enumerate().rev() {
            let value = sweep.values()[slot];
            sweep.set::<SPARSE>(slot, 0.0);
            if value.abs() > DROP_TOLERANCE {
                sweep.add_multiple::<SPARSE>(value, self.etas.line(eta));
                let row = self.steps.rows[slot];
                result.push_if(row != NONE, row as usize, value);
            }
        }
        work + sweep.backward::<SPARSE>(&self.lower_rows, self.first_lower, |_, value| value, &self.steps.rows, result)
    }

    pub(super) fn update(&mut self, position: usize, pivot: f64, space: &Workspace) -> usize {
        let new_slot = self.num_slots() as u32;
        let retired = std::mem::replace(&mut self.slot_of_position[position], new_slot) as usize;
        let inverse_pivots = &mut self.steps.inverse_pivots;
        let old_pivot = std::mem::take(&mut inverse_pivots[retired]).recip();
        self.etas.push_line(space.eta.iter().map(|entry| Entry::new(entry.index(), entry.value * old_pivot)));
        self.upper_columns.push_line(space.spike.iter().copied().filter(|entry| inverse_pivots[entry.index()] != 0.0));
        self.steps.push_pivot(NONE as usize, position, old_pivot * pivot);
        self.chain_update();
        20 + 2 * (space.eta.len() + space.spike.len())
    }

    pub(super) fn appendable_rows(&self) -> usize {
        MAX_APPENDED_ROWS.min(self.dimension() / 4)
    }

    /// The new row is eliminated against U, which takes one eta.
    pub(super) fn append_row(&mut self, row: &[Entry], space: &mut Workspace) -> usize {
        let (new_slot, new_index) = (self.num_slots(), self.dimension());
        space.sweep.grow(new_slot);
        let work = self.solve_upper_transposed::<true>(row, self.is_chained(), space);
        space.sweep.copy_to::<true>(new_slot, &mut space.eta);
        space.sweep.clear_marked();
        self.etas.push_line(space.eta.iter().map(|entry| Entry::new(entry.index(), -entry.value)));
        self.upper_columns.end_line();
        self.steps.push_pivot(new_index, new_index, -1.0);
        self.slot_of_row.push(new_slot as u32);
        self.slot_of_position.push(new_slot as u32);
        self.chain_update();
        work + self.charge_updates(space)
    }

    pub(super) fn copy_from(&mut self, source: &Self) {
        self.steps.copy_from(&source.steps);
        self.slot_of_row.clone_from(&source.slot_of_row);
        self.slot_of_position.clone_from(&source.slot_of_position);
        self.lower_rows.copy_from(&source.lower_rows);
        self.upper_columns.copy_from(&source.upper_columns);
        self.etas.copy_from(&source.etas);
        self.eta_chains.copy_from(&source.eta_chains);
        self.spike_chains.copy_from(&source.spike_chains);
        (self.first_lower, self.first_upper) = (source.first_lower, source.first_upper);
        self.factorise_work = source.factorise_work;
        self.update_work = source.update_work;
    }
}
