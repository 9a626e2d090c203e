//! Items that are bought once demands, prices or yields are known, and that only a budget on `u` ties together.

use adaro::Stage;

use super::sketch::{REACH, Sketch, best_allocation, largest};
use super::{Core, INFINITY, Shape};
use crate::Dice;

/// Continuous stocks against a budget of demands, with shortages that cost more than stock.
pub(crate) fn stocks(dice: &mut Dice<'_>, shape: Shape) -> Core {
    struct Item {
        cost: f64,
        penalty: f64,
        demand: f64,
        rise: f64,
    }
    let item = |dice: &mut Dice<'_>| {
        let cost = dice.whole(1..=9);
        Item { cost, penalty: cost + dice.whole(1..=40), demand: dice.whole(0..=9), rise: dice.whole(1..=12) }
    };
    let items: Vec<Item> = (0..dice.count(if shape.is_large { 10..=40 } else { 2..=6 })).map(|_| item(dice)).collect();
    let mut sketch = Sketch::default();
    let (rises, budget) = (sketch.parameters(items.len(), shape.has_integer_set), dice.count(1..=items.len() / 2));
    sketch.budget(&rises, budget as f64);
    for (item, rise) in items.iter().zip(rises) {
        let stock = sketch.column(Stage::First, item.cost, (0.0, INFINITY), false);
        let shortage = sketch.amount(item.penalty, INFINITY);
        sketch.row(item.demand, INFINITY, [(stock, 1.0), (shortage, 1.0), (rise, -item.rise)]);
    }
    // Given the budget's multiplier, each item is stocked until a rise costs no more (Bertsimas and Sim, 2003).
    let cost_at = |multiplier: f64| {
        let stock = |item: &Item| item.demand + (item.rise - multiplier / item.penalty).max(0.0);
        budget as f64 * multiplier + items.iter().map(|item| item.cost * stock(item)).sum::<f64>()
    };
    let optimum = items.iter().map(|item| cost_at(item.penalty * item.rise)).fold(cost_at(0.0), f64::min);
    Core::new("stocks", sketch.model, optimum, REACH, move |plan, slack| {
        let stocked = || items.iter().zip(plan);
        let loss = |item: &Item, stock: f64, rise: f64| item.penalty * ((item.demand + rise - stock).max(0.0) - slack);
        stocked().map(|(item, &stock)| item.cost * stock + loss(item, stock, 0.0)).sum::<f64>()
            + largest(stocked().map(|(item, &stock)| loss(item, stock, item.rise) - loss(item, stock, 0.0)), budget)
    })
}

/// Whole batches against demands. If those are continuous, the least excess over a whole number forces the next batch.
pub(crate) fn batches(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let (count, budget) =
        if shape.is_large { (dice.count(4..=8), dice.count(4..=16)) } else { (dice.count(1..=3), dice.count(1..=6)) };
    let excess = if shape.has_integer_set { 0.0 } else { 0.5 };
    let (mut sketch, mut rises, mut gains) = (Sketch::default(), Vec::new(), Vec::new());
    for _ in 0..count {
        let [size, demand, stock, cost] = [2..=7, 0..=9, 2..=9, 3..=20].map(|range| dice.whole(range));
        let top = dice.count(2..=8);
        let cap =
            if dice.chance(25) { ((demand + top as f64 + 1.0 - stock / 2.0) / size).ceil().max(0.0) } else { 20.0 };
        let choice = sketch.choice(dice.whole(3..=30));
        let rise = sketch.column(Stage::Uncertain, 0.0, (0.0, top as f64 + excess), shape.has_integer_set);
        let bought = sketch.column(Stage::Recourse, cost, (0.0, cap), true);
        sketch.row(demand, INFINITY, [(bought, size), (choice, stock), (rise, -1.0)]);
        let cost_of =
            |need: f64| Some((need / size).ceil().max(0.0)).filter(|&n| n <= cap).map_or(INFINITY, |n| cost * n);
        gains.push(
            [0.0, stock].map(|held| Vec::from_iter((0..=top).map(|up| cost_of(demand + up as f64 + excess - held)))),
        );
        rises.push(rise);
    }
    sketch.budget(&rises, budget as f64 + 0.5);
    sketch.tabulate("batches", |plan| {
        best_allocation(gains.iter().zip(plan).map(|(gains, &is_chosen)| &*gains[usize::from(is_chosen)]), budget)
    })
}

/// One of the offers that the plan has paid for is taken. The adversary raises the lowest prices to one level, so the
/// worst case lies inside a face of the set.
pub(crate) fn offers(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let count = dice.count(if shape.is_large { 6..=11 } else { 2..=4 });
    let prices: Vec<(f64, f64)> = (0..count).map(|_| (dice.whole(1..=30), dice.whole(5..=60))).collect();
    let (mut sketch, is_whole, budget) = (Sketch::default(), dice.chance(75), dice.whole(1..=2 * count) / 4.0);
    let rises = sketch.parameters(count, false);
    sketch.budget(&rises, budget);
    let (mut choices, mut taken) = (Vec::new(), Vec::new());
    for (&(price, spread), rise) in prices.iter().zip(rises) {
        let choice = sketch.choice(dice.whole(0..=24) / 4.0);
        let take = sketch.column(Stage::Recourse, price, (0.0, 1.0), is_whole);
        sketch.product(None, [rise, take], spread);
        sketch.row(-INFINITY, 0.0, [(take, 1.0), (choice, -1.0)]);
        choices.push(choice);
        taken.push((take, 1.0));
    }
    sketch.row(1.0, dice.pick(&[1.0, INFINITY]), taken);
    sketch.restrict(dice, &choices);
    sketch.tabulate("offers", |plan| {
        let mut open: Vec<(f64, f64)> = prices.iter().zip(plan).filter(|pair| *pair.1).map(|pair| *pair.0).collect();
        open.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut level, mut paid, mut rate) = (INFINITY, budget, 0.0);
        for (price, spread) in open {
            (paid, rate) = (paid + price / spread, rate + 1.0 / spread);
            level = level.min(paid / rate).min(price + spread);
        }
        level
    })
}

/// A continuous `u` spoils a share of what is bought. The loss is convex in it, so the worst case is a vertex all the same.
pub(crate) fn yields(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let count = dice.count(if shape.is_large { 3..=5 } else { 1..=2 });
    let mut sketch = Sketch::default();
    let (spoils, budget) = (sketch.parameters(count, shape.has_integer_set), dice.count(1..=count));
    sketch.budget(&spoils, budget as f64);
    let mut items = Vec::new();
    for spoil in spoils {
        let [cost, demand, stock] = [2..=9, 10..=20, 2..=9].map(|range| dice.whole(range));
        let (choice, share) = (sketch.choice(dice.whole(5..=60)), dice.whole(1..=4) / 8.0);
        let bought = sketch.amount(cost, dice.pick(&[INFINITY, 60.0]));
        let row = sketch.row(demand, INFINITY, [(bought, 1.0), (choice, stock)]);
        sketch.product(Some(row), [spoil, bought], -share);
        items.push(([cost * demand, cost * (demand - stock)], share / (1.0 - share)));
    }
    sketch.tabulate("yields", |plan| {
        let bills = || items.iter().zip(plan).map(|((bills, loss), &is_chosen)| (bills[usize::from(is_chosen)], loss));
        bills().map(|(bill, _)| bill).sum::<f64>() + largest(bills().map(|(bill, loss)| bill * loss), budget)
    })
}
