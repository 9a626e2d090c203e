//! The rows of the matrix without the basic columns, whose entries in a pivot row only cancel.
//!
//! The copy is made once a run of pivots has earned it. A column that leaves the basis is then added. One that enters
//! stays, which does no harm.

use super::problem::Problem;
use super::status::BasisStatus;
use super::vertex::Vertex;
use crate::sparse::{Entry, Lists, Marks};

/// The copy is made after pivot rows have cost this much for each entry and variable.
const EARNING_WORK: u64 = 4;

/// A shorter run of pivots is likely to end before the copy pays.
const EARNING_PIVOTS: usize = 12;

/// With this many columns for each row, too few of them are basic.
const WIDE_RATIO: usize = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct NonbasicRows {
    rows: Lists<Entry>,
    has_column: Marks,
    is_made: bool,
    /// The pivot rows over the whole matrix, and their work.
    pivots: usize,
    work: u64,
}

impl NonbasicRows {
    /// To be called when the matrix or the basis may have changed in other ways than [`follow`](Self::follow) was told.
    #[inline]
    pub(super) fn clear(&mut self) {
        (self.is_made, self.pivots, self.work) = (false, 0, 0);
    }

    /// Takes note of a variable that is not basic.
    #[inline]
    pub(super) fn follow(&mut self, problem: &Problem, variable: usize) {
        let Some(column) = variable.checked_sub(problem.num_rows()).filter(|_| self.is_made) else { return };
        if !self.has_column.contains(column) {
            self.has_column.insert(column);
            problem
                .column(column)
                .iter()
                .for_each(|entry| self.rows.push(entry.index(), Entry::new(column, entry.value)));
        }
    }

    /// Like [`Vertex::compute_row`], but the entries of basic columns may be left out.
    #[inline]
    pub(super) fn compute_row(&mut self, problem: &Problem, vertex: &mut Vertex) {
        if self.is_made {
            return vertex.row.compute_over(problem, &self.rows, &vertex.inverse_row, &mut vertex.meter);
        }
        let work_before = vertex.meter.work();
        vertex.compute_row(problem);
        (self.pivots, self.work) = (self.pivots + 1, self.work + vertex.meter.work() - work_before);
        let size = problem.num_entries() + problem.num_variables();
        let is_narrow = problem.num_columns() < WIDE_RATIO * problem.num_rows();
        if is_narrow && self.pivots >= EARNING_PIVOTS && self.work > EARNING_WORK * size as u64 {
            self.make(problem, vertex.header.statuses());
            vertex.meter.add(2 * size);
        }
    }

    /// Gives the latest row the entries that [`compute_row`](Self::compute_row) left out.
    pub(super) fn complete_row(&self, problem: &Problem, vertex: &mut Vertex) {
        if self.is_made {
            vertex.compute_row(problem);
        }
    }

    fn make(&mut self, problem: &Problem, statuses: &[BasisStatus]) {
        self.is_made = true;
        self.has_column.assign(&statuses[problem.num_rows()..], |&status| status != BasisStatus::Basic);
        self.rows.clear();
        for row in 0..problem.num_rows() {
            self.rows
                .push_list(problem.row(row).iter().copied().filter(|entry| self.has_column.contains(entry.index())));
        }
    }
}
