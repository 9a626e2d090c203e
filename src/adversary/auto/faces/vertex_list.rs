//! Lists the vertices that can be worst, in an order in which neighbours differ little.

use adaro_solver::{Control, Stop};

use super::{Face, FaceLp, Next, Shape};
use crate::support::Random;

/// The most stored entries of one block, about 200 MB. A larger set is left to the search over faces.
const MAX_ENTRIES: usize = 16_000_000;
/// Listing may take one part in this many of the effort that is allowed for pricing.
const WALK_SHARE: u64 = 4;
/// After this many nodes, a walk pauses while a guess at its length is over `MAX_OVERRUN` times what is allowed.
const NODES_BEFORE_GUESS: usize = 2000;
const MAX_OVERRUN: f64 = 8.0;
const PROBES: usize = 24;

/// The effort of one node of the walk, as [`Simplex::work`](adaro_solver::Simplex::work) counts it.
fn node_work(shape: &Shape<'_>) -> u64 {
    let entries: usize = shape.block.model.rows.iter().map(|row| row.entries.len()).sum();
    (100 + 8 * (shape.columns.len() + entries) as u64) * if shape.block.model.rows.len() > 2 { 2 } else { 1 }
}

/// An unbiased guess at the number of vertices, from random dives (Knuth, 1975). It is seldom much too high.
fn guess_length(shape: &Shape<'_>) -> f64 {
    let mut random = Random::new(0);
    let mut dive = |probe: usize| {
        // Sparse sets hide most of their vertices behind long runs of columns at the lower bound.
        let bias = [0.0, 0.5, 0.8][probe % 3];
        let (mut face, mut weight) = (Face::root(shape)?, 1.0);
        while let Next::Split(mut children) = face.next(shape) {
            let count = Some(children.len()).filter(|&count| count > 0)?;
            let choice = if random.fraction() < bias { 0 } else { random.below(count) };
            weight /= (1.0 - bias) / count as f64 + if choice == 0 { bias } else { 0.0 };
            face = children.swap_remove(choice);
        }
        Some(weight)
    };
    (0..PROBES).filter_map(&mut dive).sum::<f64>() / PROBES as f64
}

/// The vertices of one block found so far, and the rest of the walk.
struct Walk {
    /// Faces still to visit, each with whether its children run backwards.
    stack: Vec<(Face, bool)>,
    /// Prunes empty faces where one row at a time cannot see them.
    lp: Option<FaceLp>,
    nodes: usize,
    guessed_length: f64,
    /// Vertex `i` is at its lower bounds, but for the entries `starts[i]..starts[i + 1]`.
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
    /// The vertices in the order to visit them. Empty until the walk is complete.
    order: Vec<u32>,
}

impl Walk {
    fn new(shape: &Shape<'_>, control: &Control) -> Result<Self, Stop> {
        let needs_lp = shape.block.model.rows.len() > 2 && !shape.has_corners_only;
        Ok(Self {
            stack: vec![(Face::root(shape).ok_or(Stop::Numerical)?, false)],
            lp: needs_lp.then(|| FaceLp::new(shape, control)).transpose()?,
            nodes: 0,
            guessed_length: 0.0,
            starts: vec![0],
            columns: Vec::new(),
            values: Vec::new(),
            order: Vec::new(),
        })
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Walks on within `allowed` vertices and `most_work`, and says whether the walk is complete.
    fn advance(&mut self, shape: &Shape<'_>, allowed: usize, most_work: u64, control: &Control) -> Result<bool, Stop> {
        let node_work = node_work(shape);
        while self.len() <= allowed
            && self.guessed_length <= MAX_OVERRUN * allowed as f64
            && self.nodes as u64 * node_work + self.lp.as_ref().map_or(0, FaceLp::work) <= most_work
            && self.values.len() <= MAX_ENTRIES
        {
            let Some((face, is_reversed)) = self.stack.pop() else {
                self.arrange(shape);
                // The set has a point, so it has a vertex.
                return if self.len() == 0 { Err(Stop::Numerical) } else { Ok(true) };
            };
            self.nodes += 1;
            if self.nodes == NODES_BEFORE_GUESS {
                self.guessed_length = guess_length(shape);
            }
            if self.nodes.is_multiple_of(64) {
                control.poll()?;
            }
            if self.lp.as_mut().map(|lp| lp.enter(shape, &face)).transpose()? == Some(false) {
                continue;
            }
            match face.next(shape) {
                Next::Vertex(point) => self.store(shape, &point),
                Next::Split(children) => {
                    // Reflecting all but the first child gives the revolving-door order on a budget set.
                    let first = self.stack.len();
                    self.stack
                        .extend(children.into_iter().enumerate().map(|(i, child)| (child, is_reversed != (i > 0))));
                    if !is_reversed {
                        self.stack[first..].reverse();
                    }
                }
            }
        }
        Ok(false)
    }

    fn entries(&self, vertex: usize) -> impl Iterator<Item = (usize, f64)> {
        let range = self.starts[vertex] as usize..self.starts[vertex + 1] as usize;
        self.columns[range.clone()].iter().zip(&self.values[range]).map(|(&column, &value)| (column as usize, value))
    }

    /// Groups the vertices by their columns at the upper bound, in Gray code order.
    /// Within a group only loose columns move, which takes fewer pivots than moving a whole one.
    fn arrange(&mut self, shape: &Shape<'_>) {
        if !self.order.is_empty() {
            return;
        }
        let mut order: Vec<u32> = (0..self.len() as u32).collect();
        if !shape.has_corners_only && shape.columns.len() <= u64::BITS as usize {
            order.sort_by_cached_key(|&vertex| {
                let full =
                    self.entries(vertex as usize).filter(|&(at, value)| value == shape.block.model.columns[at].upper);
                full.fold(0, |rank, (at, _)| rank ^ (u64::MAX >> at))
            });
        }
        self.order = order;
    }

    fn store(&mut self, shape: &Shape<'_>, point: &[f64]) {
        for (index, (&value, column)) in point.iter().zip(&shape.block.model.columns).enumerate() {
            if value > column.lower {
                self.columns.push(index as u32);
                self.values.push(value.min(column.upper));
            }
        }
        self.starts.push(self.values.len() as u32);
    }
}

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
        shapes: &[Shape<'_>],
        work_each: u64,
        work: u64,
        control: &Control,
    ) -> Result<Option<usize>, Stop> {
        let allowed = usize::try_from(work / work_each).unwrap_or(usize::MAX).max(1);
        let mut count = 1;
        for (index, shape) in shapes.iter().enumerate() {
            if index == self.walks.len() {
                self.walks.push(Walk::new(shape, control)?);
            }
            if !self.walks[index].advance(shape, allowed / count, work / WALK_SHARE, control)? {
                return Ok(None);
            }
            count *= self.walks[index].len();
        }
        Ok(Some(count))
    }

    /// Writes vertex number `index` of a complete list. Consecutive vertices differ in one block.
    pub(crate) fn write(&self, shapes: &[Shape<'_>], mut index: usize, u: &mut [f64]) {
        for (walk, shape) in self.walks.iter().zip(shapes) {
            let (digit, rest) = (index % walk.len(), index / walk.len());
            let vertex = if rest % 2 == 0 { digit } else { walk.len() - 1 - digit };
            index = rest;
            let block = shape.block;
            block.columns.iter().zip(&block.model.columns).for_each(|(&at, column)| u[at] = column.lower);
            walk.entries(walk.order[vertex] as usize).for_each(|(at, value)| u[block.columns[at]] = value);
        }
    }
}
