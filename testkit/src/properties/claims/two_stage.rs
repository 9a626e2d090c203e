//! What `solve` and `check` claim about a two-stage model.
//!
//! A bound is held against the exact optimum. An objective is held against the plan's true worst case, where each row
//! may be missed by as much as the gate allows.

use adaro::{Check, Error, Method, Options, Problem, Solution, Stage, Status};

use super::Trial;
use crate::faults::count_polls;
use crate::known::MOST_SLACK;
use crate::properties::two_stage::{options_for, problem_of};
use crate::properties::{ensure_closed, within};
use crate::{Census, Verdict, columns_of};

const INFINITY: f64 = f64::INFINITY;

/// Past this size a plan may need a recourse that a huge bound rules out, so its price is only a limit from below.
const LARGEST_PRICED_PLAN: f64 = 1e5;

pub(super) fn judge(trial: Trial<'_>, census: &mut Census) -> Verdict {
    let (settings, problem) = (trial.settings, problem_of(trial.restated.model.clone())?);
    let options = |method, control| {
        let mut options = options_for(method, control).with_gap(settings.gap);
        options.route = settings.route;
        options
    };
    let run = |control| {
        let options: Options = options(settings.method, control);
        (adaro::solve(&problem, &options), options.tally)
    };
    let (result, polls) = count_polls(settings.most_polls, run);
    let (solution, tally) = match result {
        (Ok(solution), tally) => (solution, tally),
        (Err(Error::Method(_)), _) if settings.method != Method::Auto => {
            census.note_ending("refused by one of the paper's methods".into());
            return Ok(());
        }
        (Err(error), _) => return Err(format!("a valid model is refused; {error}")),
    };
    census.note_ending(format!("solve {}, {}", solution.status.name(), solution.stop.name()));
    if settings.method == Method::Auto {
        census.note_parts(&tally, settings.route);
    }
    let judge = Judge { trial, slack: trial.restated.slack(), had_time: polls < settings.most_polls };
    if judge.slack > MOST_SLACK {
        census.note_ending("of those, too coarse a tolerance to price the plan".into());
    }
    judge.audit(&solution)?;

    let (Some(choice), Some(mut plan)) = (settings.checked_plan, solution.first_stage.clone()) else { return Ok(()) };
    let is_own = !move_an_integer(&problem, &mut plan, choice);
    let run = |control| adaro::check(&problem, &plan, &options(Method::Auto, control));
    let check = count_polls(settings.most_polls, run).0.map_err(|error| format!("a valid plan is refused; {error}"))?;
    census.note_ending(format!("check {}, {}", check.status.name(), check.stop.name()));
    let verdict = judge.audit_check(&check, &plan, is_own.then_some(&solution));
    within("check", verdict.map_err(|failure| format!("{failure}; of the plan {plan:?}")))
}

/// Moves one integer of the plan by a step, unless `choice` is zero or there is none. Returns whether it did.
fn move_an_integer(problem: &Problem, plan: &mut [f64], choice: usize) -> bool {
    let columns = columns_of(problem.model(), Stage::First).into_iter().map(|at| &problem.model().columns[at]);
    let mut integers: Vec<_> = columns.zip(plan).filter(|pair| pair.0.integer).collect();
    if choice == 0 || integers.is_empty() {
        return false;
    }
    let (column, value) = integers.swap_remove(choice % integers.len());
    *value += if *value + 1.0 <= column.upper { 1.0 } else { -1.0 };
    true
}

struct Judge<'a> {
    trial: Trial<'a>,
    /// What the gate lets a row be missed by, in the core's units.
    slack: f64,
    /// A run that closes its gap just as its time ends cannot go on to seek its worst case.
    had_time: bool,
}

impl Judge<'_> {
    fn audit(&self, solution: &Solution) -> Verdict {
        let (trial, optimum) = (self.trial, self.trial.core.optimum);
        trial.ensure_bound(solution.bound)?;
        within("a round", solution.trace.iter().try_for_each(|round| trial.ensure_bound(round.bound)))?;
        solution.scenarios.iter().chain(&solution.worst_case).try_for_each(|scenario| self.ensure_in_set(scenario))?;
        match solution.status {
            Status::Optimal => ensure_closed(solution.gap(), trial.settings.gap)?,
            Status::Feasible => {}
            Status::Unbounded => {
                ensure!(!optimum.is_finite(), "wrongly unbounded");
            }
            Status::Infeasible => {
                ensure!(optimum == INFINITY, "wrongly infeasible");
                return Ok(());
            }
            _ => {
                ensure!(solution.objective.is_none(), "an unproved plan has an objective");
                return Ok(());
            }
        }
        let plan = solution.first_stage.as_deref().ok_or("a proved plan is missing")?;
        self.ensure_achieves(plan, solution.objective)?;
        let Some(worst_cost) = solution.worst_cost else { return Ok(()) };
        self.ensure_reached(plan, worst_cost - self.gap_around(worst_cost), "worst_cost")?;
        if let (Status::Optimal, Some(bound), true) = (solution.status, solution.bound, self.had_time) {
            let reaches = |cost: f64| trial.is_at_most(cost, trial.cost(worst_cost + self.gap_around(bound)));
            // Like the objective, it may gain what the rows' tolerance is worth.
            let holds = reaches(trial.cost(bound)) || reaches(self.price(plan, self.slack));
            ensure!(holds, "worst_cost beats the bound; {worst_cost} against {bound}");
        }
        Ok(())
    }

    /// `solution` is the one that gave the plan, unless that was changed.
    fn audit_check(&self, check: &Check, plan: &[f64], solution: Option<&Solution>) -> Verdict {
        check.worst_case.iter().try_for_each(|scenario| self.ensure_in_set(scenario))?;
        check.bound.map_or(Ok(()), |bound| self.ensure_reached(plan, bound, "the bound"))?;
        match check.status {
            Status::Optimal => ensure_closed(check.gap(), self.trial.settings.gap)?,
            Status::Feasible => {}
            Status::Unbounded => {
                ensure!(!self.highest_price(plan).is_finite(), "wrongly unbounded");
            }
            Status::Infeasible => {
                ensure!(self.highest_price(plan) == INFINITY, "wrongly infeasible");
                ensure!(solution.is_none_or(|solution| solution.objective.is_none()), "a proved plan is refuted");
                return Ok(());
            }
            _ => return Ok(()),
        }
        self.ensure_achieves(plan, check.objective)
    }

    /// The plan is robust, and its worst case is no worse than `objective`.
    fn ensure_achieves(&self, plan: &[f64], objective: Option<f64>) -> Verdict {
        let promise = objective.map_or(f64::MAX, |objective| self.trial.cost(objective));
        if self.trial.is_at_most(self.price(plan, 0.0), promise) {
            return Ok(());
        }
        let least = self.price(plan, self.slack);
        ensure!(least < INFINITY, "the plan is not robust; objective {objective:?}");
        let worst = least * self.trial.restated.cost_unit;
        ensure!(
            self.trial.is_at_most(least, promise),
            "the plan does worse than its objective; {worst} for {objective:?}"
        );
        Ok(())
    }

    /// Some scenario is as bad for the plan as `value`.
    fn ensure_reached(&self, plan: &[f64], value: f64, name: &str) -> Verdict {
        let most = self.highest_price(plan);
        let worst = most * self.trial.restated.cost_unit;
        ensure!(
            self.trial.is_at_most(self.trial.cost(value), most),
            "{name} is past the plan's worst case; {value} for {worst}"
        );
        Ok(())
    }

    fn ensure_in_set(&self, scenario: &[f64]) -> Verdict {
        let values = self.trial.restated.reveal(Stage::Uncertain, scenario).values;
        // An alias or a slack passes on the miss of one more row.
        let is_inside = self.trial.core.admits(Stage::Uncertain, &values, 4.0 * self.slack);
        ensure!(is_inside, "a scenario is outside the set; {scenario:?}");
        Ok(())
    }

    fn price(&self, plan: &[f64], slack: f64) -> f64 {
        let revealed = self.trial.restated.reveal(Stage::First, plan);
        self.trial.core.worst_case(&revealed.values, slack) + revealed.surcharge
    }

    /// A limit from above on the plan's worst case.
    fn highest_price(&self, plan: &[f64]) -> f64 {
        let values = self.trial.restated.reveal(Stage::First, plan).values;
        let is_modest = values.iter().all(|value| value.abs() <= LARGEST_PRICED_PLAN);
        if is_modest { self.price(plan, 0.0) } else { INFINITY }
    }

    /// The gap at `value`, with the sign that makes it a cost.
    fn gap_around(&self, value: f64) -> f64 {
        (self.trial.settings.gap * value.abs().max(1.0)).copysign(self.trial.restated.cost_unit)
    }
}
