//! Writes recourse columns and constraints into the rule LP, in whatever order they turn out to be needed.

use adaro_solver::Stop;

use super::constraint_rows::{ConstraintRows, Prices, Slope, ZERO};
use super::constraints::Source;
use super::counterpart::{ColumnRule, Counterpart};
use super::rule_lp::{FREE, NONNEGATIVE, RuleLp};
use super::scope::Scope;
use super::terms::{free_terms, nonnegative_terms};

/// The effort of writing one coefficient, as [`Simplex::work`](adaro_solver::Simplex::work) counts it.
const WORK_PER_ENTRY: u64 = 100;

/// Adds to one counterpart. After an error, neither that nor its LP is fit to be solved.
pub(super) struct Writer<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) lp: &'a mut RuleLp,
    pub(super) counterpart: &'a mut Counterpart,
}

impl Writer<'_> {
    /// Lets a resting `y` depend on the uncertain columns `support`.
    /// With `has_bound` it stays on one side of its base, where that takes no rows.
    pub(super) fn wake(&mut self, column: usize, support: &[usize], has_bound: bool) -> Result<(), Stop> {
        self.add_terms(column, support, has_bound, &self.scope.constraints.columns[column])
    }

    /// Moves the bounds of a woken `y` with a base of zero onto the weight of its constant term.
    ///
    /// That keeps a far bound out of the rows' sides, and a column that is only a constant needs no rows at all.
    pub(super) fn bound_constant_term(&mut self, column: usize) {
        let (rule, (lower, upper)) = (&mut self.counterpart.columns[column], self.scope.constraints.bounds[column]);
        let Some([(weight, _), others @ ..]) = rule.terms.as_deref() else { return };
        let (least, most) = if rule.direction > 0.0 { (lower, upper) } else { (-upper, -lower) };
        if others.is_empty() {
            self.lp.growing.set_column_bounds(*weight, (least, most));
            rule.keeps = [true; 2];
        } else if rule.keeps.contains(&true) {
            self.lp.growing.set_column_bounds(*weight, (least, f64::INFINITY));
        }
    }

    /// Adds a nonnegative recourse column, with `entries` in constraints that the LP holds already.
    pub(super) fn add_extra(&mut self, entries: &[(usize, f64)], support: &[usize]) -> Result<(), Stop> {
        self.counterpart.columns.push(ColumnRule::resting(0.0, 1.0));
        self.add_terms(self.counterpart.columns.len() - 1, support, true, entries)
    }

    /// Puts into the LP the constraints that `is_wanted` picks and that the moving columns could break.
    pub(super) fn add_breakable(&mut self, is_wanted: impl Fn(usize) -> bool) -> Result<(), Stop> {
        let list = &self.scope.constraints.list;
        let is_needed = |&index: &usize| is_wanted(index) && self.counterpart.can_break(list[index].source);
        let needed: Vec<usize> = (0..list.len()).filter(is_needed).collect();
        self.add_constraints(&needed).map(drop)
    }

    /// Puts constraints into the LP, and says whether any was new.
    pub(super) fn add_constraints(&mut self, indices: &[usize]) -> Result<bool, Stop> {
        let new: Vec<usize> = indices.iter().copied().filter(|&index| self.counterpart.rows[index].is_none()).collect();
        new.iter().try_for_each(|&index| self.add_constraint(index))?;
        Ok(!new.is_empty())
    }

    fn add_terms(
        &mut self,
        column: usize,
        support: &[usize],
        has_bound: bool,
        entries: &[(usize, f64)],
    ) -> Result<(), Stop> {
        let unit_box = &self.counterpart.unit_box;
        let nonnegative = has_bound.then(|| nonnegative_terms(self.scope, unit_box, support)).flatten();
        let keeps_base = nonnegative.is_some();
        let terms = nonnegative.unwrap_or_else(|| free_terms(unit_box, support)).into_iter().map(|term| {
            self.lp.charge(term.slopes.len());
            let weight = if keeps_base {
                self.counterpart.add_weight(self.lp, term.slack_of)
            } else {
                self.lp.add_column(0.0, FREE)
            };
            (weight, term)
        });
        let terms = Some(terms.collect());
        let rule = &mut self.counterpart.columns[column];
        rule.terms = terms;
        rule.keeps = [keeps_base && rule.direction > 0.0, keeps_base && rule.direction < 0.0];
        for &(constraint, value) in entries.iter().chain(&rule.bounding.clone()) {
            self.in_rows_of(constraint, |writer, rows| writer.write_terms(constraint, rows, column, value))?;
        }
        self.lp.check_limits(self.scope.control)
    }

    /// Lets `write` add to the rows of a constraint, if the LP holds that constraint.
    fn in_rows_of(
        &mut self,
        constraint: usize,
        write: impl FnOnce(&mut Self, &mut ConstraintRows) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let Some(mut rows) = self.counterpart.rows[constraint].take() else { return Ok(()) };
        let outcome = write(self, &mut rows);
        self.counterpart.rows[constraint] = Some(rows);
        outcome
    }

    fn add_constraint(&mut self, index: usize) -> Result<(), Stop> {
        let (constraint, columns) = (&self.scope.constraints.list[index], &mut self.counterpart.columns);
        let by_recourse: f64 = constraint.recourse.iter().map(|&(column, value)| value * columns[column].base).sum();
        let (by_scenario, plan_entries) = constraint.link.at_scenario(&self.counterpart.unit_box.origins);
        let side = constraint.side - by_recourse - by_scenario;
        let head = self.lp.add_row((if constraint.is_equation { side } else { f64::NEG_INFINITY }, side));
        plan_entries.into_iter().for_each(|(column, value)| self.lp.add_entry(head, column, value));
        match constraint.source {
            Source::Cost => self.lp.add_entry(head, self.lp.worst_cost, -1.0),
            Source::Row { .. } | Source::Derived => self.add_elastic(head, constraint.is_equation),
            Source::Bound { column, sign } => columns[column].bounding.push((index, sign)),
        }
        let mut rows = ConstraintRows { source: constraint.source, head, slopes: Vec::new(), prices: Vec::new() };
        for &(column, _) in &constraint.link.uncertain {
            if self.counterpart.unit_box.widths[column] > 0.0 {
                self.slope_row(index, &mut rows, column)?;
            }
        }
        for term in &constraint.link.products {
            let width = self.counterpart.unit_box.widths[term.uncertain];
            if width > 0.0 {
                let row = self.slope_row(index, &mut rows, term.uncertain)?;
                self.lp.add_entry(row, term.first, term.coefficient * width);
            }
        }
        for &(column, value) in &constraint.recourse {
            self.write_terms(index, &mut rows, column, value)?;
        }
        self.counterpart.rows[index] = Some(rows);
        self.lp.check_limits(self.scope.control)
    }

    fn add_elastic(&mut self, row: usize, is_two_way: bool) {
        let Some(penalty) = self.counterpart.penalty else { return };
        for sign in [-1.0, 1.0].into_iter().take(1 + usize::from(is_two_way)) {
            let column = self.lp.add_column(penalty, NONNEGATIVE);
            self.lp.add_entry(row, column, sign);
            self.counterpart.elastic.push(column);
        }
    }

    /// Enters the terms of a recourse column, times `value`, in the rows of a constraint.
    fn write_terms(
        &mut self,
        constraint: usize,
        rows: &mut ConstraintRows,
        column: usize,
        value: f64,
    ) -> Result<(), Stop> {
        let rule = &self.counterpart.columns[column];
        let (terms, value) = (rule.terms.clone(), value * rule.direction);
        for (weight, term) in terms.as_deref().unwrap_or_default() {
            self.counterpart.work += WORK_PER_ENTRY * (1 + term.slopes.len() as u64);
            self.lp.add_entry(rows.head, *weight, value * term.constant);
            for &(at, slope) in &term.slopes {
                let row = self.slope_row(constraint, rows, at)?;
                self.lp.add_entry(row, *weight, value * slope);
            }
        }
        self.lp.check_limits(self.scope.control)
    }

    /// The row for one constraint's slope in one column, which is made if need be.
    fn slope_row(&mut self, constraint: usize, rows: &mut ConstraintRows, column: usize) -> Result<usize, Stop> {
        if let Some(slope) = rows.slope(column) {
            return Ok(slope.row);
        }
        let block = self.scope.set.place[column].0;
        if self.counterpart.unit_box.is_whole[block] {
            for &other in &self.scope.set.blocks[block].columns {
                if other != column && self.counterpart.unit_box.widths[other] > 0.0 {
                    self.add_slope(constraint, rows, other)?;
                }
            }
        }
        self.add_slope(constraint, rows, column)
    }

    fn add_slope(&mut self, index: usize, rows: &mut ConstraintRows, column: usize) -> Result<usize, Stop> {
        let (constraint, width) = (&self.scope.constraints.list[index], self.counterpart.unit_box.widths[column]);
        let own = constraint.link.uncertain.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1 * width);
        let (row, peak) = (self.lp.add_row(ZERO), self.lp.add_column(0.0, ZERO));
        let slope = Slope { row, peak, own, is_equation: constraint.is_equation };
        self.lp.add_entry(row, self.lp.one, own);
        self.lp.add_entry(row, peak, -1.0);
        slope.place(self.lp, self.counterpart.positions[column]);
        self.counterpart.slopes_of_column[column].push(slope);
        if constraint.is_equation {
            self.add_elastic(row, true);
        }
        self.lp.add_entry(rows.head, peak, 1.0);
        rows.slopes.insert(rows.slopes.partition_point(|entry| entry.0 < column), (column, slope));
        let (block, place) = self.scope.set.place[column];
        for &(set_row, value) in &self.scope.structures[block].columns[place] {
            let at = rows.prices.partition_point(|entry| entry.0 < (block, set_row));
            if rows.prices.get(at).is_none_or(|entry| entry.0 != (block, set_row)) {
                let prices = self.add_prices(rows.head, constraint.is_equation, (block, set_row));
                rows.prices.insert(at, ((block, set_row), prices));
            }
            rows.prices[at].1.iter().for_each(|&(price, sign)| self.lp.add_entry(row, price, -sign * value * width));
        }
        self.lp.check_limits(self.scope.control).map(|()| row)
    }

    /// One constraint's price columns for a row of the set.
    fn add_prices(&mut self, head: usize, is_equation: bool, (block, row): (usize, usize)) -> Prices {
        let stated = &self.scope.set.blocks[block].model.rows[row];
        // An equation can draw only on a row that holds with equality throughout.
        if is_equation && stated.lower != stated.upper {
            return Prices::new();
        }
        let unit_box = &self.counterpart.unit_box;
        let (is_whole, sides) = (unit_box.is_whole[block], unit_box.rows[block][row].sides.clone());
        let add_price = |(sign, limit)| {
            let price = self.counterpart.add_weight(self.lp, is_whole.then_some((block, row, sign)));
            self.lp.add_entry(head, price, limit);
            (price, sign)
        };
        sides.into_iter().map(add_price).collect()
    }
}
