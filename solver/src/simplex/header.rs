//! Which variables are basic, with what depends on that alone: the factors and the dual edge weights.

use super::far::kept_or_near;
use super::problem::{Problem, insert_at, retain_renumbered};
use super::status::BasisStatus;
use crate::Stop;
use crate::factor::{Factor, Factors};
use crate::meter::Meter;
use crate::sparse::{Compressed, Entry, NONE, refill};

/// A basis with its factors and weights, from [`Simplex::save`](crate::Simplex::save).
///
/// It is valid until rows or columns are added or removed. It fits the solver that saved it, and that solver's clones.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    statuses: Vec<BasisStatus>,
    basic: Vec<u32>,
    weights: Vec<f64>,
    factors: Factors,
    is_doubtful: bool,
    /// That of the problem, if the factors were usable.
    revision: Option<u64>,
}

/// The basis in use.
#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    statuses: Vec<BasisStatus>,
    /// The variable at each position; [`NONE`] where the next factorisation is to choose a logical.
    basic: Vec<u32>,
    /// The position of each basic variable; the others' items mean nothing.
    positions: Vec<u32>,
    /// Estimates of the squared norms of the rows of the basis inverse.
    pub(super) weights: Vec<f64>,
    pub(super) factor: Factor,
    /// Whether `factor` holds the basis, but for any rows added since.
    is_factorised: bool,
    /// Whether the factors have taken a small pivot or given an inexact result, so that all they compute needs a check.
    pub(super) is_doubtful: bool,
}

fn first_status(problem: &Problem, variable: usize) -> BasisStatus {
    let (lower, upper) = problem.near_bounds(variable);
    let cost = problem.costs()[variable];
    BasisStatus::favoured_by(if cost == 0.0 { upper.abs() - lower.abs() } else { cost }).fitted_to((lower, upper))
}

impl Header {
    /// The basis of all logicals.
    pub(super) fn new(problem: &Problem) -> Self {
        let rows = problem.num_rows();
        let status = |variable| if variable < rows { BasisStatus::Basic } else { first_status(problem, variable) };
        Self {
            statuses: (0..problem.num_variables()).map(status).collect(),
            basic: (0..rows as u32).collect(),
            positions: (0..problem.num_variables() as u32).collect(),
            weights: vec![1.0; rows],
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn statuses(&self) -> &[BasisStatus] {
        &self.statuses
    }

    #[inline]
    pub(super) fn variable_at(&self, position: usize) -> usize {
        self.basic[position] as usize
    }

    /// The basic variables, by position.
    #[inline]
    pub(super) fn basic(&self) -> impl Iterator<Item = usize> {
        self.basic.iter().map(|&variable| variable as usize)
    }

    #[inline]
    pub(super) fn position_of(&self, variable: usize) -> Option<usize> {
        (self.statuses[variable] == BasisStatus::Basic).then(|| self.positions[variable] as usize)
    }

    /// Moves a nonbasic variable to another side.
    #[inline]
    pub(super) fn set_side(&mut self, variable: usize, status: BasisStatus) {
        self.statuses[variable] = status;
    }

    /// Moves nonbasic variables off bounds that do not exist.
    pub(super) fn fit_sides(&mut self, problem: &Problem, bounds: &[(f64, f64)]) {
        self.set_sides(|variable, status| kept_or_near(status, problem.horizon(variable), bounds[variable]));
    }

    /// Gives each variable the status that `side` makes of its present one. The basic ones must stay so.
    pub(super) fn set_sides(&mut self, side: impl Fn(usize, BasisStatus) -> BasisStatus) {
        for (variable, status) in self.statuses.iter_mut().enumerate() {
            *status = side(variable, *status);
        }
    }

    /// Puts `entering` at `position`; the variable that was there gets `leaving_status`.
    pub(super) fn exchange(&mut self, position: usize, entering: usize, leaving_status: BasisStatus) {
        let leaving = std::mem::replace(&mut self.basic[position], entering as u32);
        if leaving != NONE {
            self.statuses[leaving as usize] = leaving_status;
        }
        self.statuses[entering] = BasisStatus::Basic;
        self.positions[entering] = position as u32;
    }

    #[inline]
    pub(super) fn has_factors(&self) -> bool {
        self.is_factorised && self.factor.dimension() == self.basic.len()
    }

    pub(super) fn has_gaps(&self) -> bool {
        self.basic.contains(&NONE)
    }

    pub(super) fn drop_factors(&mut self) {
        self.is_factorised = false;
    }

    /// Brings the factors up to date with a few new rows, if that is all they lack.
    pub(super) fn extend_factors(&mut self, problem: &Problem, meter: &mut Meter) {
        let new_rows = self.factor.dimension()..problem.num_rows();
        if !self.is_factorised || new_rows.len() > self.factor.appendable_rows() {
            return;
        }
        let mut entries = Vec::new();
        for row in new_rows {
            let by_position =
                |entry: &Entry| Some(Entry::new(self.position_of(problem.num_rows() + entry.index())?, entry.value));
            entries.clear();
            entries.extend(problem.row(row).iter().filter_map(by_position));
            self.factor.append_row(&entries, meter);
        }
    }

    /// Factorises the basis, with logicals in place of any dependent columns. Returns whether it needed some.
    pub(super) fn factorise(&mut self, problem: &Problem, meter: &mut Meter) -> Result<bool, Stop> {
        let load = |matrix: &mut Compressed| {
            matrix.clear(self.basic.len(), 3 * self.basic.len());
            for &variable in &self.basic {
                match variable {
                    NONE => matrix.end_line(),
                    _ => problem.with_column(variable as usize, |column| matrix.push_line(column.iter().copied())),
                }
            }
        };
        let outcome = self.factor.factorise(load, &mut self.weights, meter);
        (self.is_factorised, self.is_doubtful) = (outcome.is_ok(), false);
        if let Err(stop) = outcome {
            self.fill_gaps_blindly();
            return Err(stop);
        }
        let repairs = self.factor.repairs().len();
        for index in 0..repairs {
            let repair = self.factor.repairs()[index];
            self.exchange(repair.position, repair.row, BasisStatus::Zero);
        }
        if repairs > 0 {
            self.fit_sides(problem, problem.bounds());
        }
        Ok(repairs > 0)
    }

    fn fill_gaps_blindly(&mut self) {
        let mut row = 0;
        for position in 0..self.basic.len() {
            if self.basic[position] == NONE {
                while self.statuses[row] == BasisStatus::Basic {
                    row += 1;
                }
                self.exchange(position, row, BasisStatus::AtLower);
            }
        }
    }

    /// Follows `count` new rows.
    pub(super) fn add_rows(&mut self, count: usize) {
        let first = self.basic.len();
        let new_rows = first as u32..(first + count) as u32;
        for variable in self.basic.iter_mut().filter(|variable| **variable >= new_rows.start) {
            *variable += count as u32;
        }
        self.basic.extend(new_rows.clone());
        self.weights.resize(first + count, 1.0);
        insert_at(&mut self.statuses, first, new_rows.clone().map(|_| BasisStatus::Basic));
        insert_at(&mut self.positions, first, new_rows);
    }

    /// Follows a new column.
    pub(super) fn add_column(&mut self, problem: &Problem) {
        self.statuses.push(first_status(problem, self.statuses.len()));
        self.positions.push(NONE);
    }

    /// Follows [`Problem::remove`].
    pub(super) fn remove(&mut self, problem: &Problem, new_index: &[u32]) {
        retain_renumbered(&mut self.statuses, new_index);
        self.basic.iter_mut().for_each(|variable| *variable = new_index[*variable as usize]);
        self.reconcile(problem);
    }

    /// Takes the statuses given, keeping the factors if the same variables are basic.
    pub(super) fn set_statuses(&mut self, problem: &Problem, status_of: impl Fn(usize) -> Option<BasisStatus>) {
        for (variable, status) in self.statuses.iter_mut().enumerate() {
            *status = status_of(variable).unwrap_or_else(|| first_status(problem, variable));
        }
        self.reconcile(problem);
    }

    /// Makes the list of basic variables agree with the statuses. Those that stay basic keep their weights.
    fn reconcile(&mut self, problem: &Problem) {
        let (rows, former_rows) = (problem.num_rows(), self.basic.len());
        refill(&mut self.positions, self.statuses.len(), NONE);
        let mut len = 0;
        for position in 0..former_rows {
            let variable = self.basic[position];
            if len < rows && self.statuses.get(variable as usize) == Some(&BasisStatus::Basic) {
                (self.basic[len], self.weights[len]) = (variable, self.weights[position]);
                self.positions[variable as usize] = len as u32;
                len += 1;
            }
        }
        self.is_factorised &= len == former_rows;
        self.basic.truncate(len);
        self.weights.truncate(len);
        for (variable, status) in self.statuses.iter_mut().enumerate() {
            if *status == BasisStatus::Basic && self.positions[variable] == NONE {
                if self.basic.len() < rows {
                    self.positions[variable] = self.basic.len() as u32;
                    self.basic.push(variable as u32);
                } else {
                    *status = BasisStatus::Zero;
                }
            }
        }
        self.basic.resize(rows, NONE);
        self.weights.resize(rows, 1.0);
        self.fit_sides(problem, problem.bounds());
    }

    pub(super) fn save(&self, problem: &Problem, snapshot: &mut Snapshot) {
        snapshot.statuses.clone_from(&self.statuses);
        snapshot.revision = self.has_factors().then_some(problem.revision());
        if self.has_factors() {
            snapshot.basic.clone_from(&self.basic);
            snapshot.weights.clone_from(&self.weights);
            snapshot.factors.copy_from(&self.factor.factors);
            snapshot.is_doubtful = self.is_doubtful;
        }
    }

    pub(super) fn restore(&mut self, problem: &Problem, snapshot: &Snapshot) {
        if snapshot.revision != Some(problem.revision()) {
            return self.set_statuses(problem, |variable| snapshot.statuses.get(variable).copied());
        }
        self.statuses.clone_from(&snapshot.statuses);
        self.basic.clone_from(&snapshot.basic);
        self.weights.clone_from(&snapshot.weights);
        self.factor.factors.copy_from(&snapshot.factors);
        (self.is_factorised, self.is_doubtful) = (true, snapshot.is_doubtful);
        for (position, &variable) in self.basic.iter().enumerate() {
            self.positions[variable as usize] = position as u32;
        }
        self.fit_sides(problem, problem.bounds());
    }
}
