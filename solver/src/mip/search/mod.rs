//! The branch-and-bound search of one problem.
//!
//! `state` holds it. `explore` picks the nodes, `node` and `root` work on them, and `consult` speaks to the callback.
//! These only drive: the parts that they call know nothing of them, and get the pieces that they need as arguments.

mod consult;
mod explore;
mod history;
mod node;
mod root;
mod root_record;
mod stage;
mod state;

pub(super) use explore::{resume, run};
pub(super) use history::{History, Interruption};
pub(super) use state::Frontier;
