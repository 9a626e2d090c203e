//! Variables, the expressions that operators make of them, and the constraints that compare expressions.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use adaro_solver::as_bound;

use crate::Stage;

/// A handle on one variable of a [`Builder`](super::Builder).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub(super) builder: usize,
    pub(super) column: usize,
    pub(super) stage: Stage,
    pub(super) index: usize,
}

impl Variable {
    /// When the variable's value is chosen.
    pub fn stage(self) -> Stage {
        self.stage
    }

    /// The variable's position in a plan, a scenario or a recourse vector, as its stage decides.
    pub fn index(self) -> usize {
        self.index
    }

    /// The constraint `self <= right`.
    pub fn at_most(self, right: impl Into<Expression>) -> Constraint {
        Expression::from(self).at_most(right)
    }

    /// The constraint `self >= right`.
    pub fn at_least(self, right: impl Into<Expression>) -> Constraint {
        Expression::from(self).at_least(right)
    }

    /// The constraint `self = right`.
    pub fn equals(self, right: impl Into<Expression>) -> Constraint {
        Expression::from(self).equals(right)
    }

    /// The constraint `lower <= self <= upper`.
    pub fn between(self, lower: f64, upper: f64) -> Constraint {
        Expression::from(self).between(lower, upper)
    }
}

/// A constant, plus multiples of variables, plus multiples of products of two variables.
///
/// Numbers, variables and expressions combine with `+`, `-` and `*`, and divide by numbers. No operator fails:
/// [`Builder::build`](super::Builder::build) reports a product that a two-stage problem cannot hold.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Expression {
    pub(super) constant: f64,
    pub(super) terms: Vec<(Variable, f64)>,
    pub(super) products: Vec<([Variable; 2], f64)>,
    /// Whether three or more variables were multiplied. Such terms are not kept.
    pub(super) is_cubic: bool,
}

/// A condition on variables, for [`Builder::constrain`](super::Builder::constrain).
#[derive(Clone, Debug)]
#[must_use = "a constraint holds only once it is passed to `Builder::constrain`"]
pub struct Constraint {
    pub(super) body: Expression,
    pub(super) lower: f64,
    pub(super) upper: f64,
}

/// The sum of some variables or expressions; zero if there are none.
pub fn sum<T: Into<Expression>>(terms: impl IntoIterator<Item = T>) -> Expression {
    terms.into_iter().sum()
}

impl Expression {
    /// The constraint `self <= right`.
    pub fn at_most(self, right: impl Into<Self>) -> Constraint {
        (self - right.into().into_side()).between(f64::NEG_INFINITY, 0.0)
    }

    /// The constraint `self >= right`.
    pub fn at_least(self, right: impl Into<Self>) -> Constraint {
        (self - right.into().into_side()).between(0.0, f64::INFINITY)
    }

    /// The constraint `self = right`.
    pub fn equals(self, right: impl Into<Self>) -> Constraint {
        (self - right).between(0.0, 0.0)
    }

    /// The constraint `lower <= self <= upper`.
    pub fn between(self, lower: f64, upper: f64) -> Constraint {
        Constraint { body: self, lower, upper }
    }

    /// The value given those of each stage, or `None` if one that is needed is missing.
    pub(crate) fn evaluate<'a>(&self, values: impl Fn(Stage) -> Option<&'a [f64]>) -> Option<f64> {
        let value = |variable: Variable| values(variable.stage)?.get(variable.index).copied();
        let terms = self.terms.iter().map(|&(variable, factor)| Some(factor * value(variable)?));
        let products = self.products.iter().map(|&([a, b], factor)| Some(factor * value(a)? * value(b)?));
        let total: f64 = terms.chain(products).sum::<Option<f64>>()?;
        (!self.is_cubic).then_some(self.constant + total)
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = Variable> {
        self.terms.iter().map(|term| term.0).chain(self.products.iter().flat_map(|product| product.0))
    }

    /// A constant of 1e20 must become infinite before the other side's constant is taken from it.
    fn into_side(self) -> Self {
        Self { constant: as_bound(self.constant), ..self }
    }

    fn is_constant(&self) -> bool {
        self.terms.is_empty() && self.products.is_empty() && !self.is_cubic
    }

    fn map_numbers(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.constant = change(self.constant);
        self.terms.iter_mut().for_each(|term| term.1 = change(term.1));
        self.products.iter_mut().for_each(|product| product.1 = change(product.1));
        self
    }

    fn times(self, right: Self) -> Self {
        if right.is_constant() {
            return self.map_numbers(|number| number * right.constant);
        }
        if self.is_constant() {
            return right.times(self);
        }
        let mut result = Self::from(self.constant * right.constant);
        for (side, other) in [(&self, &right), (&right, &self)] {
            result.is_cubic |= side.is_cubic || !side.products.is_empty();
            if other.constant != 0.0 {
                result.terms.extend(side.terms.iter().map(|&(variable, factor)| (variable, factor * other.constant)));
            }
        }
        for &(a, left_factor) in &self.terms {
            result.products.extend(right.terms.iter().map(|&(b, right_factor)| ([a, b], left_factor * right_factor)));
        }
        result
    }
}

impl From<f64> for Expression {
    fn from(constant: f64) -> Self {
        Self { constant, ..Self::default() }
    }
}

impl From<Variable> for Expression {
    fn from(variable: Variable) -> Self {
        Self { terms: vec![(variable, 1.0)], ..Self::default() }
    }
}

impl From<&Variable> for Expression {
    fn from(variable: &Variable) -> Self {
        Self::from(*variable)
    }
}

impl From<&Self> for Expression {
    fn from(expression: &Self) -> Self {
        expression.clone()
    }
}

impl<T: Into<Self>> AddAssign<T> for Expression {
    fn add_assign(&mut self, right: T) {
        let right = right.into();
        self.constant += right.constant;
        self.terms.extend(right.terms);
        self.products.extend(right.products);
        self.is_cubic |= right.is_cubic;
    }
}

impl<T: Into<Self>> SubAssign<T> for Expression {
    fn sub_assign(&mut self, right: T) {
        self.add_assign(right.into().neg());
    }
}

impl<T: Into<Self>> Sum<T> for Expression {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// The operators with `$operand` on the left, and with a number on the left of it.
macro_rules! operators {
    ($($operand:ty),*) => {$(
        impl<T: Into<Expression>> Add<T> for $operand {
            type Output = Expression;
            fn add(self, right: T) -> Expression {
                let mut result = Expression::from(self);
                result.add_assign(right);
                result
            }
        }

        impl<T: Into<Expression>> Sub<T> for $operand {
            type Output = Expression;
            fn sub(self, right: T) -> Expression {
                self.add(right.into().neg())
            }
        }

        impl<T: Into<Expression>> Mul<T> for $operand {
            type Output = Expression;
            fn mul(self, right: T) -> Expression {
                Expression::from(self).times(right.into())
            }
        }

        impl Div<f64> for $operand {
            type Output = Expression;
            fn div(self, divisor: f64) -> Expression {
                Expression::from(self).map_numbers(|number| number / divisor)
            }
        }

        impl Neg for $operand {
            type Output = Expression;
            fn neg(self) -> Expression {
                Expression::from(self).map_numbers(Neg::neg)
            }
        }

        operators!(@number $operand: Add add, Sub sub, Mul mul);
    )*};
    (@number $operand:ty: $($operator:ident $method:ident),*) => {$(
        impl $operator<$operand> for f64 {
            type Output = Expression;
            fn $method(self, right: $operand) -> Expression {
                Expression::from(self).$method(right)
            }
        }
    )*};
}

operators!(Variable, &Variable, Expression, &Expression);
