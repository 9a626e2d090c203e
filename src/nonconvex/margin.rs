//! A plan with room to spare, for when the master's plans near a feasible one from outside and never arrive.
//!
//! That happens where the scenario that decides lies on the border between two patterns, and moves with the plan.
//! Rows with a margin only choose a plan: it is proved like any other, and no bound rests on them.

use adaro_solver::Stop;

use super::adversary::Adversary;
use super::copies;
use super::rounds::{MASTER_GAP_SHARE, judge};
use crate::method::Run;
use crate::support::lp;

/// In scaled units, where values are near 8.
const MARGINS: [f64; 5] = [2e-5, 2e-4, 2e-3, 2e-2, 2e-1];

/// Tries ever wider margins, until a plan is proved or none could beat the best.
pub(super) fn try_margins(adversary: &mut Adversary<'_>, run: &mut Run<'_>) -> Result<(), Stop> {
    let setting = adversary.setting;
    for margin in MARGINS {
        let mut form = setting.form.clone();
        for row in form.rows.iter_mut().filter(|row| row.is_uncertain() && row.upper - row.lower > 2.0 * margin) {
            (row.lower, row.upper) = (row.lower + margin, row.upper - margin);
        }
        let options = setting.engine_options(MASTER_GAP_SHARE * run.gap());
        let found = lp::solve(&copies::master(&form, &run.scenarios), &options)?;
        let Some(cost) = found.objective.filter(|&cost| cost < run.upper()) else { break };
        let (x, floor) = (setting.snapped(&found.values[..form.plan_size()]), run.threshold().max(cost));
        if judge(adversary, &x, (floor, found.work), run)?
            .proved_cost
            .is_some_and(|proved| proved <= run.threshold_above(floor))
        {
            break;
        }
    }
    setting.control().poll()
}
