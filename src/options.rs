//! The settings of a run.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use adaro_solver::Control;

use crate::{Error, Part, Progress, Solution, Tally};

/// How to solve a problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest exact method: it picks its oracles from the model's structure, and takes every model.
    #[default]
    Auto,
    /// Bertsimas and Shtern's duality driven Benders decomposition. Exact.
    Ddbd,
    /// Zeng and Zhao's column-and-constraint generation. Its plan may be infeasible for some `u`.
    Ccg,
    /// Column-and-constraint generation with an exact feasibility oracle. Exact.
    CcgAlpha,
    /// Dual basis cuts alone, optimising `x` over the partition. Exact.
    Dbc,
    /// Bertsimas and Dunning's adaptive partitioning with affine rules.
    Amio,
    /// One affine decision rule. Its plan is feasible, but need not be optimal.
    Affine,
}

impl Method {
    /// Every method, the default first.
    pub const ALL: &[Self] = &[Self::Auto, Self::Ddbd, Self::Ccg, Self::CcgAlpha, Self::Dbc, Self::Amio, Self::Affine];

    /// The name used on the command line, such as `ccg-alpha`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Ddbd => "ddbd",
            Self::Ccg => "ccg",
            Self::CcgAlpha => "ccg-alpha",
            Self::Dbc => "dbc",
            Self::Amio => "amio",
            Self::Affine => "affine",
        }
    }
}

/// What an earlier run found, for a new one to begin from. It changes the speed, never what is claimed.
///
/// Vectors follow the order of [`Problem::names`](crate::Problem::names). The problem may have changed since: a plan
/// that no longer meets the first stage is ignored, and so is each scenario that no longer lies in the set.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Start {
    /// A plan `x`.
    pub first_stage: Option<Vec<f64>>,
    /// Values of `u`.
    pub scenarios: Vec<Vec<f64>>,
}

impl From<&Solution> for Start {
    fn from(solution: &Solution) -> Self {
        let scenarios = solution.scenarios.iter().chain(&solution.worst_case).cloned().collect();
        Self { first_stage: solution.first_stage.clone(), scenarios }
    }
}

/// A part of the default method that tests make it use, where a small model would never lead it there.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    Tableau,
    DualMip,
    CondensedRules,
    Listing,
    SingleTree,
    Restarts,
    Fallback,
}

impl Route {
    pub const ALL: &[Self] = &[
        Self::Tableau,
        Self::DualMip,
        Self::CondensedRules,
        Self::Listing,
        Self::SingleTree,
        Self::Restarts,
        Self::Fallback,
    ];

    /// What it forces: on a convex problem, and perhaps on a nonconvex one.
    pub fn parts(self) -> &'static [Part] {
        match self {
            Self::Tableau => &[Part::Tableau],
            Self::DualMip => &[Part::DualMip],
            Self::CondensedRules => &[Part::CondensedRules],
            Self::Listing => &[Part::Listing],
            Self::SingleTree => &[Part::SingleTree, Part::Screen],
            Self::Restarts => &[Part::Restarts, Part::IntegerCopies],
            Self::Fallback => &[Part::Fallback],
        }
    }
}

type Callback = dyn Fn(&Progress) + Send + Sync;

/// Settings for [`solve`](crate::solve), [`check`](crate::check) and [`respond`](crate::respond).
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The method of [`solve`](crate::solve).
    pub method: Method,
    /// The run ends once `|objective - bound| / max(min(|objective|, |bound|), 1)` is at most this. Default 1e-4.
    pub gap: f64,
    /// The longest that a run may take.
    pub time_limit: Option<Duration>,
    /// The most bytes that the whole process may hold before the run ends: see [`Control::with_memory_limit`].
    pub memory_limit: Option<usize>,
    /// The number of worker threads; zero, the default, means one per core. The answer does not depend on it.
    pub threads: usize,
    /// Makes [`Method::Ccg`] state its oracle with binary columns and this constant. It never counts as a proof.
    pub big_m: Option<f64>,
    /// Cancels the run from outside. A limit set here gives way to `time_limit` or `memory_limit`.
    pub control: Control,
    /// Where [`solve`](crate::solve) begins, as in a sweep over budgets.
    pub start: Option<Start>,
    #[doc(hidden)]
    pub route: Option<Route>,
    #[doc(hidden)]
    pub tally: Tally,
    pub(crate) progress: Option<Arc<Callback>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            gap: 1e-4,
            time_limit: None,
            memory_limit: None,
            threads: 0,
            big_m: None,
            control: Control::default(),
            start: None,
            route: None,
            tally: Tally::default(),
            progress: None,
        }
    }
}

/// Each `with_` method sets the field of that name.
///
/// ```
/// use std::time::Duration;
///
/// let options = adaro::Options::default().with_gap(0.01).with_time_limit(Duration::from_secs(60));
/// assert_eq!(options.gap, 0.01);
/// ```
impl Options {
    /// Sets [`method`](Self::method).
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets [`gap`](Self::gap).
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Sets [`time_limit`](Self::time_limit).
    #[must_use]
    pub fn with_time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// Sets [`memory_limit`](Self::memory_limit).
    #[must_use]
    pub fn with_memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Sets [`threads`](Self::threads).
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Sets [`big_m`](Self::big_m).
    #[must_use]
    pub fn with_big_m(self, big_m: f64) -> Self {
        Self { big_m: Some(big_m), ..self }
    }

    /// Sets [`control`](Self::control).
    #[must_use]
    pub fn with_control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Sets [`start`](Self::start), from a [`Start`] or a reference to an earlier [`Solution`].
    #[must_use]
    pub fn with_start(self, start: impl Into<Start>) -> Self {
        Self { start: Some(start.into()), ..self }
    }

    /// Like [`on_progress`](Self::on_progress).
    #[must_use]
    pub fn with_progress(mut self, callback: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.on_progress(callback);
        self
    }

    /// Calls `callback` whenever the phase or a bound changes, on the thread that started the run.
    pub fn on_progress(&mut self, callback: impl Fn(&Progress) + Send + Sync + 'static) {
        self.progress = Some(Arc::new(callback));
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if !(self.gap >= 0.0 && self.gap.is_finite()) {
            return Err(Error::Input(format!("the gap must be a finite number of at least 0, not {}", self.gap)));
        }
        match self.big_m {
            Some(big_m) if !(big_m > 0.0 && big_m.is_finite()) => {
                Err(Error::Input(format!("the big-M must be a finite number above 0, not {big_m}")))
            }
            Some(_) if self.method != Method::Ccg => {
                Err(Error::Input(format!("only the method `ccg` takes a big-M, not `{}`", self.method.name())))
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("gap", &self.gap)
            .field("time_limit", &self.time_limit)
            .field("memory_limit", &self.memory_limit)
            .field("threads", &self.threads)
            .field("big_m", &self.big_m)
            .finish_non_exhaustive()
    }
}
