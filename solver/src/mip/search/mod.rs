//! The branch-and-bound search of one problem.
//!
//! `state` holds it. `run` starts it, `epoch` shares it among forks, `explore` picks the nodes, `node` and `root` work
//! on them, and `consult` speaks to the callback. These only drive: the parts that they call know nothing of them, and
//! get the pieces that they need as arguments.

mod consult;
mod epoch;
mod explore;
mod history;
mod node;
mod root;
mod root_record;
mod run;
mod stage;
mod state;
mod turn;

pub(super) use history::{History, Interruption};
pub(super) use run::{resume, run};
pub(super) use state::Frontier;
