//! The one gate through which a point becomes a solution, and the objective limits that follow from the best one.
//!
//! Objective values here are in minimisation form.

use super::problem::Problem;
use super::relaxation::configure;
use crate::presolve::Reduced;
use crate::{LpStatus, Model, Options, Simplex};

/// Objective values closer than this, relatively, count as equal.
const OBJECTIVE_RESOLUTION: f64 = 1e-9;
/// The relative error allowed for in an LP bound when it is rounded up to a multiple of the objective's step.
const STEP_MARGIN: f64 = 1e-6;
/// Keeps the final gap below the one asked for in spite of rounding.
const GAP_SHARE: f64 = 0.999;
/// A rounded point that misses a row by more than this share of the tolerance has its continuous part solved again.
const CLEAN_SHARE: f64 = 0.15;
/// The rounding error of a row's activity, relative to the sum of its terms' sizes.
const ACTIVITY_ERROR: f64 = 1e-13;

/// Below this range double precision cannot keep the promise, and above it rounding loses its meaning.
const TOLERANCE_RANGE: (f64, f64) = (1e-10, 0.1);

pub(super) struct Incumbent<'a> {
    original: &'a Model,
    options: &'a Options,
    /// The presolves that lead from the original to the problem being searched, each on the last one's result.
    reductions: Vec<Reduced>,
    /// The spacing and the origin of the values that the objective can take.
    lattice: Option<(f64, f64)>,
    /// The best solution of the original model, with its objective.
    best: Option<(f64, Vec<f64>)>,
    /// The best solution's share in the problem being searched, in which it need not be feasible.
    guide: Option<Vec<f64>>,
    limit: f64,
    gap_limit: f64,
}

impl<'a> Incumbent<'a> {
    /// Takes the start as the first solution if it is feasible as it stands.
    pub(super) fn new(original: &'a Model, options: &'a Options) -> Self {
        let (limit, gap_limit) = (f64::INFINITY, f64::INFINITY);
        let mut incumbent = Self {
            original,
            options,
            reductions: Vec::new(),
            lattice: None,
            best: None,
            guide: None,
            limit,
            gap_limit,
        };
        incumbent.update_limits();
        if let Some(start) = incumbent.start().filter(|start| violation(original, start) <= incumbent.tolerance()) {
            incumbent.offer_original(start.to_vec());
        }
        incumbent
    }

    /// Moves on to a presolved form of the problem being searched.
    pub(super) fn push_reduction(&mut self, reduced: Reduced) {
        self.guide = self.guide.take().map(|values| reduced.reduce_values(&values));
        self.reductions.push(reduced);
    }

    /// Takes note of the problem that is searched from now on.
    pub(super) fn enter(&mut self, problem: &Problem) {
        self.lattice = problem.objective_step.map(|step| (step, problem.model.offset));
        self.update_limits();
    }

    /// The share of a point of the original in the problem being searched.
    pub(super) fn reduce(&self, values: &[f64]) -> Vec<f64> {
        self.reductions.iter().fold(values.to_vec(), |values, reduced| reduced.reduce_values(&values))
    }

    pub(super) fn options(&self) -> &'a Options {
        self.options
    }

    /// The start, if it has a finite value for each column.
    pub(super) fn start(&self) -> Option<&'a [f64]> {
        let is_usable =
            |start: &&[f64]| start.len() == self.original.columns.len() && start.iter().all(|value| value.is_finite());
        self.options.start.as_deref().filter(is_usable)
    }

    /// The feasibility tolerance, within the range in which it means something.
    pub(super) fn tolerance(&self) -> f64 {
        let asked = self.options.feasibility_tolerance;
        if asked > TOLERANCE_RANGE.0 { asked.min(TOLERANCE_RANGE.1) } else { TOLERANCE_RANGE.0 }
    }

    pub(super) fn objective(&self) -> Option<f64> {
        self.best.as_ref().map(|best| best.0)
    }

    pub(super) fn guide(&self) -> Option<&[f64]> {
        self.guide.as_deref()
    }

    pub(super) fn into_values(self) -> Vec<f64> {
        self.best.map(|best| best.1).unwrap_or_default()
    }

    /// The value that a new solution has to beat: the best one's, or else the cutoff.
    pub(super) fn to_beat(&self) -> f64 {
        let cutoff =
            self.options.cutoff.filter(|cutoff| !cutoff.is_nan()).map(|cutoff| self.original.sense.sign() * cutoff);
        self.objective().or(cutoff).unwrap_or(f64::INFINITY)
    }

    /// No better solution has an objective of this or more, so deductions may rest on it.
    pub(super) fn limit(&self) -> f64 {
        self.limit
    }

    /// A node with this bound or more is not worth solving, but its bound still counts.
    pub(super) fn gap_limit(&self) -> f64 {
        self.gap_limit
    }

    pub(super) fn meets_target(&self) -> bool {
        let target = self.options.target.map(|target| self.original.sense.sign() * target);
        self.objective().zip(target).is_some_and(|(objective, target)| objective <= target)
    }

    /// Raises a bound to the next value that the objective can take.
    pub(super) fn round_bound(&self, bound: f64) -> f64 {
        match self.lattice {
            Some((step, origin)) if bound.is_finite() => {
                bound.max(origin + step * ((bound - origin - step_margin(bound, step)) / step).ceil())
            }
            _ => bound,
        }
    }

    fn update_limits(&mut self) {
        let to_beat = self.to_beat();
        (self.limit, self.gap_limit) = (to_beat, to_beat);
        if !to_beat.is_finite() {
            return;
        }
        self.limit -= OBJECTIVE_RESOLUTION * to_beat.abs().max(1.0);
        if let Some((step, origin)) = self.lattice {
            let next_better = origin + step * (((self.limit - origin) / step).ceil() - 1.0);
            self.limit = self.limit.min(next_better + step_margin(to_beat, step));
        }
        self.gap_limit = self.limit;
        if self.best.is_some() {
            let gap = self.options.gap.max(0.0);
            let allowance = (gap * (to_beat.abs() / (1.0 + gap)).max(1.0)).max(self.options.absolute_gap);
            self.gap_limit = self.limit.min(to_beat - GAP_SHARE * allowance);
        }
    }

    /// Offers a point of the problem being searched. Returns the objective of the solution made from it, if any.
    pub(super) fn offer(&mut self, problem: &Problem, values: &[f64]) -> Option<f64> {
        let mut whole = values.to_vec();
        problem.integers.iter().for_each(|&column| whole[column] = whole[column].round());
        let restored = self.reductions.iter().rev().fold(whole, |values, reduced| reduced.restore_values(&values));
        self.offer_original(restored)
    }

    /// Offers a point of the original model, whose continuous part is solved again if it does not fit.
    pub(super) fn offer_original(&mut self, values: Vec<f64>) -> Option<f64> {
        let values = self.make_feasible(values)?;
        let objective = self.original.sense.sign() * self.original.objective(&values);
        if objective < self.to_beat() {
            self.guide = Some(self.reduce(&values));
            self.best = Some((objective, values));
            self.update_limits();
        }
        Some(objective)
    }

    /// A solution of the original with the given point's integer values and SOS-1 pattern, if there is one.
    pub(super) fn make_feasible(&self, mut values: Vec<f64>) -> Option<Vec<f64>> {
        let tolerance = self.tolerance();
        let zeroed = snap(self.original, &mut values);
        let miss = violation(self.original, &values);
        if miss <= CLEAN_SHARE * tolerance {
            return Some(values);
        }
        let solved = self.solve_continuous(&values, &zeroed);
        solved.filter(|solved| violation(self.original, solved) <= tolerance).or((miss <= tolerance).then_some(values))
    }

    /// Solves the original with its integers and zeros fixed. From a slack basis these stay exactly where they are.
    fn solve_continuous(&self, values: &[f64], zeroed: &[usize]) -> Option<Vec<f64>> {
        let mut lp = Simplex::new(self.original).ok()?;
        configure(&mut lp, self.tolerance(), &self.options.control);
        let integers = (0..values.len()).filter(|&column| self.original.columns[column].integer);
        for column in integers.chain(zeroed.iter().copied()) {
            lp.set_column_bounds(column, values[column], values[column]);
        }
        matches!(lp.solve(), LpStatus::Optimal | LpStatus::Unbounded).then(|| {
            let mut solved = lp.values().to_vec();
            snap(self.original, &mut solved);
            solved
        })
    }
}

fn step_margin(objective: f64, step: f64) -> f64 {
    (STEP_MARGIN * objective.abs().max(1.0)).min(0.5 * step)
}

/// Rounds the integers, and zeroes all but the largest member of each set. Returns the members zeroed.
fn snap(model: &Model, values: &mut [f64]) -> Vec<usize> {
    for (column, value) in model.columns.iter().zip(values.iter_mut()) {
        // Adding zero turns a negative zero into a plain one.
        *value = if column.integer { value.round() + 0.0 } else { value.max(column.lower).min(column.upper) };
    }
    let mut zeroed = Vec::new();
    for members in model.sos1.iter().map(|set| set.members()) {
        let largest = members.iter().copied().max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()));
        for &member in members.iter().filter(|&&member| Some(member) != largest) {
            values[member] = 0.0;
            zeroed.push(member);
        }
    }
    zeroed
}

/// The most by which a point misses a bound or a row, beyond rounding.
fn violation(model: &Model, values: &[f64]) -> f64 {
    if !values.iter().all(|value| value.is_finite()) {
        return f64::INFINITY;
    }
    let bounds =
        model.columns.iter().zip(values).map(|(column, value)| (column.lower - value).max(value - column.upper));
    let rows = model.rows.iter().map(|row| {
        let terms = row.entries.iter().map(|&(column, coefficient)| coefficient * values[column]);
        let (activity, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        (row.lower - activity).max(activity - row.upper) - ACTIVITY_ERROR * size
    });
    bounds.chain(rows).fold(0.0, f64::max)
}
