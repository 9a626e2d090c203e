//! What adaro is tested against: exact reference solvers, generators driven by bytes, and the properties that tie the
//! two to the product. The fuzz targets and the seeded tests run the same [`properties`].

/// Fails the property with a message unless the condition holds. A comparison with NaN fails it too.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}

mod dice;
pub mod disguise;
pub mod faults;
pub mod generate;
pub mod properties;
pub mod reference;
mod shrink;

use adaro::Stage;
use adaro_solver::Model;

pub use dice::{Dice, seeded_bytes};

/// Nothing, or how the product broke a property.
pub type Verdict = Result<(), String>;

/// The stage of each column, by the convention of every test model: `y*` is recourse and `u*` uncertain.
pub fn stages_of(model: &Model) -> Vec<Stage> {
    let stage = |name: &str| match name.chars().next() {
        Some('y') => Stage::Recourse,
        Some('u') => Stage::Uncertain,
        _ => Stage::First,
    };
    model.columns.iter().map(|column| stage(&column.name)).collect()
}

/// The indices of one stage's columns, as [`stages_of`] assigns them.
pub fn columns_of(model: &Model, stage: Stage) -> Vec<usize> {
    stages_of(model).into_iter().enumerate().filter(|pair| pair.1 == stage).map(|pair| pair.0).collect()
}

fn is_lp(model: &Model) -> bool {
    model.sos1.is_empty() && !model.columns.iter().any(|column| column.integer)
}
