//! The vertices of a budget with a whole limit, which need no list: each follows from its number.

use adaro_solver::Stop;

use super::Structure;
use super::structure::Monotonicity;

/// The ways to raise up to a limit of columns from their lower bounds to their upper ones.
pub(super) struct Choices {
    /// Each column of the block that may be raised, with its upper bound.
    columns: Vec<(usize, f64)>,
    limit: usize,
    /// In how many ways the columns from the `i`-th on can spend `r` raises, at `i * (limit + 1) + r`. It saturates.
    ways: Vec<usize>,
}

impl Choices {
    /// The table for a larger block would take more memory than it could ever repay.
    const MAX_TABLE: usize = 1 << 20;

    /// The block's vertices that can be worst, if they are all such choices.
    pub(super) fn of(structure: &Structure<'_>) -> Option<Self> {
        let bounds = structure.block.model.columns.iter().enumerate();
        let rising =
            bounds.filter(|(at, c)| c.lower < c.upper && structure.monotonicity[*at] != Monotonicity::Decreasing);
        let columns: Vec<(usize, f64)> = rising.map(|(at, column)| (at, column.upper)).collect();
        let limit = structure.count_limit()?.min(columns.len());
        let harmful = columns.iter().filter(|column| structure.monotonicity[column.0] == Monotonicity::Increasing);
        // Where raising never helps the planner, the whole budget is spent. A walk prunes a mixed block better.
        let harmful = harmful.count();
        let is_fit = (harmful == 0 || harmful == columns.len()) && columns.len() * limit <= Self::MAX_TABLE;
        is_fit.then(|| Self::new(columns, limit, harmful > 0))
    }

    fn new(columns: Vec<(usize, f64)>, limit: usize, is_all_spent: bool) -> Self {
        let (width, last) = (limit + 1, columns.len() * (limit + 1));
        let mut ways = vec![usize::from(!is_all_spent); last + width];
        ways[last] = 1;
        for at in (0..last).rev() {
            ways[at] = if at % width == 0 { 1 } else { ways[at + width].saturating_add(ways[at + width - 1]) };
        }
        Self { columns, limit, ways }
    }

    /// Puts the heaviest columns first, so that the choices which differ in light ones are neighbours.
    pub(super) fn arrange(&mut self, mut weight: impl FnMut(usize, f64) -> Result<f64, Stop>) -> Result<(), Stop> {
        let weighed = self.columns.iter().map(|&(at, value)| Ok((weight(at, value)?, (at, value))));
        let mut weighed = weighed.collect::<Result<Vec<_>, Stop>>()?;
        weighed.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.columns = weighed.into_iter().map(|pair| pair.1).collect();
        Ok(())
    }

    /// Their number, or `usize::MAX` if that is less.
    pub(super) fn len(&self) -> usize {
        self.ways[self.limit]
    }

    /// Passes on each column that choice number `index` raises, with its value. The order is the revolving door's:
    /// neighbours differ little, and choices that begin alike follow one another.
    pub(super) fn for_each_raised(&self, mut index: usize, mut take: impl FnMut(usize, f64)) {
        let mut left = self.limit;
        for (&(column, value), later) in self.columns.iter().zip(self.ways.chunks(self.limit + 1).skip(1)) {
            if left == 0 {
                break;
            }
            if index < later[left - 1] {
                (index, left) = (later[left - 1] - 1 - index, left - 1);
                take(column, value);
            } else {
                index -= later[left - 1];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::Choices;

    fn all(size: usize, limit: usize, is_all_spent: bool) -> Vec<BTreeSet<usize>> {
        let choices = Choices::new((0..size).map(|column| (column, 1.0)).collect(), limit, is_all_spent);
        let raised = |index| {
            let mut raised = BTreeSet::new();
            choices.for_each_raised(index, |column, _| _ = raised.insert(column));
            raised
        };
        (0..choices.len()).map(raised).collect()
    }

    #[test]
    fn every_choice_comes_once_and_next_to_a_neighbour() {
        for (is_all_spent, count, least) in [(true, 35, 3), (false, 1 + 7 + 21 + 35, 0)] {
            let all = all(7, 3, is_all_spent);
            assert_eq!((all.len(), BTreeSet::from_iter(&all).len()), (count, count));
            assert!(all.iter().all(|raised| (least..=3).contains(&raised.len())));
            assert!(all.windows(2).all(|pair| pair[0].symmetric_difference(&pair[1]).count() <= 2));
        }
        assert_eq!([all(4, 0, true), all(0, 0, false)], [[BTreeSet::new()], [BTreeSet::new()]]);
    }

    #[test]
    fn a_count_beyond_all_reach_saturates() {
        assert_eq!(Choices::new(vec![(0, 1.0); 300], 100, true).len(), usize::MAX);
    }
}
