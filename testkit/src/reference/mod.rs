//! Slow solvers in exact rational arithmetic. They take the product's `Model` as data, and share none of its code.

mod search;
mod simplex;
mod two_stage;
mod vertices;

use adaro::Stage;
use adaro_solver::Model;
use dashu_ratio::RBig;

pub use two_stage::{Class, NoReference, TwoStage};

use crate::stages_of;

/// An exact number.
pub type Number = RBig;

/// The exact value of a finite float.
pub fn exact(value: f64) -> Number {
    Number::try_from(value).expect("a finite number")
}

/// The float nearest to `value`.
pub fn approximate(value: &Number) -> f64 {
    value.to_f64().value()
}

/// The truth about a problem, in its own sense.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Truth {
    /// The optimal value.
    Optimal(f64),
    /// Nothing is feasible.
    Infeasible,
    /// The objective improves without limit.
    Unbounded,
}

impl Truth {
    /// The optimum as a cost, given the sign of the sense: infinite if infeasible, and minus that if unbounded.
    pub fn cost(self, sign: f64) -> f64 {
        match self {
            Self::Optimal(value) => sign * value,
            Self::Infeasible => f64::INFINITY,
            Self::Unbounded => f64::NEG_INFINITY,
        }
    }
}

/// The least cost of a program, ordered from best to worst.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Cost {
    Unbounded,
    Finite(Number),
    Infeasible,
}

impl Cost {
    fn truth(&self, model: &Model) -> Truth {
        match self {
            Self::Unbounded => Truth::Unbounded,
            Self::Finite(cost) => Truth::Optimal(model.sense.sign() * approximate(cost) + model.offset),
            Self::Infeasible => Truth::Infeasible,
        }
    }
}

/// A closed interval; `None` is no limit.
#[derive(Clone, Debug, Default)]
struct Interval {
    lower: Option<Number>,
    upper: Option<Number>,
}

impl Interval {
    fn new(lower: f64, upper: f64) -> Self {
        Self { lower: lower.is_finite().then(|| exact(lower)), upper: upper.is_finite().then(|| exact(upper)) }
    }

    fn point(value: Number) -> Self {
        Self { lower: Some(value.clone()), upper: Some(value) }
    }

    fn is_empty(&self) -> bool {
        matches!((&self.lower, &self.upper), (Some(lower), Some(upper)) if lower > upper)
    }

    /// The end that `value` lies beyond, if any.
    fn broken_end(&self, value: &Number) -> Option<&Number> {
        self.lower.as_ref().filter(|&lower| value < lower).or(self.upper.as_ref().filter(|&upper| value > upper))
    }

    fn end(&self, upwards: bool) -> Option<&Number> {
        if upwards { self.upper.as_ref() } else { self.lower.as_ref() }
    }

    fn intersect(&mut self, other: Self) {
        self.lower = self.lower.take().into_iter().chain(other.lower).max();
        self.upper = self.upper.take().into_iter().chain(other.upper).min();
    }

    fn widened(&self, slack: &Number) -> Self {
        Self { lower: self.lower.as_ref().map(|end| end - slack), upper: self.upper.as_ref().map(|end| end + slack) }
    }

    fn minus(&self, amount: &Number) -> Self {
        Self { lower: self.lower.as_ref().map(|end| end - amount), upper: self.upper.as_ref().map(|end| end - amount) }
    }
}

/// Column indices with coefficients. A column may repeat.
type Terms = Vec<(usize, Number)>;

fn evaluate(terms: &[(usize, Number)], values: &[Number]) -> Number {
    terms.iter().fold(Number::ZERO, |total, (column, factor)| total + factor * &values[*column])
}

/// A minimisation.
#[derive(Clone, Debug, Default)]
struct Program {
    costs: Terms,
    bounds: Vec<Interval>,
    rows: Vec<(Terms, Interval)>,
    integers: Vec<usize>,
    sos1: Vec<Vec<usize>>,
}

impl Program {
    /// The linear part of `model`, without its constant.
    fn of(model: &Model) -> Self {
        let columns = || model.columns.iter().enumerate();
        let terms = |entries: &[(usize, f64)]| entries.iter().map(|&(column, value)| (column, exact(value))).collect();
        Self {
            costs: columns().map(|(index, column)| (index, exact(model.sense.sign() * column.cost))).collect(),
            bounds: model.columns.iter().map(|column| Interval::new(column.lower, column.upper)).collect(),
            rows: model.rows.iter().map(|row| (terms(&row.entries), Interval::new(row.lower, row.upper))).collect(),
            integers: columns().filter(|(_, column)| column.integer).map(|(index, _)| index).collect(),
            sos1: model.sos1.iter().map(|set| set.members().to_vec()).collect(),
        }
    }
}

/// Solves an LP, or a MIP with SOS-1 sets. Every integer column must have finite bounds.
///
/// `None` if the search would take too long.
pub fn solve(model: &Model) -> Option<Truth> {
    const MOST_NODES: usize = 600;
    Some(search::minimise_within(&Program::of(model), MOST_NODES)?.0.truth(model))
}

/// A size that no column needs to pass: with the planner's missing bounds set to it, `solve` still finds `truth`.
/// Infinite if there is none, as for an unbounded model.
pub(crate) fn reach_of(plain: &Model, truth: Truth, solve: impl Fn(&Model) -> Option<Truth>) -> f64 {
    /// Above every value of a generated set, and every value that most generated models need.
    const REACH: f64 = 1e5;
    let mut boxed = plain.clone();
    for (column, _) in boxed.columns.iter_mut().zip(stages_of(plain)).filter(|pair| pair.1 != Stage::Uncertain) {
        column.lower = if column.lower.is_finite() { column.lower } else { -REACH };
        column.upper = if column.upper.is_finite() { column.upper } else { REACH };
    }
    let stands = truth == Truth::Infeasible || (truth != Truth::Unbounded && solve(&boxed) == Some(truth));
    if stands { REACH } else { f64::INFINITY }
}
