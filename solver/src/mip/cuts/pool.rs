//! Cuts that are not in the LP: made numerically safe on entry, and handed out by merit.

use super::cut::Cut;
use crate::Row;
use crate::mip::problem::Problem;
use crate::mip::relaxation::Relaxation;
use crate::mip::sparse::UpperSum;

/// Coefficients below this share of the largest are relaxed away.
const MIN_COEFFICIENT_SHARE: f64 = 1e-6;
/// Below this share a coefficient is what cancellation left, and is dropped even from an unbounded column.
const CANCELLED_SHARE: f64 = 1e-13;
/// Larger whole coefficients are scaled down like any others.
const MAX_WHOLE_COEFFICIENT: f64 = 1e3;
/// Covers the rounding error in a limit that is rounded down.
const WHOLE_LIMIT_MARGIN: f64 = 1e-6;
/// Coefficients are not capped below this share of the largest, which would magnify the cut's errors.
const MIN_EXCESS_SHARE: f64 = 1e-3;
/// Cuts that cut off less than this distance do not enter the LP.
const MIN_EFFICACY: f64 = 2e-5;
/// Of two cuts with a larger cosine, only the better enters in one round.
const MAX_PARALLELISM: f64 = 0.7;
/// A cut is forgotten after this many rounds without being violated.
const MAX_AGE: u32 = 12;

#[derive(Clone)]
struct Stored {
    row: Row,
    norm: f64,
    age: u32,
}

#[derive(Clone, Default)]
pub(super) struct Pool {
    cuts: Vec<Stored>,
    pub(super) work: u64,
}

impl Pool {
    /// Keeps a cut if it can be made safe and has at most `max_length` entries.
    pub(super) fn offer(&mut self, relaxation: &Relaxation, mut cut: Cut, max_length: usize) {
        self.work += 100 + 20 * cut.entries.len() as u64;
        cut.entries.sort_unstable_by_key(|entry| entry.0);
        cut.entries.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            earlier.1 += if is_same { later.1 } else { 0.0 };
            is_same
        });
        drop_small_entries(relaxation, &mut cut);
        if cut.limit.is_finite() && !cut.entries.is_empty() && cut.entries.len() <= max_length {
            tighten_coefficients(relaxation, &mut cut);
            let row = scaled_row(&relaxation.problem, cut);
            let norm = row.entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
            self.cuts.push(Stored { row, norm, age: 0 });
        }
    }

    /// Takes out violated cuts that point different ways, best first, up to a total of `max_entries`.
    pub(super) fn select(&mut self, relaxation: &Relaxation, max_entries: usize) -> Vec<Row> {
        let values = relaxation.lp.values();
        let mut ranked = self.rank(relaxation).into_iter();
        // For each column, the chosen cuts that hold it, with its share of their norm.
        let mut holders: Vec<Vec<(usize, f64)>> = vec![Vec::new(); values.len()];
        let (mut chosen, mut cosines, mut entries) = (Vec::new(), Vec::new(), 0);
        while let Some(index) = ranked.next().filter(|_| entries < max_entries) {
            let cut = &mut self.cuts[index];
            cosines.clear();
            cosines.resize(chosen.len(), 0.0);
            for &(column, value) in &cut.row.entries {
                self.work += 3 + 2 * holders[column].len() as u64;
                holders[column].iter().for_each(|&(other, share)| cosines[other] += share * value);
            }
            let cosine = cosines.iter().fold(0.0, |most: f64, &next| most.max(next)) / cut.norm;
            if cosine <= MAX_PARALLELISM {
                cut.row
                    .entries
                    .iter()
                    .for_each(|&(column, value)| holders[column].push((chosen.len(), value / cut.norm)));
                entries += cut.row.entries.len();
                chosen.push(cut.row.clone());
            }
            if cosine <= MAX_PARALLELISM || cosine > 1.0 - MIN_COEFFICIENT_SHARE {
                cut.age = MAX_AGE;
            }
        }
        self.cuts.retain(|cut| cut.age < MAX_AGE);
        chosen
    }

    /// Ages the cuts, and lists the violated ones by their efficacy, marked down for length.
    fn rank(&mut self, relaxation: &Relaxation) -> Vec<usize> {
        let mut ranked = Vec::new();
        for (index, cut) in self.cuts.iter_mut().enumerate() {
            self.work += 10 + 2 * cut.row.entries.len() as u64;
            let efficacy = (cut.row.activity(relaxation.lp.values()) - cut.row.upper) / cut.norm;
            cut.age += 1;
            if efficacy > MIN_EFFICACY {
                ranked.push((efficacy / (cut.row.entries.len() as f64).sqrt().sqrt(), index));
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|entry| entry.1).collect()
    }
}

fn largest(cut: &Cut) -> f64 {
    cut.entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest))
}

/// A cut with small whole coefficients on integers keeps them. Others are scaled to about 1, by a power of two.
fn scaled_row(problem: &Problem, cut: Cut) -> Row {
    let largest = largest(&cut);
    let is_whole = |&(column, value): &(usize, f64)| problem.is_integer(column) && value.fract() == 0.0;
    if largest < MAX_WHOLE_COEFFICIENT && cut.entries.iter().all(is_whole) {
        return Row::new(
            f64::NEG_INFINITY,
            (cut.limit + problem.tolerance.max(WHOLE_LIMIT_MARGIN)).floor(),
            cut.entries,
        );
    }
    let scale = (-largest.log2().round()).exp2();
    Row::new(
        f64::NEG_INFINITY,
        scale * cut.limit,
        cut.entries.into_iter().map(|(column, value)| (column, scale * value)),
    )
}

/// Moves fixed columns and tiny coefficients into the limit, which becomes infinite if a bound is missing.
fn drop_small_entries(relaxation: &Relaxation, cut: &mut Cut) {
    let (largest, mut limit) = (largest(cut), UpperSum::new(cut.limit));
    cut.entries.retain(|&(column, value)| {
        let (lower, upper) = relaxation.domain.global_bounds(column);
        let is_kept = lower < upper && value.abs() > MIN_COEFFICIENT_SHARE * largest;
        let least = value * if value > 0.0 { lower } else { upper };
        if !is_kept && (least.is_finite() || value.abs() > CANCELLED_SHARE * largest) {
            limit.add(-least);
        }
        is_kept
    });
    cut.limit = limit.safe();
}

/// Caps the coefficients of integers at the most by which the cut can be violated.
fn tighten_coefficients(relaxation: &Relaxation, cut: &mut Cut) {
    let worst_bound = |column: usize, value: f64| {
        let (lower, upper) = relaxation.domain.global_bounds(column);
        if value > 0.0 { upper } else { lower }
    };
    let mut excess = UpperSum::new(-cut.limit);
    cut.entries.iter().for_each(|&(column, value)| excess.add(value * worst_bound(column, value)));
    let excess = excess.safe();
    if excess > MIN_EXCESS_SHARE * largest(cut) {
        for (column, value) in &mut cut.entries {
            if value.abs() > excess && relaxation.problem.is_integer(*column) {
                let capped = excess.copysign(*value);
                cut.limit -= (*value - capped) * worst_bound(*column, *value);
                *value = capped;
            }
        }
    }
}
