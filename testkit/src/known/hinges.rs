//! Sums of hinges over groups of parameters that share one budget. Each group's corners are priced, and the adversary's
//! problem is a knapsack over the groups, however many vertices the whole set has.

use adaro::Stage;

use super::sketch::{Sketch, best_allocation, big_m, largest};
use super::{Core, INFINITY, Shape};
use crate::Dice;

/// A recourse column that covers the excess of `slopes * u` over `level`, less what the group's binary relieves.
struct Hinge {
    slopes: Vec<f64>,
    level: f64,
    relief: f64,
    cost: f64,
    cap: f64,
    is_whole: bool,
    /// How many columns pass the amount on before one pays for it. They share no row with `u`, so narrow rules fail.
    relays: usize,
    /// Whether the first parameter takes the relief away, and whether it halves what the column covers.
    spoils_relief: bool,
    halves_yield: bool,
}

impl Hinge {
    fn draw(dice: &mut Dice<'_>, shape: Shape, size: usize) -> Self {
        let signs = dice.pick(&[&[1.0][..], &[1.0, 1.0, -1.0]]);
        let slope = |_| if dice.chance(70) { dice.whole(1..=9) * dice.pick(signs) } else { 0.0 };
        let mut hinge = Self {
            slopes: (0..size).map(slope).collect(),
            level: dice.whole(0..=10),
            relief: dice.whole(1..=6),
            cost: dice.whole(1..=9),
            cap: INFINITY,
            is_whole: shape.is_nonconvex && dice.chance(60),
            relays: if shape.is_nonconvex { 0 } else { dice.pick(&[0, 0, 0, 0, 1, 2]) },
            spoils_relief: dice.chance(10),
            halves_yield: shape.is_nonconvex && dice.chance(30),
        };
        let peak: f64 = hinge.slopes.iter().map(|slope| slope.max(0.0)).sum();
        match dice.index(8) {
            // It bites near one corner only, and is dear or forbidden there.
            6 => (hinge.level, hinge.cost) = (peak - dice.pick(&[0.5, 0.0]), dice.pick(&[1e2, 1e4, 1e6])),
            7 => (hinge.level, hinge.cap) = (peak - 1.5, dice.pick(&[0.0, 1.0])),
            // It is switched on by one binary parameter.
            4 | 5 if shape.has_integer_set => {
                let (switch, big_m) = (dice.index(size), big_m(dice, 100.0));
                hinge.slopes[switch] += big_m;
                hinge.level += big_m - 6.0;
            }
            _ => {}
        }
        hinge
    }

    fn write(&self, sketch: &mut Sketch, choice: usize, parameters: &[usize]) {
        let cap = if self.is_whole { self.cap.min(200.0) } else { self.cap };
        let cover = sketch.column(Stage::Recourse, 0.0, (0.0, cap), self.is_whole);
        let payer = (0..self.relays).fold(cover, |last, _| {
            let next = sketch.amount(0.0, INFINITY);
            sketch.row(0.0, INFINITY, [(next, 1.0), (last, -1.0)]);
            next
        });
        sketch.model.columns[payer].cost = self.cost;
        let terms = parameters.iter().zip(&self.slopes).map(|(&parameter, slope)| (parameter, -slope));
        let unit = if self.is_whole { 2.0 } else { 1.0 };
        let row = sketch.row(-self.level, INFINITY, terms.chain([(cover, unit), (choice, self.relief)]));
        if self.spoils_relief {
            sketch.product(Some(row), [parameters[0], choice], -self.relief);
        }
        if self.halves_yield {
            sketch.product(Some(row), [parameters[0], cover], -unit / 2.0);
        }
    }

    /// The cost where the parameters are the bits of `corner`.
    fn cost_at(&self, is_chosen: bool, corner: usize) -> f64 {
        let is_up = |parameter: usize| corner >> parameter & 1 == 1;
        let load: f64 = (0..self.slopes.len()).filter(|&at| is_up(at)).map(|at| self.slopes[at]).sum();
        let relief = if is_chosen && !(self.spoils_relief && is_up(0)) { self.relief } else { 0.0 };
        let need = (load - self.level - relief).max(0.0) * if self.halves_yield && is_up(0) { 2.0 } else { 1.0 };
        let cover = if self.is_whole { (need / 2.0).ceil() } else { need };
        if cover > self.cap { INFINITY } else { self.cost * cover }
    }
}

/// The budgets nest, so every vertex is a corner. A nonconvex core has no other points.
pub(crate) fn groups(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let shape = Shape { has_integer_set: shape.has_integer_set || shape.is_nonconvex, ..shape };
    let (count, size, most_hinges) = match (shape.is_large, shape.is_nonconvex) {
        (true, false) => (dice.count(2..=8), dice.count(4..=8), 12),
        (true, true) => (dice.count(3..=7), dice.count(2..=4), 4),
        (false, _) => (dice.count(1..=3), dice.count(1..=3), 3),
    };
    let most = dice.pick(&[size, size, size.div_ceil(2)]);
    let (mut sketch, mut choices, mut all, mut gains) = (Sketch::default(), Vec::new(), Vec::new(), Vec::new());
    for _ in 0..count {
        let choice = sketch.choice(dice.whole(3..=12 * most_hinges));
        let parameters = sketch.parameters(size, shape.has_integer_set);
        let hinges: Vec<Hinge> = (0..dice.count(1..=most_hinges)).map(|_| Hinge::draw(dice, shape, size)).collect();
        hinges.iter().for_each(|hinge| hinge.write(&mut sketch, choice, &parameters));
        if most < size {
            sketch.budget(&parameters, most as f64);
        }
        gains.push([false, true].map(|is_chosen| {
            let mut worst = vec![0.0_f64; size + 1];
            for corner in 0..1_usize << size {
                let worst = &mut worst[corner.count_ones() as usize];
                *worst = worst.max(hinges.iter().map(|hinge| hinge.cost_at(is_chosen, corner)).sum());
            }
            worst[..=most].to_vec()
        }));
        choices.push(choice);
        all.extend(parameters);
    }
    let budget = dice.count(1..=all.len().div_ceil(2));
    sketch.budget(&all, budget as f64);
    sketch.restrict(dice, &choices);
    sketch.tabulate("groups", |plan| {
        best_allocation(gains.iter().zip(plan).map(|(gains, &is_chosen)| &*gains[usize::from(is_chosen)]), budget)
    })
}

/// Binary events, each of which switches on a cost by a big-M. The limits that some of them break together cost nothing,
/// so no slope leads to them, and in the dual their rays are tiny beside the big-M.
pub(crate) fn alarms(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let (mut sketch, big_m) = (Sketch::default(), dice.pick(&[1e11, 1e11, 1e10, 1e9, 1e6]));
    let events = sketch.parameters(dice.count(if shape.is_large { 12..=30 } else { 3..=10 }), true);
    let budget = dice.count(1..=events.len().div_ceil(2));
    sketch.budget(&events, budget as f64);
    let mut losses = Vec::new();
    for &event in &events {
        let (cost, need) = (dice.whole(1..=9), dice.whole(1..=9));
        let repair = sketch.amount(cost, INFINITY);
        sketch.row(need - big_m, INFINITY, [(repair, 1.0), (event, -big_m)]);
        losses.push(cost * need);
    }
    let mut needs_guard = Vec::new();
    for _ in 0..dice.count(1..=4) {
        let loads: Vec<f64> = events.iter().map(|_| if dice.chance(60) { dice.signed(1..=9) } else { 0.0 }).collect();
        let (peak, excess) = (largest(loads.iter().map(|load| load.max(0.0)), budget), dice.pick(&[0.5, 0.5, 0.0]));
        let (guard, spare) = (sketch.choice(dice.whole(1..=30)), sketch.amount(0.0, 1.0));
        let terms = events.iter().copied().zip(loads).chain([(spare, -1.0), (guard, -2.0)]);
        sketch.row(-INFINITY, peak - 1.0 - excess, terms);
        needs_guard.push(excess > 0.0);
    }
    let worst = largest(losses.into_iter(), budget);
    sketch.tabulate("alarms", |plan| {
        if plan.iter().zip(&needs_guard).all(|(&has, &needs)| has || !needs) { worst } else { INFINITY }
    })
}

/// Squares on each of which `|a + b - 1| + |a - b|` is one at every corner, while the best affine rule costs two. All
/// vertices tie, and each square that is left whole keeps a rule from proving that.
pub(crate) fn saddles(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let (mut sketch, mut worst) = (Sketch::default(), 0.0);
    for _ in 0..dice.count(if shape.is_large { 16..=24 } else { 1..=4 }) {
        let (pair, cost) = (sketch.parameters(2, shape.has_integer_set), dice.whole(1..=3));
        for (second, centre) in [(1.0, 1.0), (-1.0, 0.0)] {
            let size = sketch.amount(cost, INFINITY);
            for sign in [1.0, -1.0] {
                sketch.row(-INFINITY, sign * centre, [(pair[0], sign), (pair[1], sign * second), (size, -1.0)]);
            }
        }
        worst += cost;
    }
    sketch.tabulate("saddles", |_| worst)
}
