//! Outages: buy capacity at five plants, of which any two may fail, and then respond to the failure that happens.
//!
//! The failures are binary uncertain parameters, and the capacity that they take is a product of `u` and `x`.

use adaro::{Builder, Domain, Options, sum};

const CAPACITY_COSTS: [f64; 5] = [4.0, 5.0, 6.0, 8.0, 9.0];
const RUNNING_COSTS: [f64; 5] = [3.0, 2.0, 2.0, 1.0, 1.0];
const DEMAND: f64 = 120.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let plants = [0, 1, 2, 3, 4];
    let mut model = Builder::new();
    let capacity = plants.map(|i| model.first_stage(format!("capacity{i}"), 0.0..=60.0));
    let failed = model.budget_set("failed", plants, Domain::BINARY, 2.0);
    let output = plants.map(|i| model.recourse(format!("output{i}"), 0.0..));
    let shed = model.recourse("shed", 0.0..=20.0);

    for i in plants {
        model.constrain(format!("available{i}"), output[i].at_most(capacity[i] * (1.0 - failed[i])));
    }
    model.constrain("demand", (sum(output) + shed).equals(DEMAND));
    model.minimize(sum(plants.map(|i| CAPACITY_COSTS[i] * capacity[i] + RUNNING_COSTS[i] * output[i])) + 15.0 * shed);
    let problem = model.build()?;

    let options = Options::default();
    let solution = adaro::solve(&problem, &options)?;
    let cost = solution.objective.ok_or("no plan is proved")?;
    println!("{}, with a worst-case cost of {cost:.1}", solution.status.name());
    println!("capacities: {:.1?}", capacity.map(|capacity| solution.value(capacity).unwrap_or(f64::NAN)));
    println!("worst failures: {:?}", plants.map(|i| solution.value(failed[i]).unwrap_or(f64::NAN)));

    if let Some(plan) = &solution.first_stage {
        let mut scenario = vec![0.0; failed.len()];
        scenario[failed[0].index()] = 1.0;
        let response = adaro::respond(&problem, plan, &scenario, &options)?;
        println!("outputs if plant 0 fails: {:.1?}", output.map(|output| response.value(output).unwrap_or(f64::NAN)));
    }
    Ok(())
}
