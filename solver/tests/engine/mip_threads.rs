//! The parallel search, on a model whose tree lasts for many epochs.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use adaro_solver::{Column, Control, Model, Options, Row, Sense, Solution, Status, Stop, solve, solve_with};

const ITEMS: usize = 26;

/// A knapsack of three dimensions, whose profits follow its weights.
fn knapsack() -> Model {
    let weight = |row: usize, item: usize| (50 + (item + 3) * (item + 7 * row + 1) * 37 % 211) as f64;
    let mut model = Model::default();
    model.sense = Sense::Maximize;
    for item in 0..ITEMS {
        let profit = (0..3).map(|row| weight(row, item)).sum::<f64>() + (item % 7 * 9) as f64;
        model.add_column(Column::new(profit, 0.0, 1.0).integer());
    }
    for row in 0..3 {
        let weights = (0..ITEMS).map(|item| weight(row, item));
        model.add_row(Row::new(f64::NEG_INFINITY, 0.45 * weights.clone().sum::<f64>(), weights.enumerate()));
    }
    model
}

fn split(threads: usize) -> Options {
    let mut options = Options::default();
    (options.gap, options.threads, options.parallel_after) = (0.0, threads, 0);
    options
}

fn unsplit(model: &Model) -> Solution {
    let mut options = split(1);
    options.parallel_after = u64::MAX;
    solve(model, &options).unwrap()
}

fn assert_brackets(solution: &Solution, optimum: f64) {
    assert!(solution.objective.is_none_or(|objective| objective <= optimum), "{solution:?}");
    assert!(solution.bound.is_none_or(|bound| bound >= optimum), "{solution:?}");
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let model = knapsack();
    let (plain, alone) = (unsplit(&model), solve(&model, &split(1)).unwrap());
    assert_eq!((alone.status, alone.objective), (Status::Optimal, plain.objective));
    assert!(alone.nodes > 200 && alone.work != plain.work);
    for threads in [0, 2, 7] {
        assert_eq!(format!("{:?}", solve(&model, &split(threads)).unwrap()), format!("{alone:?}"));
    }
}

#[test]
fn a_node_limit_is_shared_among_the_searches() {
    let model = knapsack();
    let optimum = unsplit(&model).objective.unwrap();
    for limit in [2, 3, 7, 58, 131] {
        let mut options = split(2);
        options.node_limit = Some(limit);
        let solution = solve(&model, &options).unwrap();
        assert_eq!((solution.nodes, solution.stop), (limit, Stop::MethodLimit));
        assert_brackets(&solution, optimum);
    }
}

#[test]
fn the_callback_sees_true_bounds_and_stops_the_search_at_the_same_point() {
    let model = knapsack();
    let optimum = unsplit(&model).objective.unwrap();
    let [alone, shared] = [1, 3].map(|threads| {
        let solution = solve_with(&model, &split(threads), |_, progress, reply| {
            assert!(progress.bound.is_none_or(|bound| bound >= optimum));
            if progress.nodes > 100 {
                reply.stop(Stop::Interrupted);
            }
        });
        solution.unwrap()
    });
    assert_eq!(alone.stop, Stop::Interrupted);
    assert_brackets(&alone, optimum);
    assert_eq!(format!("{alone:?}"), format!("{shared:?}"));
}

#[test]
fn a_passing_fault_in_any_search_leaves_true_claims() {
    let model = knapsack();
    let optimum = unsplit(&model).objective.unwrap();
    for (threads, faulty) in [1, 2].into_iter().cycle().zip((20..900).step_by(41)) {
        let (mut options, polls) = (split(threads), Arc::new(AtomicU64::new(0)));
        let check = move || (polls.fetch_add(1, Ordering::Relaxed) == faulty).then_some(Stop::Interrupted);
        options.control = Control::default().with_check(check);
        assert_brackets(&solve(&model, &options).unwrap(), optimum);
    }
}
