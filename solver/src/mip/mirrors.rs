//! Keeps a node from searching the mirror images of other nodes (Gent and Smith, 2000).
//!
//! Rank the leaves of the tree with every up branch before its down branch. Of a solution and its images, only the one
//! in the first leaf needs to be found. So below a down branch, no image of a solution may meet both the up branch
//! beside it and all the up branches taken above it: that image would lie in an earlier leaf.
//!
//! This holds for any set of symmetries. Orbital branching is a case of it, so the two can be used together.

use std::collections::HashSet;
use std::sync::Arc;

use super::domain::{Bound, Domain, Side};

/// The most symmetries that are listed, and the most entries in all products that are tried.
const MAX_MIRRORS: usize = 500;
const MAX_ENTRIES: usize = 4_000_000;

/// Deeper branchings are not recorded. So many up branches seldom have an image that holds.
const MAX_DEPTH: usize = 100;

/// The branchings that lead to a node, from the root down.
#[derive(Clone, Debug, Default)]
pub(super) struct Branchings(Vec<Bound>);

impl Branchings {
    pub(super) fn then(&self, branch: Bound) -> Self {
        Self(self.0.iter().copied().chain([branch]).take(MAX_DEPTH).collect())
    }
}

/// Some symmetries of the model: all of them if they are few.
#[derive(Clone, Default)]
pub(super) struct Mirrors {
    /// For each, the image of each column. Only those of integer columns mean anything.
    images: Arc<[Vec<u32>]>,
}

impl Mirrors {
    /// Lists the products of the generators, shortest first, and adds the effort to `work`.
    pub(super) fn generated_by(generators: &[Vec<usize>], integers: &[usize], work: &mut u64) -> Self {
        let Some(columns) = generators.first().map(Vec::len) else { return Self::default() };
        let key = |image: &[u32]| integers.iter().map(|&column| image[column]).collect::<Vec<_>>();
        let mut images = vec![Vec::from_iter(0..columns as u32)];
        let mut seen = HashSet::from([key(&images[0])]);
        let products = (0..).flat_map(|factor| generators.iter().map(move |generator| (factor, generator)));
        for (factor, generator) in products.take(MAX_ENTRIES / columns) {
            let Some(factor) = images.get(factor).filter(|_| images.len() <= MAX_MIRRORS) else { break };
            let product: Vec<u32> = factor.iter().map(|&column| generator[column as usize] as u32).collect();
            *work += 4 * columns as u64;
            if seen.insert(key(&product)) {
                images.push(product);
            }
        }
        Self { images: images.drain(1..).collect() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.images.is_empty()
    }

    /// Tightens the domain of the node that these branchings lead to, and returns the effort.
    pub(super) fn exclude(&self, branchings: &Branchings, domain: &mut Domain) -> u64 {
        let mut work = 0;
        for image in self.images.iter() {
            // The one image of an up branch so far that does not hold yet.
            let mut undecided = None;
            for &branch in &branchings.0 {
                work += 5;
                let is_up = branch.side.sign() > 0.0;
                let up = if is_up { branch } else { branch.negated() };
                let mirrored = Bound { side: Side::lower(image[up.side.variable()] as usize), value: up.value };
                match (is_up, undecided, domain.holds(mirrored)) {
                    (true, _, true) | (false, Some(_), false) => {}
                    (true, None, false) if !domain.holds(mirrored.negated()) => undecided = Some(mirrored),
                    (true, _, false) => break,
                    (false, None, _) => domain.deduce(mirrored.negated()),
                    (false, Some(undecided), true) => {
                        domain.deduce(undecided.negated());
                        break;
                    }
                }
            }
        }
        work
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::problem::Problem;
    use crate::{Column, Control, Model};

    #[test]
    fn a_ring_is_not_searched_again_from_another_column() {
        let model = Model { columns: vec![Column::new(0.0, 0.0, 1.0).integer(); 6], ..Model::default() };
        let mirrors = Mirrors::generated_by(&[vec![1, 2, 3, 4, 5, 0]], &[0, 1, 2, 3, 4, 5], &mut 0);
        let problem = Arc::new(Problem::new(&model, 1e-6, &Control::default()).unwrap());
        let (mut domain, mut branchings) = (Domain::new(&problem, &Control::default()).unwrap(), Branchings::default());
        for branch in [Bound::at_least(0, 1.0), Bound::at_most(1, 0.0), Bound::at_least(3, 1.0)] {
            domain.decide(branch);
            branchings = branchings.then(branch);
        }
        // Two neighbours that are both 1 belong to the up branch on column 1.
        mirrors.exclude(&branchings, &mut domain);
        assert!([2, 4, 5].into_iter().all(|column| domain.bounds(column) == (0.0, 0.0)));
    }
}
