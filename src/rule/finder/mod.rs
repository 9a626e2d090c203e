//! Looks for a rule on one face after another, with an LP that holds only the columns and rows that have mattered.

mod hints;
mod pricing;

use adaro_solver::{Basis, LpStatus, Simplex, Stop};

pub(crate) use hints::Hints;

use super::active_set::ActiveSet;
use super::condensed::Condensed;
use super::constraints::Constraints;
use super::counterpart::{ColumnRule, Counterpart};
use super::rule_lp::RuleLp;
use super::scope::Scope;
use super::support::Support;
use super::unit_box::UnitBox;
use super::verify::{Report, Verifier};
use super::writer::Writer;
use crate::context::Context;
use crate::faces::{Face, Structure};
use crate::form::SecondStage;
use crate::gate::RecourseGate;
use crate::support::lp;

/// The first price of breaking a row, as a multiple of the largest recourse cost, and how it may grow.
/// It steers the search alone: a rule that breaks a row proves nothing.
const PENALTY_FACTOR: f64 = 10.0;
const PENALTY_GROWTH: f64 = 30.0;
const MAX_PENALTY_RAISES: usize = 3;
/// A rule is not improved once its cost is within this share of the way from the floor up to the threshold.
const NEAR_FLOOR: f64 = 0.01;
/// The largest LP, in coefficients. A finder that needs more leaves every face open.
const MAX_LP_SIZE: usize = 12_000_000;
/// A solve may always take this many pivots, and one more for every few made so far, so that pauses cannot stall it.
const MIN_PIVOTS: u64 = 500;
const PAST_PIVOTS_PER_PIVOT: u64 = 8;
/// The least effort of a pivot, for each row of the LP.
const PIVOT_WORK_PER_ROW: u64 = 4;
/// The effort around one solve, for each constraint and each `y`: pricing, hints and saving the basis pass over them.
const SOLVE_WORK_PER_LINE: u64 = 40;

/// What the rules of one plan, with one support, are built from.
#[derive(Clone, Copy)]
pub(crate) struct RuleInputs<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) structures: &'a [Structure<'a>],
    pub(crate) stage: &'a SecondStage,
    pub(crate) gate: &'a RecourseGate<'a>,
    pub(crate) stated: &'a Constraints,
    pub(crate) active: &'a ActiveSet,
    /// What the LP is written from, if not from the two above. A rule is still verified on `stated`.
    pub(crate) condensed: Option<&'a Condensed>,
    pub(crate) support: &'a Support,
}

impl<'a> RuleInputs<'a> {
    /// The constraints that the LP is written from, and their active set.
    fn written(self) -> (&'a Constraints, &'a ActiveSet) {
        self.condensed.map_or((self.stated, self.active), |condensed| (&condensed.constraints, &condensed.active))
    }

    fn scope(self) -> Scope<'a> {
        let Self { structures, context: Context { set, control, .. }, .. } = self;
        Scope { constraints: self.written().0, set, structures, control }
    }
}

/// What the best rule says about a face.
pub(crate) enum Verdict {
    /// Every `u` of the face has a recourse, at a total cost of at most this.
    Proved(f64),
    /// No rule meets the threshold. The best one proves `cost`, which is infinite if it is not feasible.
    Open { cost: f64, hints: Hints },
    /// The effort allowed ran out. Asking again goes on from here.
    Unfinished,
}

impl Verdict {
    /// For a face on which no rule could be sought. A rule is a shortcut, and the search is exact without it.
    fn without_rule() -> Self {
        Self::Open { cost: f64::INFINITY, hints: Hints::default() }
    }
}

/// A warm LP for the rules on the faces of one box.
#[derive(Clone)]
pub(crate) struct RuleFinder {
    lp: RuleLp,
    counterpart: Counterpart,
    verifier: Verifier,
    penalty_raises: usize,
    has_answered: bool,
    /// Whether the LP outgrew its limit, and was left half written.
    is_abandoned: bool,
    /// The effort that the parts above do not count.
    work: u64,
}

impl RuleFinder {
    /// For faces of the box that the spans of `faces` form.
    pub(crate) fn new(inputs: RuleInputs<'_>, faces: &[Face]) -> Result<Self, Stop> {
        let (set, support, (constraints, active)) = (inputs.context.set, inputs.support, inputs.written());
        let resting = |(rest, &(lower, upper)): (&Option<f64>, &(f64, f64))| {
            let base = rest.or(lp::near_bound((lower, upper)).map(|bound| bound.0)).unwrap_or(0.0);
            ColumnRule::resting(base, if base == lower { 1.0 } else { -1.0 })
        };
        let columns = active.rest.iter().zip(&constraints.bounds).map(resting).collect();
        let unit_box = UnitBox::sparing(set, faces, &support.whole_blocks(set, active));
        let mut counterpart = Counterpart::new(constraints, unit_box, faces, columns);
        let costs = &constraints.list[Constraints::COST].recourse;
        counterpart.penalty = Some(PENALTY_FACTOR * costs.iter().fold(1.0, |size, entry| entry.1.abs().max(size)));
        let mut finder = Self {
            lp: RuleLp::without_plan(MAX_LP_SIZE),
            counterpart,
            verifier: Verifier::new(set),
            penalty_raises: 0,
            has_answered: false,
            is_abandoned: false,
            work: 0,
        };
        let moving: Vec<usize> = (0..active.rest.len()).filter(|&column| active.rest[column].is_none()).collect();
        finder.wake(inputs, &moving).or_else(|stop| finder.abandon_if_too_large(stop))?;
        Ok(finder)
    }

    /// Whether each span of `faces` is the whole of this finder's range or one end of it.
    pub(crate) fn covers(&self, inputs: RuleInputs<'_>, faces: &[Face]) -> bool {
        self.is_abandoned || self.counterpart.covers(inputs.context.set, faces)
    }

    pub(crate) fn work(&self) -> u64 {
        self.work + self.counterpart.work + self.verifier.work() + self.solved().map_or(0, Simplex::work)
    }

    pub(crate) fn basis(&self) -> Option<Basis> {
        self.solved().map(Simplex::basis)
    }

    pub(crate) fn set_basis(&mut self, basis: &Basis) {
        if let Some(solver) = self.lp.growing.settled_mut() {
            solver.set_basis(basis);
        }
    }

    /// Seeks a rule that costs at most `threshold` on the face, and is content with one that costs `floor`.
    /// Gives up for now once [`work`](Self::work) passes `until`.
    pub(crate) fn examine(
        &mut self,
        inputs: RuleInputs<'_>,
        faces: &[Face],
        (floor, threshold): (f64, f64),
        until: u64,
    ) -> Result<Verdict, Stop> {
        if self.is_abandoned {
            return Ok(Verdict::without_rule());
        }
        self.lp.set_floor(floor);
        self.counterpart.enter(&mut self.lp, inputs.context.set, faces);
        self.improve(inputs, faces, (floor, threshold), until)
            .or_else(|stop| self.abandon_if_too_large(stop).map(|()| Verdict::without_rule()))
    }

    /// Solves, and takes in columns and rows, until the rule settles the face or can get no better.
    fn improve(
        &mut self,
        inputs: RuleInputs<'_>,
        faces: &[Face],
        (floor, threshold): (f64, f64),
        until: u64,
    ) -> Result<Verdict, Stop> {
        loop {
            let value = match self.solve(inputs, until.saturating_sub(self.work())) {
                Ok(Some(value)) => value,
                Ok(None) => return Ok(Verdict::Unfinished),
                Err(Stop::Numerical) => return Ok(Verdict::without_rule()),
                Err(stop) => return Err(stop),
            };
            // A rule under the threshold is still worth improving, since its cost may be the one that is reported.
            let is_improvable = value > floor + NEAR_FLOOR * (threshold - floor) || self.breaks_rows();
            if is_improvable && self.price(inputs)? {
                continue;
            }
            let mut cost = f64::INFINITY;
            if value <= threshold || !self.breaks_rows() {
                let report = self.verify(inputs, faces)?;
                cost = if report.violated.is_empty() { report.cost } else { cost };
                if cost <= threshold {
                    return Ok(Verdict::Proved(cost));
                }
                // The first rule that is feasible makes the plan worth returning, even with the gap open.
                let is_needed = value <= threshold || !self.has_answered;
                if is_needed && (self.writer(inputs).add_constraints(&report.violated)? || self.raise_penalty()) {
                    continue;
                }
            }
            self.has_answered = true;
            let hints = self.solved().map(|solver| Hints::new(inputs.written().0, &self.counterpart, solver));
            return Ok(Verdict::Open { cost, hints: hints.unwrap_or_default() });
        }
    }

    /// Holds the LP's rule against the stated constraints.
    fn verify(&mut self, inputs: RuleInputs<'_>, faces: &[Face]) -> Result<Report, Stop> {
        let mut rule = self.counterpart.rule(self.values());
        if let Some(condensed) = inputs.condensed {
            rule = condensed.expanded(rule, inputs.context.set.size(), &mut self.work);
        }
        self.verifier.on(Scope { constraints: inputs.stated, ..inputs.scope() }, faces, rule).report(inputs.gate)
    }

    /// Frees the LP if `stop` says that it has outgrown its limit, and passes on any other.
    fn abandon_if_too_large(&mut self, stop: Stop) -> Result<(), Stop> {
        if stop != Stop::MethodLimit {
            return Err(stop);
        }
        self.work += self.solved().map_or(0, Simplex::work);
        self.lp = RuleLp::without_plan(0);
        self.counterpart.forget();
        self.is_abandoned = true;
        Ok(())
    }

    fn solved(&self) -> Option<&Simplex> {
        self.lp.growing.settled()
    }

    fn values(&self) -> &[f64] {
        self.solved().map_or(&[], Simplex::values)
    }

    fn writer<'a>(&'a mut self, inputs: RuleInputs<'a>) -> Writer<'a> {
        Writer { scope: inputs.scope(), lp: &mut self.lp, counterpart: &mut self.counterpart }
    }

    /// Gives resting columns their terms, and adds the constraints that samples found tight and that can now be broken.
    fn wake(&mut self, inputs: RuleInputs<'_>, columns: &[usize]) -> Result<(), Stop> {
        let mut writer = self.writer(inputs);
        for &column in columns {
            let (base, (lower, upper)) =
                (writer.counterpart.columns[column].base, writer.scope.constraints.bounds[column]);
            writer.wake(column, &inputs.support.0[column], base == lower || base == upper)?;
        }
        writer.add_breakable(|index| inputs.written().1.is_tight[index])
    }

    /// Wakes the resting columns that would improve the rule most, and says whether there were any.
    fn price(&mut self, inputs: RuleInputs<'_>) -> Result<bool, Stop> {
        let Some(solver) = self.lp.growing.settled() else { return Ok(false) };
        let chosen = pricing::price(inputs.scope(), inputs.support, &self.counterpart, solver.duals(), &mut self.work)?;
        if !chosen.is_empty() {
            self.wake(inputs, &chosen)?;
        }
        Ok(!chosen.is_empty())
    }

    /// The LP's value, or `None` if it needs more than about `allowed` effort.
    fn solve(&mut self, inputs: RuleInputs<'_>, allowed: u64) -> Result<Option<f64>, Stop> {
        self.work += SOLVE_WORK_PER_LINE * (self.counterpart.rows.len() + self.counterpart.columns.len()) as u64;
        let solver = self.lp.solver(inputs.context.control)?;
        let (end, least_work) = (solver.work().saturating_add(allowed), PIVOT_WORK_PER_ROW * solver.num_rows() as u64);
        loop {
            // Pivots grow dearer as the basis fills, so the mean so far holds for only so many more.
            let pivots = solver.iterations();
            let affordable = end.saturating_sub(solver.work()) / (solver.work() / (pivots + 1)).max(least_work).max(1);
            solver
                .set_iteration_limit(Some(affordable.min(pivots / 2).max(MIN_PIVOTS + pivots / PAST_PIVOTS_PER_PIVOT)));
            match solver.solve() {
                LpStatus::Optimal => return Ok(Some(solver.objective())),
                LpStatus::Stopped(Stop::MethodLimit) => inputs.context.control.poll()?,
                status => return Err(lp::failure(status)),
            }
            if solver.work() >= end {
                return Ok(None);
            }
        }
    }

    /// Whether the last rule pays to break a row.
    fn breaks_rows(&self) -> bool {
        let mut misses = self.counterpart.elastic.iter().filter_map(|&column| self.values().get(column));
        misses.any(|&miss| miss > lp::RECOURSE_TOLERANCE)
    }

    /// Makes breaking a row dearer, if the last rule broke one and that is still allowed.
    fn raise_penalty(&mut self) -> bool {
        let may_raise = self.breaks_rows() && self.penalty_raises < MAX_PENALTY_RAISES;
        let (true, Some(solver), Some(penalty)) =
            (may_raise, self.lp.growing.settled_mut(), &mut self.counterpart.penalty)
        else {
            return false;
        };
        *penalty *= PENALTY_GROWTH;
        self.penalty_raises += 1;
        self.counterpart.elastic.iter().for_each(|&column| solver.set_cost(column, *penalty));
        true
    }
}
