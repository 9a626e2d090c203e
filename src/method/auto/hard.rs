//! Shares the effort on a hard integer master between a single tree of cuts and restarted searches with copies.
//!
//! The tree is never broken off for the other's sake: the restarts take their turns inside its callback.

use adaro_solver::Stop;

use super::cautious::{harshest_point, plan_for};
use super::judge::Judge;
use super::restarts::Restarts;
use super::single_tree::SingleTree;
use super::turn::{Turn, TurnEnd};
use crate::context::Context;
use crate::form::Form;
use crate::gate::Scenario;
use crate::method::run::{Ending, Run};
use crate::{Phase, Route};

/// The effort of the shortest turn.
const FIRST_TURN: u64 = 120_000_000;
/// Each search's share of the effort falls with this power of its gap, down to one part in `MAX_ODDS` of the other's.
const GAP_EXPONENT: i32 = 3;
const MAX_ODDS: f64 = 12.0;
/// Gaps are measured to the best plan, but to no more than this, relatively, above the best bound.
const MAX_GAP: f64 = 0.1;
/// Cuts need about as many rounds as `x` has columns, at each node. Beyond these they go second, and are not tried.
const FEW_COLUMNS: usize = 200;
const MAX_CUT_COLUMNS: usize = 600;
/// With this many rows, even the first LP is too dear to solve just to learn that the master is hard.
const LARGE_MASTER: usize = 4000;
/// After this many complete searches in a row that change nothing, the master and the oracle must disagree.
const MAX_IDLE_TURNS: u32 = 3;

/// Whether the master is known to be hard from its size alone.
pub(super) fn is_large(form: &Form) -> bool {
    let rows = form.first.rows.len() + form.recourse.rows.len();
    form.has_integer_plan() && form.first.columns.len() > MAX_CUT_COLUMNS && rows > LARGE_MASTER
}

pub(super) fn solve<'a>(context: Context<'a>, mut judge: Judge<'a>, run: &mut Run<'_>) -> Result<Ending, Stop> {
    run.enter(Phase::Master);
    let mut restarts = Restarts::new(context, judge.leading_scenario().unwrap_or(&run.scenarios[0]))?;
    let mut turn = Turn::new(&mut judge, run, FIRST_TURN, None);
    let relaxed = restarts.relax(&mut turn)?;
    if let Some(u) = try_cautious_plan(context, &mut turn)? {
        // What hurts a good whole plan says more than what hurt the LP's, and each copy slows the search.
        restarts.begin_again(&u, &mut turn)?;
    }
    let bound = relaxed.as_ref().map_or(f64::NEG_INFINITY, |relaxed| relaxed.1);
    let goes_first = context.form.first.columns.len() > FEW_COLUMNS;
    let credit = if goes_first { FIRST_TURN as f64 } else { 0.0 };
    let mut rival = Rival { restarts, bound, credit, least_turn: FIRST_TURN, umpire: Umpire::default() };

    let is_tree_wanted = |x: &[f64]| x.len() <= MAX_CUT_COLUMNS && context.route != Some(Route::Restarts);
    if let Some((x, floor)) = relaxed.filter(|relaxed| is_tree_wanted(&relaxed.0)) {
        if context.route == Some(Route::SingleTree) {
            rival.credit = f64::NEG_INFINITY;
        }
        if let Some(ending) = grow_trees(SingleTree::new(context, &x, floor)?, &mut rival, &mut judge, run)? {
            return Ok(ending);
        }
    }
    loop {
        if let Some(ending) = rival.take_turn(&mut Turn::new(&mut judge, run, u64::MAX, None))? {
            return Ok(ending);
        }
    }
}

/// Where a plan needs many scenarios to be any good, one that is made for all their troubles at once is a fair start.
/// Returns its worst scenario, if it takes the lead.
fn try_cautious_plan<'a>(context: Context<'a>, turn: &mut Turn<'_, '_, 'a>) -> Result<Option<Scenario>, Stop> {
    let Some(point) = harshest_point(context) else { return Ok(None) };
    let (x, work) = plan_for(context, &[point], turn.spent)?;
    if let Some(x) = &x {
        turn.judge.examine(x, turn.judge.estimate().min(f64::MAX), turn.run)?;
    }
    turn.spend(work)?;
    Ok(turn.judge.leading_scenario().filter(|_| turn.judge.leader() == x.as_deref()).cloned())
}

/// Searches one tree after another, with turns for the rival. `None` if cuts fail, and the rival must go on alone.
fn grow_trees<'a>(
    mut tree: SingleTree<'a>,
    rival: &mut Rival<'a>,
    judge: &mut Judge<'a>,
    run: &mut Run<'_>,
) -> Result<Option<Ending>, Stop> {
    let (mut umpire, mut bound) = (Umpire::default(), rival.bound);
    loop {
        run.enter(Phase::Master);
        let (mut counted, mut verdict) = (0, Ok(None));
        let end = tree.search(&mut Turn::new(judge, run, u64::MAX, None), |turn| {
            bound = bound.max(turn.bound);
            verdict = rival.keep_pace(turn.spent - std::mem::replace(&mut counted, turn.spent), bound, turn);
            matches!(verdict, Ok(None))
        });
        let ending = match (verdict?, end) {
            (Some(ending), _) => Some(ending),
            // Copies are the better conditioned of the two, and can tell what a ray means.
            (None, Err(Stop::Numerical | Stop::MethodLimit) | Ok(TurnEnd::Unbounded(_))) => return Ok(None),
            (None, end) => umpire.rule_on(end?, judge, run)?,
        };
        if ending.is_some() {
            return Ok(ending);
        }
    }
}

/// The restarted searches, and their claim on the effort.
struct Rival<'a> {
    restarts: Restarts<'a>,
    bound: f64,
    /// The effort granted and not yet used; negative if a turn overran.
    credit: f64,
    /// A shorter turn than this would only repeat one that ran out.
    least_turn: u64,
    umpire: Umpire,
}

impl<'a> Rival<'a> {
    /// Takes note that the tree has spent `work` more and proved `bound`, and takes the turns that this earns.
    fn keep_pace(&mut self, work: u64, bound: f64, tree: &mut Turn<'_, '_, 'a>) -> Result<Option<Ending>, Stop> {
        let best = self.bound.max(bound);
        let goal = tree.judge.estimate().min(tree.run.threshold_above(best + MAX_GAP * best.abs()));
        let odds = ((goal - bound) / (goal - self.bound)).powi(GAP_EXPONENT);
        self.credit += work as f64 * if odds.is_nan() { 1.0 } else { odds.clamp(1.0 / MAX_ODDS, MAX_ODDS) };
        while self.credit >= self.least_turn as f64 {
            let budget = self.credit as u64;
            if let Some(ending) =
                tree.aside(|judge, run| self.take_turn(&mut Turn::new(judge, run, budget, Some(bound))))?
            {
                return Ok(Some(ending));
            }
        }
        Ok(None)
    }

    fn take_turn(&mut self, turn: &mut Turn<'_, '_, 'a>) -> Result<Option<Ending>, Stop> {
        let end = self.restarts.take_turn(turn)?;
        self.bound = self.bound.max(turn.bound);
        self.credit -= turn.spent as f64;
        if turn.is_over() {
            self.least_turn = turn.spent.saturating_mul(2);
        }
        let ending = self.umpire.rule_on(end, turn.judge, turn.run);
        turn.run.enter(Phase::Master);
        ending
    }
}

/// Decides what follows a search.
#[derive(Default)]
struct Umpire {
    /// The lower bound, the number of scenarios and the estimate after the last search.
    last_state: Option<(f64, usize, f64)>,
    idle_turns: u32,
}

impl Umpire {
    /// Proves or refutes a plan that seems to close the gap, and returns the run's ending if it has come.
    fn rule_on(&mut self, end: TurnEnd, judge: &mut Judge<'_>, run: &mut Run<'_>) -> Result<Option<Ending>, Stop> {
        while !run.is_closed() && judge.estimate() <= run.threshold() {
            judge.prove_leader(run)?;
        }
        run.end_round();
        let state = Some((run.lower(), run.scenarios.len(), judge.estimate()));
        let is_idle = std::mem::replace(&mut self.last_state, state) == state && end == TurnEnd::Complete;
        self.idle_turns = if is_idle { self.idle_turns + 1 } else { 0 };
        match end {
            TurnEnd::Infeasible => Ok(Some(Ending::Infeasible)),
            TurnEnd::Unbounded(ray) => Ok(Some(Ending::Unbounded { ray })),
            _ if run.is_closed() => Ok(Some(Ending::Finished)),
            _ if self.idle_turns == MAX_IDLE_TURNS => Err(Stop::Numerical),
            _ => Ok(None),
        }
    }
}
