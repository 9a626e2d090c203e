//! Reads the value of a builder's variable or expression out of a result.

use super::{Check, Response};
use crate::{Expression, Solution, Stage};

impl Solution {
    /// The value of a variable or expression of the solved problem, under the plan and its worst case.
    ///
    /// `None` if it needs a value that the run did not find, or the recourse, which [`respond`](crate::respond) gives.
    pub fn value(&self, of: impl Into<Expression>) -> Option<f64> {
        of.into().evaluate(|stage| match stage {
            Stage::First => self.first_stage.as_deref(),
            Stage::Uncertain => self.worst_case.as_deref(),
            Stage::Recourse => None,
        })
    }
}

impl Check {
    /// The value of the checked problem's uncertain variable, or of an expression of them, in the worst case.
    ///
    /// `None` if there is no worst case, or for a variable of another stage.
    pub fn value(&self, of: impl Into<Expression>) -> Option<f64> {
        of.into().evaluate(|stage| self.worst_case.as_deref().filter(|_| stage == Stage::Uncertain))
    }
}

impl Response {
    /// The value of the problem's recourse variable, or of an expression of them.
    ///
    /// `None` if there is no recourse, or for a variable of another stage.
    pub fn value(&self, of: impl Into<Expression>) -> Option<f64> {
        of.into().evaluate(|stage| self.recourse.as_deref().filter(|_| stage == Stage::Recourse))
    }
}
