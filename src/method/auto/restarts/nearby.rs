//! Small searches near a refuted plan. They prove no bound, but find the plans and scenarios that would otherwise each
//! cost a whole search.

use adaro_solver::{Model, Status, Stop};

use super::{Incumbent, Restarts, judge, start_of};
use crate::Route;
use crate::context::Context;
use crate::master::engine_options;
use crate::method::auto::turn::Turn;
use crate::support::lp;

const MAX_SEARCHES: usize = 12;
/// Each leaves at most this share of the integer columns free, and has this gap and this multiple of the effort of the
/// last whole search.
const FREE_SHARE: f64 = 0.2;
const GAP: f64 = 3e-4;
const ALLOWANCE: u64 = 4;

impl<'a> Restarts<'a> {
    /// Gathers plans and scenarios on small searches near `values`, until a proof too finds no fault with their best.
    pub(super) fn search_nearby(&mut self, mut values: Vec<f64>, turn: &mut Turn<'_, '_, 'a>) -> Result<(), Stop> {
        let (Context { form, control, .. }, budget) = (self.context, ALLOWANCE * self.last_work);
        for _ in 0..MAX_SEARCHES {
            let before = self.extensive.work();
            let Some(model) = self.neighbourhood(&values, turn.judge.leader())? else { break };
            let mut options = engine_options(form, GAP.max(turn.run.gap()), control);
            options.start = turn.judge.leader().map(|x| start_of(x, &model));
            let found = lp::solve_within(&model, &options, budget)?;
            control.poll()?;
            turn.spend(found.work + self.extensive.work() - before)?;
            let Some(cost) = found.objective else { break };
            let mut incumbent = Incumbent { values: found.values, cost, verdict: None };
            judge(&mut incumbent, self.context, turn)?;
            if found.status != Status::Optimal {
                self.dear_work = budget;
                break;
            }
            let refuter = match incumbent.verdict.flatten() {
                Some((u, _)) => Some(u),
                None => turn.judge.challenge_leader(budget, turn.run)?,
            };
            let Some(u) = refuter else { break };
            turn.run.add_scenario(&u);
            let is_woken = !self.extensive.wake_violated(&incumbent.values).is_empty();
            if !self.add(&u, false) && !is_woken {
                break;
            }
            values = incumbent.values;
        }
        Ok(())
    }

    /// The master with those integer columns fixed on which `values`, the leader and the LP agree, if that is most.
    fn neighbourhood(&mut self, values: &[f64], leader: Option<&[f64]>) -> Result<Option<Model>, Stop> {
        let Some(relaxed) = self.extensive.solve_lp(None)? else { return Ok(None) };
        let (mut model, leader) = (self.extensive.for_search(), leader.unwrap_or(values));
        let (mut count, mut free) = (0.0, 0.0);
        for (at, column) in model.columns.iter_mut().enumerate().filter(|pair| pair.1.integer) {
            count += 1.0;
            if leader[at] == values[at] && (relaxed[at] - values[at]).abs() <= lp::INTEGER_TOLERANCE {
                (column.lower, column.upper) = (values[at], values[at]);
            } else {
                free += 1.0;
            }
        }
        Ok((free <= FREE_SHARE * count || self.context.route == Some(Route::Restarts)).then_some(model))
    }
}
