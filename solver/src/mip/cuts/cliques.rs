//! Clique cuts: of literals that conflict in pairs, at most one holds.
//!
//! A flag is not in the LP, but a member between 0 and `u` is at most `u` times its flag, so `member / u` stands in
//! for it. This gives the bound cuts of SOS-1 sets (Fischer and Pfetsch, 2018).

use super::implications::{Implications, is_binary};
use super::{Cut, MIN_VIOLATION};
use crate::mip::domain::Side;
use crate::mip::relaxation::Relaxation;

/// Literals below this value add nothing to a violation.
const MIN_WEIGHT: f64 = 1e-4;
/// The most cliques grown in one round.
const MAX_SEEDS: usize = 200;
/// The most literals at zero that are added to one clique.
const MAX_EXTENSION: usize = 60;

/// The column, coefficient and constant of a linear term that never exceeds a literal.
fn linear_form(relaxation: &Relaxation, literal: Side) -> Option<(usize, f64, f64)> {
    let Some(member) = relaxation.problem.member(literal.variable()) else {
        return Some((literal.variable(), literal.sign(), (-literal.sign()).max(0.0)));
    };
    let upper = relaxation.domain.global_bounds(member).1;
    (literal.sign() > 0.0 && upper.is_finite() && upper > MIN_WEIGHT).then(|| (member, 1.0 / upper, 0.0))
}

fn weight(relaxation: &Relaxation, literal: Side) -> f64 {
    linear_form(relaxation, literal)
        .map_or(0.0, |(column, slope, constant)| constant + slope * relaxation.lp.values()[column])
}

/// The literals that are neither false nor true in the LP, heaviest first.
pub(super) fn fractional_literals(relaxation: &Relaxation) -> Vec<(Side, f64)> {
    let problem = relaxation.problem;
    let variables = problem.integers.iter().copied().chain(problem.num_columns()..problem.num_variables());
    let mut literals: Vec<(Side, f64)> = variables
        .filter(|&variable| is_binary(problem, &relaxation.domain, variable))
        .flat_map(|variable| [Side::lower(variable), Side::upper(variable)])
        .map(|literal| (literal, weight(relaxation, literal)))
        .filter(|&(literal, weight)| {
            weight > MIN_WEIGHT && (weight < 1.0 - MIN_WEIGHT || problem.member(literal.variable()).is_some())
        })
        .collect();
    literals.sort_by(|a, b| b.1.total_cmp(&a.1));
    literals
}

/// Grows a clique greedily from each of the [`fractional_literals`]. Returns the effort spent.
pub(super) fn separate(
    relaxation: &mut Relaxation,
    implications: &mut Implications,
    literals: &[(Side, f64)],
    may_probe: bool,
    cuts: &mut Vec<Cut>,
) -> u64 {
    let mut weights = vec![0.0; 2 * relaxation.problem.num_variables()];
    literals.iter().for_each(|&(literal, weight)| weights[literal.index()] = weight);
    let mut is_covered = vec![false; weights.len()];
    let (mut work, mut seeds) = (0, 0);
    for &(seed, _) in literals {
        let neighbours = implications.conflicts(seed);
        if is_covered[seed.index()] || neighbours.is_empty() || seeds == MAX_SEEDS {
            continue;
        }
        seeds += 1;
        let (mut heavy, light): (Vec<Side>, Vec<Side>) =
            neighbours.iter().partition(|side| weights[side.index()] > 0.0);
        work += 5 * neighbours.len() as u64 + 100 * heavy.len() as u64;
        heavy.sort_by(|a, b| weights[b.index()].total_cmp(&weights[a.index()]));
        let mut clique = vec![seed];
        for literal in heavy {
            if clique.iter().all(|&other| implications.are_in_conflict(other, literal)) {
                clique.push(literal);
            }
        }
        if clique.iter().map(|literal| weights[literal.index()]).sum::<f64>() <= 1.0 + MIN_VIOLATION {
            continue;
        }
        clique.iter().for_each(|literal| is_covered[literal.index()] = true);
        work += 60 * light.len() as u64;
        let full_length = clique.len() + MAX_EXTENSION;
        for literal in light {
            if clique.len() < full_length
                && linear_form(relaxation, literal).is_some()
                && clique.iter().all(|&other| implications.are_in_conflict(other, literal))
            {
                if may_probe {
                    implications.probe(relaxation.problem, &mut relaxation.domain, literal);
                }
                clique.push(literal);
            }
        }
        let forms = || clique.iter().filter_map(|&literal| linear_form(relaxation, literal));
        let limit = 1.0 - forms().map(|form| form.2).sum::<f64>();
        cuts.push(Cut { entries: forms().map(|form| (form.0, form.1)).collect(), limit });
    }
    work
}
