//! Reads the value of a builder's variable or expression out of a result.

use super::{Check, Response};
use crate::{Expression, Solution, Stage};

impl Solution {
    /// The value of a variable or expression of the solved problem, under the plan, its worst case and the recourse there.
    ///
    /// `None` if it needs a value that the run did not find.
    pub fn value(&self, of: impl Into<Expression>) -> Option<f64> {
        of.into().evaluate(|stage| match stage {
            Stage::First => self.first_stage.as_deref(),
            Stage::Uncertain => self.worst_case.as_deref(),
            Stage::Recourse => self.recourse.as_deref(),
        })
    }
}

impl Check {
    /// The value of the checked problem's uncertain or recourse variable, or of an expression of them, in the worst case.
    ///
    /// `None` if the run did not find it, or for a first-stage variable.
    pub fn value(&self, of: impl Into<Expression>) -> Option<f64> {
        of.into().evaluate(|stage| match stage {
            Stage::First => None,
            Stage::Uncertain => self.worst_case.as_deref(),
            Stage::Recourse => self.recourse.as_deref(),
        })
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
