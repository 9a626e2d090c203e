//! The worst `u` for a given `x`: one oracle a file.

pub(crate) mod auto;
pub(crate) mod paper;

use adaro_solver::Stop;

use crate::form::Units;
use crate::recourse::Priced;

/// What an oracle learnt about one plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct Finding {
    /// The worst scenarios met, worst first.
    pub(crate) scenarios: Vec<Priced>,
    /// A proof that every `u` has a recourse, at a total cost of at most this.
    pub(crate) proved_cost: Option<f64>,
    /// The best recourse under the worst scenario, and its total cost, where finding that again would be dear.
    pub(crate) recourse: Option<(Vec<f64>, f64)>,
}

impl Finding {
    /// These scenarios, worst first, and no proof.
    pub(crate) fn of(scenarios: Vec<Priced>) -> Self {
        Self { scenarios, ..Self::default() }
    }

    /// Takes in a proof that no `u` costs more than `limit`, which is infinite if there is none.
    ///
    /// If one of the scenarios refutes it, it is left out, and this fails with [`Stop::Numerical`].
    pub(crate) fn add_proof(&mut self, limit: f64, units: &Units) -> Result<(), Stop> {
        if units.refutes(self.worst_cost(), limit) {
            return Err(Stop::Numerical);
        }
        self.proved_cost = (limit < f64::INFINITY).then(|| limit.max(self.worst_cost()));
        Ok(())
    }

    /// The highest cost met.
    pub(crate) fn worst_cost(&self) -> f64 {
        self.scenarios.first().map_or(f64::NEG_INFINITY, |scenario| scenario.cost)
    }
}
