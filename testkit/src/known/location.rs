//! The p-median problem, in which sites fail or demands rise. Each town goes to its nearest site that works.

use adaro::Stage;

use super::sketch::{Sketch, big_m, largest};
use super::{Core, INFINITY, Shape};
use crate::Dice;

struct Town {
    distances: Vec<f64>,
    /// The cost of a unit that no site serves.
    penalty: f64,
    demand: f64,
    rise: f64,
}

impl Town {
    fn nearest(&self, sites: &[usize]) -> f64 {
        sites.iter().map(|&site| self.distances[site]).fold(self.penalty, f64::min)
    }
}

/// The sites' binaries, and the towns. On a ring every site is like the next, so plans have mirror images.
fn draw_map(dice: &mut Dice<'_>, shape: Shape, sketch: &mut Sketch) -> (Vec<usize>, Vec<Town>) {
    let sites = dice.count(if shape.is_large { 8..=14 } else { 2..=5 });
    let (is_ring, penalty) = (dice.chance(25), dice.pick(&[70.0, 200.0, 1e4, 1e7, INFINITY, INFINITY]));
    let town = |dice: &mut Dice<'_>| {
        let distances = (0..sites).map(|_| dice.whole(1..=60)).collect();
        Town { distances, penalty, demand: dice.whole(1..=5), rise: dice.whole(1..=9) }
    };
    let (towns, fees): (Vec<Town>, Vec<f64>) = if is_ring {
        let first = town(dice);
        let turned = |by: usize| (0..sites).map(|site| first.distances[(site + by) % sites]).collect();
        ((0..sites).map(|by| Town { distances: turned(by), ..first }).collect(), vec![dice.whole(0..=60); sites])
    } else {
        let count = dice.count(if shape.is_large { 8..=16 } else { 1..=4 });
        ((0..count).map(|_| town(dice)).collect(), (0..sites).map(|_| dice.whole(0..=60)).collect())
    };
    let opens: Vec<usize> = fees.into_iter().map(|fee| sketch.choice(fee)).collect();
    let most = dice.whole(if shape.is_large { 3..=5 } else { 2..=sites });
    sketch.row(dice.pick(&[-INFINITY, most]), most, opens.iter().map(|&open| (open, 1.0)));
    if !is_ring {
        sketch.restrict(dice, &opens);
    }
    (opens, towns)
}

/// A town's columns for each site, and then for going without if it may. Each costs `weight` times the distance.
fn add_routes(sketch: &mut Sketch, town: &Town, weight: f64, upper: f64, integer: bool) -> Vec<(usize, f64)> {
    let distances = town.distances.iter().copied().chain(Some(town.penalty).filter(|penalty| penalty.is_finite()));
    distances.map(|far| (sketch.column(Stage::Recourse, weight * far, (0.0, upper), integer), far)).collect()
}

fn open_sites(plan: &[bool]) -> Vec<usize> {
    (0..plan.len()).filter(|&site| plan[site]).collect()
}

/// One or two sites fail. A failure closes a route by a product, or by a row that a binary `u` may hold with a big-M.
pub(crate) fn failures(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let mut sketch = Sketch::default();
    let (opens, towns) = draw_map(dice, shape, &mut sketch);
    let is_binary = shape.has_integer_set || shape.is_nonconvex;
    let (fails, budget) = (sketch.parameters(opens.len(), is_binary), dice.pick(&[1, 1, 2]).min(opens.len() - 1));
    sketch.budget(&fails, budget as f64);
    let (has_products, upper) = (dice.chance(30), if shape.is_nonconvex { 1.0 } else { INFINITY });
    let (open_m, fail_m) = (big_m(dice, 1.0), if is_binary { big_m(dice, 1.0) } else { 1.0 });
    for town in &towns {
        let routes = add_routes(&mut sketch, town, town.demand, upper, shape.is_nonconvex);
        sketch.row(1.0, INFINITY, routes.iter().map(|route| (route.0, 1.0)));
        for ((&(route, _), &open), &fail) in routes.iter().zip(&opens).zip(&fails) {
            if has_products {
                let row = sketch.row(-INFINITY, 0.0, [(route, 1.0), (open, -1.0)]);
                sketch.product(Some(row), [fail, open], 1.0);
            } else {
                sketch.row(-INFINITY, 0.0, [(route, 1.0), (open, -open_m)]);
                sketch.row(-INFINITY, fail_m, [(route, 1.0), (fail, fail_m)]);
            }
        }
    }
    sketch.tabulate("failures", |plan| worst_failure(&towns, &open_sites(plan), budget))
}

fn worst_failure(towns: &[Town], sites: &[usize], budget: usize) -> f64 {
    if budget == 0 || sites.is_empty() {
        return towns.iter().map(|town| town.demand * town.nearest(sites)).sum();
    }
    let without = |lost: usize| worst_failure(towns, &[&sites[..lost], &sites[lost + 1..]].concat(), budget - 1);
    (0..sites.len()).map(without).fold(0.0, f64::max)
}

/// Some demands rise. The nonconvex form assigns shares of a town, whose costs are then uncertain.
pub(crate) fn surges(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let mut sketch = Sketch::default();
    let (opens, towns) = draw_map(dice, shape, &mut sketch);
    let (rises, budget) =
        (sketch.parameters(towns.len(), shape.has_integer_set), dice.count(1..=towns.len().div_ceil(2)));
    sketch.budget(&rises, budget as f64);
    let (open_m, is_whole) = (big_m(dice, if shape.is_nonconvex { 1.0 } else { 14.0 }), dice.chance(70));
    for (town, &rise) in towns.iter().zip(&rises) {
        let routes;
        if shape.is_nonconvex {
            routes = add_routes(&mut sketch, town, town.demand, 1.0, is_whole);
            sketch.row(1.0, INFINITY, routes.iter().map(|route| (route.0, 1.0)));
            routes.iter().for_each(|&(route, far)| sketch.product(None, [rise, route], town.rise * far));
        } else {
            routes = add_routes(&mut sketch, town, 1.0, INFINITY, false);
            sketch.row(town.demand, INFINITY, routes.iter().map(|route| (route.0, 1.0)).chain([(rise, -town.rise)]));
        }
        for (&(route, _), &open) in routes.iter().zip(&opens) {
            sketch.row(-INFINITY, 0.0, [(route, 1.0), (open, -open_m)]);
        }
    }
    sketch.tabulate("surges", |plan| {
        let sites = open_sites(plan);
        worst_failure(&towns, &sites, 0) + largest(towns.iter().map(|town| town.rise * town.nearest(&sites)), budget)
    })
}
