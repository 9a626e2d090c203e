//! Fixes most integers and solves the rest as a small MIP: RENS (Berthold, 2014), RINS (Danna, Rothberg and
//! Le Pape, 2005), fixing by reduced cost, and fixing all but one region of the model.

use super::region;
use super::rounding::{try_bounds, try_fix};
use crate::mip::domain::{Bound, Mark};
use crate::mip::effort::Scope;
use crate::mip::incumbent::Incumbent;
use crate::mip::random::Random;
use crate::mip::relaxation::Relaxation;
use crate::{Model, Options, Status, Stop, relative_gap};

const NODE_LIMIT: u64 = 300;
/// The share of the integers that is fixed at first, its limits, and its change after each try.
const FIRST_RATE: f64 = 0.6;
const FIRST_REGION_RATE: f64 = 0.8;
const RATE_RANGE: (f64, f64) = (0.2, 0.95);
const RATE_STEP: f64 = 0.1;
/// A solution is worth seeking if it closes this share of the gap at the node.
const LEAST_STEP: f64 = 0.05;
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
    /// The points that differ from the incumbent only in columns that the rows tie closely together.
    Region,
}

impl Kind {
    pub(super) fn needs_incumbent(self) -> bool {
        matches!(self, Self::Agreement | Self::Region)
    }
}

struct Fixing {
    column: usize,
    value: f64,
    target: f64,
    /// Positive if the LP's value is not the target.
    rank: f64,
}

pub(super) struct Neighbourhoods {
    /// For each kind, the least share of the integers to fix. It rises when searches run out of nodes, and falls when
    /// they end.
    rates: [f64; 4],
    random: Random,
}

impl Neighbourhoods {
    pub(super) fn new() -> Self {
        Self { rates: [FIRST_RATE, FIRST_RATE, FIRST_RATE, FIRST_REGION_RATE], random: Random::default() }
    }

    /// Searches around the LP's optimal point.
    pub(super) fn search(
        &mut self,
        relaxation: &mut Relaxation,
        incumbent: &mut Incumbent,
        kind: Kind,
        scope: Scope,
    ) -> Result<(), Stop> {
        let Some(model) = self.restrict(relaxation, incumbent.guide(), kind)? else {
            self.adjust(kind, -RATE_STEP);
            return Ok(());
        };
        // Near the end, a step that is smaller than the gap allowed may be all that closes it.
        let (objective, limit) = (relaxation.lp.objective(), incumbent.limit());
        let cutoff = incumbent.gap_limit().max(limit - LEAST_STEP * (limit - objective));
        let options = Options {
            gap: incumbent.options().gap.min(LEAST_STEP * relative_gap(objective, limit)),
            gap_floor: incumbent.options().gap_floor,
            feasibility_tolerance: relaxation.problem.tolerance,
            cutoff: limit.is_finite().then_some(cutoff),
            node_limit: Some(NODE_LIMIT),
            control: incumbent.options().control.clone(),
            ..Options::default()
        };
        let solution = scope.solve(&model, &options);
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
        self.adjust(kind, step);
        Ok(())
    }

    fn adjust(&mut self, kind: Kind, step: f64) {
        self.rates[kind as usize] = (self.rates[kind as usize] + step).clamp(RATE_RANGE.0, RATE_RANGE.1);
    }

    /// The neighbourhood as a model, if it is small enough. One around the incumbent ignores the node's own bounds,
    /// which may well exclude the incumbent.
    fn restrict(
        &mut self,
        relaxation: &mut Relaxation,
        guide: Option<&[f64]>,
        kind: Kind,
    ) -> Result<Option<Model>, Stop> {
        let at_node = kind.needs_incumbent().then(|| relaxation.domain.clone());
        if at_node.is_some() {
            relaxation.domain.backtrack(Mark::default());
        }
        let model = self.fix(relaxation, guide, kind).map(|is_small| is_small.then(|| relaxation.to_model()));
        if let Some(at_node) = at_node {
            relaxation.charge(relaxation.domain.work() - at_node.work());
            relaxation.domain = at_node;
        }
        model
    }

    /// The unfixed integers in the order in which to fix them: those that agree with their targets first.
    fn order(&mut self, relaxation: &Relaxation, guide: Option<&[f64]>, kind: Kind) -> Vec<Fixing> {
        let Relaxation { problem, domain, lp, .. } = relaxation;
        let is_open = |&column: &usize| domain.global_bounds(column).0 < domain.global_bounds(column).1;
        let open: Vec<usize> = problem.integers.iter().copied().filter(is_open).collect();
        let guide = guide.filter(|_| kind.needs_incumbent());
        let distances = guide.filter(|_| kind == Kind::Region).map(|guide| {
            let doubt = |column: usize| (lp.values()[column] - guide[column]).abs().min(1.0) + problem.tolerance;
            let rated = open.iter().map(|&column| (doubt(column) * self.random.unit(), column));
            let centre = rated.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |rated| rated.1);
            region::distances(&problem.model, centre, &mut self.random)
        });
        let fixings = open.into_iter().map(|column| {
            let (value, price) = (lp.values()[column], lp.reduced_costs()[column].abs() + problem.tolerance);
            let target = guide.map_or(value.round(), |guide| guide[column]);
            let rank = match ((value - target).abs(), &distances) {
                (_, Some(distances)) => -distances[column],
                (distance, _) if distance > problem.tolerance => distance,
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
        let rate = self.rates[kind as usize];
        let wanted = (rate * fixings.len() as f64) as usize;
        // Once neighbourhoods have proved empty, no more is fixed than the rate asks for.
        let fixes_all_agreeing = matches!(kind, Kind::Roundings | Kind::Agreement) && rate >= FIRST_RATE - RATE_STEP;
        let mut failures = 0;
        for (place, &Fixing { column, value, target, rank }) in fixings.iter().enumerate() {
            relaxation.poll_if_due()?;
            let (domain, agrees) = (&mut relaxation.domain, rank <= 0.0);
            let holds = if place < wanted || (agrees && fixes_all_agreeing) {
                try_fix(domain, column, target)
            } else if kind == Kind::Roundings && !agrees {
                try_bounds(domain, &[Bound::at_least(column, value.floor()), Bound::at_most(column, value.ceil())])
            } else if kind.needs_incumbent() {
                // A general integer stays within reach of the incumbent and of the LP.
                let (lower, upper) = ((target - 1.0).min(value.floor()), (target + 1.0).max(value.ceil()));
                try_bounds(domain, &[Bound::at_least(column, lower), Bound::at_most(column, upper)])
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
