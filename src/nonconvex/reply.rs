//! The best recourse once `u` is known, or the rows that leave none.

use adaro_solver::{Model, Status, Stop};

use super::Setting;
use super::adversary::Aim;
use super::answer::Answerer;
use crate::gate::Misses;
use crate::recourse::Reply;
use crate::support::lp;

/// A multiplier of a Farkas ray below this is rounding noise.
const NOISE: f64 = 1e-9;
/// The effort that may go into making a conflict smaller.
const FILTER_WORK: u64 = 2_000_000_000;

impl Setting<'_> {
    /// Answers `u`, which need not lie in the set, to within `gap`.
    pub(crate) fn reply(self, x: &[f64], u: &[f64], gap: f64) -> Result<Reply, Stop> {
        match Answerer::new(self).answer(x, u, Aim::exact(self, gap), f64::NEG_INFINITY)?.recourse {
            Some((y, cost)) => Ok(Reply::Recourse { y: y.to_vec(), cost }),
            None => self.conflict(self.form.recourse_at(x, u)).map(Reply::Conflict),
        }
    }

    /// Rows of `model`, which has no solution, that have none on their own; and their columns that are not free.
    fn conflict(self, mut model: Model) -> Result<Misses, Stop> {
        model.columns.iter_mut().for_each(|column| column.cost = 0.0);
        let mut relaxation = lp::build(&model, self.control())?;
        relaxation.solve();
        let ray = relaxation.farkas_ray();
        let mut rows: Vec<usize> =
            (0..model.rows.len()).filter(|&row| ray.is_none_or(|ray| ray[row].abs() > NOISE)).collect();
        // Where only whole values are at fault there is no ray. Runs of rows, ever shorter, go if the rest still conflict.
        let (mut length, mut work) = (if ray.is_some() { 0 } else { rows.len().next_power_of_two() }, 0);
        while length > 0 {
            let mut start = 0;
            while start < rows.len() && work < FILTER_WORK {
                let rest = [&rows[..start], &rows[(start + length).min(rows.len())..]].concat();
                let mut smaller = Model::default();
                smaller.columns.clone_from(&model.columns);
                smaller.rows = rest.iter().map(|&row| model.rows[row].clone()).collect();
                let found = lp::solve_within(&smaller, &self.engine_options(1.0), FILTER_WORK - work)?;
                work += found.work;
                if found.status == Status::Infeasible { rows = rest } else { start += length }
            }
            length /= 2;
        }
        let mut takes_part: Vec<bool> = model.columns.iter().map(|column| column.lower > column.upper).collect();
        for &(at, _) in rows.iter().flat_map(|&row| &model.rows[row].entries) {
            let column = &model.columns[at];
            takes_part[at] = column.integer || column.lower.is_finite() || column.upper.is_finite();
        }
        Ok(Misses { rows, columns: (0..takes_part.len()).filter(|&at| takes_part[at]).collect() })
    }
}
