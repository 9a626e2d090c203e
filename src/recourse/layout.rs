//! Which rows the recourse LP needs.
//!
//! Once `x` and `u` are fixed, a row with a single `y` is only a bound on it, and rows whose `y` terms are multiples of
//! one another are only sides of one row. So every recourse row bounds one *variable*: a column of the LP, or a row.

use std::collections::HashMap;

use adaro_solver::{Model, Row};

pub(super) const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// The tightest bound on one side of a variable: its own bound, or a row with its coefficient.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub(super) value: f64,
    pub(super) row: Option<usize>,
    pub(super) coefficient: f64,
}

pub(super) struct Layout {
    /// The LP. Its rows have no sides yet.
    pub(super) model: Model,
    /// For each recourse row, its variable. The LP's columns come first, then its rows.
    pub(super) variables: Vec<usize>,
    /// For each variable, the recourse rows that are multiples of it, with their factors.
    pub(super) bounding: Vec<Vec<(usize, f64)>>,
    /// Whether any row bounds a column.
    pub(super) has_bounding_singletons: bool,
}

impl Layout {
    pub(super) fn new(recourse: &Model) -> Self {
        let mut model = Model::default();
        model.columns.clone_from(&recourse.columns);
        let (mut variables, mut bounding) = (Vec::new(), vec![Vec::new(); model.columns.len()]);
        let mut known: HashMap<Vec<(usize, u64)>, (usize, f64)> = HashMap::new();
        for (index, row) in recourse.rows.iter().enumerate() {
            let (variable, factor) = if let [entry] = row.entries[..] {
                entry
            } else {
                let lead = row.entries.first().map_or(1.0, |entry| entry.1);
                let shape = row.entries.iter().map(|&(column, value)| (column, (value / lead).to_bits())).collect();
                let &mut (variable, first_lead) = known.entry(shape).or_insert_with(|| {
                    model.add_row(Row::new(f64::NEG_INFINITY, f64::INFINITY, row.entries.clone()));
                    bounding.push(Vec::new());
                    (bounding.len() - 1, lead)
                });
                (variable, lead / first_lead)
            };
            variables.push(variable);
            bounding[variable].push((index, factor));
        }
        let has_bounding_singletons = variables.iter().any(|&variable| variable < model.columns.len());
        Self { model, variables, bounding, has_bounding_singletons }
    }

    /// The bounds of a variable, given the `sides` of each recourse row.
    ///
    /// A row wins a tie against the column's own bound, since its multiplier says more about `x` and `u`.
    pub(super) fn bounds(&self, variable: usize, sides: impl Fn(usize) -> (f64, f64)) -> (Bound, Bound) {
        let own = |value| Bound { value, row: None, coefficient: 1.0 };
        let (lower, upper) = self.model.columns.get(variable).map_or(FREE, |column| (column.lower, column.upper));
        let (mut lower, mut upper) = (own(lower), own(upper));
        for &(row, coefficient) in &self.bounding[variable] {
            let (low, high) = sides(row);
            let (low, high) = if coefficient > 0.0 { (low, high) } else { (high, low) };
            if low / coefficient >= lower.value {
                lower = Bound { value: low / coefficient, row: Some(row), coefficient };
            }
            if high / coefficient <= upper.value {
                upper = Bound { value: high / coefficient, row: Some(row), coefficient };
            }
        }
        (lower, upper)
    }

    /// The LP's row that `variable` is, unless it is a column.
    pub(super) fn row_of(&self, variable: usize) -> Option<usize> {
        variable.checked_sub(self.model.columns.len())
    }
}

#[cfg(test)]
mod tests {
    use adaro_solver::Column;

    use super::*;

    #[test]
    fn multiples_share_a_row_and_singletons_need_none() {
        let mut model = Model::default();
        model.columns = vec![Column::new(0.0, 0.0, 1.0); 2];
        let rows = [vec![(0, 1.0), (1, 2.0)], vec![(1, 3.0)], vec![(0, -2.0), (1, -4.0)], vec![(0, 1.0), (1, 3.0)]];
        model.rows = rows.map(|entries| Row::new(0.0, 1.0, entries)).into();
        let layout = Layout::new(&model);
        assert_eq!((layout.model.rows.len(), &layout.variables[..]), (2, &[2, 1, 2, 3][..]));
        assert_eq!(layout.bounding[2], [(0, 1.0), (2, -2.0)]);
    }
}
