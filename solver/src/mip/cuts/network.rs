//! Finds flows of several commodities that share the capacity of links (Achterberg and Raack, 2010).
//!
//! The structure only suggests which rows to add up, so a wrong guess costs time and nothing else.

use crate::Row;
use crate::mip::problem::Problem;

/// A continuous column that leaves one node and enters another, by their places in the commodity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) column: usize,
    pub(super) tail: usize,
    pub(super) head: usize,
    /// The row that limits it by an integer column.
    pub(super) link: Option<usize>,
}

/// An equation that says, times `factor`, that the flow out less the flow in is `supply`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) row: usize,
    pub(super) factor: f64,
    pub(super) supply: f64,
}

/// Connected equations. A node after the last stands for the missing end of every arc that has only one.
#[derive(Debug, Default)]
pub(super) struct Commodity {
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<Arc>,
}

/// Sets that can be merged.
#[derive(Default)]
pub(super) struct Partition(Vec<usize>);

impl Partition {
    pub(super) fn reset(&mut self, len: usize) {
        self.0.clear();
        self.0.extend(0..len);
    }

    pub(super) fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    /// False if the two were in one set already.
    pub(super) fn merge(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a] = b;
        a != b
    }
}

/// For each column, the at most two flow equations that hold it, with its coefficient there.
type Ends = Vec<[Option<(usize, f64)>; 2]>;

fn find_ends(problem: &Problem) -> Ends {
    let mut ends: Ends = vec![[None; 2]; problem.num_columns()];
    for (index, row) in problem.model.rows.iter().enumerate().filter(|(_, row)| row.lower == row.upper) {
        let is_flow = |&(column, value): &(usize, f64)| {
            !problem.is_integer(column) && ends[column][1].is_none() && value.abs() == row.entries[0].1.abs()
        };
        if row.entries.iter().all(is_flow) {
            for &(column, value) in &row.entries {
                let end = usize::from(ends[column][0].is_some());
                ends[column][end] = Some((index, value));
            }
        }
    }
    ends
}

/// One if a row's upper side is the one that counts, and minus one otherwise.
pub(super) fn orientation(row: &Row) -> f64 {
    if row.upper.is_finite() { 1.0 } else { -1.0 }
}

/// For each flow, the row with an integer column that limits it together with the most others.
fn find_links(problem: &Problem, ends: &Ends) -> Vec<Option<usize>> {
    let (mut links, mut sizes) = (vec![None; ends.len()], vec![1; ends.len()]);
    for (index, row) in problem.model.rows.iter().enumerate() {
        if row.lower < row.upper && row.entries.iter().any(|entry| problem.is_integer(entry.0)) {
            let flows =
                row.entries.iter().filter(|entry| ends[entry.0][0].is_some() && orientation(row) * entry.1 > 0.0);
            let size = flows.clone().count();
            for &(column, _) in flows {
                if size > sizes[column] {
                    (links[column], sizes[column]) = (Some(index), size);
                }
            }
        }
    }
    links
}

/// Walks from an equation to all that are connected with it, and notes the place of each.
fn trace(first: Node, rows: &[Row], ends: &Ends, links: &[Option<usize>], places: &mut [Option<usize>]) -> Commodity {
    let (mut commodity, mut next) = (Commodity { nodes: vec![first], arcs: Vec::new() }, 0);
    places[first.row] = Some(0);
    while let Some(&Node { row, factor, .. }) = commodity.nodes.get(next) {
        for &(column, value) in &rows[row].entries {
            let other = ends[column].into_iter().flatten().find(|end| end.0 != row);
            let place = other.map_or(usize::MAX, |(other, coefficient)| {
                *places[other].get_or_insert_with(|| {
                    let factor = -factor * value / coefficient;
                    commodity.nodes.push(Node { row: other, factor, supply: factor * rows[other].upper });
                    commodity.nodes.len() - 1
                })
            });
            if place > next {
                let (tail, head) = if factor * value > 0.0 { (next, place) } else { (place, next) };
                commodity.arcs.push(Arc { column, tail, head, link: links[column] });
            }
        }
        next += 1;
    }
    commodity.arcs.iter_mut().for_each(|arc| (arc.tail, arc.head) = (arc.tail.min(next), arc.head.min(next)));
    commodity
}

/// The groups of commodities that share links. The first of each has the most arcs on links.
pub(super) fn find_networks(problem: &Problem) -> Vec<Vec<Commodity>> {
    let (rows, ends) = (&problem.model.rows, find_ends(problem));
    let links = find_links(problem, &ends);
    let (mut places, mut sharing, mut commodities) = (vec![None; rows.len()], Partition::default(), Vec::new());
    sharing.reset(rows.len());
    for (end, link) in ends.iter().zip(&links) {
        let (Some((row, value)), Some(link)) = (end[0], *link) else { continue };
        if places[row].is_none() {
            let factor = value.abs().recip();
            let commodity =
                trace(Node { row, factor, supply: factor * rows[row].upper }, rows, &ends, &links, &mut places);
            for other in commodity.arcs.iter().filter_map(|arc| arc.link) {
                sharing.merge(other, link);
            }
            commodities.push((link, commodity));
        }
    }
    commodities.iter_mut().for_each(|(link, _)| *link = sharing.find(*link));
    commodities.sort_by_cached_key(|(group, commodity)| {
        (*group, std::cmp::Reverse(commodity.arcs.iter().filter(|arc| arc.link.is_some()).count()))
    });
    let groups = commodities.chunk_by_mut(|a, b| a.0 == b.0);
    groups.map(|group| group.iter_mut().map(|member| std::mem::take(&mut member.1)).collect()).collect()
}
