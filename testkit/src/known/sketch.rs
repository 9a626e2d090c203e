//! What the cores are written with.

use adaro::Stage;
use adaro_solver::{Column, Model, Product, Row};

use super::{Core, INFINITY};
use crate::disguise::add_entry;
use crate::{Dice, columns_of, letter_of, owners_of};

/// Above every value that a core with a closed form needs.
pub(super) const REACH: f64 = 1e4;

/// A model in the making, whose columns are named by their stage.
#[derive(Default)]
pub(super) struct Sketch {
    pub(super) model: Model,
}

impl Sketch {
    pub(super) fn column(&mut self, stage: Stage, cost: f64, (lower, upper): (f64, f64), integer: bool) -> usize {
        let name = format!("{}{}", letter_of(stage), self.model.columns.len());
        let mut column = Column::new(cost, lower, upper).named(name);
        column.integer = integer;
        self.model.add_column(column)
    }

    /// A binary of the plan.
    pub(super) fn choice(&mut self, cost: f64) -> usize {
        self.column(Stage::First, cost, (0.0, 1.0), true)
    }

    /// Uncertain columns from zero to one.
    pub(super) fn parameters(&mut self, count: usize, integer: bool) -> Vec<usize> {
        (0..count).map(|_| self.column(Stage::Uncertain, 0.0, (0.0, 1.0), integer)).collect()
    }

    /// A continuous recourse column from zero to `upper`.
    pub(super) fn amount(&mut self, cost: f64, upper: f64) -> usize {
        self.column(Stage::Recourse, cost, (0.0, upper), false)
    }

    /// A column may repeat among `terms`, and a coefficient may be zero.
    pub(super) fn row(&mut self, lower: f64, upper: f64, terms: impl IntoIterator<Item = (usize, f64)>) -> usize {
        let mut row = Row::new(lower, upper, []).named(format!("r{}", self.model.rows.len()));
        terms.into_iter().for_each(|(column, value)| add_entry(&mut row, column, value));
        row.entries.retain(|entry| entry.1 != 0.0);
        self.model.add_row(row)
    }

    /// Lets `columns` add up to at most `most`.
    pub(super) fn budget(&mut self, columns: &[usize], most: f64) {
        self.row(-INFINITY, most, columns.iter().map(|&column| (column, 1.0)));
    }

    pub(super) fn product(&mut self, row: Option<usize>, columns: [usize; 2], coefficient: f64) {
        self.model.products.push(Product::new(row, columns, coefficient));
    }

    /// Now and then, a row that rules out some of the plans over `choices`.
    pub(super) fn restrict(&mut self, dice: &mut Dice<'_>, choices: &[usize]) {
        for _ in 0..dice.pick(&[0, 0, 0, 1, 2]) {
            let weights = dice.pick(&[&[1.0][..], &[1.0, -1.0], &[2.0, 3.0, 5.0], &[0.25, 1.75]]);
            let terms: Vec<(usize, f64)> = choices.iter().map(|&choice| (choice, dice.pick(weights))).collect();
            let level: f64 = terms.iter().filter(|_| dice.chance(40)).map(|term| term.1).sum();
            let (below, above) = dice.pick(&[(INFINITY, 0.0), (0.0, INFINITY), (1.0, 0.5), (0.0, 0.0)]);
            self.row(level - below, level + above, terms);
        }
    }

    /// The core whose plans are all binary, and have the worst recourse cost `worst`. Every plan is priced.
    ///
    /// A unit by which a row or bound is missed may save at most twice the dearest cost of the recourse.
    pub(super) fn tabulate(self, name: &str, worst: impl Fn(&[bool]) -> f64) -> Core {
        let model = self.model;
        let choices = columns_of(&model, Stage::First);
        let owned = model.rows.iter().zip(owners_of(&model));
        let rows: Vec<&Row> = owned.filter(|pair| pair.1 == Stage::First).map(|pair| pair.0).collect();
        let mut values = vec![0.0; model.columns.len()];
        let cost_of = |number: usize| {
            choices.iter().enumerate().for_each(|(bit, &choice)| values[choice] = (number >> bit & 1) as f64);
            if !rows.iter().all(|row| (row.lower..=row.upper).contains(&row.activity(&values))) {
                return INFINITY;
            }
            let plan: Vec<bool> = choices.iter().map(|&choice| values[choice] == 1.0).collect();
            model.objective(&values) + worst(&plan)
        };
        let table: Vec<f64> = (0..1 << choices.len()).map(cost_of).collect();
        let optimum = table.iter().copied().fold(INFINITY, f64::min);

        let costs = columns_of(&model, Stage::Recourse).into_iter().map(|column| model.columns[column].cost);
        let products = model.products.iter().filter(|product| product.row.is_none());
        let dearest = costs.chain(products.map(|product| product.coefficient)).map(f64::abs).fold(0.0, f64::max);
        let saving = 2.0 * dearest * (model.rows.len() + model.columns.len()) as f64;
        Core::new(name, model, optimum, REACH, move |plan, slack| {
            table[plan.iter().rev().fold(0, |number, &value| 2 * number + value as usize)] - saving * slack
        })
    }
}

/// The coefficient of a binary that lifts a row whose other terms stay within `enough`.
pub(super) fn big_m(dice: &mut Dice<'_>, enough: f64) -> f64 {
    enough.max(dice.pick(&[0.0, 0.0, 0.0, 1e3, 1e6, 1e6, 1e9, 1e11]))
}

/// The sum of the `count` largest of `values`.
pub(super) fn largest(values: impl Iterator<Item = f64>, count: usize) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(|a, b| b.total_cmp(a));
    values.iter().take(count).sum()
}

/// The most that an adversary gains with `budget` steps, where each table holds the gains of 0, 1, 2... steps in one place.
pub(super) fn best_allocation<'a>(tables: impl Iterator<Item = &'a [f64]>, budget: usize) -> f64 {
    let mut best = vec![0.0; budget + 1];
    for gains in tables {
        for left in (0..=budget).rev() {
            let options = gains.iter().take(left + 1).enumerate().map(|(steps, gain)| best[left - steps] + gain);
            best[left] = options.fold(-INFINITY, f64::max);
        }
    }
    best[budget]
}
