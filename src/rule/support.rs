//! Which uncertain columns each recourse column may depend on.

use super::constraints::{ActiveSet, Constraints};
use crate::set::UncertaintySet;

/// For each `y`, the uncertain columns of its rule, ascending.
#[derive(PartialEq)]
pub(crate) struct Support(pub(super) Vec<Vec<usize>>);

fn union<'a>(parts: impl Iterator<Item = &'a Vec<usize>>) -> Vec<usize> {
    let mut all: Vec<usize> = parts.flatten().copied().collect();
    all.sort_unstable();
    all.dedup();
    all
}

impl Support {
    /// Each `y` depends on the `u` that share a row with it.
    pub(crate) fn narrowest(constraints: &Constraints) -> Self {
        Self::from_rows(constraints, &Self::own_columns(constraints))
    }

    /// One more hop: each `y` also depends on whatever the other moving columns of its tight rows depend on.
    pub(crate) fn widened(&self, constraints: &Constraints, active: &ActiveSet) -> Self {
        let mut rows = Self::own_columns(constraints);
        for (index, row) in
            rows.iter_mut().enumerate().filter(|&(index, _)| index != Constraints::COST && active.is_tight[index])
        {
            let moving = constraints.list[index].recourse.iter().filter(|entry| active.rest[entry.0].is_none());
            *row = union(moving.map(|entry| &self.0[entry.0]).chain([&*row]));
        }
        Self::from_rows(constraints, &rows)
    }

    /// The number of coefficients in the rules of the moving columns.
    pub(crate) fn size(&self, active: &ActiveSet) -> usize {
        self.0.iter().zip(&active.rest).filter(|pair| pair.1.is_none()).map(|pair| pair.0.len()).sum()
    }

    /// A rough guess at the effort of the first rule LP, whose cost grows with the square of each block's share.
    pub(crate) fn root_work(&self, set: &UncertaintySet, active: &ActiveSet) -> u64 {
        const WORK_PER_SQUARE: u64 = 150;
        let mut sizes = vec![0_u64; set.blocks.len()];
        let moving = self.0.iter().zip(&active.rest).filter(|pair| pair.1.is_none());
        moving.flat_map(|pair| pair.0).for_each(|&at| sizes[set.place[at].0] += 1);
        sizes
            .iter()
            .fold(0, |sum: u64, size| sum.saturating_add(size.saturating_pow(2).saturating_mul(WORK_PER_SQUARE)))
    }

    fn own_columns(constraints: &Constraints) -> Vec<Vec<usize>> {
        let mut rows: Vec<Vec<usize>> =
            constraints.list.iter().map(|constraint| constraint.uncertain.iter().map(|e| e.0).collect()).collect();
        rows[Constraints::COST].clear();
        rows
    }

    fn from_rows(constraints: &Constraints, rows: &[Vec<usize>]) -> Self {
        let of_column = |(entries, bounds): (&Vec<(usize, f64)>, &(f64, f64))| {
            let mut parts: Vec<&Vec<usize>> =
                entries.iter().filter(|_| bounds.0 < bounds.1).map(|e| &rows[e.0]).collect();
            parts.dedup();
            union(parts.into_iter())
        };
        Self(constraints.columns.iter().zip(&constraints.bounds).map(of_column).collect())
    }
}
