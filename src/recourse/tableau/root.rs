//! The dense tableau of the recourse LP at the lowest corner of the set.

use adaro_solver::{LpStatus, Model, Simplex, Stop, Variable};

use super::super::layout::{FREE, Layout};
use super::pivots::{Matrix, Point};
use crate::context::Context;
use crate::form::SecondStage;
use crate::support::{Random, lp};

/// The largest tableau, in entries. Each takes 16 bytes.
const MAX_ENTRIES: usize = 4_000_000;
/// The most entries that are worked out for it, those of basic and constant variables included.
const MAX_SCANNED: usize = 16 * MAX_ENTRIES;
/// Moving a column off its bound costs about this share of the least true cost. Without that, ties would lead to
/// wasteful recourses, which leave no room for the next column that is raised.
const NUDGE: f64 = 1e-5;

/// A basis with its tableau, and the recourse that it stands for.
pub(super) struct Root {
    pub(super) matrix: Matrix,
    pub(super) point: Point,
    /// The variable at each place: those in the basis, those outside it that can move, and the rest.
    pub(super) variables: Vec<usize>,
    pub(super) bounds: Vec<(f64, f64)>,
    pub(super) work: u64,
}

impl Root {
    /// `None` if there is no best recourse under `u`, or the tableau would be too large.
    pub(super) fn new(
        context: Context<'_>,
        layout: &Layout,
        stage: &SecondStage,
        u: &[f64],
    ) -> Result<Option<Self>, Stop> {
        let (columns, height) = (layout.model.columns.len(), layout.model.rows.len());
        let bounds_by = |variable: usize, sides: &dyn Fn(usize) -> (f64, f64)| {
            let (lower, upper) = layout.bounds(variable, sides);
            (lower.value, upper.value)
        };
        let bounds: Vec<_> = (0..columns + height).map(|at| bounds_by(at, &|row| stage.sides(row, u))).collect();
        let is_constant = |&variable: &usize| {
            let certain = |row: usize| if stage.rows[row].entries.is_empty() { stage.sides(row, u) } else { FREE };
            let (lower, upper) = bounds_by(variable, &certain);
            lower >= upper
        };
        let (constant, movable): (Vec<usize>, Vec<usize>) = (0..bounds.len()).partition(is_constant);
        if height * movable.len().saturating_sub(height) > MAX_ENTRIES || height * bounds.len() > MAX_SCANNED {
            return Ok(None);
        }
        let model = nudged(&layout.model, &bounds);
        let mut lp = lp::build(&model, context.control)?;
        if lp.solve() != LpStatus::Optimal {
            return context.control.poll().map(|()| None);
        }
        let index_of = |variable| match variable {
            Variable::Column(column) => column,
            Variable::Row(row) => columns + row,
        };
        let mut variables: Vec<usize> = (0..height).map(|position| index_of(lp.basic_variable(position))).collect();
        let mut is_basic = vec![false; bounds.len()];
        variables.iter().for_each(|&variable| is_basic[variable] = true);
        variables.extend(movable.into_iter().filter(|&variable| !is_basic[variable]));
        let slots = height..variables.len();
        if height * slots.len() > MAX_ENTRIES {
            return Ok(None);
        }
        variables.extend(constant.into_iter().filter(|&variable| !is_basic[variable]));

        let (values, prices) = ([lp.values(), lp.row_activities()].concat(), [lp.reduced_costs(), lp.duals()].concat());
        let point = Point {
            values: variables.iter().map(|&variable| values[variable]).collect(),
            prices: variables[slots.clone()].iter().map(|&variable| prices[variable]).collect(),
        };
        let matrix = tableau_of(context, &mut lp, &model, &variables[slots.clone()])?;
        Ok(Some(Self {
            matrix,
            point,
            bounds: variables.iter().map(|&variable| bounds[variable]).collect(),
            variables,
            work: lp.work() + (4 * height * slots.len()) as u64,
        }))
    }
}

/// The LP with these bounds on its variables, and a small cost on leaving a bound.
fn nudged(model: &Model, bounds: &[(f64, f64)]) -> Model {
    let (mut model, mut random) = (model.clone(), Random::new(0));
    let costs = model.columns.iter().map(|column| column.cost.abs()).filter(|&cost| cost > 0.0);
    let nudge = costs.reduce(f64::min).map_or(1.0, |least| NUDGE * least);
    for (column, &(lower, upper)) in model.columns.iter_mut().zip(bounds) {
        (column.lower, column.upper) = (lower.min(upper), upper);
        let direction = f64::from(lower >= 0.0) - f64::from(upper <= 0.0);
        column.cost += direction * nudge * (1.0 + 0.1 * random.fraction());
    }
    for (row, &(lower, upper)) in model.rows.iter_mut().zip(&bounds[model.columns.len()..]) {
        (row.lower, row.upper) = (lower.min(upper), upper);
    }
    model
}

/// How each basic variable of `lp` moves with each of `slots`.
fn tableau_of(context: Context<'_>, lp: &mut Simplex, model: &Model, slots: &[usize]) -> Result<Matrix, Stop> {
    let (columns, height) = (model.columns.len(), model.rows.len());
    let (mut entries, mut inverse, mut rates) = (Vec::new(), Vec::new(), vec![0.0; columns + height]);
    for position in 0..height {
        lp.basis_inverse_row(position, &mut inverse);
        context.control.poll()?;
        rates.fill(0.0);
        for &(row, weight) in &inverse {
            model.rows[row].entries.iter().for_each(|&(column, value)| rates[column] -= weight * value);
            rates[columns + row] = weight;
        }
        entries.extend(slots.iter().map(|&variable| rates[variable]));
    }
    Ok(Matrix::new(entries, height, slots.len()))
}
