//! Row aggregation along paths of continuous columns that lie between their bounds (Marchand and Wolsey, 2001).

use super::dicuts::Mixer;
use super::generator::{Base, Generator};
use super::point::DISTANCE_TOLERANCE;
use crate::mip::random::Random;
use crate::mip::relaxation::Relaxation;
use crate::mip::sparse::Accumulator;

const MAX_PATH_LENGTH: usize = 6;
/// Multipliers outside `1 / MAX_FACTOR..MAX_FACTOR` lose too many digits.
const MAX_FACTOR: f64 = 1e4;
/// Distances are shrunk at random by up to this share, so that later rounds take other paths.
const DISTANCE_JITTER: f64 = 0.9;
/// A smaller coefficient is what elimination left behind.
const ELIMINATED: f64 = 1e-9;

/// For each continuous column off its bounds, the tight rows that can eliminate it, with its coefficient there.
type Links = Vec<Vec<(usize, f64)>>;

/// The links between the model's tight rows, and all its rows that a fractional integer bears on.
fn survey(generator: &Generator) -> (Links, Vec<usize>) {
    let (Relaxation { problem, rows, .. }, positions) = (generator.relaxation, generator.positions);
    let is_loose = |variable: usize| positions[variable].distance() > DISTANCE_TOLERANCE;
    let is_fractional = |column: usize| positions[column].is_integer && is_loose(column);
    let touches_fraction = |column: usize| {
        let bounding = positions[column].variable_bounds.iter().flatten().map(|bound| bound.integer);
        bounding.chain(positions[column].switch.map(|switch| switch.0)).chain([column]).any(is_fractional)
    };
    let (mut links, mut starts) = (vec![Vec::new(); problem.num_columns()], Vec::new());
    for (index, row) in rows.active().enumerate() {
        let is_tight = !is_loose(problem.num_columns() + index);
        if rows.is_cut(index) {
            continue;
        }
        for &(column, coefficient) in &row.entries {
            if is_tight && !positions[column].is_integer && is_loose(column) {
                links[column].push((index, coefficient));
            }
        }
        let is_variable_bound = matches!(*row.entries, [a, b] if problem.is_integer(a.0) != problem.is_integer(b.0));
        if !is_variable_bound && row.entries.iter().any(|entry| touches_fraction(entry.0)) {
            starts.push(index);
        }
    }
    (links, starts)
}

/// Follows a path from each promising row and derives cuts at every step, for about `allowance` of effort.
pub(super) fn separate(generator: &mut Generator, random: &mut Random, allowance: u64) {
    let (positions, work_limit) = (generator.positions, generator.work + allowance);
    let (links, mut starts) = survey(generator);
    let first = random.below(starts.len().max(1));
    starts.rotate_left(first);
    let mut equation = Accumulator::new(positions.len());
    let (mut base, mut path) = (Base::default(), Vec::new());
    let mut mixers = [1.0, -1.0].map(|sign| (sign, Mixer::new(positions.len())));
    for start in starts {
        if generator.work > work_limit {
            break;
        }
        equation.clear();
        path.clear();
        // A slack row can still give a violated cut, but seldom in a combination.
        let is_tight = positions[links.len() + start].distance() <= DISTANCE_TOLERANCE;
        let mut step = Some((start, 1.0));
        while let Some((row, factor)) = step.filter(|_| path.len() < MAX_PATH_LENGTH) {
            generator.add_row(&mut equation, row, factor);
            path.push(row);
            for (sign, mixer) in &mut mixers {
                mixer.add_step(positions, &equation, *sign);
                if generator.transform(&equation, *sign, &mut base) {
                    generator.derive(&base, None);
                }
            }
            step = if is_tight { next_step(generator, &links, &equation, &path, random) } else { None };
        }
        mixers.iter_mut().for_each(|(_, mixer)| mixer.finish(generator));
    }
}

/// The row and multiplier that eliminate the continuous column furthest from its bounds.
fn next_step(
    generator: &Generator,
    links: &Links,
    equation: &Accumulator,
    path: &[usize],
    random: &mut Random,
) -> Option<(usize, f64)> {
    let (mut best, mut best_distance) = (None, 0.0);
    for (column, coefficient) in equation.entries().filter(|entry| entry.0 < links.len() && entry.1.abs() > ELIMINATED)
    {
        let distance = generator.positions[column].distance() * (1.0 - DISTANCE_JITTER * random.unit());
        if distance <= best_distance {
            continue;
        }
        let steps = links[column].iter().map(|&(row, pivot)| (row, -coefficient / pivot));
        let usable =
            steps.filter(|(row, factor)| !path.contains(row) && (1.0 / MAX_FACTOR..MAX_FACTOR).contains(&factor.abs()));
        // Short rows bring in few new columns.
        let rated =
            usable.map(|step| (generator.relaxation.rows.get(step.0).entries.len() * (4 + random.below(8)), step));
        if let Some((_, step)) = rated.min_by_key(|rated| rated.0) {
            (best, best_distance) = (Some(step), distance);
        }
    }
    best
}
