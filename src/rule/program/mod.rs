//! The LP that chooses a rule.
//!
//! A constraint `h + g * v <= side` holds on a block `D v <= d` if `h + d * prices + sum of peaks <= side` (its *head* row)
//! and `g[k] - (D' prices)[k] <= peaks[k]` for each `k` (its *slope* rows), with prices and peaks at least zero.
//! Faces only loosen bounds: `v[k] = 0` frees slope row `k`, `v[k] = 1` frees peak `k`, and a tight row frees its
//! price. Each such bound is zero, so a node starts from its parent's solution.

mod duals;
mod growth;

use adaro_solver::{Basis, LpStatus, Stop};
use smallvec::SmallVec;

use super::RuleInputs;
use super::constraints::Constraints;
use super::terms::{SetSide, Term};
use super::unit_box::{Position, UnitBox};
use super::verify::Rule;
use crate::faces::{Face, Side};
use crate::support::{GrowingLp, lp};

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
const NONNEGATIVE: (f64, f64) = (0.0, f64::INFINITY);
const NONPOSITIVE: (f64, f64) = (f64::NEG_INFINITY, 0.0);
const ZERO: (f64, f64) = (0.0, 0.0);
/// The first price of breaking a row, as a multiple of the largest recourse cost, and how it may grow.
/// It steers the search alone: a rule that breaks a row proves nothing.
const PENALTY_FACTOR: f64 = 10.0;
const PENALTY_GROWTH: f64 = 30.0;
const MAX_PENALTY_RAISES: usize = 3;

/// One `y` as `base + direction * sum of weight * term`. A resting column has no terms.
#[derive(Clone)]
struct ColumnRule {
    base: f64,
    direction: f64,
    /// Each with the LP column of its weight.
    terms: Vec<(usize, Term)>,
    /// Whether the weights are at least zero, so that the column cannot cross `base`.
    keeps_base: bool,
    /// The constraints in the LP that bound this column, with their signs.
    bounding: SmallVec<[(usize, f64); 2]>,
}

#[derive(Clone, Copy)]
struct Slope {
    row: usize,
    peak: usize,
    /// The constraint's own coefficient on `v`.
    own: f64,
    is_equation: bool,
}

/// The LP's rows and columns for one constraint.
#[derive(Clone)]
struct Counterpart {
    head: usize,
    /// By uncertain column, ascending.
    slopes: Vec<(usize, Slope)>,
    /// By block and row, ascending.
    prices: Vec<((usize, usize), Prices)>,
}

/// The LP column for each side of a row of the set, with the side's sign.
type Prices = SmallVec<[(usize, f64); 2]>;

/// What the face says of a row of the set, and the LP columns that are free while a side of it is tight.
#[derive(Clone)]
struct SetRow {
    side: Side,
    followers: Vec<(usize, f64)>,
}

#[derive(Clone)]
pub(super) struct Program {
    lp: GrowingLp,
    unit_box: UnitBox,
    positions: Vec<Position>,
    /// By block and row.
    set_rows: Vec<Vec<SetRow>>,
    slopes_of_column: Vec<Vec<Slope>>,
    rules: Vec<ColumnRule>,
    counterparts: Vec<Option<Counterpart>>,
    worst_cost: usize,
    /// A column fixed at one, which carries the constants of the slope rows.
    one: usize,
    /// The columns that break a row.
    elastic: Vec<usize>,
    penalty: f64,
    penalty_raises: usize,
    work: u64,
}

impl Program {
    pub(super) fn new(inputs: RuleInputs<'_>, faces: &[Face]) -> Self {
        let RuleInputs { context, constraints, active, .. } = inputs;
        let resting = |(rest, &(lower, upper)): (&Option<f64>, &(f64, f64))| {
            let base = rest.or([lower, upper].into_iter().find(|bound| bound.is_finite())).unwrap_or(0.0);
            let direction = if base == lower { 1.0 } else { -1.0 };
            ColumnRule { base, direction, terms: Vec::new(), keeps_base: true, bounding: SmallVec::new() }
        };
        let set_row = |&side| SetRow { side, followers: Vec::new() };
        let largest_cost =
            constraints.list[Constraints::COST].recourse.iter().fold(1.0, |size, entry| entry.1.abs().max(size));
        let mut lp = GrowingLp::default();
        let mut program = Self {
            worst_cost: lp.add_column(1.0, FREE),
            one: lp.add_column(0.0, (1.0, 1.0)),
            lp,
            unit_box: UnitBox::new(inputs, faces),
            positions: vec![Position::Open; context.set.size()],
            set_rows: faces.iter().map(|face| face.rows.iter().map(set_row).collect()).collect(),
            slopes_of_column: vec![Vec::new(); context.set.size()],
            rules: active.rest.iter().zip(&constraints.bounds).map(resting).collect(),
            counterparts: vec![None; constraints.list.len()],
            elastic: Vec::new(),
            penalty: PENALTY_FACTOR * largest_cost,
            penalty_raises: 0,
            work: 0,
        };
        let moving: Vec<usize> = (0..active.rest.len()).filter(|&column| active.rest[column].is_none()).collect();
        program.wake(inputs, &moving);
        program
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.lp.settled().map_or(0, |solver| solver.work())
    }

    pub(super) fn basis(&self) -> Option<Basis> {
        self.lp.settled().map(|solver| solver.basis())
    }

    pub(super) fn set_basis(&mut self, basis: &Basis) {
        if let Some(solver) = self.lp.settled_mut() {
            solver.set_basis(basis);
        }
    }

    pub(super) fn covers(&self, inputs: RuleInputs<'_>, faces: &[Face]) -> bool {
        (0..self.positions.len()).all(|column| self.unit_box.position(inputs, faces, column).is_some())
    }

    /// Moves to a face that the program covers, and lets the LP stop once the worst cost is down to `floor`.
    pub(super) fn enter(&mut self, inputs: RuleInputs<'_>, faces: &[Face], floor: f64) {
        self.lp.set_column_bounds(self.worst_cost, (floor, f64::INFINITY));
        for column in 0..self.positions.len() {
            let position = self.unit_box.position(inputs, faces, column).unwrap_or(Position::Open);
            if std::mem::replace(&mut self.positions[column], position) != position {
                self.slopes_of_column[column].iter().for_each(|&slope| place_slope(&mut self.lp, slope, position));
            }
        }
        for (row, &side) in self.set_rows.iter_mut().flatten().zip(faces.iter().flat_map(|face| &face.rows)) {
            if std::mem::replace(&mut row.side, side) != side {
                for &(column, sign) in &row.followers {
                    self.lp.set_column_bounds(column, weight_bounds(side, sign));
                }
            }
        }
    }

    /// A column that is at least zero, but free while the side `slack_of` is tight.
    fn add_weight(&mut self, slack_of: Option<SetSide>) -> usize {
        let Some((block, row, sign)) = slack_of else { return self.lp.add_column(0.0, NONNEGATIVE) };
        let row = &mut self.set_rows[block][row];
        let column = self.lp.add_column(0.0, weight_bounds(row.side, sign));
        row.followers.push((column, sign));
        column
    }

    /// The LP's value, or `None` if it needs more than about `allowed` effort.
    pub(super) fn solve(&mut self, inputs: RuleInputs<'_>, allowed: u64) -> Result<Option<f64>, Stop> {
        const MIN_PIVOTS: u64 = 500;
        // Pricing, hints and saving the basis each pass over these.
        self.work += 40 * (self.counterparts.len() + self.rules.len()) as u64;
        let solver = self.lp.solver(inputs.context.control)?;
        let work_per_pivot = (solver.work() / (solver.iterations() + 1)).max(4 * solver.num_rows() as u64).max(1);
        // Limits that grow with the pivots made so far keep interruptions from stalling the solve.
        solver.set_iteration_limit(Some((allowed / work_per_pivot).max(MIN_PIVOTS + solver.iterations() / 8)));
        match solver.solve() {
            LpStatus::Optimal => Ok(Some(solver.objective())),
            LpStatus::Stopped(Stop::MethodLimit) => inputs.context.control.poll().map(|()| None),
            status => Err(lp::failure(status)),
        }
    }

    /// Whether the last rule pays to break a row.
    pub(super) fn breaks_rows(&self) -> bool {
        let values = self.lp.settled().map_or(&[][..], |solver| solver.values());
        self.elastic.iter().filter_map(|&column| values.get(column)).any(|&value| value > lp::RECOURSE_TOLERANCE)
    }

    /// Makes breaking a row dearer, if the last rule broke one and that is still allowed.
    pub(super) fn raise_penalty(&mut self) -> bool {
        let may_raise = self.breaks_rows() && self.penalty_raises < MAX_PENALTY_RAISES;
        let Some(solver) = self.lp.settled_mut().filter(|_| may_raise) else { return false };
        self.penalty *= PENALTY_GROWTH;
        self.penalty_raises += 1;
        self.elastic.iter().for_each(|&column| solver.set_cost(column, self.penalty));
        true
    }

    /// The rule of the last solve, in terms of `u`.
    pub(super) fn rule(&self) -> Rule {
        let values = self.lp.settled().map_or(&[][..], |solver| solver.values());
        let of_column = |rule: &ColumnRule| {
            let (mut constant, mut slopes) = (rule.base, Vec::new());
            for (weight, term) in rule.terms.iter().map(|(at, term)| (rule.direction * values[*at], term)) {
                constant += weight * term.constant;
                for &(column, slope) in term.slopes.iter().filter(|_| weight != 0.0) {
                    let slope = weight * slope / self.unit_box.widths[column];
                    constant -= slope * self.unit_box.origins[column];
                    slopes.push((column, slope));
                }
            }
            (constant, slopes)
        };
        let (constants, slopes) = self.rules.iter().map(of_column).unzip();
        Rule { constants, slopes }
    }
}

fn place_slope(lp: &mut GrowingLp, slope: Slope, position: Position) {
    let (row, peak) = if slope.is_equation { (ZERO, ZERO) } else { (NONPOSITIVE, NONNEGATIVE) };
    lp.set_row_bounds(slope.row, if position == Position::AtZero { FREE } else { row });
    lp.set_column_bounds(slope.peak, if position == Position::AtOne { FREE } else { peak });
}

fn weight_bounds(side: Side, sign: f64) -> (f64, f64) {
    if side == if sign > 0.0 { Side::Upper } else { Side::Lower } { FREE } else { NONNEGATIVE }
}
