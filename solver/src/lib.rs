#![doc = include_str!("../README.md")]

mod accurate;
mod control;
mod display;
mod factor;
#[cfg(feature = "good_lp")]
pub mod good_lp;
#[cfg(feature = "interior")]
mod interior;
pub mod io;
mod memory;
mod meter;
mod mip;
mod model;
#[cfg(feature = "parallel")]
mod pool;
mod presolve;
mod simplex;
mod solve;
mod sparse;
mod threads;

pub use control::{Control, Stop};
#[doc(hidden)]
pub use mip::symmetries;
pub use mip::{Event, GrowingSearch, Progress, Reply};
pub use model::{Column, Model, ModelError, Product, Row, Sense, Sos1, as_bound};
#[cfg(feature = "interior")]
pub use simplex::InteriorPoint;
pub use simplex::{Basis, BasisStatus, LpAlgorithm, LpStatus, Simplex, Snapshot, Variable};
pub use solve::{Options, Solution, Status, relative_gap, solve, solve_lazy, solve_with};
