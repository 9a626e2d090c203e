//! MIPs whose optimum is planted, or follows from a recursion or the exact reference.

use adaro::Stage;
use adaro_solver::Model;

use super::sketch::{REACH, Sketch, big_m};
use super::{Core, INFINITY, blocks};
use crate::Dice;
use crate::generate::{coefficient, entries};

/// The core of a model without stages, in which a plan is a whole point.
pub(super) fn solved(name: &str, model: Model, optimum: f64, reach: f64) -> Core {
    let priced = model.clone();
    Core::new(name, model, optimum, reach, move |point, _| priced.objective(point))
}

/// A factor from a thousandth to a million, or one.
fn cost_unit(dice: &mut Dice<'_>) -> f64 {
    if dice.chance(50) { (dice.whole(0..=30) - 10.0).exp2() } else { 1.0 }
}

/// A few sparse rows that chain continuous columns to integers by big-Ms, under costs of very mixed size.
pub(crate) fn chains(dice: &mut Dice<'_>) -> Option<Core> {
    let (mut sketch, mut integers, mut amounts) = (Sketch::default(), Vec::new(), Vec::<usize>::new());
    for _ in 0..dice.count(2..=4) {
        let (cost, upper) = (dice.signed(0..=9) * cost_unit(dice), dice.pick(&[1.0, 1.0, 3.0]));
        integers.push(sketch.column(Stage::First, cost, (0.0, upper), true));
    }
    let terms = entries(dice, integers.iter().copied(), 80);
    let level: f64 = terms.iter().filter(|_| dice.chance(50)).map(|term| term.1).sum();
    sketch.row(level - dice.pick(&[0.5, 1.5, INFINITY]), level + dice.pick(&[0.0, 1.0]), terms);
    for _ in 0..dice.count(2..=6) {
        let cost = dice.signed(0..=9) * cost_unit(dice);
        let bounds = dice.pick(&[(-INFINITY, INFINITY), (0.0, INFINITY), (0.0, 1.0 / 1024.0), (-10.0, 0.0)]);
        let amount = sketch.column(Stage::First, cost, bounds, false);
        // The row holds the new column back from where its cost pulls it.
        let mut terms = vec![(amount, if cost > 0.0 { -1.0 } else { 1.0 })];
        if !amounts.is_empty() && dice.chance(50) {
            terms.push((dice.pick(&amounts), coefficient(dice) * dice.pick(&[1.0, 1.0, 1024.0])));
        } else {
            terms.push((dice.pick(&integers), -dice.pick(&[1e3, 1e4, 1e5, 16.0, 1e7])));
        }
        sketch.row(-INFINITY, dice.pick(&[0.0, 0.0, -1.0, 20.0, 600.0]), terms);
        amounts.push(amount);
    }
    Some(Core { name: "chains".into(), ..blocks::mip(sketch.model)? })
}

/// A whole point with multipliers that prove it optimal, even in the relaxation. They are of very mixed size.
pub(crate) fn planted(dice: &mut Dice<'_>, size: usize) -> Core {
    let (mut sketch, mut point) = (Sketch::default(), Vec::new());
    for _ in 0..size {
        let (value, width) = (dice.signed(0..=4), dice.whole(1..=6));
        let integer = dice.chance(60);
        let far = if integer || dice.chance(50) { width } else { INFINITY };
        let reduced_cost = dice.signed(0..=3) * cost_unit(dice);
        let below = if reduced_cost > 0.0 { 0.0 } else { far };
        let above = if reduced_cost < 0.0 { 0.0 } else { far };
        sketch.column(Stage::First, reduced_cost, (value - below, value + above), integer);
        point.push(value);
    }
    for _ in 0..dice.count(size / 2..=size + 2) {
        let terms = entries(dice, 0..size, (350 / size).min(80));
        let level: f64 = terms.iter().map(|&(column, value)| value * point[column]).sum();
        let multiplier = dice.whole(0..=2) * cost_unit(dice);
        let room = if multiplier == 0.0 { dice.whole(0..=6) / 2.0 } else { 0.0 };
        terms.iter().for_each(|&(column, value)| sketch.model.columns[column].cost += multiplier * value);
        sketch.row(level - room, level + dice.pick(&[INFINITY, INFINITY, 0.0, 2.5]), terms);
    }
    let optimum = sketch.model.objective(&point);
    solved("planted", sketch.model, optimum, REACH)
}

/// A bounded knapsack with values close to the weights, which needs a search. Solved by Bellman's recursion.
pub(crate) fn knapsack(dice: &mut Dice<'_>, size: usize) -> Core {
    let (mut sketch, mut terms) = (Sketch::default(), Vec::new());
    let capacity = dice.count(10 * size..=25 * size);
    let mut best = vec![0.0_f64; capacity + 1];
    for _ in 0..size {
        let (weight, copies) = (dice.count(5..=60), dice.pick(&[1, 1, 1, 3]));
        let value = weight as f64 + dice.whole(0..=40) / 4.0;
        terms.push((sketch.column(Stage::First, -value, (0.0, f64::from(copies)), true), weight as f64));
        for _ in 0..copies {
            (weight..=capacity).rev().for_each(|room| best[room] = best[room].max(best[room - weight] + value));
        }
    }
    sketch.row(-INFINITY, capacity as f64, terms);
    solved("knapsack", sketch.model, -best[capacity], REACH)
}

/// Uncapacitated lot sizing with big-M set-ups. Solved by the recursion of Wagner and Whitin (1958).
pub(crate) fn lot_sizing(dice: &mut Dice<'_>, periods: usize) -> Core {
    let (mut sketch, mut stock) = (Sketch::default(), None);
    let (big_m, holding) = (big_m(dice, 9.0 * periods as f64), dice.whole(1..=8) / 4.0);
    // For each period so far, the least cost up to now if the last lot is made then, and what a unit of it costs by now.
    let (mut lots, mut least) = (Vec::<(f64, f64)>::new(), 0.0);
    for _ in 0..periods {
        let (demand, fee, cost) = (dice.whole(1..=9), dice.whole(5..=60) * cost_unit(dice), dice.whole(0..=5));
        let (set_up, made) = (sketch.choice(fee), sketch.column(Stage::First, cost, (0.0, INFINITY), false));
        let kept = sketch.column(Stage::First, holding, (0.0, INFINITY), false);
        sketch.row(-INFINITY, 0.0, [(made, 1.0), (set_up, -big_m)]);
        sketch.row(demand, demand, stock.replace((kept, 1.0)).into_iter().chain([(made, 1.0), (kept, -1.0)]));
        lots.push((least + fee, cost));
        lots.iter_mut().for_each(|(total, unit)| (*total, *unit) = (*total + *unit * demand, *unit + holding));
        least = lots.iter().map(|lot| lot.0).fold(INFINITY, f64::min);
    }
    solved("lot sizing", sketch.model, least, REACH)
}

/// Integers without bounds on a line of whole points, along which a continuous column gains without limit.
pub(crate) fn open_lattice(dice: &mut Dice<'_>) -> Core {
    let mut sketch = Sketch::default();
    let [along, across] = [(); 2].map(|()| sketch.column(Stage::First, 0.0, (-INFINITY, INFINITY), true));
    let [link, gain] =
        [0.0, -dice.whole(1..=9)].map(|cost| sketch.column(Stage::First, cost, (-INFINITY, INFINITY), false));
    let (choice, steps) = (sketch.choice(dice.signed(0..=3)), [dice.whole(1..=3), dice.whole(1..=3)]);
    let level = steps[0] * dice.signed(0..=3) + dice.whole(0..=1);
    let terms = [(along, steps[0]), (across, -steps[1]), (choice, 1.0)];
    sketch.row(level - dice.pick(&[0.0, 0.5, 1.5]), level + dice.pick(&[0.0, 0.25]), terms);
    sketch.row(-3.0, INFINITY, [(along, 1.0)]);
    sketch.row(-INFINITY, dice.whole(0..=9), [(link, 1.0), (along, -dice.pick(&[1.0, 0.25, 1e3]))]);
    sketch.row(-INFINITY, 0.0, [(gain, 1.0), (link, -1.0)]);
    solved("open lattice", sketch.model, -INFINITY, INFINITY)
}
