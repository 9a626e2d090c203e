//! Replays a trace on microlp, counting only the time inside its solving calls.
//!
//! It can re-solve warm after a variable is fixed or released, which also serves to move a row's side. Other edits
//! need a cold solve. A replay returns `None` if microlp cannot run it, or fails.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use adaro_solver::{Column, Model};
use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, Solution, SolveOutcome, Variable};

use crate::Replay;
use crate::trace::{Step, Trace};

fn translate(model: &Model) -> (Problem, Vec<Variable>) {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let add = |column: &Column| problem.add_var(column.cost, (column.lower, column.upper));
    let variables: Vec<Variable> = model.columns.iter().map(add).collect();
    for row in &model.rows {
        let sides = match row.lower == row.upper {
            true => vec![(ComparisonOp::Eq, row.lower)],
            false => vec![(ComparisonOp::Ge, row.lower), (ComparisonOp::Le, row.upper)],
        };
        for (comparison, side) in sides.into_iter().filter(|side| side.1.is_finite()) {
            problem.add_constraint(
                row.entries.iter().map(|&(column, value)| (variables[column], value)),
                comparison,
                side,
            );
        }
    }
    (problem, variables)
}

/// Adds the call's time to `total`. The inner `None` stands for an infeasible LP.
fn timed(total: &mut Duration, call: impl FnOnce() -> Result<SolveOutcome, Error>) -> Option<Option<Solution>> {
    let start = Instant::now();
    let outcome = call();
    *total += start.elapsed();
    match outcome {
        Ok(outcome) => outcome.into_solution().ok().map(Some),
        Err(Error::Infeasible) => Some(None),
        Err(_) => None,
    }
}

pub(crate) fn replay_cold(trace: &Trace) -> Option<Replay> {
    let (mut model, mut time, mut objectives) = (trace.model.clone(), Duration::ZERO, Vec::new());
    for step in &trace.steps {
        match step.clone() {
            Step::RowBounds(row, lower, upper) => (model.rows[row].lower, model.rows[row].upper) = (lower, upper),
            Step::ColumnBounds(column, lower, upper) => {
                model.columns[column] = Column::new(model.columns[column].cost, lower, upper);
            }
            Step::Cost(column, cost) => model.columns[column].cost = cost,
            Step::AddColumn(column, entries) => {
                let index = model.add_column(column);
                entries.into_iter().for_each(|(row, value)| model.rows[row].entries.push((index, value)));
            }
            Step::AddRows(rows) => model.rows.extend(rows),
            Step::Solve => {
                let problem = translate(&model).0;
                objectives.push(timed(&mut time, || problem.solve())?.map_or(f64::INFINITY, |found| found.objective()));
            }
        }
    }
    Some((time, objectives))
}

/// The values at which columns are fixed.
type Fixings = BTreeMap<usize, f64>;

/// States the trace as the fixings at the start and at each solve, with a column for each side that moves.
fn as_fixings(trace: &Trace) -> Option<(Model, Vec<Fixings>)> {
    let (mut model, mut side_columns) = (trace.model.clone(), BTreeMap::new());
    let (mut fixings, mut states) = (Fixings::new(), vec![Fixings::new()]);
    for step in &trace.steps {
        match *step {
            Step::RowBounds(row, lower, f64::INFINITY) => {
                let column = *side_columns.entry(row).or_insert_with(|| {
                    let column = model.add_column(Column::new(0.0, -1e4, 1e4));
                    let side = std::mem::take(&mut model.rows[row].lower);
                    model.rows[row].entries.push((column, -1.0));
                    states.iter_mut().for_each(|state| _ = state.insert(column, side));
                    column
                });
                fixings.insert(column, lower);
            }
            Step::ColumnBounds(column, lower, upper) if lower == upper => _ = fixings.insert(column, lower),
            Step::ColumnBounds(column, ..) => _ = fixings.remove(&column),
            Step::Solve => states.push(fixings.clone()),
            _ => return None,
        }
    }
    Some((model, states))
}

pub(crate) fn replay_warm(trace: &Trace) -> Option<Replay> {
    let (model, states) = as_fixings(trace)?;
    let (problem, variables) = translate(&model);
    let (mut time, mut objectives, mut held) = (Duration::ZERO, Vec::new(), Fixings::new());
    let mut solution = timed(&mut time, || problem.solve())??;
    for wanted in &states {
        // Edits that loosen come first, so the LP is infeasible on the way only if it is so at the end.
        let is_side = |column: usize| column >= trace.model.columns.len();
        let stale = |&(&column, value): &(&usize, &f64)| !is_side(column) && wanted.get(&column) != Some(value);
        for column in held.iter().filter(stale).map(|(&column, _)| column).collect::<Vec<_>>() {
            solution = timed(&mut time, || Ok(solution.unfix_var(variables[column])?.0))??;
            held.remove(&column);
        }
        let mut changes: Vec<_> = wanted.iter().filter(|&(column, value)| held.get(column) != Some(value)).collect();
        changes.sort_by_key(|&(column, value)| held.get(column) < Some(value));
        let mut is_feasible = true;
        for (&column, &value) in changes {
            // A failed edit consumes the solution.
            let copy = solution.clone();
            let Some(fixed) = timed(&mut time, || copy.fix_var(variables[column], value))? else {
                is_feasible = false;
                break;
            };
            solution = fixed;
            held.insert(column, value);
        }
        if objectives.is_empty() {
            time = Duration::ZERO;
        }
        objectives.push(if is_feasible { solution.objective() } else { f64::INFINITY });
    }
    Some((time, objectives.split_off(1)))
}
