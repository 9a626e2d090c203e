//! Cuts for demands that are met through fixed charges: the dicut and `(l, S)` inequalities of network design and
//! lot sizing (Barany, Van Roy and Wolsey, 1984), found by mixing the rows along a path (Gunluk and Pochet, 2001).
//!
//! Each step of a path says `sum of weight * supply >= demand`. A supply is zero unless its switch is on, so either
//! some switch is on or the other supplies meet the demand. Each step answers for the rise in demand over the last.

use super::cut::{CANCELLED, Cut};
use super::generator::{Generator, RESOLUTION};
use super::point::{DISTANCE_TOLERANCE, Position};
use crate::mip::sparse::{Accumulator, UpperSum};

/// The share of the demand that the LP's point must leave unmet.
const MIN_SHORTFALL: f64 = 1e-3;

/// A variable's distance from its bound on one side.
#[derive(Clone, Copy, Debug)]
struct Supply {
    variable: usize,
    /// Its largest weight in any step.
    weight: f64,
    /// The rises in demand of the steps that hold it.
    share: f64,
}

pub(super) struct Mixer {
    supplies: Vec<Supply>,
    /// For each variable, its place among the supplies.
    places: Vec<Option<u32>>,
    demand: f64,
    /// The most violated mixture so far: its relative shortfall, demand and supplies.
    best: (f64, f64, Vec<Supply>),
}

/// The side that a supply is measured from.
fn way(position: &Position) -> usize {
    usize::from(position.switch.is_none() && -position.value - position.bounds[1] < position.value - position.bounds[0])
}

impl Supply {
    /// The integer that stands in for the supply, if it lowers the cut's activity; and that activity.
    fn cheaper_form(&self, positions: &[Position]) -> (Option<(usize, usize)>, f64) {
        let position = &positions[self.variable];
        let way = way(position);
        let plain = self.weight * position.plain_distance(way);
        let switch = if position.is_integer { Some((self.variable, way)) } else { position.switch };
        let switched =
            switch.map_or(f64::INFINITY, |(integer, way)| self.share * positions[integer].plain_distance(way));
        if switched < plain + DISTANCE_TOLERANCE
            && (switched < plain || !position.is_integer || self.share < self.weight)
        {
            (switch, switched)
        } else {
            (None, plain)
        }
    }
}

impl Mixer {
    pub(super) fn new(num_variables: usize) -> Self {
        Self { supplies: Vec::new(), places: vec![None; num_variables], demand: 0.0, best: (0.0, 0.0, Vec::new()) }
    }

    /// Takes `sign * equation >= 0` as the next step, if it raises the demand.
    pub(super) fn add_step(&mut self, positions: &[Position], equation: &Accumulator, sign: f64) {
        let terms = || {
            equation.entries().filter(|entry| entry.1.abs() > CANCELLED).map(|(variable, coefficient)| {
                let way = way(&positions[variable]);
                (variable, [sign, -sign][way] * coefficient, positions[variable].bounds[way])
            })
        };
        let mut surplus = UpperSum::default();
        terms().for_each(|(_, weight, bound)| surplus.add(weight * bound));
        let demand = -surplus.safe();
        let rise = demand - self.demand;
        if !demand.is_finite() || rise <= RESOLUTION * equation.peak().max(1.0) {
            return;
        }
        self.demand = demand;
        for (variable, weight, _) in terms().filter(|term| term.1 > 0.0 && positions[term.0].range() > 0.0) {
            let place = *self.places[variable].get_or_insert_with(|| {
                self.supplies.push(Supply { variable, weight, share: 0.0 });
                self.supplies.len() as u32 - 1
            });
            let supply = &mut self.supplies[place as usize];
            (supply.weight, supply.share) = (supply.weight.max(weight), supply.share + rise);
        }
        let shortfall = 1.0 - self.supplies.iter().map(|supply| supply.cheaper_form(positions).1).sum::<f64>() / demand;
        if shortfall > self.best.0.max(MIN_SHORTFALL) {
            (self.best.0, self.best.1) = (shortfall, demand);
            self.best.2.clone_from(&self.supplies);
        }
    }

    /// Ends a path, and adds its most violated cut if it has one.
    pub(super) fn finish(&mut self, generator: &mut Generator) {
        if self.best.0 > 0.0 {
            let positions = generator.positions;
            let (mut entries, mut limit) = (Vec::new(), UpperSum::new(-self.best.1));
            for supply in &self.best.2 {
                let ((variable, way), weight) = match supply.cheaper_form(positions).0 {
                    Some(switch) => (switch, supply.share),
                    None => ((supply.variable, way(&positions[supply.variable])), supply.weight),
                };
                entries.push((variable, [-weight, weight][way]));
                limit.add(-weight * positions[variable].bounds[way]);
            }
            generator.emit_over_variables(&Cut { entries, limit: limit.safe() });
        }
        self.supplies.drain(..).for_each(|supply| self.places[supply.variable] = None);
        (self.demand, self.best.0) = (0.0, 0.0);
    }
}
