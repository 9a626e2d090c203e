//! Which problems have a cost that is convex in `u`.

use std::ops::Deref;

use super::{Problem, Stage};

/// A problem whose recourse is continuous, with fixed costs and coefficients.
///
/// A [`Form`](crate::form::Form) can be made from nothing else. Vertices, ascent, affine rules and Benders cuts all
/// read a `Form`, so no other problem can reach them.
#[derive(Clone, Copy)]
pub(crate) struct Convex<'a>(&'a Problem);

impl Deref for Convex<'_> {
    type Target = Problem;

    fn deref(&self) -> &Problem {
        self.0
    }
}

impl Problem {
    pub(crate) fn as_convex(&self) -> Option<Convex<'_>> {
        (self.integer_recourse().is_none() && self.recourse_product().is_none()).then_some(Convex(self))
    }

    /// The first recourse column that is integer.
    pub(crate) fn integer_recourse(&self) -> Option<usize> {
        self.columns_of(Stage::Recourse).find(|&column| self.model().columns[column].integer)
    }

    /// The first product of an uncertain and a recourse column.
    pub(crate) fn recourse_product(&self) -> Option<[usize; 2]> {
        self.products().map(|product| product.columns).find(|&[_, other]| self.stages()[other] == Stage::Recourse)
    }

    /// Whether the model's form ensures that the worst case of a plan is reached in finitely many steps.
    ///
    /// If not, it may only be approached, and a run may end with true bounds that do not meet. That is so with a
    /// continuous `u` in a row and an integer recourse; and with any `u` in a row, if a continuous one multiplies the
    /// recourse.
    pub fn attains_worst_case(&self) -> bool {
        let (model, stages) = (self.model(), self.stages());
        let is_continuous = |column: usize| !model.columns[column].integer;
        let entries = self.rows_of(Stage::Recourse).flat_map(|row| &model.rows[row].entries);
        let linear = entries.filter(|entry| entry.1 != 0.0 && stages[entry.0] == Stage::Uncertain).map(|entry| entry.0);
        let multiplied = self.products().filter(|product| product.row.is_some()).map(|product| product.columns[0]);
        let mut factors = self.products().map(|product| product.columns);
        let is_curved = factors.any(|[u, other]| is_continuous(u) && stages[other] == Stage::Recourse);
        let has_jumps = self.integer_recourse().is_some();
        !linear.chain(multiplied).any(|u| is_curved || (has_jumps && is_continuous(u)))
    }
}
