//! A search from its start to its end.

use super::history::{History, Interruption};
use super::state::{Frontier, Search};
use crate::mip::callback::Callback;
use crate::mip::heuristics;
use crate::mip::incumbent::Incumbent;
use crate::mip::problem::Problem;

/// Searches a problem until no node is open, and adds the outcome to the history.
pub(in crate::mip) fn run(
    problem: Problem,
    incumbent: &mut Incumbent,
    history: &mut History,
    callback: Option<&mut Callback>,
) -> Result<(), Interruption> {
    let control = &incumbent.options().control;
    control.poll()?;
    let mut frontier = Frontier::new(problem, history.bound, control)?;
    frontier.relaxation.next_algorithm = incumbent.options().lp_algorithm;
    frontier.relaxation.lp.set_threads(incumbent.options().threads);
    resume(&mut frontier, incumbent, history, callback)
}

/// Like [`run`], from the open nodes of a frontier. Only a growing search leaves one that can be resumed again.
pub(in crate::mip) fn resume(
    frontier: &mut Frontier,
    incumbent: &mut Incumbent,
    history: &mut History,
    callback: Option<&mut Callback>,
) -> Result<(), Interruption> {
    let mut search = Search::new(frontier, incumbent, history, callback);
    let end = search.finish();
    (history.bound, history.effort) = (search.bound(), search.effort());
    history.restarts += 1;
    end
}

impl Search<'_, '_, '_> {
    fn finish(&mut self) -> Result<(), Interruption> {
        if self.history.restarts == 0 && self.root.enter(self.relaxation, self.incumbent.limit()) {
            heuristics::complete_start(self.relaxation, self.incumbent)?;
        }
        self.review()?;
        self.explore()?;
        while self.is_epoch_due() {
            self.run_epoch()?;
            self.review()?;
            self.explore()?;
        }
        Ok(())
    }
}
