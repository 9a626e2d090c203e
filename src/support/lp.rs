//! How the methods call the engine: shared tolerances, and failures turned into honest stops.
//!
//! Tolerances are absolute, in the natural units of [`Form`](crate::form::Form).

use adaro_solver::{Column, Control, Event, LpStatus, Model, Options, Progress, Reply, Row, Simplex, Solution, Stop};

/// How far the LPs that choose a plan or a scenario may miss a row or bound.
pub(crate) const PRIMAL_TOLERANCE: f64 = 1e-8;
/// How far a recourse may miss a row or bound. It is looser, so that a plan passes the scenarios it was built for.
pub(crate) const RECOURSE_TOLERANCE: f64 = 2e-7;
/// How far a reduced cost may have the wrong sign.
pub(crate) const DUAL_TOLERANCE: f64 = 1e-8;
/// How far an integer column may be from a whole value.
pub(crate) const INTEGER_TOLERANCE: f64 = 1e-7;
/// A value this near a bound differs from it by rounding alone.
pub(crate) const ROUNDING: f64 = 1e-11;

/// A bound this far beyond zero would drown a value that is measured from it.
const FAR_BOUND: f64 = 1e6;

/// A bound to measure a column from, and the direction that leads away from it, if one is near enough.
pub(crate) fn near_bound((lower, upper): (f64, f64)) -> Option<(f64, f64)> {
    [(lower, 1.0), (upper, -1.0)].into_iter().find(|(bound, direction)| direction * bound > -FAR_BOUND)
}

/// A simplex solver for a model that a method derived. That can only fail if a number overflowed on the way.
pub(crate) fn build(model: &Model, control: &Control) -> Result<Simplex, Stop> {
    let mut lp = Simplex::new(model).map_err(|_| Stop::Numerical)?;
    lp.set_control(control.clone());
    lp.set_tolerances(PRIMAL_TOLERANCE, DUAL_TOLERANCE);
    Ok(lp)
}

/// Settings for a MIP that a method derived.
pub(crate) fn mip_options(gap: f64, control: &Control) -> Options {
    let mut options = Options::default();
    options.gap = gap;
    options.feasibility_tolerance = INTEGER_TOLERANCE;
    options.control = control.clone();
    options
}

/// Solves a model that a method derived, from scratch.
pub(crate) fn solve(model: &Model, options: &Options) -> Result<Solution, Stop> {
    adaro_solver::solve(model, options).map_err(|_| Stop::Numerical)
}

/// Like [`solve`], but ends with [`Stop::MethodLimit`] after about `work`.
pub(crate) fn solve_within(model: &Model, options: &Options, work: u64) -> Result<Solution, Stop> {
    let watch = |_: Event<'_>, progress: &Progress, reply: &mut Reply| {
        if progress.work > work {
            reply.stop(Stop::MethodLimit);
        }
    };
    adaro_solver::solve_with(model, options, watch).map_err(|_| Stop::Numerical)
}

/// The reason to stop after a status that proves nothing, or that theory rules out.
pub(crate) fn failure(status: LpStatus) -> Stop {
    if let LpStatus::Stopped(stop) = status { stop } else { Stop::Numerical }
}

/// Like [`failure`], for a solve from scratch.
pub(crate) fn stop_of(solution: &Solution) -> Stop {
    if solution.stop == Stop::Converged { Stop::Numerical } else { solution.stop }
}

/// Whether the integer columns are so nearly whole that rounding them moves no row past the tolerance.
pub(crate) fn can_be_rounded(model: &Model, values: &[f64]) -> bool {
    let distance = |at: usize| if model.columns[at].integer { (values[at] - values[at].round()).abs() } else { 0.0 };
    let effect = |row: &Row| row.entries.iter().map(|&(at, value)| value.abs() * distance(at)).sum::<f64>();
    let farthest = (0..values.len()).map(distance).fold(0.0, f64::max);
    farthest == 0.0 || (farthest <= INTEGER_TOLERANCE && model.rows.iter().all(|row| effect(row) <= PRIMAL_TOLERANCE))
}

/// `value` without its rounding noise: whole if the column is integer, and exactly on a bound that it touches.
pub(crate) fn snap(column: &Column, value: f64) -> f64 {
    if column.integer {
        value.round()
    } else if value <= column.lower + ROUNDING {
        column.lower
    } else if value >= column.upper - ROUNDING {
        column.upper
    } else if value.abs() <= ROUNDING {
        // In a product, what rounding leaves of a zero would become a coefficient.
        0.0
    } else {
        value
    }
}

/// Each finite side after its sign, the upper one first.
pub(crate) fn finite_sides(lower: f64, upper: f64) -> impl Iterator<Item = (f64, f64)> {
    [(1.0, upper), (-1.0, lower)].into_iter().filter(|side| side.1.is_finite())
}

/// The tighter of a quantity's limits and those of `row`, which holds `factor` times that quantity. They may cross.
pub(crate) fn overlap((lower, upper): (f64, f64), factor: f64, row: &Row) -> (f64, f64) {
    let (low, high) = if factor > 0.0 { (row.lower, row.upper) } else { (row.upper, row.lower) };
    (lower.max(low / factor), upper.min(high / factor))
}

/// The bounds that remain once `row` holds `coefficient` times the column alone.
///
/// `None` if the row should stay a row: the bounds would cross, or its coefficient would magnify a tolerated miss.
pub(crate) fn narrowed(bounds: (f64, f64), coefficient: f64, row: &Row) -> Option<(f64, f64)> {
    const MAX_COEFFICIENT: f64 = 8.0;
    let (lower, upper) = overlap(bounds, coefficient, row);
    (coefficient.abs() <= MAX_COEFFICIENT && lower <= upper + ROUNDING).then_some((lower.min(upper), upper))
}

/// The largest magnitude among `values`; zero if there are none.
pub(crate) fn max_norm(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |size, value| value.abs().max(size))
}
