//! Exhaustive search over whole values and SOS-1 choices. It skips only what an exact relaxation rules out.

use super::simplex::Tableau;
use super::{Cost, Interval, Number, Program};

/// The least cost and, unless the program is infeasible, a feasible point that is optimal if any is.
pub(super) fn minimise(program: &Program) -> (Cost, Vec<Number>) {
    minimise_within(program, usize::MAX).expect("the search is finite")
}

/// [`minimise`], unless it needs more than `most_nodes` relaxations.
pub(super) fn minimise_within(program: &Program, mut most_nodes: usize) -> Option<(Cost, Vec<Number>)> {
    let mut best = (Cost::Infeasible, Vec::new());
    let mut open = vec![Tableau::new(program)];
    while let Some(mut tableau) = open.pop() {
        most_nodes = most_nodes.checked_sub(1)?;
        let cost = tableau.solve();
        if cost >= best.0 {
            continue;
        }
        // An unbounded relaxation says nothing until every choice is made.
        let branches = branches(program, &tableau, cost == Cost::Unbounded);
        if branches.is_empty() {
            best = (cost, tableau.values[..program.bounds.len()].to_vec());
        }
        for (column, interval) in branches {
            open.push(tableau.clone());
            open.last_mut().expect("just pushed").restrict(column, interval);
        }
    }
    Some(best)
}

/// Two restrictions, of which every solution meets one; or none if the relaxation is the answer.
fn branches(program: &Program, tableau: &Tableau, settle_all: bool) -> Vec<(usize, Interval)> {
    let is_fixed = |column: usize| tableau.bounds[column].lower == tableau.bounds[column].upper;
    for &column in &program.integers {
        let value = &tableau.values[column];
        let floor = Number::from(value.floor());
        if floor != *value || (settle_all && !is_fixed(column)) {
            let upper = tableau.bounds[column].upper.as_ref().expect("integer columns are bounded");
            let below = if floor == *upper { floor - Number::ONE } else { floor };
            let above = Interval { lower: Some(&below + Number::ONE), upper: None };
            return vec![(column, Interval { lower: None, upper: Some(below) }), (column, above)];
        }
    }
    let can_be_nonzero = |column: usize| !is_fixed(column) || tableau.bounds[column].lower.is_none();
    let is_live = |&&column: &&usize| !tableau.values[column].is_zero() || (settle_all && can_be_nonzero(column));
    let pairs = program.sos1.iter().map(|set| set.iter().filter(is_live).take(2).collect::<Vec<_>>());
    let clash = pairs.into_iter().find(|pair| pair.len() == 2).unwrap_or_default();
    clash.into_iter().map(|&column| (column, Interval::point(Number::ZERO))).collect()
}
