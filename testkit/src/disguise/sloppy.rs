//! What careless modellers write: huge bounds, big-M switches, and tiny coefficients beside large ones.

use adaro::Stage;
use adaro_solver::{Column, Model, Row};

use super::{Disguise, Kind, repeat_row};
use crate::{letter_of, stages_of};

const HUGE_BOUNDS: [f64; 10] = [1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
const BIG_MS: [f64; 6] = [1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
/// Each switch can double a search, or the vertices of a set.
const SWITCHES_PER_STAGE: usize = 2;

/// One finite side of a row, or one finite bound of a column.
#[derive(Clone, Copy)]
struct Limit {
    is_bound: bool,
    index: usize,
    is_upper: bool,
}

impl Disguise {
    /// Fills in missing bounds, each beyond `reaches`: the size that its column may need.
    pub(super) fn add_huge_bounds(self, model: &mut Model, reaches: &[f64]) {
        let is_uniform = self.is_one_in(2, "one huge bound");
        let stages = stages_of(model);
        for ((column, stage), &reach) in model.columns.iter_mut().zip(stages).zip(reaches) {
            let drawn = self.pick(&HUGE_BOUNDS, &format!("huge {}", if is_uniform { "" } else { &column.name }));
            let huge = HUGE_BOUNDS.into_iter().find(|&huge| huge >= drawn.max(reach));
            if let Some(huge) = huge.filter(|_| !self.is_one_in(5, &format!("no huge {stage:?}"))) {
                column.lower = if column.lower.is_finite() { column.lower } else { -huge };
                column.upper = if column.upper.is_finite() { column.upper } else { huge };
            }
        }
    }

    /// Puts a few limits of each stage behind a switch.
    pub(super) fn add_switches(self, model: &mut Model) {
        let stages = stages_of(model);
        let mut limits = Vec::new();
        let mut offer = |stage: Stage, name: &str, is_bound: bool, index: usize, ends: [f64; 2]| {
            for is_upper in [false, true].into_iter().filter(|&is_upper| ends[usize::from(is_upper)].is_finite()) {
                let name = format!("{}_{name}", if is_upper { "upper" } else { "lower" });
                limits.push((stage, name, Limit { is_bound, index, is_upper }));
            }
        };
        for (index, row) in model.rows.iter().enumerate() {
            let has_product = model.products.iter().any(|product| product.row == Some(index));
            let held = row.entries.iter().filter(|entry| entry.1 != 0.0).map(|entry| stages[entry.0]);
            let stage = held.reduce(|a, b| if a == b { a } else { Stage::Recourse }).unwrap_or(Stage::First);
            offer(if has_product { Stage::Recourse } else { stage }, &row.name, false, index, [row.lower, row.upper]);
        }
        // Dust is dust only beside the bounds that its column states.
        for (index, column) in model.columns.iter().enumerate().filter(|pair| !pair.1.integer && !self.is_dusty()) {
            offer(stages[index], &column.name, true, index, [column.lower, column.upper]);
        }
        limits.sort_by_cached_key(|limit| self.roll(&limit.1));
        for stage in [Stage::First, Stage::Recourse, Stage::Uncertain] {
            if self.kind == Kind::TwoStage && self.is_one_in(3, &format!("no switch {stage:?}")) {
                continue;
            }
            for (_, name, limit) in limits.iter().filter(|limit| limit.0 == stage).take(SWITCHES_PER_STAGE) {
                // A switch of the recourse would change the kind of model, so the planner or the adversary throws it.
                let owner =
                    if stage == Stage::Recourse { self.pick(&[Stage::First, Stage::Uncertain], name) } else { stage };
                let big_m = self.pick(&BIG_MS, &format!("big-M {name}"));
                let switch = Column::new(0.0, 0.0, 1.0).integer().named(format!("{}_{name}", letter_of(owner)));
                add_switch(model, *limit, switch, big_m, owner == Stage::Uncertain && stage == Stage::Recourse);
            }
        }
    }

    /// Adds `tiny z + large p + small q = side`, which one point of the binaries meets as closely as floats allow.
    pub(super) fn add_tiny_equality(self, model: &mut Model) {
        let is_in_set = self.kind == Kind::TwoStage && self.is_one_in(3, "tiny in the set");
        let letter = letter_of(if is_in_set { Stage::Uncertain } else { Stage::First });
        let tiny = self.pick(&[1e-3, 1e-4, 1e-5], "tiny");
        let large = (self.roll("large") % self.pick(&[10_000, 10_000_000, 100_000_000], "size") + 1000) as f64 / 10.0;
        let small = (self.roll("small") % 90 + 1) as f64 / 10.0;
        let is_on = self.is_one_in(2, "tiny is on");
        // Five decimals, as a modeller would type the sum.
        let side = ((large + small + if is_on { tiny } else { 0.0 }) * 1e5).round() / 1e5;
        let [z, p, q] = ["z", "p", "q"]
            .map(|name| model.add_column(Column::new(0.0, 0.0, 1.0).integer().named(format!("{letter}_tiny_{name}"))));
        // Two-stage tolerances are relative to the row, so only the engine must tell the two values of `z` apart.
        if self.kind == Kind::Mip {
            let cost = model.sense.sign() * self.pick(&[1.0, -1.0], "tiny cost");
            model.columns[z].cost = cost;
            model.offset -= if is_on { cost } else { 0.0 };
        }
        let mut first = (z, tiny);
        // The tiny term may reach the sum through continuous columns, and the first link may be in other units.
        for link in 0..self.pick(&[0, 0, 1, 1, 2], "tiny links") {
            let name = format!("tiny_link{link}");
            let column = model.add_column(Column::new(0.0, 0.0, f64::INFINITY).named(format!("{letter}_{name}")));
            let unit = if link == 0 { self.pick(&[1.0, 1.0, 1.0 / tiny], "tiny unit") } else { 1.0 };
            model.add_row(Row::new(0.0, 0.0, [(column, unit), (first.0, -first.1 * unit)]).named(name));
            first = (column, 1.0);
        }
        let sum = Row::new(side, side, [first, (p, large), (q, small)]).named("tiny_sum");
        let row = model.add_row(sum);
        if self.is_one_in(4, "tiny halves") {
            let other = repeat_row(model, row);
            (model.rows[row].upper, model.rows[other].lower) = (f64::INFINITY, f64::NEG_INFINITY);
        }
    }
}

/// Replaces `a <= b` by `a - M z <= b` and `a + M z <= b + M`. Either value of `z` gives the limit back, while a
/// value that is only nearly whole lifts it. `b + M` is rounded so that whoever sets `z` gains nothing by it.
fn add_switch(model: &mut Model, limit: Limit, switch: Column, big_m: f64, is_hostile: bool) {
    let Limit { is_bound, index, is_upper } = limit;
    let sign = if is_upper { 1.0 } else { -1.0 };
    let ends = if is_bound {
        let column = &mut model.columns[index];
        [&mut column.lower, &mut column.upper]
    } else {
        let row = &mut model.rows[index];
        [&mut row.lower, &mut row.upper]
    };
    let end = sign * std::mem::replace(ends[usize::from(is_upper)], sign * f64::INFINITY);
    let far_end = match end + big_m {
        sum if is_hostile && sum - big_m < end => sum.next_up(),
        sum if !is_hostile && sum - big_m > end => sum.next_down(),
        sum => sum,
    };
    let switch = model.add_column(switch);
    for (state, coefficient, end) in [("off", -big_m, end), ("on", big_m, far_end)] {
        let row = if is_bound { model.add_row(Row::new(0.0, 0.0, [(index, 1.0)])) } else { repeat_row(model, index) };
        let row = &mut model.rows[row];
        row.name = format!("{state}_{}", model.columns[switch].name);
        (row.lower, row.upper) = if is_upper { (f64::NEG_INFINITY, end) } else { (-end, f64::INFINITY) };
        row.entries.push((switch, sign * coefficient));
    }
}
