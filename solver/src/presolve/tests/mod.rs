//! Presolve against no presolve on random models, and single reductions that the solver relies on.

mod random_model;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::journal::Mode;
use super::{Presolved, Presolver, Reduced, presolve_mip, verify};
use crate::{
    Column, Control, LpStatus, Model, Options, Row, Simplex, Solution, Sos1, Status, Stop, relative_gap, solve,
};
use random_model::Generator;

const INFINITY: f64 = f64::INFINITY;
const TOLERANCE: f64 = 1e-6;

fn solve_plainly(model: &Model) -> Solution {
    solve(model, &Options { presolve: false, gap: 0.0, node_limit: Some(2000), ..Options::default() }).unwrap()
}

fn reduce_mip(model: &Model) -> Option<Box<Reduced>> {
    match presolve_mip(model, &Options::default()).unwrap() {
        Presolved::Infeasible => None,
        Presolved::Reduced(reduced) => Some(reduced),
    }
}

fn is_feasible(model: &Model, values: &[f64]) -> bool {
    let is_within = |lower: f64, value: f64, upper: f64| lower - TOLERANCE <= value && value <= upper + TOLERANCE;
    let suits = |(column, &value): (&Column, &f64)| {
        is_within(column.lower, value, column.upper) && (!column.integer || (value - value.round()).abs() <= TOLERANCE)
    };
    let holds = |set: &Sos1| set.members().iter().filter(|&&column| values[column].abs() > TOLERANCE).count() <= 1;
    model.columns.iter().zip(values).all(suits)
        && model.rows.iter().all(|row| is_within(row.lower, row.activity(values), row.upper))
        && model.sos1.iter().all(holds)
}

/// Checks that the postsolved vertex is optimal as it stands, and that the simplex agrees without a pivot.
fn check_restored_vertex(model: &Model) -> Result<(), TestCaseError> {
    let expected = solve_plainly(model);
    let Ok(reduced) = Presolver::run(model, &Options::default(), Mode::Lp).map(|presolver| presolver.finish(model))
    else {
        prop_assert_eq!(expected.status, Status::Infeasible);
        return Ok(());
    };
    let inner = solve_plainly(&reduced.model);
    prop_assert_eq!(inner.status, expected.status);
    let Some(vertex) = reduced.restore_vertex(&inner) else { return Ok(()) };
    let restored = verify::optimal_solution(model, vertex);
    prop_assert!(restored.is_ok(), "not optimal: {restored:?}\n{model:?}");
    let restored = restored.unwrap();
    prop_assert!(relative_gap(inner.objective.unwrap(), expected.objective.unwrap()) <= TOLERANCE);

    let mut simplex = Simplex::new(model).unwrap();
    simplex.set_basis(restored.basis.as_ref().unwrap());
    prop_assert_eq!((simplex.solve(), simplex.iterations()), (LpStatus::Optimal, 0));
    let agree = |ours: &[f64], theirs: &[f64]| ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() <= TOLERANCE);
    prop_assert!(agree(&restored.values, simplex.values()));
    prop_assert!(agree(&restored.duals, simplex.duals()) && agree(&restored.reduced_costs, simplex.reduced_costs()));
    Ok(())
}

/// Checks that the reduction of `scaled` has the status and optimum of `model`, and restores feasible points.
fn check_reduced_mip((model, scaled): (Model, Model)) -> Result<(), TestCaseError> {
    let expected = solve_plainly(&model);
    let Some(reduced) = reduce_mip(&scaled) else {
        prop_assert!(expected.values.is_empty(), "called infeasible: {scaled:?}");
        return Ok(());
    };
    let inner = solve_plainly(&reduced.model);
    if !inner.values.is_empty() {
        let values = reduced.restore_values(&inner.values);
        prop_assert!(is_feasible(&scaled, &values), "{values:?} is infeasible: {scaled:?}");
        prop_assert!(relative_gap(scaled.objective(&values), reduced.model.objective(&inner.values)) <= TOLERANCE);
        prop_assert!(is_feasible(&reduced.model, &reduced.reduce_values(&values)));
    }
    if expected.stop == Stop::Converged && inner.stop == Stop::Converged {
        let gap = relative_gap(inner.objective.unwrap_or(0.0), expected.objective.unwrap_or(0.0));
        prop_assert!(inner.status == expected.status && gap <= 10.0 * TOLERANCE, "{inner:?}\n{expected:?}\n{scaled:?}");
    }
    Ok(())
}

/// Many cases, since each is tiny, and the same ones on every run. A seed cannot be shrunk.
fn config() -> ProptestConfig {
    let default = ProptestConfig::default();
    let cases = default.cases.max(1000);
    ProptestConfig { cases, max_shrink_iters: 0, failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..default }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn postsolve_restores_an_optimal_basis(seed: u64) {
        check_restored_vertex(&Generator::new(seed, 0).finish(0).0)?;
    }

    #[test]
    fn a_scaled_lp_keeps_its_answer(seed: u64) {
        let (model, scaled) = Generator::new(seed, 0).finish(4);
        let (expected, found) = (solve_plainly(&model), solve(&scaled, &Options::default()).unwrap());
        prop_assert_eq!(found.status, expected.status);
        prop_assert!(relative_gap(found.objective.unwrap_or(0.0), expected.objective.unwrap_or(0.0)) <= TOLERANCE);
        prop_assert_eq!(found.farkas_ray.len(), expected.farkas_ray.len());
        prop_assert_eq!(found.unbounded_ray.len(), expected.unbounded_ray.len());
    }

    #[test]
    fn a_mip_keeps_its_answer(seed: u64, integer_percent in 30..=110_usize) {
        check_reduced_mip(Generator::new(seed, integer_percent).finish(0))?;
    }

    #[test]
    fn a_scaled_mip_keeps_its_answer(seed: u64, integer_percent in 30..=110_usize) {
        check_reduced_mip(Generator::new(seed, integer_percent).finish(2))?;
    }

    #[test]
    fn a_badly_scaled_mip_loses_no_solution(seed: u64, integer_percent in 30..=110_usize) {
        // At this scale the tolerances let in points that the plain model lacks, so only a loss is a fault.
        let (model, scaled) = Generator::new(seed, integer_percent).finish(4);
        if let Some(expected) = solve_plainly(&model).objective {
            let found = solve_plainly(&reduce_mip(&scaled).unwrap().model);
            let loss = found.objective.map_or(INFINITY, |found| model.sense.sign() * (found - expected));
            let is_settled = found.stop == Stop::Converged && found.status != Status::Unbounded;
            prop_assert!(!is_settled || loss <= 10.0 * TOLERANCE, "{found:?}\n{expected}\n{scaled:?}");
        }
    }

    #[test]
    fn a_model_with_sets_keeps_its_answer(seed: u64, integer_percent in 0..60_usize) {
        check_reduced_mip(Generator::new(seed, integer_percent).with_sets().finish(0))?;
    }
}

fn relaxed_optimum(mut model: Model) -> f64 {
    model.columns.iter_mut().for_each(|column| column.integer = false);
    solve_plainly(&model).objective.unwrap()
}

/// Two generators with a loose capacity of 500 each, which together meet a demand of 80 to 100.
fn loose_commitment() -> Model {
    let mut model = Model::default();
    let outputs = [-3.0, -2.0].map(|cost| model.add_column(Column::new(cost, 0.0, INFINITY)));
    for output in outputs {
        let on = model.add_column(Column::new(40.0, 0.0, 1.0).integer());
        model.add_row(Row::new(-INFINITY, 0.0, [(output, 1.0), (on, -500.0)]));
    }
    model.add_row(Row::new(80.0, 100.0, outputs.map(|output| (output, 1.0))));
    model
}

#[test]
fn a_big_coefficient_shrinks_to_the_implied_bound() {
    let reduced = reduce_mip(&loose_commitment()).unwrap();
    assert!(relative_gap(relaxed_optimum(reduced.model), -260.0) <= TOLERANCE);
}

#[test]
fn a_ramping_limit_gains_the_commitment() {
    // Committing does not pay, but a tenth of a commitment would, if it allowed the whole ramp of 10.
    let mut model = Model::default();
    let [previous, output] = [1.0, -1.5].map(|cost| model.add_column(Column::new(cost, 0.0, 100.0)));
    let on = model.add_column(Column::new(70.0, 0.0, 1.0).integer());
    model.add_row(Row::new(-INFINITY, 0.0, [(output, 1.0), (on, -100.0)]));
    model.add_row(Row::new(-INFINITY, 10.0, [(output, 1.0), (previous, -1.0)]));
    assert!(relaxed_optimum(model.clone()) < -5.0);
    assert!(relaxed_optimum(reduce_mip(&model).unwrap().model).abs() <= TOLERANCE);
}

#[test]
fn leftovers_of_cancellation_are_no_pivots() {
    check_reduced_mip(Generator::new(9_152_760_283_640_826_728, 81).finish(2)).unwrap();
}

#[test]
fn a_violation_within_rounding_is_not_called_infeasible() {
    let with_demand = |demand| {
        let mut model = Model::default();
        let entries = [1e8, 2e8].map(|size| (model.add_column(Column::new(1.0, 0.0, 1.0).integer()), size));
        model.add_row(Row::new(demand, INFINITY, entries));
        model
    };
    assert!(reduce_mip(&with_demand(3e8 + 1e-5)).is_some());
    assert!(reduce_mip(&with_demand(3.1e8)).is_none());
}

#[test]
fn a_long_chain_beside_a_dense_row_is_removed_whole() {
    let mut model = Model::default();
    let columns: Vec<_> = (0..50_000).map(|_| model.add_column(Column::new(1.0, 0.0, 9.0))).collect();
    model.add_row(Row::new(100_000.0, INFINITY, columns.iter().map(|&column| (column, 1.0))));
    model.rows.extend(columns.windows(2).map(|pair| Row::new(0.0, 0.0, [(pair[0], 1.0), (pair[1], -1.0)])));
    let solution = solve(&model, &Options::default()).unwrap();
    assert_eq!((solution.objective, solution.iterations), (Some(100_000.0), 0));
}

#[test]
fn the_cutoff_and_the_control_hold_even_if_presolve_solves_the_lp() {
    let mut model = Model::default();
    model.add_column(Column::new(1.0, 2.0, 5.0));
    let with_cutoff = |cutoff| solve(&model, &Options { cutoff: Some(cutoff), ..Options::default() }).unwrap();
    assert_eq!((with_cutoff(1.5).status, with_cutoff(1.5).bound), (Status::Cutoff, Some(2.0)));
    assert_eq!(with_cutoff(2.5).status, Status::Optimal);
    let control = Control::default().with_check(|| Some(Stop::Interrupted));
    let stopped = solve(&model, &Options { control, ..Options::default() }).unwrap();
    assert_eq!((stopped.status, stopped.stop), (Status::NoSolution, Stop::Interrupted));
}

#[test]
fn a_stop_ends_presolve_at_the_poll_that_reports_it() {
    // Each column looks through the whole equation for a pivot, and is refused only by its last entry.
    let mut model = Model::default();
    let mut entries: Vec<_> = (0..3000).map(|index| (index, 1.0 + index as f64 / 4096.0)).collect();
    entries.push((3000, 1e5));
    model.columns.extend((0..=3000).map(|index| Column::new(index as f64, 0.0, INFINITY)));
    model.columns[3000].integer = true;
    model.rows.push(Row::new(1e6, 1e6, entries.clone()));
    model.rows.push(Row::new(0.0, INFINITY, entries.into_iter().map(|(column, value)| (column, value - 1.3))));
    let run = |last_poll: u64| {
        let polls = Arc::new(AtomicU64::new(0));
        let counter = Arc::clone(&polls);
        let check = move || (counter.fetch_add(1, Ordering::Relaxed) == last_poll).then_some(Stop::TimeLimit);
        let options = Options { control: Control::default().with_check(check), ..Options::default() };
        (presolve_mip(&model, &options).err(), polls.load(Ordering::Relaxed))
    };
    let (stop, polls) = run(u64::MAX);
    assert!(stop.is_none() && polls > 3);
    for last_poll in [0, polls / 2, polls - 1] {
        assert_eq!(run(last_poll), (Some(Stop::TimeLimit), last_poll + 1));
    }
}

#[test]
fn a_tiny_coefficient_loses_no_whole_point() {
    let sums = [(470_000.7, 1.1, 470_001.8), (991_868.1, 0.9, 991_869.0), (7_654_321.3, 0.3, 7_654_321.6)];
    for ((large, small, side), tiny) in sums.into_iter().flat_map(|sum| [(sum, 1e-4), (sum, 1e-5)]) {
        for (is_linked, presolve, z) in (0..8).map(|bits| (bits & 1 == 1, bits & 2 == 2, f64::from(bits >> 2))) {
            let mut model = Model::default();
            model.columns.extend([1.0, 0.0, 0.0].map(|cost| Column::new(cost, 0.0, 1.0).integer()));
            let link = model.add_column(Column::new(0.0, 0.0, INFINITY));
            model.rows.extend(is_linked.then(|| Row::new(0.0, 0.0, [(link, 1.0), (0, -tiny)])));
            let (first, side) = (if is_linked { (link, 1.0) } else { (0, tiny) }, side + tiny * z);
            model.add_row(Row::new(side, side, [first, (1, large), (2, small)]));
            let solution = solve(&model, &Options { presolve, ..Options::default() }).unwrap();
            assert_eq!((solution.status, solution.objective), (Status::Optimal, Some(z)), "{presolve} {model:?}");
        }
    }
}

#[test]
fn no_value_is_put_on_a_huge_bound_for_nothing() {
    let mut model = Model::default();
    model.add_column(Column::new(1.0, 0.0, 9.0).integer());
    model.columns.extend([(-1e15, 1e15); 3].map(|(lower, upper)| Column::new(0.0, lower, upper)));
    model.add_row(Row::new(0.3, 0.3, [(0, 1.0), (1, 1.0), (2, -1.0)]));
    model.add_row(Row::new(0.7, INFINITY, [(0, 1.0), (2, 1.0), (3, 1.0)]));
    let solution = solve(&model, &Options::default()).unwrap();
    assert_eq!(solution.objective, Some(0.0));
    assert!(is_feasible(&model, &solution.values), "{solution:?}");
    assert!(solution.values.iter().all(|value| value.abs() < 10.0), "{solution:?}");
}
