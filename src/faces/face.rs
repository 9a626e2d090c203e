//! One node of a block's tree of faces, and how it splits.
//!
//! At a vertex, each continuous column is on a bound or *loose*, and the tight rows determine the loose columns.
//! So the tree decides every column, and then rows until that point is known. Integer columns are split by range.

use smallvec::SmallVec;

use super::structure::{Monotonicity, Structure};
use crate::support::lp;

/// How far a point may miss a row of the set and still count as on it.
const TOLERANCE: f64 = 1e-9;
/// The rounding error of a row's activity, as a share of its size.
const ROUNDING: f64 = 1e-14;
/// The relative error of a vertex that was found by elimination.
const SOLVE_ERROR: f64 = 1e-10;
/// A pivot this small, in a row scaled to size one, shows that the row adds no rank.
const MIN_PIVOT: f64 = 1e-10;
/// A span is not cut in two once it is this share of its column's range, so bisection ends.
const MIN_BISECTED_SHARE: f64 = 0.1;

/// The range left to a column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    /// Whether only vertices with this column strictly inside its bounds are sought.
    is_loose: bool,
}

impl Span {
    /// Whether the tree can still branch on this column.
    pub(crate) fn is_open(&self) -> bool {
        self.lower < self.upper && !self.is_loose
    }
}

/// What is decided about a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Open,
    Lower,
    Upper,
    /// Only vertices that do not need this row to be tight are sought.
    Slack,
}

/// What a face needs next.
pub(crate) enum Next {
    /// Its vertices are those of these faces, each of which is already tightened.
    Split(Children),
    /// It holds this vertex and no other.
    Vertex(Vec<f64>),
}

pub(crate) type Children = SmallVec<[Face; 3]>;

/// The vertices of a block that agree with some decisions.
#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub(crate) columns: Vec<Span>,
    pub(crate) rows: SmallVec<[Side; 16]>,
    /// Whether an open column could still be loose.
    may_loosen: bool,
}

impl Face {
    /// The vertices of the block that can be worst, or `None` if rounding makes it look empty.
    pub(crate) fn root(structure: &Structure<'_>) -> Option<Self> {
        Self::whole(structure).tightened(structure)
    }

    /// The whole block.
    pub(crate) fn whole(structure: &Structure<'_>) -> Self {
        let model = &structure.block.model;
        let columns = model.columns.iter().map(|c| Span { lower: c.lower, upper: c.upper, is_loose: false }).collect();
        let rows = model.rows.iter().map(|row| if row.lower == row.upper { Side::Upper } else { Side::Open }).collect();
        Self { columns, rows, may_loosen: !structure.has_corners_only }
    }

    /// The limits on a row's activity within this face.
    pub(crate) fn sides(&self, structure: &Structure<'_>, index: usize) -> (f64, f64) {
        let row = &structure.block.model.rows[index];
        match self.rows[index] {
            Side::Lower => (row.lower, row.lower),
            Side::Upper => (row.upper, row.upper),
            Side::Open | Side::Slack => (row.lower, row.upper),
        }
    }

    /// The face that is just this one's vertex `point`.
    pub(crate) fn pinned(&self, point: &[f64]) -> Self {
        let columns = point.iter().map(|&value| Span { lower: value, upper: value, is_loose: false }).collect();
        Self { columns, ..self.clone() }
    }

    /// Splits on an open column. The children run from its lower bound to its upper one.
    pub(crate) fn split_column(&self, structure: &Structure<'_>, column: usize) -> Children {
        let Span { lower, upper, .. } = self.columns[column];
        let span = |lower, upper, is_loose| Some(Span { lower, upper, is_loose });
        let spans = if structure.block.model.columns[column].integer {
            let middle = (0.5 * (lower + upper)).floor();
            [span(lower, middle, false), None, span(middle + 1.0, upper, false)]
        } else {
            [span(lower, lower, false), span(lower, upper, true).filter(|_| self.may_loosen), span(upper, upper, false)]
        };
        let child = |span| {
            let mut child = self.clone();
            child.columns[column] = span;
            child.tightened(structure)
        };
        spans.into_iter().flatten().filter_map(child).collect()
    }

    /// Cuts an open column's span in two, where the block has too many rows for a split by vertices to pay.
    ///
    /// Each half is a polytope of its own, and a vertex of the block is a vertex of the half that holds it.
    /// `None` if this does not apply, or the span is narrow already.
    pub(crate) fn bisect(&self, structure: &Structure<'_>, column: usize) -> Option<Children> {
        let (Span { lower, upper, .. }, whole) = (self.columns[column], &structure.block.model.columns[column]);
        let has_many_rows = self.rows.len() >= self.columns.len().max(3);
        let is_wide = upper - lower > MIN_BISECTED_SHARE * (whole.upper - whole.lower);
        let half = |(lower, upper)| {
            let mut child = self.clone();
            child.columns[column] = Span { lower, upper, is_loose: false };
            child.tightened(structure)
        };
        let middle = 0.5 * (lower + upper);
        (has_many_rows && is_wide && self.may_loosen && !whole.integer)
            .then(|| [(lower, middle), (middle, upper)].into_iter().filter_map(half).collect())
    }

    /// Splits on the first open column, or else on a row, or else names the face's vertex.
    pub(crate) fn next(&self, structure: &Structure<'_>) -> Next {
        if let Some(column) = self.columns.iter().position(Span::is_open) {
            return Next::Split(self.split_column(structure, column));
        }
        if let Some(point) = self.determined_point(structure) {
            return if self.holds(structure, &point) { Next::Vertex(point) } else { Next::Split(Children::new()) };
        }
        let rows = &structure.block.model.rows;
        let can_help = |&row: &usize| {
            self.rows[row] == Side::Open && rows[row].entries.iter().any(|entry| self.columns[entry.0].is_loose)
        };
        let Some(row) = (0..rows.len()).find(can_help) else { return Next::Split(Children::new()) };
        let child = |(side, limit): (Side, f64)| {
            let mut child = limit.is_finite().then(|| self.clone())?;
            child.rows[row] = side;
            child.tightened(structure)
        };
        let choices = [(Side::Lower, rows[row].lower), (Side::Upper, rows[row].upper), (Side::Slack, 0.0)];
        Next::Split(choices.into_iter().filter_map(child).collect())
    }

    /// The point that the tight rows leave, by Gauss-Jordan elimination, if they determine every loose column.
    fn determined_point(&self, structure: &Structure<'_>) -> Option<Vec<f64>> {
        let mut point: Vec<f64> = self.columns.iter().map(|span| span.lower).collect();
        let loose: SmallVec<[usize; 8]> = (0..point.len()).filter(|&column| self.columns[column].is_loose).collect();
        if loose.is_empty() {
            return Some(point);
        }
        let mut system: SmallVec<[SmallVec<[f64; 4]>; 2]> = SmallVec::new();
        for (index, row) in structure.block.model.rows.iter().enumerate() {
            if matches!(self.rows[index], Side::Lower | Side::Upper) {
                let mut equation: SmallVec<[f64; 4]> = SmallVec::from_elem(0.0, loose.len());
                for &(column, value) in row.entries.iter().filter(|entry| self.columns[entry.0].is_loose) {
                    equation[loose.partition_point(|&other| other < column)] = value;
                }
                let size = lp::max_norm(&equation);
                if size > 0.0 {
                    equation.push(self.sides(structure, index).0 - row.activity(&point));
                    system.push(equation.into_iter().map(|value| value / size).collect());
                }
            }
        }
        for step in 0..loose.len() {
            let best = (step..system.len()).max_by(|&a, &b| system[a][step].abs().total_cmp(&system[b][step].abs()));
            let best = best.filter(|&row| system[row][step].abs() > MIN_PIVOT)?;
            system.swap(step, best);
            let pivot = system[step].clone();
            for (_, equation) in system.iter_mut().enumerate().filter(|pair| pair.0 != step) {
                let factor = equation[step] / pivot[step];
                equation.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
            }
        }
        for (step, &column) in loose.iter().enumerate() {
            point[column] += system[step][loose.len()] / system[step][step];
        }
        Some(point)
    }

    fn holds(&self, structure: &Structure<'_>, point: &[f64]) -> bool {
        let within = |value: f64, (lower, upper): (f64, f64)| {
            let slack = TOLERANCE.max(SOLVE_ERROR * value.abs());
            value >= lower - slack && value <= upper + slack
        };
        self.columns.iter().zip(point).all(|(span, &value)| within(value, (span.lower, span.upper)))
            && (structure.block.model.rows.iter().enumerate())
                .all(|(index, row)| within(row.activity(point), self.sides(structure, index)))
    }

    /// Draws every consequence of the decisions. `None` if no vertex that could be worst is left.
    fn tightened(mut self, structure: &Structure<'_>) -> Option<Self> {
        // Wide integer ranges can shrink by one a pass; stopping early only leaves the face larger.
        const MAX_PASSES: usize = 50;
        for pass in 0.. {
            let activity: SmallVec<[Activity; 16]> =
                (0..self.rows.len()).map(|row| self.activity(structure, row)).collect::<Option<_>>()?;
            if pass == MAX_PASSES
                || !(self.count_tight_rows(structure, &activity)?
                    || self.apply_rows(structure, &activity)?
                    || self.apply_monotonicity(structure, &activity)?)
            {
                break;
            }
        }
        Some(self)
    }

    /// The range of a row's activity, or `None` if it misses the row.
    fn activity(&self, structure: &Structure<'_>, row: usize) -> Option<Activity> {
        let (mut least, mut most, mut widest) = (0.0, 0.0, 0.0);
        for &(column, value) in &structure.block.model.rows[row].entries {
            let (a, b) = (value * self.columns[column].lower, value * self.columns[column].upper);
            let (low, high) = if value > 0.0 { (a, b) } else { (b, a) };
            (least, most, widest) = (least + low, most + high, if high - low > widest { high - low } else { widest });
        }
        let (lower, upper) = self.sides(structure, row);
        let tolerance = TOLERANCE.max(ROUNDING * f64::max(-least, most));
        (least <= upper + tolerance && most >= lower - tolerance).then_some(Activity { least, most, widest, tolerance })
    }

    /// Each loose column needs a tight row of its own. Returns whether anything changed.
    fn count_tight_rows(&mut self, structure: &Structure<'_>, activity: &[Activity]) -> Option<bool> {
        if structure.has_corners_only {
            return Some(false);
        }
        let rows = &structure.block.model.rows;
        let touches = |row: usize| {
            let Activity { least, most, tolerance, .. } = activity[row];
            (least <= rows[row].lower + tolerance, most >= rows[row].upper - tolerance)
        };
        let loose = self.columns.iter().filter(|span| span.is_loose).count();
        let able =
            (0..rows.len()).filter(|&row| self.rows[row] != Side::Slack && touches(row) != (false, false)).count();
        if loose != able {
            return (loose < able).then_some(false);
        }
        let mut changed = std::mem::take(&mut self.may_loosen);
        for (row, side) in self.rows.iter_mut().enumerate().filter(|(_, side)| **side == Side::Open) {
            *side = match touches(row) {
                (true, false) => Side::Lower,
                (false, true) => Side::Upper,
                _ => continue,
            };
            changed = true;
        }
        Some(changed)
    }

    /// Narrows columns to the room that rows leave them. Returns whether anything changed.
    fn apply_rows(&mut self, structure: &Structure<'_>, activity: &[Activity]) -> Option<bool> {
        let model = &structure.block.model;
        for (row, &Activity { least, most, widest, tolerance }) in activity.iter().enumerate() {
            let (lower, upper) = self.sides(structure, row);
            let (room_above, room_below) = (upper - least, most - lower);
            if room_above.min(room_below) + tolerance >= widest {
                continue;
            }
            let mut changed = false;
            for &(column, value) in &model.rows[row].entries {
                let span = &mut self.columns[column];
                let (rise, fall) = if value > 0.0 { (room_above, room_below) } else { (room_below, room_above) };
                let width = (span.upper - span.lower) * value.abs();
                if rise.min(fall) + tolerance >= width {
                    continue;
                }
                // With no room at all, the column is on a bound, and that vertex belongs to another face.
                let is_pinned = rise.min(fall) <= 0.5 * tolerance;
                let Span { lower, upper, is_loose } = *span;
                if model.columns[column].integer {
                    span.upper = upper.min(lower + ((rise + tolerance) / value.abs()).floor());
                    span.lower = lower.max(upper - ((fall + tolerance) / value.abs()).floor());
                } else if is_loose {
                    if is_pinned {
                        return None;
                    }
                } else if is_pinned || !self.may_loosen {
                    span.upper = if rise + tolerance < width { lower } else { upper };
                    span.lower = if fall + tolerance < width { upper } else { lower };
                }
                if span.lower > span.upper {
                    return None;
                }
                changed |= (span.lower, span.upper) != (lower, upper);
            }
            if changed {
                return Some(true);
            }
        }
        Some(false)
    }

    /// A row is tight if it alone blocks some continuous columns, and has no room for all their worsening moves.
    /// Returns whether anything changed.
    fn tighten_blocking_rows(&mut self, structure: &Structure<'_>, activity: &[Activity]) -> bool {
        let (model, mut changed) = (&structure.block.model, false);
        for (index, row) in model.rows.iter().enumerate() {
            if self.rows[index] != Side::Open {
                continue;
            }
            let (mut rise, mut fall) = (0.0, 0.0);
            for &(column, value) in &row.entries {
                if structure.columns[column].len() == 1 && !model.columns[column].integer {
                    let step = structure.worsening_sign(column)
                        * value
                        * (self.columns[column].upper - self.columns[column].lower);
                    (rise, fall) = (rise + step.max(0.0), fall + step.min(0.0));
                }
            }
            let Activity { least, most, tolerance, .. } = activity[index];
            if row.lower.is_infinite() && least + rise > row.upper + tolerance {
                (self.rows[index], changed) = (Side::Upper, true);
            } else if row.upper.is_infinite() && most + fall < row.lower - tolerance {
                (self.rows[index], changed) = (Side::Lower, true);
            }
        }
        changed
    }

    /// Some worst vertex has no worsening move left. So a column that no row can block sits on its worsening bound.
    /// Returns whether anything changed.
    fn apply_monotonicity(&mut self, structure: &Structure<'_>, activity: &[Activity]) -> Option<bool> {
        let model = &structure.block.model;
        let mut changed = self.tighten_blocking_rows(structure, activity);
        for (index, (span, column)) in self.columns.iter_mut().zip(&model.columns).enumerate() {
            let (target, edge, sign) = match structure.monotonicity[index] {
                Monotonicity::Increasing if span.lower < column.upper => (column.upper, span.upper, 1.0),
                Monotonicity::Decreasing if span.upper > column.lower => (column.lower, span.lower, -1.0),
                _ => continue,
            };
            let step = if column.integer && edge != target { 1.0 } else { 0.0 };
            let blocks = |&(row, value): &(usize, f64)| {
                let Activity { least, most, tolerance, .. } = activity[row];
                let spare =
                    if sign * value > 0.0 { model.rows[row].upper - most } else { least - model.rows[row].lower };
                if column.integer { spare + tolerance < step * value.abs() } else { spare <= tolerance }
            };
            if !structure.columns[index].iter().any(blocks) {
                if edge != target || span.is_loose {
                    return None;
                }
                (span.lower, span.upper, changed) = (target, target, true);
            }
        }
        Some(changed)
    }
}

/// What a row's activity can be within a face.
#[derive(Clone, Copy)]
struct Activity {
    least: f64,
    most: f64,
    /// The most that any one column can move it.
    widest: f64,
    tolerance: f64,
}
