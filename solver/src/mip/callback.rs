//! What a search tells its caller while it runs, and what the caller may answer.

use crate::{Row, Stop};

/// Why the callback is called. Values are in the model's own columns, and objectives in its own sense.
///
/// [`solve_with`](crate::solve_with) sends only the first two. The callback always runs on the caller's thread.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// About a millisecond of work or more has passed. Sent between nodes, and between the root's rounds of cuts.
    Progress,
    /// A solution better than any before has been accepted.
    #[non_exhaustive]
    Incumbent {
        /// A value for each column.
        values: &'a [f64],
        /// The objective at those values.
        objective: f64,
    },
    /// A point that is whole, and meets the model and every row added so far. It becomes a solution unless the
    /// callback adds a row or stops the search.
    ///
    /// One of the rows should cut it off by more than the feasibility tolerance. If none does, the search branches
    /// around the point as far as it can, and may end with [`Stop::Numerical`].
    #[non_exhaustive]
    Candidate {
        /// A value for each column.
        values: &'a [f64],
        /// The objective at those values.
        objective: f64,
    },
    /// The optimum of a node's LP, which is not whole. While rows are added that cut it off, the LP is solved and shown
    /// again. Adding none is always safe.
    #[non_exhaustive]
    Fractional {
        /// A value for each column.
        values: &'a [f64],
        /// The objective at those values.
        objective: f64,
        /// The number of branchings above the node; 0 at the root.
        depth: u32,
        /// How often in a row this node's LP has been shown before.
        round: u32,
    },
    /// A node's LP is unbounded. Unless a row is added that blocks the ray, every lazy row is taken to hold along it.
    #[non_exhaustive]
    Ray {
        /// An improving direction over the columns, of unit maximum norm.
        ray: &'a [f64],
    },
}

/// Where a search stands, in the terms of [`Solution`](crate::Solution).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// A proved finite limit on the optimum.
    pub bound: Option<f64>,
    /// The objective of the best solution.
    pub objective: Option<f64>,
    /// Branch-and-bound nodes so far.
    pub nodes: u64,
    /// Deterministic effort so far, without the callback's own.
    pub work: u64,
}

/// The callback's answer to an [`Event`]. It takes effect when the callback returns.
#[derive(Debug, Default)]
pub struct Reply {
    pub(super) stop: Option<Stop>,
    pub(super) cutoffs: Vec<f64>,
    pub(super) rows: Vec<Row>,
    pub(super) offers: Vec<Vec<f64>>,
}

impl Reply {
    /// Ends the solve for this reason. Its result holds the best solution and a true bound.
    pub fn stop(&mut self, reason: Stop) {
        self.stop = Some(reason);
    }

    /// Seeks only solutions better than `cutoff` from now on. A looser cutoff than the present one is ignored.
    pub fn tighten_cutoff(&mut self, cutoff: f64) {
        self.cutoffs.push(cutoff);
    }

    /// Adds a lazy row, which every solution must meet. It enters the LP when violated, and leaves when long slack.
    ///
    /// A row that is not valid, or any row in [`solve_with`](crate::solve_with), ends the solve with an error.
    pub fn add_row(&mut self, row: Row) {
        self.rows.push(row);
    }

    /// Offers a solution, with a value for each column. The callback vouches for the rows that it has not yet added, so
    /// it is not shown as a candidate. It is ignored if it breaks the model or a row that has been added.
    pub fn offer(&mut self, values: Vec<f64>) {
        self.offers.push(values);
    }
}

pub(crate) type Callback<'a> = dyn FnMut(Event<'_>, &Progress, &mut Reply) + 'a;
