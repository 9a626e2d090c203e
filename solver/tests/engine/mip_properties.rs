//! Holds the MIP solver to brute force: one LP for every choice of integer values and SOS-1 zeros.

use adaro_solver::{Column, LpStatus, Model, Options, Row, Sense, Simplex, Solution, Sos1, Status, solve};
use proptest::prelude::*;

const INFINITY: f64 = f64::INFINITY;
const TOLERANCE: f64 = 1e-6;

fn column() -> impl Strategy<Value = Column> {
    let continuous = [(0.0, INFINITY), (0.0, 7.5), (0.0, 20.0), (-INFINITY, INFINITY), (-3.0, 4.0), (-INFINITY, 0.0)];
    let integer = [(0.0, 1.0), (0.0, 1.0), (0.0, 1.0), (0.0, 3.0), (-1.0, 1.0)];
    let cost = (-12..=12).prop_map(|halves| f64::from(halves) / 2.0);
    (cost, 0..continuous.len() + integer.len()).prop_map(move |(cost, kind)| match kind.checked_sub(continuous.len()) {
        Some(kind) => Column::new(cost, integer[kind].0, integer[kind].1).integer(),
        None => Column::new(cost, continuous[kind].0, continuous[kind].1),
    })
}

fn row(columns: usize) -> impl Strategy<Value = Row> {
    let entries = prop::collection::btree_map(0..columns, (-9..=9).prop_map(f64::from), 2..=5.min(columns));
    (entries, 0..8, -2..24).prop_map(|(entries, kind, halves)| {
        let side = f64::from(halves) / 2.0;
        let (lower, upper) = match kind {
            0 => (side, side),
            1 => (side - 6.0, side),
            2 | 3 => (-side, INFINITY),
            _ => (-INFINITY, side),
        };
        Row::new(lower, upper, entries)
    })
}

fn model() -> impl Strategy<Value = Model> {
    prop::collection::vec(column(), 4..11).prop_flat_map(|columns| {
        let sets = prop::collection::vec(prop::collection::btree_set(0..columns.len(), 2..4), 0..3);
        (prop::collection::vec(row(columns.len()), 2..9), sets, any::<bool>()).prop_map(
            move |(rows, sets, maximise)| {
                let mut model = Model::default();
                model.sense = if maximise { Sense::Maximize } else { Sense::Minimize };
                (model.columns, model.rows, model.offset) = (columns.clone(), rows, 1.25);
                model.sos1 = sets.into_iter().map(Sos1::new).collect();
                model
            },
        )
    })
}

/// The optimum in minimisation form over the sets and columns from the given ones on.
fn enumerate(model: &Model, lp: &mut Simplex, set: usize, column: usize) -> f64 {
    let mut best = INFINITY;
    if let Some(members) = model.sos1.get(set).map(Sos1::members) {
        let before: Vec<(f64, f64)> = members.iter().map(|&member| lp.column_bounds(member)).collect();
        for free in members {
            members.iter().filter(|&member| member != free).for_each(|&member| lp.set_column_bounds(member, 0.0, 0.0));
            best = best.min(enumerate(model, lp, set + 1, column));
            members.iter().zip(&before).for_each(|(&member, old)| lp.set_column_bounds(member, old.0, old.1));
        }
    } else if let Some(column) = (column..model.columns.len()).find(|&column| model.columns[column].integer) {
        let (lower, upper) = lp.column_bounds(column);
        for value in (lower as i32..=upper as i32).map(f64::from) {
            lp.set_column_bounds(column, value, value);
            best = best.min(enumerate(model, lp, set, column + 1));
        }
        lp.set_column_bounds(column, lower, upper);
    } else {
        best = match lp.solve() {
            LpStatus::Optimal => model.sense.sign() * lp.objective(),
            LpStatus::Infeasible => INFINITY,
            LpStatus::Unbounded => -INFINITY,
            status => panic!("the oracle's LP ended with {status:?}"),
        };
    }
    best
}

fn optimum(model: &Model) -> f64 {
    enumerate(model, &mut Simplex::new(model).unwrap(), 0, 0)
}

fn assert_feasible(model: &Model, values: &[f64], tolerance: f64) {
    let is_within = |value: f64, lower: f64, upper: f64| lower - tolerance <= value && value <= upper + tolerance;
    assert!(model.columns.iter().zip(values).all(|(column, &value)| is_within(value, column.lower, column.upper)));
    assert!(model.rows.iter().all(|row| is_within(row.activity(values), row.lower, row.upper)));
    for set in &model.sos1 {
        assert!(set.members().iter().filter(|&&member| values[member].abs() > tolerance).count() <= 1);
    }
}

/// Checks every claim of a solution against the true optimum, in minimisation form.
fn assert_true_claims(model: &Model, solution: &Solution, optimum: f64) {
    let (sign, values) = (model.sense.sign(), &solution.values);
    let slack = TOLERANCE * optimum.abs().clamp(1.0, 1e9);
    if matches!(solution.status, Status::Optimal | Status::Feasible | Status::Unbounded) {
        assert_feasible(model, values, TOLERANCE);
        assert!(model.columns.iter().zip(values).all(|(column, value)| !column.integer || value.fract() == 0.0));
    }
    if let Some(objective) = solution.objective {
        assert!((objective - model.objective(values)).abs() <= slack && sign * objective >= optimum - slack);
    }
    assert!(solution.bound.is_none_or(|bound| sign * bound <= optimum + slack), "{solution:?} against {optimum}");
    if solution.status == Status::Unbounded {
        let far: Vec<f64> =
            values.iter().zip(&solution.unbounded_ray).map(|(value, step)| value + 1e3 * step).collect();
        assert_feasible(model, &far, 1e3 * TOLERANCE);
        assert!(sign * model.objective(&far) < sign * model.objective(values));
    }
}

fn assert_solves(model: &Model, options: &Options) {
    let (solution, optimum) = (solve(model, options).unwrap(), optimum(model));
    assert_true_claims(model, &solution, optimum);
    let expected = match options.cutoff {
        Some(cutoff) if optimum >= model.sense.sign() * cutoff => Status::Cutoff,
        _ if optimum == INFINITY => Status::Infeasible,
        _ if optimum == -INFINITY => Status::Unbounded,
        _ => Status::Optimal,
    };
    assert_eq!(solution.status, expected, "{solution:?} against {optimum}");
    assert!(expected != Status::Optimal || solution.gap().unwrap() <= options.gap + TOLERANCE);
}

/// Facilities with fixed charges and capacities, and a knapsack row on the openings: work for every separator.
fn fixed_charge_model() -> impl Strategy<Value = Model> {
    let facility = (10..90_i32, 5..40_i32, 1..20_i32, prop::collection::vec(1..12_i32, 4));
    (prop::collection::vec(facility, 5..9), prop::collection::vec(2..15_i32, 4)).prop_map(|(facilities, demands)| {
        let mut model = Model::default();
        model.rows = demands.iter().map(|&demand| Row::new(demand.into(), INFINITY, [])).collect();
        let budget = model.add_row(Row::new(-INFINITY, 37.0, []));
        for (charge, capacity, weight, costs) in facilities {
            let open = model.add_column(Column::new(charge.into(), 0.0, 1.0).integer());
            model.rows[budget].entries.push((open, weight.into()));
            let total = model.add_column(Column::new(0.5, 0.0, INFINITY));
            model.add_row(Row::new(-INFINITY, 0.0, [(total, 1.0), (open, -f64::from(capacity))]));
            let balance = model.add_row(Row::new(0.0, 0.0, [(total, -1.0)]));
            for (customer, cost) in costs.into_iter().enumerate() {
                let flow = model.add_column(Column::new(cost.into(), 0.0, INFINITY));
                [customer, balance].into_iter().for_each(|row| model.rows[row].entries.push((flow, 1.0)));
            }
        }
        model
    })
}

/// Adds looser copies of the rows until the solver keeps them outside its LP.
fn made_tall(mut model: Model) -> Model {
    let looser = |(copy, row): (i32, &Row)| {
        let margin = f64::from(copy) / 50.0;
        Row::new(row.lower - margin, row.upper + margin, row.entries.clone())
    };
    model.rows.extend((1..250).zip(model.rows.clone().iter().cycle()).map(looser));
    model
}

fn options(gap: f64, presolve: bool) -> Options {
    let mut options = Options::default();
    (options.gap, options.presolve) = (gap, presolve);
    options
}

proptest! {
    #[test]
    fn optimum_matches_brute_force(model in prop_oneof![4 => model(), 1 => fixed_charge_model()], presolve: bool) {
        assert_solves(&model, &options(0.0, presolve));
    }

    #[test]
    fn splitting_the_tree_changes_no_answer(model in prop_oneof![model(), fixed_charge_model()], is_tall: bool) {
        let mut options = options(0.0, false);
        (options.parallel_after, options.threads) = (0, 2);
        assert_solves(&if is_tall { made_tall(model) } else { model }, &options);
    }

    #[test]
    fn waiting_rows_change_no_answer(model in model()) {
        assert_solves(&made_tall(model), &options(0.0, false));
    }

    #[test]
    fn bound_holds_under_a_loose_gap(model in prop_oneof![model(), fixed_charge_model()], presolve: bool) {
        assert_solves(&model, &options(0.2, presolve));
    }

    #[test]
    fn cutoff_and_start_change_no_answer(model in model(), cutoff in -30..30, start in 0..3_i32, presolve: bool) {
        prop_assume!(model.columns.iter().any(|column| column.integer));
        let mut options = options(0.0, presolve);
        options.cutoff = (cutoff % 3 != 0).then_some(f64::from(cutoff) + 0.0123);
        options.start = Some(vec![start.into(); model.columns.len()]);
        assert_solves(&model, &options);
    }

    #[test]
    fn claims_hold_under_a_node_limit(model in prop_oneof![model(), fixed_charge_model()], nodes in 0..4_u64) {
        let mut options = options(0.0, false);
        options.node_limit = Some(nodes);
        let solution = solve(&model, &options).unwrap();
        prop_assert!(solution.nodes <= nodes);
        assert_true_claims(&model, &solution, optimum(&model));
    }
}
