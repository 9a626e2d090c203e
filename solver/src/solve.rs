//! One-call solving of an LP or MIP: options, the result, and the choice of path.

use std::sync::Arc;

use crate::{Basis, Control, Event, LpAlgorithm, Model, ModelError, Progress, Reply, Stop};

/// Settings for [`solve`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The search ends once the [`relative_gap`] is at most this. Default 1e-4.
    pub gap: f64,
    /// The gap is relative to at least this size of objective. Default 1, as in [`relative_gap`].
    pub gap_floor: f64,
    /// The search also ends once objective and bound differ by at most this. Default 0.
    pub absolute_gap: f64,
    /// How far a MIP solution may miss a row, a bound, a whole value or an SOS-1 zero. Default 1e-6.
    pub feasibility_tolerance: f64,
    /// Only solutions better than this are sought; [`Status::Cutoff`] says that there is none.
    pub cutoff: Option<f64>,
    /// The search ends at the first solution that is at least this good.
    pub target: Option<f64>,
    /// The most branch-and-bound nodes to solve.
    pub node_limit: Option<u64>,
    /// A value for each column. Its integer values are completed to a first solution if they can be.
    pub start: Option<Vec<f64>>,
    /// Whether to simplify the model first. Default true.
    pub presolve: bool,
    /// For [`solve_lazy`]: a model that starts with the same columns, and whose symmetries the caller knows to hold
    /// for the whole problem, lazy rows included. Without one, a lazy solve uses no symmetry.
    pub symmetries_of: Option<Arc<Model>>,
    /// How an LP, or the first LP of a search, is solved. Default [`LpAlgorithm::Auto`].
    pub lp_algorithm: LpAlgorithm,
    /// The most threads for the tree search and the interior-point method, from rayon's current pool; 0 is all of
    /// them. Default 1.
    ///
    /// The result is the same for any number. The search of [`solve_lazy`] uses one, as does a build without the
    /// feature `parallel`.
    pub threads: usize,
    /// The [work](Solution::work) after which the tree is split into parts that threads can share. Default 1e8, about a
    /// tenth of a second. It is split on one thread too, which keeps the result the same; `u64::MAX` prevents that.
    pub parallel_after: u64,
    /// The deadline and cancellation.
    pub control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            gap: 1e-4,
            gap_floor: 1.0,
            absolute_gap: 0.0,
            feasibility_tolerance: 1e-6,
            cutoff: None,
            target: None,
            node_limit: None,
            start: None,
            presolve: true,
            symmetries_of: None,
            lp_algorithm: LpAlgorithm::Auto,
            threads: 1,
            parallel_after: 100_000_000,
            control: Control::default(),
        }
    }
}

/// What a call of [`solve`] proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The values are feasible, and within the gap of the bound.
    Optimal,
    /// No point is feasible.
    Infeasible,
    /// The values are feasible, and stay so along the ray, on which the objective improves without limit.
    Unbounded,
    /// No feasible point is better than the cutoff. There are values only if a callback tightened it past them.
    Cutoff,
    /// The values are feasible, but the gap is open.
    Feasible,
    /// No feasible point is known.
    NoSolution,
}

impl Status {
    /// The name used in result files, such as `no_solution`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Cutoff => "cutoff",
            Self::Feasible => "feasible",
            Self::NoSolution => "no_solution",
        }
    }
}

/// The result of [`solve`], in the model's own sense and units. Vectors that do not apply are empty.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// What is proved.
    pub status: Status,
    /// Why the solve ended.
    pub stop: Stop,
    /// The objective at `values`; `None` if there are none or the model is unbounded.
    pub objective: Option<f64>,
    /// A proved finite limit on the optimum, from the other side.
    pub bound: Option<f64>,
    /// A feasible value for each column.
    pub values: Vec<f64>,
    /// For an optimal LP, as in [`Simplex::duals`](crate::Simplex::duals).
    pub duals: Vec<f64>,
    /// For an optimal LP, as in [`Simplex::reduced_costs`](crate::Simplex::reduced_costs).
    pub reduced_costs: Vec<f64>,
    /// For an optimal LP, a basis of the original model.
    pub basis: Option<Basis>,
    /// For an infeasible LP, as in [`Simplex::farkas_ray`](crate::Simplex::farkas_ray).
    pub farkas_ray: Vec<f64>,
    /// For an unbounded model, as in [`Simplex::unbounded_ray`](crate::Simplex::unbounded_ray).
    pub unbounded_ray: Vec<f64>,
    /// Simplex pivots.
    pub iterations: u64,
    /// Branch-and-bound nodes.
    pub nodes: u64,
    /// Deterministic effort, as in [`Simplex::work`](crate::Simplex::work).
    pub work: u64,
}

impl Solution {
    /// A result that holds no point and no bound.
    pub(crate) fn bare(status: Status, stop: Stop) -> Self {
        Self {
            status,
            stop,
            objective: None,
            bound: None,
            values: Vec::new(),
            duals: Vec::new(),
            reduced_costs: Vec::new(),
            basis: None,
            farkas_ray: Vec::new(),
            unbounded_ray: Vec::new(),
            iterations: 0,
            nodes: 0,
            work: 0,
        }
    }

    /// The [`relative_gap`] between objective and bound, if both are known.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}

/// `|a - b| / max(min(|a|, |b|), 1)`: the gap between two bounds on an optimum.
pub fn relative_gap(a: f64, b: f64) -> f64 {
    if a.is_finite() && b.is_finite() { (a - b).abs() / a.abs().min(b.abs()).max(1.0) } else { f64::INFINITY }
}

/// Solves an LP, or a MIP with integer columns and SOS-1 sets, from scratch.
///
/// # Errors
/// If the model fails [`Model::validate`] or holds a product of columns.
pub fn solve(model: &Model, options: &Options) -> Result<Solution, ModelError> {
    model.validate_linear()?;
    if is_lp(model) { Ok(crate::presolve::solve_lp(model, options)) } else { crate::mip::solve(model, options, None) }
}

/// Like [`solve`], with a callback that watches the search: see [`Event`] and [`Reply`].
///
/// Unless it replies, the search is the very same. An LP is solved without a search, and so without a call.
///
/// # Errors
/// As for [`solve`], and if the callback adds a row.
pub fn solve_with(
    model: &Model,
    options: &Options,
    mut callback: impl FnMut(Event<'_>, &Progress, &mut Reply),
) -> Result<Solution, ModelError> {
    if is_lp(model) {
        return solve(model, options);
    }
    model.validate_linear()?;
    crate::mip::solve(model, options, Some(&mut callback))
}

/// Solves a model that has more rows than it states. The callback sees each [`Event::Candidate`] before it is accepted,
/// and refuses it by adding rows.
///
/// Nothing is deduced from the absence of a row, so there is no presolve, and no symmetry but that of
/// [`Options::symmetries_of`]. The model may be an LP, but the result holds no duals.
///
/// # Errors
/// As for [`solve`], and if the callback adds a row that [`Model::validate`] would refuse.
pub fn solve_lazy(
    model: &Model,
    options: &Options,
    mut callback: impl FnMut(Event<'_>, &Progress, &mut Reply),
) -> Result<Solution, ModelError> {
    model.validate_linear()?;
    crate::mip::solve_lazy(model, options, &mut callback)
}

fn is_lp(model: &Model) -> bool {
    model.sos1.is_empty() && !model.columns.iter().any(|column| column.integer)
}
