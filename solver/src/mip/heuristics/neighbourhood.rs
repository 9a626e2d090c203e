//! Fixes most integers and solves the rest as a small MIP: RENS (Berthold, 2014), RINS (Danna, Rothberg and
//! Le Pape, 2005), and fixing by reduced cost.

use super::rounding::{try_bounds, try_fix};
use crate::mip::domain::Bound;
use crate::mip::effort::Scope;
use crate::mip::incumbent::Incumbent;
use crate::mip::random::Random;
use crate::mip::relaxation::Relaxation;
use crate::{Options, Status, Stop};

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

struct Fixing {
    column: usize,
    value: f64,
    target: f64,
    /// Positive if the LP's value is not the target.
    rank: f64,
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
    pub(super) fn search(
        &mut self,
        relaxation: &mut Relaxation,
        incumbent: &mut Incumbent,
        kind: Kind,
        scope: Scope,
    ) -> Result<(), Stop> {
        if !self.fix(relaxation, incumbent.guide(), kind)? {
            self.rate = (self.rate - RATE_STEP).max(RATE_RANGE.0);
            return Ok(());
        }
        let options = Options {
            gap: incumbent.options().gap,
            gap_floor: incumbent.options().gap_floor,
            feasibility_tolerance: relaxation.problem.tolerance,
            cutoff: Some(incumbent.gap_limit()).filter(|limit| limit.is_finite()),
            node_limit: Some(NODE_LIMIT),
            control: incumbent.options().control.clone(),
            ..Options::default()
        };
        let solution = scope.solve(&relaxation.to_model(), &options);
        relaxation.charge(solution.work);
        relaxation.count_iterations(solution.iterations);
        if solution.objective.is_some() {
            incumbent.offer(&relaxation.problem, &solution.values);
        }
        let step = match solution.status {
            Status::Optimal => 0.0,
            Status::Cutoff | Status::Infeasible => -RATE_STEP,
            _ => RATE_STEP,
        };
        self.rate = (self.rate + step).clamp(RATE_RANGE.0, RATE_RANGE.1);
        Ok(())
    }

    /// The unfixed integers in the order in which to fix them: those that agree with their targets first.
    fn order(&mut self, relaxation: &Relaxation, guide: Option<&[f64]>, kind: Kind) -> Vec<Fixing> {
        let Relaxation { problem, domain, lp, .. } = relaxation;
        let is_open = |&column: &usize| domain.global_bounds(column).0 < domain.global_bounds(column).1;
        let fixings = problem.integers.iter().copied().filter(is_open).map(|column| {
            let (value, price) = (lp.values()[column], lp.reduced_costs()[column].abs() + problem.tolerance);
            let target = guide.filter(|_| kind == Kind::Agreement).map_or(value.round(), |guide| guide[column]);
            let rank = match (value - target).abs() {
                distance if distance > problem.tolerance => distance,
                _ if kind == Kind::Priced => -price,
                _ => -price * self.random.unit(),
            };
            Fixing { column, value, target, rank }
        });
        let mut fixings: Vec<Fixing> = fixings.collect();
        fixings.sort_by(|a, b| a.rank.total_cmp(&b.rank));
        fixings
    }

    /// Narrows the domain to a neighbourhood. Returns whether it became small enough.
    fn fix(&mut self, relaxation: &mut Relaxation, guide: Option<&[f64]>, kind: Kind) -> Result<bool, Stop> {
        let fixings = self.order(relaxation, guide, kind);
        let wanted = (self.rate * fixings.len() as f64) as usize;
        // Once neighbourhoods have proved empty, no more is fixed than the rate asks for.
        let fixes_all_agreeing = kind != Kind::Priced && self.rate >= FIRST_RATE - RATE_STEP;
        let mut failures = 0;
        for (place, &Fixing { column, value, target, rank }) in fixings.iter().enumerate() {
            relaxation.poll_if_due()?;
            let (domain, agrees) = (&mut relaxation.domain, rank <= 0.0);
            let holds = if place < wanted || (agrees && fixes_all_agreeing) {
                try_fix(domain, column, target)
            } else if kind == Kind::Roundings && !agrees {
                try_bounds(domain, &[Bound::at_least(column, value.floor()), Bound::at_most(column, value.ceil())])
            } else {
                true
            };
            failures += usize::from(!holds);
            if failures > MAX_FAILURES {
                break;
            }
        }
        Ok(2 * fixings.iter().filter(|fixing| relaxation.domain.is_fixed(fixing.column)).count() > wanted)
    }
}
