//! The best recourse for one plan under one scenario.

mod lp;

pub(crate) use lp::{Priced, RecourseLp};
