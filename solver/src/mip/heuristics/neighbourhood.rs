//! Fixes most integers and solves the rest as a small MIP: RENS (Berthold, 2014), RINS (Danna, Rothberg and
//! Le Pape, 2005), and fixing by reduced cost.

use super::rounding::{try_bounds, try_fix};
use crate::mip::domain::Bound;
use crate::mip::incumbent::Incumbent;
use crate::mip::random::Random;
use crate::mip::relaxation::Relaxation;
use crate::mip::{Scope, solve_within};
use crate::{Options, Status};

const NODE_LIMIT: u64 = 300;
/// The share of the integers that is fixed at first, its limits, and its change after each try.
const FIRST_RATE: f64 = 0.6;
const RATE_RANGE: (f64, f64) = (0.2, 0.95);
const RATE_STEP: f64 = 0.1;
/// Fixing gives up after this many contradictions.
const MAX_FAILURES: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The roundings of the LP's point.
    Roundings,
    /// The points that share the values on which the LP and the incumbent agree.
    Agreement,
    /// The points that leave the columns with large reduced costs where they are.
    Priced,
}

pub(super) struct Neighbourhoods {
    /// The least share of the integers to fix: it rises when searches run out of nodes, and falls when they end.
    rate: f64,
    random: Random,
}

impl Neighbourhoods {
    pub(super) fn new() -> Self {
        Self { rate: FIRST_RATE, random: Random::default() }
    }

    /// Searches around the LP's optimal point.
    pub(super) fn search(&mut self, relaxation: &mut Relaxation, incumbent: &mut Incumbent, kind: Kind, scope: Scope) {
        if !self.fix(relaxation, incumbent.guide(), kind) {
            return;
        }
        let options = Options {
            gap: incumbent.options().gap,
            feasibility_tolerance: relaxation.problem.tolerance,
            cutoff: Some(incumbent.gap_limit()).filter(|limit| limit.is_finite()),
            node_limit: Some(NODE_LIMIT),
            control: incumbent.options().control.clone(),
            ..Options::default()
        };
        let solution = solve_within(&relaxation.to_model(), &options, scope);
        relaxation.charge(solution.work);
        relaxation.count_iterations(solution.iterations);
        if solution.objective.is_some() {
            incumbent.offer(relaxation.problem, &solution.values);
        }
        let step = match solution.status {
            Status::Optimal => 0.0,
            Status::Cutoff | Status::Infeasible => -RATE_STEP,
            _ => RATE_STEP,
        };
        self.rate = (self.rate + step).clamp(RATE_RANGE.0, RATE_RANGE.1);
    }

    /// Narrows the domain to a neighbourhood. Returns whether it became small enough.
    fn fix(&mut self, relaxation: &mut Relaxation, guide: Option<&[f64]>, kind: Kind) -> bool {
        let Relaxation { problem, domain, lp, .. } = relaxation;
        let (values, costs) = (lp.values(), lp.reduced_costs());
        let is_open = |column: &usize| domain.global_bounds(*column).0 < domain.global_bounds(*column).1;
        let open: Vec<usize> = problem.integers.iter().copied().filter(is_open).collect();
        let target = |column: usize| match (kind, guide) {
            (Kind::Agreement, Some(guide)) => guide[column],
            _ => values[column].round(),
        };
        let distance = |column: usize| (values[column] - target(column)).abs();
        let agrees = |column: usize| distance(column) <= problem.tolerance;
        let mut priority = |column: usize| match agrees(column) {
            true if kind == Kind::Priced => -costs[column].abs(),
            true => -(costs[column].abs() + problem.tolerance) * self.random.unit(),
            false => distance(column),
        };
        let mut order: Vec<(f64, usize)> = open.iter().map(|&column| (priority(column), column)).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let wanted = (self.rate * open.len() as f64) as usize;
        let mut failures = 0;
        for (fixed, &(_, column)) in order.iter().enumerate() {
            let is_free = fixed >= wanted && (kind == Kind::Priced || !agrees(column));
            let (floor, ceiling) = (values[column].floor(), values[column].ceil());
            let holds = match kind {
                _ if !is_free => try_fix(domain, column, target(column)),
                Kind::Roundings => {
                    try_bounds(domain, &[Bound::at_least(column, floor), Bound::at_most(column, ceiling)])
                }
                _ => true,
            };
            failures += usize::from(!holds);
            if failures > MAX_FAILURES {
                break;
            }
        }
        open.iter().filter(|&&column| domain.is_fixed(column)).count() * 2 > wanted
    }
}
