//! Writes recourse columns and constraints into the rule LP, in whatever order they turn out to be needed.

use super::{Counterpart, FREE, NONNEGATIVE, Prices, Program, Slope, ZERO, place_slope};
use crate::rule::RuleInputs;
use crate::rule::constraints::Constraints;
use crate::rule::terms::{free_terms, nonnegative_terms};

impl Program {
    /// Gives resting columns their terms, and adds the constraints that samples found tight and that can now be broken.
    pub(super) fn wake(&mut self, inputs: RuleInputs<'_>, columns: &[usize]) {
        columns.iter().for_each(|&column| self.add_terms(inputs, column));
        let can_break = |&index: &usize| match inputs.constraints.list[index].bound {
            Some((column, sign)) => {
                let rule = &self.rules[column];
                let is_kept = rule.terms.is_empty() || (rule.keeps_base && rule.direction == -sign);
                !is_kept
            }
            None => true,
        };
        let needed: Vec<usize> =
            (0..self.counterparts.len()).filter(|&index| inputs.active.is_tight[index]).filter(can_break).collect();
        self.add_constraints(inputs, &needed);
    }

    fn add_terms(&mut self, inputs: RuleInputs<'_>, column: usize) {
        let (support, (lower, upper)) = (&inputs.support.0[column], inputs.constraints.bounds[column]);
        let has_bound = lower.is_finite() || upper.is_finite();
        let nonnegative = has_bound.then(|| nonnegative_terms(inputs, &self.unit_box, support)).flatten();
        self.rules[column].keeps_base = nonnegative.is_some();
        for term in nonnegative.unwrap_or_else(|| free_terms(&self.unit_box, support)) {
            let weight = if self.rules[column].keeps_base {
                self.add_weight(term.slack_of)
            } else {
                self.lp.add_column(0.0, FREE)
            };
            self.rules[column].terms.push((weight, term));
        }
        for &(constraint, value) in
            inputs.constraints.columns[column].iter().chain(&self.rules[column].bounding.clone())
        {
            self.write_terms(inputs, constraint, column, value);
        }
    }

    /// Puts constraints into the LP, and says whether any was new.
    pub(crate) fn add_constraints(&mut self, inputs: RuleInputs<'_>, indices: &[usize]) -> bool {
        let new: Vec<usize> = indices.iter().copied().filter(|&index| self.counterparts[index].is_none()).collect();
        new.iter().for_each(|&index| self.add_constraint(inputs, index));
        !new.is_empty()
    }

    fn add_constraint(&mut self, inputs: RuleInputs<'_>, index: usize) {
        let constraint = &inputs.constraints.list[index];
        let by_recourse: f64 = constraint.recourse.iter().map(|&(column, value)| value * self.rules[column].base).sum();
        let side =
            constraint.side - by_recourse - crate::support::sparse::dot(&constraint.uncertain, &self.unit_box.origins);
        let head = self.lp.add_row((if constraint.is_equation { side } else { f64::NEG_INFINITY }, side));
        self.counterparts[index] = Some(Counterpart { head, slopes: Vec::new(), prices: Vec::new() });
        match constraint.bound {
            Some((column, sign)) => self.rules[column].bounding.push((index, sign)),
            None if index == Constraints::COST => self.lp.add_entry(head, self.worst_cost, -1.0),
            None => self.add_elastic(head, constraint.is_equation),
        }
        for &(column, _) in &constraint.uncertain {
            if self.unit_box.widths[column] > 0.0 {
                self.slope_row(inputs, index, column);
            }
        }
        constraint.recourse.iter().for_each(|&(column, value)| self.write_terms(inputs, index, column, value));
    }

    fn add_elastic(&mut self, row: usize, is_two_way: bool) {
        for sign in [-1.0, 1.0].into_iter().take(1 + usize::from(is_two_way)) {
            let column = self.lp.add_column(self.penalty, NONNEGATIVE);
            self.lp.add_entry(row, column, sign);
            self.elastic.push(column);
        }
    }

    /// Enters the terms of a recourse column, times `value`, in the rows of a constraint, if the LP holds that constraint.
    fn write_terms(&mut self, inputs: RuleInputs<'_>, constraint: usize, column: usize, value: f64) {
        let Some(head) = self.counterparts[constraint].as_ref().map(|counterpart| counterpart.head) else { return };
        let (terms, value) = (std::mem::take(&mut self.rules[column].terms), value * self.rules[column].direction);
        for (weight, term) in &terms {
            self.work += 100 * (1 + term.slopes.len() as u64);
            self.lp.add_entry(head, *weight, value * term.constant);
            for &(at, slope) in &term.slopes {
                let row = self.slope_row(inputs, constraint, at);
                self.lp.add_entry(row, *weight, value * slope);
            }
        }
        self.rules[column].terms = terms;
    }

    pub(super) fn find_slope(&self, constraint: usize, column: usize) -> Option<Slope> {
        let slopes = &self.counterparts[constraint].as_ref()?.slopes;
        slopes.binary_search_by_key(&column, |entry| entry.0).ok().map(|place| slopes[place].1)
    }

    /// The row for one constraint's slope in one column, which is made if need be.
    fn slope_row(&mut self, inputs: RuleInputs<'_>, constraint: usize, column: usize) -> usize {
        if let Some(slope) = self.find_slope(constraint, column) {
            return slope.row;
        }
        let block = inputs.context.set.place[column].0;
        if self.unit_box.is_whole[block] {
            for &other in &inputs.context.set.blocks[block].columns {
                if other != column && self.unit_box.widths[other] > 0.0 {
                    self.add_slope(inputs, constraint, other);
                }
            }
        }
        self.add_slope(inputs, constraint, column)
    }

    fn add_slope(&mut self, inputs: RuleInputs<'_>, index: usize, column: usize) -> usize {
        let (constraint, width) = (&inputs.constraints.list[index], self.unit_box.widths[column]);
        let own = constraint.uncertain.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1 * width);
        let (row, peak) = (self.lp.add_row(ZERO), self.lp.add_column(0.0, ZERO));
        let slope = Slope { row, peak, own, is_equation: constraint.is_equation };
        self.lp.add_entry(row, self.one, own);
        self.lp.add_entry(row, peak, -1.0);
        place_slope(&mut self.lp, slope, self.positions[column]);
        self.slopes_of_column[column].push(slope);
        if constraint.is_equation {
            self.add_elastic(row, true);
        }
        let Some(mut counterpart) = self.counterparts[index].take() else { return row };
        self.lp.add_entry(counterpart.head, peak, 1.0);
        counterpart.slopes.insert(counterpart.slopes.partition_point(|entry| entry.0 < column), (column, slope));
        let (block, place) = inputs.context.set.place[column];
        for &(set_row, value) in &inputs.structures[block].columns[place] {
            let at = counterpart.prices.partition_point(|entry| entry.0 < (block, set_row));
            if counterpart.prices.get(at).is_none_or(|entry| entry.0 != (block, set_row)) {
                let prices = self.add_prices(inputs, counterpart.head, constraint.is_equation, (block, set_row));
                counterpart.prices.insert(at, ((block, set_row), prices));
            }
            counterpart.prices[at]
                .1
                .iter()
                .for_each(|&(price, sign)| self.lp.add_entry(row, price, -sign * value * width));
        }
        self.counterparts[index] = Some(counterpart);
        row
    }

    /// One constraint's price columns for a row of the set.
    fn add_prices(
        &mut self,
        inputs: RuleInputs<'_>,
        head: usize,
        is_equation: bool,
        (index, row): (usize, usize),
    ) -> Prices {
        let block = &inputs.context.set.blocks[index];
        // An equation can lean only on a row that holds with equality throughout.
        if is_equation && block.model.rows[row].lower != block.model.rows[row].upper {
            return Prices::new();
        }
        let is_whole = self.unit_box.is_whole[index];
        (self.unit_box.sides(block, row))
            .map(|(sign, limit)| {
                let price = self.add_weight(is_whole.then_some((index, row, sign)));
                self.lp.add_entry(head, price, limit);
                (price, sign)
            })
            .collect()
    }
}
