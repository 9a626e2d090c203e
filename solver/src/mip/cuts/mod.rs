//! Cutting planes. Every cut rests on global bounds alone, so it holds in the whole tree.

mod cliques;
mod cut;
mod cutsets;
mod dicuts;
mod generator;
mod implications;
mod knapsack;
mod network;
mod paths;
mod point;
mod pool;
mod tableau;

use std::sync::Arc;

use cut::{Cut, MIN_VIOLATION};
use generator::Generator;
use implications::Implications;
use network::Commodity;
use pool::Pool;

use super::domain::Side;
use super::problem::Problem;
use super::random::Random;
use super::relaxation::Relaxation;
use crate::{Row, Stop};

/// The least and the most effort of one separator in one round: a base, and a share for each nonzero of the model.
const MIN_WORK: (u64, u64) = (100_000, 50);
const MAX_WORK: (u64, u64) = (2_000_000, 500);
/// The control is polled only between separators, so none may take longer than this on any model.
const WORK_CAP: u64 = 100_000_000;
/// One round adds at most this many nonzeros to the LP, beyond half of the model's.
const ROUND_ENTRIES: usize = 1000;

/// Limits on the size of cuts. A long one slows every later pivot.
struct Sizes {
    /// The most entries: a base, and a share of the columns.
    length: (usize, f64),
    tableau_rows: usize,
    /// The most rows combined into one tableau row.
    multipliers: usize,
}

const SHORT: Sizes = Sizes { length: (40, 0.05), tableau_rows: 20, multipliers: 12 };
const LONG: Sizes = Sizes { length: (100, 0.15), tableau_rows: 100, multipliers: usize::MAX };

/// How hard one round looks for cuts.
#[derive(Clone, Copy)]
pub(super) struct Round {
    /// Only at the root can binaries be probed.
    pub(super) is_root: bool,
    /// The effort for each separator, which is raised or lowered to suit the model's size.
    pub(super) allowance: u64,
    pub(super) has_long_cuts: bool,
}

#[derive(Clone)]
pub(super) struct Separator {
    implications: Implications,
    networks: Arc<[Vec<Commodity>]>,
    pool: Pool,
    random: Random,
}

impl Separator {
    pub(super) fn new(problem: &Problem) -> Self {
        let networks = network::find_networks(problem).into();
        Self { implications: Implications::new(problem), networks, pool: Pool::default(), random: Random::default() }
    }

    /// Finds cuts that the LP's optimal point violates.
    pub(super) fn separate(&mut self, relaxation: &mut Relaxation, round: Round) -> Result<Vec<Row>, Stop> {
        let (num_entries, num_columns) = (relaxation.problem.num_entries, relaxation.problem.num_columns());
        let scaled = |(base, share): (u64, u64)| (base + share * num_entries as u64).min(WORK_CAP);
        let allowance = round.allowance.clamp(scaled(MIN_WORK), scaled(MAX_WORK));
        let sizes = if round.has_long_cuts { LONG } else { SHORT };
        let mut cuts = cliques::separate(relaxation, &mut self.implications, round.is_root, allowance)?;
        relaxation.control().poll()?;
        cuts.extend(self.implied_bound_cuts(relaxation));
        let combinations = tableau::choose_rows(relaxation, sizes.tableau_rows, sizes.multipliers);
        let positions = point::locate(relaxation, &self.implications);
        let mut generator = Generator::new(relaxation, &positions);
        relaxation.control().poll()?;
        cutsets::separate(&mut generator, &self.networks, &mut self.random, 2 * allowance);
        relaxation.control().poll()?;
        paths::separate(&mut generator, &mut self.random, allowance);
        relaxation.control().poll()?;
        tableau::separate(&mut generator, &combinations, allowance);
        relaxation.control().poll()?;
        let max_length = sizes.length.0 + (sizes.length.1 * num_columns as f64) as usize;
        let work = generator.work;
        for cut in cuts.into_iter().chain(generator.cuts) {
            self.pool.offer(relaxation, cut, max_length);
        }
        relaxation.control().poll()?;
        let rows = self.pool.select(relaxation, ROUND_ENTRIES + num_entries / 2);
        relaxation.charge(work + std::mem::take(&mut self.pool.work));
        Ok(rows)
    }

    /// The most violated variable bound on each side of each column.
    fn implied_bound_cuts(&self, relaxation: &Relaxation) -> Vec<Cut> {
        let values = relaxation.lp.values();
        let sides = (0..values.len()).flat_map(|column| [Side::lower(column), Side::upper(column)]);
        let cut_for = |side: Side| {
            let level = side.sign() * values[side.variable()];
            let violations = self.implications.variable_bounds(side).iter().map(|bound| {
                ((bound.constant + bound.slope * values[bound.integer] - level) / bound.slope.abs().max(1.0), bound)
            });
            let (_, bound) = violations.filter(|entry| entry.0 > MIN_VIOLATION).max_by(|a, b| a.0.total_cmp(&b.0))?;
            let entries = vec![(side.variable(), -side.sign()), (bound.integer, bound.slope)];
            Some(Cut { entries, limit: -bound.constant })
        };
        sides.filter_map(cut_for).collect()
    }
}
