//! Unit commitment with capacity expansion (after Bertsimas, Litvinov, Sun, Zhao and Zheng, 2013).

use super::ieee14::{GENERATORS, Generator, LINES, LOADS};
use super::{check_amount, check_size};
use crate::{Builder, Domain, Error, Expression, Problem, Variable, sum};

/// Expand (`z`) and commit (`on`, `start`) the generators of the IEEE 14-bus system; then dispatch `y` to meet loads
/// that have moved by the shares `u`, within ramp and line limits.
///
/// The data are fixed, so there is no seed. Every unit is off before the first hour, and no reserve is held.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct UnitCommitment {
    /// The horizon. Past 24 hours the day's loads repeat. Default 24.
    pub hours: usize,
    /// How many loads may be off nominal in each hour. `None`, the default, lets all of them be.
    pub budget: Option<f64>,
    /// The share by which a load may move up or down. Default 0.05.
    pub swing: f64,
    /// Multiplies the limits on ramping from one hour to the next. Default 1.
    pub ramp_factor: f64,
    /// What each line can carry, in MW. Default 135.
    pub line_limit: f64,
}

impl Default for UnitCommitment {
    fn default() -> Self {
        Self { hours: 24, budget: None, swing: 0.05, ramp_factor: 1.0, line_limit: 135.0 }
    }
}

impl UnitCommitment {
    /// Builds the instance.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn generate(&self) -> Result<Problem, Error> {
        check_size("hours", self.hours)?;
        check_amount("budget", self.budget.unwrap_or(0.0))?;
        check_amount("swing", self.swing)?;
        check_amount("ramp factor", self.ramp_factor)?;
        check_amount("line limit", self.line_limit)?;

        let mut model = Builder::new();
        model.set_name(format!("unit-commitment-{}", self.hours));
        let mut cost = Expression::default();
        let outputs = GENERATORS.each_ref().map(|unit| self.add_generator(&mut model, unit, &mut cost));
        for hour in 0..self.hours {
            let supplies = GENERATORS.iter().zip(&outputs).map(|(unit, output)| (unit.bus, output[hour].into()));
            let mut injections: Vec<(usize, Expression)> = supplies.collect();
            for (load, deviation) in LOADS.iter().zip(self.add_deviations(&mut model, hour)) {
                injections.push((load.bus, -load.nominal(hour) * (1.0 + self.swing * deviation)));
            }
            self.add_network(&mut model, hour, &injections);
        }
        model.minimize(cost);
        model.build()
    }

    /// Adds one generator's variables, rows and costs, and returns its output in each hour.
    fn add_generator(&self, model: &mut Builder, unit: &Generator, cost: &mut Expression) -> Vec<Variable> {
        let bus = unit.bus;
        let expansion = unit.expansion * model.first_stage(format!("z{bus}"), 0.0..=1.0);
        *cost += unit.expansion_cost * &expansion;
        let (mut states, mut outputs) = (Vec::<Variable>::new(), Vec::<Variable>::new());
        for hour in 0..self.hours {
            let on = model.first_stage(format!("on{bus}_{hour}"), Domain::BINARY);
            let start = model.first_stage(format!("start{bus}_{hour}"), Domain::BINARY);
            let output = model.recourse(format!("y{bus}_{hour}"), 0.0..);
            *cost += unit.running_cost * on + unit.start_cost * start + unit.energy_cost * output;
            model.constrain(format!("starts{bus}_{hour}"), (on - sum(states.last())).at_most(start));
            if let Some(before) = outputs.last() {
                let ramp = self.ramp_factor * unit.ramp;
                model.constrain(format!("rampup{bus}_{hour}"), (output - before).at_most(ramp));
                model.constrain(format!("rampdown{bus}_{hour}"), (output - before).at_least(-ramp));
            } else {
                model.constrain(format!("rampup{bus}_{hour}"), output.at_most(unit.ramp));
            }
            model.constrain(format!("running{bus}_{hour}"), output.at_most((unit.capacity + unit.expansion) * on));
            model.constrain(format!("built{bus}_{hour}"), output.at_most(unit.capacity + &expansion));
            states.push(on);
            outputs.push(output);
        }
        add_minimum_times(model, unit, &states);
        outputs
    }

    /// How far each load is from nominal in one hour, between -1 and 1.
    fn add_deviations(&self, model: &mut Builder, hour: usize) -> Vec<Expression> {
        let indices = LOADS.iter().map(|load| format!("{}_{hour}", load.bus));
        match self.budget {
            Some(budget) => model.two_sided_budget_set("u", indices, budget),
            None => model.box_set("u", indices, -1.0..=1.0).into_iter().map(Expression::from).collect(),
        }
    }

    /// The power that enters at the buses adds up to zero, and overloads no line.
    fn add_network(&self, model: &mut Builder, hour: usize, injections: &[(usize, Expression)]) {
        model.constrain(format!("balance{hour}"), sum(injections.iter().map(|(_, power)| power)).equals(0.0));
        for line in &LINES {
            let flow = sum(injections.iter().map(|(bus, power)| line.shift_factor(*bus) * power));
            let name = format!("Line{}To{}", line.from, line.to);
            model.constrain(format!("{name}_max{hour}"), flow.clone().at_most(self.line_limit));
            model.constrain(format!("{name}_min{hour}"), flow.at_least(-self.line_limit));
        }
    }
}

/// A unit that has just been switched on, or off, stays so for its minimum time.
fn add_minimum_times(model: &mut Builder, unit: &Generator, on: &[Variable]) {
    let bus = unit.bus;
    for hour in 0..on.len() {
        let switched_on = on[hour] - sum(on[..hour].last());
        for (later, state) in on.iter().enumerate().skip(hour + 1).take(unit.minimum_hours - 1) {
            model.constrain(format!("minup{bus}_{hour}_{later}"), switched_on.clone().at_most(state));
            if hour > 0 {
                model.constrain(format!("mindown{bus}_{hour}_{later}"), (state - &switched_on).at_most(1.0));
            }
        }
    }
}
