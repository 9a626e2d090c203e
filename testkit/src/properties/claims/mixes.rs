//! Which cores, padding and settings are drawn, and how often. The shares of the dear ones set the pace.

use adaro::{Method, Route};

use super::{Case, Settings};
use crate::disguise::harsh::Recipe;
use crate::known::{Core, Shape, blocks, hinges, location, mips, padding, purchases};
use crate::{Census, Dice, generate};

pub(super) type Maker = fn(&mut Dice<'_>, Shape) -> Core;

const CONVEX: [Maker; 6] =
    [hinges::groups, hinges::groups, hinges::alarms, location::failures, location::surges, purchases::stocks];
const NONCONVEX: [Maker; 8] = [
    hinges::groups,
    hinges::groups,
    location::failures,
    location::surges,
    purchases::batches,
    purchases::batches,
    purchases::offers,
    purchases::yields,
];

/// Each padding, with its share in a thousand small draws and in a thousand large ones.
const PADDING: [(Maker, [usize; 2]); 10] = [
    (hinges::saddles, [20, 10]),
    (padding::market_split, [60, 300]),
    (padding::bulk, [4, 100]),
    (padding::wall, [15, 150]),
    (padding::dense_recourse, [8, 150]),
    (padding::blocked_ray, [60, 80]),
    (padding::open_ray, [30, 30]),
    (padding::clash, [25, 20]),
    (padding::opposed_rows, [30, 20]),
    (padding::cancellation, [30, 40]),
];

/// Two-stage models, convex or not. Most are small, and a few are of middle size or padded.
pub fn known_two_stage(bytes: &[u8], census: &mut Census) {
    let mut dice = Dice::new(bytes);
    if dice.chance(10) {
        two_stage(&mut dice, true, (2, 4_000), census)
    } else {
        two_stage(&mut dice, false, (12, 4_000), census)
    }
}

/// Two-stage models of middle size, most of them padded.
pub fn known_large(bytes: &[u8], census: &mut Census) {
    two_stage(&mut Dice::new(bytes), true, (2, 20_000), census);
}

fn two_stage(dice: &mut Dice<'_>, is_large: bool, (cases, most_polls): (usize, u64), census: &mut Census) {
    let mut stream = Dice::seeded(dice.seed(), "two-stage");
    let is_nonconvex = dice.chance(45);
    let shape = Shape { is_large, is_nonconvex, has_integer_set: dice.chance(if is_nonconvex { 65 } else { 45 }) };
    let mut cores = Vec::new();
    if dice.chance(30) {
        let draw = if is_nonconvex { generate::nonconvex } else { generate::two_stage };
        let kinds: Vec<Core> =
            (0..if is_large { 4 } else { 1 }).filter_map(|_| blocks::two_stage(draw(dice))).collect();
        // One block without an optimum would settle a large sum alone.
        let kinds: Vec<&Core> = kinds.iter().filter(|kind| !is_large || kind.optimum.is_finite()).collect();
        let copies =
            if is_large { dice.count(4..=if is_nonconvex { 8 } else { 24 }) } else { dice.pick(&[1, 1, 1, 2]) };
        cores.extend(kinds.into_iter().cycle().take(copies).cloned());
    }
    if cores.is_empty() {
        let maker = dice.pick(if is_nonconvex { &NONCONVEX[..] } else { &CONVEX });
        cores.push(maker(if is_large { &mut stream } else { dice }, shape));
    }
    // Over a polytope, uncertain costs in a row would have no exact method.
    if (shape.has_integer_set || !is_nonconvex) && dice.chance(12) {
        cores = cores.into_iter().map(Core::with_cost_as_row).collect();
    }
    let shape = Shape { has_integer_set: shape.has_integer_set || is_nonconvex, ..shape };
    for (maker, shares) in PADDING {
        if stream.index(1000) < shares[usize::from(is_large)] {
            cores.push(maker(&mut stream, shape));
        }
    }
    if is_nonconvex && stream.chance(6) {
        cores.push(padding::rented_room(&mut stream, shape));
    }
    let settings = |dice: &mut Dice<'_>| {
        let routes = if is_nonconvex { &[Route::SingleTree, Route::Restarts] } else { Route::ALL };
        let method =
            if !is_nonconvex && !is_large && dice.chance(8) { dice.pick(&Method::ALL[1..]) } else { Method::Auto };
        Settings {
            gap: dice.pick(&[1e-4, 1e-4, 1e-7, 0.02]),
            // Partitions can grow for a long time.
            most_polls: if method == Method::Auto { most_polls } else { 300 },
            method,
            route: (method == Method::Auto && dice.chance(if is_large { 25 } else { 45 })).then(|| dice.pick(routes)),
            checked_plan: dice.chance(25).then(|| dice.pick(&[0, 1]) * dice.count(1..=1000)),
            presolve: true,
        }
    };
    enter_cases(&cores, &[1.0, 1.0, 2.0, 0.25], cases, &mut stream, settings, census);
}

/// MIPs of one to three parts, whose costs may be of very different size.
pub fn known_mip(bytes: &[u8], census: &mut Census) {
    let mut dice = Dice::new(bytes);
    let mut stream = Dice::seeded(dice.seed(), "MIP");
    let mut cores = Vec::new();
    for _ in 0..dice.pick(&[1, 1, 1, 2, 2, 3]) {
        let size = if dice.chance(6) { dice.count(15..=40) } else { dice.count(3..=10) };
        let core = match dice.index(8) {
            0..=2 => mips::chains(&mut dice),
            3 | 4 => Some(generate::mip(&mut dice)).filter(|model| model.columns.len() <= 14).and_then(blocks::mip),
            5 => Some(mips::knapsack(&mut dice, size)),
            6 => Some(mips::lot_sizing(&mut dice, size.min(16))),
            _ => None,
        };
        cores.push(core.unwrap_or_else(|| mips::planted(&mut dice, size)));
    }
    if dice.chance(4) {
        cores.push(mips::open_lattice(&mut dice));
    }
    let settings = |dice: &mut Dice<'_>| Settings {
        gap: dice.pick(&[1e-4, 1e-4, 1e-7, 0.02]),
        most_polls: 10_000,
        presolve: !dice.chance(25),
        ..Settings::default()
    };
    enter_cases(&cores, &[1.0, 1.0, 1.0, 1024.0, 1.0 / 256.0], 16, &mut stream, settings, census);
}

/// Weights the cores and adds them up, and judges the sum in `cases` disguises.
fn enter_cases(
    cores: &[Core],
    weights: &[f64],
    cases: usize,
    dice: &mut Dice<'_>,
    settings: impl Fn(&mut Dice<'_>) -> Settings,
    census: &mut Census,
) {
    let copies: Vec<Core> =
        cores.iter().enumerate().map(|(place, core)| core.copy(place, dice.pick(weights))).collect();
    let cores: Vec<&Core> = copies.iter().collect();
    let whole = Core::sum(&cores);
    for _ in 0..cases {
        Case { cores: cores.clone(), recipe: Recipe::draw(dice), settings: settings(dice) }.enter(&whole, census);
    }
}
