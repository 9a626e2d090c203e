//! The three questions, and their settings.

use std::ffi::c_char;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use adaro::io::ResultFile;
use adaro::{Control, Method, Options, Stop};

use crate::boundary::{AdaroCode, Outcome, array, c_string, create, required, text};
use crate::{AdaroProblem, AdaroResult, AdaroSummary};

/// The settings of a run. Start from `adaro_default_options`; a null pointer means those.
#[repr(C)]
pub struct AdaroOptions {
    /// The relative gap at which a run ends.
    pub gap: f64,
    /// In seconds; infinite for none.
    pub time_limit: f64,
    /// Zero for one a core.
    pub threads: usize,
    /// The name of a method, or null for `auto`.
    pub method: *const c_char,
    /// Unless this is null, the run ends with its best result once another thread or a signal handler makes it nonzero.
    pub cancel: *mut i32,
}

/// A gap of 1e-4, no time limit, and every core.
#[unsafe(no_mangle)]
pub extern "C" fn adaro_default_options() -> AdaroOptions {
    let Options { gap, threads, .. } = Options::default();
    AdaroOptions { gap, time_limit: f64::INFINITY, threads, method: std::ptr::null(), cancel: std::ptr::null_mut() }
}

/// The result must not outlive the call that `given` was passed to.
unsafe fn options_of(problem: &AdaroProblem, given: *const AdaroOptions) -> Outcome<Options> {
    let mut options = Options::default();
    options.memory_limit = problem.memory_limit;
    // SAFETY: the caller's contract.
    let Some(given) = (unsafe { given.as_ref() }) else { return Ok(options) };
    if given.time_limit.is_nan() || given.time_limit < 0.0 {
        return Err(format!("the time limit must be at least 0, not {}", given.time_limit).into());
    }
    (options.gap, options.threads) = (given.gap, given.threads);
    options.time_limit = Duration::try_from_secs_f64(given.time_limit).ok();
    if !given.method.is_null() {
        // SAFETY: the caller's contract.
        let name = unsafe { text(given.method, "method") }?;
        let method = Method::ALL.iter().find(|method| method.name() == name);
        options.method = *method.ok_or_else(|| format!("there is no method `{name}`"))?;
    }
    if !given.cancel.is_null() {
        // SAFETY: the flag is valid throughout the call, and the options are dropped before that returns.
        let flag = unsafe { AtomicI32::from_ptr(given.cancel) };
        options.control =
            Control::default().with_check(|| (flag.load(Ordering::Relaxed) != 0).then_some(Stop::Interrupted));
    }
    Ok(options)
}

fn result(
    problem: &AdaroProblem,
    file: ResultFile,
    summary: AdaroSummary,
    values: [Option<Vec<f64>>; 3],
) -> AdaroResult {
    AdaroResult { summary, values, json: c_string(&file.with_warnings(&problem.warnings).to_json()) }
}

/// Finds the plan with the best worst case.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_solve(
    problem: *const AdaroProblem,
    options: *const AdaroOptions,
    out: *mut *mut AdaroResult,
) -> AdaroCode {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let handle = required(problem, "problem")?;
            let found = adaro::solve(&handle.problem, &options_of(handle, options)?)?;
            let summary = AdaroSummary::new(found.status, found.stop, [found.objective, found.bound, found.worst_cost]);
            let file = ResultFile::of_solution(&handle.problem, &found);
            Ok(result(handle, file, summary, [found.first_stage, found.worst_case, found.recourse]))
        })
    }
}

/// Finds the worst case of a plan, or a scenario that breaks it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_check(
    problem: *const AdaroProblem,
    plan: *const f64,
    plan_length: usize,
    options: *const AdaroOptions,
    out: *mut *mut AdaroResult,
) -> AdaroCode {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (handle, plan) = (required(problem, "problem")?, array(plan, plan_length, "plan")?);
            let found = adaro::check(&handle.problem, plan, &options_of(handle, options)?)?;
            let summary = AdaroSummary::new(found.status, found.stop, [found.objective, found.bound, found.worst_cost]);
            let file = ResultFile::of_check(&handle.problem, plan, &found);
            Ok(result(handle, file, summary, [Some(plan.to_vec()), found.worst_case, found.recourse]))
        })
    }
}

/// Finds the best recourse for a plan, once the scenario is known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adaro_respond(
    problem: *const AdaroProblem,
    plan: *const f64,
    plan_length: usize,
    scenario: *const f64,
    scenario_length: usize,
    options: *const AdaroOptions,
    out: *mut *mut AdaroResult,
) -> AdaroCode {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (handle, plan) = (required(problem, "problem")?, array(plan, plan_length, "plan")?);
            let scenario = array(scenario, scenario_length, "scenario")?;
            let found = adaro::respond(&handle.problem, plan, scenario, &options_of(handle, options)?)?;
            let summary = AdaroSummary::new(found.status, found.stop, [found.objective, None, None]);
            let file = ResultFile::of_response(&handle.problem, &found);
            Ok(result(handle, file, summary, [Some(plan.to_vec()), Some(scenario.to_vec()), found.recourse]))
        })
    }
}
