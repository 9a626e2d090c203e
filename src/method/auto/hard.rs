//! Shares the effort on a hard integer master among a single tree of cuts, restarted searches with copies, and a
//! listing of binary plans.
//!
//! The tree is never broken off for the others' sake: they take their turns inside its callback.

use adaro_solver::Stop;

use super::cautious::{harshest_point, plan_for};
use super::judge::Judge;
use super::listing::Listing;
use super::restarts::Restarts;
use super::single_tree::SingleTree;
use super::turn::{Turn, TurnEnd};
use crate::context::Context;
use crate::form::Form;
use crate::gate::Scenario;
use crate::master::{Blueprint, Sifter};
use crate::method::run::{Ending, Run};
use crate::{Part, Phase, Route};

/// The effort of the shortest turn.
const FIRST_TURN: u64 = 120_000_000;
/// A rival's effort, over the tree's, falls with this power of its gap over the tree's, within these limits. The listing
/// keeps more, since its bound moves only at the end of a pass.
const GAP_EXPONENT: i32 = 3;
const MAX_ODDS: f64 = 12.0;
const MIN_ODDS: [f64; 2] = [0.5, 1.0 / MAX_ODDS];
/// Gaps are measured to the best plan, but to no more than this, relatively, above the best bound.
const MAX_GAP: f64 = 0.1;
/// Cuts need about as many rounds as `x` has columns, at each node. With more than a few, or with continuous ones, they
/// go second. With more than the most they are not tried, and nor is the listing.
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
    let blueprint = Blueprint::without_flows(context)?.lifted(context)?;
    let mut restarts = Restarts::new(context, blueprint.clone(), judge.leading_scenario().unwrap_or(&run.scenarios[0]));
    let mut turn = Turn::new(Part::Copies, &mut judge, run, FIRST_TURN, None);
    let relaxed = restarts.relax(&mut turn)?;
    let bound = turn.bound;
    if let Some(u) = try_cautious_plan(context, blueprint, &mut turn)? {
        // What hurts a good whole plan says more than what hurt the LP's, and each copy slows the search.
        restarts.begin_again(&u, &mut turn)?;
    }
    let columns = &context.form.first.columns;
    let goes_first = columns.len() > FEW_COLUMNS || columns.iter().any(|column| !column.integer);
    let credit = if goes_first { FIRST_TURN as f64 } else { 0.0 };
    let mut rivals = Rivals { restarts, listing: None, claims: [0.0, credit].map(|credit| Claim::new(bound, credit)) };
    if let Some(x) = relaxed.filter(|x| x.len() <= MAX_CUT_COLUMNS && bound.is_finite()) {
        if matches!(context.route, None | Some(Route::Listing)) {
            rivals.listing = Sifter::new(context, &x)?.map(|sifter| Listing::new(context, sifter));
        }
        match context.route {
            Some(Route::Listing) => rivals.claims[LISTING].credit = FIRST_TURN as f64,
            Some(Route::SingleTree) => rivals.claims[RESTARTS].credit = f64::NEG_INFINITY,
            _ => {}
        }
        if context.route != Some(Route::Restarts)
            && let Some(ending) = grow_trees(SingleTree::new(context, &x, bound)?, &mut rivals, &mut judge, run)?
        {
            return Ok(ending);
        }
    }
    loop {
        if let Some(ending) =
            rivals.take_turn(RESTARTS, &mut Turn::new(Part::Restarts, &mut judge, run, u64::MAX, None))?
        {
            return Ok(ending);
        }
    }
}

/// Where a plan needs many scenarios to be any good, one that is made for all their troubles at once is a fair start.
/// Returns its worst scenario, if it takes the lead.
fn try_cautious_plan<'a>(
    context: Context<'a>,
    blueprint: Blueprint<'a>,
    turn: &mut Turn<'_, '_, 'a>,
) -> Result<Option<Scenario>, Stop> {
    let Some(point) = harshest_point(context) else { return Ok(None) };
    let (x, work) = plan_for(context, blueprint, &[point], turn.spent)?;
    if let Some(x) = &x {
        turn.judge.examine(x, turn.judge.estimate().min(f64::MAX), turn.run)?;
    }
    turn.spend(work)?;
    Ok(turn.judge.leading_scenario().filter(|_| turn.judge.leader() == x.as_deref()).cloned())
}

/// Searches one tree after another, with turns for the rivals. `None` if cuts fail, and the restarts must go on alone.
fn grow_trees<'a>(
    mut tree: SingleTree<'a>,
    rivals: &mut Rivals<'a>,
    judge: &mut Judge<'a>,
    run: &mut Run<'_>,
) -> Result<Option<Ending>, Stop> {
    let (mut umpire, mut bound) = (Umpire::default(), rivals.claims[RESTARTS].bound);
    loop {
        run.enter(Phase::Master);
        let (mut counted, mut verdict) = (0, Ok(None));
        let end = tree.search(&mut Turn::new(Part::SingleTree, judge, run, u64::MAX, None), |turn| {
            bound = bound.max(turn.bound);
            verdict = rivals.keep_pace(turn.spent - std::mem::replace(&mut counted, turn.spent), bound, turn);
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

/// A search's claim on the effort.
struct Claim {
    bound: f64,
    /// The effort granted and not yet used; negative if a turn overran.
    credit: f64,
    /// A shorter turn than this would only repeat one that ran out.
    least_turn: u64,
    umpire: Umpire,
}

impl Claim {
    fn new(bound: f64, credit: f64) -> Self {
        Self { bound, credit, least_turn: FIRST_TURN, umpire: Umpire::default() }
    }
}

/// The places of the rivals' claims.
const LISTING: usize = 0;
const RESTARTS: usize = 1;

/// The searches that take turns with the tree.
struct Rivals<'a> {
    /// `None` if the plans are not binary, or once it has given up.
    listing: Option<Listing<'a>>,
    restarts: Restarts<'a>,
    claims: [Claim; 2],
}

impl<'a> Rivals<'a> {
    /// Takes note that the tree has spent `work` more and proved `bound`, and takes the turns that this earns.
    fn keep_pace(&mut self, work: u64, bound: f64, tree: &mut Turn<'_, '_, 'a>) -> Result<Option<Ending>, Stop> {
        let best = self.claims.iter().map(|claim| claim.bound).fold(bound, f64::max);
        let goal = tree.judge.estimate().min(tree.run.threshold_above(best + MAX_GAP * best.abs()));
        for (rival, part) in [(LISTING, Part::Listing), (RESTARTS, Part::Restarts)] {
            let odds = ((goal - bound) / (goal - self.claims[rival].bound)).powi(GAP_EXPONENT);
            self.claims[rival].credit +=
                work as f64 * if odds.is_nan() { 1.0 } else { odds.clamp(MIN_ODDS[rival], MAX_ODDS) };
            while let Some(budget) = self.due_turn(rival) {
                let lead = Some(self.claims[LISTING].bound.max(bound)).filter(|_| rival == RESTARTS);
                if let Some(ending) =
                    tree.aside(|judge, run| self.take_turn(rival, &mut Turn::new(part, judge, run, budget, lead)))?
                {
                    return Ok(Some(ending));
                }
            }
        }
        Ok(None)
    }

    /// The effort that a rival may spend now. The listing loses nothing by a pause, so it need not save up.
    fn due_turn(&self, rival: usize) -> Option<u64> {
        let claim = &self.claims[rival];
        let is_due = if rival == LISTING {
            self.listing.is_some() && claim.credit > 0.0
        } else {
            claim.credit >= claim.least_turn as f64
        };
        is_due.then(|| claim.credit.ceil() as u64)
    }

    fn take_turn(&mut self, rival: usize, turn: &mut Turn<'_, '_, 'a>) -> Result<Option<Ending>, Stop> {
        let end = match self.listing.as_mut().filter(|_| rival == LISTING).map(|listing| listing.take_turn(turn)) {
            None => self.restarts.take_turn(turn)?,
            Some(Err(Stop::Numerical | Stop::MethodLimit)) => {
                self.listing = None;
                TurnEnd::Cut
            }
            Some(end) => end?,
        };
        let claim = &mut self.claims[rival];
        claim.bound = claim.bound.max(turn.bound);
        claim.credit -= turn.spent as f64;
        if turn.is_over() {
            claim.least_turn = turn.spent.saturating_mul(2);
        }
        let ending = claim.umpire.rule_on(end, turn.judge, turn.run);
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
