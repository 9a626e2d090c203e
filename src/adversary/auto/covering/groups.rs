//! Families of vertices of a budget set, which say how many columns are raised in each group, and how they split.

use smallvec::SmallVec;

/// What raising each column adds to the cost, roughly. Columns are numbered by rank, heaviest first.
pub(super) struct Weights {
    /// The sums over the first so many columns: if each may be at either end, and if each is raised.
    open: Vec<f64>,
    raised: Vec<f64>,
}

impl Weights {
    /// From each column's weight when open and when raised. They must be finite.
    pub(super) fn new(columns: &[(f64, f64)]) -> Self {
        let mut weights = Self { open: vec![0.0], raised: vec![0.0] };
        for (rank, (open, raised)) in columns.iter().enumerate() {
            weights.open.push(weights.open[rank] + open);
            weights.raised.push(weights.raised[rank] + raised);
        }
        weights
    }

    fn of(&self, group: &Group) -> f64 {
        let sums = if group.is_open() { &self.open } else { &self.raised };
        sums[group.end] - sums[group.start]
    }
}

/// Exactly `count` of the columns `start..end` are raised, and that is at least one.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub(super) start: usize,
    pub(super) end: usize,
    count: usize,
}

impl Group {
    /// Whether that leaves a choice.
    pub(super) fn is_open(&self) -> bool {
        self.count < self.end - self.start
    }
}

/// The vertices that agree with some disjoint groups, and raise no column outside them.
#[derive(Clone)]
pub(super) struct Family {
    pub(super) groups: SmallVec<[Group; 4]>,
}

impl Family {
    /// The vertices that raise exactly `count` of `size` columns.
    pub(super) fn whole(size: usize, count: usize) -> Self {
        Self { groups: (count > 0).then_some(Group { start: 0, end: size, count }).into_iter().collect() }
    }

    /// The number of its vertices.
    pub(super) fn len(&self) -> f64 {
        let choices = |group: &Group| -> f64 {
            (0..group.count).map(|index| (group.end - group.start - index) as f64 / (index + 1) as f64).product()
        };
        self.groups.iter().map(choices).product()
    }

    pub(super) fn is_vertex(&self) -> bool {
        !self.groups.iter().any(Group::is_open)
    }

    /// The number of columns that both may raise.
    pub(super) fn overlap(&self, other: &Self) -> usize {
        let shared = |a: &Group, b: &Group| a.end.min(b.end).saturating_sub(a.start.max(b.start));
        self.groups.iter().flat_map(|a| other.groups.iter().map(move |b| shared(a, b))).sum()
    }

    pub(super) fn weight(&self, weights: &Weights) -> f64 {
        self.groups.iter().map(|group| weights.of(group)).sum()
    }

    /// Halves the heaviest open group, and pushes a family for each way to share its count. The heaviest comes last.
    pub(super) fn split(&self, weights: &Weights, stack: &mut Vec<Self>) {
        let open = self.groups.iter().enumerate().filter(|pair| pair.1.is_open());
        let Some((index, &Group { start, end, count })) =
            open.max_by(|a, b| weights.of(a.1).total_cmp(&weights.of(b.1)))
        else {
            return;
        };
        let half = 0.5 * (weights.open[start] + weights.open[end]);
        let middle = (start + weights.open[start..end].partition_point(|&sum| sum < half)).clamp(start + 1, end - 1);
        for first in count.saturating_sub(end - middle)..=count.min(middle - start) {
            let halves =
                [Group { start, end: middle, count: first }, Group { start: middle, end, count: count - first }];
            let mut groups = self.groups.clone();
            groups.swap_remove(index);
            groups.extend(halves.into_iter().filter(|group| group.count > 0));
            stack.push(Self { groups });
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::{Family, Weights};

    #[test]
    fn splitting_reaches_every_vertex_once() {
        let weights = Weights::new(&[90.0, 9.0, 8.0, 3.0, 3.0, 1.0, 0.0].map(|weight| (weight, 0.0)));
        let (mut stack, mut seen) = (vec![Family::whole(7, 3)], Vec::new());
        assert_eq!(stack[0].len(), 35.0);
        while let Some(family) = stack.pop() {
            family.split(&weights, &mut stack);
            let raised: BTreeSet<usize> = family.groups.iter().flat_map(|group| group.start..group.end).collect();
            seen.extend(family.is_vertex().then_some(raised));
        }
        assert!(seen.iter().all(|raised| raised.len() == 3));
        assert_eq!((seen.len(), BTreeSet::from_iter(&seen).len()), (35, 35));
    }
}
