//! Cutting planes. Every cut rests on global bounds alone, so it holds in the whole tree.

mod cliques;
mod dicuts;
mod generator;
mod implications;
mod knapsack;
mod paths;
mod point;
mod pool;
mod tableau;

use generator::Generator;
use implications::Implications;
use pool::Pool;

use super::domain::Side;
use super::problem::Problem;
use super::random::Random;
use super::relaxation::Relaxation;
use crate::Row;

/// Smaller violations of clique and implied-bound cuts are not worth a row.
const MIN_VIOLATION: f64 = 1e-3;
/// The most tableau rows tried in one round.
const TABLEAU_ROWS: usize = 100;
/// The effort that each separator may spend in one round: a base, and a share for each nonzero of the model.
const BASE_WORK: u64 = 2_000_000;
const WORK_PER_ENTRY: u64 = 500;

/// `sum of coefficient * column <= limit`, not yet made safe.
struct Cut {
    entries: Vec<(usize, f64)>,
    limit: f64,
}

/// How hard one round looks for cuts.
#[derive(Clone, Copy)]
pub(super) struct Round {
    /// Only at the root can binaries be probed.
    pub(super) is_root: bool,
    /// The effort for each separator, which is raised or lowered to suit the model's size.
    pub(super) allowance: u64,
    /// Whether long cuts are wanted. They slow every later pivot.
    pub(super) is_thorough: bool,
    pub(super) with_tableau: bool,
}

pub(super) struct Separator {
    implications: Implications,
    pool: Pool,
    random: Random,
    model_entries: usize,
}

impl Separator {
    pub(super) fn new(problem: &Problem) -> Self {
        let model_entries = problem.model.rows.iter().map(|row| row.entries.len()).sum();
        Self {
            implications: Implications::new(problem),
            pool: Pool::default(),
            random: Random::default(),
            model_entries,
        }
    }

    /// Finds cuts that the LP's optimal point violates. Each separator spends about `allowance`, within limits.
    pub(super) fn separate(&mut self, relaxation: &mut Relaxation, round: Round) -> Vec<Row> {
        let Round { is_root, allowance, is_thorough, .. } = round;
        let entries = self.model_entries as u64;
        let allowance = allowance.clamp(50.0 as u64 * entries + 100_000, BASE_WORK + WORK_PER_ENTRY * entries);
        let literals = cliques::fractional_literals(relaxation);
        let work_limit = relaxation.work() + allowance;
        for &(literal, _) in &literals {
            if is_root && relaxation.work() < work_limit {
                self.implications.probe(relaxation.problem, &mut relaxation.domain, literal);
            }
        }
        let mut cuts = self.implied_bound_cuts(relaxation);
        let mut work = cliques::separate(relaxation, &mut self.implications, &literals, is_root, &mut cuts);
        let combinations = if round.with_tableau {
            tableau::choose_rows(
                relaxation,
                if is_thorough { TABLEAU_ROWS as f64 } else { 20.0 } as usize,
                if is_thorough { usize::MAX } else { 12.0 as usize },
            )
        } else {
            Vec::new()
        };
        let positions = point::locate(relaxation, &self.implications);
        let mut generator = Generator::new(relaxation, &positions);
        paths::separate(&mut generator, &mut self.random, allowance);
        let work_limit = generator.work + allowance;
        tableau::separate(&mut generator, &combinations, work_limit);
        work += generator.work + 60 * positions.len() as u64 + 5 * self.model_entries as u64;
        let num_columns = relaxation.problem.num_columns();
        let max_length =
            (if is_thorough { 100.0 + 0.15 * num_columns as f64 } else { 40.0 + 0.05 * num_columns as f64 }) as usize;
        for cut in cuts.into_iter().chain(generator.cuts) {
            self.pool.offer(relaxation, cut, max_length);
        }
        let rows = self.pool.select(relaxation, 1000 + (0.5 * self.model_entries as f64) as usize);
        relaxation.charge(work + std::mem::take(&mut self.pool.work));
        rows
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
