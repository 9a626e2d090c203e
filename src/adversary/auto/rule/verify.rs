//! The proof: a rule is held against every limit, over the whole of a face.

use adaro_solver::Stop;

use super::Setting;
use super::limits::{Limit, Limits};
use crate::adversary::auto::faces::{Face, FaceLp};
use crate::support::lp;

/// `y[j] = constants[j] + slopes[j] * u`.
pub(super) struct Rule {
    pub(super) constants: Vec<f64>,
    pub(super) slopes: Vec<Vec<(usize, f64)>>,
}

pub(super) struct Report {
    /// The limits that the rule may break somewhere on the face.
    pub(super) violated: Vec<usize>,
    /// An upper limit on the rule's total cost over the face.
    pub(super) cost: f64,
}

#[derive(Clone)]
pub(super) struct Verifier {
    /// For each block, its LP, and whether that is set to the current face.
    lps: Vec<Option<(Box<FaceLp>, bool)>>,
    /// The slope of one limit's left side, block by block. All zero between limits.
    slopes: Vec<Vec<f64>>,
    /// The blocks in which that slope is not zero.
    touched: Vec<usize>,
    is_touched: Vec<bool>,
    work: u64,
}

impl Verifier {
    pub(super) fn new(setting: Setting<'_>) -> Self {
        let blocks = &setting.context.set.blocks;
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

    pub(super) fn verify(&mut self, setting: Setting<'_>, faces: &[Face], rule: &Rule) -> Result<Report, Stop> {
        self.lps.iter_mut().flatten().for_each(|lp| lp.1 = false);
        let mut report = Report { violated: Vec::new(), cost: f64::INFINITY };
        for (index, limit) in setting.limits.list.iter().enumerate() {
            if index == Limits::COST {
                report.cost = self.excess(setting, faces, rule, (limit, 1.0), f64::NEG_INFINITY)?;
                continue;
            }
            for sign in [1.0, -1.0].into_iter().take(1 + usize::from(limit.is_equation)) {
                let excess = self.excess(setting, faces, rule, (limit, sign), lp::RECOURSE_TOLERANCE)?;
                if excess > lp::RECOURSE_TOLERANCE || excess.is_nan() {
                    report.violated.push(index);
                    break;
                }
            }
        }
        Ok(report)
    }

    /// An upper limit on how far `sign` times the limit is exceeded. It is exact unless it is at most `enough`.
    fn excess(
        &mut self,
        setting: Setting<'_>,
        faces: &[Face],
        rule: &Rule,
        (limit, sign): (&Limit, f64),
        enough: f64,
    ) -> Result<f64, Stop> {
        let mut constant = -sign * limit.side;
        for &(column, value) in &limit.recourse {
            constant += sign * value * rule.constants[column];
            self.add_slope(setting, &rule.slopes[column], sign * value);
        }
        self.add_slope(setting, &limit.uncertain, sign);
        let over_box = |slopes: &[f64], face: &Face| -> f64 {
            slopes.iter().zip(&face.columns).map(|(slope, span)| (slope * span.lower).max(slope * span.upper)).sum()
        };
        let mut excess =
            constant + self.touched.iter().map(|&block| over_box(&self.slopes[block], &faces[block])).sum::<f64>();
        let mut outcome = Ok(());
        while let Some(block) = self.touched.pop() {
            if excess > enough && outcome.is_ok() && !faces[block].rows.is_empty() {
                let loose = over_box(&self.slopes[block], &faces[block]);
                outcome = self.over_face(setting, faces, block).map(|tight| excess += tight.min(loose) - loose);
            }
            self.work += 2 * self.slopes[block].len() as u64;
            self.slopes[block].fill(0.0);
            self.is_touched[block] = false;
        }
        outcome.map(|()| excess)
    }

    fn add_slope(&mut self, setting: Setting<'_>, entries: &[(usize, f64)], factor: f64) {
        self.work += 2 + 2 * entries.len() as u64;
        for &(column, value) in entries {
            let (block, index) = setting.context.set.place[column];
            self.slopes[block][index] += factor * value;
            if !std::mem::replace(&mut self.is_touched[block], true) {
                self.touched.push(block);
            }
        }
    }

    /// An upper limit on one block's share of the slope over its face: minus infinity if the face is empty.
    fn over_face(&mut self, setting: Setting<'_>, faces: &[Face], block: usize) -> Result<f64, Stop> {
        let shape = &setting.shapes[block];
        let (lp, is_current) = match &mut self.lps[block] {
            Some(lp) => lp,
            empty => empty.insert((Box::new(FaceLp::new(shape, setting.context.control)?), false)),
        };
        *is_current = *is_current || lp.enter(shape, &faces[block])?;
        if *is_current { lp.maximum(shape, &self.slopes[block]) } else { Ok(f64::NEG_INFINITY) }
    }
}
