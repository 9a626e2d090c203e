//! What a run of many cases came to: how they ended, which masters and oracles settled them, and what was found.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use adaro::{Part, Route, Tally};

use crate::Verdict;
use crate::properties::kind_of;

/// One kind of failure can hide several faults, but each example takes long to shrink.
const EXAMPLES_PER_KIND: usize = 6;

/// In how many cases a part had a turn, and in how many it proved something.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// The cases in which it had a turn.
    pub ran: u64,
    /// The cases in which it raised the bound, or lowered the proved cost of a plan.
    pub proved: u64,
}

/// The counts over a run of cases.
#[derive(Debug, Default)]
pub struct Census {
    /// How many cases were tried.
    pub cases: u64,
    /// How many ended in each way.
    pub endings: BTreeMap<String, u64>,
    /// How many failed in each way.
    pub failures: BTreeMap<String, usize>,
    /// The first findings of each kind, for the caller to take.
    pub findings: Vec<String>,
    /// For each kind of failure, where those findings came from.
    sources: BTreeMap<String, BTreeSet<String>>,
    /// By part, and by whether a route forced it.
    usage: BTreeMap<(Part, bool), Usage>,
}

impl Census {
    /// What `part` did in the cases that had no route.
    pub fn unforced(&self, part: Part) -> Usage {
        self.usage.get(&(part, false)).copied().unwrap_or_default()
    }

    /// What `part` did in the cases whose route forces it.
    pub fn forced(&self, part: Part) -> Usage {
        self.usage.get(&(part, true)).copied().unwrap_or_default()
    }

    /// Counts a case whose failure, if any, is its finding.
    pub(crate) fn note_case(&mut self, verdict: Verdict) {
        self.cases += 1;
        if let Err(failure) = verdict {
            self.note_failure(&failure, &failure, || failure.clone());
        }
    }

    /// Counts a failure. `finding` is asked for its text only if few of its kind have been seen, and none from `source`.
    pub(crate) fn note_failure(&mut self, failure: &str, source: &str, finding: impl FnOnce() -> String) {
        let kind = kind_of(failure).trim_start_matches("\\ ");
        *self.failures.entry(kind.into()).or_default() += 1;
        let sources = self.sources.entry(kind.into()).or_default();
        if sources.len() < EXAMPLES_PER_KIND && sources.insert(source.into()) {
            self.findings.push(finding());
        }
    }

    pub(crate) fn note_ending(&mut self, ending: String) {
        *self.endings.entry(ending).or_default() += 1;
    }

    /// Counts the parts that one solve used.
    pub(crate) fn note_parts(&mut self, tally: &Tally, route: Option<Route>) {
        for &part in route.map_or(Part::ALL, |route| route.parts()) {
            let usage = self.usage.entry((part, route.is_some())).or_default();
            usage.ran += u64::from(tally.ran(part) > 0);
            usage.proved += u64::from(tally.proved(part) > 0);
        }
    }
}

impl fmt::Display for Census {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.usage.is_empty() {
            writeln!(f, "{:16}{:>8}{:>8}{:>8}{:>8}", "", "ran", "proved", "forced", "proved")?;
            for &part in Part::ALL {
                let (name, free, forced) = (format!("{part:?}"), self.unforced(part), self.forced(part));
                writeln!(f, "{name:16}{:8}{:8}{:8}{:8}", free.ran, free.proved, forced.ran, forced.proved)?;
            }
        }
        self.endings.iter().try_for_each(|(ending, count)| writeln!(f, "{count:8} {ending}"))?;
        self.failures.iter().try_for_each(|(kind, count)| writeln!(f, "{count:8} FAILED {kind}"))?;
        write!(f, "{:8} cases, {} failed", self.cases, self.failures.values().sum::<usize>())
    }
}
