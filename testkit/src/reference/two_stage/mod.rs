//! A two-stage problem solved over every vertex of its uncertainty set.
//!
//! With the plan fixed, the best recourse's cost is convex in `u`, so some vertex is a worst case. That needs a
//! continuous recourse with fixed coefficients, but the list holds every point of an integer set. Uncertain costs alone
//! are settled by a game in `costs.rs`. For any other model the points give only a lower limit.

mod costs;

use adaro::Stage;
use adaro_solver::Model;

use crate::reference::search::{minimise, minimise_within};
use crate::reference::vertices::vertices;
use crate::reference::{Cost, Interval, Number, Program, Terms, Truth, evaluate, exact};
use crate::{columns_of, stages_of};

const MOST_COPIES: usize = 6;
const MOST_NODES: usize = 300;

/// Why a model has no reference answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoReference {
    /// The uncertainty set is empty or unbounded.
    BadSet,
    /// The set has too many vertices to list.
    TooLarge,
}

/// Where a plan's worst case lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// At a vertex, since the cost is convex in `u`.
    Convex,
    /// At one of the finitely many points of the set.
    Finite,
    /// Anywhere, but only costs are uncertain.
    Costs,
    /// Anywhere or nowhere, so the reference is not exact.
    General,
}

/// A model with the stages of [`stages_of`]. Plans and scenarios list their stage's columns in the model's order.
pub struct TwoStage {
    model: Model,
    linear: Program,
    /// Each column's stage, and its index there.
    places: Vec<(Stage, usize)>,
    /// The stage whose columns alone make up each row, or else the recourse.
    owners: Vec<Stage>,
    vertices: Vec<Vec<Number>>,
}

impl TwoStage {
    /// Lists the vertices of the set.
    ///
    /// # Errors
    /// If they cannot be listed.
    pub fn new(model: &Model) -> Result<Self, NoReference> {
        let stages = stages_of(model);
        let index_in_stage = |column: usize| stages[..column].iter().filter(|&&stage| stage == stages[column]).count();
        let places = (0..stages.len()).map(|column| (stages[column], index_in_stage(column))).collect();
        let owner = |row: usize| {
            let is_all = |stage: &Stage| model.rows[row].entries.iter().all(|entry| stages[entry.0] == *stage);
            let is_linear = model.products.iter().all(|product| product.row != Some(row));
            [Stage::First, Stage::Uncertain].into_iter().find(is_all).filter(|_| is_linear).unwrap_or(Stage::Recourse)
        };
        let owners = (0..model.rows.len()).map(owner).collect();
        let mut problem =
            Self { model: model.clone(), linear: Program::of(model), places, owners, vertices: Vec::new() };
        problem.vertices = vertices(&problem.block(Stage::Uncertain))?;
        Ok(problem)
    }

    /// Where the worst case lies.
    pub fn class(&self) -> Class {
        let (model, stage) = (&self.model, |column: usize| self.places[column].0);
        let has_integer = |wanted: Stage| columns_of(model, wanted).iter().any(|&column| model.columns[column].integer);
        let has_product = model.products.iter().any(|product| product.columns.map(stage).contains(&Stage::Recourse));
        match () {
            () if !has_product && !has_integer(Stage::Recourse) => Class::Convex,
            () if columns_of(model, Stage::Uncertain).iter().all(|&column| model.columns[column].integer) => {
                Class::Finite
            }
            () if self.has_only_uncertain_costs() && self.is_game_finite() => Class::Costs,
            () => Class::General,
        }
    }

    /// Whether no row of the plan or the recourse holds a `u`.
    pub fn has_only_uncertain_costs(&self) -> bool {
        let rows = self.model.rows.iter().zip(&self.owners).filter(|pair| *pair.1 == Stage::Recourse);
        rows.flat_map(|pair| &pair.0.entries).all(|entry| self.places[entry.0].0 != Stage::Uncertain)
            && self.model.products.iter().all(|product| product.row.is_none())
    }

    /// Tries `points` as well as the vertices.
    pub fn add_points(&mut self, points: Vec<Vec<Number>>) {
        self.vertices.extend(points);
        self.vertices.sort();
        self.vertices.dedup();
    }

    /// The points of the set that lie on a grid of about `most` over its vertices' box.
    pub fn grid(&self, most: usize) -> Vec<Vec<Number>> {
        let size = self.vertices[0].len();
        let steps = ((most as f64).powf(1.0 / size.max(1) as f64) as usize).max(2);
        let ends = |at: usize| self.vertices.iter().map(move |vertex| &vertex[at]);
        let coordinate = |at: usize, index: usize| {
            let (least, most) = (ends(at).min().expect("a vertex"), ends(at).max().expect("a vertex"));
            least + (most - least) * Number::from(index / steps.pow(at as u32) % steps) / Number::from(steps - 1)
        };
        let grid =
            (0..steps.pow(size as u32)).map(|index| (0..size).map(|at| coordinate(at, index)).collect::<Vec<_>>());
        grid.filter(|point| self.admits(Stage::Uncertain, point, 0.0)).collect()
    }

    /// The vertices of the set.
    pub fn vertices(&self) -> &[Vec<Number>] {
        &self.vertices
    }

    /// The optimum, with an optimal plan if there is one. Vertices join the master only as they are needed.
    pub fn solve(&self) -> (Truth, Option<Vec<Number>>) {
        self.solve_within(usize::MAX, usize::MAX).expect("there is no limit")
    }

    /// Like [`solve`](Self::solve), unless copies of an integer recourse would make that slow.
    pub fn try_solve(&self) -> Option<(Truth, Option<Vec<Number>>)> {
        if self.class() == Class::Convex { Some(self.solve()) } else { self.solve_within(MOST_COPIES, MOST_NODES) }
    }

    fn solve_within(&self, most_copies: usize, most_nodes: usize) -> Option<(Truth, Option<Vec<Number>>)> {
        if self.class() == Class::Costs && !self.has_integer_recourse() {
            return Some(self.solve_by_swapping());
        }
        let mut chosen = self.vertices[..1].to_vec();
        while chosen.len() <= most_copies {
            let (bound, mut plan) = minimise_within(&self.master(&chosen), most_nodes)?;
            plan.truncate(columns_of(&self.model, Stage::First).len());
            let (cost, worst) = match bound {
                Cost::Infeasible => return Some((Truth::Infeasible, None)),
                Cost::Unbounded if chosen.len() == self.vertices.len() => return Some((Truth::Unbounded, None)),
                Cost::Unbounded => {
                    let missing = self.vertices.iter().filter(|vertex| !chosen.contains(vertex));
                    chosen.extend(missing.take(chosen.len()).cloned().collect::<Vec<_>>());
                    continue;
                }
                Cost::Finite(_) => self.worst_vertex(&plan, &Number::ZERO),
            };
            if cost <= bound {
                return Some((cost.truth(&self.model), Some(plan)));
            }
            chosen.push(worst);
        }
        None
    }

    /// Whether some plan has a recourse under each of `scenarios`.
    pub fn can_serve(&self, scenarios: &[Vec<Number>]) -> bool {
        minimise(&self.master(scenarios)).0 != Cost::Infeasible
    }

    /// Whether `values` meet the bounds, integrality and own rows of a stage other than the recourse, to `slack`.
    pub fn admits(&self, stage: Stage, values: &[Number], slack: f64) -> bool {
        let (block, slack) = (self.block(stage), exact(slack));
        let is_within = |interval: &Interval, value: &Number| interval.widened(&slack).broken_end(value).is_none();
        let is_whole = |value: &Number| is_within(&Interval::point(value.round().into()), value);
        block.bounds.iter().zip(values).all(|(bounds, value)| is_within(bounds, value))
            && block.integers.iter().all(|&column| is_whole(&values[column]))
            && block.rows.iter().all(|(terms, sides)| is_within(sides, &evaluate(terms, values)))
    }

    /// The worst outcome of a plan, if the recourse may miss each row by `slack`.
    pub fn worst_case(&self, plan: &[Number], slack: f64) -> Truth {
        self.worst_vertex(plan, &exact(slack)).0.truth(&self.model)
    }

    /// The outcome of a plan under one scenario, if the recourse may miss each row by `slack`.
    pub fn outcome(&self, plan: &[Number], scenario: &[Number], slack: f64) -> Truth {
        self.cost_under(plan, scenario, &exact(slack)).truth(&self.model)
    }

    fn worst_vertex(&self, plan: &[Number], slack: &Number) -> (Cost, Vec<Number>) {
        if self.class() == Class::Costs {
            return self.play(plan, slack);
        }
        let costs = self.vertices.iter().map(|vertex| (self.cost_under(plan, vertex, slack), vertex));
        costs.max().map(|(cost, vertex)| (cost, vertex.clone())).expect("the set has a vertex")
    }

    fn cost_under(&self, plan: &[Number], scenario: &[Number], slack: &Number) -> Cost {
        self.reply(plan, scenario, slack).0
    }

    /// The least cost, and the plan followed by a recourse that has it.
    fn reply(&self, plan: &[Number], scenario: &[Number], slack: &Number) -> (Cost, Vec<Number>) {
        let mut program = Program { bounds: plan.iter().cloned().map(Interval::point).collect(), ..Program::default() };
        let (costs, constant) = self.add_recourse(&mut program, scenario);
        program.costs = costs;
        program.rows.iter_mut().for_each(|(_, sides)| *sides = sides.widened(slack));
        match minimise(&program) {
            (Cost::Finite(cost), values) => (Cost::Finite(cost + constant), values),
            other => other,
        }
    }

    /// The plan, then its worst cost, then one copy of the recourse for each scenario.
    fn master(&self, scenarios: &[Vec<Number>]) -> Program {
        let mut program = self.block(Stage::First);
        let worst = program.bounds.len();
        program.bounds.push(Interval::default());
        program.costs.push((worst, Number::ONE));
        for scenario in scenarios {
            let (mut costs, constant) = self.add_recourse(&mut program, scenario);
            costs.push((worst, Number::NEG_ONE));
            program.rows.push((costs, Interval { lower: None, upper: Some(-constant) }));
        }
        program
    }

    /// One stage's columns and own rows, with no costs.
    fn block(&self, stage: Stage) -> Program {
        let renumber = |terms: &Terms| terms.iter().map(|term| (self.places[term.0].1, term.1.clone())).collect();
        let rows = self.linear.rows.iter().zip(&self.owners).filter(|pair| *pair.1 == stage);
        let integers = self.linear.integers.iter().map(|&column| self.places[column]);
        Program {
            bounds: self.bounds_of(stage).collect(),
            rows: rows.map(|((terms, sides), _)| (renumber(terms), sides.clone())).collect(),
            integers: integers.filter(|place| place.0 == stage).map(|place| place.1).collect(),
            ..Program::default()
        }
    }

    fn bounds_of(&self, stage: Stage) -> impl Iterator<Item = Interval> {
        self.linear.bounds.iter().zip(&self.places).filter(move |pair| pair.1.0 == stage).map(|pair| pair.0.clone())
    }

    /// Appends the recourse under `scenario` to a program that starts with the plan, and returns the whole cost.
    fn add_recourse(&self, program: &mut Program, scenario: &[Number]) -> (Terms, Number) {
        let start = program.bounds.len();
        program.bounds.extend(self.bounds_of(Stage::Recourse));
        let integers = self.linear.integers.iter().map(|&column| self.places[column]);
        program.integers.extend(integers.filter(|place| place.0 == Stage::Recourse).map(|place| start + place.1));
        for row in (0..self.owners.len()).filter(|&row| self.owners[row] == Stage::Recourse) {
            let (terms, constant) = self.substitute(Some(row), scenario, start);
            program.rows.push((terms, self.linear.rows[row].1.minus(&constant)));
        }
        self.substitute(None, scenario, start)
    }

    /// A row, or the cost, with the scenario put in and the recourse's columns numbered from `start`.
    fn substitute(&self, row: Option<usize>, scenario: &[Number], start: usize) -> (Terms, Number) {
        let (mut terms, mut constant) = (Terms::new(), Number::ZERO);
        for (column, factor) in row.map_or(&self.linear.costs, |row| &self.linear.rows[row].0) {
            match self.places[*column] {
                (Stage::First, index) => terms.push((index, factor.clone())),
                (Stage::Recourse, index) => terms.push((start + index, factor.clone())),
                (Stage::Uncertain, index) => constant += factor * &scenario[index],
            }
        }
        let sign = if row.is_some() { 1.0 } else { self.model.sense.sign() };
        for product in self.model.products.iter().filter(|product| product.row == row) {
            let [left, right] = product.columns.map(|column| self.places[column]);
            let (uncertain, other) = if left.0 == Stage::Uncertain { (left.1, right) } else { (right.1, left) };
            let column = if other.0 == Stage::First { other.1 } else { start + other.1 };
            terms.push((column, exact(sign * product.coefficient) * &scenario[uncertain]));
        }
        (terms, constant)
    }
}
