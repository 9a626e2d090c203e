//! Makes the scenarios that leave no plan as few and as mild as it can. If it is stopped they are only less so.

use adaro_solver::{Column, Stop};

use super::driver::Solver;
use super::run::Run;
use crate::Phase;
use crate::support::conflict::without_needless;

/// The effort that may go into moving scenarios, and the least that one try counts for.
const CALMING_WORK: u64 = 1_000_000_000;
const LEAST_WORK: u64 = 500_000;
/// A parameter that is needed is drawn in by this many steps of bisection.
const BISECTIONS: usize = 4;

pub(super) fn explain(solver: &dyn Solver, run: &mut Run<'_>) {
    run.enter(Phase::Explain);
    let mut work = 0;
    _ = drop_needless(solver, run)
        .and_then(|()| (0..run.scenarios.len()).try_for_each(|index| calm(solver, run, index, &mut work)))
        .and_then(|()| drop_needless(solver, run));
}

/// Drops each scenario without which there is still no plan.
fn drop_needless(solver: &dyn Solver, run: &mut Run<'_>) -> Result<(), Stop> {
    let mut index = 0;
    while index < run.scenarios.len() && run.scenarios.len() > 1 {
        let mut rest = run.scenarios.clone();
        rest.remove(index);
        if solver.have_no_plan(&rest, None)?.0 { run.scenarios = rest } else { index += 1 }
    }
    Ok(())
}

/// Zero if a parameter can be that, and otherwise the middle of its range.
fn nominal(column: &Column) -> f64 {
    let middle = 0.5 * (column.lower + column.upper);
    match (column.lower..=column.upper).contains(&0.0) {
        true => 0.0,
        false if column.integer => middle.floor(),
        false => middle,
    }
}

/// Moves one scenario towards nominal, while it stays in the set and there is still no plan.
fn calm(solver: &dyn Solver, run: &mut Run<'_>, index: usize, work: &mut u64) -> Result<(), Stop> {
    let (columns, mut u) = (&solver.set().model.columns, run.scenarios[index].to_vec());
    let nominal: Vec<f64> = columns.iter().map(nominal).collect();
    let mut try_point = |u: Vec<f64>| {
        let is_inside = solver.set().holds(&u);
        let Some(u) = run.gate().admit(u).ok().filter(|_| is_inside && *work < CALMING_WORK) else { return Ok(false) };
        let mut scenarios = run.scenarios.clone();
        scenarios[index] = u;
        let (is_kept, effort) = solver.have_no_plan(&scenarios, None)?;
        *work += effort + LEAST_WORK;
        if is_kept {
            run.scenarios = scenarios;
        }
        Ok(is_kept)
    };
    let with_only = |moved: &[usize], u: &[f64]| {
        let mut point = nominal.clone();
        moved.iter().for_each(|&at| point[at] = u[at]);
        point
    };
    let moved = (0..u.len()).filter(|&at| u[at] != nominal[at]).collect();
    let needed = without_needless(moved, |rest| try_point(with_only(rest, &u)))?;
    for &at in &needed {
        let mut served = nominal[at];
        for _ in 0..BISECTIONS {
            let (middle, blocked) = (0.5 * (served + u[at]), u[at]);
            u[at] = if columns[at].integer { middle.floor() } else { middle };
            if u[at] == served || u[at] == blocked {
                u[at] = blocked;
                break;
            }
            if !try_point(with_only(&needed, &u))? {
                served = std::mem::replace(&mut u[at], blocked);
            }
        }
    }
    Ok(())
}
