//! Location-transportation (Atamtürk and Zhang, 2007).

use super::{DECIMALS, check_amount, check_size, rounded, uniform};
use crate::support::Random;
use crate::{Builder, Domain, Error, Expression, Problem, sum};

/// Open facilities `z` and size them `x`; then ship `y` to customers whose demand has risen by the shares `u`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Location {
    /// The number of sites. Default 10.
    pub facilities: usize,
    /// The number of customers. Default 10.
    pub customers: usize,
    /// How many customers may be at their peak at once. `None`, the default, is half of them.
    pub budget: Option<f64>,
    /// A customer's peak lies above its base demand by between a fifth of this share and all of it. Default 0.5.
    pub swing: f64,
    /// Whether to use Zeng and Zhao's costs, about a hundred times the paper's. Default false.
    pub costly: bool,
    /// Selects the instance. Default 0.
    pub seed: u64,
}

impl Default for Location {
    fn default() -> Self {
        Self { facilities: 10, customers: 10, budget: None, swing: 0.5, costly: false, seed: 0 }
    }
}

impl Location {
    /// Draws an instance. If the capacities drawn cannot meet every peak at once, they are scaled up until they can.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn generate(&self) -> Result<Problem, Error> {
        let budget = self.budget.unwrap_or(self.customers as f64 / 2.0);
        check_size("facilities", self.facilities)?;
        check_size("customers", self.customers)?;
        check_amount("budget", budget)?;
        check_amount("swing", self.swing)?;

        let mut random = Random::new(self.seed);
        let demands = self.draw_demands(&mut random);
        let capacities = self.draw_capacities(&mut random, demands.iter().map(|(base, rise)| base + rise).sum());
        let (price, cheapest_route) = if self.costly { (100.0, 1.0) } else { (1.0, 0.0) };

        let mut model = Builder::new();
        model.set_name(format!("location-{}-{}-{}", self.facilities, self.customers, self.seed));
        let mut cost = Expression::default();
        let mut delivered = vec![Expression::default(); self.customers];
        for (site, capacity) in capacities.into_iter().enumerate() {
            let size = model.first_stage(format!("x{site}"), 0.0..);
            let open = model.first_stage(format!("z{site}"), Domain::BINARY);
            cost += uniform(&mut random, 0.1 * price, price) * size + uniform(&mut random, price, 10.0 * price) * open;
            let routes: Vec<_> = (0..self.customers).map(|to| model.recourse(format!("y{site}_{to}"), 0.0..)).collect();
            for (route, total) in routes.iter().zip(&mut delivered) {
                cost += uniform(&mut random, cheapest_route, 10.0 * price) * route;
                *total += route;
            }
            model.constrain(format!("open{site}"), size.at_most(capacity * open));
            model.constrain(format!("supply{site}"), size.at_least(sum(routes)));
        }
        let u = model.budget_set("u", 0..self.customers, 0.0..=1.0, budget);
        for (customer, (total, (base, rise))) in delivered.into_iter().zip(demands).enumerate() {
            model.constrain(format!("demand{customer}"), total.at_least(base + rise * u[customer]));
        }
        model.minimize(cost);
        model.build()
    }

    /// Each customer's base demand, and how far it can rise.
    fn draw_demands(&self, random: &mut Random) -> Vec<(f64, f64)> {
        let draw = |_| {
            let base = uniform(random, 10.0, 500.0);
            (base, uniform(random, base * self.swing / 5.0, base * self.swing))
        };
        (0..self.customers).map(draw).collect()
    }

    fn draw_capacities(&self, random: &mut Random, peak_demand: f64) -> Vec<f64> {
        /// Room to spare, so that rounding cannot leave the scaled capacities short.
        const MARGIN: f64 = 1.001;
        let drawn: Vec<f64> = (0..self.facilities).map(|_| uniform(random, 200.0, 700.0)).collect();
        let scale = (MARGIN * peak_demand / drawn.iter().sum::<f64>()).max(1.0);
        drawn.into_iter().map(|capacity| rounded(capacity * scale, DECIMALS)).collect()
    }
}
