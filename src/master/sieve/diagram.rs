//! Binary plans as the paths of a layered graph, which keeps to the rows that count columns.

use adaro_solver::{Model, Row};

use crate::form::Form;

/// The most forks. Each cut takes a number for each.
const MAX_FORKS: usize = 2000;
/// A count may miss a whole number by this much.
const WHOLE: f64 = 1e-9;

/// A column that is about to be decided, after some count of ones in its group.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) column: usize,
    /// The nodes that follow a zero and a one. At least one of them exists.
    pub(super) next: [Option<usize>; 2],
    /// The first node from here on that has both, and its number among those *forks*; or else the end.
    pub(super) fork: usize,
    pub(super) number: usize,
}

/// Every plan is a path from `start` to node zero. Each node comes after those that follow it.
#[derive(Clone)]
pub(super) struct Diagram {
    pub(super) nodes: Vec<Node>,
    pub(super) start: usize,
    pub(super) forks: usize,
    /// The columns that are not fixed, in the order of their decisions.
    pub(super) order: Vec<usize>,
    /// The rows of the first stage that a path may break.
    pub(super) other_rows: Vec<usize>,
}

/// Columns of which between `least` and `most` are one.
struct Group {
    columns: Vec<usize>,
    least: usize,
    most: usize,
}

impl Group {
    /// The group that `row` counts, if it does that, and if some count meets it.
    fn of(row: &Row, first: &Model) -> Option<Self> {
        let (free, fixed): (Vec<_>, Vec<_>) = row.entries.iter().partition(|entry| is_free(first, entry.0));
        let base: f64 = fixed.iter().map(|&&(at, value)| value * first.columns[at].lower).sum();
        let step = free.first().map(|entry: &&(usize, f64)| entry.1).filter(|&step| step != 0.0)?;
        let (a, b) = ((row.lower - base) / step, (row.upper - base) / step);
        let (least, most) = ((a.min(b) - WHOLE).ceil().max(0.0), (a.max(b) + WHOLE).floor().min(free.len() as f64));
        let columns = free.iter().map(|entry| entry.0).collect();
        (least <= most && free.iter().all(|entry| entry.1 == step)).then_some(Self {
            columns,
            least: least as usize,
            most: most as usize,
        })
    }
}

fn is_free(first: &Model, column: usize) -> bool {
    first.columns[column].lower < first.columns[column].upper
}

impl Diagram {
    /// `None` unless every column of the plan is binary or fixed, or if there are too many. The columns of a group are
    /// decided in falling order of `promise`.
    pub(super) fn new(form: &Form, promise: &[f64]) -> Option<Self> {
        let first = &form.first;
        let free = || (0..first.columns.len()).filter(|&at| is_free(first, at));
        let is_binary =
            |at: usize| first.columns[at].integer && (first.columns[at].lower, first.columns[at].upper) == (0.0, 1.0);
        if !free().all(is_binary) || free().count() > MAX_FORKS {
            return None;
        }
        let counts = first.rows.iter().enumerate().filter_map(|(index, row)| Some((index, Group::of(row, first)?)));
        let mut counts: Vec<(usize, Group)> = counts.collect();
        counts.sort_by_key(|(_, group)| (group.most - group.least, std::cmp::Reverse(group.columns.len())));
        let (mut groups, mut is_grouped, mut is_kept) =
            (Vec::new(), vec![false; first.columns.len()], vec![false; first.rows.len()]);
        for (index, group) in counts {
            if group.columns.iter().all(|&at| !is_grouped[at]) {
                group.columns.iter().for_each(|&at| is_grouped[at] = true);
                is_kept[index] = true;
                groups.push(group);
            }
        }
        groups.extend(free().filter(|&at| !is_grouped[at]).map(|at| Group { columns: vec![at], least: 0, most: 1 }));
        // What moves the cost most is decided first, since that lets cuts bite early.
        let weights = weights(form);
        let weight = |group: &Group| group.columns.iter().map(|&at| weights[at]).fold(0.0, f64::max);
        groups.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        groups
            .iter_mut()
            .filter(|group| group.most > 1)
            .for_each(|group| group.columns.sort_by(|&a, &b| promise[b].total_cmp(&promise[a])));

        let mut diagram = Self {
            nodes: vec![Node { column: 0, next: [None; 2], fork: 0, number: 0 }],
            start: 0,
            forks: 0,
            order: groups.iter().flat_map(|group| group.columns.iter().copied()).collect(),
            other_rows: (0..first.rows.len()).filter(|&row| !is_kept[row]).collect(),
        };
        groups.iter().rev().try_for_each(|group| diagram.prepend(group))?;
        Some(diagram)
    }

    /// Puts the nodes of `group` before the start, unless that makes too many.
    fn prepend(&mut self, group: &Group) -> Option<()> {
        // The node for each count so far, in the layer after the one being made.
        let mut after: Vec<Option<usize>> =
            (0..=group.most).map(|count| (count >= group.least).then_some(self.start)).collect();
        for (decided, &column) in group.columns.iter().enumerate().rev() {
            let layer = (0..=group.most.min(decided)).map(|count| {
                let next = [count, count + 1].map(|count| after.get(count).copied().flatten());
                let index = self.nodes.len();
                let (fork, number) = match next {
                    [None, None] => return None,
                    [Some(only), None] | [None, Some(only)] => (self.nodes[only].fork, 0),
                    [Some(_), Some(_)] => (index, self.forks),
                };
                self.forks += usize::from(fork == index);
                self.nodes.push(Node { column, next, fork, number });
                Some(index)
            });
            after = layer.collect();
            if self.forks > MAX_FORKS {
                return None;
            }
        }
        self.start = after[0]?;
        Some(())
    }

    /// The least sum of `slope` over a path from each node, written to `least`.
    pub(super) fn shortest_paths(&self, slope: &[f64], least: &mut Vec<f64>) {
        least.clear();
        least.push(0.0);
        for node in &self.nodes[1..] {
            let [zero, one] = node.next.map(|next| next.map_or(f64::INFINITY, |next| least[next]));
            least.push(zero.min(one + slope[node.column]));
        }
    }
}

/// For each column of the plan, its cost and the size of its terms in the recourse rows.
fn weights(form: &Form) -> Vec<f64> {
    let mut weights = vec![0.0; form.first.columns.len()];
    for link in form.links.iter().chain([&form.cost]) {
        link.first.iter().for_each(|&(at, value)| weights[at] += value.abs());
        for term in &link.products {
            let u = &form.set.columns[term.uncertain];
            weights[term.first] += term.coefficient.abs() * u.lower.abs().max(u.upper.abs()).min(f64::MAX);
        }
    }
    weights
}
