//! The sequences of edits that the two-stage methods make.

use adaro_solver::{Column, Model, Row, Simplex};

use crate::models::{Location, PEAK, Random, affine_rule, budget_set, transshipment};
use crate::trace::{Step, Trace};

const INFINITY: f64 = f64::INFINITY;

/// The length of most traces.
const SOLVES: usize = 500;

/// Every workload, always with the same data.
pub(crate) fn all() -> Vec<Trace> {
    let random = &mut Random(1);
    vec![
        lot_sizing_recourse(5, random),
        lot_sizing_recourse(20, random),
        location_recourse(10, random),
        location_recourse(30, random),
        set_costs(1, 20, random),
        set_costs(24, 11, random),
        growing_master(10, random),
        nodes(15, random),
        leaves(5, random),
        counted_pivots(0, random),
        counted_pivots(1, random),
        counted_pivots(5, random),
    ]
}

fn named(kind: &str, model: Model) -> Trace {
    Trace::new(format!("{kind}/{}x{}", model.rows.len(), model.columns.len()), model)
}

/// From vertex to neighbouring vertex of the budget set. The stock is low enough to leave some with no recourse.
fn lot_sizing_recourse(locations: usize, random: &mut Random) -> Trace {
    let stocks: Vec<f64> = (0..locations).map(|_| random.uniform(0.45 * PEAK, 0.8 * PEAK)).collect();
    let mut model = transshipment(locations, random);
    let mut order: Vec<usize> = (0..locations).collect();
    let peaks = locations.isqrt();
    for (place, row) in model.rows.iter_mut().enumerate() {
        row.lower = f64::from(place < peaks) * PEAK - stocks[place];
    }
    let mut trace = named("lot-sizing recourse", model);
    for _ in 0..SOLVES {
        let (high, low) = (random.below(peaks), peaks + random.below(locations - peaks));
        order.swap(high, low);
        let side = |place: usize, demand: f64| Step::RowBounds(place, demand - stocks[place], INFINITY);
        trace.steps.extend([side(order[high], PEAK), side(order[low], 0.0), Step::Solve]);
    }
    trace
}

/// Two customers' demands switch between low and high each time.
fn location_recourse(size: usize, random: &mut Random) -> Trace {
    let location = Location::new(size, random);
    let mut trace = named("location recourse", location.recourse());
    let mut is_high = vec![false; size];
    for _ in 0..SOLVES {
        for customer in [random.below(size / 2), size / 2 + random.below(size / 2)] {
            is_high[customer] ^= true;
            trace.steps.push(Step::RowBounds(customer, location.demand(customer, is_high[customer]), INFINITY));
        }
        trace.steps.push(Step::Solve);
    }
    trace
}

/// Every cost moves a little, as between the steps of an ascent.
fn set_costs(periods: usize, loads: usize, random: &mut Random) -> Trace {
    let mut model = budget_set(periods, loads);
    model.rows.truncate(if periods == 1 { 1 } else { usize::MAX });
    let slopes: Vec<f64> = model.columns.iter().map(|_| random.uniform(-10.0, 2.0)).collect();
    let mut trace = named("uncertainty set", model);
    for _ in 0..SOLVES {
        let costs =
            slopes.iter().enumerate().map(|(column, slope)| Step::Cost(column, slope + random.uniform(-0.5, 0.5)));
        trace.steps.extend(costs.chain([Step::Solve]));
    }
    trace
}

fn master_with(scenarios: usize, location: &Location, random: &mut Random) -> Model {
    let mut model = location.master(random);
    for _ in 0..scenarios {
        let (columns, rows) = location.scenario(model.columns.len(), random);
        model.columns.extend(columns);
        model.rows.extend(rows);
    }
    model
}

/// The master's relaxation, from one scenario to twelve.
fn growing_master(size: usize, random: &mut Random) -> Trace {
    let location = Location::new(size, random);
    let mut trace = named("growing master", master_with(1, &location, random));
    for scenario in 0..11 {
        let (columns, rows) = location.scenario(trace.model.columns.len() + scenario * size * size, random);
        trace.steps.extend(
            columns
                .into_iter()
                .map(|column| Step::AddColumn(column, Vec::new()))
                .chain([Step::AddRows(rows), Step::Solve]),
        );
    }
    trace
}

/// Depth-first search over which sites to open, in a master with three scenarios.
fn nodes(size: usize, random: &mut Random) -> Trace {
    fn search(lp: &mut Simplex, sites: usize, best: &mut f64, trace: &mut Trace) {
        let is_fractional = |&site: &usize| (lp.values()[site] - lp.values()[site].round()).abs() > 1e-6;
        let Some(site) = (0..sites).find(is_fractional) else { return *best = lp.objective() };
        for (lower, upper) in [(0.0, 0.0), (1.0, 1.0), (0.0, 1.0)] {
            let step = Step::ColumnBounds(site, lower, upper);
            step.apply(lp);
            trace.steps.push(step);
            if lower == upper && trace.solves() < SOLVES {
                trace.steps.push(Step::Solve);
                if Step::Solve.apply(lp) < Some(*best) {
                    search(lp, sites, best, trace);
                }
            }
        }
    }
    let mut trace = named("branch-and-bound node", master_with(3, &Location::new(size, random), random));
    search(&mut trace.start(), size, &mut { INFINITY }, &mut trace);
    trace
}

/// Each leaf of dual basis cuts is its parent's affine-rule LP, with the rule of one more recourse column.
fn leaves(locations: usize, random: &mut Random) -> Trace {
    let stock = 0.9 * PEAK;
    let mut root = transshipment(locations, random);
    root.columns.iter_mut().for_each(|route| route.upper += 0.05 * PEAK);
    let mut trace = named("dual-basis-cuts leaf", affine_rule(&root, stock));
    let (mut cell, mut size) = (root, trace.model.columns.len());
    for _ in 0..12 {
        let (from, step) = (random.below(locations), 1 + random.below(locations - 1));
        let cut = cell.add_column(Column::new(random.uniform(0.3, 1.5), 0.0, INFINITY));
        cell.rows[from].entries.push((cut, -1.0));
        cell.rows[(from + step) % locations].entries.push((cut, 1.0));
        let model = affine_rule(&cell, stock);
        for index in std::mem::replace(&mut size, model.columns.len())..size {
            let entry = |(row, held): (usize, &Row)| Some((row, held.entries.iter().find(|entry| entry.0 == index)?.1));
            let entries = model.rows.iter().enumerate().filter_map(entry).collect();
            trace.steps.push(Step::AddColumn(model.columns[index].clone(), entries));
        }
        trace.steps.push(Step::Solve);
    }
    trace
}

/// Changes of demands, of which only those are kept that take adaro exactly so many pivots.
fn counted_pivots(pivots: u64, random: &mut Random) -> Trace {
    const SIZE: usize = 10;
    let location = Location::new(SIZE, random);
    let mut trace = named(&format!("{pivots} pivots"), location.recourse());
    let mut lp = trace.start();
    for _ in 0..10 * SOLVES {
        let change = |_| {
            let customer = random.below(SIZE);
            Step::RowBounds(customer, random.uniform(0.5, 1.2) * location.demand(customer, true), INFINITY)
        };
        let steps: Vec<Step> = (0..=pivots).map(change).chain([Step::Solve]).collect();
        let mut trial = lp.clone();
        let is_feasible = steps.iter().filter_map(|step| step.apply(&mut trial)).all(f64::is_finite);
        if is_feasible && trial.iterations() - lp.iterations() == pivots && trace.solves() < SOLVES {
            trace.steps.extend(steps);
            lp = trial;
        }
    }
    trace
}
