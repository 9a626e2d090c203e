//! The options and the delicate cases of the MIP solver, on models with known answers.

use std::time::Duration;

use adaro_solver::{Column, Control, Model, Options, Row, Sense, Sos1, Status, Stop, solve};

use crate::models::{JOB_LENGTHS, MACHINES, whole_schedule};

const INFINITY: f64 = f64::INFINITY;

/// A knapsack whose profits follow its weights closely, which takes a real search, and its optimum.
fn knapsack() -> (Model, f64) {
    let weights: Vec<usize> = (0..40).map(|item| 100 + item * item * 37 % 211).collect();
    let capacity = weights.iter().sum::<usize>() / 2;
    let mut model = Model::default();
    model.sense = Sense::Maximize;
    let mut best = vec![0.0_f64; capacity + 1];
    for (item, &weight) in weights.iter().enumerate() {
        let profit = (weight + 10 + item % 7) as f64;
        model.add_column(Column::new(profit, 0.0, 1.0).integer());
        (weight..=capacity).rev().for_each(|room| best[room] = best[room].max(best[room - weight] + profit));
    }
    model.add_row(Row::new(-INFINITY, capacity as f64, weights.iter().map(|&weight| weight as f64).enumerate()));
    (model, best[capacity])
}

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.gap = 0.0;
    change(&mut options);
    options
}

#[test]
fn a_solve_is_exact_and_repeatable() {
    let (model, optimum) = knapsack();
    let [first, second] = [0, 1].map(|_| solve(&model, &with(|_| {})).unwrap());
    assert_eq!((first.status, first.objective, first.bound), (Status::Optimal, Some(optimum), Some(optimum)));
    assert_eq!((first.values, first.nodes, first.work), (second.values, second.nodes, second.work));
}

#[test]
fn a_cutoff_admits_only_better_solutions() {
    let (model, optimum) = knapsack();
    let at = solve(&model, &with(|options| options.cutoff = Some(optimum))).unwrap();
    assert_eq!((at.status, at.objective, at.bound), (Status::Cutoff, None, Some(optimum)));
    let below = solve(&model, &with(|options| options.cutoff = Some(optimum - 0.5))).unwrap();
    assert_eq!(below.objective, Some(optimum));
}

#[test]
fn a_target_ends_the_search_early() {
    let (model, optimum) = knapsack();
    let solution = solve(&model, &with(|options| options.target = Some(0.5 * optimum))).unwrap();
    assert_eq!((solution.status, solution.stop), (Status::Feasible, Stop::MethodLimit));
    assert!(solution.objective.unwrap() >= 0.5 * optimum && solution.bound.unwrap() >= optimum);
}

#[test]
fn an_absolute_gap_keeps_a_true_bound() {
    let (model, optimum) = knapsack();
    let solution = solve(&model, &with(|options| options.absolute_gap = 200.0)).unwrap();
    let (objective, bound) = (solution.objective.unwrap(), solution.bound.unwrap());
    assert_eq!(solution.status, Status::Optimal);
    assert!(objective <= optimum && optimum <= bound && bound - objective <= 200.0);
}

#[test]
fn a_start_is_completed_without_any_node() {
    let (mut model, _) = knapsack();
    let bonus = model.add_column(Column::new(1.0, 0.0, INFINITY));
    model.add_row(Row::new(-INFINITY, 0.0, [(bonus, 1.0), (0, -5.0), (1, -2.0)]));
    let mut start = vec![0.0; model.columns.len()];
    (start[0], start[bonus]) = (1.0, 99.0);
    let solution =
        solve(&model, &with(|options| (options.start, options.node_limit) = (Some(start), Some(0)))).unwrap();
    assert_eq!(solution.status, Status::Feasible);
    assert!(solution.objective.unwrap() >= model.columns[0].cost + 5.0 - 1e-9);
}

#[test]
fn a_stopped_solve_claims_nothing() {
    let controls = [
        (Control::default().with_time_limit(Duration::ZERO), Stop::TimeLimit),
        (Control::default().with_check(|| Some(Stop::Interrupted)), Stop::Interrupted),
    ];
    for (control, stop) in controls {
        let solution = solve(&knapsack().0, &with(|options| options.control = control)).unwrap();
        assert_eq!((solution.status, solution.stop, solution.bound), (Status::NoSolution, stop, None));
    }
}

#[test]
fn no_flow_leaks_through_a_big_coefficient() {
    for presolve in [false, true] {
        let mut model = Model::default();
        let open = model.add_column(Column::new(100.0, 0.0, 1.0).integer());
        let flow = model.add_column(Column::new(0.0, 0.0, INFINITY));
        let shortage = model.add_column(Column::new(80.0, 0.0, INFINITY));
        model.add_row(Row::new(-INFINITY, 0.0, [(flow, 1.0), (open, -1e8)]));
        model.add_row(Row::new(2.0, INFINITY, [(flow, 1.0), (shortage, 1.0)]));
        let solution = solve(&model, &with(|options| options.presolve = presolve)).unwrap();
        assert_eq!((solution.status, solution.objective, solution.values[open]), (Status::Optimal, Some(100.0), 1.0));
    }
}

#[test]
fn symmetric_machines_get_the_best_schedule() {
    let span_of = |code: usize| {
        let mut loads = [0.0; MACHINES];
        JOB_LENGTHS.iter().enumerate().for_each(|(job, length)| loads[(code >> (2 * job)) % MACHINES] += length);
        loads.into_iter().fold(0.0, f64::max)
    };
    let best = (0..1 << (2 * JOB_LENGTHS.len())).map(span_of).fold(INFINITY, f64::min);
    let solution = solve(&whole_schedule(), &with(|options| options.presolve = false)).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert!((solution.objective.unwrap() - best).abs() < 1e-6);
}

#[test]
fn symmetries_of_a_ring_save_nodes_and_lose_no_solution() {
    let mut nodes = [0, 0];
    for (size, need) in [(15, 17.0), (16, 23.0), (17, 20.0), (18, 29.0), (19, 15.0)] {
        // Rows in units of their own hide the symmetry.
        let [symmetric, hidden] = [0.0, 0.125].map(|growth| {
            let mut model = Model::default();
            model.columns = vec![Column::new(1.0, 0.0, 4.0).integer(); size];
            for place in 0..size {
                let (unit, short) = (1.0 + growth * place as f64, model.add_column(Column::new(0.31, 0.0, INFINITY)));
                let cover =
                    [(0, 7.0), (1, 4.0), (3, 5.0), (7, 3.0)].map(|(step, amount)| ((place + step) % size, amount));
                let entries = cover.into_iter().chain([(short, 1.0)]).map(|(column, amount)| (column, unit * amount));
                model.add_row(Row::new(unit * need, INFINITY, entries));
            }
            solve(&model, &with(|options| options.presolve = false)).unwrap()
        });
        assert_eq!((symmetric.status, hidden.status), (Status::Optimal, Status::Optimal));
        assert!((symmetric.objective.unwrap() - hidden.objective.unwrap()).abs() < 1e-6);
        nodes = [nodes[0] + symmetric.nodes, nodes[1] + hidden.nodes];
    }
    assert!(2 * nodes[0] < nodes[1], "{nodes:?}");
}

#[test]
fn a_tiny_coefficient_does_not_magnify_the_rounding_of_presolve() {
    let mut model = Model::default();
    let [z, p, q] = [-1.0, 0.0, 0.0].map(|cost| model.add_column(Column::new(cost, 0.0, 1.0).integer()));
    let link = model.add_column(Column::new(0.0, 0.0, INFINITY));
    model.add_row(Row::new(0.0, 0.0, [(link, 1.0), (z, -1e-4)]));
    for (lower, upper) in [(7_406_674.5, INFINITY), (-INFINITY, 7_406_674.5)] {
        model.add_row(Row::new(lower, upper, [(link, 1.0), (p, 7_406_665.5), (q, 9.0)]));
    }
    assert_eq!(solve(&model, &with(|_| {})).unwrap().objective, Some(0.0));
}

#[test]
fn a_set_bounds_an_unbounded_relaxation() {
    let mut model = Model::default();
    model.sense = Sense::Maximize;
    let [x, y] = [1.0, 2.0].map(|cost| model.add_column(Column::new(cost, 0.0, INFINITY)));
    model.add_row(Row::new(-3e7, 5e7, [(x, 1.0), (y, -1.0)]));
    model.sos1.push(Sos1::new([x, y]));
    let solution = solve(&model, &with(|options| options.presolve = false)).unwrap();
    assert_eq!((solution.status, solution.values), (Status::Optimal, vec![0.0, 3e7]));
}

#[test]
fn an_unbounded_relaxation_without_a_whole_point_is_infeasible() {
    let mut model = Model::default();
    model.add_column(Column::new(-1.0, 0.0, INFINITY));
    let [a, b] = [0, 1].map(|_| model.add_column(Column::new(0.0, 0.0, 9.0).integer()));
    model.add_row(Row::new(1.0, 1.0, [(a, 2.0), (b, -2.0)]));
    for presolve in [false, true] {
        assert_eq!(solve(&model, &with(|options| options.presolve = presolve)).unwrap().status, Status::Infeasible);
    }
}
