//! The second stage as a list of one-sided constraints and equations, and which of them sampled scenarios press on.

use crate::form::{Form, SecondStage};
use crate::support::lp;
use crate::support::sparse::dot;

/// A recourse this near a bound or a side is on it.
const TIGHT: f64 = 1e-6;

/// `recourse * y + uncertain * u <= side`, or `= side`.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub(super) recourse: Vec<(usize, f64)>,
    pub(super) uncertain: Vec<(usize, f64)>,
    pub(super) side: f64,
    pub(super) is_equation: bool,
    /// The column and direction (1 for its upper bound), if this is a bound on one `y`.
    pub(super) bound: Option<(usize, f64)>,
}

/// Everything that a rule must meet. Limit [`COST`](Self::COST) is the total cost; the worst case is its true side.
pub(crate) struct Constraints {
    pub(super) list: Vec<Constraint>,
    /// The bounds on each `y`, tightened by the rows that hold it alone.
    pub(super) bounds: Vec<(f64, f64)>,
    /// For each `y`, the constraints other than bounds that hold it, with its coefficient.
    pub(super) columns: Vec<Vec<(usize, f64)>>,
}

impl Constraints {
    pub(super) const COST: usize = 0;

    /// For a plan that has a recourse under some scenario.
    pub(crate) fn new(form: &Form, stage: &SecondStage) -> Self {
        let nonzero =
            |values: &mut dyn Iterator<Item = f64>| values.enumerate().filter(|entry| entry.1 != 0.0).collect();
        let mut list = vec![Constraint {
            recourse: nonzero(&mut form.recourse.columns.iter().map(|column| column.cost)),
            uncertain: nonzero(&mut stage.costs.iter().copied()),
            side: -stage.constant,
            is_equation: false,
            bound: None,
        }];
        let mut bounds: Vec<(f64, f64)> = form.recourse.columns.iter().map(|c| (c.lower, c.upper)).collect();
        for (own, row) in form.recourse.rows.iter().zip(&stage.rows) {
            if let ([(column, value)], []) = (&own.entries[..], &row.entries[..])
                && let Some(narrowed) = lp::narrowed(bounds[*column], *value, row)
            {
                bounds[*column] = narrowed;
                continue;
            }
            let is_equation = row.lower == row.upper;
            for (sign, side) in [(1.0, row.upper), (-1.0, row.lower)].into_iter().take(2 - usize::from(is_equation)) {
                if side.is_finite() {
                    let signed =
                        |entries: &[(usize, f64)]| entries.iter().map(|&(at, value)| (at, sign * value)).collect();
                    let (recourse, uncertain) = (signed(&own.entries), signed(&row.entries));
                    list.push(Constraint { recourse, uncertain, side: sign * side, is_equation, bound: None });
                }
            }
        }
        let mut columns = vec![Vec::new(); bounds.len()];
        for (index, constraint) in list.iter().enumerate() {
            constraint.recourse.iter().for_each(|&(column, value)| columns[column].push((index, value)));
        }
        for (column, &(lower, upper)) in bounds.iter().enumerate().filter(|(_, bounds)| bounds.0 < bounds.1) {
            for (sign, side) in [(1.0, upper), (-1.0, lower)].into_iter().filter(|pair| pair.1.is_finite()) {
                let (recourse, bound) = (vec![(column, sign)], Some((column, sign)));
                list.push(Constraint { recourse, uncertain: Vec::new(), side: sign * side, is_equation: false, bound });
            }
        }
        Self { list, bounds, columns }
    }
}

/// What the best recourses of some scenarios have in common.
pub(crate) struct ActiveSet {
    /// For each `y`, the bound that it never left, if there is one.
    pub(super) rest: Vec<Option<f64>>,
    /// For each constraint, whether it was ever tight.
    pub(super) is_tight: Vec<bool>,
    is_empty: bool,
}

impl ActiveSet {
    pub(crate) fn new(constraints: &Constraints) -> Self {
        let rest = constraints.bounds.iter().map(|&(lower, upper)| (lower == upper).then_some(lower)).collect();
        let mut is_tight: Vec<bool> = constraints.list.iter().map(|constraint| constraint.is_equation).collect();
        is_tight[Constraints::COST] = true;
        Self { rest, is_tight, is_empty: true }
    }

    /// Takes in the best recourse `y` under `u`, and says whether it showed anything new.
    pub(crate) fn observe(&mut self, constraints: &Constraints, u: &[f64], y: &[f64]) -> bool {
        let before = self.size();
        for ((rest, &(lower, upper)), &value) in self.rest.iter_mut().zip(&constraints.bounds).zip(y) {
            let on = [lower, upper].into_iter().find(|bound| lower == upper || (value - bound).abs() <= TIGHT);
            *rest = on.filter(|_| self.is_empty || on == *rest);
        }
        for (is_tight, constraint) in self.is_tight.iter_mut().zip(&constraints.list) {
            *is_tight =
                *is_tight || dot(&constraint.recourse, y) + dot(&constraint.uncertain, u) >= constraint.side - TIGHT;
        }
        self.is_empty = false;
        self.size() > before
    }

    fn size(&self) -> usize {
        self.rest.iter().filter(|rest| rest.is_none()).count()
            + self.is_tight.iter().filter(|&&is_tight| is_tight).count()
    }
}
