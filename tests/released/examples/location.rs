//! Location-transportation, stated with the builder: which sites to open and how large, before demand is known.

use adaro::{Builder, Domain, Options, sum};

// The data of Zeng and Zhao (2013).
const OPENING_COSTS: [f64; 3] = [400.0, 414.0, 326.0];
const CAPACITY_COSTS: [f64; 3] = [18.0, 25.0, 20.0];
const SHIPPING_COSTS: [[f64; 3]; 3] = [[22.0, 33.0, 24.0], [33.0, 23.0, 30.0], [20.0, 25.0, 27.0]];
const BASE_DEMANDS: [f64; 3] = [206.0, 274.0, 220.0];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let all = [0, 1, 2];
    let mut model = Builder::new();
    let open = all.map(|i| model.first_stage(format!("open{i}"), Domain::BINARY));
    let size = all.map(|i| model.first_stage(format!("size{i}"), 0.0..));
    let ship = all.map(|i| all.map(|j| model.recourse(format!("ship{i}_{j}"), 0.0..)));
    let surge = model.budget_set("surge", all, 0.0..=1.0, 1.8);
    model.constrain("neighbours", (surge[0] + surge[1]).at_most(1.2));

    let demand = all.map(|j| BASE_DEMANDS[j] + 40.0 * surge[j]);
    for i in all {
        model.constrain(format!("built{i}"), size[i].at_most(800.0 * open[i]));
        model.constrain(format!("supply{i}"), sum(ship[i]).at_most(size[i]));
    }
    for j in all {
        model.constrain(format!("demand{j}"), sum(all.map(|i| ship[i][j])).at_least(&demand[j]));
    }
    let building = sum(all.map(|i| OPENING_COSTS[i] * open[i] + CAPACITY_COSTS[i] * size[i]));
    let shipping = sum(all.map(|i| sum(all.map(|j| SHIPPING_COSTS[i][j] * ship[i][j]))));
    model.minimize(building + shipping);

    let solution = adaro::solve(&model.build()?, &Options::default())?;
    let cost = solution.objective.ok_or("no plan is proved")?;
    println!("{}, with a worst-case cost of {cost:.0}", solution.status.name());
    println!("sizes: {:.1?}", size.map(|size| solution.value(size).unwrap_or(f64::NAN)));
    println!("worst demands: {:.1?}", demand.map(|demand| solution.value(demand).unwrap_or(f64::NAN)));
    Ok(())
}
