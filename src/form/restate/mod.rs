//! Restates a form so that its spelling does not decide its speed. Plans, costs and feasibility stay as they are.
//!
//! `docs/proofs.md` gives the arguments. The [gate](crate::gate) still holds every result against the stated rows.

mod recourse;
mod set;

use super::Form;
use crate::set::{absorb_bounds, tidied};

impl Form {
    /// The same problem in its plainest spelling.
    pub(crate) fn restated(mut self) -> Self {
        absorb_bounds(&mut self.first);
        self.first.rows.retain(|row| row.lower.is_finite() || row.upper.is_finite());
        self.set = tidied(&self.set);
        set::eliminate_definitions(&mut self);
        set::split_absolute_values(&mut self);
        recourse::absorb_bounds(&mut self);
        recourse::isolate_definitions(&mut self);
        self
    }
}
