//! A distributionally robust model: order stock against past demands whose true weights are not known.
//!
//! The weights are the uncertain parameters, and each multiplies the recourse of its own sample.

use adaro::{Builder, Options, sum};

const DEMANDS: [f64; 8] = [62.0, 75.0, 81.0, 88.0, 94.0, 103.0, 118.0, 140.0];
const PRICE: f64 = 4.0;
const RUSH_PRICE: f64 = 9.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The most weight that may move away from equal shares: the total variation distance.
    for radius in [0.0, 0.1, 0.2, 0.4] {
        let mut model = Builder::new();
        let stock = model.first_stage("stock", 0.0..);
        let weights = model.box_set("weight", 0..DEMANDS.len(), 0.0..=1.0);
        let gains = model.budget_set("gain", 0..DEMANDS.len(), 0.0..=1.0, radius);
        model.constrain("total", sum(&weights).equals(1.0));
        let mut cost = PRICE * stock;
        for (sample, demand) in DEMANDS.into_iter().enumerate() {
            model.constrain(
                format!("near{sample}"),
                weights[sample].at_most(1.0 / DEMANDS.len() as f64 + gains[sample]),
            );
            let rush = model.recourse(format!("rush{sample}"), 0.0..);
            model.constrain(format!("serve{sample}"), (stock + rush).at_least(demand));
            cost += RUSH_PRICE * weights[sample] * rush;
        }
        model.minimize(cost);

        let solution = adaro::solve(&model.build()?, &Options::default())?;
        let (stock, cost) = solution.value(stock).zip(solution.objective).ok_or("no plan is proved")?;
        println!("radius {radius:.1}: order {stock:.0}, for a worst expected cost of {cost:.1}");
    }
    Ok(())
}
