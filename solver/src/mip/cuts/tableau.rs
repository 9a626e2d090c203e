//! Gomory mixed-integer cuts, as roundings of the tableau rows of fractional columns (Balas et al., 1996).
//!
//! The basis inverse only suggests multipliers. The combination is summed afresh, so it holds whatever their error.

use super::generator::{Base, Generator};
use crate::Variable;
use crate::mip::relaxation::Relaxation;
use crate::mip::sparse::Accumulator;

/// Columns nearer than this to a whole value give weak and unstable cuts.
const MIN_FRACTIONALITY: f64 = 0.01;
/// Multipliers below this share of the largest are noise.
const MIN_MULTIPLIER_SHARE: f64 = 1e-10;

/// The multipliers of up to `count` tableau rows, the most promising first, that combine few enough rows.
pub(super) fn choose_rows(relaxation: &mut Relaxation, count: usize, max_multipliers: usize) -> Vec<Vec<(usize, f64)>> {
    let Relaxation { problem, lp, .. } = relaxation;
    let mut positions: Vec<(f64, usize)> = (0..lp.num_rows())
        .filter_map(|position| match lp.basic_variable(position) {
            Variable::Column(column) if problem.is_integer(column) => {
                let value = lp.values()[column];
                Some(((value - value.round()).abs(), position))
            }
            _ => None,
        })
        .filter(|entry| entry.0 >= MIN_FRACTIONALITY)
        .collect();
    positions.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut rows: Vec<(f64, Vec<(usize, f64)>)> = Vec::new();
    for &(fractionality, position) in positions.iter().take(2 * count) {
        let mut multipliers = Vec::new();
        lp.basis_inverse_row(position, &mut multipliers);
        let largest = multipliers.iter().fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
        multipliers.retain(|entry| entry.1.abs() > MIN_MULTIPLIER_SHARE * largest);
        if (1..=max_multipliers).contains(&multipliers.len()) {
            rows.push((fractionality * (1.0 - fractionality) / multipliers.len() as f64, multipliers));
        }
    }
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    rows.into_iter().take(count).map(|row| row.1).collect()
}

/// Derives cuts from each combination of rows, for about `allowance` of effort.
pub(super) fn separate(generator: &mut Generator, combinations: &[Vec<(usize, f64)>], allowance: u64) {
    let work_limit = generator.work + allowance;
    let mut equation = Accumulator::new(generator.positions.len());
    let mut base = Base::default();
    for multipliers in combinations {
        if generator.work > work_limit {
            break;
        }
        equation.clear();
        multipliers.iter().for_each(|&(row, factor)| generator.add_row(&mut equation, row, factor));
        for sign in [1.0, -1.0] {
            if generator.transform(&equation, sign, &mut base) {
                generator.derive(&base, Some(1.0));
            }
        }
    }
}
