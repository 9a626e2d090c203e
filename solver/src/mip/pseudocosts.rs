//! What branching on each side of each variable has gained so far (Benichou et al., 1971).

use super::candidates::Candidate;
use super::domain::Side;

/// A branch counts as gaining at least this share of the mean, so that a product still ranks one-sided gains.
const MIN_GAIN_SHARE: f64 = 0.03;
/// The most by which a high rate of empty branches raises a score, as a share of it.
const EMPTY_WEIGHT: f64 = 0.1;
/// The same for the number of deduced bounds.
const DEDUCTION_WEIGHT: f64 = 0.01;
/// Gains over shorter distances are mostly rounding error.
const MIN_DISTANCE: f64 = 1e-4;
/// Keeps ratios to a mean of zero finite.
const TINY: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, sample: f64) {
        self.sum += sample;
        self.count += 1;
    }

    fn join(&mut self, fork: Self, origin: Self) {
        self.sum += fork.sum - origin.sum;
        self.count += fork.count - origin.count;
    }

    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

/// One statistic for each side, with the mean over all sides for those that have no sample.
#[derive(Clone, Debug)]
struct Statistic {
    sides: Vec<Mean>,
    overall: Mean,
}

impl Statistic {
    fn add(&mut self, side: Side, sample: f64) {
        self.sides[side.index()].add(sample);
        self.overall.add(sample);
    }

    fn join(&mut self, fork: &Self, origin: &Self) {
        for ((own, &fork), &origin) in self.sides.iter_mut().zip(&fork.sides).zip(&origin.sides) {
            own.join(fork, origin);
        }
        self.overall.join(fork.overall, origin.overall);
    }

    fn get(&self, side: Side) -> f64 {
        self.sides[side.index()].get().or(self.overall.get()).unwrap_or(0.0)
    }

    /// The product of two values against that of two mean ones.
    fn product(&self, values: [f64; 2]) -> f64 {
        let mean = self.overall.get().unwrap_or(0.0).max(TINY);
        values.iter().map(|value| (value / mean).clamp(MIN_GAIN_SHARE, 1.0 / TINY)).product()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pseudocosts {
    unit_gains: Statistic,
    empty_rates: Statistic,
    deductions: Statistic,
}

impl Pseudocosts {
    pub(super) fn new(num_variables: usize) -> Self {
        let blank = Statistic { sides: vec![Mean::default(); 2 * num_variables], overall: Mean::default() };
        Self { unit_gains: blank.clone(), empty_rates: blank.clone(), deductions: blank }
    }

    /// Adds the samples that `fork` has taken since it was copied from `origin`.
    pub(super) fn join(&mut self, fork: &Self, origin: &Self) {
        self.unit_gains.join(&fork.unit_gains, &origin.unit_gains);
        self.empty_rates.join(&fork.empty_rates, &origin.empty_rates);
        self.deductions.join(&fork.deductions, &origin.deductions);
    }

    /// Records that moving `distance` to a new bound on `side` raised the objective by `gain`.
    pub(super) fn record_gain(&mut self, side: Side, distance: f64, gain: f64) {
        if gain.is_finite() {
            self.unit_gains.add(side, gain.max(0.0) / distance.max(MIN_DISTANCE));
        }
    }

    /// Records whether a branch was empty, and how many bounds followed from it.
    pub(super) fn record_branch(&mut self, side: Side, is_empty: bool, deductions: usize) {
        self.empty_rates.add(side, f64::from(is_empty));
        self.deductions.add(side, deductions as f64);
    }

    /// How often the less tried branch of a variable has been tried.
    pub(super) fn samples(&self, variable: usize) -> u32 {
        let count = |side: Side| self.unit_gains.sides[side.index()].count;
        count(Side::lower(variable)).min(count(Side::upper(variable)))
    }

    /// The expected gains of the down branch and the up branch.
    pub(super) fn gains(&self, candidate: &Candidate) -> [f64; 2] {
        candidate.branches().map(|(bound, distance)| distance * self.unit_gains.get(bound.side))
    }

    /// The merit of branching on a candidate whose branches gain this much.
    pub(super) fn score(&self, candidate: &Candidate, gains: [f64; 2]) -> f64 {
        let sides = [Side::upper(candidate.variable), Side::lower(candidate.variable)];
        let score = |statistic: &Statistic| {
            let product = statistic.product(sides.map(|side| statistic.get(side)));
            product / (1.0 + product)
        };
        self.unit_gains.product(gains)
            * (1.0 + EMPTY_WEIGHT * score(&self.empty_rates) + DEDUCTION_WEIGHT * score(&self.deductions))
    }
}
