//! The callback and the growing search, held against plain solves of the same rows stated up front.

use std::sync::Arc;

use adaro_solver::{
    Column, Event, GrowingSearch, Model, Options, Reply, Row, Sense, Solution, Status, Stop, solve, solve_lazy,
    solve_with,
};
use proptest::prelude::*;

use crate::models::{schedule, whole_schedule};

const INFINITY: f64 = f64::INFINITY;
const TOLERANCE: f64 = 1e-6;

fn exact() -> Options {
    let mut options = Options::default();
    options.gap = 0.0;
    options
}

fn is_broken(row: &Row, values: &[f64]) -> bool {
    !(row.lower - TOLERANCE..=row.upper + TOLERANCE).contains(&row.activity(values))
}

/// Answers an event with the first of `rows` that it breaks.
fn separate(rows: &[Row], event: Event<'_>, reply: &mut Reply) {
    let broken = rows.iter().find(|row| match event {
        Event::Candidate { values, .. } | Event::Fractional { values, depth: 0, .. } => is_broken(row, values),
        Event::Ray { ray, .. } => {
            let slope = row.activity(ray);
            (slope > 1e-9 && row.upper < INFINITY) || (slope < -1e-9 && row.lower > -INFINITY)
        }
        _ => false,
    });
    broken.into_iter().for_each(|row| reply.add_row(row.clone()));
}

#[track_caller]
fn assert_solves(found: &Solution, whole: &Model) {
    let expected = solve(whole, &exact()).unwrap();
    assert_eq!(found.status, expected.status);
    if let (Some(objective), Some(optimum)) = (found.objective, expected.objective) {
        assert!(
            (objective - optimum).abs() < 1e-5 && (found.bound.unwrap() - optimum).abs() < 1e-5,
            "{found:?} for {optimum}"
        );
        assert!(!whole.rows.iter().any(|row| is_broken(row, &found.values)));
    }
}

fn row(columns: usize) -> impl Strategy<Value = Row> {
    let entries = prop::collection::btree_map(0..columns, (-9..=9).prop_map(f64::from), 2..=4);
    (entries, -2..24).prop_map(|(entries, halves)| Row::new(-INFINITY, f64::from(halves) / 2.0, entries))
}

/// A model of eight columns, the first five of them integer.
fn model() -> impl Strategy<Value = Model> {
    let columns = prop::collection::vec((-12..=12, 0..4_usize), 8);
    (columns, prop::collection::vec(row(8), 0..3), any::<bool>()).prop_map(|(columns, rows, maximise)| {
        let mut model = Model::default();
        for (index, (halves, kind)) in columns.into_iter().enumerate() {
            let cost = f64::from(halves) / 2.0;
            model.add_column(if index < 5 {
                Column::new(cost, [0.0, 0.0, 0.0, -2.0][kind], [1.0, 1.0, 6.0, 3.0][kind]).integer()
            } else {
                Column::new(cost, [0.0, 0.0, -3.0, 0.0][kind], [7.5, 20.0, 4.0, INFINITY][kind])
            });
        }
        (model.rows, model.offset, model.sense) =
            (rows, 1.25, if maximise { Sense::Maximize } else { Sense::Minimize });
        model
    })
}

proptest! {
    #[test]
    fn lazy_rows_act_like_stated_ones(mut model in model(), rows in prop::collection::vec(row(8), 1..12), start in any::<bool>()) {
        let mut options = exact();
        options.start = start.then(|| vec![1.0; 8]);
        let found = solve_lazy(&model, &options, |event, _, reply| separate(&rows, event, reply)).unwrap();
        model.rows.extend(rows);
        assert_solves(&found, &model);
    }

    #[test]
    fn a_search_that_is_grown_and_interrupted_acts_like_a_fresh_one(
        mut model in model(),
        lazy in prop::collection::vec(row(8), 0..5),
        rounds in prop::collection::vec((prop::collection::vec(row(9), 1..3), 0..6), 1..6),
    ) {
        let mut search = GrowingSearch::new(model.clone(), &exact()).unwrap();
        model.rows.extend(lazy.clone());
        for (mut rows, mut calls_left) in rounds {
            // The rows' ninth column is the round's own.
            let new = model.add_column(Column::new(0.0, -1.0, 1.5));
            rows.iter_mut().flat_map(|row| &mut row.entries).filter(|entry| entry.0 == 8).for_each(|entry| entry.0 = new);
            model.rows.extend(rows.clone());
            search.grow(&model.columns[new..], rows).unwrap();
            search.solve(|event, _, reply| {
                calls_left -= 1;
                if calls_left < 0 { reply.stop(Stop::Interrupted) } else { separate(&lazy, event, reply) }
            }).unwrap();
            assert_solves(&search.solve(|event, _, reply| separate(&lazy, event, reply)).unwrap(), &model);
        }
    }
}

#[test]
fn a_lazy_row_that_is_met_without_a_pivot_is_not_the_last() {
    let mut model = Model::default();
    let columns = [(-0.5, 0.0, 6.0), (0.0, 0.0, 6.0), (0.0, -3.0, 4.0), (-0.5, 0.0, INFINITY), (-0.5, 0.0, 7.5)];
    model.columns = columns.map(|(cost, lower, upper)| Column::new(cost, lower, upper)).into();
    model.columns[..2].iter_mut().for_each(|column| column.integer = true);
    model.add_row(Row::new(-INFINITY, 0.0, [(1, 1.0), (2, -1.0), (3, -8.0)]));
    let lazy = [Row::new(-INFINITY, 3.0, [(1, -1.0), (2, -3.0)]), Row::new(-INFINITY, 0.0, [(4, 1.0)])];
    let mut search = GrowingSearch::new(model, &exact()).unwrap();
    search.solve(|_, _, reply| reply.stop(Stop::Interrupted)).unwrap();
    assert_eq!(search.solve(|event, _, reply| separate(&lazy, event, reply)).unwrap().status, Status::Unbounded);
}

#[test]
fn watching_changes_nothing_and_tells_the_truth() {
    let model = whole_schedule();
    let plain = solve(&model, &exact()).unwrap();
    let (mut best, mut bounds) = (INFINITY, 0);
    let watched = solve_with(&model, &exact(), |event, progress, _| {
        if let Event::Incumbent { values, objective, .. } = event {
            assert!(objective < best && objective == model.objective(values) && progress.objective == Some(objective));
            assert!(!model.rows.iter().any(|row| is_broken(row, values)));
            best = objective;
        }
        assert!(progress.bound <= plain.objective);
        bounds += usize::from(progress.bound.is_some());
    });
    let watched = watched.unwrap();
    assert_eq!((watched.values, watched.work, Some(best)), (plain.values, plain.work, plain.objective));
    assert!(bounds > 1);
}

#[test]
fn a_watcher_may_stop_the_solve_or_tighten_its_cutoff() {
    let model = whole_schedule();
    let optimum = solve(&model, &exact()).unwrap().objective.unwrap();
    let at_first_solution = |answer: &dyn Fn(&mut Reply)| {
        let found = solve_with(&model, &exact(), |event, _, reply| {
            if matches!(event, Event::Incumbent { .. }) {
                answer(reply);
            }
        });
        found.unwrap()
    };
    let stopped = at_first_solution(&|reply| reply.stop(Stop::Interrupted));
    assert_eq!((stopped.status, stopped.stop), (Status::Feasible, Stop::Interrupted));
    assert!(stopped.bound.unwrap() <= optimum && optimum <= stopped.objective.unwrap());
    let cut = at_first_solution(&|reply| reply.tighten_cutoff(optimum - 0.5));
    assert_eq!((cut.status, cut.bound), (Status::Cutoff, Some(optimum - 0.5)));
    assert!(cut.objective.unwrap() >= optimum);
}

#[test]
fn a_refused_candidate_may_be_offered_with_its_true_cost() {
    let (model, loads) = schedule();
    let (mut offered, mut first) = (None, None);
    let found = solve_lazy(&model, &exact(), |event, _, reply| {
        separate(&loads, event, reply);
        match event {
            Event::Candidate { values, .. } => {
                let mut corrected = values.to_vec();
                corrected[values.len() - 1] += loads.iter().map(|row| row.activity(values)).fold(0.0, f64::max);
                offered.get_or_insert(corrected.clone());
                reply.offer(corrected);
                reply.offer(vec![0.0; values.len()]);
                reply.offer(vec![f64::NAN]);
            }
            Event::Incumbent { values, .. } => drop(first.get_or_insert(values.to_vec())),
            _ => {}
        }
    });
    assert_solves(&found.unwrap(), &whole_schedule());
    assert_eq!(first, offered);
}

#[test]
fn a_lazy_solve_uses_only_the_symmetry_that_it_is_told_of() {
    let (model, mut loads) = schedule();
    let lazily = |options: &Options, rows: &[Row]| {
        solve_lazy(&model, options, |event, _, reply| separate(rows, event, reply)).unwrap()
    };
    let mut told = exact();
    told.symmetries_of = Some(Arc::new(whole_schedule()));
    let (with, without) = (lazily(&told, &loads), lazily(&exact(), &loads));
    assert_solves(&with, &whole_schedule());
    assert!(with.nodes < without.nodes, "{} against {}", with.nodes, without.nodes);

    // The stated rows treat all jobs and machines alike, and these do not.
    (loads[0].upper, loads[2].upper) = (-17.0, 5.0);
    let mut whole = model.clone();
    whole.rows.extend(loads.clone());
    assert_solves(&lazily(&exact(), &loads), &whole);
}

#[test]
fn a_refusal_that_cuts_nothing_off_proves_nothing() {
    let mut model = Model::default();
    model.add_column(Column::new(1.0, 0.0, 3.0).integer());
    let found = solve_lazy(&model, &exact(), |_, _, reply| reply.add_row(Row::new(0.0, 9.0, [(0, 1.0)]))).unwrap();
    assert_eq!((found.status, found.stop, found.bound), (Status::NoSolution, Stop::Numerical, Some(0.0)));
}

#[test]
fn rows_and_columns_that_cannot_be_taken_are_errors() {
    let model = whole_schedule();
    let [good, bad] = [0, 999].map(|column| Row::new(0.0, 1.0, [(column, 1.0)]));
    assert!(solve_with(&model, &exact(), |_, _, reply| reply.add_row(good.clone())).is_err());
    assert!(solve_lazy(&model, &exact(), |_, _, reply| reply.add_row(bad.clone())).is_err());
    let mut search = GrowingSearch::new(model.clone(), &exact()).unwrap();
    let column = Column::new(0.0, 0.0, 1.0);
    assert!(search.grow(&[Column::new(1.0, 0.0, 1.0)], Vec::new()).is_err());
    assert!(search.grow(&[column.clone().integer()], Vec::new()).is_err());
    assert!(search.grow(&[column], vec![bad]).is_err());
    assert_eq!(search.num_columns(), model.columns.len());
}

#[test]
fn nothing_leaks_through_a_big_m_in_a_later_row() {
    for big in [1e5, 1e7, 1e9] {
        let mut model = Model::default();
        let shut = model.add_column(Column::new(-100.0, 0.0, 1.0).integer());
        let flow = model.add_column(Column::new(-30.0, 0.0, 2.0));
        let rows = vec![Row::new(-INFINITY, big, [(shut, big), (flow, 1.0)])];
        let lazily = solve_lazy(&model, &exact(), |event, _, reply| separate(&rows, event, reply)).unwrap();
        let mut search = GrowingSearch::new(model, &exact()).unwrap();
        search.grow(&[], rows).unwrap();
        for found in [lazily, search.solve(|_, _, _| {}).unwrap()] {
            assert_eq!((found.status, found.values), (Status::Optimal, vec![1.0, 0.0]));
        }
    }
}
