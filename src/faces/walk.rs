//! Walks one block's tree of faces, to list the vertices that can be worst in an order in which neighbours differ little.

use adaro_solver::{Control, Stop};

use super::{Face, FaceLp, Next, Structure};
use crate::context::Context;
use crate::support::{Lane, Random};

/// The most stored entries of one block, about 200 MB. A larger set is left to the search over faces.
const MAX_ENTRIES: usize = 16_000_000;
/// The effort of one subtree between looks at the limits, and how many subtrees are walked side by side.
const WAVE_WORK: u64 = 1_000_000;
const MAX_BUSY_SUBTREES: usize = 8;
/// After the first wave, a walk pauses while a guess at its length is over this many times what is allowed.
const MAX_OVERRUN: f64 = 8.0;
const PROBES: usize = 24;
/// No list this long could be walked, so a guess need go no higher.
const ENDLESS: f64 = 1e15;

/// The effort of one node of the walk, as [`Simplex::work`](adaro_solver::Simplex::work) counts it.
fn node_work(structure: &Structure<'_>) -> u64 {
    let entries: usize = structure.block.model.rows.iter().map(|row| row.entries.len()).sum();
    (100 + 8 * (structure.columns.len() + entries) as u64) * if structure.block.model.rows.len() > 2 { 2 } else { 1 }
}

/// An unbiased guess at the number of vertices, from random dives (Knuth, 1975). It is seldom much too high.
fn guess_length(structure: &Structure<'_>, control: &Control) -> Result<f64, Stop> {
    let mut random = Random::new(0);
    let mut total = 0.0;
    for probe in 0..PROBES {
        // Sparse sets hide most of their vertices behind long runs of columns at the lower bound.
        let bias = [0.0, 0.5, 0.8][probe % 3];
        let (mut face, mut weight) = (Face::root(structure).ok_or(Stop::Numerical)?, 1.0);
        while let Next::Split(mut children) = face.next(structure) {
            control.poll()?;
            if children.is_empty() {
                weight = 0.0;
                break;
            }
            let choice = if random.fraction() < bias { 0 } else { random.below(children.len()) };
            weight /= (1.0 - bias) / children.len() as f64 + if choice == 0 { bias } else { 0.0 };
            face = children.swap_remove(choice);
            if weight > ENDLESS {
                return Ok(ENDLESS);
            }
        }
        total += weight;
    }
    Ok(total / PROBES as f64)
}

/// A part of the tree: its vertices found so far, and the faces still to visit.
struct Subtree {
    /// Each with whether its children run backwards.
    stack: Vec<(Face, bool)>,
    /// Prunes empty faces where one row at a time cannot see them.
    lp: Option<Box<FaceLp>>,
    /// Vertex `i` is at its lower bounds, but for the entries `starts[i]..starts[i + 1]`.
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
    work: u64,
}

impl Lane for Subtree {
    fn is_busy(&self) -> bool {
        !self.stack.is_empty()
    }
}

impl Subtree {
    fn new(start: (Face, bool), lp: Option<Box<FaceLp>>) -> Self {
        Self { stack: vec![start], lp, starts: vec![0], columns: Vec::new(), values: Vec::new(), work: 0 }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Walks one wave, or until it holds more than `allowed` vertices.
    fn advance(&mut self, structure: &Structure<'_>, allowed: usize) -> Result<(), Stop> {
        let (node_work, mut work) = (node_work(structure), 0);
        while work < WAVE_WORK && self.len() <= allowed {
            let Some((face, is_reversed)) = self.stack.pop() else { break };
            work += node_work;
            if let Some(lp) = &mut self.lp {
                let (before, has_point) = (lp.work(), lp.enter(structure, &face)?);
                work += lp.work() - before;
                if !has_point {
                    continue;
                }
            }
            match face.next(structure) {
                Next::Vertex(point) => self.store(structure, &point),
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
        self.lp.take_if(|_| self.stack.is_empty());
        self.work += work;
        Ok(())
    }

    fn store(&mut self, structure: &Structure<'_>, point: &[f64]) {
        for (index, (&value, column)) in point.iter().zip(&structure.block.model.columns).enumerate() {
            if value > column.lower {
                self.columns.push(index as u32);
                self.values.push(value.min(column.upper));
            }
        }
        self.starts.push(self.values.len() as u32);
    }
}

/// Makes new subtrees of the faces that busy ones would visit last.
fn share_out(subtrees: &mut Vec<Subtree>) {
    for _ in subtrees.iter().filter(|subtree| subtree.is_busy()).count()..MAX_BUSY_SUBTREES {
        let deepest = subtrees.iter_mut().enumerate().max_by_key(|(_, subtree)| subtree.stack.len());
        let Some((index, donor)) = deepest.filter(|(_, subtree)| subtree.stack.len() > 1) else { return };
        let subtree = Subtree::new(donor.stack.remove(0), donor.lp.clone());
        subtrees.insert(index + 1, subtree);
    }
}

/// The walk over one block, which can be paused.
pub(super) struct Walk {
    /// In the order of the tree.
    subtrees: Vec<Subtree>,
    guessed_length: Option<f64>,
    /// The subtree and number of each vertex, in the order to visit them. Empty until the walk is complete.
    order: Vec<(u32, u32)>,
}

impl Walk {
    pub(super) fn new(context: Context<'_>, structure: &Structure<'_>) -> Result<Self, Stop> {
        let needs_lp = structure.block.model.rows.len() > 2 && !structure.has_corners_only;
        let lp = needs_lp.then(|| FaceLp::new(structure, context.control).map(Box::new)).transpose()?;
        let root = Subtree::new((Face::root(structure).ok_or(Stop::Numerical)?, false), lp);
        Ok(Self { subtrees: vec![root], guessed_length: None, order: Vec::new() })
    }

    pub(super) fn len(&self) -> usize {
        if self.order.is_empty() { self.subtrees.iter().map(Subtree::len).sum() } else { self.order.len() }
    }

    /// Walks on within about `most_work`, and says whether the walk is complete with at most `allowed` vertices.
    pub(super) fn advance(
        &mut self,
        context: Context<'_>,
        structure: &Structure<'_>,
        allowed: usize,
        most_work: u64,
    ) -> Result<bool, Stop> {
        let work = |subtrees: &[Subtree]| subtrees.iter().map(|subtree| subtree.work).sum::<u64>();
        let has_room = |subtrees: &[Subtree], most_work: u64| {
            work(subtrees) < most_work
                && subtrees.iter().map(Subtree::len).sum::<usize>() <= allowed
                && subtrees.iter().map(|subtree| subtree.values.len()).sum::<usize>() <= MAX_ENTRIES
        };
        let walk = |subtrees: &mut Vec<Subtree>, most_work: u64| {
            let direct = |subtrees: &mut Vec<Subtree>| has_room(subtrees, most_work).then(|| share_out(subtrees));
            context.workers.run_lanes(context.control, subtrees, direct, |lane, ()| lane.advance(structure, allowed))
        };
        if structure.least_vertex_count().is_some_and(|count| count > allowed as f64) {
            return Ok(false);
        }
        // Most walks end within a wave. A longer one goes on only if it looks as if it might end.
        walk(&mut self.subtrees, most_work.min(WAVE_WORK))?;
        if self.subtrees.iter().any(Subtree::is_busy) && has_room(&self.subtrees, most_work) {
            let guess = self.guessed_length.map_or_else(|| guess_length(structure, context.control), Ok)?;
            if *self.guessed_length.insert(guess) <= MAX_OVERRUN * allowed as f64 {
                walk(&mut self.subtrees, most_work)?;
            }
        }
        let is_complete = !self.subtrees.iter().any(Subtree::is_busy) && self.len() <= allowed;
        if is_complete && self.order.is_empty() {
            self.arrange(structure)?;
        }
        Ok(is_complete)
    }

    /// Groups the vertices by their columns at the upper bound, in Gray code order.
    /// Within a group only loose columns move, which takes fewer pivots than moving a whole one.
    fn arrange(&mut self, structure: &Structure<'_>) -> Result<(), Stop> {
        let numbers = |(index, subtree): (u32, &Subtree)| (0..subtree.len() as u32).map(move |vertex| (index, vertex));
        let mut order: Vec<(u32, u32)> = (0..).zip(&self.subtrees).flat_map(numbers).collect();
        if !structure.has_corners_only && structure.columns.len() <= u64::BITS as usize {
            order.sort_by_cached_key(|&vertex| {
                let full = self.stored(vertex).filter(|&(at, value)| value == structure.block.model.columns[at].upper);
                full.fold(0, |rank, (at, _)| rank ^ (u64::MAX >> at))
            });
        }
        self.order = order;
        // The set has a point, so it has a vertex.
        if self.order.is_empty() { Err(Stop::Numerical) } else { Ok(()) }
    }

    fn stored(&self, (subtree, vertex): (u32, u32)) -> impl Iterator<Item = (usize, f64)> {
        let Subtree { starts, columns, values, .. } = &self.subtrees[subtree as usize];
        let range = starts[vertex as usize] as usize..starts[vertex as usize + 1] as usize;
        columns[range.clone()].iter().zip(&values[range]).map(|(&column, &value)| (column as usize, value))
    }

    /// Passes on the columns of vertex number `index` of a complete walk that are above their lower bounds, with their
    /// values. Loose columns come last, as they change most often.
    pub(super) fn for_each_raised(&self, structure: &Structure<'_>, index: usize, mut take: impl FnMut(usize, f64)) {
        for is_loose in [false, true] {
            let entries = self.stored(self.order[index]);
            let picked = entries.filter(|&(at, value)| (value < structure.block.model.columns[at].upper) == is_loose);
            picked.for_each(|(at, value)| take(at, value));
        }
    }
}
