//! Models that lead `auto` to each of its masters and oracles, with no route to force it.

use adaro::Part;

use super::mixes::Maker;
use super::{Case, Settings};
use crate::disguise::harsh::Recipe;
use crate::known::padding::market_split;
use crate::known::{Core, Shape, hinges, location, padding, purchases};
use crate::{Census, Dice};

const SMALL: Shape = Shape { is_large: false, is_nonconvex: false, has_integer_set: false };
const LARGE: Shape = Shape { is_large: true, ..SMALL };
const SMALL_NONCONVEX: Shape = Shape { is_nonconvex: true, ..SMALL };
const LARGE_NONCONVEX: Shape = Shape { is_large: true, is_nonconvex: true, has_integer_set: true };

/// Judges one undisguised model that is likely to need `part`. The run ends soon after that would have had its turn.
pub fn lead_to(part: Part, seed: u64, census: &mut Census) {
    let (shape, makers, most_polls): (Shape, &[Maker], u64) = match part {
        Part::Cuts => (LARGE, &[location::failures], 3_000),
        Part::Restarts => (LARGE, &[market_split, padding::bulk], 10_000),
        Part::Listing => (LARGE, &[market_split, location::surges], 100_000),
        Part::SingleTree => (LARGE, &[market_split, market_split, location::surges], 60_000),
        Part::Fallback => (LARGE, &[|dice, shape| hinges::saddles(dice, shape).with_cost_as_row()], 350_000),
        Part::Tableau => (LARGE_NONCONVEX, &[purchases::batches], 5_000),
        Part::DualMip => (LARGE, &[purchases::stocks], 5_000),
        Part::Rules | Part::CondensedRules => (LARGE, &[hinges::groups, hinges::saddles], 10_000),
        Part::IntegerCopies | Part::Relaxation | Part::Cells => (SMALL_NONCONVEX, &[location::failures], 3_000),
        Part::Screen => (LARGE_NONCONVEX, &[location::failures, few_batches], 60_000),
        Part::PlanTree | Part::Dualised => (SMALL_NONCONVEX, &[purchases::offers], 3_000),
        Part::Mixtures => (SMALL_NONCONVEX, &[purchases::offers, padding::rented_room], 3_000),
        _ => (SMALL, &[location::surges], 3_000),
    };
    let mut dice = Dice::seeded(seed, "scene");
    let cores: Vec<Core> = makers.iter().enumerate().map(|(at, maker)| maker(&mut dice, shape).copy(at, 1.0)).collect();
    let settings = Settings { most_polls, ..Settings::default() };
    let case = Case { cores: cores.iter().collect(), recipe: Recipe::default(), settings };
    case.enter(&Core::sum(&case.cores), census);
}

/// Makes the relaxation loose, so that it cannot settle the model before the master has grown hard.
fn few_batches(dice: &mut Dice<'_>, shape: Shape) -> Core {
    purchases::batches(dice, Shape { is_large: false, ..shape })
}
