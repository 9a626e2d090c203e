//! The one gate through which a point becomes a solution, and the objective limits that follow from the best one.
//!
//! Objective values here are in minimisation form.

use std::sync::Arc;

use super::callback::Progress;
use super::effort::Effort;
use super::problem::Problem;
use super::relaxation::configure;
use super::violation::{is_drowned, row_violation, violation};
use crate::presolve::Reduced;
use crate::{LpStatus, Model, Options, Row, Simplex};

/// Objective values closer than this, relatively, count as equal.
const OBJECTIVE_RESOLUTION: f64 = 1e-9;
/// The relative error allowed for in an LP bound when it is rounded up to a multiple of the objective's step.
const STEP_MARGIN: f64 = 1e-6;
/// Keeps the final gap below the one asked for in spite of rounding.
const GAP_SHARE: f64 = 0.999;
/// A rounded point that misses a row by more than this share of the tolerance has its continuous part solved again.
const CLEAN_SHARE: f64 = 0.15;

/// Below this range double precision cannot keep the promise, and above it rounding loses its meaning.
const TOLERANCE_RANGE: (f64, f64) = (1e-10, 0.1);

/// How much of the problem the model states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// All of it.
    Complete,
    /// The callback holds more rows, and must pass each solution.
    Lazy,
    /// Lazy, and later rows may cut off even a solution that has passed. So nothing may be deduced from one.
    Growing,
}

impl Mode {
    pub(super) fn is_lazy(self) -> bool {
        self != Self::Complete
    }
}

#[derive(Clone)]
pub(super) struct Incumbent<'a> {
    mode: Mode,
    original: &'a Model,
    options: &'a Options,
    /// The presolves that lead from the original to the problem being searched, each on the last one's result.
    reductions: Vec<Arc<Reduced>>,
    /// The spacing and the origin of the values that the objective can take.
    lattice: Option<(f64, f64)>,
    /// The best solution of the original model, with its objective.
    best: Option<(f64, Vec<f64>)>,
    /// The best solution's share in the problem being searched, in which it need not be feasible.
    guide: Option<Vec<f64>>,
    /// In a lazy mode, the points that were offered and wait for the callback's verdict.
    unreviewed: Vec<Vec<f64>>,
    /// Whether the callback has yet to hear of the best solution.
    is_news: bool,
    cutoff: f64,
    limit: f64,
    gap_limit: f64,
    /// A bound of this or more leaves nothing to be proved.
    proof_limit: f64,
}

impl<'a> Incumbent<'a> {
    /// Takes the start as the first solution if it is feasible as it stands.
    pub(super) fn new(original: &'a Model, options: &'a Options, mode: Mode) -> Self {
        let mut incumbent = Self {
            mode,
            original,
            options,
            reductions: Vec::new(),
            lattice: None,
            best: None,
            guide: None,
            unreviewed: Vec::new(),
            is_news: false,
            cutoff: f64::INFINITY,
            limit: f64::INFINITY,
            gap_limit: f64::INFINITY,
            proof_limit: f64::INFINITY,
        };
        options.cutoff.into_iter().for_each(|cutoff| incumbent.tighten_cutoff(cutoff));
        if let Some(start) = incumbent.start().filter(|start| violation(original, start) <= incumbent.tolerance()) {
            incumbent.offer_original(start.to_vec());
        }
        incumbent
    }

    /// Moves on to a presolved form of the problem being searched.
    pub(super) fn push_reduction(&mut self, reduced: Reduced) {
        self.guide = self.guide.take().map(|values| reduced.reduce_values(&values));
        self.reductions.push(Arc::new(reduced));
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

    pub(super) fn mode(&self) -> Mode {
        self.mode
    }

    pub(super) fn original(&self) -> &'a Model {
        self.original
    }

    pub(super) fn options(&self) -> &'a Options {
        self.options
    }

    /// The start, if it has a finite value for each column.
    pub(super) fn start(&self) -> Option<&'a [f64]> {
        self.options.start.as_deref().filter(|start| self.is_point(start))
    }

    /// Whether there is a finite value for each column of the original.
    pub(super) fn is_point(&self, values: &[f64]) -> bool {
        values.len() == self.original.columns.len() && values.iter().all(|value| value.is_finite())
    }

    pub(super) fn tolerance(&self) -> f64 {
        usable_tolerance(self.options)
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

    /// The best solution, if it has changed since the last call.
    pub(super) fn take_news(&mut self) -> Option<Vec<f64>> {
        self.best.as_ref().filter(|_| std::mem::take(&mut self.is_news)).map(|best| best.1.clone())
    }

    /// A point that waits for the callback's verdict.
    pub(super) fn take_unreviewed(&mut self) -> Option<Vec<f64>> {
        self.unreviewed.pop()
    }

    /// The state of the solve in the model's own sense, given a bound on the solutions that beat the best.
    pub(super) fn progress(&self, bound: f64, effort: Effort) -> Progress {
        let (sign, bound) = (self.original.sense.sign(), bound.min(self.to_beat()));
        Progress {
            bound: bound.is_finite().then_some(sign * bound),
            objective: self.objective().map(|objective| sign * objective),
            nodes: effort.nodes,
            work: effort.work,
        }
    }

    /// The cutoff, in the model's own sense.
    pub(super) fn cutoff(&self) -> Option<f64> {
        (self.cutoff < f64::INFINITY).then(|| self.original.sense.sign() * self.cutoff)
    }

    /// Takes a cutoff in the model's own sense, unless it is NaN or looser than the present one.
    pub(super) fn tighten_cutoff(&mut self, cutoff: f64) {
        self.cutoff = self.cutoff.min(self.original.sense.sign() * cutoff);
        self.update_limits();
    }

    /// The value that a new solution has to beat: the best one's, and the cutoff.
    pub(super) fn to_beat(&self) -> f64 {
        self.objective().map_or(self.cutoff, |objective| objective.min(self.cutoff))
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

    /// Whether a bound on all better solutions leaves nothing to be proved.
    pub(super) fn is_proved_by(&self, bound: f64) -> bool {
        self.round_bound(bound) >= self.proof_limit
    }

    /// Whether the best solution is within the gap of a bound that has ended the search.
    pub(super) fn is_optimal_by(&self, bound: f64) -> bool {
        self.objective().is_some_and(|best| best <= self.cutoff || bound.min(self.cutoff) >= self.gap_limit_at(best))
    }

    /// The least bound that would put a solution with this objective within the gap.
    pub(super) fn gap_limit_at(&self, objective: f64) -> f64 {
        let Options { gap, gap_floor, absolute_gap, .. } = *self.options;
        let gap = gap.max(0.0);
        let allowance = (gap * (objective.abs() / (1.0 + gap)).max(gap_floor)).max(absolute_gap);
        just_below(objective).min(objective - GAP_SHARE * allowance)
    }

    /// No point that beats `value` has an objective of this or more.
    fn limit_at(&self, value: f64) -> f64 {
        match self.lattice {
            _ if !value.is_finite() => value,
            Some((step, origin)) => {
                let next_better = origin + step * (((just_below(value) - origin) / step).ceil() - 1.0);
                just_below(value).min(next_better + step_margin(value, step))
            }
            None => just_below(value),
        }
    }

    fn update_limits(&mut self) {
        let limit = self.limit_at(self.to_beat());
        self.proof_limit = self.objective().map_or(limit, |best| limit.min(self.gap_limit_at(best)));
        (self.limit, self.gap_limit) = match self.mode {
            Mode::Complete | Mode::Lazy => (limit, self.proof_limit),
            Mode::Growing => (self.limit_at(self.cutoff), self.limit_at(self.cutoff)),
        };
    }

    /// Offers a point of the problem being searched. Returns the objective of the solution made from it, if any.
    /// In a lazy mode there is none until the callback has seen the point.
    pub(super) fn offer(&mut self, problem: &Problem, values: &[f64]) -> Option<f64> {
        let mut whole = values.to_vec();
        problem.integers.iter().for_each(|&column| whole[column] = whole[column].round());
        let restored = self.reductions.iter().rev().fold(whole, |values, reduced| reduced.restore_values(&values));
        self.offer_original(restored)
    }

    /// Offers a point of the original model, whose continuous part is solved again if it does not fit.
    pub(super) fn offer_original(&mut self, values: Vec<f64>) -> Option<f64> {
        let values = self.make_feasible(values)?;
        if self.mode.is_lazy() {
            self.unreviewed.push(values);
            return None;
        }
        Some(self.accept(values))
    }

    pub(super) fn objective_at(&self, values: &[f64]) -> f64 {
        self.original.sense.sign() * self.original.objective(values)
    }

    /// Keeps a solution, which has passed every check, if it is the best so far. Returns its objective.
    pub(super) fn accept(&mut self, values: Vec<f64>) -> f64 {
        let objective = self.objective_at(&values);
        if objective < self.to_beat() {
            self.guide = Some(self.reduce(&values));
            (self.best, self.is_news) = (Some((objective, values)), true);
            self.update_limits();
        }
        objective
    }

    /// Takes the best solution of a copy, if it is better.
    pub(super) fn join(&mut self, fork: Self) {
        if let Some((_, values)) = fork.best {
            self.accept(values);
        }
    }

    /// Whether a point of the original misses a row by more than the tolerance.
    pub(super) fn breaks(&self, row: &Row, values: &[f64]) -> bool {
        row_violation(self.original, row, values) > self.tolerance()
    }

    /// A solution of the original with the given point's integer values and SOS-1 pattern, if there is one.
    pub(super) fn make_feasible(&self, mut values: Vec<f64>) -> Option<Vec<f64>> {
        let tolerance = self.tolerance();
        let zeroed = snap(self.original, &mut values);
        let miss = violation(self.original, &values);
        if is_drowned(self.original, &values) && !self.mode.is_lazy() {
            // Only the simplex can tell whether these integer values leave any point at all.
            return self
                .solve_continuous(&values, &zeroed)
                .filter(|solved| violation(self.original, solved) <= tolerance);
        }
        if miss <= CLEAN_SHARE * tolerance {
            return Some(values);
        }
        // An LP without the lazy rows would move to a point that breaks them.
        let solved = if self.mode.is_lazy() { None } else { self.solve_continuous(&values, &zeroed) };
        solved.filter(|solved| violation(self.original, solved) <= tolerance).or((miss <= tolerance).then_some(values))
    }

    /// Solves the original with its integers and zeros fixed. From a slack basis these stay exactly where they are.
    fn solve_continuous(&self, values: &[f64], zeroed: &[usize]) -> Option<Vec<f64>> {
        let mut lp = Simplex::under_control(self.original, &self.options.control).ok()?;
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

/// The feasibility tolerance, within the range in which it means something.
pub(super) fn usable_tolerance(options: &Options) -> f64 {
    let asked = options.feasibility_tolerance;
    if asked > TOLERANCE_RANGE.0 { asked.min(TOLERANCE_RANGE.1) } else { TOLERANCE_RANGE.0 }
}

/// The largest objective that counts as better than the given one.
fn just_below(objective: f64) -> f64 {
    objective - OBJECTIVE_RESOLUTION * objective.abs().max(1.0)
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
