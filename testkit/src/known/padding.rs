//! Cores that stand beside another, to take it past a size at which an algorithm changes, or to change its status.

use adaro::Stage;

use super::sketch::{REACH, Sketch};
use super::{Core, INFINITY, Shape};
use crate::Dice;
use crate::disguise::add_system;

const FREE: (f64, f64) = (-INFINITY, INFINITY);

/// Twice this is past the hard master's `MAX_CUT_COLUMNS`.
const PAIRS: usize = 305;
/// Past its `LARGE_MASTER`.
const BULK_ROWS: usize = 4010;

/// A market split (Cornuéjols and Dawande, 1999), whose relaxation says nothing. It makes any master hard.
pub(crate) fn market_split(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let mut sketch = Sketch::default();
    let count = dice.count(if shape.is_large { 13..=16 } else { 5..=8 });
    let choices: Vec<usize> = (0..count).map(|_| sketch.choice(dice.whole(0..=3))).collect();
    let mut markets = Vec::new();
    for _ in 0..3 {
        let weights: Vec<f64> = choices.iter().map(|_| dice.whole(0..=99)).collect();
        let half = (weights.iter().sum::<f64>() / 2.0).floor();
        let misses = [1.0, -1.0].map(|sign| (sketch.amount(1.0, INFINITY), sign));
        sketch.row(half, half, choices.iter().copied().zip(weights.iter().copied()).chain(misses));
        markets.push((weights, half));
    }
    sketch.tabulate("market split", |plan| {
        let share = |weights: &[f64]| weights.iter().zip(plan).filter(|pair| *pair.1).map(|pair| pair.0).sum::<f64>();
        markets.iter().map(|(weights, half)| (share(weights) - half).abs()).sum()
    })
}

/// Pairs of binaries of which one is needed, and thousands of rows that follow from that: a large but easy master.
pub(crate) fn bulk(dice: &mut Dice<'_>, _: Shape) -> Core {
    let mut sketch = Sketch::default();
    let costs: Vec<f64> = (0..2 * PAIRS).map(|_| dice.whole(1..=9) / 128.0).collect();
    let choices: Vec<(usize, f64)> = costs.iter().map(|&cost| (sketch.choice(cost), 1.0)).collect();
    let pairs: Vec<&[(usize, f64)]> = choices.chunks(2).collect();
    for pair in &pairs {
        sketch.row(1.0, INFINITY, pair.to_vec());
    }
    for _ in PAIRS..BULK_ROWS {
        sketch.row(2.0, INFINITY, [dice.pick(&pairs), dice.pick(&pairs)].concat());
    }
    let optimum = costs.chunks(2).map(|pair| pair[0].min(pair[1])).sum();
    Core::new("bulk", sketch.model, optimum, REACH, move |plan, _| plan.iter().zip(&costs).map(|(x, c)| x * c).sum())
}

/// Many recourse rows over a box, so that each scenario is dear to price.
pub(crate) fn wall(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let (mut sketch, mut worst) = (Sketch::default(), 0.0);
    let parameters = sketch.parameters(dice.pick(&[1, 3, 12, 40]), shape.has_integer_set);
    let rows = if shape.is_large { dice.pick(&[140, 300, 1200]) } else { dice.pick(&[20, 70]) };
    for _ in 0..rows {
        let [cheap, dear, room, demand, rise] = [1..=4, 5..=9, 1..=9, 0..=5, 1..=9].map(|range| dice.whole(range));
        let sources = [sketch.amount(cheap / 64.0, room), sketch.amount(dear / 64.0, INFINITY)];
        sketch.row(demand, INFINITY, [(sources[0], 1.0), (sources[1], 1.0), (dice.pick(&parameters), -rise)]);
        worst += (cheap * room.min(demand + rise) + dear * (demand + rise - room).max(0.0)) / 64.0;
    }
    Core::new("wall", sketch.model, worst, REACH, move |_, slack| worst - slack * f64::from(rows))
}

/// Full equations in the recourse, which make copies of it dearer than Benders cuts.
pub(crate) fn dense_recourse(dice: &mut Dice<'_>, _: Shape) -> Core {
    let (mut sketch, size) = (Sketch::default(), dice.pick(&[36, 48]));
    add_system(&mut sketch.model, Stage::Recourse, "dense", size, &Vec::from_iter(1..size));
    Core::new("dense recourse", sketch.model, 0.0, REACH, |_, _| 0.0)
}

/// Whole crates that fit into a room of any size. Since they read a continuous plan, plans cannot be averaged.
pub(crate) fn rented_room(dice: &mut Dice<'_>, _: Shape) -> Core {
    let (mut sketch, size, most) = (Sketch::default(), dice.whole(2..=5), dice.whole(1..=4));
    let room = sketch.column(Stage::First, 1.0, (0.0, size * most + 1.0), false);
    let crates = sketch.column(Stage::Recourse, -size - 1.0, (0.0, 9.0), true);
    sketch.row(-INFINITY, 0.0, [(crates, size), (room, -1.0)]);
    Core::new("rented room", sketch.model, -most, REACH, move |plan, slack| {
        plan[0] - (size + 1.0) * ((plan[0] + slack) / size).floor()
    })
}

/// A column that gains one for each unit, while its recourse loses `4 * slope` at one corner of a box and less elsewhere.
fn ray(dice: &mut Dice<'_>, shape: Shape, name: &str, slope: f64) -> Core {
    let mut sketch = Sketch::default();
    let gain = sketch.column(Stage::First, -1.0, (0.0, INFINITY), dice.chance(30));
    let loss = sketch.amount(1.0, INFINITY);
    let row = sketch.row(-5.0, INFINITY, [(loss, 1.0), (gain, -2.0 * slope)]);
    for (parameter, sign) in sketch.parameters(4, shape.has_integer_set).into_iter().zip([1.0, 1.0, -1.0, -1.0]) {
        sketch.product(Some(row), [parameter, gain], -slope * sign);
    }
    let (optimum, reach) = if 4.0 * slope > 1.0 { (-5.0 / (4.0 * slope), REACH) } else { (-INFINITY, INFINITY) };
    Core::new(name, sketch.model, optimum, reach, move |plan, slack| {
        (4.0 * slope * plan[0] - 5.0).max(0.0) - slack - plan[0]
    })
}

/// A ray of the first masters, which one scenario blocks.
pub(crate) fn blocked_ray(dice: &mut Dice<'_>, shape: Shape) -> Core {
    ray(dice, shape, "blocked ray", 5.0 / 16.0)
}

/// A ray that no scenario blocks.
pub(crate) fn open_ray(dice: &mut Dice<'_>, shape: Shape) -> Core {
    ray(dice, shape, "open ray", 3.0 / 16.0)
}

/// Each scenario has a plan, but no plan serves both ends.
pub(crate) fn clash(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let mut sketch = Sketch::default();
    let stock = sketch.column(Stage::First, 1.0, (0.0, 20.0), dice.chance(50));
    let (rise, rush) = (sketch.parameters(1, shape.has_integer_set)[0], sketch.amount(1.0, 4.75));
    sketch.row(7.0, 7.0, [(stock, 1.0), (rush, 1.0), (rise, -5.0)]);
    Core::new("clash", sketch.model, INFINITY, REACH, |_, _| INFINITY)
}

/// Two rows whose unbounded columns cancel, and whose sum one scenario breaks. Far out, rounding hides the miss.
pub(crate) fn opposed_rows(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let mut sketch = Sketch::default();
    let mut terms = Vec::new();
    for stage in [Stage::First, Stage::Recourse, Stage::Recourse] {
        let column = sketch.column(stage, dice.signed(0..=3), dice.pick(&[FREE, FREE, (0.0, INFINITY)]), false);
        terms.push((column, dice.signed(1..=3)));
    }
    let (rise, side) = (sketch.parameters(1, shape.has_integer_set)[0], dice.signed(0..=5));
    sketch.row(side + 2.0, INFINITY, terms.iter().copied().chain([(rise, 2.0)]));
    sketch.row(-INFINITY, side, terms.into_iter().chain([(rise, -3.0)]));
    Core::new("opposed rows", sketch.model, INFINITY, REACH, |_, _| INFINITY)
}

/// All that bounds the cost is a row whose large terms cancel by an equation. What is left of it looks like rounding.
pub(crate) fn cancellation(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let mut sketch = Sketch::default();
    let (large, cap, rise) = (dice.pick(&[1e12, 1e10, 1e8, 1e4]), dice.whole(5..=40), dice.whole(1..=4));
    let [left, right] = [(); 2].map(|()| sketch.column(Stage::Recourse, 0.0, FREE, false));
    let (gain, spare) = (sketch.amount(-1.0, INFINITY), sketch.amount(1.0, INFINITY));
    let parameter = sketch.parameters(1, shape.has_integer_set)[0];
    sketch.row(0.0, 0.0, [(left, 1.0), (right, -1.0)]);
    sketch.row(-INFINITY, cap, [(left, large), (right, -large), (gain, 1.0), (parameter, rise)]);
    sketch.row(1.0, INFINITY, [(left, 1.0), (right, 1.0), (gain, 1.0), (spare, 1.0)]);
    sketch.row(-INFINITY, 5.0, [(left, 1.0), (spare, -1.0)]);
    Core::new("cancellation", sketch.model, rise - cap, REACH, move |_, slack| rise - cap - (large + 2.0) * slack)
}
