//! Models that lead `auto` to each of its masters and oracles, with no route to force it.

use adaro::Part;

use super::mixes::Maker;
use super::{Case, Settings};
use crate::disguise::harsh::Recipe;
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
        Part::Restarts => (LARGE, &[purchases::stocks, padding::bulk], 10_000),
        Part::Listing | Part::SingleTree => {
            (LARGE, &[padding::market_split, padding::market_split, location::surges], 60_000)
        }
        Part::Fallback => (LARGE, &[covered_groups], 200_000),
        Part::DualMip => (LARGE, &[purchases::stocks], 5_000),
        Part::Tableau => (LARGE, &[location::surges], 3_000),
        Part::Rules | Part::CondensedRules => (LARGE, &[hinges::groups], 10_000),
        Part::Screen => (LARGE_NONCONVEX, &[padding::market_split, padding::market_split, purchases::batches], 60_000),
        Part::IntegerCopies | Part::Cells | Part::Relaxation => (SMALL_NONCONVEX, &[location::failures], 3_000),
        Part::PlanTree | Part::Dualised => (SMALL_NONCONVEX, &[purchases::offers], 3_000),
        Part::Mixtures => (Shape { has_integer_set: true, ..SMALL_NONCONVEX }, &[location::surges], 3_000),
        _ => (SMALL, &[location::surges], 3_000),
    };
    let mut dice = Dice::seeded(seed, "scene");
    let cores: Vec<Core> = makers.iter().enumerate().map(|(at, maker)| maker(&mut dice, shape).copy(at, 1.0)).collect();
    let settings = Settings { most_polls, ..Settings::default() };
    let case = Case { cores: cores.iter().collect(), recipe: Recipe::default(), settings };
    case.enter(&Core::sum(&case.cores), census);
}

/// To prove a plan feasible is here to find its exact worst case, among far too many vertices to list.
fn covered_groups(dice: &mut Dice<'_>, shape: Shape) -> Core {
    let groups = std::iter::repeat_with(|| hinges::groups(dice, shape)).filter(|core| core.optimum.is_finite());
    let cores: Vec<Core> = groups.take(3).enumerate().map(|(at, core)| core.copy(at, 1.0)).collect();
    Core::sum(&Vec::from_iter(&cores)).with_cost_as_row()
}
