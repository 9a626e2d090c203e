//! The proof: a rule is held against every constraint, over the whole of a face.

use adaro_solver::Stop;

use super::RuleInputs;
use super::constraints::{Constraint, Constraints};
use crate::faces::{Face, FaceLp};
use crate::support::lp;
use crate::support::sparse::dot;

/// `y[j] = constants[j] + slopes[j] * u`.
pub(super) struct Rule {
    pub(super) constants: Vec<f64>,
    pub(super) slopes: Vec<Vec<(usize, f64)>>,
}

pub(super) struct Report {
    /// The constraints that the rule may break somewhere on the face.
    pub(super) violated: Vec<usize>,
    /// An upper limit on the rule's total cost over the face.
    pub(super) cost: f64,
}

/// `sign * (recourse * y + uncertain * u - side) <= 0`.
struct Side<'a> {
    recourse: &'a [(usize, f64)],
    uncertain: &'a [(usize, f64)],
    side: f64,
    sign: f64,
}

impl<'a> Side<'a> {
    fn of(constraint: &'a Constraint, sign: f64) -> Self {
        Self { recourse: &constraint.recourse, uncertain: &constraint.uncertain, side: constraint.side, sign }
    }
}

#[derive(Clone)]
pub(super) struct Verifier {
    /// For each block, its LP, and whether that is set to the current face.
    lps: Vec<Option<(Box<FaceLp>, bool)>>,
    /// The slope of one constraint's left side, block by block. All zero between constraints.
    slopes: Vec<Vec<f64>>,
    /// The blocks in which that slope is not zero.
    touched: Vec<usize>,
    is_touched: Vec<bool>,
    work: u64,
}

impl Verifier {
    pub(super) fn new(inputs: RuleInputs<'_>) -> Self {
        let blocks = &inputs.context.set.blocks;
        Self {
            lps: vec![None; blocks.len()],
            slopes: blocks.iter().map(|block| vec![0.0; block.columns.len()]).collect(),
            touched: Vec::new(),
            is_touched: vec![false; blocks.len()],
            work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.lps.iter().flatten().map(|lp| lp.0.work()).sum::<u64>()
    }

    pub(super) fn verify(&mut self, inputs: RuleInputs<'_>, faces: &[Face], rule: &Rule) -> Result<Report, Stop> {
        self.lps.iter_mut().flatten().for_each(|lp| lp.1 = false);
        let mut report = Report { violated: Vec::new(), cost: f64::INFINITY };
        for (index, constraint) in inputs.constraints.list.iter().enumerate() {
            if index == Constraints::COST {
                report.cost = self.excess(inputs, faces, rule, Side::of(constraint, 1.0), f64::NEG_INFINITY)?;
                continue;
            }
            for sign in [1.0, -1.0].into_iter().take(1 + usize::from(constraint.is_equation)) {
                let excess = self.excess(inputs, faces, rule, Side::of(constraint, sign), lp::RECOURSE_TOLERANCE)?;
                if excess > lp::RECOURSE_TOLERANCE || excess.is_nan() {
                    report.violated.push(index);
                    break;
                }
            }
        }
        if report.violated.is_empty() {
            self.pass_gate(inputs, faces, rule)?;
        }
        Ok(report)
    }

    /// Holds the rule against every row and bound as the user wrote it, fixed columns included.
    fn pass_gate(&mut self, inputs: RuleInputs<'_>, faces: &[Face], rule: &Rule) -> Result<(), Stop> {
        let (gate, stated) = (inputs.gate, &inputs.gate.form.recourse);
        // The sizes of a row's terms are taken at one corner of the face.
        let u: Vec<f64> = inputs.context.set.place.iter().map(|&(block, at)| faces[block].columns[at].lower).collect();
        let y: Vec<f64> =
            rule.constants.iter().zip(&rule.slopes).map(|(base, slopes)| base + dot(slopes, &u)).collect();
        let mut require = |side: Side<'_>, tolerance: f64| {
            if self.excess(inputs, faces, rule, side, tolerance)? <= tolerance { Ok(()) } else { Err(Stop::Numerical) }
        };
        let finite = |lower: f64, upper: f64| [(1.0, upper), (-1.0, lower)].into_iter().filter(|end| end.1.is_finite());
        for (index, (own, row)) in stated.rows.iter().zip(&gate.stage.rows).enumerate() {
            for (sign, side) in finite(row.lower, row.upper) {
                let side = Side { recourse: &own.entries, uncertain: &row.entries, side, sign };
                require(side, gate.row_tolerance(index, &u, &y))?;
            }
        }
        for (index, column) in stated.columns.iter().enumerate() {
            for (sign, side) in finite(column.lower, column.upper) {
                let bound = Side { recourse: &[(index, 1.0)], uncertain: &[], side, sign };
                require(bound, gate.bound_tolerance(index, side))?;
            }
        }
        Ok(())
    }

    /// An upper limit on how far `sign` times the constraint is exceeded. It is exact unless it is at most `enough`.
    fn excess(
        &mut self,
        inputs: RuleInputs<'_>,
        faces: &[Face],
        rule: &Rule,
        Side { recourse, uncertain, side, sign }: Side<'_>,
        enough: f64,
    ) -> Result<f64, Stop> {
        let mut constant = -sign * side;
        for &(column, value) in recourse {
            constant += sign * value * rule.constants[column];
            self.add_slope(inputs, &rule.slopes[column], sign * value);
        }
        self.add_slope(inputs, uncertain, sign);
        let over_box = |slopes: &[f64], face: &Face| -> f64 {
            slopes.iter().zip(&face.columns).map(|(slope, span)| (slope * span.lower).max(slope * span.upper)).sum()
        };
        let mut excess =
            constant + self.touched.iter().map(|&block| over_box(&self.slopes[block], &faces[block])).sum::<f64>();
        let mut outcome = Ok(());
        while let Some(block) = self.touched.pop() {
            if excess > enough && outcome.is_ok() && !faces[block].rows.is_empty() {
                let loose = over_box(&self.slopes[block], &faces[block]);
                outcome = self.over_face(inputs, faces, block).map(|tight| excess += tight.min(loose) - loose);
            }
            self.work += 2 * self.slopes[block].len() as u64;
            self.slopes[block].fill(0.0);
            self.is_touched[block] = false;
        }
        outcome.map(|()| excess)
    }

    fn add_slope(&mut self, inputs: RuleInputs<'_>, entries: &[(usize, f64)], factor: f64) {
        self.work += 2 + 2 * entries.len() as u64;
        for &(column, value) in entries {
            let (block, index) = inputs.context.set.place[column];
            self.slopes[block][index] += factor * value;
            if !std::mem::replace(&mut self.is_touched[block], true) {
                self.touched.push(block);
            }
        }
    }

    /// An upper limit on one block's share of the slope over its face: minus infinity if the face is empty.
    fn over_face(&mut self, inputs: RuleInputs<'_>, faces: &[Face], block: usize) -> Result<f64, Stop> {
        let structure = &inputs.structures[block];
        let (lp, is_current) = match &mut self.lps[block] {
            Some(lp) => lp,
            empty => empty.insert((Box::new(FaceLp::new(structure, inputs.context.control)?), false)),
        };
        *is_current = *is_current || lp.enter(structure, &faces[block])?;
        if *is_current { lp.maximum(structure, &self.slopes[block]) } else { Ok(f64::NEG_INFINITY) }
    }
}
