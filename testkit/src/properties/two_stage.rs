//! The two-stage methods, `check` and `respond` against the solver over all vertices.

use adaro::{Control, Error, Method, Options, Problem, Route, Solution, Stage, Status, Stop, Tally};
use adaro_solver::Model;

use super::{ensure_brackets, ensure_closed, is_at_most, with_disguised_model, within};
use crate::dice::hash;
use crate::disguise::{Disguise, Extra, add_parameters};
use crate::faults::{Fault, count_polls};
use crate::reference::{Class, NoReference, Number, Truth, TwoStage, approximate, exact, reach_of};
use crate::{Census, Verdict, columns_of, stages_of};

/// The methods that must settle every model that they take.
pub const EXACT_METHODS: [Method; 4] = [Method::Auto, Method::Ddbd, Method::CcgAlpha, Method::Dbc];

/// How far a plan or scenario may miss a row of a generated model, whose numbers are near one.
pub(super) const SLACK: f64 = 1.0 / 32768.0;

/// A deadline that `auto` should never meet on a generated model.
const MOST_POLLS: u64 = 500_000;

/// The deadline of the other methods. Partitions can grow for a long time, so they need not finish by it.
const FEW_POLLS: u64 = 1_500;

/// The model as a two-stage problem, by the stages of [`stages_of`].
///
/// # Errors
/// If the product refuses it.
pub fn problem_of(model: Model) -> Result<Problem, String> {
    let stages = stages_of(&model);
    Problem::from_model(model, stages).map_err(|error| format!("a valid model is refused; {error}"))
}

/// One thread, under `control`.
pub fn options_for(method: Method, control: Control) -> Options {
    let mut options = Options::default();
    (options.method, options.threads, options.control) = (method, 1, control);
    options
}

/// Runs every method on the model, plainly and under a fault; then `auto` and one other on restatements of it.
///
/// Padding keeps `auto` from listing the vertices, which is all that it would do on so small a model.
pub fn judge(plain: &Model, seed: u64, census: &mut Census) -> Verdict {
    let problem = problem_of(plain.clone())?;
    let reference = match TwoStage::new(plain) {
        Ok(reference) => reference,
        Err(NoReference::TooLarge) => return Ok(()),
        Err(NoReference::BadSet) => {
            let result = adaro::solve(&problem, &options_for(Method::Auto, Control::default()));
            ensure!(matches!(result, Err(Error::UncertaintySet(_))), "an empty or unbounded set is taken; {result:?}");
            return Ok(());
        }
    };
    if reference.class() == Class::General {
        return super::grid::judge(plain, &problem, reference);
    }
    let Some((truth, best_plan)) = reference.try_solve() else { return Ok(()) };
    let case = Case { plain, reference: &reference, truth, problem, disguise: Disguise::two_stage(plain, 0) };
    // Dropping an extra leaves the faults and the plan as they were.
    let (full_seed, seed) = (seed, seed & u64::from(u32::MAX));
    for &method in Method::ALL {
        case.try_method(method, hash(seed, method.name()))?;
    }
    for &route in Route::ALL {
        let tally = within(format!("{route:?}"), case.try_route(Method::Auto, Some(route), seed))?;
        census.note_parts(&tally, Some(route));
    }
    let plan = case.nearby_plan(best_plan.as_deref(), seed);
    case.try_check(&plan, seed)?;
    within("respond", case.try_respond(&plan, seed))?;

    let mut wide = plain.clone();
    add_parameters(&mut wide);
    let padded = Case { problem: problem_of(wide)?, ..case };
    within("padded", padded.try_method(Method::Auto, seed).and_then(|()| padded.try_check(&plan, seed)))?;

    let reach = || reach_of(plain, truth, |boxed| Some(TwoStage::new(boxed).ok()?.try_solve()?.0));
    let other = Method::ALL[hash(seed, "method") as usize % Method::ALL.len()];
    // The other methods would spend all their polls on the padding.
    let unpadded = full_seed & !(Extra::ManyVertices.bit() | Extra::ManyScenarios.bit());
    for (method, disguise_seed) in [(Method::Auto, full_seed), (other, unpadded)].into_iter().filter(|run| run.1 != 0) {
        let disguise = Disguise::two_stage(plain, disguise_seed).with_reach(reach);
        let disguised = Case { problem: problem_of(disguise.apply(plain))?, disguise, ..padded };
        let route = Route::ALL.get(hash(seed, "route") as usize % (2 * Route::ALL.len())).copied();
        let verdict = within("disguised", disguised.try_route(method, route.filter(|_| method == Method::Auto), seed));
        verdict.map_err(|failure| with_disguised_model(&failure, disguised.problem.model()))?;
    }
    Ok(())
}

/// A problem that restates `plain`, with the truth about `plain`.
struct Case<'a> {
    plain: &'a Model,
    reference: &'a TwoStage,
    truth: Truth,
    problem: Problem,
    disguise: Disguise,
}

impl Case<'_> {
    /// Padding can give a nonconvex model continuous parameters, and then it need not close.
    fn most_polls(&self) -> u64 {
        if self.problem.attains_worst_case() { MOST_POLLS } else { super::grid::MOST_POLLS }
    }

    fn try_method(&self, method: Method, seed: u64) -> Verdict {
        self.try_route(method, None, seed).map(drop)
    }

    /// `route` makes `auto` use a part that it would not need on so small a model. Returns the parts that it used.
    fn try_route(&self, method: Method, route: Option<Route>, seed: u64) -> Result<Tally, String> {
        let (name, tally) = (method.name(), Tally::default());
        let solve = |control| {
            let mut options = options_for(method, control);
            (options.route, options.tally) = (route, tally.clone());
            adaro::solve(&self.problem, &options)
        };
        let most_polls = if method == Method::Auto { self.most_polls() } else { FEW_POLLS };
        let (solution, polls) = match count_polls(most_polls, solve) {
            (Ok(solution), polls) => (solution, polls),
            (Err(Error::Method(_)), _) if method != Method::Auto => return Ok(tally),
            (Err(error), _) => return Err(format!("{name}: a valid model is refused; {error}")),
        };
        within(name, self.audit(&solution))?;
        let is_excused = (solution.stop == Stop::Numerical && self.disguise.is_active())
            || (solution.stop == Stop::TimeLimit && method != Method::Auto)
            || !self.problem.attains_worst_case();
        let is_settled = solution.status.is_proved() || is_excused || !EXACT_METHODS.contains(&method);
        ensure!(is_settled, "{name}: unproved, {:?} and {:?}; {:?}", solution.status, solution.stop, self.truth);
        if method == Method::Auto && self.disguise.is_active() {
            within("check of its own plan", self.recheck(&solution))?;
        }

        let fault = Fault::random(seed, polls);
        let verdict = match fault.inflict(most_polls, solve).0 {
            Ok(solution) => self.audit(&solution),
            Err(error) => Err(format!("a fault is blamed on the model; {error}")),
        };
        verdict.map(|()| tally).map_err(|failure| format!("faulty {name}: {failure}; {fault:?}"))
    }

    /// `check` agrees with an audited optimal solution about its plan.
    fn recheck(&self, solution: &Solution) -> Verdict {
        let (Status::Optimal, Some(plan)) = (solution.status, &solution.first_stage) else { return Ok(()) };
        let run = |control| adaro::check(&self.problem, plan, &options_for(Method::Auto, control));
        let check =
            count_polls(self.most_polls(), run).0.map_err(|error| format!("a valid plan is refused; {error}"))?;
        ensure!(!matches!(check.status, Status::Infeasible | Status::Unbounded), "the status is wrong; {check:?}");
        check.worst_case.iter().try_for_each(|scenario| self.reveal_scenario(scenario).map(drop))?;
        let objective = check.objective.map(|objective| self.disguise.sign() * objective);
        ensure_brackets(objective, None, self.truth, self.plain.sense.sign())?;
        let promised = solution.objective.map_or(Truth::Infeasible, Truth::Optimal);
        ensure_brackets(None, check.bound, promised, self.problem.sense().sign())
    }

    fn reveal(&self, stage: Stage, values: &[f64]) -> Result<Vec<Number>, String> {
        let fits = values.len() == self.problem.num_columns(stage) && values.iter().all(|value| value.is_finite());
        ensure!(fits, "a vector of stage {stage:?} is malformed; {values:?}");
        Ok(self.disguise.reveal(self.plain, self.problem.names(stage), values).into_iter().map(coarse).collect())
    }

    fn reveal_scenario(&self, values: &[f64]) -> Result<Vec<Number>, String> {
        let scenario = self.reveal(Stage::Uncertain, values)?;
        ensure!(self.reference.admits(Stage::Uncertain, &scenario, SLACK), "a scenario is outside the set; {values:?}");
        Ok(scenario)
    }

    /// Everything that the solution claims is true.
    fn audit(&self, solution: &Solution) -> Verdict {
        let (truth, sign) = (self.truth, self.plain.sense.sign());
        let plainly = |value: Option<f64>| value.map(|value| self.disguise.sign() * value);
        let rounds = solution.trace.iter().map(|round| (round.objective, round.bound));
        for (objective, bound) in [(solution.objective, solution.bound)].into_iter().chain(rounds) {
            ensure_brackets(plainly(objective), plainly(bound), truth, sign)?;
        }
        solution.worst_case.iter().try_for_each(|scenario| self.reveal_scenario(scenario).map(drop))?;
        let scenarios = solution.scenarios.iter().map(|scenario| self.reveal_scenario(scenario));
        let scenarios = scenarios.collect::<Result<Vec<_>, _>>()?;
        match solution.status {
            Status::Optimal => ensure_closed(solution.gap(), Options::default().gap)?,
            Status::Feasible => {}
            Status::Unbounded => {
                ensure!(truth == Truth::Unbounded, "wrongly unbounded; {truth:?}");
            }
            Status::Infeasible => {
                ensure!(truth == Truth::Infeasible, "wrongly infeasible; {truth:?}");
                ensure!(!self.reference.can_serve(&scenarios), "a plan serves the scenarios; {:?}", solution.scenarios);
                return Ok(());
            }
            _ => {
                ensure!(solution.objective.is_none(), "an unproved plan has an objective");
                return Ok(());
            }
        }
        let values = solution.first_stage.as_deref().ok_or("a proved plan is missing")?;
        let plan = self.reveal(Stage::First, values)?;
        let slack = SLACK * plan.iter().fold(1.0, |largest, value| approximate(value).abs().sqrt().max(largest));
        ensure!(self.reference.admits(Stage::First, &plan, slack), "the plan breaks the first stage; {values:?}");
        let worst = self.reference.worst_case(&plan, slack);
        ensure!(worst != Truth::Infeasible, "the plan is not robust; {values:?}");
        if let (Status::Optimal, Some(cost), Some(u)) =
            (solution.status, plainly(solution.worst_cost), &solution.worst_case)
        {
            let least = self.reference.outcome(&plan, &self.reveal_scenario(u)?, slack).cost(sign);
            ensure!(is_at_most(least, sign * cost), "the worst case costs more than is said; {least} {solution:?}");
        }
        let promised = plainly(solution.objective).map_or(f64::INFINITY, |objective| sign * objective);
        ensure!(
            is_at_most(worst.cost(sign), promised),
            "the plan does worse than its objective; {worst:?} {solution:?}"
        );
        Ok(())
    }

    /// The best plan, or else a point of the bounds, moved to a grid on which floats are exact.
    fn nearby_plan(&self, best: Option<&[Number]>, seed: u64) -> Vec<f64> {
        let place = |(index, column): (usize, usize)| {
            let column = &self.plain.columns[column];
            let value = best.map_or(0.0, |best| approximate(&best[index]));
            let grid = if column.integer { 1.0 } else { 4.0 };
            let step = [0.0, 0.0, 0.0, 1.0, 4.0, -1.0][(hash(seed, &column.name) % 6) as usize];
            (((value * grid).round() + step) / grid).max(column.lower).min(column.upper)
        };
        columns_of(self.plain, Stage::First).into_iter().enumerate().map(place).collect()
    }

    fn try_check(&self, values: &[f64], seed: u64) -> Verdict {
        let plan: Vec<Number> = values.iter().copied().map(exact).collect();
        let is_admitted = self.reference.admits(Stage::First, &plan, 0.0);
        let truth = if is_admitted { self.reference.worst_case(&plan, 0.0) } else { Truth::Infeasible };
        let run = |control| adaro::check(&self.problem, values, &options_for(Method::Auto, control));
        let (clean, polls) = count_polls(self.most_polls(), run);
        let faulty = Fault::random(seed, polls).inflict(self.most_polls(), run).0;
        for (label, result) in [("check", clean), ("faulty check", faulty)] {
            let check = result.map_err(|error| format!("{label}: a valid plan is refused; {error}"))?;
            ensure!(
                check.status.is_proved() || label != "check" || !self.problem.attains_worst_case(),
                "check: unproved; {check:?} of {values:?}"
            );
            let verdict = self.audit_check(&check, &plan, truth, is_admitted);
            verdict.map_err(|failure| format!("{label}: {failure}; {check:?} of {values:?} against {truth:?}"))?;
        }
        Ok(())
    }

    fn audit_check(&self, check: &adaro::Check, plan: &[Number], truth: Truth, is_admitted: bool) -> Verdict {
        ensure_brackets(check.objective, check.bound, truth, self.plain.sense.sign())?;
        let scenario = check.worst_case.as_deref().map(|values| self.reveal_scenario(values)).transpose()?;
        match check.status {
            Status::Optimal => ensure_closed(check.gap(), Options::default().gap)?,
            Status::Feasible => {
                ensure!(truth != Truth::Infeasible, "wrongly feasible");
            }
            Status::Unbounded => {
                ensure!(truth == Truth::Unbounded, "wrongly unbounded");
            }
            Status::Infeasible => {
                ensure!(truth == Truth::Infeasible, "wrongly infeasible");
                let breaks = scenario.is_some_and(|u| self.reference.outcome(plan, &u, 0.0) == Truth::Infeasible);
                ensure!(breaks || !is_admitted, "the scenario does not break the plan");
                ensure!(check.conflict.is_some(), "no conflict is named");
            }
            _ => {}
        }
        Ok(())
    }

    fn try_respond(&self, values: &[f64], seed: u64) -> Verdict {
        let plan: Vec<Number> = values.iter().copied().map(exact).collect();
        let vertices = self.reference.vertices();
        let vertex = &vertices[hash(seed, "vertex") as usize % vertices.len()];
        let scenario: Vec<f64> = vertex.iter().map(approximate).collect();
        let is_admitted = self.reference.admits(Stage::First, &plan, 0.0);
        let truth = if is_admitted { self.reference.outcome(&plan, vertex, 0.0) } else { Truth::Infeasible };
        let response = adaro::respond(&self.problem, values, &scenario, &options_for(Method::Auto, Control::default()));
        let response = response.map_err(|error| format!("a valid plan is refused; {error}"))?;
        let agrees = match truth {
            Truth::Optimal(_) => response.status == Status::Optimal && response.objective.is_some(),
            Truth::Infeasible => response.status == Status::Infeasible && response.conflict.is_some(),
            Truth::Unbounded => response.status == Status::Unbounded,
        };
        ensure!(agrees, "the status is wrong; {response:?} to {values:?} and {scenario:?} against {truth:?}");
        ensure!(response.in_set, "a vertex is outside the set; {scenario:?}");
        // An integer recourse is the best only to within the gap.
        let (sign, gap) = (
            self.plain.sense.sign(),
            if self.reference.class() == Class::Convex { 0.0 } else { Options::default().gap },
        );
        let bound = response.objective.map(|objective| objective - sign * gap * objective.abs().max(1.0));
        ensure_brackets(response.objective, bound, truth, sign)
    }
}

/// Drops the bits below 2^-36, which are only rounding and would make exact arithmetic slow.
fn coarse(value: f64) -> Number {
    let grid = 2_f64.powi(36);
    exact((value * grid).round() / grid)
}
