//! Maximises linear functions over the uncertainty set, block by block.

use adaro_solver::{Control, LpStatus, Model, Simplex, Solution, Status, Stop};

use super::{Block, UncertaintySet};
use crate::support::lp;

/// The effort of setting up a search, which the engine does not count.
const SEARCH_SETUP_WORK: u64 = 50_000;

/// One warm LP for each block that has rows.
#[derive(Clone)]
pub(crate) struct SetSolver<'a> {
    set: &'a UncertaintySet,
    control: &'a Control,
    lps: Vec<Option<Box<Simplex>>>,
    search_work: u64,
}

impl<'a> SetSolver<'a> {
    pub(crate) fn new(set: &'a UncertaintySet, control: &'a Control) -> Self {
        Self { set, control, lps: vec![None; set.blocks.len()], search_work: 0 }
    }

    /// The effort of the blocks whose LP was not whole. The LPs themselves are cheap.
    pub(crate) fn search_work(&self) -> u64 {
        self.search_work
    }

    /// A vertex of the set's convex hull that maximises `slope * u`.
    pub(crate) fn maximise(&mut self, slope: &[f64]) -> Result<Vec<f64>, Stop> {
        let mut u = vec![0.0; slope.len()];
        for block in 0..self.set.blocks.len() {
            self.maximise_block(block, slope, &mut u)?;
        }
        Ok(u)
    }

    /// Like [`maximise`](Self::maximise) over a polytope, with a proved limit on what any other point gains beyond it.
    pub(crate) fn prove_maximum(&mut self, slope: &[f64]) -> Result<(Vec<f64>, f64), Stop> {
        let (u, mut gain) = (self.maximise(slope)?, 0.0);
        for (block, lp) in self.set.blocks.iter().zip(&mut self.lps) {
            let Some(lp) = lp else { continue };
            let reached = lp.objective();
            match lp.secure_bound() {
                LpStatus::Optimal => gain += cost_unit(block, slope) * (reached - lp.bound()),
                status => return Err(lp::failure(status)),
            }
        }
        Ok((u, gain))
    }

    /// A block's LP as it was last solved. A block without rows has none.
    pub(crate) fn block_lp(&mut self, index: usize) -> Option<&mut Simplex> {
        self.lps[index].as_deref_mut()
    }

    /// Like [`maximise`](Self::maximise), but reads and writes the columns of one block only.
    pub(crate) fn maximise_block(&mut self, index: usize, slope: &[f64], u: &mut [f64]) -> Result<(), Stop> {
        let block = &self.set.blocks[index];
        if block.model.rows.is_empty() {
            for (&at, column) in block.columns.iter().zip(&block.model.columns) {
                u[at] = if slope[at] >= 0.0 { column.upper } else { column.lower };
            }
            return Ok(());
        }
        let lp = match &mut self.lps[index] {
            Some(lp) => lp,
            empty => empty.insert(Box::new(lp::build(&block.model, self.control)?)),
        };
        let size = cost_unit(block, slope);
        let costs = || block.columns.iter().map(|&at| -slope[at] / size);
        costs().enumerate().for_each(|(column, cost)| lp.set_cost(column, cost));
        match lp.solve() {
            LpStatus::Optimal => {}
            status => return Err(lp::failure(status)),
        }
        let whole;
        let values = if block.has_integers() && !lp::can_be_rounded(&block.model, lp.values()) {
            whole = integer_optimum(&block.model, costs(), self.control)?;
            self.search_work += SEARCH_SETUP_WORK + whole.work;
            &whole.values
        } else {
            lp.values()
        };
        for ((&at, column), &value) in block.columns.iter().zip(&block.model.columns).zip(values) {
            u[at] = lp::snap(column, value);
        }
        Ok(())
    }
}

/// What a block's slopes are divided by, since the LP's tolerances suit costs of size one.
fn cost_unit(block: &Block, slope: &[f64]) -> f64 {
    block.columns.iter().map(|&at| slope[at].abs()).fold(f64::MIN_POSITIVE, f64::max)
}

fn integer_optimum(model: &Model, costs: impl Iterator<Item = f64>, control: &Control) -> Result<Solution, Stop> {
    let mut model = model.clone();
    model.columns.iter_mut().zip(costs).for_each(|(column, cost)| column.cost = cost);
    let found = lp::solve(&model, &lp::mip_options(0.0, control))?;
    if found.status == Status::Optimal { Ok(found) } else { Err(lp::stop_of(&found)) }
}
