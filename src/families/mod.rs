//! Generators for the three problem families of Bertsimas and Shtern's paper.
//!
//! Each family is a struct of settings whose default is the paper's. The same settings give the same problem on every
//! machine. Recourse columns match `y*` and uncertain ones `u*`.
//!
//! ```
//! use adaro::Stage;
//! use adaro::families::LotSizing;
//!
//! let mut family = LotSizing::default();
//! family.locations = 8;
//! family.seed = 3;
//! assert_eq!(family.generate()?.num_columns(Stage::Recourse), 8 * 7);
//! # Ok::<(), adaro::Error>(())
//! ```

mod ieee14;
mod location;
mod lot_sizing;
mod unit_commitment;

pub use location::Location;
pub use lot_sizing::LotSizing;
pub use unit_commitment::UnitCommitment;

use crate::Error;

/// Keeps a mistyped size from filling the memory: no family passes ten million nonzeros below it.
const LARGEST_SIZE: usize = 1500;

fn check_size(setting: &str, size: usize) -> Result<(), Error> {
    if (1..=LARGEST_SIZE).contains(&size) {
        return Ok(());
    }
    Err(Error::Input(format!("the number of {setting} must be between 1 and {LARGEST_SIZE}, not {size}")))
}

fn check_amount(setting: &str, amount: f64) -> Result<(), Error> {
    if amount >= 0.0 && amount.is_finite() {
        return Ok(());
    }
    Err(Error::Input(format!("the {setting} must be a finite number of at least 0, not {amount}")))
}

/// Rounds to `decimals` places, which keeps files readable and hides the last bits, where maths libraries differ.
fn rounded(value: f64, decimals: u32) -> f64 {
    let scale = 10_u64.pow(decimals) as f64;
    (value * scale).round() / scale
}

/// The places that generated data keep.
const DECIMALS: u32 = 4;

/// Uniform between two numbers, to [`DECIMALS`] places.
fn uniform(random: &mut crate::support::Random, low: f64, high: f64) -> f64 {
    rounded(low + (high - low) * random.fraction(), DECIMALS)
}
