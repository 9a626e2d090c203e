//! Symmetries of the model, for orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011).
//!
//! If a node's decisions are symmetric, a solution with any binary of an orbit at 1 has a mirror image with a chosen
//! one at 1. So the branch that sets that one to 0 may set the whole orbit to 0.
//!
//! Colour refinement on hashes only proposes permutations. Each is then checked exactly against the model.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::mirrors::Mirrors;
use crate::{Control, Model, Row};

/// A subset of the generators, one bit for each.
pub(super) type Generators = u128;

/// The most columns of one colour that the first of them is tried against.
const MAX_PARTNERS: usize = 16;
/// Symmetries that move fewer than this share of the integers are not worth giving up restarts for.
const MIN_MOVED_SHARE: f64 = 0.25;

#[derive(Clone, Default)]
pub(super) struct Symmetry {
    /// For each generator, the image of each column.
    images: Arc<[Vec<usize>]>,
    pub(super) mirrors: Mirrors,
}

impl Symmetry {
    /// Searches `source`, which starts with the columns of `model`, for generators that permute those columns. It ends
    /// when the effort reaches `allowance` or the control says so. Also returns the effort.
    pub(super) fn detect(model: &Model, source: &Model, allowance: u64, control: &Control) -> (Self, u64) {
        let mut graph = Graph { model: source, work: 0, allowance, control };
        let has_sets = !(model.sos1.is_empty() && source.sos1.is_empty());
        let mut images = if has_sets { Vec::new() } else { graph.find_generators() };
        images.retain_mut(|image| {
            image.truncate(model.columns.len());
            let is_alike = |(column, &other): (usize, &usize)| model.columns.get(other) == model.columns.get(column);
            image.len() == model.columns.len() && image.iter().enumerate().all(is_alike)
        });
        let integers = || (0..model.columns.len()).filter(|&column| model.columns[column].integer);
        let moved = integers().filter(|&column| images.iter().any(|image| image[column] != column)).count();
        if (moved as f64) < MIN_MOVED_SHARE * integers().count() as f64 {
            images.clear();
        }
        let mirrors = Mirrors::generated_by(&images, &Vec::from_iter(integers()), &mut graph.work);
        (Self { images: images.into(), mirrors }, graph.work)
    }

    pub(super) fn all(&self) -> Generators {
        (0..self.images.len()).fold(0, |all, index| all | 1 << index)
    }

    fn select(&self, generators: Generators) -> impl Iterator<Item = (usize, &Vec<usize>)> {
        self.images.iter().enumerate().filter(move |(index, _)| generators >> index & 1 == 1)
    }

    /// Those of the generators that leave a column where it is.
    pub(super) fn fixing(&self, generators: Generators, column: usize) -> Generators {
        self.select(generators).filter(|(_, image)| image[column] == column).fold(0, |all, (index, _)| all | 1 << index)
    }

    /// The columns that the generators can take a column to, starting with itself.
    pub(super) fn orbit(&self, generators: Generators, column: usize) -> Vec<usize> {
        let (mut orbit, mut seen, mut next) = (vec![column], HashSet::from([column]), 0);
        while let Some(&column) = orbit.get(next) {
            for (_, image) in self.select(generators) {
                if image[column] != column && seen.insert(image[column]) {
                    orbit.push(image[column]);
                }
            }
            next += 1;
        }
        orbit
    }
}

/// Some permutations of the columns that map `model` to itself, as found with about `allowance` of effort.
#[must_use]
pub fn symmetries(model: &Model, allowance: u64, control: &Control) -> Vec<Vec<usize>> {
    let is_plain = model.sos1.is_empty() && model.products.is_empty() && model.validate().is_ok();
    if is_plain { Graph { model, work: 0, allowance, control }.find_generators() } else { Vec::new() }
}

/// A hash for each column. Columns of different colours cannot be mapped to each other.
type Colours = Vec<u64>;

/// A hash of two words, by a multiplication with the golden ratio between shifts.
fn mix(a: u64, b: u64) -> u64 {
    let stir = |word: u64| (word ^ word >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    stir(stir(stir(a) ^ b).wrapping_add(1))
}

/// The bits of a number, the same for both zeros.
fn bits(value: f64) -> u64 {
    (value + 0.0).to_bits()
}

fn class_sizes(colours: &Colours) -> HashMap<u64, usize> {
    let mut sizes = HashMap::with_capacity(colours.len());
    colours.iter().for_each(|&colour| *sizes.entry(colour).or_default() += 1);
    sizes
}

struct Graph<'a> {
    model: &'a Model,
    work: u64,
    allowance: u64,
    control: &'a Control,
}

impl Graph<'_> {
    fn may_go_on(&self) -> bool {
        self.work < self.allowance && self.control.poll().is_ok()
    }

    /// Maps one integer column to each of its likes, then pins it and goes on to the next.
    fn find_generators(&mut self) -> Vec<Vec<usize>> {
        let columns = &self.model.columns;
        let kinds = columns.iter().map(|column| {
            [column.cost, column.lower, column.upper].map(bits).into_iter().fold(column.integer.into(), mix)
        });
        let mut colours = self.refine(kinds.collect());
        let mut images = Vec::new();
        while self.may_go_on() && images.len() < Generators::BITS as usize {
            let sizes = class_sizes(&colours);
            let Some(first) = (0..columns.len()).find(|&column| columns[column].integer && sizes[&colours[column]] > 1)
            else {
                break;
            };
            let pinned = self.pin(&colours, first);
            for partner in
                (first + 1..columns.len()).filter(|&column| colours[column] == colours[first]).take(MAX_PARTNERS)
            {
                if !self.may_go_on() {
                    break;
                }
                let mirrored = self.pin(&colours, partner);
                images.extend(self.match_up(pinned.clone(), mirrored).filter(|image| self.is_symmetry(image)));
            }
            colours = pinned;
        }
        images.truncate(Generators::BITS as usize);
        images
    }

    /// Splits colours by the rows that their columns are in, until no more split.
    fn refine(&mut self, mut colours: Colours) -> Colours {
        let mut count = class_sizes(&colours).len();
        while self.may_go_on() {
            let mut next = colours.clone();
            for Row { lower, upper, entries, .. } in &self.model.rows {
                let terms = entries.iter().map(|&(column, value)| mix(colours[column], bits(value)));
                let row = terms.fold(mix(bits(*lower), bits(*upper)), u64::wrapping_add);
                entries
                    .iter()
                    .for_each(|&(column, value)| next[column] = next[column].wrapping_add(mix(row, bits(value))));
                self.work += 6 * entries.len() as u64;
            }
            self.work += 30 * colours.len() as u64;

            if std::mem::replace(&mut count, class_sizes(&next).len()) >= count {
                break;
            }
            colours = next;
        }
        colours
    }

    /// Gives a column a colour of its own.
    fn pin(&mut self, colours: &Colours, column: usize) -> Colours {
        let mut pinned = colours.clone();
        pinned[column] = mix(pinned[column], 1);
        self.refine(pinned)
    }

    /// A permutation that takes one colouring to the other and moves few columns, found without backtracking.
    fn match_up(&mut self, mut from: Colours, mut to: Colours) -> Option<Vec<usize>> {
        while self.may_go_on() {
            let sizes = class_sizes(&from);
            let moved: Vec<usize> = (0..from.len()).filter(|&column| from[column] != to[column]).collect();
            let partners: HashMap<u64, usize> = moved.iter().map(|&column| (to[column], column)).collect();
            let Some(&open) = moved.iter().find(|&&column| sizes[&from[column]] > 1) else {
                let mut image: Vec<usize> = (0..from.len()).collect();
                for column in moved {
                    image[column] = *partners.get(&from[column])?;
                }
                return Some(image);
            };
            let partner = *partners.get(&from[open])?;
            (from, to) = (self.pin(&from, open), self.pin(&to, partner));
        }
        None
    }

    /// Whether a map of the columns is a permutation that leaves the model as it is.
    fn is_symmetry(&mut self, image: &[usize]) -> bool {
        let Model { columns, rows, .. } = self.model;
        let mut is_hit = vec![false; image.len()];
        let keeps_columns = image
            .iter()
            .enumerate()
            .all(|(column, &other)| !std::mem::replace(&mut is_hit[other], true) && columns[column] == columns[other]);
        let sorted_rows = |map: &dyn Fn(usize) -> usize| {
            let touched = rows.iter().filter(|row| row.entries.iter().any(|entry| image[entry.0] != entry.0));
            let keys = touched.map(|row| {
                let mut entries: Vec<_> =
                    row.entries.iter().map(|&(column, value)| (map(column), bits(value))).collect();
                entries.sort_unstable();
                (bits(row.lower), bits(row.upper), entries)
            });
            let mut keys: Vec<_> = keys.collect();
            keys.sort_unstable();
            keys
        };
        self.work += 20 * rows.iter().map(|row| row.entries.len() as u64).sum::<u64>();
        keeps_columns && sorted_rows(&|column| column) == sorted_rows(&|column| image[column])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Column;

    /// Column `bins * item + bin` puts an item in a bin.
    fn packing(weights: &[f64], capacities: &[f64]) -> Model {
        let bins = capacities.len();
        let mut model =
            Model { columns: vec![Column::new(0.0, 0.0, 1.0).integer(); weights.len() * bins], ..Model::default() };
        for item in 0..weights.len() {
            model.add_row(Row::new(1.0, 1.0, (0..bins).map(|bin| (bins * item + bin, 1.0))));
        }
        for (bin, &capacity) in capacities.iter().enumerate() {
            model.add_row(Row::new(0.0, capacity, (bin..).step_by(bins).zip(weights.iter().copied())));
        }
        model
    }

    #[test]
    fn only_equal_bins_share_an_orbit() {
        let model = packing(&[2.0, 3.0, 5.0], &[7.0, 8.0, 7.0, 7.0]);
        let (symmetry, _) = Symmetry::detect(&model, &model, u64::MAX, &Control::default());
        let orbit = |generators, column| {
            symmetry.orbit(generators, column).into_iter().collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(orbit(symmetry.all(), 4), [4, 6, 7].into());
        assert_eq!(orbit(symmetry.all(), 5), [5].into());
        assert_eq!(orbit(symmetry.fixing(symmetry.all(), 2), 4), [4, 7].into());
    }
}
