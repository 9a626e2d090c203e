//! A dense simplex with Bland's rule, which cannot cycle. Feasibility is found as by Dutertre and de Moura (2006).
//!
//! The variables are the columns, then the rows' activities, then the cost. Each basic one is kept as a combination of
//! the nonbasic ones, which always lie within their bounds.

use super::{Cost, Interval, Number, Program, evaluate};

#[derive(Clone)]
pub(super) struct Tableau {
    /// The last row is the cost's.
    rows: Vec<Vec<Number>>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    pub(super) values: Vec<Number>,
    pub(super) bounds: Vec<Interval>,
}

impl Tableau {
    pub(super) fn new(program: &Program) -> Self {
        let width = program.bounds.len();
        let start = |bounds: &Interval| bounds.broken_end(&Number::ZERO).cloned().unwrap_or_default();
        let mut tableau = Self {
            rows: Vec::new(),
            basic: Vec::new(),
            nonbasic: (0..width).collect(),
            values: program.bounds.iter().map(start).collect(),
            bounds: program.bounds.clone(),
        };
        for (terms, sides) in program.rows.iter().chain([&(program.costs.clone(), Interval::default())]) {
            let mut row = vec![Number::ZERO; width];
            terms.iter().for_each(|(column, factor)| row[*column] += factor);
            tableau.rows.push(row);
            tableau.basic.push(tableau.values.len());
            tableau.values.push(evaluate(terms, &tableau.values));
            tableau.bounds.push(sides.clone());
        }
        tableau
    }

    pub(super) fn restrict(&mut self, variable: usize, interval: Interval) {
        self.bounds[variable].intersect(interval);
        let slot = self.nonbasic.iter().position(|&other| other == variable);
        if let (Some(slot), Some(end)) = (slot, self.bounds[variable].broken_end(&self.values[variable])) {
            self.step(slot, &(end - &self.values[variable]));
        }
    }

    pub(super) fn solve(&mut self) -> Cost {
        if self.bounds.iter().any(Interval::is_empty) || !self.find_feasible_point() {
            return Cost::Infeasible;
        }
        let cost_row = self.rows.len() - 1;
        while let Some((slot, upwards)) = self.mover(cost_row, false) {
            let Some((change, blocking_row)) = self.longest_step(slot, upwards) else { return Cost::Unbounded };
            self.step(slot, &change);
            if let Some(row) = blocking_row {
                self.pivot(row, slot);
            }
        }
        Cost::Finite(self.values[self.basic[cost_row]].clone())
    }

    fn find_feasible_point(&mut self) -> bool {
        loop {
            let shortfalls = self.basic.iter().enumerate().filter_map(|(row, &variable)| {
                Some((
                    variable,
                    row,
                    self.bounds[variable].broken_end(&self.values[variable])? - &self.values[variable],
                ))
            });
            let Some((_, row, shortfall)) = shortfalls.min() else { return true };
            let Some((slot, _)) = self.mover(row, shortfall > Number::ZERO) else { return false };
            self.step(slot, &(shortfall / &self.rows[row][slot]));
            self.pivot(row, slot);
        }
    }

    /// The lowest nonbasic variable that can raise, or lower, a row: its slot, and whether it must go up.
    fn mover(&self, row: usize, raise: bool) -> Option<(usize, bool)> {
        let rates = self.rows[row].iter().enumerate().filter(|(_, rate)| !rate.is_zero());
        rates
            .map(|(slot, rate)| (slot, (*rate > Number::ZERO) == raise))
            .filter(|&(slot, upwards)| {
                self.bounds[self.nonbasic[slot]].end(upwards) != Some(&self.values[self.nonbasic[slot]])
            })
            .min_by_key(|&(slot, _)| self.nonbasic[slot])
    }

    /// How far a nonbasic variable can move, and the row that stops it unless its own bound does.
    fn longest_step(&self, slot: usize, upwards: bool) -> Option<(Number, Option<usize>)> {
        let basics = self.rows.iter().enumerate().map(|(row, rates)| (self.basic[row], rates[slot].clone(), Some(row)));
        let moving = basics.chain([(self.nonbasic[slot], Number::ONE, None)]).filter(|entry| !entry.1.is_zero());
        let limits = moving.filter_map(|(variable, rate, row)| {
            let change = (self.bounds[variable].end((rate > Number::ZERO) == upwards)? - &self.values[variable]) / rate;
            Some((if upwards { change.clone() } else { -&change }, variable, change, row))
        });
        limits.min().map(|(_, _, change, row)| (change, row))
    }

    fn step(&mut self, slot: usize, change: &Number) {
        self.values[self.nonbasic[slot]] += change;
        for (rates, &variable) in self.rows.iter().zip(&self.basic).filter(|pair| !pair.0[slot].is_zero()) {
            self.values[variable] += &rates[slot] * change;
        }
    }

    fn pivot(&mut self, row: usize, slot: usize) {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let divisor = -std::mem::replace(&mut solved[slot], Number::NEG_ONE);
        solved.iter_mut().for_each(|rate| *rate /= &divisor);
        for rates in self.rows.iter_mut().filter(|rates| rates.get(slot).is_some_and(|rate| !rate.is_zero())) {
            let factor = std::mem::take(&mut rates[slot]);
            for (rate, extra) in rates.iter_mut().zip(&solved).filter(|pair| !pair.1.is_zero()) {
                *rate += &factor * extra;
            }
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[slot]);
    }
}
