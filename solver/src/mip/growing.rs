//! A search that is paused, grown and resumed.

use super::callback::{Event, Progress, Reply};
use super::driver::{conclude, outermost};
use super::incumbent::{Incumbent, Mode, usable_tolerance};
use super::problem::Problem;
use super::search::{self, Frontier, History};
use crate::{Column, Control, Model, ModelError, Options, Row, Solution};

/// A branch-and-bound search of a model that gains rows and continuous columns between solves.
///
/// Growth only takes solutions away, so the leaves of one solve still cover those of the next, and their bounds still
/// hold. Each [`solve`](Self::solve) goes on from those leaves, with the warm LP, the pseudocosts and the lazy rows of
/// the last. It takes the node with the best bound first, and pauses at the first solution within the gap. That
/// solution prunes nothing, and the next solve has forgotten it.
///
/// There is no presolve, no cutting plane and no heuristic, so this suits many solves with few integer columns.
///
/// ```
/// use adaro_solver::{Column, GrowingSearch, Model, Options, Row};
///
/// // Buy whole crates at 3 each. They must cover each demand that comes to light, but for 1 that can be borrowed.
/// let mut model = Model::default();
/// let crates = model.add_column(Column::new(3.0, 0.0, 10.0).integer());
/// let mut search = GrowingSearch::new(model, &Options::default())?;
/// for (demand, cost) in [(2.5, 6.0), (4.5, 12.0)] {
///     let borrowed = search.num_columns();
///     let row = Row::new(demand, f64::INFINITY, [(crates, 1.0), (borrowed, 1.0)]);
///     search.grow(&[Column::new(0.0, 0.0, 1.0)], vec![row])?;
///     assert_eq!(search.solve(|_, _, _| {})?.objective, Some(cost));
/// }
/// # Ok::<(), adaro_solver::ModelError>(())
/// ```
pub struct GrowingSearch {
    /// All the columns, and the first rows. The frontier holds the later ones.
    model: Model,
    options: Options,
    frontier: Frontier,
    nodes: u64,
}

impl GrowingSearch {
    /// Sets up a search. The options' `start`, `presolve` and `symmetries_of` are not used.
    ///
    /// # Errors
    /// If the model fails [`Model::validate`], or holds a product of columns or an SOS-1 set.
    pub fn new(model: Model, options: &Options) -> Result<Self, ModelError> {
        model.validate_linear()?;
        if let Some(set) = model.sos1.first() {
            return Err(ModelError::new("SOS-1 set", &set.name, 0, "a growing search takes no sets"));
        }
        let options = Options { start: None, presolve: false, symmetries_of: None, ..options.clone() };
        // A stop could not be reported from here, so only the solves heed the control.
        let unheeded = Control::default();
        let mut frontier = Problem::new(&model, usable_tolerance(&options), &unheeded)
            .and_then(|problem| Frontier::new(problem, f64::NEG_INFINITY, &unheeded))
            .map_err(|_| ModelError::new("model", &model.name, 0, "its LP cannot be set up"))?;
        frontier.relaxation.set_control(&options.control);
        Ok(Self { model, options, frontier, nodes: 0 })
    }

    /// The number of columns, which is the index of the next one.
    pub fn num_columns(&self) -> usize {
        self.model.columns.len()
    }

    /// The deterministic effort of all solves so far.
    pub fn work(&self) -> u64 {
        self.frontier.relaxation.work()
    }

    /// Changes [`Options::gap`] for later solves.
    pub fn set_gap(&mut self, gap: f64) {
        self.options.gap = gap;
    }

    /// Appends columns, and rows over old and new columns that stay in the LP.
    ///
    /// # Errors
    /// If a column is integer or has a cost, or [`Model::validate`] would refuse a column or row. Nothing is added then.
    pub fn grow(&mut self, columns: &[Column], rows: Vec<Row>) -> Result<(), ModelError> {
        if let Some(offset) = columns.iter().position(|column| column.integer || column.cost != 0.0) {
            let fault = "a column that is added to a search must be continuous, and have no cost";
            return Err(ModelError::new("column", &columns[offset].name, self.num_columns() + offset, fault));
        }
        self.frontier.relaxation.grow(columns, rows)?;
        self.model.columns.extend_from_slice(columns);
        Ok(())
    }

    /// Adds rows as [`Reply::add_row`] does: they enter the LP when violated, and leave when long slack.
    ///
    /// # Errors
    /// If [`Model::validate`] would refuse a row. None is added then.
    pub fn add_lazy_rows(&mut self, rows: Vec<Row>) -> Result<(), ModelError> {
        self.frontier.relaxation.add_lazy_rows(rows)
    }

    /// Solves the model as it now stands, with a callback as in [`solve_lazy`](crate::solve_lazy).
    ///
    /// However this ends, the search can be resumed. Nodes, pivots and work count from its creation, and a cutoff holds
    /// for all later solves.
    ///
    /// # Errors
    /// If the callback adds a row that [`Model::validate`] would refuse.
    pub fn solve(
        &mut self,
        mut callback: impl FnMut(Event<'_>, &Progress, &mut Reply),
    ) -> Result<Solution, ModelError> {
        let mut incumbent = Incumbent::new(&self.model, &self.options, Mode::Growing);
        incumbent.enter(&self.frontier.relaxation.problem);
        let mut history = History::new(outermost());
        history.effort.nodes = self.nodes;
        let end = search::resume(&mut self.frontier, &mut incumbent, &mut history, Some(&mut callback));
        let cutoff = incumbent.cutoff();
        let solution = conclude(incumbent, &history, end);
        (self.nodes, self.options.cutoff) = (history.effort.nodes, cutoff);
        solution
    }
}
