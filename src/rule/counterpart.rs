//! The robust counterpart of affine recourse rules (Ben-Tal et al., 2004), as a linear model in `x`.
//!
//! By Farkas' lemma, an affine function is nonnegative on a polytope exactly when it is a nonnegative combination of
//! 1 and the slacks of the polytope's facets. So each constraint becomes one row for its constant term and one for
//! each uncertain column it depends on. A recourse column with a bound is itself written as such a combination, so
//! that bound costs no row.

use std::sync::Arc;

use adaro_solver::{Column, Model, Row, Stop};
use bitvec::prelude::{BitVec, bitvec};

use super::region::{Affine, Region};
use crate::form::{Form, Link};
use crate::set::UncertaintySet;
use crate::support::sparse::entries_by_column;

/// If a full rule would take more rows than this, a recourse column sees only the blocks that it shares a row with.
const MOST_FULL_RULE_ROWS: usize = 20_000;
/// The largest model that is built, in coefficients. With the solver's copies it takes a few hundred megabytes.
const MOST_ENTRIES: usize = 4_000_000;
/// The memory that a row or column takes, in coefficients.
const LINE_WEIGHT: usize = 12;
/// Below this a multiplier is too near the LP's tolerance to divide by.
const LEAST_WEIGHT: f64 = 1e-7;

/// A further nonnegative recourse column.
#[derive(Clone, Debug)]
pub(crate) struct ExtraColumn {
    pub(crate) cost: f64,
    /// Recourse rows with their coefficients, ascending.
    pub(crate) entries: Vec<(usize, f64)>,
}

/// A rule to be found: on which set it must hold, and which columns it has besides `y`.
#[derive(Clone, Copy)]
pub(crate) struct Rule<'a> {
    /// Integrality is ignored, which only asks more of the rule.
    pub(crate) set: &'a UncertaintySet,
    pub(crate) extra: &'a [Arc<ExtraColumn>],
}

/// Why a rule can do no better, read from the duals or the Farkas ray of its rows.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// The multiplier of the cost; zero if no rule exists.
    pub(crate) cost_weight: f64,
    /// One for each recourse row, positive on lower sides.
    pub(crate) multipliers: Vec<f64>,
    /// For each constraint that binds, a point where it does so; the most heavily weighted first.
    pub(crate) points: Vec<Vec<f64>>,
}

/// An affine function that must be nonnegative on the region.
struct Constraint {
    /// The model row of its constant term. The rows of `columns` follow.
    row: usize,
    /// The uncertain columns that it depends on, ascending.
    columns: Vec<usize>,
}

impl Constraint {
    fn row_of(&self, column: usize) -> Option<usize> {
        self.columns.binary_search(&column).ok().map(|position| self.row + 1 + position)
    }
}

/// Where one rule sits in the model.
pub(crate) struct Placement {
    region: Region,
    constraints: Vec<Constraint>,
    /// For each recourse row and then the cost: the constraints that its sides became, each with its sign.
    sides: Vec<Vec<(usize, f64)>>,
}

impl Placement {
    /// The witness in `duals`, which has a value for each row of the model. `point` is some point of the rule's set.
    pub(crate) fn witness(&self, duals: &[f64], point: &[f64]) -> Witness {
        let weight = |index: usize| duals[self.constraints[index].row];
        let mut multipliers: Vec<f64> =
            self.sides.iter().map(|sides| sides.iter().map(|&(index, sign)| sign * weight(index)).sum()).collect();
        let cost_weight = -multipliers.pop().unwrap_or_default();
        let binding_point = |index: usize, base: &[f64]| {
            let (constraint, mut u) = (&self.constraints[index], base.to_vec());
            for (&column, dual) in constraint.columns.iter().zip(&duals[constraint.row + 1..]) {
                u[column] = self.region.value(column, (dual / weight(index)).clamp(0.0, 1.0));
            }
            u
        };
        // A constraint says nothing of the blocks that it does not depend on; there the cost's point is used.
        let cost = self.sides.iter().flatten().last().map(|side| side.0).filter(|&cost| weight(cost) > LEAST_WEIGHT);
        let base = cost.map_or_else(|| point.to_vec(), |cost| binding_point(cost, point));
        let mut binding: Vec<usize> = (0..self.constraints.len()).filter(|&i| weight(i) > LEAST_WEIGHT).collect();
        binding.sort_by(|&a, &b| (Some(b) == cost).cmp(&(Some(a) == cost)).then(weight(b).total_cmp(&weight(a))));
        Witness { cost_weight, multipliers, points: binding.iter().map(|&index| binding_point(index, &base)).collect() }
    }
}

/// Minimises the worst total cost of some rules and scenarios. Columns: `x`, that cost, then each rule's own.
pub(crate) struct Counterpart<'a> {
    form: &'a Form,
    pub(crate) model: Model,
    entries: usize,
}

impl<'a> Counterpart<'a> {
    /// Leaves `x` to be chosen.
    pub(crate) fn new(form: &'a Form) -> Self {
        Self::over(form, form.first.clone())
    }

    /// Fixes `x`.
    pub(crate) fn at_plan(form: &'a Form, x: &[f64]) -> Self {
        let mut plan = Model::default();
        plan.columns.extend(x.iter().map(|&value| Column::new(0.0, value, value)));
        Self::over(form, plan)
    }

    fn over(form: &'a Form, mut model: Model) -> Self {
        model.add_column(Column::new(1.0, f64::NEG_INFINITY, f64::INFINITY));
        Self { form, model, entries: 0 }
    }

    /// Adds a copy of the recourse for the single point `u`.
    pub(crate) fn add_scenario(&mut self, u: &[f64]) -> Result<(), Stop> {
        self.add(Region::point(u), &[]).map(drop)
    }

    /// Adds a rule, or ends with [`Stop::MethodLimit`] if the model would be too large.
    ///
    /// The extra columns come last, so a basis for a rule is a good start for the same rule with more of them.
    pub(crate) fn add_rule(&mut self, rule: Rule<'_>) -> Result<Placement, Stop> {
        self.add(Region::of(rule.set), rule.extra)
    }

    fn add(&mut self, region: Region, extra: &[Arc<ExtraColumn>]) -> Result<Placement, Stop> {
        let form = self.form;
        let columns = recourse_columns(form, extra);
        let links: Vec<&Link> = form.links.iter().chain([&form.cost]).collect();
        let (supports, reaches) = supports(&region, &links, &columns);
        let mut placement = Placement { region, constraints: Vec::new(), sides: Vec::new() };
        let bounds = form.recourse.rows.iter().map(|row| (row.lower, row.upper));
        for (((lower, upper), link), reach) in bounds.chain([(f64::NEG_INFINITY, -form.offset)]).zip(links).zip(reaches)
        {
            let mut sides = Vec::new();
            for (sign, side) in [(1.0, lower), (-1.0, upper)].into_iter().filter(|side| side.1.is_finite()) {
                let index = self.add_constraint(&mut placement, &reach, sign * side)?;
                self.add_link(&placement.region, &placement.constraints[index], link, sign);
                sides.push((index, sign));
            }
            placement.sides.push(sides);
        }
        if let Some(cost) = placement.constraints.last() {
            self.model.rows[cost.row].entries.push((form.first.columns.len(), 1.0));
        }
        for (column, support) in columns.iter().zip(&supports) {
            self.add_recourse_column(&mut placement, column, support)?;
        }
        Ok(placement)
    }

    /// Adds the rows of `function >= side` for a function of the blocks in `reach`, whose terms are added later.
    fn add_constraint(&mut self, placement: &mut Placement, reach: &BitVec, side: f64) -> Result<usize, Stop> {
        let row = self.model.add_row(Row::new(side, f64::INFINITY, []));
        let columns = placement.region.columns(reach);
        self.model.rows.extend(columns.iter().map(|_| Row::new(0.0, f64::INFINITY, [])));
        placement.constraints.push(Constraint { row, columns });
        let index = placement.constraints.len() - 1;
        // The rows' own slacks stand for 1 and for the facets at the columns' lower bounds.
        for facet in placement.region.facets(reach) {
            self.add_term(placement, &[(index, -1.0)], &facet.slack, facet.multiplier())?;
        }
        Ok(index)
    }

    fn add_link(&mut self, region: &Region, constraint: &Constraint, link: &Link, sign: f64) {
        let rows = &mut self.model.rows;
        let (level, entries) = link.at_scenario(&region.origin);
        rows[constraint.row].lower -= sign * level;
        rows[constraint.row].entries.extend(entries.iter().map(|&(column, value)| (column, sign * value)));
        for &(column, value) in &link.uncertain {
            if let Some(row) = constraint.row_of(column) {
                rows[row].lower -= sign * value * region.widths[column];
            }
        }
        for term in &link.products {
            let Some(row) = constraint.row_of(term.uncertain) else { continue };
            let value = sign * term.coefficient * region.widths[term.uncertain];
            match rows[row].entries.iter_mut().find(|entry| entry.0 == term.first) {
                Some(entry) => entry.1 += value,
                None => rows[row].entries.push((term.first, value)),
            }
        }
    }

    fn add_recourse_column(
        &mut self,
        placement: &mut Placement,
        column: &RecourseColumn,
        support: &BitVec,
    ) -> Result<(), Stop> {
        let RecourseColumn { lower, upper, .. } = *column;
        let mut uses: Vec<(usize, f64)> = (column.entries.iter())
            .flat_map(|&(row, value)| placement.sides[row].iter().map(move |&(index, sign)| (index, sign * value)))
            .collect();
        if support.not_any() || lower == upper {
            return self.add_term(placement, &uses, &Affine::ONE, Column::new(0.0, lower, upper));
        }
        if lower.is_finite() && upper.is_finite() {
            uses.push((self.add_constraint(placement, support, -upper)?, -1.0));
        }
        // The rule is `bound + direction * (a function that is nonnegative on the region)`, or else free.
        let (least, direction, constant) = match (lower.is_finite(), upper.is_finite()) {
            (true, _) => (0.0, 1.0, Column::new(0.0, lower, f64::INFINITY)),
            (false, true) => (0.0, -1.0, Column::new(0.0, lower, upper)),
            (false, false) => (f64::NEG_INFINITY, 1.0, Column::new(0.0, lower, upper)),
        };
        self.add_term(placement, &uses, &Affine::ONE, constant)?;
        uses.iter_mut().for_each(|entry| entry.1 *= direction);
        for column in placement.region.columns(support) {
            self.add_term(placement, &uses, &Affine::of(column), Column::new(0.0, least, f64::INFINITY))?;
        }
        for facet in placement.region.facets(support).filter(|_| least == 0.0) {
            self.add_term(placement, &uses, &facet.slack, facet.multiplier())?;
        }
        Ok(())
    }

    /// Adds `variable`, which puts `factor * variable * function` into each `(constraint, factor)` of `uses`.
    fn add_term(
        &mut self,
        placement: &Placement,
        uses: &[(usize, f64)],
        function: &Affine,
        variable: Column,
    ) -> Result<(), Stop> {
        self.entries += uses.len() * (1 + function.slopes.len());
        if self.entries + LINE_WEIGHT * (self.model.rows.len() + self.model.columns.len()) > MOST_ENTRIES {
            return Err(Stop::MethodLimit);
        }
        let variable = self.model.add_column(variable);
        for &(index, factor) in uses {
            let constraint = &placement.constraints[index];
            let slopes =
                function.slopes.iter().filter_map(|&(column, slope)| Some((constraint.row_of(column)?, slope)));
            for (row, value) in slopes.chain([(constraint.row, function.constant)]).filter(|term| term.1 != 0.0) {
                self.model.rows[row].entries.push((variable, factor * value));
            }
        }
        Ok(())
    }
}

struct RecourseColumn {
    lower: f64,
    upper: f64,
    /// By recourse row; the cost is one more row after the last.
    entries: Vec<(usize, f64)>,
}

fn recourse_columns(form: &Form, extra: &[Arc<ExtraColumn>]) -> Vec<RecourseColumn> {
    let own = form.recourse.columns.iter().zip(entries_by_column(&form.recourse));
    let own = own.map(|(column, entries)| (column.lower, column.upper, column.cost, entries));
    let extra = extra.iter().map(|column| (0.0, f64::INFINITY, column.cost, column.entries.clone()));
    let with_cost = |(lower, upper, cost, mut entries): (f64, f64, f64, Vec<(usize, f64)>)| {
        entries.extend((cost != 0.0).then_some((form.links.len(), cost)));
        RecourseColumn { lower, upper, entries }
    };
    own.chain(extra).map(with_cost).collect()
}

/// The blocks that each column's rule may depend on, and those that each row then depends on.
fn supports(region: &Region, links: &[&Link], columns: &[RecourseColumn]) -> (Vec<BitVec>, Vec<BitVec>) {
    let cost_row = links.len() - 1;
    let boxed = columns.iter().filter(|column| column.lower.is_finite() && column.upper.is_finite()).count();
    let is_full = (links.len() + boxed) * region.widths.len() <= MOST_FULL_RULE_ROWS;
    let mut reaches: Vec<BitVec> = links.iter().map(|link| region.blocks_of(link)).collect();
    let support = |column: &RecourseColumn| {
        let mut support = bitvec![usize::from(is_full); region.block_count()];
        column.entries.iter().filter(|entry| entry.0 != cost_row).for_each(|entry| support |= &reaches[entry.0]);
        support
    };
    let supports: Vec<BitVec> = columns.iter().map(support).collect();
    for (column, support) in columns.iter().zip(&supports) {
        column.entries.iter().for_each(|entry| reaches[entry.0] |= support);
    }
    (supports, reaches)
}
