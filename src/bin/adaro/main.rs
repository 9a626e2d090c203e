//! The `adaro` command: arguments in, a result on standard output, progress on standard error.

mod arguments;
mod commands;
mod generate;
mod input;
mod output;
mod plot;
mod progress;
mod summary;
mod text;

use std::panic;
use std::process::ExitCode;

use adaro_solver::io::printable;
use clap::Parser;

use arguments::{Arguments, Command};
use output::tell;

/// Why a command gave no result.
#[derive(Debug)]
enum Failure {
    /// The user can put it right. The text is safe to print.
    Input(String),
    Internal(String),
}

impl Failure {
    fn input(message: impl ToString) -> Self {
        Self::Input(printable(&message.to_string()).into_owned())
    }
}

impl From<adaro::io::Error> for Failure {
    fn from(error: adaro::io::Error) -> Self {
        Self::input(error)
    }
}

impl From<adaro::Error> for Failure {
    fn from(error: adaro::Error) -> Self {
        Self::input(error)
    }
}

/// How a command ended, as its exit code.
#[derive(Clone, Copy)]
enum Exit {
    Proved = 0,
    InternalFailure = 1,
    BadInput = 2,
    Unproved = 3,
    /// What a shell reports for a process that Ctrl-C ended.
    Abandoned = 130,
}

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
