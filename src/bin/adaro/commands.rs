//! The commands that solve something. Each checks its outputs, reads, runs, and delivers.

use std::mem::ManuallyDrop;
use std::time::Instant;

use adaro::io::{self, ResultFile, ResultKind, Warning};
use adaro::{Method, Stage};
use adaro_solver::Status;
use adaro_solver::io::solution_text;

use crate::arguments::{Check, Mip, Respond, Solve};
use crate::exit::{Exit, Failure};
use crate::job::{Job, Outcome};
use crate::output::tell;
use crate::progress::Monitor;
use crate::{plot, summary};

pub(crate) fn solve(arguments: &Solve) -> Result<Exit, Failure> {
    let Solve { source, limits, report, .. } = arguments;
    if arguments.big_m.is_some() && arguments.method != Method::Ccg {
        return Err(Failure::input("--big-m needs --method ccg; no other method uses such a constant"));
    }
    let mut job = Job::new(ResultKind::Solve, limits, report);
    (job.plot, job.start_file) = (arguments.plot.as_deref(), arguments.start.clone());
    let (problem, []) = match job.read_problem(source, [])? {
        Ok(read) => read,
        Err(stop) => return job.deliver_unread(&source.model, stop),
    };
    let mut options = job.options();
    (options.method, options.big_m) = (arguments.method, arguments.big_m);
    let solution = Monitor::watch(report, options, |options| adaro::solve(&problem, options))?;
    job.deliver(Outcome {
        result: &|| ResultFile::of_solution(&problem, &solution),
        summary: &|| summary::solution(&problem, &solution),
        other_file: &|| plot::bounds(&source.model, solution.status, &solution.trace, solution.seconds),
        is_proved: solution.status.is_proved(),
    })
}

pub(crate) fn check(Check { first_stage, source, limits, report }: &Check) -> Result<Exit, Failure> {
    let mut job = Job::new(ResultKind::Check, limits, report);
    let (problem, [plan]) = match job.read_problem(source, [(first_stage.clone(), Stage::First)])? {
        Ok(read) => read,
        Err(stop) => return job.deliver_unread(&source.model, stop),
    };
    let check = Monitor::watch(report, job.options(), |options| adaro::check(&problem, &plan, options))?;
    job.deliver(Outcome {
        result: &|| ResultFile::of_check(&problem, &plan, &check),
        summary: &|| summary::check(&problem, &check),
        other_file: &String::new,
        is_proved: check.status.is_proved(),
    })
}

pub(crate) fn respond(Respond { scenario, plan }: &Respond) -> Result<Exit, Failure> {
    let Check { first_stage, source, limits, report } = plan;
    let mut job = Job::new(ResultKind::Respond, limits, report);
    let lists = [(first_stage.clone(), Stage::First), (scenario.clone(), Stage::Uncertain)];
    let (problem, [plan, scenario]) = match job.read_problem(source, lists)? {
        Ok(read) => read,
        Err(stop) => return job.deliver_unread(&source.model, stop),
    };
    let response = adaro::respond(&problem, &plan, &scenario, &job.options())?;
    if !response.in_set && response.status.is_proved() {
        let outside = "the scenario lies outside the uncertainty set, so the plan's worst case does not cover it";
        job.warn([Warning::new(None, "", outside, 0)]);
    }
    job.deliver(Outcome {
        result: &|| ResultFile::of_response(&problem, &response),
        summary: &|| summary::response(&problem, &response),
        other_file: &String::new,
        is_proved: response.status.is_proved(),
    })
}

pub(crate) fn mip(Mip { file, limits, report }: &Mip) -> Result<Exit, Failure> {
    let mut job = Job::new(ResultKind::Mip, limits, report);
    job.check_files(std::slice::from_ref(file))?;
    let path = file.clone();
    let parsed = match job.watch.read(std::slice::from_ref(file), move || adaro_solver::io::read(path)) {
        Ok(parsed) => parsed?,
        Err(stop) => return job.deliver_unread(file, stop),
    };
    job.warn(parsed.warnings);
    job.warn(adaro::number_warnings(&parsed.model).into_iter().map(|warning| warning.in_file(file)));
    let model = ManuallyDrop::new(parsed.model);
    let mut options = adaro_solver::Options::default();
    (options.gap, options.control) = (limits.gap, job.watch.control.clone());
    options.threads = limits.threads.into();
    if !report.quiet {
        tell(&summary::model(file, &model));
    }
    let solving = Instant::now();
    let hint = if model.products.is_empty() { "" } else { "; `adaro solve` takes uncertain coefficients" };
    let refusal = |error| io::Error::new(format!("{error}{hint}")).in_file(file);
    let solution = Monitor::solve_mip(report, &model, &options).map_err(refusal)?;
    let seconds = solving.elapsed().as_secs_f64();
    job.deliver(Outcome {
        result: &|| ResultFile::of_mip(&model, &solution, seconds),
        summary: &|| summary::mip(&model, &solution, seconds),
        other_file: &|| solution_text(&model, &solution.values),
        is_proved: matches!(solution.status, Status::Optimal | Status::Infeasible | Status::Unbounded),
    })
}
