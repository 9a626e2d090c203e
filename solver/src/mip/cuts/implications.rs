//! What follows from setting a binary, found by probing when first needed (Savelsbergh, 1994).
//!
//! A *literal* is the [`Side`] of a binary that setting it tightens: the lower side for 1, the upper side for 0.

use crate::Model;
use crate::mip::domain::{Bound, Domain, Side};
use crate::mip::problem::Problem;

/// An implied bound must be tighter than the global one by this share to be worth keeping.
const MIN_IMPLIED_SHARE: f64 = 1e-3;
/// The most variable bounds kept for one side of one column.
const MAX_VARIABLE_BOUNDS: usize = 64;

/// The statement `signed column >= constant + slope * integer`.
#[derive(Clone, Copy, Debug)]
pub(super) struct VariableBound {
    pub(super) integer: usize,
    pub(super) slope: f64,
    pub(super) constant: f64,
}

/// For each [`Side`] of each continuous column, the variable bounds that rows of two entries state.
fn stated_bounds(model: &Model) -> Vec<Vec<VariableBound>> {
    let mut bounds = vec![Vec::new(); 2 * model.columns.len()];
    let is_integer = |entry: (usize, f64)| model.columns[entry.0].integer;
    for row in &model.rows {
        let ((column, weight), (integer, coefficient)) = match *row.entries {
            [a, b] if !is_integer(a) && is_integer(b) => (a, b),
            [a, b] if is_integer(a) && !is_integer(b) => (b, a),
            _ => continue,
        };
        for (sign, side) in [(1.0, row.lower), (-1.0, row.upper)] {
            let scale = sign / weight.abs();
            if side.is_finite() {
                let bound = VariableBound { integer, slope: -scale * coefficient, constant: scale * side };
                bounds[Side::of_term(column, sign * weight).index()].push(bound);
            }
        }
    }
    bounds
}

#[derive(Clone)]
pub(super) struct Implications {
    /// For each probed literal, the literals that cannot hold with it, sorted.
    conflicts: Vec<Option<Vec<Side>>>,
    variable_bounds: Vec<Vec<VariableBound>>,
}

/// The bound that makes a literal true.
fn bound_of(literal: Side) -> Bound {
    Bound { side: literal, value: literal.sign().max(0.0) }
}

pub(super) fn is_binary(problem: &Problem, domain: &Domain, variable: usize) -> bool {
    problem.is_integer(variable) && domain.global_bounds(variable) == (0.0, 1.0)
}

impl Implications {
    /// Starts with the variable bounds that rows of two entries state.
    pub(super) fn new(problem: &Problem) -> Self {
        let variable_bounds = stated_bounds(&problem.model);
        Self { conflicts: vec![None; 2 * problem.num_variables()], variable_bounds }
    }

    pub(super) fn variable_bounds(&self, side: Side) -> &[VariableBound] {
        &self.variable_bounds[side.index()]
    }

    /// Empty if the literal has not been probed.
    pub(super) fn conflicts(&self, literal: Side) -> &[Side] {
        self.conflicts[literal.index()].as_deref().unwrap_or_default()
    }

    /// Whether probing has shown that a literal cannot hold with any one of the others.
    pub(super) fn conflicts_with_all(&self, literal: Side, others: &[Side]) -> bool {
        let excludes = |a: Side, b: Side| self.conflicts(a).binary_search(&b).is_ok();
        others.iter().all(|&other| excludes(other, literal) || excludes(literal, other))
    }

    /// Probes a literal unless that has been done. The domain must be at the root, and is left there.
    pub(super) fn probe(&mut self, problem: &Problem, domain: &mut Domain, literal: Side) {
        if self.conflicts[literal.index()].is_some() {
            return;
        }
        let mark = domain.mark();
        domain.decide(bound_of(literal));
        let mut conflicts = Vec::new();
        if domain.propagate() {
            for bound in domain.changes_since(mark).skip(1).filter(|&bound| domain.is_current(bound)) {
                if is_binary(problem, domain, bound.side.variable()) {
                    conflicts.push(bound.side.opposite());
                } else if problem.member(literal.variable()).is_none() {
                    self.add_implied_bound(literal, bound, domain.global_value(bound.side));
                }
            }
        } else {
            domain.deduce_globally(bound_of(literal).negated());
        }
        domain.backtrack(mark);
        conflicts.sort_unstable();
        self.conflicts[literal.index()] = Some(conflicts);
    }

    fn add_implied_bound(&mut self, literal: Side, implied: Bound, global: f64) {
        let gain = implied.value - global;
        let known = &mut self.variable_bounds[implied.side.index()];
        if !gain.is_finite() || gain < MIN_IMPLIED_SHARE * global.abs().max(1.0) {
            return;
        }
        let integer = literal.variable();
        let constant = if literal.sign() > 0.0 { global } else { implied.value };
        let new = VariableBound { integer, slope: literal.sign() * gain, constant };
        let covers = |a: &VariableBound, b: &VariableBound| {
            a.integer == b.integer && a.constant >= b.constant && a.constant + a.slope >= b.constant + b.slope
        };
        if !known.iter().any(|old| covers(old, &new)) {
            known.retain(|old| !covers(&new, old));
            if known.len() < MAX_VARIABLE_BOUNDS {
                known.push(new);
            }
        }
    }
}
