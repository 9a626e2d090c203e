//! Turns the solver's errors, and any panic, into the exceptions of `adaro._errors`.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

use adaro::{ErrorKind, io};
use pyo3::prelude::*;

/// An exception to be raised, which can be made without the interpreter.
pub(crate) struct Failure {
    class: &'static str,
    message: String,
    name: Option<String>,
}

impl Failure {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { class: "InputError", message: message.into(), name: None }
    }

    pub(crate) fn internal(cause: &str) -> Self {
        Self {
            class: "InternalError",
            message: format!("internal failure, which is a fault in adaro: {cause}"),
            name: None,
        }
    }

    fn of_panic(payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        Self::internal(text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic"))
    }

    fn into_exception(self, py: Python<'_>) -> PyErr {
        let class = py.import("adaro._errors").and_then(|errors| errors.getattr(self.class));
        class.and_then(|class| class.call1((self.message, self.name))).map_or_else(|error| error, PyErr::from_value)
    }
}

impl From<adaro::Error> for Failure {
    fn from(error: adaro::Error) -> Self {
        let class = match error.kind() {
            ErrorKind::Unsupported | ErrorKind::Method => "UnsupportedError",
            ErrorKind::UncertaintySet => "UncertaintySetError",
            _ => "InputError",
        };
        Self { class, message: error.to_string(), name: error.name() }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        let class = match error.kind() {
            io::ErrorKind::Unsupported => "UnsupportedError",
            io::ErrorKind::Access => "FileError",
            _ => "InputError",
        };
        Self { class, message: error.to_string(), name: error.name().map(str::to_owned) }
    }
}

/// Does `work`, with a panic as one more failure.
pub(crate) fn caught<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(Failure::of_panic(&*payload)))
}

/// Does `work` with the GIL released, and raises its failure.
pub(crate) fn guarded<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Failure> + Send) -> PyResult<T> {
    py.detach(|| caught(work)).map_err(|failure| failure.into_exception(py))
}
