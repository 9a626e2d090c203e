//! The uncertainty set, proved nonempty and bounded, and split into blocks that share no row.

mod solver;
mod tidy;

use adaro_solver::{Control, LpStatus, Model, Options, Row, Simplex, Status, Stop};

use crate::support::big_m::shrink_big_m;
use crate::support::lp;
pub(crate) use solver::SetSolver;
pub(crate) use tidy::{absorb_bounds, tidied};

/// Values are near 8 in scaled units. A bound beyond this may be far from the set, and is replaced by the true one.
const WIDE_BOUND: f64 = 1024.0;
/// The nodes that are spent on the true bound of a column that only big-M rows hold in.
const BOUND_SEARCH_NODES: u64 = 200;

/// Why a set cannot be used.
#[derive(Clone, Debug)]
pub(crate) enum SetError {
    /// These rows and columns of the set admit no point.
    Empty {
        rows: Vec<usize>,
        columns: Vec<usize>,
    },
    Unbounded {
        column: usize,
    },
    Stopped(Stop),
}

impl From<Stop> for SetError {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// Uncertain columns that rows tie together. The set is the product of its blocks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    /// The set's columns that belong here, ascending.
    pub(crate) columns: Vec<usize>,
    /// The set's rows that belong here, ascending.
    rows: Vec<usize>,
    /// Those columns and rows, numbered within the block. Every bound is finite.
    pub(crate) model: Model,
}

impl Block {
    pub(crate) fn has_integers(&self) -> bool {
        self.model.columns.iter().any(|column| column.integer)
    }

    /// Proves the block nonempty and bounded, makes its bounds finite, and returns one of its points.
    fn settle(&mut self, control: &Control) -> Result<Vec<f64>, SetError> {
        for column in self.model.columns.iter_mut().filter(|column| column.integer) {
            (column.lower, column.upper) = ((column.lower - 1e-9).ceil(), (column.upper + 1e-9).floor());
        }
        if let Some(index) = self.model.columns.iter().position(|column| column.lower > column.upper) {
            return Err(SetError::Empty { rows: Vec::new(), columns: vec![self.columns[index]] });
        }
        let lowest: Vec<f64> = self.model.columns.iter().map(|column| column.lower).collect();
        let is_boxed = self.model.columns.iter().all(|column| {
            let reach = column.lower.abs().max(column.upper.abs());
            reach <= WIDE_BOUND || (reach.is_finite() && self.model.rows.is_empty())
        });
        if is_boxed && self.model.rows.iter().all(|row| (row.lower..=row.upper).contains(&row.activity(&lowest))) {
            return Ok(lowest);
        }
        let mut lp = Simplex::new(&self.model).map_err(|_| Stop::Numerical)?;
        lp.set_control(control.clone());
        match lp.solve() {
            LpStatus::Optimal => {}
            LpStatus::Infeasible => return Err(self.empty(lp.farkas_ray().unwrap_or_default())),
            LpStatus::Stopped(stop) => return Err(stop.into()),
            _ => return Err(Stop::Numerical.into()),
        }
        let point = lp.values().to_vec();
        self.close_bounds(&mut lp)?;
        if !self.has_integers() {
            return Ok(point);
        }
        let point = self.integer_point(control)?;
        self.close_bounds_by_search(control)?;
        Ok(point)
    }

    /// Blames the rows that the ray combines, or all of them if it names none.
    fn empty(&self, ray: &[f64]) -> SetError {
        let blamed: Vec<usize> = self.rows.iter().zip(ray).filter(|pair| *pair.1 != 0.0).map(|pair| *pair.0).collect();
        SetError::Empty { rows: if blamed.is_empty() { self.rows.clone() } else { blamed }, columns: Vec::new() }
    }

    fn close_bounds(&mut self, lp: &mut Simplex) -> Result<(), SetError> {
        for (index, column) in self.model.columns.iter_mut().enumerate() {
            for (bound, direction) in [(&mut column.lower, 1.0), (&mut column.upper, -1.0)] {
                if bound.abs() <= WIDE_BOUND {
                    continue;
                }
                lp.set_cost(index, direction);
                lp.solve();
                *bound = match lp.secure_bound() {
                    LpStatus::Optimal if lp.bound().is_finite() || bound.is_finite() => {
                        let least = if column.integer { whole_least(lp.bound()) } else { lp.bound() };
                        direction * least.max(direction * *bound)
                    }
                    LpStatus::Unbounded => return Err(SetError::Unbounded { column: self.columns[index] }),
                    LpStatus::Stopped(stop) => return Err(stop.into()),
                    _ => return Err(Stop::Numerical.into()),
                };
                lp.set_cost(index, 0.0);
            }
            if !column.integer {
                // Rounding can cross the computed bounds of a column that the rows fix.
                column.upper = column.upper.max(column.lower);
            }
        }
        Ok(())
    }

    /// Narrows the bounds that are still wide because the LP may leave a big-M switch half open.
    fn close_bounds_by_search(&mut self, control: &Control) -> Result<(), Stop> {
        let is_switch = |&(at, value): &(usize, f64)| self.model.columns[at].integer && value.abs() > WIDE_BOUND;
        if !self.model.rows.iter().flat_map(|row| &row.entries).any(is_switch) {
            return Ok(());
        }
        let mut options = lp::mip_options(0.0, control);
        options.node_limit = Some(BOUND_SEARCH_NODES);
        for index in 0..self.model.columns.len() {
            for direction in [1.0, -1.0] {
                let column = &mut self.model.columns[index];
                let bound = if direction > 0.0 { column.lower } else { column.upper };
                if bound.abs() <= WIDE_BOUND || (column.integer && column.upper - column.lower <= WIDE_BOUND) {
                    continue;
                }
                column.cost = direction;
                let found = lp::solve(&self.model, &options)?;
                control.poll()?;
                let column = &mut self.model.columns[index];
                column.cost = 0.0;
                match found.bound.map(|least| if column.integer { whole_least(least) } else { least }) {
                    Some(least) if direction > 0.0 => column.lower = least.max(column.lower).min(column.upper),
                    Some(least) => column.upper = (-least).min(column.upper).max(column.lower),
                    None => {}
                }
            }
        }
        Ok(())
    }

    fn integer_point(&self, control: &Control) -> Result<Vec<f64>, SetError> {
        let mut options = Options::default();
        options.control = control.clone();
        options.feasibility_tolerance = 1e-8;
        let found = adaro_solver::solve(&self.model, &options).map_err(|_| Stop::Numerical)?;
        match found.status {
            Status::Optimal | Status::Feasible => Ok(found.values),
            Status::Infeasible => Err(self.empty(&[])),
            _ => Err(found.stop.into()),
        }
    }
}

/// The least whole value that a computed lower `bound` allows.
fn whole_least(bound: f64) -> f64 {
    (bound - 1e-6 - 1e-11 * bound.abs()).ceil()
}

/// A nonempty, bounded uncertainty set.
#[derive(Clone, Debug)]
pub(crate) struct UncertaintySet {
    /// The whole set, with every bound finite.
    pub(crate) model: Model,
    pub(crate) blocks: Vec<Block>,
    /// For each column, its block and its index there.
    pub(crate) place: Vec<(usize, usize)>,
    /// Some point of the set.
    pub(crate) point: Vec<f64>,
}

impl UncertaintySet {
    /// The set that `stated` describes, without needless rows, loose bounds or oversized coefficients.
    pub(crate) fn tidied(stated: &Model, control: &Control) -> Result<Self, SetError> {
        let set = Self::new(&tidied(stated), control).or_else(|error| match error {
            // The message should name every row that takes part.
            SetError::Empty { .. } => Self::new(stated, control),
            error => Err(error),
        })?;
        // With the true bounds known, more rows turn out slack.
        let mut tighter = tidied(&set.model);
        shrink_big_m(&mut tighter);
        if tighter.rows == set.model.rows {
            return Ok(set);
        }
        Self::new(&tighter, control)
            .or_else(|error| if let SetError::Stopped(_) = error { Err(error) } else { Ok(set) })
    }

    /// The set that `stated` describes, row for row.
    pub(crate) fn new(stated: &Model, control: &Control) -> Result<Self, SetError> {
        let (mut blocks, place) = split(stated);
        let mut model = stated.clone();
        let mut point = vec![0.0; place.len()];
        for block in &mut blocks {
            let values = block.settle(control)?;
            for ((&column, settled), value) in block.columns.iter().zip(&block.model.columns).zip(values) {
                model.columns[column].clone_from(settled);
                point[column] = value;
            }
        }
        Ok(Self { model, blocks, place, point })
    }

    /// The vertex with the largest sum. It spends the budget, and so is a far better start than the nominal scenario.
    pub(crate) fn highest_vertex(&self, control: &Control) -> Result<Vec<f64>, Stop> {
        SetSolver::new(self, control).maximise(&vec![1.0; self.size()])
    }

    /// Whether `u`, which is within the bounds, meets the rows to the LPs' tolerance.
    pub(crate) fn holds(&self, u: &[f64]) -> bool {
        let room = lp::PRIMAL_TOLERANCE;
        self.model.rows.iter().all(|row| (row.lower - room..=row.upper + room).contains(&row.activity(u)))
    }

    /// Whether no column is integer.
    pub(crate) fn is_polytope(&self) -> bool {
        !self.blocks.iter().any(Block::has_integers)
    }

    /// Whether every column is integer.
    pub(crate) fn is_finite(&self) -> bool {
        self.model.columns.iter().all(|column| column.integer)
    }

    pub(crate) fn size(&self) -> usize {
        self.place.len()
    }
}

/// The connected components of the columns, where a row joins the columns it holds.
fn split(model: &Model) -> (Vec<Block>, Vec<(usize, usize)>) {
    let mut parent: Vec<usize> = (0..model.columns.len()).collect();
    let root = |parent: &mut [usize], mut column: usize| {
        while parent[column] != column {
            parent[column] = parent[parent[column]];
            column = parent[column];
        }
        column
    };
    for pair in model.rows.iter().flat_map(|row| row.entries.windows(2)) {
        let (a, b) = (root(&mut parent, pair[0].0), root(&mut parent, pair[1].0));
        parent[a.max(b)] = a.min(b);
    }
    let mut blocks: Vec<Block> = Vec::new();
    let mut place: Vec<(usize, usize)> = Vec::new();
    for (index, column) in model.columns.iter().enumerate() {
        // A root is the lowest column of its component, so it is placed first.
        let block = place.get(root(&mut parent, index)).map_or(blocks.len(), |place| place.0);
        if block == blocks.len() {
            blocks.push(Block::default());
        }
        blocks[block].columns.push(index);
        place.push((block, blocks[block].model.add_column(column.clone())));
    }
    for (index, row) in model.rows.iter().enumerate() {
        if let Some(&(column, _)) = row.entries.first() {
            let block = &mut blocks[place[column].0];
            block.rows.push(index);
            block.model.add_row(Row::new(row.lower, row.upper, row.entries.iter().map(|&(j, a)| (place[j].1, a))));
        }
    }
    (blocks, place)
}
