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

    /// Whether the worst case of every plan is reached at some point of the set, as far as the model's form can tell.
    ///
    /// If not, it may only be approached, and a run may end with true bounds that do not meet. That needs a continuous
    /// `u` in a row, and a recourse that is integer or is multiplied by a continuous `u`.
    pub fn attains_worst_case(&self) -> bool {
        let (model, stages) = (self.model(), self.stages());
        let is_continuous = |column: usize| stages[column] == Stage::Uncertain && !model.columns[column].integer;
        let in_products = || self.products().filter(|product| is_continuous(product.columns[0]));
        let entries = self.rows_of(Stage::Recourse).flat_map(|row| &model.rows[row].entries);
        let is_in_a_row = entries.into_iter().any(|entry| entry.1 != 0.0 && is_continuous(entry.0))
            || in_products().any(|product| product.row.is_some());
        let is_curved = in_products().any(|product| stages[product.columns[1]] == Stage::Recourse);
        !(is_in_a_row && (is_curved || self.integer_recourse().is_some()))
    }
}
