//! What the portfolio asks of an exact oracle. A new one is a file that implements [`Prover`], and a line in
//! `Portfolio::new`.

use std::sync::Arc;

use adaro_solver::Stop;

use super::ascent::Climber;
use super::shortlist::Shortlist;
use crate::context::Context;
use crate::faces::Structure;
use crate::form::{Form, SecondStage};
use crate::{Part, Route};

/// To prove that one plan has a recourse for every `u`, at a total cost of at most `threshold`, or to refute that.
pub(super) struct Task<'t, 'a> {
    pub(super) context: Context<'a>,
    pub(super) structures: &'t [Structure<'a>],
    pub(super) stage: &'t Arc<SecondStage>,
    pub(super) threshold: f64,
    /// Warm LPs, set to the plan.
    pub(super) climber: &'t mut Climber<'a>,
    /// The worst scenarios known, of which the worst has a finite cost. A prover adds those that it meets.
    pub(super) found: &'t mut Shortlist,
}

impl Task<'_, '_> {
    pub(super) fn is_refuted(&self) -> bool {
        self.found.worst_cost() > self.threshold
    }
}

/// How a prover rates its own chances.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outlook {
    /// It has no use for a turn: it does not apply, has given up, or cannot finish within the work offered.
    Idle,
    /// It has tried, and its bound is far off.
    Poor,
    /// It cannot tell, and will learn little with less work than this.
    Unsure { next_step: u64 },
    /// Its bound is near the threshold, or closing in on it.
    Promising,
    /// It is sure to settle the task within the work offered.
    Finishes,
}

/// An exact oracle that works in turns of counted effort.
pub(super) trait Prover<'a> {
    /// The route by which tests make it run, if small models would not reach it.
    fn route(&self) -> Option<Route> {
        None
    }

    /// What the tally counts its last turn under.
    fn part(&self) -> Part;

    /// Forgets the last task, but not what holds for every plan.
    fn reset(&mut self, form: &Form);

    /// Whether it applies, and what it could do with `work`.
    fn outlook(&mut self, task: &mut Task<'_, 'a>, work: u64) -> Result<Outlook, Stop>;

    /// Spends about `budget`, or less if that settles the task, and returns what it spent.
    fn take_turn(&mut self, task: &mut Task<'_, 'a>, budget: u64) -> Result<u64, Stop>;

    /// The least worst cost that it has proved since the reset; infinite if none. It still holds after a stop.
    fn proved_cost(&self) -> f64;
}
