//! The persistent revised simplex solver.
//!
//! From the bottom up: `problem` holds the scaled data; `header`, `values` and `prices` each own one maintained
//! quantity; `vertex` keeps those in step; `dual` and `primal` move the vertex; `driver` lets them take turns.
//! `embedding` and `crossover` lead to the interior-point method and back. `solver`, `edit`, `basis`, `cold`,
//! `race` and `safe_bound` are the public interface.

mod basis;
mod cells;
mod cold;
#[cfg(feature = "interior")]
mod crossover;
mod degeneracy;
mod driver;
mod dual;
mod dual_weights;
mod edit;
#[cfg(feature = "interior")]
mod embedding;
mod far;
mod farkas;
mod header;
mod nonbasic_rows;
mod prices;
mod primal;
mod primal_weights;
mod problem;
#[cfg(feature = "interior")]
mod race;
mod ratio;
mod report;
mod row_product;
mod run;
mod safe_bound;
mod scaling;
mod shortlist;
mod solver;
mod status;
mod tolerance;
mod values;
mod vertex;

pub use header::Snapshot;
#[cfg(feature = "interior")]
pub use race::InteriorPoint;
pub use solver::Simplex;
pub use status::{Basis, BasisStatus, LpAlgorithm, LpStatus, Variable};
