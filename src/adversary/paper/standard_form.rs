//! The recourse of one plan in the paper's shape: `By + Cu >= c` with `y >= 0`, though equalities and free columns stay.

use adaro_solver::Column;

use crate::Stage;
use crate::context::Context;
use crate::form::SecondStage;
use crate::support::lp;
use crate::support::sparse::dot;

/// A bound further out than this is drawn in to it, since its slack would drown the column. That can only raise costs.
const FARTHEST_BOUND: f64 = 1e9;

/// Whether some bound of the recourse is drawn in, so that a `u` may have a recourse and yet none in a [`StandardForm`].
pub(crate) fn is_restricted(context: Context<'_>) -> bool {
    context.form.recourse.columns.iter().any(|column| drawn_in(column) != (column.lower, column.upper))
}

fn drawn_in(Column { lower, upper, .. }: &Column) -> (f64, f64) {
    let near = |bound: f64, limit: f64, is_far: bool| if is_far && bound.is_finite() { limit } else { bound };
    let (low, high) = (upper.min(0.0) - FARTHEST_BOUND, lower.max(0.0) + FARTHEST_BOUND);
    (near(*lower, low, *lower < low), near(*upper, high, *upper > high))
}

/// A column that is nonnegative unless it is free.
pub(super) fn signed_column(cost: f64, is_free: bool) -> Column {
    Column::new(cost, if is_free { f64::NEG_INFINITY } else { 0.0 }, f64::INFINITY)
}

/// A nonnegative or free recourse column.
pub(super) struct Variable {
    pub(super) cost: f64,
    pub(super) is_free: bool,
    /// The scaled size of one of the user's units.
    pub(super) unit: f64,
}

/// `recourse * y + uncertain * u >= side`, or the same with equality.
pub(super) struct Inequality {
    pub(super) recourse: Vec<(usize, f64)>,
    pub(super) uncertain: Vec<(usize, f64)>,
    pub(super) side: f64,
    pub(super) is_equality: bool,
    /// The scaled size of one of the user's units.
    pub(super) unit: f64,
}

/// The cost under `u` is `constant + costs * u` plus the least cost of the variables.
pub(super) struct StandardForm {
    pub(super) constant: f64,
    pub(super) costs: Vec<f64>,
    pub(super) variables: Vec<Variable>,
    pub(super) rows: Vec<Inequality>,
}

impl StandardForm {
    /// The recourse as it is.
    pub(super) fn cost(context: Context<'_>, stage: &SecondStage) -> Self {
        Self::new(context, stage, |_| false)
    }

    /// The least `alpha`, the last variable, that gives a recourse when it is added to the sides of the soft rows.
    pub(super) fn shortfall(context: Context<'_>, stage: &SecondStage, is_soft: impl Fn(usize) -> bool) -> Self {
        let mut form = Self::new(context, stage, is_soft);
        form.constant = 0.0;
        form.costs.fill(0.0);
        form.variables.iter_mut().for_each(|variable| variable.cost = 0.0);
        form.variables.push(Variable { cost: 1.0, is_free: false, unit: 1.0 });
        form
    }

    fn new(context: Context<'_>, stage: &SecondStage, is_soft: impl Fn(usize) -> bool) -> Self {
        let (recourse, units) = (&context.form.recourse, &context.form.units);
        let alpha = recourse.columns.len();
        let mut form =
            Self { constant: stage.constant, costs: stage.costs.clone(), variables: Vec::new(), rows: Vec::new() };
        // Each `y` is `origin + direction * variable`.
        let (mut origins, mut directions) = (Vec::new(), Vec::new());
        let column_units = units.to_scaled(Stage::Recourse, &vec![1.0; recourse.columns.len()]);
        for (index, (column, unit)) in recourse.columns.iter().zip(column_units).enumerate() {
            let (lower, upper) = drawn_in(column);
            let (bounds, bound) = ([(lower, 1.0), (upper, -1.0)], lp::near_bound((lower, upper)));
            let (origin, direction) = bound.unwrap_or((0.0, 1.0));
            origins.push(origin);
            directions.push(direction);
            form.constant += column.cost * origin;
            form.variables.push(Variable { cost: direction * column.cost, is_free: bound.is_none(), unit });
            for (other, sign) in bounds.into_iter().filter(|&other| other.0.is_finite() && Some(other) != bound) {
                let (recourse, side) = (vec![(index, sign * direction)], sign * (other - origin));
                let is_equality = column.lower == column.upper;
                form.rows.push(Inequality { recourse, uncertain: Vec::new(), side, is_equality, unit });
            }
        }
        for (index, (row, sides)) in recourse.rows.iter().zip(&stage.rows).enumerate() {
            let is_equality = row.lower == row.upper && !is_soft(index);
            let upper = (!is_equality).then_some((-1.0, sides.upper));
            for (sign, side) in [(1.0, sides.lower)].into_iter().chain(upper).filter(|side| side.1.is_finite()) {
                let entries = row.entries.iter().map(|&(column, value)| (column, sign * directions[column] * value));
                form.rows.push(Inequality {
                    recourse: entries.chain(is_soft(index).then_some((alpha, 1.0))).collect(),
                    uncertain: sides.entries.iter().map(|&(column, value)| (column, sign * value)).collect(),
                    side: sign * (side - dot(&row.entries, &origins)),
                    is_equality,
                    unit: units.recourse_rows[index],
                });
            }
        }
        form
    }
}
