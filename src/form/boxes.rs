//! The second stage for a whole box of scenarios at once.

use adaro_solver::{Column, Row};

use super::{Form, Link};
use crate::Stage;

impl Form {
    /// The problem, under the plan `x`, of finding one recourse that serves every point of a box.
    ///
    /// Its uncertain columns are the box's lower corner and then its upper corner. Each side of a row, and the cost,
    /// reads every column at the end that is worse for it.
    pub(crate) fn over_boxes(&self, x: &[f64]) -> Self {
        let size = self.set.columns.len();
        let at_worse_ends = |link: &Link, sign: f64| {
            let end = |(at, value): (usize, f64)| (if sign * value > 0.0 { size + at } else { at }, value);
            let uncertain = link.at_plan(x).1.into_iter().map(end).collect();
            Link { first: link.first.clone(), uncertain, products: Vec::new() }
        };
        let mut form = Self { cost: at_worse_ends(&self.cost, 1.0), links: Vec::new(), ..self.clone() };
        form.set.rows.clear();
        form.set.columns = self.set.columns.iter().chain(&self.set.columns).cloned().collect::<Vec<Column>>();
        form.units.columns[Stage::Uncertain as usize] = self.units.of(Stage::Uncertain).repeat(2);
        form.recourse.rows.clear();
        form.units.recourse_rows.clear();
        for ((row, link), &unit) in self.recourse.rows.iter().zip(&self.links).zip(&self.units.recourse_rows) {
            let mut add = |lower: f64, upper: f64, sign: f64| {
                form.recourse.add_row(Row::new(lower, upper, row.entries.clone()));
                form.links.push(at_worse_ends(link, sign));
                form.units.recourse_rows.push(unit);
            };
            if link.uncertain_columns().next().is_some() && row.lower.is_finite() && row.upper.is_finite() {
                add(row.lower, f64::INFINITY, -1.0);
                add(f64::NEG_INFINITY, row.upper, 1.0);
            } else {
                add(row.lower, row.upper, if row.upper.is_finite() { 1.0 } else { -1.0 });
            }
        }
        form
    }
}
