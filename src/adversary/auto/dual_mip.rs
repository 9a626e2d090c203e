//! The exact oracle for sets whose vertices are 0-1: one MIP over the recourse's dual and those vertices.
//!
//! The dual objective is linear but for the products of each `u` with its *gain*, the cost's slope in that column. A
//! product with a binary is linear once the gain has bounds (McCormick, 1976). Those are never guessed: an LP over the
//! dual polyhedron finds each, and the oracle stands down if one is infinite.

use adaro_solver::{Column, LpStatus, Model, Row, Sense, Simplex, Status, Stop};

use super::prover::{Outlook, Prover, Task};
use super::shortlist::certified_rank;
use crate::faces::Structure;
use crate::form::{Form, SecondStage};
use crate::support::lp;
use crate::support::sparse::{entries_by_column, merged};
use crate::{Part, Route};

/// Each bound on a gain is widened by this share of itself, to cover the tolerances of its LP.
const BOUND_MARGIN: f64 = 1e-7;
/// A gain whose terms differ by more than this factor is not bounded: a ray that moves only its least would go unseen.
const MAX_GAIN_SPREAD: f64 = 1e6;
/// Bounding a gain takes about as much work as pricing this many scenarios.
const PRICINGS_PER_BOUND: u64 = 2;
/// The share of the room between the worst known cost and the threshold that the MIP may leave as its gap.
const GAP_SHARE: f64 = 0.9;
/// The MIP and the recourse LP must agree this closely, relatively, on the cost of the worst scenario known.
const AGREEMENT: f64 = 1e-6;
/// A search cannot be resumed, so the next waits until it can be this many times as long.
const GROWTH: u64 = 3;
/// A search is doubled if its second half took this share off the distance from its bound to the threshold.
const EXTENSION_PROGRESS: f64 = 0.25;
/// A search shows promise if the last took at least this share off the distance from its bound to the threshold.
const PROMISING_PROGRESS: f64 = 0.5;

/// The recourse's dual under one plan, with `u` left open.
struct Dual {
    /// Maximises the dual objective at `u = 0`.
    model: Model,
    /// For each uncertain column, its gain less its own cost, in the columns of `model`.
    gains: Vec<Vec<(usize, f64)>>,
}

impl Dual {
    fn new(form: &Form, stage: &SecondStage) -> Self {
        let mut model = Model::default();
        (model.sense, model.offset) = (Sense::Maximize, stage.constant);
        let mut multipliers = |lower: f64, upper: f64| -> Vec<usize> {
            let columns = if lower == upper {
                vec![Column::new(lower, f64::NEG_INFINITY, f64::INFINITY)]
            } else {
                vec![Column::new(lower, 0.0, f64::INFINITY), Column::new(upper, f64::NEG_INFINITY, 0.0)]
            };
            columns
                .into_iter()
                .filter(|column| column.cost.is_finite())
                .map(|column| model.add_column(column))
                .collect()
        };
        let of_rows: Vec<Vec<usize>> = stage.rows.iter().map(|row| multipliers(row.lower, row.upper)).collect();
        let spread = |entries: &[(usize, f64)], sign: f64| -> Vec<(usize, f64)> {
            entries.iter().flat_map(|&(row, value)| of_rows[row].iter().map(move |&at| (at, sign * value))).collect()
        };
        let mut rows = Vec::new();
        for (column, entries) in form.recourse.columns.iter().zip(entries_by_column(&form.recourse)) {
            // The multiplier of a bound at zero earns nothing, and is the row's slack.
            let (least, lower) =
                if column.lower == 0.0 { (f64::NEG_INFINITY, f64::NEG_INFINITY) } else { (column.cost, column.lower) };
            let (most, upper) =
                if column.upper == 0.0 { (f64::INFINITY, f64::INFINITY) } else { (column.cost, column.upper) };
            let of_bounds = multipliers(lower, upper).into_iter().map(|at| (at, 1.0));
            rows.push(Row::new(least, most, spread(&entries, 1.0).into_iter().chain(of_bounds)));
        }
        model.rows = rows;
        Self { model, gains: stage.columns.iter().map(|entries| spread(entries, -1.0)).collect() }
    }
}

/// The least and the most of each gain over the dual polyhedron, as far as they are known.
struct GainBounds {
    lp: Simplex,
    ranges: Vec<(f64, f64)>,
}

impl GainBounds {
    fn new(dual: &Dual, task: &Task<'_, '_>) -> Result<Self, Stop> {
        let mut model = dual.model.clone();
        model.offset = 0.0;
        let mut lp = lp::build(&model, task.context.control)?;
        (0..lp.num_columns()).for_each(|column| lp.set_cost(column, 0.0));
        Ok(Self { lp, ranges: Vec::new() })
    }

    /// Finds the range of the next gain, and says whether it is proved finite.
    fn extend(&mut self, gain: &[(usize, f64)]) -> Result<bool, Stop> {
        let size = gain.iter().fold(f64::MIN_POSITIVE, |size, entry| entry.1.abs().max(size));
        if gain.iter().any(|entry| entry.1 != 0.0 && MAX_GAIN_SPREAD * entry.1.abs() < size) {
            return Ok(false);
        }
        let mut ends = [0.0; 2];
        for (end, sign) in ends.iter_mut().zip([-1.0, 1.0]).filter(|_| !gain.is_empty()) {
            let cannot_rise = |&(at, value): &(usize, f64)| {
                let (lower, upper) = self.lp.column_bounds(at);
                if sign * value > 0.0 { upper == 0.0 } else { lower == 0.0 }
            };
            if gain.iter().all(cannot_rise) {
                continue;
            }
            gain.iter().for_each(|&(at, value)| self.lp.set_cost(at, sign * value / size));
            self.lp.solve();
            match self.lp.secure_bound() {
                LpStatus::Optimal if self.lp.bound().is_finite() => {}
                LpStatus::Stopped(stop) if stop != Stop::Numerical => return Err(stop),
                _ => return Ok(false),
            }
            let most: f64 = gain.iter().map(|&(at, value)| sign * value * self.lp.values()[at]).sum();
            let most = most + size * (self.lp.bound() - self.lp.objective());
            *end = sign * (most + BOUND_MARGIN * most.abs());
        }
        gain.iter().for_each(|&(at, _)| self.lp.set_cost(at, 0.0));
        self.ranges.push(ends.into());
        Ok(true)
    }
}

/// A binary of the MIP, which lifts an uncertain column from its lower bound by `step`.
struct Lift {
    binary: usize,
    column: usize,
    step: f64,
}

/// The dual with the set's vertices written in, and each product made linear.
fn adversary_mip(dual: &Dual, ranges: &[(f64, f64)], task: &Task<'_, '_>) -> Option<(Model, Vec<Lift>)> {
    let (mut model, mut lifts) = (dual.model.clone(), Vec::<Lift>::new());
    for structure in task.structures {
        let (block, shares) = (structure.block, structure.vertex_levels()?);
        let first_lift = lifts.len();
        for (&column, stated) in block.columns.iter().zip(&block.model.columns) {
            let (gain, (least, most), cost) = (&dual.gains[column], ranges[column], task.stage.costs[column]);
            model.offset += cost * stated.lower;
            gain.iter().for_each(|&(at, value)| model.columns[at].cost += value * stated.lower);
            for step in shares.iter().map(|share| share * (stated.upper - stated.lower)) {
                let binary = model.add_column(Column::new(cost * step, 0.0, 1.0).integer());
                lifts.push(Lift { binary, column, step });
                let product = model.add_column(Column::new(step, least.min(0.0), most.max(0.0)));
                let less_gain = gain.iter().map(|&(at, value)| (at, -value));
                model.add_row(Row::new(f64::NEG_INFINITY, 0.0, [(product, 1.0), (binary, -most)]));
                model.add_row(Row::new(f64::NEG_INFINITY, -least, less_gain.chain([(product, 1.0), (binary, -least)])));
            }
        }
        let own = &lifts[first_lift..];
        for row in &block.model.rows {
            let base: f64 = row.entries.iter().map(|&(at, value)| value * block.model.columns[at].lower).sum();
            let of_entry = |&(at, value): &(usize, f64)| {
                own[at * shares.len()..][..shares.len()].iter().map(move |lift| (lift.binary, value * lift.step))
            };
            model.add_row(Row::new(
                row.lower - base,
                row.upper - base,
                merged(&[], row.entries.iter().flat_map(of_entry)),
            ));
        }
        if shares.len() > 1 {
            // A column takes one level, and only one column takes the partial one.
            let at_most_one =
                |lifts: &mut dyn Iterator<Item = &Lift>| Row::new(0.0, 1.0, lifts.map(|lift| (lift.binary, 1.0)));
            model.rows.extend(own.chunks(2).map(|levels| at_most_one(&mut levels.iter())));
            model.add_row(at_most_one(&mut own.iter().skip(1).step_by(2)));
        }
    }
    Some((model, lifts))
}

/// What is known of the current task.
#[derive(Default)]
struct Attempts {
    dual: Option<Dual>,
    /// The effort granted and not yet used.
    credit: u64,
    /// The effort spent beyond the credit in this turn.
    overrun: u64,
    last_work: u64,
    /// How far each search left its bound above the threshold.
    excesses: Vec<f64>,
    proved_cost: Option<f64>,
    is_over: bool,
}

#[derive(Default)]
pub(super) struct DualMip {
    /// Without products, these hold for every plan.
    bounds: Option<GainBounds>,
    /// Whether the set or the dual has ruled this oracle out for every plan.
    is_unfit: bool,
    /// Whether a search has ever run to its end.
    has_won: bool,
    attempts: Attempts,
}

impl DualMip {
    /// Goes on bounding the gains while the credit lasts, and says whether all have bounds.
    fn bound_gains(&mut self, task: &Task<'_, '_>) -> Result<bool, Stop> {
        let Attempts { dual, credit, is_over, .. } = &mut self.attempts;
        let dual = dual.get_or_insert_with(|| Dual::new(task.context.form, task.stage));
        let bounds = match &mut self.bounds {
            Some(bounds) => bounds,
            empty => empty.insert(GainBounds::new(dual, task)?),
        };
        while let Some(gain) = dual.gains.get(bounds.ranges.len()).filter(|_| *credit > 0 && !*is_over) {
            task.context.control.poll()?;
            let before = bounds.lp.work();
            *is_over = !bounds.extend(gain)?;
            *credit = credit.saturating_sub(bounds.lp.work() - before);
        }
        self.is_unfit = *is_over && !task.context.form.has_products();
        Ok(bounds.ranges.len() == dual.gains.len())
    }

    /// One search from scratch, within the credit.
    fn search(&mut self, task: &mut Task<'_, '_>) -> Result<(), Stop> {
        let (attempts, set) = (&mut self.attempts, &task.context.set.model);
        let parts = attempts.dual.as_ref().zip(self.bounds.as_ref());
        let built = parts.and_then(|(dual, bounds)| adversary_mip(dual, &bounds.ranges, task));
        let (Some((model, lifts)), Some(worst)) = (built, task.found.points().next()) else { return Ok(()) };
        let known = task.found.worst_cost();
        let mut start = vec![0.0; model.columns.len()];
        for &Lift { binary, column, step } in lifts.iter().filter(|lift| lift.step > 0.0) {
            start[binary] = f64::from(((worst[column] - set.columns[column].lower) / step - 1.0).abs() <= AGREEMENT);
        }
        let mut options = lp::mip_options(0.0, task.context.control);
        options.absolute_gap = GAP_SHARE * (task.threshold - known);
        options.start = Some(start);
        // A search that is closing in goes on, since to stop it would be to lose its tree.
        let (mut budget, mut halfway_excess) = (attempts.credit, f64::INFINITY);
        let found = task.context.workers.search(&model, options, |_, progress, reply| {
            let excess = progress.bound.map_or(f64::INFINITY, |bound| bound - task.threshold);
            if progress.work <= budget / 2 {
                halfway_excess = excess;
            } else if progress.work > budget {
                let is_refuted = progress.objective.is_some_and(|cost| cost > task.threshold);
                if halfway_excess.is_finite() && excess <= (1.0 - EXTENSION_PROGRESS) * halfway_excess && !is_refuted {
                    (budget, halfway_excess) = (2 * progress.work, excess);
                } else {
                    reply.stop(Stop::MethodLimit);
                }
            }
        })?;
        attempts.overrun += found.work.saturating_sub(attempts.credit);
        attempts.credit = attempts.credit.saturating_sub(found.work);
        attempts.last_work = found.work;
        if found.objective.is_some() {
            let mut u: Vec<f64> = set.columns.iter().map(|column| column.lower).collect();
            lifts.iter().for_each(|lift| u[lift.column] += lift.step * found.values[lift.binary]);
            u.iter_mut().zip(&set.columns).for_each(|(value, column)| *value = lp::snap(column, *value));
            task.found.offer(&u, certified_rank(&mut task.climber.recourse, &u)?);
            task.climber.climb(u, task.found)?;
        }
        // A bound below a cost that the recourse LP has found would show that rounding has spoilt the MIP.
        let least = task.found.worst_cost() - AGREEMENT * known.abs().max(1.0);
        match (found.bound.filter(|&bound| bound >= least), found.stop) {
            (_, Stop::TimeLimit | Stop::MemoryLimit | Stop::Interrupted) => task.context.control.poll()?,
            (Some(bound), _) => {
                attempts.proved_cost = Some(attempts.proved_cost.map_or(bound, |cost| cost.min(bound)));
                attempts.excesses.push(bound - task.threshold);
            }
            (None, _) => {}
        }
        self.has_won |= found.status == Status::Optimal;
        // A search that raised the known cost had too wide a gap, and the next may settle the task.
        attempts.is_over = match found.status {
            Status::Optimal => task.found.worst_cost() <= known,
            _ => found.stop != Stop::MethodLimit,
        };
        Ok(())
    }
}

impl<'a> Prover<'a> for DualMip {
    fn route(&self) -> Option<Route> {
        Some(Route::DualMip)
    }

    fn part(&self) -> Part {
        Part::DualMip
    }

    fn reset(&mut self, form: &Form) {
        self.attempts = Attempts::default();
        self.bounds.take_if(|_| form.has_products());
    }

    fn outlook(&mut self, task: &mut Task<'_, 'a>, _work: u64) -> Result<Outlook, Stop> {
        self.is_unfit |= task.structures.iter().map(Structure::vertex_levels).any(|levels| levels.is_none());
        Ok(match self.attempts.excesses[..] {
            _ if self.is_unfit || self.attempts.is_over => Outlook::Idle,
            [] if self.has_won => Outlook::Promising,
            [.., earlier, later] if later <= (1.0 - PROMISING_PROGRESS) * earlier => Outlook::Promising,
            [.., _, _] => Outlook::Poor,
            _ => Outlook::Unsure { next_step: entry_work(task).max(GROWTH * self.attempts.last_work) },
        })
    }

    fn take_turn(&mut self, task: &mut Task<'_, 'a>, budget: u64) -> Result<u64, Stop> {
        let credit = self.attempts.credit.saturating_add(budget);
        self.attempts.credit = credit;
        let may_start = self.bounds.is_some() || credit >= entry_work(task);
        if may_start
            && self.bound_gains(task)?
            && self.attempts.credit >= entry_work(task).max(GROWTH * self.attempts.last_work)
        {
            self.search(task)?;
        }
        Ok(credit - self.attempts.credit + std::mem::take(&mut self.attempts.overrun))
    }

    fn proved_cost(&self) -> f64 {
        self.attempts.proved_cost.unwrap_or(f64::INFINITY)
    }
}

/// A guess at what it takes to bound every gain, and so also at what the first search needs.
fn entry_work(task: &Task<'_, '_>) -> u64 {
    PRICINGS_PER_BOUND * task.context.set.size() as u64 * task.climber.work_per_scenario()
}
