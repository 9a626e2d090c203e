//! One generator for each kind of model. `size` counts its tasks, periods, sites, cases, shops or nodes.

use adaro::{Builder, Domain, Expression, Variable, sum};

/// A source of model data.
pub(crate) struct Data(pub(crate) u64);

impl Data {
    /// A whole number from `least` to `most`.
    fn draw(&mut self, least: usize, most: usize) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (least + (self.0 >> 33) as usize % (most - least + 1)) as f64
    }

    fn index(&mut self, count: usize) -> usize {
        self.draw(0, count - 1) as usize
    }

    fn places(&mut self, count: usize) -> Vec<(f64, f64)> {
        (0..count).map(|_| (self.draw(0, 100), self.draw(0, 100))).collect()
    }

    /// The lines of a ring, and half as many again across it.
    fn network(&mut self, size: usize) -> Vec<(usize, usize)> {
        let ring = (0..size).map(|node| (node, (node + 1) % size));
        ring.chain((0..size / 2).map(|half| (2 * half, (2 * half + 2 + self.index(size / 2)) % size))).collect()
    }
}

fn distance(from: (f64, f64), to: (f64, f64)) -> f64 {
    (from.0 - to.0).hypot(from.1 - to.1).round()
}

/// What the `flows` along `lines` bring into `node`.
fn inflow(lines: &[(usize, usize)], flows: &[Expression], node: usize) -> Expression {
    let sign = |&(from, to): &(usize, usize)| f64::from(to == node) - f64::from(from == node);
    sum(lines.iter().zip(flows).filter(|pair| sign(pair.0) != 0.0).map(|(line, flow)| sign(line) * flow))
}

/// Pay to shorten tasks, before a tenth of them overrun by half.
pub(crate) fn project(size: usize, data: &mut Data) -> Builder {
    let mut model = Builder::new();
    let overruns = model.budget_set("overrun", 0..size, 0.0..=1.0, (size / 10) as f64);
    let end = model.recourse("end", 0.0..);
    let (mut cost, mut finishes) = (40.0 * end, Vec::<Variable>::new());
    for (task, overrun) in overruns.into_iter().enumerate() {
        let length = data.draw(5, 30);
        let saved = model.first_stage(format!("saved{task}"), 0.0..=0.4 * length);
        let finish = model.recourse(format!("finish{task}"), 0.0..);
        for link in 0..3 {
            let earlier = task.checked_sub(1 + data.index(15)).map(|other| finishes[other]);
            let took = length + 0.5 * length * overrun - saved;
            model.constrain(format!("after{task}_{link}"), finish.at_least(took + sum(earlier)));
        }
        model.constrain(format!("end{task}"), end.at_least(finish));
        cost += data.draw(2, 25) * saved;
        finishes.push(finish);
    }
    model.minimize(cost);
    model
}

/// Order ahead for each period, and pay for stock and for backlog.
pub(crate) fn inventory(size: usize, data: &mut Data) -> Builder {
    let mut model = Builder::new();
    let swings = model.two_sided_budget_set("swing", 0..size, (size / 3) as f64);
    let (mut cost, mut level) = (Expression::from(0.0), Expression::from(0.0));
    for (period, swing) in swings.into_iter().enumerate() {
        let (order, loss) =
            (model.first_stage(format!("order{period}"), 0.0..), model.recourse(format!("loss{period}"), 0.0..));
        level += order - data.draw(80, 120) - data.draw(10, 40) * swing;
        model.constrain(format!("hold{period}"), loss.at_least(2.0 * &level));
        model.constrain(format!("owe{period}"), loss.at_least(-6.0 * &level));
        cost += order + loss;
    }
    model.minimize(cost);
    model
}

/// Open a third of the sites, of which two then fail.
pub(crate) fn median(size: usize, data: &mut Data) -> Builder {
    let (mut model, places) = (Builder::new(), data.places(size));
    let failures = model.budget_set("fails", 0..size, Domain::BINARY, 2.0);
    let open: Vec<_> = (0..size).map(|site| model.first_stage(format!("open{site}"), Domain::BINARY)).collect();
    model.constrain("count", sum(&open).equals((size / 3) as f64));
    let mut cost = Expression::from(0.0);
    for (customer, &place) in places.iter().enumerate() {
        let (weight, lost) = (data.draw(5, 20), model.recourse(format!("lost{customer}"), 0.0..));
        let mut served = Expression::from(lost);
        for site in 0..size {
            let share = model.recourse(format!("share{site}_{customer}"), 0.0..);
            model.constrain(format!("open{site}_{customer}"), share.at_most(open[site]));
            model.constrain(format!("alive{site}_{customer}"), (share + failures[site]).at_most(1.0));
            cost += weight * distance(places[site], place) * share;
            served += share;
        }
        model.constrain(format!("serve{customer}"), served.equals(1.0));
        cost += 200.0 * weight * lost;
    }
    model.minimize(cost);
    model
}

/// Open operating theatres and book cases into them, before three run long.
pub(crate) fn theatres(size: usize, data: &mut Data) -> Builder {
    let mut model = Builder::new();
    let delays = model.budget_set("delay", 0..size, 0.0..=1.0, 3.0);
    let lengths: Vec<Expression> = delays.iter().map(|&delay| data.draw(40, 190) + data.draw(20, 90) * delay).collect();
    let (mut cost, mut bookings) = (Expression::from(0.0), vec![Expression::from(0.0); size]);
    for room in 0..size / 3 {
        let (open, overtime) =
            (model.first_stage(format!("open{room}"), Domain::BINARY), model.recourse(format!("over{room}"), 0.0..));
        let mut load = Expression::from(0.0);
        for (case, (length, booked)) in lengths.iter().zip(&mut bookings).enumerate() {
            let here = model.first_stage(format!("book{case}_{room}"), Domain::BINARY);
            model.constrain(format!("use{case}_{room}"), here.at_most(open));
            load += length * here;
            *booked += here;
        }
        model.constrain(format!("day{room}"), load.at_most(480.0 * open + overtime));
        cost += 900.0 * open + 5.0 * overtime;
    }
    bookings
        .into_iter()
        .enumerate()
        .for_each(|(case, booked)| model.constrain(format!("once{case}"), booked.equals(1.0)));
    model.minimize(cost);
    model
}

/// Open and stock depots for two goods, before a fifth of the shops want half as much again of each.
pub(crate) fn supply(size: usize, data: &mut Data) -> Builder {
    let (mut model, shops, depots) = (Builder::new(), data.places(size), data.places(size / 3));
    let open: Vec<_> =
        (0..depots.len()).map(|depot| model.first_stage(format!("open{depot}"), Domain::BINARY)).collect();
    let (mut cost, mut loads) = (3000.0 * sum(&open), vec![Expression::from(0.0); depots.len()]);
    for good in 0..2 {
        let rises = model.budget_set(&format!("rise{good}_"), 0..size, 0.0..=1.0, (size / 5) as f64);
        let mut deliveries: Vec<Expression> =
            (0..size).map(|shop| model.recourse(format!("short{shop}_{good}"), 0.0..).into()).collect();
        cost += 40.0 * sum(&deliveries);
        for (depot, load) in loads.iter_mut().enumerate() {
            let stock = model.first_stage(format!("stock{depot}_{good}"), 0.0..);
            let sent: Vec<_> =
                (0..size).map(|shop| model.recourse(format!("send{depot}_{shop}_{good}"), 0.0..)).collect();
            model.constrain(format!("have{depot}_{good}"), sum(&sent).at_most(stock));
            for (shop, &amount) in sent.iter().enumerate() {
                deliveries[shop] += amount;
                cost += 0.2 * distance(depots[depot], shops[shop]) * amount;
            }
            cost += 3.0 * stock;
            *load += stock;
        }
        for (shop, delivery) in deliveries.into_iter().enumerate() {
            model.constrain(
                format!("need{shop}_{good}"),
                delivery.at_least(data.draw(30, 90) * (1.0 + 0.5 * rises[shop])),
            );
        }
    }
    loads
        .into_iter()
        .enumerate()
        .for_each(|(depot, load)| model.constrain(format!("size{depot}"), load.at_most(1500.0 * open[depot])));
    model.minimize(cost);
    model
}

/// Buy whole modules of capacity, so that all demands can be routed when four of them rise by 40%.
pub(crate) fn backbone(size: usize, data: &mut Data) -> Builder {
    let (mut model, lines) = (Builder::new(), data.network(size));
    let rises = model.budget_set("rise", 0..3 * size, 0.0..=1.0, 4.0);
    let mut loads = vec![Expression::from(0.0); lines.len()];
    for source in 0..size {
        let mut needs = vec![Expression::from(0.0); size];
        for &rise in &rises[3 * source..][..3] {
            needs[(source + 1 + data.index(size - 1)) % size] += data.draw(5, 40) * (1.0 + 0.4 * rise);
        }
        let flow = |(line, load): (usize, &mut Expression)| {
            let [forth, back] = ["forth", "back"].map(|way| model.recourse(format!("{way}{source}_{line}"), 0.0..));
            *load += forth + back;
            forth - back
        };
        let flows: Vec<Expression> = loads.iter_mut().enumerate().map(flow).collect();
        for (node, need) in needs.into_iter().enumerate().filter(|pair| pair.0 != source) {
            model.constrain(format!("node{source}_{node}"), inflow(&lines, &flows, node).equals(need));
        }
    }
    let mut cost = Expression::from(0.0);
    for (line, load) in loads.into_iter().enumerate() {
        let modules = model.first_stage(format!("modules{line}"), Domain::integer(0.0..));
        model.constrain(format!("link{line}"), load.at_most(50.0 * modules));
        cost += data.draw(30, 250) * modules;
    }
    model.minimize(cost);
    model
}

/// Double some lines of a DC network, before a quarter of the loads rise by 30%.
pub(crate) fn grid(size: usize, data: &mut Data) -> Builder {
    const LIMIT: f64 = 70.0;
    let (mut model, lines) = (Builder::new(), data.network(size));
    let rises = model.budget_set("rise", 0..size, 0.0..=1.0, (size / 4) as f64);
    let angles: Vec<_> = (0..size).map(|bus| model.recourse(format!("angle{bus}"), ..)).collect();
    let (mut cost, mut flows) = (Expression::from(0.0), Vec::new());
    for (line, &(from, to)) in lines.iter().enumerate() {
        let build = model.first_stage(format!("build{line}"), Domain::BINARY);
        let [old, new] = ["old", "new"].map(|age| model.recourse(format!("{age}{line}"), -LIMIT..=LIMIT));
        model.constrain(format!("ohm{line}"), old.equals(data.draw(5, 20) * (angles[from] - angles[to])));
        for (way, sign) in [("up", 1.0), ("down", -1.0)] {
            model.constrain(format!("most_{way}{line}"), (sign * new).at_most(LIMIT * build));
            model.constrain(format!("same_{way}{line}"), (sign * (new - old)).at_most(LIMIT * (1.0 - build)));
        }
        cost += data.draw(500, 1600) * build;
        flows.push(old + new);
    }
    for (bus, rise) in rises.into_iter().enumerate() {
        let plant = model.recourse(format!("plant{bus}"), 0.0..=if bus % 4 == 0 { 350.0 } else { 0.0 });
        let shed = model.recourse(format!("shed{bus}"), 0.0..);
        let load = data.draw(20, 80) * (1.0 + 0.3 * rise);
        model.constrain(format!("bus{bus}"), (inflow(&lines, &flows, bus) + plant + shed).equals(load));
        cost += data.draw(10, 60) * plant + 1000.0 * shed;
    }
    model.minimize(cost);
    model
}
