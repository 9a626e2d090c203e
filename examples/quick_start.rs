//! Quick-start units: commit slow units a day ahead, and switch fast ones on once the load is known.
//!
//! The switches of the fast units are binary recourse.

use adaro::{Builder, Domain, Expression, Options, sum};

const LOADS: [f64; 6] = [150.0, 170.0, 230.0, 260.0, 240.0, 180.0];
/// The load may be this much higher in any two hours.
const PEAK: f64 = 45.0;
/// Each unit's least and most output, its cost for an hour on, and its cost for each unit of output.
const SLOW: [[f64; 4]; 2] = [[80.0, 180.0, 900.0, 18.0], [40.0, 100.0, 700.0, 24.0]];
const FAST: [[f64; 4]; 2] = [[20.0, 50.0, 250.0, 45.0], [10.0, 30.0, 120.0, 60.0]];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Builder::new();
    let peaks = model.budget_set("peak", 0..LOADS.len(), Domain::BINARY, 2.0);
    let (mut cost, mut switches) = (Expression::default(), vec![Vec::new(); SLOW.len() + FAST.len()]);
    for (hour, load) in LOADS.into_iter().enumerate() {
        let mut outputs = Vec::new();
        for (unit, [least, most, fixed, price]) in SLOW.into_iter().chain(FAST).enumerate() {
            let name = format!("on{unit}_{hour}");
            let on = if unit < SLOW.len() {
                model.first_stage(name, Domain::BINARY)
            } else {
                model.recourse(name, Domain::BINARY)
            };
            let output = model.recourse(format!("output{unit}_{hour}"), 0.0..);
            model.constrain(format!("least{unit}_{hour}"), output.at_least(least * on));
            model.constrain(format!("most{unit}_{hour}"), output.at_most(most * on));
            cost += fixed * on + price * output;
            outputs.push(output);
            switches[unit].push(on);
        }
        model.constrain(format!("balance{hour}"), sum(outputs).equals(load + PEAK * peaks[hour]));
    }
    model.minimize(cost);

    let solution = adaro::solve(&model.build()?, &Options::default())?;
    println!("{}, at a cost of {:.0}", solution.status.name(), solution.worst_cost.ok_or("no plan is found")?);
    let chart = |row: &[adaro::Variable]| -> String {
        row.iter().map(|&on| if solution.value(on) == Some(1.0) { '#' } else { '.' }).collect()
    };
    println!("{}  the worst peaks", chart(&peaks));
    for (unit, row) in switches.iter().enumerate() {
        println!("{}  unit {unit}, {}", chart(row), if unit < SLOW.len() { "committed" } else { "started for them" });
    }
    Ok(())
}
