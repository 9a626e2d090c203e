//! The `adaro` command: arguments in, a result on standard output, progress on standard error.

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

use std::panic;
use std::process::ExitCode;

use adaro_solver::io::printable;
use clap::Parser;

use arguments::{Arguments, Command};
use exit::{Exit, Failure};
use output::tell;

fn run() -> Exit {
    let outcome = match Arguments::parse().command {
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

fn main() -> ExitCode {
    panic::set_hook(Box::new(|panic| {
        let cause = panic.to_string().replace('\n', " ");
        tell(&format!("error: internal failure, which is a fault in adaro: {}\n", printable(&cause)));
    }));
    ExitCode::from(panic::catch_unwind(run).unwrap_or(Exit::InternalFailure) as u8)
}
