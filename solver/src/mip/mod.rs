//! Branch-and-cut on integer columns and SOS-1 sets. `docs/engine-mip.md` has the overview.

mod branching;
mod callback;
mod candidates;
mod cuts;
mod domain;
mod driver;
mod effort;
mod growing;
mod heuristics;
mod incumbent;
mod mirrors;
mod problem;
mod pseudocosts;
mod random;
mod relaxation;
mod rows;
mod search;
mod sparse;
mod symmetry;
mod tree;
mod unbounded;
mod violation;

pub use callback::{Event, Progress, Reply};
pub(crate) use driver::{solve, solve_lazy};
pub use growing::GrowingSearch;
pub use symmetry::symmetries;
