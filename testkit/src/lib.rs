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

mod census;
mod dice;
pub mod disguise;
pub mod faults;
pub mod generate;
mod known;
pub mod properties;
pub mod reference;
mod shrink;

use adaro::Stage;
use adaro_solver::{Model, Row};

pub use census::{Census, Usage};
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

/// How the names of a stage's columns start.
fn letter_of(stage: Stage) -> char {
    match stage {
        Stage::First => 'x',
        Stage::Uncertain => 'u',
        Stage::Recourse => 'y',
    }
}

/// The stage whose columns alone make up each row, or else the recourse.
fn owners_of(model: &Model) -> Vec<Stage> {
    let stages = stages_of(model);
    let owner = |row: &Row| {
        let held = row.entries.iter().filter(|entry| entry.1 != 0.0).map(|entry| stages[entry.0]);
        held.reduce(|a, b| if a == b { a } else { Stage::Recourse }).unwrap_or(Stage::First)
    };
    let mut owners: Vec<Stage> = model.rows.iter().map(owner).collect();
    model.products.iter().filter_map(|product| product.row).for_each(|row| owners[row] = Stage::Recourse);
    owners
}

fn is_staged(model: &Model) -> bool {
    stages_of(model).iter().any(|&stage| stage != Stage::First)
}

fn is_lp(model: &Model) -> bool {
    model.sos1.is_empty() && !model.columns.iter().any(|column| column.integer)
}
