//! Clique cuts: of literals that conflict in pairs, at most one holds.
//!
//! A flag is not in the LP, but a member between 0 and `u` is at most `u` times its flag, so `member / u` stands in
//! for it. This gives the bound cuts of SOS-1 sets (Fischer and Pfetsch, 2018).

use super::cut::{Cut, MIN_VIOLATION};
use super::implications::{Implications, is_binary};
use crate::Stop;
use crate::mip::domain::Side;
use crate::mip::relaxation::Relaxation;

/// Literals below this value add nothing to a violation.
const MIN_WEIGHT: f64 = 1e-4;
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
fn fractional_literals(relaxation: &Relaxation) -> Vec<(Side, f64)> {
    let problem = &relaxation.problem;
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

/// Grows a clique greedily from each fractional literal. Probing and growing each spend about `allowance`.
pub(super) fn separate(
    relaxation: &mut Relaxation,
    implications: &mut Implications,
    may_probe: bool,
    allowance: u64,
) -> Result<Vec<Cut>, Stop> {
    let literals = fractional_literals(relaxation);
    let mut weights = vec![0.0; 2 * relaxation.problem.num_variables()];
    let work_limit = relaxation.work() + allowance;
    for &(literal, weight) in &literals {
        weights[literal.index()] = weight;
        if may_probe && relaxation.work() < work_limit {
            relaxation.poll_if_due()?;
            implications.probe(&relaxation.problem, &mut relaxation.domain, literal);
        }
    }
    let work_limit = relaxation.work() + allowance;
    let (mut is_covered, mut cuts) = (vec![false; weights.len()], Vec::new());
    for (seed, _) in literals {
        if is_covered[seed.index()] || relaxation.work() > work_limit {
            continue;
        }
        relaxation.poll_if_due()?;
        let (mut heavy, light): (Vec<Side>, Vec<Side>) =
            implications.conflicts(seed).iter().partition(|side| weights[side.index()] > 0.0);
        relaxation.charge(5 * light.len() as u64 + 100 * heavy.len() as u64);
        heavy.sort_by(|a, b| weights[b.index()].total_cmp(&weights[a.index()]));
        let mut clique = vec![seed];
        for literal in heavy {
            if implications.conflicts_with_all(literal, &clique) {
                clique.push(literal);
            }
        }
        if clique.iter().map(|literal| weights[literal.index()]).sum::<f64>() > 1.0 + MIN_VIOLATION {
            clique.iter().for_each(|literal| is_covered[literal.index()] = true);
            extend(relaxation, implications, &mut clique, &light, if may_probe { work_limit } else { 0 });
            let forms = || clique.iter().filter_map(|&literal| linear_form(relaxation, literal));
            let limit = 1.0 - forms().map(|form| form.2).sum::<f64>();
            cuts.push(Cut { entries: forms().map(|form| (form.0, form.1)).collect(), limit });
        }
    }
    Ok(cuts)
}

/// Adds literals that are false in the LP to a clique, probing each while the work is below `work_limit`.
fn extend(
    relaxation: &mut Relaxation,
    implications: &mut Implications,
    clique: &mut Vec<Side>,
    light: &[Side],
    work_limit: u64,
) {
    relaxation.charge(60 * light.len() as u64);
    let full_length = clique.len() + MAX_EXTENSION;
    for &literal in light {
        if clique.len() < full_length
            && linear_form(relaxation, literal).is_some()
            && implications.conflicts_with_all(literal, clique)
        {
            if relaxation.work() < work_limit {
                implications.probe(&relaxation.problem, &mut relaxation.domain, literal);
            }
            clique.push(literal);
        }
    }
}
