//! Affine rules as proofs: a rule `y(u)` that is feasible on a face of the set bounds the worst case there.
//!
//! The LP that chooses a rule is only a search. It starts from the columns and rows that sampled scenarios used, takes
//! in more as they price in or are violated, and may pay to break a row. What counts as proof is [`verify`], which
//! tests the resulting rule against every row, over the whole face.

mod constraints;
mod counterpart;
mod program;
mod region;
mod support;
mod terms;
mod unit_box;
mod verify;

use adaro_solver::Stop;

pub(crate) use constraints::{ActiveSet, Constraints};
pub(crate) use counterpart::{Counterpart, ExtraColumn, Placement, Rule, Witness};
pub(crate) use support::Support;

use crate::context::Context;
use crate::faces::{Face, Structure};
use crate::form::SecondStage;
use crate::gate::RecourseGate;
use program::Program;
use verify::Verifier;

/// What the rules of one plan, with one support, are built from.
#[derive(Clone, Copy)]
pub(crate) struct RuleInputs<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) structures: &'a [Structure<'a>],
    pub(crate) stage: &'a SecondStage,
    pub(crate) gate: &'a RecourseGate<'a>,
    pub(crate) constraints: &'a Constraints,
    pub(crate) active: &'a ActiveSet,
    pub(crate) support: &'a Support,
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

/// Where the rule LP's dual says that the trouble lies.
#[derive(Default)]
pub(crate) struct Hints {
    /// The LP's value, with the price of any rows that its rule breaks.
    pub(crate) value: Option<f64>,
    /// For each uncertain column, how much the bound may owe to leaving it undecided.
    pub(crate) blame: Vec<f64>,
    /// Scenarios that the rows assume, each column as a share of its range. The cost's is the first.
    pub(crate) dual_scenarios: Vec<Vec<f64>>,
}

/// Looks for rules on one face after another, with a warm LP.
#[derive(Clone)]
pub(crate) struct RuleFinder {
    program: Program,
    verifier: Verifier,
    has_answered: bool,
}

impl RuleFinder {
    /// For faces of the box that the spans of `faces` form.
    pub(crate) fn new(inputs: RuleInputs<'_>, faces: &[Face]) -> Self {
        Self { program: Program::new(inputs, faces), verifier: Verifier::new(inputs), has_answered: false }
    }

    /// Whether each span of `faces` is the whole of this finder's range or one end of it.
    pub(crate) fn covers(&self, inputs: RuleInputs<'_>, faces: &[Face]) -> bool {
        self.program.covers(inputs, faces)
    }

    pub(crate) fn work(&self) -> u64 {
        self.program.work() + self.verifier.work()
    }

    pub(crate) fn basis(&self) -> Option<adaro_solver::Basis> {
        self.program.basis()
    }

    pub(crate) fn set_basis(&mut self, basis: &adaro_solver::Basis) {
        self.program.set_basis(basis);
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
        self.program.enter(inputs, faces, floor);
        loop {
            let allowed = until.saturating_sub(self.work());
            let value = match self.program.solve(inputs, allowed) {
                Ok(Some(value)) => value,
                Ok(None) => return Ok(Verdict::Unfinished),
                // A rule is a shortcut, and the search is exact without it.
                Err(Stop::Numerical) => return Ok(Verdict::Open { cost: f64::INFINITY, hints: Hints::default() }),
                Err(stop) => return Err(stop),
            };
            // A rule under the threshold is still worth improving, since its cost may be the one that is reported.
            let is_improvable = value > floor + 0.01 * (threshold - floor) || self.program.breaks_rows();
            if is_improvable && self.program.price(inputs) {
                continue;
            }
            let mut cost = f64::INFINITY;
            if value <= threshold || !self.program.breaks_rows() {
                let report = self.verifier.verify(inputs, faces, &self.program.rule())?;
                cost = if report.violated.is_empty() { report.cost } else { cost };
                if cost <= threshold {
                    return Ok(Verdict::Proved(cost));
                }
                // The first rule that is feasible makes the plan worth returning, even with the gap open.
                let is_needed = value <= threshold || !self.has_answered;
                if is_needed && (self.program.add_constraints(inputs, &report.violated) || self.program.raise_penalty())
                {
                    continue;
                }
            }
            self.has_answered = true;
            return Ok(Verdict::Open { cost, hints: self.program.hints(inputs) });
        }
    }
}
