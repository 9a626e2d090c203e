//! What the search remembers of the root, and the reduced-cost fixing that follows from it.

use crate::mip::relaxation::{PricedBound, Relaxation};
use crate::mip::rows::SavedBasis;

#[derive(Clone)]
pub(super) struct Root {
    /// The LP's latest objective, which bounds the whole tree. Infinite if it has never been optimal.
    pub(super) objective: f64,
    /// The objective before any cut.
    pub(super) first_objective: f64,
    pub(super) basis: SavedBasis,
    /// The reduced costs that go with `objective`, and the objective limit that they were last applied to.
    prices: Vec<PricedBound>,
    priced_limit: f64,
    /// Visits after the first.
    pub(super) returns: u32,
    pub(super) idle_visits: u32,
    /// The solve's effort when the latest visit ended.
    pub(super) left_at: u64,
    /// The objective limit when the tree was started.
    pub(super) planted_limit: f64,
}

impl Root {
    pub(super) fn new() -> Self {
        Self {
            objective: f64::NEG_INFINITY,
            first_objective: f64::NEG_INFINITY,
            basis: SavedBasis::default(),
            prices: Vec::new(),
            priced_limit: f64::INFINITY,
            returns: 0,
            idle_visits: 0,
            left_at: 0,
            planted_limit: f64::INFINITY,
        }
    }

    pub(super) fn record(&mut self, relaxation: &Relaxation) {
        (self.objective, self.priced_limit) = (relaxation.lp.bound(), f64::INFINITY);
        self.prices.clear();
        self.prices.extend(relaxation.priced_bounds());
    }

    /// Moves the domain to the root and fixes what the reduced costs allow. Returns whether any point is left.
    pub(super) fn enter(&mut self, relaxation: &mut Relaxation, limit: f64) -> bool {
        if limit < self.priced_limit {
            self.priced_limit = limit;
            let room = limit - self.objective;
            self.prices.iter().for_each(|price| relaxation.domain.deduce_globally(price.implied(room)));
        }
        relaxation.domain.return_to_root(relaxation.lp.work())
    }
}
