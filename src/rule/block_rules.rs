//! Rules in which every recourse column moves, and follows whole blocks of the set.

use std::sync::Arc;

use adaro_solver::Stop;

use super::affine_rule::ExtraColumn;
use super::constraint_rows::ConstraintRows;
use super::constraints::{Constraints, Source};
use super::counterpart::{ColumnRule, Counterpart};
use super::rule_lp::RuleLp;
use super::scope::Scope;
use super::support::{Unions, own_columns};
use super::unit_box::UnitBox;
use super::verify::Verifier;
use super::writer::Writer;
use crate::context::Context;
use crate::faces::{Face, Structure};
use crate::form::Form;
use crate::gate::RecourseGate;
use crate::set::UncertaintySet;

/// If a full rule would take more rows than this, a recourse column sees only the blocks that it shares a row with.
const MAX_FULL_RULE_ROWS: usize = 20_000;
/// Below this a multiplier is too near the LP's tolerance to divide by.
const MIN_WEIGHT: f64 = 1e-7;
/// The most points of a witness. Each is as long as the set, and its users read only the first few dozen.
const MAX_POINTS: usize = 256;

/// Writes and verifies such rules on one set, for any plan. Integrality is ignored, which only asks more of a rule.
pub(crate) struct BlockRules<'a> {
    context: Context<'a>,
    set: &'a UncertaintySet,
    constraints: Constraints,
    structures: Vec<Structure<'a>>,
    /// The whole of each block.
    faces: Vec<Face>,
    /// For each constraint, the blocks that its recourse columns follow; `None` if they all follow every block.
    blocks_of: Option<Vec<Vec<usize>>>,
}

impl<'a> BlockRules<'a> {
    /// `set` is that of `context`, or a part of it.
    pub(crate) fn new(context: Context<'a>, set: &'a UncertaintySet) -> Self {
        let (form, constraints) = (context.form, Constraints::for_any_plan(context.form));
        let boxed = form.recourse.columns.iter().filter(|c| c.lower.is_finite() && c.upper.is_finite()).count();
        let is_full = (form.links.len() + 1 + boxed).saturating_mul(set.size()) <= MAX_FULL_RULE_ROWS;
        let blocks = |columns: Vec<usize>| {
            let moving = columns.into_iter().filter(|&at| set.model.columns[at].lower < set.model.columns[at].upper);
            let mut blocks: Vec<usize> = moving.map(|at| set.place[at].0).collect();
            blocks.dedup();
            blocks
        };
        let blocks_of = (!is_full).then(|| own_columns(&constraints).into_iter().map(blocks).collect());
        let structures = Structure::of_blocks(form, set);
        Self { context, set, constraints, faces: structures.iter().map(Face::whole).collect(), structures, blocks_of }
    }

    /// Adds a rule to `lp`, or ends with [`Stop::MethodLimit`] if that would be too large.
    ///
    /// The extra columns come last, so a basis for a rule is a good start for the same rule with more of them.
    pub(crate) fn write(&self, lp: &mut RuleLp, extra: &[Arc<ExtraColumn>]) -> Result<Counterpart, Stop> {
        let mut unions = Unions::new(self.context.control);
        let mut counterpart = self.write_on(lp, &self.faces, |entries| self.support(entries, &mut unions))?;
        self.extend(lp, &mut counterpart, extra)?;
        Ok(counterpart)
    }

    /// Adds a copy of the recourse for the single point `u`.
    pub(crate) fn write_scenario(&self, lp: &mut RuleLp, u: &[f64]) -> Result<(), Stop> {
        let point = |columns: &[usize]| columns.iter().map(|&at| u[at]).collect::<Vec<f64>>();
        let faces = self.faces.iter().zip(&self.set.blocks).map(|(face, block)| face.pinned(&point(&block.columns)));
        self.write_on(lp, &faces.collect::<Vec<_>>(), |_| Ok(Vec::new())).map(drop)
    }

    /// Adds the trailing columns of `extra` to a rule that has the others already.
    pub(crate) fn extend(
        &self,
        lp: &mut RuleLp,
        counterpart: &mut Counterpart,
        extra: &[Arc<ExtraColumn>],
    ) -> Result<(), Stop> {
        let written = counterpart.columns.len() - self.constraints.bounds.len();
        let mut unions = Unions::new(self.context.control);
        let mut writer = Writer { scope: self.scope(), lp, counterpart };
        for column in &extra[written..] {
            let entries = self.constraints.entries_of(column);
            writer.add_extra(&entries, &self.support(&entries, &mut unions)?)?;
        }
        Ok(())
    }

    /// The worst total cost, under the gate's plan, of the rule that an LP's `values` stand for.
    /// Ends with [`Stop::Numerical`] if the rule does not pass the gate.
    pub(crate) fn prove(
        &self,
        gate: &RecourseGate<'_>,
        counterpart: &Counterpart,
        extra: &[Arc<ExtraColumn>],
        values: &[f64],
    ) -> Result<f64, Stop> {
        let mut verifier = Verifier::new(self.set);
        let verification = verifier.on(self.scope(), &self.faces, counterpart.rule(values));
        verification.prove(gate, extra, &self.context.form.units.recourse_rows)
    }

    fn scope(&self) -> Scope<'_> {
        let Self { constraints, set, structures, context, .. } = self;
        Scope { constraints, set, structures, control: context.control }
    }

    /// The uncertain columns that a recourse column follows, given its entries in the constraints.
    fn support(&self, entries: &[(usize, f64)], unions: &mut Unions<'_>) -> Result<Vec<usize>, Stop> {
        let Some(blocks_of) = &self.blocks_of else { return Ok((0..self.set.size()).collect()) };
        let blocks = unions.of(entries.iter().map(|entry| &blocks_of[entry.0]))?;
        unions.of(blocks.iter().map(|&block| &self.set.blocks[block].columns))
    }

    fn write_on(
        &self,
        lp: &mut RuleLp,
        faces: &[Face],
        mut support: impl FnMut(&[(usize, f64)]) -> Result<Vec<usize>, Stop>,
    ) -> Result<Counterpart, Stop> {
        let Constraints { bounds, columns, .. } = &self.constraints;
        let resting = |&(lower, upper): &(f64, f64)| {
            let direction = if lower.is_infinite() && upper.is_finite() { -1.0 } else { 1.0 };
            ColumnRule::resting(if lower < upper { 0.0 } else { lower }, direction)
        };
        let unit_box = UnitBox::new(self.set, faces);
        let mut counterpart =
            Counterpart::new(&self.constraints, unit_box, faces, bounds.iter().map(resting).collect());
        let mut writer = Writer { scope: self.scope(), lp, counterpart: &mut counterpart };
        for column in (0..bounds.len()).filter(|&column| bounds[column].0 < bounds[column].1) {
            let has_bound = bounds[column].0.is_finite() || bounds[column].1.is_finite();
            writer.wake(column, &support(&columns[column])?, has_bound)?;
            writer.bound_constant_term(column);
        }
        writer.add_breakable(|_| true)?;
        Ok(counterpart)
    }
}

/// Why a rule can do no better, read from the duals or the Farkas ray of its rows.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// The multiplier of the cost; zero if no rule exists.
    pub(crate) cost_weight: f64,
    /// One for each recourse row, positive on lower sides. That of a row that only bounds one `y` is left at zero.
    pub(crate) multipliers: Vec<f64>,
    /// The dual scenarios of the constraints that bind: the cost's, and then the most heavily weighted first.
    pub(crate) points: Vec<Vec<f64>>,
}

impl Witness {
    /// For a rule on `set`. `duals` has a value for each row of the rule's LP.
    pub(crate) fn new(form: &Form, set: &UncertaintySet, counterpart: &Counterpart, duals: &[f64]) -> Self {
        let UnitBox { origins, widths, .. } = &counterpart.unit_box;
        let point = |rows: &ConstraintRows, mut u: Vec<f64>| {
            rows.dual_scenario(duals).for_each(|(at, share)| u[at] = origins[at] + share * widths[at]);
            u
        };
        let mut witness = Self { cost_weight: 0.0, multipliers: vec![0.0; form.links.len()], points: Vec::new() };
        let mut binding = Vec::new();
        for (_, rows) in counterpart.held() {
            let weight = rows.weight(duals);
            match rows.source {
                Source::Cost => witness.cost_weight = weight,
                Source::Row { row, sign } => witness.multipliers[row] -= sign * weight,
                Source::Bound { .. } | Source::Derived => {}
            }
            match rows.source {
                _ if weight <= MIN_WEIGHT => {}
                Source::Cost => witness.points.push(point(rows, set.point.clone())),
                _ => binding.push((weight, rows)),
            }
        }
        // A constraint says nothing of the blocks that it does not depend on; there the cost's point is used.
        let base = witness.points.first().unwrap_or(&set.point).clone();
        binding.sort_by(|a, b| b.0.total_cmp(&a.0));
        witness.points.extend(binding.iter().take(MAX_POINTS).map(|pair| point(pair.1, base.clone())));
        witness
    }
}
