//! The best recourse once `u` is known, or the rows that leave none.

use adaro_solver::Stop;

use super::Setting;
use super::adversary::Aim;
use super::answer::Answerer;
use crate::gate::Misses;
use crate::recourse::Reply;
use crate::support::conflict::conflict;

impl Setting<'_> {
    /// Answers `u`, which need not lie in the set, to within `gap`.
    pub(crate) fn reply(self, x: &[f64], u: &[f64], gap: f64) -> Result<Reply, Stop> {
        if let Some((y, cost)) = Answerer::new(self).answer(x, u, Aim::exact(self, gap), f64::NEG_INFINITY)?.recourse {
            return Ok(Reply::Recourse { y: y.to_vec(), cost });
        }
        let (rows, columns) = conflict(self.form.recourse_at(x, u), self.control())?;
        Ok(Reply::Conflict(Misses { rows, columns }))
    }
}
