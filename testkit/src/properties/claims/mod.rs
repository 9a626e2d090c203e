//! Every claim about a model whose answer is known by construction, under harsh disguises.
//!
//! The truth costs more than a solve, so each draw of cores yields several cases.

mod finding;
mod mip;
mod mixes;
mod scenes;
mod two_stage;

use adaro::{Method, Route};

pub(super) use finding::replay;
pub use mixes::{known_large, known_mip, known_two_stage};
pub use scenes::lead_to;

use super::without_panics;
use crate::disguise::harsh::{Recipe, Restated};
use crate::known::Core;
use crate::{Census, Verdict, is_staged};

/// How the product is run.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Settings {
    gap: f64,
    most_polls: u64,
    method: Method,
    route: Option<Route>,
    /// Which plan is given to `check`, if any: zero is the solution's, and another number moves one of its integers.
    checked_plan: Option<usize>,
    /// Only for a MIP.
    presolve: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { gap: 1e-4, most_polls: 500_000, method: Method::Auto, route: None, checked_plan: None, presolve: true }
    }
}

/// One run of the product.
#[derive(Clone)]
struct Case<'a> {
    cores: Vec<&'a Core>,
    recipe: Recipe,
    settings: Settings,
}

impl Case<'_> {
    /// Judges the case, whose cores add up to `whole`.
    fn enter(&self, whole: &Core, census: &mut Census) {
        census.cases += 1;
        if let Err(failure) = self.judge(whole, census) {
            census.note_failure(&failure, &whole.name, || finding::report(self, &failure));
        }
    }

    fn judge(&self, core: &Core, census: &mut Census) -> Verdict {
        let trial = Trial { core, restated: &self.recipe.apply(core), settings: self.settings };
        without_panics(
            || if is_staged(&core.model) { two_stage::judge(trial, census) } else { mip::judge(trial, census) },
        )
    }
}

/// A core, the model that the product is given for it, and how.
#[derive(Clone, Copy)]
struct Trial<'a> {
    core: &'a Core,
    restated: &'a Restated,
    settings: Settings,
}

impl Trial<'_> {
    /// A value of the restated objective, as a cost of the core.
    fn cost(self, value: f64) -> f64 {
        value / self.restated.cost_unit
    }

    /// Whether the cost `low` is at most the cost `high`, but for rounding. Either may be infinite.
    fn is_at_most(self, low: f64, high: f64) -> bool {
        /// The error allowed in a cost, relatively and in the user's units.
        const TOLERANCE: f64 = 2e-6;
        let size = self.core.magnitude.max(high.abs()) + self.cost(1.0).abs().max(1.0);
        low <= high || (low - high).is_finite() && low - high <= TOLERANCE * size + self.restated.cost_rounding()
    }

    /// No tolerance excuses a bound past the exact optimum.
    fn ensure_bound(self, bound: Option<f64>) -> Verdict {
        let is_true = |bound: f64| bound.is_finite() && self.is_at_most(self.cost(bound), self.core.optimum);
        ensure!(bound.is_none_or(is_true), "the bound is false; {bound:?}");
        Ok(())
    }
}
