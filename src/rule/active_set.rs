//! The recourse columns that move and the constraints that bind, under sampled scenarios.

use super::constraints::Constraints;
use crate::support::sparse::dot;

/// A recourse this near a bound or a side is on it.
const TIGHT: f64 = 1e-6;

/// What the best recourses of some scenarios have in common.
#[derive(Clone)]
pub(crate) struct ActiveSet {
    /// For each `y`, the bound that it never left, if there is one.
    pub(super) rest: Vec<Option<f64>>,
    /// For each constraint, whether it was ever tight, and whether it was ever not.
    pub(super) is_tight: Vec<bool>,
    pub(super) is_slack: Vec<bool>,
    is_empty: bool,
}

impl ActiveSet {
    pub(crate) fn new(constraints: &Constraints) -> Self {
        let rest = constraints.bounds.iter().map(|&(lower, upper)| (lower == upper).then_some(lower)).collect();
        let mut is_tight: Vec<bool> = constraints.list.iter().map(|constraint| constraint.is_equation).collect();
        is_tight[Constraints::COST] = true;
        Self { rest, is_slack: vec![false; is_tight.len()], is_tight, is_empty: true }
    }

    /// Takes in the best recourse `y` under `u`, and says whether it showed anything new.
    pub(crate) fn observe(&mut self, constraints: &Constraints, u: &[f64], y: &[f64]) -> bool {
        let before = self.size();
        for ((rest, &(lower, upper)), &value) in self.rest.iter_mut().zip(&constraints.bounds).zip(y) {
            let on = [lower, upper].into_iter().find(|bound| lower == upper || (value - bound).abs() <= TIGHT);
            *rest = on.filter(|_| self.is_empty || on == *rest);
        }
        for (index, constraint) in constraints.list.iter().enumerate() {
            let level = dot(&constraint.recourse, y) + dot(&constraint.link.uncertain, u);
            let seen = if level >= constraint.side - TIGHT { &mut self.is_tight } else { &mut self.is_slack };
            seen[index] = true;
        }
        self.is_empty = false;
        self.size() > before
    }

    fn size(&self) -> usize {
        self.rest.iter().filter(|rest| rest.is_none()).count()
            + self.is_tight.iter().filter(|&&is_tight| is_tight).count()
    }
}
