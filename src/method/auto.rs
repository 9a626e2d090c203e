//! The default method.

use adaro_solver::Stop;

use super::run::{Ending, Run};
use crate::adversary::Context;

pub(super) fn solve(_context: Context<'_>, _run: &mut Run<'_>) -> Result<Ending, Stop> {
    unimplemented!()
}

/// A scenario under which moving `x` along `ray` does not lower the cost for ever, if there is one.
pub(super) fn block_ray(_context: Context<'_>, _ray: &[f64]) -> Result<Option<Vec<f64>>, Stop> {
    unimplemented!()
}
