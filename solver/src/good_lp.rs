//! This crate as the solver of a [`good_lp`] model: `variables.maximise(objective).using(adaro)`.
//!
//! good_lp shows a problem only to its own back ends. Its `lp-solvers` back end passes it on, so that one is used as a
//! go-between, in memory. It would round values to single precision, so it carries each variable's index instead.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt::{self, Display};
use std::rc::Rc;
use std::time::Duration;

use good_lp::constraint::ConstraintReference;
use good_lp::solvers::lp_solvers::{self as go_between, LpSolution, LpSolver, SolverTrait};
use good_lp::solvers::{MipGapError, SolutionStatus, WithMipGap, WithTimeLimit};
use good_lp::variable::UnsolvedProblem;
use good_lp::{Constraint, ResolutionError, SolverModel, Variable};
use lp_solvers::lp_format::{AsVariable, LpObjective, LpProblem, WriteToLpFileFormat};

use crate::{Column, Model, Options, Row, Sense, Status, Stop};

/// Single precision holds every index below this.
const MAX_VARIABLES: usize = 1 << f32::MANTISSA_DIGITS;

/// The solver to pass to [`UnsolvedProblem::using`].
pub fn adaro(problem: UnsolvedProblem) -> Problem {
    let receiver = Receiver::default();
    Problem {
        inner: problem.using(LpSolver(receiver.clone())),
        receiver,
        options: Options::default(),
        time_limit: None,
    }
}

/// A good_lp problem that takes constraints, and is then solved.
pub struct Problem {
    inner: go_between::Model<Receiver>,
    receiver: Receiver,
    options: Options,
    time_limit: Option<Duration>,
}

impl Problem {
    /// Solves with these settings. The gap is relative to the objective without its constant.
    #[must_use]
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }
}

impl SolverModel for Problem {
    type Solution = Solution;
    type Error = ResolutionError;

    fn solve(mut self) -> Result<Solution, ResolutionError> {
        let indices = self.inner.solve()?;
        if let Some(limit) = self.time_limit {
            self.options.control = self.options.control.with_time_limit(limit);
        }
        let found = crate::solve(&self.receiver.0.take(), &self.options).map_err(|error| error.to_string())?;
        let status = match (found.status, found.stop) {
            (Status::Optimal, _) if found.gap().is_some_and(|gap| gap > Options::default().gap) => {
                SolutionStatus::GapLimit
            }
            (Status::Optimal, _) => SolutionStatus::Optimal,
            (Status::Feasible, Stop::TimeLimit) => SolutionStatus::TimeLimit,
            (Status::Infeasible, _) => return Err(ResolutionError::Infeasible),
            (Status::Unbounded, _) => return Err(ResolutionError::Unbounded),
            (status, stop) => {
                return Err(format!("the solve ended as `{}`, by `{}`", status.name(), stop.name()).into());
            }
        };
        Ok(Solution { indices, values: found.values, status })
    }

    fn add_constraint(&mut self, constraint: Constraint) -> ConstraintReference {
        self.inner.add_constraint(constraint)
    }

    fn name() -> &'static str {
        "adaro"
    }
}

impl WithTimeLimit for Problem {
    fn with_time_limit<T: Into<f64>>(self, seconds: T) -> Self {
        Self { time_limit: Duration::try_from_secs_f64(seconds.into().max(0.0)).ok(), ..self }
    }
}

impl WithMipGap for Problem {
    fn mip_gap(&self) -> Option<f32> {
        Some(self.options.gap as f32)
    }

    fn with_mip_gap(mut self, gap: f32) -> Result<Self, MipGapError> {
        self.options.gap = gap.into();
        match gap {
            ..0.0 => Err(MipGapError::Negative),
            _ if !gap.is_finite() => Err(MipGapError::Infinite),
            _ => Ok(self),
        }
    }
}

/// The values of a solved [`Problem`].
pub struct Solution {
    indices: LpSolution,
    values: Vec<f64>,
    status: SolutionStatus,
}

impl good_lp::Solution for Solution {
    fn status(&self) -> SolutionStatus {
        self.status
    }

    fn value(&self, variable: Variable) -> f64 {
        self.values[self.indices.value(variable) as usize]
    }
}

/// Takes the problem from the go-between, and answers with each variable's index.
#[derive(Clone, Default)]
struct Receiver(Rc<RefCell<Model>>);

impl SolverTrait for Receiver {
    fn run<'a, P: LpProblem<'a>>(&self, problem: &'a P) -> Result<go_between::Solution, String> {
        let (mut model, mut places) = (Model::default(), HashMap::new());
        model.sense = if problem.sense() == LpObjective::Maximize { Sense::Maximize } else { Sense::Minimize };
        for variable in problem.variables() {
            let mut column = Column::new(0.0, variable.lower_bound(), variable.upper_bound()).named(variable.name());
            column.integer = variable.is_integer();
            if places.insert(variable.name().to_owned(), model.add_column(column)).is_some() {
                return Err(format!("two variables are both named `{}`", variable.name()));
            }
        }
        if model.columns.len() > MAX_VARIABLES {
            return Err(format!("a good_lp model may have {MAX_VARIABLES} variables at most"));
        }
        terms(problem.objective(), &places)?.into_iter().for_each(|(at, cost)| model.columns[at].cost = cost);
        for constraint in problem.constraints() {
            let lower = if constraint.operator == Ordering::Less { f64::NEG_INFINITY } else { constraint.rhs };
            let upper = if constraint.operator == Ordering::Greater { f64::INFINITY } else { constraint.rhs };
            model.add_row(Row::new(lower, upper, terms(constraint.lhs, &places)?));
        }
        model.restore_infinities();
        self.0.replace(model);
        let indices = places.into_iter().map(|(name, index)| (name, index as f32));
        Ok(go_between::Solution::new(go_between::Status::Optimal, indices.collect()))
    }
}

struct Text<E>(E);

impl<E: WriteToLpFileFormat> Display for Text<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_lp_file_format(formatter)
    }
}

/// The entries of an expression, which arrives as pairs of a number and a name.
fn terms(expression: impl WriteToLpFileFormat, places: &HashMap<String, usize>) -> Result<Vec<(usize, f64)>, String> {
    let text = Text(expression).to_string();
    let words: Vec<&str> = text.split_whitespace().collect();
    let entry = |pair: &[&str]| Some((*places.get(*pair.get(1)?)?, pair[0].parse().ok()?));
    let entries: Option<Vec<(usize, f64)>> = words.chunks(2).map(entry).collect();
    let mut entries = entries.ok_or_else(|| format!("good_lp gave the expression `{text}`, which cannot be read"))?;
    entries.sort_by_key(|entry| entry.0);
    Ok(entries)
}
