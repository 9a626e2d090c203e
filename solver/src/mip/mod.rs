//! Branch-and-bound on integer columns and SOS-1 sets.

use crate::{Model, Options, Solution};

/// Solves a validated model.
pub(crate) fn solve(_model: &Model, _options: &Options) -> Solution {
    unimplemented!()
}
