//! The vertices of the whole set that can be worst, by number.

use adaro_solver::Stop;

use super::Structure;
use super::walk::Walk;
use crate::context::Context;

/// Listing may take one part in this many of the effort that is allowed for pricing.
const WALK_SHARE: u64 = 4;

/// The product of the blocks' vertices. It is built only as far as its length might be affordable.
#[derive(Default)]
pub(crate) struct VertexList {
    walks: Vec<Walk>,
}

impl VertexList {
    /// The number of vertices, if pricing them at `work_each` takes at most `work`, and listing them much less.
    /// Each call goes on where the last one stopped.
    pub(crate) fn count(
        &mut self,
        context: Context<'_>,
        structures: &[Structure<'_>],
        work_each: u64,
        work: u64,
    ) -> Result<Option<usize>, Stop> {
        let allowed = usize::try_from(work / work_each).unwrap_or(usize::MAX).max(1);
        let mut count = 1;
        for (index, structure) in structures.iter().enumerate() {
            if index == self.walks.len() {
                self.walks.push(Walk::new(context, structure)?);
            }
            if !self.walks[index].advance(context, structure, allowed / count, work / WALK_SHARE)? {
                return Ok(None);
            }
            count *= self.walks[index].len();
        }
        Ok(Some(count))
    }

    /// Writes vertex number `index` of a complete list. Consecutive vertices differ in one block.
    pub(crate) fn write(&self, structures: &[Structure<'_>], mut index: usize, u: &mut [f64]) {
        for (walk, structure) in self.walks.iter().zip(structures) {
            let (digit, rest) = (index % walk.len(), index / walk.len());
            let vertex = if rest % 2 == 0 { digit } else { walk.len() - 1 - digit };
            index = rest;
            let block = structure.block;
            block.columns.iter().zip(&block.model.columns).for_each(|(&at, column)| u[at] = column.lower);
            walk.entries(vertex).for_each(|(at, value)| u[block.columns[at]] = value);
        }
    }
}
