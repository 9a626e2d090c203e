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
    let problem = source.load(report)?;
    let mut options = options(limits, started);
    (options.method, options.big_m) = (arguments.method, arguments.big_m);
    let solution = Monitor::watch(report, options, |options| adaro::solve(&problem, options))?;
    report.deliver(|| io::solution_json(&problem, &solution), || summary::solution(&problem, &solution))?;
    if let Some(path) = &arguments.plot {
        io::write_atomically(path, plot::bounds(&source.model, &solution)?.as_bytes())?;
    }
    Ok(exit(solution.status.is_proved()))
}

pub(crate) fn check(arguments: &Check) -> Result<Exit, Failure> {
    let started = Instant::now();
    let (problem, plan) = load_plan(arguments, None)?;
    let options = options(&arguments.limits, started);
    let check = Monitor::watch(&arguments.report, options, |options| adaro::check(&problem, &plan, options))?;
    arguments.report.deliver(|| io::check_json(&problem, &plan, &check), || summary::check(&problem, &check))?;
    Ok(exit(check.status.is_proved()))
}

pub(crate) fn respond(Respond { scenario, plan: arguments }: &Respond) -> Result<Exit, Failure> {
    let started = Instant::now();
    let (problem, plan) = load_plan(arguments, Some(scenario))?;
    let scenario = io::read_scenario(scenario, &problem)?;
    let response = adaro::respond(&problem, &plan, &scenario, &options(&arguments.limits, started))?;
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
    if !report.quiet {
        tell(&summary::model(file, &model));
    }
    let mut options = adaro_solver::Options::default();
    (options.gap, options.control) = (limits.gap, control(limits, started));
    let solving = Instant::now();
    let solution = adaro_solver::solve(&model, &options).map_err(|error| io::Error::new(error).in_file(file))?;
    let seconds = solving.elapsed().as_secs_f64();
    report.deliver(|| io::mip_json(&model, &solution, seconds), || summary::mip(&model, &solution, seconds))?;
    Ok(exit(matches!(solution.status, Status::Optimal | Status::Infeasible | Status::Unbounded)))
}

fn load_plan(arguments: &Check, other_input: Option<&PathBuf>) -> Result<(Problem, Vec<f64>), Failure> {
    let mut inputs = arguments.source.files();
    inputs.extend([&arguments.first_stage].into_iter().chain(other_input).cloned());
    check_outputs(&[arguments.report.output.as_deref()], &inputs)?;
    let problem = arguments.source.load(&arguments.report)?;
    let plan = io::read_first_stage(&arguments.first_stage, &problem)?;
    Ok((problem, plan))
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
