//! Diving: follows one path down from a node, rounding a candidate and solving the LP at each step.

use crate::Stop;
use crate::mip::candidates::{self, Candidate};
use crate::mip::domain::Bound;
use crate::mip::incumbent::Incumbent;
use crate::mip::pseudocosts::Pseudocosts;
use crate::mip::relaxation::{Outcome, Relaxation};

/// The most pivots for one step.
const STEP_PIVOTS: u64 = 500;
/// While no solution is known, a dive may backtrack this often. Its last LPs are the cheapest.
const MAX_BACKTRACKS: u32 = 100;
/// A value this near to a whole one is rounded to it whatever the pseudocosts say.
const NEARLY_WHOLE: f64 = 0.3;
/// Keeps ratios of costs finite.
const TINY: f64 = 1e-6;

/// How the next candidate and its direction are picked (Achterberg, 2007).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// Rounds up the largest fraction, which suits fixed charges and partitions.
    Up,
    /// Rounds towards the incumbent; without one, to the nearest whole value.
    Guided,
    /// Takes the branch that looks cheapest beside its sibling.
    Pseudocost,
    /// Pays the least cost for each row that the column holds.
    VectorLength,
}

impl Rule {
    /// Whether to round a candidate up, and the price of doing so: the lowest goes first.
    fn rate(
        self,
        candidate: &Candidate,
        relaxation: &Relaxation,
        guide: Option<&[f64]>,
        costs: &Pseudocosts,
    ) -> (bool, f64) {
        let problem = &relaxation.problem;
        let fraction = candidate.fraction();
        let distance = |is_up: bool| if is_up { 1.0 - fraction } else { fraction };
        let member = problem.member(candidate.variable);
        match self {
            Self::Up => (true, distance(true)),
            Self::Guided => {
                let is_up = guide.map_or(fraction > 0.5, |guide| match member {
                    Some(member) => guide[member] != 0.0,
                    None => guide[candidate.variable] > candidate.value,
                });
                (is_up, distance(is_up))
            }
            Self::Pseudocost => {
                let [down, up] = costs.gains(candidate).map(|gain| gain + TINY);
                let is_up = fraction > 1.0 - NEARLY_WHOLE || (fraction > NEARLY_WHOLE && up < down);
                (is_up, distance(is_up).sqrt() * if is_up { up / down } else { down / up })
            }
            Self::VectorLength => {
                let column = member.unwrap_or(candidate.variable);
                let (cost, [down, up]) = (problem.model.columns[column].cost, problem.locks[column]);
                (cost >= 0.0, distance(cost >= 0.0) * (cost.abs() + TINY) / f64::from(down + up + 1))
            }
        }
    }
}

/// Dives from the LP's optimal point until it is feasible, it is stuck, or the work reaches `work_limit`.
pub(super) fn dive(
    relaxation: &mut Relaxation,
    incumbent: &mut Incumbent,
    pseudocosts: &Pseudocosts,
    rule: Rule,
    work_limit: u64,
) -> Result<(), Stop> {
    let max_failures = if incumbent.limit().is_finite() { 1 } else { MAX_BACKTRACKS };
    let (mut untried, mut failures) = (Vec::new(), 0_u32);
    while relaxation.work() < work_limit {
        let candidates = candidates::find(relaxation, relaxation.problem.tolerance);
        let rated = candidates.iter().map(|each| (each, rule.rate(each, relaxation, incumbent.guide(), pseudocosts)));
        let Some((candidate, (is_up, _))) = rated.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) else {
            incumbent.offer(&relaxation.problem, relaxation.lp.values());
            break;
        };
        let mut bound = candidate.branches()[usize::from(is_up)].0;
        let depth = untried.len();
        untried.push((relaxation.domain.mark(), bound.negated()));
        while !step(relaxation, bound, incumbent.limit())? {
            let Some((mark, other)) = untried.pop().filter(|_| failures < max_failures) else { return Ok(()) };
            failures += 1;
            relaxation.domain.backtrack(mark);
            bound = other;
        }
        // A step that only needed its other branch is forgiven.
        failures = failures.saturating_sub(u32::from(untried.len() == depth));
    }
    Ok(())
}

/// Imposes a bound, and returns whether the LP can then be solved.
fn step(relaxation: &mut Relaxation, bound: Bound, limit: f64) -> Result<bool, Stop> {
    relaxation.domain.decide(bound);
    Ok(matches!(relaxation.solve_within(limit, Some(STEP_PIVOTS))?, Outcome::Optimal(_)))
}
