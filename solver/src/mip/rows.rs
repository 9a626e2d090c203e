//! Which rows are in the LP.
//!
//! A pivot costs more with every row, yet few rows of a tall model are ever tight. So inequalities, lazy rows and cuts
//! wait outside the LP until a point violates them, and leave again once they have been slack for a while.

use std::ops::Range;
use std::sync::Arc;

use super::problem::Problem;
use super::sparse::RAY_ZERO;
use crate::{Basis, BasisStatus, ModelError, Row, Simplex, Snapshot, Variable};

/// The model's inequalities may wait only if it has this many rows for each column, and this many in all.
const TALL_RATIO: f64 = 1.5;
const TALL_ROWS: usize = 200;
/// A row may leave the LP after being slack at this many nodes in a row.
const MAX_SLACK_AGE: u32 = 5;
/// Rows leave only when they make up this share of the LP, since that costs a pass over the matrix.
const MIN_REMOVED_SHARE: f64 = 0.1;
/// The most violated rows enter first, in batches of this many and this share of the violated ones.
const BATCH: (usize, f64) = (30, 0.15);
/// This many of the latest bases keep their factors, which covers most backtracks of a plunge.
const SNAPSHOTS: usize = 16;
/// A basis with fewer rows is saved without its weights, which its factorisation finds anyway.
const MIN_WEIGHED_ROWS: usize = 65;
/// After this many points have satisfied it, a waiting cut is no longer checked, and a lazy row only at candidates.
const MAX_WAITING_AGE: u32 = 300;
/// A waiting cut comes back if it is violated by this much. Cuts are scaled to coefficients of about 1.
const CUT_VIOLATION: f64 = 1e-3;

/// Equations stay in the LP. So do big-M rows: only if they are there when it is scaled does their switch get a
/// tolerance tight enough for them.
fn may_wait(row: &Row) -> bool {
    const BIG_M: f64 = 1e6;
    row.lower < row.upper && row.entries.iter().all(|entry| entry.1.abs() < BIG_M)
}

/// A basis that stays meaningful while rows come and go.
#[derive(Clone, Debug, Default)]
pub(super) struct SavedBasis {
    columns: Vec<BasisStatus>,
    tight_rows: Vec<(u32, BasisStatus)>,
    /// The pricing weights of the basic columns and of the slack rows. Guesses in their place cost many pivots.
    column_weights: Vec<(u32, f32)>,
    row_weights: Vec<(u32, f32)>,
    /// How many bases were saved up to this one.
    serial: usize,
}

/// Where the cuts of a fork went when it was joined.
#[derive(Clone, Copy)]
pub(super) struct Renumbering {
    first: u32,
    offset: u32,
}

impl Renumbering {
    /// Makes one of the fork's bases fit the joined rows.
    pub(super) fn apply(self, basis: &mut Arc<SavedBasis>) {
        let mut ids = basis.tight_rows.iter().map(|row| row.0).chain(basis.row_weights.iter().map(|row| row.0));
        if ids.any(|id| id >= self.first) {
            let SavedBasis { tight_rows, row_weights, .. } = Arc::make_mut(basis);
            let ids = tight_rows.iter_mut().map(|row| &mut row.0).chain(row_weights.iter_mut().map(|row| &mut row.0));
            ids.filter(|id| **id >= self.first).for_each(|id| *id += self.offset);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A constraint that stays in the LP.
    Resident,
    /// An inequality of a tall model, against which every point is checked.
    Tall,
    /// A constraint from the callback.
    Lazy,
    /// Follows from the constraints, so it may be overlooked.
    Cut,
}

/// The problem's rows and then those added since, known by their place in that list.
pub(super) struct Rows {
    problem: Arc<Problem>,
    added: Vec<Arc<Row>>,
    /// The rows before this place are shared with the list that this one was forked from.
    first_own: usize,
    kinds: Vec<Kind>,
    num_cuts: usize,
    /// The rows of the LP, in its order.
    active: Vec<usize>,
    is_active: Vec<bool>,
    /// The rows that points are checked against. Some may have become active since they were listed.
    waiting: Vec<usize>,
    is_waiting: Vec<bool>,
    ages: Vec<u32>,
    /// The factors of the latest saved bases, by serial number modulo their count.
    snapshots: Box<[Snapshot; SNAPSHOTS]>,
    saves: usize,
    /// The factors saved up to this serial number belong to other rows.
    stale_saves: usize,
    pub(super) work: u64,
}

impl Rows {
    pub(super) fn new(problem: &Arc<Problem>) -> Self {
        let (model, count) = (&problem.model, problem.model.rows.len());
        let is_tall = count >= TALL_ROWS && count as f64 >= TALL_RATIO * model.columns.len() as f64;
        let is_waiting: Vec<bool> = model.rows.iter().map(|row| is_tall && may_wait(row)).collect();
        let (waiting, active) = (0..count).partition(|&id| is_waiting[id]);
        Self {
            problem: Arc::clone(problem),
            added: Vec::new(),
            first_own: 0,
            kinds: is_waiting.iter().map(|&is_waiting| if is_waiting { Kind::Tall } else { Kind::Resident }).collect(),
            num_cuts: 0,
            active,
            is_active: is_waiting.iter().map(|is_waiting| !is_waiting).collect(),
            waiting,
            is_waiting,
            ages: vec![0; count],
            snapshots: Default::default(),
            saves: 0,
            stale_saves: 0,
            work: 0,
        }
    }

    /// A copy without the saved factors. Only cuts may be added to it.
    pub(super) fn fork(&self) -> Self {
        Self {
            problem: Arc::clone(&self.problem),
            added: self.added.clone(),
            first_own: self.kinds.len(),
            kinds: self.kinds.clone(),
            active: self.active.clone(),
            is_active: self.is_active.clone(),
            waiting: self.waiting.clone(),
            is_waiting: self.is_waiting.clone(),
            ages: self.ages.clone(),
            snapshots: Default::default(),
            stale_saves: self.saves,
            ..*self
        }
    }

    /// Takes in the cuts of a fork. Those that were in its LP wait to enter this one.
    pub(super) fn join(&mut self, mut fork: Self) -> Renumbering {
        let first = fork.first_own;
        let ids = self.register(fork.added.split_off(first - self.first_added()), Kind::Cut);
        self.num_cuts += ids.len();
        let offset = ids.start - first;
        fork.active.iter().filter(|&&id| id >= first).for_each(|id| self.make_waiting(id + offset));
        // The fork's serial numbers must not be taken for those of factors that are saved here.
        self.saves = self.saves.max(fork.saves);
        self.forget_factors();
        Renumbering { first: first as u32, offset: offset as u32 }
    }

    fn by_id(&self, id: usize) -> &Row {
        self.problem.model.rows.get(id).unwrap_or_else(|| &self.added[id - self.first_added()])
    }

    fn first_added(&self) -> usize {
        self.problem.model.rows.len()
    }

    /// The row at an index of the LP.
    pub(super) fn get(&self, index: usize) -> &Row {
        self.by_id(self.active[index])
    }

    /// For each of the problem's own rows, its index in the LP if it is there.
    pub(super) fn model_row_indices(&self) -> Vec<Option<usize>> {
        let mut indices = vec![None; self.first_added()];
        for (index, &id) in self.active.iter().enumerate().filter(|&(_, &id)| id < self.first_added()) {
            indices[id] = Some(index);
        }
        indices
    }

    pub(super) fn is_cut(&self, index: usize) -> bool {
        self.kinds[self.active[index]] == Kind::Cut
    }

    /// The rows of the LP.
    pub(super) fn active(&self) -> impl Iterator<Item = &Row> {
        self.active.iter().map(|&id| self.by_id(id))
    }

    /// The rows of the LP that are not the problem's own.
    pub(super) fn active_added(&self) -> impl Iterator<Item = &Row> {
        self.active.iter().filter_map(|id| Some(&*self.added[id.checked_sub(self.first_added())?]))
    }

    /// How many cuts have ever been added.
    pub(super) fn num_cuts(&self) -> usize {
        self.num_cuts
    }

    /// Lists new rows as neither active nor waiting, and returns their places.
    fn register(&mut self, rows: Vec<impl Into<Arc<Row>>>, kind: Kind) -> Range<usize> {
        let ids = self.kinds.len()..self.kinds.len() + rows.len();
        self.added.extend(rows.into_iter().map(Into::into));
        self.kinds.resize(ids.end, kind);
        self.ages.resize(ids.end, 0);
        self.is_active.resize(ids.end, false);
        self.is_waiting.resize(ids.end, false);
        ids
    }

    pub(super) fn add_cuts(&mut self, lp: &mut Simplex, cuts: Vec<Row>) {
        self.num_cuts += cuts.len();
        let ids: Vec<usize> = self.register(cuts, Kind::Cut).collect();
        self.activate(lp, &ids);
    }

    /// Adds constraints that stay in the LP.
    pub(super) fn add_resident(&mut self, lp: &mut Simplex, rows: Vec<Row>) -> Result<(), ModelError> {
        lp.add_rows(&rows)?;
        self.forget_factors();
        let ids = self.register(rows, Kind::Resident);
        self.is_active[ids.clone()].fill(true);
        self.active.extend(ids);
        Ok(())
    }

    /// Adds valid constraints that wait until they are violated. The LP keeps its solution.
    pub(super) fn add_lazy(&mut self, rows: Vec<Row>) {
        self.register(rows, Kind::Lazy).for_each(|id| self.make_waiting(id));
    }

    fn make_waiting(&mut self, id: usize) {
        self.ages[id] = 0;
        if !std::mem::replace(&mut self.is_waiting[id], true) {
            self.waiting.push(id);
        }
    }

    /// Whether any constraint that was added is broken, however long it has been idle. Those that are will be checked
    /// at the next solve.
    pub(super) fn recall(&mut self, is_broken: impl Fn(&Row) -> bool) -> bool {
        let mut is_any_broken = false;
        for id in self.first_added()..self.kinds.len() {
            if self.kinds[id] != Kind::Cut {
                self.work += self.by_id(id).entries.len() as u64;
                if is_broken(self.by_id(id)) {
                    is_any_broken = true;
                    self.make_waiting(id);
                }
            }
        }
        is_any_broken
    }

    fn activate(&mut self, lp: &mut Simplex, ids: &[usize]) -> bool {
        let rows: Vec<Row> = ids.iter().map(|&id| self.by_id(id).clone()).collect();
        let is_added = !ids.is_empty() && lp.add_rows(&rows).is_ok();
        if is_added {
            self.forget_factors();
            self.active.extend_from_slice(ids);
            ids.iter().for_each(|&id| (self.is_active[id], self.ages[id]) = (true, 0));
        }
        is_added
    }

    /// Adds waiting rows that the LP's point or ray violates, and returns whether there were any.
    pub(super) fn add_violated(&mut self, lp: &mut Simplex, tolerance: f64, with_cuts: bool) -> bool {
        let (values, ray) = (lp.values(), lp.unbounded_ray());
        let (mut waiting, mut violated) = (std::mem::take(&mut self.waiting), Vec::new());
        waiting.retain(|&id| {
            let is_cut = self.kinds[id] == Kind::Cut;
            if !self.is_active[id] && (with_cuts || !is_cut) {
                let row = self.by_id(id);
                let activity = row.activity(values);
                let violation = (activity - row.upper).max(row.lower - activity);
                if ray.is_some_and(|ray| blocks(row, ray)) || violation > if is_cut { CUT_VIOLATION } else { tolerance }
                {
                    violated.push((violation, id));
                }
                self.work += 5 + row.entries.len() as u64;
                self.ages[id] += u32::from(self.kinds[id] != Kind::Tall);
            }
            self.is_waiting[id] = !self.is_active[id] && self.ages[id] < MAX_WAITING_AGE;
            self.is_waiting[id]
        });
        self.waiting = waiting;
        // Many of the rest will hold once the worst do.
        let count = BATCH.0 + (BATCH.1 * violated.len() as f64) as usize;
        if count < violated.len() {
            violated.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
        }
        self.activate(lp, &violated.iter().take(count).map(|entry| entry.1).collect::<Vec<_>>())
    }

    /// Notes which rows are slack at a node.
    pub(super) fn age(&mut self, lp: &Simplex) {
        for (index, &id) in self.active.iter().enumerate() {
            let is_slack = lp.status(Variable::Row(index)) == BasisStatus::Basic;
            self.ages[id] = if is_slack { self.ages[id].saturating_add(1) } else { 0 };
        }
    }

    /// Removes the rows that have long been slack, if there are enough of them.
    pub(super) fn remove_old(&mut self, lp: &mut Simplex) {
        self.remove_slack(lp, MAX_SLACK_AGE);
    }

    /// Removes the basic rows of at least this age that may wait, if there are enough of them.
    pub(super) fn remove_slack(&mut self, lp: &mut Simplex, age: u32) {
        let may_leave = |&index: &usize| {
            let id = self.active[index];
            self.ages[id] >= age
                && self.kinds[id] != Kind::Resident
                && lp.status(Variable::Row(index)) == BasisStatus::Basic
        };
        let leaving: Vec<usize> = (0..self.active.len()).filter(may_leave).collect();
        if leaving.len() as f64 <= MIN_REMOVED_SHARE * self.active.len() as f64 {
            return;
        }
        lp.remove_rows(&leaving);
        self.forget_factors();
        for index in leaving {
            let id = self.active[index];
            self.is_active[id] = false;
            self.make_waiting(id);
        }
        self.active.retain(|&id| self.is_active[id]);
    }

    /// Notes that the saved factors no longer fit the LP.
    pub(super) fn forget_factors(&mut self) {
        self.stale_saves = self.saves;
    }

    pub(super) fn save_basis(&mut self, lp: &Simplex) -> SavedBasis {
        self.saves += 1;
        lp.save(&mut self.snapshots[self.saves % SNAPSHOTS]);
        let Basis { columns, rows } = lp.basis();
        let rows = self.active.iter().zip(rows).map(|(&id, status)| (id as u32, status));
        let tight_rows = rows.filter(|row| row.1 != BasisStatus::Basic).collect();
        let mut saved = SavedBasis { serial: self.saves, columns, tight_rows, ..SavedBasis::default() };
        if self.active.len() >= MIN_WEIGHED_ROWS {
            saved.column_weights.reserve_exact(saved.tight_rows.len());
            saved.row_weights.reserve_exact(self.active.len() - saved.tight_rows.len());
            for (variable, weight) in lp.edge_weights() {
                let weight = (weight as f32).clamp(f32::MIN_POSITIVE, f32::MAX);
                match variable {
                    Variable::Column(column) => saved.column_weights.push((column as u32, weight)),
                    Variable::Row(index) => saved.row_weights.push((self.active[index] as u32, weight)),
                }
            }
        }
        saved
    }

    /// Sets a basis, first bringing back the rows that are tight in it.
    pub(super) fn load_basis(&mut self, lp: &mut Simplex, saved: &SavedBasis) {
        if saved.serial > self.stale_saves && saved.serial + SNAPSHOTS > self.saves {
            return lp.restore(&self.snapshots[saved.serial % SNAPSHOTS]);
        }
        let missing: Vec<usize> =
            saved.tight_rows.iter().map(|row| row.0 as usize).filter(|&id| !self.is_active[id]).collect();
        self.activate(lp, &missing);
        let mut statuses = vec![BasisStatus::Basic; self.ages.len()];
        saved.tight_rows.iter().for_each(|&(id, status)| statuses[id as usize] = status);
        let rows = self.active.iter().map(|&id| statuses[id]).collect();
        lp.set_basis(&Basis { columns: saved.columns.clone(), rows });
        for &(column, weight) in &saved.column_weights {
            lp.set_edge_weight(Variable::Column(column as usize), weight.into());
        }
        if !saved.row_weights.is_empty() {
            let mut weights = vec![0.0; self.ages.len()];
            saved.row_weights.iter().for_each(|&(id, weight)| weights[id as usize] = weight);
            for (index, &id) in self.active.iter().enumerate().filter(|&(_, &id)| weights[id] > 0.0) {
                lp.set_edge_weight(Variable::Row(index), weights[id].into());
            }
        }
    }
}

/// Whether a row ends every half-line along a unit ray.
pub(super) fn blocks(row: &Row, ray: &[f64]) -> bool {
    let slope = row.activity(ray);
    (slope > RAY_ZERO && row.upper.is_finite()) || (slope < -RAY_ZERO && row.lower.is_finite())
}
