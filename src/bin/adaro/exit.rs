//! How a command ends: a failure with its message, and the exit code.

use adaro_solver::io::printable;

/// Why a command gave no result.
#[derive(Debug)]
pub(crate) enum Failure {
    /// The user can put it right. The text is safe to print.
    Input(String),
    Internal(String),
}

impl Failure {
    pub(crate) fn input(message: impl ToString) -> Self {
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
pub(crate) enum Exit {
    Proved = 0,
    InternalFailure = 1,
    BadInput = 2,
    Unproved = 3,
    /// What a shell reports for a process that Ctrl-C ended.
    Abandoned = 130,
    /// The same for SIGTERM.
    #[cfg(unix)]
    Terminated = 143,
}

impl Exit {
    pub(crate) fn of_result(is_proved: bool) -> Self {
        if is_proved { Self::Proved } else { Self::Unproved }
    }
}
