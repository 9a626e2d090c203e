//! What a run has found.

use std::ffi::{CString, c_char};

use adaro::{Status, Stop};

use crate::boundary::{free, lend};

/// What is proved. `docs/command-line.md` says what each means for each call.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum AdaroStatus {
    /// Nothing is known.
    NoSolution = 0,
    /// Proved feasible, and within the gap.
    Optimal = 1,
    /// Proved infeasible.
    Infeasible = 2,
    /// Proved to improve without limit.
    Unbounded = 3,
    /// Proved feasible, with the gap open.
    Feasible = 4,
    /// There is a plan, but it is not proved feasible.
    Unverified = 5,
}

/// Why a run ended.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum AdaroStop {
    /// It ran to its end.
    Converged = 0,
    /// The time limit passed.
    TimeLimit = 1,
    /// The options' `cancel` was set.
    Interrupted = 2,
    /// The method can prove no more.
    MethodLimit = 3,
    /// Rounding defeated it.
    Numerical = 4,
    /// The limit of `adaro_problem_set_memory_limit` was passed.
    MemoryLimit = 5,
}

/// A result's verdict and numbers. A number that is not known is NaN.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct AdaroSummary {
    /// What is proved.
    pub status: AdaroStatus,
    /// Why the run ended.
    pub stop: AdaroStop,
    /// A proved limit on the plan's worst case; from `adaro_respond`, the cost in the given scenario.
    pub objective: f64,
    /// A proved limit from the other side.
    pub bound: f64,
    /// What the plan really costs in the worst case that was found.
    pub worst_cost: f64,
}

impl AdaroSummary {
    pub(crate) fn new(status: Status, stop: Stop, numbers: [Option<f64>; 3]) -> Self {
        let status = match status {
            Status::Optimal => AdaroStatus::Optimal,
            Status::Infeasible => AdaroStatus::Infeasible,
            Status::Unbounded => AdaroStatus::Unbounded,
            Status::Feasible => AdaroStatus::Feasible,
            Status::Unverified => AdaroStatus::Unverified,
            _ => AdaroStatus::NoSolution,
        };
        let stop = match stop {
            Stop::Converged => AdaroStop::Converged,
            Stop::TimeLimit => AdaroStop::TimeLimit,
            Stop::Interrupted => AdaroStop::Interrupted,
            Stop::Numerical => AdaroStop::Numerical,
            Stop::MemoryLimit => AdaroStop::MemoryLimit,
            _ => AdaroStop::MethodLimit,
        };
        let [objective, bound, worst_cost] = numbers.map(|number| number.unwrap_or(f64::NAN));
        Self { status, stop, objective, bound, worst_cost }
    }

    /// For a run that did not take place.
    pub(crate) fn none() -> Self {
        Self::new(Status::NoSolution, Stop::MethodLimit, [None; 3])
    }
}

/// The result of `adaro_solve`, `adaro_check` or `adaro_respond`.
pub struct AdaroResult {
    pub(crate) summary: AdaroSummary,
    /// By stage.
    pub(crate) values: [Option<Vec<f64>>; 3],
    pub(crate) json: CString,
}

/// The verdict and the numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_result_summary(result: *const AdaroResult) -> AdaroSummary {
    // SAFETY: the caller's contract.
    unsafe { result.as_ref() }.map_or_else(AdaroSummary::none, |result| result.summary)
}

/// The plan, the worst case or the recourse there, as `stage` says; null if it is not known. The values last as long as
/// the result, and their number is stored in `length` unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_result_values(result: *const AdaroResult, stage: i32, length: *mut usize) -> *const f64 {
    // SAFETY: the caller's contract.
    unsafe { lend(result.as_ref().and_then(|result| result.values.get(stage as usize)?.as_deref()), length) }
}

/// All of the result, as the `adaro` command prints it with `--json`. The text lasts as long as the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_result_json(result: *const AdaroResult) -> *const c_char {
    // SAFETY: the caller's contract.
    unsafe { result.as_ref() }.map_or(std::ptr::null(), |result| result.json.as_ptr())
}

/// Frees a result, unless it is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_result_free(result: *mut AdaroResult) {
    // SAFETY: the caller's contract.
    unsafe { free(result) }
}
