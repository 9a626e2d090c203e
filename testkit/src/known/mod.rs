//! Models whose answer is known by construction, and which can price any plan.
//!
//! Each is minimised, and its numbers are short binary fractions, so that floats hold them and their sums exactly.

pub(crate) mod blocks;
pub(crate) mod hinges;
pub(crate) mod location;
pub(crate) mod mips;
pub(crate) mod padding;
pub(crate) mod purchases;
mod sketch;

use std::rc::Rc;

use adaro::Stage;
use adaro_solver::{Column, Model, Product, Row, Sos1};

use crate::{columns_of, owners_of};

const INFINITY: f64 = f64::INFINITY;

/// The most that a row may be missed by in [`Core::worst_case`]: well under the steps that the data takes.
pub(crate) const MOST_SLACK: f64 = 1.0 / 64.0;

/// The worst cost of an admissible plan; or, if each row and bound of the recourse may be missed by the second argument, a limit below it.
type Price = dyn Fn(&[f64], f64) -> f64;

/// What kind of core to draw.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// Too large for the exact references, and not just a few columns.
    pub(crate) is_large: bool,
    /// Whether the recourse is integer, or is multiplied by `u`.
    pub(crate) is_nonconvex: bool,
    /// Whether `u` is integer.
    pub(crate) has_integer_set: bool,
}

/// A model with the truth about it. Costs are infinite for what is infeasible, and minus that for what is unbounded.
#[derive(Clone)]
pub(crate) struct Core {
    pub(crate) name: String,
    pub(crate) model: Model,
    pub(crate) optimum: f64,
    /// The size of the finite optima that add up to it, by which its rounding is judged.
    pub(crate) magnitude: f64,
    /// For each column, a size that it need not pass.
    pub(crate) reaches: Vec<f64>,
    price: Rc<Price>,
}

impl Core {
    pub(crate) fn new(
        name: &str,
        model: Model,
        optimum: f64,
        reach: f64,
        price: impl Fn(&[f64], f64) -> f64 + 'static,
    ) -> Self {
        let magnitude = if optimum.is_finite() { optimum.abs() } else { 0.0 };
        let reaches = vec![reach; model.columns.len()];
        Self { name: name.into(), model, optimum, magnitude, reaches, price: Rc::new(price) }
    }

    /// A copy whose names end in `place`, with all costs multiplied by `weight`, a power of two.
    pub(crate) fn copy(&self, place: usize, weight: f64) -> Self {
        let (mut model, price) = (self.model.clone(), Rc::clone(&self.price));
        let names = model.columns.iter_mut().map(|column| &mut column.name);
        names.chain(model.rows.iter_mut().map(|row| &mut row.name)).for_each(|name| *name = format!("{name}_{place}"));
        multiply_costs(&mut model, weight);
        Self {
            name: self.name.clone(),
            model,
            optimum: weight * self.optimum,
            magnitude: weight * self.magnitude,
            reaches: self.reaches.clone(),
            price: Rc::new(move |plan, slack| weight * price(plan, slack)),
        }
    }

    /// The same with a column of the plan that must cover the whole cost. Its best plans are only just feasible.
    pub(crate) fn with_cost_as_row(mut self) -> Self {
        /// The row's terms are as large as the cost, and the gate's tolerance grows with them.
        const SHARE_MISSED: f64 = 1e-6;
        let (model, price) = (&mut self.model, self.price);
        let costs = model.columns.iter_mut().map(|column| std::mem::take(&mut column.cost));
        let mut terms: Vec<(usize, f64)> = costs.enumerate().filter(|term| term.1 != 0.0).collect();
        terms.push((model.add_column(Column::new(1.0, -INFINITY, INFINITY).named("x_cover")), -1.0));
        let constant = std::mem::take(&mut model.offset);
        let row = model.add_row(Row::new(-INFINITY, -constant, terms).named("cover"));
        model.products.iter_mut().for_each(|product| product.row = product.row.or(Some(row)));
        self.reaches.push(if self.optimum == -INFINITY { INFINITY } else { self.magnitude + 1.0 });
        let price = Rc::new(move |plan: &[f64], slack: f64| {
            let (&cover, plan) = plan.split_last().expect("the new column");
            let room = if slack > 0.0 { slack + SHARE_MISSED * cover.abs() } else { 0.0 };
            if price(plan, slack) <= cover + room { cover } else { INFINITY }
        });
        Self { name: format!("covered {}", self.name), price, ..self }
    }

    /// The cores side by side. They share nothing, so their costs add up.
    pub(crate) fn sum(cores: &[&Self]) -> Self {
        let (mut model, mut prices, mut planned) = (Model::default(), Vec::new(), 0);
        for core in cores {
            append(&mut model, &core.model);
            let start = planned;
            planned += columns_of(&core.model, Stage::First).len();
            prices.push((start..planned, Rc::clone(&core.price)));
        }
        Self {
            name: cores.iter().map(|core| &*core.name).collect::<Vec<_>>().join(" + "),
            model,
            optimum: total(cores.iter().map(|core| core.optimum)),
            magnitude: cores.iter().map(|core| core.magnitude).sum(),
            reaches: cores.iter().flat_map(|core| core.reaches.iter().copied()).collect(),
            price: Rc::new(move |plan, slack| {
                total(prices.iter().map(|(own, price)| price(&plan[own.clone()], slack)))
            }),
        }
    }

    /// The worst cost of the plan among `values`, which has a place for every column. With a `slack`, by which each row
    /// may be missed, it is a limit below that.
    pub(crate) fn worst_case(&self, values: &[f64], slack: f64) -> f64 {
        let plan: Vec<f64> = columns_of(&self.model, Stage::First).into_iter().map(|column| values[column]).collect();
        match () {
            () if slack > MOST_SLACK => -INFINITY,
            () if self.admits(Stage::First, values, slack) => (self.price)(&plan, slack),
            () => INFINITY,
        }
    }

    /// Whether `values` meet the bounds, integrality and own rows of a stage, to `slack`.
    pub(crate) fn admits(&self, stage: Stage, values: &[f64], slack: f64) -> bool {
        let is_within = |lower: f64, upper: f64, value: f64| (lower - slack..=upper + slack).contains(&value);
        let fits = |at: usize| {
            let (column, value) = (&self.model.columns[at], values[at]);
            is_within(column.lower, column.upper, value) && (!column.integer || value == value.round())
        };
        let mut rows = self.model.rows.iter().zip(owners_of(&self.model)).filter(|pair| pair.1 == stage);
        columns_of(&self.model, stage).into_iter().all(fits)
            && rows.all(|(row, _)| is_within(row.lower, row.upper, row.activity(values)))
    }
}

/// A sum of costs. One part that is infeasible outweighs any that is unbounded.
fn total(costs: impl Iterator<Item = f64>) -> f64 {
    costs.fold(0.0, |sum, cost| if sum == INFINITY || cost == INFINITY { INFINITY } else { sum + cost })
}

/// Multiplies the whole objective by `factor`.
pub(crate) fn multiply_costs(model: &mut Model, factor: f64) {
    let costs = model.columns.iter_mut().map(|column| &mut column.cost);
    let products = model.products.iter_mut().filter(|product| product.row.is_none());
    for number in costs.chain(products.map(|product| &mut product.coefficient)).chain([&mut model.offset]) {
        *number *= factor;
    }
}

fn append(model: &mut Model, part: &Model) {
    let (columns, rows) = (model.columns.len(), model.rows.len());
    model.offset += part.offset;
    model.columns.extend_from_slice(&part.columns);
    model.rows.extend(part.rows.iter().map(|row| {
        Row::new(row.lower, row.upper, row.entries.iter().map(|entry| (columns + entry.0, entry.1))).named(&row.name)
    }));
    model.sos1.extend(part.sos1.iter().map(|set| Sos1::new(set.members().iter().map(|member| columns + member))));
    model.products.extend(part.products.iter().map(|product| {
        Product::new(product.row.map(|row| rows + row), product.columns.map(|at| columns + at), product.coefficient)
    }));
}
