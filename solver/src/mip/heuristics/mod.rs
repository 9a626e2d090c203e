//! Primal heuristics, and the share of the effort that they get.

mod diving;
mod neighbourhood;
mod rounding;

use diving::Rule;
use neighbourhood::{Kind, Neighbourhoods};

use super::Scope;
use super::incumbent::Incumbent;
use super::pseudocosts::Pseudocosts;
use super::relaxation::{Outcome, Relaxation};
use crate::{Snapshot, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Heuristic {
    Round,
    Dive(Rule),
    Search(Kind),
}

const ALL: [Heuristic; 8] = [
    Heuristic::Round,
    Heuristic::Dive(Rule::Up),
    Heuristic::Search(Kind::Roundings),
    Heuristic::Search(Kind::Agreement),
    Heuristic::Dive(Rule::Guided),
    Heuristic::Dive(Rule::Pseudocost),
    Heuristic::Search(Kind::Priced),
    Heuristic::Dive(Rule::VectorLength),
];

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    work: u64,
    calls: u64,
    successes: u64,
}

pub(super) struct Heuristics {
    records: [Record; ALL.len()],
    neighbourhoods: Neighbourhoods,
    snapshot: Snapshot,
    scope: Scope,
    /// No share is earned on this much of the effort: an easy model is solved before any heuristic pays.
    pub(super) delay: u64,
}

/// Completes the integer values of a point of the problem to a solution, if it can.
pub(super) fn complete(relaxation: &mut Relaxation, incumbent: &mut Incumbent, values: &[f64]) -> Result<(), Stop> {
    let (problem, mark) = (relaxation.problem, relaxation.domain.mark());
    let targets: Vec<(usize, f64)> = problem.integers.iter().map(|&column| (column, values[column])).collect();
    let result = rounding::complete(relaxation, incumbent, &targets);
    relaxation.domain.backtrack(mark);
    result
}

impl Heuristics {
    pub(super) fn new(scope: Scope) -> Self {
        Self {
            records: Default::default(),
            neighbourhoods: Neighbourhoods::new(),
            snapshot: Snapshot::default(),
            scope,
            delay: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.records.iter().map(|record| record.work).sum()
    }

    /// Whether the heuristics have had less than their share of `total` effort. Success raises the share.
    pub(super) fn are_due(&self, total: u64, has_solution: bool) -> bool {
        let successes: u64 = self.records.iter().map(|record| record.successes).sum();
        let share = if has_solution { (0.1 + 0.03 * successes as f64).min(0.3) } else { 0.4 };
        (self.work() == 0 && !has_solution && 1.0 > 0.0)
            || (self.work() as f64) < share * total.saturating_sub(self.delay) as f64
    }

    /// Runs the heuristic that has cost least for what it found, from the LP's optimal point. Returns the LP to it.
    pub(super) fn run_next(
        &mut self,
        relaxation: &mut Relaxation,
        incumbent: &mut Incumbent,
        pseudocosts: &Pseudocosts,
        total: u64,
    ) -> Result<Outcome, Stop> {
        let may_search = self.scope.may_nest() && total as f64 > 2e7 && !relaxation.problem.integers.is_empty();
        let applies = |index: &usize| match ALL[*index] {
            Heuristic::Round => !relaxation.problem.integers.is_empty(),
            Heuristic::Search(kind) => may_search && (kind != Kind::Agreement || incumbent.guide().is_some()),
            Heuristic::Dive(_) => true,
        };
        let price = |index: &usize| {
            let weight = if matches!(ALL[*index], Heuristic::Search(_)) { 4.0 as u64 } else { 1 };
            let record = self.records[*index];
            (record.work + record.calls * total / 200.0 as u64) / (weight * (1 + 2 * record.successes))
        };
        let index = (0..ALL.len()).filter(applies).min_by_key(price).unwrap_or_default();
        let (mark, work_before, to_beat) = (relaxation.domain.mark(), relaxation.work(), incumbent.to_beat());
        relaxation.lp.save(&mut self.snapshot);
        let (basis, revision) = (relaxation.save_basis(), relaxation.rows.revision);
        let allowance = (total as f64 * 0.3) as u64;
        match ALL[index] {
            Heuristic::Round => {
                let targets = rounding::targets_by_locks(relaxation);
                rounding::complete(relaxation, incumbent, &targets)?;
            }
            Heuristic::Dive(rule) => {
                diving::dive(relaxation, incumbent, pseudocosts, rule, work_before + 2 * allowance)?
            }
            Heuristic::Search(kind) => {
                self.neighbourhoods.search(relaxation, incumbent, kind, self.scope.nested(allowance))
            }
        }
        relaxation.domain.backtrack(mark);
        if relaxation.rows.revision == revision {
            relaxation.lp.restore(&self.snapshot);
        } else {
            relaxation.rows.load_basis(&mut relaxation.lp, &basis);
        }
        let outcome = relaxation.solve(incumbent.limit())?;
        self.records[index].calls += 1;
        self.records[index].work += relaxation.work() - work_before + 1;
        self.records[index].successes += u64::from(incumbent.to_beat() < to_beat);
        Ok(outcome)
    }
}
