//! A problem with integer recourse, or with products of the recourse: scaled and minimised, and nothing more.

use adaro_solver::{Column, Model, Row};

use super::{Bilinear, Form, Link, Scaling, ScalingRule, Units, fix_at};
use crate::support::big_m::shrink_big_m;
use crate::support::sides_without;
use crate::support::sparse::dot;
use crate::{Problem, Stage};

/// `lower <= terms <= upper`.
#[derive(Clone)]
pub(crate) struct Requirement {
    pub(crate) terms: Link,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

impl Requirement {
    /// The row in the decisions that is left under `u`.
    pub(crate) fn at_scenario(&self, u: &[f64]) -> Row {
        let (lower, upper) = sides_without((self.lower, self.upper), &[(&self.terms.uncertain, u)]);
        Row::new(lower, upper, self.terms.at_scenario(u).1)
    }

    pub(crate) fn is_uncertain(&self) -> bool {
        self.terms.uncertain_columns().next().is_some()
    }
}

/// Its *decisions* are `x` and then `y`. Each [`Link`] reads all of them where that of a [`Form`] reads `x`.
#[derive(Clone)]
pub(crate) struct NonconvexForm {
    /// The columns `x` and their own rows. Their costs are in `cost`.
    pub(crate) first: Model,
    /// The columns `u` and their own rows.
    pub(crate) set: Model,
    /// The columns `y`. Their costs are in `cost`.
    pub(crate) recourse: Vec<Column>,
    pub(crate) rows: Vec<Requirement>,
    pub(crate) cost: Link,
    pub(crate) offset: f64,
    pub(crate) units: Units,
    scaling: Scaling,
}

impl NonconvexForm {
    pub(crate) fn new(problem: &Problem, rule: ScalingRule) -> Self {
        let mut form = Self::scaled(problem, Scaling::of(problem.model(), rule));
        shrink_big_m(&mut form.first);
        form
    }

    /// The problem with its rows exactly as they were written, and its columns and costs in `units`.
    pub(crate) fn as_stated(problem: &Problem, units: &Units) -> Self {
        Self::scaled(problem, Scaling::of_columns(problem, units))
    }

    /// Another problem with the same columns and rows, in the same units.
    pub(crate) fn variant(&self, problem: &Problem) -> Self {
        Self::scaled(problem, self.scaling.clone())
    }

    fn scaled(problem: &Problem, scaling: Scaling) -> Self {
        let Form { first, set, mut recourse, links, mut cost, offset, units } = Form::scaled(problem, &scaling);
        let start = first.columns.len();
        let requirement = |(row, mut terms): (Row, Link)| {
            terms.first.extend(row.entries.iter().map(|&(at, value)| (start + at, value)));
            Requirement { terms, lower: row.lower, upper: row.upper }
        };
        let mut rows: Vec<Requirement> = recourse.rows.into_iter().zip(links).map(requirement).collect();
        for (at, column) in (start..).zip(&mut recourse.columns).filter(|pair| pair.1.cost != 0.0) {
            cost.first.push((at, std::mem::take(&mut column.cost)));
        }
        let (decisions, uncertain): (Vec<_>, Vec<_>) =
            ((0..start + recourse.columns.len()).collect(), (0..set.columns.len()).collect());
        let places = problem.joined([&decisions[..start], &uncertain, &decisions[start..]]);
        let stated_rows: Vec<usize> = problem.rows_of(Stage::Recourse).collect();
        for product in problem.products().filter(|product| problem.stages()[product.columns[1]] == Stage::Recourse) {
            let [u, y] = product.columns;
            let (link, factor) = match product.row {
                Some(row) => (&mut rows[stated_rows.partition_point(|&other| other < row)].terms, scaling.rows[row]),
                None => (&mut cost, units.cost),
            };
            let coefficient = product.coefficient * factor * scaling.columns[y] * scaling.columns[u];
            link.products.push(Bilinear { first: places[y], uncertain: places[u], coefficient });
        }
        Self { first, set, recourse: recourse.columns, rows, cost, offset, units, scaling }
    }

    /// The number of columns `x`.
    pub(crate) fn plan_size(&self) -> usize {
        self.first.columns.len()
    }

    pub(crate) fn has_integer_recourse(&self) -> bool {
        self.recourse.iter().any(|column| column.integer)
    }

    /// Whether `u` stands in the objective alone.
    pub(crate) fn has_only_uncertain_costs(&self) -> bool {
        !self.rows.iter().any(Requirement::is_uncertain)
    }

    /// The total cost of some decisions under `u`.
    pub(crate) fn total(&self, decisions: &[f64], u: &[f64]) -> f64 {
        let products =
            self.cost.products.iter().map(|term| term.coefficient * decisions[term.first] * u[term.uncertain]);
        self.offset + dot(&self.cost.first, decisions) + dot(&self.cost.uncertain, u) + products.sum::<f64>()
    }

    /// Appends the recourse under `u`, with no costs, to a model whose first columns are `x`.
    pub(crate) fn add_copy(&self, model: &mut Model, u: &[f64]) {
        let shift = model.columns.len() - self.plan_size();
        model.columns.extend_from_slice(&self.recourse);
        model.rows.extend(self.rows.iter().map(|row| self.shifted(row.at_scenario(u), shift)));
    }

    /// A row of the decisions, for a copy whose `y` stand `shift` places further on.
    pub(crate) fn shifted(&self, mut row: Row, shift: usize) -> Row {
        row.entries.iter_mut().filter(|entry| entry.0 >= self.plan_size()).for_each(|entry| entry.0 += shift);
        row
    }

    /// The choice of all decisions at once, with `u` known.
    pub(crate) fn at_scenario(&self, u: &[f64]) -> Model {
        let mut model = self.first.clone();
        self.add_copy(&mut model, u);
        let (level, costs) = self.cost.at_scenario(u);
        model.offset = self.offset + level;
        costs.into_iter().for_each(|(at, cost)| model.columns[at].cost = cost);
        model
    }

    /// The choice of `y`, with the total cost as its objective.
    pub(crate) fn recourse_at(&self, x: &[f64], u: &[f64]) -> Model {
        let (mut model, (level, costs)) = (Model::default(), self.cost.at_scenario(u));
        let own = |entries: &[(usize, f64)]| -> Vec<(usize, f64)> {
            entries.iter().filter_map(|&(at, value)| Some((at.checked_sub(x.len())?, value))).collect()
        };
        let settled = |entries: &[(usize, f64)]| -> Vec<(usize, f64)> {
            entries.iter().copied().filter(|entry| entry.0 < x.len()).collect()
        };
        (model.columns, model.offset) = (self.recourse.clone(), self.offset + level + dot(&settled(&costs), x));
        own(&costs).into_iter().for_each(|(at, cost)| model.columns[at].cost = cost);
        for Requirement { terms, lower, upper } in &self.rows {
            let entries = terms.at_scenario(u).1;
            let plan = settled(&entries);
            let (lower, upper) = sides_without((*lower, *upper), &[(&terms.uncertain, u), (&plan, x)]);
            model.add_row(Row::new(lower, upper, own(&entries)));
        }
        model
    }

    /// Like [`Form::with_room_for_rounding`].
    pub(crate) fn with_room_for_rounding(&self, set: &Model, only: Option<&[f64]>) -> Self {
        let mut form = self.clone();
        only.into_iter().for_each(|x| fix_at(&mut form.first, x));
        for row in &mut form.rows {
            (row.lower, row.upper) = row.terms.widened_for_rounding((row.lower, row.upper), &form.first, set);
        }
        form
    }
}
