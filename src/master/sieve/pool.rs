//! Linear limits on a plan, each with the room that it has left at every fork of the current path.
//!
//! Room is counted against the best completion in the diagram. So each decision can only use some up, and a path
//! with less than none leads to no plan that keeps the limit.

use super::diagram::Diagram;

/// How many cuts are kept. Each costs a little at every fork.
const CAPACITY: usize = 256;
const CHUNK: usize = 32;
/// The effort of a decision, besides the limits.
const FORK_WORK: usize = 40;
/// Every limit is widened by this share of the size of its terms, which is well over their rounding error.
const ROUNDING: f64 = 1e-12;

/// A decision at a fork.
#[derive(Clone, Copy)]
pub(super) struct Turning {
    pub(super) node: usize,
    pub(super) is_one: bool,
    /// Whether the zero is still to be tried after it.
    pub(super) has_sibling: bool,
    /// How many decisions up to this one have led to a one.
    pub(super) ones: usize,
}

/// `slope * x <= side`; or, for a limit on the cost, `slope * x <= side + target`.
pub(super) struct Limit {
    pub(super) slope: Vec<f64>,
    pub(super) side: f64,
    pub(super) is_on_cost: bool,
}

#[derive(Clone)]
pub(super) struct Pool {
    /// The number of places, of which the first `permanent` are never given up, and the first `filled` are in use.
    width: usize,
    permanent: usize,
    filled: usize,
    /// For each fork and place: by how much a one there uses more room than a zero.
    leans: Vec<f64>,
    /// For each depth and place.
    rooms: Vec<f64>,
    /// For each place: the room at the start but for the target, and whether the target adds to it.
    first_rooms: Vec<(f64, bool)>,
    target: f64,
    /// For each place, whether it has stopped a path since `hand` last passed it.
    is_useful: Vec<bool>,
    hand: usize,
    least: Vec<f64>,
    pub(super) work: u64,
}

impl Pool {
    pub(super) fn new(diagram: &Diagram, permanent: &[Limit]) -> Self {
        let width = (permanent.len() + CAPACITY).next_multiple_of(CHUNK);
        let mut pool = Self {
            width,
            permanent: permanent.len(),
            filled: 0,
            leans: vec![0.0; diagram.forks * width],
            rooms: vec![f64::INFINITY; (diagram.order.len() + 1) * width],
            first_rooms: Vec::new(),
            target: f64::INFINITY,
            is_useful: vec![false; width],
            hand: permanent.len(),
            least: Vec::new(),
            work: 0,
        };
        permanent.iter().for_each(|limit| _ = pool.add(diagram, limit, &[]));
        pool
    }

    /// Takes in a limit, in the place of an idle one if need be. Returns the least depth at which it stops `path`.
    pub(super) fn add(&mut self, diagram: &Diagram, limit: &Limit, path: &[Turning]) -> Option<usize> {
        let place = self.free_place();
        diagram.shortest_paths(&limit.slope, &mut self.least);
        for node in &diagram.nodes {
            if let [Some(zero), Some(one)] = node.next {
                self.leans[node.number * self.width + place] =
                    limit.slope[node.column] + self.least[one] - self.least[zero];
            }
        }
        let size = limit.side.abs() + limit.slope.iter().map(|value| value.abs()).sum::<f64>();
        self.first_rooms[place] = (limit.side + ROUNDING * size - self.least[diagram.start], limit.is_on_cost);
        self.is_useful[place] = true;
        self.work += 8 * diagram.nodes.len() as u64;
        self.follow(diagram, place, path)
    }

    fn free_place(&mut self) -> usize {
        if self.filled < self.width {
            self.filled += 1;
            self.first_rooms.push((f64::INFINITY, false));
            return self.filled - 1;
        }
        loop {
            self.hand = if self.hand + 1 == self.width { self.permanent } else { self.hand + 1 };
            if !std::mem::take(&mut self.is_useful[self.hand]) {
                return self.hand;
            }
        }
    }

    /// Works out one limit's room along `path`, and returns the least depth at which it has none.
    fn follow(&mut self, diagram: &Diagram, place: usize, path: &[Turning]) -> Option<usize> {
        let (first, is_on_cost) = self.first_rooms[place];
        self.rooms[place] = if is_on_cost { first + self.target } else { first };
        for (depth, turning) in path.iter().enumerate() {
            let lean = self.leans[diagram.nodes[turning.node].number * self.width + place];
            let used = if turning.is_one { lean } else { -lean }.max(0.0);
            self.rooms[(depth + 1) * self.width + place] = self.rooms[depth * self.width + place] - used;
        }
        (0..=path.len()).find(|depth| self.rooms[depth * self.width + place] < 0.0)
    }

    pub(super) fn target(&self) -> f64 {
        self.target
    }

    /// Sets the cost that a plan must not exceed. Returns the least depth at which any limit now stops `path`.
    pub(super) fn set_target(&mut self, diagram: &Diagram, target: f64, path: &[Turning]) -> Option<usize> {
        self.target = target;
        self.work += (4 * self.filled * (path.len() + 1)) as u64;
        (0..self.filled).filter_map(|place| self.follow(diagram, place, path)).min()
    }

    /// Takes `turning` at `depth`, and says whether every limit still has room.
    pub(super) fn descend(&mut self, diagram: &Diagram, depth: usize, turning: Turning) -> bool {
        let (count, sign) = (self.filled.next_multiple_of(CHUNK), if turning.is_one { 1.0 } else { -1.0 });
        let leans = self.leans[diagram.nodes[turning.node].number * self.width..][..count].as_chunks::<CHUNK>().0;
        let (above, below) = self.rooms[depth * self.width..].split_at_mut(self.width);
        let (above, below) = (above.as_chunks::<CHUNK>().0, below.as_chunks_mut::<CHUNK>().0);
        for (index, leans) in leans.iter().enumerate() {
            if use_room(&above[index], leans, sign, &mut below[index])
                && let Some(first) = below[index].iter().position(|&room| room < 0.0)
            {
                self.is_useful[index * CHUNK + first] = true;
                self.work += (FORK_WORK + index * CHUNK / 2) as u64;
                return false;
            }
        }
        self.work += (FORK_WORK + count / 2) as u64;
        true
    }
}

/// Writes the rooms that are left to `below`, and says whether any has a minus sign.
fn use_room(above: &[f64; CHUNK], leans: &[f64; CHUNK], sign: f64, below: &mut [f64; CHUNK]) -> bool {
    let mut bits = 0;
    for at in 0..CHUNK {
        let used = sign * leans[at];
        below[at] = above[at] - if used > 0.0 { used } else { 0.0 };
        bits |= below[at].to_bits();
    }
    f64::from_bits(bits).is_sign_negative()
}
