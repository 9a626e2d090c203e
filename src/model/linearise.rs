//! Replaces products of `u` with the recourse by linear terms: exactly where that can be done, and else safely.

use std::collections::BTreeMap;

use adaro_solver::{Column, Model, Row};

use super::{Problem, Stage};
use crate::support::sparse::{dot, merged, range};

const INFINITY: f64 = f64::INFINITY;
/// A wider range than this, in multiples of its largest coefficient, would be a big-M that rounding can defeat.
const MAX_REACH: f64 = 1e5;
/// An implied bound is widened by this share of its row's terms, which covers their rounding.
const BOUND_MARGIN: f64 = 1e-12;
const BOUND_PASSES: usize = 2;

type Terms = Vec<(usize, f64)>;

/// A model that gains recourse columns.
struct Draft {
    model: Model,
    stages: Vec<Stage>,
}

impl Draft {
    fn add_recourse(&mut self, lower: f64, upper: f64) -> usize {
        self.stages.push(Stage::Recourse);
        self.model.add_column(Column::new(0.0, lower, upper))
    }

    /// Adds `terms` and `constant` to a row, or to the objective.
    fn add_to(&mut self, row: Option<usize>, terms: Terms, constant: f64) {
        if let Some(row) = row.map(|row| &mut self.model.rows[row]) {
            row.entries = merged(&row.entries, terms.into_iter());
            (row.lower, row.upper) = (row.lower - constant, row.upper - constant);
        } else {
            terms.into_iter().for_each(|(column, cost)| self.model.columns[column].cost += cost);
            self.model.offset += constant;
        }
    }

    /// Terms that equal `u * factor` at both values of `u`, for a `factor` from `least` to `most` (McCormick, 1976).
    fn switched(&mut self, u: usize, factor: &Terms, (least, most): (f64, f64)) -> Terms {
        let (off, on) = (self.model.columns[u].lower, self.model.columns[u].upper);
        let part = self.add_recourse(least.min(0.0), most.max(0.0));
        for (end, sign) in [(most, 1.0), (least, -1.0)] {
            // `part` is zero while `u` is off, and `factor` while it is on.
            let rest = scaled(factor, sign).chain([(part, -sign), (u, sign * end)]);
            self.model.add_row(Row::new(-INFINITY, sign * end * on, rest));
            self.model.add_row(Row::new(-INFINITY, -sign * end * off, [(part, sign), (u, -sign * end)]));
        }
        scaled(factor, off).chain([(part, 1.0)]).collect()
    }

    /// Adds an estimate of `u * factor` that is exact where `factor` is `level`, and returns a term that covers its error.
    fn estimate(&mut self, row: Option<usize>, u: usize, factor: &Terms, level: f64) -> (usize, f64) {
        let Column { lower, upper, .. } = self.model.columns[u];
        // Over a huge range the error would be a big-M, so `factor` must keep its level.
        let is_pinned = factor.iter().any(|term| (upper - lower) * term.1.abs().min(1.0) > MAX_REACH);
        let (middle, radius) = if is_pinned { (0.0, 0.0) } else { (0.5 * (lower + upper), 0.5 * (upper - lower)) };
        let distance = self.add_recourse(0.0, if is_pinned { 0.0 } else { INFINITY });
        // It is measured in the columns' units. In those of huge costs, its rounding alone would fail the gate.
        let unit = factor.iter().fold(1.0, |size: f64, term| size.max(term.1.abs())).log2().floor().exp2();
        for sign in [1.0 / unit, -1.0 / unit] {
            self.model.add_row(Row::new(-INFINITY, sign * level, scaled(factor, sign).chain([(distance, -1.0)])));
        }
        self.add_to(row, scaled(factor, middle).chain([(u, level)]).collect(), -middle * level);
        (distance, radius * unit)
    }

    /// Makes each side of a row, or the objective, worse by `errors`.
    fn allow_for(&mut self, row: Option<usize>, errors: &Terms) {
        let Some(index) = row else { return self.add_to(None, scaled(errors, self.model.sense.sign()).collect(), 0.0) };
        let Row { lower, ref entries, .. } = self.model.rows[index];
        let lower_side = Row::new(lower, INFINITY, entries.iter().copied().chain(scaled(errors, -1.0)));
        self.model.rows.extend(lower.is_finite().then_some(lower_side));
        self.model.rows[index].lower = -INFINITY;
        self.add_to(row, errors.clone(), 0.0);
    }
}

fn scaled(terms: &Terms, factor: f64) -> impl Iterator<Item = (usize, f64)> {
    terms.iter().map(move |&(column, value)| (column, factor * value)).filter(|term| term.1 != 0.0)
}

impl Problem {
    /// The same problem without products of the recourse, if each is of a two-valued `u` and of columns with bounds.
    pub(crate) fn linearised(&self) -> Option<Self> {
        self.without_recourse_products(None).map(|pair| pair.0)
    }

    /// Like [`linearised`](Self::linearised), for a problem with no plan and with finite bounds on `u`.
    ///
    /// Any other product gives way to a cautious estimate, which is exact for the recourse of `point`. So every recourse
    /// of the result is one of this problem, at no higher cost. Also lists the `u` of those products.
    pub(crate) fn linearised_around(&self, point: &[f64]) -> Option<(Self, Vec<usize>)> {
        self.without_recourse_products(Some(point))
    }

    fn without_recourse_products(&self, point: Option<&[f64]>) -> Option<(Self, Vec<usize>)> {
        // For each row and `u`, what that multiplies.
        let mut factors: BTreeMap<_, Terms> = BTreeMap::new();
        for product in self.products().filter(|product| self.stages()[product.columns[1]] == Stage::Recourse) {
            factors
                .entry((product.row, product.columns[0]))
                .or_default()
                .push((product.columns[1], product.coefficient));
        }
        let mut draft = Draft { model: self.model().clone(), stages: self.stages().to_vec() };
        draft.model.products.retain(|product| product.columns.iter().all(|&at| self.stages()[at] != Stage::Recourse));
        let bounds = if factors.is_empty() { Vec::new() } else { self.implied_bounds() };
        let (mut errors, mut estimated) = (BTreeMap::<_, Terms>::new(), Vec::new());
        for ((row, u), factor) in factors {
            let (factor, column) = (merged(&[], factor.into_iter()), &self.model().columns[u]);
            let (least, most) = range(factor.iter().copied(), &bounds);
            let reach = MAX_REACH * factor.iter().fold(0.0, |size, term| term.1.abs().max(size));
            let is_switch = column.integer && column.lower.fract() == 0.0 && column.upper == column.lower + 1.0;
            if column.lower == column.upper {
                draft.add_to(row, scaled(&factor, column.lower).collect(), 0.0);
            } else if is_switch && -reach <= least && least <= most && most <= reach {
                let terms = draft.switched(u, &factor, (least, most));
                draft.add_to(row, terms, 0.0);
            } else {
                let error = draft.estimate(row, u, &factor, dot(&factor, point?));
                errors.entry(row).or_default().push(error);
                estimated.push(u);
            }
        }
        errors.iter().for_each(|(&row, errors)| draft.allow_for(row, errors));
        // A row whose products were all with a `u` fixed at zero may be left with only `u`, and is still not the set's.
        let zero = draft.add_recourse(0.0, 0.0);
        for index in self.rows_of(Stage::Recourse) {
            let entries = &mut draft.model.rows[index].entries;
            if entries.iter().all(|entry| entry.1 == 0.0 || draft.stages[entry.0] == Stage::Uncertain) {
                entries.push((zero, 1.0));
            }
        }
        Some((Self::derived(draft.model, draft.stages), estimated))
    }

    /// The columns, with the bounds on the recourse that rows without products imply.
    fn implied_bounds(&self) -> Vec<Column> {
        let model = self.model();
        let mut columns: Vec<_> = model.columns.iter().map(|c| Column::new(0.0, c.lower, c.upper)).collect();
        let mut is_linear = vec![true; model.rows.len()];
        self.products().filter_map(|product| product.row).for_each(|row| is_linear[row] = false);
        for _ in 0..BOUND_PASSES {
            for row in self.rows_of(Stage::Recourse).filter(|&row| is_linear[row]).map(|row| &model.rows[row]) {
                for (side, sign) in [(row.upper, 1.0), (-row.lower, -1.0)] {
                    let terms: Terms = scaled(&row.entries, sign).collect();
                    self.tighten(&terms, side, &mut columns);
                }
            }
        }
        columns
    }

    /// Narrows each recourse column to what `terms <= side` leaves it when the other terms are at their least.
    fn tighten(&self, terms: &Terms, side: f64, columns: &mut [Column]) {
        let least = terms.iter().map(|&term| range([term], columns).0);
        let least: Vec<f64> = least.map(|term| term - BOUND_MARGIN * term.abs()).collect();
        // The others are summed from both ends: taking a term with a huge bound out of the total would leave only rounding.
        let mut after = vec![0.0; terms.len() + 1];
        (0..terms.len()).rev().for_each(|index| after[index] = after[index + 1] + least[index]);
        let mut room = side + if terms.len() > 1 { BOUND_MARGIN * side.abs() } else { 0.0 };
        if room < after[0] {
            return;
        }
        for (index, &(at, value)) in terms.iter().enumerate() {
            let (column, end) = (&mut columns[at], (room - after[index + 1]) / value);
            match self.stages()[at] {
                Stage::Recourse if value > 0.0 => column.upper = column.upper.min(end),
                Stage::Recourse => column.lower = column.lower.max(end),
                _ => {}
            }
            room -= least[index];
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Builder;

    #[test]
    fn the_error_of_an_estimate_is_measured_in_the_units_of_its_columns() {
        let mut model = Builder::new();
        let (price, amount) = (model.uncertain("price", 0.0..=1e-3), model.recourse("amount", 0.0..=1.0));
        model.minimize(4e12 * price * amount);
        let (linear, estimated) = model.build().unwrap().linearised_around(&[0.0, 0.5]).unwrap();
        assert_eq!(estimated, [0]);
        let mut entries = linear.model().rows.iter().flat_map(|row| &row.entries);
        assert!(linear.model().rows.len() == 2 && entries.all(|entry| (1.0..2.0).contains(&entry.1.abs())));
    }
}
