//! Tools that know nothing of stages.

pub(crate) mod big_m;
pub(crate) mod conflict;
mod elimination;
mod fine_sum;
mod growing_lp;
pub(crate) mod lp;
mod pace;
pub(crate) mod probe;
mod random;
mod ranked;
mod rounded_data;
pub(crate) mod sparse;
mod workers;

pub(crate) use elimination::Elimination;
pub(crate) use fine_sum::{FineSum, sides_without};
pub(crate) use growing_lp::GrowingLp;
pub(crate) use pace::Pace;
pub(crate) use random::Random;
pub(crate) use ranked::Ranked;
pub(crate) use rounded_data::room_for_rounding;
pub(crate) use workers::{Lane, Workers};
