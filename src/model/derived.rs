//! Problems that are made from another, in the user's own units.

use adaro_solver::{Column, Model, Product, Row};

use super::{Problem, Stage};
use crate::support::sparse::{merged, range};
use crate::support::{FineSum, room_for_rounding};

/// What is left of a side below this share of a continuous term is that term's rounding error.
const RESIDUE: f64 = 1e-12;
/// A term that stays below this share of a fixed one is dust, which would look like a real term once that has gone.
const DUST: f64 = 1e-11;

impl Problem {
    /// The same with a continuous recourse, which costs no more.
    pub(crate) fn relaxed(&self) -> Self {
        self.edited(|model| self.columns_of(Stage::Recourse).for_each(|column| model.columns[column].integer = false))
    }

    /// The same constraints with no objective.
    pub(crate) fn without_costs(&self) -> Self {
        self.edited(|model| {
            model.offset = 0.0;
            model.columns.iter_mut().for_each(|column| column.cost = 0.0);
            model.products.retain(|product| product.row.is_some());
        })
    }

    /// The problem seen from infinitely far: a plan's cost here is the slope of the true cost along that direction.
    pub(crate) fn recession(&self) -> Self {
        let flatten = |side: &mut f64| *side = if side.is_finite() { 0.0 } else { *side };
        self.edited(|model| {
            model.offset = 0.0;
            for (column, stage) in model.columns.iter_mut().zip(self.stages()) {
                if *stage == Stage::Uncertain {
                    column.cost = 0.0;
                } else {
                    column.integer = false;
                    [&mut column.lower, &mut column.upper].into_iter().for_each(flatten);
                }
            }
            for index in self.rows_of(Stage::First).chain(self.rows_of(Stage::Recourse)) {
                let row = &mut model.rows[index];
                [&mut row.lower, &mut row.upper].into_iter().for_each(flatten);
                row.entries.retain(|entry| self.stages()[entry.0] != Stage::Uncertain);
            }
        })
    }

    /// What is left to the adversary and the continuous recourse, once the plan and the integer recourse are those of
    /// `point`, and `u` is held to `bounds` and `cuts`. Also gives the values of `point` in the columns that stay.
    ///
    /// Rows that neither of the two can move are dropped, so `point` must meet them. A
    /// [needless switch](Self::needless_switches) stays, as a continuous column.
    pub(crate) fn at_pattern(&self, point: &[f64], bounds: &[(f64, f64)], cuts: &[Row]) -> (Self, Vec<f64>) {
        let (stated, mut model, mut stages, mut kept) = (self.model(), Model::default(), Vec::new(), Vec::new());
        (model.sense, model.offset) = (stated.sense, stated.offset);
        // The uncertain columns come first, so that `cuts` read them.
        let mut places = vec![None; point.len()];
        let is_needless = self.needless_switches();
        let continuous = self.columns_of(Stage::Recourse).filter(|&at| !stated.columns[at].integer || is_needless[at]);
        for column in self.columns_of(Stage::Uncertain).chain(continuous) {
            let Column { cost, lower, upper, integer, .. } = stated.columns[column];
            let (lower, upper) = bounds.get(stages.len()).copied().unwrap_or((lower, upper));
            let index = model.add_column(Column::new(cost, lower, upper));
            (model.columns[index].integer, places[column]) = (integer && !is_needless[column], Some(index));
            stages.push(self.stages()[column]);
            kept.push(point[column]);
        }
        let fixed_costs = stated.columns.iter().zip(point).zip(&places).filter(|pair| pair.1.is_none());
        model.offset += fixed_costs.map(|((column, value), _)| column.cost * value).sum::<f64>();
        // It keeps a row that is left with only `u` from being read as a row of the set.
        let zero = model.add_column(Column::new(0.0, 0.0, 0.0));
        stages.push(Stage::Recourse);
        kept.push(0.0);

        // By row, and last for the objective: the terms that products leave, and the products that stay.
        let mut left = vec![(Vec::new(), Vec::new()); stated.rows.len() + 1];
        for Product { row, columns: [u, other], coefficient, .. } in self.products() {
            let (linear, products) = &mut left[row.unwrap_or(stated.rows.len())];
            match (places[u], places[other]) {
                (Some(u), Some(y)) if bounds[u].0 == bounds[u].1 => linear.push((y, coefficient * bounds[u].0)),
                (Some(u), Some(y)) => products.push(([u, y], coefficient)),
                (u, _) => linear.extend(u.map(|u| (u, coefficient * point[other]))),
            }
        }
        let (costs, products) = left.pop().unwrap_or_default();
        costs.into_iter().for_each(|(column, cost)| model.columns[column].cost += cost);
        model.products.extend(products.into_iter().map(|(columns, value)| Product::new(None, columns, value)));
        for (index, (row, (linear, products))) in stated.rows.iter().zip(left).enumerate() {
            let entries: Vec<_> = row.entries.iter().filter_map(|&(at, value)| Some((places[at]?, value))).collect();
            let fixed: Vec<_> = row.entries.iter().copied().filter(|entry| places[entry.0].is_none()).collect();
            let largest = fixed.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
            let inexact = fixed.iter().filter(|entry| !stated.columns[entry.0].integer);
            let noise = RESIDUE * inexact.map(|&(at, value)| (value * point[at]).abs()).fold(0.0, f64::max);
            let side = |side: f64| Some(FineSum::from(side).minus_dot(&fixed, point).rounded());
            // The big-Ms that cancel here leave the rounding of their side behind.
            let room = if fixed.is_empty() { 0.0 } else { room_for_rounding(&stated.columns, row, 0.0) };
            let [lower, upper] =
                [row.lower - room, row.upper + room].map(|end| side(end).filter(|side| side.abs() > noise));
            let mut row = Row::new(lower.unwrap_or(0.0), upper.unwrap_or(0.0), merged(&entries, linear.into_iter()));
            let is_dust = |&(at, value): &(usize, f64)| {
                let (least, most) = range([(at, value)], &model.columns);
                value == 0.0 || most.max(-least) <= DUST * largest.min(1.0)
            };
            row.entries.retain(|entry| !is_dust(entry));
            if self.stage_of_row(index) != Stage::Uncertain && products.is_empty() {
                let (least, most) = range(row.entries.iter().copied(), &model.columns);
                if row.entries.is_empty() || (row.lower <= least && most <= row.upper) {
                    continue;
                }
                row.entries.extend(row.entries.iter().all(|entry| entry.0 < bounds.len()).then_some((zero, 1.0)));
            }
            let index = Some(model.add_row(row));
            model.products.extend(products.into_iter().map(|(columns, value)| Product::new(index, columns, value)));
        }
        model.rows.extend_from_slice(cuts);
        (Self::derived(model, stages), kept)
    }
}
