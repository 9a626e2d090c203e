//! Blocks that share nothing with a model and add zero to its optimum, yet take it past a size at which an algorithm
//! changes.

use adaro::Stage;
use adaro_solver::{Column, Model, Row};

use super::{Disguise, Extra, Kind};
use crate::letter_of;

const INFINITY: f64 = f64::INFINITY;

/// Past the master's `MAX_GROWING_INTEGERS`, and even.
const INTEGERS: usize = 66;
/// Past the factors' `MAX_INVERSE_DIMENSION`, and past their `MAX_LASTING_INVERSE_DIMENSION`.
const SPARSE_ROWS: [usize; 2] = [66, 130];
/// Past the factors' `MAX_APPENDED_ROWS`; a few copies of it pass the master's `MIN_WORK_FOR_CUTS`.
const DENSE_ROWS: usize = 36;
/// Well past the master's `MIN_SCENARIOS_FOR_CUTS`.
const SCENARIOS: usize = 10;
/// Branch-and-cut's `TALL_ROWS`. Twice the columns are added to it, to pass its `TALL_RATIO`.
const TALL_ROWS: usize = 200;
/// A million vertices.
const PARAMETERS: usize = 20;

impl Disguise {
    pub(super) fn add_padding(self, model: &mut Model) {
        let is_two_stage = self.kind == Kind::TwoStage;
        let last_stage = if is_two_stage { Stage::Recourse } else { Stage::First };
        let needs_cuts = is_two_stage && self.has(Extra::ManyScenarios);
        if self.has(Extra::ManyIntegers) && self.kind != Kind::Lp {
            add_cover(model);
        }
        if self.has(Extra::ManyVertices) && is_two_stage {
            let parameters = add_parameters(model);
            // A budget makes one block of them, whose vertices are walked and not multiplied out.
            if self.is_one_in(2, "padding budget") {
                let entries = parameters.into_iter().map(|column| (column, 1.0));
                model.add_row(Row::new(-INFINITY, PARAMETERS as f64 / 2.0, entries).named("pad_budget"));
            }
        }
        if needs_cuts {
            add_stocks(model);
        }
        if self.has(Extra::ManyRows) {
            add_system(model, last_stage, "sparse", self.pick(&SPARSE_ROWS, "sparse rows"), &[1, 7, 20]);
        }
        if self.has(Extra::DenseRows) || needs_cuts {
            add_system(model, last_stage, "dense", DENSE_ROWS, &Vec::from_iter(1..DENSE_ROWS));
        }
        if self.has(Extra::TallRows) {
            add_tangents(model);
        }
    }
}

/// Adds `count` nonnegative columns, each with this cost to the planner.
fn add_columns(model: &mut Model, stage: Stage, name: &str, count: usize, cost: f64, upper: f64) -> Vec<usize> {
    let column = Column::new(model.sense.sign() * cost, 0.0, upper);
    let name = |index| format!("{}_{name}{index}", letter_of(stage));
    (0..count).map(|index| model.add_column(column.clone().named(name(index)))).collect()
}

/// Takes a block's least cost out of the objective.
fn refund(model: &mut Model, cost: f64) {
    model.offset -= model.sense.sign() * cost;
}

/// Uncertain columns that the recourse only copies.
pub(crate) fn add_parameters(model: &mut Model) -> Vec<usize> {
    let parameters = add_columns(model, Stage::Uncertain, "pad", PARAMETERS, 0.0, 1.0);
    let copies = add_columns(model, Stage::Recourse, "pad", PARAMETERS, 0.0, INFINITY);
    for (index, (&u, y)) in parameters.iter().zip(copies).enumerate() {
        model.add_row(Row::new(0.0, 0.0, [(u, 1.0), (y, -1.0)]).named(format!("pad{index}")));
    }
    parameters
}

/// Binaries that cover the edges of an even cycle, which takes half of them.
fn add_cover(model: &mut Model) {
    let nodes = add_columns(model, Stage::First, "cover", INTEGERS, 1.0, 1.0);
    for (index, &node) in nodes.iter().enumerate() {
        model.columns[node].integer = true;
        let edge = [(node, 1.0), (nodes[(index + 1) % INTEGERS], 1.0)];
        model.add_row(Row::new(1.0, INFINITY, edge).named(format!("pad_cover{index}")));
    }
    refund(model, INTEGERS as f64 / 2.0);
}

/// A unit of demand that may come at any site. Shortage is dear, so each site needs stock, and a scenario to show it.
fn add_stocks(model: &mut Model) {
    let stocks = add_columns(model, Stage::First, "stock", SCENARIOS, 1.0, 2.0);
    let demands = add_columns(model, Stage::Uncertain, "demand", SCENARIOS, 0.0, 1.0);
    let shortages = add_columns(model, Stage::Recourse, "short", SCENARIOS, 2.0 * SCENARIOS as f64, INFINITY);
    for site in 0..SCENARIOS {
        let balance = [(stocks[site], 1.0), (shortages[site], 1.0), (demands[site], -1.0)];
        model.add_row(Row::new(0.0, INFINITY, balance).named(format!("pad_site{site}")));
    }
    model.add_row(Row::new(-INFINITY, 1.0, demands.into_iter().map(|demand| (demand, 1.0))).named("pad_demand"));
    refund(model, SCENARIOS as f64);
}

/// Equations with a dominant diagonal and entries at `offsets` from it. Their one solution is all ones.
pub(crate) fn add_system(model: &mut Model, stage: Stage, name: &str, size: usize, offsets: &[usize]) {
    let columns = add_columns(model, stage, name, size, 0.0, 4.0);
    for index in 0..size {
        let entry =
            |&offset: &usize| (columns[(index + offset) % size], [1.0, -1.0, 0.5][(index * offset + offset / 2) % 3]);
        let entries: Vec<_> = offsets.iter().map(entry).chain([(columns[index], offsets.len() as f64 + 1.0)]).collect();
        let side = entries.iter().map(|entry| entry.1).sum();
        model.add_row(Row::new(side, side, entries).named(format!("pad_{name}{index}")));
    }
}

/// Tangents that hold `height` above the square of `place`. The cost `height - 2 place` is least where both are one.
fn add_tangents(model: &mut Model) {
    let count = TALL_ROWS + 2 * model.columns.len();
    let steps_per_unit = (count / 4).next_power_of_two() as f64;
    let place = add_columns(model, Stage::First, "place", 1, -2.0, 4.0)[0];
    let height = add_columns(model, Stage::First, "height", 1, 1.0, INFINITY)[0];
    for index in 1..=count {
        let at = index as f64 / steps_per_unit;
        let tangent = Row::new(-at * at, INFINITY, [(height, 1.0), (place, -2.0 * at)]);
        model.add_row(tangent.named(format!("pad_tangent{index}")));
    }
    refund(model, -1.0);
}
