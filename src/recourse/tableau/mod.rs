//! Finds good recourses for many scenarios in a row, with a few dense dual pivots each.
//!
//! A scenario is reached from the lowest corner of the set by raising one column after another. Scenarios that begin
//! alike share those steps, and going back costs nothing. Nothing here is trusted: a recourse counts only once the gate
//! has passed it, it need not be the best one, and a failure shows nothing.

mod pivots;
mod root;
mod scans;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use adaro_solver::Stop;

use super::layout::Layout;
use crate::context::Context;
use crate::form::SecondStage;
use crate::gate::RecourseGate;
use crate::support::lp;
use crate::support::sparse::dot;
use pivots::{Matrix, Pivots, Point, add_multiple};
use root::Root;

/// The most pivots for one raised column, and for a whole scenario.
const MAX_STEP_PIVOTS: usize = 60;
const MAX_PIVOTS: usize = 400;
/// The most slots that go from one bound to the other before the basis is looked at again.
const MAX_FLIPS: usize = 16;
/// Dense loops go through this many entries for a unit of work.
const ENTRIES_PER_WORK: u64 = 6;

/// What all copies of a tableau share.
struct Shared<'a> {
    matrix: Matrix,
    layout: Layout,
    stage: Arc<SecondStage>,
    gate: Arc<RecourseGate<'a>>,
    lowest: Vec<f64>,
    /// The columns `y` that have a cost, with it.
    costs: Vec<(usize, f64)>,
    /// The effort of holding one recourse against the gate.
    check_work: u64,
}

/// A raised column, and how to go back to before it.
#[derive(Clone)]
struct Step {
    raised: (usize, f64),
    pivots: usize,
    changes: usize,
}

/// An edit to the places, as it is undone.
#[derive(Clone)]
enum Change {
    Bounds { place: usize, former: (f64, f64) },
    Swap(usize, usize),
}

/// The variables of the recourse LP each have a *place*: the basis comes first, then the slots, then the constants.
#[derive(Clone)]
pub(crate) struct Tableau<'a> {
    shared: Arc<Shared<'a>>,
    u: Vec<f64>,
    steps: Vec<Step>,
    /// The point at the root and after each step. Later ones are spare.
    points: Vec<Point>,
    pivots: Pivots,
    changes: Vec<Change>,
    /// By place: the variable, and its bounds.
    variables: Vec<usize>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// By variable.
    places: Vec<usize>,
    /// Scratch space: a row and a column of the tableau, a recourse, and the gate's.
    across: Vec<f64>,
    down: Vec<f64>,
    y: Vec<f64>,
    levels: Vec<f64>,
    work: u64,
}

impl<'a> Tableau<'a> {
    /// `None` if the lowest corner has no best recourse, or the tableau would be too large.
    pub(crate) fn new(
        context: Context<'a>,
        stage: &Arc<SecondStage>,
        gate: &Arc<RecourseGate<'a>>,
    ) -> Result<Option<Self>, Stop> {
        let (recourse, layout) = (&context.form.recourse, Layout::new(&context.form.recourse));
        let lowest: Vec<f64> = context.set.model.columns.iter().map(|column| column.lower).collect();
        let Some(Root { matrix, point, variables, bounds, work }) = Root::new(context, &layout, stage, &lowest)? else {
            return Ok(None);
        };
        let mut places = vec![0; variables.len()];
        variables.iter().enumerate().for_each(|(place, &variable)| places[variable] = place);
        let (lower, upper) = bounds.into_iter().unzip();
        let costs = recourse.columns.iter().map(|column| column.cost).enumerate().filter(|entry| entry.1 != 0.0);
        Ok(Some(Self {
            u: lowest.clone(),
            steps: Vec::new(),
            points: vec![point],
            pivots: Pivots::default(),
            changes: Vec::new(),
            variables,
            lower,
            upper,
            places,
            across: vec![0.0; matrix.width],
            down: vec![0.0; matrix.height],
            y: vec![0.0; recourse.columns.len()],
            levels: Vec::new(),
            work,
            shared: Arc::new(Shared {
                check_work: (100
                    + 2 * (recourse.columns.len() + recourse.rows.len() + lowest.len())
                    + 4 * matrix.height) as u64,
                matrix,
                layout,
                stage: Arc::clone(stage),
                gate: Arc::clone(gate),
                lowest,
                costs: costs.collect(),
            }),
        }))
    }

    /// The effort so far, as [`Simplex::work`](adaro_solver::Simplex::work) counts it.
    pub(crate) fn work(&self) -> u64 {
        self.work + self.pivots.work as u64 / ENTRIES_PER_WORK
    }

    /// The total cost of a recourse that has passed the gate, if one is found that costs at most `ceiling`.
    ///
    /// The scenario has the columns of `raised` at their values, and all others at their lower bounds.
    pub(crate) fn serve(&mut self, raised: &[(usize, f64)], ceiling: f64) -> Option<f64> {
        let shared = self.steps.iter().zip(raised).take_while(|(step, entry)| step.raised == **entry).count();
        self.go_back_to(shared);
        // A step that ends outside the bounds does no harm: the next may come back, or else the gate refuses.
        raised[shared..].iter().for_each(|&entry| self.raise(entry));
        let (Shared { stage, gate, costs, check_work, .. }, values) =
            (&*self.shared, &self.points[raised.len()].values);
        self.work += check_work;
        self.y.iter_mut().zip(&self.places).for_each(|(y, &place)| *y = values[place]);
        let cost = stage.base_cost(&self.u) + dot(costs, &self.y);
        let checked = (cost <= ceiling).then(|| gate.check(&self.u, &self.y, &mut self.levels).ok()).flatten();
        checked.map(|added| cost + added).filter(|&cost| cost <= ceiling)
    }

    /// The scenario that was served last.
    pub(crate) fn scenario(&self) -> &[f64] {
        &self.u
    }

    /// How far the recourse must move, in sum, when only this column is raised.
    pub(crate) fn disturbance(&mut self, raised: (usize, f64)) -> f64 {
        self.go_back_to(0);
        self.raise(raised);
        let after: Vec<f64> = self.places[..self.y.len()].iter().map(|&place| self.points[1].values[place]).collect();
        self.go_back_to(0);
        after.iter().zip(&self.places).map(|(value, &place)| (value - self.points[0].values[place]).abs()).sum()
    }

    /// Undoes all but the first `depth` steps.
    fn go_back_to(&mut self, depth: usize) {
        let Some(&Step { pivots, changes, .. }) = self.steps.get(depth) else { return };
        self.pivots.truncate(&self.shared.matrix, pivots);
        self.steps.drain(depth..).for_each(|step| self.u[step.raised.0] = self.shared.lowest[step.raised.0]);
        while self.changes.len() > changes {
            match self.changes.pop() {
                Some(Change::Bounds { place, former }) => (self.lower[place], self.upper[place]) = former,
                Some(Change::Swap(first, second)) => self.swap(first, second),
                None => {}
            }
        }
    }

    fn swap(&mut self, first: usize, second: usize) {
        self.variables.swap(first, second);
        self.lower.swap(first, second);
        self.upper.swap(first, second);
        (self.places[self.variables[first]], self.places[self.variables[second]]) = (first, second);
    }

    /// Takes one more step, and pivots until the recourse fits.
    fn raise(&mut self, (column, value): (usize, f64)) {
        let depth = self.steps.len();
        self.steps.push(Step { raised: (column, value), pivots: self.pivots.len(), changes: self.changes.len() });
        self.points.resize_with(self.points.len().max(depth + 2), Point::default);
        let mut point = std::mem::take(&mut self.points[depth + 1]);
        point.values.clone_from(&self.points[depth].values);
        point.prices.clone_from(&self.points[depth].prices);
        self.pivots.work += 2 * point.values.len();
        self.u[column] = value;
        for entry in 0..self.shared.stage.columns[column].len() {
            let row = self.shared.stage.columns[column][entry].0;
            self.refresh(self.shared.layout.variables[row], &mut point);
        }
        for _ in 0..MAX_STEP_PIVOTS.min(MAX_PIVOTS - self.pivots.len()) {
            if !self.most_violated(&point).is_some_and(|row| self.mend(row, &mut point)) {
                break;
            }
        }
        self.points[depth + 1] = point;
    }

    /// Gives a variable its bounds under the current scenario, and moves it inside them if it has a slot.
    fn refresh(&mut self, variable: usize, point: &mut Point) {
        let Shared { layout, stage, matrix, .. } = &*self.shared;
        let (place, (lower, upper)) = (self.places[variable], layout.bounds(variable, |row| stage.sides(row, &self.u)));
        self.changes.push(Change::Bounds { place, former: (self.lower[place], self.upper[place]) });
        (self.lower[place], self.upper[place]) = (lower.value, upper.value);
        self.work += 30;
        let inside = point.values[place].max(lower.value).min(upper.value);
        if let Some(slot) = place.checked_sub(matrix.height).filter(|&slot| slot < matrix.width)
            && inside != point.values[place]
        {
            self.shift(slot, inside, point);
        }
    }

    /// Moves the variable of `slot` to `value`, and the basis with it. Leaves its column in `down`.
    fn shift(&mut self, slot: usize, value: f64, point: &mut Point) {
        let matrix = &self.shared.matrix;
        self.pivots.column(matrix, slot, &mut self.down);
        let distance = value - std::mem::replace(&mut point.values[matrix.height + slot], value);
        add_multiple(&mut point.values, distance, &self.down);
    }

    /// The row of the basis that lies farthest outside its bounds, if any does.
    fn most_violated(&mut self, point: &Point) -> Option<usize> {
        let height = self.down.len();
        self.pivots.work += 2 * height;
        scans::most_violated(&point.values[..height], (&self.lower[..height], &self.upper[..height]))
    }

    /// Moves the variable of `row` towards the bound that it breaks, in the cheapest way, and says whether there is one.
    fn mend(&mut self, row: usize, point: &mut Point) -> bool {
        let height = self.shared.matrix.height;
        let goal = point.values[row].max(self.lower[row]).min(self.upper[row]);
        let direction = (goal - point.values[row]).signum();
        self.pivots.row(&self.shared.matrix, row, &mut self.across);
        for _ in 0..MAX_FLIPS {
            let Some(slot) = self.cheapest_move(direction, point) else { return false };
            let (place, rate) = (height + slot, self.across[slot]);
            let wanted = point.values[place] + (goal - point.values[row]) / rate;
            let reached = wanted.max(self.lower[place]).min(self.upper[place]);
            self.shift(slot, reached, point);
            if reached == wanted {
                // A variable whose bounds have widened may gain by moving. Taking that as free keeps the other prices.
                if point.prices[slot] * direction * rate < 0.0 {
                    point.prices[slot] = 0.0;
                }
                self.pivots.push((row, &self.across), (slot, &self.down), &mut point.prices);
                (point.values[row], point.values[place]) = (reached, goal);
                self.swap(row, place);
                self.changes.push(Change::Swap(row, place));
                break;
            }
            if direction * (goal - point.values[row]) <= lp::RECOURSE_TOLERANCE {
                break;
            }
        }
        true
    }

    /// The slot that moves the row in `across` in `direction` at the least cost, of those that have room to.
    fn cheapest_move(&mut self, direction: f64, point: &Point) -> Option<usize> {
        let slots = self.down.len()..self.down.len() + self.across.len();
        self.pivots.work += 4 * slots.len();
        let bounds = (&self.lower[slots.clone()], &self.upper[slots.clone()]);
        scans::cheapest_move(&self.across, direction, &point.prices, &point.values[slots], bounds)
    }
}
