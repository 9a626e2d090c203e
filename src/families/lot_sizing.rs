//! Capacitated network lot-sizing (Bertsimas and de Ruiter, 2016).

use super::{DECIMALS, check_amount, check_size, rounded, uniform};
use crate::support::Random;
use crate::{Builder, Error, Expression, Problem, sum};

/// Stock `x` at each location; then move `y` between locations, over routes of limited capacity, to meet demands `u`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LotSizing {
    /// The number of locations. Default 5.
    pub locations: usize,
    /// How many locations may be at their peak at once. `None`, the default, is the square root of their number.
    pub budget: Option<f64>,
    /// The peak demand at one location, which is also the most that it can stock. Default 20.
    pub swing: f64,
    /// Selects the instance. Default 0.
    pub seed: u64,
}

impl Default for LotSizing {
    fn default() -> Self {
        Self { locations: 5, budget: None, swing: 20.0, seed: 0 }
    }
}

impl LotSizing {
    /// Draws an instance: locations are normal points in the plane, and moving a unit costs the distance.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn generate(&self) -> Result<Problem, Error> {
        let (size, peak) = (self.locations, self.swing);
        let budget = self.budget.unwrap_or((size as f64).sqrt());
        check_size("locations", size)?;
        check_amount("budget", budget)?;
        check_amount("swing", peak)?;

        let mut random = Random::new(self.seed);
        let points: Vec<[f64; 2]> = (0..size).map(|_| random.normal_point()).collect();
        let mut model = Builder::new();
        model.set_name(format!("lot-sizing-{size}-{}", self.seed));
        let stock: Vec<_> = (0..size).map(|place| model.first_stage(format!("x{place}"), 0.0..=peak)).collect();
        let mut cost = sum(&stock);
        let mut held: Vec<Expression> = stock.iter().map(Expression::from).collect();
        for (from, origin) in points.iter().enumerate() {
            for (to, destination) in points.iter().enumerate().filter(|&(to, _)| to != from) {
                let capacity = uniform(&mut random, 0.0, peak / (size - 1) as f64);
                let moved = model.recourse(format!("y{from}_{to}"), 0.0..=capacity);
                cost += rounded((origin[0] - destination[0]).hypot(origin[1] - destination[1]), DECIMALS) * moved;
                held[from] -= moved;
                held[to] += moved;
            }
        }
        let demand = model.budget_set("u", 0..size, 0.0..=peak, budget * peak);
        for (place, held) in held.into_iter().enumerate() {
            model.constrain(format!("balance{place}"), held.at_least(demand[place]));
        }
        model.minimize(cost);
        model.build()
    }
}
