//! The proof: a rule is held against every constraint, over the whole of a face.

use std::sync::Arc;

use adaro_solver::Stop;

use super::affine_rule::{AffineRule, ExtraColumn};
use super::constraints::Constraints;
use super::scope::Scope;
use crate::faces::{Face, FaceLp};
use crate::gate::RecourseGate;
use crate::set::UncertaintySet;
use crate::support::Pace;
use crate::support::lp::{self, finite_sides};
use crate::support::sparse::dot;

/// The effort of handling one coefficient, as [`Simplex::work`](adaro_solver::Simplex::work) counts it.
const WORK_PER_ENTRY: u64 = 2;

pub(super) struct Report {
    /// The constraints that the rule may break somewhere on the face.
    pub(super) violated: Vec<usize>,
    /// An upper limit on the rule's total cost over the face.
    pub(super) cost: f64,
}

/// `sign * (recourse * y + extra * y + uncertain * u - side) <= 0`.
#[derive(Clone, Copy, Default)]
struct Inequality<'a> {
    recourse: &'a [(usize, f64)],
    extra: &'a [(usize, f64)],
    uncertain: &'a [(usize, f64)],
    side: f64,
    sign: f64,
}

/// The warm LPs and the scratch space that verifications on one set share.
#[derive(Clone)]
pub(super) struct Verifier {
    /// For each block, its LP, and whether that is set to the current face.
    lps: Vec<Option<(Box<FaceLp>, bool)>>,
    /// The slope of one inequality's left side, block by block. All zero between inequalities.
    slopes: Vec<Vec<f64>>,
    /// The blocks in which that slope is not zero.
    touched: Vec<usize>,
    is_touched: Vec<bool>,
    work: u64,
    pace: Pace,
}

impl Verifier {
    pub(super) fn new(set: &UncertaintySet) -> Self {
        Self {
            lps: vec![None; set.blocks.len()],
            slopes: set.blocks.iter().map(|block| vec![0.0; block.columns.len()]).collect(),
            touched: Vec::new(),
            is_touched: vec![false; set.blocks.len()],
            work: 0,
            pace: Pace::default(),
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.lps.iter().flatten().map(|lp| lp.0.work()).sum::<u64>()
    }

    /// Begins to verify `rule` on `faces`.
    pub(super) fn on<'a>(&'a mut self, scope: Scope<'a>, faces: &'a [Face], rule: AffineRule) -> Verification<'a> {
        self.lps.iter_mut().flatten().for_each(|lp| lp.1 = false);
        Verification { verifier: self, scope, faces, rule }
    }

    fn add_slope(&mut self, set: &UncertaintySet, entries: &[(usize, f64)], factor: f64) {
        self.work += WORK_PER_ENTRY * (1 + entries.len() as u64);
        for &(column, value) in entries {
            let (block, index) = set.place[column];
            self.slopes[block][index] += factor * value;
            if !std::mem::replace(&mut self.is_touched[block], true) {
                self.touched.push(block);
            }
        }
    }

    /// The most that one block's share of the slope comes to within the spans of its face.
    fn over_box(&self, faces: &[Face], block: usize) -> f64 {
        let slopes = self.slopes[block].iter().zip(&faces[block].columns);
        slopes.map(|(slope, span)| (slope * span.lower).max(slope * span.upper)).sum()
    }

    /// An upper limit on one block's share of the slope over its face: minus infinity if the face is empty.
    fn over_face(&mut self, scope: Scope<'_>, faces: &[Face], block: usize) -> Result<f64, Stop> {
        let structure = &scope.structures[block];
        let (lp, is_current) = match &mut self.lps[block] {
            Some(lp) => lp,
            empty => empty.insert((Box::new(FaceLp::new(structure, scope.control)?), false)),
        };
        *is_current = *is_current || lp.enter(structure, &faces[block])?;
        if *is_current { lp.maximum(structure, &self.slopes[block]) } else { Ok(f64::NEG_INFINITY) }
    }
}

/// One rule on one face. A rule that the gate refuses ends it with [`Stop::Numerical`].
pub(super) struct Verification<'a> {
    verifier: &'a mut Verifier,
    scope: Scope<'a>,
    faces: &'a [Face],
    rule: AffineRule,
}

impl Verification<'_> {
    /// Lists the broken constraints, which must not hold `x`. A rule that breaks none is put to the gate.
    pub(super) fn report(mut self, gate: &RecourseGate<'_>) -> Result<Report, Stop> {
        let mut report = Report { violated: Vec::new(), cost: self.worst_cost(gate, &[])? };
        for (index, constraint) in self.scope.constraints.list.iter().enumerate().skip(Constraints::COST + 1) {
            let (recourse, uncertain, side) = (&constraint.recourse, &constraint.link.uncertain, constraint.side);
            // A side as large as a big-M cancels only to its own rounding error.
            let tolerance = lp::RECOURSE_TOLERANCE + 2.0 * f64::EPSILON * side.abs();
            for sign in [1.0, -1.0].into_iter().take(1 + usize::from(constraint.is_equation)) {
                if !self.holds(Inequality { recourse, extra: &[], uncertain, side, sign }, tolerance)? {
                    report.violated.push(index);
                    break;
                }
            }
        }
        if report.violated.is_empty() {
            self.pass_gate(gate, &[])?;
        }
        Ok(report)
    }

    /// An upper limit on the total cost of a rule that passes the gate. `row_units` are those of `extra`'s rows.
    pub(super) fn prove(
        mut self,
        gate: &RecourseGate<'_>,
        extra: &[Arc<ExtraColumn>],
        row_units: &[f64],
    ) -> Result<f64, Stop> {
        let (mut costs, mut rows) = (Vec::new(), vec![Vec::new(); row_units.len()]);
        for (column, ExtraColumn { cost, entries }) in
            (self.scope.constraints.bounds.len()..).zip(extra.iter().map(Arc::as_ref))
        {
            // An extra column has no unit of the user's to measure a miss in. So it is lifted until it is nowhere
            // negative, and what it missed shows in the rows.
            let shortfall =
                self.excess(Inequality { extra: &[(column, 1.0)], sign: -1.0, ..Default::default() }, 0.0)?;
            self.rule.constants[column] += shortfall.max(0.0);
            costs.push((column, *cost));
            entries.iter().for_each(|&(row, value)| rows[row].push((column, value / row_units[row])));
        }
        self.pass_gate(gate, &rows)?;
        let cost = self.worst_cost(gate, &costs)?;
        if cost.is_nan() { Err(Stop::Numerical) } else { Ok(cost) }
    }

    /// An upper limit on the total cost under the gate's plan, where the extra columns cost `extra`.
    fn worst_cost(&mut self, gate: &RecourseGate<'_>, extra: &[(usize, f64)]) -> Result<f64, Stop> {
        let cost = &self.scope.constraints.list[Constraints::COST];
        let (by_plan, uncertain) = cost.link.at_plan(&gate.stage.plan);
        let (recourse, side) = (&cost.recourse, cost.side - by_plan);
        self.excess(Inequality { recourse, extra, uncertain: &uncertain, side, sign: 1.0 }, f64::NEG_INFINITY)
    }

    /// Holds the rule against every row and bound as the user wrote it, fixed columns included.
    /// `extra_rows` has the extra columns' entries in each row, if there are any.
    fn pass_gate(&mut self, gate: &RecourseGate<'_>, extra_rows: &[Vec<(usize, f64)>]) -> Result<(), Stop> {
        let (stated, AffineRule { constants, slopes }) = (&gate.form.recourse, &self.rule);
        // The sizes of a row's terms are taken at one corner of the face.
        let u: Vec<f64> = self.scope.set.place.iter().map(|&(block, at)| self.faces[block].columns[at].lower).collect();
        let y: Vec<f64> = constants.iter().zip(slopes).map(|(base, slopes)| base + dot(slopes, &u)).collect();
        let mut require = |inequality: Inequality<'_>, tolerance: f64| {
            if self.holds(inequality, tolerance)? { Ok(()) } else { Err(Stop::Numerical) }
        };
        for (index, (own, row)) in stated.rows.iter().zip(&gate.stage.rows).enumerate() {
            let extra = extra_rows.get(index).map_or(&[][..], Vec::as_slice);
            for (sign, side) in finite_sides(row.lower, row.upper) {
                let inequality = Inequality { recourse: &own.entries, extra, uncertain: &row.entries, side, sign };
                require(inequality, gate.row_tolerance(index, &u, &y))?;
            }
        }
        for (index, column) in stated.columns.iter().enumerate() {
            for (sign, side) in finite_sides(column.lower, column.upper) {
                let bound = Inequality { recourse: &[(index, 1.0)], side, sign, ..Default::default() };
                require(bound, gate.bound_tolerance(index, side))?;
            }
        }
        Ok(())
    }

    fn holds(&mut self, inequality: Inequality<'_>, tolerance: f64) -> Result<bool, Stop> {
        Ok(self.excess(inequality, tolerance)? <= tolerance)
    }

    /// An upper limit on how far the inequality is exceeded. It is exact unless it is at most `enough`.
    fn excess(&mut self, inequality: Inequality<'_>, enough: f64) -> Result<f64, Stop> {
        let Inequality { recourse, extra, uncertain, side, sign } = inequality;
        let Self { verifier, scope, faces, rule } = self;
        let (mut constant, work_before) = (-sign * side, verifier.work);
        for &(column, value) in recourse.iter().chain(extra) {
            constant += sign * value * rule.constants[column];
            verifier.add_slope(scope.set, &rule.slopes[column], sign * value);
        }
        verifier.add_slope(scope.set, uncertain, sign);
        let mut excess = constant + verifier.touched.iter().map(|&block| verifier.over_box(faces, block)).sum::<f64>();
        // The scratch space is cleared even if an LP fails.
        let mut outcome = Ok(());
        while let Some(block) = verifier.touched.pop() {
            if excess > enough && outcome.is_ok() && !faces[block].rows.is_empty() {
                let loose = verifier.over_box(faces, block);
                outcome = verifier.over_face(*scope, faces, block).map(|tight| excess += tight.min(loose) - loose);
            }
            verifier.work += WORK_PER_ENTRY * verifier.slopes[block].len() as u64;
            verifier.slopes[block].fill(0.0);
            verifier.is_touched[block] = false;
        }
        outcome?;
        verifier.pace.advance(scope.control, (verifier.work - work_before) as usize).map(|()| excess)
    }
}
