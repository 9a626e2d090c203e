//! The paper's methods on small models whose answers are known.

use adaro::families::{Location, LotSizing};
use adaro::{Builder, Domain, Error, Method, Options, Problem, Solution, Status, Stop, solve, sum};

const EXACT: [Method; 3] = [Method::Ddbd, Method::CcgAlpha, Method::Dbc];

fn options(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

fn run(problem: &Problem, method: Method) -> Solution {
    solve(problem, &options(method)).unwrap()
}

#[track_caller]
fn assert_near(value: Option<f64>, expected: f64) {
    let is_near = |value: f64| (value - expected).abs() <= 1.01e-4 * expected.abs().max(1.0);
    assert!(value.is_some_and(is_near), "{value:?} is not {expected}");
}

#[track_caller]
fn assert_optimal(problem: &Problem, method: Method, optimum: f64) -> Solution {
    let solution = run(problem, method);
    assert_eq!(solution.status, Status::Optimal, "{method:?}");
    assert_near(solution.objective, optimum);
    assert_near(solution.bound, optimum);
    solution
}

/// Cost and shortfall both peak at `u = 1`, but only `u = 0` needs any `x`. The optimum is 8, at `x = 0.5`.
fn hidden_vertex() -> Problem {
    let mut model = Builder::new();
    let x = model.first_stage("x", 0.0..=10.0);
    let u = model.box_set("u", 0..3, 0.0..=1.0);
    let load = model.recourse("load", 0.0..=3.1);
    let spikes: Vec<_> = (0..3).map(|index| model.recourse(format!("spike{index}"), 0.0..)).collect();
    for (index, (&spike, &u)) in spikes.iter().zip(&u).enumerate() {
        model.constrain(format!("near{index}"), spike.at_least(1.0 - 10.0 * u));
    }
    model.constrain("carry", load.at_least(sum(&u)));
    model.constrain("room", sum(&spikes).at_most(x + 2.5));
    model.minimize(10.0 * x + load);
    model.build().unwrap()
}

/// The recourse `max(u0 + u1 - 1, 0)` needs no excess over `min(u0, u1)`, but every affine rule needs 0.5.
fn kinked(most_excess: f64) -> Problem {
    let mut model = Builder::new();
    let u = model.box_set("u", 0..2, 0.0..=1.0);
    let (both, excess) = (model.recourse("both", 0.0..), model.recourse("excess", 0.0..=most_excess));
    model.constrain("floor", both.at_least(sum(&u) - 1.0));
    model.constrain("first", both.at_most(u[0] + excess));
    model.constrain("second", both.at_most(u[1] + excess));
    model.minimize(excess + 1.0);
    model.build().unwrap()
}

/// One of two plants may fail. The optimum is 12: two units at each, and 4 for shipping.
fn outage(failure: Domain) -> Problem {
    let mut model = Builder::new();
    let fails = model.budget_set("fails", 0..2, failure, 1.0);
    let sizes = [0, 1].map(|plant| model.first_stage(format!("size{plant}"), 0.0..));
    let ships = [0, 1].map(|plant| model.recourse(format!("ship{plant}"), 0.0..));
    for plant in 0..2 {
        model.constrain(format!("limit{plant}"), ships[plant].at_most(sizes[plant] * (1.0 - fails[plant])));
    }
    model.constrain("demand", sum(ships).equals(2.0));
    model.minimize(2.0 * sum(sizes) + 2.0 * sum(ships));
    model.build().unwrap()
}

#[test]
fn dual_basis_cuts_find_the_vertex_that_alternating_maximisation_misses() {
    let solution = assert_optimal(&hidden_vertex(), Method::Ddbd, 8.0);
    // Both fast oracles passed the first plan, so it was verified, refuted, and a second plan verified.
    assert_eq!((solution.verifications, solution.iterations()), (2, 2));
    assert_eq!(solution.scenarios, [[1.0; 3], [0.0; 3]]);
    assert_eq!((solution.trace[0].objective, solution.trace[0].estimate), (None, None));
    assert_near(solution.trace[0].bound, 3.0);
}

#[test]
fn plain_ccg_returns_an_infeasible_plan_and_does_not_vouch_for_it() {
    for big_m in [None, Some(100.0), Some(1e-3)] {
        let mut options = options(Method::Ccg);
        options.big_m = big_m;
        let solution = solve(&hidden_vertex(), &options).unwrap();
        assert_eq!((solution.status, solution.stop, solution.objective), (Status::Unverified, Stop::Converged, None));
        assert_eq!(solution.first_stage, Some(vec![0.0]));
        assert_near(solution.bound, 3.0);
    }
}

#[test]
fn big_m_is_in_the_models_own_units() {
    let mut model = Builder::new();
    let (supply, buy) = (model.uncertain("supply", 0.0..=5000.0), model.recourse("buy", 0.0..));
    model.constrain("demand", (buy + supply).at_least(6000.0));
    model.minimize(buy);
    let problem = model.build().unwrap();
    for (big_m, seen) in [(7000.0, 6000.0), (3000.0, 3000.0)] {
        let mut options = options(Method::Ccg);
        options.big_m = Some(big_m);
        assert_near(solve(&problem, &options).unwrap().bound, seen);
    }
}

#[test]
fn every_method_with_a_proof_finds_the_hidden_vertex() {
    for method in EXACT.into_iter().chain([Method::Amio, Method::Affine]) {
        assert_optimal(&hidden_vertex(), method, 8.0);
    }
}

#[test]
fn an_affine_rule_that_is_not_optimal_is_only_feasible() {
    let solution = run(&kinked(1.0), Method::Affine);
    assert_eq!((solution.status, solution.stop), (Status::Feasible, Stop::MethodLimit));
    assert_near(solution.objective, 1.5);
    assert_near(solution.bound, 1.0);
}

#[test]
fn the_lack_of_an_affine_rule_is_not_infeasibility() {
    let solution = run(&kinked(0.25), Method::Affine);
    assert_eq!((solution.status, solution.stop), (Status::NoSolution, Stop::MethodLimit));
}

#[test]
fn partitions_succeed_where_one_rule_fails() {
    for method in EXACT.into_iter().chain([Method::Amio]) {
        assert_optimal(&kinked(0.25), method, 1.0);
    }
}

#[test]
fn products_are_solved_or_refused_by_name() {
    let problem = outage((0.0..=1.0).into());
    for method in [Method::Ddbd, Method::CcgAlpha, Method::Amio, Method::Affine] {
        assert_optimal(&problem, method, 12.0);
    }
    let Err(Error::Method(message)) = solve(&problem, &options(Method::Dbc)) else { panic!("dbc took a product") };
    assert!(message.contains("`size0`") && message.contains("`auto`"), "{message}");
}

#[test]
fn integer_scenarios_are_solved_or_refused_by_name() {
    let problem = outage(Domain::BINARY);
    for method in [Method::CcgAlpha, Method::Amio, Method::Affine] {
        assert_optimal(&problem, method, 12.0);
    }
    for method in [Method::Ddbd, Method::Dbc] {
        let Err(Error::Method(message)) = solve(&problem, &options(method)) else { panic!("{method:?} took it") };
        assert!(message.contains("`fails0`") && message.contains("`auto`"), "{message}");
    }
}

#[test]
fn models_that_lack_a_stage_are_solved() {
    let mut certain = Builder::new();
    let (x, y) = (certain.first_stage("x", 0.0..=1.0), certain.recourse("y", ..=7.0));
    certain.constrain("sum", (x + y).between(3.0, 5.0));
    certain.minimize(x + 2.0 * y);
    let mut rigid = Builder::new();
    let (x, u) = (rigid.first_stage("x", ..), rigid.uncertain("u", -1.0..=2.0));
    rigid.constrain("cover", x.at_least(-3.0 * u));
    rigid.maximize(10.0 - x - u);
    for problem in [certain, rigid].map(|model| model.build().unwrap()) {
        for method in EXACT.into_iter().chain([Method::Amio, Method::Affine]) {
            assert_optimal(&problem, method, 5.0);
        }
    }
}

#[test]
fn methods_agree_on_the_papers_families_with_any_number_of_threads() {
    for seed in 0..4 {
        let (mut location, mut lot_sizing) = (Location::default(), LotSizing::default());
        (location.facilities, location.customers, location.seed) = (3, 4, seed);
        (lot_sizing.locations, lot_sizing.seed) = (3, seed);
        for problem in [location.generate().unwrap(), lot_sizing.generate().unwrap()] {
            let optimum = run(&problem, Method::CcgAlpha).bound.unwrap();
            for method in [Method::Ddbd, Method::Dbc] {
                let solution = assert_optimal(&problem, method, optimum);
                let mut options = options(method);
                options.threads = 1;
                assert_eq!(solve(&problem, &options).unwrap().first_stage, solution.first_stage);
            }
        }
    }
}
