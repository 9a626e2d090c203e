//! The one place from which the callback is called, and where its replies take effect.

use super::history::Interruption;
use super::state::Search;
use crate::ModelError;
use crate::mip::callback::{Event, Reply};
use crate::mip::relaxation::Outcome;
use crate::mip::rows::blocks;

/// The effort between two reports of progress: about a millisecond.
const PROGRESS_INTERVAL: u64 = 1_000_000;

impl Search<'_, '_, '_> {
    /// Calls the callback and applies its reply. Returns whether it added a row. The LP keeps its solution.
    fn call(&mut self, event: Event<'_>) -> Result<bool, Interruption> {
        let (progress, mut reply) = (self.incumbent.progress(self.bound(), self.effort()), Reply::default());
        if let Some(callback) = &mut self.callback {
            callback(event, &progress, &mut reply);
        }
        let Reply { stop, cutoffs, rows, offers } = reply;
        let has_rows = !rows.is_empty();
        if has_rows {
            if !self.incumbent.mode().is_lazy() {
                let error = ModelError::new("row", &rows[0].name, 0, "only a lazy solve takes rows from its callback");
                return Err(Interruption::BadRow(error));
            }
            self.relaxation.add_lazy_rows(rows).map_err(Interruption::BadRow)?;
        }
        for values in offers {
            let point = self.incumbent.is_point(&values).then(|| self.incumbent.make_feasible(values)).flatten();
            if let Some(point) = point.filter(|point| self.meets_added_rows(point)) {
                self.incumbent.accept(point);
            }
        }
        cutoffs.into_iter().for_each(|cutoff| self.incumbent.tighten_cutoff(cutoff));
        stop.map_or(Ok(has_rows), |stop| Err(stop.into()))
    }

    fn meets_added_rows(&mut self, point: &[f64]) -> bool {
        !self.relaxation.rows.recall(|row| self.incumbent.breaks(row, point))
    }

    pub(super) fn report_progress(&mut self) -> Result<(), Interruption> {
        if self.callback.is_some() && self.total_work() >= self.next_progress {
            self.next_progress = self.total_work() + PROGRESS_INTERVAL;
            self.call(Event::Progress)?;
            self.review()?;
        }
        Ok(())
    }

    /// Has the callback judge the points that heuristics have offered, and tells it of a new incumbent.
    pub(super) fn review(&mut self) -> Result<(), Interruption> {
        while let Some(point) = self.incumbent.take_unreviewed() {
            if self.incumbent.objective_at(&point) < self.incumbent.to_beat() {
                self.judge(point)?;
            }
        }
        while self.callback.is_some()
            && let Some(values) = self.incumbent.take_news()
        {
            self.call(Event::Incumbent { values: &values, objective: self.incumbent.original().objective(&values) })?;
        }
        Ok(())
    }

    /// Accepts a solution of the model if the added rows and the callback pass it, and then returns its objective.
    fn judge(&mut self, point: Vec<f64>) -> Result<Option<f64>, Interruption> {
        let has_passed = match self.verdict.as_ref().filter(|verdict| verdict.0 == point).map(|verdict| verdict.1) {
            Some(has_passed) => has_passed,
            None if !self.meets_added_rows(&point) => false,
            None => {
                let objective = self.incumbent.original().objective(&point);
                let has_passed = !self.call(Event::Candidate { values: &point, objective })?;
                self.verdict = Some((point.clone(), has_passed));
                has_passed
            }
        };
        Ok(has_passed.then(|| self.incumbent.accept(point)))
    }

    /// Like [`Self::judge`], for the LP's point once it is rounded. A lazy solve has no presolve to undo.
    pub(super) fn judge_lp_point(&mut self) -> Result<Option<f64>, Interruption> {
        let point = self.incumbent.make_feasible(self.relaxation.lp.values().to_vec());
        point.map_or(Ok(None), |point| self.judge(point))
    }

    /// In a lazy solve, shows the callback the node's LP and solves it again, for as long as new rows move it.
    pub(super) fn separate(&mut self, depth: u32, mut outcome: Outcome) -> Result<Outcome, Interruption> {
        if !self.incumbent.mode().is_lazy() {
            return Ok(outcome);
        }
        for round in 0.. {
            match outcome {
                Outcome::Optimal(objective) => self.current_bound = self.current_bound.max(objective),
                Outcome::Unbounded => {}
                Outcome::Empty | Outcome::Unknown => break,
            }
            if self.is_within_gap(self.current_bound) || self.should_defer() {
                break;
            }
            let may_be_cut_off = self.show_lp(depth, round)?;
            self.review()?;
            if !(may_be_cut_off && self.relaxation.add_violated(false)) {
                break;
            }
            let (pivots, point) = (self.relaxation.iterations(), self.relaxation.lp.values().to_vec());
            outcome = self.relaxation.solve(self.incumbent.limit())?;
            // A column may go from one bound to the other without a pivot.
            let is_still = |(now, before): (&f64, &f64)| (now - before).abs() <= self.incumbent.tolerance();
            // The LP takes the violation for rounding error, and would show the same point for ever.
            if self.relaxation.iterations() == pivots && self.relaxation.lp.values().iter().zip(&point).all(is_still) {
                break;
            }
        }
        Ok(outcome)
    }

    /// Shows the callback the LP's ray or point. Returns whether a row outside the LP may cut that off.
    fn show_lp(&mut self, depth: u32, round: u32) -> Result<bool, Interruption> {
        if let Some(ray) = self.relaxation.lp.unbounded_ray().map(<[f64]>::to_vec) {
            let is_blocked = |search: &mut Self| search.relaxation.rows.recall(|row| blocks(row, &ray));
            if is_blocked(self) || (self.call(Event::Ray { ray: &ray })? && is_blocked(self)) {
                return Ok(true);
            }
        } else if !self.candidates().is_empty() {
            let values = self.relaxation.lp.values().to_vec();
            let objective = self.incumbent.original().objective(&values);
            return self.call(Event::Fractional { values: &values, objective, depth, round });
        }
        Ok(self.candidates().is_empty() && self.judge_lp_point()?.is_none())
    }
}
