//! The builder: what it makes of expressions, what it refuses, and the optima of its ready-made sets.

use adaro::sprs::CsMat;
use adaro::{Builder, Domain, Matrices, Options, Problem, Stage, Status, Variable, sum};

/// A builder with one variable of each stage, named `x`, `u` and `y`.
fn three_stages() -> (Builder, [Variable; 3]) {
    let mut model = Builder::new();
    let variables = [model.first_stage("x", 0.0..), model.uncertain("u", 0.0..=1.0), model.recourse("y", 0.0..)];
    (model, variables)
}

fn refusal(state: impl FnOnce(&mut Builder, [Variable; 3])) -> String {
    let (mut model, variables) = three_stages();
    state(&mut model, variables);
    model.build().unwrap_err().to_string()
}

#[track_caller]
fn assert_optimum(model: Builder, expected: f64) {
    let solution = adaro::solve(&model.build().unwrap(), &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert!((solution.objective.unwrap() - expected).abs() < 1e-6, "{solution:?}");
}

#[test]
fn terms_are_expanded_and_collected() {
    let (mut model, [x, u, y]) = three_stages();
    model.constrain("row", ((2.0 + x) * (3.0 - u) + y / 4.0 - u * x).at_least(x + 1.0));
    model.constrain("range", (-y + 1.0).between(-2.0, 0.0));
    model.constrain("lifted", x.at_most(f64::INFINITY));
    model.maximize(7.0 - sum([x, x, y]));
    let problem = model.build().unwrap();
    let stated = problem.model();
    assert_eq!(stated.rows[0].entries, [(0, 2.0), (1, -2.0), (2, 0.25)]);
    let sides: Vec<_> = stated.rows.iter().map(|row| (row.lower, row.upper)).collect();
    assert_eq!(sides, [(-5.0, f64::INFINITY), (-3.0, -1.0), (f64::NEG_INFINITY, f64::INFINITY)]);
    let products: Vec<_> = stated.products.iter().map(|term| (term.row, term.columns, term.coefficient)).collect();
    assert_eq!(products, [(Some(0), [0, 1], -2.0)]);
    assert_eq!(stated.objective(&[1.0, 1.0, 1.0]), 4.0);
}

#[test]
fn faults_are_named() {
    let stranger = three_stages().1[0];
    for (message, expected) in [
        (refusal(|model, _| _ = model.recourse("x", ..)), "two variables are named `x`"),
        (refusal(|model, [x, ..]| (0..2).for_each(|_| model.constrain("r", x.at_most(1.0)))), "two rows are named `r`"),
        (refusal(|model, _| model.constrain("r", stranger.at_most(1.0))), "row `r` uses a variable of another builder"),
        (refusal(|model, _| model.minimize(stranger)), "the objective uses a variable of another builder"),
        (refusal(|model, [x, _, y]| model.constrain("r", (x * y).at_most(1.0))), "row `r` multiplies `x` by `y`"),
        (refusal(|model, [x, u, _]| model.minimize(x * u * u)), "the objective multiplies three or more"),
        (refusal(|model, [x, u, _]| model.constrain("r", (0.0 * x).at_least(u))), "shrink the uncertainty set"),
        (refusal(|model, [x, ..]| model.constrain("r", x.at_most(f64::NAN))), "row `r` holds a NaN"),
        (refusal(|model, [_, u, _]| model.minimize(u * u)), "the objective multiplies column `u` by `u`"),
        (refusal(|model, _| _ = model.hull_set("w", &[&[1.0][..], &[]])), "scenario 1 of the hull `w` has 0 values"),
        (refusal(|model, _| _ = model.hull_set("w", &[[0.0]; 0])), "the hull `w` has no scenario"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn ready_made_sets_have_the_right_worst_cases() {
    let worst = |state: fn(&mut Builder) -> adaro::Expression, expected: f64| {
        let mut model = Builder::new();
        let cost = state(&mut model);
        model.minimize(cost);
        assert_optimum(model, expected);
    };
    worst(|model| sum(model.box_set("u", 0..3, -1.0..=2.0)), 6.0);
    worst(|model| sum(model.budget_set("u", 0..3, 0.0..=1.0, 1.5)), 1.5);
    worst(|model| sum(model.budget_set("u", 0..3, Domain::BINARY, 1.5)), 1.0);
    worst(|model| sum(model.two_sided_budget_set("u", 0..2, 1.5).iter().zip([2.0, -4.0]).map(|(u, c)| c * u)), 5.0);
    worst(|model| sum(model.hull_set("w", &[[1.0, 5.0], [4.0, 3.0], [0.0, 0.0]])), 7.0);
}

#[test]
fn any_stage_may_be_empty() {
    assert_optimum(Builder::new(), 0.0);
    for (has_first, has_uncertain, has_recourse, expected) in
        [(true, true, false, 10.0), (false, true, true, 15.0), (true, false, true, 8.0)]
    {
        let mut model = Builder::new();
        let x = sum(has_first.then(|| model.first_stage("x", 0.0..)));
        let u = sum(has_uncertain.then(|| model.uncertain("u", 0.0..=1.0)));
        let y = sum(has_recourse.then(|| model.recourse("y", 0.0..)));
        model.constrain("serve", (&x + &y).at_least(4.0 + u));
        model.minimize(2.0 * x + 3.0 * y);
        assert_optimum(model, expected);
    }
}

#[test]
fn a_result_has_no_value_for_another_stage() {
    let (mut model, [x, u, y]) = three_stages();
    model.constrain("serve", (x + y).at_least(2.0 + u));
    model.minimize(2.0 * x + y);
    let (problem, options) = (model.build().unwrap(), Options::default());
    let solution = adaro::solve(&problem, &options).unwrap();
    assert_eq!((solution.value(x + 3.0 * u), solution.value(y)), (Some(3.0), Some(3.0)));
    let check = adaro::check(&problem, &[1.0], &options).unwrap();
    assert_eq!((check.value(u), check.value(x)), (Some(1.0), None));
    let response = adaro::respond(&problem, &[1.0], &[0.5], &options).unwrap();
    assert_eq!((response.value(y), response.value(u)), (Some(1.5), None));
}

#[test]
fn matrices_must_fit_together() {
    let (one, wide, empty) = (CsMat::eye(1), CsMat::zero((1, 2)), CsMat::zero((1, 1)));
    let matrices = Matrices {
        first_stage_costs: &[1.0],
        first_stage_domains: &[Domain::BINARY],
        recourse_costs: &[1.0],
        first_stage: one.view(),
        recourse: one.view(),
        uncertain: one.view(),
        right_side: &[1.0],
        set: one.view(),
        set_right_side: &[1.0],
    };
    assert_eq!(Problem::from_matrices(&matrices).unwrap().stages(), [Stage::First, Stage::Uncertain, Stage::Recourse]);
    for (faulty, expected) in [
        (Matrices { recourse: wide.view(), ..matrices }, "the matrix `recourse` is 1 by 2"),
        (Matrices { first_stage_domains: &[], ..matrices }, "0 first-stage domains"),
        (Matrices { set: empty.view(), set_right_side: &[-1.0], ..matrices }, "the uncertainty set is empty"),
    ] {
        let message = Problem::from_matrices(&faulty).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
