//! The plain data of the simplex's interface: outcomes, variables and bases.

use crate::Stop;

/// What an LP solve proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LpStatus {
    /// Primal and dual feasible in the user's units.
    Optimal,
    /// Proved by [`farkas_ray`](crate::Simplex::farkas_ray).
    Infeasible,
    /// [`values`](crate::Simplex::values) is a feasible point and [`unbounded_ray`](crate::Simplex::unbounded_ray)
    /// an improving direction.
    Unbounded,
    /// The optimum is proved no better than the cutoff; [`objective`](crate::Simplex::objective) is the proved bound,
    /// and [`duals`](crate::Simplex::duals) the multipliers that prove it.
    Cutoff,
    /// Nothing is proved. An iteration limit is [`Stop::MethodLimit`]. The solver stays usable.
    Stopped(Stop),
}

/// How an LP is brought to its optimal basis. What is claimed always comes from the simplex and its checks.
///
/// Without the cargo feature `interior`, all of these mean the simplex alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LpAlgorithm {
    /// The simplex, until its counted work shows that the interior-point method is likely to be quicker.
    #[default]
    Auto,
    /// The simplex alone.
    Simplex,
    /// The interior-point method and a crossover. The simplex finishes, or takes over if they fail.
    Interior,
}

/// A column, or the logical variable that equals a row's activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    /// The column with this index.
    Column(usize),
    /// The activity of the row with this index.
    Row(usize),
}

/// Where a column, or a row's activity, sits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasisStatus {
    /// In the basis: its value follows from the others.
    Basic,
    /// Held at its lower bound.
    AtLower,
    /// Held at its upper bound.
    AtUpper,
    /// Held at zero, for want of a bound within a million of it.
    Zero,
}

impl BasisStatus {
    /// The nearest status that the bounds allow.
    #[inline]
    pub(super) fn fitted_to(self, (lower, upper): (f64, f64)) -> Self {
        match self {
            Self::Basic => self,
            Self::AtUpper if upper < f64::INFINITY => self,
            _ if lower > f64::NEG_INFINITY => Self::AtLower,
            _ if upper < f64::INFINITY => Self::AtUpper,
            _ => Self::Zero,
        }
    }

    /// The side on which a reduced cost is dual feasible.
    #[inline]
    pub(super) fn favoured_by(reduced_cost: f64) -> Self {
        if reduced_cost < 0.0 { Self::AtUpper } else { Self::AtLower }
    }

    /// The value at which a variable is held; zero if it is basic.
    #[inline]
    pub(super) fn value(self, (lower, upper): (f64, f64)) -> f64 {
        match self {
            Self::AtLower => lower,
            Self::AtUpper => upper,
            Self::Basic | Self::Zero => 0.0,
        }
    }
}

/// The status of every column and row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Basis {
    /// One status for each column.
    pub columns: Vec<BasisStatus>,
    /// One status for each row's activity.
    pub rows: Vec<BasisStatus>,
}
