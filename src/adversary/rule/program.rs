//! The LP that chooses a rule.
//!
//! Each uncertain column is mapped to `v` in `[0, 1]`. A limit `h + g * v <= side` holds on a block `D v <= d` if
//! `h + d * prices + sum of peaks <= side` (its *head* row) and `g[k] - (D' prices)[k] <= peaks[k]` for each `k` (its
//! *slope* rows), with prices and peaks at least zero. Faces only change bounds: `v[k] = 0` frees slope row `k`,
//! `v[k] = 1` frees peak `k`, and a tight row frees its price.

use adaro_solver::{Basis, LpStatus, Stop};
use smallvec::SmallVec;

use super::limits::Limits;
use super::verify::Rule;
use super::{Hints, Setting};
use crate::adversary::faces::{Face, Side};
use crate::growing_lp::GrowingLp;
use crate::lp;
use crate::model::dot;

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
const NONNEGATIVE: (f64, f64) = (0.0, f64::INFINITY);
const NONPOSITIVE: (f64, f64) = (f64::NEG_INFINITY, 0.0);
const ZERO: (f64, f64) = (0.0, 0.0);
/// The first price of breaking a row, as a multiple of the largest recourse cost, and how it may grow.
const PENALTY_FACTOR: f64 = 10.0;
const PENALTY_GROWTH: f64 = 30.0;
const MAX_PENALTY_RAISES: usize = 3;
/// A column prices in if its reduced cost is below minus this.
const PRICE_TOLERANCE: f64 = 1e-6;
const MAX_PRICED_IN: usize = 10;
const MAX_LEANINGS: usize = 4;

/// Where a face puts an uncertain column.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Open,
    AtZero,
    AtOne,
}

/// An LP column as part of one `y`: it adds `constant + slope * v[column]` for each unit.
#[derive(Clone, Copy)]
struct Term {
    lp_column: usize,
    constant: f64,
    slope: Option<(usize, f64)>,
}

#[derive(Clone, Copy)]
struct Slope {
    row: usize,
    peak: usize,
    /// Minus the limit's own coefficient on `v`.
    side: f64,
    is_equation: bool,
}

/// The LP's rows and columns for one limit.
#[derive(Clone)]
struct Counterpart {
    head: usize,
    /// By uncertain column, ascending.
    slopes: Vec<(usize, Slope)>,
    /// By block and row, ascending: the LP column of each finite side, with its sign.
    prices: Vec<((usize, usize), SmallVec<[(usize, f64); 2]>)>,
}

#[derive(Clone)]
pub(super) struct Program {
    lp: GrowingLp,
    /// For each uncertain column, `u = origin + width * v`.
    ranges: Vec<(f64, f64)>,
    positions: Vec<Position>,
    /// For each block, whether `v = 0` is the best place for any column to leave room for the others.
    is_packing: Vec<bool>,
    /// For each block and row: what the face says, and the price columns that follow it, with their signs.
    sides: Vec<Vec<(Side, Vec<(usize, f64)>)>>,
    slopes_of_column: Vec<Vec<Slope>>,
    /// For each `y`: the value that its terms add to, and those terms. A resting column has none.
    rules: Vec<(f64, Vec<Term>)>,
    counterparts: Vec<Option<Counterpart>>,
    /// For each `y`, the limits in the LP that bound it, with their direction.
    bounding: Vec<SmallVec<[(usize, f64); 2]>>,
    worst_cost: usize,
    /// The columns that break a row.
    elastic: Vec<usize>,
    penalty: f64,
    penalty_raises: usize,
    work: u64,
}

impl Program {
    pub(super) fn new(setting: Setting<'_>, faces: &[Face]) -> Self {
        let Setting { context, limits, usage, .. } = setting;
        let range = |&(block, index): &(usize, usize)| {
            let span = faces[block].columns[index];
            (span.lower, span.upper - span.lower)
        };
        let is_packing = |block: &crate::model::Block| {
            block.model.rows.iter().all(|row| {
                let level: f64 = row.entries.iter().map(|&(at, value)| value * block.model.columns[at].lower).sum();
                row.entries.iter().all(|entry| if entry.1 > 0.0 { row.lower <= level } else { row.upper >= level })
                    && row.entries.iter().all(|entry| entry.1 * row.entries[0].1 > 0.0)
            })
        };
        let mut lp = GrowingLp::default();
        let largest_cost = limits.list[Limits::COST].recourse.iter().fold(1.0, |size, entry| entry.1.abs().max(size));
        let mut program = Self {
            worst_cost: lp.add_column(1.0, FREE),
            lp,
            ranges: context.set.place.iter().map(range).collect(),
            positions: vec![Position::Open; context.set.size()],
            is_packing: context.set.blocks.iter().map(is_packing).collect(),
            sides: faces.iter().map(|face| face.rows.iter().map(|&side| (side, Vec::new())).collect()).collect(),
            slopes_of_column: vec![Vec::new(); context.set.size()],
            rules: usage.rest.iter().map(|rest| (rest.unwrap_or(0.0), Vec::new())).collect(),
            counterparts: vec![None; limits.list.len()],
            bounding: vec![SmallVec::new(); limits.bounds.len()],
            elastic: Vec::new(),
            penalty: PENALTY_FACTOR * largest_cost,
            penalty_raises: 0,
            work: 0,
        };
        for column in (0..usage.rest.len()).filter(|&column| usage.rest[column].is_none()) {
            let (lower, upper) = limits.bounds[column];
            program.rules[column].0 = [lower, upper].into_iter().find(|bound| bound.is_finite()).unwrap_or(0.0);
            program.add_recourse(setting, column);
        }
        let is_needed = |&index: &usize| match limits.list[index].bound {
            Some((column, sign)) => usage.is_tight[index] && program.can_cross(setting, column, sign),
            None => usage.is_tight[index],
        };
        let needed: Vec<usize> = (0..limits.list.len()).filter(is_needed).collect();
        program.add_limits(setting, &needed);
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

    fn position_in(&self, setting: Setting<'_>, faces: &[Face], column: usize) -> Option<Position> {
        let (block, index) = setting.context.set.place[column];
        let (span, (origin, width)) = (faces[block].columns[index], self.ranges[column]);
        match (span.lower - origin, span.upper - origin) {
            (0.0, 0.0) => Some(Position::AtZero),
            ends if ends == (0.0, width) => Some(Position::Open),
            ends if ends == (width, width) => Some(Position::AtOne),
            _ => None,
        }
    }

    pub(super) fn covers(&self, setting: Setting<'_>, faces: &[Face]) -> bool {
        (0..self.ranges.len()).all(|column| self.position_in(setting, faces, column).is_some())
    }

    /// Moves to a face that the program covers, and lets the LP stop once the worst cost is down to `floor`.
    pub(super) fn enter(&mut self, setting: Setting<'_>, faces: &[Face], floor: f64) {
        self.lp.set_column_bounds(self.worst_cost, (floor, f64::INFINITY));
        for column in 0..self.ranges.len() {
            let position = self.position_in(setting, faces, column).unwrap_or(Position::Open);
            if std::mem::replace(&mut self.positions[column], position) != position {
                self.slopes_of_column[column].iter().for_each(|&slope| place_slope(&mut self.lp, slope, position));
            }
        }
        for ((known, prices), &side) in self.sides.iter_mut().flatten().zip(faces.iter().flat_map(|face| &face.rows)) {
            if std::mem::replace(known, side) != side {
                prices.iter().for_each(|&(column, sign)| self.lp.set_column_bounds(column, price_bounds(side, sign)));
            }
        }
    }

    /// The LP's value, or `None` if it needs more than about `allowed` effort.
    pub(super) fn solve(&mut self, setting: Setting<'_>, allowed: u64) -> Result<Option<f64>, Stop> {
        const MIN_PIVOTS: u64 = 500;
        let solver = self.lp.solver(setting.context.control)?;
        let work_per_pivot = (solver.work() / (solver.iterations() + 1)).max(4 * solver.num_rows() as u64).max(1);
        // Limits that grow with the pivots made so far keep interruptions from stalling the solve.
        solver.set_iteration_limit(Some((allowed / work_per_pivot).max(MIN_PIVOTS + solver.iterations() / 8)));
        match solver.solve() {
            LpStatus::Optimal => Ok(Some(solver.objective())),
            LpStatus::Stopped(Stop::MethodLimit) => setting.context.control.poll().map(|()| None),
            status => Err(lp::failure(status)),
        }
    }

    /// The direction in which a `y` leaves the bound that its terms add to, if its rule is an interpolation.
    ///
    /// Where the set cannot restrict the support, `bound + direction * (s + sum of a v + b (1 - v))` with `s`, `a` and
    /// `b` at least zero is every rule that keeps that bound, and it needs no rows.
    fn interpolation(&self, setting: Setting<'_>, column: usize) -> Option<f64> {
        let (set, support) = (setting.context.set, &setting.support.0[column]);
        let mut levels: SmallVec<[((usize, usize), f64); 8]> = SmallVec::new();
        for &at in support {
            let (block, index) = set.place[at];
            if !self.is_packing[block] {
                return None;
            }
            for &(row, value) in &setting.shapes[block].columns[index] {
                match levels.iter_mut().rfind(|level| level.0 == (block, row)) {
                    Some(level) => level.1 += value * self.ranges[at].1,
                    None => levels.push(((block, row), value * self.ranges[at].1)),
                }
            }
        }
        let fits = |&((block, row), level): &((usize, usize), f64)| {
            let (lower, upper) = self.room(setting, block, row);
            (lower - 1e-9..=upper + 1e-9).contains(&level)
        };
        levels.iter().all(fits).then(|| self.direction(setting, column)).flatten()
    }

    fn direction(&self, setting: Setting<'_>, column: usize) -> Option<f64> {
        let (lower, upper) = setting.limits.bounds[column];
        [(lower, 1.0), (upper, -1.0)].into_iter().find(|pair| pair.0 == self.rules[column].0).map(|pair| pair.1)
    }

    /// Whether a `y` has terms that can carry it past its bound in the direction `sign`.
    fn can_cross(&self, setting: Setting<'_>, column: usize, sign: f64) -> bool {
        !self.rules[column].1.is_empty() && self.interpolation(setting, column) != Some(-sign)
    }

    /// The sides of a row of the set, in terms of `v`.
    fn room(&self, setting: Setting<'_>, block: usize, row: usize) -> (f64, f64) {
        let block = &setting.context.set.blocks[block];
        let row = &block.model.rows[row];
        let level: f64 = row.entries.iter().map(|&(index, value)| value * self.ranges[block.columns[index]].0).sum();
        (row.lower - level, row.upper - level)
    }

    /// Gives a resting `y` its terms.
    fn add_recourse(&mut self, setting: Setting<'_>, column: usize) {
        let support = setting.support.0[column].iter().copied().filter(|&at| self.ranges[at].1 > 0.0);
        let (bounds, shapes): (_, Vec<_>) = match self.interpolation(setting, column) {
            Some(sign) => {
                let ends = support.flat_map(|at| [(0.0, Some((at, sign))), (sign, Some((at, -sign)))]);
                (NONNEGATIVE, ends.chain([(sign, None)]).collect())
            }
            None => (FREE, support.map(|at| (0.0, Some((at, 1.0)))).chain([(1.0, None)]).collect()),
        };
        for (constant, slope) in shapes {
            let term = Term { lp_column: self.lp.add_column(0.0, bounds), constant, slope };
            self.rules[column].1.push(term);
            for &(limit, value) in setting.limits.columns[column].iter().chain(&self.bounding[column].clone()) {
                self.write_term(setting, limit, term, value);
            }
        }
    }

    /// Puts limits into the LP, and says whether any was new.
    pub(super) fn add_limits(&mut self, setting: Setting<'_>, indices: &[usize]) -> bool {
        let mut is_any_new = false;
        for &index in indices {
            if self.counterparts[index].is_none() {
                self.add_limit(setting, index);
                is_any_new = true;
            }
        }
        is_any_new
    }

    fn add_limit(&mut self, setting: Setting<'_>, index: usize) {
        let limit = &setting.limits.list[index];
        let settled = limit.recourse.iter().map(|&(column, value)| value * self.rules[column].0).sum::<f64>()
            + limit.uncertain.iter().map(|&(column, value)| value * self.ranges[column].0).sum::<f64>();
        let side = limit.side - settled;
        let head = self.lp.add_row((if limit.is_equation { side } else { f64::NEG_INFINITY }, side));
        self.counterparts[index] = Some(Counterpart { head, slopes: Vec::new(), prices: Vec::new() });
        match limit.bound {
            Some((column, sign)) => self.bounding[column].push((index, sign)),
            None if index == Limits::COST => self.lp.add_entry(head, self.worst_cost, -1.0),
            None => self.add_elastic(head, limit.is_equation),
        }
        for &(column, _) in limit.uncertain.iter().filter(|entry| self.ranges[entry.0].1 > 0.0).collect::<Vec<_>>() {
            self.slope_row(setting, index, column);
        }
        for &(column, value) in &limit.recourse {
            for term in 0..self.rules[column].1.len() {
                self.write_term(setting, index, self.rules[column].1[term], value);
            }
        }
    }

    fn add_elastic(&mut self, row: usize, both_ways: bool) {
        for sign in [-1.0, 1.0].into_iter().take(1 + usize::from(both_ways)) {
            let column = self.lp.add_column(self.penalty, NONNEGATIVE);
            self.lp.add_entry(row, column, sign);
            self.elastic.push(column);
        }
    }

    /// Enters a term, times `value`, in the rows of a limit, if the LP holds that limit.
    fn write_term(&mut self, setting: Setting<'_>, limit: usize, term: Term, value: f64) {
        let Some(counterpart) = &self.counterparts[limit] else { return };
        self.work += 100;
        self.lp.add_entry(counterpart.head, term.lp_column, value * term.constant);
        if let Some((column, slope)) = term.slope {
            let row = self.slope_row(setting, limit, column);
            self.lp.add_entry(row, term.lp_column, value * slope);
        }
    }

    fn find_slope(&self, limit: usize, column: usize) -> Option<Slope> {
        let slopes = &self.counterparts[limit].as_ref()?.slopes;
        slopes.binary_search_by_key(&column, |entry| entry.0).ok().map(|place| slopes[place].1)
    }

    /// The row for one limit's slope in one column, which is made if need be.
    fn slope_row(&mut self, setting: Setting<'_>, limit: usize, column: usize) -> usize {
        if let Some(slope) = self.find_slope(limit, column) {
            return slope.row;
        }
        // In a packing block a column that the limit does not hold can be left at zero. In others it cannot.
        let block = setting.context.set.place[column].0;
        if !self.is_packing[block] {
            for &other in setting.context.set.blocks[block].columns.iter().filter(|&&other| other != column) {
                self.add_slope(setting, limit, other);
            }
        }
        self.add_slope(setting, limit, column)
    }

    fn add_slope(&mut self, setting: Setting<'_>, index: usize, column: usize) -> usize {
        let (limit, width) = (&setting.limits.list[index], self.ranges[column].1);
        let own = limit.uncertain.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1 * width);
        let (row, peak) = (self.lp.add_row(ZERO), self.lp.add_column(0.0, ZERO));
        let slope = Slope { row, peak, is_equation: limit.is_equation, side: -own };
        place_slope(&mut self.lp, slope, self.positions[column]);
        self.slopes_of_column[column].push(slope);
        if limit.is_equation {
            self.add_elastic(row, true);
        }
        let (block, place) = setting.context.set.place[column];
        for &(set_row, value) in &setting.shapes[block].columns[place] {
            for (price, sign) in self.prices(setting, index, (block, set_row)) {
                self.lp.add_entry(row, price, -sign * value * width);
            }
        }
        if let Some(counterpart) = &mut self.counterparts[index] {
            self.lp.add_entry(counterpart.head, peak, 1.0);
            self.lp.add_entry(row, peak, -1.0);
            counterpart.slopes.insert(counterpart.slopes.partition_point(|entry| entry.0 < column), (column, slope));
        }
        row
    }

    /// One limit's price columns for a row of the set, which are made if need be.
    fn prices(
        &mut self,
        setting: Setting<'_>,
        index: usize,
        (block, row): (usize, usize),
    ) -> SmallVec<[(usize, f64); 2]> {
        let (lower, upper) = self.room(setting, block, row);
        let is_equation = setting.limits.list[index].is_equation;
        let Some(counterpart) = &mut self.counterparts[index] else { return SmallVec::new() };
        let place = counterpart.prices.partition_point(|entry| entry.0 < (block, row));
        if counterpart.prices.get(place).is_none_or(|entry| entry.0 != (block, row)) {
            let mut prices = SmallVec::new();
            let (side, followers) = &mut self.sides[block][row];
            // An equation can lean only on rows that hold with equality throughout.
            let sides = [(1.0, upper), (-1.0, lower)].into_iter().take(if lower == upper {
                1
            } else {
                2 * usize::from(!is_equation)
            });
            for (sign, limit) in sides.filter(|pair| pair.1.is_finite()) {
                // A tight row frees its price only if no column of the row is left out of the limit.
                let follows = !self.is_packing[block];
                let price = self.lp.add_column(0.0, if follows { price_bounds(*side, sign) } else { NONNEGATIVE });
                self.lp.add_entry(counterpart.head, price, sign * limit);
                followers.extend(follows.then_some((price, sign)));
                prices.push((price, sign));
            }
            counterpart.prices.insert(place, ((block, row), prices));
        }
        counterpart.prices[place].1.clone()
    }

    /// Wakes the resting columns that would improve the rule most, and says whether there were any.
    pub(super) fn price(&mut self, setting: Setting<'_>) -> bool {
        let Some(solver) = self.lp.settled() else { return false };
        let duals = solver.duals();
        let weights: Vec<f64> =
            self.counterparts.iter().map(|part| part.as_ref().map_or(0.0, |part| -duals[part.head])).collect();
        let mut gains = Vec::new();
        for (column, entries) in setting.limits.columns.iter().enumerate() {
            let (lower, upper) = setting.limits.bounds[column];
            let resting = (self.rules[column].1.is_empty() && lower < upper).then(|| self.direction(setting, column));
            let Some(Some(sign)) = resting else { continue };
            let whole = sign * dot(entries, &weights);
            let mut best = whole;
            for &at in setting.support.0[column].iter().filter(|&&at| self.positions[at] == Position::Open) {
                // A slope row that does not exist yet is assumed to be as unfavourable as it can be.
                let (mut at_one, mut at_zero) = (0.0, 0.0);
                for &(limit, value) in entries.iter().filter(|entry| weights[entry.0] != 0.0) {
                    let total = sign * value * weights[limit];
                    let share = self.find_slope(limit, at).map(|slope| -sign * value * duals[slope.row]);
                    at_one += share.unwrap_or(total.max(0.0));
                    at_zero += share.map_or(total.max(0.0), |share| total - share);
                }
                best = best.min(at_one).min(at_zero);
                self.work += 10 * entries.len() as u64;
            }
            gains.extend((best < -PRICE_TOLERANCE).then_some((best, column)));
        }
        gains.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, column) in gains.iter().take(MAX_PRICED_IN) {
            self.add_recourse(setting, column);
            let is_own_bound = |&index: &usize| {
                setting.limits.list[index]
                    .bound
                    .is_some_and(|(at, sign)| at == column && self.can_cross(setting, at, sign))
            };
            let needed: Vec<usize> = (0..self.counterparts.len())
                .filter(|&index| setting.usage.is_tight[index])
                .filter(is_own_bound)
                .collect();
            self.add_limits(setting, &needed);
        }
        !gains.is_empty()
    }

    /// Makes breaking a row dearer, if the last rule broke one and that is still allowed.
    pub(super) fn raise_penalty(&mut self) -> bool {
        let Some(solver) = self.lp.settled_mut() else { return false };
        if self.penalty_raises == MAX_PENALTY_RAISES
            || self.elastic.iter().all(|&column| solver.values()[column] <= lp::RECOURSE_TOLERANCE)
        {
            return false;
        }
        self.penalty *= PENALTY_GROWTH;
        self.penalty_raises += 1;
        self.elastic.iter().for_each(|&column| solver.set_cost(column, self.penalty));
        true
    }

    /// The rule of the last solve, in terms of `u`.
    pub(super) fn rule(&self, _setting: Setting<'_>) -> Rule {
        let values = self.lp.settled().map_or(&[][..], |solver| solver.values());
        let mut rule =
            Rule { constants: Vec::with_capacity(self.rules.len()), slopes: Vec::with_capacity(self.rules.len()) };
        for (base, terms) in &self.rules {
            let (mut constant, mut slopes) = (*base, Vec::new());
            for term in terms.iter().filter(|term| values[term.lp_column] != 0.0) {
                constant += values[term.lp_column] * term.constant;
                if let Some((column, slope)) = term.slope {
                    let (origin, width) = self.ranges[column];
                    let slope = values[term.lp_column] * slope / width;
                    constant -= slope * origin;
                    slopes.push((column, slope));
                }
            }
            rule.constants.push(constant);
            rule.slopes.push(slopes);
        }
        rule
    }

    /// Reads the duals of the last solve. Those of a limit's slope rows, over that of its head, are the `v` it fears.
    pub(super) fn hints(&self, setting: Setting<'_>) -> Hints {
        let (Some(solver), size) = (self.lp.settled(), self.ranges.len()) else { return Hints::default() };
        let duals = solver.duals();
        let mut held: Vec<(usize, &Counterpart)> =
            self.counterparts.iter().enumerate().filter_map(|(index, part)| Some((index, part.as_ref()?))).collect();
        let leaning = |part: &Counterpart, mut shares: Vec<f64>| {
            if duals[part.head] != 0.0 {
                part.slopes
                    .iter()
                    .for_each(|&(at, slope)| shares[at] = (duals[slope.row] / duals[part.head]).clamp(0.0, 1.0));
            }
            shares
        };
        let of_cost = leaning(held[Limits::COST].1, vec![0.5; size]);
        let mut disagreement = vec![0.0; size];
        for &(_, part) in &held {
            for &(at, slope) in &part.slopes {
                disagreement[at] += slope.side * (duals[slope.row] - duals[part.head] * of_cost[at]);
            }
        }
        disagreement.iter_mut().for_each(|value| *value = value.abs());
        let breadth = |part: &Counterpart| duals[part.head].abs() * part.slopes.len() as f64;
        held.retain(|&(index, part)| {
            index != Limits::COST && breadth(part) > 0.0 && !setting.limits.list[index].is_equation
        });
        held.sort_by(|a, b| breadth(b.1).total_cmp(&breadth(a.1)));
        let others: Vec<Vec<f64>> =
            held.iter().take(MAX_LEANINGS).map(|pair| leaning(pair.1, of_cost.clone())).collect();
        Hints { disagreement, leanings: [of_cost].into_iter().chain(others).collect() }
    }
}

fn place_slope(lp: &mut GrowingLp, slope: Slope, position: Position) {
    let (lower, upper) = if slope.is_equation { ZERO } else { NONPOSITIVE };
    lp.set_row_bounds(
        slope.row,
        if position == Position::AtZero { FREE } else { (lower + slope.side, upper + slope.side) },
    );
    let at_least_zero = if slope.is_equation { ZERO } else { NONNEGATIVE };
    lp.set_column_bounds(slope.peak, if position == Position::AtOne { FREE } else { at_least_zero });
}

fn price_bounds(side: Side, sign: f64) -> (f64, f64) {
    if side == if sign > 0.0 { Side::Upper } else { Side::Lower } { FREE } else { NONNEGATIVE }
}
