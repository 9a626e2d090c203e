//! The vertices of the whole set that can be worst, by number.

use adaro_solver::Stop;

use super::Structure;
use super::choices::Choices;
use super::walk::Walk;
use crate::context::Context;

/// Listing may take one part in this many of the effort that is allowed for pricing.
const WALK_SHARE: u64 = 4;

/// The vertices of one block.
enum Part {
    Counted(Choices),
    Walked(Walk),
}

impl Part {
    fn len(&self) -> usize {
        match self {
            Self::Counted(choices) => choices.len(),
            Self::Walked(walk) => walk.len(),
        }
    }
}

/// The product of the blocks' vertices. It is built only as far as its length might be affordable.
#[derive(Default)]
pub(crate) struct VertexList {
    parts: Vec<Part>,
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
        let allowed = usize::try_from(work / work_each).unwrap_or(usize::MAX).clamp(1, usize::MAX - 1);
        let mut count = 1;
        for (index, structure) in structures.iter().enumerate() {
            if index == self.parts.len() {
                let walked = || Walk::new(context, structure).map(Part::Walked);
                self.parts.push(Choices::of(structure).map(Part::Counted).map_or_else(walked, Ok)?);
            }
            let is_listed = match &mut self.parts[index] {
                Part::Counted(choices) => choices.len() <= allowed / count,
                Part::Walked(walk) => walk.advance(context, structure, allowed / count, work / WALK_SHARE)?,
            };
            if !is_listed {
                return Ok(None);
            }
            count *= self.parts[index].len();
        }
        Ok(Some(count))
    }

    /// Numbers the vertices anew, where that is free, so that neighbours differ in columns of little `weight`.
    pub(crate) fn arrange(
        &mut self,
        context: Context<'_>,
        structures: &[Structure<'_>],
        mut weight: impl FnMut((usize, f64)) -> f64,
    ) -> Result<(), Stop> {
        for (part, structure) in self.parts.iter_mut().zip(structures) {
            if let Part::Counted(choices) = part {
                choices.arrange(|at, value| {
                    context.control.poll().map(|()| weight((structure.block.columns[at], value)))
                })?;
            }
        }
        Ok(())
    }

    /// Overwrites `raised` with the columns that vertex number `index` of a complete list has above their lower bounds,
    /// and their values. Consecutive vertices differ in one block, and mostly in their last entries.
    pub(crate) fn write(&self, structures: &[Structure<'_>], mut index: usize, raised: &mut Vec<(usize, f64)>) {
        raised.clear();
        for (part, structure) in self.parts.iter().zip(structures) {
            let (digit, rest) = (index % part.len(), index / part.len());
            let vertex = if rest % 2 == 0 { digit } else { part.len() - 1 - digit };
            index = rest;
            let start = raised.len();
            let take = |at: usize, value: f64| raised.push((structure.block.columns[at], value));
            match part {
                Part::Counted(choices) => choices.for_each_raised(vertex, take),
                Part::Walked(walk) => walk.for_each_raised(structure, vertex, take),
            }
            raised.rotate_left(start);
        }
    }
}
