//! Following the central path: the predictor and corrector of Mehrotra (1992), and more correctors (Gondzio, 1996).

use super::form::{Form, Side, norm};
use super::iterate::{Iterate, Lengths, Residuals};
use super::system::{Layout, System};
use crate::Stop;
use crate::meter::Meter;

const MAX_ITERATIONS: usize = 200;

/// For the forecast of the work: the iterations of a usual run, and the solves in each.
const USUAL_ITERATIONS: usize = 30;
const USUAL_SOLVES: usize = 4;

/// The run ends after this many iterations without progress, as on an LP that has no optimum.
const PATIENCE: usize = 15;

/// Below this error, rounding is the likely cause of a stall, and fewer such iterations are put up with.
const ENDGAME_ERROR: f64 = 1e-6;
const ENDGAME_PATIENCE: usize = 3;

/// As few are put up with once the error has grown by this factor.
const DIVERGENCE: f64 = 1e3;

/// The run also ends without progress once the products of slacks and multipliers are this share of the error.
const SPENT_SHARE: f64 = 1e-3;

/// An iteration makes progress if it leaves this share of the least error so far.
const PROGRESS_SHARE: f64 = 0.9;

/// The share of the way to the boundary that a step goes.
const STEP_SHARE: f64 = 0.9995;

/// The least share of the first corrector that is taken.
const MIN_WEIGHT: f64 = 0.3;

const MAX_CORRECTORS: usize = 4;

/// A further corrector aims at a step this much longer, and is the last unless it gains the given share of that.
const AIMED_GAIN: f64 = 0.2;
const USEFUL_SHARE: f64 = 0.1;

/// It moves the products that are beyond this factor of their target.
const CENTRAL_RANGE: f64 = 10.0;

/// The best point of a run.
#[derive(Debug)]
pub(crate) struct Estimate {
    pub(crate) values: Vec<f64>,
    pub(crate) duals: Vec<f64>,
    /// The largest of the relative primal infeasibility, dual infeasibility and gap.
    pub(crate) error: f64,
}

/// An LP whose Newton equations have been analysed.
#[derive(Debug)]
pub(crate) struct Interior {
    form: Form,
    sides: Vec<Side>,
    layout: Layout,
}

impl Interior {
    pub(crate) fn new(form: Form, meter: &mut Meter) -> Result<Self, Stop> {
        Ok(Self { sides: form.sides(), layout: Layout::new(&form, meter)?, form })
    }

    fn direction_work(&self) -> usize {
        self.layout.solve_work() + 4 * self.form.pass_work() + 15 * self.sides.len()
    }

    /// A forecast of the work of [`run`](Self::run).
    pub(crate) fn expected_work(&self) -> u64 {
        let iteration = self.layout.factorise_work().saturating_add(USUAL_SOLVES * self.direction_work());
        (iteration as u64).saturating_mul(USUAL_ITERATIONS as u64)
    }

    /// Iterates until the error is within `tolerance`, or stops falling.
    pub(crate) fn run(&self, tolerance: f64, threads: usize, meter: &mut Meter) -> Result<Estimate, Stop> {
        let Self { form, sides, layout } = self;
        let mut system = System::new(form, layout, threads, meter)?;
        let mut point = Iterate::start(form, sides, &mut system, meter)?;
        let mut best = Estimate { values: point.values.clone(), duals: point.duals.clone(), error: f64::INFINITY };
        let (mut least_errors, mut idle) = ([f64::INFINITY; 3], 0);
        for _ in 0..MAX_ITERATIONS {
            let residuals = point.residuals(form, sides);
            let errors = point.errors(form, &residuals);
            let error = norm(&errors);
            idle += 1;
            for (least, &error) in least_errors.iter_mut().zip(&errors) {
                // An error that is far below the best point's largest one has nothing left to give.
                if error < PROGRESS_SHARE * *least && *least >= PROGRESS_SHARE * best.error.min(1.0) {
                    idle = 0;
                }
                *least = least.min(error);
            }
            if error < best.error {
                best = Estimate { values: point.values.clone(), duals: point.duals.clone(), error };
            }
            let patience = if best.error < ENDGAME_ERROR { ENDGAME_PATIENCE } else { PATIENCE };
            // With the products all but gone, no step can mend what rounding has left of the equations.
            let is_spent = idle > 0 && point.relative_products(form) < SPENT_SHARE * best.error.min(SPENT_SHARE);
            let diverges = idle >= ENDGAME_PATIENCE && error > DIVERGENCE * best.error;
            if error <= tolerance || is_spent || diverges || error.is_infinite() || idle >= patience {
                break;
            }
            meter.add(4 * form.pass_work());
            match system.factorise(point.weights(sides), meter) {
                Err(Stop::Numerical) => break,
                outcome => outcome?,
            }
            let direction = self.direction(&point, &residuals, &system, meter)?;
            point.step(&direction, point.lengths(&direction, STEP_SHARE));
        }
        Ok(best)
    }

    fn direction(
        &self,
        point: &Iterate,
        residuals: &Residuals,
        system: &System,
        meter: &mut Meter,
    ) -> Result<Iterate, Stop> {
        let mut solve = |residuals, changes: &[f64]| point.direction(&self.sides, residuals, changes, system, meter);
        let mut changes: Vec<_> = point.slacks.iter().zip(&point.multipliers).map(|(a, b)| -a * b).collect();
        let mut direction = solve(residuals, &changes)?;
        let lengths = point.lengths(&direction, 1.0);
        let predicted = point.products(&direction, lengths).sum::<f64>();
        let target = point.complementarity() * (predicted / -changes.iter().sum::<f64>()).min(1.0).powi(3);
        for ((change, slack), multiplier) in changes.iter_mut().zip(&direction.slacks).zip(&direction.multipliers) {
            *change = target - slack * multiplier;
        }
        let removed = residuals.removed();
        let correction = solve(&removed, &changes)?;
        let least_weight = (lengths.primal * lengths.dual).max(MIN_WEIGHT);
        let (weights, mut lengths) = point.weigh(&direction, &correction, least_weight);
        direction.step(&correction, weights);
        for _ in 0..(1 + self.layout.factorise_work() / (2 * self.direction_work())).min(MAX_CORRECTORS) {
            if lengths.primal.min(lengths.dual) > 1.0 - AIMED_GAIN / 2.0 {
                break;
            }
            let longer = |length: f64| (length + AIMED_GAIN).min(1.0);
            let aim = Lengths { primal: longer(lengths.primal), dual: longer(lengths.dual) };
            for (change, product) in changes.iter_mut().zip(point.products(&direction, aim)) {
                let central = product.max(target / CENTRAL_RANGE).min(target * CENTRAL_RANGE);
                *change = (central - product).max(-target * CENTRAL_RANGE);
            }
            let correction = solve(&removed, &changes)?;
            let (weights, reached) = point.weigh(&direction, &correction, 0.0);
            direction.step(&correction, weights);
            let gain = reached.primal + reached.dual - lengths.primal - lengths.dual;
            lengths = reached;
            if gain < USEFUL_SHARE * AIMED_GAIN {
                break;
            }
        }
        Ok(direction)
    }
}
