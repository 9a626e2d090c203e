//! The outer loops, one a file, and the record of a run that they all write to.

mod affine;
mod amio;
mod auto;
mod ccg;
mod ccg_alpha;
mod convex;
mod dbc;
mod ddbd;
mod driver;
mod explain;
mod partition;
mod price;
mod run;
mod scenario_loop;

pub(crate) use driver::{Solver, run_to_end};
pub(crate) use price::{MIN_DESCENT, direction_of, price_plan};
pub(crate) use run::{Ending, Run};
