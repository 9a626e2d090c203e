//! The commands that solve something. Each checks its outputs, reads, runs, and delivers.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use adaro::{Control, Method, Options, Problem, Stop, io};
use adaro_solver::Status;

use crate::arguments::{Check, Limits, Mip, Respond, Solve};
use crate::output::{check_outputs, tell, warn};
use crate::progress::Monitor;
use crate::{Exit, Failure, plot, summary};

/// A second Ctrl-C ends the process, but not this soon after the first: some launchers deliver one signal twice.
const REPEATED_SIGNAL: Duration = Duration::from_secs(1);

pub(crate) fn solve(arguments: &Solve) -> Result<Exit, Failure> {
    let started = Instant::now();
    let Solve { source, limits, report, .. } = arguments;
    if arguments.big_m.is_some() && arguments.method != Method::Ccg {
        return Err(Failure::input("--big-m needs --method ccg; no other method uses such a constant"));
    }
    check_outputs(&[report.output.as_deref(), arguments.plot.as_deref()], &source.files())?;
    let problem = source.load()?;
    let mut options = options(limits, started);
    source.announce(&problem, report);
    (options.method, options.big_m) = (arguments.method, arguments.big_m);
    let solution = Monitor::watch(report, options, |options| adaro::solve(&problem, options))?;
    report.deliver(|| io::solution_json(&problem, &solution), || summary::solution(&problem, &solution))?;
    if let Some(path) = &arguments.plot {
        io::write_atomically(path, plot::bounds(&source.model, &solution)?.as_bytes())?;
    }
    Ok(exit(solution.status.is_proved()))
}

pub(crate) fn check(arguments: &Check) -> Result<Exit, Failure> {
    let (problem, plan, options) = load_plan(arguments, None)?;
    let check = Monitor::watch(&arguments.report, options, |options| adaro::check(&problem, &plan, options))?;
    arguments.report.deliver(|| io::check_json(&problem, &plan, &check), || summary::check(&problem, &check))?;
    Ok(exit(check.status.is_proved()))
}

pub(crate) fn respond(Respond { scenario, plan: arguments }: &Respond) -> Result<Exit, Failure> {
    let (problem, plan, options) = load_plan(arguments, Some(scenario))?;
    let scenario = io::read_scenario(scenario, &problem)?;
    let response = adaro::respond(&problem, &plan, &scenario, &options)?;
    if !response.in_set && response.status.is_proved() {
        warn(&"the scenario lies outside the uncertainty set, so the plan's worst case does not cover it");
    }
    arguments.report.deliver(|| io::response_json(&problem, &response), || summary::response(&problem, &response))?;
    Ok(exit(response.status.is_proved()))
}

pub(crate) fn mip(Mip { file, limits, report }: &Mip) -> Result<Exit, Failure> {
    let started = Instant::now();
    check_outputs(&[report.output.as_deref()], std::slice::from_ref(file))?;
    let parsed = adaro_solver::io::read(file)?;
    parsed.warnings.iter().for_each(warn);
    let model = parsed.model;
    let mut options = adaro_solver::Options::default();
    (options.gap, options.control) = (limits.gap, control(limits, started));
    if !report.quiet {
        tell(&summary::model(file, &model));
    }
    let solving = Instant::now();
    let hint = if model.products.is_empty() { "" } else { "; `adaro solve` takes uncertain coefficients" };
    let refusal = |error| io::Error::new(format!("{error}{hint}")).in_file(file);
    let solution = adaro_solver::solve(&model, &options).map_err(refusal)?;
    let seconds = solving.elapsed().as_secs_f64();
    report.deliver(|| io::mip_json(&model, &solution, seconds), || summary::mip(&model, &solution, seconds))?;
    Ok(exit(matches!(solution.status, Status::Optimal | Status::Infeasible | Status::Unbounded)))
}

fn load_plan(arguments: &Check, other_input: Option<&PathBuf>) -> Result<(Problem, Vec<f64>, Options), Failure> {
    let started = Instant::now();
    let mut inputs = arguments.source.files();
    inputs.extend([&arguments.first_stage].into_iter().chain(other_input).cloned());
    check_outputs(&[arguments.report.output.as_deref()], &inputs)?;
    let problem = arguments.source.load()?;
    let plan = io::read_first_stage(&arguments.first_stage, &problem)?;
    let options = options(&arguments.limits, started);
    arguments.source.announce(&problem, &arguments.report);
    Ok((problem, plan, options))
}

fn exit(is_proved: bool) -> Exit {
    if is_proved { Exit::Proved } else { Exit::Unproved }
}

fn options(limits: &Limits, started: Instant) -> Options {
    let mut options = Options::default();
    options.gap = limits.gap;
    options.threads = limits.threads.into();
    options.control = control(limits, started);
    options
}

/// Stops a solve on Ctrl-C, or at the time limit, which counts from `started` and so takes in reading.
///
/// It is made after reading, which Ctrl-C should simply end, and before the run is announced.
fn control(limits: &Limits, started: Instant) -> Control {
    let interrupted = Arc::new(OnceLock::new());
    let first_signal = Arc::clone(&interrupted);
    // If no handler can be set, Ctrl-C ends the process as usual.
    let _ = ctrlc::set_handler(move || {
        if first_signal.get_or_init(Instant::now).elapsed() > REPEATED_SIGNAL {
            std::process::exit(Exit::Abandoned as i32);
        }
    });
    let control = Control::default().with_check(move || interrupted.get().map(|_| Stop::Interrupted));
    match limits.time_limit {
        Some(limit) => control.with_time_limit(limit.saturating_sub(started.elapsed())),
        None => control,
    }
}
