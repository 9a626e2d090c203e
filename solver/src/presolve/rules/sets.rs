//! SOS-1 sets: a member that cannot be zero makes the others zero, and a set with one member left constrains nothing.
//!
//! The other rules never substitute, merge or shift a member, and remove one only at zero.

use crate::presolve::problem::{Infeasible, Outcome, Problem};
use crate::presolve::range::Side;
use crate::{Model, Sos1};

/// The sets that still constrain the model, by original column index.
pub(in crate::presolve) struct Sets(Vec<Sos1>);

impl Sets {
    pub(in crate::presolve) fn new(model: &Model, problem: &mut Problem) -> Self {
        let sets = Self(model.sos1.iter().map(|set| Sos1::new(set.members().iter().copied())).collect());
        sets.members().for_each(|column| problem.set_in_set(column, true));
        sets
    }

    /// The members of all sets.
    pub(in crate::presolve) fn size(&self) -> usize {
        self.0.iter().map(|set| set.members().len()).sum()
    }

    fn members(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().flat_map(Sos1::members).copied()
    }

    pub(in crate::presolve) fn apply(&mut self, problem: &mut Problem) -> Outcome {
        let mut released = Vec::new();
        for set in &mut self.0 {
            zero_the_others(problem, set.members())?;
            set.members.retain(|&mut column| problem.bounds(column).0 != [0.0; 2]);
            if set.members.len() == 1 {
                released.extend(set.members.pop());
            }
        }
        self.0.retain(|set| !set.members.is_empty());
        if !released.is_empty() {
            released.into_iter().for_each(|column| problem.set_in_set(column, false));
            self.members().for_each(|column| problem.set_in_set(column, true));
        }
        Ok(())
    }

    /// The sets over `kept`, the sorted original indices of the reduced model's columns.
    pub(in crate::presolve) fn export(&self, kept: &[usize]) -> Vec<Sos1> {
        let renumber =
            |set: &Sos1| Sos1::new(set.members().iter().filter_map(|column| kept.binary_search(column).ok()));
        self.0.iter().map(renumber).filter(|set| set.members.len() > 1).collect()
    }
}

fn zero_the_others(problem: &mut Problem, members: &[usize]) -> Outcome {
    let mut nonzero = members.iter().filter(|&&column| problem.bounds(column).nearest(0.0).abs() > problem.tolerance);
    let Some(&chosen) = nonzero.next() else { return Ok(()) };
    if nonzero.next().is_some() {
        return Err(Infeasible);
    }
    for &column in members.iter().filter(|&&column| column != chosen) {
        for side in Side::BOTH {
            if problem.bounds(column).contains(0.0) && problem.bounds(column)[side] != 0.0 {
                problem.set_bound(column, side, 0.0);
            }
        }
    }
    Ok(())
}
