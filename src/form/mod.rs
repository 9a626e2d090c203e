//! The problem as every method reads it: split into stages, scaled, and minimised.

mod link;
mod nonconvex;
mod restate;
mod scaling;
mod second_stage;
mod substitution;
mod units;

use adaro_solver::{Column, Model, Row};

pub(crate) use link::{Bilinear, Link};
pub(crate) use nonconvex::NonconvexForm;
pub(crate) use scaling::ScalingRule;
pub(crate) use second_stage::SecondStage;
pub(crate) use units::Units;

use crate::model::Convex;
use crate::support::big_m::shrink_big_m;
use crate::{Problem, Stage};
use scaling::Scaling;
use substitution::Substitution;

/// Minimise over `x`, maximise over `u`, minimise over `y`:
/// `offset + cost(x, u) + recourse costs * y`, where each recourse row holds once its link is added to it.
///
/// Indices count within a stage, and nothing has a name.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    /// The columns `x` and their own rows. Their costs are in `cost`.
    pub(crate) first: Model,
    /// The columns `u` and their own rows. Their costs are in `cost`.
    pub(crate) set: Model,
    /// The columns `y` with their costs, and the `y` terms and sides of every other row.
    pub(crate) recourse: Model,
    /// One for each row of `recourse`.
    pub(crate) links: Vec<Link>,
    pub(crate) cost: Link,
    pub(crate) offset: f64,
    pub(crate) units: Units,
}

impl Form {
    pub(crate) fn new(problem: Convex<'_>, rule: ScalingRule) -> Self {
        let mut form = Self::scaled(&problem, &Scaling::of(problem.model(), rule));
        shrink_big_m(&mut form.first);
        form
    }

    /// The problem with its rows exactly as they were written, and its columns and costs in `units`.
    ///
    /// Its recourse rows read the restated uncertain columns of `units`, and its set the stated ones.
    pub(crate) fn as_stated(problem: Convex<'_>, units: &Units) -> Self {
        let mut form = Self::scaled(&problem, &Scaling::of_columns(&problem, units));
        let mut in_links = form.links_by_uncertain_column();
        units.substitutions.iter().for_each(|substitution| form.substitute(substitution.clone(), &mut in_links));
        form
    }

    /// For each uncertain column, the recourse rows that hold it. The objective counts as one more row.
    fn links_by_uncertain_column(&self) -> Vec<Vec<usize>> {
        let mut rows = vec![Vec::new(); self.set.columns.len()];
        for (index, link) in self.links.iter().chain([&self.cost]).enumerate() {
            link.uncertain_columns().for_each(|column| rows[column].push(index));
        }
        rows
    }

    /// Rewrites the recourse rows and the objective, and keeps `in_links` up to date.
    fn substitute(&mut self, substitution: Substitution, in_links: &mut [Vec<usize>]) {
        let mut rows = std::mem::take(&mut in_links[substitution.column]);
        rows.sort_unstable();
        rows.dedup();
        for &index in &rows {
            if let Some(row) = self.recourse.rows.get_mut(index) {
                let shift = substitution.rewrite_link(&mut self.links[index]);
                (row.lower, row.upper) = (row.lower - shift, row.upper - shift);
            } else {
                self.offset += substitution.rewrite_link(&mut self.cost);
            }
        }
        substitution.entries.iter().for_each(|entry| in_links[entry.0].extend(&rows));
        self.units.substitutions.push(substitution);
    }

    /// For each recourse row, whether it restricts nothing: a free column of no cost, which no other row holds, can
    /// always meet it.
    pub(crate) fn idle_rows(&self) -> Vec<bool> {
        let mut uses = vec![0_usize; self.recourse.columns.len()];
        self.recourse.rows.iter().flat_map(|row| &row.entries).for_each(|entry| uses[entry.0] += 1);
        let is_slack = |&(at, _): &(usize, f64)| {
            let Column { cost, lower, upper, .. } = self.recourse.columns[at];
            uses[at] == 1 && cost == 0.0 && lower.is_infinite() && upper.is_infinite()
        };
        self.recourse.rows.iter().map(|row| row.entries.iter().any(is_slack)).collect()
    }

    /// Leaves out the products of the recourse.
    fn scaled(problem: &Problem, scaling: &Scaling) -> Self {
        let (model, stages) = (problem.model(), problem.stages());
        let recourse_rows = problem.rows_of(Stage::Recourse).map(|row| scaling.rows[row]).collect();
        let mut units = Units {
            columns: Default::default(),
            recourse_rows,
            natural_rows: Default::default(),
            all_natural_rows: scaling.natural_rows.clone(),
            substitutions: Vec::new(),
            cost: model.sense.sign() * scaling.cost,
        };
        let mut blocks: [Model; 3] = Default::default();
        let mut cost = Link::default();
        let mut place = Vec::with_capacity(stages.len());
        for ((column, &stage), &unit) in model.columns.iter().zip(stages).zip(&scaling.columns) {
            let index = blocks[stage as usize].columns.len();
            let mut scaled = Column::new(0.0, column.lower / unit, column.upper / unit);
            scaled.integer = column.integer;
            let price = column.cost * unit * units.cost;
            match stage {
                _ if price == 0.0 => {}
                Stage::First => cost.first.push((index, price)),
                Stage::Uncertain => cost.uncertain.push((index, price)),
                Stage::Recourse => scaled.cost = price,
            }
            blocks[stage as usize].add_column(scaled);
            units.columns[stage as usize].push(unit);
            place.push(index);
        }

        let terms = |row: usize, stage: Stage| -> Vec<(usize, f64)> {
            (scaling.entries(model, row).filter(|entry| stages[entry.0] == stage))
                .map(|&(column, value)| (place[column], value * scaling.rows[row] * scaling.columns[column]))
                .collect()
        };
        let mut links = Vec::new();
        let mut link_of_row = vec![0; model.rows.len()];
        for stage in [Stage::First, Stage::Uncertain, Stage::Recourse] {
            for row in problem.rows_of(stage) {
                let (lower, upper) = scaling.sides(model, row);
                units.natural_rows[stage as usize].push(scaling.natural_rows[row]);
                link_of_row[row] = blocks[stage as usize].add_row(Row::new(lower, upper, terms(row, stage)));
                if stage == Stage::Recourse {
                    let (first, uncertain) = (terms(row, Stage::First), terms(row, Stage::Uncertain));
                    links.push(Link { first, uncertain, products: Vec::new() });
                }
            }
        }
        for product in problem.products().filter(|product| stages[product.columns[1]] == Stage::First) {
            let [u, x] = product.columns;
            let (link, factor) = match product.row {
                Some(row) => (&mut links[link_of_row[row]], scaling.rows[row]),
                None => (&mut cost, units.cost),
            };
            let coefficient = product.coefficient * factor * scaling.columns[x] * scaling.columns[u];
            link.products.push(Bilinear { first: place[x], uncertain: place[u], coefficient });
        }
        let [first, set, recourse] = blocks;
        Self { first, set, recourse, links, cost, offset: model.offset * units.cost, units }
    }

    pub(crate) fn has_integer_plan(&self) -> bool {
        self.first.columns.iter().any(|column| column.integer)
    }

    pub(crate) fn has_products(&self) -> bool {
        self.links.iter().chain([&self.cost]).any(|link| !link.products.is_empty())
    }

    /// What the adversary faces once the plan is `x`.
    pub(crate) fn at_plan(&self, x: &[f64]) -> SecondStage {
        let rows = self.links.iter().map(|link| Row::new(0.0, 0.0, link.at_plan(x).1));
        let (constant, costs) = self.cost.at_plan(x);
        let mut stage = SecondStage::new(x, self.offset + constant, &costs, rows.collect(), self.set.columns.len());
        for (index, (row, link)) in self.recourse.rows.iter().zip(&self.links).enumerate() {
            stage.set_sides(index, row, &link.first);
        }
        stage
    }

    /// The problem with each recourse row [widened](Link::widened_for_rounding), and `only` as its one plan.
    pub(crate) fn with_room_for_rounding(&self, set: &Model, only: Option<&[f64]>) -> Self {
        let mut form = self.clone();
        only.into_iter().for_each(|x| fix_at(&mut form.first, x));
        for (row, link) in form.recourse.rows.iter_mut().zip(&self.links) {
            (row.lower, row.upper) = link.widened_for_rounding((row.lower, row.upper), &form.first, set);
        }
        form
    }

    /// The same constraints with no objective: its optimal plans are the robustly feasible ones.
    pub(crate) fn without_costs(&self) -> Self {
        let mut form = Self { cost: Link::default(), offset: 0.0, ..self.clone() };
        form.recourse.columns.iter_mut().for_each(|column| column.cost = 0.0);
        form
    }

    /// The problem whose cost is the least total by which the rows that hold `u` must be missed.
    pub(crate) fn total_shortfall(&self) -> Self {
        let mut form = self.without_costs();
        for (index, link) in self.links.iter().enumerate() {
            let row = &self.recourse.rows[index];
            for (side, sign) in [(row.lower, 1.0), (row.upper, -1.0)] {
                if side.is_finite() && !(link.uncertain.is_empty() && link.products.is_empty()) {
                    let slack = form.recourse.add_column(Column::new(1.0, 0.0, f64::INFINITY));
                    form.recourse.rows[index].entries.push((slack, sign));
                }
            }
        }
        form
    }

    /// The problem seen from infinitely far: a plan's cost here is the slope of the true cost along that direction.
    pub(crate) fn recession(&self) -> Self {
        let mut form = Self { offset: 0.0, ..self.clone() };
        [&mut form.first, &mut form.recourse].into_iter().for_each(make_homogeneous);
        form.links.iter_mut().chain([&mut form.cost]).for_each(|link| link.uncertain.clear());
        form
    }
}

/// Makes `point` the one point of a model, whatever its rows were.
fn fix_at(model: &mut Model, point: &[f64]) {
    model.rows.clear();
    model.columns.iter_mut().zip(point).for_each(|(column, &value)| (column.lower, column.upper) = (value, value));
}

/// Turns a model into that of its directions, which need not be whole.
fn make_homogeneous(model: &mut Model) {
    let sides = model.rows.iter_mut().flat_map(|row| [&mut row.lower, &mut row.upper]);
    let bounds = model.columns.iter_mut().flat_map(|column| [&mut column.lower, &mut column.upper]);
    sides.chain(bounds).filter(|end| end.is_finite()).for_each(|end| *end = 0.0);
    model.columns.iter_mut().for_each(|column| column.integer = false);
}
