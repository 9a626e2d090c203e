//! Primal heuristics, and the share of the effort that they get.

mod diving;
mod neighbourhood;
mod region;
mod rounding;

use diving::Rule;
use neighbourhood::{Kind, Neighbourhoods};
pub(super) use rounding::complete_start;

use super::effort::Scope;
use super::incumbent::Incumbent;
use super::pseudocosts::Pseudocosts;
use super::relaxation::{Outcome, Relaxation};
use crate::Stop;

/// The heuristics' share of the effort: at first, its rise with each success, at most, and while nothing is known.
const BASE_SHARE: f64 = 0.15;
const SHARE_PER_SUCCESS: f64 = 0.03;
const MAX_SHARE: f64 = 0.3;
const SHARE_WITHOUT_SOLUTION: f64 = 0.4;
/// After this many calls in a row have failed, the share falls as their number grows, down to the factor below.
const PATIENCE: f64 = 8.0;
const MIN_FADING: f64 = 0.2;
/// A model whose first LPs cost more than this is not so easy that heuristics need wait longer.
const MAX_DELAY: u64 = 300_000_000;
/// The most that one dive and one neighbourhood search may cost, as shares of all effort so far.
const DIVE_SHARE: f64 = 0.6;
const SEARCH_SHARE: f64 = 0.3;
/// Solves cheaper than this do not repay the setting up of a nested one.
const MIN_WORK_FOR_SEARCH: u64 = 20_000_000;
/// A neighbourhood search gets this many times the effort of a dive.
const SEARCH_WEIGHT: f64 = 4.0;
/// Each call counts as at least this share of all effort, so that a quick failure is not repeated for ever.
const CALL_SHARE: f64 = 0.005;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Heuristic {
    Round,
    Dive(Rule),
    Search(Kind),
}

/// In the order of their first calls.
const ALL: [Heuristic; 9] = [
    Heuristic::Round,
    Heuristic::Search(Kind::Agreement),
    Heuristic::Dive(Rule::Up),
    Heuristic::Search(Kind::Roundings),
    Heuristic::Search(Kind::Region),
    Heuristic::Dive(Rule::Guided),
    Heuristic::Dive(Rule::Pseudocost),
    Heuristic::Search(Kind::Priced),
    Heuristic::Dive(Rule::VectorLength),
];

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    work: u64,
    calls: u32,
    successes: u32,
}

pub(super) struct Heuristics {
    records: [Record; ALL.len()],
    /// The heuristic that ran last.
    latest: usize,
    neighbourhoods: Neighbourhoods,
    scope: Scope,
    delay: u64,
    /// Calls since the last success.
    failures: u32,
}

impl Heuristics {
    pub(super) fn new(scope: Scope) -> Self {
        Self {
            records: Default::default(),
            latest: 0,
            neighbourhoods: Neighbourhoods::new(),
            scope,
            delay: 0,
            failures: 0,
        }
    }

    /// Lets the heuristics earn no share of the search's first `work`: an easy model is solved before any pays.
    pub(super) fn delay_until(&mut self, work: u64) {
        self.delay = work.min(MAX_DELAY);
    }

    pub(super) fn work(&self) -> u64 {
        self.records.iter().map(|record| record.work).sum()
    }

    /// Whether the heuristics have had less than their share of the search's effort.
    pub(super) fn are_due(&self, search_work: u64, incumbent: &Incumbent) -> bool {
        let successes: u32 = self.records.iter().map(|record| record.successes).sum();
        let share = if incumbent.limit().is_finite() {
            let fading = (PATIENCE / f64::from(self.failures)).clamp(MIN_FADING, 1.0);
            fading * (BASE_SHARE + SHARE_PER_SUCCESS * f64::from(successes)).min(MAX_SHARE)
        } else if self.work() == 0 {
            return true;
        } else {
            SHARE_WITHOUT_SOLUTION
        };
        (self.work() as f64) < share * search_work.saturating_sub(self.delay) as f64
    }

    /// The heuristic that has cost least for what it found, of those that apply.
    fn choose(&self, has_integers: bool, has_guide: bool, total_work: u64) -> usize {
        let may_search = has_integers && self.scope.may_nest() && total_work > MIN_WORK_FOR_SEARCH;
        let prices = ALL.iter().zip(&self.records).enumerate().filter_map(|(index, (heuristic, record))| {
            let weight = match *heuristic {
                Heuristic::Round => has_integers.then_some(1.0)?,
                Heuristic::Dive(_) => 1.0,
                Heuristic::Search(kind) => {
                    (may_search && (has_guide || !kind.needs_incumbent())).then_some(SEARCH_WEIGHT)?
                }
            };
            let cost = record.work as f64 + f64::from(record.calls) * CALL_SHARE * total_work as f64;
            Some((cost / (weight * f64::from(1 + 2 * record.successes)), index))
        });
        prices.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |cheapest| cheapest.1)
    }

    /// Runs one heuristic from the LP's optimal point, then solves the node's LP again.
    pub(super) fn run_next(
        &mut self,
        relaxation: &mut Relaxation,
        incumbent: &mut Incumbent,
        pseudocosts: &Pseudocosts,
        total_work: u64,
        max_search_work: u64,
    ) -> Result<Outcome, Stop> {
        let index = self.choose(!relaxation.problem.integers.is_empty(), incumbent.guide().is_some(), total_work);
        let (mark, work_before) = (relaxation.domain.mark(), relaxation.work());
        let basis = relaxation.save_basis();
        let allowance = |share: f64| (share * total_work as f64) as u64;
        match ALL[index] {
            Heuristic::Round => rounding::round_by_locks(relaxation, incumbent)?,
            Heuristic::Dive(rule) => {
                diving::dive(relaxation, incumbent, pseudocosts, rule, work_before + allowance(DIVE_SHARE))?;
            }
            Heuristic::Search(kind) => {
                let scope = self.scope.nested(allowance(SEARCH_SHARE).min(max_search_work));
                self.neighbourhoods.search(relaxation, incumbent, kind, scope)?;
            }
        }
        relaxation.domain.backtrack(mark);
        relaxation.load_basis(&basis);
        let outcome = relaxation.solve(incumbent.limit())?;
        let record = &mut self.records[index];
        record.work += relaxation.work() - work_before + 1;
        record.calls += 1;
        self.latest = index;
        self.failures += 1;
        Ok(outcome)
    }

    /// Notes that the heuristic that ran last led to a better solution.
    pub(super) fn credit_latest(&mut self) {
        self.records[self.latest].successes += 1;
        self.failures = 0;
    }
}
