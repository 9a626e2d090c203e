//! What a run reports, while it lasts and when it ends. All values are in the model's own sense and units.

use adaro_solver::{Stop, relative_gap};

use crate::Conflict;

/// What is proved about the problem and the returned plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The plan is feasible for every `u`, and within the gap of the optimum.
    Optimal,
    /// No plan is feasible for every `u`.
    Infeasible,
    /// The plan is feasible for every `u`, and the objective improves without limit.
    Unbounded,
    /// The plan is feasible for every `u`, but the gap is open.
    Feasible,
    /// There is a plan, but it is not proved feasible for every `u`.
    Unverified,
    /// There is no plan, and no proof that none exists.
    NoSolution,
}

impl Status {
    /// The name used in result files, such as `no_solution`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Feasible => "feasible",
            Self::Unverified => "unverified",
            Self::NoSolution => "no_solution",
        }
    }

    /// Whether the question is settled: optimal, infeasible or unbounded.
    pub fn is_proved(self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible | Self::Unbounded)
    }
}

/// What a run is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Choosing a plan.
    Master,
    /// Looking for a scenario that hurts the plan.
    Search,
    /// Proving that there is no such scenario.
    Verify,
    /// Finding a small set of scenarios that no plan can serve.
    Explain,
}

impl Phase {
    /// One lower-case word.
    pub fn name(self) -> &'static str {
        match self {
            Self::Master => "master",
            Self::Search => "search",
            Self::Verify => "verify",
            Self::Explain => "explain",
        }
    }
}

/// The state of a run at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Round {
    /// The round's number, from 1.
    pub iteration: usize,
    /// The time since the run began.
    pub seconds: f64,
    /// The best proved worst case of any plan so far.
    pub objective: Option<f64>,
    /// The best proved limit on the optimum so far.
    pub bound: Option<f64>,
    /// The worst outcome found for the round's plan. A worse one may exist, so this proves nothing.
    pub estimate: Option<f64>,
}

impl Round {
    /// The relative gap between objective and bound, if both are known.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}

/// What the callback of [`Options::on_progress`](crate::Options::on_progress) is told.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What the run does next.
    pub phase: Phase,
    /// The round in progress, with the bounds so far.
    pub round: Round,
}

/// The result of [`solve`](crate::solve). Vectors follow the order of [`Problem::names`](crate::Problem::names).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// What is proved.
    pub status: Status,
    /// Why the run ended.
    pub stop: Stop,
    /// A proved limit on the worst case of `first_stage`.
    pub objective: Option<f64>,
    /// A proved limit on the optimum, from the other side.
    pub bound: Option<f64>,
    /// The plan `x`.
    pub first_stage: Option<Vec<f64>>,
    /// The worst `u` found for the plan.
    pub worst_case: Option<Vec<f64>>,
    /// What the plan really costs under `worst_case`, with `recourse`. `objective` is a limit, and may lie a gap beyond.
    pub worst_cost: Option<f64>,
    /// The best recourse `y` under `worst_case`; if it is integer, the best to within the gap.
    pub recourse: Option<Vec<f64>>,
    /// The `u` that shaped the answer. If the problem is infeasible, no plan can serve them all, and each has been moved
    /// as near to nominal as keeps that true.
    pub scenarios: Vec<Vec<f64>>,
    /// If the problem is infeasible, what cannot hold under all of `scenarios`.
    pub conflict: Option<Conflict>,
    /// The state at the end of each round.
    pub trace: Vec<Round>,
    /// How often the run began to verify a plan: the paper's outer iterations.
    pub verifications: usize,
    /// The part of `seconds` that was spent verifying.
    pub verify_seconds: f64,
    /// The time that the run took.
    pub seconds: f64,
}

impl Solution {
    /// The relative gap between objective and bound, if both are known.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }

    /// The number of rounds.
    pub fn iterations(&self) -> usize {
        self.trace.len()
    }
}
