//! The record of one run: its proved bounds, its best plan and its trace. Every claim passes through here.

use std::time::Instant;

use adaro_solver::Stop;

use crate::adversary::Finding;
use crate::gate::{LowerBound, Scenario, StageGate};
use crate::recourse::Priced;
use crate::{Options, Part, Phase, Progress, Round, Solution, Stage, Start, Status};

/// A smaller gap than this would be lost in the LP tolerances.
const MIN_GAP: f64 = 1e-9;

/// How a method ended, if no [`Stop`] cut it short.
pub(crate) enum Ending {
    /// The method has nothing more to add. The bounds say whether that closed the gap.
    Finished,
    /// The method met its own test of convergence, which is no proof.
    Unverified,
    /// No plan serves all of [`Run::scenarios`].
    Infeasible,
    /// A relaxation over [`Run::scenarios`] falls without limit along this direction of `x`.
    Unbounded { ray: Vec<f64> },
}

#[derive(Clone)]
struct Plan {
    x: Vec<f64>,
    worst_case: Option<Priced>,
    recourse: Option<(Vec<f64>, f64)>,
}

/// Costs here are scaled and minimised, as in [`Form`](crate::form::Form).
pub(crate) struct Run<'a> {
    pub(crate) options: &'a Options,
    /// Points of the set that shape the lower bound. A method starts from these, of which there is at least one.
    pub(crate) scenarios: Vec<Scenario>,
    /// A plan from an earlier run that still meets the first stage.
    pub(crate) start_plan: Option<Vec<f64>>,
    gate: &'a StageGate,
    started: Instant,
    lower: LowerBound,
    upper: f64,
    /// The plan that `upper` is proved for, or else the latest one.
    plan: Option<Plan>,
    estimate: f64,
    /// Whether the bounds are those of the user's objective, and so fit to report.
    has_objective: bool,
    trace: Vec<Round>,
    phase: Phase,
    phase_started: Instant,
    verifications: usize,
    verify_seconds: f64,
}

impl<'a> Run<'a> {
    pub(crate) fn new(options: &'a Options, gate: &'a StageGate, started: Instant) -> Self {
        Self {
            options,
            scenarios: Vec::new(),
            start_plan: None,
            gate,
            started,
            lower: LowerBound::NONE,
            upper: f64::INFINITY,
            plan: None,
            estimate: f64::INFINITY,
            has_objective: true,
            trace: Vec::new(),
            phase: Phase::Master,
            phase_started: started,
            verifications: 0,
            verify_seconds: 0.0,
        }
    }

    /// Takes in those parts of `start` that hold for this problem.
    pub(crate) fn begin_from(&mut self, start: &Start) {
        let gate = self.gate;
        self.start_plan = start.first_stage.as_ref().and_then(|x| gate.take_in(Stage::First, x));
        for u in start.scenarios.iter().filter_map(|u| gate.admit_given(u)) {
            self.add_scenario(&u);
        }
    }

    pub(crate) fn gate(&self) -> &'a StageGate {
        self.gate
    }

    pub(crate) fn lower(&self) -> f64 {
        self.lower.cost()
    }

    pub(crate) fn lower_bound(&self) -> LowerBound {
        self.lower
    }

    /// What the plan is known to cost under its worst case, at least, in the user's units.
    pub(crate) fn least_worst_cost(&self) -> Option<f64> {
        let worst = self.plan.as_ref()?.worst_case.as_ref().filter(|_| self.has_objective)?;
        self.gate.units.objective(worst.cost)
    }

    pub(crate) fn upper(&self) -> f64 {
        self.upper
    }

    /// Whether the upper bound is that of the plan `x`.
    pub(crate) fn has_proved(&self, x: &[f64]) -> bool {
        self.upper.is_finite() && self.plan.as_ref().is_some_and(|plan| plan.x == x)
    }

    /// The plan, if it costs less than the lower bound in its worst known scenario.
    pub(crate) fn plan_below_bound(&self) -> Option<Vec<f64>> {
        let Plan { x, worst_case, recourse } = self.plan.as_ref().filter(|_| self.has_objective)?;
        let cost = recourse.as_ref().map(|recourse| recourse.1).or(worst_case.as_ref().map(|worst| worst.cost));
        self.gate.units.refutes(self.lower(), cost.unwrap_or(f64::NEG_INFINITY)).then(|| x.clone())
    }

    /// Adds `u` to the scenarios, and says whether it was new.
    pub(crate) fn add_scenario(&mut self, u: &Scenario) -> bool {
        let is_new = !self.scenarios.contains(u);
        self.scenarios.extend(is_new.then(|| u.clone()));
        is_new
    }

    pub(crate) fn gap(&self) -> f64 {
        self.options.gap.max(MIN_GAP)
    }

    /// The highest cost that is within the gap of the lower bound `lower`.
    pub(crate) fn threshold_above(&self, lower: f64) -> f64 {
        let (gap, floor) = (self.gap() * (1.0 - 1e-6), self.gate.units.cost.abs());
        let size = if lower >= 0.0 { lower } else { -lower / (1.0 + gap) };
        if lower.is_finite() { lower + gap * size.max(floor) } else { lower }
    }

    /// The highest cost that would close the gap.
    pub(crate) fn threshold(&self) -> f64 {
        self.threshold_above(self.lower())
    }

    /// Only plans that cost less than this are worth seeking, if a search may leave `share` of the gap open.
    pub(crate) fn cutoff_below(&self, cost: f64, share: f64) -> f64 {
        if cost.is_finite() { cost - share * (self.threshold_above(cost) - cost) } else { cost }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.upper <= self.threshold()
    }

    /// Records the proof by `part` that no plan costs less than `bound`.
    pub(crate) fn raise_lower(&mut self, part: Part, bound: LowerBound) {
        let is_higher = bound.cost() > self.lower();
        self.options.tally.note_turn(part, is_higher);
        if is_higher {
            self.lower = bound;
            self.report();
        }
    }

    /// Records what is known of the plan `x`. The best proved plan is kept; until there is one, the latest.
    ///
    /// A proof that this refutes is withdrawn, and the attempt ends.
    pub(crate) fn record(&mut self, x: &[f64], finding: &Finding) -> Result<(), Stop> {
        let worst = finding.scenarios.first();
        self.estimate = worst.map_or(f64::INFINITY, |scenario| scenario.cost);
        let is_kept = self.has_proved(x);
        let limit = finding.proved_cost.unwrap_or(f64::INFINITY).min(if is_kept { self.upper } else { f64::INFINITY });
        if self.gate.units.refutes(finding.worst_cost(), limit) {
            self.upper = if is_kept { f64::INFINITY } else { self.upper };
            return self.record(x, &Finding { proved_cost: None, ..finding.clone() }).and(Err(Stop::Numerical));
        }
        // Oracles look at the recourse alone, and rounding the plan's whole values may have broken one of its own rows.
        if finding.proved_cost.is_some() && !self.gate.passes_plan(x) {
            return Err(Stop::Numerical);
        }
        // A recourse that is unbounded is no cost to close a gap with. The master's ray leads to that verdict.
        let cost = finding.proved_cost.filter(|cost| cost.is_finite()).unwrap_or(f64::INFINITY);
        if cost <= self.upper {
            self.upper = cost;
            let (worst_case, recourse) = (worst.cloned(), finding.recourse.clone());
            self.plan = Some(Plan { x: x.to_vec(), worst_case, recourse });
            self.report();
        } else if let Some(plan) = self.plan.as_mut().filter(|_| is_kept)
            && plan.worst_case.as_ref().is_none_or(|known| known.cost < finding.worst_cost())
        {
            (plan.worst_case, plan.recourse) = (worst.cloned(), finding.recourse.clone());
        }
        Ok(())
    }

    pub(crate) fn enter(&mut self, phase: Phase) {
        if phase != self.phase {
            self.close_phase();
            self.verifications += usize::from(phase == Phase::Verify);
            self.phase = phase;
        }
        self.report();
    }

    fn close_phase(&mut self) {
        let began = std::mem::replace(&mut self.phase_started, Instant::now());
        if self.phase == Phase::Verify {
            self.verify_seconds += (self.phase_started - began).as_secs_f64();
        }
    }

    pub(crate) fn end_round(&mut self) {
        self.trace.push(self.round());
    }

    /// Starts over on the question whether any plan is feasible, keeping the scenarios.
    pub(crate) fn drop_objective(&mut self) {
        (self.lower, self.upper, self.plan, self.has_objective) = (LowerBound::NONE, f64::INFINITY, None, false);
    }

    fn are_bounds_crossed(&self) -> bool {
        self.gate.units.refutes(self.lower(), self.upper)
    }

    /// Where the run stands.
    pub(crate) fn round(&self) -> Round {
        let is_sound = self.has_objective && !self.are_bounds_crossed();
        let shown = |cost: f64| self.gate.units.objective(cost).filter(|_| is_sound);
        Round {
            iteration: self.trace.len() + 1,
            seconds: self.started.elapsed().as_secs_f64(),
            objective: shown(self.upper),
            bound: shown(self.lower().min(self.upper)),
            estimate: shown(self.estimate),
        }
    }

    fn report(&self) {
        if let Some(callback) = &self.options.progress {
            callback(&Progress { phase: self.phase, round: self.round() });
        }
    }

    fn verdict(&self, ending: &Result<Ending, Stop>) -> (Status, Stop) {
        let is_proved = self.upper < f64::INFINITY;
        let unproved = if self.plan.is_some() { Status::Unverified } else { Status::NoSolution };
        let stop = match ending {
            Ok(Ending::Infeasible) if !is_proved => return (Status::Infeasible, Stop::Converged),
            // Two proofs contradict each other, so rounding has spoilt one of them.
            Ok(Ending::Infeasible) => return (unproved, Stop::Numerical),
            _ if self.are_bounds_crossed() => return (unproved, Stop::Numerical),
            Ok(Ending::Finished) => Stop::MethodLimit,
            Ok(Ending::Unverified) => Stop::Converged,
            Ok(Ending::Unbounded { .. }) => Stop::Numerical,
            Err(stop) => *stop,
        };
        match is_proved {
            true if !self.has_objective => (Status::Unbounded, Stop::Converged),
            true if self.is_closed() => (Status::Optimal, Stop::Converged),
            true => (Status::Feasible, stop),
            false => (unproved, stop),
        }
    }

    pub(crate) fn finish(mut self, ending: &Result<Ending, Stop>) -> Solution {
        self.close_phase();
        let (status, stop) = self.verdict(ending);
        let mut last = self.round();
        if !matches!(status, Status::Optimal | Status::Feasible) {
            last.objective = None;
        }
        if status == Status::Infeasible {
            (last.bound, self.plan) = (None, None);
        }
        if self.trace.last().is_none_or(|round| (round.objective, round.bound) != (last.objective, last.bound)) {
            self.trace.push(last);
        }
        let scenario = |u: &Scenario| self.gate.units.to_user(Stage::Uncertain, u);
        let recourse = self.plan.as_ref().and_then(|plan| plan.recourse.as_ref()).filter(|_| self.has_objective);
        Solution {
            status,
            stop,
            objective: last.objective,
            bound: last.bound,
            first_stage: self.plan.as_ref().map(|plan| self.gate.units.to_user(Stage::First, &plan.x)),
            worst_case: self.plan.as_ref().and_then(|plan| plan.worst_case.as_ref()).map(|worst| scenario(&worst.u)),
            worst_cost: recourse.and_then(|recourse| self.gate.units.objective(recourse.1)),
            recourse: recourse.map(|recourse| self.gate.units.to_user(Stage::Recourse, &recourse.0)),
            scenarios: self.scenarios.iter().map(scenario).collect(),
            conflict: None,
            trace: self.trace,
            verifications: self.verifications,
            verify_seconds: self.verify_seconds,
            seconds: last.seconds,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use adaro_solver::Stop;

    use super::{Ending, Run};
    use crate::adversary::Finding;
    use crate::context::with_context;
    use crate::gate::LowerBound;
    use crate::recourse::Priced;
    use crate::{Builder, Options, Part, Solution, Status};

    /// The result of a run whose bound is 5, and which records a worst cost and a proved one for its plan in turn.
    fn after(findings: &[(f64, Option<f64>)]) -> Solution {
        let mut model = Builder::new();
        let (need, bought) = (model.uncertain("need", 0.0..=8.0), model.recourse("bought", 0.0..));
        model.constrain("served", bought.at_least(need));
        model.minimize(bought);
        with_context(&model.build().unwrap(), |context| {
            let (options, unit) = (Options::default(), context.gate.units.cost);
            let mut run = Run::new(&options, context.gate, Instant::now());
            run.raise_lower(Part::Copies, LowerBound::of_cases([5.0 * unit]));
            let recorded = findings.iter().try_for_each(|&(cost, proved)| {
                let worst = Priced { u: context.gate.admit_given(&[cost]).unwrap(), cost: cost * unit };
                run.record(&[], &Finding { proved_cost: proved.map(|cost| cost * unit), ..Finding::of(vec![worst]) })
            });
            run.finish(&recorded.map(|()| Ending::Finished))
        })
    }

    #[test]
    fn a_proof_that_a_scenario_refutes_is_withdrawn() {
        for findings in
            [&[(6.0, Some(5.0))][..], &[(4.0, Some(5.0)), (6.0, None)], &[(4.0, Some(5.0)), (6.0, Some(7.0))]]
        {
            let Solution { status, stop, objective, worst_case, .. } = after(findings);
            assert_eq!((status, stop, objective), (Status::Unverified, Stop::Numerical, None));
            assert_eq!(worst_case, Some(vec![6.0]));
        }
    }

    #[test]
    fn a_proved_plan_keeps_the_worst_scenario_met() {
        let solution = after(&[(3.0, Some(5.0)), (5.0, None), (4.0, None)]);
        assert_eq!((solution.status, solution.worst_case), (Status::Optimal, Some(vec![5.0])));
    }
}
