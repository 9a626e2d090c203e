//! What a solve has spent, and what a solve nested in a heuristic may spend.

use std::ops::{AddAssign, Sub};

use crate::{Model, Options, Solution};

/// What a solve has cost, as [`Solution`] reports it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    pub(super) iterations: u64,
    pub(super) nodes: u64,
    pub(super) work: u64,
}

impl Effort {
    pub(super) fn of(solution: &Solution) -> Self {
        Self { iterations: solution.iterations, nodes: solution.nodes, work: solution.work }
    }
}

impl AddAssign for Effort {
    fn add_assign(&mut self, other: Self) {
        self.iterations += other.iterations;
        self.nodes += other.nodes;
        self.work += other.work;
    }
}

impl Sub for Effort {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            iterations: self.iterations - other.iterations,
            nodes: self.nodes - other.nodes,
            work: self.work - other.work,
        }
    }
}

/// The whole solver, as the heuristics that are part of it call it.
type Solver = fn(&Model, &Options, Scope) -> Solution;

/// Where a solve stands among those nested in heuristics, and how much it may spend.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    depth: u32,
    pub(super) work_limit: u64,
    solver: Solver,
}

impl Scope {
    const MAX_DEPTH: u32 = 2;

    pub(super) fn outermost(solver: Solver) -> Self {
        Self { depth: 0, work_limit: u64::MAX, solver }
    }

    pub(super) fn is_outermost(self) -> bool {
        self.depth == 0
    }

    pub(super) fn may_nest(self) -> bool {
        self.depth < Self::MAX_DEPTH
    }

    pub(super) fn nested(self, work_limit: u64) -> Self {
        Self { depth: self.depth + 1, work_limit, ..self }
    }

    pub(super) fn solve(self, model: &Model, options: &Options) -> Solution {
        (self.solver)(model, options, self)
    }
}
