//! The Newton equations `A' dy - D dx = f` and `A dx + r dy = g`, for a positive diagonal `D` and a tiny `r`.
//!
//! Short columns are eliminated beforehand, as in the normal equations. A long one would fill those, so it stays an
//! unknown of its own. The matrix is then quasi-definite, and has LDL' factors in any order (Vanderbei, 1995).

use std::sync::Arc;

use super::cholesky::Cholesky;
use super::form::{Form, advance, norm};
use super::ordering::{Ordered, Pattern};
use crate::Stop;
use crate::meter::Meter;
use crate::sparse::{Compressed, Entry, add_multiple, dot};

/// Columns are long from this multiple of the mean length on. The second is tried if the factors turn out dear.
const LONG_MULTIPLES: [usize; 2] = [20, 3];

/// The factors are dear if they take this many times the work of ordering.
const DEAR_MULTIPLE: usize = 2;

/// Whatever the mean, the short columns' products may take this many multiplications for each entry of the matrix.
const MAX_SHORT_LENGTH: usize = 200;

/// The `r` of the equations, which keeps dependent rows from making them singular.
const ROW_REGULARISATION: f64 = 1e-10;

/// The diagonal is raised by this share, so that cancellation leaves a pivot its sign.
const DIAGONAL_MARGIN: f64 = 1e-14;

const MAX_REFINEMENTS: usize = 3;

/// Refinement ends once a step shrinks the residual by less than this factor.
const USEFUL_SHRINKAGE: f64 = 0.2;

/// Which columns are eliminated, and the order in which to factorise what is left.
#[derive(Debug)]
pub(super) struct Layout {
    /// By row, the entries of the short columns.
    short_rows: Compressed,
    /// The matrix, with each column's rows rising.
    columns: Compressed,
    long_columns: Vec<usize>,
    ordered: Arc<Ordered>,
    assembly_work: usize,
}

/// The entries of a sorted column up to `row`.
fn down_to(column: &[Entry], row: usize) -> impl Iterator<Item = &Entry> {
    column.iter().take_while(move |entry| entry.index() <= row)
}

impl Layout {
    pub(super) fn new(form: &Form, meter: &mut Meter) -> Result<Self, Stop> {
        let mean = form.columns.num_entries().div_ceil(form.num_columns().max(1));
        let [usual, strict] = LONG_MULTIPLES.map(|multiple| (multiple * mean).min(MAX_SHORT_LENGTH));
        let first = Self::with_limit(form, usual, meter)?;
        let differs =
            (0..form.num_columns()).any(|column| (strict + 1..=usual).contains(&form.columns.line(column).len()));
        if !differs || first.factorise_work() < DEAR_MULTIPLE * first.ordered.pattern.ordering_work() {
            return Ok(first);
        }
        let second = Self::with_limit(form, strict, meter)?;
        // The normal equations are the more stable, so they are given up only for a clear gain.
        Ok(if 2 * second.factorise_work() < first.factorise_work() { second } else { first })
    }

    fn with_limit(form: &Form, limit: usize, meter: &mut Meter) -> Result<Self, Stop> {
        let (mut short_rows, mut columns) = (Compressed::default(), Compressed::default());
        short_rows.transpose_from(&form.columns, form.num_rows());
        meter.poll_before(0)?;
        columns.transpose_from(&short_rows, form.num_columns());
        meter.poll_before(0)?;
        short_rows.retain(|entry| columns.line(entry.index()).len() <= limit);
        let long_columns: Vec<_> =
            (0..form.num_columns()).filter(|&column| columns.line(column).len() > limit).collect();
        let mut pattern = Pattern { starts: vec![0], rows: Vec::new() };
        let (mut last_seen, mut assembly_work) = (vec![usize::MAX; form.num_rows()], 3 * form.pass_work());
        for row in 0..form.num_rows() {
            let (start, mut work) = (pattern.rows.len(), 0);
            last_seen[row] = row;
            for entry in short_rows.line(row).iter().flat_map(|entry| down_to(columns.line(entry.index()), row)) {
                if std::mem::replace(&mut last_seen[entry.index()], row) != row {
                    pattern.rows.push(entry.index());
                }
                work += 2;
            }
            pattern.rows[start..].sort_unstable();
            pattern.rows.push(row);
            pattern.starts.push(pattern.rows.len());
            assembly_work += work;
            meter.add(5 * work);
            meter.poll_if_due()?;
        }
        for (unknown, &column) in (form.num_rows()..).zip(&long_columns) {
            pattern.rows.extend(columns.line(column).iter().map(|entry| entry.index()).chain([unknown]));
            pattern.starts.push(pattern.rows.len());
        }
        Ok(Self { short_rows, columns, long_columns, ordered: Arc::new(Ordered::new(pattern, meter)?), assembly_work })
    }

    pub(super) fn factorise_work(&self) -> usize {
        self.assembly_work + self.ordered.factorise_work()
    }

    pub(super) fn solve_work(&self) -> usize {
        self.ordered.solve_work()
    }

    /// The values that go with the pattern.
    fn assemble(&self, diagonal: &[f64], meter: &mut Meter) -> Result<Vec<f64>, Stop> {
        let (pattern, rows) = (&self.ordered.pattern, self.short_rows.num_lines());
        let (mut values, mut sums) = (Vec::with_capacity(pattern.rows.len()), vec![0.0; rows]);
        // How many entries of each column lie in the rows so far.
        let mut lengths = vec![0; diagonal.len()];
        for row in 0..rows {
            for entry in self.short_rows.line(row) {
                let factor = entry.value / diagonal[entry.index()];
                lengths[entry.index()] += 1;
                add_multiple(&mut sums, factor, &self.columns.line(entry.index())[..lengths[entry.index()]]);
            }
            sums[row] += ROW_REGULARISATION;
            let others = &pattern.rows[pattern.starts[row]..pattern.starts[row + 1]];
            values.extend(others.iter().map(|&other| std::mem::take(&mut sums[other])));
            meter.add(self.assembly_work / rows);
            meter.poll_if_due()?;
        }
        for &column in &self.long_columns {
            values.extend(self.columns.line(column).iter().map(|entry| entry.value).chain([-diagonal[column]]));
        }
        Ok(values)
    }
}

/// The factorised equations.
pub(super) struct System<'a> {
    form: &'a Form,
    layout: &'a Layout,
    cholesky: Cholesky,
    diagonal: Vec<f64>,
    /// What each unknown is scaled by, to give the matrix a unit diagonal.
    scales: Vec<f64>,
}

impl<'a> System<'a> {
    pub(super) fn new(form: &'a Form, layout: &'a Layout, threads: usize, meter: &mut Meter) -> Result<Self, Stop> {
        let cholesky = Cholesky::new(Arc::clone(&layout.ordered), form.num_rows(), threads, meter)?;
        Ok(Self { form, layout, cholesky, diagonal: Vec::new(), scales: Vec::new() })
    }

    pub(super) fn factorise(&mut self, diagonal: Vec<f64>, meter: &mut Meter) -> Result<(), Stop> {
        let Pattern { starts, rows } = &self.layout.ordered.pattern;
        let mut values = self.layout.assemble(&diagonal, meter)?;
        self.diagonal = diagonal;
        self.scales = starts[1..].iter().map(|&end| values[end - 1].abs().sqrt().recip()).collect();
        for (span, scale) in starts.windows(2).zip(&self.scales) {
            (span[0]..span[1]).for_each(|place| values[place] *= scale * self.scales[rows[place]]);
            values[span[1] - 1] *= 1.0 + DIAGONAL_MARGIN;
        }
        self.cholesky.factorise(&values, meter)
    }

    /// Returns `dx` and `dy`, refined until the rows' equations hold within `accuracy`, or as well as they can.
    pub(super) fn solve(&self, f: &[f64], g: &[f64], accuracy: f64, meter: &mut Meter) -> Result<[Vec<f64>; 2], Stop> {
        let mut best = self.solve_once(f, g, meter)?;
        let mut residuals = self.residuals(g, &best);
        for _ in 0..MAX_REFINEMENTS {
            let error = norm(&residuals);
            if error <= accuracy {
                break;
            }
            let mut column_residuals = self.form.column_residuals(f, &best[1]);
            for ((residual, weight), dx) in column_residuals.iter_mut().zip(&self.diagonal).zip(&best[0]) {
                *residual += weight * dx;
            }
            let mut refined = self.solve_once(&column_residuals, &residuals, meter)?;
            refined.iter_mut().zip(&best).for_each(|(correction, former)| advance(correction, 1.0, former));
            residuals = self.residuals(g, &refined);
            if norm(&residuals) < error {
                best = refined;
            }
            if norm(&residuals) > USEFUL_SHRINKAGE * error {
                break;
            }
        }
        Ok(best)
    }

    fn residuals(&self, g: &[f64], [dx, dy]: &[Vec<f64>; 2]) -> Vec<f64> {
        let mut residuals = self.form.row_residuals(g, dx);
        advance(&mut residuals, -ROW_REGULARISATION, dy);
        residuals
    }

    fn solve_once(&self, f: &[f64], g: &[f64], meter: &mut Meter) -> Result<[Vec<f64>; 2], Stop> {
        meter.add(4 * self.form.pass_work());
        meter.poll_if_due()?;
        let Layout { short_rows, long_columns, .. } = self.layout;
        let weighted: Vec<_> = f.iter().zip(&self.diagonal).map(|(f, weight)| f / weight).collect();
        let by_row = g.iter().enumerate().map(|(row, g)| g + dot(short_rows.line(row), &weighted));
        let right_side = by_row.chain(long_columns.iter().map(|&column| f[column]));
        let mut unknowns: Vec<_> = right_side.zip(&self.scales).map(|(value, scale)| value * scale).collect();
        self.cholesky.solve(&mut unknowns, meter);
        unknowns.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale);
        let long_values = unknowns.split_off(g.len());
        let mut dx: Vec<_> = f.iter().map(|f| -f).collect();
        unknowns.iter().enumerate().for_each(|(row, &dy)| add_multiple(&mut dx, dy, short_rows.line(row)));
        dx.iter_mut().zip(&self.diagonal).for_each(|(dx, weight)| *dx /= weight);
        long_columns.iter().zip(long_values).for_each(|(&column, value)| dx[column] = value);
        Ok([dx, unknowns])
    }
}
