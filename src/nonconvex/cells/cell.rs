//! A part of the uncertainty set, and how it splits.

use adaro_solver::{Column, Row, Status, Stop};

use crate::nonconvex::Setting;
use crate::support::lp;

/// A cell whose open sides cannot all be passed by this much holds nothing that its neighbours do not.
const MIN_DEPTH: f64 = 1e-9;
/// A continuous column is not halved once its span is this share of its range.
const MIN_SPAN: f64 = 1e-8;
/// Beside the largest of a cut, a smaller coefficient than this is rounding noise.
const NOISE: f64 = 1e-9;

/// The points of the set within some bounds and cuts.
#[derive(Clone)]
pub(super) struct Cell {
    pub(super) bounds: Vec<(f64, f64)>,
    /// Each has a largest coefficient of one. Those with a lower side are open: points on them belong elsewhere.
    pub(super) cuts: Vec<Row>,
    /// The largest factor that an open cut was divided by, and at least one.
    steepness: f64,
}

impl Cell {
    pub(super) fn whole(setting: Setting<'_>) -> Self {
        let bounds = setting.set.model.columns.iter().map(|column| (column.lower, column.upper)).collect();
        Self { bounds, cuts: Vec::new(), steepness: 1.0 }
    }

    pub(super) fn is_point(&self) -> bool {
        self.bounds.iter().all(|bounds| bounds.0 == bounds.1)
    }

    /// Whether `u`, a point of the set, is in the cell and clear of its open sides.
    pub(super) fn holds(&self, u: &[f64]) -> bool {
        self.bounds.iter().zip(u).all(|(&(lower, upper), value)| (lower..=upper).contains(value))
            && self.cuts.iter().all(|cut| (cut.lower + MIN_DEPTH..=cut.upper + MIN_DEPTH).contains(&cut.activity(u)))
    }

    /// The share of its range that is left to a column.
    pub(super) fn span(&self, setting: Setting<'_>, at: usize) -> f64 {
        let column = &setting.set.model.columns[at];
        (self.bounds[at].1 - self.bounds[at].0) / (column.upper - column.lower).max(f64::MIN_POSITIVE)
    }

    /// The parts below and above `value` in one column, unless that is too narrow to split.
    pub(super) fn split_at(&self, setting: Setting<'_>, at: usize, value: f64) -> Option<[Self; 2]> {
        let (is_integer, mut parts) = (setting.set.model.columns[at].integer, [self.clone(), self.clone()]);
        (parts[0].bounds[at].1, parts[1].bounds[at].0) =
            if is_integer { (value.floor(), value.floor() + 1.0) } else { (value, value) };
        (self.span(setting, at) > if is_integer { 0.0 } else { MIN_SPAN }).then_some(parts)
    }

    /// The part where `slope * u <= side`, and the open part beyond it, unless the slope is zero.
    pub(super) fn cut(&self, slope: &[f64], side: f64) -> Option<[Self; 2]> {
        let (size, mut parts) = (lp::max_norm(slope), [self.clone(), self.clone()]);
        let entries = || slope.iter().map(|value| value / size).enumerate().filter(|entry| entry.1.abs() > NOISE);
        parts[0].cuts.push(Row::new(f64::NEG_INFINITY, side / size, entries()));
        parts[1].cuts.push(Row::new(side / size, f64::INFINITY, entries()));
        parts[1].steepness = self.steepness.max(size);
        (side / size).is_finite().then_some(parts)
    }

    /// The point that is furthest from the open sides, or `None` if the cell is empty; and the effort.
    pub(super) fn deepest_point(&self, setting: Setting<'_>) -> Result<(Option<Vec<f64>>, u64), Stop> {
        let mut model = setting.set.model.clone();
        for (column, &(lower, upper)) in model.columns.iter_mut().zip(&self.bounds) {
            (column.lower, column.upper) = (lower, upper);
        }
        let width: f64 = self.bounds.iter().map(|bounds| bounds.1 - bounds.0).sum();
        let depth = model.add_column(Column::new(-1.0, 0.0, 1.0 + width));
        for mut cut in self.cuts.iter().cloned() {
            cut.entries.extend(cut.lower.is_finite().then_some((depth, -1.0)));
            model.add_row(cut);
        }
        let found = lp::solve(&model, &lp::mip_options(0.0, setting.control()))?;
        let point = match found.status {
            Status::Optimal if found.values[depth] * self.steepness > MIN_DEPTH => {
                Some(model.columns[..depth].iter().zip(&found.values).map(|(c, &value)| lp::snap(c, value)).collect())
            }
            Status::Optimal | Status::Infeasible => None,
            _ => return Err(lp::stop_of(&found)),
        };
        Ok((point, found.work))
    }
}
