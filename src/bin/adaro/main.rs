//! The `adaro` command: arguments in, a result on standard output, progress on standard error.
//!
//! The Python wheel builds this file as a library, and calls [`run`].

mod arguments;
mod commands;
mod exit;
mod generate;
mod input;
mod job;
mod output;
mod plot;
mod progress;
mod stopping;
mod summary;
mod text;

use std::ffi::OsString;
use std::process::ExitCode;
use std::{env, panic};

use adaro_solver::io::printable;
use clap::Parser;

use arguments::{Arguments, Command};
use exit::{Exit, Failure};
use output::tell;

fn dispatch(arguments: Vec<OsString>) -> Exit {
    let outcome = match Arguments::parse_from(arguments).command {
        Command::Solve(arguments) => commands::solve(&arguments),
        Command::Check(arguments) => commands::check(&arguments),
        Command::Respond(arguments) => commands::respond(&arguments),
        Command::Mip(arguments) => commands::mip(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
    };
    outcome.unwrap_or_else(|failure| {
        let (message, exit) = match failure {
            Failure::Input(message) => (message, Exit::BadInput),
            Failure::Internal(message) => (message, Exit::InternalFailure),
        };
        tell(&format!("error: {message}\n"));
        exit
    })
}

/// Runs the command and returns its exit code. It takes over the process's Ctrl-C, SIGTERM and panic handlers.
pub fn run(arguments: Vec<OsString>) -> u8 {
    panic::set_hook(Box::new(|panic| {
        let cause = panic.to_string().replace('\n', " ");
        tell(&format!("error: internal failure, which is a fault in adaro: {}\n", printable(&cause)));
    }));
    panic::catch_unwind(|| dispatch(arguments)).unwrap_or(Exit::InternalFailure) as u8
}

/// Runs the command on the process's own arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run(env::args_os().collect()))
}
