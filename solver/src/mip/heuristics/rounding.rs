//! Fix-and-propagate: rounds the integers one by one, then solves for the rest.

use crate::Stop;
use crate::mip::candidates;
use crate::mip::domain::{Bound, Domain};
use crate::mip::incumbent::Incumbent;
use crate::mip::relaxation::{Outcome, Relaxation};

/// Rounding gives up after this many values have led to a contradiction.
const MAX_FAILURES: usize = 10;

/// Imposes bounds if propagation finds no fault in them. Otherwise it leaves the domain as it was.
pub(super) fn try_bounds(domain: &mut Domain, bounds: &[Bound]) -> bool {
    let mark = domain.mark();
    bounds.iter().for_each(|&bound| domain.decide(bound));
    let holds = domain.propagate();
    if !holds {
        domain.backtrack(mark);
    }
    holds
}

/// Fixes an integer column at the whole value within its bounds that is nearest to `target`.
pub(super) fn try_fix(domain: &mut Domain, column: usize, target: f64) -> bool {
    let (lower, upper) = domain.bounds(column);
    let value = target.round().max(lower).min(upper);
    lower == upper || try_bounds(domain, &[Bound::at_least(column, value), Bound::at_most(column, value)])
}

/// Fixes integer columns near their targets, in the order given, and offers the LP's completion.
fn complete(relaxation: &mut Relaxation, incumbent: &mut Incumbent, targets: &[(usize, f64)]) -> Result<(), Stop> {
    let mut failures = 0;
    for &(column, target) in targets {
        relaxation.poll_if_due()?;
        let domain = &mut relaxation.domain;
        if !try_fix(domain, column, target) {
            failures += 1;
            let mut neighbours = [-1.0, 1.0].into_iter();
            if failures > MAX_FAILURES || !neighbours.any(|step| try_fix(domain, column, target + step)) {
                return Ok(());
            }
        }
    }
    if let Outcome::Optimal(_) = relaxation.solve_within(incumbent.limit(), None)?
        && candidates::find(relaxation, relaxation.problem.tolerance).is_empty()
    {
        incumbent.offer(&relaxation.problem, relaxation.lp.values());
    }
    Ok(())
}

/// Completes the integer values of the start, if there is one, to a solution.
pub(in crate::mip) fn complete_start(relaxation: &mut Relaxation, incumbent: &mut Incumbent) -> Result<(), Stop> {
    let Some(start) = incumbent.start() else { return Ok(()) };
    let (problem, mark) = (&relaxation.problem, relaxation.domain.mark());
    let has_sets = !problem.members.is_empty();
    if !has_sets {
        let values = incumbent.reduce(start);
        let targets: Vec<(usize, f64)> = problem.integers.iter().map(|&column| (column, values[column])).collect();
        complete(relaxation, incumbent, &targets)?;
        relaxation.domain.backtrack(mark);
    }
    // Presolve may have ruled the start out in favour of points that are at least as good. Under a cutoff the
    // likelier reason for failure is a poor start, which is not worth an LP on the original model.
    let may_be_ruled_out = !incumbent.mode().is_lazy() && (has_sets || incumbent.cutoff().is_none());
    if incumbent.objective().is_none() && may_be_ruled_out {
        incumbent.offer_original(start.to_vec());
    }
    Ok(())
}

/// Completes the LP's point: fractional columns first, each rounded the way that fewer rows stand against.
pub(super) fn round_by_locks(relaxation: &mut Relaxation, incumbent: &mut Incumbent) -> Result<(), Stop> {
    let (problem, values) = (&relaxation.problem, relaxation.lp.values());
    let mut columns = problem.integers.clone();
    let is_whole = |column: usize| (values[column] - values[column].round()).abs() <= problem.tolerance;
    columns.sort_by(|&a, &b| is_whole(a).cmp(&is_whole(b)).then(values[b].total_cmp(&values[a])));
    let target = |column: usize| match problem.locks[column] {
        _ if is_whole(column) => values[column],
        [down, up] if down < up => values[column].floor(),
        [down, up] if down > up => values[column].ceil(),
        _ => values[column],
    };
    let targets: Vec<(usize, f64)> = columns.into_iter().map(|column| (column, target(column))).collect();
    complete(relaxation, incumbent, &targets)
}
