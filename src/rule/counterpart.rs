//! The robust counterpart of one affine rule (Ben-Tal et al., 2004), as rows and columns of a [`RuleLp`].
//!
//! A constraint `h + g * v <= side` holds on a block `D v <= d` if `h + d * prices + sum of peaks <= side` (its *head*
//! row) and `g[k] - (D' prices)[k] <= peaks[k]` for each `k` (its *slope* rows), with prices and peaks at least zero.
//! Faces only loosen bounds: `v[k] = 0` frees slope row `k`, `v[k] = 1` frees peak `k`, and a tight row frees its
//! price. Each such bound is zero, so a node starts from its parent's solution.

use std::sync::Arc;

use smallvec::SmallVec;

use super::affine_rule::AffineRule;
use super::constraint_rows::{ConstraintRows, Slope};
use super::constraints::{Constraints, Source};
use super::rule_lp::{FREE, NONNEGATIVE, RuleLp};
use super::terms::{SetSide, Term};
use super::unit_box::{Position, UnitBox};
use crate::faces::{Face, Side};
use crate::set::UncertaintySet;

/// One `y` as `base + direction * sum of weight * term`. A resting column has no terms.
#[derive(Clone)]
pub(super) struct ColumnRule {
    pub(super) base: f64,
    pub(super) direction: f64,
    /// Each with the LP column of its weight. Copies of the counterpart share them.
    pub(super) terms: Option<Arc<[(usize, Term)]>>,
    /// For the lower and the upper bound, whether the bounds on the weights keep the column within it.
    pub(super) keeps: [bool; 2],
    /// The constraints in the LP that bound this column, with their signs.
    pub(super) bounding: SmallVec<[(usize, f64); 2]>,
}

impl ColumnRule {
    /// A column that rests at `base`, and will leave it along `direction`.
    pub(super) fn resting(base: f64, direction: f64) -> Self {
        Self { base, direction, terms: None, keeps: [true; 2], bounding: SmallVec::new() }
    }

    pub(super) fn is_resting(&self) -> bool {
        self.terms.is_none()
    }
}

/// What the face says of a row of the set, and the LP columns that are free while a side of it is tight.
#[derive(Clone)]
struct SetRow {
    side: Side,
    followers: Vec<(usize, f64)>,
}

/// Where one rule sits in its LP.
#[derive(Clone)]
pub(crate) struct Counterpart {
    pub(super) unit_box: UnitBox,
    /// For each uncertain column, where the current face puts it.
    pub(super) positions: Vec<Position>,
    /// For each `y`, and then each extra column.
    pub(super) columns: Vec<ColumnRule>,
    /// For each constraint, its rows if the LP holds it.
    pub(super) rows: Vec<Option<ConstraintRows>>,
    /// The price of breaking a row, if that is allowed.
    pub(super) penalty: Option<f64>,
    /// The LP columns that break a row.
    pub(super) elastic: Vec<usize>,
    /// The effort of writing so far.
    pub(super) work: u64,
    /// By block and row.
    set_rows: Vec<Vec<SetRow>>,
    pub(super) slopes_of_column: Vec<Vec<Slope>>,
}

impl Counterpart {
    /// A rule on `faces`, of which nothing is written yet.
    pub(super) fn new(constraints: &Constraints, unit_box: UnitBox, faces: &[Face], columns: Vec<ColumnRule>) -> Self {
        let set_row = |&side| SetRow { side, followers: Vec::new() };
        Self {
            positions: vec![Position::Open; unit_box.widths.len()],
            slopes_of_column: vec![Vec::new(); unit_box.widths.len()],
            unit_box,
            columns,
            rows: vec![None; constraints.list.len()],
            penalty: None,
            elastic: Vec::new(),
            work: 0,
            set_rows: faces.iter().map(|face| face.rows.iter().map(set_row).collect()).collect(),
        }
    }

    /// Frees what was written, for a counterpart that will not be solved again.
    pub(super) fn forget(&mut self) {
        (self.columns, self.rows, self.elastic, self.set_rows, self.slopes_of_column) = Default::default();
    }

    /// The constraints that the LP holds, with their rows.
    pub(super) fn held(&self) -> impl Iterator<Item = (usize, &ConstraintRows)> {
        self.rows.iter().enumerate().filter_map(|(index, rows)| Some((index, rows.as_ref()?)))
    }

    /// Whether a constraint needs rows to hold. A bound that its column's weights keep does not.
    pub(super) fn can_break(&self, source: Source) -> bool {
        !matches!(source, Source::Bound { column, sign } if self.columns[column].keeps[usize::from(sign > 0.0)])
    }

    /// Whether each span of `faces` is the whole of the unit box's range or one end of it.
    pub(super) fn covers(&self, set: &UncertaintySet, faces: &[Face]) -> bool {
        (0..self.positions.len()).all(|column| self.unit_box.position(set, faces, column).is_some())
    }

    /// Moves to a face that the counterpart covers.
    pub(super) fn enter(&mut self, lp: &mut RuleLp, set: &UncertaintySet, faces: &[Face]) {
        for column in 0..self.positions.len() {
            let position = self.unit_box.position(set, faces, column).unwrap_or(Position::Open);
            if std::mem::replace(&mut self.positions[column], position) != position {
                self.slopes_of_column[column].iter().for_each(|slope| slope.place(lp, position));
            }
        }
        for (row, &side) in self.set_rows.iter_mut().flatten().zip(faces.iter().flat_map(|face| &face.rows)) {
            if std::mem::replace(&mut row.side, side) != side {
                for &(column, sign) in &row.followers {
                    lp.growing.set_column_bounds(column, weight_bounds(side, sign));
                }
            }
        }
    }

    /// A column that is at least zero, but free while the side `slack_of` is tight.
    pub(super) fn add_weight(&mut self, lp: &mut RuleLp, slack_of: Option<SetSide>) -> usize {
        let Some((block, row, sign)) = slack_of else { return lp.add_column(0.0, NONNEGATIVE) };
        let row = &mut self.set_rows[block][row];
        let column = lp.add_column(0.0, weight_bounds(row.side, sign));
        row.followers.push((column, sign));
        column
    }

    /// The rule that the LP's `values` stand for, in terms of `u`.
    pub(super) fn rule(&self, values: &[f64]) -> AffineRule {
        let of_column = |rule: &ColumnRule| {
            let (mut constant, mut slopes) = (rule.base, Vec::new());
            for (at, term) in rule.terms.as_deref().unwrap_or_default() {
                let weight = rule.direction * values[*at];
                constant += weight * term.constant;
                for &(column, slope) in term.slopes.iter().filter(|_| weight != 0.0) {
                    let slope = weight * slope / self.unit_box.widths[column];
                    constant -= slope * self.unit_box.origins[column];
                    slopes.push((column, slope));
                }
            }
            (constant, slopes)
        };
        let (constants, slopes) = self.columns.iter().map(of_column).unzip();
        AffineRule { constants, slopes }
    }
}

fn weight_bounds(side: Side, sign: f64) -> (f64, f64) {
    if side == if sign > 0.0 { Side::Upper } else { Side::Lower } { FREE } else { NONNEGATIVE }
}
