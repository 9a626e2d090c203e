//! Faults in what the caller supplied. Mathematical outcomes are statuses, never errors.

use adaro_solver::ModelError;

/// A model, plan or setting that cannot be used. Each message names the cause and the place.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number or index in the model is unusable.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The model is outside the class of two-stage problems with fixed, continuous recourse.
    #[error("{0}")]
    Unsupported(String),
    /// The uncertainty set is empty or unbounded.
    #[error("{0}")]
    UncertaintySet(String),
    /// The chosen method cannot take this model; the message says which one can.
    #[error("{0}")]
    Method(String),
    /// A setting, plan, scenario or dimension is out of range.
    #[error("{0}")]
    Input(String),
}
